//! From a file to the keys of its documents.

use std::fs::File;
use std::io::{self, Read};
use std::ops::Range;
use std::path::Path;

use xgrep_searcher::{Properties, Sizes};

use super::trigrams::Trigrams;
use crate::format::key::Key;

/// A large file has nearly every trigram somewhere, so it is cut into documents of whole lines, and a
/// literal's trigrams must all be in one. For `PM_RESUME` in Linux, that leaves 12 MB to read of 128.
const DOCUMENT_BYTES: usize = 64 << 10;

/// The most documents of one file. Those of a huge one are longer.
pub(super) const MOST_DOCUMENTS: usize = 64;

/// A file is no longer cut once it has so many keys, and with twice as many it is left to be searched.
/// Only random data has that many. Both this and the next bound the memory.
const MANY_KEYS: usize = 400_000;

/// A file with a longer line is left to be searched.
const LONGEST_LINE: usize = 8 << 20;

/// One thread's reader, and what it found in the last file.
pub(super) struct Contents {
    trigrams: Trigrams,
    buffer: Vec<u8>,
    keys: Vec<Key>,
    /// Where the keys of each document start.
    starts: Vec<usize>,
    pub(super) properties: Properties,
}

impl Contents {
    pub(super) fn new() -> Contents {
        let (buffer, keys, starts, properties) = Default::default();
        Contents { trigrams: Trigrams::new(), buffer, keys, starts, properties }
    }

    /// The trigrams of each document. There is one document at least.
    pub(super) fn documents(&self) -> impl Iterator<Item = &[Key]> {
        let ends = self.starts[1..].iter().copied().chain([self.keys.len()]);
        self.starts.iter().zip(ends).map(|(&start, end)| &self.keys[start..end])
    }

    /// Reads the first `length` bytes of `file`.
    pub(super) fn read(&mut self, file: &File, name: &Path, length: u64) -> io::Result<()> {
        let least_bytes = length.div_ceil(MOST_DOCUMENTS as u64).max(DOCUMENT_BYTES as u64);
        let (mut rest, mut in_document) = (file.take(length), 0);
        let mut filled = self.fill(&mut rest, 0, Sizes::default().head)?;
        self.properties = Properties::of_head(name, &self.buffer[..filled]);
        if self.properties.has(Properties::BINARY) {
            filled = memchr::memchr(0, &self.buffer[..filled]).unwrap_or(filled);
            rest.set_limit(0);
        }
        self.keys.clear();
        self.starts.clear();
        self.begin_document();
        while !self.properties.has(Properties::IRREGULAR) {
            if rest.limit() == 0 {
                self.add(0..filled);
                break;
            }
            let end = memchr::memrchr(b'\n', &self.buffer[..filled]).map_or(0, |last| last + 1);
            self.add(0..end);
            in_document += end as u64;
            if in_document + DOCUMENT_BYTES as u64 / 2 >= least_bytes
                && self.starts.len() < MOST_DOCUMENTS
                && self.keys.len() < MANY_KEYS
            {
                self.begin_document();
                in_document = 0;
            }
            self.buffer.copy_within(end..filled, 0);
            let carried = filled - end;
            self.properties = self.properties | Properties::IRREGULAR.when(carried >= LONGEST_LINE);
            filled = self.fill(&mut rest, carried, carried.max(DOCUMENT_BYTES))?;
        }
        if self.properties.has(Properties::IRREGULAR) {
            self.keys.clear();
            self.starts.truncate(1);
        }
        Ok(())
    }

    /// Reads up to `more` bytes to the place `at` in the buffer. Returns their end.
    fn fill(&mut self, rest: &mut io::Take<&File>, at: usize, more: usize) -> io::Result<usize> {
        let end = at + rest.limit().min(more as u64) as usize;
        if self.buffer.len() < end {
            self.buffer.resize(end, 0);
        }
        rest.read_exact(&mut self.buffer[at..end]).map(|()| end)
    }

    fn begin_document(&mut self) {
        self.starts.push(self.keys.len());
        self.trigrams.begin();
    }

    fn add(&mut self, lines: Range<usize>) {
        let lines = &self.buffer[lines];
        self.trigrams.add(lines, &mut self.keys);
        let has_too_many = self.keys.len() > 2 * MANY_KEYS;
        self.properties = self.properties
            | Properties::of_lines(lines)
            | Properties::IRREGULAR.when(has_too_many);
    }
}
