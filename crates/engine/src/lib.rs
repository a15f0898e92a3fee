//! A regex engine with `&` (and) and `~` (not), whose time is linear in the text.
//!
//! Patterns are those of the `regex` crate plus the two operators. They are matched by Brzozowski
//! derivatives, through a DFA that is built as the text needs it.
//!
//! ```
//! use xgrep_engine::Regex;
//!
//! // At the top, the operators say what the text has somewhere.
//! let failed = Regex::new("ERROR & ~retry")?;
//! assert!(failed.is_match(b"ERROR disk full"));
//! assert!(!failed.is_match(b"will retry after ERROR"));
//!
//! // Inside a sequence, they say what the text at that place is.
//! let name = Regex::new(r"\b(\w+ & ~(if|else))\b")?;
//! let names: Vec<_> = name.find_iter(b"if iffy else x").map(|found| found.as_bytes()).collect();
//! assert_eq!(names, [&b"iffy"[..], b"x"]);
//! # Ok::<(), xgrep_engine::Error>(())
//! ```
//!
//! | for | use |
//! |---|---|
//! | the interface and the answers of the `regex` crate | [`text`] for `&str`, [`bytes`] for `&[u8]` |
//! | patterns as the `xgrep` command reads them | [`Regex`], and [`Stream`] for a text in pieces |
//! | selecting among many lines at once, as a grep does | [`lines`] |

mod byte_set;
mod compiled;
mod dfa;
mod find;
mod fixed;
mod foreign;
mod library;
pub mod lines;
mod literals;
mod marks;
mod prefilter;
#[cfg(test)]
#[path = "../tests/properties/random.rs"]
mod random;
mod rules;
mod scan;
mod select;
mod simplify;
mod vector;

pub use library::regex::{Match, Matches, Regex, RegexBuilder, Stream};
pub use library::{bytes, generic, text};
pub use xgrep_syntax::Error;
