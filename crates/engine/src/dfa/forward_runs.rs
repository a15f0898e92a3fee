//! The runs of [`ForwardDfa`]: the loops in which a search for matches spends its time.

use std::hint::select_unpredictable;
use std::ops::Range;

use super::{DEAD, ForwardDfa, MATCHED, State, Subject};

/// How far a run goes.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Until {
    /// To the first place where a match ends.
    FirstEnd,
    /// To the end of the preferred match.
    PreferredEnd,
}

/// The end of a match, and the term that matched.
#[derive(Clone, Copy)]
pub(crate) struct End {
    pub(crate) at: usize,
    pub(crate) term: u32,
    /// The match began at the run's origin.
    pub(crate) is_from_origin: bool,
}

/// How an unanchored run ended. No match starts between its first place and `origin`.
pub(crate) enum Outcome {
    /// `stop` is how far it read.
    Match { origin: usize, end: End, stop: usize },
    /// No match is under way at `origin`.
    Idle { origin: usize },
    /// It has built too many states.
    GaveUp { origin: usize },
    /// There is no match.
    Exhausted,
}

impl ForwardDfa {
    /// The end of the match that starts at `start`, which is known not to end after `latest_end`, and
    /// how far the run came.
    #[inline]
    pub(crate) fn run_anchored(
        &mut self,
        subject: &mut Subject,
        start: usize,
        latest_end: usize,
    ) -> (Option<End>, usize) {
        let state = self.start(subject, start, false);
        self.extend(subject, state, start, latest_end, None)
    }

    /// Looks for the leftmost match from the first of `starts` on. It returns as soon as it is past
    /// them and no thread is alive. Without `restarts`, a match must begin at the first.
    #[inline(always)]
    pub(crate) fn search(
        &mut self,
        subject: &mut Subject,
        starts: Range<usize>,
        restarts: bool,
        until: Until,
    ) -> Outcome {
        let text = subject.content();
        let mut state = self.start(subject, starts.start, restarts);
        let (mut at, mut origin) = (starts.start, starts.start);
        loop {
            let lazy = &self.lazy;
            let mut step;
            // Among `starts`, being idle is noted without a branch, which would often be mispredicted.
            let early = &text[..starts.end.min(text.len())];
            'table: {
                while at < early.len() {
                    // SAFETY: `state` is the start state or the result of the last step.
                    step = unsafe { lazy.table_step(state, text, at) };
                    if step.0.has(MATCHED) {
                        break 'table;
                    }
                    (state, at) = (step.0, at + step.1);
                    origin = select_unpredictable(state.has(DEAD), at, origin);
                }
                if origin >= starts.end {
                    return Outcome::Idle { origin };
                }
                while at < text.len() {
                    // SAFETY: as above.
                    step = unsafe { lazy.table_step(state, text, at) };
                    if step.0.has(MATCHED | DEAD) {
                        break 'table;
                    }
                    (state, at) = (step.0, at + step.1);
                }
                step = (lazy.table.next(state, lazy.columns.of_symbol(None)), 1);
            }
            if step.0 == State::UNKNOWN {
                let Some(slow) = self.slow_step_on_credit(state, subject, at) else {
                    return Outcome::GaveUp { origin };
                };
                step = slow;
            }
            let (next, length) = step;
            if next.has(MATCHED) {
                if until == Until::FirstEnd {
                    let end = End { at, term: 0, is_from_origin: true };
                    return Outcome::Match { origin, end, stop: at };
                }
                let (end, stop) = match next.has(DEAD) || at == text.len() {
                    true => (Some(self.end(at, next)), at),
                    false => self.extend(subject, next, at + length, text.len(), Some(at)),
                };
                return end.map_or(Outcome::Exhausted, |end| Outcome::Match { origin, end, stop });
            }
            if at == text.len() {
                return Outcome::Exhausted;
            }
            (state, at) = (next, at + length);
            origin = if next.has(DEAD) { at } else { origin };
            if origin >= starts.end {
                return Outcome::Idle { origin };
            }
        }
    }

    /// Runs on from `state`, which starts no thread, and gives the last end passed and how far it
    /// came. `passed` is an end that was passed on the step to `state`.
    #[inline(always)]
    fn extend(
        &mut self,
        subject: &mut Subject,
        mut state: State,
        mut at: usize,
        latest_end: usize,
        passed: Option<usize>,
    ) -> (Option<End>, usize) {
        let text = &subject.text[..latest_end];
        // The last match end and its state. A slow step may clear the cache and invalidate that
        // state, so it is first resolved into `found`.
        let mut last = passed.map_or((0, State::UNKNOWN), |end| (end, state));
        let mut found = None;
        while at <= latest_end {
            let mut next = State::UNKNOWN;
            while at < text.len() {
                // SAFETY: `state` is the result of the last step, or the caller has just been given it.
                let (to, length) = unsafe { self.lazy.table_step(state, text, at) };
                if to.has(DEAD) {
                    next = to;
                    break;
                }
                let has_passed = to.has(MATCHED);
                last.0 = select_unpredictable(has_passed, at, last.0);
                last.1 = select_unpredictable(has_passed, to, last.1);
                (state, at) = (to, at + length);
            }
            if at == subject.end {
                next = self.lazy.table.next(state, self.lazy.columns.of_symbol(None));
            }
            let mut length = 1;
            if next == State::UNKNOWN {
                if last.1 != State::UNKNOWN {
                    found = Some(self.end(last.0, std::mem::replace(&mut last.1, State::UNKNOWN)));
                }
                (next, length) = self.slow_step(state, subject, at);
            }
            if next.has(MATCHED) {
                last = (at, next);
            }
            if next.has(DEAD) {
                break;
            }
            (state, at) = (next, at + length);
        }
        (if last.1 == State::UNKNOWN { found } else { Some(self.end(last.0, last.1)) }, at)
    }

    /// Describes the match that ends at `at`. `state` is the one after the step from there.
    #[inline(always)]
    fn end(&self, at: usize, state: State) -> End {
        let key = self.lazy.table.key(state);
        End { at, term: key.accepted.unwrap_or_default(), is_from_origin: key.accepted_from_origin }
    }

    /// The transition at `at` and its length in bytes, where the table alone does not give it. This
    /// may clear the cache, which invalidates other states.
    #[inline(never)]
    fn slow_step(&mut self, from: State, subject: &mut Subject, at: usize) -> (State, usize) {
        let (symbol, length) = self.lazy.columns.learn(&self.lazy.alphabet, **subject, at);
        (self.lazy.step(from, symbol, subject.ask(at)), length)
    }

    /// The same, unless it has to be built and the credit does not cover that. To build first and give
    /// up then would cost a transition for each short text.
    #[inline(never)]
    fn slow_step_on_credit(
        &mut self,
        from: State,
        subject: &mut Subject,
        at: usize,
    ) -> Option<(State, usize)> {
        let (symbol, length) = self.lazy.columns.learn(&self.lazy.alphabet, **subject, at);
        let built = self.lazy.built_step(from, symbol, subject.ask(at));
        let build = || self.lazy.can_pay().then(|| self.lazy.step(from, symbol, subject.ask(at)));
        Some((built.or_else(build)?, length))
    }
}
