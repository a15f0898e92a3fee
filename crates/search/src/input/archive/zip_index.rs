//! A zip file read by its central directory, so that its members are independent of each other.

use std::fs::File;
use std::io::{self, BufReader, Read, Seek, SeekFrom};
use std::sync::{Arc, OnceLock};
use std::time::SystemTime;

use zip::ZipArchive;
use zip::read::ZipFileEntry;

use super::tape::SharedTape;
use super::zip_data::{LOCAL_HEADER, LocalHeader};
use super::zip_stream::{CENTRAL_SIGNATURE, skip_to_member};
use super::{Kind, Member, Members, damaged, recorded_time};
use crate::system;

/// The fixed part of a record in the central directory.
const CENTRAL_HEADER: usize = 46;

/// Reads the file from the front after all, if its index leaves members out.
pub(super) fn members(file: File, first_member: Option<usize>) -> Option<Members> {
    let file = Positional { file: Arc::new(file), position: 0 };
    let archive = ZipArchive::new(BufReader::new(file.clone())).ok()?;
    let index = archive.metadata();
    // The index may be that of the last of several zips, or of one that is stored in a cut one.
    let has_earlier_members = first_member.is_some_and(|first| archive.offset() > first as u64);
    let directory = Positional { position: archive.central_directory_start(), ..file.clone() };
    if has_earlier_members || records_in_last_directory(directory) != Some(index.len()) {
        return Some(Members::of_stream(Kind::Zip, Box::new(file)));
    }
    // Only the directory marks a symbolic link, too late for a stream. So links are members in both.
    let members = (0..index.len()).filter_map(move |at| match index.entry(at) {
        Ok(entry) => (!entry.is_dir()).then(|| Ok(member(&entry, file.clone()))),
        Err(error) => Some(Err(damaged("zip", error))),
    });
    Some(Members { members: Box::new(members), is_sequential: false })
}

/// The number of records in `directory`, or None if more members follow it. An index can have fewer: it
/// keeps one for each name, and trusts a count that some archivers let wrap at 65,536.
fn records_in_last_directory(directory: Positional) -> Option<usize> {
    let tape = SharedTape::new("zip", Box::new(directory));
    let (mut tape, mut count) = (tape.lock(), 0);
    while let Some(header) = tape.peek(CENTRAL_HEADER).first_chunk::<CENTRAL_HEADER>()
        && header.starts_with(CENTRAL_SIGNATURE)
    {
        // The lengths of the name, the extra fields and the comment.
        let lengths =
            header[28..34].as_chunks().0.iter().map(|&it| usize::from(u16::from_le_bytes(it)));
        let length = CENTRAL_HEADER + lengths.sum::<usize>();
        tape.peek(length).get(..length)?;
        tape.consume(length);
        count += 1;
    }
    (!skip_to_member(&mut tape).ok()?).then_some(count)
}

/// A name that is not UTF-8 is in code page 437.
pub(super) fn name_of(entry: &ZipFileEntry<'_>) -> Vec<u8> {
    entry.name().map_or_else(|_| entry.name_raw().into(), |name| name.as_bytes().into())
}

/// The end of the day on which the member was last changed. A zip has local times without their zone.
pub(super) fn time_of(entry: &ZipFileEntry<'_>) -> Option<SystemTime> {
    let date = entry.last_modified()?;
    // Years are counted from March, so that a leap day is the last of one.
    let months = 12 * u64::from(date.year()) + u64::from(date.month()) - 3;
    let (year, month) = (months / 12, months % 12);
    let days = 365 * year + year / 4 - year / 100 + year / 400 + (153 * month + 2) / 5;
    const DAYS_BEFORE_1970: u64 = 719_468;
    recorded_time((days + u64::from(date.day()) - DAYS_BEFORE_1970) * 24 * 60 * 60)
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
    Member {
        name: name_of(entry),
        size: Some(size),
        modified: time_of(entry),
        open: Box::new(open),
    }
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
