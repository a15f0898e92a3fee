//! The ends of all matches of a text in one pass, for when runs read far past their matches.
//!
//! In `a(.{200})*b|a` each run reads to the end of the text in hope of a `b`, and the next would
//! read all that again: the quadratic case of maximal munch (Reps, 1998). Reps memoises failed
//! states. Here the next run starts as soon as the one before has a match, and they advance
//! together. When a run finds a better match, those after it were started in vain and are dropped.
//! A run is also dropped when earlier runs hold all its threads, since whatever it found they would
//! find too. So the number of runs is bounded by the pattern, and all that grows with the text is
//! two bits for each byte.

use rustc_hash::FxHashSet;
use xgrep_algebra::Thread;

use crate::dfa::{DEAD, ForwardDfa, MATCHED, State, Subject};
use crate::vector::Marks;

/// The first and the last byte of each match that is not empty.
#[derive(Default)]
pub(super) struct Bounds {
    firsts: Marks,
    lasts: Marks,
}

/// The best match of a run so far, which is empty if it has none.
#[derive(Clone, Copy)]
struct Span {
    start: usize,
    end: usize,
}

impl Bounds {
    /// The end of the match that starts at `start`.
    pub(super) fn end(&self, start: usize) -> usize {
        let last = self.firsts.contains(start).then(|| self.lasts.next(start)).flatten();
        last.map_or(start, |last| last + 1)
    }

    /// Finds the bounds of all matches from `from` on. `starts` must be exactly the positions where
    /// a match can start.
    pub(super) fn find(
        &mut self,
        dfa: &mut ForwardDfa,
        subject: &mut Subject,
        from: usize,
        starts: &Marks,
    ) {
        self.firsts.reset(subject.end);
        self.lasts.reset(subject.end);
        let (mut states, mut spans) = (Vec::<State>::new(), Vec::<Span>::new());
        let (mut at, mut most_runs, mut seen) = (from, 0, FxHashSet::default());
        // Whether the last run has a match, so that the next may start.
        let mut may_start = true;
        while at <= subject.end {
            if states.is_empty() {
                let Some(start) = starts.next(at) else { return };
                at = start;
            }
            dfa.make_room(&mut states);
            let (symbol, length) = dfa.read(subject, at);
            let (mut run, mut kept, mut has_started) = (0, 0, false);
            loop {
                if run == states.len() {
                    if !may_start || has_started || !starts.contains(at) {
                        break;
                    }
                    (may_start, has_started) = (false, true);
                    states.push(dfa.start(subject, at, false));
                    spans.push(Span { start: at, end: at });
                }
                let (from, mut span) = (states[run], spans[run]);
                let state = dfa.step(from, symbol, subject, at);
                run += 1;
                if state.has(MATCHED) {
                    self.extend(&mut span, at);
                    states.truncate(run);
                    spans.truncate(run);
                    may_start = true;
                }
                (states[kept], spans[kept]) = (state, span);
                kept += usize::from(!state.has(DEAD));
            }
            states.truncate(kept);
            spans.truncate(kept);
            if kept > most_runs {
                drop_covered(dfa, &mut states, &mut spans, &mut seen);
                most_runs = states.len() + states.len() / 4 + 2;
            }
            at += length;
        }
    }

    /// Moves the end of a match on to `end`, over any later matches.
    fn extend(&mut self, span: &mut Span, end: usize) {
        if end > span.start {
            self.firsts.remove_range(span.end..end);
            self.lasts.remove_range(span.end.saturating_sub(1).max(span.start)..end);
            self.firsts.insert(span.start);
            self.lasts.insert(end - 1);
            span.end = end;
        }
    }
}

/// Drops each run whose threads are all in runs before it.
fn drop_covered(
    dfa: &ForwardDfa,
    states: &mut Vec<State>,
    spans: &mut Vec<Span>,
    seen: &mut FxHashSet<Thread>,
) {
    seen.clear();
    let mut kept = 0;
    for run in 0..states.len() {
        let known = seen.len();
        seen.extend(dfa.threads(states[run]));
        (states[kept], spans[kept]) = (states[run], spans[run]);
        kept += usize::from(seen.len() > known);
    }
    states.truncate(kept);
    spans.truncate(kept);
}
