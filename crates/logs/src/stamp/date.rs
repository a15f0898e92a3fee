//! The date of a timestamp, in each of the known formats.

use super::cursor::{Cursor, value};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Date {
    Known {
        year: Option<i16>,
        month: u8,
        day: u8,
        style: Style,
    },
    /// `03/04/2026`, in which either the day or the month comes first.
    YearLast {
        first: u8,
        second: u8,
        year: i16,
        separator: u8,
    },
    Unwritten,
}

/// The ways to write a date that something else depends on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Style {
    /// `14/Mar/2026`, which marks a line of an access log.
    AccessLog,
    /// `Mar 14` or `14 Mar`, whose year may come after the time.
    Named,
    Other,
}

const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];

const WEEKDAYS: [&str; 7] =
    ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];

/// Also returns whether a weekday stands before it.
pub(crate) fn date(cursor: &mut Cursor<'_>) -> Option<(Date, bool)> {
    let has_weekday = cursor.attempt(weekday).is_some();
    let date = match cursor.peek() {
        b'0'..=b'9' => beginning_with_digits(cursor),
        _ => cursor.attempt(glog).or_else(|| month_first(cursor)),
    };
    Some((date?, has_weekday))
}

/// The number, from 1, of the name that the next word is, or is the first three letters or more of.
fn name(cursor: &mut Cursor<'_>, names: &[&str]) -> Option<u8> {
    let word = cursor.run(|byte| byte.is_ascii_alphabetic());
    let is_start = |name: &&str| {
        name.as_bytes().get(..word.len()).is_some_and(|it| it.eq_ignore_ascii_case(word))
    };
    (word.len() >= 3).then(|| names.iter().position(is_start))?.map(|index| index as u8 + 1)
}

fn weekday(cursor: &mut Cursor<'_>) -> Option<()> {
    name(cursor, &WEEKDAYS)?;
    cursor.text(b",");
    cursor.spaces()
}

/// The year that may follow a day and a month with its name.
fn year_after_name(cursor: &mut Cursor<'_>) -> Option<i16> {
    cursor.attempt(|cursor| {
        cursor.text(b",");
        cursor.spaces()?;
        Some(cursor.number(4..=4)? as i16)
    })
}

/// `Mar  4` and `March 4, 2026`.
fn month_first(cursor: &mut Cursor<'_>) -> Option<Date> {
    let month = name(cursor, &MONTHS)?;
    cursor.spaces()?;
    let day = cursor.number(1..=2)? as u8;
    Some(Date::Known { year: year_after_name(cursor), month, day, style: Style::Named })
}

/// `I0314` and `I20260314`, after the letter of the level.
fn glog(cursor: &mut Cursor<'_>) -> Option<Date> {
    cursor.one_of(b"IWEFD")?;
    let digits = cursor.run(|byte| byte.is_ascii_digit());
    let number = matches!(digits.len(), 4 | 8).then(|| value(digits))?;
    let year = (digits.len() == 8).then_some((number / 10_000) as i16);
    let (month, day) = ((number / 100 % 100) as u8, (number % 100) as u8);
    Some(Date::Known { year, month, day, style: Style::Other })
}

fn beginning_with_digits(cursor: &mut Cursor<'_>) -> Option<Date> {
    let digits = cursor.run(|byte| byte.is_ascii_digit());
    let first = matches!(digits.len(), 1 | 2 | 4).then(|| value(digits))?;
    let separator = cursor.one_of(b"-/. ")?;
    let again = |cursor: &mut Cursor<'_>| cursor.one_of(&[separator]);
    let named = cursor.attempt(|cursor| name(cursor, &MONTHS));
    if named.is_none() && separator == b' ' {
        return None;
    }
    let second = named.or_else(|| Some(cursor.number(1..=2)? as u8))?;
    if digits.len() == 4 {
        again(cursor)?;
        let (year, day) = (Some(first as i16), cursor.number(1..=2)? as u8);
        return Some(Date::Known { year, month: second, day, style: Style::Other });
    }
    let first = first as u8;
    if separator == b' ' {
        let year = year_after_name(cursor);
        return Some(Date::Known { year, month: second, day: first, style: Style::Named });
    }
    if again(cursor).is_none() {
        let is_logcat = separator == b'-' && digits.len() == 2 && named.is_none();
        let date = Date::Known { year: None, month: first, day: second, style: Style::Other };
        return is_logcat.then_some(date);
    }
    let year = cursor.number(4..=4)? as i16;
    let style = if separator == b'/' { Style::AccessLog } else { Style::Other };
    Some(match named {
        Some(month) => Date::Known { year: Some(year), month, day: first, style },
        None => Date::YearLast { first, second, year, separator },
    })
}
