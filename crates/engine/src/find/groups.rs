//! Where the groups of a match lie, by ordered derivatives that carry the places they have passed.

use std::ops::Range;
use std::sync::Arc;

use xgrep_algebra::{Algebra, Checkpoint, Direction, Kind, Ordered, Origin, Place, Symbol, Thread};

use super::Haystack;
use super::decisions::Decisions;
use super::ends::rewind;
use super::oracle::{self, Oracle};
use crate::compiled::Compiled;
use crate::dfa::{State, Table};

/// A group end that has not been passed.
const UNSET: usize = usize::MAX;

/// The next symbol of the match, or at its end the kind that follows.
type Input = Result<Symbol, Kind>;

type Key = (Box<[Thread]>, Kind);

pub(crate) struct Groups {
    compiled: Arc<Compiled>,
    algebra: Algebra,
    checkpoint: Checkpoint,
    ordered: Ordered,
    /// Only names the states: a step says more here than where it leads.
    states: Table<Key>,
    /// Where each step leads, and whence each thread there.
    steps: Vec<(State, Vec<Origin>)>,
    /// Which of those is taken.
    decisions: Decisions<usize>,
    bytes_in_steps: usize,
    width: usize,
    /// For each thread, the place of each wanted group's start and end.
    places: Vec<usize>,
    next_places: Vec<usize>,
}

impl Groups {
    /// Follows the groups with the numbers `wanted` through matches of one term.
    pub(crate) fn new(compiled: &Arc<Compiled>, term: usize, wanted: &[u32]) -> Groups {
        let tree = &compiled.query.terms()[term].tree;
        let (algebra, ordered) = compiled.lower_for_oracle(Direction::Forward, |lowering| {
            Ordered::for_groups(lowering, tree, wanted)
        });
        Groups {
            compiled: compiled.clone(),
            checkpoint: algebra.checkpoint(),
            algebra,
            ordered,
            states: Table::new(0, compiled.tuning.cache_budget),
            steps: Vec::new(),
            decisions: Decisions::new(),
            bytes_in_steps: 0,
            width: 2 * wanted.len(),
            places: Vec::new(),
            next_places: Vec::new(),
        }
    }

    /// Works out the groups of the match at `span`, for [`Groups::get`].
    pub(super) fn resolve(&mut self, haystack: Haystack, span: Range<usize>, oracle: &mut Oracle) {
        self.places.clear();
        self.places.resize(self.width, UNSET);
        let before = self.compiled.alphabet.kind_before(haystack.text, span.start);
        let mut state = self.states.state(([self.ordered.start()].into(), before), 0, 0);
        let mut at = span.start;
        while at < span.end {
            let (symbol, length) = self.compiled.alphabet.read(haystack.text, at);
            state = self.step(state, Ok(symbol), at, oracle::at(oracle, haystack, at));
            at += length;
        }
        let after = if at < haystack.end {
            self.compiled.alphabet.kind_after(haystack.text, at)
        } else {
            Kind::Edge
        };
        self.step(state, Err(after), span.end, oracle::at(oracle, haystack, span.end));
    }

    /// The text of the `index`th wanted group, if it took part.
    pub(crate) fn get(&self, index: usize) -> Option<Range<usize>> {
        match *self.places.get(2 * index..2 * index + 2)? {
            [start, end] if start <= end && end != UNSET => Some(start..end),
            _ => None,
        }
    }

    #[inline]
    fn step(
        &mut self,
        from: State,
        input: Input,
        at: usize,
        mut oracle: impl FnMut(u32) -> bool,
    ) -> State {
        let known = self.decisions.follow(from, column(input), &mut oracle);
        let step = known.unwrap_or_else(|| self.build(from, input, &mut oracle));
        let (to, origins) = &self.steps[step];
        self.next_places.clear();
        for origin in origins {
            let row = self.next_places.len();
            self.next_places.extend(&self.places[origin.thread * self.width..][..self.width]);
            origin.passed.iter().for_each(|&end| self.next_places[row + end] = at);
        }
        std::mem::swap(&mut self.places, &mut self.next_places);
        *to
    }

    /// Builds a step, and gives its index.
    #[cold]
    fn build(
        &mut self,
        mut from: State,
        input: Input,
        oracle: &mut dyn FnMut(u32) -> bool,
    ) -> usize {
        let (mut threads, before) = self.states.key(from).clone();
        let steps = self.bytes_in_steps + self.decisions.bytes();
        if self.states.is_full(self.algebra.bytes_since(self.checkpoint) + steps) {
            rewind(&mut self.algebra, self.checkpoint, threads.iter_mut().collect());
            self.decisions.clear();
            self.states.clear();
            self.steps.clear();
            self.bytes_in_steps = 0;
            from = self.states.state((threads.clone(), before), 0, 0);
        }
        let alphabet = &self.compiled.alphabet;
        let after = input.map_or_else(|kind| kind, |symbol| alphabet.kind_at_start(symbol));
        let (derived, answers) = self.algebra.asking(oracle, |algebra| {
            self.ordered.derive(algebra, &threads, input.ok(), Place { before, after })
        });
        self.bytes_in_steps += size_of_val(&derived.threads[..])
            + 2 * size_of::<Origin>() * (derived.origins.len() + 1);
        let before = input.map_or(Kind::Edge, |symbol| alphabet.kind_at_end(symbol));
        let to = self.states.state((derived.threads.into(), before), 0, 0);
        self.decisions.record(from, column(input), &answers, self.steps.len());
        self.steps.push((to, derived.origins));
        self.steps.len() - 1
    }
}

fn column(input: Input) -> usize {
    input.map_or_else(|kind| kind as usize, |symbol| Kind::ALL.len() + symbol.index())
}
