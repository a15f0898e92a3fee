//! From written trees to normal expressions, forwards or reversed.

use xgrep_syntax::{ClassId, Formula, Query, Tree};

use crate::alphabet::start_places;
use crate::{Algebra, Alphabet, Expr, Places};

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
}

impl<'a> Lowering<'a> {
    /// `alphabet` must have been made for `query`, and `algebra` for `alphabet`.
    pub fn new(
        algebra: &'a mut Algebra,
        alphabet: &'a Alphabet,
        query: &'a Query,
        direction: Direction,
    ) -> Lowering<'a> {
        Lowering { algebra, alphabet, query, direction, classes: vec![None; query.classes().len()] }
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
                let term = self.term(tree);
                self.algebra.sequence(&[Expr::ANYTHING, term], Expr::ANYTHING)
            }
        }
    }

    /// A whole term's tree, kept from starting where no match may.
    pub fn term(&mut self, tree: &Tree) -> Expr {
        let factors = vec![self.look(start_places(self.query, tree)), self.tree(tree)];
        self.sequence(factors)
    }

    /// The texts that `tree` matches.
    pub fn tree(&mut self, tree: &Tree) -> Expr {
        match tree {
            Tree::Class(class) => self.class(*class),
            Tree::Look(look) => self.look(Places::of_look(*look)),
            Tree::Group(inner, _) => self.tree(inner),
            Tree::Concat(_) => {
                let mut factors = Vec::new();
                self.add_factors(tree, &mut factors);
                self.sequence(factors)
            }
            Tree::Or(_) => {
                let mut sequences = Vec::new();
                self.add_branches(tree, &mut sequences);
                self.or_of_sequences(sequences)
            }
            Tree::And(parts) => {
                let parts: Vec<_> = parts.iter().map(|part| self.tree(part)).collect();
                self.algebra.and(parts)
            }
            Tree::Not { inner, dot } => {
                let (inner, dot) = (self.tree(inner), self.tree(dot));
                let parts = [self.algebra.repeat(dot, 0, None), self.algebra.not(inner)];
                self.algebra.and(parts)
            }
            Tree::Repeat(inner, repeat) => {
                let inner = self.tree(inner);
                self.algebra.repeat(inner, repeat.min, repeat.max)
            }
        }
    }

    pub(crate) fn class(&mut self, class: ClassId) -> Expr {
        if let Some(known) = self.classes[class.index()] {
            return known;
        }
        let ways = self.alphabet.spelling().spell(&self.query.classes()[class.index()]);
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
            _ => factors.push(self.tree(tree)),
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
