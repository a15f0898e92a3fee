//! Merges the matches of several ways to find them: the leftmost wins, then the term written first.

use crate::dfa::{Subject, Until};
use crate::find::{Demand, Find, ForeignSearcher, Match, Runs};
use crate::vector::Sample;

/// A way to find matches, and its next one once it has been asked for that.
type Ahead = (Box<dyn Find>, Option<Option<Match>>);

pub(super) struct Merged {
    ahead: Vec<Ahead>,
    /// With the lowest number of its terms. It is asked only for a match that could win, because to
    /// find a long one again after each match that overlaps it would take quadratic time.
    runs: Option<(Runs, usize)>,
}

impl Merged {
    pub(super) fn new(others: Vec<Box<dyn Find>>, runs: Option<(Runs, usize)>) -> Merged {
        Merged { ahead: others.into_iter().map(|find| (find, None)).collect(), runs }
    }
}

impl Find for Merged {
    fn begin(&mut self, subject: &mut Subject, from: usize, demand: Demand) {
        for (find, next) in &mut self.ahead {
            find.begin(subject, from, demand);
            *next = None;
        }
        self.runs.iter_mut().for_each(|(runs, _)| runs.begin(subject, from, demand));
    }

    fn next(&mut self, subject: &mut Subject, from: usize) -> Option<Match> {
        let rank = |found: &Match| (found.start, found.term);
        for (find, next) in &mut self.ahead {
            if next.is_none_or(|next| next.is_some_and(|found| found.start < from)) {
                *next = Some(find.next(subject, from));
            }
        }
        let first = self.ahead.iter().filter_map(|(_, next)| (*next)?).min_by_key(rank);
        let own = self.runs.as_mut().and_then(|(runs, lowest)| {
            let too_late = first.map_or(usize::MAX, |it| it.start + usize::from(*lowest < it.term));
            runs.next_before(subject, from, too_late, Until::PreferredEnd)
        });
        let first = first.into_iter().chain(own).min_by_key(rank)?;
        self.ahead.iter_mut().for_each(|(_, next)| _ = next.take_if(|next| *next == Some(first)));
        Some(first)
    }

    fn tune(&mut self, sample: &Sample) {
        self.ahead.iter_mut().for_each(|(find, _)| find.tune(sample));
        self.runs.iter_mut().for_each(|(runs, _)| runs.tune(sample));
    }

    fn searcher_of(&self, term: usize) -> Option<&dyn ForeignSearcher> {
        self.ahead.iter().find_map(|(find, _)| find.searcher_of(term))
    }
}
