//! The settings of the output.

use xgrep_engine::lines::Replacement;

use crate::{Hyperlink, Palette};

/// What all formats have in common.
#[derive(Clone, Default)]
pub struct Options {
    /// What ends a line.
    pub line_end: LineEnd,
    /// Show the name of each input.
    pub with_path: bool,
    /// Follow each name with NUL.
    pub null_after_path: bool,
    /// Stands for the system's separator in names.
    pub path_separator: Option<u8>,
    /// Show control characters in names as escapes, as a terminal needs.
    pub escape_paths: bool,
    /// Colours, if the output has them.
    pub palette: Option<Palette>,
    /// Links from names to files. They need a palette.
    pub hyperlink: Option<Hyperlink>,
    /// Show line numbers.
    pub line_numbers: bool,
    /// Shown in place of each match.
    pub replacement: Option<Replacement>,
    /// Whether the search is inverted, so that the matches are on the lines of context.
    pub invert: bool,
    /// Count matches and time, for statistics.
    pub stats: bool,
}

/// The form of lines as text.
#[derive(Clone, Debug, Default)]
pub struct Layout {
    /// Show each name once, above its lines.
    pub heading: bool,
    /// Show the column of the first match.
    pub column: bool,
    /// Show the offset in the input.
    pub byte_offset: bool,
    /// What each line of output shows.
    pub pieces: Pieces,
    /// Drop white space from the start of lines.
    pub trim: bool,
    /// The length in bytes past which a line is left out.
    pub max_columns: Option<usize>,
    /// Show the start of a line that is left out.
    pub preview: bool,
    /// Whether lines have context, so that inputs are set apart as its stretches are.
    pub has_context: bool,
    /// The line between stretches of context.
    pub context_separator: Option<Vec<u8>>,
    /// Follows each field before a selected line.
    pub match_field_separator: Vec<u8>,
    /// Follows each field before a line of context.
    pub context_field_separator: Vec<u8>,
}

impl Layout {
    #[inline]
    pub(crate) fn is_too_long(&self, bytes: &[u8]) -> bool {
        self.max_columns.is_some_and(|most| bytes.len() > most)
    }
}

/// What each line of output shows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Pieces {
    /// A line, once.
    #[default]
    Lines,
    /// A line, once for each of its matches.
    LinePerMatch,
    /// A match.
    Matches,
}

/// What ends a line.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum LineEnd {
    /// `\n`.
    #[default]
    Newline,
    /// `\n` or `\r\n` in the input, and `\r\n` wherever the output adds one.
    Crlf,
    /// NUL.
    Nul,
}

impl LineEnd {
    pub(crate) fn bytes(self) -> &'static [u8] {
        match self {
            LineEnd::Newline => b"\n",
            LineEnd::Crlf => b"\r\n",
            LineEnd::Nul => b"\0",
        }
    }

    pub(crate) fn terminator(self) -> u8 {
        if self == LineEnd::Nul { 0 } else { b'\n' }
    }

    /// `line` without its end, to which a `\r` before `\n` always belongs here.
    pub(crate) fn content(self, line: &[u8]) -> &[u8] {
        if self == LineEnd::Nul { self.strip(line) } else { LineEnd::Crlf.strip(line) }
    }

    /// `line` without its end.
    pub(crate) fn strip(self, line: &[u8]) -> &[u8] {
        match line {
            [rest @ .., b'\r', b'\n'] if self == LineEnd::Crlf => rest,
            [rest @ .., last] if *last == self.terminator() => rest,
            _ => line,
        }
    }
}
