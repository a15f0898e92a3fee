//! Joins the reading of timestamps (`xgrep-logs`) to the search, which knows no format.

use std::io;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use xgrep_logs::{Bounds, Entry, Local, OpenOrder, Reversed, Sample, Spans, TimeFormat};
use xgrep_searcher::{
    ByTime, Clock, LastChange, LineTime, Rest, Time, TimeSample, TimesSeen, Timing,
};

use crate::notes::{TimeNotes, quoted};

/// What the flags of a search by time say.
pub(crate) struct TimeSettings {
    pub(crate) local: Local,
    pub(crate) format: Option<TimeFormat>,
    pub(crate) bounds: Bounds,
    pub(crate) spans: Option<Spans>,
    pub(crate) merges: bool,
    pub(crate) is_sorted: bool,
}

/// What the first lines of an input show of its times.
pub(crate) struct InputTimes {
    pub(crate) path: PathBuf,
    pub(crate) first: Entry,
    /// Known beforehand for a file that is searched as it is.
    pub(crate) last: Option<Entry>,
    pub(crate) changed: LastChange,
    pub(crate) window: RangeInclusive<Time>,
}

/// Gives each input its clock, and gathers what they saw. A clone shares that.
#[derive(Clone)]
pub(crate) struct Times(Arc<Shared>);

struct Shared {
    settings: Arc<TimeSettings>,
    notes: TimeNotes,
    first_in_window: Mutex<Option<Time>>,
}

impl Times {
    pub(crate) fn new(settings: Arc<TimeSettings>, notes: TimeNotes) -> Times {
        Times(Arc::new(Shared { settings, notes, first_in_window: Mutex::default() }))
    }

    pub(crate) fn by_time(&self) -> ByTime {
        let TimeSettings { bounds, spans, merges, is_sorted, .. } = &*self.0.settings;
        let mut by_time = ByTime::new(Arc::new(self.clone()));
        // Counts have a window without ends, which leaves out the lines before the first time.
        by_time.has_window = bounds.each().next().is_some() || spans.is_some();
        by_time.finds_earliest = spans.as_ref().is_some_and(Spans::are_several_days);
        (by_time.merges, by_time.is_sorted) = (*merges, *is_sorted);
        by_time
    }

    pub(crate) fn notes(&self) -> &TimeNotes {
        &self.0.notes
    }

    /// The time of the earliest entry that was searched, if spans are counted from that.
    pub(crate) fn first_in_window(&self) -> Option<Time> {
        *self.0.first_in_window.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Timing for Times {
    fn clock(&self, sample: &TimeSample<'_>) -> io::Result<Option<Box<dyn Clock>>> {
        let TimeSettings { local, format, bounds, .. } = &*self.0.settings;
        let &TimeSample { path, lines, terminator, rest, changed, .. } = sample;
        let last_change = match changed {
            LastChange::OfFile(time) | LastChange::InArchive(time) => Local::instant_of(time),
            LastChange::Unknown => local.now(),
        };
        let sample =
            Sample { lines, terminator, is_whole: rest == Rest::Nothing, changed: last_change };
        let found = xgrep_logs::Clock::of(sample, format.as_ref(), local);
        let Some((mut clock, first)) = found.map_err(|it| io::Error::other(open_order(&it)))?
        else {
            return Ok(None);
        };
        let mut last_of = |text: &[u8]| {
            text.rsplit(|&byte| byte == terminator).find_map(|line| clock.entry_of(line))
        };
        let last = match rest {
            Rest::Nothing => last_of(lines),
            Rest::EndsIn(ending) => last_of(ending),
            Rest::Unknown => None,
        };
        let window = match &last {
            Some(last) => bounds.window(between(first.time.earlier, last.time.later)),
            None => {
                let latest = last_of(lines).map_or(first.time.later, |entry| entry.time.later);
                bounds.window_of_stream(between(first.time.earlier, latest), last_change)
            }
        };
        let window =
            window.map_err(|reversed| io::Error::other(reversed_window(&reversed, local)))?;
        let input = Arc::new(InputTimes { path: path.into(), first, last, changed, window });
        self.0.notes.see_start(&input, clock.remarks());
        Ok(Some(Box::new(InputClock { clock, input, times: self.clone() })))
    }

    fn timeless(&self, path: &Path) {
        self.0.notes.see_timeless(path);
    }
}

#[derive(Clone)]
struct InputClock {
    clock: xgrep_logs::Clock,
    input: Arc<InputTimes>,
    times: Times,
}

impl Clock for InputClock {
    fn time_of(&mut self, line: &[u8]) -> Option<LineTime> {
        self.clock.time_of(line).map(|time| LineTime { earlier: time.earlier, later: time.later })
    }

    fn skip_within(&mut self, text: &[u8], terminator: u8, times: &RangeInclusive<Time>) -> usize {
        self.clock.skip_within(text, terminator, times)
    }

    fn window(&self) -> RangeInclusive<Time> {
        self.input.window.clone()
    }

    fn duplicate(&self) -> Box<dyn Clock> {
        Box::new(self.clone())
    }

    fn finish(&self, seen: &TimesSeen) {
        let Shared { notes, first_in_window, .. } = &*self.times.0;
        notes.see_end(&self.input, self.clock.remarks(), seen);
        let mut first = first_in_window.lock().unwrap_or_else(PoisonError::into_inner);
        *first = first.iter().copied().chain(seen.in_window).min();
    }
}

/// Some logs have their newest entry first.
pub(crate) fn between(one: Time, other: Time) -> RangeInclusive<Time> {
    one.min(other)..=one.max(other)
}

pub(crate) fn open_order(OpenOrder { text, day_first, month_first, .. }: &OpenOrder) -> String {
    format!(
        "in {} either the day or the month may come first; add --time-format {} for the day, or \
         --time-format {} for the month",
        quoted(text),
        quoted(day_first),
        quoted(month_first)
    )
}

pub(crate) fn reversed_window(reversed: &Reversed, local: &Local) -> String {
    format!(
        "the window ends before it starts: --since is {} and --until is {}; put the earlier first, \
         give a zone to both or to neither, and across midnight give each its day, as in --since 'yesterday 23:50' --until 'today 00:10'",
        local.written(reversed.since),
        local.written(reversed.until)
    )
}
