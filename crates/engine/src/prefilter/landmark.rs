//! A rare window that every match holds, which narrows down where matches may start.

use std::ops::Range;

use xgrep_syntax::{Query, Tree};

use super::factors::{Extractor, Step, escapes_of};
use super::rare_bytes::RareBytes;
use crate::byte_set::{ByteSet, Frequencies};

/// With more hits than this, a backward run over the whole text is quicker.
const MOST_HITS: f32 = 0.02;

pub(crate) struct Landmark {
    probes: RareBytes,
    /// What a match may hold before the window.
    lead: ByteSet,
    has_escapes: bool,
}

impl Landmark {
    pub(crate) fn new<'a>(
        query: &Query,
        terms: impl ExactSizeIterator<Item = &'a Tree>,
        sample: &[u8],
    ) -> Option<Landmark> {
        let frequencies = Frequencies::of(sample);
        let chain = Extractor::new(query, &frequencies).either(terms).chain;
        let mut start = 0;
        // The first window that will do, since each byte before it is another start to try.
        for window in chain.split(|step| step.is_gap) {
            let (lead, escapes) =
                (Step::gap_over(&chain[..start]).set, escapes_of(&chain[..start + window.len()]));
            start += window.len() + 1;
            if !window.is_empty() && escapes.members().all(|byte| !byte.is_ascii()) {
                let probes = RareBytes::new(window.iter().map(|step| step.set), &frequencies);
                if probes.chance < MOST_HITS {
                    return Some(Landmark { probes, lead, has_escapes: escapes != ByteSet::EMPTY });
                }
            }
        }
        None
    }

    /// Whether [`Landmark::starts`] misses no match in `text`. No escape is ASCII.
    pub(crate) fn holds_for(&self, text: &[u8]) -> bool {
        !self.has_escapes || text.is_ascii()
    }

    /// The first places from `from` on where a match may start.
    #[inline]
    pub(crate) fn starts(&self, text: &[u8], from: usize) -> Option<Range<usize>> {
        let window = self.probes.find(text, from)?;
        let lead =
            text[from..window].iter().rev().take_while(|&&byte| self.lead.contains(byte)).count();
        Some(window - lead..window + 1)
    }
}
