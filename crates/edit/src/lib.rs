//! From a file and its replacements to a unified diff, or to the new file. It knows nothing of how the
//! replacements were found.
//!
//! This crate serves the `xgrep` command, and is no promise to other programs.
//!
//! | module | its job | main type |
//! |---|---|---|
//! | `edits` | the replacements in a text | [`Edits`] |
//! | `change` | the same in the file's own bytes, checked against them | [`Change`] |
//! | `transcode` | places and text in a file that is not UTF-8 | |
//! | `diff` | a change → a unified diff | [`DiffStyle`] |
//! | `file` | reading a file, and replacing it in one step | [`Original`] |

#![doc(hidden)]

mod change;
mod diff;
mod edits;
mod error;
mod file;
mod transcode;

pub use change::{Change, TextEncoding};
pub use diff::DiffStyle;
pub use edits::Edits;
pub use error::Error;
pub use file::{Original, Stamp};
