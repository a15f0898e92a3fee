//! The times of one input's lines: the place of their stamps, and what a stamp leaves unsaid.

use std::ops::RangeInclusive;
use std::sync::{Arc, OnceLock};

use bstr::ByteSlice;
use jiff::civil;

use crate::format::{self, TimeFormat};
use crate::local::{Instants, Local};
use crate::place::{self, Place};
use crate::stamp::{self, Date, Minute, Parser, Stamp, Template, Value, Zone, ZoneKey};
use crate::{DAY, MINUTE, Nanos};

/// A number at the start of a line, in a log that has its times elsewhere, is a time only if it is
/// this close to the log's first. Any other is more likely an id.
const NEAR_EPOCH: Nanos = 400 * DAY;

/// How far a time without a date may lie after the input's last change, for clocks that disagree.
const CLOCK_SKEW: Nanos = 5 * MINUTE;

/// After this many stamps that need no order of day and month, the sample is not searched for one.
const OTHER_STAMPS: usize = 50;

/// The first lines of an input, or the first that have a time.
#[derive(Clone, Copy, Debug)]
pub struct Sample<'t> {
    /// Whole lines.
    pub lines: &'t [u8],
    /// The byte that ends a line.
    pub terminator: u8,
    /// No more lines follow.
    pub is_whole: bool,
    /// When the input was last changed, or else now.
    pub changed: Nanos,
}

/// The instant of a line. A local time that daylight saving repeats has two.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LineTime {
    /// The first, or the only one.
    pub earlier: Nanos,
    /// The second, or the only one.
    pub later: Nanos,
}

/// The time of a line, and how it is written.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Entry {
    /// Its instant.
    pub time: LineTime,
    /// The timestamp.
    pub text: String,
    /// The offset from UTC that it gives, in seconds.
    pub offset: Option<i32>,
    /// It is a time on a wall clock with no offset, and so was read as local.
    pub is_local: bool,
    /// Its line is indented, as one in the middle of a record is.
    pub is_indented: bool,
}

/// A date in which either the day or the month may come first.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct OpenOrder {
    /// The timestamp.
    pub text: String,
    /// Its format if the day comes first.
    pub day_first: String,
    /// Its format if the month comes first.
    pub month_first: String,
}

impl OpenOrder {
    pub(crate) fn of(stamp: &Stamp<'_>, separator: u8) -> OpenOrder {
        let [day_first, month_first] = format::both_orders(stamp.text, separator);
        OpenOrder { text: stamp.text.to_str_lossy().into(), day_first, month_first }
    }
}

/// What was doubtful in the lines that a [`Clock`] and its clones have read: the first of each kind.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Remarks {
    /// The name of another zone than the local one, whose time was read as local all the same.
    pub foreign_zone: OnceLock<String>,
    /// A line that has no time for this reason.
    pub open_order: OnceLock<OpenOrder>,
    /// The input has the header of the W3C's extended log format, whose times are in UTC without saying so.
    pub is_w3c: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Order {
    DayFirst,
    MonthFirst,
}

impl Order {
    /// The order that a date shows by itself.
    fn of(first: u8, second: u8) -> Option<Order> {
        match (first > 12, second > 12) {
            (true, false) => Some(Order::DayFirst),
            (false, true) => Some(Order::MonthFirst),
            _ => None,
        }
    }
}

/// The month and the day of a date whose year is last, if it shows their order or needs none.
pub(crate) fn evident_month_and_day(first: u8, second: u8) -> Option<(u8, u8)> {
    (first == second || first.max(second) > 12).then_some((first.min(second), first.max(second)))
}

#[derive(Clone, Debug)]
enum Layout {
    Given(TimeFormat),
    Learnt(Place),
}

/// What all lines of an input have in common.
#[derive(Clone, Debug)]
struct Rules {
    layout: Layout,
    local: Local,
    changed: Nanos,
    /// Of day and month, for each separator whose dates have shown one.
    orders: Vec<(u8, Order)>,
    first: Option<Nanos>,
    remarks: Arc<Remarks>,
}

/// Reads the times of one input's lines. A clone is cheap, and each thread needs its own.
#[derive(Clone)]
pub struct Clock {
    rules: Arc<Rules>,
    parser: Parser,
    /// The last minute that was read, with its zone, and its instants if it has any.
    last: Option<(Minute, ZoneKey, Option<Instants>)>,
}

impl Clock {
    /// The clock of the input that `sample` is from, and its first entry. None if no line has a time.
    ///
    /// # Errors
    /// The input's dates leave the order of day and month open.
    pub fn of(
        sample: Sample<'_>,
        format: Option<&TimeFormat>,
        local: &Local,
    ) -> Result<Option<(Clock, Entry)>, OpenOrder> {
        let lines = || sample.lines.split_inclusive(move |&byte| byte == sample.terminator);
        let mut rules = Rules {
            layout: format.cloned().map_or(Layout::Learnt(Place::Start), Layout::Given),
            local: local.clone(),
            changed: sample.changed,
            orders: Vec::new(),
            first: None,
            remarks: Arc::default(),
        };
        if format.is_none() {
            let Some(place) = place::learn(lines(), |stamp| rules.instant(stamp)) else {
                return Ok(None);
            };
            rules.layout = Layout::Learnt(place);
            rules.orders = rules.orders_in(lines(), sample.is_whole)?;
        }
        let mut header = lines().take_while(|line| line.starts_with(b"#"));
        let is_w3c = header.any(|line| line.starts_with(b"#Fields: "));
        rules.remarks = Arc::new(Remarks { is_w3c, ..Remarks::default() });
        let mut clock = Clock { rules: Arc::new(rules), parser: Parser::default(), last: None };
        let Some(first) = lines().find_map(|line| clock.entry_of(line)) else { return Ok(None) };
        Arc::make_mut(&mut clock.rules).first = Some(first.time.earlier);
        Ok(Some((clock, first)))
    }

    /// The time that `line` itself has.
    #[inline]
    pub fn time_of(&mut self, line: &[u8]) -> Option<LineTime> {
        let stamp = self.rules.stamp(line, &mut self.parser)?;
        self.time_of_stamp(&stamp)
    }

    /// The length of the first lines of `text` that have no time, or have both readings in `times`.
    pub fn skip_within(
        &mut self,
        text: &[u8],
        terminator: u8,
        times: &RangeInclusive<Nanos>,
    ) -> usize {
        let rules = self.rules.clone();
        let place = if let Layout::Learnt(place) = &rules.layout { Some(place) } else { None };
        let is_within = |first, last| times.contains(&first) && times.contains(&last);
        let (mut start, mut template, mut misses) = (0, None, 0_u32);
        while let Some(length) = memchr::memchr(terminator, &text[start..]) {
            let line = &text[start..=start + length];
            if let Some(time) = self.time_of(line) {
                if !is_within(time.earlier, time.later) {
                    break;
                }
                // A log with a line a minute, or with stamps of a rare kind, gains nothing from templates.
                misses += 1;
                if misses.is_power_of_two() {
                    let found = place.and_then(|place| self.template_of(place, line));
                    let found =
                        found.filter(|(_, it)| is_within(it.plus(0).0, it.plus(MINUTE - 1).1));
                    template = found.map(|(template, _)| template);
                }
            }
            start += line.len();
            let fitting = place
                .zip(template.as_ref())
                .map_or(0, |(place, it)| place.fitting(it, &text[start..], terminator));
            (start, misses) = (start + fitting, if fitting > 0 { 0 } else { misses });
        }
        start
    }

    /// That of the stamp of `line`, with the start of its minute.
    fn template_of(&mut self, place: &Place, line: &[u8]) -> Option<(Template, Instants)> {
        let text = &line[place.likely_start(line)?..];
        let stamp =
            place.stamp(line, &mut self.parser).filter(|it| it.text.as_ptr() == text.as_ptr())?;
        self.time_of_stamp(&stamp)?;
        Some((Template::of(&stamp, text)?, self.last?.2?))
    }

    /// The same as [`Clock::time_of`], with how the time is written.
    pub fn entry_of(&mut self, line: &[u8]) -> Option<Entry> {
        let stamp = self.rules.stamp(line, &mut self.parser)?;
        let (offset, is_local) = match stamp.value {
            Value::Wall { zone, .. } => (zone.offset(), zone.offset().is_none()),
            Value::Epoch(_) => (None, false),
        };
        let text = stamp.text.to_str_lossy().into();
        Some(Entry {
            time: self.time_of_stamp(&stamp)?,
            text,
            offset,
            is_local,
            is_indented: place::is_indented(line),
        })
    }

    /// What was doubtful so far.
    pub fn remarks(&self) -> &Remarks {
        &self.rules.remarks
    }

    #[inline(always)]
    fn time_of_stamp(&mut self, stamp: &Stamp<'_>) -> Option<LineTime> {
        let (earlier, later) = match stamp.value {
            Value::Epoch(instant) => (instant, instant),
            Value::Wall { minute, nanos, zone } => {
                let instants = match self.last {
                    Some((last, key, it)) if last == minute && key == zone.key() => it,
                    _ => self.last.insert((minute, zone.key(), self.rules.minute_of(*stamp))).2,
                };
                instants.filter(|_| nanos < MINUTE as i64)?.plus(nanos.into())
            }
        };
        Some(LineTime { earlier, later })
    }
}

impl Rules {
    #[inline(always)]
    fn stamp<'l>(&self, line: &'l [u8], parser: &mut Parser) -> Option<Stamp<'l>> {
        match &self.layout {
            Layout::Learnt(place) if let Some(stamp) = place.stamp(line, parser) => Some(stamp),
            _ => self.stamp_elsewhere(line, parser),
        }
    }

    #[inline(never)]
    fn stamp_elsewhere<'l>(&self, line: &'l [u8], parser: &mut Parser) -> Option<Stamp<'l>> {
        if let Layout::Given(format) = &self.layout {
            return format.find(line);
        }
        let is_near = |stamp: &Stamp<'_>| {
            self.instant(stamp).zip(self.first).is_some_and(|(a, b)| (a - b).abs() <= NEAR_EPOCH)
        };
        let shaped = place::by_shape(line, parser).map(|(stamp, _)| stamp);
        shaped.or_else(|| stamp::epoch(place::start_of(line)).filter(is_near))
    }

    /// The orders of day and month that `lines` show. One that stays open is an error if most of the
    /// lines depend on it.
    fn orders_in<'l>(
        &self,
        lines: impl Iterator<Item = &'l [u8]>,
        is_whole: bool,
    ) -> Result<Vec<(u8, Order)>, OpenOrder> {
        let parser = &mut Parser::default();
        let (mut shown, mut open, mut stamps) = (Vec::new(), Vec::new(), 0);
        for stamp in lines.filter_map(|line| self.stamp(line, parser)) {
            stamps += 1;
            if stamps > OTHER_STAMPS && shown.is_empty() && open.is_empty() {
                break;
            }
            let Value::Wall { minute, .. } = stamp.value else { continue };
            let Date::YearLast { first, second, separator, .. } = minute.date else { continue };
            match Order::of(first, second) {
                Some(order) if !shown.contains(&(separator, order)) => {
                    shown.push((separator, order))
                }
                None if first.max(second) <= 12 && !(first == second && is_whole) => {
                    open.push((separator, stamp));
                }
                _ => {}
            }
        }
        let has_one_order = |separator| shown.iter().filter(|it| it.0 == separator).count() == 1;
        open.retain(|&(separator, _)| !has_one_order(separator));
        match open.first() {
            Some((separator, stamp)) if 2 * open.len() >= stamps => {
                Err(OpenOrder::of(stamp, *separator))
            }
            _ => Ok(shown.iter().copied().filter(|it| has_one_order(it.0)).collect()),
        }
    }

    /// The start of the stamp's minute, or the instant that it counts from 1970.
    fn instant(&self, stamp: &Stamp<'_>) -> Option<Nanos> {
        match stamp.value {
            Value::Epoch(instant) => Some(instant),
            Value::Wall { .. } => Some(self.minute_of(*stamp)?.plus(0).0),
        }
    }

    /// When the minute of `stamp` begins. None if it is impossible.
    #[inline(never)]
    fn minute_of(&self, stamp: Stamp<'_>) -> Option<Instants> {
        let Value::Wall { minute: Minute { date, hour, minute }, zone, .. } = stamp.value else {
            return None;
        };
        let time = civil::Time::new(hour as i8, minute as i8, 0, 0).ok()?;
        let on = |date: civil::Date| self.local.instants(date.to_datetime(time), zone.offset());
        let date_of =
            |year, month: u8, day: u8| civil::Date::new(year, month as i8, day as i8).ok();
        let is_by = |latest: Nanos| move |it: &Instants| it.plus(0).0 <= latest;
        let instants = match date {
            Date::Known { year: Some(year), month, day, .. } => on(date_of(year, month, day)?),
            Date::Known { year: None, month, day, .. } => {
                let latest = self.changed + DAY;
                // Up to eight years lie between two leap years.
                let years =
                    (0..=8).map(|back| self.local.wall(latest, zone.offset()).year() - back);
                years.filter_map(|year| date_of(year, month, day)).map(on).find(is_by(latest))?
            }
            Date::YearLast { first, second, year, separator } => {
                let order = self.orders.iter().find(|it| it.0 == separator);
                let (month, day) = match (evident_month_and_day(first, second), order) {
                    (Some(evident), _) => evident,
                    (None, Some((_, Order::DayFirst))) => (second, first),
                    (None, Some((_, Order::MonthFirst))) => (first, second),
                    (None, None) => {
                        self.remarks.open_order.get_or_init(|| OpenOrder::of(&stamp, separator));
                        return None;
                    }
                };
                on(date_of(year, month, day)?)
            }
            Date::Unwritten => {
                let latest = self.changed + CLOCK_SKEW;
                let today = self.local.wall(latest, zone.offset()).date();
                [today, today.yesterday().ok()?].into_iter().map(on).find(is_by(latest))?
            }
        };
        let Zone::Named(name) = zone else { return Some(instants) };
        let name = name.to_str_lossy();
        Some(self.local.named(instants, &name).unwrap_or_else(|| {
            self.remarks.foreign_zone.get_or_init(|| name.into());
            instants
        }))
    }
}
