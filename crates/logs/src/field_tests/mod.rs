//! Runs the field tests of a query, as foreign terms of the engine.
//!
//! `superset` gives a test's term its tree, from which the engine rules lines out. `searcher` reads the
//! lines that are left. Derivatives decide a value's pattern, and `quantity` its bounds.

mod quantity;
mod searcher;
mod superset;

use std::sync::Arc;

use xgrep_engine::lines::{
    ForeignSearcher, ForeignTerm, Program, Tuning, ValueMatcher, ValuePattern,
};
use xgrep_syntax::{
    Error, FieldTest, Look, Operator, Options, Query, Set, Sources, Terminator, parse,
};

use crate::fields::{FieldName, Glance, Kind};
pub use quantity::Quantity;
use quantity::{BadBounds, Interval, is_in_any};
use searcher::TestSearcher;
use superset::{Passing, Superset};

/// A compiled test, which threads share.
struct Test {
    name: FieldName,
    glance: Option<Glance>,
    pattern: Option<ValuePattern>,
    intervals: Vec<Interval>,
    is_negated: bool,
    /// Its pattern has a `$`, which should hold before a last `\n`: Docker keeps that of each line.
    drops_last_newline: bool,
    /// Its pattern has groups, and a replacement may use them.
    has_used_groups: bool,
    groups_before: u32,
    terminator: u8,
}

impl ForeignTerm for Test {
    fn searcher(self: Arc<Self>) -> Box<dyn ForeignSearcher> {
        Box::new(TestSearcher::new(self))
    }
}

/// Compiles `query` with its [field tests](Query::field_tests).
///
/// # Errors
/// A bound is no number or span, or a name is past the limit.
pub fn program(mut query: Query, tuning: Tuning) -> Result<Program, Error> {
    let mut terms: Vec<Arc<dyn ForeignTerm>> = Vec::new();
    for written in query.field_tests().to_vec() {
        let test = Test::new(&query, &written, tuning)?;
        let passing = match &written.pattern {
            None => Passing::Where(&|text| test.passes(None, text, Kind::Scalar)),
            Some(pattern) if !test.is_negated && test.intervals.is_empty() => {
                Passing::Matching { pattern, is_whole: written.written.operator == Operator::Is }
            }
            Some(_) => Passing::Anything,
        };
        let tree = Superset::tree(&mut query, &test.name, passing);
        query.set_tree(written.term, tree);
        terms.push(Arc::new(test));
    }
    Ok(Program::new(query, tuning).with_foreign_terms(terms))
}

/// A regular program that selects every line that has this field, and some others.
pub fn lines_that_may_have(name: &FieldName, terminator: Terminator) -> Program {
    let mut options = Options::default();
    options.terminator = terminator;
    let mut query = parse(&Sources::one(""), &options).expect("the empty pattern is valid");
    let tree = Superset::tree(&mut query, name, Passing::Anything);
    query.set_tree(0, tree);
    Program::new(query, Tuning::default())
}

impl Test {
    fn new(query: &Query, test: &FieldTest, tuning: Tuning) -> Result<Test, Error> {
        let name = FieldName::new(&test.name).map_err(|error| {
            let help = "test an outer field that is a string with :, or search for the text";
            query.test_error(test, test.written.name.clone(), &error.to_string(), help)
        })?;
        let intervals = test.intervals.iter().map(|bounds| {
            Interval::new(bounds.each_ref().map(Option::as_ref))
                .map_err(|bad| refusal(query, test, bad))
        });
        let has_groups = test.pattern.as_ref().is_some_and(|pattern| !pattern.groups().is_empty());
        let ends_before_newline = |pattern: &Query| {
            pattern.has_look(&[Look::End]) && !pattern.classes().contains(&Set::one(b'\n'.into()))
        };
        Ok(Test {
            glance: Glance::new(&name),
            name,
            pattern: test.pattern.clone().map(|pattern| ValuePattern::new(*pattern, tuning)),
            intervals: intervals.collect::<Result<_, _>>()?,
            is_negated: test.written.operator == Operator::IsNot,
            drops_last_newline: test.written.operator == Operator::Has
                && test.pattern.as_deref().is_some_and(ends_before_newline),
            has_used_groups: has_groups && query.options().look_around_groups,
            groups_before: test.groups_before,
            terminator: query.options().terminator.byte(),
        })
    }

    /// `matcher` is for its pattern.
    #[inline(always)]
    fn passes(&self, matcher: Option<&mut ValueMatcher>, text: &[u8], kind: Kind) -> bool {
        let line = || text.strip_suffix(b"\n").filter(|_| self.drops_last_newline).unwrap_or(text);
        let holds =
            || is_in_any(&self.intervals, text) || matcher.is_some_and(|it| it.is_match(line()));
        kind == Kind::Scalar && holds() != self.is_negated
    }
}

fn refusal(query: &Query, test: &FieldTest, bad: BadBounds) -> Error {
    let name = &test.name;
    let (cause, help) = match bad {
        BadBounds::Unreadable(text) => {
            let help = match test.written.operator {
                _ if !text.starts_with(|c: char| c.is_ascii_digit())
                    || !text.contains([':', '-', '.']) =>
                {
                    format!(
                        "write a bound as in {{{name}>=500}} or {{{name}>1.5s}}, or search for fixed text with -F"
                    )
                }
                Operator::Above | Operator::AtLeast => format!(
                    "for a date, a time or an address, write the range {{{name}={text}..}}; for the time of a line, use --since"
                ),
                Operator::Below | Operator::AtMost => format!(
                    "for a date, a time or an address, write the range {{{name}=..{text}}}; for the time of a line, use --until"
                ),
                _ => "write a range as in 500..599 or 100ms..2s".into(),
            };
            (format!("'{text}' is not a number or a span of time"), help)
        }
        BadBounds::OfTwoKinds(range) => (
            format!("one bound of {range} is a number and the other a span of time"),
            "give each its unit, as in 100ms..900ms".into(),
        ),
        BadBounds::Reversed(range) => (
            format!("the bounds of {range} are in the wrong order"),
            "put the lower bound first".into(),
        ),
    };
    query.test_error(test, test.written.value.clone(), &cause, &help)
}
