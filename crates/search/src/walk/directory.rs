//! Listing one directory: its files and subdirectories that no filter rules out.

use std::ffi::OsStr;
use std::fs::{DirEntry, FileType};
use std::path::{Path, PathBuf};

use ignore::Match;

use super::members::Choice;
use super::rules::{GlobalRules, Rules};
use super::{Entry, Input, Origin, Problem, Walker};
use crate::system::{self, OutputFile};

/// A directory that is still to be listed.
pub(crate) struct Directory {
    /// Empty for the current directory when the user named none, so that no path begins with `./`.
    path: PathBuf,
    depth: usize,
    /// The file system of the walk's root, if the walk must stay on it.
    device: Option<u64>,
    /// The rules of the directories above.
    rules: Rules,
}

/// `path` as the system takes it.
pub(super) fn or_current(path: &Path) -> &Path {
    if path.as_os_str().is_empty() { Path::new("./") } else { path }
}

impl Walker<'_> {
    pub(super) fn root_directory(&self, path: PathBuf) -> Option<Box<Directory>> {
        let (filters, actual) = (&self.inputs.filters, or_current(&path));
        let device = filters.one_file_system.then(|| system::device(actual)).transpose();
        let device = self.or_complain(actual, device)?;
        let rules = Rules::above(actual, filters, self.conventions, &|error| {
            (self.complain)(Problem::Walk(error))
        });
        (filters.max_depth != Some(0))
            .then(|| Box::new(Directory { path, depth: 0, device, rules }))
    }

    /// The entries of `directory`, in order.
    pub(crate) fn list(&self, directory: &Directory) -> Vec<Entry> {
        let (filters, actual) = (&self.inputs.filters, or_current(&directory.path));
        let bad_rule = |error: &ignore::Error| (self.complain)(Problem::IgnoreFile(error));
        let global = self.global_rules.get_or_init(|| GlobalRules::new(filters, &bad_rule));
        let listing = self.or_complain(actual, actual.read_dir()).into_iter().flatten();
        let listing = listing.filter_map(|entry| self.or_complain(actual, entry));
        let mut children: Vec<_> =
            listing.filter_map(|entry| self.child(&directory.path, &entry)).collect();
        if self.sorts_each_directory() {
            children.sort_unstable_by(|left, right| left.name().cmp(right.name()));
        }
        let dotted = children.iter().map(Child::name).filter(|name| has_dot(name));
        let rules = directory.rules.within(actual, &dotted.collect::<Vec<_>>(), filters, &bad_rule);
        let listing = Listing { walker: self, directory, rules, global };
        children.into_iter().filter_map(|child| listing.admit(child)).collect()
    }

    fn child(&self, directory: &Path, entry: &DirEntry) -> Option<Child> {
        let name = entry.file_name();
        let mut path = PathBuf::with_capacity(directory.as_os_str().len() + 1 + name.len());
        path.extend([directory.as_os_str(), &name]);
        Some(Child {
            kind: self.or_complain(&path, entry.file_type())?,
            name_start: path.as_os_str().len() - name.len(),
            path,
            is_hidden: has_dot(&name) || system::has_hidden_attribute(entry),
            may_be_output: OutputFile::get().is_some_and(|output| output.may_be(entry)),
        })
    }
}

/// What is kept of a directory entry. It has one allocation, where a [`DirEntry`], its name and its
/// path would have three.
struct Child {
    path: PathBuf,
    name_start: usize,
    /// That of a link itself.
    kind: FileType,
    is_hidden: bool,
    may_be_output: bool,
}

impl Child {
    fn name(&self) -> &OsStr {
        let name = &self.path.as_os_str().as_encoded_bytes()[self.name_start..];
        // SAFETY: these are the bytes of a whole `OsStr`, which was appended after a separator.
        unsafe { OsStr::from_encoded_bytes_unchecked(name) }
    }
}

fn has_dot(name: &OsStr) -> bool {
    name.as_encoded_bytes().starts_with(b".")
}

struct Listing<'a> {
    walker: &'a Walker<'a>,
    directory: &'a Directory,
    rules: Rules,
    global: &'a GlobalRules,
}

impl Listing<'_> {
    /// Keeps directories and regular files.
    fn admit(&self, child: Child) -> Option<Entry> {
        let (walker, filters) = (self.walker, &self.walker.inputs.filters);
        let (path, own_kind) = (&child.path, child.kind);
        let is_followed = filters.follow && own_kind.is_symlink();
        let kind =
            if is_followed { path.metadata().map(|it| it.file_type()) } else { Ok(own_kind) };
        let choice = self.choose(&child, kind.as_ref().is_ok_and(FileType::is_dir));
        if choice == Choice::Excluded {
            return None;
        }
        let kind = walker.or_complain(path, kind)?;
        if kind.is_dir() {
            return self.subdirectory(child, is_followed).map(Entry::Directory);
        }
        let is_output = || OutputFile::get().is_some_and(|output| output.is_at(path));
        if !kind.is_file() || ((child.may_be_output || is_followed) && is_output()) {
            return None;
        }
        if let Some(most) = filters.max_filesize
            && let Some(about) = path.metadata().ok().filter(|about| about.len() > most)
        {
            log::debug!("ignoring {}: it has {} bytes", path.display(), about.len());
            return None;
        }
        Some(Entry::Input(Input {
            path: child.path,
            origin: Origin::Found,
            is_left_out: choice == Choice::LeftOut,
            in_archive: None,
        }))
    }

    /// Globs go before ignore files, and those before types. Any of them can let in a hidden file.
    fn choose(&self, child: &Child, is_dir: bool) -> Choice {
        let (filters, path, name) = (&self.walker.inputs.filters, &*child.path, child.name());
        let ignoring = |reason: std::fmt::Arguments<'_>| {
            log::debug!("ignoring {}: {reason}", path.display());
            Choice::Excluded
        };
        let has_dot_slash = path.as_os_str().as_encoded_bytes().starts_with(b"./");
        let plain = if has_dot_slash { path.strip_prefix(".").unwrap_or(path) } else { path };
        let by_glob = filters.by_globs(plain, is_dir, self.walker.gives_left_out);
        if by_glob == Choice::Chosen {
            return by_glob;
        } else if by_glob == Choice::Excluded {
            return ignoring(format_args!("the globs leave it out"));
        }
        let by_rule = self.rules.matched(plain, name, is_dir, self.global);
        if let Match::Ignore(rule) = by_rule {
            let file = rule.from().unwrap_or(Path::new("")).display();
            return ignoring(format_args!("the rule '{}' in {file}", rule.original()));
        }
        let by_type = filters.by_types(plain, is_dir, self.walker.gives_left_out);
        if by_type == Choice::Excluded {
            return ignoring(format_args!("the file types leave it out"));
        }
        let is_let_in = filters.hidden || by_rule.is_whitelist() || by_type == Choice::Chosen;
        if !is_let_in && child.is_hidden {
            return ignoring(format_args!("it is hidden"));
        }
        if by_glob == Choice::LeftOut { by_glob } else { by_type }
    }

    fn subdirectory(&self, child: Child, is_link: bool) -> Option<Box<Directory>> {
        let (rules, path) = (self.rules.for_child(child.name()), child.path);
        let (walker, Directory { device, depth, .. }) = (self.walker, self.directory);
        let is_same = |above: &&Path| same_file::is_same_file(above, &path).unwrap_or(false);
        let mut above = self.directory.path.ancestors().take(depth + 1).map(or_current);
        if is_link && let Some(ancestor) = above.find(is_same) {
            let error = ignore::Error::Loop { ancestor: ancestor.into(), child: path };
            (walker.complain)(Problem::Walk(&error));
            return None;
        }
        if device.is_some() && walker.or_complain(&path, system::device(&path)) != *device {
            log::debug!("ignoring {}: it is on another file system", path.display());
            return None;
        }
        let (depth, device) = (depth + 1, *device);
        let is_within_reach = walker.inputs.filters.max_depth.is_none_or(|most| depth < most);
        is_within_reach.then(|| Box::new(Directory { path, depth, device, rules }))
    }
}
