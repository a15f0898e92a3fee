//! Selecting among many lines at once, and finding the matches in those: what a grep needs.
//!
//! A [`Program`] is shared, and each thread owns a [`Matcher`] with the caches.
//!
//! ```
//! use xgrep_engine::lines::{Program, Tuning};
//! use xgrep_syntax::{Options, Sources, parse};
//!
//! let query = parse(&Sources::one("a*b & ~(.*bb.*)"), &Options::default())?;
//! let mut matcher = Program::new(query, Tuning::default()).matcher();
//! let mut lines = Vec::new();
//! matcher.select(b"aab\nabb\nb\n", false, &mut lines);
//! assert_eq!(lines, [0..4, 8..10]);
//! # Ok::<(), xgrep_engine::Error>(())
//! ```

mod matcher;
mod program;
mod replacement;
mod replay;

pub use matcher::{Match, Matcher, Shown};
pub use program::{Description, Program, TermProgram, Tuning};
pub use replacement::Replacement;
pub(crate) use replacement::TemplateGroups;

pub use crate::find::Cuts;
pub use crate::foreign::{ForeignSearcher, ForeignTerm, Undecided, UndecidedLog};
pub use crate::vector::{count_terminators, line_end, line_start};

// What is hidden is shared with xgrep's own crates, and is no promise to others.
#[doc(hidden)]
pub use {
    crate::find::{Overhang, Overhangs},
    replay::Replay,
};
