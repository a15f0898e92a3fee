//! Cutting an input into blocks from front to back.

use std::io;
use std::ops::Range;

use crate::buffer::{Block, Buffer, Cuts, OVERSIZED, PAGE};
use crate::source::{Filled, Source};

pub(crate) struct Feed {
    pub(crate) source: Source,
    cuts: Cuts,
    block_size: usize,
    /// The start of a line whose end has not been read yet.
    carry: Vec<u8>,
    ended: bool,
}

impl Feed {
    pub(crate) fn new(source: Source, cuts: Cuts, block_size: usize) -> Feed {
        Feed { source, cuts, block_size, carry: Vec::new(), ended: false }
    }

    /// The block that starts with the head, which is in `buffer` already.
    pub(crate) fn first(&mut self, buffer: &mut Buffer, head: Filled) -> Block {
        self.complete(buffer, 0, 0, head, || ())
    }

    /// Calls `before_long_line` before it lets the buffer become oversized.
    pub(crate) fn next(&mut self, buffer: &mut Buffer, before_long_line: impl Fn()) -> Block {
        if self.ended {
            return Block { range: 0..0, end: Some(Ok(())) };
        }
        // The carry ends on a page boundary, so that the read starts on one.
        let boundary = self.carry.len().next_multiple_of(PAGE);
        let start = boundary - self.carry.len();
        if let Err(error) = buffer.grow(boundary + self.block_size) {
            self.ended = true;
            return Block { range: 0..0, end: Some(Err(error)) };
        }
        buffer.bytes()[start..boundary].copy_from_slice(&self.carry);
        let filled = self.read(buffer, boundary);
        self.complete(buffer, start, boundary, filled, before_long_line)
    }

    /// All of the input as one block.
    pub(crate) fn whole(&mut self, buffer: &mut Buffer, mut filled: Filled) -> Block {
        let mut length = filled.count;
        while filled.end.is_none() {
            filled = self.read(buffer, length);
            length += filled.count;
        }
        self.last(buffer, 0..length, filled.end)
    }

    /// The part of a line before an error is left out: the whole line might not be selected.
    fn last(
        &self,
        buffer: &mut Buffer,
        mut range: Range<usize>,
        end: Option<io::Result<()>>,
    ) -> Block {
        if matches!(end, Some(Err(_))) {
            range.end = self.cuts.last(buffer.bytes(), range.clone()).unwrap_or(range.start);
        }
        Block { range, end }
    }

    fn read(&mut self, buffer: &mut Buffer, at: usize) -> Filled {
        match buffer.grow(at + self.block_size) {
            Ok(()) => self.source.fill(&mut buffer.bytes()[at..at + self.block_size]),
            Err(error) => Filled { count: 0, end: Some(io::Result::Err(error)) },
        }
    }

    /// Reads on until a line ends. `filled` describes the bytes from `fresh` on.
    fn complete(
        &mut self,
        buffer: &mut Buffer,
        start: usize,
        mut fresh: usize,
        mut filled: Filled,
        before_long_line: impl Fn(),
    ) -> Block {
        loop {
            let length = fresh + filled.count;
            if filled.end.is_some() {
                self.ended = true;
                return self.last(buffer, start..length, filled.end);
            }
            if let Some(cut) = self.cuts.last(buffer.bytes(), fresh..length) {
                self.carry.clear();
                self.carry.extend_from_slice(&buffer.bytes()[cut..length]);
                return Block { range: start..cut, end: None };
            }
            if length > OVERSIZED {
                before_long_line();
            }
            fresh = length;
            filled = self.read(buffer, fresh);
        }
    }
}
