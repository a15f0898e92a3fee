//! What a search needs of an index. How one is stored and kept fresh is left to the caller.

use std::ffi::OsStr;
use std::fmt::Debug;
use std::ops::BitOr;
use std::path::Path;
use std::sync::{Arc, OnceLock};

use xgrep_engine::lines::{Program, Requirement};

use super::{Observer, Searcher};

/// A place where the indexes of trees are kept.
pub trait IndexStore: Send + Sync + Debug {
    /// What they say to a search that starts now.
    fn for_search(&self, sought: Sought) -> Box<dyn Index>;
}

/// Knows which files of some trees one search need not read. It is called on all of its threads.
pub trait Index: Send + Sync {
    /// What is known of the directory with this canonical path, if that can save any reading.
    fn directory(&self, canonical: &Path) -> Option<Box<dyn IndexedDirectory>>;
}

/// A directory that an index has seen.
pub trait IndexedDirectory: Send + Sync {
    /// Gives `each` the entries that the directory at `path` has now, in the order in which the
    /// system lists them. Returns false, without a call, if it cannot.
    fn list(&self, path: &Path, each: &mut dyn FnMut(&dyn IndexedEntry)) -> bool;
}

/// An entry of an [`IndexedDirectory`].
pub trait IndexedEntry {
    /// Its name in the directory.
    fn name(&self) -> &OsStr;

    /// That of a symbolic link itself.
    fn kind(&self) -> EntryKind;

    /// The number of its inode.
    fn inode(&self) -> u64;

    /// Whether it has nothing that is [`Sought`], as it is now, and would be searched without an
    /// error. It may take a system call.
    fn is_ruled_out(&self) -> bool;

    /// What is known of it, if it is a directory.
    fn directory(&self) -> Option<Box<dyn IndexedDirectory>>;
}

/// What an entry of a directory is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EntryKind {
    /// A regular file.
    File,
    /// A directory.
    Directory,
    /// A symbolic link.
    Link,
    /// A pipe, socket or device.
    Other,
}

impl From<std::fs::FileType> for EntryKind {
    fn from(kind: std::fs::FileType) -> EntryKind {
        match kind {
            _ if kind.is_file() => EntryKind::File,
            _ if kind.is_dir() => EntryKind::Directory,
            _ if kind.is_symlink() => EntryKind::Link,
            _ => EntryKind::Other,
        }
    }
}

/// A set of facts about a file that can make a search read it whatever words it has. An index stores
/// the bits, so their meaning is part of its format.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Properties(pub u8);

impl Properties {
    /// The empty set.
    pub const NONE: Properties = Properties(0);
    /// Every search reads it: it is UTF-16, or it has a NUL byte and may still be text.
    pub const IRREGULAR: Properties = Properties(1);
    /// It is plainly binary, and has a NUL byte in its head. Only the bytes before that are indexed.
    pub const BINARY: Properties = Properties(1 << 1);
    /// Its first bytes or its name say that it is compressed or an archive.
    pub const PACKED: Properties = Properties(1 << 2);
    /// It has a byte above 127.
    pub const NON_ASCII: Properties = Properties(1 << 3);
    /// It is not valid UTF-8.
    pub const NOT_UTF8: Properties = Properties(1 << 4);
    /// It has a byte that starts an escape sequence for a terminal.
    pub const ESCAPES: Properties = Properties(1 << 5);
    /// It starts with `#!`.
    pub const SCRIPT: Properties = Properties(1 << 6);

    /// Whether it has one of `others`.
    pub fn has(self, others: Properties) -> bool {
        self.0 & others.0 != 0
    }

    /// Itself if the `condition` holds, and else none.
    pub fn when(self, condition: bool) -> Properties {
        if condition { self } else { Properties::NONE }
    }
}

impl BitOr for Properties {
    type Output = Properties;

    fn bitor(self, other: Properties) -> Properties {
        Properties(self.0 | other.0)
    }
}

/// The files that have to be read: those that meet the requirement, and those with one of the
/// properties.
#[derive(Clone)]
pub struct Interest {
    /// See [`Requirement`].
    pub requirement: Requirement,
    /// See [`Properties`].
    pub properties: Properties,
}

impl Interest {
    /// Every file.
    pub const ALL: Interest =
        Interest { requirement: Requirement::TRIVIAL, properties: Properties::NONE };
}

/// What one search looks for in the files of a tree.
pub struct Sought {
    program: Program,
    observer: Option<Arc<dyn Observer>>,
    properties: Properties,
    interest: OnceLock<Interest>,
    /// Whether symbolic links lead to more files.
    pub follows_links: bool,
    /// Those that would share a scan.
    pub threads: usize,
}

impl Sought {
    pub(crate) fn new(
        searcher: &Searcher,
        program: &Program,
        properties: Properties,
        follows_links: bool,
    ) -> Sought {
        let (observer, threads) = (searcher.observer.clone(), searcher.config.threads);
        let (program, interest) = (program.clone(), OnceLock::new());
        Sought { program, observer, properties, interest, follows_links, threads }
    }

    /// The length of the patterns that are a long list of plain literals, and that of the others.
    /// [`Sought::interest`] takes time in proportion.
    pub fn pattern_bytes(&self) -> (usize, usize) {
        let query = self.program.query();
        let bytes = query.readings().iter().map(|reading| reading.text.len()).sum();
        if query.list(0).is_some() { (bytes, 0) } else { (0, bytes) }
    }

    /// The files that the selection or the observer needs. It is worked out on first use, so that a
    /// tree without an index does not pay for it.
    pub fn interest(&self) -> &Interest {
        self.interest.get_or_init(|| {
            let observed = self.observer.as_ref().map(|observer| observer.interest());
            let properties = observed.iter().fold(self.properties, |all, it| all | it.properties);
            let own = std::iter::once_with(|| self.program.requirement());
            let parts = observed.map(|it| it.requirement).into_iter().chain(own);
            Interest { requirement: Requirement::any(parts), properties }
        })
    }
}
