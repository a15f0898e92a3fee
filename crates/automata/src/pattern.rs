//! A parsed pattern together with the set of texts that it stands for.

use xgrep_algebra::Spelling;
use xgrep_syntax::{Crlf, Formula, Options, Query, RAW_BYTES, Sources, Tree, parse};

/// A parsed pattern, standing for the texts that it matches whole or for the lines that it selects.
#[derive(Clone, Debug)]
pub struct Pattern {
    pub(crate) query: Query,
    /// What a whole text must match, unless the pattern stands for lines.
    whole: Option<Tree>,
    /// A query with less look-around that selects the same lines. Partial derivatives can take more of it apart.
    pub(crate) simpler: Option<Query>,
}

impl Pattern {
    /// One term, matched against a whole text.
    ///
    /// # Errors
    /// It is not a valid pattern.
    pub fn text(pattern: &str) -> Result<Pattern, xgrep_syntax::Error> {
        Pattern::parse(pattern, false)
    }

    /// The lines that `xgrep` selects with it.
    ///
    /// # Errors
    /// It is not a valid pattern.
    pub fn lines(pattern: &str) -> Result<Pattern, xgrep_syntax::Error> {
        Pattern::parse(pattern, true)
    }

    /// The lines that `query` selects, each judged on its own.
    pub fn of_query(query: Query) -> Pattern {
        Pattern { simpler: query.for_selecting(query.formula()), query, whole: None }
    }

    /// The whole texts that one of the terms of `query` matches. It is meant for a query that was
    /// read with [`Options::one_term`].
    pub fn of_terms(query: Query) -> Pattern {
        let whole = match query.terms() {
            [only] => only.tree.clone(),
            terms => Tree::Or(terms.iter().map(|term| term.tree.clone()).collect()),
        };
        Pattern { query, whole: Some(whole), simpler: None }
    }

    /// How it was read.
    pub fn query(&self) -> &Query {
        &self.query
    }

    fn parse(pattern: &str, selects_lines: bool) -> Result<Pattern, xgrep_syntax::Error> {
        let mut options = Options::default();
        options.one_term = !selects_lines;
        options.crlf = Crlf::Off;
        let query = parse(&Sources::one(pattern), &options)?;
        Ok(if selects_lines { Pattern::of_query(query) } else { Pattern::of_terms(query) })
    }

    /// The one term, unless the pattern stands for lines.
    pub(crate) fn whole_term(&self) -> Option<&Tree> {
        self.whole.as_ref()
    }

    pub(crate) fn splits_characters(&self) -> bool {
        self.query.classes().iter().any(|class| class.touches(RAW_BYTES, RAW_BYTES + 0xFF))
            || (self.whole.is_none() && Spelling::of(&self.query) == Spelling::Bytes)
    }

    pub(crate) fn has_assertion(&self) -> bool {
        self.query.has_look_around() || self.has(|tree| matches!(tree, Tree::Look(_)), |_| false)
    }

    pub(crate) fn has_intersection(&self) -> bool {
        self.has(|tree| matches!(tree, Tree::And(_)), |top| matches!(top, Formula::And(_)))
    }

    pub(crate) fn has_complement(&self) -> bool {
        self.has(|tree| matches!(tree, Tree::Not { .. }), |top| matches!(top, Formula::Not(_)))
    }

    fn has(&self, mut in_term: fn(&Tree) -> bool, at_top: fn(&Formula) -> bool) -> bool {
        fn any(formula: &Formula, test: fn(&Formula) -> bool) -> bool {
            test(formula)
                || match formula {
                    Formula::Term(_) => false,
                    Formula::Not(inner) => any(inner, test),
                    Formula::And(parts) | Formula::Or(parts) => {
                        parts.iter().any(|part| any(part, test))
                    }
                }
        }
        any(self.query.formula(), at_top)
            || self.query.terms().iter().any(|term| term.tree.any(&mut in_term))
    }
}
