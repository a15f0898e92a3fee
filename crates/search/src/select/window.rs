//! A window of time round any other selector: only the lines of entries in it are searched.

use std::ops::{Range, RangeInclusive};
use std::time::Instant;

use xgrep_engine::lines::Program;

use super::{Request, Selection, Selector, touching_ranges};
use crate::config::{ByTime, Time};
use crate::input::{BlockTimes, Boundary, Entry};
use crate::system::memory::Fallible;

/// The share of the time that goes to trying the slower order again, since the text may have changed.
const TRIALS: f32 = 0.01;

/// The cost of an order that has not been tried.
const UNKNOWN: f32 = f32::INFINITY;

/// How much one slow piece can raise the cost of an order, as the thread may only have been paused.
const MOST_GROWTH: f32 = 1.5;

/// Both orders give the same lines. Which is faster depends on the pattern, on the format of the
/// times and on how much of the text is in the window, so they are timed.
#[derive(Clone, Copy)]
enum Order {
    /// The time of every line is read, and the pattern sees only the window.
    TimesFirst,
    /// The pattern sees every line, and only the times of those that it selects are read.
    PatternFirst,
}

pub(super) struct Window {
    inner: Box<dyn Selector>,
    has_choice: bool,
    finds_earliest: bool,
    /// Since the last trial.
    pieces: f32,
    /// Seconds for a byte, by [`Order`].
    costs: [f32; 2],
    /// The entry that the next piece of the block starts in.
    entry: Option<Entry>,
    stretches: Vec<Range<usize>>,
}

impl Window {
    pub(super) fn new(inner: Box<dyn Selector>, program: &Program, by_time: &ByTime) -> Window {
        let finds_earliest = by_time.finds_earliest;
        // PCRE2 must not give up on a line that is not even searched.
        let has_choice = inner.is_by_line() && !finds_earliest && !program.has_foreign_terms();
        Window {
            inner,
            has_choice,
            finds_earliest,
            pieces: 0.0,
            costs: [UNKNOWN; 2],
            entry: None,
            stretches: Vec::new(),
        }
    }

    fn next_order(&mut self) -> Order {
        let [times_first, pattern_first] = self.costs;
        let (faster, slower) = match times_first <= pattern_first {
            true => (Order::TimesFirst, Order::PatternFirst),
            false => (Order::PatternFirst, Order::TimesFirst),
        };
        self.pieces += 1.0;
        let is_trial = self.costs[slower as usize] == UNKNOWN
            || self.pieces * self.costs[faster as usize] * TRIALS > self.costs[slower as usize];
        self.pieces = if is_trial { 0.0 } else { self.pieces };
        if is_trial { slower } else { faster }
    }

    fn times_first(
        &mut self,
        text: &[u8],
        times: &BlockTimes,
        request: Request<'_>,
        selection: &mut Selection,
    ) -> Fallible {
        // A multiline match may end in the lookahead, as far as the window goes on there.
        let seen = if self.inner.looks_ahead() { request.seen } else { text };
        let mut entries = times.entries_from(seen, request.from, self.entry);
        selection.saw_in_window(entries.within(
            &times.window(),
            self.finds_earliest,
            &mut self.stretches,
        ));
        self.entry = entries.last();
        self.inner.select(text, Request { searched: &self.stretches, ..request }, selection)
    }

    fn pattern_first(
        &mut self,
        text: &[u8],
        times: &BlockTimes,
        request: Request<'_>,
        selection: &mut Selection,
    ) -> Fallible {
        let (earlier, count, window) = (selection.ranges.len(), selection.count, times.window());
        self.inner.select(text, Request { locates: true, ..request }, selection)?;
        let (mut entries, mut kept) = (times.entries_from(text, request.from, self.entry), earlier);
        for index in earlier..selection.ranges.len() {
            let line = selection.ranges[index].clone();
            if let Some(entry) =
                entries.of_line(line.clone()).filter(|it| it.readings.is_in(&window))
            {
                selection.saw_in_window(Some(entry.time));
                (selection.ranges[kept], kept) = (line, kept + 1);
            }
        }
        selection.ranges.truncate(if request.locates { kept } else { earlier });
        selection.count = count + (kept - earlier) as u64;
        (selection.lines, self.entry) = (selection.count, entries.last());
        Ok(())
    }
}

/// Whether an entry is before the window, in it or after it.
fn side(entry: Entry, window: &RangeInclusive<Time>) -> std::cmp::Ordering {
    match entry.readings.is_in(window) {
        true => std::cmp::Ordering::Equal,
        false => entry.time.cmp(window.start()),
    }
}

impl Selector for Window {
    fn begin(&mut self) {
        self.inner.begin();
    }

    fn boundary(&mut self) -> Option<&mut dyn Boundary> {
        self.inner.boundary()
    }

    fn is_by_line(&self) -> bool {
        self.inner.is_by_line()
    }

    fn piece_end(&mut self, text: &[u8], at: usize) -> usize {
        self.inner.piece_end(text, at)
    }

    fn decided_text(&self) -> Option<&[u8]> {
        self.inner.decided_text()
    }

    fn select(&mut self, text: &[u8], request: Request<'_>, selection: &mut Selection) -> Fallible {
        let Some(times) = request.times.filter(|times| !times.precedes_window) else {
            return self.inner.select(text, Request { searched: &[], ..request }, selection);
        };
        if request.from == 0 {
            self.entry = times.before;
        }
        self.stretches.clear();
        let (Some(first), true) = (self.entry, self.has_choice) else {
            return self.times_first(text, times, request, selection);
        };
        let window = times.window();
        if window == (Time::MIN..=Time::MAX) {
            selection.saw_in_window(Some(first.time));
            return self.inner.select(text, request, selection);
        }
        // A piece with an edge of the window is read in full, so that no entry in the window is missed
        // merely because the pattern selects none of its lines.
        let last = times.entries_from(text, request.from, self.entry).last().unwrap_or(first);
        if side(first, &window) != side(last, &window) {
            return self.times_first(text, times, request, selection);
        }
        let (order, started) = (self.next_order(), Instant::now());
        match order {
            Order::TimesFirst => self.times_first(text, times, request, selection)?,
            Order::PatternFirst => self.pattern_first(text, times, request, selection)?,
        }
        let cost = started.elapsed().as_secs_f32() / (text.len() - request.from).max(1) as f32;
        self.costs[order as usize] = cost.min(self.costs[order as usize] * MOST_GROWTH);
        Ok(())
    }
}

/// The parts of `stretches` that lie in `lines`.
pub(super) fn within(
    stretches: &[Range<usize>],
    lines: Range<usize>,
) -> impl Iterator<Item = Range<usize>> + Clone {
    let touching = touching_ranges(stretches, &lines).iter();
    touching.map(move |it| it.start.max(lines.start)..it.end.min(lines.end))
}
