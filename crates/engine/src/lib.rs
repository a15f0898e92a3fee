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

// Each module imports only from those before it in this list:
//
//   tuning     the settings, all costs, and the rule for changing course
//   vector     SIMD kernels, and the sets that they work on
//   analysis   what is true of a term whatever the text: `Facts`
//   literal    finding any of some strings: `Needles`
//   dfa        the lazy DFA and its budget: `Lazy`
//   scan       the ways to decide lines: `Scan`
//   find       the ways to find matches: `Find`
//   plan       the choice among those: `Plan`
//   api        the interfaces
mod analysis;
mod api;
mod dfa;
mod find;
mod literal;
mod plan;
#[cfg(test)]
#[path = "../tests/properties/random.rs"]
mod random;
mod scan;
mod tuning;
mod vector;

pub use api::root::{Match, Matches, Regex, RegexBuilder, Stream};
pub use api::{bytes, generic, lines, text};
pub use xgrep_syntax::Error;
