//! Ranges of numbers, times of day, dates and addresses, such as `{500..599}`.
//!
//! A range is spelt out as an ordinary regex, with look-around to keep a value whole, and that is
//! parsed in its place. No later stage knows of ranges.

mod address;
mod calendar;
mod fields;
mod neighbours;
mod number;

use std::ops::Range;

use regex_syntax::ast;

use address::Block;
use calendar::{Date, Time};
pub(crate) use neighbours::{Neighbours, find_neighbours};
use number::Number;

use crate::classes::Classes;
use crate::marker::{allows_operators, is_marked};
use crate::{Dialect, Error, Options, Query, Sources, Tree, extended};

/// A range as it was read. A missing bound is open.
#[derive(Clone, Debug)]
pub(crate) enum ValueRange {
    Numbers(Option<Number>, Option<Number>),
    Times(Option<Time>, Option<Time>),
    Dates(Option<Date>, Option<Date>),
    Addresses(Block),
}

/// Why a range was refused, and the way out.
pub(crate) struct Refusal {
    cause: String,
    help: String,
}

impl Refusal {
    fn new(cause: impl Into<String>, help: impl Into<String>) -> Refusal {
        Refusal { cause: cause.into(), help: help.into() }
    }

    pub(crate) fn at(self, text: &str, span: Range<usize>) -> Error {
        Error::new(text, span, self.cause, self.help)
    }
}

const FORMS: &str = "a range looks like {500..599}, {10:00..10:15}, {2026-03-01..2026-03-07} or \
                     {10.0.0.0/8}; write \\{ for the character itself";

enum Bound {
    Number(Number),
    Time(Time),
    Date(Date),
}

impl Bound {
    fn parse(text: &str) -> Result<Option<Bound>, Refusal> {
        if text.is_empty() {
            return Ok(None);
        }
        let number = || Some(Number::parse(text)?.map(Bound::Number));
        let time = || Some(Time::parse(text)?.map(Bound::Time));
        let date = || Some(Date::parse(text)?.map(Bound::Date));
        let unknown =
            || Err(Refusal::new(format!("{text} is not a number, a time or a date"), FORMS));
        number().or_else(time).or_else(date).unwrap_or_else(unknown).map(Some)
    }

    fn kind(&self) -> &'static str {
        match self {
            Bound::Number(_) => "a number",
            Bound::Time(_) => "a time",
            Bound::Date(_) => "a date",
        }
    }
}

/// The braces that open at `at`, if they hold what is meant as a range.
pub(crate) fn span_at(text: &str, at: usize) -> Option<Range<usize>> {
    let inside = text.get(at..)?.strip_prefix('{')?;
    let end = inside.find(|c: char| !c.is_ascii_alphanumeric() && !".:,/ +-".contains(c))?;
    let (content, rest) = inside.split_at(end);
    let is_block = content.contains('/') && content.contains(['.', ':']);
    let is_meant =
        (is_block || content.contains("..")) && content.contains(|c: char| c.is_ascii_digit());
    (is_meant && rest.starts_with('}')).then(|| at..at + end + "{}".len())
}

/// The range that the parser took for a bad count, or after `\b` for a bad kind of boundary.
pub(crate) fn refused_by_parser(text: &str, error: &ast::Error) -> Option<Range<usize>> {
    use ast::ErrorKind::*;
    let (RepetitionMissing
    | RepetitionCountUnclosed
    | RepetitionCountDecimalEmpty
    | DecimalInvalid
    | SpecialWordBoundaryUnclosed) = error.kind()
    else {
        return None;
    };
    let place = error.span().start.offset;
    let brace = text.as_bytes().get(..=place)?.iter().rposition(|&byte| byte == b'{')?;
    span_at(text, brace).filter(|span| span.contains(&place))
}

impl ValueRange {
    /// Reads a range with its braces, as [`span_at`] found it.
    pub(crate) fn parse(written: &str) -> Result<ValueRange, Refusal> {
        let content = written[1..written.len() - 1].trim();
        let Some((first, last)) = content.split_once("..") else {
            return Block::parse(content).map(ValueRange::Addresses);
        };
        let (first, last) = (first.trim(), last.trim());
        let reversed = || {
            let help = format!("put the lower bound first: {{{last}..{first}}}");
            Err(Refusal::new("the bounds of this range are in the wrong order", help))
        };
        Ok(match (Bound::parse(first)?, Bound::parse(last)?) {
            (Some(Bound::Number(low)), Some(Bound::Number(high))) if low.is_after(&high) => {
                return reversed();
            }
            (Some(Bound::Date(low)), Some(Bound::Date(high))) if low.is_after(&high) => {
                return reversed();
            }
            (Some(Bound::Number(low)), Some(Bound::Number(high))) => {
                Self::Numbers(Some(low), Some(high))
            }
            (Some(Bound::Time(low)), Some(Bound::Time(high))) => Self::Times(Some(low), Some(high)),
            (Some(Bound::Date(low)), Some(Bound::Date(high))) => Self::Dates(Some(low), Some(high)),
            (Some(Bound::Number(low)), None) => Self::Numbers(Some(low), None),
            (Some(Bound::Time(low)), None) => Self::Times(Some(low), None),
            (Some(Bound::Date(low)), None) => Self::Dates(Some(low), None),
            (None, Some(Bound::Number(high))) => Self::Numbers(None, Some(high)),
            (None, Some(Bound::Time(high))) => Self::Times(None, Some(high)),
            (None, Some(Bound::Date(high))) => Self::Dates(None, Some(high)),
            (None, None) => return Err(Refusal::new("a range needs at least one bound", FORMS)),
            (Some(low), Some(high)) => {
                let cause = format!(
                    "the bounds are of different kinds: {} and {}",
                    low.kind(),
                    high.kind()
                );
                return Err(Refusal::new(cause, FORMS));
            }
        })
    }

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
            ValueRange::Addresses(block) => block.regex(neighbours),
        };
        let options = Options { dialect: Dialect::Plain, unicode, ..Options::default() };
        let query = crate::parse(&Sources::one(&regex), &options)?;
        let mut tree = query.terms()[0].tree.clone();
        adopt(&mut tree, &query, classes);
        Ok(tree)
    }
}

impl Query {
    /// Whether a range is written in any of its texts. It reads them again to tell.
    pub fn has_ranges(&self) -> bool {
        let has_range = |text: &str| {
            let options = self.options();
            let may_have =
                if options.pcre2 { is_marked(text) } else { allows_operators(text, options) };
            let syntax = extended::parse(text, may_have);
            syntax.is_ok_and(|syntax| syntax.has_ranges())
        };
        self.options().dialect != Dialect::Fixed
            && self
                .readings()
                .iter()
                .any(|reading| reading.text.contains('{') && has_range(&reading.text))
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
