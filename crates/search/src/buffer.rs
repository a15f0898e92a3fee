//! A thread's read buffer, and the block of lines in it.
//!
//! The buffer starts on a page boundary: the kernel's copy is several times slower on some
//! processors when source and destination are aligned differently.

use std::io;
use std::ops::Range;

use crate::{Binary, Config, Scope};

pub(crate) const PAGE: usize = 4096;

/// A buffer past this size holds an unusually long line, and is given back after use.
pub(crate) const OVERSIZED: usize = 4 << 20;

#[derive(Default)]
pub(crate) struct Buffer {
    storage: Vec<u8>,
    /// The first page boundary in `storage`.
    start: usize,
}

impl Buffer {
    pub(crate) fn bytes(&mut self) -> &mut [u8] {
        &mut self.storage[self.start..]
    }

    /// Makes `bytes` at least `size` long, keeping its contents.
    pub(crate) fn grow(&mut self, size: usize) -> io::Result<()> {
        let old = self.storage.len() - self.start;
        if size <= old {
            return Ok(());
        }
        let total = size.max(old + old / 4) + PAGE;
        if old == 0 && total < OVERSIZED {
            // Fresh zeroed pages cost nothing until a read touches them.
            self.storage = vec![0; total];
        } else {
            self.storage.try_reserve_exact(total - self.storage.len()).map_err(|_| {
                let message = format!("not enough memory to hold {size} bytes of it at once");
                io::Error::new(io::ErrorKind::OutOfMemory, message)
            })?;
            self.storage.resize(total, 0);
        }
        let start = self.storage.as_ptr().addr().wrapping_neg() % PAGE;
        if start != self.start {
            self.storage.copy_within(self.start..self.start + old, start);
            self.start = start;
        }
        Ok(())
    }

    /// Puts `front` before the bytes in `range`, and returns the place of the two together.
    pub(crate) fn prepend(
        &mut self,
        front: &[u8],
        range: Range<usize>,
    ) -> io::Result<Range<usize>> {
        let middle = range.start.max(front.len());
        let whole = middle - front.len()..middle + range.len();
        if middle > range.start {
            self.grow(whole.end)?;
            self.bytes().copy_within(range, middle);
        }
        self.bytes()[whole.start..middle].copy_from_slice(front);
        Ok(whole)
    }

    pub(crate) fn release_if_oversized(&mut self) {
        if self.storage.len() > OVERSIZED {
            *self = Buffer::default();
        }
    }
}

/// Whole lines in a [`Buffer`]. Only the input's last line may lack its terminator.
pub(crate) struct Block {
    pub(crate) range: Range<usize>,
    /// Set on the input's last block, with the error if one ended it.
    pub(crate) end: Option<io::Result<()>>,
}

/// The bytes after which a block may end.
#[derive(Clone, Copy)]
pub(crate) struct Cuts(u8, u8);

impl Cuts {
    /// Where NUL ends a line or the input, cutting there keeps a long run of them out of memory.
    pub(crate) fn new(config: &Config, binary: Binary) -> Cuts {
        match (binary, &config.scope) {
            (Binary::Skip | Binary::Split, Scope::Line) => Cuts(config.terminator, 0),
            _ => Cuts(config.terminator, config.terminator),
        }
    }

    pub(crate) fn first(self, bytes: &[u8], within: Range<usize>) -> Option<usize> {
        memchr::memchr2(self.0, self.1, &bytes[within.clone()]).map(|at| within.start + at + 1)
    }

    pub(crate) fn last(self, bytes: &[u8], within: Range<usize>) -> Option<usize> {
        memchr::memrchr2(self.0, self.1, &bytes[within.clone()]).map(|at| within.start + at + 1)
    }
}
