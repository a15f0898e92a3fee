//! The forward runs of [`ForwardDfa`]: the loops in which a search for matches spends its time.
//!
//! An unanchored run starts a new thread at each position, with the lowest priority, until one
//! accepts. RE2 then runs backwards to find the start. Here a state also knows which threads began
//! at the *origin*, the last position where none was alive. If one of those accepts, the origin is
//! the start, and no backward run is needed.

use std::hint::select_unpredictable;

use super::Haystack;
use super::forward_dfa::{DEAD, ForwardDfa, PASSED_END};
use super::oracle::{self, Oracle};
use crate::dfa::State;
use crate::lines::Match;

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
pub(super) struct End {
    pub(super) at: usize,
    pub(super) term: u32,
    /// The match began at the run's origin.
    pub(super) is_from_origin: bool,
}

/// How an unanchored run ended. No match starts between its first place and `origin`.
pub(super) enum Outcome {
    /// `stop` is how far it read.
    Match {
        origin: usize,
        end: End,
        stop: usize,
    },
    /// No match is under way at `origin`.
    Idle {
        origin: usize,
    },
    /// It has built too many states.
    GaveUp {
        origin: usize,
    },
    Exhausted,
}

impl ForwardDfa {
    /// The match that starts at `start`, which is known not to end after `latest_end`, and how far
    /// the run came.
    #[inline]
    pub(super) fn find(
        &mut self,
        haystack: Haystack,
        start: usize,
        latest_end: usize,
        oracle: &mut Oracle,
    ) -> (Option<Match>, usize) {
        if let Some((fixed, term)) = &self.fixed {
            let end = fixed.end(&haystack.text[..haystack.end], start);
            return (
                end.map(|end| Match { start, end, term: *term as usize }),
                end.unwrap_or(start),
            );
        }
        let state = self.start(haystack, start);
        let (end, stop) = self.extend(haystack, state, start, latest_end, None, oracle);
        (end.map(|end| Match { start, end: end.at, term: end.term as usize }), stop)
    }

    /// Looks for the leftmost match from `from` on. It returns to the prefilter as soon as no
    /// thread is alive at `resume` or later.
    #[inline(always)]
    pub(super) fn search(
        &mut self,
        haystack: Haystack,
        (from, resume): (usize, usize),
        until: Until,
        oracle: &mut Oracle,
    ) -> Outcome {
        let text = &haystack.text[..haystack.end];
        let mut state = self.search_start(haystack, from);
        let (mut at, mut origin) = (from, from);
        loop {
            let (entries, mut step) = (self.table.entries(), (State::UNKNOWN, 1));
            // Up to `resume`, being idle is noted without a branch, which would often be mispredicted.
            let early = &text[..resume.min(text.len())];
            'table: {
                while at < early.len() {
                    let (column, length) = self.columns.read(early, at);
                    let next = entries[state.offset() + column];
                    if next.has(PASSED_END) {
                        step = (next, length);
                        break 'table;
                    }
                    (state, at) = (next, at + length);
                    origin = select_unpredictable(next.has(DEAD), at, origin);
                }
                if origin >= resume && origin > from {
                    return Outcome::Idle { origin };
                }
                while at < text.len() {
                    let (column, length) = self.columns.read(text, at);
                    let next = entries[state.offset() + column];
                    if next.has(PASSED_END | DEAD) {
                        step = (next, length);
                        break 'table;
                    }
                    (state, at) = (next, at + length);
                }
            }
            if at == text.len() {
                step.0 = entries[state.offset() + self.columns.of_end()];
            }
            if step.0 == State::UNKNOWN {
                let Some(slow) = self.step_or_give_up(state, haystack, at, oracle) else {
                    return Outcome::GaveUp { origin };
                };
                step = slow;
            }
            let (next, length) = step;
            if next.has(PASSED_END) {
                if until == Until::FirstEnd {
                    let end = End { at, term: 0, is_from_origin: false };
                    return Outcome::Match { origin, end, stop: at };
                }
                let (end, stop) = match next.has(DEAD) || at == text.len() {
                    true => (Some(self.end(at, next)), at),
                    false => self.extend(haystack, next, at + length, text.len(), Some(at), oracle),
                };
                return end.map_or(Outcome::Exhausted, |end| Outcome::Match { origin, end, stop });
            }
            if at == text.len() {
                return Outcome::Exhausted;
            }
            (state, at) = (next, at + length);
            if next.has(DEAD) {
                origin = at;
                if origin >= resume {
                    return Outcome::Idle { origin };
                }
            }
        }
    }

    /// Runs on from `state`, which starts no thread, and gives the last end passed and how far it
    /// came. `passed` is an end that was passed on the step to `state`.
    #[inline(always)]
    fn extend(
        &mut self,
        haystack: Haystack,
        mut state: State,
        mut at: usize,
        latest_end: usize,
        passed: Option<usize>,
        oracle: &mut Oracle,
    ) -> (Option<End>, usize) {
        let text = &haystack.text[..latest_end];
        // The last match end and its state. A slow step may clear the cache and invalidate that
        // state, so it is first resolved into `found`.
        let mut last = passed.map_or((0, State::UNKNOWN), |end| (end, state));
        let mut found = None;
        while at <= latest_end {
            let (entries, mut next) = (self.table.entries(), State::UNKNOWN);
            while at < text.len() {
                let (column, length) = self.columns.read(text, at);
                let to = entries[state.offset() + column];
                if to.has(DEAD) {
                    next = to;
                    break;
                }
                let has_passed = to.has(PASSED_END);
                last.0 = select_unpredictable(has_passed, at, last.0);
                last.1 = select_unpredictable(has_passed, to, last.1);
                (state, at) = (to, at + length);
            }
            if at == haystack.end {
                next = entries[state.offset() + self.columns.of_end()];
            }
            let mut length = 1;
            if next == State::UNKNOWN {
                if last.1 != State::UNKNOWN {
                    found = Some(self.end(last.0, std::mem::replace(&mut last.1, State::UNKNOWN)));
                }
                (next, length) = self.slow_step(state, haystack, at, oracle);
            }
            if next.has(PASSED_END) {
                last = (at, next);
            }
            if next.has(DEAD) {
                break;
            }
            (state, at) = (next, at + length);
        }
        (if last.1 == State::UNKNOWN { found } else { Some(self.end(last.0, last.1)) }, at)
    }

    /// A [slow step](ForwardDfa::slow_step), unless it has to be built and the DFA gives up.
    #[inline(never)]
    fn step_or_give_up(
        &mut self,
        from: State,
        haystack: Haystack,
        at: usize,
        oracle: &mut Oracle,
    ) -> Option<(State, usize)> {
        self.known_step(from, haystack, at, oracle).or_else(|| {
            self.give_up.count_transition().then(|| self.slow_step(from, haystack, at, oracle))
        })
    }

    /// The transition at `at` and its length in bytes, where the table alone does not give it. This
    /// may clear the cache, which invalidates other states.
    #[inline(never)]
    fn slow_step(
        &mut self,
        mut from: State,
        haystack: Haystack,
        at: usize,
        oracle: &mut Oracle,
    ) -> (State, usize) {
        self.known_step(from, haystack, at, oracle).unwrap_or_else(|| {
            if self.is_full() {
                self.clear(std::slice::from_mut(&mut from));
            }
            let (symbol, length) = haystack.read(&self.compiled.alphabet, at);
            (self.build(from, symbol, &mut oracle::at(oracle, haystack, at)), length)
        })
    }

    #[inline(always)]
    fn known_step(
        &mut self,
        from: State,
        haystack: Haystack,
        at: usize,
        oracle: &mut Oracle,
    ) -> Option<(State, usize)> {
        let (symbol, length) = haystack.read(&self.compiled.alphabet, at);
        if let Some(symbol) = symbol {
            self.columns.learn(&haystack.text[at..at + length], symbol);
        }
        self.built_step(from, symbol, haystack, at, oracle).map(|to| (to, length))
    }
}
