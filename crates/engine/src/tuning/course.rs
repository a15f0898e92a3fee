//! The rule for changing course, which every strategy that can stop paying follows.
//!
//! A strategy is chosen on a sample of the input, and chosen again at growing intervals
//! ([`Sampler`]). In between it runs on [`Credit`]: it earns what it saves and spends what it wastes.
//! Once overdrawn it gives way to the next strategy, for the rest of the text or for a [`Rest`].
//! Time is counted in bytes of input, so a search takes the same course on every run.

use super::costs::{self, Reviews};

/// What a strategy may still waste, in the unit that its user counts in.
#[derive(Clone, Copy)]
pub(crate) struct Credit {
    left: usize,
    /// The most that is carried over, so that a good start cannot pay for a long bad stretch.
    most: usize,
}

impl Credit {
    pub(crate) const fn new(most: usize) -> Credit {
        Credit { left: most, most }
    }

    #[inline(always)]
    pub(crate) fn earn(&mut self, amount: usize) {
        self.left = self.left.min(self.most).saturating_add(amount);
    }

    #[inline(always)]
    pub(crate) fn covers(&self, amount: usize) -> bool {
        self.left >= amount
    }

    /// Returns false if that overdraws it, and then nothing is left.
    #[inline(always)]
    pub(crate) fn spend(&mut self, amount: usize) -> bool {
        let is_covered = self.covers(amount);
        self.left = self.left.saturating_sub(amount);
        is_covered
    }

    pub(crate) fn refill(&mut self) {
        self.left = self.most;
    }
}

/// The time for which an overdrawn strategy is left out, with exponential backoff.
#[derive(Clone, Copy)]
pub(crate) struct Rest {
    shortest: u64,
    length: u64,
    until: u64,
}

impl Rest {
    pub(crate) fn new(shortest: usize) -> Rest {
        Rest { shortest: shortest as u64, length: 0, until: 0 }
    }

    /// The same, for a strategy that is not worth preparing before so much input has come.
    pub(crate) fn after(self, bytes: usize) -> Rest {
        Rest { until: bytes as u64, ..self }
    }

    /// The bytes until it is over.
    pub(crate) fn left(&self, now: u64) -> usize {
        usize::try_from(self.until.saturating_sub(now)).unwrap_or(usize::MAX)
    }

    #[inline(always)]
    pub(crate) fn is_over(&self, now: u64) -> bool {
        now >= self.until
    }

    /// Begins a rest. It is twice as long as the last one, unless the strategy
    /// has since run for longer than that.
    #[cold]
    pub(crate) fn begin(&mut self, now: u64) {
        let has_run_long = now.saturating_sub(self.until) > self.length;
        let length = if has_run_long { 0 } else { self.length.saturating_mul(2) };
        self.length = length.max(self.shortest);
        self.until = now.saturating_add(self.length);
    }
}

/// Counts the input, and takes a sample of it whenever a choice is due to be reviewed.
pub(crate) struct Sampler {
    reviews: Reviews,
    sample: Vec<u8>,
    /// The bytes of input so far.
    now: u64,
    next_review: u64,
    interval: u64,
    /// A text this long is reviewed at once, as what suits single lines can be far too slow for it.
    outsized: usize,
}

impl Sampler {
    pub(crate) fn new(reviews: Reviews) -> Sampler {
        let (next_review, interval) = (reviews.first, reviews.shortest_interval);
        Sampler { reviews, sample: Vec::new(), now: 0, next_review, interval, outsized: usize::MAX }
    }

    #[inline(always)]
    pub(crate) fn now(&self) -> u64 {
        self.now
    }

    /// Counts `text`, and gives a sample if one is due and enough text has come for it.
    #[inline(always)]
    pub(crate) fn pass(&mut self, text: &[u8]) -> Option<Vec<u8>> {
        self.now = self.now.wrapping_add(text.len() as u64);
        let is_due = self.now >= self.next_review || text.len() >= self.outsized;
        if is_due { self.collect(text) } else { None }
    }

    /// Brings the next review forward to the end of `rest`.
    pub(crate) fn review_after(&mut self, rest: &Rest) {
        self.next_review = self.next_review.min(rest.until);
    }

    #[cold]
    fn collect(&mut self, text: &[u8]) -> Option<Vec<u8>> {
        // The start of a long text is seldom typical, so the sample is spread over more of it.
        let head = &text[..text.len().min(self.reviews.shortest_interval as usize)];
        let part = self.reviews.sample / costs::PARTS_OF_SAMPLE;
        for stretch in head.chunks(part.max(head.len() / costs::PARTS_OF_SAMPLE)) {
            self.sample.extend(&stretch[..stretch.len().min(part)]);
        }
        if self.sample.len() < self.reviews.sample {
            return None;
        }
        self.next_review = self.now.saturating_add(self.interval);
        self.outsized = text.len().max(self.reviews.sample).saturating_mul(costs::OUTSIZED_TEXT);
        let longer = self.interval.saturating_mul(costs::REVIEW_GROWTH);
        self.interval = longer.min(self.reviews.longest_interval);
        Some(std::mem::take(&mut self.sample))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tuning::Thresholds;

    #[test]
    fn a_long_text_after_short_ones_is_reviewed_at_once_and_only_once() {
        let mut sampler = Sampler::new(Thresholds::USUAL.match_reviews);
        let reviews = (0..100_000).filter_map(|_| sampler.pass(&[b'a'; 80])).count();
        assert_eq!(reviews, 3);
        let long = vec![b'a'; 1 << 20];
        assert!(sampler.pass(&long).is_some());
        assert!(sampler.pass(&long).is_none());
    }
}
