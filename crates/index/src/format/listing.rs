//! One directory in the catalog: its entries, in the order in which the system listed them.

use std::ffi::OsStr;
use std::ops::Range;
use std::os::unix::ffi::OsStrExt;

use xgrep_searcher::EntryKind;

use super::Document;
use super::blob::Blob;
use super::bytes::{Put, Reader};
use crate::system::Stamp;

pub(crate) struct Listing<'a> {
    /// None if the directory changed while it was listed.
    pub(crate) stamp: Option<Stamp>,
    pub(crate) entries: Vec<Entry<'a>>,
}

pub(crate) struct Entry<'a> {
    pub(crate) name: &'a OsStr,
    pub(crate) inode: u64,
    pub(crate) record: Record,
}

/// What is known of an entry.
#[derive(Clone)]
pub(crate) enum Record {
    /// Only its kind. It is ignored, could not be read, or is neither a file nor a directory.
    Unindexed(EntryKind),
    File(IndexedFile),
    Directory(Box<Subtree>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct IndexedFile {
    pub(crate) stamp: Stamp,
    pub(crate) span: Span,
    /// It has other hard links or is mounted from elsewhere, so a watcher may not be told of a change.
    pub(crate) has_other_paths: bool,
}

/// Neighbouring documents of one segment.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Span {
    /// Its index in the catalog.
    pub(crate) segment: u32,
    pub(crate) start: Document,
    pub(crate) end: Document,
}

/// A directory, with enough about all that lies below it to pass over that unread.
#[derive(Clone)]
pub(crate) struct Subtree {
    pub(crate) listing: Blob,
    /// It has something that only a look at the disk can judge, though nothing has changed.
    pub(crate) needs_visit: bool,
    pub(crate) has_symbolic_links: bool,
    /// These cover the documents of its files, with one span for each segment.
    pub(crate) spans: Vec<Span>,
}

impl Span {
    pub(crate) fn range(self) -> Range<usize> {
        self.start.into()..self.end.into()
    }

    fn encode(self, out: &mut Vec<u8>) {
        out.number(self.segment);
        out.number(self.start);
        out.number(self.end - self.start);
    }

    #[inline]
    fn decode(bytes: &mut Reader, documents: &[Document]) -> Option<Span> {
        let (segment, start): (u32, Document) = (bytes.number()?, bytes.number()?);
        let end = start.checked_add(bytes.number()?)?;
        (start < end && end <= *documents.get(segment as usize)?).then_some(Span {
            segment,
            start,
            end,
        })
    }
}

impl Subtree {
    pub(super) fn encode(&self, out: &mut Vec<u8>) {
        self.listing.encode(out);
        out.push(u8::from(self.needs_visit) | u8::from(self.has_symbolic_links) << 1);
        out.number(self.spans.len() as u64);
        self.spans.iter().for_each(|span| span.encode(out));
    }

    /// `documents` has the size of each segment.
    pub(super) fn decode(bytes: &mut Reader, documents: &[Document]) -> Option<Subtree> {
        let (listing, flags) = (Blob::decode(bytes)?, bytes.byte()?);
        let spans = bytes.list(|bytes| Span::decode(bytes, documents))?;
        let [needs_visit, has_symbolic_links] = [1, 2].map(|flag| flags & flag != 0);
        Some(Subtree { listing, needs_visit, has_symbolic_links, spans })
    }
}

/// The tags of entries. The first four are those that are not indexed, by their kinds.
const KINDS: [EntryKind; 4] =
    [EntryKind::File, EntryKind::Directory, EntryKind::Link, EntryKind::Other];
const FILE: u8 = 4;
const LINKED_FILE: u8 = 5;
const DIRECTORY: u8 = 6;

impl Record {
    pub(crate) fn kind(&self) -> EntryKind {
        match self {
            Record::Unindexed(kind) => *kind,
            Record::File(_) => EntryKind::File,
            Record::Directory(_) => EntryKind::Directory,
        }
    }

    fn encode(&self, out: &mut Vec<u8>) {
        match self {
            Record::Unindexed(kind) => {
                out.push(KINDS.iter().take_while(|it| *it != kind).count() as u8)
            }
            Record::File(file) => {
                out.push(if file.has_other_paths { LINKED_FILE } else { FILE });
                out.word(file.stamp.0);
                file.span.encode(out);
            }
            Record::Directory(subtree) => {
                out.push(DIRECTORY);
                subtree.encode(out);
            }
        }
    }

    #[inline]
    fn decode(bytes: &mut Reader, documents: &[Document]) -> Option<Record> {
        Some(match bytes.byte()? {
            tag @ (FILE | LINKED_FILE) => Record::File(IndexedFile {
                stamp: Stamp(bytes.word()?),
                span: Span::decode(bytes, documents)?,
                has_other_paths: tag == LINKED_FILE,
            }),
            DIRECTORY => Record::Directory(Box::new(Subtree::decode(bytes, documents)?)),
            tag => Record::Unindexed(*KINDS.get(usize::from(tag))?),
        })
    }
}

impl<'a> Listing<'a> {
    pub(crate) fn encode(&self) -> Vec<u8> {
        let mut out = vec![u8::from(self.stamp.is_some())];
        self.stamp.iter().for_each(|stamp| out.word(stamp.0));
        out.number(self.entries.len() as u64);
        for entry in &self.entries {
            out.string(entry.name.as_bytes());
            out.number(entry.inode);
            entry.record.encode(&mut out);
        }
        out
    }

    /// `bytes` are those of `blob`. A directory is written after those in it, so none can hold itself.
    pub(super) fn decode(
        bytes: &'a [u8],
        blob: Blob,
        documents: &[Document],
    ) -> Option<Listing<'a>> {
        let bytes = &mut Reader(bytes);
        let stamp = if bytes.byte()? == 0 { None } else { Some(Stamp(bytes.word()?)) };
        let entries = bytes.list(|bytes| {
            let name = OsStr::from_bytes(bytes.string().filter(|name| is_name(name))?);
            let (inode, record) = (bytes.number()?, Record::decode(bytes, documents)?);
            let is_later =
                matches!(&record, Record::Directory(it) if it.listing.offset >= blob.offset);
            (!is_later).then_some(Entry { name, inode, record })
        })?;
        Some(Listing { stamp, entries })
    }
}

/// Whether `bytes` can name only an entry of the directory itself.
fn is_name(bytes: &[u8]) -> bool {
    !matches!(bytes, b"" | b"." | b"..")
        && !bytes.iter().fold(false, |has, &byte| has | (byte == b'/'))
}
