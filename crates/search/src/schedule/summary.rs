//! The totals of a search.

use std::time::Duration;

use crate::track::Outcome;

/// The totals of a search.
#[derive(Clone, Copy, Debug, Default)]
pub struct Summary {
    /// Whether some input gave what the sink looks for.
    pub success: bool,
    /// Inputs searched.
    pub inputs: u64,
    /// Inputs with a selected line.
    pub inputs_with_lines: u64,
    /// Selected lines.
    pub lines: u64,
    /// Matches, if the sink counts them.
    pub matches: u64,
    /// Bytes read before each result was known.
    pub bytes_searched: u64,
    /// Bytes of output for lines.
    pub bytes_printed: u64,
    /// The sum of the inputs' times, if the sink demands timing.
    pub elapsed: Duration,
}

impl Summary {
    /// The totals of one input.
    pub fn of(outcome: &Outcome, success: bool) -> Summary {
        Summary {
            success,
            inputs: 1,
            inputs_with_lines: u64::from(outcome.selected),
            lines: outcome.lines,
            matches: outcome.matches,
            bytes_searched: outcome.bytes_searched,
            bytes_printed: outcome.bytes_printed,
            elapsed: outcome.elapsed,
        }
    }

    pub(super) fn add(&mut self, other: &Summary) {
        self.success |= other.success;
        self.inputs += other.inputs;
        self.inputs_with_lines += other.inputs_with_lines;
        self.lines += other.lines;
        self.matches += other.matches;
        self.bytes_searched += other.bytes_searched;
        self.bytes_printed += other.bytes_printed;
        self.elapsed += other.elapsed;
    }
}
