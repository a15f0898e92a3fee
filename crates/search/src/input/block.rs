//! A block of whole lines in a thread's buffer.

use std::io;
use std::ops::Range;

use xgrep_engine::lines::{Overhangs, line_start};

use super::binary::{BinaryRule, Nul};
use super::buffer::Buffer;
use super::cut::Cut;
use super::time::BlockTimes;

/// Whole lines. Only the input's last line may lack its terminator.
pub(crate) struct Block {
    /// Its place in the buffer, with its lookahead.
    pub(super) range: Range<usize>,
    /// How many bytes at its end belong to the next block, and are only there to be looked at.
    pub(crate) lookahead: usize,
    /// Where each window but the first starts.
    pub(super) windows: Vec<usize>,
    /// A long stretch from the start of a line with neither a terminator nor a NUL byte, or else empty.
    pub(crate) long_line: Range<usize>,
    /// The multiline matches that reach into it from the block before.
    pub(crate) inherited: Overhangs,
    /// Set on the input's last block, with the error if one ended it.
    pub(crate) end: Option<io::Result<()>>,
    /// How far standard input, if it is a file, had been read when the block was cut.
    pub(crate) stdin_position: Option<u64>,
    /// In a search by time, from the input's first block that has a time on.
    pub(crate) times: Option<BlockTimes>,
}

impl Block {
    /// The block that starts at `start` in the buffer.
    pub(super) fn new(start: usize, cut: Cut, end: Option<io::Result<()>>) -> Block {
        let Cut { length, lookahead, windows, long_line, inherited, .. } = cut;
        let range = start..start + length + lookahead;
        let (stdin_position, times) = (None, None);
        Block { range, lookahead, windows, long_line, inherited, end, stdin_position, times }
    }

    /// Its lines and its lookahead.
    pub(crate) fn text<'a>(&self, buffer: &'a Buffer) -> &'a [u8] {
        // A buffer that could not grow may end before an empty block.
        buffer.bytes().get(self.range.clone()).unwrap_or_default()
    }

    /// Its length without the lookahead.
    pub(super) fn length(&self) -> usize {
        self.range.len() - self.lookahead
    }

    /// Keeps only this `part` of its text, and forgets what was learnt when it was cut.
    pub(super) fn narrow(&mut self, part: Range<usize>) {
        let start = self.range.start + part.start;
        *self = Block {
            stdin_position: self.stdin_position,
            times: self.times.take(),
            ..Block::new(start, Cut { length: part.len(), ..Cut::default() }, self.end.take())
        };
    }

    /// Finds the first NUL byte if `rule` looks at every line, and lets each end a line if it says so.
    pub(crate) fn screen(
        &self,
        rule: BinaryRule,
        terminator: u8,
        buffer: &mut Buffer,
    ) -> Option<Nul> {
        if rule == BinaryRule::Text || rule.checks_reported_lines() {
            return None;
        }
        let text = buffer.bytes_mut().get_mut(self.range.clone())?;
        let at = memchr::memchr(0, &text[..self.length()])?;
        let binary_from = match rule {
            BinaryRule::SkipLine => line_start(text, at, terminator),
            _ => self.windows.iter().copied().rfind(|&start| start <= at).unwrap_or(0),
        };
        if rule == BinaryRule::SplitWindow {
            for byte in &mut text[at..] {
                *byte = if *byte == 0 { terminator } else { *byte };
            }
        }
        Some(Nul { at, binary_from })
    }
}
