//! An archive that is read from front to back, shared by its reader and its current member.

use std::io::{self, Read};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::damaged;
use crate::input::Stream;
use crate::input::decompress::is_after_end;

const BUFFER: usize = 128 << 10;

/// Where the data of the current member ends.
pub(super) enum Extent {
    Bytes(u64),
    /// Where this finds the end.
    Scanned(Box<Scanner>),
}

/// Is given the bytes that come next, and whether they are all that there are.
type Scanner = dyn FnMut(&[u8], bool) -> Scan + Send;

pub(super) enum Scan {
    /// This many bytes are data, and are not shown again.
    Data(usize),
    End,
    /// More bytes must be shown.
    Undecided,
}

pub(super) struct Tape {
    format: &'static str,
    /// `None` once it has ended.
    input: Option<Stream>,
    /// What ended it, until that has been reported.
    error: Option<io::Error>,
    /// An error has been given for its end, so no other is due.
    is_end_reported: bool,
    buffer: Vec<u8>,
    start: usize,
    end: usize,
    extent: Extent,
    /// Bytes that a scan has found to be data.
    scanned: usize,
    /// Counts members, so that an earlier one cannot read a later one's data.
    member: u64,
}

impl Tape {
    /// The next bytes: at least `count`, unless the input ends first.
    pub(super) fn peek(&mut self, count: usize) -> &[u8] {
        if self.end - self.start < count {
            self.buffer.copy_within(self.start..self.end, 0);
            (self.start, self.end) = (0, self.end - self.start);
            self.buffer.resize(self.buffer.len().max(count), 0);
        }
        while let Some(input) = self.input.as_mut().filter(|_| self.end - self.start < count) {
            match input.read(&mut self.buffer[self.end..]) {
                Ok(0) => self.input = None,
                Ok(more) => self.end += more,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => (self.input, self.error) = (None, Some(error)),
            }
        }
        &self.buffer[self.start..self.end]
    }

    pub(super) fn consume(&mut self, count: usize) {
        debug_assert!(count <= self.end - self.start);
        self.start += count;
    }

    pub(super) fn take(&mut self, count: usize) -> io::Result<Vec<u8>> {
        let Some(bytes) = self.peek(count).get(..count).map(Vec::from) else {
            return Err(self.cut());
        };
        self.consume(count);
        Ok(bytes)
    }

    /// The error for an input that has ended too soon.
    pub(super) fn cut(&mut self) -> io::Error {
        (self.start, self.extent, self.is_end_reported) = (self.end, Extent::Bytes(0), true);
        let cause = self.error.take().filter(|error| !is_after_end(error));
        cause.unwrap_or_else(|| damaged(self.format, "unexpected end of file"))
    }

    pub(super) fn is_end_reported(&self) -> bool {
        self.is_end_reported
    }

    /// Reads to the end, where a decompressor checks its sum.
    pub(super) fn drain(&mut self) -> io::Result<()> {
        while !self.peek(1).is_empty() {
            self.start = self.end;
        }
        self.is_end_reported = true;
        self.error.take().map_or(Ok(()), Err)
    }

    /// How many of the next bytes are the current member's, up to `most`. They count as read.
    fn advance(&mut self, most: usize) -> io::Result<&[u8]> {
        let count = match self.extent {
            Extent::Bytes(0) => 0,
            Extent::Bytes(left) => {
                let count = self.peek(1).len().min(most).min(left.try_into().unwrap_or(usize::MAX));
                if count == 0 {
                    return Err(self.cut());
                }
                self.extent = Extent::Bytes(left - count as u64);
                count
            }
            Extent::Scanned(_) => {
                self.scan()?;
                let count = self.scanned.min(most);
                self.scanned -= count;
                count
            }
        };
        self.consume(count);
        Ok(&self.buffer[self.start - count..self.start])
    }

    fn scan(&mut self) -> io::Result<()> {
        while let (0, Extent::Scanned(scan)) = (self.scanned, &mut self.extent) {
            match scan(&self.buffer[self.start..self.end], self.input.is_none()) {
                Scan::Data(count) => self.scanned = count,
                Scan::End => self.extent = Extent::Bytes(0),
                Scan::Undecided if self.input.is_none() => return Err(self.cut()),
                Scan::Undecided => _ = self.peek(self.end - self.start + 1),
            }
        }
        Ok(())
    }

    /// Skips what is left of the current member, and makes `extent` the next.
    pub(super) fn begin(&mut self, extent: Extent) -> io::Result<()> {
        self.member += 1;
        while !self.advance(usize::MAX)?.is_empty() {}
        self.extent = extent;
        Ok(())
    }
}

#[derive(Clone)]
pub(super) struct SharedTape(Arc<Mutex<Tape>>);

impl SharedTape {
    pub(super) fn new(format: &'static str, input: Stream) -> SharedTape {
        SharedTape(Arc::new(Mutex::new(Tape {
            format,
            input: Some(input),
            error: None,
            is_end_reported: false,
            buffer: vec![0; BUFFER],
            start: 0,
            end: 0,
            extent: Extent::Bytes(0),
            scanned: 0,
            member: 0,
        })))
    }

    pub(super) fn lock(&self) -> MutexGuard<'_, Tape> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The data of the member that `tape`, the lock of this, has just begun.
    pub(super) fn data(&self, tape: &Tape) -> Data {
        Data { tape: self.clone(), member: tape.member }
    }
}

pub(super) struct Data {
    tape: SharedTape,
    member: u64,
}

impl Read for Data {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        let mut tape = self.tape.lock();
        // A thread that reads ahead may outlive the search of its member.
        if tape.member != self.member || into.is_empty() {
            return Ok(0);
        }
        tape.advance(into.len())?.read(into)
    }
}
