//! What is true of a query whatever the text. It is worked out once, and all threads share it.
//!
//! [`Facts`] has all that the planner and the strategies know of a term's form. `fixed` has the
//! derivatives of a term of fixed length.

mod byte_classes;
mod facts;
mod fixed;
mod lead;
mod letter;
mod walk;

use std::sync::{Arc, OnceLock};

use xgrep_algebra::{Algebra, Alphabet, Direction, LookArounds, Lowering};
use xgrep_syntax::{ClassId, Query, Tree};

use crate::tuning::{Strategy, Tuning};
pub(crate) use byte_classes::ByteClasses;
pub(crate) use facts::{Anchors, Chain, Element, Facts, Required, multiply, required_by};
pub(crate) use fixed::Fixed;
pub(crate) use lead::Lead;
pub(crate) use letter::Letter;

/// A query with its analyses, each of which is made when it is first asked for.
pub(crate) struct Analysed {
    pub(crate) query: Query,
    pub(crate) alphabet: Arc<Alphabet>,
    pub(crate) look_arounds: LookArounds,
    pub(crate) tuning: Tuning,
    pub(crate) terminator: u8,
    byte_classes: OnceLock<ByteClasses>,
    /// By class.
    letters: Vec<OnceLock<Arc<Letter>>>,
    /// By term.
    facts: Vec<OnceLock<Box<Facts>>>,
    fixed: Vec<OnceLock<Option<Fixed>>>,
}

impl Analysed {
    pub(crate) fn new(query: Query, tuning: Tuning) -> Analysed {
        Analysed {
            alphabet: Arc::new(Alphabet::new(&[&query])),
            look_arounds: LookArounds::of(&query),
            tuning,
            terminator: query.options().terminator.byte(),
            byte_classes: OnceLock::new(),
            letters: query.classes().iter().map(|_| OnceLock::new()).collect(),
            facts: query.terms().iter().map(|_| OnceLock::new()).collect(),
            fixed: query.terms().iter().map(|_| OnceLock::new()).collect(),
            query,
        }
    }

    pub(crate) fn tree(&self, term: usize) -> &Tree {
        &self.query.terms()[term].tree
    }

    pub(crate) fn facts(&self, term: usize) -> &Facts {
        self.facts[term].get_or_init(|| Box::new(Facts::of(self, [self.tree(term)])))
    }

    /// None unless the term has a fixed length, and that strategy is allowed.
    pub(crate) fn fixed(&self, term: usize) -> Option<&Fixed> {
        let make = || self.tuning.allows(Strategy::Fixed).then(|| Fixed::new(self, term))?;
        self.fixed[term].get_or_init(make).as_ref()
    }

    pub(crate) fn byte_classes(&self) -> &ByteClasses {
        self.byte_classes.get_or_init(|| ByteClasses::new(&self.alphabet, self.terminator))
    }

    fn letter(&self, class: ClassId) -> &Arc<Letter> {
        let (set, cr_ends_lines) =
            (&self.query.classes()[class.index()], self.alphabet.cr_ends_lines());
        self.letters[class.index()].get_or_init(|| Arc::new(Letter::of(set, cr_ends_lines)))
    }

    /// Runs `build` to lower trees into a new algebra, and returns the algebra with the result.
    pub(crate) fn lower<T>(
        &self,
        direction: Direction,
        build: impl FnOnce(Lowering) -> T,
    ) -> (Algebra, T) {
        let mut algebra = Algebra::new(&self.alphabet);
        let built = build(Lowering::new(&mut algebra, &self.alphabet, &self.query, direction));
        (algebra, built)
    }

    /// Like [`Analysed::lower`], for an automaton that asks an oracle about look-arounds.
    pub(crate) fn lower_for_oracle<T>(
        &self,
        direction: Direction,
        build: impl FnOnce(&mut Lowering) -> T,
    ) -> (Algebra, T) {
        self.lower(direction, |lowering| build(&mut lowering.with_oracle(&self.look_arounds)))
    }
}
