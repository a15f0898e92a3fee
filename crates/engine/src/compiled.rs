//! What all threads share of a query. It never changes; every cache belongs to one matcher.

use std::sync::Arc;

use xgrep_algebra::{Algebra, Alphabet, Direction, LookArounds, Lowering};
use xgrep_syntax::Query;

use crate::dfa::ByteClasses;
use crate::lines::Tuning;

pub(crate) struct Compiled {
    pub(crate) query: Query,
    pub(crate) alphabet: Alphabet,
    pub(crate) classes: ByteClasses,
    pub(crate) look_arounds: LookArounds,
    pub(crate) tuning: Tuning,
    pub(crate) terminator: u8,
}

impl Compiled {
    pub(crate) fn new(query: Query, tuning: Tuning) -> Compiled {
        let alphabet = Alphabet::new(&[&query]);
        let terminator = query.options().terminator.byte();
        let classes = ByteClasses::new(&alphabet, terminator);
        let look_arounds = LookArounds::of(&query);
        Compiled { query, alphabet, classes, look_arounds, tuning, terminator }
    }

    /// See [`Query::taken_apart`].
    pub(crate) fn taken_apart(&self, term: usize) -> Option<Arc<Compiled>> {
        self.query.taken_apart(term).map(|query| Arc::new(Compiled::new(query, self.tuning)))
    }

    /// A new algebra, and what `build` made in it.
    pub(crate) fn lower<T>(
        &self,
        direction: Direction,
        build: impl FnOnce(&mut Lowering) -> T,
    ) -> (Algebra, T) {
        let mut algebra = Algebra::new(&self.alphabet);
        let built = build(&mut Lowering::new(&mut algebra, &self.alphabet, &self.query, direction));
        (algebra, built)
    }

    /// Like [`Compiled::lower`], for an automaton that asks an oracle about look-arounds.
    pub(crate) fn lower_for_oracle<T>(
        &self,
        direction: Direction,
        build: impl FnOnce(&mut Lowering) -> T,
    ) -> (Algebra, T) {
        let mut algebra = Algebra::new(&self.alphabet);
        let lowering = Lowering::new(&mut algebra, &self.alphabet, &self.query, direction);
        let built = build(&mut lowering.with_oracle(&self.look_arounds));
        (algebra, built)
    }
}
