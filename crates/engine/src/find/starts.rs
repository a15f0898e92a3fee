//! Chooses and keeps a [`StartFilter`], as the texts show what pays.

use super::{Haystack, Wanted};
use crate::compiled::Compiled;
use crate::prefilter::StartFilter;

/// The text seen before filters are chosen.
const SAMPLE: usize = 4 << 10;

/// The start of an input is seldom typical, so they are chosen again after this much text, and then
/// after four times as much each time.
const FIRST_LIFE: usize = 1 << 20;

/// A text on which the filter wastes too much counts this much against it, and any other one for it.
const STRIKE: u32 = 4;
const MOST_STRIKES: u32 = 64;

#[derive(Default)]
pub(super) struct StartFilters {
    /// The best is the last.
    filters: Vec<StartFilter>,
    /// The one for the present text.
    current: usize,
    sample: Vec<u8>,
    /// Until the next sample is taken.
    bytes_left: usize,
    life: usize,
    strikes: u32,
}

impl StartFilters {
    /// Starts on a new text, and says whether there is a filter for it.
    #[inline]
    pub(super) fn begin(
        &mut self,
        compiled: &Compiled,
        terms: &[Wanted],
        haystack: Haystack,
    ) -> bool {
        if self.bytes_left == 0 && compiled.tuning.prefilters {
            self.learn(compiled, terms, haystack.text);
        }
        self.bytes_left = self.bytes_left.saturating_sub(haystack.text.len());
        self.strikes = self.strikes.saturating_sub(1);
        let usable = self.filters.iter().rposition(|filter| filter.holds_for(haystack.text));
        self.current = usable.unwrap_or_default();
        usable.is_some()
    }

    /// The filter that [`StartFilters::begin`] found.
    #[inline]
    pub(super) fn current(&self) -> &StartFilter {
        &self.filters[self.current]
    }

    /// Notes that the filter gave so many false starts that the text was left to the backward run.
    pub(super) fn failed(&mut self) {
        self.strikes += STRIKE;
        if self.strikes > MOST_STRIKES {
            let filter = self.filters.remove(self.current);
            log::debug!("match starts: no longer by {filter}, because too many come to nothing");
            self.strikes = 0;
        }
    }

    #[cold]
    fn learn(&mut self, compiled: &Compiled, terms: &[Wanted], text: &[u8]) {
        self.sample.extend(&text[..text.len().min(SAMPLE - self.sample.len())]);
        if self.sample.len() < SAMPLE {
            return;
        }
        let trees: Vec<_> = terms.iter().map(|term| term.tree(compiled)).collect();
        self.filters = StartFilter::all(&compiled.query, &trees, &self.sample);
        match self.filters.last() {
            Some(filter) => log::debug!("match starts: {filter}, because every match has that"),
            None => log::debug!("match starts: by a backward run, because a match can be empty"),
        }
        self.life = self.life.saturating_mul(4).max(FIRST_LIFE);
        (self.bytes_left, self.strikes) = (self.life, 0);
        self.sample.clear();
    }
}
