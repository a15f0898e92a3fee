//! The lines of one block that are to be reported.

use std::ops::Range;

use crate::config::Time;

#[derive(Default)]
pub(crate) struct BlockPlan {
    /// The place of the block in the input.
    pub(crate) offset: u64,
    /// The terminators before the block.
    pub(crate) lines_before: u64,
    /// Whether the block has the input's first reported line.
    pub(crate) opens: bool,
    /// The lines right before the block, where its context reaches back to them, and their number.
    pub(crate) carried: Vec<u8>,
    pub(crate) carried_lines: usize,
    /// The times of their entries, if the sink needs those.
    pub(crate) carried_times: Vec<Option<Time>>,
    pub(crate) steps: Vec<Step>,
    /// In place of steps: this many of the selected lines, and nothing else.
    pub(crate) selected_lines: usize,
}

impl BlockPlan {
    pub(crate) fn is_empty(&self) -> bool {
        self.steps.is_empty() && self.selected_lines == 0
    }
}

/// One or more whole lines.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Step {
    /// A place in the block, or for [`Role::Carried`] in the carried lines.
    pub(crate) range: Range<usize>,
    pub(crate) role: Role,
    pub(crate) after_gap: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Selected,
    Context,
    Carried,
    /// Selected in binary data: its matches are only counted, for the statistics.
    Hidden,
}
