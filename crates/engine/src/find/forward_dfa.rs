//! The lazy DFA that finds where matches end, with leftmost-first semantics. A state is a list of
//! Antimirov's partial derivatives in priority order, like the threads of a Pike VM. `forward` and
//! `lockstep` run it.

use std::sync::Arc;

use xgrep_algebra::{Algebra, Checkpoint, Direction, Expr, Kind, Ordered, Place, Symbol, Thread};

use super::anchors::Anchors;
use super::columns::Columns;
use super::decisions::Decisions;
use super::forward::End;
use super::oracle::{self, Oracle};
use super::{Haystack, Wanted};
use crate::compile::Compiled;
use crate::compile::fixed::Fixed;
use crate::dfa::{GiveUpRule, State, Table};

/// State flags. A match is reported one step late, since assertions need the next symbol:
/// `PASSED_END` says that one ended before the last symbol. `DEAD` says that no thread is left.
pub(super) const PASSED_END: u8 = 1;
pub(super) const DEAD: u8 = 2;

/// An unanchored run may build a transition for every so many bytes of text. If it gives up, anchored
/// runs take over, which seldom build one.
const BYTES_PER_TRANSITION: usize = 1024;

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Key {
    threads: Box<[Thread]>,
    before: Kind,
    /// The term whose match ended before the last symbol.
    accepted: Option<u32>,
    /// A new thread starts at the next place.
    restarts: bool,
    /// How many threads began at the *origin*, the last position where none was alive. They come
    /// first.
    from_origin: u32,
    /// The thread that accepted began at the origin.
    accepted_from_origin: bool,
}

impl Key {
    fn start(threads: Box<[Thread]>, before: Kind) -> Key {
        let (restarts, from_origin) = (threads.is_empty(), threads.len() as u32);
        Key { threads, before, accepted: None, restarts, from_origin, accepted_from_origin: false }
    }
}

pub(super) struct ForwardDfa {
    pub(super) compiled: Arc<Compiled>,
    pub(super) columns: Columns,
    /// A lone term that needs no DFA, and its number.
    pub(super) fixed: Option<(Fixed, u32)>,
    algebra: Algebra,
    checkpoint: Checkpoint,
    ordered: Ordered,
    pub(super) table: Table<Key>,
    decisions: Decisions<State>,
    /// The start states of anchored and of unanchored runs, by the kind of the previous character.
    starts: [[State; Kind::ALL.len()]; 2],
    /// Whether that kind can be other than [`Kind::Edge`].
    looks_back: bool,
    /// Whether a match can start after the first place of a text.
    restarts: bool,
    pub(super) give_up: GiveUpRule,
}

/// Frees the expressions made since `checkpoint`, except those that `threads` refer to.
pub(super) fn rewind(algebra: &mut Algebra, checkpoint: Checkpoint, threads: Vec<&mut Thread>) {
    let mut begun: Vec<Expr> = threads.iter().map(|thread| thread.begun).collect();
    algebra.rewind(checkpoint, &mut begun);
    threads.into_iter().zip(begun).for_each(|(thread, begun)| thread.begun = begun);
}

impl ForwardDfa {
    pub(super) fn new(compiled: &Arc<Compiled>, terms: &[Wanted]) -> ForwardDfa {
        let trees = terms.iter().map(|term| (term.number, term.tree(compiled)));
        let (algebra, ordered) =
            compiled.lower_for_oracle(Direction::Forward, |lowering| Ordered::new(lowering, trees));
        let alphabet = &compiled.alphabet;
        let only_term = if let [only] = terms { Some(only.number) } else { None };
        ForwardDfa {
            compiled: compiled.clone(),
            columns: Columns::new(&compiled.alphabet),
            fixed: only_term
                .filter(|_| compiled.tuning.prefilters)
                .and_then(|number| Some((Fixed::new(compiled, terms[0].tree(compiled))?, number))),
            checkpoint: algebra.checkpoint(),
            algebra,
            ordered,
            table: Table::new(Columns::count(&compiled.alphabet), compiled.tuning.cache_budget),
            decisions: Decisions::new(),
            starts: [[State::UNKNOWN; _]; 2],
            looks_back: alphabet.symbols().any(|it| alphabet.kind_at_end(it) != Kind::Edge),
            restarts: !Anchors::of(&compiled.query, terms.iter().map(|it| it.tree(compiled))).start,
            give_up: GiveUpRule::new(BYTES_PER_TRANSITION),
        }
    }

    /// The state of a run for the match that starts at `at`.
    #[inline(always)]
    pub(super) fn start(&mut self, haystack: Haystack, at: usize) -> State {
        self.first_state(haystack, at, false)
    }

    /// The state of a run for the leftmost match from `at` on.
    #[inline(always)]
    pub(super) fn search_start(&mut self, haystack: Haystack, at: usize) -> State {
        self.first_state(haystack, at, self.restarts)
    }

    #[inline(always)]
    fn first_state(&mut self, haystack: Haystack, at: usize, restarts: bool) -> State {
        let before = match self.looks_back {
            true => self.compiled.alphabet.kind_before(haystack.text, at),
            false => Kind::Edge,
        };
        match self.starts[usize::from(restarts)][before as usize] {
            State::UNKNOWN => self.add_first_state(before, restarts),
            known => known,
        }
    }

    #[cold]
    fn add_first_state(&mut self, before: Kind, restarts: bool) -> State {
        let threads = (!restarts).then(|| self.ordered.start()).into_iter().collect();
        let state = self.state(Key::start(threads, before));
        self.starts[usize::from(restarts)][before as usize] = state;
        state
    }

    /// Describes the match that ends at `at`. `state` is the one after the step from there.
    #[inline(always)]
    pub(super) fn end(&self, at: usize, state: State) -> End {
        let key = self.table.key(state);
        End { at, term: key.accepted.unwrap_or_default(), is_from_origin: key.accepted_from_origin }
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

    /// Builds a transition. This never clears the cache, so other states stay valid.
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
        let fresh = key.restarts.then(|| self.ordered.start());
        let threads: Vec<Thread> = key.threads.iter().copied().chain(fresh).collect();
        // With no thread under way, this place is the origin.
        let from_origin =
            if key.threads.is_empty() { threads.len() } else { key.from_origin as usize };
        let before = symbol.map_or(Kind::Edge, |symbol| alphabet.kind_at_end(symbol));
        let (next, answers) = self.algebra.asking(oracle, |algebra| {
            let all = self.ordered.derive(algebra, &threads, symbol, place);
            // Threads are derived in order, so those from the origin alone give a prefix of `all`.
            let oldest = (from_origin < threads.len())
                .then(|| self.ordered.derive(algebra, &threads[..from_origin], symbol, place));
            let oldest = oldest.as_ref().unwrap_or(&all);
            debug_assert!(all.threads.starts_with(&oldest.threads));
            Key {
                restarts: key.restarts && all.accepted.is_none(),
                from_origin: oldest.threads.len() as u32,
                accepted_from_origin: oldest.accepted.is_some(),
                accepted: all.accepted,
                threads: all.threads.into(),
                before,
            }
        });
        let column = Columns::of(alphabet, symbol);
        let to = self.state(next);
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

    /// Clears the cache. The states in `live` get new ids, and all others become invalid.
    #[cold]
    pub(super) fn clear(&mut self, live: &mut [State]) {
        let mut keys: Vec<Key> = live.iter().map(|&state| self.table.key(state).clone()).collect();
        let threads = keys.iter_mut().flat_map(|key| key.threads.iter_mut()).collect();
        rewind(&mut self.algebra, self.checkpoint, threads);
        self.table.clear();
        self.decisions.clear();
        self.starts = [[State::UNKNOWN; _]; 2];
        live.iter_mut().zip(keys).for_each(|(state, key)| *state = self.state(key));
        self.table.leave_room(self.algebra.bytes_since(self.checkpoint));
    }

    fn state(&mut self, key: Key) -> State {
        let flags =
            PASSED_END * u8::from(key.accepted.is_some()) + DEAD * u8::from(key.threads.is_empty());
        let heap_bytes = size_of_val(&*key.threads);
        self.table.state(key, flags, heap_bytes)
    }
}
