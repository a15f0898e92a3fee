//! The times of one input, followed from block to block as the blocks are cut.
//!
//! Each block is told the entry that it starts in. That takes a look at the last lines of the block
//! before, which the cut has read anyway.

mod entries;
mod sorted;

use std::io;
use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

use xgrep_engine::lines::{Overhangs, count_terminators};

use super::block::Block;
use super::cut::Boundary;
use super::long_file::LongFile;
use crate::config::{
    ByTime, Clock, Config, Context, LastChange, LineTime, Rest, Time, TimeSample, TimesSeen,
};
pub(crate) use entries::{BlockTimes, Entries, Entry};

/// How much of the end of a file is read for its last time. That takes in a long stack trace.
const ENDING: u64 = 16 << 10;

pub(crate) struct Timeline {
    by_time: ByTime,
    path: PathBuf,
    changed: LastChange,
    terminator: u8,
    /// The last lines of a long file.
    ending: Option<Vec<u8>>,
    /// From the first lines that have a time on, or the reason why those cannot be read.
    clock: Option<Box<dyn Clock>>,
    failure: Option<io::Error>,
    first: Option<LineTime>,
    /// The time of the first entry, for the lines before it, which a merge holds until it is known.
    pub(crate) first_time: Arc<OnceLock<Time>>,
    /// The entry that the next block starts in.
    latest: Option<Entry>,
    order: Order,
    /// The lines of context after the window that a sorted input must still give.
    after_context: u64,
    progress: Progress,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Order {
    Unknown,
    Sorted,
    /// It was promised to be sorted, and is not.
    GoesBack,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Progress {
    NoText,
    Reading,
    /// A sorted input has come to an entry after the window.
    PastWindow,
    AtEnd,
}

impl Timeline {
    pub(super) fn new(
        by_time: &ByTime,
        config: &Config,
        (path, changed): (PathBuf, LastChange),
        file: Option<&LongFile>,
    ) -> Timeline {
        let may_skip = by_time.is_sorted && by_time.has_window && config.context != Context::All;
        let last_lines =
            |file: &LongFile| file.lines_in(file.length.saturating_sub(ENDING)..file.length).1;
        Timeline {
            by_time: by_time.clone(),
            path,
            changed,
            terminator: config.terminator,
            ending: file.map(last_lines),
            clock: None,
            failure: None,
            first: None,
            first_time: Arc::default(),
            latest: None,
            order: if may_skip { Order::Sorted } else { Order::Unknown },
            after_context: config.context.sides().1 as u64,
            progress: Progress::NoText,
        }
    }

    /// Tries to find the input's clock in `lines`, unless it has been found.
    pub(super) fn learn(&mut self, lines: &[u8], are_last: bool) {
        if self.clock.is_some() || self.failure.is_some() || lines.is_empty() {
            return;
        }
        self.progress = Progress::Reading;
        let rest = match &self.ending {
            _ if are_last => Rest::Nothing,
            Some(ending) => Rest::EndsIn(ending),
            None => Rest::Unknown,
        };
        let (path, terminator, changed) = (&self.path, self.terminator, self.changed);
        match self.by_time.timing.clock(&TimeSample { path, lines, terminator, rest, changed }) {
            Ok(clock) => self.clock = clock,
            Err(error) => self.failure = Some(error),
        }
        self.first = self.entries(lines, None).and_then(|mut entries| entries.next_time());
        self.first.iter().for_each(|first| _ = self.first_time.set(first.earlier));
    }

    pub(crate) fn has_time(&self) -> bool {
        self.clock.is_some()
    }

    fn entries<'t>(&self, lines: &'t [u8], before: Option<Entry>) -> Option<Entries<'t>> {
        Some(Entries::new(self.clock.as_deref()?, lines, self.terminator, 0, before))
    }

    fn last_of_file(&self) -> Option<Entry> {
        self.entries(self.ending.as_ref()?, None)?.last()
    }

    /// Where the search of `file` can start, with this many lines of context before the window.
    pub(super) fn window_start(
        &mut self,
        file: &LongFile,
        context: usize,
        block_size: usize,
    ) -> u64 {
        let (Order::Sorted, Some(clock), Some(first)) = (self.order, &self.clock, self.first)
        else {
            return 0;
        };
        let ends = (first, self.last_of_file().map(|last| last.readings));
        match sorted::window_start(file, &**clock, ends, block_size as u64 / 16) {
            Ok(start) => sorted::lines_before(file, start, context),
            Err(sorted::GoesBack) => {
                self.order = Order::GoesBack;
                0
            }
        }
    }

    /// Whether [`Timeline::pass`] needs no more of the next block than these last lines.
    pub(super) fn is_told_by(&self, tail: &[u8]) -> bool {
        let last = self.entries(tail, None).and_then(|mut entries| entries.last());
        self.progress != Progress::PastWindow && last.is_some_and(|it| !it.readings.is_repeated())
    }

    /// Takes the next block, which ends in `lines`. It ends the input there if its times cannot be read,
    /// or if nothing after it matters.
    pub(super) fn pass(&mut self, block: &mut Block, lines: &[u8], is_first: bool) {
        self.learn(lines, block.end.is_some());
        if let Some(error) = self.failure.take() {
            block.end = Some(Err(error));
        }
        let Some(clock) = &self.clock else { return };
        let before = self.latest;
        self.latest = Entries::new(&**clock, lines, self.terminator, 0, before).last();
        if let (Order::Sorted, Some(before), Some(latest)) = (self.order, before, self.latest)
            && sorted::goes_back(before.readings, latest.readings)
        {
            self.order = Order::GoesBack;
        }
        let sorted = self.latest.filter(|_| self.order == Order::Sorted).map(|it| it.readings);
        block.times = Some(BlockTimes {
            clock: clock.duplicate(),
            terminator: self.terminator,
            before,
            precedes_window: !is_first
                && sorted.is_some_and(|it| sorted::precedes_window(it, &**clock)),
        });
        if block.end.is_some() {
            self.progress = Progress::AtEnd;
        } else if sorted.is_some_and(|it| sorted::follows_window(it, &**clock)) {
            if std::mem::replace(&mut self.progress, Progress::PastWindow) == Progress::PastWindow {
                let passed = count_terminators(lines, self.terminator);
                self.after_context = self.after_context.saturating_sub(passed);
            }
            block.end = (self.after_context == 0).then_some(Ok(()));
        }
    }

    /// Tells the caller what was seen. An input without a time is named if `is_text`.
    pub(crate) fn finish(&self, in_window: Option<Time>, is_text: bool) {
        match &self.clock {
            Some(clock) => {
                let at_end = self.latest.filter(|_| self.progress == Progress::AtEnd);
                let last = at_end.or_else(|| self.last_of_file()).map(|entry| entry.time);
                clock.finish(&TimesSeen {
                    last,
                    in_window,
                    goes_back: self.order == Order::GoesBack,
                });
            }
            None if is_text && self.progress != Progress::NoText => {
                self.by_time.timing.timeless(&self.path);
            }
            None => {}
        }
    }
}

/// The boundary of a multiline search under a window. Each stretch of the window is searched as a text
/// of its own, so the `inner` boundary, which follows matches, is asked only about lines of one.
pub(super) struct WindowEdges<'a, 'b> {
    pub(super) timeline: &'a mut Timeline,
    pub(super) inner: &'a mut (dyn Boundary + 'b),
}

impl Boundary for WindowEdges<'_, '_> {
    fn last_cut(
        &mut self,
        lines: &[u8],
        examined: usize,
        overhangs: &mut Overhangs,
    ) -> Option<usize> {
        self.timeline.learn(lines, false);
        let Timeline { clock, terminator, latest, .. } = &*self.timeline;
        let mut stretches = Vec::new();
        if let Some(clock) = clock.as_deref() {
            // The lines that were examined are all in the window, or there would have been a cut.
            let before = Entries::new(clock, &lines[..examined], *terminator, 0, *latest).last();
            let mut entries = Entries::new(clock, lines, *terminator, examined, before);
            entries.within(&clock.window(), false, &mut stretches);
        }
        let edge = match stretches.last().filter(|last| last.end == lines.len()) {
            Some(last) if last.start == examined => {
                return self.inner.last_cut(lines, examined, overhangs);
            }
            Some(last) => last.start,
            None => lines.len(),
        };
        *overhangs = Overhangs::default();
        Some(edge)
    }

    fn cut_in_tail(&mut self, tail: &[u8]) -> Option<usize> {
        self.inner.cut_in_tail(tail)
    }
}
