//! The notes that the spelling of a pattern settles.

use xgrep_syntax::{Dialect, Role, Term, parse};

use super::fixes::{Fix, quoted};
use super::{Sign, Subject, escaping};

/// `~(GET|PUT) /api`.
pub(super) fn leading_complement(subject: Subject) -> Option<String> {
    let mut signs = subject.signs(Role::Not);
    let (sign, term) = signs.find_map(|sign| Some((sign, leads_a_longer_term(subject, sign)?)))?;
    let all = sign.mark.at + 1..term.span.end;
    let fix = Fix::new(sign.source, all.clone(), &format!("({})", &sign.text[all]));
    Some(format!(
        "the ~ of {} covers only that group; to cover the whole term, write {}",
        quoted(sign.operation()),
        fix.shown(subject.sources)
    ))
}

/// The top-level term that begins with the `~(…)` of `sign` and goes on.
pub(super) fn leads_a_longer_term<'a>(subject: Subject<'a>, sign: Sign) -> Option<&'a Term> {
    let term =
        subject.term_of(sign).filter(|term| term.filter || !subject.query.options().one_term)?;
    let is_flags = |text: &str| {
        let flags = text.strip_prefix("(?").and_then(|rest| rest.strip_suffix(')'));
        flags.is_some_and(|flags| flags.chars().all(|c| c.is_ascii_alphabetic() || c == '-'))
    };
    let only_flags_before =
        sign.text[term.span.start..sign.mark.at].split_inclusive(')').all(is_flags);
    (only_flags_before && sign.after().starts_with('(') && sign.mark.span.end < term.span.end)
        .then_some(term)
}

/// `-o '[a-z]+ & ~(.*e.*)'`.
pub(super) fn matches_of_terms(subject: Subject) -> Option<String> {
    let Subject { circumstances, sources, .. } = subject;
    let mut operators = subject.signs(Role::And).chain(subject.signs(Role::Not));
    let applies = circumstances.watched
        && circumstances.uses_matches
        && circumstances.line_by_line
        && operators.any(|sign| {
            sign.source < sources.alternatives.len() && subject.term_of(sign).is_none()
        });
    applies.then(|| {
        "at the top of a pattern, & and ~ choose lines, and the matches are those of each term; \
         to apply them to the matched text, add --scope match"
            .into()
    })
}

/// `2>&1`.
pub(super) fn unspaced_and(subject: Subject) -> Option<String> {
    let ands = || subject.signs(Role::And);
    let applies = subject.circumstances.watched
        && ands().next().is_some()
        && ands().all(|sign| !sign.is_spaced())
        && subject.signs(Role::Not).next().is_none();
    let fix = applies.then(|| escaping(ands()).shown(subject.sources))?;
    Some(format!(r#"& was read as "and"; \& is the character, as in {fix}"#))
}

/// `A &~B` and `A & ~ B`.
pub(super) fn near_miss(subject: Subject) -> Option<String> {
    if subject.query.options().dialect != Dialect::Operators {
        return None;
    }
    let mut signs = subject.signs(Role::Text);
    let (sign, fix) = signs.find_map(|sign| Some((sign, as_operator(subject, sign)?)))?;
    let fixed = parse(&fix.applied_to(subject.sources), subject.query.options()).ok()?;
    let count = |query| {
        let subject = Subject { query, ..subject };
        subject.signs(Role::And).chain(subject.signs(Role::Not)).count()
    };
    (count(&fixed) > count(subject.query)).then(|| {
        format!(
            "nothing was found, and {} was read as a character; for the operator, write {}",
            sign.operation(),
            fix.shown(subject.sources)
        )
    })
}

/// The spacing that makes an operator of a sign that looks as if it was meant for one.
fn as_operator(subject: Subject, sign: Sign) -> Option<Fix> {
    let offset = |rest: &str| sign.text.len() - rest.len();
    let (left, right) = (sign.before().trim_end_matches(' '), sign.after().trim_start_matches(' '));
    if sign.operation() == "~" {
        let opens_operand = left.is_empty() || left.ends_with(['&', '|', '(']);
        let gap = sign.mark.at + 1..offset(right);
        return (opens_operand && !gap.is_empty()).then(|| Fix::new(sign.source, gap, ""));
    }
    let right = sign.after().strip_prefix('&').unwrap_or(sign.after()).trim_start_matches(' ');
    if let Some(operand) = right.strip_prefix('~') {
        return Some(Fix::new(
            sign.source,
            left.len()..offset(operand.trim_start_matches(' ')),
            " & ~",
        ));
    }
    // `a && b` and `a &b` are everyday code too, so a script is not told of them.
    let between_words =
        left.ends_with(char::is_alphanumeric) && right.starts_with(char::is_alphanumeric);
    (between_words && subject.circumstances.watched)
        .then(|| Fix::new(sign.source, left.len()..offset(right), " & "))
}
