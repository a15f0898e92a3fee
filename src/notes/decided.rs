//! The notes that need a decision about languages. A fix is offered once it is seen to be sound.

use std::cmp::Reverse;

use xgrep_automata::{Expr, Pattern, Space};
use xgrep_syntax::{Role, Term, Tree, parse};

use super::complements::{complemented, idle_complement, reaching};
use super::conflicts::no_line;
use super::fixes::{Fix, anywhere, grouped, layout_trimmed, quoted, texts};
use super::judge::Judge;
use super::{Sign, Subject, escaping};

/// Longer patterns come from programs, and merely reading them again would pass the budget.
const LONGEST: usize = 4096;

enum Flaw<'a> {
    /// The signs of one `&` operation inside a term, which no text satisfies.
    DeadAnd(Vec<Sign<'a>>),
    NoLine,
    EveryLine,
}

pub(super) fn note(subject: Subject) -> Option<String> {
    if texts(subject.sources).map(|text| text.len() + 1).sum::<usize>() > LONGEST {
        return None;
    }
    let (pattern, mut judge) = (Pattern::of_query(subject.query.clone()), Judge::new());
    match judge.ask(&[&pattern], |space| flaw(subject, &pattern, space))? {
        Some(Flaw::DeadAnd(signs)) => Some(dead_and(subject, &signs)),
        Some(Flaw::NoLine) => Some(no_line(subject, &pattern)),
        Some(Flaw::EveryLine) => Some(every_line(subject)),
        None => idle_complement(subject, &pattern, &mut judge),
    }
}

/// The first flaw, or `Some(None)` when there is certainly none.
fn flaw<'a>(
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
    if !subject.circumstances.line_by_line || subject.sources.alternatives.is_empty() {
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
fn intersections<'a>(subject: Subject<'a>, term: &'a Term) -> Vec<(&'a Tree, Vec<Sign<'a>>)> {
    let (mut trees, mut pending) = (Vec::new(), vec![&term.tree]);
    while let Some(tree) = pending.pop() {
        trees.extend(matches!(tree, Tree::And(_)).then_some(tree));
        pending.extend(tree.children().collect::<Vec<_>>().into_iter().rev());
    }
    let inside = |sign: &Sign| sign.source == term.source && term.span.contains(&sign.mark.at);
    let mut signs: Vec<Sign> = subject.signs(Role::And).filter(inside).collect();
    signs.sort_by_key(|sign| (sign.mark.span.start, Reverse(sign.mark.span.end)));
    let operations = signs.chunk_by(|a, b| a.mark.span == b.mark.span).map(<[Sign]>::to_vec);
    trees.into_iter().zip(operations).collect::<Vec<_>>().into_iter().rev().collect()
}

/// The first of `fixes` after which the patterns have no flaw and pass `test`.
pub(super) fn first_sound(
    subject: Subject,
    fixes: impl IntoIterator<Item = Fix>,
    mut test: impl FnMut(&Pattern, &mut Judge) -> Option<bool>,
) -> Option<Fix> {
    let mut judge = Judge::new();
    let mut is_sound = |fix: &Fix| {
        let sources = &fix.applied_to(subject.sources);
        let pattern = Pattern::of_query(parse(sources, subject.query.options()).ok()?);
        let fixed = Subject { sources, query: pattern.query(), ..subject };
        let flaw = judge.ask(&[&pattern], |space| flaw(fixed, &pattern, space))?;
        Some(flaw.is_none() && test(&pattern, &mut judge)?)
    };
    fixes.into_iter().find(|fix| is_sound(fix) == Some(true))
}

fn dead_and(subject: Subject, signs: &[Sign]) -> String {
    let Sign { source, text, mark } = signs[0];
    let cause = format!(
        "{} can never match: inside a term, & asks for one piece of text that matches every operand",
        quoted(signs[0].operation())
    );
    let starts = std::iter::once(mark.span.start).chain(signs.iter().map(|sign| sign.mark.at + 1));
    let ends = signs.iter().map(|sign| sign.mark.at).chain([mark.span.end]);
    let widen = |(start, end)| match layout_trimmed(&text[start..end]) {
        operand if operand.starts_with('~') => operand.to_owned(),
        operand => anywhere(operand),
    };
    let operands: Vec<String> = starts.zip(ends).map(widen).collect();
    let widened =
        signs[0].is_spaced().then(|| Fix::new(source, mark.span.clone(), &operands.join(" & ")));
    match first_sound(subject, widened, |_, _| Some(true)) {
        Some(fix) => {
            format!("{cause}; for text that holds each, write {}", fix.shown(subject.sources))
        }
        None => {
            let fix = escaping(signs.iter().copied());
            format!("{cause}; for the character, write {}", fix.shown(subject.sources))
        }
    }
}

fn every_line(subject: Subject) -> String {
    let whole_line = subject.signs(Role::Not).filter_map(|sign| {
        let term = subject.term_of(sign).filter(|term| term.span == sign.mark.span)?;
        let lacking = format!("^~({})$", anywhere(&grouped(complemented(sign))));
        Some(Fix::new(sign.source, term.span.clone(), &lacking))
    });
    let whole_line: Vec<Fix> = whole_line
        .chain(subject.signs(Role::Not).flat_map(|sign| reaching(subject, sign)))
        .collect();
    match first_sound(subject, whole_line, |_, _| Some(true)) {
        Some(fix) => format!(
            "every line matches, since ~ inside a term is content with any piece of the line, \
             even an empty one; to speak of all of it, write {}",
            fix.shown(subject.sources)
        ),
        None => format!(
            "every line matches, the empty one too, when & and ~ are read as operators; {}",
            for_the_characters(subject)
        ),
    }
}

pub(super) fn for_the_characters(subject: Subject) -> String {
    let fix = escaping(subject.signs(Role::And).chain(subject.signs(Role::Not)));
    format!("for the characters, write {}", fix.shown(subject.sources))
}
