//! Prefilters: quick tests that every selected line passes. They rule lines out, and a scan decides
//! the rest. Only `exact` leaves the scan nothing to do.
//!
//! `factors` works out what every match must contain. `rare_bytes`, `teddy` and `bit_streams` are
//! the ways to look for that, `plan` tries them on a sample of the input, and `planner` keeps the
//! choice up to date. `starts` finds where matches may start.

mod bit_streams;
mod exact;
mod factors;
mod lead;
mod plan;
mod planner;
mod rare_bytes;
mod starts;
mod teddy;
#[cfg(test)]
mod tests;

use std::fmt::Display;
use std::ops::Range;

use crate::vector::LiteralTest;
pub(crate) use exact::literal_windows;
pub(crate) use lead::Lead;
pub(crate) use plan::describe;
pub(crate) use planner::{Candidates, Planner};
pub(crate) use starts::{Cursor, StartFilter};

/// One way to look for something within a line.
trait Filter: Display + Send {
    /// Appends, in order, each line of `piece` that may hold it.
    fn find_lines(&mut self, piece: &[u8], terminator: u8, lines: &mut Vec<Range<usize>>);

    /// Whether [`Filter::find_lines`] would give `line`.
    fn passes(&mut self, line: &[u8], terminator: u8) -> bool {
        let mut lines = Vec::new();
        self.find_lines(line, terminator, &mut lines);
        !lines.is_empty()
    }

    /// A literal that each line it finds is sure to have.
    fn literal(&self) -> Option<LiteralTest> {
        None
    }

    /// Processor cycles for each byte looked through, roughly.
    fn cost(&self) -> f32;
}
