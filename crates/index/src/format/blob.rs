//! Files that are made of blobs, each of which is checked when it is read.

use std::fs::File;
use std::io::{self, Write};
use std::os::unix::fs::FileExt;

use twox_hash::XxHash3_64;

use super::bytes::{Put, Reader};
use crate::Unusable;

/// Where a blob lies in its file, and what it must hash to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Blob {
    pub(crate) offset: u64,
    pub(crate) length: u32,
    pub(crate) checksum: u64,
}

impl Blob {
    pub(crate) fn end(self) -> u64 {
        self.offset.saturating_add(self.length.into())
    }

    pub(crate) fn encode(self, out: &mut Vec<u8>) {
        out.number(self.offset);
        out.number(self.length);
        out.word(self.checksum);
    }

    pub(crate) fn decode(bytes: &mut Reader) -> Option<Blob> {
        Some(Blob { offset: bytes.number()?, length: bytes.number()?, checksum: bytes.word()? })
    }
}

pub(crate) struct BlobFile {
    file: File,
    length: u64,
}

impl BlobFile {
    pub(crate) fn new((file, length): (File, u64)) -> BlobFile {
        BlobFile { file, length }
    }

    /// Reads what has no checksum of its own.
    pub(crate) fn read_at(&self, into: &mut [u8], offset: u64) -> Result<(), Unusable> {
        self.file.read_exact_at(into, offset).map_err(|error| match error.kind() {
            io::ErrorKind::UnexpectedEof => Unusable::Cut,
            _ => error.into(),
        })
    }

    pub(crate) fn read(&self, blob: Blob) -> Result<Vec<u8>, Unusable> {
        if blob.end() > self.length {
            return Err(Unusable::Cut);
        }
        let mut bytes = vec![0; blob.length as usize];
        self.read_at(&mut bytes, blob.offset)?;
        // A fuzzer would never get past the checksums.
        let is_sound = cfg!(fuzzing) || XxHash3_64::oneshot(&bytes) == blob.checksum;
        is_sound.then_some(bytes).ok_or(Unusable::Damaged)
    }

    /// The same for the blob that ends the file.
    pub(crate) fn read_last(&self, blob: Blob) -> Result<Vec<u8>, Unusable> {
        if blob.end() < self.length { Err(Unusable::Damaged) } else { self.read(blob) }
    }
}

pub(crate) struct BlobWriter<W> {
    pub(crate) out: W,
    /// Of the next blob.
    pub(crate) offset: u64,
}

impl<W: Write> BlobWriter<W> {
    pub(crate) fn write(&mut self, bytes: &[u8]) -> io::Result<Blob> {
        let length = bytes.len().try_into().or(Err(io::ErrorKind::FileTooLarge))?;
        let blob = Blob { offset: self.offset, length, checksum: XxHash3_64::oneshot(bytes) };
        self.offset = blob.end();
        self.out.write_all(bytes).map(|()| blob)
    }
}
