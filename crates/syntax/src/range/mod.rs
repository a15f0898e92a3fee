//! Ranges of numbers, times of day, dates and addresses, such as `{500..599}`.
//!
//! A range is spelt out as an ordinary regex, with look-around to keep a value whole, and that is
//! parsed in its place. No later stage knows of ranges.

mod address;
mod braces;
mod calendar;
mod fields;
mod neighbours;
mod number;
mod probable;
mod read;

use std::ops::Range;

pub(crate) use address::AddressSpan;
pub(crate) use braces::{
    Forms, braces_at, is_shaped_like_range, lone_addresses, probable_at, span_at,
};
pub use braces::{WrittenRange, ranges_in};
use calendar::{Date, Time};
pub(crate) use neighbours::{Neighbours, find_neighbours};
use number::Number;

use crate::classes::Classes;
use crate::{Dialect, Error, Options, Query, Sources, Tree};

/// A range as it was read. A missing bound is open.
#[derive(Clone, Debug)]
pub(crate) enum ValueRange {
    Numbers(Option<Number>, Option<Number>),
    Times(Option<Time>, Option<Time>),
    Dates(Option<Date>, Option<Date>),
    Addresses(AddressSpan),
}

/// Why a range was refused, and the way out.
pub(crate) struct Refusal {
    cause: String,
    help: String,
}

impl Refusal {
    pub(crate) fn new(cause: impl Into<String>, help: impl Into<String>) -> Refusal {
        Refusal { cause: cause.into(), help: help.into() }
    }

    /// With each range in its help written as the value of a test that has this `opening`, such as `{ms=`.
    pub(crate) fn for_test(self, opening: &str) -> Refusal {
        // A unit after the braces would make a sequence.
        let has_unit = self.help.starts_with("write {") && !self.help.ends_with('}');
        let help = match self.help == FORMS || has_unit {
            true => r"a range looks like 500..599, 10:00..10:15, 2026-03-01..2026-03-07 or 10.0.0.0/8, or after = like 100ms..2s; for a pattern, write each dot as \.".into(),
            false => self.help.replace('{', opening),
        };
        Refusal { help, ..self }
    }

    pub(crate) fn at(self, text: &str, span: Range<usize>) -> Error {
        Error::new(text, span, self.cause, self.help)
    }
}

const FORMS: &str = "a range looks like {500..599}, {10:00..10:15}, {2026-03-01..2026-03-07} or \
                     {10.0.0.0/8}; write \\{ for the character itself";

impl ValueRange {
    /// The tree of this range, which stands at `span` of `text`.
    pub(crate) fn lower(
        &self,
        text: &str,
        span: Range<usize>,
        neighbours: &Neighbours,
        unicode: bool,
        classes: &mut Classes<'_>,
    ) -> Result<Tree, Error> {
        if let (ValueRange::Numbers(low, high), Some(start)) = (self, neighbours.repeatable)
            && [low, high].into_iter().flatten().all(Number::is_written_as_integer)
        {
            return Err(
                mistyped_repetition(&text[start..span.start], &text[span.clone()]).at(text, span)
            );
        }
        let regex = match self {
            ValueRange::Numbers(low, high) => {
                number::regex(low.as_ref(), high.as_ref(), neighbours, unicode)
            }
            ValueRange::Times(low, high) => {
                calendar::times(low.as_ref(), high.as_ref(), neighbours)
            }
            ValueRange::Dates(low, high) => {
                calendar::dates(low.as_ref(), high.as_ref(), neighbours)
            }
            ValueRange::Addresses(span) => span.regex(neighbours),
        };
        let options = Options { dialect: Dialect::Plain, unicode, ..Options::default() };
        let query = crate::parse(&Sources::one(&regex), &options)?;
        let mut tree = query.terms()[0].tree.clone();
        adopt(&mut tree, &query, classes);
        Ok(tree)
    }
}

fn mistyped_repetition(repeated: &str, range: &str) -> Refusal {
    let cause =
        "a range of integers right after a class or a group is likely a mistyped repetition";
    let as_number = format!("{repeated}({range})");
    let count = range.replace(' ', "").replace("{..", "{0,").replace("..", ",");
    match range.contains('-') {
        true => Refusal::new(cause, format!("write {as_number} for a number after it")),
        false => Refusal::new(
            cause,
            format!("write {repeated}{count} to repeat it, or {as_number} for a number after it"),
        ),
    }
}

/// Moves the classes of `tree` from the query that it was parsed in to `classes`.
fn adopt(tree: &mut Tree, from: &Query, classes: &mut Classes<'_>) {
    tree.change_classes(&mut |class| classes.intern(from.classes()[class.index()].clone()));
}
