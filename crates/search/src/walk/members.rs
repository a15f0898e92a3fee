//! The members of archives as inputs: their paths, and which of them the filters let in.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use ignore::Match;
use ignore::types::Types;

use super::{Filters, Input, Origin, Walker};
use crate::system;

/// What globs or types say of a file.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Choice {
    Chosen,
    /// Others are chosen, and nothing is said of this one. It is told from the next only on request.
    LeftOut,
    Excluded,
    None,
}

impl Filters {
    /// Whether only the files that fit some glob or type are searched.
    pub(super) fn chooses_files(&self) -> bool {
        let leaves_out_others = |types: &Types| types.matched(".", false).is_ignore();
        self.globs.as_ref().is_some_and(|globs| globs.num_whitelists() > 0)
            || self.types.as_ref().is_some_and(leaves_out_others)
    }

    pub(super) fn by_globs(&self, path: &Path, is_dir: bool, tells_left_out: bool) -> Choice {
        let Some(globs) = &self.globs else { return Choice::None };
        match globs.matched(path, is_dir) {
            Match::Whitelist(_) => Choice::Chosen,
            // A directory is ruled out only by a glob that matches it.
            Match::Ignore(_)
                if tells_left_out && !is_dir && !globs.matched(path, true).is_ignore() =>
            {
                Choice::LeftOut
            }
            Match::Ignore(_) => Choice::Excluded,
            Match::None => Choice::None,
        }
    }

    pub(super) fn by_types(&self, path: &Path, is_dir: bool, tells_left_out: bool) -> Choice {
        match self.types.as_ref().map_or(Match::None, |types| types.matched(path, is_dir)) {
            Match::Whitelist(_) => Choice::Chosen,
            Match::Ignore(glob) if tells_left_out && glob.file_type_def().is_none() => {
                Choice::LeftOut
            }
            Match::Ignore(_) => Choice::Excluded,
            Match::None => Choice::None,
        }
    }

    /// A glob can match the member's own name or its whole path.
    fn by_member(&self, name: &Path, path: &Path) -> Choice {
        let mut directories = name.ancestors().skip(1).filter(|it| !it.as_os_str().is_empty());
        let whole = path.strip_prefix(".").unwrap_or(path);
        match [name, whole].map(|path| self.by_globs(path, false, true)) {
            choices if choices.contains(&Choice::Excluded) => Choice::Excluded,
            _ if directories.any(|it| self.by_globs(it, true, true) == Choice::Excluded) => {
                Choice::Excluded
            }
            choices if choices.contains(&Choice::Chosen) => Choice::Chosen,
            [Choice::None, _] => self.by_types(name, false, true),
            [choice, _] => choice,
        }
    }
}

impl Walker<'_> {
    /// The member of `archive` with this name and size, unless a filter rules it out. The rules for
    /// hidden and ignored files do not apply.
    pub(crate) fn member(
        &self,
        archive: &Path,
        mut name: &[u8],
        size: Option<u64>,
    ) -> Option<Input> {
        while let Some(rest) = name.strip_prefix(b"./").or(name.strip_prefix(b"/")) {
            name = rest;
        }
        // No path has a NUL, and readers of `--null` rely on that.
        let name: Vec<u8> = name.iter().map(|&byte| if byte == 0 { b'?' } else { byte }).collect();
        let (name, mut path) = (system::name_of(name), archive.as_os_str().to_owned());
        path.extend(["!/".as_ref(), &*name]);
        let filters = &self.inputs.filters;
        // Some archivers on Windows separate directories with backslashes.
        let slashed = |text: &OsStr| PathBuf::from(text.to_string_lossy().replace('\\', "/"));
        let has_backslash = path.as_encoded_bytes().contains(&b'\\');
        let choice =
            match has_backslash.then(|| filters.by_member(&slashed(&name), &slashed(&path))) {
                Some(choice @ (Choice::Chosen | Choice::Excluded)) => choice,
                _ => filters.by_member(name.as_ref(), path.as_ref()),
            };
        if choice == Choice::Excluded
            || size.zip(filters.max_filesize).is_some_and(|(size, most)| size > most)
        {
            log::debug!("ignoring {}: a glob, a type or its size rules it out", path.display());
            return None;
        }
        Some(Input {
            is_ruled_out: false,
            path: path.into(),
            origin: Origin::Found,
            is_left_out: choice == Choice::LeftOut,
            in_archive: None,
        })
    }
}
