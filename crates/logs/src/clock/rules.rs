//! What all lines of an input have in common: the place of their stamps, and what a stamp leaves unsaid.

use std::sync::Arc;

use bstr::ByteSlice;
use jiff::civil;

use super::{OpenOrder, Remarks};
use crate::format::TimeFormat;
use crate::local::{Instants, Local};
use crate::place::{self, Place};
use crate::stamp::{self, Date, Minute, Parser, Stamp, Value, Zone};
use crate::{DAY, MINUTE, Nanos};

/// A number at the start of a line, in a log that has its times elsewhere, is a time only if it is
/// this close to the log's first. Any other is more likely an id.
const NEAR_EPOCH: Nanos = 400 * DAY;

/// How far a time without a date may lie after the input's last change, for clocks that disagree.
const CLOCK_SKEW: Nanos = 5 * MINUTE;

/// After this many stamps that need no order of day and month, the sample is not searched for one.
const OTHER_STAMPS: usize = 50;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Order {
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
pub(super) enum Layout {
    Given(TimeFormat),
    Learnt(Place),
}

#[derive(Clone, Debug)]
pub(super) struct Rules {
    pub(super) layout: Layout,
    pub(super) local: Local,
    pub(super) changed: Nanos,
    /// Of day and month, for each separator whose dates have shown one.
    pub(super) orders: Vec<(u8, Order)>,
    pub(super) first: Option<Nanos>,
    pub(super) remarks: Arc<Remarks>,
}

impl Rules {
    #[inline(always)]
    pub(super) fn stamp<'l>(&self, line: &'l [u8], parser: &mut Parser) -> Option<Stamp<'l>> {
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
        let shaped = place::by_shape(line, parser).map(|(stamp, _)| stamp);
        shaped.or_else(|| {
            stamp::epoch(place::start_of(line)).filter(|it| self.is_near(it, NEAR_EPOCH))
        })
    }

    /// Whether `stamp` is at most `distance` from the input's first time.
    pub(super) fn is_near(&self, stamp: &Stamp<'_>, distance: Nanos) -> bool {
        self.instant(stamp).zip(self.first).is_some_and(|(a, b)| (a - b).abs() <= distance)
    }

    /// The orders of day and month that `lines` show. One that stays open is an error if most of the
    /// lines depend on it.
    pub(super) fn orders_in<'l>(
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
    pub(super) fn instant(&self, stamp: &Stamp<'_>) -> Option<Nanos> {
        match stamp.value {
            Value::Epoch(instant) => Some(instant),
            Value::Wall { .. } => Some(self.minute_of(*stamp)?.plus(0).0),
        }
    }

    /// When the minute of `stamp` begins. None if it is impossible.
    #[inline(never)]
    pub(super) fn minute_of(&self, stamp: Stamp<'_>) -> Option<Instants> {
        let Value::Wall { minute: Minute { date, hour, minute }, zone, .. } = stamp.value else {
            return None;
        };
        let time = civil::Time::new(hour as i8, minute as i8, 0, 0).ok()?;
        let place = self.local.at_place(zone);
        let local = place.as_ref().unwrap_or(&self.local);
        let on = |date: civil::Date| local.instants(date.to_datetime(time), zone.offset());
        let date_of =
            |year, month: u8, day: u8| civil::Date::new(year, month as i8, day as i8).ok();
        let is_by = |latest: Nanos| move |it: &Instants| it.plus(0).0 <= latest;
        let instants = match date {
            Date::Known { year: Some(year), month, day, .. } => on(date_of(year, month, day)?),
            Date::Known { year: None, month, day, .. } => {
                let latest = self.changed + DAY;
                // Up to eight years lie between two leap years.
                let years = (0..=8).map(|back| local.wall(latest, zone.offset()).year() - back);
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
                let today = local.wall(latest, zone.offset()).date();
                [today, today.yesterday().ok()?].into_iter().map(on).find(is_by(latest))?
            }
        };
        let (Zone::Named(name), None) = (zone, &place) else { return Some(instants) };
        let name = name.to_str_lossy();
        Some(self.local.named(instants, &name).unwrap_or_else(|| {
            self.remarks.foreign_zone.get_or_init(|| name.into());
            instants
        }))
    }
}
