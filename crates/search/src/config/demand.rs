//! What a sink wants of a search.

/// What the search has to work out for a sink.
#[derive(Clone, Copy, Debug)]
pub struct Demand {
    /// How much is wanted of the selected lines.
    pub detail: Detail,
    /// Whether lines carry their numbers.
    pub line_numbers: bool,
    /// Whether inputs are timed.
    pub timing: bool,
}

/// How much a sink wants of the selected lines.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Detail {
    /// Whether there is one.
    Existence,
    /// How many there are.
    Count,
    /// Each one that is text. The first selected line in binary data ends the input.
    TextLines,
    /// Each one.
    AllLines,
}

impl Detail {
    /// The selected lines of one input after which more change nothing.
    pub(crate) fn most_selected(self, max_count: Option<u64>) -> u64 {
        max_count.unwrap_or(u64::MAX).min(if self == Detail::Existence { 1 } else { u64::MAX })
    }

    pub(crate) fn reports_lines(self) -> bool {
        matches!(self, Detail::TextLines | Detail::AllLines)
    }
}

/// What a sink does with the matches of a multiline search.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum MatchUse {
    /// Nothing, so [`Line::matches`](crate::Line::matches) is empty.
    None,
    /// It prints nothing for a line, and counts its matches, or one if it has none. The search counts
    /// those of a multiline run in its place.
    Count,
    /// It shows the part that each line has, so a match may be split between two runs.
    Parts,
    /// It needs each in one piece.
    Whole,
    /// It changes the input, so it also needs an empty match at the very end, which is never shown.
    Every,
}

/// All that a sink asks of the selection.
#[derive(Clone, Copy)]
pub(crate) struct Needs {
    pub(crate) detail: Detail,
    /// See [`Sink::needs_whole_runs`](crate::Sink::needs_whole_runs).
    pub(crate) whole_runs: bool,
    pub(crate) matches: MatchUse,
    /// Whether it asks which patterns select a unit.
    pub(crate) selecting_patterns: bool,
    /// Whether each reported line must come with the time of its entry.
    pub(crate) times: bool,
}
