//! The catalog: a header, the listing of each directory, and a summary that leads to all else.

use std::fs::File;
use std::io::{self, BufWriter, Seek, Write};
use std::os::unix::ffi::OsStrExt;
use std::path::Path;

use super::Document;
use super::blob::{Blob, BlobFile, BlobWriter};
use super::bytes::{Put, Reader};
use super::listing::{Listing, Record, Subtree};
use super::segment::SegmentRef;
use crate::store::Folder;
use crate::{Unusable, system};

pub(crate) const CATALOG: &str = "catalog";
const DRAFT: &str = "draft-catalog";

const MAGIC: &[u8; 8] = b"xgrepidx";
const VERSION: u32 = 1;

/// The magic bytes, the version, and the length, offset and checksum of the summary.
const HEADER: usize = 32;

/// Tells one catalog from another. It is the summary's checksum, which rests on all others.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct CatalogId(pub(crate) u64);

pub(crate) struct Summary {
    /// The files that are indexed, and their bytes.
    pub(crate) files: u64,
    pub(crate) bytes: u64,
    /// Those of the build. Without one of them, a search might be refused a file that is indexed.
    pub(crate) groups: Vec<u32>,
    pub(crate) segments: Vec<SegmentRef>,
    pub(crate) tree: Subtree,
}

impl Summary {
    fn encode(&self, root: &Path) -> Vec<u8> {
        let mut out = Vec::new();
        out.string(root.as_os_str().as_bytes());
        out.number(self.files);
        out.number(self.bytes);
        out.number(self.groups.len() as u64);
        self.groups.iter().for_each(|&group| out.number(group));
        out.number(self.segments.len() as u64);
        self.segments.iter().for_each(|segment| segment.encode(&mut out));
        self.tree.encode(&mut out);
        out
    }

    /// Also gives the size of each segment.
    pub(super) fn decode(bytes: &[u8], root: &Path) -> Option<(Summary, Vec<Document>)> {
        let rest = &mut Reader(bytes);
        rest.string().filter(|&path| path == root.as_os_str().as_bytes())?;
        let (files, bytes) = (rest.number()?, rest.number()?);
        let (groups, segments) = (rest.list(Reader::number)?, rest.list(SegmentRef::decode)?);
        let documents = Vec::from_iter(segments.iter().map(|segment| segment.documents));
        let tree = Subtree::decode(rest, &documents)?;
        Some((Summary { files, bytes, groups, segments, tree }, documents))
    }
}

pub(crate) struct Catalog {
    file: BlobFile,
    last: Blob,
    documents: Vec<Document>,
    pub(crate) summary: Summary,
}

impl Catalog {
    /// That in `folder`, which is for the tree at `root`, if a build has got so far.
    pub(crate) fn open(folder: &Folder, root: &Path) -> Result<Option<Catalog>, Unusable> {
        let Some(file) = folder.file(CATALOG)?.map(BlobFile::new) else { return Ok(None) };
        let mut header = [0; HEADER];
        file.read_at(&mut header, 0)?;
        let words = header.as_chunks().0;
        let [version_and_length, offset, checksum] =
            [1, 2, 3].map(|it| u64::from_le_bytes(words[it]));
        match version_and_length as u32 {
            _ if words[0] != *MAGIC => return Err(Unusable::Damaged),
            VERSION => {}
            other => return Err(Unusable::OtherFormat(other)),
        }
        let last = Blob { offset, length: (version_and_length >> 32) as u32, checksum };
        let (summary, documents) =
            Summary::decode(&file.read_last(last)?, root).ok_or(Unusable::Damaged)?;
        let own = system::groups();
        if !summary.groups.iter().all(|group| own.contains(group)) {
            return Err(Unusable::OtherGroups);
        }
        Ok(Some(Catalog { file, last, documents, summary }))
    }

    pub(crate) fn id(&self) -> CatalogId {
        CatalogId(self.last.checksum)
    }

    /// That of all files of the index.
    pub(crate) fn index_length(&self) -> u64 {
        let segments = self.summary.segments.iter().map(|segment| segment.length());
        segments.fold(self.last.end(), u64::saturating_add)
    }

    /// Reads a listing into `buffer`, which it then borrows.
    pub(crate) fn listing<'a>(
        &self,
        blob: Blob,
        buffer: &'a mut Vec<u8>,
    ) -> Result<Listing<'a>, Unusable> {
        *buffer = self.file.read(blob)?;
        Listing::decode(buffer, blob, &self.documents).ok_or(Unusable::Damaged)
    }

    /// The directory with this path below the root, if it is indexed.
    pub(crate) fn subtree(&self, below: &Path) -> Option<Subtree> {
        let mut buffer = Vec::new();
        below.iter().try_fold(self.summary.tree.clone(), |parent, name| {
            let mut entries = self.listing(parent.listing, &mut buffer).ok()?.entries.into_iter();
            match entries.find(|entry| entry.name == name)?.record {
                Record::Directory(subtree) => Some(*subtree),
                _ => None,
            }
        })
    }

    /// Reads every listing, and gives `each` the inode and the listing of each subdirectory.
    pub(crate) fn for_each_directory(
        &self,
        mut each: impl FnMut(u64, Blob),
    ) -> Result<(), Unusable> {
        let (mut pending, mut buffer) = (vec![self.summary.tree.listing], Vec::new());
        let mut unread = self.last.offset;
        while let Some(blob) = pending.pop() {
            // No listing is part of two directories, or this could take for ever.
            unread = unread.checked_sub(blob.length.into()).ok_or(Unusable::Damaged)?;
            for entry in self.listing(blob, &mut buffer)?.entries {
                if let Record::Directory(subtree) = entry.record {
                    each(entry.inode, subtree.listing);
                    pending.push(subtree.listing);
                }
            }
        }
        Ok(())
    }
}

pub(crate) struct CatalogWriter<'a> {
    folder: &'a Folder,
    blobs: BlobWriter<BufWriter<File>>,
}

impl<'a> CatalogWriter<'a> {
    pub(crate) fn new(folder: &'a Folder) -> io::Result<CatalogWriter<'a>> {
        let mut out = BufWriter::with_capacity(256 << 10, folder.create(DRAFT)?);
        out.write_all(&[0; HEADER])?;
        Ok(CatalogWriter { folder, blobs: BlobWriter { out, offset: HEADER as u64 } })
    }

    pub(crate) fn listing(&mut self, listing: &Listing) -> io::Result<Blob> {
        self.blobs.write(&listing.encode())
    }

    /// Puts the new catalog in the place of the old one.
    ///
    /// Nothing is flushed to the disk. What a power cut tears fails its checksum, and is built again.
    pub(crate) fn commit(mut self, root: &Path, summary: &Summary) -> io::Result<()> {
        let (last, mut header) = (self.blobs.write(&summary.encode(root))?, MAGIC.to_vec());
        header.word(u64::from(last.length) << 32 | u64::from(VERSION));
        header.word(last.offset);
        header.word(last.checksum);
        self.blobs.out.rewind()?;
        self.blobs.out.write_all(&header)?;
        self.blobs.out.flush()?;
        self.folder.rename(DRAFT, CATALOG)
    }
}
