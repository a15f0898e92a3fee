//! A way to write times that any text of the driver's tests has: half a minute for each dot.

use std::ops::RangeInclusive;
use std::path::Path;
use std::sync::Arc;

use fastrand::Rng;
use xgrep_searcher::{ByTime, Clock, LineTime, Time, TimeSample, TimesSeen, Timing};

const DOT: Time = 30_000_000_000;

#[derive(Clone, Debug)]
pub(crate) struct Dots {
    pub(crate) window: Option<RangeInclusive<Time>>,
    pub(crate) is_sorted: bool,
}

impl Dots {
    pub(crate) fn random(rng: &mut Rng) -> Dots {
        let since = if rng.u8(..5) == 0 { Time::MIN } else { rng.i128(0..50) * DOT };
        let until = if rng.u8(..5) == 0 { Time::MAX } else { since.max(0) + rng.i128(0..40) * DOT };
        Dots { window: (rng.u8(..6) > 0).then_some(since..=until), is_sorted: rng.bool() }
    }

    pub(crate) fn by_time(&self, merges: bool) -> ByTime {
        let mut by_time = ByTime::new(Arc::new(self.clone()));
        (by_time.has_window, by_time.is_sorted) = (self.window.is_some(), self.is_sorted);
        by_time.merges = merges;
        by_time
    }

    /// For a line whose entry has this time.
    pub(crate) fn is_searched(&self, time: Option<Time>) -> bool {
        self.window.as_ref().is_none_or(|window| time.is_some_and(|it| window.contains(&it)))
    }
}

/// The first line of each record has one, and some others do, so entries and units differ.
fn time_of(line: &[u8]) -> Option<Time> {
    let dots = line.iter().filter(|&&byte| byte == b'.').count() as Time;
    (line.starts_with(b"#") || (line.starts_with(b"-") && dots % 7 == 3)).then_some(dots * DOT)
}

/// For each line of `text`, the time of its entry.
pub(crate) fn entry_times(text: &str) -> Vec<Option<Time>> {
    let mut entry = None;
    let time_of_entry = |line: &str| {
        entry = time_of(line.as_bytes()).or(entry);
        entry
    };
    text.split_terminator('\n').map(time_of_entry).collect()
}

impl Timing for Dots {
    fn clock(&self, sample: &TimeSample<'_>) -> std::io::Result<Option<Box<dyn Clock>>> {
        let has_time =
            sample.lines.split(|&byte| byte == b'\n').any(|line| time_of(line).is_some());
        Ok(has_time.then(|| self.duplicate()))
    }

    fn timeless(&self, _: &Path) {}
}

impl Clock for Dots {
    fn time_of(&mut self, line: &[u8]) -> Option<LineTime> {
        time_of(line).map(|time| LineTime { earlier: time, later: time })
    }

    fn skip_within(&mut self, text: &[u8], _: u8, times: &RangeInclusive<Time>) -> usize {
        let is_within = |line: &&[u8]| time_of(line).is_none_or(|time| times.contains(&time));
        text.split_inclusive(|&byte| byte == b'\n').take_while(is_within).map(<[u8]>::len).sum()
    }

    fn window(&self) -> RangeInclusive<Time> {
        self.window.clone().unwrap_or(Time::MIN..=Time::MAX)
    }

    fn duplicate(&self) -> Box<dyn Clock> {
        Box::new(self.clone())
    }

    fn finish(&self, seen: &TimesSeen) {
        assert!(!seen.goes_back, "the text keeps its promise");
    }
}
