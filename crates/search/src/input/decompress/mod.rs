//! Recognising and reading compressed input, inside the process.

mod codec;

use std::io::{self, BufReader, Read};
use std::path::Path;

use crate::input::Stream;
use codec::{Brotli, Bzip2, Codec, Gzip, Lz4, Lzma, Members, Xz, Zstd};

const INPUT_BUFFER: usize = 128 << 10;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Format {
    Gzip,
    Zstd,
    Xz,
    Lzma,
    Bzip2,
    Lz4,
    Brotli,
}

/// `?` stands for any byte.
const MAGIC: [(&[u8], Format); 8] = [
    (b"\x1f\x8b", Format::Gzip),
    (b"\x28\xb5\x2f\xfd", Format::Zstd),
    (b"?\x2a\x4d\x18", Format::Zstd),
    (b"\xfd7zXZ\0", Format::Xz),
    (b"\x5d\0\0", Format::Lzma),
    (b"BZh?1AY&SY", Format::Bzip2),
    (b"BZh?\x17\x72\x45\x38\x50\x90", Format::Bzip2),
    (b"\x04\x22\x4d\x18", Format::Lz4),
];

fn agrees(magic: &[u8], head: &[u8]) -> bool {
    magic.iter().zip(head).all(|(&wanted, &byte)| wanted == b'?' || wanted == byte)
}

/// Whether more bytes could turn `head` into a format's magic bytes.
pub(crate) fn may_become_magic(head: &[u8]) -> bool {
    head != b"\n" && MAGIC.iter().any(|(magic, _)| head.len() < magic.len() && agrees(magic, head))
}

impl Format {
    /// The magic bytes decide. The name speaks for brotli, which has none, and for a damaged head.
    pub(crate) fn recognise(head: &[u8], path: &Path) -> Option<Format> {
        let by_magic =
            MAGIC.iter().find(|(magic, _)| head.len() >= magic.len() && agrees(magic, head));
        by_magic.map(|&(_, format)| format).or_else(|| match path.extension()?.to_str()? {
            _ if head.is_empty() => None,
            "gz" | "tgz" => Some(Format::Gzip),
            "zst" | "zstd" => Some(Format::Zstd),
            "xz" | "txz" => Some(Format::Xz),
            "lzma" => Some(Format::Lzma),
            "bz2" | "tbz2" => Some(Format::Bzip2),
            "lz4" => Some(Format::Lz4),
            "br" => Some(Format::Brotli),
            _ => None,
        })
    }

    pub(crate) fn reader(self, input: Stream) -> Stream {
        let input = BufReader::with_capacity(INPUT_BUFFER, input);
        let inner: Stream = match self {
            Format::Gzip => Box::new(Members::<Gzip>::new(input)),
            Format::Zstd => Box::new(Zstd::new(input)),
            Format::Xz => Box::new(Members::<Xz>::new(input)),
            Format::Lzma => Box::new(Members::<Lzma>::new(input)),
            Format::Bzip2 => Box::new(Members::<Bzip2>::new(input)),
            Format::Lz4 => Box::new(Lz4::new(input)),
            Format::Brotli => Box::new(Members::<Brotli>::new(input)),
        };
        Box::new(Named { format: self, inner })
    }
}

/// Brotli has no magic bytes, so an input with no telling name is tried. Other data often starts
/// as a stored block does, but hardly ever expands to lines of text or ends just as a stream must.
pub(crate) fn is_plainly_brotli(head: &[u8]) -> bool {
    const TRIAL_OUTPUT: usize = 64 << 10;

    let is_utf8 = !std::str::from_utf8(head).is_err_and(|error| error.error_len().is_some());
    if is_utf8 && head.iter().all(|&byte| byte >= b'\t') {
        return false;
    }
    let (mut codec, mut text) = (Brotli::new(), vec![0; TRIAL_OUTPUT]);
    let (mut consumed, mut produced) = (0, 0);
    let is_whole = loop {
        let step = codec.step(&head[consumed..], &mut text[produced..], false);
        (consumed, produced) = (consumed + step.consumed, produced + step.produced);
        match step.ended {
            Err(_) => return false,
            Ok(true) => break consumed == head.len(),
            Ok(false) if consumed == head.len() || produced == text.len() => break false,
            Ok(false) => {}
        }
    };
    let text = &text[..produced];
    let has_lines = text.contains(&b'\n') && text.iter().any(u8::is_ascii_alphanumeric);
    (is_whole && produced > 0) || (produced > consumed && has_lines)
}

/// Says in each error which format was being read.
struct Named {
    format: Format,
    inner: Stream,
}

impl Read for Named {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        self.inner.read(into).map_err(|error| {
            if error.raw_os_error().is_some() || error.kind() == io::ErrorKind::OutOfMemory {
                return error;
            }
            let format = format!("{:?}", self.format).to_lowercase();
            io::Error::other(format!("the {format} data is cut short or damaged ({error})"))
        })
    }
}
