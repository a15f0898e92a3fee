//! Brzozowski's derivatives. A step takes a symbol and the place before it, which assertions look at.

use rustc_hash::FxHashMap;

use crate::expr::Form;
use crate::{Algebra, Alphabet, Expr, Kind, Node, Place, Symbol};

impl Algebra {
    /// What is left of `expr` after reading `symbol` at `place`.
    pub fn derive(&mut self, expr: Expr, symbol: Symbol, place: Place) -> Expr {
        let node = match self.form(expr) {
            Form::Plain(node) => node,
            Form::Ahead(_) | Form::Variable(..) => return Expr::NOTHING,
            Form::Scope(list) => return self.derive_scope(list, symbol, place),
        };
        match node {
            Node::Class(class) if self.class_contains(class, symbol) => Expr::EPSILON,
            Node::Class(_) | Node::Nothing | Node::Epsilon | Node::Look(_) => Expr::NOTHING,
            Node::Not(inner) => {
                let rest = self.derive(inner, symbol, place);
                self.not(rest)
            }
            Node::And(list) => {
                let mut operands = self.spare.pop().unwrap_or_default();
                for index in list.range() {
                    let rest = self.derive_remembered(self.parts[index], symbol, place);
                    self.add_operand(&mut operands, rest);
                }
                self.finish_and(operands)
            }
            Node::Repeat(inner, min, max) => {
                let round = self.derive_remembered(inner, symbol, place);
                if round == Expr::NOTHING {
                    return round;
                }
                let then_at_least = |this: &mut Self, least| {
                    let later = this.repeat(inner, least, max.map(|max| max - 1));
                    this.concat(round, later)
                };
                // Where a round can be empty, any number of them can be spent here.
                match if min > 1 { self.guard(inner, symbol, place) } else { Expr::ANYTHING } {
                    Expr::ANYTHING => then_at_least(self, 0),
                    Expr::NOTHING => then_at_least(self, min - 1),
                    guard => {
                        let mut branches = vec![then_at_least(self, min - 1)];
                        let short = then_at_least(self, 0);
                        self.add_guarded(&mut branches, guard, short);
                        self.or(branches)
                    }
                }
            }
            Node::Or(_) | Node::Concat(..) => {
                let mut branches = self.spare.pop().unwrap_or_default();
                self.visits += 1;
                self.add_derivatives(&mut branches, expr, symbol, place, self.visits);
                self.finish_or(branches)
            }
        }
    }

    /// Whether `expr` matches the whole of `text`, by one derivative after another.
    pub fn matches(&mut self, alphabet: &Alphabet, mut expr: Expr, text: &[u8]) -> bool {
        let (mut at, mut before) = (0, Kind::Edge);
        while at < text.len() {
            let (symbol, length) = alphabet.read(text, at);
            expr =
                self.derive(expr, symbol, Place { before, after: alphabet.kind_at_start(symbol) });
            (at, before) = (at + length, alphabet.kind_at_end(symbol));
        }
        self.nullable(expr).contains(Place { before, after: Kind::Edge })
    }

    /// Adds the branches of the derivative of `expr`: `d(r ∪ s) = dr ∪ ds`, and `d(rs) = (dr)s`,
    /// with `ds` too where `r` can be empty. It loops along tails, which may be very long, and
    /// `visit` keeps it from taking a shared tail twice.
    fn add_derivatives(
        &mut self,
        branches: &mut Vec<Expr>,
        mut expr: Expr,
        symbol: Symbol,
        place: Place,
        visit: u64,
    ) {
        while std::mem::replace(&mut self.entry(expr).visit, visit) != visit {
            match self.node(expr) {
                Node::Or(list) => {
                    for index in list.range() {
                        self.add_derivatives(branches, self.parts[index], symbol, place, visit);
                    }
                    return;
                }
                Node::Concat(head, tail) => {
                    let rest = self.derive_head(expr, symbol, place);
                    self.add_branch(branches, rest);
                    if !self.maybe_nullable(head).contains(place) {
                        return;
                    }
                    if !self.nullable(head).contains(place) {
                        return self.add_derivatives_past(branches, head, tail, symbol, place);
                    }
                    expr = tail;
                }
                _ => {
                    let rest = self.derive_remembered(expr, symbol, place);
                    return self.add_branch(branches, rest);
                }
            }
        }
    }

    /// Adds the branches of the derivative of `tail`, for texts in which look-arounds let `head` be
    /// empty here. Those are looked at only once a branch needs them.
    fn add_derivatives_past(
        &mut self,
        branches: &mut Vec<Expr>,
        head: Expr,
        mut tail: Expr,
        symbol: Symbol,
        place: Place,
    ) {
        let (mut guard, mut passed) = (Expr::ANYTHING, vec![head]);
        while tail != Expr::EPSILON {
            let (head, later) = self.split(tail);
            let rest = match later {
                Expr::EPSILON => self.derive_remembered(head, symbol, place),
                _ => self.derive_head(tail, symbol, place),
            };
            if rest != Expr::NOTHING {
                guard = self.guard_all(guard, passed.drain(..), symbol, place);
                self.add_guarded(branches, guard, rest);
            }
            if guard == Expr::NOTHING || !self.maybe_nullable(head).contains(place) {
                return;
            }
            passed.push(head);
            tail = later;
        }
    }

    /// `(dr)s` for the concatenation `rs`.
    fn derive_head(&mut self, concat: Expr, symbol: Symbol, place: Place) -> Expr {
        let (head, tail) = self.split(concat);
        match self.node(head) {
            Node::Class(class) if self.class_contains(class, symbol) => tail,
            Node::Class(_) | Node::Look(_) => Expr::NOTHING,
            Node::Not(Expr::NOTHING) => concat,
            _ => self.remembered(concat, symbol, place, |this| {
                let rest = this.derive_remembered(head, symbol, place);
                this.concat(rest, tail)
            }),
        }
    }

    /// For a part, which many states share. The memory of a concatenation is `derive_head`'s.
    pub(crate) fn derive_remembered(&mut self, expr: Expr, symbol: Symbol, place: Place) -> Expr {
        match self.node(expr) {
            Node::Or(_) | Node::And(_) | Node::Not(_) | Node::Repeat(..) => {
                self.remembered(expr, symbol, place, |this| this.derive(expr, symbol, place))
            }
            _ => self.derive(expr, symbol, place),
        }
    }

    fn remembered(
        &mut self,
        expr: Expr,
        symbol: Symbol,
        place: Place,
        work: impl FnOnce(&mut Self) -> Expr,
    ) -> Expr {
        let key =
            (expr, symbol, if self.depends_on_place(expr) { place } else { Place::EMPTY_TEXT });
        if let Some(&known) = self.memory_for(expr).get(&key) {
            return known;
        }
        let rest = work(self);
        self.memory_for(expr).insert(key, rest);
        rest
    }

    fn memory_for(&mut self, expr: Expr) -> &mut FxHashMap<(Expr, Symbol, Place), Expr> {
        if self.is_open(expr) { &mut self.variables.derivatives } else { &mut self.derivatives }
    }
}
