//! A `~(…)` inside a term that excludes nothing, and the spellings that make it bite.

use xgrep_automata::Pattern;
use xgrep_syntax::{Role, parse};

use super::decided::first_sound;
use super::fixes::{Fix, anywhere, grouped, quoted, without_trailing_layout};
use super::judge::Judge;
use super::{Sign, Subject, written};

/// A `~(…)` in a term that could be deleted.
pub(super) fn idle_complement(
    subject: Subject,
    pattern: &Pattern,
    judge: &mut Judge,
) -> Option<String> {
    if !subject.circumstances.line_by_line || subject.circumstances.uses_matches {
        return None;
    }
    let is_same = |other: &Pattern, judge: &mut Judge| {
        judge.is_empty(&[pattern, other], |space| {
            let (ours, theirs) = (space.language(pattern), space.language(other));
            space.disagreement(ours, theirs)
        })
    };
    for sign in subject.signs(Role::Not).filter(|&sign| sign.after().starts_with('(')) {
        if subject.term_of(sign).is_none() || written::leads_a_longer_term(subject, sign).is_some()
        {
            continue;
        }
        // An operand of `&` is gone when it lets everything pass.
        let neutral = if is_operand_of_and(subject, sign) { "(?:.*)" } else { "(?:)" };
        let deleted = Fix::new(sign.source, sign.mark.span.clone(), neutral);
        let without = parse(&deleted.applied_to(subject.sources), subject.query.options()).ok()?;
        if is_same(&Pattern::of_query(without), judge)? {
            let differs = |fixed: &Pattern, judge: &mut Judge| Some(!is_same(fixed, judge)?);
            let advice = match first_sound(subject, reaching(subject, sign), differs) {
                Some(fix) => {
                    format!("to say how far it reaches, write {}", fix.shown(subject.sources))
                }
                None => format!(
                    "to drop the lines that have it, add --not {}",
                    quoted(complemented(sign))
                ),
            };
            let idle = quoted(sign.operation());
            return Some(format!(
                "{idle} excludes no line, since some other piece of text always does for it; {advice}"
            ));
        }
    }
    None
}

fn is_operand_of_and(subject: Subject, sign: Sign) -> bool {
    let span = &sign.mark.span;
    let left = without_trailing_layout(&sign.text[..span.start]).len();
    let right = sign.text.len() - sign.text[span.end..].trim_start_matches(' ').len();
    let ands =
        || subject.signs(Role::And).filter(|and| and.source == sign.source).map(|and| and.mark);
    ands().any(|and| and.at + 1 == left || and.span.start == span.start)
        && ands().any(|and| and.at == right || and.span.end == span.end)
}

/// Spellings of the term round a `~(…)` in which the complement has both its ends pinned.
pub(super) fn reaching(subject: Subject, sign: Sign) -> Vec<Fix> {
    let Some(term) = subject.term_of(sign) else { return Vec::new() };
    let (source, span) = (sign.source, &sign.mark.span);
    if is_operand_of_and(subject, sign) {
        let word = format!(r"\b({})\b", subject.text_of(term));
        return vec![Fix::new(source, term.span.clone(), &word)];
    }
    let (before, after) =
        (&sign.text[term.span.start..span.start], &sign.text[span.end..term.span.end]);
    let left = before.strip_suffix(".*").filter(|left| !left.ends_with('\\')).unwrap_or(before);
    let right = after.strip_prefix(".*").unwrap_or(after);
    let (start, end) =
        (if left.is_empty() { "^" } else { left }, if right.is_empty() { "$" } else { right });
    let inner = grouped(complemented(sign));
    let next_to_its_neighbour =
        match (left == before && !left.is_empty(), right == after && !right.is_empty()) {
            (true, false) => Some(format!("{inner}.*")),
            (false, true) => Some(format!(".*{inner}")),
            _ => None,
        };
    let spell =
        |inner: String| Fix::new(source, term.span.clone(), &format!("{start}~({inner}){end}"));
    next_to_its_neighbour.into_iter().chain([anywhere(&inner)]).map(spell).collect()
}

/// The operand of a `~`, without the parentheses of a plain group.
pub(super) fn complemented<'a>(sign: Sign<'a>) -> &'a str {
    let operand = &sign.operation()[1..];
    let inside = operand.strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
    inside.filter(|inside| !inside.starts_with('?')).unwrap_or(operand)
}
