//! Telling the format from the first bytes, strictly enough that no text is taken for one.

use std::path::Path;

use super::Format;
use crate::input::archive::Kind;

/// What each of a format's first bytes may be.
struct Signature {
    format: Format,
    magic: &'static [u8],
    /// The bytes after the magic ones, each as its least and greatest value.
    then: &'static [(u8, u8)],
}

const ANY: (u8, u8) = (0, u8::MAX);

const fn exactly(byte: u8) -> (u8, u8) {
    (byte, byte)
}

/// The block size, the mark of a block, its checksum, and the top of an offset into the block. All
/// but the last could be text.
#[rustfmt::skip]
const BZIP2_BLOCK: &[(u8, u8)] = &[
    (b'1', b'9'),
    exactly(b'1'), exactly(b'A'), exactly(b'Y'), exactly(b'&'), exactly(b'S'), exactly(b'Y'),
    ANY, ANY, ANY, ANY,
    (0, 6),
];

/// The block size, and the mark of the end.
const BZIP2_EMPTY: &[(u8, u8)] =
    &[(b'1', b'9'), exactly(0x17), exactly(0x72), exactly(0x45), exactly(0x38), exactly(0x50)];

const SKIPPABLE: &[(u8, u8)] = &[(0x50, 0x5f), exactly(0x2a), exactly(0x4d), exactly(0x18)];

const SIGNATURES: [Signature; 11] = [
    Signature { format: Format::Gzip, magic: b"\x1f\x8b\x08", then: &[] },
    Signature { format: Format::Zstd, magic: b"\x28\xb5\x2f\xfd", then: &[] },
    Signature { format: Format::Skippable, magic: b"", then: SKIPPABLE },
    Signature { format: Format::Xz, magic: b"\xfd7zXZ\0", then: &[] },
    Signature { format: Format::Lzip, magic: b"LZIP", then: &[(0, 1), (12, u8::MAX), exactly(0)] },
    Signature { format: Format::Bzip2, magic: b"BZh", then: BZIP2_BLOCK },
    Signature { format: Format::Bzip2, magic: b"BZh", then: BZIP2_EMPTY },
    Signature { format: Format::Lz4, magic: b"\x04\x22\x4d\x18", then: &[] },
    Signature { format: Format::Lz4, magic: b"\x02\x21\x4c\x18", then: &[] },
    Signature { format: Format::Compress, magic: b"\x1f\x9d", then: &[(0x89, 0x90)] },
    Signature { format: Format::Compress, magic: b"\x1f\x9d", then: &[(0x09, 0x10)] },
];

impl Signature {
    fn length(&self) -> usize {
        self.magic.len() + self.then.len()
    }

    /// Whether the bytes that `head` has are right.
    fn agrees(&self, head: &[u8]) -> bool {
        let (start, rest) = head.split_at(head.len().min(self.magic.len()));
        self.magic.iter().zip(start).all(|(wanted, byte)| wanted == byte)
            && self
                .then
                .iter()
                .zip(rest)
                .all(|(&(least, most), byte)| (least..=most).contains(byte))
    }
}

/// The properties, the dictionary's size, the text's size, and the range coder's first byte.
const LZMA_HEADER: usize = 1 + 4 + 8 + 1;
/// The properties that `lzma` writes unless it is told otherwise.
const USUAL_LZMA_PROPERTIES: u8 = 0x5d;

/// The lzma format has no magic bytes, so its fields must have values that its writers give them.
fn is_lzma(head: &[u8]) -> bool {
    let Some(&[properties, a, b, c, d, ref size @ .., 0]) = head.first_chunk::<LZMA_HEADER>()
    else {
        return false;
    };
    let (dictionary, size) = (u32::from_le_bytes([a, b, c, d]), u64::from_le_bytes(*size));
    let is_round = dictionary >= 4096 && matches!(dictionary >> dictionary.trailing_zeros(), 1 | 3);
    let is_whole_mebibytes = dictionary != 0 && dictionary % (1 << 20) == 0;
    match (properties, size) {
        (..225, u64::MAX) => is_round || is_whole_mebibytes || dictionary == u32::MAX,
        (USUAL_LZMA_PROPERTIES, ..0x40_0000_0000) => is_round || is_whole_mebibytes,
        _ => false,
    }
}

/// Whether more bytes could turn `head` into a format's first bytes. A live input is kept waiting
/// for that, so a line that has ended as text is not.
pub(crate) fn may_become_magic(head: &[u8]) -> bool {
    let may_be_lzma = head.len() < LZMA_HEADER
        && matches!(head, [USUAL_LZMA_PROPERTIES] | [USUAL_LZMA_PROPERTIES, 0, ..]);
    let is_open = |it: &Signature| head.len() < it.length() && it.agrees(head);
    !(head.ends_with(b"\n") && is_text(head)) && (may_be_lzma || SIGNATURES.iter().any(is_open))
}

/// Whether `head` is text in UTF-8, in UTF-16 with a mark, or in lines of a legacy code page.
fn is_text(head: &[u8]) -> bool {
    let is_control = |byte: &u8| matches!(byte, 0..=0x06 | 0x0e..=0x1a | 0x1c..=0x1f);
    let is_utf16 = matches!(head, [0xff, 0xfe, _, 0, ..] | [0xfe, 0xff, 0, _, ..]);
    let has_lines =
        || head.contains(&b'\n') || head.utf8_chunks().all(|it| it.invalid().is_empty());
    is_utf16 || (!head.iter().any(is_control) && has_lines())
}

impl Format {
    /// The format that ripgrep takes a file of this name for.
    pub(crate) fn of_name(path: &Path) -> Option<Format> {
        Some(match path.extension()?.to_str()? {
            "gz" | "tgz" => Format::Gzip,
            "bz2" | "tbz2" => Format::Bzip2,
            "xz" | "txz" => Format::Xz,
            "lz4" => Format::Lz4,
            "lzma" => Format::Lzma,
            "br" => Format::Brotli,
            "zst" | "zstd" => Format::Zstd,
            "Z" => Format::Compress,
            _ => return None,
        })
    }

    /// Whether `head` agrees with a signature of this format, as far as it goes.
    pub(super) fn may_begin(self, head: &[u8]) -> bool {
        SIGNATURES.iter().any(|it| it.format == self && it.agrees(head))
    }

    /// The first bytes decide. The name counts for brotli, which has no mark, and for a damaged
    /// head, but never makes text or a plain archive a compressed file.
    pub(crate) fn recognise(head: &[u8], path: &Path) -> Option<Format> {
        let whole = SIGNATURES.iter().find(|it| head.len() >= it.length() && it.agrees(head));
        whole.map(|it| it.format).or(is_lzma(head).then_some(Format::Lzma)).or_else(|| {
            let format = Format::from_name(path).filter(|_| !head.is_empty())?;
            let is_cut = format.may_begin(head);
            (is_cut || !(is_text(head) || Kind::recognise(head).is_some())).then_some(format)
        })
    }

    /// Also knows the one extension that ripgrep does not.
    fn from_name(path: &Path) -> Option<Format> {
        Format::of_name(path).or((path.extension()? == "tzst").then_some(Format::Zstd))
    }
}
