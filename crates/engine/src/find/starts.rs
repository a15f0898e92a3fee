//! Where matches start, by one backward run of the reversed terms.

use std::sync::Arc;

use xgrep_algebra::{Algebra, Checkpoint, Direction, Expr, Kind, Place, Symbol};

use super::columns::Columns;
use super::{Haystack, Wanted};
use crate::compiled::Compiled;
use crate::dfa::{FULL_CREDIT, GaveUp, State, Table, renewed_credit};
use crate::marks::Marks;

/// The flag of a state reached from a place where a match starts.
const PASSED_START: u8 = 1;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Key {
    expr: Expr,
    before: Kind,
    passed_start: bool,
}

pub(super) struct Starts {
    compiled: Arc<Compiled>,
    columns: Columns,
    dfa: Dfa,
    credit: usize,
}

struct Dfa {
    algebra: Algebra,
    checkpoint: Checkpoint,
    whole: Expr,
    table: Table<Key>,
    start: State,
}

impl Starts {
    pub(super) fn new(compiled: &Arc<Compiled>, terms: &[Wanted]) -> Starts {
        let (mut algebra, reversed) = compiled.lower(Direction::Backward, |lowering| {
            terms.iter().map(|term| lowering.term(term.tree(compiled))).collect::<Vec<_>>()
        });
        let any = algebra.or(reversed);
        let whole = algebra.concat(Expr::ANYTHING, any);
        let table = Table::new(Columns::count(&compiled.alphabet), compiled.tuning.cache_budget);
        let mut dfa =
            Dfa { checkpoint: algebra.checkpoint(), algebra, whole, table, start: State::UNKNOWN };
        dfa.add_start();
        Starts {
            compiled: compiled.clone(),
            columns: Columns::new(&compiled.alphabet),
            dfa,
            credit: FULL_CREDIT,
        }
    }

    pub(super) fn mark(
        &mut self,
        haystack: Haystack,
        marks: &mut Marks,
        may_give_up: bool,
    ) -> Result<(), GaveUp> {
        self.credit =
            if may_give_up { renewed_credit(self.credit, haystack.end) } else { usize::MAX };
        let (dfa, alphabet) = (&mut self.dfa, &self.compiled.alphabet);
        marks.reset(haystack.end);
        let (mut state, mut at) = (dfa.start, haystack.end);
        loop {
            at -= self.columns.skip(&dfa.table, &mut state, haystack.text[..at].iter().rev());
            if at == 0 {
                break;
            }
            let (symbol, length) = alphabet.read_back(haystack.text, at);
            state = match dfa.table.next(state, symbol.index()) {
                State::UNKNOWN => {
                    self.credit = self.credit.checked_sub(1).ok_or(GaveUp)?;
                    dfa.build(
                        state,
                        symbol,
                        alphabet.kind_at_end(symbol),
                        alphabet.kind_at_start(symbol),
                    )
                }
                known => known,
            };
            if state.has(PASSED_START) {
                marks.insert(at);
            }
            at -= length;
        }
        let key = dfa.table.key(state);
        if dfa.algebra.nullable(key.expr).contains(Place { before: key.before, after: Kind::Edge })
        {
            marks.insert(0);
        }
        Ok(())
    }
}

impl Dfa {
    fn add_start(&mut self) {
        self.start = self.state(Key { expr: self.whole, before: Kind::Edge, passed_start: false });
    }

    /// `near` and `far` are the kinds of the symbol's two ends, in the order met.
    #[cold]
    fn build(&mut self, mut from: State, symbol: Symbol, near: Kind, far: Kind) -> State {
        let mut key = *self.table.key(from);
        if self.table.is_full(self.algebra.bytes_since(self.checkpoint)) {
            self.algebra.rewind(self.checkpoint, std::slice::from_mut(&mut key.expr));
            self.table.clear();
            self.add_start();
            from = self.state(key);
        }
        let place = Place { before: key.before, after: near };
        let passed_start = self.algebra.nullable(key.expr).contains(place);
        let expr = self.algebra.derive(key.expr, symbol, place);
        let to = self.state(Key { expr, before: far, passed_start });
        self.table.set(from, symbol.index(), to);
        to
    }

    fn state(&mut self, key: Key) -> State {
        let before = if self.algebra.depends_on_place(key.expr) { key.before } else { Kind::Edge };
        self.table.state(Key { before, ..key }, PASSED_START * u8::from(key.passed_start), 0)
    }
}
