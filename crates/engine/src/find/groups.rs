//! Finds the capture groups of a known match. The threads are partial derivatives in priority
//! order, each with its capture slots, as in a Pike VM. Steps are cached together with their slot
//! updates, as in a tagged DFA (Laurikari, 2000).

use std::num::NonZeroU32;
use std::ops::Range;
use std::sync::Arc;

use xgrep_algebra::{Algebra, Checkpoint, Direction, Kind, Ordered, Origin, Place, Symbol, Thread};

use super::Haystack;
use super::columns::Columns;
use super::decisions::Decisions;
use super::forward_dfa::rewind;
use super::oracle::{self, Oracle};
use crate::compile::Compiled;
use crate::dfa::{State, Table};

/// A capture slot that has not been set.
const UNSET: usize = usize::MAX;

/// The next symbol of the match, or at its end the kind that follows.
type Input = Result<Symbol, Kind>;

type Key = (Box<[Thread]>, Kind);

pub(crate) struct Groups {
    compiled: Arc<Compiled>,
    algebra: Algebra,
    checkpoint: Checkpoint,
    ordered: Ordered,
    columns: Columns,
    /// Holds only the transitions that set no slot and keep the threads in order, so that the fast
    /// loop can skip over them.
    states: Table<Key>,
    /// The start states, by the kind of the previous character.
    starts: [State; Kind::ALL.len()],
    /// For each step, its target state and, for each thread there, its parent and the slots it
    /// sets.
    steps: Vec<(State, Vec<Origin>)>,
    /// One more than the index in `steps`, by state and column. Steps that depend on look-arounds
    /// are in `decisions` instead.
    choices: Vec<Option<NonZeroU32>>,
    decisions: Decisions<usize>,
    bytes_in_steps: usize,
    width: usize,
    /// The capture slots: for each thread, the start and end offsets of each wanted group.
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
            columns: Columns::new(&compiled.alphabet),
            states: Table::new(
                Columns::count(&compiled.alphabet) + Kind::ALL.len(),
                compiled.tuning.cache_budget,
            ),
            starts: [State::UNKNOWN; _],
            choices: Vec::new(),
            steps: Vec::new(),
            decisions: Decisions::new(),
            bytes_in_steps: 0,
            width: 2 * wanted.len(),
            places: Vec::new(),
            next_places: Vec::new(),
        }
    }

    /// Like [`Groups::resolve`], for a query without look-around or `\K`.
    pub(crate) fn resolve_plain(&mut self, haystack: Haystack, span: Range<usize>) {
        self.resolve(haystack, span, &mut []);
    }

    /// Works out the groups of the match at `span`, for [`Groups::get`].
    pub(super) fn resolve(&mut self, haystack: Haystack, span: Range<usize>, oracle: &mut Oracle) {
        self.places.clear();
        self.places.resize(self.width, UNSET);
        let before = self.compiled.alphabet.kind_before(haystack.text, span.start);
        if self.starts[before as usize] == State::UNKNOWN {
            self.starts[before as usize] =
                self.states.state(([self.ordered.start()].into(), before), 0, 0);
        }
        let (mut state, mut at) = (self.starts[before as usize], span.start);
        loop {
            at += self.columns.skip(&self.states, &mut state, haystack.text[at..span.end].iter());
            if at >= span.end {
                break;
            }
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
        let column = self.column(input);
        let known = match self.choices.get(from.offset() + column) {
            Some(Some(number)) => Some(number.get() as usize - 1),
            _ => self.decisions.follow(from, column, &mut oracle),
        };
        let step = known.unwrap_or_else(|| self.build(from, input, &mut oracle));
        let (to, origins) = &self.steps[step];
        if let [Origin { thread: 0, passed }] = &origins[..] {
            passed.iter().for_each(|&end| self.places[end] = at);
            return *to;
        }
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
        let steps = self.bytes_in_steps + self.decisions.bytes() + size_of_val(&self.choices[..]);
        if self.states.is_full(self.algebra.bytes_since(self.checkpoint) + steps) {
            rewind(&mut self.algebra, self.checkpoint, threads.iter_mut().collect());
            self.decisions.clear();
            self.states.clear();
            self.steps.clear();
            self.choices.clear();
            self.starts.fill(State::UNKNOWN);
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
        let column = self.column(input);
        if answers.is_empty() {
            let changes_nothing = |(index, origin): (usize, &Origin)| {
                origin.thread == index && origin.passed.is_empty()
            };
            if derived.origins.iter().enumerate().all(changes_nothing) {
                self.states.set(from, column, to);
            }
            self.choices.resize(self.states.entries().len(), None);
            self.choices[from.offset() + column] = NonZeroU32::new(self.steps.len() as u32 + 1);
        } else {
            self.decisions.record(from, column, &answers, self.steps.len());
        }
        self.steps.push((to, derived.origins));
        self.steps.len() - 1
    }

    #[inline]
    fn column(&self, input: Input) -> usize {
        input.map_or_else(
            |kind| Columns::count(&self.compiled.alphabet) + kind as usize,
            Symbol::index,
        )
    }
}
