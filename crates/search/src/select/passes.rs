//! The passes over a block besides selecting: counting lines, looking for NUL, showing it to the
//! observer. They follow the selector piece by piece, while each is still in the cache.

use std::ops::Range;
use std::path::Path;

use xgrep_engine::lines::{count_terminators, line_end, line_start};

use super::{InputSettings, Selection};

/// Below this many bytes for each selected line, one search of the piece for NUL is faster than one
/// of each line.
const BYTES_FOR_A_LONE_LINE: usize = 512;

/// Whole lines of a block.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Piece {
    pub(super) range: Range<usize>,
    /// It is a single line with no NUL byte, so no pass has to read it to learn either.
    pub(super) is_long_line: bool,
}

/// Cuts `text` into pieces of about `size` bytes. `long_line` is a stretch from the start of a line
/// that has neither a terminator nor a NUL byte.
pub(super) fn pieces(
    text: &[u8],
    size: usize,
    long_line: Range<usize>,
    terminator: u8,
) -> impl Iterator<Item = Piece> + Clone {
    let long_line = (long_line.len() > size && long_line.end <= text.len())
        .then(|| (long_line.start, long_line.end..line_end(text, long_line.end, terminator)))
        .filter(|(start, _)| text[..*start].last().is_none_or(|&last| last == terminator))
        .filter(|(_, rest)| memchr::memchr(0, &text[rest.clone()]).is_none())
        .map_or(text.len()..text.len(), |(start, rest)| start..rest.end);
    let mut next = Some(0);
    std::iter::from_fn(move || {
        let start = next?;
        let is_long_line = start == long_line.start && !long_line.is_empty();
        let rest = &text[start..if start < long_line.start { long_line.start } else { text.len() }];
        let length = match rest.len() {
            _ if is_long_line => long_line.len(),
            length if length <= size.saturating_add(size / 4) => length,
            _ => match line_start(rest, size, terminator) {
                0 => line_end(rest, size, terminator),
                whole_lines => whole_lines,
            },
        };
        next = Some(start + length).filter(|&end| end < text.len());
        Some(Piece { range: start..start + length, is_long_line })
    })
}

/// Cuts a unit of any length into whole lines, so few that a list of them takes little memory.
pub(super) fn short_pieces(
    text: &[u8],
    terminator: u8,
) -> impl Iterator<Item = Range<usize>> + Clone {
    pieces(text, 64 << 10, 0..0, terminator).map(|piece| piece.range)
}

pub(super) struct Passes<'a> {
    pub(super) path: &'a Path,
    pub(super) settings: &'a InputSettings<'a>,
    /// Whether each selected line gets its number, and whether all lines are counted.
    pub(super) numbers_lines: bool,
    pub(super) counts_all: bool,
    pub(super) found: Found,
}

#[derive(Default)]
pub(super) struct Found {
    /// The terminators before `counted`.
    pub(super) terminators: u64,
    counted: usize,
    /// The selected ranges and their count in earlier pieces.
    ranges: usize,
    count: u64,
    pub(super) may_report_nul: bool,
    /// The first offset that the observer asked about.
    pub(super) observed: Option<usize>,
}

impl Passes<'_> {
    /// Takes the next piece of `text`, whose lines have just been selected.
    pub(super) fn take(&mut self, text: &[u8], piece: &Piece, selection: &mut Selection) {
        let (settings, found, Piece { range, is_long_line }) =
            (self.settings, &mut self.found, piece);
        let (bytes, terminator) = (&text[range.clone()], settings.config.terminator);
        let selected = &selection.ranges[found.ranges..];
        if let Some(observer) = settings.observer {
            let asked = observer.lines(self.path, bytes, selection.has_selected_since(found.count));
            let asked = asked.filter(|&at| at <= bytes.len()).map(|at| range.start + at);
            found.observed = found.observed.or(asked);
        }
        if settings.binary.checks_reported_lines()
            && settings.locates_lines()
            && !(found.may_report_nul || *is_long_line)
        {
            let has_nul = |text: &[u8]| memchr::memchr(0, text).is_some();
            found.may_report_nul = if settings.reports_unselected()
                || selected.len() * BYTES_FOR_A_LONE_LINE > bytes.len()
            {
                has_nul(bytes)
            } else {
                selected.iter().any(|line| has_nul(&text[line.clone()]))
            };
        }
        for line in selected.iter().filter(|_| self.numbers_lines) {
            found.count_to(line.start, text, terminator);
            selection.lines_before.push(found.terminators);
            found.pass_line(line.end);
        }
        if self.counts_all && *is_long_line && found.counted == range.start {
            found.pass_line(range.end);
        } else if self.counts_all {
            found.count_to(range.end, text, terminator);
        }
        (found.ranges, found.count) = (selection.ranges.len(), selection.count);
    }

    /// Takes out of `selection` what has been added since the last piece was taken.
    pub(super) fn drop_untaken(&self, selection: &mut Selection) {
        selection.ranges.truncate(self.found.ranges);
        (selection.count, selection.lines) = (self.found.count, self.found.count);
        // These are of a multiline search, whose block is one piece. Others may need the memory.
        (selection.matches, selection.match_counts) = Default::default();
    }
}

impl Found {
    #[inline]
    fn count_to(&mut self, end: usize, text: &[u8], terminator: u8) {
        if self.counted < end {
            self.terminators += count_terminators(&text[self.counted..end], terminator);
            self.counted = end;
        }
    }

    fn pass_line(&mut self, end: usize) {
        (self.terminators, self.counted) = (self.terminators + 1, end);
    }
}
