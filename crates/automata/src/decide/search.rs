//! A best-first search for a state that accepts, pruned by antichains (De Wulf, Doyen, Henzinger and
//! Raskin, 2006): of two pairs that require the same, the one that excludes more has no text that
//! the other lacks, and is not explored.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;
use xgrep_algebra::Symbol;

use super::pairs::{Pair, States, Transitions};
use crate::space::Residual;
use crate::{Result, Space};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Goal {
    /// An A* search: the estimate never overshoots, so the first text found is a shortest.
    Shortest,
    /// A greedy search, which is as exact about emptiness and much quicker where `&` joins many terms.
    Any,
}

pub(super) enum Progress {
    Unfinished,
    Found(String),
    Exhausted,
}

/// Whether the text may end after a character. Only the `\r` in a line of a file has no choice.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Ending {
    Allowed,
    /// After an ordinary `\r`, which would belong to the line's end if it came last.
    Forbidden,
    /// After the `\r` of the line's end.
    Required,
}

struct Visit {
    pair: Pair,
    ending: Ending,
    length: usize,
    /// The visit before, and the character read since.
    from: Option<(usize, char)>,
    /// A later visit has all of its texts.
    subsumed: bool,
}

/// The nearest to a match first, then the one that excludes the least, then the deepest and oldest.
type Priority = (Reverse<usize>, Reverse<usize>, usize, Reverse<usize>);

pub(super) struct Search {
    goal: Goal,
    /// Taken by the first turn, so that a search which never gets one costs nothing.
    start: Option<Residual>,
    transitions: Transitions,
    samples: Vec<(Symbol, char, Ending)>,
    visits: Vec<Visit>,
    /// The visits that no other subsumes.
    antichains: FxHashMap<(Residual, Ending), Vec<usize>>,
    queue: BinaryHeap<Priority>,
}

impl Search {
    pub(super) fn new(space: &Space, start: Residual, goal: Goal, states: States) -> Search {
        Search {
            goal,
            start: Some(start),
            transitions: Transitions::new(space, states),
            samples: samples(space),
            visits: Vec::new(),
            antichains: FxHashMap::default(),
            queue: BinaryHeap::new(),
        }
    }

    /// Explores one state.
    pub(super) fn advance(&mut self, space: &mut Space) -> Result<Progress> {
        if let Some(start) = self.start.take() {
            for pair in self.transitions.starts(space, start)? {
                let ending = Ending::Allowed;
                self.add(space, Visit { pair, ending, length: 0, from: None, subsumed: false })?;
            }
        }
        let Some((.., Reverse(index))) = self.queue.pop() else { return Ok(Progress::Exhausted) };
        let Visit { ref pair, ending, length, subsumed, .. } = self.visits[index];
        if !subsumed && ending != Ending::Forbidden && pair.accepts(space) {
            return Ok(Progress::Found(self.text_of(index)));
        }
        if subsumed || ending == Ending::Required {
            return Ok(Progress::Unfinished);
        }
        let (pair, mut successors) = (pair.clone(), Vec::new());
        for at in 0..self.samples.len() {
            let (symbol, sample, ending) = self.samples[at];
            self.transitions.successors(space, &pair, symbol, &mut successors)?;
            for pair in successors.drain(..) {
                let (length, from) = (length + 1, Some((index, sample)));
                self.add(space, Visit { pair, ending, length, from, subsumed: false })?;
            }
        }
        Ok(Progress::Unfinished)
    }

    fn add(&mut self, space: &mut Space, visit: Visit) -> Result<()> {
        let subsumes = |one: &Visit, other: &Visit| {
            (self.goal == Goal::Any || one.length <= other.length)
                && one.pair.excludes_no_more_than(&other.pair)
        };
        let antichain = self.antichains.entry((visit.pair.required, visit.ending)).or_default();
        let better = antichain.iter().position(|&known| subsumes(&self.visits[known], &visit));
        space.budget.spend(better.unwrap_or(antichain.len()))?;
        if better.is_some() {
            return Ok(());
        }
        antichain.retain(|&known| {
            self.visits[known].subsumed = subsumes(&visit, &self.visits[known]);
            !self.visits[known].subsumed
        });
        antichain.push(self.visits.len());

        let estimate = space.estimates.of(&space.algebra, visit.pair.required.expr);
        let distance = match self.goal {
            Goal::Shortest => estimate.least.saturating_add(visit.length),
            Goal::Any => estimate.wanted,
        };
        let (excluded, index) = (visit.pair.excluded.len(), self.visits.len());
        self.queue.push((Reverse(distance), Reverse(excluded), visit.length, Reverse(index)));
        self.visits.push(visit);
        space.budget.limit.hold(self.visits.len())
    }

    fn text_of(&self, index: usize) -> String {
        let steps = std::iter::successors(self.visits[index].from, |from| self.visits[from.0].from);
        let backwards: Vec<char> = steps.map(|from| from.1).collect();
        backwards.into_iter().rev().collect()
    }
}

/// Each symbol with its most readable character.
fn samples(space: &Space) -> Vec<(Symbol, char, Ending)> {
    let mut seen = vec![false; space.symbols.len()];
    let firsts =
        space.runs.iter().filter(|run| !std::mem::replace(&mut seen[run.symbol.index()], true));
    let ending = |c| match c {
        '\r' if space.line_end_cr.is_some() => Ending::Forbidden,
        _ => Ending::Allowed,
    };
    firsts
        .map(|run| (run.symbol, run.first, ending(run.first)))
        .chain(space.line_end_cr.map(|symbol| (symbol, '\r', Ending::Required)))
        .collect()
}
