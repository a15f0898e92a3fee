//! Finds matches by anchored runs from candidate starts, where the unanchored run does not serve.

use std::sync::Arc;

use xgrep_algebra::Direction;
use xgrep_syntax::Tree;

use super::unordered_dfa::UnorderedDfa;
use super::{FREE_OVERRUN, Finder, Haystack, OVERRUN_PER_BYTE};
use crate::compile::Compiled;
use crate::dfa::GaveUp;
use crate::lines::Match;

/// The fixed cost of an anchored run that fails, in bytes of the backward run.
const TRY_COST: usize = 8;

/// The bytes that failed anchored runs at a prefilter's hits may read: an initial allowance, and
/// more for each byte that the prefilter skips.
const FIRST_ALLOWANCE: usize = 64 << 10;
const ALLOWANCE_PER_BYTE: usize = 4;

/// The bytes that failed anchored runs may read per byte of text, once the backward DFA has given
/// up. That is still cheaper than building a state at each byte.
const WASTE_PER_BYTE: usize = 128;

/// Where the next match may start.
pub(super) enum Candidates {
    /// Wherever the unanchored run finds one.
    Unanchored,
    /// Before `end` or where the filter says, until this many more bytes have been read in vain.
    Filtered {
        end: usize,
        allowance: usize,
    },
    /// Anywhere, until this many more bytes have been read in vain.
    Anywhere {
        allowance: usize,
    },
    /// At the positions in `marks`.
    Marked,
    /// At the positions in `marks`, and `lockstep` has found the ends too.
    Bounded,
    /// No run is needed: the segments have been decided.
    Segments,
    Strings,
    Nowhere,
}

impl Finder {
    #[cold]
    pub(super) fn give_up_unanchored(&mut self, haystack: Haystack) {
        self.candidates = match self.mark_rule_starts(haystack) {
            true => Candidates::Marked,
            false => Candidates::Filtered { end: 0, allowance: haystack.end.min(FIRST_ALLOWANCE) },
        };
    }

    /// Says whether there is a rule set, and its starts could be marked.
    #[inline]
    pub(super) fn mark_rule_starts(&mut self, haystack: Haystack) -> bool {
        let Some((starts, unfiltered)) = self.rule_starts.as_deref_mut() else { return false };
        match unfiltered {
            Some(run) => {
                if run.mark(haystack, &mut self.marks, &mut self.oracle, true).is_err() {
                    return false;
                }
            }
            None => self.marks.reset(haystack.end),
        }
        starts.mark(&self.compiled, haystack.text, haystack.terminator(), &mut self.marks);
        true
    }

    #[inline(never)]
    pub(super) fn next_from_candidates(&mut self, haystack: Haystack) -> Option<Match> {
        let Some((term, list)) = &mut self.list else { return self.run_from(haystack, usize::MAX) };
        let listed =
            list.first_from(&self.compiled, haystack.text, haystack.terminator(), self.from);
        let listed = listed.map(|span| Match { start: span.start, end: span.end, term: *term });
        self.run_from(haystack, listed.map_or(usize::MAX, |listed| listed.start)).or_else(|| {
            // The ends that are known assume that no other match comes between.
            if matches!(self.candidates, Candidates::Bounded) {
                self.candidates = Candidates::Marked;
            }
            listed
        })
    }

    /// The next match that a run finds, if it starts before `too_late`.
    #[inline]
    fn run_from(&mut self, haystack: Haystack, too_late: usize) -> Option<Match> {
        if let Some(found) = self.match_inside(haystack) {
            return Some(found);
        }
        loop {
            if self.overrun > OVERRUN_PER_BYTE * haystack.end {
                self.find_bounds(haystack);
            }
            let start = match &mut self.candidates {
                _ if self.from > haystack.end => return None,
                Candidates::Filtered { end, .. } if self.from < *end => self.from,
                Candidates::Filtered { end, allowance } => {
                    let text = &haystack.text[..haystack.end];
                    let Some(starts) = self.filter.next(text, self.from) else {
                        self.candidates = Candidates::Nowhere;
                        return None;
                    };
                    *end = starts.end;
                    *allowance += ALLOWANCE_PER_BYTE * (starts.start - self.from);
                    starts.start
                }
                Candidates::Anywhere { .. } => self.from,
                Candidates::Nowhere => return None,
                Candidates::Strings => return self.next_string(haystack),
                Candidates::Segments => {
                    let span = self.segments.as_ref()?.next(haystack.text, self.from)?;
                    let term = self.terms[0].number as usize;
                    return Some(Match { start: span.start, end: span.end, term });
                }
                _ => self.marks.next(self.from)?,
            };
            if start >= too_late {
                return None;
            }
            let latest_end = match self.candidates {
                Candidates::Bounded => self.bounds.end(start),
                _ => haystack.end,
            };
            let (found, stop) = match self.is_inside(haystack, start) {
                true => (None, start),
                false => self.forward.find(haystack, start, latest_end, &mut self.oracle),
            };
            if let Some(found) = found {
                self.overrun += (stop - found.end).saturating_sub(FREE_OVERRUN);
                return Some(found);
            }
            let wasted = stop - start + TRY_COST;
            self.from = start + 1;
            match &mut self.candidates {
                Candidates::Filtered { allowance, .. } | Candidates::Anywhere { allowance }
                    if *allowance > wasted =>
                {
                    *allowance -= wasted
                }
                Candidates::Filtered { .. } => self.mark_starts(haystack, true),
                Candidates::Anywhere { .. } => self.mark_starts(haystack, false),
                Candidates::Marked => self.overrun += wasted.saturating_sub(FREE_OVERRUN),
                _ => {}
            }
        }
    }

    /// A place before which the next match does not start, or None if there is no further match.
    /// It takes one backward run for the whole text, and no forward run.
    pub(crate) fn earliest_start(&mut self, haystack: Haystack) -> Option<usize> {
        // These need no run, or match where no run can start.
        if self.strings.is_some()
            || self.list.is_some()
            || self.segments.is_some()
            || self.matches_inside.is_some()
        {
            return Some(self.from);
        }
        if !matches!(self.candidates, Candidates::Marked | Candidates::Bounded) {
            self.mark_starts(haystack, false);
        }
        self.marks.next(self.from)
    }

    #[cold]
    fn find_bounds(&mut self, haystack: Haystack) {
        self.mark_starts(haystack, false);
        self.bounds.find(&mut self.forward, haystack, self.from, &self.marks, &mut self.oracle);
        (self.candidates, self.overrun) = (Candidates::Bounded, 0);
    }

    fn mark_starts(&mut self, haystack: Haystack, may_give_up: bool) {
        let trees = self.terms.iter().map(|term| term.tree(&self.compiled));
        let starts = self.starts.get_or_insert_with(|| backward_run(&self.compiled, trees));
        self.candidates =
            match starts.mark(haystack, &mut self.marks, &mut self.oracle, may_give_up) {
                Ok(()) => Candidates::Marked,
                Err(GaveUp) => Candidates::Anywhere {
                    allowance: (haystack.end + 1).saturating_mul(WASTE_PER_BYTE),
                },
            };
    }
}

/// The run that marks where matches of `trees` start.
pub(super) fn backward_run<'a>(
    compiled: &Arc<Compiled>,
    trees: impl IntoIterator<Item = &'a Tree>,
) -> UnorderedDfa {
    UnorderedDfa::unanchored(
        compiled,
        Direction::Backward,
        compiled.tuning.cache_budget,
        |lowering| trees.into_iter().map(|tree| lowering.term(tree)).collect(),
    )
}
