//! A count of the selected lines for each span of time, in place of the lines.

use std::collections::BTreeMap;
use std::io::{self, BufWriter, Write};
use std::ops::Range;
use std::path::Path;
use std::sync::{Mutex, PoisonError};

use xgrep_engine::lines::{Matcher, Starts};
use xgrep_logs::Spans;
use xgrep_searcher::{Demand, Detail, Line, MatchUse, Out, Outcome, Sink, Time};

use crate::matches::Matches;
use crate::{Options, rows};

/// Counts over all the inputs of a search by time.
///
/// Search with [`Per::sink`], drop that, and give [`Per::take_counts`] to [`Spans::rows`].
pub struct Per<'a> {
    options: &'a Options,
    spans: &'a Spans,
    /// What the sinks have counted, by [`Spans::start_of`].
    total: Mutex<BTreeMap<Time, u64>>,
}

impl<'a> Per<'a> {
    /// An empty table.
    pub fn new(options: &'a Options, spans: &'a Spans) -> Per<'a> {
        Per { options, spans, total: Mutex::default() }
    }

    /// The sink for the search.
    pub fn sink(&self) -> impl Sink {
        Counter::new(self)
    }

    /// The count of each span that has one, by its start.
    pub fn take_counts(&self) -> BTreeMap<Time, u64> {
        std::mem::take(&mut self.total.lock().unwrap_or_else(PoisonError::into_inner))
    }

    /// Writes each start of a span with its count, for a terminal as a `chart`.
    ///
    /// # Errors
    /// Those of `out`.
    pub fn write(&self, counts: &[(Time, u64)], chart: bool, out: impl Write) -> io::Result<()> {
        let largest = counts.iter().map(|&(_, count)| count).max().filter(|_| chart);
        let labelled = counts.iter().map(|&(start, count)| (count, self.spans.label(start)));
        let mut out = BufWriter::new(out);
        rows::write(labelled, largest, rows::Tabs::InText, self.options, &mut out)?;
        out.flush()
    }
}

/// The spans that a thread counts in by itself. Lines come nearly in order, so few would do.
const RECENT_SPANS: usize = 256;

/// Counts on one thread, and adds that to the total now and then.
struct Counter<'c, 'a> {
    per: &'c Per<'a>,
    /// The start and the count of each span that it has come to since then.
    recent: Vec<(Time, u64)>,
    /// Times that are in the last of those.
    current: Range<Time>,
}

impl<'c, 'a> Counter<'c, 'a> {
    fn new(per: &'c Per<'a>) -> Counter<'c, 'a> {
        Counter { per, recent: Vec::new(), current: 0..0 }
    }

    fn add_to_total(&mut self) {
        let mut total = self.per.total.lock().unwrap_or_else(PoisonError::into_inner);
        for (start, count) in self.recent.drain(..) {
            *total.entry(start).or_default() += count;
        }
        // With more spans than can be listed, only the two ends are needed, for the error.
        if total.len() > Spans::MOST {
            let ends = [total.pop_first(), total.pop_last()];
            *total = ends.into_iter().flatten().collect();
        }
    }
}

impl Clone for Counter<'_, '_> {
    fn clone(&self) -> Self {
        Counter::new(self.per)
    }
}

impl Drop for Counter<'_, '_> {
    fn drop(&mut self) {
        self.add_to_total();
    }
}

impl Sink for Counter<'_, '_> {
    fn demand(&self) -> Demand {
        Demand { detail: Detail::AllLines, line_numbers: false, timing: self.per.options.stats }
    }

    fn needs_times(&self) -> bool {
        true
    }

    fn match_use(&self) -> MatchUse {
        if self.per.options.stats { MatchUse::Whole } else { MatchUse::None }
    }

    fn selected_at(&mut self, time: Time) {
        if let (true, Some((_, count))) = (self.current.contains(&time), self.recent.last_mut()) {
            *count += 1;
            return;
        }
        if self.recent.len() == RECENT_SPANS {
            self.add_to_total();
        }
        let start;
        (start, self.current) = self.per.spans.start_of(time);
        self.recent.push((start, 1));
    }

    fn separator(&self) -> &[u8] {
        &[]
    }

    fn begin(&mut self, _: &Path) {}

    fn open(&mut self, _: &mut Out<'_>) {}

    fn line(&mut self, line: &Line<'_>, matcher: &mut Matcher, _: &mut Out<'_>) -> u64 {
        let Options { stats, invert, .. } = *self.per.options;
        if stats && line.selected {
            Matches::of(line, invert, matcher, Starts::ANYWHERE).count()
        } else {
            0
        }
    }

    fn gap(&mut self, _: &mut Out<'_>) {}

    fn end(&mut self, outcome: &Outcome, _: &mut Out<'_>) -> bool {
        outcome.selected
    }
}
