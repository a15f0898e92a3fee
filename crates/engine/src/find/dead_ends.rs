//! The pairs of state and place from which a forward run found no more matches.
//!
//! A run may read far past the match that it ends up with, and the next would read all that again.
//! It stops instead at a pair that is known to lead nowhere, which keeps the whole search linear.

use rustc_hash::FxHashSet;

use crate::dfa::State;

/// Only one place in this many is a station, at which pairs are kept.
pub(super) const SPACING: usize = 16;

#[derive(Default)]
pub(super) struct DeadEnds {
    /// For each station the first state that led nowhere, or the unknown one.
    first: Vec<State>,
    others: FxHashSet<(usize, State)>,
    /// The states of the present run at the stations up to `station`.
    trail: Vec<State>,
    station: usize,
}

impl DeadEnds {
    #[inline]
    pub(super) fn clear(&mut self) {
        self.first.clear();
        self.trail.clear();
        if !self.others.is_empty() {
            self.others = FxHashSet::default();
        }
    }

    /// Where a run from `start` should first stop. Most are short, and need no trail.
    #[inline]
    pub(super) fn first_station(&self, start: usize) -> usize {
        let unwatched = if self.first.is_empty() { 4 * SPACING } else { 1 };
        (start + unwatched).next_multiple_of(SPACING)
    }

    /// Notes that the run has reached the station just before or at `at`. True if it is a dead end.
    #[inline]
    pub(super) fn pass(&mut self, at: usize, state: State) -> bool {
        let station = at / SPACING;
        let is_dead_end = self
            .first
            .get(station)
            .is_some_and(|&first| first == state || self.others.contains(&(station, state)));
        if !is_dead_end {
            self.trail.push(state);
            self.station = station;
        }
        is_dead_end
    }

    /// Ends the run, which found nothing after `end`.
    #[inline]
    pub(super) fn give_up_after(&mut self, end: usize) {
        let useless = self.station.saturating_sub(end / SPACING).min(self.trail.len());
        if useless > 0 {
            self.first.resize(self.first.len().max(self.station + 1), State::UNKNOWN);
            for (back, &state) in self.trail.iter().rev().take(useless).enumerate() {
                match &mut self.first[self.station - back] {
                    first @ &mut State::UNKNOWN => *first = state,
                    _ => drop(self.others.insert((self.station - back, state))),
                }
            }
        }
        self.trail.clear();
    }
}
