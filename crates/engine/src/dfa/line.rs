//! The DFA that selects lines. Its states are Brzozowski derivatives of the whole formula. It reads
//! one byte per step, and a line terminator takes it back to its start.

use xgrep_algebra::{Algebra, Alphabet, Direction, Expr, Kind, Place};
use xgrep_syntax::Formula;

use super::columns::Columns;
use super::decoder::{Partial, Utf8Prefixes};
use super::lazy::{Key, Lazy, Transition};
use super::{CacheBudget, State};
use crate::analysis::Analysed;
use crate::tuning::{Credit, costs};

/// The flag of the state after a selected line, which is otherwise the start.
pub(crate) const SELECTED: u8 = 1;

/// The flag of the two states in which the rest of the line does not matter.
pub(crate) const DECIDED: u8 = 2;

/// What a terminator is to the DFA.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Terminators {
    EndLines,
    /// A character like any other, in one text.
    AreText,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct LineKey {
    expr: Expr,
    before: Kind,
    partial: Partial,
    after_selected: bool,
}

struct LineTerms {
    whole: Expr,
    /// The byte that ends a line, if any does.
    line_end: Option<u8>,
    prefixes: Utf8Prefixes,
}

impl LineKey {
    fn start(whole: Expr, after_selected: bool) -> LineKey {
        LineKey { expr: whole, before: Kind::Edge, partial: Partial::default(), after_selected }
    }

    /// Derives by the symbols of `bytes[..end]`; the bytes after them only settle what those are.
    fn read(
        mut self,
        algebra: &mut Algebra,
        alphabet: &Alphabet,
        bytes: &[u8],
        end: usize,
    ) -> LineKey {
        let mut at = 0;
        while at < end {
            let (symbol, length) = alphabet.read(bytes, at);
            let place = Place { before: self.before, after: alphabet.kind_at_start(symbol) };
            self.expr = algebra.derive(self.expr, symbol, place);
            self.before = alphabet.kind_at_end(symbol);
            at += length;
        }
        self
    }

    fn is_nullable(self, algebra: &Algebra) -> bool {
        algebra.nullable(self.expr).contains(Place { before: self.before, after: Kind::Edge })
    }

    fn is_decided(self) -> bool {
        self.expr == Expr::ANYTHING || self.expr == Expr::NOTHING
    }
}

impl Key for LineKey {
    type Terms = LineTerms;
    type Input = u8;

    fn derive(&self, terms: &mut LineTerms, step: Transition<u8>) -> LineKey {
        let Transition { input: byte, algebra, alphabet } = step;
        let held = self.partial.with(byte);
        let (bytes, unsettled) = (held.bytes(), held.unsettled(alphabet));
        if Some(byte) == terms.line_end {
            let end = self.read(algebra, alphabet, bytes, bytes.len() - 1);
            return LineKey::start(terms.whole, end.is_nullable(algebra));
        }
        let read = self.read(algebra, alphabet, bytes, bytes.len() - unsettled.bytes().len());
        LineKey {
            expr: read.expr,
            before: if algebra.depends_on_place(read.expr) { read.before } else { Kind::Edge },
            partial: if read.is_decided() {
                Partial::default()
            } else {
                terms.prefixes.usual(unsettled, alphabet)
            },
            after_selected: false,
        }
    }

    fn flags(&self) -> u8 {
        if self.after_selected { SELECTED } else { DECIDED * u8::from(self.is_decided()) }
    }

    fn exprs(&mut self) -> impl Iterator<Item = &mut Expr> {
        std::iter::once(&mut self.expr)
    }
}

pub(crate) struct LineDfa {
    lazy: Lazy<LineKey>,
    pub(crate) terminator: u8,
    /// Whether it stops building once it thrashes. Its states then mean nothing until [`LineDfa::begin`].
    pub(crate) may_give_up: bool,
}

impl LineDfa {
    pub(crate) fn new(
        analysed: &Analysed,
        formula: &Formula,
        terminators: Terminators,
        budget: &CacheBudget,
    ) -> LineDfa {
        let Analysed { alphabet, tuning, terminator, .. } = analysed;
        let terms = analysed.lower(Direction::Forward, |mut lowering| LineTerms {
            whole: lowering.formula(formula),
            line_end: (terminators == Terminators::EndLines).then_some(*terminator),
            prefixes: Utf8Prefixes::default(),
        });
        let lazy =
            Lazy::new(terms, alphabet, Columns::of_bytes(analysed.byte_classes()), tuning, budget);
        LineDfa { lazy, terminator: *terminator, may_give_up: false }
    }

    /// Starts on so many bytes of lines.
    pub(crate) fn begin(&mut self, length: usize) {
        self.lazy.begin(length);
    }

    #[inline(always)]
    pub(crate) fn has_given_up(&self) -> bool {
        self.lazy.is_thrashing && self.may_give_up
    }

    pub(crate) fn credit(&mut self) -> &mut Credit {
        &mut self.lazy.credit
    }

    #[inline(always)]
    pub(crate) fn start(&mut self) -> State {
        self.lazy.start(0, |terms| LineKey::start(terms.whole, false))
    }

    /// The table, and each byte's column, which is within every row.
    #[inline(always)]
    pub(crate) fn transitions(&self) -> (&[State], &[u32; 256]) {
        (self.lazy.table.entries(), self.lazy.columns.by_byte())
    }

    /// Takes one transition, and builds it if needed. This never clears the cache, so other states
    /// stay valid.
    #[inline]
    pub(crate) fn step(&mut self, from: State, byte: u8) -> State {
        match self.lazy.table.next(from, self.lazy.columns.of_byte(byte)) {
            State::UNKNOWN => self.build(from, byte),
            known => known,
        }
    }

    /// Steps through `bytes` until a state has a flag or it gives up. Gives the bytes taken.
    #[inline]
    pub(crate) fn run(&mut self, state: &mut State, bytes: &[u8]) -> usize {
        let mut taken = 0;
        while taken < bytes.len() && !self.has_given_up() {
            let (mut current, mut next) = (*state, *state);
            for &byte in &bytes[taken..] {
                current = next;
                next = self.lazy.table.next(current, self.lazy.columns.of_byte(byte));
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
    #[inline]
    pub(crate) fn accepts(&mut self, state: State) -> bool {
        let Lazy { table, algebra, alphabet, .. } = &mut self.lazy;
        let key = *table.key(state);
        if state.has(DECIDED) {
            return key.expr == Expr::ANYTHING;
        }
        key.read(algebra, alphabet, key.partial.bytes(), key.partial.bytes().len())
            .is_nullable(algebra)
    }

    /// See [`Lazy::make_room`].
    pub(crate) fn make_room(&mut self, live: &mut [State]) {
        self.lazy.make_room(live);
    }

    #[cold]
    fn build(&mut self, from: State, byte: u8) -> State {
        if self.has_given_up() {
            return from;
        }
        let (size, lazy) = (self.lazy.bytes(), &mut self.lazy);
        let to = lazy.build(from, lazy.columns.of_byte(byte), byte, &mut |_| false);
        lazy.is_thrashing |= lazy.algebra.looks_around(lazy.table.key(from).expr)
            && lazy.bytes() - size > costs::LARGEST_LOOK_AROUND_STEP;
        to
    }
}
