//! Recognising and reading compressed input, inside the process.

use std::io::{self, BufRead, BufReader, Read};
use std::path::Path;

use ruzstd::decoding::errors::{FrameDecoderError, ReadFrameHeaderError};
use ruzstd::decoding::{BlockDecodingStrategy, FrameDecoder};

use crate::source::Stream;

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

    pub(crate) fn reader(self, input: Stream) -> io::Result<Stream> {
        let input = BufReader::with_capacity(INPUT_BUFFER, input);
        let inner: Stream = match self {
            Format::Gzip => Box::new(flate2::bufread::MultiGzDecoder::new(input)),
            Format::Zstd => Box::new(Zstd { input, frame: FrameDecoder::new(), in_frame: false }),
            Format::Xz => Box::new(lzma_rust2::XzReader::new(input, true)),
            Format::Lzma => Box::new(
                lzma_rust2::LzmaReader::new_mem_limit(MustNotEnd(input), u32::MAX, None)
                    .map_err(|error| self.damaged(&error))?,
            ),
            Format::Bzip2 => Box::new(bzip2::bufread::MultiBzDecoder::new(input)),
            Format::Lz4 => Box::new(Lz4(lz4_flex::frame::FrameDecoder::new(MustNotEnd(input)))),
            Format::Brotli => Box::new(brotli_decompressor::Decompressor::new(input, INPUT_BUFFER)),
        };
        Ok(Box::new(Named { format: self, inner }))
    }

    fn damaged(self, error: &io::Error) -> io::Error {
        let format = format!("{self:?}").to_lowercase();
        io::Error::other(format!("the {format} data is cut short or damaged ({error})"))
    }
}

/// Says in each error which format was being read.
struct Named {
    format: Format,
    inner: Stream,
}

impl Read for Named {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        self.inner.read(into).map_err(|error| match error.raw_os_error() {
            Some(_) => error,
            None => self.format.damaged(&error),
        })
    }
}

/// For decoders that would take the end of a cut input for the end of the data.
struct MustNotEnd(BufReader<Stream>);

impl Read for MustNotEnd {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        match self.0.read(into)? {
            0 if !into.is_empty() => Err(io::Error::other("unexpected end of file")),
            count => Ok(count),
        }
    }
}

/// Reads frame after frame.
struct Lz4(lz4_flex::frame::FrameDecoder<MustNotEnd>);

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

/// Reads frame after frame, and checks their sums.
struct Zstd {
    input: BufReader<Stream>,
    frame: FrameDecoder,
    in_frame: bool,
}

impl Zstd {
    fn start_frame(&mut self) -> io::Result<()> {
        match self.frame.reset(&mut self.input) {
            Ok(()) => self.in_frame = true,
            Err(FrameDecoderError::ReadFrameHeaderError(ReadFrameHeaderError::SkipFrame {
                length,
                ..
            })) => {
                let length = u64::from(length);
                if io::copy(&mut self.input.by_ref().take(length), &mut io::sink())? < length {
                    return Err(io::ErrorKind::UnexpectedEof.into());
                }
            }
            Err(error) => return Err(io::Error::other(error)),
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
            } else if self.frame.is_finished() {
                self.in_frame = false;
                let stored = self.frame.get_checksum_from_data();
                if stored.is_some() && stored != self.frame.get_calculated_checksum() {
                    return Err(io::Error::other("wrong checksum"));
                }
            } else {
                self.frame
                    .decode_blocks(&mut self.input, BlockDecodingStrategy::UptoBlocks(1))
                    .map_err(io::Error::other)?;
            }
        }
    }
}
