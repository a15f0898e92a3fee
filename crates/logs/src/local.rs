//! The local time zone and the present moment: from a time on a wall clock to an instant, and back.

use std::time::SystemTime;

use jiff::Timestamp;
use jiff::civil::{Date, DateTime};
use jiff::tz::{AmbiguousOffset, Offset, TimeZone};

use crate::stamp::Zone;
use crate::{Nanos, SECOND};

/// `TZ` names no time zone that this system knows.
#[derive(Debug, thiserror::Error)]
#[error("TZ={0} is not a known time zone; set it to a name such as UTC or Europe/Berlin")]
pub struct UnknownZone(String);

/// Where and when a search runs.
#[derive(Clone, Debug)]
pub struct Local {
    pub(crate) zone: TimeZone,
    pub(crate) now: Nanos,
}

/// The instants at which a wall clock shows some time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Instants {
    /// The first and the last, which differ when daylight saving time ends.
    Shown(Nanos, Nanos),
    /// The clock skips it. This is the last instant before it does.
    Skipped(Nanos),
}

impl Instants {
    /// The first and the last for a time that is `nanos` later on the clock.
    #[inline(always)]
    pub(crate) fn plus(self, nanos: Nanos) -> (Nanos, Nanos) {
        match self {
            Instants::Shown(first, last) => (first + nanos, last + nanos),
            Instants::Skipped(before) => (before, before),
        }
    }
}

impl Local {
    /// The zone of `TZ` or else of the system, and the time now.
    ///
    /// # Errors
    /// `TZ` is set to something unknown. The C library takes that for UTC, which would shift every
    /// window in silence.
    pub fn system() -> Result<Local, UnknownZone> {
        let name = std::env::var_os("TZ").map(|name| name.to_string_lossy().into_owned());
        let zone = zone_without_database(name.as_deref()).or_else(|| TimeZone::try_system().ok());
        match (zone, name) {
            (None, Some(name)) => Err(UnknownZone(name)),
            (zone, _) => {
                Ok(Local::new(zone.unwrap_or(TimeZone::UTC), Local::instant_of(SystemTime::now())))
            }
        }
    }

    /// Any zone and any time.
    pub fn new(zone: TimeZone, now: Nanos) -> Local {
        Local { zone, now }
    }

    /// The same moment in the place that `zone` names, as `America/New_York` does and `CST` does not.
    pub(crate) fn at_place(&self, zone: Zone<'_>) -> Option<Local> {
        let Zone::Named(name) = zone else { return None };
        let name = str::from_utf8(name).ok().filter(|name| name.contains('/'))?;
        Some(Local::new(TimeZone::get(name).ok()?, self.now))
    }

    /// The present moment.
    pub fn now(&self) -> Nanos {
        self.now
    }

    /// A time of the system as an instant.
    pub fn instant_of(time: SystemTime) -> Nanos {
        match time.duration_since(SystemTime::UNIX_EPOCH) {
            Ok(after) => after.as_nanos() as Nanos,
            Err(before) => -(before.duration().as_nanos() as Nanos),
        }
    }

    /// The seconds by which the local zone is ahead of UTC at `instant`.
    pub fn offset_at(&self, instant: Nanos) -> i32 {
        self.zone.to_offset(timestamp(instant)).seconds()
    }

    /// `2026-03-14T10:05:00+01:00`, in the local zone and without the fraction of a second.
    pub fn written(&self, instant: Nanos) -> String {
        let offset = written_offset(self.offset_at(instant));
        format!("{}{offset}", self.wall(instant, None).strftime("%Y-%m-%dT%H:%M:%S"))
    }

    /// What a clock at this `offset` shows at `instant`, or without one the local clock.
    pub(crate) fn wall(&self, instant: Nanos, offset: Option<i32>) -> DateTime {
        match offset.and_then(|seconds| Offset::from_seconds(seconds).ok()) {
            Some(offset) => offset.to_datetime(timestamp(instant)),
            None => self.zone.to_datetime(timestamp(instant)),
        }
    }

    /// When a clock at this `offset`, or without one the local clock, shows `wall`.
    pub(crate) fn instants(&self, wall: DateTime, offset: Option<i32>) -> Instants {
        let in_utc = wall.duration_since(Date::constant(1970, 1, 1).at(0, 0, 0, 0)).as_nanos();
        let at = |offset: i32| in_utc - Nanos::from(offset) * SECOND;
        if let Some(offset) = offset {
            return Instants::Shown(at(offset), at(offset));
        }
        match self.zone.to_ambiguous_timestamp(wall).offset() {
            AmbiguousOffset::Unambiguous { offset } => {
                Instants::Shown(at(offset.seconds()), at(offset.seconds()))
            }
            AmbiguousOffset::Fold { before, after } => {
                Instants::Shown(at(before.seconds()), at(after.seconds()))
            }
            AmbiguousOffset::Gap { after, .. } => {
                let earlier = at(after.seconds());
                let change = self.zone.following(timestamp(earlier)).next();
                Instants::Skipped(change.map_or(earlier, |it| it.timestamp().as_nanosecond() - 1))
            }
        }
    }

    /// Whether `name` is what the local zone is called at `instant`.
    pub(crate) fn is_called(&self, name: &str, instant: Nanos) -> bool {
        self.zone.to_offset_info(timestamp(instant)).abbreviation() == name
    }

    /// Those of `instants` at which the local zone has this `name`, as `EDT` and `EST` tell the two passes
    /// of the repeated hour apart. None if it is another zone's.
    pub(crate) fn named(&self, instants: Instants, name: &str) -> Option<Instants> {
        let (first, last) = instants.plus(0);
        match (self.is_called(name, first), self.is_called(name, last)) {
            (true, true) => Some(instants),
            (true, false) => Some(Instants::Shown(first, first)),
            (false, true) => Some(Instants::Shown(last, last)),
            (false, false) => None,
        }
    }
}

/// `+01:00`, for seconds ahead of UTC.
pub fn written_offset(seconds: i32) -> String {
    let (sign, minutes) = (if seconds < 0 { '-' } else { '+' }, seconds.abs() / 60);
    format!("{sign}{:02}:{:02}", minutes / 60, minutes % 60)
}

/// The nearest instant that `jiff` has.
pub(crate) fn timestamp(instant: Nanos) -> Timestamp {
    let within = instant.clamp(Timestamp::MIN.as_nanosecond(), Timestamp::MAX.as_nanosecond());
    Timestamp::from_nanosecond(within).unwrap_or(Timestamp::MAX)
}

/// The zone from its one file. `jiff` first lists all the zones of the system, which takes longer
/// than finding a window in a sorted log does.
fn zone_without_database(name: Option<&str>) -> Option<TimeZone> {
    let path = match name {
        _ if cfg!(not(unix)) || std::env::var_os("TZDIR").is_some() => return None,
        None => "/etc/localtime".into(),
        Some("UTC") => return Some(TimeZone::UTC),
        Some(name) => format!("/usr/share/zoneinfo/{name}"),
    };
    match std::fs::read(path) {
        Ok(data) => TimeZone::tzif(name.unwrap_or("localtime"), &data).ok(),
        Err(_) => TimeZone::posix(name?).ok(),
    }
}
