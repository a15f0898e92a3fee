//! A zip file read by its central directory, so that its members are independent of each other.

use std::fs::File;
use std::io::{self, BufReader, Read, Seek, SeekFrom};
use std::sync::{Arc, OnceLock};

use zip::ZipArchive;
use zip::read::ZipFileEntry;

use super::zip_data::{LOCAL_HEADER, LocalHeader};
use super::{Kind, Member, Members, damaged};
use crate::system;

pub(super) fn members(file: File, has_prefix: bool) -> Option<Members> {
    let file = Positional { file: Arc::new(file), position: 0 };
    let archive = ZipArchive::new(BufReader::new(file.clone())).ok()?;
    let index = archive.metadata();
    if archive.offset() > 0 && !has_prefix {
        // A zip that has lost its end can still have the index of one that is stored in it.
        return None;
    }
    if archive.has_duplicate_names() {
        // The index keeps one member for each name, and the others must be searched too.
        let position = archive.offset();
        return Some(Members::of_stream(Kind::Zip, Box::new(Positional { position, ..file })));
    }
    let members = (0..index.len()).filter_map(move |at| match index.entry(at) {
        Ok(entry) => entry.is_file().then(|| Ok(member(&entry, file.clone()))),
        Err(error) => Some(Err(damaged("zip", error))),
    });
    Some(Members { members: Box::new(members), is_sequential: false })
}

/// A name that is not UTF-8 is in code page 437.
pub(super) fn name_of(entry: &ZipFileEntry<'_>) -> Vec<u8> {
    entry.name().map_or_else(|_| entry.name_raw().into(), |name| name.as_bytes().into())
}

fn member(entry: &ZipFileEntry<'_>, mut file: Positional) -> Member {
    let (start, stored_size, size) = (entry.header_start(), entry.compressed_size(), entry.size());
    let checksum = Arc::new(OnceLock::from(entry.crc32()));
    let open = move || {
        let mut bytes = [0; LOCAL_HEADER];
        file.position = start;
        let header = file.read_exact(&mut bytes).ok().and_then(|()| LocalHeader::new(&bytes));
        let header = header.ok_or_else(|| damaged("zip", "invalid header"))?;
        file.position = start + header.length as u64;
        header.decode(Box::new(file.take(stored_size)), Some(size), checksum)
    };
    Member { name: name_of(entry), size: Some(size), open: Box::new(open) }
}

/// A reader with a position of its own in a shared file.
#[derive(Clone)]
struct Positional {
    file: Arc<File>,
    position: u64,
}

impl Read for Positional {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        system::read_at(&self.file, into, self.position)
            .inspect(|&count| self.position += count as u64)
    }
}

impl Seek for Positional {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let position = match to {
            SeekFrom::Start(position) => Some(position),
            SeekFrom::Current(offset) => self.position.checked_add_signed(offset),
            SeekFrom::End(offset) => self.file.metadata()?.len().checked_add_signed(offset),
        };
        self.position = position.ok_or(io::ErrorKind::InvalidInput)?;
        Ok(self.position)
    }
}
