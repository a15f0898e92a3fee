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

mod cuts;
mod matcher;
mod program;
mod replacement;
mod replay;
mod requirement;
mod value;

pub use cuts::Cuts;
pub use matcher::{Matcher, Shown};
pub(crate) use program::Selecting;
pub use program::{Description, Program, TermProgram};
pub use replacement::Replacement;

pub use crate::find::{ForeignSearcher, ForeignTerm, Match, Undecided, UndecidedLog};
pub use crate::tuning::Tuning;
pub use crate::vector::{count_terminators, line_end, line_start};

// What is hidden is shared with xgrep's own crates, tests and benchmarks, and is no promise to others.
#[cfg(debug_assertions)]
#[doc(hidden)]
pub use crate::dfa::steps_taken;
#[doc(hidden)]
pub use crate::vector::LineEnds;
#[doc(hidden)]
pub use {
    crate::find::Starts,
    crate::tuning::Strategy,
    cuts::{Overhang, Overhangs},
    replay::Replay,
    requirement::{Character, Requirement},
    value::{ValueMatcher, ValuePattern},
};
