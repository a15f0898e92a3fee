//! A zip read from front to back by its local headers: on a pipe, inside another archive, or when
//! its central directory is lost or does not list every member.

use std::io;
use std::sync::{Arc, OnceLock};

use memchr::memmem;

use super::tape::{Extent, Scan, SharedTape, Tape};
use super::zip_data::{
    HAS_DESCRIPTOR, LOCAL_HEADER, LOCAL_SIGNATURE, LocalHeader, PLAUSIBLE_HEADER,
};
use super::zip_index::{name_of, time_of};
use super::{Member, damaged};
use crate::input::Stream;

const DESCRIPTOR_SIGNATURE: &[u8] = b"PK\x07\x08";
pub(super) const CENTRAL_SIGNATURE: &[u8] = b"PK\x01\x02";
const END_SIGNATURE: &[u8] = b"PK\x05\x06";
const SIGNATURE: usize = 4;

/// The lengths of a data descriptor without its signature: the checksum, and two sizes of 32 or 64 bits.
const DESCRIPTORS: [usize; 2] = [12, 20];
const LONGEST_DESCRIPTOR: usize = SIGNATURE + DESCRIPTORS[1];

/// An archive that was meant to be split, and was not, begins with one of these.
const SPLIT_MARKS: [&[u8]; 2] = [DESCRIPTOR_SIGNATURE, b"PK00"];

pub(super) fn is_start(head: &[u8]) -> bool {
    let is_empty = head.starts_with(END_SIGNATURE) && head.get(SIGNATURE..20) == Some(&[0; 16]);
    let unmarked = SPLIT_MARKS.iter().find_map(|&mark| head.strip_prefix(mark)).unwrap_or(head);
    is_empty || unmarked.starts_with(LOCAL_SIGNATURE)
}

/// The place of the first local header in `bytes`, which need not begin as a zip does.
pub(crate) fn find_first_member(bytes: &[u8]) -> Option<usize> {
    let is_header = |&at: &usize| bytes[at..].first_chunk().is_some_and(LocalHeader::is_plausible);
    memmem::find_iter(bytes, LOCAL_SIGNATURE).find(is_header)
}

/// Finds the end of a member whose header has no size, by the descriptor after it: that gives the
/// number of bytes so far, and either has a signature or is followed by one. So even a stored or
/// an encrypted member streams, and damage inside one does not hide the next.
fn until_descriptor(checksum: Arc<OnceLock<u32>>) -> Extent {
    let mut passed = 0_u64;
    Extent::Scanned(Box::new(move |bytes, is_all| {
        let word = |at: usize| Some(u32::from_le_bytes(*bytes.get(at..)?.first_chunk()?));
        // The end of the data and the checksum, if the fields at `at` are those of its descriptor.
        let ends_at = |end: usize, at: usize| {
            (word(at + 4)? == (passed + end as u64) as u32).then_some((end, word(at)?))
        };
        let found =
            memmem::find_iter(bytes, b"PK").find_map(|at| match bytes.get(at..at + SIGNATURE)? {
                DESCRIPTOR_SIGNATURE => ends_at(at, at + SIGNATURE),
                LOCAL_SIGNATURE | CENTRAL_SIGNATURE => DESCRIPTORS
                    .iter()
                    .filter_map(|&length| at.checked_sub(length))
                    .find_map(|end| ends_at(end, end)),
                _ => None,
            });
        let count = match found {
            Some((0, sum)) => {
                checksum.get_or_init(|| sum);
                return Scan::End;
            }
            Some((end, _)) => end,
            None if is_all => bytes.len(),
            None => bytes.len().saturating_sub(LONGEST_DESCRIPTOR),
        };
        passed += count as u64;
        if count == 0 { Scan::Undecided } else { Scan::Data(count) }
    }))
}

/// Passes what is no member: a prefix, a central directory, or other bytes after one. Returns whether a
/// member follows, as it does in a zip that was appended to and in two that were joined.
pub(super) fn skip_to_member(tape: &mut Tape) -> io::Result<bool> {
    loop {
        let bytes = tape.peek(PLAUSIBLE_HEADER);
        let Some(last) = bytes.len().checked_sub(PLAUSIBLE_HEADER) else {
            return tape.drain().map(|()| false);
        };
        let found = find_first_member(bytes);
        tape.consume(found.unwrap_or(last + 1));
        if found.is_some() {
            return Ok(true);
        }
    }
}

/// Goes from the end of a member to the next local header, and returns whether there is one.
fn find_header(tape: &mut Tape) -> io::Result<bool> {
    /// Android signs an archive with a block that ends so, between the members and the directory.
    const SIGNED_END: &[u8] = b"APK Sig Block 42PK\x01\x02";

    let mut skipped = 0;
    loop {
        let next = tape.peek(SIGNED_END.len());
        match next.get(..SIGNATURE) {
            None => return Err(tape.cut()),
            Some(_) if next.starts_with(SIGNED_END) => return skip_to_member(tape),
            Some(LOCAL_SIGNATURE | CENTRAL_SIGNATURE | END_SIGNATURE)
                if skipped > LONGEST_DESCRIPTOR =>
            {
                return Err(damaged("zip", "invalid header; the search goes on at the next one"));
            }
            Some(LOCAL_SIGNATURE) => return Ok(true),
            Some(CENTRAL_SIGNATURE | END_SIGNATURE) => return skip_to_member(tape),
            Some(_) => {
                let count = memchr::memchr2(b'P', b'A', &next[1..]).map_or(next.len(), |at| at + 1);
                tape.consume(count);
                skipped += count;
            }
        }
    }
}

pub(super) struct ZipStream {
    tape: SharedTape,
    is_at_start: bool,
}

impl ZipStream {
    pub(super) fn new(input: Stream) -> ZipStream {
        ZipStream { tape: SharedTape::new("zip", input), is_at_start: true }
    }

    fn next_member(&mut self, tape: &mut Tape) -> io::Result<Option<Member>> {
        loop {
            tape.begin(Extent::Bytes(0))?;
            let has_prefix =
                std::mem::take(&mut self.is_at_start) && !is_start(tape.peek(2 * SIGNATURE));
            let find = if has_prefix { skip_to_member } else { find_header };
            if tape.is_end_reported() || !find(tape)? {
                return Ok(None);
            }
            let Some(header) = tape.peek(LOCAL_HEADER).first_chunk().and_then(LocalHeader::new)
            else {
                return Err(tape.cut());
            };
            let mut bytes = tape.take(header.length)?;
            // The `zip` crate reads the name and the sizes of a plain stored member only.
            bytes[6..10].fill(0);
            let mut bytes = &bytes[..];
            let parsed =
                zip::read::read_zipfile_from_stream(&mut bytes).map_err(|it| damaged("zip", it))?;
            let Some(parsed) = parsed else { continue };
            let (entry, checksum) = (parsed.entry(), Arc::new(OnceLock::new()));
            let size = (header.flags & HAS_DESCRIPTOR == 0).then(|| entry.size());
            if size.is_some() {
                checksum.get_or_init(|| entry.crc32());
                tape.begin(Extent::Bytes(entry.compressed_size()))?;
            } else {
                tape.begin(until_descriptor(checksum.clone()))?;
            }
            if !entry.is_dir() {
                let data = Box::new(self.tape.data(tape));
                let open = Box::new(move || header.decode(data, size, checksum));
                let (name, modified) = (name_of(&entry), time_of(&entry));
                return Ok(Some(Member { name, size, modified, open }));
            }
        }
    }
}

impl Iterator for ZipStream {
    type Item = io::Result<Member>;

    fn next(&mut self) -> Option<io::Result<Member>> {
        let tape = self.tape.clone();
        self.next_member(&mut tape.lock()).transpose()
    }
}
