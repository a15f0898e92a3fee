//! Scans for one term at a time and combines the lines by the formula, where the product of the
//! terms' automata would have too many states.

use std::sync::Arc;

use xgrep_syntax::Formula;

use super::tries::Tries;
use super::{Scan, choose};
use crate::compiled::Compiled;
use crate::marks::Marks;

enum Part {
    Term(Box<dyn Scan>),
    And(Vec<Part>),
    Or(Vec<Part>),
    Not(Box<Part>),
}

struct PerTerm {
    whole: Part,
    terminator: u8,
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
            // Runs that find a match keep the automata of the look-arounds apart.
            return Some(Box::new(Tries::new(compiled, *term)));
        }
        let apart = compiled.taken_apart(*term)?;
        return new(&apart, apart.query.formula(), budget);
    }
    let whole = Part::new(compiled, formula, budget / compiled.query.terms().len().max(1));
    Some(Box::new(PerTerm { whole, terminator: compiled.terminator, line_ends: Marks::default() }))
}

impl Scan for PerTerm {
    fn mark(&mut self, piece: &[u8], marks: &mut Marks) {
        self.line_ends.reset(piece.len());
        self.line_ends.insert_matching(0, piece, 0xFF, self.terminator);
        if let Some(last) = piece.len().checked_sub(1) {
            self.line_ends.insert(last);
        }
        self.whole.mark(piece, &self.line_ends, marks);
    }
}

impl Part {
    fn new(compiled: &Arc<Compiled>, formula: &Formula, budget: usize) -> Part {
        let each = |parts: &[Formula]| {
            parts.iter().map(|part| Part::new(compiled, part, budget)).collect()
        };
        match formula {
            Formula::Term(_) => Part::Term(choose(compiled, formula, budget)),
            Formula::And(parts) => Part::And(each(parts)),
            Formula::Or(parts) => Part::Or(each(parts)),
            Formula::Not(inner) => Part::Not(Box::new(Part::new(compiled, inner, budget))),
        }
    }

    fn mark(&mut self, piece: &[u8], line_ends: &Marks, marks: &mut Marks) {
        let mut other = Marks::default();
        match self {
            Part::Term(scan) => scan.mark(piece, marks),
            Part::And(parts) => {
                marks.clone_from(line_ends);
                for part in parts {
                    if marks.next(0).is_none() {
                        break;
                    }
                    part.mark(piece, line_ends, &mut other);
                    marks.merge(&other, |all, part| all & part);
                }
            }
            Part::Or(parts) => {
                marks.reset(piece.len());
                for part in parts {
                    part.mark(piece, line_ends, &mut other);
                    marks.merge(&other, |any, part| any | part);
                }
            }
            Part::Not(inner) => {
                inner.mark(piece, line_ends, marks);
                marks.merge(line_ends, |inner, ends| ends & !inner);
            }
        }
    }
}
