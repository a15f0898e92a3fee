//! Regrouping the blocks of a feed, so that each holds whole units of the scope.

use crate::buffer::{Block, Buffer};
use crate::feed::Feed;
use crate::scope::Boundary;

pub(crate) struct Gather {
    pub(crate) feed: Feed,
    /// The lines of a unit whose end has not been read yet.
    pub(crate) open: Vec<u8>,
}

impl Gather {
    pub(crate) fn new(feed: Feed) -> Gather {
        Gather { feed, open: Vec::new() }
    }

    /// Without a boundary, a line is a unit and the block is the feed's.
    pub(crate) fn next(
        &mut self,
        buffer: &mut Buffer,
        boundary: Option<&mut Boundary>,
        before_long_line: impl Fn(),
    ) -> Block {
        let lines = self.feed.next(buffer, before_long_line);
        self.regroup(buffer, lines, boundary)
    }

    /// The units that `lines` brings to an end, which may be none.
    pub(crate) fn regroup(
        &mut self,
        buffer: &mut Buffer,
        lines: Block,
        boundary: Option<&mut Boundary>,
    ) -> Block {
        let Some(boundary) = boundary else { return lines };
        let Block { range, end } = lines;
        let last = || boundary.last(buffer.bytes(), range.clone()).map(|line| line.start);
        let Some(cut) = end.as_ref().map(|_| range.end).or_else(last) else {
            self.open.extend_from_slice(&buffer.bytes()[range]);
            return Block { range: 0..0, end };
        };
        let begun = std::mem::replace(&mut self.open, buffer.bytes()[cut..range.end].to_vec());
        match buffer.prepend(&begun, range.start..cut) {
            Ok(range) => Block { range, end },
            Err(error) => Block { range: 0..0, end: Some(Err(error)) },
        }
    }
}
