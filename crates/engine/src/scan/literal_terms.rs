//! Decides a prefilter's candidates where they lie, if the formula only asks for some plain literals
//! and against others, as `(ERROR|WARN) & disk & ~retry` does. That saves copying the lines, and each
//! term is looked for only in those that the terms before it left.

use std::ops::Range;

use xgrep_syntax::Formula;

use crate::analysis::Analysed;
use crate::tuning::costs;
use crate::vector::LiteralTest;

pub(crate) struct LiteralTerms {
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
    pub(crate) fn new(analysed: &Analysed, formula: &Formula) -> Option<LiteralTerms> {
        let mut terms = LiteralTerms {
            conditions: Vec::new(),
            terminator: analysed.terminator,
            found: Vec::new(),
        };
        terms.require(analysed, formula, true)?;
        Some(terms)
    }

    fn require(&mut self, analysed: &Analysed, formula: &Formula, is_wanted: bool) -> Option<()> {
        match (formula, is_wanted) {
            (Formula::Not(inner), _) => self.require(analysed, inner, !is_wanted),
            (Formula::And(parts), true) | (Formula::Or(parts), false) => {
                parts.iter().try_for_each(|part| self.require(analysed, part, is_wanted))
            }
            _ => {
                let literals = alternatives(analysed, formula)?;
                self.conditions.push(Condition { literals, is_wanted });
                let count: usize = self.conditions.iter().map(|it| it.literals.len()).sum();
                (count <= costs::MOST_LITERAL_TERMS).then_some(())
            }
        }
    }

    /// Keeps those of the `lines` of `piece` that are selected. All are known to have `known`.
    pub(crate) fn retain(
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
pub(super) fn alternatives(analysed: &Analysed, formula: &Formula) -> Option<Vec<LiteralTest>> {
    match formula {
        &Formula::Term(term) if analysed.query.list(term).is_none() => {
            let windows = Some(analysed.facts(term)).filter(|it| !it.may_end_line())?.literals()?;
            windows.iter().map(|window| LiteralTest::new(window)).collect()
        }
        Formula::Or(parts) if parts.len() <= costs::MOST_LITERAL_TERMS => {
            let each = parts.iter().map(|part| alternatives(analysed, part));
            Some(each.collect::<Option<Vec<_>>>()?.concat())
        }
        _ => None,
    }
}
