//! Decides emptiness and equivalence of patterns within a budget of work. `None` means that the
//! budget ran out, or that the pattern cannot be decided line by line.

use xgrep_automata::{Expr, Limit, Pattern, Sigma, Space};
use xgrep_syntax::{Look, Query, Tree, parse};

use crate::notes::fixes::{Fix, texts};
use crate::notes::{LONGEST, Subject};

/// A few milliseconds. A sound pattern needs a small part of it, as one example settles each question.
const STEPS: usize = 150_000;

/// What making an alphabet costs, beyond a step for each range of a class.
const STEPS_FOR_A_SPACE: usize = 2000;

pub(super) struct Judge {
    steps: usize,
}

impl Judge {
    pub(super) fn new() -> Judge {
        Judge { steps: STEPS }
    }

    /// A larger budget, for checking fixes and for the several tests on each `~` within a term.
    pub(super) fn patient() -> Judge {
        Judge { steps: 10 * STEPS }
    }

    /// Whether the language that `make` builds from `patterns` is empty.
    pub(super) fn is_empty(
        &mut self,
        patterns: &[&Pattern],
        make: impl FnOnce(&mut Space) -> Expr,
    ) -> Option<bool> {
        self.ask(patterns, |space| {
            let language = make(space);
            space.is_empty(language).ok()
        })
    }

    pub(super) fn ask<T>(
        &mut self,
        patterns: &[&Pattern],
        question: impl FnOnce(&mut Space) -> Option<T>,
    ) -> Option<T> {
        let is_inexact = |query: &Query| {
            sees_past_a_line(query)
                || !(query.pcre2_terms().is_empty() && query.field_tests().is_empty())
                || query.has_address_lists()
        };
        if patterns.iter().any(|pattern| is_inexact(pattern.query())) {
            return None;
        }
        let classes = patterns.iter().flat_map(|pattern| pattern.query().classes());
        let ranges: usize = classes.map(|class| class.ranges().len()).sum();
        self.steps = self.steps.checked_sub(STEPS_FOR_A_SPACE + ranges)?;
        let limit = Limit::default().steps(self.steps);
        let mut space = Space::new(patterns, &Sigma::FileLines, limit).ok()?;
        let answer = question(&mut space);
        self.steps = space.steps_left();
        answer
    }
}

pub(super) fn is_too_long(subject: Subject) -> bool {
    texts(subject.sources).map(|text| text.len() + 1).sum::<usize>() > LONGEST
}

/// Whether `fix` leaves the selected lines as they are.
pub(super) fn selects_the_same(subject: Subject, fix: &Fix) -> Option<bool> {
    if is_too_long(subject) {
        return None;
    }
    let fixed = parse(&fix.applied_to(subject.sources), subject.query.options()).ok()?;
    let patterns = [&Pattern::of_query(subject.query.clone()), &Pattern::of_query(fixed)];
    Judge::new().is_empty(&patterns, |space| {
        let [ours, theirs] = patterns.map(|pattern| space.language(pattern));
        space.disagreement(ours, theirs)
    })
}

/// The parts of a sequence, whatever groups they stand in.
pub(super) fn factors(tree: &Tree) -> Vec<&Tree> {
    match tree {
        Tree::Concat(parts) => parts.iter().flat_map(factors).collect(),
        Tree::Group(inner, _) => factors(inner),
        other => vec![other],
    }
}

pub(super) fn is_line_end(tree: &Tree) -> bool {
    matches!(tree, Tree::Look(Look::End | Look::EndLF | Look::EndCRLF))
}

/// Under `-U` a line alone may not settle whether it is selected.
fn sees_past_a_line(query: &Query) -> bool {
    let terminator = query.options().terminator.byte().into();
    let mut is_end_of_text = |tree: &Tree| matches!(tree, Tree::Look(Look::Start | Look::End));
    query.options().multiline
        && (query.classes().iter().any(|class| class.contains(terminator))
            || query.terms().iter().any(|term| term.tree.any(&mut is_end_of_text)))
}
