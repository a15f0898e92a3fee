//! Ranges of numbers, times of day, dates and addresses, such as `{500..599}`.
//!
//! A range is spelt out as an ordinary regex, with look-around to keep a value whole, and that is
//! parsed in its place. No later stage knows of ranges.

mod address;
mod calendar;
mod fields;
mod neighbours;
mod number;
mod probable;

use std::net::IpAddr;
use std::ops::Range;

use regex_syntax::ast;

pub(crate) use address::AddressSpan;
use calendar::{Date, Time};
pub(crate) use neighbours::{Neighbours, find_neighbours};
use number::Number;
use probable::probable;

use crate::classes::Classes;
use crate::extended::Extension;
use crate::marker::{allows_operators, is_marked, without_marker};
use crate::{Dialect, Error, Options, Query, Sources, Tree, extended};

/// A range as it was read. A missing bound is open.
#[derive(Clone, Debug)]
pub(crate) enum ValueRange {
    Numbers(Option<Number>, Option<Number>),
    Times(Option<Time>, Option<Time>),
    Dates(Option<Date>, Option<Date>),
    Addresses(AddressSpan),
}

/// Which braces are ranges.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Forms {
    /// Blocks, and two numbers, times or dates. Others are left to PCRE2's syntax, in which they are text.
    Basic,
    /// Also one address or date, two addresses, and a date with a time of day for its end.
    All,
}

impl Forms {
    /// Those of `text`. None if it has no ranges.
    pub(crate) fn of(text: &str, options: &Options) -> Option<Forms> {
        let forms =
            if options.pcre2 || options.pcre2_after_error { Forms::Basic } else { Forms::All };
        (options.dialect != Dialect::Fixed && allows_operators(text, options)).then_some(forms)
    }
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
    Address(IpAddr),
}

impl Bound {
    fn parse(text: &str) -> Result<Option<Bound>, Refusal> {
        if text.is_empty() {
            return Ok(None);
        }
        let number = || Some(Number::parse(text)?.map(Bound::Number));
        let time = || Some(Time::parse(text)?.map(Bound::Time));
        let date = || Some(Date::parse(text)?.map(Bound::Date));
        let address = || Some(Ok(Bound::Address(text.parse().ok()?)));
        let unknown = || {
            Err(Refusal::new(
                format!("{text} is not a number, a time, a date or an address"),
                FORMS,
            ))
        };
        number().or_else(time).or_else(date).or_else(address).unwrap_or_else(unknown).map(Some)
    }

    fn kind(&self) -> &'static str {
        match self {
            Bound::Number(_) => "a number",
            Bound::Time(_) => "a time",
            Bound::Date(_) => "a date",
            Bound::Address(IpAddr::V4(_)) => "an IPv4 address",
            Bound::Address(IpAddr::V6(_)) => "an IPv6 address",
        }
    }
}

/// The braces that open at `at`, if they hold what is meant as a range.
pub(crate) fn span_at(text: &str, at: usize, forms: Forms) -> Option<Range<usize>> {
    let content = braces_at(text, at)?;
    let is_block = content.contains('/') && content.contains(['.', ':']);
    let is_value = || {
        let is_dotted = content.split('.').count() == 4 && !content.contains(char::is_alphabetic);
        is_dotted
            || content.trim().parse::<IpAddr>().is_ok()
            || Date::parse(content.trim()).is_some()
    };
    let is_meant = (is_block || content.contains("..") || (forms == Forms::All && is_value()))
        && content.chars().all(|c| c.is_ascii_alphanumeric() || ".:,/ +-".contains(c));
    is_meant.then(|| at..at + content.len() + "{}".len())
}

/// What the braces that open at `at` hold, if it has a digit and nothing that no range is mistyped with.
fn braces_at(text: &str, at: usize) -> Option<&str> {
    let inside = text.get(at..)?.strip_prefix('{')?;
    let end = inside.find(|c: char| !c.is_ascii_alphanumeric() && !".:,/ +-_*<>=%".contains(c))?;
    let (content, rest) = inside.split_at(end);
    (rest.starts_with('}') && content.contains(|c: char| c.is_ascii_digit())).then_some(content)
}

/// The opening of the braces that the parser took for a bad count, or after `\b` for a bad kind of
/// boundary.
pub(crate) fn refused_by_parser(text: &str, error: &ast::Error) -> Option<usize> {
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
    (place <= brace + braces_at(text, brace)?.len() + 1).then_some(brace)
}

/// The range that the braces at `at`, which hold none, were probably meant as.
pub(crate) fn probable_at(text: &str, at: usize) -> Option<String> {
    probable(braces_at(text, at)?.trim())
}

/// The addresses of a pattern that is a range of them and nothing else.
pub(crate) fn lone_addresses(text: &str, options: &Options) -> Option<AddressSpan> {
    let braces = Some(without_marker(text)).filter(|rest| rest.starts_with('{'))?;
    let forms = Forms::of(text, options).filter(|_| !options.pcre2 || is_marked(text))?;
    span_at(braces, 0, forms).filter(|span| span.end == braces.len())?;
    match ValueRange::read(braces[1..braces.len() - 1].trim(), forms) {
        Ok(ValueRange::Addresses(span)) => Some(span),
        _ => None,
    }
}

/// Whether it is more likely a timestamp from a log, or a span of time, than a mistyped value.
fn is_for_a_window(bound: &str) -> bool {
    let has_date = bound.contains(['/', '-', ' '])
        && bound.split(|c: char| !c.is_ascii_digit()).any(|it| it.len() == 4);
    let has_month = bound.starts_with(|c: char| c.is_ascii_uppercase()) && bound.contains(' ');
    let has_zone = bound.contains(':') && (bound.ends_with(['Z', 'z']) || bound.contains('+'));
    has_date || has_month || has_zone || bound == "now" || bound.ends_with(" ago")
}

impl ValueRange {
    /// Reads a range with its braces, as [`span_at`] found it.
    pub(crate) fn parse(written: &str, forms: Forms) -> Result<ValueRange, Refusal> {
        let content = written[1..written.len() - 1].trim();
        ValueRange::read(content, forms).map_err(|refusal| {
            let meant = probable(content).map(|range| format!("write {range}"));
            let (first, last) = content.split_once("..").unwrap_or((content, content));
            let is_unread = |bound: &str| is_for_a_window(bound) && Bound::parse(bound).is_err_and(|it| it.help == FORMS);
            let help = match meant {
                _ if [first, last].into_iter().any(|bound| is_unread(bound.trim())) => {
                    let flags = [("--since", first.trim()), ("--until", last.trim())].into_iter();
                    let flags = flags.filter(|it| !it.1.is_empty()).map(|(flag, it)| format!(" {flag} '{it}'"));
                    let as_text = meant.map(|it| format!("; or, to compare the digits alone, {it}"));
                    format!(
                        "a range knows one format and no time zone; to go by the time of each line, write{} in its place{}",
                        flags.collect::<String>(),
                        as_text.unwrap_or_default()
                    )
                }
                Some(meant) if forms == Forms::All => meant,
                _ => refusal.help,
            };
            Refusal { help, ..refusal }
        })
    }

    fn read(content: &str, forms: Forms) -> Result<ValueRange, Refusal> {
        let only_in_all = |range| match forms {
            Forms::All => Ok(range),
            Forms::Basic => Err(Refusal::new(
                "this form of range is not available under -P or --engine auto",
                "leave that flag out, or write a block or two whole bounds, as in {10.0.0.8/29} or \
                 {2026-03-14T10:00..2026-03-14T10:15}",
            )),
        };
        let Some((first, last)) = content.split_once("..") else {
            return match Date::parse(content) {
                Some(date) => {
                    date.and_then(|it| only_in_all(Self::Dates(Some(it.clone()), Some(it))))
                }
                None => AddressSpan::of_block(content).map(Self::Addresses),
            };
        };
        let (first, last) = (first.trim(), last.trim());
        let reversed = |help: String| {
            Err(Refusal::new("the bounds of this range are in the wrong order", help))
        };
        let swapped = || reversed(format!("put the lower bound first: {{{last}..{first}}}"));
        Ok(match (Bound::parse(first)?, Bound::parse(last)?) {
            (Some(Bound::Number(low)), Some(Bound::Number(high))) if low.is_after(&high) => {
                return swapped();
            }
            (Some(Bound::Date(low)), Some(Bound::Date(high))) if low.is_after(&high) => {
                return swapped();
            }
            (Some(Bound::Date(low)), Some(Bound::Time(high))) => match low.with_time(&high) {
                high if low.is_after(&high) => {
                    return reversed(format!(
                        "an end on another day needs its date: {{{first}..{}T{last}}}",
                        low.next_day()
                    ));
                }
                high => only_in_all(Self::Dates(Some(low), Some(high)))?,
            },
            (Some(Bound::Number(low)), Some(Bound::Number(high))) => {
                Self::Numbers(Some(low), Some(high))
            }
            (Some(Bound::Time(low)), Some(Bound::Time(high))) => Self::Times(Some(low), Some(high)),
            (Some(Bound::Date(low)), Some(Bound::Date(high))) => Self::Dates(Some(low), Some(high)),
            (Some(Bound::Address(low)), Some(Bound::Address(high)))
                if low.is_ipv4() == high.is_ipv4() =>
            {
                if low > high {
                    return swapped();
                }
                only_in_all(Self::Addresses(AddressSpan::between(Some(low), Some(high))))?
            }
            (Some(Bound::Number(low)), None) => Self::Numbers(Some(low), None),
            (Some(Bound::Time(low)), None) => Self::Times(Some(low), None),
            (Some(Bound::Date(low)), None) => Self::Dates(Some(low), None),
            (Some(Bound::Address(low)), None) => {
                only_in_all(Self::Addresses(AddressSpan::between(Some(low), None)))?
            }
            (None, Some(Bound::Number(high))) => Self::Numbers(None, Some(high)),
            (None, Some(Bound::Time(high))) => Self::Times(None, Some(high)),
            (None, Some(Bound::Date(high))) => Self::Dates(None, Some(high)),
            (None, Some(Bound::Address(high))) => {
                only_in_all(Self::Addresses(AddressSpan::between(None, Some(high))))?
            }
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
            ValueRange::Addresses(span) => span.regex(neighbours),
        };
        let options = Options { dialect: Dialect::Plain, unicode, ..Options::default() };
        let query = crate::parse(&Sources::one(&regex), &options)?;
        let mut tree = query.terms()[0].tree.clone();
        adopt(&mut tree, &query, classes);
        Ok(tree)
    }
}

/// A range in the text of a pattern.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct WrittenRange {
    /// Its place, with its braces.
    pub span: Range<usize>,
    /// For a range of dates, the texts of the bounds that it has.
    pub dates: Option<(Option<String>, Option<String>)>,
}

/// The ranges in a pattern, in order. It reads the text again to tell.
pub fn ranges_in(text: &str, options: &Options) -> Vec<WrittenRange> {
    let forms = Forms::of(text, options)
        .filter(|_| text.contains('{') && (!options.pcre2 || is_marked(text)));
    let Some(Ok(syntax)) = forms.map(|forms| extended::parse(text, Some(forms))) else {
        return Vec::new();
    };
    let ranges = syntax.extensions.iter().filter_map(|(&at, extension)| {
        let (Extension::Range(range), content) = (extension, braces_at(text, at)?) else {
            return None;
        };
        let (first, last) = content.split_once("..").unwrap_or((content, content));
        let bound = |text: &str| Some(text.trim().to_owned()).filter(|it| !it.is_empty());
        let dates = matches!(range, ValueRange::Dates(..)).then(|| (bound(first), bound(last)));
        Some(WrittenRange { span: at..at + content.len() + "{}".len(), dates })
    });
    let mut ranges: Vec<_> = ranges.collect();
    ranges.sort_by_key(|range| range.span.start);
    ranges
}

impl Query {
    /// Whether a range is written in any of its texts. It reads them again to tell.
    pub fn has_ranges(&self) -> bool {
        self.readings().iter().any(|reading| !ranges_in(&reading.text, self.options()).is_empty())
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
