//! The stated limits on a pattern.

use crate::{Error, Formula, Query, Tree};

/// Every later walk over a tree or an expression recurses to about this depth.
pub(crate) const MAX_NESTING: u32 = 250;

/// Each level has automata of its own, which the level above waits for at every step.
pub(crate) const MAX_LOOK_AROUND_NESTING: u32 = 32;

pub(crate) const MAX_REPETITION: u32 = 100_000;

/// A search may have to read a line once for each term that the line must have.
const MAX_REQUIRED_TERMS: usize = 10_000;

pub(crate) const DEFAULT_SIZE_LIMIT: usize = 100 << 20;

/// About what one position costs in a state of the automaton.
const BYTES_PER_POSITION: usize = 16;

/// The bytes that `tree` needs with its counts written out. Counts are never written out to
/// compile, but one state can come to hold every position.
pub(crate) fn size(tree: &Tree) -> usize {
    let inside = tree.children().map(size).fold(0, usize::saturating_add);
    let rounds = match tree {
        Tree::Repeat(_, repeat) => repeat.max.unwrap_or(repeat.min).max(1),
        _ => 1,
    };
    inside.max(BYTES_PER_POSITION).saturating_mul(rounds as usize)
}

/// Refuses an `&` in `formula` that requires too many terms. Excluded terms are searched all at once.
pub(crate) fn check_conjunctions(query: &Query, formula: &Formula) -> Result<(), Error> {
    let parts = match formula {
        Formula::Term(_) => return Ok(()),
        Formula::Not(inner) => return check_conjunctions(query, inner),
        Formula::And(parts) | Formula::Or(parts) => parts,
    };
    let term = |part: &Formula| if let Formula::Term(term) = *part { Some(term) } else { None };
    let excess = parts.iter().filter_map(term).nth(MAX_REQUIRED_TERMS);
    if let (Formula::And(_), Some(term)) = (formula, excess) {
        let term = &query.terms[term];
        return Err(Error::new(
            &query.readings[term.source].text,
            term.span.clone(),
            format!("the number of terms joined by & is over the limit of {MAX_REQUIRED_TERMS}"),
            "split them among several searches in a pipe; for lines with any of the terms, give one a line to -f",
        ));
    }
    parts.iter().try_for_each(|part| check_conjunctions(query, part))
}
