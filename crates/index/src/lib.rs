//! From a tree to the files that may hold some literals: an index of trigrams that is never stale.
//!
//! A file is ruled out only if its trigrams say so and it is known not to have changed, either by
//! its own state or by the word of a watcher. All else is searched, so the index changes only the time.
//!
//! | module | its job |
//! |---|---|
//! | `system` | which file systems can be trusted, and what tells one state of a file from the next |
//! | `store` | where indexes are kept, and that nobody else can touch them |
//! | `format` | the catalog of a tree and the segments of postings, as bytes with checksums |
//! | `build` | a tree and its old index → the new index |
//! | `watch` | the kernel's events → the directories that have changed, for searches to ask |
//! | `search` | what a search requires → the entries of each directory that it must look at |
//!
//! The crate serves xgrep's own commands. It is no promise to others, and is empty on Windows.

#![cfg(unix)]
#![doc(hidden)]
#![cfg_attr(not(target_os = "linux"), allow(dead_code, reason = "only Linux has a watcher"))]

mod build;
mod error;
mod format;
mod search;
mod store;
mod system;
mod watch;

pub use build::{Changes, Figures, Progress, Status};
pub use error::{Error, Unusable};
pub use store::Store;
pub use watch::{Notice, Watcher};
