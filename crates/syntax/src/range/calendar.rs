//! Ranges of times of day and of dates.
//!
//! A bound stands for all of its last unit, so `..10:15` takes in `10:15:59.9`.

use super::Refusal;
use super::fields::{Field, Form, Width, any_of, digits_of, unless};
use super::neighbours::{Neighbour, Neighbours};

/// Nanoseconds. The regex nests with each digit.
const MOST_PLACES: usize = 9;

/// The hour, the minute, any second, and each digit of its fraction.
#[derive(Clone, Debug)]
pub(crate) struct Time(Vec<u32>);

/// The year, the month, the day, and any [`Time`].
#[derive(Clone, Debug)]
pub(crate) struct Date(Vec<u32>);

const DATE_FIELDS: usize = 3;

/// Not inside a number or another time, as the minutes are. `2026:10:05:01` does hold a time.
const TIME_START: &str = "(?<![0-9]|(?<![0-9])[0-9]{1,2}:)";

/// Not a zone offset, nor the end of an address with its port. Neither has seconds.
const NOT_OFFSET: &str = concat!(
    r"(?!(?<=\+|(?:(?<![0-9A-Za-z])|UTC|GMT|[0-9]:[0-9]{2}(?:[.,][0-9]+)?)-|[0-9]\.[0-9]+\.[0-9]+\.)",
    "[0-9]{1,2}:[0-9]{2}(?!:[0-9]))",
);

/// Not a day that its month lacks. A year is leap by its last two digits, or else by its first two.
const NOT_MISSING_DAY: &str = concat!(
    "(?![0-9]{4}-(?:02-3|(?:0[469]|11)-31)",
    "|(?:[0-9]{2}(?:[02468][1235679]|[13579][01345789])|(?:[02468][1235679]|[13579][01345789])00)-02-29)",
);

/// The numbers that `text` holds between these separators, if each has one of its `lengths`.
fn numbers(text: &str, separator: char, lengths: &[&[usize]]) -> Option<Vec<u32>> {
    let number = |(index, part): (usize, &str)| {
        digits_of(part)
            .filter(|it| lengths.get(index).is_some_and(|all| all.contains(&it.len())))?;
        part.parse().ok()
    };
    text.split(separator).enumerate().map(number).collect()
}

/// Whether all of the unit `high` is over before `low` begins.
fn is_after(low: &[u32], high: &[u32]) -> bool {
    let shared = low.len().min(high.len());
    low[..shared] > high[..shared]
}

impl Time {
    /// Nothing if `text` is not in the form of a time.
    pub(super) fn parse(text: &str) -> Option<Result<Time, Refusal>> {
        let (whole, fraction) =
            text.split_once(['.', ',']).map_or((text, None), |(a, b)| (a, Some(b)));
        let mut values = numbers(whole, ':', &[&[1, 2], &[2], &[2]])?;
        match (values.len(), fraction) {
            (2.., None) => {}
            (3, Some(fraction)) if fraction.len() <= MOST_PLACES => {
                values.extend(digits_of(fraction)?)
            }
            _ => return None,
        }
        let fields = time_fields(values.len(), Neighbour::Unknown);
        Some(match values.iter().zip(&fields).all(|(&value, field)| value <= field.greatest) {
            true => Ok(Time(values)),
            false => Err(Refusal::new(
                format!("there is no time of day {text}"),
                "a day runs from 00:00 to 23:59, and a range may wrap past midnight: {23:30..00:15}",
            )),
        })
    }
}

impl Date {
    /// Nothing if `text` is not in the form of a date.
    pub(super) fn parse(text: &str) -> Option<Result<Date, Refusal>> {
        let (date, time) = text.split_once(['T', ' ']).map_or((text, None), |(a, b)| (a, Some(b)));
        let mut values = numbers(date, '-', &[&[4], &[2], &[2]])?;
        let [year, month, day] = values[..] else { return None };
        if let Some(time) = time {
            match Time::parse(time)? {
                Ok(time) => values.extend(time.0),
                Err(refusal) => return Some(Err(refusal)),
            }
        }
        let days = match month {
            2 if year % 4 == 0 && (year % 100 != 0 || year % 400 == 0) => 29,
            2 => 28,
            4 | 6 | 9 | 11 => 30,
            1..=12 => 31,
            _ => 0,
        };
        Some(match (1..=days).contains(&day) {
            true => Ok(Date(values)),
            false => Err(Refusal::new(
                format!("there is no date {date}"),
                "write the year, the month and then the day",
            )),
        })
    }

    pub(super) fn is_after(&self, other: &Date) -> bool {
        is_after(&self.0, &other.0)
    }
}

/// At least `count` fields. A time takes the seconds and fraction that follow it, unless the pattern
/// writes their separator.
fn time_fields(count: usize, after: Neighbour) -> Vec<Field> {
    let pair = |lead, greatest, absent| Field {
        lead,
        least: 0,
        greatest,
        width: Width::Exactly(2),
        absent,
    };
    let no =
        |leads, guard| Some(unless(after.is_one_of(leads) || after.is_surely_none_of(""), guard));
    let mut fields = vec![
        Field { width: Width::AtMost(2), ..pair("", 23, None) },
        pair(":", 59, None),
        // A leap second is 60.
        pair(":", 60, no(":", "(?!:[0-9])")),
        Field { lead: "[.,]", absent: no(".,", "(?![.,][0-9])"), ..Field::DIGIT },
    ];
    fields.resize(count.max(fields.len()), Field { absent: Some(""), ..Field::DIGIT });
    fields
}

/// Each bound is filled up to cover its last unit.
fn between(fields: &[Field], rest: &str, low: Option<&[u32]>, high: Option<&[u32]>) -> String {
    let filled = |bound: &[u32], limit: fn(&Field) -> u32| -> Vec<u32> {
        bound.iter().copied().chain(fields[bound.len()..].iter().map(limit)).collect()
    };
    let low = low.map(|low| filled(low, |it| it.least));
    let high = high.map(|high| filled(high, |it| it.greatest));
    Form { fields, rest, rest_at_high: rest }.between(low.as_deref(), high.as_deref())
}

fn longest(low: Option<&[u32]>, high: Option<&[u32]>) -> usize {
    low.map_or(0, <[u32]>::len).max(high.map_or(0, <[u32]>::len))
}

fn end(after: Neighbour) -> &'static str {
    unless(after.is_surely_none_of(""), "(?![0-9])")
}

pub(super) fn times(low: Option<&Time>, high: Option<&Time>, neighbours: &Neighbours) -> String {
    let Neighbours { before, after, .. } = *neighbours;
    let (low, high) = (low.map(|it| &it.0[..]), high.map(|it| &it.0[..]));
    let fields = time_fields(longest(low, high), after);
    let between = |low, high| between(&fields, "[0-9]*", low, high);
    let values = match low.zip(high).is_some_and(|(low, high)| is_after(low, high)) {
        true => any_of([between(low, None), between(None, high)]),
        false => between(low, high),
    };
    let start = unless(before.is_surely_none_of(":"), TIME_START);
    let offset = unless(before.is_one_of("+-.") || before.is_surely_none_of(""), NOT_OFFSET);
    format!("{start}{offset}{values}{}", end(after))
}

pub(super) fn dates(low: Option<&Date>, high: Option<&Date>, neighbours: &Neighbours) -> String {
    let Neighbours { before, after, .. } = *neighbours;
    let (low, high) = (low.map(|it| &it.0[..]), high.map(|it| &it.0[..]));
    let field = |lead, least, greatest, width| Field {
        lead,
        least,
        greatest,
        width: Width::Exactly(width),
        absent: None,
    };
    let mut fields = vec![field("", 0, 9999, 4), field("-", 1, 12, 2), field("-", 1, 31, 2)];
    let mut time = time_fields(longest(low, high) - DATE_FIELDS, after);
    time[0].lead = "[T ]";
    let values = if longest(low, high) == DATE_FIELDS {
        // The match is the date alone, unless the pattern can only go on after the time.
        let any_time = between(&time, "[0-9]*", None, None);
        between(&fields, "", low, high) + &any_of([String::new(), any_time])
    } else {
        time[0].absent = Some("(?![T ][0-9]{1,2}:[0-9]{2})");
        fields.extend(time);
        between(&fields, "[0-9]*", low, high)
    };
    let start = unless(before.is_surely_none_of(""), "(?<![0-9])");
    let in_one_month = low.zip(high).is_some_and(|(low, high)| low[..2] == high[..2]);
    format!("{start}{}{values}{}", unless(in_one_month, NOT_MISSING_DAY), end(after))
}
