//! A term that must cover its whole line, as `^(a.* & ~(.*z))$` does. All operands of its operators
//! then read the same text, so each can be a term of its own: `^a.*$ & ^.*$ & ~(^.*z$)`.

use regex_syntax::hir::LookSet;

use crate::{Formula, LINE_END_CR, Look, Query, Repeat, Set, Term, Terminator, Tree, View};

impl Query {
    /// A query of simpler terms that selects the lines that have `term`, if that is an operation
    /// between the two ends of a line. Its one match is then the line without its line end.
    pub fn taken_apart(&self, term: usize) -> Option<Query> {
        let whole = &self.terms[term];
        let Tree::Concat(parts) = bare(&whole.tree) else { return None };
        let [Tree::Look(start), middle, Tree::Look(end)] = &parts[..] else { return None };
        // Otherwise a line could have a second start or end.
        let by_newlines = self.options.terminator == Terminator::Newline;
        let has_one_place =
            |look: Look, edge, newline| look == edge || (look == newline && by_newlines);
        let applies = has_one_place(*start, Look::Start, Look::StartLF)
            && has_one_place(*end, Look::End, Look::EndLF)
            && !self.options.multiline
            && !self.classes.iter().any(|class| class.contains(LINE_END_CR))
            && is_operation(middle);
        applies.then(|| self.operands_between(whole, middle, [*start, *end]))
    }

    /// Like [`Query::taken_apart`], under any options for line ends, if `term` cannot match one. Its
    /// matches are then the stretches between two line ends that the query selects, when each is
    /// given to it as a line.
    pub fn taken_apart_by_segments(&self, term: usize) -> Option<Query> {
        let whole = &self.terms[term];
        let Tree::Concat(parts) = bare(&whole.tree) else { return None };
        let (middle, cr_is_an_end) = match &parts[..] {
            [Tree::Look(Look::StartLF), middle, Tree::Look(Look::EndLF)] => (middle, false),
            [Tree::Look(Look::StartCRLF), middle, Tree::Look(Look::EndCRLF)] => (middle, true),
            _ => return None,
        };
        let has_line_end = |class: &Set| {
            class.contains(b'\n'.into())
                || class.contains(LINE_END_CR)
                || (cr_is_an_end && class.contains(b'\r'.into()))
        };
        let mut sees_past = |tree: &Tree| match tree.view() {
            View::Look(look) => LookSet::singleton(look).contains_anchor(),
            View::LookAround(_) => true,
            _ => false,
        };
        let applies = self.options.terminator == Terminator::Newline
            && is_operation(middle)
            && !self.has_class(middle, has_line_end)
            && !middle.any(&mut sees_past)
            && !middle.resets_start();
        applies.then(|| self.operands_between(whole, middle, [Look::StartLF, Look::EndLF]))
    }

    /// The query whose terms are the operands of `middle`, each between `start` and `end`.
    fn operands_between(&self, whole: &Term, middle: &Tree, [start, end]: [Look; 2]) -> Query {
        let mut terms = Vec::new();
        let formula = formula_of(middle, true, &mut |part, positive| {
            let tree = Tree::Concat(vec![Tree::Look(start), part, Tree::Look(end)]);
            let span = whole.span.clone();
            terms.push(Term { tree, positive, span, ..*whole });
            Formula::Term(terms.len() - 1)
        });
        self.with_terms(formula, terms, self.classes.clone())
    }
}

/// What is inside any groups.
fn bare(tree: &Tree) -> &Tree {
    match tree {
        Tree::Group(inner, _) => bare(inner),
        Tree::Concat(parts) if parts.len() == 1 => bare(&parts[0]),
        _ => tree,
    }
}

fn is_operation(tree: &Tree) -> bool {
    match bare(tree) {
        Tree::And(_) | Tree::Not { .. } => true,
        Tree::Or(branches) => branches.iter().any(is_operation),
        _ => false,
    }
}

fn formula_of(tree: &Tree, positive: bool, add: &mut impl FnMut(Tree, bool) -> Formula) -> Formula {
    let mut each =
        |parts: &[Tree]| parts.iter().map(|part| formula_of(part, positive, add)).collect();
    match bare(tree) {
        Tree::And(parts) => Formula::And(each(parts)),
        Tree::Or(parts) if is_operation(tree) => Formula::Or(each(parts)),
        Tree::Not { inner, dot } => {
            let dots = Tree::Repeat(dot.clone(), Repeat { min: 0, max: None, greedy: true });
            let lacks = Formula::Not(Box::new(formula_of(inner, !positive, add)));
            Formula::And(vec![lacks, add(dots, positive)])
        }
        other => add(other.clone(), positive),
    }
}
