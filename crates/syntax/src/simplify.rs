//! Rewrites a query into one that selects the same lines with less work. Its matches differ.
//!
//! | written | selects as | because |
//! |---|---|---|
//! | `.{0,40}A\w+` | `A\w` | a line has a match of the one just if it has one of the other |
//! | `~A & ~B & …` | `~(A\|B\|…)` | many alternatives are searched at once, and many terms one by one |

use crate::{Formula, Query, Repeat, Tree};

impl Query {
    /// A simpler query that selects the same lines as `formula`, or None if there is nothing to
    /// simplify. It has the rewrites of [`Query::for_selecting`] too. Where `many` or more sibling
    /// terms can be merged, they become one alternation.
    #[doc(hidden)]
    pub fn simplified(&self, formula: &Formula, many: usize) -> Option<Query> {
        match self.for_selecting(formula) {
            Some(query) => Some(query.trimmed(query.formula(), many).unwrap_or(query)),
            None => self.trimmed(formula, many),
        }
    }

    fn trimmed(&self, formula: &Formula, many: usize) -> Option<Query> {
        let terms = formula.terms();
        let mut trees = terms.iter().map(|&term| &self.terms()[term].tree);
        let can_trim = trees.any(|tree| is_loose(tree, true) || is_loose(tree, false));
        let has_list = terms.iter().any(|&term| self.list(term).is_some());
        // A list would be prepared again for the new query.
        if has_list || !(can_trim || terms.len() >= many) {
            return None;
        }
        let mut rewriter = Rewriter { query: self, many, trees: Vec::new() };
        let formula = rewriter.formula(formula);
        Some(self.with_trees(formula, rewriter.trees))
    }
}

struct Rewriter<'a> {
    query: &'a Query,
    many: usize,
    /// The new terms, each with the number of the term that it comes from.
    trees: Vec<(usize, Tree)>,
}

impl Rewriter<'_> {
    fn formula(&mut self, formula: &Formula) -> Formula {
        match formula {
            Formula::Term(term) => self.add(&[*term]),
            Formula::Not(inner) => Formula::Not(Box::new(self.formula(inner))),
            Formula::Or(parts) => Formula::Or(self.operands(parts, false)),
            Formula::And(parts) => Formula::And(self.operands(parts, true)),
        }
    }

    /// Unites the operands that are terms, or with `negated` those that are negated terms.
    fn operands(&mut self, parts: &[Formula], negated: bool) -> Vec<Formula> {
        let terms = self.query.terms();
        let term_of = |part: &Formula| {
            let term = match (part, negated) {
                (Formula::Term(term), false) => *term,
                (Formula::Not(inner), true) if let Formula::Term(term) = **inner => term,
                _ => return None,
            };
            terms[term].tree.always_reads().then_some(term)
        };
        let united: Vec<usize> = parts.iter().filter_map(term_of).collect();
        let unites = united.len() >= self.many;
        let others = parts.iter().filter(|part| !unites || term_of(part).is_none());
        let mut operands: Vec<Formula> = others.map(|part| self.formula(part)).collect();
        if unites {
            let union = self.add(&united);
            operands.push(if negated { Formula::Not(Box::new(union)) } else { union });
        }
        operands
    }

    /// The term for the lines that have any of `terms`.
    fn add(&mut self, terms: &[usize]) -> Formula {
        let trimmed = |&term: &usize| {
            let whole = &self.query.terms()[term].tree;
            let mut tree = whole.clone();
            trim(&mut tree, true);
            trim(&mut tree, false);
            // An empty match is not allowed at every position, so a term must not be trimmed until
            // it can be empty.
            if tree.always_reads() { tree } else { whole.clone() }
        };
        let tree = match terms {
            [only] => trimmed(only),
            _ => Tree::Or(terms.iter().map(trimmed).collect()),
        };
        self.trees.push((terms[0], tree));
        Formula::Term(self.trees.len() - 1)
    }
}

/// Whether `tree` has a repetition of variable count at its start (with `at_start`) or at its end.
fn is_loose(tree: &Tree, at_start: bool) -> bool {
    match tree {
        Tree::Repeat(_, repeat) => repeat.max != Some(repeat.min),
        Tree::Group(..) | Tree::Or(_) => tree.children().any(|child| is_loose(child, at_start)),
        Tree::Concat(parts) => {
            let outer = if at_start { parts.first() } else { parts.last() };
            outer.is_some_and(|part| is_loose(part, at_start))
        }
        _ => false,
    }
}

/// Cuts the repetitions at the start of `tree` (with `at_start`) or at its end to their minimum
/// count. Returns whether nothing is left of `tree`.
fn trim(tree: &mut Tree, at_start: bool) -> bool {
    match tree {
        Tree::Repeat(_, Repeat { min, max, .. }) if *max == Some(*min) => return false,
        Tree::Repeat(_, Repeat { min: 0, .. }) => *tree = Tree::Concat(Vec::new()),
        Tree::Repeat(_, repeat) => repeat.max = Some(repeat.min),
        Tree::Group(inner, _) => return trim(inner, at_start),
        Tree::Or(branches) => branches.iter_mut().for_each(|branch| _ = trim(branch, at_start)),
        Tree::Concat(parts) if at_start => return parts.iter_mut().all(|part| trim(part, true)),
        Tree::Concat(parts) => return parts.iter_mut().rev().all(|part| trim(part, false)),
        Tree::Class(_) | Tree::Look(_) | Tree::And(_) | Tree::Not { .. } => {}
    }
    matches!(tree, Tree::Concat(_))
}
