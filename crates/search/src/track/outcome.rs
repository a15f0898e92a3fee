//! The counts of one input.

use std::time::Duration;

/// What came of one input.
#[derive(Clone, Copy, Debug, Default)]
pub struct Outcome {
    /// Whether it has a selected line, or is selected as a whole.
    pub selected: bool,
    /// Selected lines.
    pub lines: u64,
    /// What a count reports: selected lines or units, or the matches of a multiline search.
    pub count: u64,
    /// The sum of what [`Sink::line`](crate::Sink::line) returned.
    pub matches: u64,
    /// Whether [`Sink::open`](crate::Sink::open) was called.
    pub opened: bool,
    /// The place of the NUL byte that made the input binary.
    pub binary_offset: Option<u64>,
    /// Whether the rest of the input was skipped because of that byte.
    pub skipped: bool,
    /// Bytes read before the result was known.
    pub bytes_searched: u64,
    /// Bytes of output for its lines.
    pub bytes_printed: u64,
    /// Zero unless the sink demands timing.
    pub elapsed: Duration,
}
