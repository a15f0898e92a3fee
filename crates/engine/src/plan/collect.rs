//! What becomes of the lines that a plan finds: they are listed or counted, or the others are.

use std::ops::Range;

use crate::vector::{Marks, line_end, line_start};

/// Takes the lines that a [`LineSelector`](super::LineSelector) finds, in order.
pub(super) trait Collector {
    fn line(&mut self, line: Range<usize>);

    /// The lines of `piece`, which is at `offset`, whose last bytes are marked.
    fn marked(&mut self, piece: &[u8], offset: usize, marks: &Marks, terminator: u8) {
        let mut done = 0;
        while let Some(last) = marks.next(done) {
            let start = done + line_start(&piece[done..], last - done, terminator);
            done = last + 1;
            self.line(offset + start..offset + done);
        }
    }
}

/// Counts them.
impl Collector for usize {
    fn line(&mut self, _: Range<usize>) {
        *self += 1;
    }

    fn marked(&mut self, _: &[u8], _: usize, marks: &Marks, _: u8) {
        *self += marks.count();
    }
}

impl<F: FnMut(Range<usize>)> Collector for &mut F {
    fn line(&mut self, line: Range<usize>) {
        self(line);
    }
}

/// Lists the lines of a block that are not found.
pub(super) struct Others<'a> {
    block: &'a [u8],
    terminator: u8,
    lines: &'a mut Vec<Range<usize>>,
    /// The lines before this offset have been listed or found.
    done: usize,
    line_ends: Marks,
}

impl<'a> Others<'a> {
    pub(super) fn new(block: &'a [u8], terminator: u8, lines: &'a mut Vec<Range<usize>>) -> Self {
        Others { block, terminator, lines, done: 0, line_ends: Marks::default() }
    }

    pub(super) fn finish(mut self) {
        self.line(self.block.len()..self.block.len());
    }
}

impl Collector for Others<'_> {
    fn line(&mut self, found: Range<usize>) {
        while self.done < found.start {
            let end = line_end(self.block, self.done, self.terminator);
            self.lines.push(self.done..end);
            self.done = end;
        }
        self.done = found.end;
    }

    /// Inverts the marks, so that a line that is found costs nothing.
    fn marked(&mut self, piece: &[u8], offset: usize, marks: &Marks, terminator: u8) {
        self.line(offset..offset + piece.len());
        self.line_ends.set_to_line_ends(piece, terminator);
        self.line_ends.merge(marks, |ends, found| ends & !found);
        (&mut |line| self.lines.push(line)).marked(piece, offset, &self.line_ends, terminator);
    }
}
