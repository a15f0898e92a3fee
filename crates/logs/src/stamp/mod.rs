//! The timestamp formats that are known without a flag.
//!
//! A stamp is read in two steps: its [`Opening`], up to the minute, and then the rest. Neighbouring
//! lines of a log mostly share the opening, so a [`Parser`] compares it instead of reading it again.

mod cursor;
mod date;
mod epoch;
mod template;
mod zone;

pub(crate) use cursor::Cursor;
pub(crate) use date::{Date, Style, date};
pub(crate) use epoch::epoch;
pub(crate) use template::Template;
pub(crate) use zone::{Zone, ZoneKey, zone};

use crate::{MINUTE, Nanos, SECOND};

/// A timestamp as it is written. It may be impossible, as the 30th of February is.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Stamp<'t> {
    pub(crate) value: Value<'t>,
    /// The length of its last unit: a second for `10:05:00`.
    pub(crate) unit: i64,
    pub(crate) text: &'t [u8],
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Value<'t> {
    /// `nanos` count from the start of the minute.
    Wall {
        minute: Minute,
        nanos: i64,
        zone: Zone<'t>,
    },
    Epoch(Nanos),
}

/// A minute on a wall clock of 24 hours.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Minute {
    pub(crate) date: Date,
    pub(crate) hour: u8,
    pub(crate) minute: u8,
}

/// The date, the hour and the minute, as they are written.
#[derive(Clone, Copy)]
struct Opening {
    minute: Minute,
    has_weekday: bool,
}

/// Reads the stamps of one line after another.
#[derive(Clone, Default)]
pub(crate) struct Parser {
    last: Option<Opening>,
    last_text: Vec<u8>,
}

impl Parser {
    /// The same as [`parse`].
    #[inline(always)]
    pub(crate) fn parse<'t>(&mut self, text: &'t [u8]) -> Option<Stamp<'t>> {
        let opening = match self.last {
            Some(last) if starts_with(text, &self.last_text) => last,
            _ => self.open(text)?,
        };
        close(opening, text, Cursor(&text[self.last_text.len()..]))
    }

    #[inline(never)]
    fn open(&mut self, text: &[u8]) -> Option<Opening> {
        let mut cursor = Cursor(text);
        self.last = Some(opening(&mut cursor)?);
        self.last_text.clear();
        self.last_text.extend_from_slice(cursor.read_of(text));
        self.last
    }
}

/// Most openings have 12 to 24 bytes, which two comparisons of fixed length cover without a call.
#[inline(always)]
fn starts_with(text: &[u8], opening: &[u8]) -> bool {
    match text.get(..opening.len()) {
        Some(start) if (12..=24).contains(&opening.len()) => {
            start.first_chunk::<12>() == opening.first_chunk()
                && start.last_chunk::<12>() == opening.last_chunk()
        }
        start => start == Some(opening),
    }
}

/// The date and time that `text` begins with.
pub(crate) fn parse(text: &[u8]) -> Option<Stamp<'_>> {
    let mut cursor = Cursor(text);
    close(opening(&mut cursor)?, text, cursor)
}

/// The time of day that `text` begins with, as a stamp without a date.
pub(crate) fn time_of_day(text: &[u8]) -> Option<Stamp<'_>> {
    let mut cursor = Cursor(text);
    let minute = hour_and_minute(&mut cursor, Date::Unwritten)?;
    close(Opening { minute, has_weekday: false }, text, cursor)
}

/// It looks at no byte after the minute, so equal texts up to there have equal openings.
fn opening(cursor: &mut Cursor<'_>) -> Option<Opening> {
    let (date, has_weekday) = date(cursor)?;
    if cursor.one_of(b"Tt_:-").is_none() {
        (!cursor.run(|byte| b" \t,;|\"".contains(&byte)).is_empty()).then_some(())?;
        let _ = cursor.text(b"- ") || cursor.text(b"at ");
    }
    Some(Opening { minute: hour_and_minute(cursor, date)?, has_weekday })
}

fn hour_and_minute(cursor: &mut Cursor<'_>, date: Date) -> Option<Minute> {
    let hour = cursor.number(1..=2)? as u8;
    cursor.one_of(b":")?;
    Some(Minute { date, hour, minute: cursor.pair()? })
}

/// Reads what follows the minute: seconds, their fraction, `PM`, the zone, and the year of `ctime`.
#[inline(always)]
fn close<'t>(opening: Opening, text: &'t [u8], mut cursor: Cursor<'t>) -> Option<Stamp<'t>> {
    let Opening { mut minute, has_weekday } = opening;
    let (mut nanos, mut unit) = (0, MINUTE as i64);
    if let [b':', b'0'..=b'9', ..] = cursor.0 {
        cursor.skip(1);
        let second = cursor.pair()?;
        (nanos, unit) = cursor.attempt(fraction).unwrap_or((0, SECOND as i64));
        nanos += i64::from(second) * SECOND as i64;
        if second == 60 {
            // A leap second counts as the last instant of its minute.
            (nanos, unit) = (MINUTE as i64 - 1, 1);
        }
    }
    if cursor.peek().is_ascii_digit() {
        return None;
    }
    if let (Some(is_after_noon), 1..=12) = (cursor.attempt(meridiem), minute.hour) {
        minute.hour = minute.hour % 12 + 12 * u8::from(is_after_noon);
    }
    let mut zone = cursor.attempt(zone).unwrap_or(Zone::Unwritten);
    if let Date::Known { year: year @ None, style: Style::Named, .. } = &mut minute.date {
        *year = cursor.attempt(|cursor| closing_year(cursor, has_weekday));
        if year.is_some() && zone == Zone::Unwritten {
            zone = cursor.attempt(zone::zone).unwrap_or(Zone::Unwritten);
        }
    }
    Some(Stamp { value: Value::Wall { minute, nanos, zone }, unit, text: cursor.read_of(text) })
}

/// The nanoseconds of a fraction of a second, and those of its last digit.
#[inline(always)]
fn fraction(cursor: &mut Cursor<'_>) -> Option<(i64, i64)> {
    const UNITS: [i64; 10] =
        [1_000_000_000, 100_000_000, 10_000_000, 1_000_000, 100_000, 10_000, 1_000, 100, 10, 1];
    let point = cursor.one_of(b".,:")?;
    let digits = cursor.run(|byte| byte.is_ascii_digit());
    // After a colon only milliseconds are usual, and other digits begin the message.
    if digits.is_empty() || (point == b':' && digits.len() != 3) {
        return None;
    }
    let digits = &digits[..digits.len().min(9)];
    Some((cursor::value(digits) as i64 * UNITS[digits.len()], UNITS[digits.len()]))
}

/// Whether it is `PM`, if `AM` or `PM` comes next. Java and JavaScript put a narrow space before it.
#[inline(always)]
pub(crate) fn meridiem(cursor: &mut Cursor<'_>) -> Option<bool> {
    let _ = cursor.text(b" ") || cursor.text("\u{202F}".as_bytes());
    let letter = cursor.one_of(b"AaPp")?;
    let is_whole = cursor.text(b".m.") || cursor.one_of(b"Mm").is_some();
    (is_whole && cursor.ends_word()).then_some(letter.eq_ignore_ascii_case(&b'p'))
}

/// Without a weekday it is more likely syslog, whose message may begin with a number.
fn closing_year(cursor: &mut Cursor<'_>, has_weekday: bool) -> Option<i16> {
    cursor.one_of(b" ")?;
    let year = cursor.number(4..=4).filter(|year| (1900..2200).contains(year))?;
    let is_closed = matches!(cursor.0, [] | [b']' | b'"' | b'\r' | b'\n', ..]);
    (is_closed || (has_weekday && cursor.ends_word())).then_some(year as i16)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_remembered_opening_changes_no_result() {
        const TEXTS: [&str; 8] = [
            "2026-03-14 10:05:00,123 CET x",
            "2026-03-14T10:05+01:00",
            "14/Mar/2026:10:05:00 +0000]",
            "Sat Mar 14 1:05:00 PM UTC 2026",
            "Saturday, 14 March 2026 10:05:00 GMT",
            "Mar 4 1:05:00 host",
            "I0314 10:05:00.123456 1",
            "3/14/2026 1:05:00 PM",
        ];
        let (mut random, mut parser, mut read) =
            (fastrand::Rng::with_seed(1), Parser::default(), 0);
        for round in 0..40_000 {
            let mut text = TEXTS[round / 50 % TEXTS.len()].as_bytes().to_vec();
            let at = random.usize(..text.len());
            match random.u8(..4) {
                0 => text[at] = *random.choice(b"0169 :-/TZa").unwrap(),
                1 => text.truncate(at),
                _ => {}
            }
            let stamp = parse(&text);
            read += usize::from(stamp.is_some());
            assert_eq!(format!("{:?}", parser.parse(&text)), format!("{stamp:?}"));
        }
        assert!(read > 20_000, "{read}");
    }
}
