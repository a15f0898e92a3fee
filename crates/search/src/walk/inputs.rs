//! What to search, as the caller gives it.

use std::path::{Path, PathBuf};

use ignore::overrides::Override;
use ignore::types::Types;

/// Where to search.
#[derive(Clone, Debug, Default)]
pub struct Inputs {
    /// Files and directories; `-` is standard input. Empty for the current directory.
    pub paths: Vec<PathBuf>,
    /// What the walk of a directory leaves out.
    pub filters: Filters,
    /// The order of the output. Without one, files in directories come as threads finish them.
    pub sort: Option<Sort>,
}

/// What the walk of a directory leaves out. The default is ripgrep's.
#[derive(Clone, Debug, Default)]
pub struct Filters {
    /// Globs that overrule every other filter.
    pub globs: Option<Override>,
    /// File types.
    pub types: Option<Types>,
    /// Further ignore files, weakest first.
    pub ignore_files: Vec<PathBuf>,
    /// Search hidden files.
    pub hidden: bool,
    /// Follow symbolic links.
    pub follow: bool,
    /// Stay on the file system of each path.
    pub one_file_system: bool,
    /// The most levels to descend.
    pub max_depth: Option<usize>,
    /// The size of the largest file.
    pub max_filesize: Option<u64>,
    /// Pass over `.ignore`, `.rgignore` and `.xgrepignore`.
    pub no_ignore_dot: bool,
    /// Pass over `.git/info/exclude`.
    pub no_ignore_exclude: bool,
    /// Pass over git's global ignore file.
    pub no_ignore_global: bool,
    /// Pass over ignore files above each path.
    pub no_ignore_parent: bool,
    /// Pass over all of git's ignore files.
    pub no_ignore_vcs: bool,
    /// Obey git's ignore files outside a repository too.
    pub no_require_git: bool,
    /// Match the rules of ignore files without regard to case.
    pub ignore_case: bool,
}

/// An order of inputs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Sort {
    /// What is compared.
    pub key: SortKey,
    /// Greatest first.
    pub reverse: bool,
}

/// What inputs are sorted by.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SortKey {
    /// The path.
    Path,
    /// The time of the last change.
    Modified,
    /// The time of the last read.
    Accessed,
    /// The time of creation.
    Created,
}

impl Inputs {
    /// Whether there is a directory to walk.
    pub fn has_directory(&self) -> bool {
        self.paths.is_empty() || self.paths.iter().any(|path| !is_stdin(path) && path.is_dir())
    }
}

pub(super) fn is_stdin(path: &Path) -> bool {
    path.as_os_str() == "-"
}
