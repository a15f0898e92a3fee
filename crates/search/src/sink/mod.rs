//! What the search tells a formatter, and where the formatter puts its bytes.

mod block_lines;
mod held;
mod planned;

use std::collections::TryReserveError;
use std::ops::Range;
use std::path::Path;

use xgrep_engine::lines::{Match, Matcher};

use crate::config::{Demand, MatchUse, Needs, Searcher, Time};
use crate::track::Outcome;
pub use block_lines::{BlockFacts, BlockLines};
pub(crate) use held::HeldLines;
pub(crate) use planned::PlannedLines;

/// Formats results. Each thread has its own clone, and the lines of one input may be spread over
/// several clones, so a sink keeps nothing from one line to the next.
pub trait Sink: Clone + Send + Sync {
    /// What the search has to work out for this sink.
    fn demand(&self) -> Demand;

    /// Whether adjacent lines that a multiline search selected must come as one [`Line`]. If not,
    /// a long run of them is reported in parts, and need not be held in memory.
    fn needs_whole_runs(&self) -> bool {
        true
    }

    /// The bytes between the outputs of two inputs.
    fn separator(&self) -> &[u8];

    /// Names the input that the next calls are about.
    fn begin(&mut self, path: &Path);

    /// Comes before the first reported line of an input.
    fn open(&mut self, out: &mut Out<'_>);

    /// Formats a line. Returns its number of matches, or 0 if this sink does not count them.
    fn line(&mut self, line: &Line<'_>, matcher: &mut Matcher, out: &mut Out<'_>) -> u64;

    /// Comes between two stretches of context that do not touch.
    fn gap(&mut self, out: &mut Out<'_>);

    /// Ends an input. Returns whether it makes the search a success.
    fn end(&mut self, outcome: &Outcome, out: &mut Out<'_>) -> bool;

    /// What it does with [`Line::matches`].
    #[doc(hidden)]
    fn match_use(&self) -> MatchUse {
        MatchUse::Whole
    }

    /// Whether it asks for [`BlockFacts::selecting`].
    #[doc(hidden)]
    fn tells_patterns_apart(&self) -> bool {
        false
    }

    /// Whether it wants [`Sink::selected_at`] to be called, in a search by time.
    #[doc(hidden)]
    fn needs_times(&self) -> bool {
        false
    }

    /// Comes before each selected line, or the first of a unit, with the time of its entry.
    #[doc(hidden)]
    fn selected_at(&mut self, _time: Time) {}

    /// Whether one clone must get all lines of an input, so that it can keep them until [`Sink::end`].
    #[doc(hidden)]
    fn needs_whole_inputs(&self) -> bool {
        false
    }

    /// Whether an input without a selected line can change the output or the success.
    #[doc(hidden)]
    fn reports_every_input(&self) -> bool {
        false
    }

    /// Comes before [`Sink::end`] if an error has ended the input, so that lines may be missing.
    #[doc(hidden)]
    fn cut_short(&mut self) {}

    /// Formats the lines of one block. A sink that learns about the block's text from line to line
    /// keeps that in a value which it makes here, and which borrows the text.
    #[doc(hidden)]
    fn block(
        &mut self,
        lines: &mut BlockLines<'_>,
        matcher: &mut Matcher,
        out: &mut Out<'_>,
    ) -> Result<(), TryReserveError> {
        lines.format(self, out, |sink, line, out| Ok(sink.line(line, matcher, out)))
    }
}

/// What `sink` asks of the selection, and a merge of its lines does.
pub(crate) fn needs_of(sink: &impl Sink, searcher: &Searcher) -> Needs {
    let detail = sink.demand().detail;
    let gets_lines = detail.reports_lines();
    let times =
        gets_lines && searcher.by_time.is_some() && (sink.needs_times() || searcher.merges());
    let matches = match sink.match_use() {
        _ if !gets_lines => MatchUse::None,
        // A merge takes a run of lines apart, but not a match.
        _ if searcher.merges() => MatchUse::Whole,
        own => own,
    };
    Needs {
        detail,
        whole_runs: gets_lines && !times && sink.needs_whole_runs(),
        matches,
        selecting_patterns: gets_lines && sink.tells_patterns_apart(),
        times,
    }
}

/// A line to report, or a run of adjacent lines that a multiline search selected.
#[derive(Clone, Debug)]
pub struct Line<'a> {
    /// The text around the line.
    pub block: &'a [u8],
    /// The place of the line in `block`, with its terminator.
    pub range: Range<usize>,
    /// Counted from 1. Meaningful only if the sink demands line numbers.
    pub number: u64,
    /// The place of the line in the input.
    pub offset: u64,
    /// Selected, or else context.
    pub selected: bool,
    /// In a multiline search, the matches that touch `range`, as places in `block`.
    pub matches: Option<&'a [Match]>,
}

impl<'a> Line<'a> {
    /// The line with its terminator, if it has one.
    #[inline]
    pub fn bytes(&self) -> &'a [u8] {
        &self.block[self.range.clone()]
    }
}

/// A bounded buffer for formatted output, which passes its bytes on when it is full.
pub struct Out<'a> {
    held: &'a mut Vec<u8>,
    limit: usize,
    spill: &'a mut dyn FnMut(&[u8]),
}

impl<'a> Out<'a> {
    /// Collects in `held`, and gives `spill` what would take it past `limit`.
    pub fn new(held: &'a mut Vec<u8>, limit: usize, spill: &'a mut dyn FnMut(&[u8])) -> Out<'a> {
        Out { held, limit, spill }
    }

    /// Passes its bytes on if it is half full. Called between lines, this seldom splits one.
    #[inline]
    fn pass_on_early(&mut self) {
        if self.held.len() >= self.limit / 2 {
            self.pass_on();
        }
    }

    pub(crate) fn pass_on(&mut self) {
        (self.spill)(self.held);
        self.held.clear();
    }

    /// Appends bytes.
    #[inline]
    pub fn put(&mut self, bytes: &[u8]) {
        if self.held.len() + bytes.len() > self.limit {
            self.overflow(bytes);
        } else if let [byte] = bytes {
            self.held.push(*byte);
        } else {
            self.held.extend_from_slice(bytes);
        }
    }

    #[cold]
    fn overflow(&mut self, bytes: &[u8]) {
        self.pass_on();
        if bytes.len() > self.limit {
            (self.spill)(bytes);
        } else {
            self.held.extend_from_slice(bytes);
        }
    }
}
