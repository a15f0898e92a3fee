//! The note for a test that no line passes, though one would if it were spelt a little otherwise:
//! `{msg=timeout}` for `{msg:timeout}`, or `{level="error"}` for `{level=error}`.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use xgrep_engine::lines::{Program, Tuning};
use xgrep_syntax::{
    Case, Dialect, FieldTest, Operator, Options, Sources, WrittenTest, escape, parse,
};

use crate::notes::fixes::Fix;
use crate::notes::input::Matchers;
use crate::notes::{LONGEST, Subject};

pub(super) struct Spellings {
    source: usize,
    span: std::ops::Range<usize>,
    options: Options,
    /// The test as it is, and then the others, the nearest first.
    all: Vec<Spelling>,
    /// Selects what any of those does.
    loosest: Spelling,
    /// The index of the first that a line has passed, or their number.
    best: AtomicUsize,
}

struct Spelling {
    text: String,
    cause: &'static str,
    /// None if it is no valid pattern.
    matchers: OnceLock<Option<Matchers>>,
}

impl Spelling {
    fn new(text: String, cause: &'static str) -> Spelling {
        Spelling { text, cause, matchers: OnceLock::new() }
    }

    fn is_passed_in(&self, text: &[u8], options: &Options) -> bool {
        let compile = || {
            let query = parse(&Sources::one(&self.text), options).ok()?;
            xgrep_logs::program(query, Tuning::default()).ok().map(Matchers::new)
        };
        self.matchers
            .get_or_init(compile)
            .as_ref()
            .is_some_and(|it| it.with(|it| it.count(text, false) > 0))
    }
}

/// What `value` may have been meant as, by the habits of other tools, each with what differs here.
fn other_values(value: &str) -> Vec<(String, &'static str)> {
    let bare = value.trim_start_matches(['=', '~', ' ']).trim_end();
    let unquoted = ['"', '\''].iter().find_map(|&it| bare.strip_prefix(it)?.strip_suffix(it));
    let is_digits = |text: &str| !text.is_empty() && text.bytes().all(|it| it.is_ascii_digit());
    let first_digits = value.trim_end_matches(['x', 'X']);
    let bounds = value.split_once('-').filter(|(low, high)| is_digits(low) && is_digits(high));
    let values = [
        unquoted.map(|it| (it.into(), "quotes in a test are text")),
        Some((bare.into(), "all that follows the operator is the pattern"))
            .filter(|_| !value.starts_with('~')),
        is_digits(first_digits).then(|| {
            let any_digits = r"\d".repeat(value.len() - first_digits.len());
            (format!("{first_digits}{any_digits}"), "an x is a letter")
        }),
        bounds.map(|(low, high)| (format!("{low}..{high}"), "a range has .. between its bounds")),
        (!value.contains('='))
            .then(|| (value.replace(", ", "|").replace(',', "|"), "a comma is text")),
        Some((value.replace(r"\|", "|"), r"\| is the character")),
        (value.split_once([' ', '&']))
            .filter(|(_, rest)| WrittenTest::at(&format!("{{{rest}}}"), 0).is_some())
            .map(|(first, rest)| {
                (format!("{first}}} & {{{rest}"), "each test needs its own braces")
            }),
        Some((value.replace(".*", "*").replace('*', ".*"), "a value is a regex, and no glob")),
        // An escaped `|` or `.` would make no line pass that does not already.
        value
            .contains(['(', '[', '?', '+', '*', '&', '$', '^'])
            .then(|| (escape(value), "a value is a regex")),
    ];
    values
        .into_iter()
        .flatten()
        .filter(|(other, _): &(String, _)| other != value && !other.is_empty())
        .collect()
}

impl Spellings {
    /// None unless the test is for a pattern that selected lines must pass.
    pub(super) fn new(subject: Subject, program: &Program, test: &FieldTest) -> Option<Spellings> {
        let (term, written) = (&subject.query.terms()[test.term], &test.written);
        let text = &subject.query.readings()[term.source].text;
        let value = written.pattern(text).filter(|it| it.len() <= LONGEST)?;
        let is_required = term.positive && !subject.circumstances.invert;
        (is_required && written.operator != Operator::IsNot).then_some(())?;
        let (name, operator) =
            (&test.name, if written.operator == Operator::Is { "=" } else { ":" });
        let spelt = |operator: &str, value: &str| format!("{{{name}{operator}{value}}}");
        let (others, options) = (other_values(value), subject.query.options());

        let own = Spelling::new(spelt(operator, value), "");
        own.matchers.get_or_init(|| Some(Matchers::new(program.term(test.term))));
        let mut all = vec![own];
        all.extend(
            others.iter().map(|(value, cause)| Spelling::new(spelt(operator, value), cause)),
        );
        let any_case = format!("(?i){value}");
        if !subject.query.ignores_case() {
            all.push(Spelling::new(
                spelt(operator, &any_case),
                "the values have it in another case",
            ));
        }
        if written.operator == Operator::Is {
            let cause = "= asks for the whole value, and : for a part of it";
            let values =
                [value].into_iter().chain(others.iter().map(|it| &*it.0)).chain([&*any_case]);
            all.extend(values.map(|value| Spelling::new(spelt(":", value), cause)));
        }
        let mut options = options.clone();
        options.dialect = Dialect::Operators;
        options.case =
            if subject.query.ignores_case() { Case::Insensitive } else { Case::Sensitive };
        let parts =
            [value].into_iter().chain(others.iter().map(|it| &*it.0)).map(|it| spelt(":", it));
        let parts = parts.filter(|part| parse(&Sources::one(part), &options).is_ok());
        let loosest = Spelling::new(format!("(?i){}", Vec::from_iter(parts).join("|")), "");
        let (source, span, best) = (term.source, written.span.clone(), all.len().into());
        Some(Spellings { source, span, options, all, loosest, best })
    }

    pub(super) fn see(&self, text: &[u8]) {
        let nearer = &self.all[..self.best.load(Ordering::Relaxed)];
        let is_passed = |spelling: &Spelling| spelling.is_passed_in(text, &self.options);
        if !nearer.is_empty()
            && is_passed(&self.loosest)
            && let Some(index) = nearer.iter().position(is_passed)
        {
            self.best.fetch_min(index, Ordering::Relaxed);
        }
    }

    pub(super) fn note(&self, subject: Subject) -> Option<String> {
        let index = Some(self.best.load(Ordering::Relaxed)).filter(|&index| index > 0)?;
        let Spelling { text, cause, .. } = self.all.get(index)?;
        let fix = Fix::new(self.source, self.span.clone(), text).shown(subject.sources);
        Some(format!("no line passes {}, since {cause}; write {fix}", self.all[0].text))
    }
}
