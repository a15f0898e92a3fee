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
                Some(readings) if readings.is_repeated() => self.read_up_to(end),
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
    /// Returns the time of one of those entries: with `finds_earliest`, of the earliest. It does not move.
    pub(crate) fn within(
        &mut self,
        window: &RangeInclusive<Time>,
        finds_earliest: bool,
        stretches: &mut Vec<Range<usize>>,
    ) -> Option<Time> {
        let (text, mut start, mut earliest) = (self.text, self.at, None);
        let mut open = self.entry.is_some_and(|it| it.readings.is_in(window)).then_some(start);
        let mut close =
            |lines: Range<usize>| stretches.extend((!lines.is_empty()).then_some(lines));
        while start < text.len() {
            let line = start..line_end(text, start, self.terminator);
            start = line.end;
            let Some(time) = self.clock.time_of(&text[line.clone()]) else { continue };
            // Later lines with these times change nothing.
            let alike = if time.is_in(window) {
                open.get_or_insert(line.start);
                let earliest = earliest.insert(time.earlier.min(earliest.unwrap_or(Time::MAX)));
                *window.start().max(if finds_earliest { earliest } else { &Time::MIN })
                    ..=*window.end()
            } else {
                open.take().into_iter().for_each(|first| close(first..line.start));
                match time.earlier < *window.start() {
                    true => Time::MIN..=window.start() - 1,
                    false => window.end() + 1..=Time::MAX,
                }
            };
            start += self.clock.skip_within(&text[start..], self.terminator, &alike);
        }
        open.into_iter().for_each(|first| close(first..text.len()));
        earliest
    }

    /// Reads every line up to `end`.
    fn read_up_to(&mut self, end: usize) {
        for line in self.text[self.at..end].split_inclusive(|&byte| byte == self.terminator) {
            let readings = self.clock.time_of(line);
            self.entry = readings.map(|readings| Entry::after(self.entry, readings)).or(self.entry);
        }
    }
}
