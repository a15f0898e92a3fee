//! A thread's read buffer.
//!
//! The buffer starts on a page boundary: the kernel's copy is several times slower on some
//! processors when source and destination are aligned differently.

use std::io;

use crate::system::{Pages, memory};

pub(super) const PAGE: usize = 4096;

/// A buffer past this size holds an unusually long line, and is given back after use.
pub(super) const OVERSIZED: usize = 4 << 20;

#[derive(Default)]
pub(crate) struct Buffer(Pages);

impl Buffer {
    #[inline]
    pub(super) fn bytes(&self) -> &[u8] {
        self.0.bytes()
    }

    #[inline]
    pub(super) fn bytes_mut(&mut self) -> &mut [u8] {
        self.0.bytes_mut()
    }

    /// Makes `bytes` at least `size` long, keeping its contents.
    pub(super) fn grow(&mut self, size: usize) -> io::Result<()> {
        let old = self.bytes().len();
        if size <= old {
            return Ok(());
        }
        // The engine takes a few bits for each byte of a text, and cannot fail. So half as much
        // again must be left for it.
        let size = size.max(old + old / 4);
        let has_room = size <= OVERSIZED || memory::has_room(size - old + size / 2);
        has_room.then(|| self.0.grow(size).ok()).flatten().ok_or_else(memory::exhausted)
    }

    pub(crate) fn release_if_oversized(&mut self) {
        if self.bytes().len() > OVERSIZED {
            *self = Buffer::default();
        }
    }
}
