//! From paths to inputs. The walk is a tree of [`Entry`]s that is opened one level at a time, so
//! threads can list directories side by side while every input has a fixed place in the order.

mod directory;
mod inputs;
mod members;
mod pruning;
mod rules;
#[cfg(test)]
mod tests;

use std::io;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use std::time::SystemTime;

use crate::config::{Conventions, LastChange};
pub(crate) use directory::Directory;
pub use inputs::{Filters, Inputs, Sort, SortKey};
pub(crate) use pruning::Pruning;
use rules::GlobalRules;
pub use rules::IgnoreRules;

/// The name that standard input has in the output.
pub const STDIN_NAME: &str = "<stdin>";

/// Something that went wrong and did not end the search.
#[derive(Debug)]
pub enum Problem<'a> {
    /// An input could not be opened or read to its end.
    Input(&'a Path, &'a io::Error),
    /// Part of a directory tree could not be walked.
    Walk(&'a ignore::Error),
    /// An ignore file could not be read or has a bad rule.
    IgnoreFile(&'a ignore::Error),
}

pub(crate) type Complain<'a> = &'a (dyn Fn(Problem<'_>) + Sync);

/// Something to search.
pub(crate) struct Input {
    /// As the output shows it.
    pub(crate) path: PathBuf,
    pub(crate) origin: Origin,
    /// Globs or types choose other files, so it counts only if it is an archive.
    pub(crate) is_left_out: bool,
    /// An index has shown that it holds nothing of interest, so it is searched as if it were empty.
    pub(crate) is_ruled_out: bool,
    /// For a member of an archive, whose path is no file's, when it was last changed.
    pub(crate) in_archive: Option<LastChange>,
}

impl Input {
    pub(crate) fn new(path: PathBuf, origin: Origin) -> Input {
        Input { path, origin, is_left_out: false, is_ruled_out: false, in_archive: None }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Origin {
    Stdin,
    /// Named by the user, and so perhaps a pipe or device.
    Named,
    /// A regular file that the walk found, or a member of an archive.
    Found,
}

/// A node of the walk.
pub(crate) enum Entry {
    /// A path that the user gave, which has not been looked at yet.
    Named(PathBuf),
    Directory(Box<Directory>),
    Input(Input),
}

/// What an [`Entry`] turns out to be.
pub(crate) enum Resolved {
    Directory(Box<Directory>),
    Input(Input),
}

/// What the threads of one walk share.
pub(crate) struct Walker<'a> {
    inputs: &'a Inputs,
    conventions: Conventions,
    complain: Complain<'a>,
    /// Whether it gives the files that globs or types only leave out, since they may be archives.
    pub(crate) gives_left_out: bool,
    pub(crate) pruning: Option<Pruning<'a>>,
    /// Read when the first directory is met, so that a search of one file does not pay for them.
    global_rules: OnceLock<GlobalRules>,
}

impl<'a> Walker<'a> {
    pub(crate) fn new(
        inputs: &'a Inputs,
        conventions: Conventions,
        complain: Complain<'a>,
    ) -> Walker<'a> {
        Walker {
            inputs,
            conventions,
            complain,
            gives_left_out: false,
            pruning: None,
            global_rules: OnceLock::new(),
        }
    }

    /// The entries at the top of the walk, in order.
    pub(crate) fn roots(&self) -> Vec<Entry> {
        let mut roots: Vec<_> = self.inputs.paths.iter().cloned().map(Entry::Named).collect();
        if roots.is_empty() {
            roots.extend(self.root_directory(PathBuf::new()).map(Entry::Directory));
        }
        match self.inputs.sort {
            Some(sort) if !self.sorts_each_directory() => self.all_sorted(roots, sort),
            _ => roots,
        }
    }

    /// `None` for a path that cannot be reached, of which it has complained.
    #[inline]
    pub(crate) fn resolve(&self, entry: Entry) -> Option<Resolved> {
        match entry {
            Entry::Input(input) => Some(Resolved::Input(input)),
            Entry::Directory(directory) => Some(Resolved::Directory(directory)),
            Entry::Named(path) if inputs::is_stdin(&path) => {
                Some(Resolved::Input(Input::new(STDIN_NAME.into(), Origin::Stdin)))
            }
            Entry::Named(path) => {
                if self.or_complain(&path, path.metadata())?.is_dir() {
                    self.root_directory(path).map(Resolved::Directory)
                } else {
                    Some(Resolved::Input(Input::new(path, Origin::Named)))
                }
            }
        }
    }

    /// Path order needs no list of all files: sorting each directory gives it.
    fn sorts_each_directory(&self) -> bool {
        self.inputs.sort == Some(Sort { key: SortKey::Path, reverse: false })
    }

    /// All inputs under `entries`, depth first.
    fn flatten(&self, mut entries: Vec<Entry>) -> Vec<Input> {
        let mut inputs = Vec::new();
        entries.reverse();
        while let Some(entry) = entries.pop() {
            match self.resolve(entry) {
                Some(Resolved::Input(input)) => inputs.push(input),
                Some(Resolved::Directory(it)) => entries.extend(self.list(&it).into_iter().rev()),
                None => {}
            }
        }
        inputs
    }

    fn all_sorted(&self, roots: Vec<Entry>, Sort { key, reverse }: Sort) -> Vec<Entry> {
        let inputs = self.flatten(roots).into_iter();
        let mut timed: Vec<_> = inputs.map(|input| (time(&input.path, key), input)).collect();
        timed.sort_by(|left, right| {
            let order = match key {
                SortKey::Path => left.1.path.cmp(&right.1.path),
                _ => (left.0.is_none(), left.0).cmp(&(right.0.is_none(), right.0)),
            };
            if reverse { order.reverse() } else { order }
        });
        timed.into_iter().map(|(_, input)| Entry::Input(input)).collect()
    }

    fn or_complain<T>(&self, path: &Path, result: io::Result<T>) -> Option<T> {
        result.map_err(|error| (self.complain)(Problem::Input(path, &error))).ok()
    }
}

fn time(path: &Path, key: SortKey) -> Option<SystemTime> {
    let read = match key {
        SortKey::Path => return None,
        SortKey::Modified => std::fs::Metadata::modified,
        SortKey::Accessed => std::fs::Metadata::accessed,
        SortKey::Created => std::fs::Metadata::created,
    };
    read(&path.metadata().ok()?).ok()
}
