//! The spans of time in which lines are counted. They follow the local wall clock, so a span of a day
//! starts at midnight also after a change of daylight saving time.

use std::collections::BTreeMap;
use std::ops::Range;

use jiff::{SignedDuration, Span, SpanRelativeTo, civil};

use crate::local::{Local, timestamp};
use crate::{DAY, HOUR, MINUTE, Nanos, SECOND};

/// The lengths that are offered in place of one that will not do.
const USUAL: [(&str, Nanos); 12] = [
    ("1s", SECOND),
    ("10s", 10 * SECOND),
    ("1m", MINUTE),
    ("5m", 5 * MINUTE),
    ("10m", 10 * MINUTE),
    ("30m", 30 * MINUTE),
    ("1h", HOUR),
    ("3h", 3 * HOUR),
    ("6h", 6 * HOUR),
    ("12h", 12 * HOUR),
    ("1d", DAY),
    ("7d", 7 * DAY),
];

/// Reads a length of time such as `1h30m`. A day has 24 hours, and months and years have no length.
pub(crate) fn length_of(text: &str) -> Option<Nanos> {
    let with_days = || text.parse::<Span>()?.to_duration(SpanRelativeTo::days_are_24_hours());
    text.parse::<SignedDuration>().or_else(|_| with_days()).ok().map(|length| length.as_nanos())
}

/// Why a text is no length of a span.
#[derive(Debug, thiserror::Error, PartialEq, Eq)]
#[non_exhaustive]
pub enum SpanError {
    /// It is no length of time, or is one of months or years, which vary.
    #[error("it is not a length of time such as 30s, 5m, 1h or 7d")]
    Unreadable,
    /// With the nearest usual length.
    #[error("it neither divides a day nor is whole days; {0} is the nearest that does")]
    Uneven(&'static str),
}

/// The counts would take more than [`Spans::MOST`] rows.
#[derive(Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TooManySpans {
    /// The start of the first span that has a count.
    pub first: Nanos,
    /// That of the last.
    pub last: Nanos,
    /// A usual length that would do.
    pub longer: &'static str,
}

/// A division of time into spans of one length.
#[derive(Clone, Debug)]
pub struct Spans {
    length: Nanos,
    local: Local,
}

impl Spans {
    /// The most that are listed.
    pub const MOST: usize = 1_000_000;

    /// Reads a length such as `5m`, or a unit alone such as `hour`.
    ///
    /// # Errors
    /// It is no length, or one that does not fit days.
    pub fn parse(text: &str, local: &Local) -> Result<Spans, SpanError> {
        let length = length_of(text).or_else(|| length_of(&format!("1{text}")));
        let length = length.filter(|&it| it > 0 && !text.contains(':'));
        let length = length.ok_or(SpanError::Unreadable)?;
        if DAY % length != 0 && length % DAY != 0 {
            let nearest = USUAL.iter().min_by_key(|(_, usual)| (usual - length).abs());
            return Err(SpanError::Uneven(nearest.map_or("1h", |(name, _)| name)));
        }
        Ok(Spans { length, local: local.clone() })
    }

    /// Whether the spans depend on the day that they are counted from.
    pub fn are_several_days(&self) -> bool {
        self.length > DAY
    }

    /// The start of the span that holds `instant`, or for spans of several days that of its day.
    /// Also returns some instants around it for which that is the same.
    pub fn start_of(&self, instant: Nanos) -> (Nanos, Range<Nanos>) {
        let length = self.length.min(DAY);
        let offset = Nanos::from(self.local.offset_at(instant)) * SECOND;
        let even = instant - (instant + offset).rem_euclid(length);
        let change = |it: jiff::tz::TimeZoneTransition<'_>| it.timestamp().as_nanosecond();
        let (zone, next_second) = (&self.local.zone, instant - instant.rem_euclid(SECOND) + SECOND);
        let last_change = zone.preceding(timestamp(next_second)).next().map(change);
        let next_change = zone.following(timestamp(next_second - SECOND)).next().map(change);
        let same = even.max(last_change.unwrap_or(even))
            ..(even + length).min(next_change.unwrap_or(Nanos::MAX));
        let start = match last_change.filter(|&change| change > even) {
            _ if length == DAY => self.midnight(self.local.wall(instant, None).date()),
            None => even,
            // The clock was set since it showed that time, unless it jumped over it.
            Some(change) => {
                let shown_before =
                    change - 1 + Nanos::from(self.local.offset_at(change - 1)) * SECOND;
                if shown_before < even + offset { change } else { self.start_of(change - 1).0 }
            }
        };
        (start, same)
    }

    fn midnight(&self, date: civil::Date) -> Nanos {
        match self.local.instants(date.at(0, 0, 0, 0), None) {
            crate::local::Instants::Shown(first, _) => first,
            crate::local::Instants::Skipped(before) => before + 1,
        }
    }

    /// The start and the count of each span from the first that has a count to the last. `counts` are
    /// by [`Spans::start_of`], and spans of several days begin on the day of `first_entry`.
    ///
    /// # Errors
    /// There are too many.
    pub fn rows(
        &self,
        counts: &BTreeMap<Nanos, u64>,
        first_entry: Option<Nanos>,
    ) -> Result<Vec<(Nanos, u64)>, TooManySpans> {
        let (Some(&first), Some(&last)) = (counts.keys().next(), counts.keys().next_back()) else {
            return Ok(Vec::new());
        };
        let fits = |length: Nanos| (last - first) / length < Spans::MOST as Nanos;
        if !fits(self.length) {
            let longer = USUAL.iter().find(|(_, length)| fits(*length));
            return Err(TooManySpans {
                first,
                last,
                longer: longer.map_or("7d", |(name, _)| name),
            });
        }
        let date_of = |instant| self.local.wall(instant, None).date();
        let origin = date_of(first_entry.unwrap_or(first));
        let start_of_span = |instant: Nanos| {
            if !self.are_several_days() {
                return self.start_of(instant).0;
            }
            let days = Nanos::from(date_of(instant).duration_since(origin).as_hours() / 24);
            let whole_spans = days - days.rem_euclid(self.length / DAY);
            self.midnight(
                origin.saturating_add(jiff::SignedDuration::from_hours(24 * whole_spans as i64)),
            )
        };
        let (mut rows, mut end) = (Vec::new(), last + 1);
        while end > first {
            let start = start_of_span(end - 1).min(end - 1);
            rows.push((start, counts.range(start..end).map(|(_, count)| count).sum()));
            end = start;
        }
        rows.reverse();
        Ok(rows)
    }

    /// The start of a span as a row shows it: `2026-03-14T10:05:00+00:00`.
    pub fn label(&self, start: Nanos) -> String {
        let mut label = self.local.written(start);
        if self.length % SECOND != 0 {
            let digits =
                [3, 6].into_iter().find(|digits| self.length % 10_i128.pow(9 - digits) == 0);
            let fraction = format!(".{:09}", start.rem_euclid(SECOND));
            label.insert_str(
                label.len() - "+00:00".len(),
                &fraction[..=digits.unwrap_or(9) as usize],
            );
        }
        label
    }
}
