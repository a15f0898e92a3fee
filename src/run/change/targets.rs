//! Which file a path leads to, whether a change may touch it, and what a diff calls it.

use std::collections::HashMap;
use std::io;
use std::path::{Component, Path, PathBuf};
use std::sync::OnceLock;

use xgrep_searcher::Inputs;

/// Where version control keeps its own data.
const REPOSITORY_NAMES: [&str; 11] = [
    ".git",
    ".hg",
    ".svn",
    ".bzr",
    ".jj",
    ".sl",
    ".pijul",
    "_darcs",
    "CVS",
    ".fslckout",
    "_FOSSIL_",
];

pub(super) struct Targets<'a> {
    /// The paths that were named, each with its real path once that is known.
    roots: HashMap<&'a Path, OnceLock<Option<PathBuf>>>,
    /// The current directory, without symbolic links.
    current: Option<PathBuf>,
    follows_links: bool,
}

impl<'a> Targets<'a> {
    pub(super) fn new(inputs: &'a Inputs) -> Targets<'a> {
        Targets {
            roots: inputs.paths.iter().map(|root| (root.as_path(), OnceLock::new())).collect(),
            current: Path::new(".").canonicalize().ok(),
            follows_links: inputs.filters.follow,
        }
    }

    /// `path` without symbolic links. None if it is in a repository's own data, and that was not named.
    pub(super) fn resolve(&self, path: &Path) -> io::Result<Option<PathBuf>> {
        let (root, real_root) = match path.ancestors().find_map(|it| self.roots.get_key_value(it)) {
            Some((root, real)) => (*root, real.get_or_init(|| root.canonicalize().ok()).as_ref()),
            None => (Path::new(""), self.current.as_ref()),
        };
        // The link of a pipe, as in `/dev/fd/63`, leads to no path.
        let (real_root, below) =
            (real_root.map_or(root, PathBuf::as_path), path.strip_prefix(root));
        let below = below.unwrap_or(path);
        if below.as_os_str().is_empty() {
            return Ok(Some(real_root.to_owned()));
        }
        let (mut real, mut is_own) = (real_root.join(below), enters_repository(real_root, below));
        if self.follows_links {
            real = path.canonicalize()?;
            is_own |= enters_repository(real_root, real.strip_prefix(real_root).unwrap_or(&real));
        }
        if is_own {
            log::debug!("{}: not changed, since it is a repository's own", path.display());
        }
        Ok((!is_own).then_some(real))
    }

    /// The name by which `git apply` and `patch -p1` find the file from the current directory. Neither
    /// follows a symbolic link. A file elsewhere keeps its path, less any leading `/`.
    pub(super) fn name_in_diff(&self, path: &Path, real: &Path) -> Vec<u8> {
        let below = self.current.as_ref().and_then(|current| real.strip_prefix(current).ok());
        let parts = below.unwrap_or(path).components();
        let parts =
            parts.filter(|part| matches!(part, Component::Normal(_) | Component::ParentDir));
        parts.map(|part| part.as_os_str().as_encoded_bytes()).collect::<Vec<_>>().join(&b'/')
    }
}

/// Whether a part of `below`, a path from `root`, is a directory or file of version control.
fn enters_repository(root: &Path, below: &Path) -> bool {
    let mut path = root.to_owned();
    below.iter().any(|name| {
        path.push(name);
        REPOSITORY_NAMES.iter().any(|known| name == *known)
            || (name.as_encoded_bytes().ends_with(b".git")
                && (path.join("HEAD").is_file() && path.join("objects").is_dir()))
    })
}
