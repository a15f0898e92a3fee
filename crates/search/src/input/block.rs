//! A block of whole lines, in a thread's buffer or in a map.

use std::io;
use std::ops::Range;
use std::sync::Arc;

use xgrep_engine::lines::line_start;

use super::binary::{BinaryRule, Nul};
use super::buffer::Buffer;
use crate::system::{self, Map};

/// Whole lines. Only the input's last line may lack its terminator.
pub(crate) struct Block {
    /// Its place in the buffer, unless it is read straight from `mapped`.
    pub(super) buffered: Option<Range<usize>>,
    pub(super) mapped: Option<MappedRange>,
    /// How many bytes at its end belong to the next block, and are only there to be looked at.
    pub(crate) lookahead: usize,
    /// Where each window but the first starts.
    pub(super) windows: Vec<usize>,
    /// A long stretch from the start of a line with neither a terminator nor a NUL byte, or else empty.
    pub(crate) long_line: Range<usize>,
    /// Set on the input's last block, with the error if one ended it.
    pub(crate) end: Option<io::Result<()>>,
    /// How far standard input, if it is a file, had been read when the block was cut.
    pub(crate) stdin_position: Option<u64>,
}

pub(super) struct MappedRange {
    pub(super) map: Arc<Map>,
    pub(super) range: Range<usize>,
}

impl Drop for MappedRange {
    fn drop(&mut self) {
        // A fault maps the pages round it too, so some come back after their block has gone. Those
        // are dropped from far enough ahead that no thread is still there.
        const LAG: usize = 64 << 20;
        let Range { start, end } = self.range;
        self.map.release(start..end);
        if end > LAG {
            self.map.release(start.saturating_sub(LAG)..end - LAG);
        }
    }
}

impl Block {
    /// Its lines and its lookahead.
    pub(crate) fn text<'a>(&'a self, buffer: &'a Buffer) -> &'a [u8] {
        match (&self.buffered, &self.mapped) {
            (Some(range), _) => &buffer.bytes()[range.clone()],
            (None, Some(mapped)) => &mapped.map.bytes()[mapped.range.clone()],
            (None, None) => &[],
        }
    }

    /// Has the system map its pages now. The search prefetches ahead of itself, and on a page that
    /// is not mapped yet that nearly doubled its time.
    pub(crate) fn fault_in(&self) {
        /// Linux maps this much round each fault.
        const FAULT_AROUND: usize = 64 << 10;
        if let Some(MappedRange { map, range }) = self.mapped.as_ref().filter(|_| self.is_mapped())
        {
            let bytes = map.bytes()[range.clone()].iter();
            bytes.step_by(FAULT_AROUND).for_each(|&byte| _ = std::hint::black_box(byte));
        }
    }

    /// Finds the first NUL byte if `rule` looks at every line, and lets each end a line if it says so.
    pub(crate) fn screen(
        &mut self,
        rule: BinaryRule,
        terminator: u8,
        buffer: &mut Buffer,
    ) -> Option<Nul> {
        if rule == BinaryRule::Text || rule.checks_reported_lines() {
            return None;
        }
        let text = self.text(buffer);
        let text = &text[..text.len() - self.lookahead];
        let at = memchr::memchr(0, text)?;
        let binary_from = match rule {
            BinaryRule::SkipLine => line_start(text, at, terminator),
            _ => self.windows.iter().copied().rfind(|&start| start <= at).unwrap_or(0),
        };
        if rule == BinaryRule::SplitWindow {
            if self.buffered.is_none() {
                self.read_instead(buffer);
            }
            let text = &mut buffer.bytes_mut()[self.buffered.clone()?];
            for byte in text.get_mut(at..)? {
                *byte = if *byte == 0 { terminator } else { *byte };
            }
        }
        Some(Nul { at, binary_from })
    }

    /// Whether its bytes can change while they are looked at.
    pub(crate) fn is_mapped(&self) -> bool {
        self.buffered.is_none()
    }

    /// How much of it is left, if its file has been truncated under the map.
    pub(crate) fn shrunk_to(&self) -> Option<usize> {
        let MappedRange { map, range } = self.mapped.as_ref().filter(|_| self.is_mapped())?;
        let intact = map.intact_length();
        (intact < range.end).then(|| intact.saturating_sub(range.start))
    }

    /// Takes a mapped block from the file instead, as far as the file now goes.
    pub(crate) fn read_instead(&mut self, buffer: &mut Buffer) {
        let Some(MappedRange { map, range }) = &self.mapped else { return };
        let mut count = 0;
        let mut read = || {
            buffer.grow(range.len())?;
            while count < range.len() {
                let into = &mut buffer.bytes_mut()[count..range.len()];
                match system::read_at(map.file(), into, (range.start + count) as u64) {
                    Ok(0) => break,
                    Ok(more) => count += more,
                    Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                    Err(error) => return Err(error),
                }
            }
            Ok(())
        };
        let result = read();
        if count < range.len() {
            // The part of a line before an error must not be searched, so none of the block is.
            count = if result.is_ok() { count } else { 0 };
            self.lookahead = 0;
            self.end = Some(result);
        }
        (self.buffered, self.long_line) = (Some(0..count), 0..0);
    }
}
