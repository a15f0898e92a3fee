//! The watcher, which spares a search from asking each file for its state.
//!
//! It holds only the directories in which something has happened since the catalog was made. A search
//! connects to its socket, and the watcher reads all events that the kernel has before it answers. The
//! kernel queues an event before the call that caused it returns, so no earlier change is missed.
//! Only Linux promises that, so other systems have no watcher.

#[cfg(target_os = "linux")]
mod answer;
#[cfg(target_os = "linux")]
mod events;
#[cfg(target_os = "linux")]
mod new_names;
#[cfg(target_os = "linux")]
mod server;

use std::fmt;
use std::path::PathBuf;

#[cfg(target_os = "linux")]
pub(crate) use answer::ask;

use crate::{Error, Figures, Progress};

const SOCKET: &str = "socket";
/// The watcher holds a lock on it.
const LOCK: &str = "watcher";

/// What a watcher keeps in the folder of its index.
pub(crate) const WATCHER_FILES: [&str; 2] = [SOCKET, LOCK];

/// How much of a directory may have changed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Extent {
    /// Its listing and its files.
    Entries,
    /// All below it too, as when it is moved.
    Subtree,
}

/// Directories by their paths from the root.
pub(crate) type ChangedPaths = Vec<(PathBuf, Extent)>;

/// What a search gets from the watcher of an index.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Watcher {
    /// The changes.
    Serving,
    /// None is running.
    Absent,
    /// It is stopped, or too busy.
    Silent,
    /// It cannot vouch for the tree at present.
    Unsure,
}

impl fmt::Display for Watcher {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(match self {
            Watcher::Serving => "a watcher is running",
            Watcher::Absent => "no watcher is running",
            Watcher::Silent => "the watcher does not answer",
            Watcher::Unsure => {
                "the watcher may have missed a change, so searches do without it for now"
            }
        })
    }
}

/// What a watcher has to tell, on any of its threads.
#[derive(Debug)]
#[non_exhaustive]
pub enum Notice<'a> {
    /// From its first build.
    Progress(Progress<'a>),
    /// That build is done, and searches are answered.
    Ready(&'a Figures),
    /// The kernel has dropped events, so searches do without the watcher until its next build.
    Overflow,
    /// The kernel has no watches left, so searches do without the watcher until it has.
    WatchLimit,
    /// A later build has failed, and will be tried again.
    Failed(&'a Error),
}

#[cfg(not(target_os = "linux"))]
pub(crate) fn ask(
    _: &crate::store::Folder,
    _: &std::path::Path,
    _: crate::format::catalog::CatalogId,
) -> Result<ChangedPaths, Watcher> {
    Err(Watcher::Absent)
}

#[cfg(not(target_os = "linux"))]
impl crate::Store {
    /// # Errors
    /// Always, on this system.
    pub fn watch(&self, _: &std::path::Path, _: &(dyn Fn(Notice<'_>) + Sync)) -> Result<(), Error> {
        Err(Error::Watch(std::io::Error::other(
            "only Linux reports each change before the next search",
        )))
    }
}
