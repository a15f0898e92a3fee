//! A segment: the postings of some documents, in a file of its own.
//!
//! The file is blocks of keys in order, each key with its postings, and then a table with the first
//! key, the end and the checksum of each block. So a key costs one read of about a page.

use std::io::{self, BufWriter, Write};
use std::ops::Range;

use super::Document;
use super::blob::{Blob, BlobFile, BlobWriter};
use super::bytes::{Put, Reader};
use super::key::Key;
use super::postings::{self, Postings};
use crate::Unusable;
use crate::store::Folder;

/// A block ends with the key that takes it to this many bytes.
const BLOCK: usize = 4096;

/// The bytes of a row in the table.
const ROW: usize = 16;

/// What the catalog knows of a segment.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct SegmentRef {
    table: Blob,
    pub(crate) documents: Document,
}

impl SegmentRef {
    pub(crate) fn file_name(self) -> String {
        format!("segment-{:016x}", self.table.checksum)
    }

    pub(crate) fn table_length(self) -> u32 {
        self.table.length
    }

    /// That of its file.
    pub(crate) fn length(self) -> u64 {
        self.table.end()
    }

    pub(super) fn encode(self, out: &mut Vec<u8>) {
        self.table.encode(out);
        out.number(self.documents);
    }

    pub(super) fn decode(bytes: &mut Reader) -> Option<SegmentRef> {
        let (table, documents) = (Blob::decode(bytes)?, bytes.number()?);
        // Two must have room in one when they are merged.
        (documents <= Document::MAX / 2).then_some(SegmentRef { table, documents })
    }
}

pub(crate) struct Segment {
    file: BlobFile,
    table: Vec<u8>,
    pub(crate) documents: Document,
}

/// Some keys in order, each with the place of its postings in the bytes.
pub(crate) struct Block {
    pub(crate) bytes: Vec<u8>,
    pub(crate) keys: Vec<(Key, Range<usize>)>,
}

impl Block {
    pub(super) fn decode(bytes: Vec<u8>) -> Option<Block> {
        let (mut rest, mut keys, mut next) = (Reader(&bytes), Vec::new(), 0_u32);
        while !rest.0.is_empty() {
            let key =
                next.checked_add(rest.number()?).filter(|&key| (key as usize) < Key::COUNT)?;
            let (length, end) = (rest.string()?.len(), bytes.len() - rest.0.len());
            keys.push((Key(key), end - length..end));
            next = key + 1;
        }
        Some(Block { bytes, keys })
    }

    /// Empty for a key that it lacks.
    pub(crate) fn postings(&self, key: Key) -> &[u8] {
        let found = self.keys.binary_search_by_key(&key, |(key, _)| *key);
        found.map_or(&[], |index| &self.bytes[self.keys[index].1.clone()])
    }
}

impl Segment {
    pub(crate) fn open(folder: &Folder, about: SegmentRef) -> Result<Segment, Unusable> {
        let file = BlobFile::new(folder.file(&about.file_name())?.ok_or(Unusable::Damaged)?);
        Ok(Segment { table: file.read_last(about.table)?, file, documents: about.documents })
    }

    fn rows(&self) -> &[[u8; ROW]] {
        self.table.as_chunks().0
    }

    pub(crate) fn blocks(&self) -> usize {
        self.rows().len()
    }

    /// The number of the one block that can have `key`.
    pub(crate) fn block_of(&self, key: Key) -> Option<usize> {
        self.rows().partition_point(|row| Row::decode(row).first <= key).checked_sub(1)
    }

    fn read(&self, number: usize) -> Result<Vec<u8>, Unusable> {
        let Row { end, checksum, .. } = Row::decode(&self.rows()[number]);
        let start = self.rows()[..number].last().map_or(0, |row| Row::decode(row).end);
        let length = end.checked_sub(start).ok_or(Unusable::Damaged)?;
        self.file.read(Blob { offset: start.into(), length, checksum })
    }

    pub(crate) fn block(&self, number: usize) -> Result<Block, Unusable> {
        Block::decode(self.read(number)?).ok_or(Unusable::Damaged)
    }

    /// Reads all of it against its checksums.
    pub(crate) fn verify(&self) -> Result<(), Unusable> {
        (0..self.blocks()).try_for_each(|number| self.read(number).map(drop))
    }

    /// Gives `each` all postings, by key and then by document.
    pub(crate) fn for_each(&self, mut each: impl FnMut(Key, Document)) -> Result<(), Unusable> {
        let mut last = None;
        for number in 0..self.blocks() {
            let Block { bytes, keys } = self.block(number)?;
            for (key, place) in keys {
                let is_in_order = last.replace(key) < Some(key);
                let decode = || postings::decode(&bytes[place], self.documents, |it| each(key, it));
                is_in_order.then(decode).flatten().ok_or(Unusable::Damaged)?;
            }
        }
        Ok(())
    }
}

struct Row {
    first: Key,
    end: u32,
    checksum: u64,
}

impl Row {
    fn encode(&self, out: &mut Vec<u8>) {
        out.word(u64::from(self.end) << 32 | u64::from(self.first.0));
        out.word(self.checksum);
    }

    fn decode(row: &[u8; ROW]) -> Row {
        let row = u128::from_le_bytes(*row);
        Row { first: Key(row as u32), end: (row >> 32) as u32, checksum: (row >> 64) as u64 }
    }
}

/// The postings of the next segment, which are compressed as they come.
pub(crate) struct SegmentBuilder {
    /// By key, one more than its place in `lists`, or 0.
    places: Vec<u32>,
    lists: Vec<(Key, Postings)>,
    bits: usize,
    pub(crate) documents: Document,
}

impl SegmentBuilder {
    pub(crate) fn new() -> SegmentBuilder {
        SegmentBuilder { places: vec![0; Key::COUNT], lists: Vec::new(), bits: 0, documents: 0 }
    }

    /// The documents of each key must come in order.
    #[inline]
    pub(crate) fn add(&mut self, key: Key, document: Document) {
        let place = &mut self.places[key.0 as usize];
        if *place == 0 {
            self.lists.push((key, Postings::default()));
            *place = self.lists.len() as u32;
        }
        self.bits += self.lists[*place as usize - 1].1.push(document) as usize;
    }

    /// About the bytes that its lists take.
    pub(crate) fn memory(&self) -> usize {
        self.lists.len() * size_of::<(Key, Postings)>() + self.bits / 8
    }

    /// Writes the segment, and starts the next. Each thread has a `draft` name of its own.
    pub(crate) fn finish(&mut self, folder: &Folder, draft: &str) -> io::Result<SegmentRef> {
        self.lists.sort_unstable_by_key(|(key, _)| *key);
        let out = BufWriter::with_capacity(256 << 10, folder.create(draft)?);
        let (mut writer, mut table, mut block) = (BlobWriter { out, offset: 0 }, vec![], vec![]);
        let mut lists = self.lists.drain(..).peekable();
        while let Some(&(first, _)) = lists.peek() {
            let mut next = 0;
            while let Some((key, postings)) = lists.next_if(|_| block.len() < BLOCK) {
                block.number(key.0 - next);
                block.number(postings.length() as u64);
                postings.encode(&mut block);
                (self.places[key.0 as usize], next) = (0, key.0 + 1);
            }
            let blob = writer.write(&block)?;
            let end = blob.end().try_into().or(Err(io::ErrorKind::FileTooLarge))?;
            Row { first, end, checksum: blob.checksum }.encode(&mut table);
            block.clear();
        }
        let about = SegmentRef { table: writer.write(&table)?, documents: self.documents };
        (self.bits, self.documents) = (0, 0);
        writer.out.flush()?;
        folder.rename(draft, &about.file_name()).map(|()| about)
    }
}
