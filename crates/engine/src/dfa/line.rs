//! The lazy DFA that selects lines. Its states are Brzozowski derivatives of the whole formula. It
//! reads one byte per step, and a line terminator takes it back to its start.

use std::sync::Arc;

use xgrep_algebra::{Algebra, Checkpoint, Direction, Expr, Kind, Place};
use xgrep_syntax::Formula;

use super::decoder::{Pending, Utf8Prefixes};
use super::{GiveUpRule, State, Table};
use crate::compile::Compiled;

/// The flag of the state after a selected line, which is otherwise the start.
pub(crate) const SELECTED: u8 = 1;

/// The flag of the two states in which the rest of the line does not matter.
pub(crate) const DECIDED: u8 = 2;

/// With look-aheads in loops, a derivative can double in size with each symbol. If one transition
/// allocates more bytes than this, the DFA gives up for a search that runs each look-around
/// separately.
const LARGEST_LOOK_AROUND_STEP: usize = 64 << 10;

/// What the DFA is fed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Input {
    Lines,
    /// One text, in which the terminator is a character like any other.
    Text,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Key {
    expr: Expr,
    before: Kind,
    pending: Pending,
    after_selected: bool,
}

pub(crate) struct LineDfa {
    compiled: Arc<Compiled>,
    input: Input,
    algebra: Algebra,
    checkpoint: Checkpoint,
    whole: Expr,
    table: Table<Key>,
    prefixes: Utf8Prefixes,
    start: State,
    accepted: State,
    pub(crate) give_up: GiveUpRule,
}

impl LineDfa {
    pub(crate) fn new(
        compiled: &Arc<Compiled>,
        formula: &Formula,
        input: Input,
        budget: usize,
    ) -> LineDfa {
        let (algebra, whole) =
            compiled.lower(Direction::Forward, |lowering| lowering.formula(formula));
        let mut dfa = LineDfa {
            compiled: compiled.clone(),
            input,
            checkpoint: algebra.checkpoint(),
            algebra,
            whole,
            table: Table::new(compiled.classes.count, budget),
            prefixes: Utf8Prefixes::default(),
            start: State::UNKNOWN,
            accepted: State::UNKNOWN,
            give_up: GiveUpRule::NEVER,
        };
        dfa.add_fixed_states();
        dfa
    }

    pub(crate) fn start(&self) -> State {
        self.start
    }

    pub(crate) fn terminator(&self) -> u8 {
        self.compiled.terminator
    }

    /// The table, and each byte's column, which is within every row.
    #[inline(always)]
    pub(crate) fn transitions(&self) -> (&[State], &[u8; 256]) {
        (self.table.entries(), &self.compiled.classes.columns)
    }

    /// Takes one transition, and builds it if needed. This never clears the cache, so other states
    /// stay valid. The result is meaningless once the DFA has given up.
    #[inline]
    pub(crate) fn step(&mut self, from: State, byte: u8) -> State {
        match self.table.next(from, self.compiled.classes.columns[usize::from(byte)].into()) {
            State::UNKNOWN => self.build(from, byte),
            known => known,
        }
    }

    /// Steps through `bytes` until a state has a flag or it gives up. Gives the bytes taken.
    #[inline]
    pub(crate) fn run(&mut self, state: &mut State, bytes: &[u8]) -> usize {
        let mut taken = 0;
        while taken < bytes.len() && !self.give_up.has_given_up() {
            let (entries, columns) = self.transitions();
            let mut current = *state;
            let mut next = current;
            for &byte in &bytes[taken..] {
                current = next;
                next = entries[current.offset() + usize::from(columns[usize::from(byte)])];
                taken += 1;
                if next.has(SELECTED | DECIDED) {
                    break;
                }
            }
            if next == State::UNKNOWN {
                self.make_room(std::slice::from_mut(&mut current));
                next = self.build(current, bytes[taken - 1]);
            }
            *state = next;
            if next.has(SELECTED | DECIDED) {
                break;
            }
        }
        taken
    }

    /// Whether the input is selected if it ends, without a terminator, in `state`.
    pub(crate) fn accepts(&mut self, state: State) -> bool {
        if state.has(DECIDED) {
            return state == self.accepted;
        }
        let key = *self.table.key(state);
        let end = self.read(key, key.pending.bytes(), key.pending.bytes().len());
        self.is_nullable(end)
    }

    /// Clears the cache if it is full. The states in `live` get new ids, and all others become
    /// invalid.
    pub(crate) fn make_room(&mut self, live: &mut [State]) {
        if !self.table.is_full(self.algebra.bytes_since(self.checkpoint)) {
            return;
        }
        let keys: Vec<Key> = live.iter().map(|&state| *self.table.key(state)).collect();
        let mut exprs: Vec<Expr> = keys.iter().map(|key| key.expr).collect();
        self.algebra.rewind(self.checkpoint, &mut exprs);
        self.table.clear();
        self.add_fixed_states();
        for ((state, key), expr) in live.iter_mut().zip(keys).zip(exprs) {
            *state = self.state(Key { expr, ..key });
        }
    }

    fn add_fixed_states(&mut self) {
        self.start = self.state(self.start_key(false));
        self.accepted = self.state(Key { expr: Expr::ANYTHING, ..self.start_key(false) });
    }

    fn start_key(&self, after_selected: bool) -> Key {
        Key { expr: self.whole, before: Kind::Edge, pending: Pending::default(), after_selected }
    }

    #[cold]
    fn build(&mut self, from: State, byte: u8) -> State {
        if self.give_up.has_given_up() {
            return from;
        }
        let size = self.algebra.bytes_since(self.checkpoint);
        let key = *self.table.key(from);
        let held = key.pending.with(byte);
        let to = if self.input == Input::Lines && byte == self.compiled.terminator {
            let end = self.read(key, held.bytes(), held.bytes().len() - 1);
            self.start_key(self.is_nullable(end))
        } else {
            let pending = held.unsettled(&self.compiled.alphabet);
            let read = self.read(key, held.bytes(), held.bytes().len() - pending.bytes().len());
            Key {
                pending: self.prefixes.usual(pending, &self.compiled.alphabet),
                after_selected: false,
                ..read
            }
        };
        let is_huge = self.algebra.looks_around(key.expr)
            && self.algebra.bytes_since(self.checkpoint) - size > LARGEST_LOOK_AROUND_STEP;
        self.give_up.count_transition();
        if is_huge {
            self.give_up.give_up();
        }
        let to = self.state(to);
        self.table.set(from, self.compiled.classes.columns[usize::from(byte)].into(), to);
        to
    }

    /// Derives by the symbols of `bytes[..end]`; the bytes after them only settle what those are.
    fn read(&mut self, mut key: Key, bytes: &[u8], end: usize) -> Key {
        let alphabet = &self.compiled.alphabet;
        let mut at = 0;
        while at < end {
            let (symbol, length) = alphabet.read(bytes, at);
            let place = Place { before: key.before, after: alphabet.kind_at_start(symbol) };
            key.expr = self.algebra.derive(key.expr, symbol, place);
            key.before = alphabet.kind_at_end(symbol);
            at += length;
        }
        key
    }

    fn is_nullable(&self, key: Key) -> bool {
        self.algebra.nullable(key.expr).contains(Place { before: key.before, after: Kind::Edge })
    }

    fn state(&mut self, mut key: Key) -> State {
        let is_decided = key.expr == Expr::ANYTHING || key.expr == Expr::NOTHING;
        if is_decided {
            key.pending = Pending::default();
        }
        if !self.algebra.depends_on_place(key.expr) {
            key.before = Kind::Edge;
        }
        let flags = if key.after_selected { SELECTED } else { DECIDED * u8::from(is_decided) };
        self.table.state(key, flags, 0)
    }
}
