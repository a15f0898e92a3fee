//! Notes on field tests that are spelt as in jq, PromQL or a regex, and so select other lines than were
//! meant. Where a test can only let too few lines through, the input tells more surely what was meant.

use xgrep_syntax::{FieldTest, Operator, Reading, WrittenTest};

use super::{Finding, Remedy};
use crate::notes::Subject;
use crate::notes::fixes::{Fix, quoted};

/// What people put between two tests in one pair of braces, and the operator that it stands for.
const JOINERS: [(&str, &str); 11] = [
    (" && ", " & "),
    (" & ", " & "),
    (" and ", " & "),
    (" AND ", " & "),
    (", ", " & "),
    (",", " & "),
    (" || ", " | "),
    (" | ", " | "),
    (" or ", " | "),
    (" OR ", " | "),
    ("|", " | "),
];

/// A test with `=` or `!=`.
struct Written<'a> {
    name: &'a str,
    operator: &'static str,
    value: &'a str,
    /// It selects more lines when its value matches fewer.
    is_negated: bool,
}

/// The cause of a mistake, and the test that was probably meant.
type Mistake = Option<(&'static str, String)>;

pub(super) fn misspelt(subject: Subject) -> Option<Finding> {
    let tests = subject.query.field_tests().iter();
    let mut mistakes = tests.filter_map(|test| {
        let written = Written::of(subject, test)?;
        let checks = [two_tests, quoted_value, arrow, tilde, status_class, commas];
        let (cause, meant) = checks.into_iter().find_map(|check| check(&written))?;
        let is_alone = subject.query.terms().len() == 1 && subject.query.terms()[0].positive;
        let needs_group = !is_alone && WrittenTest::at(&meant, 0)?.span.end < meant.len();
        let meant = if needs_group { format!("{}{meant})", subject.new_group()) } else { meant };
        Some((
            cause,
            Fix::new(subject.query.terms()[test.term].source, test.written.span.clone(), &meant),
        ))
    });
    mistakes.next().map(|(cause, fix)| Finding::rewrite(cause, "for what was probably meant", fix))
}

/// `-P '{level=error}'`, whose field test is text.
pub(super) fn under_pcre2(subject: Subject) -> Option<Finding> {
    let mut readings = subject.readings().filter(|_| subject.query.options().pcre2);
    let test = readings.find_map(|(_, Reading { text, .. })| {
        // The braces of `\{a=b}` and `\p{sc=Greek}` are not meant as a test.
        let is_free = |at: &usize| ![r"\", r"\p", r"\P"].iter().any(|it| text[..*at].ends_with(it));
        let mut braces = text.match_indices('{').map(|(at, _)| at).filter(is_free);
        braces.find_map(|at| Some(&text[WrittenTest::at(text, at)?.span]))
    })?;
    let advice = format!("for {}, leave out -P and --engine", quoted(test));
    let cause = "PCRE2's syntax reads a field test as text".into();
    Some(Finding { cause, remedy: Remedy::Advice(advice) })
}

impl<'a> Written<'a> {
    fn of(
        Subject { query, circumstances, .. }: Subject<'a>,
        test: &'a FieldTest,
    ) -> Option<Written<'a>> {
        let term = &query.terms()[test.term];
        let (operator, is_negated) = match test.written.operator {
            Operator::Is => ("=", term.positive == circumstances.invert),
            Operator::IsNot => ("!=", term.positive != circumstances.invert),
            _ => return None,
        };
        let value = &query.readings()[term.source].text[test.written.value.clone()];
        Some(Written { name: &test.name, operator, value, is_negated })
    }

    fn with_value(&self, value: &str) -> String {
        format!("{{{}{}{value}}}", self.name, self.operator)
    }
}

/// `{level=error & status>=500}`.
fn two_tests(test: &Written) -> Mistake {
    let is_test = |text: &str| {
        WrittenTest::at(&format!("{{{text}}}"), 0).is_some_and(|it| it.operator != Operator::Has)
    };
    JOINERS.iter().find_map(|(joiner, operator)| {
        let parts = Vec::from_iter(test.value.split(joiner));
        let (first, others) = parts.split_first().filter(|(_, others)| !others.is_empty())?;
        // With a `=` of its own, it is more likely a query string or a distinguished name.
        (!first.contains(['=', '(', '[']) && others.iter().all(|it| is_test(it))).then_some(())?;
        let others = others.iter().map(|it| format!("{operator}{{{it}}}"));
        Some(("braces hold one field test", test.with_value(first) + &String::from_iter(others)))
    })
}

/// `{level!="info"}`, `~{level=="info"}` and `{level=~"err.*"}`.
fn quoted_value(test @ Written { value, .. }: &Written) -> Mistake {
    let bare = value.strip_prefix(['=', '~']).unwrap_or(value);
    let meant = bare
        .strip_prefix('"')
        .and_then(|rest| rest.strip_suffix('"'))
        .or(value.strip_prefix('='))?;
    let cause = "all that follows the = of a field test is its pattern, quotes and signs too";
    (test.is_negated || value.starts_with('~')).then(|| (cause, test.with_value(meant)))
}

/// `{ms=>500}`.
fn arrow(Written { name, operator, value, .. }: &Written) -> Mistake {
    let bound = value.strip_prefix(['<', '>'])?.trim_start_matches('=');
    let applies = *operator == "=" && bound.starts_with(|c: char| c.is_ascii_digit());
    applies
        .then(|| ("in a comparison the = comes last", format!("{{{name}{}={bound}}}", &value[..1])))
}

/// `{level=~err}`, which says no more than `!=` would.
fn tilde(Written { name, operator, value, .. }: &Written) -> Mistake {
    let pattern = value
        .strip_prefix('~')
        .filter(|it| *operator == "=" && !it.starts_with(['/', ' ', '~']))?;
    let cause = r#"in =~ the ~ means "not", so the test is one with !="#;
    (!pattern.is_empty() && !pattern.contains('&'))
        .then(|| (cause, format!("{{{name}:{pattern}}}")))
}

/// `{status=5..}`.
fn status_class(test: &Written) -> Mistake {
    let is_status = test.name.to_ascii_lowercase().contains("status");
    let class = test
        .value
        .strip_suffix("..")
        .filter(|it| is_status && matches!(it.as_bytes(), [b'1'..=b'5']))?;
    Some((
        "two dots after a number make a range with no end",
        test.with_value(&format!("{class}00..{class}99")),
    ))
}

/// `{level!=info,debug}`.
fn commas(test: &Written) -> Mistake {
    let words = Vec::from_iter(test.value.split(','));
    let is_word = |word: &&str| !word.is_empty() && word.chars().all(char::is_alphanumeric);
    let applies = test.is_negated && words.len() > 1 && words.iter().all(is_word);
    applies.then(|| ("a comma in a field test is text", test.with_value(&words.join("|"))))
}
