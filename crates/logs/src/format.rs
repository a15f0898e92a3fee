//! A timestamp format that the user gives, in the notation of `strftime`.

use bstr::ByteSlice;
use jiff::fmt::strtime::{self, BrokenDownTime};
use jiff::tz::TimeZone;

use crate::place;
use crate::stamp::{self, Cursor, Date, Minute, Stamp, Style, Value, Zone};
use crate::{DAY, HOUR, MINUTE, SECOND};

/// Why a format cannot be used.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum FormatError {
    /// It is no format, or cannot read what it writes.
    #[error("{0}")]
    Invalid(String),
    /// What it reads does not place a line in time.
    #[error("it has neither a month with a day nor an hour")]
    Incomplete,
    /// Every afternoon would be read as a morning.
    #[error("it has the hour of a 12-hour clock, and no %p for AM or PM")]
    NoMeridiem,
}

/// A `strftime` format.
#[derive(Clone, Debug)]
pub struct TimeFormat {
    /// The format up to its zone, or all of it. The zone is read as in the known formats, since
    /// `jiff` reads no `%Z`, and only one spelling of an offset for each of `%z` and `%:z`.
    before_zone: String,
    after_zone: Option<String>,
    start: Start,
    has_date: bool,
    /// Only a text at the start of a line, or after its tags, counts.
    must_lead: bool,
}

/// What a text that fits begins with. An attempt that fails is too slow to make at every byte.
#[derive(Clone, Copy, Debug)]
enum Start {
    Number,
    Word,
    Byte(u8),
}

impl TimeFormat {
    /// Reads the format, and tries it on a time.
    ///
    /// # Errors
    /// It has an unknown directive, or too few of them.
    pub fn new(format: &str) -> Result<TimeFormat, FormatError> {
        let example = jiff::Timestamp::constant(1_763_482_759, 123_456_789);
        let example = strtime::format(format, &example.to_zoned_datetime(TimeZone::UTC))
            .map_err(|error| FormatError::Invalid(error.to_string()))?;
        let has = |directives: &[&str]| directives.iter().any(|it| format.contains(it));
        if has(&["%I", "%l", "%-I"]) && !has(&["%p", "%P"]) {
            return Err(FormatError::NoMeridiem);
        }
        let format = format.trim_start();
        let start = match example.trim_start().as_bytes().first() {
            Some(b'0'..=b'9') => Start::Number,
            Some(byte) if byte.is_ascii_alphabetic() && format.starts_with('%') => Start::Word,
            Some(&byte) => Start::Byte(byte),
            None => return Err(FormatError::Incomplete),
        };
        let (before_zone, after_zone) = match split_at_zone(format) {
            Some((before, after)) => (before.trim_end().to_owned(), Some(after.to_owned())),
            None => (format.to_owned(), None),
        };
        BrokenDownTime::parse_prefix(&before_zone, &example)
            .map_err(|error| FormatError::Invalid(error.to_string()))?;
        let format =
            TimeFormat { before_zone, after_zone, start, has_date: true, must_lead: false };
        let read = format.find(example.as_bytes()).ok_or(FormatError::Incomplete)?.value;
        let has_date =
            !matches!(read, Value::Wall { minute: Minute { date: Date::Unwritten, .. }, .. });
        Ok(TimeFormat { has_date, ..format })
    }

    /// The format for the input that begins with `lines`. Messages are full of times of day and of
    /// durations that look like them, so if lines begin with a time that has no date, no other counts.
    pub(crate) fn for_input<'l>(&self, lines: impl Iterator<Item = &'l [u8]>) -> TimeFormat {
        const SAMPLED: usize = 50;
        if self.has_date {
            return self.clone();
        }
        let fitting: Vec<_> =
            lines.filter(|line| self.find(line).is_some()).take(SAMPLED).collect();
        let leading = fitting.iter().filter(|line| self.leading(line).is_some()).count();
        TimeFormat { must_lead: leading > 0 && 2 * leading >= fitting.len(), ..self.clone() }
    }

    fn leading<'t>(&self, line: &'t [u8]) -> Option<Stamp<'t>> {
        place::after_tags(line)
            .find_map(|rest| self.parse(rest).or_else(|| self.parse(place::start_of(rest))))
            .filter(|_| !place::is_indented(line))
    }

    /// The first text in `line` that fits. Any number fits a bare `%s`, so there a plausible time comes
    /// first, and another number counts only at the start of the line.
    pub(crate) fn find<'t>(&self, line: &'t [u8]) -> Option<Stamp<'t>> {
        if self.must_lead {
            return self.leading(line);
        }
        let starts_run = |at: usize, test: fn(&u8) -> bool| {
            test(&line[at]) && !line[..at].last().is_some_and(test)
        };
        let may_start = |&at: &usize| match self.start {
            Start::Number => starts_run(at, u8::is_ascii_digit),
            Start::Word => starts_run(at, u8::is_ascii_alphabetic),
            Start::Byte(byte) => line[at] == byte,
        };
        let mut fitting =
            (0..line.len()).filter(may_start).filter_map(|at| self.parse(&line[at..]));
        if !self.before_zone.starts_with("%s") {
            return fitting.next();
        }
        fitting.find(|it| stamp::epoch(it.text).is_some()).or_else(|| self.parse(line))
    }

    /// The stamp that `text` begins with.
    pub(crate) fn parse<'t>(&self, text: &'t [u8]) -> Option<Stamp<'t>> {
        let (mut fields, length) = BrokenDownTime::parse_prefix(&self.before_zone, text).ok()?;
        let (mut cursor, mut zone) = (Cursor(&text[length..]), Zone::Unwritten);
        if let Some(after_zone) = &self.after_zone {
            zone = cursor.attempt(stamp::zone).or_else(|| any_name(&mut cursor))?;
            let (later, length) = BrokenDownTime::parse_prefix(after_zone, cursor.0).ok()?;
            fields.set_year(fields.year().or(later.year())).ok()?;
            cursor.skip(length);
        }
        let text = cursor.read_of(text);
        let unit = match () {
            _ if fields.subsec_nanosecond().is_some() => last_digit_of_fraction(text),
            _ if fields.second().is_some() || fields.timestamp().is_some() => SECOND,
            _ if fields.minute().is_some() => MINUTE,
            _ if fields.hour().is_some() => HOUR,
            _ => DAY,
        } as i64;
        let fraction = i64::from(fields.subsec_nanosecond().unwrap_or(0));
        if let Some(instant) = fields.timestamp() {
            let nanos = i128::from(instant.as_second()) * SECOND + i128::from(fraction);
            return Some(Stamp { value: Value::Epoch(nanos), unit, text });
        }
        let known = |year, month: i8, day: i8| Date::Known {
            year,
            month: month as u8,
            day: day as u8,
            style: Style::Other,
        };
        let date = match (fields.month(), fields.day()) {
            (Some(month), Some(day)) => known(fields.year(), month, day),
            (None, None) if fields.year().is_none() && fields.hour().is_some() => Date::Unwritten,
            _ => fields.to_date().ok().map(|it| known(Some(it.year()), it.month(), it.day()))?,
        };
        let time = fields.to_time().ok()?;
        let minute = Minute { date, hour: time.hour() as u8, minute: time.minute() as u8 };
        let nanos = i64::from(time.second()) * SECOND as i64 + fraction;
        Some(Stamp { value: Value::Wall { minute, nanos, zone }, unit, text })
    }
}

/// The format on the two sides of its `%z`, `%:z` or `%Z`.
fn split_at_zone(format: &str) -> Option<(&str, &str)> {
    let mut at = 0;
    loop {
        at += format.as_bytes().get(at..)?.find_byte(b'%')?;
        if let Some(after) = format[at + 1..].trim_start_matches(':').strip_prefix(['z', 'Z']) {
            return Some((&format[..at], after));
        }
        at += "%%".len();
    }
}

/// The format says that a zone stands here, so any word of three capitals or more is one.
fn any_name<'t>(cursor: &mut Cursor<'t>) -> Option<Zone<'t>> {
    cursor.text(b" ");
    Some(cursor.run(|byte| byte.is_ascii_uppercase())).filter(|it| it.len() >= 3).map(Zone::Named)
}

/// In nanoseconds, for the digits after the last point or comma.
fn last_digit_of_fraction(text: &[u8]) -> i128 {
    let fraction = text.rfind_byteset(b".,").map_or(&[][..], |point| &text[point + 1..]);
    let digits = Cursor(fraction).run(|byte| byte.is_ascii_digit()).len();
    SECOND / 10_i128.pow(digits.min(9) as u32)
}

/// The two formats, day first and month first, of a stamp that begins as `03/04/2026` does.
pub(crate) fn both_orders(text: &[u8], separator: u8) -> [String; 2] {
    const TIMES: [&str; 7] = [
        "%H:%M",
        "%H:%M:%S",
        "%H:%M:%S%.f",
        "%H:%M:%S,%f",
        "%I:%M %p",
        "%I:%M:%S %p",
        "%I:%M:%S%.f %p",
    ];
    let mut cursor = Cursor(text);
    cursor.run(|byte| !byte.is_ascii_digit());
    let (text, separator) = (cursor.0, char::from(separator));
    stamp::date(&mut cursor);
    let between = cursor.run(|byte| !byte.is_ascii_digit()).to_str_lossy();
    let whole = |day: &str, month: &str, time: &str| {
        format!("{day}{separator}{month}{separator}%Y{between}{time}")
    };
    let length_read = |time: &String| {
        Some(TimeFormat::new(&whole("%d", "%m", time)).ok()?.parse(text)?.text.len())
    };
    // Of those that read most of the text, the first is the plainest.
    let times = TIMES.iter().flat_map(|time| ["", " %z"].map(|zone| format!("{time}{zone}")));
    let time = times.rev().max_by_key(length_read).unwrap_or_default();
    [whole("%d", "%m", &time), whole("%m", "%d", &time)]
}
