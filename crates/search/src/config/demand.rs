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
