//! `--explain`: how the patterns were read, and how a search would go about them.

use serde_json::Value;
use xgrep_automata::{Error, Expr, Limit, Pattern, Sigma, Space};
use xgrep_logs::Quantity;
use xgrep_syntax::{Boundary, FieldTest, Formula, Operator, Query, Role, Set};

use crate::notes::{Circumstances, described, quoted};
use crate::settings::Patterns;
use crate::times::TimeSettings;

/// Enough for any pattern that a person writes, and still an answer at once for the others.
const STATES: usize = 20_000;

/// A list of words would fill the screen.
const LONGEST_SHOWN: usize = 1000;

/// The whole explanation, a fact a line.
pub(super) fn explain(patterns: &Patterns, time: Option<&TimeSettings>) -> String {
    let (program, selection) = (&patterns.program, &patterns.circumstances);
    let query = program.query();
    let mut facts = reading(query, selection);
    facts.extend(time.and_then(window).map(|window| ("window".into(), window)));
    let description = program.describe();
    let pattern = Pattern::of_query(query.clone());
    let by_lines = !program.spans_lines() && !program.has_tested_terms();
    // A normal form would spell out each range, in hundreds of classes.
    if by_lines && !query.has_ranges() {
        facts.push(("normal form".into(), normal_form(&pattern)));
    }
    facts.extend([("prefilter".into(), description.prefilter), ("scan".into(), description.scan)]);
    if by_lines {
        let caveat = if !selection.wide_scope { "" } else { " (as a unit of one line)" };
        for (title, matching) in [("selects", !selection.invert), ("rejects", selection.invert)] {
            facts.push((title.into(), shortest_line(&pattern, matching) + caveat));
        }
    } else {
        let reason = match program.has_foreign_terms() {
            true => "none can be worked out for a term that PCRE2 runs",
            false if query.has_address_lists() => "none are worked out for a list of addresses",
            false if program.has_tested_terms() => "none are worked out for a field test",
            false => "under -U it looks past a line's end, so one line cannot show what it selects",
        };
        facts.push(("examples".into(), reason.into()));
    }
    facts.into_iter().map(|(title, fact)| format!("{:13}{fact}\n", title + ":")).collect()
}

fn window(TimeSettings { bounds, local, .. }: &TimeSettings) -> Option<String> {
    bounds.each().next()?;
    let window = described(&bounds.window(local.now()..=local.now()).ok()?, local);
    let lacks_year = bounds.each().any(|bound| bound.lacks_year());
    Some(window + if lacks_year { ", but in the year that is nearest to each input" } else { "" })
}

fn reading(query: &Query, selection: &Circumstances) -> Vec<(String, String)> {
    let unit = if !selection.wide_scope { "lines" } else { "units of the scope" };
    let holds = condition(query.formula(), false);
    let holds = if selection.invert { format!("not ({holds})") } else { holds };
    let mut facts = vec![("read as".into(), format!("{unit} with {}", shortened(&holds)))];

    for (index, term) in query.terms().iter().enumerate() {
        // A term also holds the plain alternatives that follow it in other patterns.
        let next = query.terms().get(index + 1).map_or(query.readings().len(), |next| next.source);
        let mut text = shortened(&query.readings()[term.source].text[term.span.clone()]);
        if text.is_empty() {
            text = "(empty)".into();
        }
        let mut remarks = Vec::new();
        if next > term.source + 1 {
            remarks.push(format!("or one of {} more patterns", next - term.source - 1));
        }
        let test = query.field_test_index(index).map(|index| &query.field_tests()[index]);
        remarks.extend(test.map(|test| field_test(test, &query.readings()[term.source].text)));
        remarks.extend(match query.options().boundary {
            _ if test.is_some_and(|test| test.written.operator != Operator::Has) => None,
            Boundary::None => None,
            Boundary::Word => Some("as a whole word".into()),
            Boundary::Line if test.is_some() => Some("as the whole value".into()),
            Boundary::Line => Some("as the whole line".into()),
        });
        remarks.extend(
            term.tree.has_operators().then(|| "its & and ~ apply to the matched text".into()),
        );
        if !remarks.is_empty() {
            text += &format!("   ({})", remarks.join("; "));
        }
        facts.push((format!("term {}", index + 1), text));
    }

    for (source, reading) in query.readings().iter().enumerate() {
        for mark in reading.marks.iter().filter(|mark| mark.role == Role::Text) {
            let column = reading.text[..mark.at].chars().count() + 1;
            let mut fact =
                format!("the {} at character {column}", &reading.text[mark.span.clone()]);
            if query.readings().len() > 1 {
                fact += &format!(" of pattern {}", source + 1);
            }
            facts.push(("as text".into(), fact));
        }
    }
    facts
}

/// What `test`, which is written in `text`, asks of a line.
fn field_test(test: &FieldTest, text: &str) -> String {
    let value = &text[test.written.value.clone()];
    let kind = match Quantity::of(value.as_bytes()) {
        Some(Quantity::Span) => "a span of time",
        _ => "a number",
    };
    let relation = match (test.written.operator, test.written.pattern(text)) {
        (Operator::Is, Some(_)) => "matches, as a whole,".into(),
        (Operator::IsNot, Some(_)) => "does not match, as a whole,".into(),
        (Operator::Has, Some(_)) => "has a match of".into(),
        (Operator::Is, None) => "is in the range".into(),
        (Operator::IsNot, None) => "is not in the range".into(),
        (Operator::Below, _) => format!("is {kind} below"),
        (Operator::AtMost, _) => format!("is {kind} of at most"),
        (Operator::Above, _) => format!("is {kind} above"),
        (Operator::AtLeast, _) => format!("is {kind} of at least"),
        _ => "has a part in the range".into(),
    };
    shortened(&format!("a value of the field {} {relation} {}", test.name, quoted(value)))
}

fn condition(formula: &Formula, nested: bool) -> String {
    let list = |parts: &[Formula], word| {
        let list = parts.iter().map(|part| condition(part, true)).collect::<Vec<_>>().join(word);
        if nested { format!("({list})") } else { list }
    };
    match formula {
        Formula::Term(term) => format!("term {}", term + 1),
        Formula::Not(inner) => format!("not {}", condition(inner, true)),
        Formula::Or(parts) if parts.is_empty() => "one of no patterns".into(),
        Formula::Or(parts) => list(parts, " or "),
        Formula::And(parts) => list(parts, " and "),
    }
}

fn normal_form(pattern: &Pattern) -> String {
    about(pattern, Sigma::Characters, |space, language| Ok(shortened(&space.write(language)?)))
}

fn shortest_line(pattern: &Pattern, matching: bool) -> String {
    about(pattern, Sigma::FileLines, |space, language| {
        let lines = if matching { language } else { space.without(Expr::ANYTHING, language) };
        Ok(space
            .shortest(lines)?
            .map_or("no line".into(), |line| shortened(&Value::from(line).to_string())))
    })
}

/// The answer to `question`. For a pattern of raw bytes it is about the lines of ASCII, and says so.
fn about(
    pattern: &Pattern,
    sigma: Sigma,
    question: impl Fn(&mut Space, Expr) -> Result<String, Error>,
) -> String {
    let ask = |sigma| {
        let mut space = Space::new(&[pattern], &sigma, Limit::states(STATES))?;
        let language = space.language(pattern);
        question(&mut space, language)
    };
    let answer = match ask(sigma) {
        Err(Error::RawBytes) => {
            ask(Sigma::Only(Set::new([(0, 0x7F)]))).map(|it| it + "   (among lines of ASCII)")
        }
        answer => answer,
    };
    answer.unwrap_or_else(|error| format!("unknown: {error}"))
}

/// `text` on one line, cut if it is very long.
fn shortened(text: &str) -> String {
    let visible = |c: char| if c.is_control() { c.escape_default().to_string() } else { c.into() };
    let mut shown: String = text.chars().take(LONGEST_SHOWN).map(visible).collect();
    shown.extend(text.chars().nth(LONGEST_SHOWN).map(|_| '…'));
    shown
}
