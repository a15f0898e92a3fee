//! Questions about patterns: decisions with witnesses, plain regexes, and the classical automata.
//!
//! ```
//! use xgrep_automata::{Limit, Pattern, Sigma, Space};
//!
//! let (wide, narrow) = (Pattern::lines("error")?, Pattern::lines("error & ~retry")?);
//! let mut space = Space::new(&[&wide, &narrow], &Sigma::Characters, Limit::default())?;
//! let (wide, narrow) = (space.language(&wide), space.language(&narrow));
//! let difference = space.without(wide, narrow);
//! assert_eq!(space.shortest(difference)?.as_deref(), Some("erroretry"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

#![forbid(unsafe_code)]

mod automaton;
mod brzozowski;
mod census;
mod classes;
mod complement;
mod construction;
mod continuation;
mod decide;
mod error;
mod examples;
mod formats;
mod graph;
mod limit;
mod minimal;
mod notation;
mod partial;
mod pattern;
mod plain;
mod pointed;
mod position;
#[cfg(test)]
#[path = "../tests/automata/random.rs"]
mod random;
mod readable;
mod space;
mod support;
mod thompson;
mod trace;
mod written;

pub use automaton::{Automaton, State, Transition};
pub use census::{Census, Tally};
pub use classes::{Class, Dialect};
pub use construction::{Construction, Feature, Kind};
pub use error::Error;
pub use examples::Examples;
pub use limit::Limit;
pub use pattern::Pattern;
pub use pointed::{Carrier, Points};
pub use space::{Sigma, Space};
pub use trace::{Outcome, Trace};
pub use xgrep_algebra::Expr;

// The random patterns are shared with the integration tests, which know the crate by this name.
#[cfg(test)]
extern crate self as xgrep_automata;

type Result<T> = std::result::Result<T, Error>;
