//! The entries that the lines of a text belong to.

use std::ops::{Range, RangeInclusive};

use xgrep_engine::lines::{line_end, line_start};

use crate::config::{Clock, LineTime, Time};

/// The time of an entry, and the reading of it that fits the entries before.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Entry {
    pub(crate) readings: LineTime,
    pub(crate) time: Time,
}

impl Entry {
    /// In the hour that daylight saving repeats, a step back of more than a quarter of it shows that
    /// the clock has been set. A smaller one is only disorder.
    pub(crate) fn after(previous: Option<Entry>, readings: LineTime) -> Entry {
        let LineTime { earlier, later } = readings;
        let has_been_set = previous.is_some_and(|it| it.time - earlier > (later - earlier) / 4);
        Entry { readings, time: if has_been_set { later } else { earlier } }
    }
}

/// What makes a block independent of those before it, as far as times go.
pub(crate) struct BlockTimes {
    pub(super) clock: Box<dyn Clock>,
    pub(super) terminator: u8,
    /// The entry that the block starts in.
    pub(crate) before: Option<Entry>,
    /// A sorted input's window starts after the block.
    pub(crate) precedes_window: bool,
}

impl BlockTimes {
    /// The entries of the block's `text`.
    pub(crate) fn entries<'t>(&self, text: &'t [u8]) -> Entries<'t> {
        self.entries_from(text, 0, self.before)
    }

    /// Those from the line at `at` on, which the entry `before` reaches up to.
    pub(crate) fn entries_from<'t>(
        &self,
        text: &'t [u8],
        at: usize,
        before: Option<Entry>,
    ) -> Entries<'t> {
        Entries::new(&*self.clock, text, self.terminator, at, before)
    }

    pub(crate) fn window(&self) -> RangeInclusive<Time> {
        self.clock.window()
    }
}

/// A place in a text of whole lines, which only moves forwards. It reads no more times than it must.
pub(crate) struct Entries<'t> {
    clock: Box<dyn Clock>,
    text: &'t [u8],
    terminator: u8,
    at: usize,
    /// That of the line before `at`. None before the input's first time.
    entry: Option<Entry>,
}

impl<'t> Entries<'t> {
    pub(super) fn new(
        clock: &dyn Clock,
        text: &'t [u8],
        terminator: u8,
        at: usize,
        entry: Option<Entry>,
    ) -> Entries<'t> {
        Entries { clock: clock.duplicate(), text, terminator, at, entry }
    }

    /// The entry of `line`, found by looking back from it.
    #[inline]
    pub(crate) fn of_line(&mut self, line: Range<usize>) -> Option<Entry> {
        let (mut start, mut end) = (line.start, line.end);
        while end > self.at {
            match self.clock.time_of(&self.text[start..end]) {
                // Only the entries before it tell which reading is meant.
                Some(readings) if readings.is_repeated() => self.read_up_to(end, |_, _| ()),
                Some(readings) => self.entry = Some(Entry { readings, time: readings.earlier }),
                None if start > self.at => {
                    (start, end) = (line_start(self.text, start - 1, self.terminator), start);
                    continue;
                }
                None => {}
            }
            break;
        }
        self.at = self.at.max(line.end);
        self.entry
    }

    /// The entry of the line that starts at `start`.
    pub(crate) fn of_line_at(&mut self, start: usize) -> Option<Entry> {
        self.of_line(start..line_end(self.text, start, self.terminator))
    }

    /// The entry of the last line.
    pub(crate) fn last(&mut self) -> Option<Entry> {
        let end = self.text.len();
        self.of_line(line_start(self.text, end.saturating_sub(1), self.terminator)..end)
    }

    /// The time of the next line that has one.
    pub(crate) fn next_time(&mut self) -> Option<LineTime> {
        let (clock, terminator) = (&mut self.clock, self.terminator);
        self.text[self.at..]
            .split_inclusive(|&byte| byte == terminator)
            .find_map(|it| clock.time_of(it))
    }

    /// Adds to `stretches` all the remaining lines whose entries are in `window`, with neighbours joined.
    /// Returns the earliest time among those.
    pub(crate) fn within(
        &mut self,
        window: &RangeInclusive<Time>,
        stretches: &mut Vec<Range<usize>>,
    ) -> Option<Time> {
        let mut earliest = Time::MAX;
        let mut open = self.entry.is_some_and(|it| it.readings.is_in(window)).then_some(self.at);
        let mut close =
            |lines: Range<usize>| stretches.extend((!lines.is_empty()).then_some(lines));
        self.read_up_to(self.text.len(), |start, time| {
            if time.is_in(window) {
                open.get_or_insert(start);
                earliest = earliest.min(time.earlier);
            } else if let Some(first) = open.take() {
                close(first..start);
            }
        });
        open.into_iter().for_each(|first| close(first..self.text.len()));
        (earliest < Time::MAX).then_some(earliest)
    }

    /// Reads every line up to `end`, and gives `each` the start and the time of those that have one.
    #[inline(always)]
    fn read_up_to(&mut self, end: usize, mut each: impl FnMut(usize, LineTime)) {
        let (text, mut start, mut entry) = (&self.text[..end], self.at, self.entry);
        let mut ends = memchr::memchr_iter(self.terminator, &text[self.at..]);
        while start < end {
            let line_end = ends.next().map_or(end, |at| self.at + at + 1);
            if let Some(readings) = self.clock.time_of(&text[start..line_end]) {
                entry = Some(match readings.is_repeated() {
                    true => Entry::after(entry, readings),
                    false => Entry { readings, time: readings.earlier },
                });
                each(start, readings);
            }
            start = line_end;
        }
        (self.at, self.entry) = (end, entry);
    }
}
