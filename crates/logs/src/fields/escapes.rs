//! Undoes the escapes of quoted values.
//!
//! One reading serves JSON, logfmt as Go and Rust quote it, and the access logs of nginx and Apache,
//! since no escape means two things among them. A backslash before anything else is text.

/// The letter of each short escape, and what it stands for.
pub(crate) const SHORT_ESCAPES: [(u8, u8); 11] = [
    (b'"', b'"'),
    (b'\\', b'\\'),
    (b'/', b'/'),
    (b'\'', b'\''),
    (b'n', b'\n'),
    (b't', b'\t'),
    (b'r', b'\r'),
    (b'b', 0x08),
    (b'f', 0x0C),
    (b'v', 0x0B),
    (b'a', 0x07),
];

/// The letters of the escapes that give a number, and so can stand for any character.
pub(crate) const NUMERIC_ESCAPES: [u8; 3] = *b"uUx";

/// What an escape stands for.
#[derive(Clone, Copy)]
enum Unit {
    Byte(u8),
    Character(char),
}

impl Unit {
    fn len(self) -> usize {
        match self {
            Unit::Byte(_) => 1,
            Unit::Character(c) => c.len_utf8(),
        }
    }
}

fn hex(digits: &[u8]) -> Option<u32> {
    digits.first()?;
    digits.iter().try_fold(0, |value, &digit| Some(value << 4 | char::from(digit).to_digit(16)?))
}

/// The length and the meaning of the escape that `text` begins with.
fn escape(text: &[u8]) -> Option<(usize, Unit)> {
    let character = |code| Unit::Character(char::from_u32(code).unwrap_or('\u{FFFD}'));
    Some(match text {
        [b'\\', b'x', rest @ ..] => (4, Unit::Byte(hex(rest.get(..2)?)? as u8)),
        [b'\\', b'U', rest @ ..] => (10, character(hex(rest.get(..8)?)?)),
        [b'\\', b'u', b'{', rest @ ..] => {
            let digits = rest.iter().take("10FFFF}".len()).position(|&byte| byte == b'}')?;
            (4 + digits, character(hex(&rest[..digits])?))
        }
        [b'\\', b'u', rest @ ..] => {
            let first = hex(rest.get(..4)?)?;
            let second = || hex(rest[4..].strip_prefix(br"\u")?.get(..4)?);
            match (0xD800..0xDC00).contains(&first).then(second).flatten() {
                Some(low @ 0xDC00..0xE000) => {
                    (12, character(0x1_0000 + ((first - 0xD800) << 10) + (low - 0xDC00)))
                }
                _ => (6, character(first)),
            }
        }
        [b'\\', letter, ..] => (2, Unit::Byte(SHORT_ESCAPES.iter().find(|it| it.0 == *letter)?.1)),
        _ => return None,
    })
}

/// Appends `raw` to `out` with its escapes undone.
pub(super) fn unescape(mut raw: &[u8], out: &mut Vec<u8>) {
    while let Some(at) = memchr::memchr(b'\\', raw) {
        out.extend_from_slice(&raw[..at]);
        let (length, unit) = escape(&raw[at..]).unwrap_or((1, Unit::Byte(b'\\')));
        match unit {
            Unit::Byte(byte) => out.push(byte),
            Unit::Character(c) => out.extend_from_slice(c.encode_utf8(&mut [0; 4]).as_bytes()),
        }
        raw = &raw[at + length..];
    }
    out.extend_from_slice(raw);
}

/// Finds the places in a raw text for rising offsets in its unescaped form, all in one pass.
pub(super) struct RawOffsets<'t> {
    raw: &'t [u8],
    raw_at: usize,
    unescaped_at: usize,
}

impl RawOffsets<'_> {
    pub(super) fn new(raw: &[u8]) -> RawOffsets<'_> {
        RawOffsets { raw, raw_at: 0, unescaped_at: 0 }
    }

    pub(super) fn of(&mut self, offset: usize) -> usize {
        while self.unescaped_at < offset && self.raw_at < self.raw.len() {
            let (length, unit) = escape(&self.raw[self.raw_at..]).unwrap_or((1, Unit::Byte(0)));
            self.raw_at += length;
            self.unescaped_at += unit.len();
        }
        self.raw_at
    }
}
