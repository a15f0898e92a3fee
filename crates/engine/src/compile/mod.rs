//! The compiled query, which all threads share. It is immutable: every cache belongs to a matcher.
//!
//! `simplify` rewrites a query for selecting lines, `fixed` recognises a term of fixed length, and
//! `rules` takes a term of many alternatives apart.

pub(crate) mod fixed;
pub(crate) mod rules;
pub(crate) mod simplify;

use std::sync::{Arc, OnceLock};

use xgrep_algebra::{Algebra, Alphabet, Direction, LookArounds, Lowering};
use xgrep_syntax::Query;

use crate::dfa::ByteClasses;
use crate::lines::Tuning;
use rules::Rules;

pub(crate) struct Compiled {
    pub(crate) query: Query,
    pub(crate) alphabet: Alphabet,
    pub(crate) classes: ByteClasses,
    pub(crate) look_arounds: LookArounds,
    pub(crate) tuning: Tuning,
    pub(crate) terminator: u8,
    /// Indexed by term, and built on first use.
    rules: Vec<OnceLock<Option<Arc<Rules>>>>,
}

impl Compiled {
    pub(crate) fn new(query: Query, tuning: Tuning) -> Compiled {
        let alphabet = Alphabet::new(&[&query]);
        let terminator = query.options().terminator.byte();
        let classes = ByteClasses::new(&alphabet, terminator);
        let look_arounds = LookArounds::of(&query);
        let rules = vec![OnceLock::new(); query.terms().len()];
        Compiled { query, alphabet, classes, look_arounds, tuning, terminator, rules }
    }

    /// The alternatives of `term`, if it has so many that they are searched by their literals.
    pub(crate) fn rules(&self, term: usize) -> Option<&Arc<Rules>> {
        self.rules[term].get_or_init(|| Rules::new(self, term).map(Arc::new)).as_ref()
    }

    /// Runs `build` to lower trees into a new algebra, and returns the algebra with the result.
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
