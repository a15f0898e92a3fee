//! The decoders of the compressed formats, as readers that hand over all they have decoded before
//! they wait for input or report an error.

use std::io::{self, BufRead, BufReader, Read};

use brotli_decompressor::{BrotliDecompressStream, BrotliResult, BrotliState, StandardAlloc};
use lzma_rust2::{Action, LzmaStream, XzStream};
use ruzstd::decoding::errors::{FrameDecoderError, ReadFrameHeaderError};
use ruzstd::decoding::{BlockDecodingStrategy, FrameDecoder};

use crate::input::Stream;

/// The input given at once to a decoder that loses, on meeting damage, what it made of that input.
const SMALL_PIECE: usize = 4 << 10;

fn cut_short() -> io::Error {
    io::Error::other("unexpected end of file")
}

/// The decoder of one member of an archive, which is handed its input piece by piece.
pub(crate) trait Codec: Send {
    /// Whether NUL bytes may follow a member, as they do on tape and in `tar` blocks.
    const PADDED: bool;

    fn new() -> Self;

    /// `last` says that the input has ended.
    fn step(&mut self, input: &[u8], output: &mut [u8], last: bool) -> Step;
}

pub(crate) struct Step {
    pub(crate) consumed: usize,
    pub(crate) produced: usize,
    /// Whether the member has ended.
    pub(crate) ended: io::Result<bool>,
}

impl Step {
    /// From a decoder's totals of input and output.
    fn between(before: (u64, u64), after: (u64, u64), ended: io::Result<bool>) -> Step {
        let (consumed, produced) = ((after.0 - before.0) as usize, (after.1 - before.1) as usize);
        Step { consumed, produced, ended }
    }
}

/// Reads member after member.
pub(crate) struct Members<C> {
    input: BufReader<Stream>,
    /// `None` between members.
    codec: Option<C>,
    /// Whether the codec can do nothing without more input.
    starved: bool,
    /// An error that waits until the bytes before it have been read.
    failure: Option<io::Error>,
}

impl<C: Codec> Members<C> {
    pub(crate) fn new(input: BufReader<Stream>) -> Members<C> {
        Members { input, codec: Some(C::new()), starved: true, failure: None }
    }
}

impl<C: Codec> Read for Members<C> {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        loop {
            if let Some(error) = self.failure.take() {
                return Err(error);
            }
            let Some(codec) = &mut self.codec else {
                match self.input.fill_buf()? {
                    [] => return Ok(0),
                    [0, ..] if C::PADDED => self.input.consume(1),
                    _ => (self.codec, self.starved) = (Some(C::new()), true),
                }
                continue;
            };
            let input = if self.starved { self.input.fill_buf()? } else { self.input.buffer() };
            let step = codec.step(input, into, self.starved && input.is_empty());
            self.input.consume(step.consumed);
            let stuck = step.consumed == 0 && step.produced == 0;
            match step.ended {
                Ok(true) => self.codec = None,
                Ok(false) if stuck && self.starved => self.failure = Some(cut_short()),
                Ok(false) => self.starved = stuck,
                Err(error) => self.failure = Some(error),
            }
            if step.produced > 0 {
                return Ok(step.produced);
            }
        }
    }
}

pub(crate) struct Gzip(flate2::Decompress);

impl Codec for Gzip {
    const PADDED: bool = true;

    fn new() -> Gzip {
        const LARGEST_WINDOW_BITS: u8 = 15;
        Gzip(flate2::Decompress::new_gzip(LARGEST_WINDOW_BITS))
    }

    fn step(&mut self, input: &[u8], output: &mut [u8], _: bool) -> Step {
        let before = (self.0.total_in(), self.0.total_out());
        let status = self.0.decompress(input, output, flate2::FlushDecompress::None);
        let ended = status.map(|status| status == flate2::Status::StreamEnd).map_err(|error| {
            io::Error::other(error.message().unwrap_or("invalid data").to_owned())
        });
        Step::between(before, (self.0.total_in(), self.0.total_out()), ended)
    }
}

pub(crate) struct Bzip2(bzip2::Decompress);

impl Codec for Bzip2 {
    const PADDED: bool = true;

    fn new() -> Bzip2 {
        Bzip2(bzip2::Decompress::new(false))
    }

    fn step(&mut self, input: &[u8], output: &mut [u8], _: bool) -> Step {
        let before = (self.0.total_in(), self.0.total_out());
        let status = self.0.decompress(input, output).map_err(io::Error::other);
        let ended = status.map(|status| status == bzip2::Status::StreamEnd);
        Step::between(before, (self.0.total_in(), self.0.total_out()), ended)
    }
}

fn small_piece(input: &[u8]) -> &[u8] {
    &input[..input.len().min(SMALL_PIECE)]
}

fn action(last: bool) -> Action {
    if last { Action::Finish } else { Action::Run }
}

pub(crate) struct Xz(XzStream);

impl Codec for Xz {
    const PADDED: bool = true;

    fn new() -> Xz {
        Xz(XzStream::new(false))
    }

    fn step(&mut self, input: &[u8], output: &mut [u8], last: bool) -> Step {
        let before = (self.0.total_in(), self.0.total_out());
        let result = self.0.process(small_piece(input), output, action(last));
        let ended = result.map(|result| result.status == lzma_rust2::Status::StreamEnd);
        Step::between(before, (self.0.total_in(), self.0.total_out()), ended)
    }
}

pub(crate) struct Lzma(LzmaStream);

impl Codec for Lzma {
    const PADDED: bool = false;

    fn new() -> Lzma {
        Lzma(LzmaStream::new_mem_limit(u32::MAX, None))
    }

    fn step(&mut self, input: &[u8], output: &mut [u8], last: bool) -> Step {
        let before = (self.0.total_in(), self.0.total_out());
        let ended = match self.0.process(small_piece(input), output, action(last)) {
            Ok(_) if !self.0.unused_input().is_empty() => {
                Err(io::Error::other("more follows its end, and this format has no members"))
            }
            result => result.map(|result| result.status == lzma_rust2::Status::StreamEnd),
        };
        Step::between(before, (self.0.total_in(), self.0.total_out()), ended)
    }
}

pub(crate) struct Brotli(BrotliState<StandardAlloc, StandardAlloc, StandardAlloc>);

impl Codec for Brotli {
    const PADDED: bool = false;

    fn new() -> Brotli {
        let heap = StandardAlloc::default();
        Brotli(BrotliState::new_strict(heap, heap, heap))
    }

    fn step(&mut self, input: &[u8], output: &mut [u8], _: bool) -> Step {
        let (input, mut consumed, mut produced) = (small_piece(input), 0, 0);
        let ended = match BrotliDecompressStream(
            &mut input.len(),
            &mut consumed,
            input,
            &mut output.len(),
            &mut produced,
            output,
            &mut 0,
            &mut self.0,
        ) {
            BrotliResult::ResultSuccess => Ok(true),
            BrotliResult::NeedsMoreInput | BrotliResult::NeedsMoreOutput => Ok(false),
            BrotliResult::ResultFailure => Err(io::Error::other("invalid data")),
        };
        Step { consumed, produced, ended }
    }
}

/// Reads frame after frame.
pub(crate) struct Lz4(lz4_flex::frame::FrameDecoder<MustNotEnd>);

impl Lz4 {
    pub(crate) fn new(input: BufReader<Stream>) -> Lz4 {
        Lz4(lz4_flex::frame::FrameDecoder::new(MustNotEnd(input)))
    }
}

impl Read for Lz4 {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        loop {
            let count = self.0.read(into)?;
            if count > 0 || self.0.get_mut().0.fill_buf()?.is_empty() {
                return Ok(count);
            }
        }
    }
}

/// The lz4 decoder would take the end of a cut input for the end of the data.
struct MustNotEnd(BufReader<Stream>);

impl Read for MustNotEnd {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        match self.0.read(into)? {
            0 if !into.is_empty() => Err(cut_short()),
            count => Ok(count),
        }
    }
}

/// Reads frame after frame, and checks their sums. The decoder keeps its window to itself until
/// the frame ends.
pub(crate) struct Zstd {
    input: BufReader<Stream>,
    frame: FrameDecoder,
    in_frame: bool,
    /// An error that waits until the bytes before it have been read.
    failure: Option<io::Error>,
}

impl Zstd {
    pub(crate) fn new(input: BufReader<Stream>) -> Zstd {
        Zstd { input, frame: FrameDecoder::new(), in_frame: false, failure: None }
    }

    fn start_frame(&mut self) -> io::Result<()> {
        match self.frame.reset(&mut self.input) {
            Ok(()) => self.in_frame = true,
            Err(FrameDecoderError::ReadFrameHeaderError(ReadFrameHeaderError::SkipFrame {
                length,
                ..
            })) => {
                let length = u64::from(length);
                if io::copy(&mut self.input.by_ref().take(length), &mut io::sink())? < length {
                    return Err(cut_short());
                }
            }
            Err(FrameDecoderError::WindowSizeTooBig { .. }) => {
                let message =
                    "its zstd window is over 128 MiB; pipe it through `zstd -dc --long=31`";
                return Err(io::Error::new(io::ErrorKind::OutOfMemory, message));
            }
            Err(error) => return Err(io::Error::other(error)),
        }
        Ok(())
    }

    fn decode_block(&mut self) -> io::Result<()> {
        /// An empty block that is marked as the last, and a checksum.
        const END_OF_FRAME: &[u8] = &[1, 0, 0, 0, 0, 0, 0];
        let one = || BlockDecodingStrategy::UptoBlocks(1);
        if let Err(error) = self.frame.decode_blocks(&mut self.input, one()) {
            self.failure = Some(io::Error::other(error));
            // Ending the frame releases the window.
            self.frame.decode_blocks(END_OF_FRAME, one()).map_err(io::Error::other)?;
        }
        Ok(())
    }
}

impl Read for Zstd {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        loop {
            if !self.in_frame {
                if self.input.fill_buf()?.is_empty() {
                    return Ok(0);
                }
                self.start_frame()?;
            } else if self.frame.can_collect() > 0 {
                return self.frame.read(into);
            } else if let Some(error) = self.failure.take() {
                return Err(error);
            } else if self.frame.is_finished() {
                self.in_frame = false;
                let stored = self.frame.get_checksum_from_data();
                if stored.is_some() && stored != self.frame.get_calculated_checksum() {
                    return Err(io::Error::other("wrong checksum"));
                }
            } else {
                self.decode_block()?;
            }
        }
    }
}
