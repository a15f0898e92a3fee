//! Recognising and reading compressed input, inside the process.
//!
//! Each format is read as its own tool reads it. Every reader hands over all that it has decoded
//! before it waits for input or reports an error, so a live stream is never held back and a cut
//! file loses nothing before the cut.

mod brotli;
mod bzip2;
mod codec;
mod deflate;
mod lz4;
mod lzw;
mod recognise;
mod skippable;
mod xz;
mod zstd;

use std::io::{self, BufReader, Read};

use crate::input::Stream;
use crate::system::DecoderThreads;
pub(crate) use brotli::is_plainly_brotli;
use codec::Decoder;
pub(crate) use codec::is_after_end;
pub(crate) use recognise::may_become_magic;

const INPUT_BUFFER: usize = 128 << 10;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Format {
    Gzip,
    /// Without a header, as in a zip.
    Deflate,
    Zstd,
    Xz,
    Lzma,
    Lzip,
    Bzip2,
    Lz4,
    Brotli,
    /// The `.Z` files of `compress`.
    Compress,
    /// Zstd or lz4. Both can begin with skippable frames, and the first other frame tells which.
    Skippable,
}

impl Format {
    fn name(self) -> &'static str {
        match self {
            Format::Gzip => "gzip",
            Format::Deflate => "deflate",
            Format::Zstd => "zstd",
            Format::Xz => "xz",
            Format::Lzma => "lzma",
            Format::Lzip => "lzip",
            Format::Bzip2 => "bzip2",
            Format::Lz4 => "lz4",
            Format::Brotli => "brotli",
            Format::Compress => "compress",
            Format::Skippable => "zstd or lz4",
        }
    }

    /// Decodes on the thread that reads.
    pub(crate) fn reader(self, input: Stream) -> Stream {
        self.parallel_reader(input, &DecoderThreads::new(0))
    }

    /// Decodes independent blocks side by side, if `threads` has some to spare. It then reads
    /// ahead of its output, so `input` must not be live.
    pub(crate) fn parallel_reader(self, input: Stream, threads: &DecoderThreads) -> Stream {
        let input = BufReader::with_capacity(INPUT_BUFFER, input);
        let inner: Stream = match self {
            Format::Gzip => Box::new(Decoder::new(deflate::Gzip::new(), input)),
            Format::Deflate => Box::new(Decoder::new(deflate::Deflate::new(), input)),
            Format::Zstd => Box::new(Decoder::new(zstd::Zstd::default(), input)),
            Format::Xz => Box::new(Decoder::new(xz::Xz::new(threads.clone()), input)),
            Format::Lzma => Box::new(Decoder::new(xz::Lzma::default(), input)),
            Format::Lzip => Box::new(Decoder::new(xz::Lzip::default(), input)),
            Format::Bzip2 => Box::new(Decoder::new(bzip2::Bzip2::new(), input)),
            Format::Lz4 => Box::new(lz4::Lz4::new(input)),
            Format::Brotli => Box::new(Decoder::new(brotli::Brotli::new(), input)),
            Format::Compress => Box::new(Decoder::new(lzw::Lzw::new(), input)),
            Format::Skippable => return Box::new(skippable::Undecided::new(Box::new(input))),
        };
        Box::new(Named { format: self, inner })
    }

    /// Says in an error which format was being read, unless the data is not at fault.
    fn blame(self, error: io::Error) -> io::Error {
        use io::ErrorKind::{Interrupted, OutOfMemory, Unsupported};
        if error.raw_os_error().is_some()
            || matches!(error.kind(), Interrupted | OutOfMemory | Unsupported)
        {
            return error;
        }
        let message = format!("the {} data is cut short or damaged ({error})", self.name());
        if is_after_end(&error) { codec::after_end(message) } else { io::Error::other(message) }
    }
}

struct Named {
    format: Format,
    inner: Stream,
}

impl Read for Named {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        self.inner.read(into).map_err(|error| self.format.blame(error))
    }
}

#[cfg(test)]
mod tests;
