//! A way to watch the inputs of a search, for notes on what they hold.

use std::fmt;
use std::path::Path;

use super::Interest;

/// Is shown the inputs as they are searched, on all of the search's threads. It changes no result.
pub trait Observer: Send + Sync {
    /// Gets the start of each input.
    fn head(&self, head: &Head<'_>);

    /// Gets each block of whole lines, in any order. An offset that it returns, if it is the
    /// input's first, comes back as a [`Position`].
    fn lines(&self, path: &Path, text: &[u8], any_selected: bool) -> Option<usize>;

    /// Whether lines should be counted for a [`Position`] in an input that cannot be read again.
    fn wants_positions(&self) -> bool;

    /// Gets the first place in an input that [`Observer::lines`] asked about.
    fn position(&self, path: &Path, position: Position);

    /// Is told that a NUL byte past the head made the search skip the rest of an input.
    fn skipped_rest(&self, path: &Path, nul_offset: u64);

    /// Is told of each archive whose members take its place.
    #[doc(hidden)]
    fn archive(&self, _path: &Path) {}

    /// Is told of an input that is one record, since no line of it starts one. Of the files that
    /// are found in a directory, only those count that have the terms which the pattern needs.
    #[doc(hidden)]
    fn lacks_record_start(&self, _path: &Path) {}

    /// The files of a directory that it has to see, beside those in which the pattern may hold.
    #[doc(hidden)]
    fn interest(&self) -> Interest {
        Interest::ALL
    }
}

impl fmt::Debug for dyn Observer {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("Observer")
    }
}

/// The start of an input, after any decompression and decoding.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Head<'a> {
    /// The name of the input.
    pub path: &'a Path,
    /// Up to [`Sizes::head`](super::Sizes::head) bytes.
    pub bytes: &'a [u8],
    /// It is standard input or a path that was given, and was not found in a directory.
    pub is_named: bool,
    /// It is compressed, and is searched as it is.
    pub is_compressed: bool,
    /// It is a tar or zip file, and is searched as it is.
    pub is_archive: bool,
    /// Archives are opened, and it is a named one whose members cannot be searched.
    #[doc(hidden)]
    pub unopened: Option<Unopened>,
    /// A NUL byte in these bytes makes the search skip the input.
    pub is_skipped: bool,
    /// More bytes follow, and the file at `path` holds them as they are searched.
    pub goes_on_in_file: bool,
}

/// A place in an input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Position {
    /// From 0, in the text as it is searched.
    pub offset: u64,
    /// From 1. It may be missing for a file that is searched as it is, where `offset` leads to it.
    pub line: Option<u64>,
}

/// A kind of archive whose members cannot be searched.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Unopened {
    /// What it is, as in "a RAR archive".
    pub name: &'static str,
    /// A command that writes it out as a tar, up to the file's name.
    pub to_tar: &'static str,
}
