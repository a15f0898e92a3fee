//! Tar, in its V7, ustar, GNU and PAX forms.

use std::io::{self, Read};

use tar::Header;

use super::sparse::{self, Stretch};
use super::tape::{Extent, SharedTape, Tape};
use super::{Member, damaged, recorded_time};
use crate::input::Stream;

pub(super) const BLOCK: usize = 512;

/// The limit on a long name or a PAX header, which are held in memory.
const LARGEST_EXTENSION: u64 = 16 << 20;

/// Whether the checksum is right. Some old programs summed the bytes as signed.
pub(super) fn is_header(block: &[u8; BLOCK]) -> bool {
    const CHECKSUM: std::ops::Range<usize> = 148..156;
    let header = Header::from_byte_slice(block);
    let bytes = || block[..CHECKSUM.start].iter().chain(b"        ").chain(&block[CHECKSUM.end..]);
    // Every header pads some field with NUL, which sets it apart from text that sums right.
    memchr::memchr(0, block).is_some()
        && header.cksum().is_ok_and(|stored| {
            stored == bytes().map(|&byte| u32::from(byte)).sum()
                || i64::from(stored) == bytes().map(|&byte| i64::from(byte as i8)).sum()
        })
}

/// What the headers before a member's own say of it.
#[derive(Default)]
struct Extensions {
    name: Option<Vec<u8>>,
    sparse_name: Option<Vec<u8>>,
    stored_size: Option<u64>,
    /// The length of a sparse file with its holes.
    real_size: Option<u64>,
    /// The offset and the length of each of its stretches of data, in turn.
    sparse_map: Vec<u64>,
    has_map_in_data: bool,
}

impl Extensions {
    /// Each record is its own length, a space, `key=value` and a newline. The `tar` crate splits them
    /// at newlines, which a value may hold.
    fn read_pax(&mut self, mut records: &[u8]) -> Option<()> {
        while records.first().is_some_and(|&byte| byte != 0) {
            let space = memchr::memchr(b' ', records)?;
            let (record, rest) =
                records.split_at_checked(decimal(&records[..space])?.try_into().ok()?)?;
            let pair = record.get(space + 1..)?.strip_suffix(b"\n")?;
            let equals = memchr::memchr(b'=', pair)?;
            let value = &pair[equals + 1..];
            match &pair[..equals] {
                _ if value.is_empty() => {}
                b"path" => self.name = Some(value.into()),
                b"size" => self.stored_size = Some(decimal(value)?),
                b"GNU.sparse.name" => self.sparse_name = Some(value.into()),
                b"GNU.sparse.size" | b"GNU.sparse.realsize" => {
                    self.real_size = Some(decimal(value)?)
                }
                b"GNU.sparse.major" => self.has_map_in_data = value == b"1",
                b"GNU.sparse.offset" | b"GNU.sparse.numbytes" | b"GNU.sparse.map" => {
                    for number in value.split(|&byte| byte == b',') {
                        self.sparse_map.push(decimal(number)?);
                    }
                }
                _ => {}
            }
            records = rest;
        }
        Some(())
    }

    /// The map of GNU's own format is in the header, and in blocks after it.
    fn read_gnu_map(&mut self, header: &Header, tape: &mut Tape) -> io::Result<()> {
        let invalid = |_| damaged("tar", "invalid map of a sparse file");
        let Some(header) = header.as_gnu() else { return Ok(()) };
        self.real_size = Some(header.real_size().map_err(invalid)?);
        let mut add = |stretches: &[tar::GnuSparseHeader]| -> io::Result<()> {
            for stretch in stretches.iter().filter(|it| !it.is_empty()) {
                self.sparse_map.extend([stretch.offset()?, stretch.length()?]);
            }
            sparse::check_map_size(self.sparse_map.len() as u64 / 2)
        };
        add(&header.sparse).map_err(invalid)?;
        let (mut goes_on, mut block) = (header.is_extended(), tar::GnuExtSparseHeader::new());
        while goes_on {
            block.as_mut_bytes().copy_from_slice(&tape.take(BLOCK)?);
            add(block.sparse()).map_err(invalid)?;
            goes_on = block.is_extended();
        }
        Ok(())
    }
}

pub(super) fn decimal(digits: &[u8]) -> Option<u64> {
    str::from_utf8(digits).ok()?.parse().ok()
}

pub(super) struct Tar {
    tape: SharedTape,
    /// The bytes between the end of the current member and the next block.
    padding: usize,
    /// A block that is no header is no news: it follows damage, or the mark of the end.
    is_between_archives: bool,
}

impl Tar {
    pub(super) fn new(input: Stream) -> Tar {
        Tar { tape: SharedTape::new("tar", input), padding: 0, is_between_archives: false }
    }

    /// It looks past the mark of the end, since archives can be joined with `cat`.
    fn next_header(&mut self, tape: &mut Tape) -> io::Result<Option<Header>> {
        tape.begin(Extent::Bytes(0))?;
        if tape.is_end_reported() {
            return Ok(None);
        }
        tape.take(std::mem::take(&mut self.padding))?;
        loop {
            let Some(block) = tape.peek(BLOCK).first_chunk().copied() else {
                let is_whole =
                    self.is_between_archives || tape.peek(1).iter().all(|&byte| byte == 0);
                return if is_whole { tape.drain().map(|()| None) } else { Err(tape.cut()) };
            };
            tape.consume(BLOCK);
            let was_between = std::mem::replace(&mut self.is_between_archives, !is_header(&block));
            if !self.is_between_archives {
                return Ok(Some(Header::from_byte_slice(&block).clone()));
            } else if !was_between && block != [0; BLOCK] {
                return Err(damaged("tar", "invalid header; the search goes on at the next one"));
            }
        }
    }

    fn next_member(&mut self, tape: &mut Tape) -> io::Result<Option<Member>> {
        let mut extensions = Extensions::default();
        while let Some(header) = self.next_header(tape)? {
            let kind = header.entry_type().as_byte();
            let is_extension = matches!(kind, b'L' | b'K' | b'x' | b'X' | b'g');
            let size = match extensions.stored_size.filter(|_| !is_extension) {
                // Links, devices, directories and FIFOs have no data, whatever their size says.
                _ if matches!(kind, b'1'..=b'6') => 0,
                Some(size) => size,
                // GNU tar leaves the size of a volume label blank.
                None if header.as_old().size.iter().all(|byte| matches!(byte, 0 | b' ')) => 0,
                None => header.entry_size().map_err(|_| damaged("tar", "invalid size"))?,
            };
            if kind == b'S' {
                extensions.read_gnu_map(&header, tape)?;
            }
            self.padding = (size.wrapping_neg() % BLOCK as u64) as usize;
            if matches!(kind, b'L' | b'x' | b'X') && size <= LARGEST_EXTENSION {
                let mut data = tape.take(size as usize)?;
                if kind == b'L' {
                    data.truncate(memchr::memchr(0, &data).unwrap_or(data.len()));
                    extensions.name = Some(data);
                } else {
                    extensions
                        .read_pax(&data)
                        .ok_or_else(|| damaged("tar", "invalid PAX header"))?;
                }
                continue;
            }
            tape.begin(Extent::Bytes(size))?;
            if matches!(kind, b'L' | b'x' | b'X') {
                return Err(damaged("tar", "an extended header is over the limit of 16 MiB"));
            } else if !is_extension {
                let mut extensions = std::mem::take(&mut extensions);
                let name = extensions.sparse_name.take().or(extensions.name.take());
                let name = name.unwrap_or_else(|| header.path_bytes().into());
                // POSIX has unknown kinds read as regular files. `D` and `V` are GNU's lists and labels.
                if !matches!(kind, b'1'..=b'6' | b'D' | b'V') && !name.ends_with(b"/") {
                    let member = member(name, size, extensions, Box::new(self.tape.data(tape)));
                    let modified = header.mtime().ok().and_then(recorded_time);
                    return Ok(Some(Member { modified, ..member }));
                }
                log::debug!("ignoring the member {}: it is no regular file", name.escape_ascii());
            }
        }
        Ok(None)
    }
}

fn member(name: Vec<u8>, size: u64, extensions: Extensions, mut data: Stream) -> Member {
    let Extensions { real_size, mut sparse_map, has_map_in_data, .. } = extensions;
    let open = move || {
        let Some(real_size) = real_size else { return Ok(data) };
        if has_map_in_data {
            sparse_map = sparse::read_map(data.by_ref())?;
        }
        let stretches =
            sparse_map.as_chunks().0.iter().map(|&[offset, length]| Stretch { offset, length });
        Ok(Box::new(sparse::Filled::new(data, stretches.collect(), real_size)) as Stream)
    };
    Member { name, size: real_size.or(Some(size)), modified: None, open: Box::new(open) }
}

impl Iterator for Tar {
    type Item = io::Result<Member>;

    fn next(&mut self) -> Option<io::Result<Member>> {
        let tape = self.tape.clone();
        self.next_member(&mut tape.lock()).transpose()
    }
}
