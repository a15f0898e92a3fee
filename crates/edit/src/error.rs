//! Why a file is left as it is.

use std::io;

/// Why a file is left as it is. Each message names the cause and the way out.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// It is no longer what was searched.
    #[error("it has changed since it was read; run the command again")]
    Changed,
    /// It is a pipe or a device.
    #[error("it is not a regular file; to change a stream, use --passthru -r")]
    NotRegular,
    /// It has no permission to be written.
    #[error("it is read-only; to change it, run chmod u+w on it")]
    ReadOnly,
    /// Its text has a NUL byte.
    #[error("it is binary; to change it as text, add -a")]
    Binary,
    /// It has more than one name.
    #[error("it has other hard links, which would keep the old text; to part them, apply --diff")]
    HardLinks,
    /// The new text cannot be written in the encoding with this name.
    #[error("the new text cannot be written in {0}; convert the file to UTF-8 first")]
    Unfit(&'static str),
    /// Some of it is not in the encoding with this name, so the places of the matches are not known.
    #[error("not all of it is in {0}; convert the file to UTF-8 first")]
    MixedEncodings(&'static str),
    /// No new file can be made beside it.
    #[error("no new file can be made in its directory: {0}")]
    Directory(io::Error),
    /// It changed at the last moment, and could not be put back. It has this path now.
    #[error("it changed while it was being replaced, and is now {}: {}", .0.display(), .1)]
    Displaced(std::path::PathBuf, io::Error),
    /// Any other failure, such as a full disk.
    #[error("{0}")]
    Io(#[from] io::Error),
}

impl From<std::collections::TryReserveError> for Error {
    fn from(error: std::collections::TryReserveError) -> Error {
        Error::Io(error.into())
    }
}
