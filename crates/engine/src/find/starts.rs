//! Chooses and keeps a [`StartFilter`], and uses it for as long as it skips enough to pay.

use std::ops::Range;

use super::Wanted;
use crate::compile::Compiled;
use crate::prefilter::{Cursor, StartFilter};

/// The text seen before a filter is chosen.
const SAMPLE: usize = 8 << 10;

/// The start of a long text is seldom typical, so the sample is this many pieces of its first
/// [`FIRST_LIFE`] bytes.
const PIECES: usize = 8;

/// A filter is chosen again after this much text, and then after four times as much each time.
const FIRST_LIFE: usize = 256 << 10;

/// What a hit costs, in bytes that the DFA reads in the same time.
const HIT_COST: usize = 16;

/// The filter pauses once it has cost `MOST_LOSS` bytes more than the DFA would have. Pauses back
/// off exponentially, and start over if the filter has run for longer than the last one.
const MOST_LOSS: usize = 512;
const PAUSE: usize = 64 << 10;
const LONGEST_PAUSE: usize = 64 << 20;

#[derive(Default)]
pub(super) struct AdaptiveFilter {
    filter: Option<StartFilter>,
    cursor: Cursor,
    sample: Vec<u8>,
    life: usize,
    /// Positions count the bytes of all texts searched: `before` and `after` delimit the
    /// current text. `next_sample` and `paused_until` are such positions too.
    before: usize,
    after: usize,
    next_sample: usize,
    paused_until: usize,
    pause: usize,
    loss: usize,
}

impl AdaptiveFilter {
    /// Starts on a new text, of which the part from `from` on is to be searched.
    #[inline(always)]
    pub(super) fn begin(
        &mut self,
        compiled: &Compiled,
        terms: &[Wanted],
        text: &[u8],
        from: usize,
    ) {
        (self.before, self.after) =
            (self.after.wrapping_sub(from), self.after.wrapping_add(text.len() - from));
        self.cursor = Cursor::default();
        if self.after >= self.next_sample {
            self.learn(compiled, terms, &text[from..]);
        }
    }

    /// The first positions from `from` on where a match may start.
    #[inline(always)]
    pub(super) fn next(&mut self, text: &[u8], from: usize) -> Option<Range<usize>> {
        let now = self.before.wrapping_add(from);
        let Some(filter) = self.filter.as_ref().filter(|_| now >= self.paused_until) else {
            return Some(from..from + PAUSE);
        };
        let Some(starts) = filter.next(text, from, &mut self.cursor) else {
            self.loss = self.loss.saturating_sub(text.len().saturating_sub(from));
            return None;
        };
        self.loss = (self.loss + HIT_COST).saturating_sub(starts.start - from);
        if self.loss > MOST_LOSS {
            self.pause(now);
        }
        Some(starts)
    }

    #[cold]
    fn pause(&mut self, now: usize) {
        // The clock counts a text in full, although its search may have stopped early.
        let has_run_long =
            now - self.paused_until > self.pause.max(self.after.wrapping_sub(self.before));
        self.pause =
            if has_run_long { PAUSE } else { (2 * self.pause).clamp(PAUSE, LONGEST_PAUSE) };
        (self.paused_until, self.loss) = (now.saturating_add(self.pause), 0);
    }

    #[cold]
    fn learn(&mut self, compiled: &Compiled, terms: &[Wanted], text: &[u8]) {
        if !compiled.tuning.prefilters {
            self.next_sample = usize::MAX;
            return;
        }
        let head = &text[..text.len().min(FIRST_LIFE)];
        for piece in head.chunks((head.len() / PIECES).max(SAMPLE / PIECES)) {
            self.sample.extend(&piece[..piece.len().min(SAMPLE / PIECES)]);
        }
        if self.sample.len() < SAMPLE {
            return;
        }
        let trees: Vec<_> = terms.iter().map(|term| term.tree(compiled)).collect();
        self.filter = StartFilter::best(&compiled.query, &trees, &self.sample);
        match &self.filter {
            Some(filter) => log::debug!("match starts: {filter}, because every match has that"),
            None => log::debug!("match starts: anywhere, because a match can be empty"),
        }
        self.life = self.life.saturating_mul(4).max(FIRST_LIFE);
        (self.next_sample, self.paused_until) = (self.after.saturating_add(self.life), 0);
        self.sample.clear();
    }
}
