//! What follows from the promise that an input's times never go back by more than a minute.

use std::ops::Range;

use super::Entries;
use crate::config::{Clock, LineTime, Time};
use crate::input::long_file::LongFile;

const MOST_DISORDER: Time = 60_000_000_000;

/// What one look into a file reads at first, which is a few dozen lines of a usual log, and at most.
const SHORTEST_LOOK: u64 = 4 << 10;
const LONGEST_LOOK: u64 = 4 << 20;

/// No entry before one with this time can have a later reading than this. In the repeated hour, those
/// of its first pass may be that hour ahead.
fn latest_before(time: LineTime) -> Time {
    time.later + (time.later - time.earlier) + MOST_DISORDER
}

/// No entry after one with this time can have an earlier reading than this.
fn earliest_after(time: LineTime) -> Time {
    time.earlier - (time.later - time.earlier) - MOST_DISORDER
}

/// Whether neither an entry with this time nor any before it is in the window.
pub(super) fn precedes_window(time: LineTime, clock: &dyn Clock) -> bool {
    latest_before(time) < *clock.window().start()
}

/// Whether neither an entry with this time nor any after it is in the window.
pub(super) fn follows_window(time: LineTime, clock: &dyn Clock) -> bool {
    earliest_after(time) > *clock.window().end()
}

/// Whether two entries in this order break the promise.
pub(super) fn goes_back(first: LineTime, second: LineTime) -> bool {
    second.later < earliest_after(first)
}

/// The promise was seen to be false.
pub(super) struct GoesBack;

/// The start of a line before which no entry is in the window, found by bisection. `first` and `last`
/// are the times of the file's ends.
pub(super) fn window_start(
    file: &LongFile,
    clock: &dyn Clock,
    (first, last): (LineTime, Option<LineTime>),
    shortest_step: u64,
) -> Result<u64, GoesBack> {
    if last.is_some_and(|last| goes_back(first, last)) {
        return Err(GoesBack);
    }
    let (mut start, mut open, mut times) = (0, 0..file.length, (first, last));
    while open.end - open.start > shortest_step.max(1) && precedes_window(first, clock) {
        let middle = open.start + (open.end - open.start) / 2;
        match first_time_in(file, clock, middle..open.end) {
            Some((_, time))
                if goes_back(times.0, time) || times.1.is_some_and(|it| goes_back(time, it)) =>
            {
                return Err(GoesBack);
            }
            Some((lines, time)) if precedes_window(time, clock) => {
                (start, open.start, times.0) = (lines, middle, time);
            }
            found => (open.end, times.1) = (middle, found.map(|(_, time)| time).or(times.1)),
        }
    }
    Ok(start)
}

/// Where the whole lines of `part` start, and the first time in them, if that is near.
fn first_time_in(file: &LongFile, clock: &dyn Clock, part: Range<u64>) -> Option<(u64, LineTime)> {
    let mut length = SHORTEST_LOOK;
    loop {
        let end = part.end.min(part.start + length);
        let (start, lines) = file.lines_in(part.start..end);
        let time = Entries::new(clock, &lines, file.terminator, 0, None).next_time();
        if time.is_some() || end == part.end || length >= LONGEST_LOOK {
            return Some((start, time?));
        }
        length *= 4;
    }
}

/// The start of the line that lies `count` lines before the one at `start`, or of an earlier one.
pub(super) fn lines_before(file: &LongFile, start: u64, count: usize) -> u64 {
    let (mut start, mut left, mut length) = (start, count as u64, SHORTEST_LOOK);
    while left > 0 && start > 0 {
        let (earlier, lines) = file.lines_in(start.saturating_sub(length)..start);
        if lines.is_empty() && length >= LONGEST_LOOK {
            return 0;
        }
        left = left.saturating_sub(xgrep_engine::lines::count_terminators(&lines, file.terminator));
        (start, length) = (start.min(earlier), LONGEST_LOOK.min(4 * length));
    }
    start
}
