//! Uses a [`StartFilter`] for as long as it skips enough to pay.

use std::ops::Range;

use crate::literal::{StartCursor, StartFilter};
use crate::tuning::{Credit, Rest, Thresholds, costs};

pub(super) struct Starts {
    pub(super) filter: Option<StartFilter>,
    cursor: StartCursor,
    /// In bytes that the DFA reads in the same time.
    credit: Credit,
    rest: Rest,
    /// Where the current text starts and ends, among all that the filter has been used on.
    text: Range<u64>,
}

impl Starts {
    pub(super) fn new(thresholds: &Thresholds) -> Starts {
        let (credit, rest) =
            (Credit::new(thresholds.start_credit), Rest::new(thresholds.filter_rest));
        Starts { filter: None, cursor: StartCursor::default(), credit, rest, text: 0..0 }
    }

    /// Starts on a new text of this length.
    #[inline(always)]
    pub(super) fn begin(&mut self, length: usize) {
        if self.filter.is_some() {
            self.text = self.text.end..self.text.end.wrapping_add(length as u64);
            self.cursor.begin();
        }
    }

    /// The first positions from `from` on where a match may start.
    #[inline(always)]
    pub(super) fn next(&mut self, text: &[u8], from: usize) -> Option<Range<usize>> {
        let Some(filter) = &self.filter else { return Some(from..usize::MAX) };
        let now = self.text.start.wrapping_add(from as u64);
        if !self.rest.is_over(now) {
            return Some(from..from.saturating_add(self.rest.left(now)));
        }
        let starts = filter.next(text, from, &mut self.cursor);
        self.credit.earn(starts.as_ref().map_or(text.len(), |starts| starts.start) - from);
        if starts.is_some() && !self.credit.spend(costs::START_HIT_IN_STEPS) {
            self.pause(now);
        }
        starts
    }

    #[cold]
    fn pause(&mut self, now: u64) {
        log::trace!("matches: the filter rests, because it skips too little");
        self.rest.begin(now);
        self.credit.refill();
    }
}
