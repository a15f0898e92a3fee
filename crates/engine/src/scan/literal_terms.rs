//! Decides a prefilter's candidates where they lie, if the formula only asks for some plain literals
//! and against others, as `(ERROR|WARN) & disk & ~retry` does. That saves copying the lines, and each
//! term is looked for only in those that the terms before it left.

use std::ops::Range;

use xgrep_syntax::Formula;

use crate::compile::Compiled;
use crate::prefilter::literal_windows;
use crate::vector::LiteralTest;

/// Each literal is a pass over the lines, so with more than this many the DFA is cheaper.
const MOST_LITERALS: usize = 8;

pub(super) struct LiteralTerms {
    conditions: Vec<Condition>,
    terminator: u8,
    found: Vec<bool>,
}

/// A line must have one of the literals, or if they are not wanted, none.
struct Condition {
    literals: Vec<LiteralTest>,
    is_wanted: bool,
}

impl LiteralTerms {
    /// None unless `formula` is a conjunction of such conditions.
    pub(super) fn new(compiled: &Compiled, formula: &Formula) -> Option<LiteralTerms> {
        let mut terms = LiteralTerms {
            conditions: Vec::new(),
            terminator: compiled.terminator,
            found: Vec::new(),
        };
        terms.require(compiled, formula, true)?;
        Some(terms)
    }

    fn require(&mut self, compiled: &Compiled, formula: &Formula, is_wanted: bool) -> Option<()> {
        match (formula, is_wanted) {
            (Formula::Not(inner), _) => self.require(compiled, inner, !is_wanted),
            (Formula::And(parts), true) | (Formula::Or(parts), false) => {
                parts.iter().try_for_each(|part| self.require(compiled, part, is_wanted))
            }
            _ => {
                let literals = alternatives(compiled, formula)?;
                self.conditions.push(Condition { literals, is_wanted });
                let count: usize = self.conditions.iter().map(|it| it.literals.len()).sum();
                (count <= MOST_LITERALS).then_some(())
            }
        }
    }

    /// Keeps those of the `lines` of `piece` that are selected. All are known to have `known`.
    pub(super) fn retain(
        &mut self,
        piece: &[u8],
        known: Option<&LiteralTest>,
        lines: &mut Vec<Range<usize>>,
    ) {
        for Condition { literals, is_wanted } in &self.conditions {
            if *is_wanted && known.is_some_and(|known| literals.contains(known)) {
                continue;
            }
            self.found.clear();
            self.found.resize(lines.len(), false);
            for literal in literals {
                literal.find_in_lines(piece, lines, self.terminator, &mut self.found);
            }
            // `Vec::retain` would branch on each result, which cannot be predicted.
            let mut kept = 0;
            for (index, found) in self.found.iter().enumerate() {
                lines[kept] = lines[index].clone();
                kept += usize::from(found == is_wanted);
            }
            lines.truncate(kept);
        }
    }
}

/// The literals of `formula`, if it holds just where a line has one of them.
pub(super) fn alternatives(compiled: &Compiled, formula: &Formula) -> Option<Vec<LiteralTest>> {
    match formula {
        &Formula::Term(term) if compiled.query.list(term).is_none() => {
            let windows = literal_windows(compiled, &compiled.query.terms()[term].tree)?;
            windows.iter().map(|window| LiteralTest::new(window)).collect()
        }
        Formula::Or(parts) if parts.len() <= MOST_LITERALS => {
            let each = parts.iter().map(|part| alternatives(compiled, part));
            Some(each.collect::<Option<Vec<_>>>()?.concat())
        }
        _ => None,
    }
}
