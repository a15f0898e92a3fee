//! Selects the lines of a fixed-length term without a scan: a rare-byte search finds the hits, and
//! each is verified in place.

use std::fmt;
use std::ops::Range;

use super::rare_bytes::RareBytes;
use crate::byte_set::Frequencies;
use crate::fixed::Fixed;

/// With more hits than this, testing each one costs more than a scan.
const MOST_HITS: f32 = 0.01;

pub(super) struct Exact {
    probes: RareBytes,
    /// None where the probes are a full test already, as they are for a literal.
    term: Option<Fixed>,
}

impl fmt::Display for Exact {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.probes.fmt(out)
    }
}

impl Exact {
    /// None if hits would be frequent in text like `sample`.
    pub(super) fn new(term: &Fixed, sample: &[u8]) -> Option<Exact> {
        let probes = RareBytes::new(term.window(), &Frequencies::of(sample));
        let term = (!probes.passing().eq(term.window())).then(|| term.clone());
        (probes.chance < MOST_HITS).then_some(Exact { probes, term })
    }

    /// Appends, in order, each line of `piece` that has the term.
    pub(super) fn find_lines(&self, piece: &[u8], terminator: u8, lines: &mut Vec<Range<usize>>) {
        self.probes.find_lines_with(self.term.as_ref(), piece, terminator, lines);
    }
}
