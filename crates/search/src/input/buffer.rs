//! A thread's read buffer.
//!
//! The buffer starts on a page boundary: the kernel's copy is several times slower on some
//! processors when source and destination are aligned differently.

use std::io;

pub(super) const PAGE: usize = 4096;

/// A buffer past this size holds an unusually long line, and is given back after use.
pub(super) const OVERSIZED: usize = 4 << 20;

#[derive(Default)]
pub(crate) struct Buffer {
    storage: Vec<u8>,
    /// The first page boundary in `storage`.
    start: usize,
}

impl Buffer {
    pub(super) fn bytes(&self) -> &[u8] {
        &self.storage[self.start..]
    }

    pub(super) fn bytes_mut(&mut self) -> &mut [u8] {
        &mut self.storage[self.start..]
    }

    /// Makes `bytes` at least `size` long, keeping its contents.
    pub(super) fn grow(&mut self, size: usize) -> io::Result<()> {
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

    pub(crate) fn release_if_oversized(&mut self) {
        if self.storage.len() > OVERSIZED {
            *self = Buffer::default();
        }
    }
}
