//! Prefilters: quick tests that every selected line passes. They rule lines out, and the scan decides
//! the rest. Only `exact` leaves it nothing to do.
//!
//! `outline` works out what a match must look like, `plan` tries the ways to look for that on a
//! sample of the input, and `probes`, `streams` and `literals` are those ways. `landmark` and
//! `openings` do for the starts of matches what those do for lines.

mod exact;
mod landmark;
mod literals;
mod openings;
mod outline;
mod plan;
mod planner;
mod probes;
mod streams;
#[cfg(test)]
mod tests;

use std::fmt::Display;
use std::ops::Range;

pub(crate) use landmark::Landmark;
pub(crate) use openings::Openings;
pub(crate) use plan::describe;
pub(crate) use planner::{Candidates, Planner};

/// One way to look for something within a line.
trait Filter: Display + Send {
    /// Appends, in order, each line of `piece` that may hold it.
    fn find_lines(&mut self, piece: &[u8], terminator: u8, lines: &mut Vec<Range<usize>>);

    /// Processor cycles for each byte looked through, roughly.
    fn cost(&self) -> f32;
}
