//! Cutting a regular file into blocks that threads read independently.
//!
//! The file is divided into cells of equal size. A cell's block runs from the first line end in
//! that cell to the first line end after it, so every line is in exactly one block.

use std::fs::File;
use std::io;

use crate::buffer::{Block, Buffer, Cuts, OVERSIZED, PAGE};

pub(crate) struct Grid<'a> {
    pub(crate) file: &'a File,
    /// The start of the first line that has not been searched. It lies in cell 0.
    pub(crate) start: u64,
    pub(crate) cell: usize,
    pub(crate) cuts: Cuts,
}

impl Grid<'_> {
    /// Calls `before_long_line` before it lets the buffer become oversized.
    pub(crate) fn block(
        &self,
        index: u64,
        buffer: &mut Buffer,
        before_long_line: impl Fn(),
    ) -> Block {
        self.read(index, buffer, before_long_line)
            .unwrap_or_else(|error| Block { range: 0..0, end: Some(Err(error)) })
    }

    fn read(
        &self,
        index: u64,
        buffer: &mut Buffer,
        before_long_line: impl Fn(),
    ) -> io::Result<Block> {
        let cell = self.cell as u64;
        let offset = (self.start / cell + index) * cell;
        // Most lines end within a page of the cell's end.
        let mut wanted = self.cell + PAGE.min(self.cell);
        buffer.grow(wanted)?;
        let mut length = self.fill(&mut buffer.bytes()[..wanted], offset)?;
        let start = if index == 0 {
            Some(((self.start - offset) as usize).min(length))
        } else {
            self.cuts.first(buffer.bytes(), 0..length.min(self.cell))
        };
        let Some(start) = start else {
            return Ok(Block { range: 0..0, end: (length <= self.cell).then_some(Ok(())) });
        };
        let mut unseen = self.cell.min(length);
        loop {
            if let Some(cut) = self.cuts.first(buffer.bytes(), unseen..length) {
                return Ok(Block { range: start..cut, end: None });
            }
            if length < wanted {
                return Ok(Block { range: start..length, end: Some(Ok(())) });
            }
            if length > OVERSIZED {
                before_long_line();
            }
            (unseen, wanted) = (length, length + self.cell);
            buffer.grow(wanted)?;
            length += self.fill(&mut buffer.bytes()[length..wanted], offset + length as u64)?;
        }
    }

    /// Returns less than `into` holds only at the end of the file.
    fn fill(&self, into: &mut [u8], offset: u64) -> io::Result<usize> {
        let mut count = 0;
        while count < into.len() {
            match read_at(self.file, &mut into[count..], offset + count as u64) {
                Ok(0) => break,
                Ok(more) => count += more,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        Ok(count)
    }
}

#[cfg(unix)]
fn read_at(file: &File, into: &mut [u8], offset: u64) -> io::Result<usize> {
    std::os::unix::fs::FileExt::read_at(file, into, offset)
}

#[cfg(windows)]
fn read_at(file: &File, into: &mut [u8], offset: u64) -> io::Result<usize> {
    std::os::windows::fs::FileExt::seek_read(file, into, offset)
}
