//! Finding the inputs: named paths, and the files under them that no filter rules out.

use std::path::{Path, PathBuf};
use std::time::SystemTime;

use ignore::overrides::Override;
use ignore::types::Types;
use ignore::{DirEntry, WalkBuilder};

use crate::Problem;
use crate::source::{Input, Origin, STDIN_NAME};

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

/// An input that owns its path.
pub(crate) struct Entry {
    path: PathBuf,
    origin: Origin,
    /// Whether the path begins with a `./` that the user did not write.
    implied_root: bool,
}

impl Entry {
    pub(crate) fn input(&self) -> Input<'_> {
        let path = match self.origin {
            Origin::Stdin => Path::new(STDIN_NAME),
            _ if self.implied_root => self.path.strip_prefix("./").unwrap_or(&self.path),
            _ => &self.path,
        };
        Input { path, origin: self.origin }
    }

    fn time(&self, key: SortKey) -> Option<SystemTime> {
        let about = self.path.metadata().ok()?;
        match key {
            SortKey::Path => None,
            SortKey::Modified => about.modified().ok(),
            SortKey::Accessed => about.accessed().ok(),
            SortKey::Created => about.created().ok(),
        }
    }
}

pub(crate) type Complain<'a> = &'a (dyn Fn(Problem<'_>) + Sync);
pub(crate) type Entries<'a> = Box<dyn Iterator<Item = Entry> + Send + 'a>;

fn is_stdin(path: &Path) -> bool {
    path.as_os_str() == "-"
}

impl Inputs {
    /// Whether there is a directory to walk.
    pub fn has_directory(&self) -> bool {
        self.paths.is_empty() || self.paths.iter().any(|path| !is_stdin(path) && path.is_dir())
    }

    /// The inputs one after another, in the order asked for.
    pub(crate) fn in_order<'a>(&'a self, walks: bool, complain: Complain<'a>) -> Entries<'a> {
        let by_name = self.sort == Some(Sort { key: SortKey::Path, reverse: false });
        let entries: Entries<'a> = if walks {
            let mut walker = self.walker(complain);
            if by_name {
                // Siblings differ only in their names, so whole paths compare as the names do.
                walker.sort_by_file_path(|left, right| left.as_os_str().cmp(right.as_os_str()));
            }
            Box::new(walker.build().filter_map(move |found| self.admit(found, complain)))
        } else {
            Box::new(self.paths.iter().filter_map(move |path| named(path, complain)))
        };
        let Some(Sort { key, reverse }) = self.sort.filter(|_| !by_name) else { return entries };
        let time = |entry: &Entry| if key == SortKey::Path { None } else { entry.time(key) };
        let mut timed: Vec<_> = entries.map(|entry| (time(&entry), entry)).collect();
        timed.sort_by(|left, right| {
            let order = match key {
                SortKey::Path => left.1.path.cmp(&right.1.path),
                _ => (left.0.is_none(), left.0).cmp(&(right.0.is_none(), right.0)),
            };
            if reverse { order.reverse() } else { order }
        });
        Box::new(timed.into_iter().map(|(_, entry)| entry))
    }

    pub(crate) fn walker(&self, complain: Complain<'_>) -> WalkBuilder {
        let filters = &self.filters;
        let mut walker = WalkBuilder::new(self.paths.first().map_or(Path::new("./"), |path| path));
        for path in self.paths.iter().skip(1) {
            walker.add(path);
        }
        walker
            .max_depth(filters.max_depth)
            .follow_links(filters.follow)
            .max_filesize(filters.max_filesize)
            .same_file_system(filters.one_file_system)
            .skip_stdout(true)
            .hidden(!filters.hidden)
            .parents(!filters.no_ignore_parent)
            .ignore(!filters.no_ignore_dot)
            .git_ignore(!filters.no_ignore_vcs)
            .git_global(!filters.no_ignore_vcs && !filters.no_ignore_global)
            .git_exclude(!filters.no_ignore_vcs && !filters.no_ignore_exclude)
            .require_git(!filters.no_require_git)
            .ignore_case_insensitive(filters.ignore_case);
        if let Some(globs) = &filters.globs {
            walker.overrides(globs.clone());
        }
        if let Some(types) = &filters.types {
            walker.types(types.clone());
        }
        if !filters.no_ignore_dot {
            walker
                .add_custom_ignore_filename(".rgignore")
                .add_custom_ignore_filename(".xgrepignore");
        }
        for path in &filters.ignore_files {
            if let Some(error) = walker.add_ignore(path) {
                complain(Problem::IgnoreFile(&error));
            }
        }
        walker
    }

    /// Keeps what the user named, and of the rest only regular files.
    pub(crate) fn admit(
        &self,
        found: Result<DirEntry, ignore::Error>,
        complain: Complain<'_>,
    ) -> Option<Entry> {
        let found = found.map_err(|error| complain(problem(&error))).ok()?;
        if let Some(error) = found.error() {
            complain(Problem::IgnoreFile(error));
        }
        let origin = if found.is_stdin() {
            Origin::Stdin
        } else if found.depth() == 0 && !found.path().is_dir() {
            Origin::Named
        } else if found.file_type()?.is_file() {
            Origin::Found
        } else {
            return None;
        };
        Some(Entry { path: found.into_path(), origin, implied_root: self.paths.is_empty() })
    }
}

/// The ordered walk wraps the system's error in words that name the path once more.
fn problem(error: &ignore::Error) -> Problem<'_> {
    let ignore::Error::WithPath { path, err } = error else { return Problem::Walk(error) };
    let Some(outer) = err.io_error() else { return Problem::Walk(error) };
    let inner = std::error::Error::source(outer).and_then(|source| source.downcast_ref());
    Problem::Input(path, inner.unwrap_or(outer))
}

fn named(path: &Path, complain: Complain<'_>) -> Option<Entry> {
    let origin = if is_stdin(path) { Origin::Stdin } else { Origin::Named };
    if origin == Origin::Named {
        path.metadata().map_err(|error| complain(Problem::Input(path, &error))).ok()?;
    }
    Some(Entry { path: path.to_owned(), origin, implied_root: false })
}
