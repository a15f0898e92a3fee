//! A lazy DFA of Brzozowski derivatives that reads in either direction, and reports the positions
//! where its expression matches. Unlike `forward_dfa`, it has no priorities among matches.
//!
//! Backwards over the reversed terms it finds where matches start. It also runs look-arounds.

use std::hint::select_unpredictable;
use std::ops::Range;
use std::sync::Arc;

use xgrep_algebra::{Algebra, Checkpoint, Direction, Expr, Kind, Lowering, Place, Symbol};
use xgrep_syntax::Tree;

use super::Haystack;
use super::columns::Columns;
use super::decisions::Decisions;
use super::forward::Until;
use super::oracle::{self, Oracle};
use crate::compile::Compiled;
use crate::dfa::{GaveUp, GiveUpRule, State, Table};
use crate::vector::{Marks, line_start};

/// State flags: the expression matched before the last symbol, and the derivative is `∅`.
const PASSED_MATCH: u8 = 1;
const DEAD: u8 = 2;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Key {
    expr: Expr,
    before: Kind,
    passed_match: bool,
}

pub(super) struct UnorderedDfa {
    compiled: Arc<Compiled>,
    direction: Direction,
    columns: Columns,
    algebra: Algebra,
    checkpoint: Checkpoint,
    whole: Expr,
    /// The column after the symbols' is for the end of the text.
    table: Table<Key>,
    decisions: Decisions<State>,
    /// The start states, by the kind of the character behind the first position.
    starts: [State; Kind::ALL.len()],
    give_up: GiveUpRule,
}

impl UnorderedDfa {
    /// For [`UnorderedDfa::tries`].
    pub(super) fn anchored(
        compiled: &Arc<Compiled>,
        direction: Direction,
        tree: &Tree,
        budget: usize,
    ) -> UnorderedDfa {
        let (algebra, whole) = compiled.lower_for_oracle(direction, |lowering| lowering.tree(tree));
        UnorderedDfa::new(compiled, direction, algebra, whole, budget)
    }

    /// For [`UnorderedDfa::start_of_match`]: any of `terms`, reversed.
    pub(super) fn back_from_an_end<'a>(
        compiled: &Arc<Compiled>,
        terms: impl Iterator<Item = &'a Tree>,
    ) -> UnorderedDfa {
        let (mut algebra, branches) = compiled.lower_for_oracle(Direction::Backward, |lowering| {
            terms.map(|term| lowering.term(term)).collect::<Vec<_>>()
        });
        let whole = algebra.or(branches);
        UnorderedDfa::new(
            compiled,
            Direction::Backward,
            algebra,
            whole,
            compiled.tuning.cache_budget,
        )
    }

    /// For [`UnorderedDfa::suffixes`]: any of what `build` makes.
    pub(super) fn of_any(
        compiled: &Arc<Compiled>,
        direction: Direction,
        build: impl FnOnce(&mut Lowering) -> Vec<Expr>,
    ) -> UnorderedDfa {
        let (mut algebra, branches) = compiled.lower_for_oracle(direction, build);
        let whole = algebra.or(branches);
        UnorderedDfa::new(compiled, direction, algebra, whole, compiled.tuning.cache_budget)
    }

    /// For [`UnorderedDfa::mark`]: any text, and then any of what `build` makes.
    pub(super) fn unanchored(
        compiled: &Arc<Compiled>,
        direction: Direction,
        budget: usize,
        build: impl FnOnce(&mut Lowering) -> Vec<Expr>,
    ) -> UnorderedDfa {
        let (mut algebra, branches) = compiled.lower_for_oracle(direction, build);
        let any = algebra.or(branches);
        let whole = algebra.concat(Expr::ANYTHING, any);
        UnorderedDfa::new(compiled, direction, algebra, whole, budget)
    }

    fn new(
        compiled: &Arc<Compiled>,
        direction: Direction,
        algebra: Algebra,
        whole: Expr,
        budget: usize,
    ) -> UnorderedDfa {
        UnorderedDfa {
            compiled: compiled.clone(),
            direction,
            columns: Columns::new(&compiled.alphabet),
            checkpoint: algebra.checkpoint(),
            algebra,
            whole,
            table: Table::new(Columns::count(&compiled.alphabet), budget),
            decisions: Decisions::new(),
            starts: [State::UNKNOWN; _],
            give_up: GiveUpRule::USUAL,
        }
    }

    /// Reads all of the text, and marks each place up to which it matches.
    pub(super) fn mark(
        &mut self,
        haystack: Haystack,
        marks: &mut Marks,
        oracle: &mut Oracle,
        may_give_up: bool,
    ) -> Result<(), GaveUp> {
        self.give_up.begin(haystack.end);
        marks.reset(haystack.end);
        let mut at = if self.direction == Direction::Forward { 0 } else { haystack.end };
        let mut state = self.start(Kind::Edge);
        loop {
            let next = self.advance(&mut state, haystack, &mut at, oracle);
            if state.has(PASSED_MATCH) {
                marks.insert(at);
            }
            match next {
                None => return Ok(()),
                Some(_) if may_give_up && self.give_up.has_given_up() => return Err(GaveUp),
                Some(next) => at = next,
            }
        }
    }

    /// Gives `each` the start of each suffix that it matches, the shortest first. It must go
    /// backward and have no look-around. Returns false if one that starts before `floor` may match.
    pub(super) fn suffixes(
        &mut self,
        haystack: Haystack,
        floor: usize,
        mut each: impl FnMut(usize),
    ) -> bool {
        // A whole line at a time, so that no character is split.
        let floor = line_start(haystack.text, floor.min(haystack.end), self.compiled.terminator);
        let haystack = Haystack { text: &haystack.text[floor..], end: haystack.end - floor };
        let (mut state, mut at) = (self.start(Kind::Edge), haystack.end);
        loop {
            let next = self.advance(&mut state, haystack, &mut at, &mut []);
            if state.has(PASSED_MATCH) {
                each(floor + at);
            }
            match next {
                None => return floor == 0,
                Some(_) if state.has(DEAD) => return true,
                Some(next) => at = next,
            }
        }
    }

    /// Whether it matches some text that begins at `from`, and how many bytes showed that.
    pub(super) fn tries(
        &mut self,
        haystack: Haystack,
        from: usize,
        oracle: &mut Oracle,
    ) -> (bool, usize) {
        let alphabet = &self.compiled.alphabet;
        let mut state = self.start(match self.direction {
            Direction::Forward => alphabet.kind_before(haystack.text, from),
            Direction::Backward if from == haystack.end => Kind::Edge,
            Direction::Backward => alphabet.kind_after(haystack.text, from),
        });
        let mut at = from;
        loop {
            match self.advance(&mut state, haystack, &mut at, oracle) {
                Some(next) if !state.has(PASSED_MATCH | DEAD) => at = next,
                _ => return (state.has(PASSED_MATCH), at.abs_diff(from)),
            }
        }
    }

    /// The earliest place in `span` from which there is a match up to its end. With
    /// [`Until::FirstEnd`], the latest.
    #[inline]
    pub(super) fn start_of_match(
        &mut self,
        haystack: Haystack,
        span: Range<usize>,
        until: Until,
        oracle: &mut Oracle,
    ) -> Option<usize> {
        let (text, mut at, mut start) = (haystack.text, span.end, None);
        let after = (at < haystack.end).then(|| self.compiled.alphabet.kind_after(text, at));
        let mut state = self.start(after.unwrap_or(Kind::Edge));
        while at >= span.start {
            let next = match at.checked_sub(1) {
                Some(last) => self.table.next(state, self.columns.of_byte(text[last])),
                None => State::UNKNOWN,
            };
            let mut earlier = at.checked_sub(1);
            if next == State::UNKNOWN {
                earlier = self.step(&mut state, haystack, at, oracle);
            } else {
                state = next;
            }
            start = select_unpredictable(state.has(PASSED_MATCH), Some(at), start);
            let is_done = state.has(DEAD) || (until == Until::FirstEnd && start.is_some());
            let Some(earlier) = earlier.filter(|_| !is_done) else { break };
            at = earlier;
        }
        start
    }

    /// Moves `at` past the steps that are built and raise no flag, and takes one more step from
    /// there. Gives the place after that step, unless it was the one at the end of the text.
    #[inline(always)]
    fn advance(
        &mut self,
        state: &mut State,
        haystack: Haystack,
        at: &mut usize,
        oracle: &mut Oracle,
    ) -> Option<usize> {
        if self.direction == Direction::Forward {
            *at += self.columns.skip(&self.table, state, haystack.text[*at..haystack.end].iter());
        } else {
            *at -= self.columns.skip(&self.table, state, haystack.text[..*at].iter().rev());
        }
        self.step(state, haystack, *at, oracle)
    }

    /// Takes the step from `at`. Gives the place after it, unless it was the one at the end of the text.
    #[inline(always)]
    fn step(
        &mut self,
        state: &mut State,
        haystack: Haystack,
        at: usize,
        oracle: &mut Oracle,
    ) -> Option<usize> {
        let (alphabet, text) = (&self.compiled.alphabet, haystack.text);
        let step = if self.direction == Direction::Forward {
            let read = (at < haystack.end).then(|| alphabet.read(text, at));
            read.map(|(symbol, length)| (symbol, at + length))
        } else {
            let read = (at > 0).then(|| alphabet.read_back(text, at));
            read.map(|(symbol, length)| (symbol, at - length))
        };
        let symbol = step.map(|step| step.0);
        let column = Columns::of(alphabet, symbol);
        *state = match self.table.next(*state, column) {
            State::UNKNOWN => {
                let mut oracle = oracle::at(oracle, haystack, at);
                let decided = self.decisions.follow(*state, column, &mut oracle);
                decided.unwrap_or_else(|| self.build(*state, symbol, &mut oracle))
            }
            known => known,
        };
        step.map(|step| step.1)
    }

    #[inline]
    fn start(&mut self, before: Kind) -> State {
        if self.starts[before as usize] == State::UNKNOWN {
            self.starts[before as usize] =
                self.state(Key { expr: self.whole, before, passed_match: false });
        }
        self.starts[before as usize]
    }

    #[cold]
    fn build(
        &mut self,
        mut from: State,
        symbol: Option<Symbol>,
        oracle: &mut dyn FnMut(u32) -> bool,
    ) -> State {
        self.give_up.count_transition();
        let mut key = *self.table.key(from);
        if self.table.is_full(self.algebra.bytes_since(self.checkpoint) + self.decisions.bytes()) {
            self.algebra.rewind(self.checkpoint, std::slice::from_mut(&mut key.expr));
            self.table.clear();
            self.decisions.clear();
            self.starts.fill(State::UNKNOWN);
            from = self.state(key);
        }
        let alphabet = &self.compiled.alphabet;
        let column = Columns::of(alphabet, symbol);
        let (near, far) = match (symbol, self.direction) {
            (None, _) => (Kind::Edge, Kind::Edge),
            (Some(it), Direction::Forward) => {
                (alphabet.kind_at_start(it), alphabet.kind_at_end(it))
            }
            (Some(it), Direction::Backward) => {
                (alphabet.kind_at_end(it), alphabet.kind_at_start(it))
            }
        };
        let place = Place { before: key.before, after: near };
        let (next, answers) = self.algebra.asking(oracle, |algebra| Key {
            passed_match: algebra.is_nullable_here(key.expr, place),
            expr: symbol.map_or(Expr::NOTHING, |symbol| algebra.derive(key.expr, symbol, place)),
            before: far,
        });
        let to = self.state(next);
        if answers.is_empty() {
            self.table.set(from, column, to);
        } else {
            self.decisions.record(from, column, &answers, to);
        }
        to
    }

    fn state(&mut self, key: Key) -> State {
        let before = if self.algebra.depends_on_place(key.expr) { key.before } else { Kind::Edge };
        let flags =
            PASSED_MATCH * u8::from(key.passed_match) + DEAD * u8::from(key.expr == Expr::NOTHING);
        self.table.state(Key { before, ..key }, flags, 0)
    }
}
