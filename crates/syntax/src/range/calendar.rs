//! Ranges of times of day and of dates.
//!
//! A bound stands for all of its last unit, so `..10:15` takes in `10:15:59.9`.

use std::ops::RangeInclusive;

use super::Refusal;
use super::fields::{Field, Form, Width, any_of, digits_of, integers, unless};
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

/// A hardware or IPv6 address. One that ends in `::` needs more than that, as logs put `::` after times.
const HEXADECIMAL_ADDRESS: &str = concat!(
    "(?:[[:xdigit:]]{1,2}(?::[[:xdigit:]]{1,2}){5}",
    "|[[:xdigit:]]{1,4}(?::[[:xdigit:]]{1,4}){7}",
    "|(?:(?:[[:xdigit:]]{1,4}:)+|:)(?::[[:xdigit:]]{1,4})+(?!:[:[:xdigit:]])",
    "|(?:[[:xdigit:]]{1,4}:){4,}:|(?:[[:xdigit:]]{1,4}:)+:/[0-9]+",
    ")(?![[:word:]])",
);

/// Its last digits do not begin an IPv4 address.
const NOT_BEFORE_ADDRESS: &str = r"(?![0-9]{1,2}(?::[0-9]{2}){1,2}(?:\.[0-9]{1,3}){3})";

/// Its hour does not end one.
const NOT_AFTER_ADDRESS: &str = r"(?<!(?<![0-9.])(?:(?:0|[1-9][0-9]{0,2})\.){3})";

/// Not a line and a column, as in `app.js:14:10`.
const NOT_PLACE_IN_FILE: &str =
    r"(?!(?<=[[:word:]]\.[A-Za-z][[:alnum:]]{0,5}:)[0-9]{1,2}:[0-9]{2}(?!:[0-9]))";

/// What stands between a date and its time.
const BEFORE_TIME: &str = r"(?:[Tt_\t]|, ?| +)";
const NO_TIME: &str = r"(?!(?:[Tt_\t]|, ?| +)[0-9]{1,2}:[0-9]{2})";

/// `AM` or `PM`, by its first letter. Java and JavaScript put a narrow space before it.
fn meridiem(letters: &str) -> String {
    format!(r"(?: |(?u:\x{{202F}}))?[{letters}](?:[Mm](?![[:word:]])|\.m\.)")
}

/// How the hours of the day are written: which hours, the first of them as it is shown, and what
/// stands after the time.
const CLOCKS: [(RangeInclusive<u32>, u32, Half); 6] = [
    (0..=0, 0, Half::Any),
    (1..=11, 1, Half::Not("Pp")),
    (12..=12, 12, Half::Not("Aa")),
    (13..=23, 13, Half::Any),
    (0..=0, 12, Half::Is("Aa")),
    (13..=23, 1, Half::Is("Pp")),
];

/// What `AM` or `PM` there is, by its first letter.
#[derive(Clone, Copy)]
enum Half {
    Any,
    Is(&'static str),
    Not(&'static str),
}

/// The hours from `low` to `high`, each as either kind of clock shows it.
pub(super) fn hours(low: u32, high: u32) -> String {
    if (low, high) == (0, 23) {
        return integers(low, high, 10, Width::AtMost(2));
    }
    any_of(CLOCKS.into_iter().filter_map(|(of_day, shown, half)| {
        let (from, to) = (low.max(*of_day.start()), high.min(*of_day.end()));
        let rest = ":[0-9]{2}(?::[0-9]{2}(?:[.,][0-9]+)?)?";
        let guard = match half {
            Half::Any => String::new(),
            Half::Is(letters) => format!("(?={rest}{})", meridiem(letters)),
            Half::Not(letters) => format!("(?!{rest}{})", meridiem(letters)),
        };
        let shown = |hour: u32| hour - of_day.start() + shown;
        (from <= to).then(|| integers(shown(from), shown(to), 10, Width::AtMost(2)) + &guard)
    }))
}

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
        let fields = time_fields(values.len(), &Neighbours::default());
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
        Some(match (1..=days_in(year, month)).contains(&day) {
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

    /// The same day at another time.
    pub(super) fn with_time(&self, time: &Time) -> Date {
        Date([&self.0[..DATE_FIELDS], &time.0].concat())
    }

    /// The date of the day after it, as it is written.
    pub(super) fn next_day(&self) -> String {
        let (year, month, day) = match self.0[..DATE_FIELDS] {
            [year, month, day] if day < days_in(year, month) => (year, month, day + 1),
            [year, month @ ..12, _] => (year, month + 1, 1),
            _ => (self.0[0] + 1, 1, 1),
        };
        format!("{year:04}-{month:02}-{day:02}")
    }
}

fn days_in(year: u32, month: u32) -> u32 {
    match month {
        2 if year.is_multiple_of(4) && (!year.is_multiple_of(100) || year.is_multiple_of(400)) => {
            29
        }
        2 => 28,
        4 | 6 | 9 | 11 => 30,
        1..=12 => 31,
        _ => 0,
    }
}

/// At least `count` fields. A time takes the seconds and fraction that follow it, unless the pattern
/// writes their separator.
fn time_fields(count: usize, &Neighbours { after, meridiem, .. }: &Neighbours) -> Vec<Field> {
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
        Field {
            width: if meridiem.is_written { Width::AtMost(2) } else { Width::Hour },
            ..pair("", 23, None)
        },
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

/// What a time takes after its digits, unless the pattern writes that itself.
fn any_meridiem(neighbours: &Neighbours) -> String {
    if neighbours.meridiem.is_written {
        String::new()
    } else {
        format!("(?:{})?", meridiem("AaPp"))
    }
}

/// Keeps a time from starting in an address or a place in a file, as far as its neighbours allow one.
fn not_in_other_value(&Neighbours { before, after, .. }: &Neighbours) -> String {
    const IN_ADDRESS: &str = ":abcdefABCDEF";
    let hexadecimal =
        match (before.is_surely_none_of(IN_ADDRESS), after.is_surely_none_of(IN_ADDRESS)) {
            (true, true) => String::new(),
            (true, false) if matches!(before, Neighbour::Always(c) if c.is_ascii_alphabetic()) => {
                String::new()
            }
            (true, false) => format!("(?!{HEXADECIMAL_ADDRESS})"),
            (false, _) => format!("(?<!(?<![[:word:]])(?={HEXADECIMAL_ADDRESS})[:[:xdigit:]]*)"),
        };
    let dotted = [(after, NOT_BEFORE_ADDRESS), (before, NOT_AFTER_ADDRESS)]
        .map(|(side, guard)| unless(side.is_one_of(".") || side.is_surely_none_of(""), guard));
    hexadecimal + &dotted.concat() + unless(before.is_surely_none_of(":"), NOT_PLACE_IN_FILE)
}

pub(super) fn times(low: Option<&Time>, high: Option<&Time>, neighbours: &Neighbours) -> String {
    let (Neighbours { before, after, .. }, other) = (*neighbours, not_in_other_value(neighbours));
    let (low, high) = (low.map_or(&[0][..], |it| &it.0), high.map_or(&[23][..], |it| &it.0));
    let mut fields = time_fields(low.len().max(high.len()), neighbours);
    fields[0].width = Width::AtMost(2);
    let spans = if is_after(low, high) {
        vec![(low, &[23][..]), (&[0][..], high)]
    } else {
        vec![(low, high)]
    };
    // A branch for each kind of clock, so that a prefilter can look for the `PM` that one of them needs.
    let all_as_written = [(0..=23, 0, Half::Any)];
    let clocks = if neighbours.meridiem.is_written { &all_as_written[..] } else { &CLOCKS };
    let branch = |(low, high): (&[u32], &[u32]),
                  (of_day, shown, half): &(RangeInclusive<u32>, u32, Half)| {
        let (first, last) = ([*of_day.start()], [*of_day.end()]);
        let (low, high) = (
            if low[0] < first[0] { &first } else { low },
            if high[0] > last[0] { &last } else { high },
        );
        (low[0] <= high[0]).then_some(())?;
        let [low, high] = [low, high].map(|it| [&[it[0] - first[0] + shown], &it[1..]].concat());
        let digits = between(&fields, "[0-9]*", Some(&low), Some(&high)) + end(after);
        Some(match *half {
            Half::Is(letters) => digits + &meridiem(letters),
            Half::Not(letters) => {
                format!("{digits}(?!{}){}", meridiem(letters), any_meridiem(neighbours))
            }
            Half::Any => digits + &any_meridiem(neighbours),
        })
    };
    let values =
        any_of(spans.iter().flat_map(|&span| clocks.iter().filter_map(move |it| branch(span, it))));
    let start = unless(before.is_surely_none_of(":"), TIME_START);
    let offset = unless(before.is_one_of("+-.") || before.is_surely_none_of(""), NOT_OFFSET);
    format!("{start}{offset}{other}{values}")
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
    let mut time = time_fields(longest(low, high) - DATE_FIELDS, neighbours);
    time[0].lead = BEFORE_TIME;
    let values = if longest(low, high) == DATE_FIELDS {
        // The match is the date alone, unless the pattern can only go on after the time.
        let any_time = between(&time, "[0-9]*", None, None) + &any_meridiem(neighbours);
        between(&fields, "", low, high) + &any_of([String::new(), any_time])
    } else {
        time[0].absent = Some(NO_TIME);
        fields.extend(time);
        between(&fields, "[0-9]*", low, high) + &any_meridiem(neighbours)
    };
    let start = unless(before.is_surely_none_of(""), "(?<![0-9])");
    let in_one_month = low.zip(high).is_some_and(|(low, high)| low[..2] == high[..2]);
    format!("{start}{}{values}{}", unless(in_one_month, NOT_MISSING_DAY), end(after))
}
