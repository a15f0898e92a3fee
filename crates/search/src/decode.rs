//! Turning input into UTF-8: byte-order marks, UTF-16 without one, and named encodings.

use std::io::{self, BufRead, BufReader, Cursor, Read};
use std::path::Path;

use encoding_rs::{CoderResult, Decoder, UTF_8, UTF_16BE, UTF_16LE};

use crate::source::Stream;

type Charset = &'static encoding_rs::Encoding;

/// The bytes on which UTF-16 without a mark is judged.
const SAMPLE: usize = 1024;
const CHUNK: usize = 64 << 10;

/// How bytes become UTF-8.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Encoding {
    /// By a byte-order mark, or as UTF-16 where the input plainly is. Otherwise unchanged.
    #[default]
    Detect,
    /// Unchanged, with any mark.
    Raw,
    /// By a byte-order mark, or else from this encoding.
    Named(Charset),
}

/// What has to be done to an input.
pub(crate) struct Decoding {
    /// The length of its byte-order mark.
    pub(crate) mark: usize,
    pub(crate) from: Option<Charset>,
}

impl Encoding {
    /// Reads `auto`, `none` or a label of the WHATWG Encoding Standard.
    pub fn from_label(label: &str) -> Option<Encoding> {
        match label {
            "auto" => Some(Encoding::Detect),
            "none" => Some(Encoding::Raw),
            _ => encoding_rs::Encoding::for_label_no_replacement(label.as_bytes())
                .map(Encoding::Named),
        }
    }

    /// `None` if the input that starts with `head` is searched as it is.
    pub(crate) fn decoding(self, head: &[u8], terminator: u8) -> Option<Decoding> {
        match (self, encoding_rs::Encoding::for_bom(head)) {
            (Encoding::Raw, _) => None,
            // The mark of UTF-32 begins like that of UTF-16.
            (Encoding::Detect, _) if head.starts_with(b"\xFF\xFE\0\0") => None,
            (Encoding::Detect, Some((charset, mark))) if charset == UTF_8 => {
                Some(Decoding { mark, from: None })
            }
            (_, Some((charset, mark))) => Some(Decoding { mark, from: Some(charset) }),
            (Encoding::Named(charset), None) => Some(Decoding { mark: 0, from: Some(charset) }),
            (Encoding::Detect, None) if terminator == 0 => None,
            (Encoding::Detect, None) => {
                unmarked_utf16(head).map(|charset| Decoding { mark: 0, from: Some(charset) })
            }
        }
    }
}

/// Whether the encoding of a live input should wait for more than `head`. Waiting for the end of
/// the first line holds no line back.
pub(crate) fn is_too_short_to_judge(head: &[u8], terminator: u8) -> bool {
    let may_be_utf16 = match head {
        _ if terminator == 0 => false,
        [b'\n', 0] | [0, b'\n'] => true,
        // Half of a line end.
        [units @ .., b'\n'] => {
            !units.is_empty() && units.chunks(2).all(|unit| matches!(unit, [1..=0xFF, 0]))
        }
        _ => false,
    };
    head.len() < SAMPLE && (may_be_utf16 || !head.contains(&terminator))
}

fn unmarked_utf16(head: &[u8]) -> Option<Charset> {
    let sample = &head[..head.len().min(SAMPLE)];
    memchr::memchr(0, sample)?;
    let pairs = sample.as_chunks::<2>().0;
    if is_plainly_text(pairs, u16::from_le_bytes) {
        Some(UTF_16LE)
    } else {
        is_plainly_text(pairs, u16::from_be_bytes).then_some(UTF_16BE)
    }
}

/// Text has no odd control characters, and in any script some ASCII between its words and lines.
fn is_plainly_text(pairs: &[[u8; 2]], unit: fn([u8; 2]) -> u16) -> bool {
    let (mut ascii, mut newlines, mut narrow) = (0, 0, 0);
    let mut wants_low_surrogate = false;
    for &pair in pairs {
        let unit = unit(pair);
        if wants_low_surrogate != (0xDC00..0xE000).contains(&unit) {
            return false;
        }
        wants_low_surrogate = (0xD800..0xDC00).contains(&unit);
        match unit {
            0x09..=0x0D | 0x1B | 0x20..=0x7E => ascii += 1,
            0x00..=0x9F | 0xFFFE.. => return false,
            // Also reads as two characters of 8-bit text.
            _ => narrow += usize::from(pair.iter().all(|byte| matches!(byte, b'\n' | b' '..=b'~'))),
        }
        newlines += usize::from(unit == 0x0A);
    }
    let units = pairs.len();
    let nearly_all_ascii = ascii * 10 >= units * 8 && (units >= 8 || (newlines > 0 && units >= 2));
    nearly_all_ascii || (newlines > 0 && units >= 8 && ascii * 32 >= units && narrow * 2 < units)
}

/// Reads `input` as UTF-8. A malformed sequence becomes U+FFFD.
pub(crate) fn transcode(input: Stream, from: Charset) -> Stream {
    Box::new(Transcoder {
        input: BufReader::with_capacity(CHUNK, input),
        decoder: Some(from.new_decoder_without_bom_handling()),
        decoded: Cursor::default(),
    })
}

struct Transcoder {
    input: BufReader<Stream>,
    /// `None` once the input has ended.
    decoder: Option<Decoder>,
    decoded: Cursor<Vec<u8>>,
}

impl Read for Transcoder {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        loop {
            let count = self.decoded.read(into)?;
            let (0, Some(decoder)) = (count, &mut self.decoder) else { return Ok(count) };
            let raw = self.input.fill_buf()?;
            let last = raw.is_empty();
            let decoded = self.decoded.get_mut();
            decoded.resize(CHUNK, 0);
            let (result, read, written, _) = decoder.decode_to_utf8(raw, decoded, last);
            decoded.truncate(written);
            self.decoded.set_position(0);
            self.input.consume(read);
            if last && result == CoderResult::InputEmpty {
                self.decoder = None;
            }
        }
    }
}

/// Reads a whole file, or standard input for `-`, without its mark and converted from UTF-16.
///
/// # Errors
///
/// If it cannot be read.
pub fn read_text(path: &Path) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    if path == Path::new("-") {
        io::stdin().read_to_end(&mut bytes)?;
    } else {
        bytes = std::fs::read(path)?;
    }
    let short_utf16 = || short_utf16(&bytes).map(|from| Decoding { mark: 0, from: Some(from) });
    Ok(match Encoding::Detect.decoding(&bytes, b'\n').or_else(short_utf16) {
        None => bytes,
        Some(Decoding { mark, from: None }) => bytes.split_off(mark),
        Some(Decoding { mark, from: Some(charset) }) => {
            charset.decode_without_bom_handling(&bytes[mark..]).0.into_owned().into_bytes()
        }
    })
}

/// A word or two are too little to judge any file by, but enough for one that is known to be text.
fn short_utf16(text: &[u8]) -> Option<Charset> {
    let (units, []) = text.as_chunks::<2>() else { return None };
    let is_narrow = |high: usize| units.iter().all(|unit| unit[high] == 0 && unit[1 - high] != 0);
    if is_narrow(1) { Some(UTF_16LE) } else { is_narrow(0).then_some(UTF_16BE) }
}
