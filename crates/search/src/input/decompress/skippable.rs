//! The skippable frames that zstd and lz4 share.

use std::io::{self, Cursor, Read};

use super::Format;
use super::codec::cut_short;
use crate::input::Stream;

/// Reads a little-endian word, or nothing at the end of the input.
pub(super) fn read_word(input: &mut impl Read) -> io::Result<Option<u32>> {
    let mut bytes = Vec::with_capacity(4);
    input.take(4).read_to_end(&mut bytes)?;
    match bytes[..] {
        [] => Ok(None),
        [a, b, c, d] => Ok(Some(u32::from_le_bytes([a, b, c, d]))),
        _ => Err(cut_short()),
    }
}

pub(super) fn is_skippable(magic: u32) -> bool {
    magic & !0xf == 0x184d_2a50
}

/// Skips a frame whose magic number has been read.
pub(super) fn skip_frame(input: &mut impl Read) -> io::Result<()> {
    let length = u64::from(read_word(input)?.ok_or_else(cut_short)?);
    let skipped = io::copy(&mut input.take(length), &mut io::sink())?;
    if skipped < length { Err(cut_short()) } else { Ok(()) }
}

/// Becomes a reader of zstd or of lz4, at the first frame that is not skippable.
pub(super) struct Undecided {
    stream: Stream,
    is_decided: bool,
}

impl Undecided {
    pub(super) fn new(stream: Stream) -> Undecided {
        Undecided { stream, is_decided: false }
    }

    fn decide(&mut self) -> io::Result<()> {
        let mut input = std::mem::replace(&mut self.stream, Box::new(io::empty()));
        while let Some(magic) = read_word(&mut input)? {
            if !is_skippable(magic) {
                let format = if super::lz4::is_magic(magic) { Format::Lz4 } else { Format::Zstd };
                let whole = Cursor::new(magic.to_le_bytes()).chain(input);
                self.stream = format.reader(Box::new(whole));
                break;
            }
            skip_frame(&mut input)?;
        }
        Ok(())
    }
}

impl Read for Undecided {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        if !std::mem::replace(&mut self.is_decided, true) {
            self.decide().map_err(|error| Format::Skippable.blame(error))?;
        }
        self.stream.read(into)
    }
}
