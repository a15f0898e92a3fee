//! Cutting a regular file into blocks that threads read independently.
//!
//! The file is divided into cells of equal size. A cell's block runs from the first line end in
//! that cell to the first line end after it, so every line is in exactly one block. Where a unit
//! has several lines, both ends then move on to the start of a unit.

use std::fs::File;
use std::io;

use crate::buffer::{Block, Buffer, Cuts, OVERSIZED, PAGE};
use crate::scope::Boundary;

pub(crate) struct Grid<'a> {
    pub(crate) file: &'a File,
    /// The start of the first line that has not been searched. It lies in cell 0.
    pub(crate) start: u64,
    pub(crate) cell: usize,
    pub(crate) cuts: Cuts,
}

/// The bytes from the start of a cell on, as far as they have been read.
struct Window<'a, F> {
    grid: &'a Grid<'a>,
    buffer: &'a mut Buffer,
    offset: u64,
    length: usize,
    ended: bool,
    before_long_line: F,
}

impl<F: Fn()> Window<'_, F> {
    fn extend(&mut self, more: usize) -> io::Result<()> {
        if self.length > OVERSIZED {
            (self.before_long_line)();
        }
        self.buffer.grow(self.length + more)?;
        let into = &mut self.buffer.bytes()[self.length..][..more];
        let count = self.grid.fill(into, self.offset + self.length as u64)?;
        (self.length, self.ended) = (self.length + count, count < more);
        Ok(())
    }

    /// The first line end after `from`, if the file has one.
    fn cut_after(&mut self, mut from: usize) -> io::Result<Option<usize>> {
        loop {
            let cut = self.grid.cuts.first(self.buffer.bytes(), from..self.length);
            if cut.is_some() || self.ended {
                return Ok(cut);
            }
            from = self.length;
            self.extend(self.grid.cell)?;
        }
    }

    /// The first start of a unit from the line at `from` on, if the file has one.
    fn unit_from(&mut self, mut from: usize, boundary: &mut Boundary) -> io::Result<Option<usize>> {
        loop {
            let is_whole = self.cut_after(from)?.is_some();
            let lines_end = self.grid.cuts.last(self.buffer.bytes(), from..self.length);
            let end = lines_end.unwrap_or(self.length);
            let first = boundary.first(self.buffer.bytes(), from..end);
            if first.is_some() || !is_whole {
                return Ok(first.map(|line| line.start));
            }
            from = end;
        }
    }
}

impl Grid<'_> {
    /// Calls `before_long_line` before it lets the buffer become oversized.
    pub(crate) fn block(
        &self,
        index: u64,
        buffer: &mut Buffer,
        boundary: Option<&mut Boundary>,
        before_long_line: impl Fn(),
    ) -> Block {
        let offset = (self.start / self.cell as u64 + index) * self.cell as u64;
        let window =
            Window { grid: self, buffer, offset, length: 0, ended: false, before_long_line };
        self.read(index, window, boundary)
            .unwrap_or_else(|error| Block { range: 0..0, end: Some(Err(error)) })
    }

    fn read(
        &self,
        index: u64,
        mut window: Window<'_, impl Fn()>,
        boundary: Option<&mut Boundary>,
    ) -> io::Result<Block> {
        // Most lines end within a page of the cell's end.
        window.extend(self.cell + PAGE.min(self.cell))?;
        let in_cell = window.length.min(self.cell);
        let start = if index == 0 {
            Some(((self.start - window.offset) as usize).min(window.length))
        } else {
            self.cuts.first(window.buffer.bytes(), 0..in_cell)
        };
        let Some(mut start) = start else {
            return Ok(Block { range: 0..0, end: (window.length <= self.cell).then_some(Ok(())) });
        };
        let mut cut = window.cut_after(in_cell)?;
        if let Some(boundary) = boundary {
            if index > 0 {
                let lines = start..cut.unwrap_or(window.length);
                let Some(first) = boundary.first(window.buffer.bytes(), lines) else {
                    return Ok(Block { range: 0..0, end: cut.is_none().then_some(Ok(())) });
                };
                start = first.start;
            }
            cut = cut.map_or(Ok(None), |cut| window.unit_from(cut, boundary))?;
        }
        Ok(Block {
            range: start..cut.unwrap_or(window.length),
            end: cut.is_none().then_some(Ok(())),
        })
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
