//! Where the match from a given start ends, by a forward run of ordered derivatives.

use std::sync::Arc;

use xgrep_algebra::{Algebra, Checkpoint, Direction, Expr, Kind, Ordered, Place, Symbol, Thread};

use super::columns::Columns;
use super::decisions::Decisions;
use super::oracle::{self, Oracle};
use super::{Haystack, Wanted};
use crate::compiled::Compiled;
use crate::dfa::{State, Table};
use crate::fixed::Fixed;
use crate::lines::Match;

/// The flags of a state reached from a place where a match ends, and of one with no thread left.
pub(super) const PASSED_END: u8 = 1;
pub(super) const DEAD: u8 = 2;

#[derive(Clone, PartialEq, Eq, Hash)]
struct Key {
    threads: Box<[Thread]>,
    before: Kind,
    /// The term whose end was passed.
    accepted: Option<u32>,
}

pub(super) struct Ends {
    pub(super) compiled: Arc<Compiled>,
    columns: Columns,
    only_term: Option<u32>,
    fixed: Option<Fixed>,
    algebra: Algebra,
    checkpoint: Checkpoint,
    ordered: Ordered,
    table: Table<Key>,
    decisions: Decisions<State>,
    starts: [State; Kind::ALL.len()],
}

/// Which term matched. Its state is cheaper to note, until the cache is cleared.
#[derive(Clone, Copy)]
enum Accepted {
    By(State),
    Term(u32),
}

/// Goes back to `checkpoint`, keeping what `threads` have begun.
pub(super) fn rewind(algebra: &mut Algebra, checkpoint: Checkpoint, threads: Vec<&mut Thread>) {
    let mut begun: Vec<Expr> = threads.iter().map(|thread| thread.begun).collect();
    algebra.rewind(checkpoint, &mut begun);
    threads.into_iter().zip(begun).for_each(|(thread, begun)| thread.begun = begun);
}

impl Ends {
    pub(super) fn new(compiled: &Arc<Compiled>, terms: &[Wanted]) -> Ends {
        let trees = terms.iter().map(|term| (term.number, term.tree(compiled)));
        let (algebra, ordered) =
            compiled.lower_for_oracle(Direction::Forward, |lowering| Ordered::new(lowering, trees));
        let only_term = if let [only] = terms { Some(only.number) } else { None };
        Ends {
            compiled: compiled.clone(),
            columns: Columns::new(&compiled.alphabet),
            only_term,
            fixed: only_term
                .filter(|_| compiled.tuning.prefilters)
                .and_then(|_| Fixed::new(compiled, terms[0].tree(compiled))),
            checkpoint: algebra.checkpoint(),
            algebra,
            ordered,
            table: Table::new(Columns::count(&compiled.alphabet), compiled.tuning.cache_budget),
            decisions: Decisions::new(),
            starts: [State::UNKNOWN; _],
        }
    }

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
        if let (Some(fixed), Some(term)) = (&self.fixed, self.only_term) {
            let end = fixed.end(&haystack.text[..haystack.end], start);
            return (
                end.map(|end| Match { start, end, term: term as usize }),
                end.unwrap_or(start),
            );
        }
        let mut state = self.start(haystack, start);
        let (mut at, mut found) = (start, None);
        while at <= latest_end {
            at += self.columns.skip(&self.table, &mut state, haystack.text[at..latest_end].iter());
            let (symbol, length) = haystack.read(&self.compiled.alphabet, at);
            state = self.built_step(state, symbol, haystack, at, oracle).unwrap_or_else(|| {
                if self.is_full() {
                    found = found.map(|(end, by)| (end, Accepted::Term(self.term(by))));
                    self.clear(std::slice::from_mut(&mut state));
                }
                self.build(state, symbol, &mut oracle::at(oracle, haystack, at))
            });
            if state.has(PASSED_END) {
                found = Some((at, Accepted::By(state)));
            }
            if state.has(DEAD) {
                break;
            }
            at += length;
        }
        let term = |accepted| self.only_term.unwrap_or_else(|| self.term(accepted)) as usize;
        (found.map(|(end, accepted)| Match { start, end, term: term(accepted) }), at)
    }

    /// The state of a run that starts at `at`.
    #[inline]
    pub(super) fn start(&mut self, haystack: Haystack, at: usize) -> State {
        let before = self.compiled.alphabet.kind_before(haystack.text, at);
        if self.starts[before as usize] == State::UNKNOWN {
            self.starts[before as usize] =
                self.state(Key { threads: [self.ordered.start()].into(), before, accepted: None });
        }
        self.starts[before as usize]
    }

    /// The step by the symbol at `at`, or by the end of the text, if it has been built.
    #[inline(always)]
    pub(super) fn built_step(
        &self,
        from: State,
        symbol: Option<Symbol>,
        haystack: Haystack,
        at: usize,
        oracle: &mut Oracle,
    ) -> Option<State> {
        let column = Columns::of(&self.compiled.alphabet, symbol);
        match self.table.next(from, column) {
            State::UNKNOWN => self.decisions.follow(from, column, oracle::at(oracle, haystack, at)),
            known => Some(known),
        }
    }

    /// Builds a step. States stay valid.
    #[cold]
    pub(super) fn build(
        &mut self,
        from: State,
        symbol: Option<Symbol>,
        oracle: &mut dyn FnMut(u32) -> bool,
    ) -> State {
        let (alphabet, key) = (&self.compiled.alphabet, self.table.key(from));
        let place = Place {
            before: key.before,
            after: symbol.map_or(Kind::Edge, |symbol| alphabet.kind_at_start(symbol)),
        };
        let (derived, answers) = (self.algebra)
            .asking(oracle, |algebra| self.ordered.derive(algebra, &key.threads, symbol, place));
        let before = symbol.map_or(Kind::Edge, |symbol| alphabet.kind_at_end(symbol));
        let column = Columns::of(alphabet, symbol);
        let to =
            self.state(Key { threads: derived.threads.into(), before, accepted: derived.accepted });
        if answers.is_empty() {
            self.table.set(from, column, to);
        } else {
            self.decisions.record(from, column, &answers, to);
        }
        to
    }

    pub(super) fn threads(&self, state: State) -> &[Thread] {
        &self.table.key(state).threads
    }

    pub(super) fn is_full(&self) -> bool {
        self.table.is_full(self.algebra.bytes_since(self.checkpoint) + self.decisions.bytes())
    }

    /// Clears the cache. Only the states in `live`, which it renames, stay valid.
    #[cold]
    pub(super) fn clear(&mut self, live: &mut [State]) {
        let mut keys: Vec<Key> = live.iter().map(|&state| self.table.key(state).clone()).collect();
        let threads = keys.iter_mut().flat_map(|key| key.threads.iter_mut()).collect();
        rewind(&mut self.algebra, self.checkpoint, threads);
        self.table.clear();
        self.decisions.clear();
        self.starts.fill(State::UNKNOWN);
        live.iter_mut().zip(keys).for_each(|(state, key)| *state = self.state(key));
        self.table.leave_room(self.algebra.bytes_since(self.checkpoint));
    }

    #[inline]
    fn term(&self, accepted: Accepted) -> u32 {
        match accepted {
            Accepted::By(state) => self.table.key(state).accepted.unwrap_or_default(),
            Accepted::Term(term) => term,
        }
    }

    fn state(&mut self, key: Key) -> State {
        let flags =
            PASSED_END * u8::from(key.accepted.is_some()) + DEAD * u8::from(key.threads.is_empty());
        let heap_bytes = size_of_val(&*key.threads);
        self.table.state(key, flags, heap_bytes)
    }
}
