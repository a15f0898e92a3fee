//! The notes that need an emptiness or universality test: an `&` that never matches, and a pattern
//! that selects no line or every line. A fix is *sound* if the fixed pattern passes these tests.

use std::cmp::Reverse;
use std::ops::Range;

use xgrep_automata::{Expr, Pattern, Space};
use xgrep_syntax::{Role, Term, Tree, parse};

use super::Finding;
use super::complement_fixes::{self, complemented, reaching};
use super::complements::leaks;
use super::conflicts::no_line;
use super::judge::{Judge, is_too_long};
use crate::notes::fixes::{Fix, anywhere, escaping, grouped, quoted, trimmed};
use crate::notes::{Sign, Subject};

/// What makes a pattern useless as a whole.
enum Flaw<'a> {
    /// The signs of one `&` operation inside a term, which no text satisfies.
    DeadAnd(Vec<Sign<'a>>),
    NoLine,
    EveryLine,
}

pub(super) fn flaw(subject: Subject) -> Option<Finding> {
    if is_too_long(subject) {
        return None;
    }
    let pattern = Pattern::of_query(subject.query.clone());
    match Judge::new().ask(&[&pattern], |space| first_flaw(subject, &pattern, space)).flatten() {
        Some(Flaw::DeadAnd(signs)) => Some(dead_and(subject, &signs)),
        Some(Flaw::NoLine) => Some(no_line(subject, &pattern)),
        Some(Flaw::EveryLine) => Some(every_line(subject)),
        None if subject.signs(Role::Not).any(|sign| subject.term_of(sign).is_some()) => {
            let leaks =
                Judge::patient().ask(&[&pattern], |space| leaks(subject, &pattern, space))?;
            Some(complement_fixes::finding(subject, leaks.first()?, leaks.len() - 1))
        }
        None => None,
    }
}

/// The first flaw, or `Some(None)` when there is certainly none.
fn first_flaw<'a>(
    subject: Subject<'a>,
    pattern: &Pattern,
    space: &mut Space,
) -> Option<Option<Flaw<'a>>> {
    for term in subject.query.terms() {
        for (tree, signs) in intersections(subject, term) {
            let somewhere = space.containing(pattern, tree);
            if space.is_empty(somewhere).ok()? {
                return Some(Some(Flaw::DeadAnd(signs)));
            }
        }
    }
    if subject.circumstances.wide_scope || subject.sources.alternatives.is_empty() {
        return Some(None);
    }
    let selected = space.language(pattern);
    if space.is_empty(selected).ok()? {
        return Some(Some(Flaw::NoLine));
    }
    let others = space.without(Expr::ANYTHING, selected);
    Some((subject.query.has_operators() && space.is_empty(others).ok()?).then_some(Flaw::EveryLine))
}

/// Each `&` operation in `term` with its signs, the inner before the outer.
pub(super) fn intersections<'a>(
    subject: Subject<'a>,
    term: &'a Term,
) -> Vec<(&'a Tree, Vec<Sign<'a>>)> {
    let (mut trees, mut pending) = (Vec::new(), vec![&term.tree]);
    while let Some(tree) = pending.pop() {
        trees.extend(matches!(tree, Tree::And(_)).then_some(tree));
        pending.extend(tree.children().collect::<Vec<_>>().into_iter().rev());
    }
    let mut signs: Vec<Sign> = subject.signs(Role::And).filter(|sign| sign.is_in(term)).collect();
    signs.sort_by_key(|sign| (sign.mark.span.start, Reverse(sign.mark.span.end)));
    let operations = signs.chunk_by(|a, b| a.mark.span == b.mark.span).map(<[Sign]>::to_vec);
    // Other syntax also lowers to intersections, and then the nodes cannot be paired with the `&`
    // signs.
    if operations.clone().count() != trees.len() {
        return Vec::new();
    }
    trees.into_iter().zip(operations).collect::<Vec<_>>().into_iter().rev().collect()
}

/// The bytes of each operand of the `&` operation that has these signs.
pub(super) fn operands(signs: &[Sign]) -> impl Iterator<Item = Range<usize>> {
    let Sign { text, mark, .. } = signs[0];
    let starts = std::iter::once(mark.span.start).chain(signs.iter().map(|sign| sign.mark.at + 1));
    let ends = signs.iter().map(|sign| sign.mark.at).chain([mark.span.end]);
    starts.zip(ends).map(move |(start, end)| trimmed(text, start..end))
}

/// The first of `fixes` after which the patterns have no flaw, and at most so many leaking `~`.
pub(super) fn first_sound(
    subject: Subject,
    fixes: impl IntoIterator<Item = Fix>,
    most_leaks: usize,
) -> Option<Fix> {
    let is_sound = |fix: &Fix| {
        let sources = &fix.applied_to(subject.sources);
        let pattern = Pattern::of_query(parse(sources, subject.query.options()).ok()?);
        let fixed = Subject { sources, query: pattern.query(), ..subject };
        Judge::patient().ask(&[&pattern], |space| {
            let has_flaw = first_flaw(fixed, &pattern, space)?.is_some();
            Some(!has_flaw && leaks(fixed, &pattern, space)?.len() <= most_leaks)
        })
    };
    fixes.into_iter().find(|fix| is_sound(fix) == Some(true))
}

fn dead_and(subject: Subject, signs: &[Sign]) -> Finding {
    let Sign { source, text, mark } = signs[0];
    let cause = format!(
        "{} can never match, since here & asks for one piece of text that matches both sides",
        quoted(signs[0].operation())
    );
    let widen = |span: Range<usize>| match &text[span] {
        operand if operand.starts_with('~') => format!("~({})", anywhere(&operand[1..])),
        operand => anywhere(operand),
    };
    let operands: Vec<String> = operands(signs).map(widen).collect();
    let widened =
        signs[0].is_spaced().then(|| Fix::new(source, mark.span.clone(), &operands.join(" & ")));
    match first_sound(subject, widened, usize::MAX) {
        Some(fix) => Finding::rewrite(cause, "for text that holds each", fix),
        None => Finding::rewrite(cause, "for the character", escaping(signs.iter().copied())),
    }
}

fn every_line(subject: Subject) -> Finding {
    let whole_line = subject.signs(Role::Not).filter_map(|sign| {
        let term = subject.term_of(sign).filter(|term| term.span == sign.mark.span)?;
        let lacking = format!("^~({})$", anywhere(&grouped(complemented(sign))));
        Some(Fix::new(sign.source, term.span.clone(), &lacking))
    });
    let whole_line: Vec<Fix> = whole_line
        .chain(subject.signs(Role::Not).flat_map(|sign| reaching(subject, sign)))
        .collect();
    match first_sound(subject, whole_line, 0) {
        Some(fix) => Finding::rewrite(
            "every line matches, since here any piece of a line may pass the ~, even an empty one",
            "to say how far it reaches",
            fix,
        ),
        None => as_characters(
            subject,
            "every line matches, the empty one too, when & and ~ are read as operators",
        ),
    }
}

pub(super) fn as_characters(subject: Subject, cause: impl Into<String>) -> Finding {
    Finding::rewrite(cause, "for the characters", escaping(subject.operators()))
}
