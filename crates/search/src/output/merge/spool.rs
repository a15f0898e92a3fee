//! Output that waits for its turn in a merge: in memory within a budget, and past that in one
//! temporary file, which has no name and so is gone with the process.

use std::fs::File;
use std::io::{self, Seek, SeekFrom, Write};
use std::ops::Range;

use crate::output::OVERHEAD;
use crate::system;

pub(super) enum Chunk {
    InMemory { bytes: Box<[u8]>, taken: usize },
    InFile(Range<u64>),
}

pub(super) struct Spool {
    /// What is left of the budget.
    room: usize,
    file: Option<File>,
    /// The end of the file's last chunk, and how much of all its chunks has not been taken.
    end: u64,
    untaken: u64,
}

impl Spool {
    pub(super) fn new(budget: usize) -> Spool {
        Spool { room: budget, file: None, end: 0, untaken: 0 }
    }

    pub(super) fn put(&mut self, bytes: &[u8]) -> io::Result<Chunk> {
        if let Some(room) = self.room.checked_sub(bytes.len() + OVERHEAD) {
            self.room = room;
            return Ok(Chunk::InMemory { bytes: bytes.into(), taken: 0 });
        }
        let file = match &mut self.file {
            Some(file) => file,
            None => self.file.insert(tempfile::tempfile().map_err(explained)?),
        };
        // An endless stream must not make the file grow for ever.
        let start = if self.untaken == 0 { 0 } else { self.end };
        file.seek(SeekFrom::Start(start)).and_then(|_| file.write_all(bytes)).map_err(explained)?;
        self.end = start + bytes.len() as u64;
        self.untaken += bytes.len() as u64;
        Ok(Chunk::InFile(start..self.end))
    }

    /// Appends no more than `most` bytes of `chunk` to `into`. Returns what is left of it.
    pub(super) fn take(
        &mut self,
        chunk: Chunk,
        most: usize,
        into: &mut Vec<u8>,
    ) -> io::Result<Option<Chunk>> {
        match (chunk, &self.file) {
            (Chunk::InMemory { bytes, taken }, _) => {
                let end = bytes.len().min(taken + most);
                into.extend_from_slice(&bytes[taken..end]);
                if end < bytes.len() {
                    return Ok(Some(Chunk::InMemory { bytes, taken: end }));
                }
                self.room += bytes.len() + OVERHEAD;
                Ok(None)
            }
            (Chunk::InFile(place), Some(file)) => {
                let old = into.len();
                into.resize(old + most.min((place.end - place.start) as usize), 0);
                let count =
                    system::read_at(file, &mut into[old..], place.start).map_err(explained)?;
                if count == 0 {
                    return Err(explained(io::ErrorKind::UnexpectedEof.into()));
                }
                into.truncate(old + count);
                self.untaken -= count as u64;
                let rest = place.start + count as u64..place.end;
                Ok((!rest.is_empty()).then_some(Chunk::InFile(rest)))
            }
            (Chunk::InFile(_), None) => unreachable!("such a chunk comes only from the file"),
        }
    }
}

fn explained(error: io::Error) -> io::Error {
    let directory = std::env::temp_dir();
    io::Error::other(format!(
        "the lines that wait to be merged need a temporary file in {}: {error}; \
         set TMPDIR to a directory with room, or select fewer lines",
        directory.display()
    ))
}
