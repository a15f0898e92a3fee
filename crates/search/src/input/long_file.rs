//! The blocks of a file that takes more than one read, and so may change between two of them.
//!
//! Each block is read from the start of its first line, so no line is put together from bytes that
//! were read long apart. Once it is in the buffer it is checked against the file as it is then, and
//! after that nothing that happens to the file can reach the search.

use std::fs::File;
use std::io;
use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, SystemTime};

use xgrep_engine::lines::{line_end, line_start};

use super::block::Block;
use super::buffer::{Buffer, PAGE};
use super::cut::{Probe, Reached, Supply};
use super::open::Filled;
use crate::system;

/// How often a block of a file that is being overwritten is read again, for two reads that agree.
const MOST_REREADS: usize = 8;

/// A write sets the file's time when it begins, so one may be under way for about this long after.
const LONGEST_WRITE: Duration = Duration::from_millis(50);

/// A regular file that is searched as it is.
pub(super) struct LongFile {
    file: File,
    /// Its length and its time when it was opened.
    pub(super) length: u64,
    modified: Option<SystemTime>,
    /// The length that it was last seen to have.
    last_length: AtomicU64,
    pub(super) terminator: u8,
}

impl LongFile {
    pub(super) fn new(
        file: File,
        length: u64,
        modified: Option<SystemTime>,
        terminator: u8,
    ) -> Self {
        LongFile { file, length, modified, last_length: length.into(), terminator }
    }

    /// The whole lines that lie in `part`, and where they start. A read that fails gives fewer, and the
    /// error is left for the search to meet.
    pub(super) fn lines_in(&self, part: Range<u64>) -> (u64, Vec<u8>) {
        let from = part.start.saturating_sub(1);
        let mut bytes = vec![0; (part.end - from) as usize];
        let count = self.read_at(from, &mut bytes).count;
        let is_end = from + count as u64 == self.length;
        bytes.truncate(if is_end { count } else { line_start(&bytes, count, self.terminator) });
        let first = if part.start == 0 { 0 } else { line_end(&bytes, 0, self.terminator) };
        bytes.drain(..first);
        (if bytes.is_empty() { part.end } else { from + first as u64 }, bytes)
    }

    fn read_at(&self, position: u64, into: &mut [u8]) -> Filled {
        let mut count = 0;
        while count < into.len() {
            match system::read_at(&self.file, &mut into[count..], position + count as u64) {
                Ok(0) => return Filled { count, end: Some(Ok(())) },
                Ok(more) => count += more,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Filled { count, end: Some(Err(error)) },
            }
        }
        Filled { count, end: None }
    }

    /// Its length now, and whether it may have been overwritten under a read that began when its
    /// length was `before`. A log that was seen to grow is taken to do only that.
    fn state(&self, before: u64) -> (u64, bool) {
        let Ok(about) = self.file.metadata() else { return (u64::MAX, false) };
        let (length, modified) = (about.len(), about.modified().ok());
        if length != before {
            self.last_length.store(length, Ordering::Relaxed);
        }
        let age = modified.and_then(|time| time.elapsed().ok());
        let is_written = modified != self.modified || age.is_some_and(|age| age < LONGEST_WRITE);
        (length, is_written && (length <= self.length || length != before))
    }
}

/// The reading of one block.
pub(crate) struct Reading {
    file: Arc<LongFile>,
    /// The place of the block in the file.
    offset: u64,
    /// Its place in the buffer. Each byte has the place in a page that it has in the file, which
    /// makes the kernel's copy faster. The byte before the block is read too.
    pub(super) start: usize,
    /// The end, in the buffer, of what has been read.
    filled: usize,
    /// The length of the file before any of the block was read.
    length_before: u64,
    /// Set when the file has ended, with the error if one ended it.
    pub(super) end: Option<io::Result<()>>,
}

/// A [`Reading`] with the buffer that it goes to.
pub(super) struct IntoBuffer<'a>(pub(super) &'a mut Reading, pub(super) &'a mut Buffer);

impl Reading {
    /// `head` is how much of the file's first block is in the buffer already.
    pub(super) fn new(file: Arc<LongFile>, offset: u64, head: usize) -> Reading {
        let (start, filled) = match offset.checked_sub(1) {
            Some(before) => (before as usize % PAGE + 1, before as usize % PAGE),
            None => (0, head),
        };
        let length_before = file.last_length.load(Ordering::Relaxed);
        Reading { file, offset, start, filled, length_before, end: None }
    }

    /// Reads into `room` of the buffer. Returns how far it came, and the end of the file or the
    /// error if one stopped it.
    fn read(&self, room: Range<usize>, buffer: &mut Buffer) -> (usize, Option<io::Result<()>>) {
        if let Err(error) = buffer.grow(room.end) {
            return (room.start, Some(Err(error)));
        }
        let Filled { count, end } =
            self.read_for(room.start, &mut buffer.bytes_mut()[room.clone()]);
        (room.start + count, end)
    }

    /// Fills `into` with the bytes of the file that belong at `place` in the buffer.
    fn read_for(&self, place: usize, into: &mut [u8]) -> Filled {
        self.file.read_at(self.offset + place as u64 - self.start as u64, into)
    }

    /// Tries to have `length` bytes of the block, and returns how many of those it has.
    fn fill(&mut self, length: usize, buffer: &mut Buffer) -> usize {
        if self.filled < self.start + length && self.end.is_none() {
            (self.filled, self.end) = self.read(self.filled..self.start + length, buffer);
        }
        self.filled.saturating_sub(self.start).min(length)
    }

    /// Reads the `length` bytes of the block again, and returns whether that changed them. A write that
    /// overtakes a read leaves a mix that the file never held, which a second read does not repeat.
    fn reread(&mut self, length: &mut usize, buffer: &mut Buffer) -> bool {
        let (mut at, mut has_changed) = (self.start.saturating_sub(1), false);
        let mut piece = [0; 4 * PAGE];
        while at < self.start + *length {
            let piece = &mut piece[..(self.start + *length - at).min(4 * PAGE)];
            let Filled { count, end } = self.read_for(at, piece);
            let held = &mut buffer.bytes_mut()[at..at + count];
            has_changed |= *held != piece[..count];
            held.copy_from_slice(&piece[..count]);
            at += count;
            if end.is_some() {
                (*length, self.end) = (at.saturating_sub(self.start), end);
                return true;
            }
        }
        has_changed
    }

    /// Reads what is missing of `block`, and leaves in it only whole lines that the file had.
    pub(crate) fn finish(mut self, block: &mut Block, buffer: &mut Buffer) {
        let (terminator, wanted) = (self.file.terminator, block.range.len());
        let mut read = self.fill(wanted, buffer);
        let (mut file_length, is_overwritten) = self.file.state(self.length_before);
        let mut is_as_cut = true;
        if is_overwritten {
            let changes = (0..MOST_REREADS).take_while(|_| self.reread(&mut read, buffer));
            (is_as_cut, file_length) = (changes.count() == 0, self.file.state(file_length).0);
        }
        // A truncation cuts a read short in the middle of a line, and may turn bytes that are being
        // copied into zeros. Only a file that has shrunk counts, as some report too little.
        let left =
            (file_length < self.file.length).then(|| file_length.saturating_sub(self.offset));
        let intact = left.map_or(read, |left| left.min(read as u64) as usize);
        // It may have grown again since a read came to its end.
        let ends_early =
            (left.is_some() || is_overwritten) && self.offset + (wanted as u64) < self.file.length;

        let bytes = buffer.bytes();
        let ends_line =
            |end: usize| bytes.get(end - 1).is_some_and(|it| [terminator, 0].contains(it));
        let starts_well = self.offset == 0 || ends_line(self.start);
        let ends_well = match block.end {
            Some(Ok(())) => !ends_early,
            Some(Err(_)) => true,
            None => ends_line(self.start + block.length()),
        };
        if intact == wanted && is_as_cut && starts_well && ends_well {
            return;
        }
        // The file is shorter, or has been written anew with other line ends.
        let text = bytes.get(self.start..self.start + intact).unwrap_or_default();
        let mut end = text.len();
        if intact < wanted {
            block.end = self.end.or(Some(Ok(())));
        } else if block.end.is_none() {
            end = block.length();
        }
        if file_length != self.offset + end as u64 {
            end = line_start(text, end, terminator);
        }
        let start = if starts_well { 0 } else { line_end(text, 0, terminator) };
        block.narrow(start.min(end)..end);
    }
}

impl Supply for IntoBuffer<'_> {
    fn reach(&mut self, length: usize) -> (&[u8], Reached) {
        let IntoBuffer(reading, buffer) = self;
        let count = reading.fill(length, buffer);
        let reached = reading.end.as_ref().map_or(Reached::More, Reached::of_end);
        (buffer.bytes().get(reading.start..reading.start + count).unwrap_or_default(), reached)
    }
}

impl Probe for IntoBuffer<'_> {
    fn read(&mut self, range: Range<usize>) -> Option<&[u8]> {
        let IntoBuffer(reading, buffer) = self;
        let room = reading.start + range.start..reading.start + range.end;
        reading.read(room.clone(), buffer).1.is_none().then(|| &buffer.bytes()[room])
    }
}
