//! Finds matches by anchored runs from candidate starts, where the unanchored run does not serve.

use xgrep_algebra::Direction;

use super::{Runs, Terms};
use crate::dfa::{GaveUp, Subject, UnorderedDfa};
use crate::find::Match;
use crate::tuning::{Credit, costs};

/// Where the next match may start.
pub(super) enum Stage {
    /// Wherever the unanchored run finds one.
    Unanchored,
    /// Where the literals of the rule set say, which have not been looked for yet.
    Unmarked,
    /// Before `end`, or else where the filter says. Runs that fail spend `credit`. When that is gone
    /// the starts are marked, by a run that may give up only the first time.
    Filtered { end: usize, credit: Credit, is_first_try: bool },
    /// At the positions in `marks`.
    Marked,
    /// Runs have read too far past their matches, so `lockstep` is due.
    Overrun,
    /// At the positions in `marks`. The ends are known too, if the next search starts at `resume`.
    Bounded { resume: usize },
}

impl Runs {
    /// See [`Runs::next_before`]. `from` is where the caller resumed.
    #[inline(never)]
    pub(super) fn next_by_anchored_runs(
        &mut self,
        subject: &mut Subject,
        from: usize,
        too_late: usize,
    ) -> Option<Match> {
        if matches!(self.stage, Stage::Bounded { resume } if resume != from) {
            self.stage = Stage::Marked;
        }
        loop {
            let start = self.next_candidate(subject, from)?;
            self.from = start;
            if start >= too_late {
                return None;
            }
            let is_bounded = matches!(self.stage, Stage::Bounded { .. });
            let latest_end = if is_bounded { self.bounds.end(start) } else { subject.end };
            let (end, stop) = match self.terms.is_inside(subject, start) {
                true => (None, start),
                false => self.forward.run_anchored(subject, start, latest_end),
            };
            if let Some(end) = end {
                if is_bounded {
                    self.stage = Stage::Bounded { resume: end.at + usize::from(end.at == start) };
                }
                self.count_overrun(stop - end.at);
                return Some(Match::new(start..end.at, end.term as usize));
            }
            self.from = start + 1;
            let wasted = stop - start + costs::FAILED_RUN;
            if let Stage::Filtered { credit, is_first_try, .. } = &mut self.stage {
                if let (false, may_give_up) = (credit.spend(wasted), *is_first_try) {
                    self.mark_starts(subject, may_give_up);
                }
            } else {
                self.count_overrun(wasted);
            }
        }
    }

    /// The first position from `self.from` on at which to try a run.
    #[inline]
    fn next_candidate(&mut self, subject: &mut Subject, resume: usize) -> Option<usize> {
        match self.stage {
            Stage::Unanchored | Stage::Unmarked => {
                let mut rule_starts = self.rule_starts.iter_mut();
                let is_marked = rule_starts.any(|it| it.mark(subject, &mut self.marks).is_ok());
                log::trace!("matches: anchored runs, in place of the unanchored one");
                let credit = Credit::new(subject.end.min(self.terms.thresholds.anchored_credit));
                self.stage = if is_marked {
                    Stage::Marked
                } else {
                    Stage::Filtered { end: 0, credit, is_first_try: true }
                };
            }
            Stage::Overrun => {
                log::trace!(
                    "matches: all runs in lockstep, because they read far past their matches"
                );
                self.mark_starts(subject, false);
                self.bounds.find(&mut self.forward, subject, self.from, &self.marks);
                self.overrun.refill();
                self.stage = Stage::Bounded { resume };
            }
            _ => {}
        }
        match self.stage {
            _ if self.from > subject.end => None,
            Stage::Filtered { end, .. } if self.from < end => Some(self.from),
            Stage::Filtered { mut credit, is_first_try, .. } => {
                let starts = self.next_starts(subject).or_else(|| self.end_text(subject))?;
                credit.earn(costs::SKIPPED_BYTE * (starts.start - self.from));
                self.stage = Stage::Filtered { end: starts.end, credit, is_first_try };
                Some(starts.start)
            }
            _ => self.marks.next(self.from).or_else(|| self.end_text(subject)),
        }
    }

    /// Notes that no further match starts, so that later calls need not look.
    fn end_text<T>(&mut self, subject: &mut Subject) -> Option<T> {
        self.from = subject.end + 1;
        None
    }

    /// Marks all starts by one backward run. If that gives up, anchored runs go on with much more credit,
    /// which is still cheaper than building a state at each byte.
    pub(super) fn mark_starts(&mut self, subject: &mut Subject, may_give_up: bool) {
        let terms @ Terms { analysed, budget, thresholds, .. } = &self.terms;
        let make = || {
            UnorderedDfa::unanchored(analysed, Direction::Backward, budget, |it| terms.lower(it))
        };
        let run = self.all_starts.get_or_insert_with(make);
        self.stage = match run.mark(subject, &mut self.marks, may_give_up) {
            Ok(()) => {
                log::trace!("matches: all starts marked by a backward run");
                Stage::Marked
            }
            Err(GaveUp) => {
                log::trace!(
                    "matches: anchored runs again, because the backward DFA seldom reuses a state"
                );
                let credit =
                    Credit::new((subject.end + 1).saturating_mul(thresholds.waste_per_byte));
                Stage::Filtered { end: 0, credit, is_first_try: false }
            }
        };
    }
}
