//! Notes on searches that may well be meant as they stand. Only a person at a terminal gets them.

use xgrep_syntax::{Formula, Role, Term};

use super::decided::first_sound;
use crate::notes::Subject;
use crate::notes::fixes::{Fix, escaping};

/// `-l 'A & ~B'`.
pub(super) fn files_by_line(subject: Subject) -> Option<String> {
    fn combines(formula: &Formula) -> bool {
        match formula {
            Formula::Term(_) => false,
            Formula::Or(parts) => parts.iter().any(combines),
            Formula::And(_) | Formula::Not(_) => true,
        }
    }
    let circumstances = subject.circumstances;
    (circumstances.watched && circumstances.lists_files && combines(subject.query.formula())).then(|| {
        "this goes by whether one line of a file meets the whole pattern, as --scope line says; \
         to judge each file as a whole, add --scope file"
            .into()
    })
}

/// `-o '\w+ & ~(if|else)'`, where the other operands look like conditions on the first one's match.
pub(super) fn matches_of_terms(subject: Subject) -> Option<String> {
    let Subject { circumstances, sources, query } = subject;
    let ([pattern], [first, others @ ..]) = (&sources.alternatives[..], query.terms()) else {
        return None;
    };
    let is_condition = |term: &Term| !term.positive || subject.text_of(term).starts_with(".*");
    let others = || others.iter().filter(|term| !term.filter);
    let applies = circumstances.watched
        && circumstances.uses_matches
        && !circumstances.wide_scope
        && first.positive
        && others().next().is_some()
        && others().all(is_condition);
    let words = applies.then(|| {
        let fix = Fix::default().inserting(0, 0, &format!(r"\b{}", subject.new_group()));
        fix.inserting(0, pattern.len(), r")\b")
    });
    let fix = first_sound(subject, words, 0)?.shown(sources);
    Some(format!(
        "here & and ~ choose lines, and do not limit what a match is; to apply them to each word, write {fix}"
    ))
}

/// `2>&1`.
pub(super) fn unspaced_and(subject: Subject) -> Option<String> {
    let ands = || subject.signs(Role::And);
    let applies = subject.circumstances.watched
        && ands().next().is_some()
        && ands().all(|sign| !sign.is_spaced() && subject.term_of(sign).is_none())
        && subject.signs(Role::Not).next().is_none();
    let fix = applies.then(|| escaping(ands()).shown(subject.sources))?;
    Some(format!(r#"& was read as "and"; for the character, write {fix}"#))
}
