//! From written trees to normal expressions, forwards or reversed.

use xgrep_syntax::{ClassId, Formula, LookAround, Query, Tree, View};

use crate::alphabet::{start_places, start_places_unless_empty};
use crate::expr::Form;
use crate::{Algebra, Alphabet, Expr, LookArounds, Places};

/// The way in which an expression reads its text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    /// From the start.
    Forward,
    /// From the end: the reversed expression.
    Backward,
}

/// Builds the expressions of one query.
pub struct Lowering<'a> {
    pub(crate) algebra: &'a mut Algebra,
    alphabet: &'a Alphabet,
    pub(crate) query: &'a Query,
    direction: Direction,
    classes: Vec<Option<Expr>>,
    /// The numbers by which an oracle knows the look-arounds, if there is one.
    oracle: Option<&'a LookArounds>,
    /// Without one, `Σ*r` for each look-behind of the tree at hand.
    behinds: Vec<Expr>,
}

impl<'a> Lowering<'a> {
    /// `alphabet` must have been made for `query`, and `algebra` for `alphabet`.
    pub fn new(
        algebra: &'a mut Algebra,
        alphabet: &'a Alphabet,
        query: &'a Query,
        direction: Direction,
    ) -> Lowering<'a> {
        let classes = vec![None; query.classes().len()];
        Lowering { algebra, alphabet, query, direction, classes, oracle: None, behinds: Vec::new() }
    }

    /// Leaves the query's look-arounds to an oracle, for steps within [`Algebra::asking`].
    pub fn with_oracle(self, look_arounds: &'a LookArounds) -> Lowering<'a> {
        Lowering { oracle: Some(look_arounds), ..self }
    }

    /// The texts on which `formula` holds: a term `A` becomes `Σ*AΣ*`.
    pub fn formula(&mut self, formula: &Formula) -> Expr {
        let mut each =
            |parts: &[Formula]| parts.iter().map(|part| self.formula(part)).collect::<Vec<_>>();
        match formula {
            Formula::And(parts) => {
                let parts = each(parts);
                self.algebra.and(parts)
            }
            Formula::Or(parts) => {
                let parts = each(parts);
                self.algebra.or(parts)
            }
            Formula::Not(inner) => {
                let inner = self.formula(inner);
                self.algebra.not(inner)
            }
            Formula::Term(term) => {
                let tree = &self.query.terms()[*term].tree;
                if Places::of_tree(tree) == Places::ALL {
                    return Expr::ANYTHING;
                }
                let term = self.open_term(tree);
                self.anywhere(term)
            }
        }
    }

    /// A whole term's tree, kept from starting where no match may.
    pub fn term(&mut self, tree: &Tree) -> Expr {
        let term = self.open_term(tree);
        self.close(term)
    }

    /// The texts that `tree` matches.
    pub fn tree(&mut self, tree: &Tree) -> Expr {
        let part = self.part(tree);
        self.close(part)
    }

    /// The texts in which `tree` matches somewhere.
    pub fn containing(&mut self, tree: &Tree) -> Expr {
        let part = self.part(tree);
        self.anywhere(part)
    }

    fn anywhere(&mut self, part: Expr) -> Expr {
        let whole = self.algebra.sequence(&[Expr::ANYTHING, part], Expr::ANYTHING);
        self.close(whole)
    }

    /// Binds the look-behinds of `whole`, which speaks of a whole text.
    fn close(&mut self, whole: Expr) -> Expr {
        self.algebra.scope(std::mem::take(&mut self.behinds), whole)
    }

    fn open_term(&mut self, tree: &Tree) -> Expr {
        let part = self.part(tree);
        let mut ways = vec![vec![self.look(start_places(self.query, tree)), part]];
        if let Some(places) = start_places_unless_empty(self.query, tree) {
            let not_empty = self.algebra.not(Expr::EPSILON);
            ways.push(vec![self.look(places), self.algebra.and([part, not_empty])]);
        }
        self.or_of_sequences(ways)
    }

    /// The number by which the oracle knows `around`, if there is an oracle.
    pub(crate) fn oracle_number(&self, around: LookAround) -> Option<u32> {
        self.oracle?.number(around)
    }

    fn look_around(&mut self, around: LookAround) -> Expr {
        if let Some(number) = self.oracle_number(around) {
            return self.algebra.intern_form(Form::Variable(number, !around.negated));
        }
        let body = self.part(around.body);
        if around.behind == (self.direction == Direction::Backward) {
            let rest = self.algebra.concat(body, Expr::ANYTHING);
            let rest = if around.negated { self.algebra.not(rest) } else { rest };
            return self.algebra.ahead(rest);
        }
        let so_far = self.algebra.concat(Expr::ANYTHING, body);
        let number = self.behinds.iter().position(|&known| known == so_far).unwrap_or_else(|| {
            self.behinds.push(so_far);
            self.behinds.len() - 1
        });
        self.algebra.intern_form(Form::Variable(number as u32, !around.negated))
    }

    fn part(&mut self, tree: &Tree) -> Expr {
        match tree.view() {
            View::LookAround(around) => self.look_around(around),
            View::Class(class) => self.class(class),
            View::Look(look) => self.look(Places::of_look(look)),
            View::Group(inner, _) => self.part(inner),
            View::Concat(_) => {
                let mut factors = Vec::new();
                self.add_factors(tree, &mut factors);
                self.sequence(factors)
            }
            View::Or(_) => {
                let mut sequences = Vec::new();
                self.add_branches(tree, &mut sequences);
                self.or_of_sequences(sequences)
            }
            View::And(parts) => {
                let parts: Vec<_> = parts.iter().map(|part| self.part(part)).collect();
                self.algebra.and(parts)
            }
            View::Not { inner, dot } => {
                let (inner, dot) = (self.part(inner), self.part(dot));
                let parts = [self.algebra.repeat(dot, 0, None), self.algebra.not(inner)];
                self.algebra.and(parts)
            }
            View::Repeat(inner, repeat) => {
                let inner = self.part(inner);
                self.algebra.repeat(inner, repeat.min, repeat.max)
            }
        }
    }

    pub(crate) fn class(&mut self, class: ClassId) -> Expr {
        if let Some(known) = self.classes[class.index()] {
            return known;
        }
        let set = &self.query.classes()[class.index()];
        let ways = self.alphabet.spelling().spell(set, self.alphabet.replaces_strays);
        let mut symbols = |units| self.algebra.class_of(&self.alphabet.symbols_of(units));
        let sequences = ways.iter().map(|way| way.iter().map(&mut symbols).collect()).collect();
        let expr = self.or_of_sequences(sequences);
        self.classes[class.index()] = Some(expr);
        expr
    }

    fn look(&mut self, places: Places) -> Expr {
        self.algebra.look(if self.direction == Direction::Forward {
            places
        } else {
            places.reversed()
        })
    }

    fn add_factors(&mut self, tree: &Tree, factors: &mut Vec<Expr>) {
        match tree {
            Tree::Concat(parts) => parts.iter().for_each(|part| self.add_factors(part, factors)),
            Tree::Group(inner, _) => self.add_factors(inner, factors),
            _ => factors.push(self.part(tree)),
        }
    }

    fn add_branches(&mut self, tree: &Tree, sequences: &mut Vec<Vec<Expr>>) {
        match tree {
            Tree::Or(branches) => {
                branches.iter().for_each(|branch| self.add_branches(branch, sequences))
            }
            Tree::Group(inner, _) => self.add_branches(inner, sequences),
            _ => {
                let mut factors = Vec::new();
                self.add_factors(tree, &mut factors);
                sequences.push(factors);
            }
        }
    }

    /// `factors` are in the order of the text.
    fn sequence(&mut self, factors: Vec<Expr>) -> Expr {
        self.or_of_sequences(vec![factors])
    }

    fn or_of_sequences(&mut self, mut sequences: Vec<Vec<Expr>>) -> Expr {
        if self.direction == Direction::Backward {
            sequences.iter_mut().for_each(|factors| factors.reverse());
        }
        self.algebra.or_of_sequences(&mut sequences)
    }
}
