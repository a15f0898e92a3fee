//! The times of one input's lines, and what was doubtful in them.

mod rules;

use std::ops::RangeInclusive;
use std::sync::{Arc, OnceLock};

use bstr::ByteSlice;

use crate::format::{self, TimeFormat};
use crate::local::{Instants, Local};
use crate::place::{self, Place};
use crate::stamp::{Minute, Parser, Stamp, Template, Value, Zone, ZoneKey};
use crate::{DAY, MINUTE, Nanos};
pub(crate) use rules::evident_month_and_day;
use rules::{Layout, Rules};

/// A timestamp in a line that has no time may be that line's own if it is this close to the log's first.
const NEAR_MISPLACED: Nanos = 31 * DAY;

/// How many lines without a time each clone of a clock searches for such a timestamp, which is slow.
const LOOKS: u8 = 8;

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
    /// It is a time on a wall clock with no zone, and so was read as local.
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
    /// The start of a line that has no time, up to the end of a timestamp that may be its own.
    pub misplaced: OnceLock<String>,
    /// The start of a line like most of the first ones, which begin with a time in an unknown format.
    pub unknown_format: Option<String>,
    /// The input has the header of the W3C's extended log format, whose times are in UTC without saying so.
    pub is_w3c: bool,
}

/// Reads the times of one input's lines. A clone is cheap, and each thread needs its own.
#[derive(Clone)]
pub struct Clock {
    rules: Arc<Rules>,
    parser: Parser,
    /// The last minute that was read, with its zone, and its instants if it has any.
    last: Option<(Minute, ZoneKey, Option<Instants>)>,
    looks_left: u8,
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
        let given = format.map(|format| Layout::Given(format.for_input(lines())));
        let mut rules = Rules {
            layout: given.unwrap_or(Layout::Learnt(Place::Start)),
            local: local.clone(),
            changed: sample.changed,
            orders: Vec::new(),
            first: None,
            remarks: Arc::default(),
        };
        let mut unknown_format = None;
        if format.is_none() {
            let Some(learnt) = place::learn(lines(), |stamp| rules.instant(stamp)) else {
                return Ok(None);
            };
            rules.layout = Layout::Learnt(learnt.place);
            unknown_format = learnt.unknown.map(|start| start.to_str_lossy().into());
            rules.orders = rules.orders_in(lines(), sample.is_whole)?;
        }
        let mut header = lines().take_while(|line| line.starts_with(b"#"));
        let is_w3c = header.any(|line| line.starts_with(b"#Fields: "));
        rules.remarks = Arc::new(Remarks { unknown_format, is_w3c, ..Remarks::default() });
        let (rules, parser) = (Arc::new(rules), Parser::default());
        let mut clock = Clock { rules, parser, last: None, looks_left: LOOKS };
        let Some(first) = lines().find_map(|line| clock.entry_of(line)) else { return Ok(None) };
        Arc::make_mut(&mut clock.rules).first = Some(first.time.earlier);
        Ok(Some((clock, first)))
    }

    /// The time that `line` itself has.
    #[inline]
    pub fn time_of(&mut self, line: &[u8]) -> Option<LineTime> {
        let Some(stamp) = self.rules.stamp(line, &mut self.parser) else {
            self.look_for_misplaced(line);
            return None;
        };
        self.time_of_stamp(&stamp)
    }

    /// In the output of several services, one may have its times where no shape shows them.
    #[inline(never)]
    fn look_for_misplaced(&mut self, line: &[u8]) {
        let Rules { layout: Layout::Learnt(_), remarks, .. } = &*self.rules else { return };
        let is_in_time = |at: usize| {
            matches!(line[at.saturating_sub(1)..], [b'0'..=b'9', b':', b'0'..=b'9', ..])
        };
        if (self.looks_left == 0 || place::is_indented(line) || remarks.misplaced.get().is_some())
            || !memchr::memchr_iter(b':', line).any(is_in_time)
        {
            return;
        }
        self.looks_left -= 1;
        let Some(stamp) = place::first_stamp(line, &mut self.parser) else { return };
        // Whatever is doubtful in this stamp is no remark on the input's times.
        let rules = Rules { remarks: Arc::default(), ..Rules::clone(&self.rules) };
        if rules.is_near(&stamp, NEAR_MISPLACED) {
            let end = line.find(stamp.text).map_or(0, |start| start + stamp.text.len());
            remarks.misplaced.get_or_init(|| line[..end].to_str_lossy().into());
        }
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
        let time = self.time_of_stamp(&stamp)?;
        let (offset, is_local) = match stamp.value {
            Value::Wall { zone, .. } => {
                let at_place = self.rules.local.at_place(zone).map(|it| it.offset_at(time.earlier));
                let offset = zone.offset().or(at_place);
                (offset, matches!(zone, Zone::Unwritten))
            }
            Value::Epoch(_) => (None, false),
        };
        let text = stamp.text.to_str_lossy().into();
        Some(Entry { time, text, offset, is_local, is_indented: place::is_indented(line) })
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
