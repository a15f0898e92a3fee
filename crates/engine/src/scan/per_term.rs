//! Scans for one term at a time and combines the lines by the formula, where the product of the
//! terms' automata would have too many states.

use std::sync::Arc;

use xgrep_syntax::Formula;

use super::by_matches::ByMatches;
use super::{Scan, Segments, choose};
use crate::compile::Compiled;
use crate::vector::Marks;

enum Part {
    /// Its scan is made when it is first needed: after the first terms of a long `&`, no line may be left.
    Term(usize, Option<Box<dyn Scan>>),
    And(Vec<Part>),
    Or(Vec<Part>),
    Not(Box<Part>),
}

struct PerTerm {
    whole: Part,
    compiled: Arc<Compiled>,
    /// The cache budget of each term.
    budget: usize,
    line_ends: Marks,
}

/// None for a lone term that cannot be taken apart. The terms share `budget`.
pub(super) fn new(
    compiled: &Arc<Compiled>,
    formula: &Formula,
    budget: usize,
) -> Option<Box<dyn Scan>> {
    if let Formula::Term(term) = formula {
        if compiled.query.terms()[*term].tree.has_look_around() {
            // The match finder runs each look-around as its own automaton, which avoids their
            // product.
            return Some(Box::new(ByMatches::new(compiled, *term)));
        }
        return Some(Box::new(Segments::new(compiled, *term, budget)?));
    }
    let (whole, budget) = (Part::new(formula), budget / compiled.query.terms().len().max(1));
    Some(Box::new(PerTerm {
        whole,
        compiled: compiled.clone(),
        budget,
        line_ends: Marks::default(),
    }))
}

impl Scan for PerTerm {
    fn mark(&mut self, piece: &[u8], marks: &mut Marks) {
        self.line_ends.set_to_line_ends(piece, self.compiled.terminator);
        let new = |term| choose(&self.compiled, &Formula::Term(term), self.budget);
        self.whole.mark(piece, &self.line_ends, &new, marks);
    }
}

impl Part {
    fn new(formula: &Formula) -> Part {
        match formula {
            Formula::Term(term) => Part::Term(*term, None),
            Formula::And(parts) => Part::And(parts.iter().map(Part::new).collect()),
            Formula::Or(parts) => Part::Or(parts.iter().map(Part::new).collect()),
            Formula::Not(inner) => Part::Not(Box::new(Part::new(inner))),
        }
    }

    fn mark(
        &mut self,
        piece: &[u8],
        line_ends: &Marks,
        new: &impl Fn(usize) -> Box<dyn Scan>,
        marks: &mut Marks,
    ) {
        let mut other = Marks::default();
        match self {
            Part::Term(term, scan) => scan.get_or_insert_with(|| new(*term)).mark(piece, marks),
            Part::And(parts) => {
                marks.clone_from(line_ends);
                for part in parts {
                    if marks.next(0).is_none() {
                        break;
                    }
                    part.mark(piece, line_ends, new, &mut other);
                    marks.merge(&other, |all, part| all & part);
                }
            }
            Part::Or(parts) => {
                marks.reset(piece.len());
                for part in parts {
                    part.mark(piece, line_ends, new, &mut other);
                    marks.merge(&other, |any, part| any | part);
                }
            }
            Part::Not(inner) => {
                inner.mark(piece, line_ends, new, marks);
                marks.merge(line_ends, |inner, ends| ends & !inner);
            }
        }
    }
}
