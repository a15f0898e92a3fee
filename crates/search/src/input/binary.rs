//! What a NUL byte means in one input.

use crate::config::{Binary, MemoryMaps, Scope, Searcher};
use crate::walk::Origin;

/// ripgrep has two ways to look for NUL bytes, and which lines it prints depends on the way. A file
/// that it maps is judged by its head and its reported lines. Any other input is judged one fill of
/// its line buffer at a time, which is called a window here.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum BinaryRule {
    /// Nothing.
    Text,
    /// The input ends before the window that holds one.
    SkipWindow,
    /// It ends a line, and the input is binary from its window on.
    SplitWindow,
    /// The input ends before the line that holds one. For scopes whose blocks are not windows.
    SkipLine,
    /// The input ends before the first reported line that holds one.
    SkipReported,
    /// The input is binary from the first reported line that holds one.
    FlagReported,
}

/// The first NUL byte of a block.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Nul {
    pub(crate) at: usize,
    /// The start of its window or line.
    pub(crate) binary_from: usize,
}

impl BinaryRule {
    pub(super) fn of(searcher: &Searcher, origin: Origin, is_plain_file: bool) -> BinaryRule {
        let config = &searcher.config;
        let binary =
            if origin == Origin::Found { config.binary_found } else { config.binary_named };
        let is_mappable = is_plain_file && origin != Origin::Stdin;
        let is_by_line = matches!(config.scope, Scope::Line);
        let is_by_window = is_by_line && !config.multiline;
        match binary {
            Binary::Text => BinaryRule::Text,
            Binary::Skip if !is_by_line => BinaryRule::SkipLine,
            Binary::Skip if config.multiline => BinaryRule::SkipReported,
            Binary::Skip if is_mappable && searcher.memory_maps == MemoryMaps::Preferred => {
                BinaryRule::SkipReported
            }
            Binary::Skip => BinaryRule::SkipWindow,
            Binary::WhenReported if is_mappable => BinaryRule::FlagReported,
            Binary::Split | Binary::WhenReported if is_by_window => BinaryRule::SplitWindow,
            Binary::Split | Binary::WhenReported => BinaryRule::FlagReported,
        }
    }

    pub(crate) fn has_windows(self) -> bool {
        matches!(self, BinaryRule::SkipWindow | BinaryRule::SplitWindow)
    }

    /// Whether the rest of the input is skipped once it proves binary.
    pub(crate) fn skips(self) -> bool {
        matches!(self, BinaryRule::SkipWindow | BinaryRule::SkipLine | BinaryRule::SkipReported)
    }

    /// Whether, after the head, only reported lines are looked at.
    pub(crate) fn checks_reported_lines(self) -> bool {
        matches!(self, BinaryRule::SkipReported | BinaryRule::FlagReported)
    }
}
