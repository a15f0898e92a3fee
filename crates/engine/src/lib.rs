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

// From a pattern to its lines and matches:
//
//   library, lines   the interfaces
//   compile          a parsed query → what all threads share of it
//   prefilter        rules text out by what every match must hold; `literals` does so for long lists
//   scan             decides the lines that are left
//   find             finds the matches in a text; `foreign` merges in those of another engine
//
// `dfa` has the lazy DFA's parts, and `vector` the SIMD kernels and the sets that they work on.
mod compile;
mod dfa;
mod find;
mod foreign;
mod library;
pub mod lines;
mod literals;
mod prefilter;
#[cfg(test)]
#[path = "../tests/properties/random.rs"]
mod random;
mod scan;
mod vector;

pub use library::regex::{Match, Matches, Regex, RegexBuilder, Stream};
pub use library::{bytes, generic, text};
pub use xgrep_syntax::Error;
