//! The frame and legacy formats of lz4, round the block decoder of `lz4_flex`.
//!
//! That crate's own frame reader refuses skippable frames, takes a cut input for a whole one, and
//! drops a cut block, which at the usual 4 MiB is often the whole file.

use std::hash::Hasher;
use std::io::{self, Read};
use std::ops::Range;

use twox_hash::XxHash32;

use super::codec::{cut_short, other_bytes_follow};
use super::skippable::{is_skippable, read_word, skip_frame};

const FRAME_MAGIC: u32 = 0x184d_2204;
const LEGACY_MAGIC: u32 = 0x184c_2102;
const LEGACY_BLOCK: usize = 8 << 20;
/// A larger word in the place of a legacy block's size is the magic number of the next frame.
const LEGACY_BLOCK_BOUND: usize = LEGACY_BLOCK + LEGACY_BLOCK / 255 + 16;
/// How far back a match can reach.
const WINDOW: usize = 64 << 10;
/// The bit of a block's size that says that it is not compressed.
const STORED: u32 = 1 << 31;

// The flags of a frame.
const HAS_DICTIONARY: u8 = 1;
const HAS_CHECKSUM: u8 = 1 << 2;
const HAS_SIZE: u8 = 1 << 3;
const HAS_BLOCK_CHECKSUMS: u8 = 1 << 4;
const INDEPENDENT_BLOCKS: u8 = 1 << 5;

pub(super) fn is_magic(word: u32) -> bool {
    word == FRAME_MAGIC || word == LEGACY_MAGIC
}

fn ensure(holds: bool, otherwise: &'static str) -> io::Result<()> {
    if holds { Ok(()) } else { Err(io::Error::other(otherwise)) }
}

struct Frame {
    flags: u8,
    largest_block: usize,
    /// The size that the header gives, and the size and checksum of the blocks so far.
    declared_size: Option<u64>,
    size: u64,
    checksum: XxHash32,
}

enum State {
    BetweenFrames,
    Legacy,
    Frame(Frame),
    /// The error waits here until the bytes before it have been read.
    Failed(io::Error),
    Ended,
}

pub(super) struct Lz4<R> {
    input: R,
    state: State,
    compressed: Vec<u8>,
    block: Vec<u8>,
    /// The part of `block` that has not been read yet.
    unread: Range<usize>,
    /// The end of the frame's text so far, if its blocks are linked.
    window: Vec<u8>,
    has_frame: bool,
}

impl<R: Read> Lz4<R> {
    pub(super) fn new(input: R) -> Lz4<R> {
        let (compressed, block, unread, window) = Default::default();
        Lz4 {
            input,
            state: State::BetweenFrames,
            compressed,
            block,
            unread,
            window,
            has_frame: false,
        }
    }

    fn word(&mut self) -> io::Result<u32> {
        read_word(&mut self.input)?.ok_or_else(cut_short)
    }

    /// Adds `count` bytes of input to `compressed`, or as many as there are.
    fn take(&mut self, count: usize) -> io::Result<()> {
        let taken = self.input.by_ref().take(count as u64).read_to_end(&mut self.compressed)?;
        if taken < count { Err(cut_short()) } else { Ok(()) }
    }

    fn start_frame(&mut self, magic: u32) -> io::Result<State> {
        self.window.clear();
        let is_first = !std::mem::replace(&mut self.has_frame, true);
        match magic {
            FRAME_MAGIC => self.read_descriptor().map(State::Frame),
            LEGACY_MAGIC => Ok(State::Legacy),
            _ if is_skippable(magic) => skip_frame(&mut self.input).map(|()| State::BetweenFrames),
            _ if is_first => Err(io::Error::other("wrong first bytes")),
            _ => Err(other_bytes_follow()),
        }
    }

    fn read_descriptor(&mut self) -> io::Result<Frame> {
        self.compressed.clear();
        self.take(2)?;
        let (flags, size_code) = (self.compressed[0], self.compressed[1] >> 4);
        ensure(flags >> 6 == 1 && (4..8).contains(&size_code), "invalid frame header")?;
        let length_if = |flag: u8, length: usize| if flags & flag == 0 { 0 } else { length };
        self.take(length_if(HAS_SIZE, 8) + length_if(HAS_DICTIONARY, 4) + 1)?;
        let (fields, check) = self.compressed.split_at(self.compressed.len() - 1);
        ensure(XxHash32::oneshot(0, fields).to_le_bytes()[1] == check[0], "invalid frame header")?;
        Ok(Frame {
            flags,
            largest_block: 1 << (8 + 2 * size_code),
            declared_size: fields[2..].first_chunk().map(|&bytes| u64::from_le_bytes(bytes)),
            size: 0,
            checksum: XxHash32::with_seed(0),
        })
    }

    /// Reads and decodes a block. Of one that is cut short, it decodes what is there.
    fn read_block(&mut self, size: usize, is_stored: bool, largest: usize) -> io::Result<()> {
        self.compressed.clear();
        let taken = self.take(size);
        if self.block.len() < largest {
            self.block = vec![0; largest];
        }
        let block = &mut self.block[..largest];
        let decoded = if is_stored {
            block[..self.compressed.len()].copy_from_slice(&self.compressed);
            Ok(self.compressed.len())
        } else {
            let whole = if taken.is_ok() { size } else { end_of_last_literals(&self.compressed) };
            let sequences = &self.compressed[..whole];
            match self.window[..] {
                [] => lz4_flex::block::decompress_into(sequences, block),
                _ => lz4_flex::block::decompress_into_with_dict(sequences, block, &self.window),
            }
        };
        self.unread = 0..*decoded.as_ref().unwrap_or(&0);
        taken.and(ensure(decoded.is_ok(), "invalid data"))
    }

    fn continue_frame(&mut self, mut frame: Frame) -> io::Result<State> {
        let word = self.word()?;
        if word == 0 {
            if frame.flags & HAS_CHECKSUM != 0 {
                ensure(self.word()? == frame.checksum.finish_32(), "wrong checksum")?;
            }
            ensure(frame.declared_size.is_none_or(|size| size == frame.size), "wrong size")?;
            return Ok(State::BetweenFrames);
        }
        let size = (word & !STORED) as usize;
        ensure(size <= frame.largest_block, "a block is too large")?;
        self.read_block(size, word & STORED != 0, frame.largest_block)?;
        if frame.flags & HAS_BLOCK_CHECKSUMS != 0
            && self.word()? != XxHash32::oneshot(0, &self.compressed)
        {
            self.unread = 0..0;
            return Err(io::Error::other("wrong checksum"));
        }
        let text = &self.block[self.unread.clone()];
        frame.size += text.len() as u64;
        if frame.flags & HAS_CHECKSUM != 0 {
            frame.checksum.write(text);
        }
        if frame.flags & INDEPENDENT_BLOCKS == 0 {
            let recent = &text[text.len().saturating_sub(WINDOW)..];
            self.window.drain(..(self.window.len() + recent.len()).saturating_sub(WINDOW));
            self.window.extend_from_slice(recent);
        }
        Ok(State::Frame(frame))
    }

    /// Goes on from between two frames or two legacy blocks, where the input may end.
    fn continue_from_word(&mut self, is_legacy: bool) -> io::Result<State> {
        // Fewer bytes than a word after a whole frame are no frame, but may be a cut legacy block.
        let is_stray = |error: &io::Error| {
            !is_legacy && self.has_frame && error.kind() == io::ErrorKind::Other
        };
        let word = read_word(&mut self.input);
        match word.map_err(|error| if is_stray(&error) { other_bytes_follow() } else { error })? {
            None => Ok(State::Ended),
            Some(size) if is_legacy && size as usize <= LEGACY_BLOCK_BOUND => {
                self.read_block(size as usize, false, LEGACY_BLOCK).map(|()| State::Legacy)
            }
            Some(magic) => self.start_frame(magic),
        }
    }
}

impl<R: Read> Read for Lz4<R> {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        while self.unread.is_empty() {
            let next = match std::mem::replace(&mut self.state, State::Ended) {
                State::BetweenFrames => self.continue_from_word(false),
                State::Legacy => self.continue_from_word(true),
                State::Frame(frame) => self.continue_frame(frame),
                State::Failed(error) => return Err(error),
                State::Ended => return Ok(0),
            };
            self.state = next.unwrap_or_else(State::Failed);
        }
        let count = (&self.block[self.unread.clone()]).read(into)?;
        self.unread.start += count;
        Ok(count)
    }
}

/// A block must end with literals. This is the last place where a cut one does so.
fn end_of_last_literals(block: &[u8]) -> usize {
    /// A length of 15 goes on in the next bytes, up to one that is not 255.
    fn length(nibble: u8, block: &[u8], at: &mut usize) -> Option<usize> {
        let (mut total, mut goes_on) = (usize::from(nibble), nibble == 15);
        while goes_on {
            let byte = *block.get(*at)?;
            (total, goes_on, *at) = (total + usize::from(byte), byte == 255, *at + 1);
        }
        Some(total)
    }
    const OFFSET_BYTES: usize = 2;

    let (mut at, mut end) = (0, 0);
    while let Some(&token) = block.get(at) {
        at += 1;
        match length(token >> 4, block, &mut at) {
            Some(literals) if at + literals <= block.len() => end = at + literals,
            _ => break,
        }
        at = end + OFFSET_BYTES;
        if length(token & 15, block, &mut at).is_none() {
            break;
        }
    }
    end
}
