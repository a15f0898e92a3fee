//! Why an index cannot be made, and why one is passed over.

use std::io;
use std::path::{Path, PathBuf};

/// What keeps a command from doing its work.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The root of the tree cannot be listed.
    #[error("{path}: {1}", path = .0.display())]
    Tree(PathBuf, io::Error),
    /// The index cannot be written.
    #[error("cannot write the index in {path}: {1}; XGREP_INDEX_DIR can name another place", path = .0.display())]
    Store(PathBuf, io::Error),
    /// The place of the index is taken.
    #[error("{} belongs to another user; set XGREP_INDEX_DIR to a directory of your own", .0.display())]
    OtherUser(PathBuf),
    /// The index would be part of what it describes.
    #[error("{} lies inside the tree; set XGREP_INDEX_DIR to a directory outside it", .0.display())]
    InsideTree(PathBuf),
    /// A change might leave a file's state as it was.
    #[error(
        "{} is on a file system whose times cannot be trusted to show every change, such as NFS, \
         SMB, FAT or FUSE; index a copy on a local disk, or search it without an index",
        .0.display()
    )]
    UntrustedTimes(PathBuf),
    /// The tree has a watcher.
    #[error("{} is watched already; one watcher serves all searches", .0.display())]
    AlreadyWatched(PathBuf),
    /// The system gives no events.
    #[error(
        "cannot watch for changes: {0}; `xgrep-index build` makes an index that needs no watcher"
    )]
    Watch(io::Error),
}

impl Error {
    pub(crate) fn tree<E: Into<io::Error>>(root: &Path) -> impl FnOnce(E) -> Error {
        move |error| Error::Tree(root.into(), error.into())
    }
}

/// Why searches do without an index that is there.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Unusable {
    /// A checksum is wrong, or a part is missing.
    #[error("it is damaged")]
    Damaged,
    /// A file of it ends early.
    #[error("it is cut short")]
    Cut,
    /// It has this version of the format.
    #[error("it is of another format, version {0}")]
    OtherFormat(u32),
    /// Its owner is not the user.
    #[error("it belongs to another user")]
    OtherUser,
    /// The user has left a group, and so may have lost the right to read some of its files.
    #[error("it was built as a member of a group that this process is not in")]
    OtherGroups,
    /// Its permissions have been widened.
    #[error("other users can read or write it")]
    NotPrivate,
    /// The system refuses it.
    #[error("it cannot be read: {0}")]
    Unreadable(#[from] io::Error),
}
