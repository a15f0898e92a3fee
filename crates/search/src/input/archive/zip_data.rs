//! From the stored bytes of a zip member to its text, with its checksum checked.

use std::io::{self, BufReader, Cursor, Read};
use std::sync::{Arc, OnceLock};

use flate2::Crc;

use super::damaged;
use crate::input::Stream;
use crate::input::decompress::Format;

/// The fixed part of the header before each member.
pub(super) const LOCAL_HEADER: usize = 30;
/// That, and enough of a name to judge it by.
pub(super) const PLAUSIBLE_HEADER: usize = LOCAL_HEADER + 8;
pub(super) const LOCAL_SIGNATURE: &[u8] = b"PK\x03\x04";

// Bits of the flags.
const ENCRYPTED: u16 = 1;
const LZMA_HAS_END_MARK: u16 = 1 << 1;
pub(super) const HAS_DESCRIPTOR: u16 = 1 << 3;

/// What a local header says that the `zip` crate does not give out, or refuses.
#[derive(Clone, Copy)]
pub(super) struct LocalHeader {
    pub(super) flags: u16,
    method: u16,
    /// With the name and the extra fields.
    pub(super) length: usize,
}

impl LocalHeader {
    pub(super) fn new(bytes: &[u8; LOCAL_HEADER]) -> Option<LocalHeader> {
        let field = |at: usize| u16::from_le_bytes([bytes[at], bytes[at + 1]]);
        let length = LOCAL_HEADER + usize::from(field(26)) + usize::from(field(28));
        bytes.starts_with(LOCAL_SIGNATURE).then(|| LocalHeader {
            flags: field(6),
            method: field(8),
            length,
        })
    }

    /// Whether `bytes` begin with what an archiver would write. Outside an archive a signature is not
    /// enough, since programs that read zip files have it too.
    pub(super) fn is_plausible(bytes: &[u8; PLAUSIBLE_HEADER]) -> bool {
        const NEWEST_VERSION: u8 = 63;
        const LONGEST_NAME: usize = 4096;
        let name_length = usize::from(u16::from_le_bytes([bytes[26], bytes[27]]));
        let header = bytes.first_chunk().and_then(LocalHeader::new);
        header.is_some_and(|header| matches!(header.method, 0..=20 | 93..=99))
            && (bytes[4] <= NEWEST_VERSION && (1..=LONGEST_NAME).contains(&name_length))
            && !bytes[LOCAL_HEADER..].iter().take(name_length).any(u8::is_ascii_control)
    }

    /// `checksum` is known by the time that `data` has ended.
    pub(super) fn decode(
        self,
        data: Stream,
        size: Option<u64>,
        checksum: Arc<OnceLock<u32>>,
    ) -> io::Result<Stream> {
        let unsupported = |message| Err(io::Error::new(io::ErrorKind::Unsupported, message));
        let text = match self.method {
            _ if self.flags & ENCRYPTED != 0 => {
                return unsupported("it is encrypted; unpack it with its password first".into());
            }
            0 => data,
            8 => Format::Deflate.reader(data),
            9 => Box::new(deflate64::Deflate64Decoder::with_buffer(BufReader::new(data))),
            12 => Format::Bzip2.reader(data),
            14 => as_lzma_file(data, size.filter(|_| self.flags & LZMA_HAS_END_MARK == 0))?,
            93 => Format::Zstd.reader(data),
            95 => Format::Xz.reader(data),
            method => {
                return unsupported(format!(
                    "zip's compression method {method} is not supported; unpack it first"
                ));
            }
        };
        Ok(Box::new(Checked { text, sum: Crc::new(), expected: checksum }))
    }
}

/// Zip has a version and a length before the properties, and not the size after them.
fn as_lzma_file(mut data: Stream, size: Option<u64>) -> io::Result<Stream> {
    let mut header = [0; 9];
    data.read_exact(&mut header).map_err(|_| damaged("zip", "invalid LZMA header"))?;
    let header = [&header[4..], &size.unwrap_or(u64::MAX).to_le_bytes()].concat();
    Ok(Format::Lzma.reader(Box::new(Cursor::new(header).chain(data))))
}

struct Checked {
    text: Stream,
    sum: Crc,
    expected: Arc<OnceLock<u32>>,
}

impl Read for Checked {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        let count = self.text.read(into)?;
        self.sum.update(&into[..count]);
        match self.expected.get() {
            Some(&expected) if count == 0 && !into.is_empty() && expected != self.sum.sum() => {
                Err(damaged("zip", "wrong checksum"))
            }
            _ => Ok(count),
        }
    }
}
