//! Notes on patterns whose spacing or grouping suggests another precedence than the parser's.

use std::ops::Range;

use xgrep_syntax::{Dialect, Reading, Role, Term};

use super::Finding;
use super::judge::selects_the_same;
use crate::notes::fixes::{Fix, escaping, quoted, trimmed};
use crate::notes::nesting::{Level, Nesting};
use crate::notes::{Sign, Subject};

/// `ERROR|FATAL & ~retry` and `ERROR & ~retry|healthz`, where `|` looks tighter than it binds.
pub(super) fn tight_bar(subject: Subject) -> Option<Finding> {
    let mut readings = subject.readings();
    readings.find_map(|(source, reading)| {
        if reading.marks.is_empty() || !reading.text.contains('|') {
            return None;
        }
        let nesting = Nesting::of(&reading.text);
        let (mut fix, mut operator) = (Fix::default(), None);
        for level in &nesting.levels {
            for (run, beside_and) in runs(reading, &nesting, level) {
                let bars: Vec<_> = level.bars.iter().filter(|bar| run.contains(bar)).collect();
                let Some(&&first_bar) = bars.first() else { continue };
                let negated = |at: usize| {
                    reading.marks.iter().find(|mark| mark.at == at && mark.role == Role::Not)
                };
                // Without an `&` beside it, only a list of plain words is taken as meant to be
                // negated whole. `~\d{4}|2026` may be a rule and its exception.
                let is_list = !reading.text[run.clone()].contains(['(', '[', '\\', '{', '*', '+']);
                let covers_all = negated(run.start).is_some_and(|not| not.span.end == first_bar)
                    && (beside_and || is_list)
                    && bars.iter().all(|&&bar| negated(bar + 1).is_none());
                if beside_and || covers_all {
                    let start = run.start + usize::from(covers_all);
                    fix = fix.inserting(source, start, subject.new_group());
                    fix = fix.inserting(source, run.end, ")");
                    operator.get_or_insert(if covers_all { '~' } else { '&' });
                }
            }
        }
        let cause = match operator? {
            '&' => "& binds tighter than |, whatever the spaces, so it applies to one alternative",
            _ => "~ binds tighter than |, so it applies to the first alternative alone",
        };
        (selects_the_same(subject, &fix) != Some(true))
            .then(|| Finding::rewrite(cause, "to apply it to all of them", fix))
    })
}

/// What the eye takes for the operands of `level`: the stretches between its spaced `&` and `|`.
/// With each comes whether a spaced `&` stands beside it.
fn runs(reading: &Reading, nesting: &Nesting, level: &Level) -> Vec<(Range<usize>, bool)> {
    let text = &reading.text;
    let ands = reading.marks.iter().filter(|mark| mark.role == Role::And).map(|mark| mark.at);
    let ands = ands.filter(|&at| nesting.around(at).next() == Some(level));
    let mut cuts: Vec<usize> = ands.chain(level.bars.iter().copied()).collect();
    cuts.retain(|&at| is_spaced(text, at));
    cuts.sort_unstable();
    let starts = [level.inner.start].into_iter().chain(cuts.iter().map(|cut| cut + 1));
    let ends = cuts.iter().copied().chain([level.inner.end]);
    let run = |(start, end): (usize, usize)| {
        let beside_and = text[..start].ends_with('&') || text[end..].starts_with('&');
        (trimmed(text, start..end), beside_and)
    };
    starts.zip(ends).map(run).collect()
}

fn is_spaced(text: &str, at: usize) -> bool {
    text[..at].ends_with([' ', '\n']) && text[at + 1..].starts_with([' ', '\n'])
}

/// `GET & a=1&b=2`. Nobody writes `&~` in a URL, and an `&` within a term has a note of its own.
pub(super) fn tight_and(subject: Subject) -> Option<Finding> {
    let ands: Vec<Sign> = subject.signs(Role::And).collect();
    ands.chunk_by(|one, next| one.source == next.source).find_map(|ands| {
        let is_text = |sign: &&Sign| {
            !sign.is_spaced() && !sign.after().starts_with('~') && subject.term_of(**sign).is_none()
        };
        let has_spaced = ands.iter().any(|sign| sign.is_spaced());
        let tight: Vec<Sign> =
            ands.iter().filter(|_| has_spaced).filter(is_text).copied().collect();
        let cause = r#"the & without spaces was read as "and" too"#;
        (!tight.is_empty()).then(|| Finding::rewrite(cause, "for the character", escaping(tight)))
    })
}

/// `ERROR || WARN`, whose empty alternative matches every line.
pub(super) fn doubled_bar(subject: Subject) -> Option<Finding> {
    if subject.query.options().dialect != Dialect::Operators {
        return None;
    }
    let readings = subject.readings();
    readings.filter(|(_, it)| it.text.contains(" || ")).find_map(|(source, reading)| {
        let text = &reading.text;
        let doubled = |&at: &usize| text[at..].starts_with(" || ");
        let single = if reading.marks.iter().any(|it| it.role != Role::Text) { " | " } else { "|" };
        let gaps = Nesting::of(text).items.into_iter().filter(doubled);
        let fix = gaps.fold(Fix::default(), |fix, at| fix.with(source, at..at + 4, single));
        let cause = r"|| has an empty alternative, which every line matches (the text is \|\|)";
        (!fix.is_empty()).then(|| Finding::rewrite(cause, r#"for "or""#, fix))
    })
}

/// `(GET | PUT) /api`, whose spaces are literal because the pattern has no operator.
pub(super) fn bars_as_text(subject: Subject) -> Option<Finding> {
    let readings = subject.readings();
    let mut readings = readings.filter(|(_, it)| it.marks.is_empty() && it.text.contains(" | "));
    readings.find_map(|(source, Reading { text, .. })| {
        let mut fix = Fix::default();
        for level in Nesting::of(text).levels {
            let bars = level.bars.iter().filter(|&&bar| is_spaced(text, bar));
            let mut edges: Vec<(usize, usize)> = bars.map(|&bar| (bar, bar + 1)).collect();
            let inside = &text[level.inner.clone()];
            if !edges.is_empty() && inside.starts_with(' ') && inside.ends_with(' ') {
                edges.push((level.inner.end, level.inner.start));
            }
            for (end, start) in edges {
                let left = trimmed(text, level.branch_at(end));
                let right = trimmed(text, level.branch_at(start));
                if !left.is_empty() && !right.is_empty() {
                    fix = fix.with(source, left.end..end, "").with(source, start..right.start, "");
                }
            }
        }
        let cause = "the spaces round | were read as text, since the pattern has no & or ~";
        (!fix.is_empty()).then(|| Finding::rewrite(cause, "to leave them out", fix))
    })
}

/// `~(GET|PUT) /api`, where the `~` covers only the group.
pub(super) fn leading_complement(subject: Subject) -> Option<Finding> {
    let mut signs = subject.signs(Role::Not);
    let (sign, term) = signs.find_map(|sign| Some((sign, leads_a_longer_term(subject, sign)?)))?;
    let fix = Fix::default().inserting(sign.source, sign.mark.at + 1, "(");
    let cause = format!("the ~ of {} covers only that group", quoted(sign.operation()));
    let fix = fix.inserting(sign.source, term.span.end, ")");
    Some(Finding::rewrite(cause, "to cover what follows too", fix))
}

/// The top-level term that begins with the `~(…)` of `sign` and goes on.
pub(super) fn leads_a_longer_term<'a>(subject: Subject<'a>, sign: Sign) -> Option<&'a Term> {
    let term =
        subject.term_of(sign).filter(|term| term.filter || !subject.query.options().one_term)?;
    let flags = Nesting::of(subject.text_of(term)).levels.pop()?.inner.start;
    let leads = term.span.start + flags == sign.mark.at;
    (leads && sign.after().starts_with('(') && sign.mark.span.end < term.span.end).then_some(term)
}
