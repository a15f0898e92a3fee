//! The two ends of a window of time, as a user writes them, and the instants that they stand for.
//!
//! A bound stands for all of its last unit, so a window up to `10:14` takes in `10:14:59.9`.

use std::ops::RangeInclusive;

use bstr::ByteSlice;
use jiff::{SignedDuration, Span, civil};

use crate::clock::{OpenOrder, evident_month_and_day};
use crate::format::TimeFormat;
use crate::local::{Local, timestamp, written_offset};
use crate::stamp::{self, Cursor, Date, Minute, Stamp, Value, Zone};
use crate::{DAY, HOUR, MINUTE, Nanos};

const HALF_A_YEAR: Nanos = 183 * DAY;

/// Why a text is no bound.
#[derive(Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum BoundError {
    /// It has none of the forms.
    Unreadable,
    /// It has the form of a date or a time, and there is no such one.
    Impossible,
    /// Either its day or its month may come first.
    OpenOrder(OpenOrder),
}

/// A window that ends before it starts.
#[derive(Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Reversed {
    /// The instant of its first bound.
    pub since: Nanos,
    /// The last instant of its second.
    pub until: Nanos,
}

/// One end of a window.
#[derive(Clone, Debug)]
pub struct Bound(Kind);

#[derive(Clone, Debug)]
enum Kind {
    /// Its first and its last instant.
    Epoch(Nanos, Nanos),
    BeforeNow(Nanos),
    Wall(Wall),
}

/// A time on a wall clock.
#[derive(Clone, Debug)]
struct Wall {
    day: Day,
    /// Since midnight, and the length of its last unit.
    nanos: Nanos,
    unit: Nanos,
    offset: Option<i32>,
    zone_name: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Day {
    Date(civil::Date),
    /// `today` or `yesterday`.
    Word(civil::Date),
    Yearless {
        month: i8,
        day: i8,
    },
    Unwritten,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum End {
    Since,
    Until,
}

impl Bound {
    /// Reads `text` in `format` if it fits that, or else in any form that is known.
    ///
    /// # Errors
    /// It is no bound.
    pub fn parse(
        text: &str,
        format: Option<&TimeFormat>,
        local: &Local,
    ) -> Result<Bound, BoundError> {
        let text = text.trim();
        let bare = text.trim_matches(['[', ']', '"', '\'', ' ']);
        let whole = |stamp: Option<Stamp<'_>>, text: &str| {
            stamp
                .filter(|it| is_remark(&text.as_bytes()[it.text.len()..]))
                .map(|it| of_stamp(it, local))
        };
        let (bytes, number) = (bare.as_bytes(), bare.trim_start_matches('@'));
        (whole(format.and_then(|format| format.parse(text.as_bytes())), text))
            .or_else(|| whole(format?.parse(bytes), bare))
            .or_else(|| whole(stamp::parse(bytes), bare))
            .or_else(|| whole(time_or_hour(bytes), bare))
            .or_else(|| whole(date_or_hour(bytes), bare))
            .or_else(|| whole(stamp::epoch(number.as_bytes()), number))
            .or_else(|| in_words(&bare.to_ascii_lowercase(), local))
            .unwrap_or(Err(BoundError::Unreadable))
            .map(Bound)
    }

    /// Whether it is `now`, or a span before now.
    pub fn is_relative(&self) -> bool {
        matches!(self.0, Kind::BeforeNow(_))
    }

    /// Whether it is a date or a time that says nothing of its zone, as one from a log may not.
    pub fn lacks_zone(&self) -> bool {
        self.wall().is_some_and(|it| {
            it.offset.is_none() && it.zone_name.is_none() && !matches!(it.day, Day::Word(_))
        })
    }

    /// The offset from UTC that it gives, in seconds.
    pub fn offset(&self) -> Option<i32> {
        self.wall()?.offset
    }

    /// Whether its instant depends on the input.
    pub fn lacks_year(&self) -> bool {
        matches!(self.wall(), Some(Wall { day: Day::Yearless { .. }, .. }))
    }

    /// The name of its zone, if that is not the local one, as which it is read at `instant`.
    pub fn foreign_zone(&self, local: &Local, instant: Nanos) -> Option<&str> {
        self.wall()?.zone_name.as_deref().filter(|name| !local.is_called(name, instant))
    }

    /// The bound that has the same time on the clock at another `offset`, if it stands for `instant`.
    pub fn at_offset(&self, local: &Local, instant: Nanos, offset: i32) -> String {
        let format = match self.wall().map_or(1, |it| it.unit) {
            MINUTE.. => "%Y-%m-%dT%H:%M",
            crate::SECOND.. => "%Y-%m-%dT%H:%M:%S",
            _ => "%Y-%m-%dT%H:%M:%S%.f",
        };
        let zone = if offset == 0 { "Z".into() } else { written_offset(offset) };
        format!("{}{zone}", local.wall(instant, None).strftime(format))
    }

    fn wall(&self) -> Option<&Wall> {
        if let Kind::Wall(wall) = &self.0 { Some(wall) } else { None }
    }

    /// Its first or last instant, in `year` if it has none. None if that year lacks its day.
    fn instant(&self, end: End, year: i16, local: &Local) -> Option<Nanos> {
        let wall = match &self.0 {
            &Kind::Epoch(first, last) => return Some(if end == End::Since { first } else { last }),
            &Kind::BeforeNow(instant) => return Some(instant),
            Kind::Wall(wall) => wall,
        };
        let date = match wall.day {
            Day::Date(date) | Day::Word(date) => date,
            Day::Yearless { month, day } => civil::Date::new(year, month, day).ok()?,
            Day::Unwritten => local.wall(local.now, wall.offset).date(),
        };
        let nanos = wall.nanos + if end == End::Until { wall.unit - 1 } else { 0 };
        let time = date.at(0, 0, 0, 0).saturating_add(SignedDuration::from_nanos(nanos as i64));
        let instants = local.instants(time, wall.offset);
        let named = wall.zone_name.as_ref().and_then(|name| local.named(instants, name));
        let (first, last) = named.unwrap_or(instants).plus(0);
        Some(if end == End::Since { first } else { last })
    }

    /// The day that a time alone takes from this bound.
    fn day(&self, local: &Local) -> Day {
        match &self.0 {
            &Kind::Epoch(first, _) => Day::Date(local.wall(first, None).date()),
            Kind::BeforeNow(_) => Day::Unwritten,
            Kind::Wall(wall) => wall.day,
        }
    }
}

/// Whether it is nothing, or only the name of the zone after its offset, as Go and mail write.
fn is_remark(rest: &[u8]) -> bool {
    let name = rest.trim_with(|c| " ()".contains(c));
    rest.is_empty()
        || (rest[0] == b' '
            && matches!(name.len(), 3..=5)
            && stamp::zone(&mut Cursor(name)).is_some())
}

fn on_the_hour<'t>(date: Date, hour: u8, unit: Nanos, text: &'t [u8]) -> Stamp<'t> {
    let minute = Minute { date, hour, minute: 0 };
    Stamp {
        value: Value::Wall { minute, nanos: 0, zone: Zone::Unwritten },
        unit: unit as i64,
        text,
    }
}

/// `10:05` or `3pm`.
fn time_or_hour(text: &[u8]) -> Option<Stamp<'_>> {
    stamp::time_of_day(text).or_else(|| {
        let mut cursor = Cursor(text);
        let hour = cursor.number(1..=2).filter(|hour| (1..=12).contains(hour))? as u8;
        let hour = hour % 12 + 12 * u8::from(stamp::meridiem(&mut cursor)?);
        Some(on_the_hour(Date::Unwritten, hour, HOUR, cursor.read_of(text)))
    })
}

/// `2026-03-14` or `2026-03-14T10`.
fn date_or_hour(text: &[u8]) -> Option<Stamp<'_>> {
    let mut cursor = Cursor(text);
    let (date, _) = stamp::date(&mut cursor)?;
    let hour = cursor.attempt(|cursor| cursor.one_of(b"T :").and_then(|_| cursor.pair()));
    let unit = if hour.is_some() { HOUR } else { DAY };
    Some(on_the_hour(date, hour.unwrap_or(0), unit, cursor.read_of(text)))
}

fn of_stamp(stamp: Stamp<'_>, local: &Local) -> Result<Kind, BoundError> {
    let unit = Nanos::from(stamp.unit);
    let (Minute { date, hour, minute }, nanos, zone) = match stamp.value {
        Value::Epoch(instant) => return Ok(Kind::Epoch(instant, instant + unit - 1)),
        Value::Wall { minute, nanos, zone } => (minute, Nanos::from(nanos), zone),
    };
    let date_of = |year, month: u8, day: u8| {
        civil::Date::new(year, month as i8, day as i8).map_err(|_| BoundError::Impossible)
    };
    let day = match date {
        Date::Known { year: Some(year), month, day, .. } => Day::Date(date_of(year, month, day)?),
        Date::Known { year: None, month, day, .. } => {
            let in_leap_year = date_of(2024, month, day)?;
            Day::Yearless { month: in_leap_year.month(), day: in_leap_year.day() }
        }
        Date::YearLast { first, second, year, separator } => {
            let open = || BoundError::OpenOrder(OpenOrder::of(&stamp, separator));
            let (month, day) = evident_month_and_day(first, second).ok_or_else(open)?;
            Day::Date(date_of(year, month, day)?)
        }
        Date::Unwritten => Day::Unwritten,
    };
    if hour > 23 || minute > 59 || nanos >= MINUTE {
        return Err(BoundError::Impossible);
    }
    let nanos = Nanos::from(hour) * HOUR + Nanos::from(minute) * MINUTE + nanos;
    let zone = match (day, local.at_place(zone)) {
        (Day::Date(date), Some(place)) => {
            let instants = place.instants(date.at(hour as i8, minute as i8, 0, 0), None);
            Zone::Offset(place.offset_at(instants.plus(0).0))
        }
        _ => zone,
    };
    let zone_name =
        if let Zone::Named(name) = zone { Some(name.to_str_lossy().into()) } else { None };
    Ok(Kind::Wall(Wall { day, nanos, unit, offset: zone.offset(), zone_name }))
}

/// `now`, `yesterday`, `today 10:05` or `2 hours ago`.
fn in_words(text: &str, local: &Local) -> Option<Result<Kind, BoundError>> {
    let (word, time) = text.split_once(' ').unwrap_or((text, ""));
    let today = local.wall(local.now, None).date();
    let date = match word {
        "now" if time.is_empty() => return Some(Ok(Kind::BeforeNow(local.now))),
        "today" => today,
        "yesterday" => today.yesterday().ok()?,
        _ => {
            let span = text
                .parse::<Span>()
                .ok()
                .filter(|_| !text.starts_with('+') && !text.contains(':'))?;
            let now = timestamp(local.now).to_zoned_datetime(local.zone.clone());
            let before = now.saturating_sub(span.abs());
            return Some(Ok(Kind::BeforeNow(before.timestamp().as_nanosecond())));
        }
    };
    let time = time.trim_start().trim_start_matches("at ").as_bytes();
    let stamp = match time {
        [] => on_the_hour(Date::Unwritten, 0, DAY, time),
        _ => time_or_hour(time).filter(|stamp| stamp.text.len() == time.len())?,
    };
    Some(of_stamp(stamp, local).map(|kind| match kind {
        Kind::Wall(wall) => Kind::Wall(Wall { day: Day::Word(date), ..wall }),
        other => other,
    }))
}

/// Both ends of a window. One that is missing is open.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Bounds {
    /// The start.
    pub since: Option<Bound>,
    /// The end.
    pub until: Option<Bound>,
    local: Local,
}

impl Bounds {
    /// A time of day alone takes the other bound's date, if that has one.
    ///
    /// # Errors
    /// The window ends before it starts, whatever the input.
    pub fn new(
        mut since: Option<Bound>,
        mut until: Option<Bound>,
        local: &Local,
    ) -> Result<Bounds, Reversed> {
        let days = [&until, &since].map(|other| other.as_ref().map(|it| it.day(local)));
        for (bound, day) in [&mut since, &mut until].into_iter().zip(days) {
            if let Some(Bound(Kind::Wall(wall @ Wall { day: Day::Unwritten, .. }))) = bound {
                wall.day = day.unwrap_or(Day::Unwritten);
            }
        }
        let bounds = Bounds { since, until, local: local.clone() };
        if bounds.each().filter(|it| it.lacks_year()).count() != 1 {
            bounds.window(local.now..=local.now)?;
        }
        Ok(bounds)
    }

    /// Those that were given.
    pub fn each(&self) -> impl Iterator<Item = &Bound> {
        self.since.iter().chain(&self.until)
    }

    /// The instants in the window, for an input whose entries lie in `entries`. Bounds without a year
    /// take the one that puts them nearest to those.
    ///
    /// # Errors
    /// The window ends before it starts.
    pub fn window(
        &self,
        entries: RangeInclusive<Nanos>,
    ) -> Result<RangeInclusive<Nanos>, Reversed> {
        let instant = |bound: &Option<Bound>, end, year, open| match bound {
            Some(bound) => bound.instant(end, year, &self.local),
            None => Some(open),
        };
        let lacks_year = |bound: &Option<Bound>| bound.as_ref().is_some_and(Bound::lacks_year);
        let in_year = |year: i16| {
            let since = instant(&self.since, End::Since, year, Nanos::MIN)?;
            let mut until = instant(&self.until, End::Until, year, Nanos::MAX)?;
            let yearless = match (lacks_year(&self.since), lacks_year(&self.until)) {
                // From December to January is over the turn of a year, and not backwards.
                (true, true) if since - until > HALF_A_YEAR => {
                    until = instant(&self.until, End::Until, year + 1, Nanos::MAX)?;
                    (since, until)
                }
                (true, true) => (since, until),
                (true, false) => (since, since),
                (false, _) => (until, until),
            };
            let before = entries.start().saturating_sub(yearless.1);
            Some((before.max(yearless.0.saturating_sub(*entries.end())).max(0), since, until))
        };
        let year_of = |instant: &Nanos| self.local.wall(*instant, None).year();
        // Four years to either side reach a leap year. Of years that are as near, the latest is taken.
        let years = (year_of(entries.start()) - 4..=year_of(entries.end()) + 4).rev();
        let nearest = years.filter_map(in_year).min_by_key(|(distance, ..)| *distance);
        let (_, since, until) = nearest.unwrap_or((0, Nanos::MIN, Nanos::MAX));
        if since <= until { Ok(since..=until) } else { Err(Reversed { since, until }) }
    }

    /// Like [`Bounds::window`] for a stream, of which only the `first` entries are known. Bounds that
    /// lie well before those are more likely of the next year, if the stream can reach that far.
    ///
    /// # Errors
    /// The window ends before it starts.
    pub fn window_of_stream(
        &self,
        first: RangeInclusive<Nanos>,
        changed: Nanos,
    ) -> Result<RangeInclusive<Nanos>, Reversed> {
        const WELL_BEFORE: Nanos = 31 * DAY;
        let start = *first.start();
        let yearless_end = |window: &RangeInclusive<Nanos>| match &self.until {
            Some(until) if until.lacks_year() => *window.end(),
            _ => *window.start(),
        };
        let nearest = self.window(first)?;
        let is_early = yearless_end(&nearest) < start - WELL_BEFORE;
        if is_early && (start..start + 2 * HALF_A_YEAR).contains(&changed) {
            self.window(start..=changed)
        } else {
            Ok(nearest)
        }
    }
}
