//! What a search needs to know of the times of lines. How a time is written is left to the caller.
//!
//! An *entry* is a line that has a time, with the lines after it that have none.

use std::ops::RangeInclusive;
use std::path::Path;
use std::sync::Arc;
use std::time::SystemTime;
use std::{fmt, io};

/// Nanoseconds since the start of 1970.
pub type Time = i128;

/// The time of a line. A local time that daylight saving repeats has two readings.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LineTime {
    /// The first reading, or the only one.
    pub earlier: Time,
    /// The second reading, or the only one.
    pub later: Time,
}

impl LineTime {
    #[inline]
    pub(crate) fn is_in(self, window: &RangeInclusive<Time>) -> bool {
        window.contains(&self.earlier) || window.contains(&self.later)
    }

    pub(crate) fn is_repeated(self) -> bool {
        self.earlier != self.later
    }
}

/// Finds out how each input writes its times. It is called on all of the search's threads.
pub trait Timing: Send + Sync {
    /// The clock of an input. None if no line of `sample` has a time, and then it is asked again about
    /// later lines.
    ///
    /// # Errors
    /// The times cannot be told. That ends the search of this input.
    fn clock(&self, sample: &TimeSample<'_>) -> io::Result<Option<Box<dyn Clock>>>;

    /// Is told of an input that is left out, since it has text and no time.
    fn timeless(&self, path: &Path);
}

/// Reads the times of one input's lines.
pub trait Clock: Send {
    /// The time that `line` itself has.
    fn time_of(&mut self, line: &[u8]) -> Option<LineTime>;

    /// The length of some first lines of `text` that have no time, or have both readings in `times`.
    /// It may stop early, and is there for a clock that can tell that faster than it can read times.
    fn skip_within(
        &mut self,
        _text: &[u8],
        _terminator: u8,
        _times: &RangeInclusive<Time>,
    ) -> usize {
        0
    }

    /// The times of the entries that are searched, under [`ByTime::has_window`].
    fn window(&self) -> RangeInclusive<Time>;

    /// The same clock, for other lines of the input.
    fn duplicate(&self) -> Box<dyn Clock>;

    /// Is told once what the search saw, when it leaves the input.
    fn finish(&self, seen: &TimesSeen);
}

/// Lines of an input that may show how it writes its times.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct TimeSample<'a> {
    /// The name of the input.
    pub path: &'a Path,
    /// Whole lines. None before them has a time.
    pub lines: &'a [u8],
    /// The byte that ends a line.
    pub terminator: u8,
    /// What comes after those.
    pub rest: Rest<'a>,
    /// When the input was last changed.
    pub changed: LastChange,
}

/// What is known of an input beyond a sample.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rest<'a> {
    /// It ends there.
    Nothing,
    /// It is a file that ends in these whole lines.
    EndsIn(&'a [u8]),
    /// It is a stream.
    Unknown,
}

/// When an input was last changed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LastChange {
    /// By the file system.
    OfFile(SystemTime),
    /// By the archive that holds it, which may be off by some hours, or later.
    InArchive(SystemTime),
    /// It is a pipe, or in one.
    Unknown,
}

/// What a search saw of one input's times.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct TimesSeen {
    /// That of its last entry, unless it is a stream that was left before its end.
    pub last: Option<Time>,
    /// That of an entry in the window, and under [`ByTime::finds_earliest`] of the earliest. Otherwise
    /// an entry that is out of order, and has no selected line, may have been overlooked.
    pub in_window: Option<Time>,
    /// It breaks the promise of [`ByTime::is_sorted`], which was not relied on from there on.
    pub goes_back: bool,
}

/// What a search does by the times of entries. An input that has none is left out.
#[derive(Clone)]
#[non_exhaustive]
pub struct ByTime {
    pub(crate) timing: Arc<dyn Timing>,
    /// Only the lines of entries in [`Clock::window`] are searched.
    pub has_window: bool,
    /// Times never go back by more than a minute, so text far from the window need not be read.
    pub is_sorted: bool,
    /// The lines of all inputs are printed in the order of their entries' times.
    pub merges: bool,
    /// See [`TimesSeen::in_window`].
    pub finds_earliest: bool,
}

impl ByTime {
    /// With all options off.
    pub fn new(timing: Arc<dyn Timing>) -> ByTime {
        ByTime { timing, has_window: false, is_sorted: false, merges: false, finds_earliest: false }
    }
}

impl fmt::Debug for ByTime {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let ByTime { has_window, is_sorted, merges, .. } = self;
        write!(
            out,
            "ByTime {{ has_window: {has_window}, is_sorted: {is_sorted}, merges: {merges} }}"
        )
    }
}
