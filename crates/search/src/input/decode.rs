//! Turning input into UTF-8, by a byte-order mark, a named encoding or a guess.

use std::io::{self, BufRead, BufReader, Cursor, Read};
use std::path::Path;

use encoding_rs::{CoderResult, Decoder, UTF_8, UTF_16BE, UTF_16LE};

use super::Stream;
use super::unmarked::{self, Order};
use crate::config::{Conventions, Encoding, Searcher};

type Charset = &'static encoding_rs::Encoding;

const CHUNK: usize = 64 << 10;

/// What has to be done to an input that is not searched as it is.
#[derive(Clone, Copy, Debug)]
pub(super) enum Decoding {
    /// It is UTF-8 after a byte-order mark of this length.
    AfterMark(usize),
    /// It is in this encoding, after a mark of this length.
    From(Charset, usize),
    /// It begins like UTF-16, but nothing says that it is.
    Guessed(Order),
}

impl Decoding {
    /// `None` if the input that starts with `head` is searched as it is.
    pub(super) fn of(
        encoding: Encoding,
        conventions: Conventions,
        head: &[u8],
        terminator: u8,
    ) -> Option<Decoding> {
        let guesses = conventions == Conventions::Xgrep;
        match (encoding, encoding_rs::Encoding::for_bom(head)) {
            (Encoding::Raw, _) => None,
            // The mark of UTF-32 begins like that of UTF-16.
            (Encoding::Detect, _) if guesses && head.starts_with(b"\xFF\xFE\0\0") => None,
            (Encoding::Detect, Some((charset, mark))) if charset == UTF_8 => {
                Some(Decoding::AfterMark(mark))
            }
            (_, Some((charset, mark))) => Some(Decoding::From(charset, mark)),
            (Encoding::Named(charset), None) => Some(Decoding::From(charset, 0)),
            (Encoding::Detect, None) if terminator == 0 || !guesses => None,
            (Encoding::Detect, None) => unmarked::guess(head).map(Decoding::Guessed),
        }
    }

    /// Reads as UTF-8 the input that is `head` and then `rest`. A malformed sequence becomes U+FFFD.
    pub(super) fn reader(self, head: &[u8], rest: Stream) -> Stream {
        let after = |mark: usize| Box::new(Cursor::new(head[mark..].to_vec()).chain(rest));
        match self {
            Decoding::AfterMark(mark) => after(mark),
            Decoding::From(charset, mark) => Box::new(Transcoder {
                input: BufReader::with_capacity(CHUNK, after(mark)),
                decoder: Some(charset.new_decoder_without_bom_handling()),
                decoded: Cursor::default(),
            }),
            Decoding::Guessed(order) => Box::new(unmarked::Reader::new(order, head, after(0))),
        }
    }
}

/// How `searcher` reads a file of these `bytes`: the length of the mark that it skips, and the
/// encoding that it converts the rest from, if any.
pub fn encoding_of(bytes: &[u8], searcher: &Searcher) -> (usize, Option<Charset>) {
    let config = &searcher.config;
    match Decoding::of(config.encoding, searcher.conventions, bytes, config.terminator) {
        None => (0, None),
        Some(Decoding::AfterMark(mark)) => (mark, None),
        Some(Decoding::From(charset, mark)) => (mark, Some(charset)),
        Some(Decoding::Guessed(Order::Little)) => (0, Some(UTF_16LE)),
        Some(Decoding::Guessed(Order::Big)) => (0, Some(UTF_16BE)),
    }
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
    let short = || unmarked::guess_for_text(&bytes).map(Decoding::Guessed);
    let Some(decoding) =
        Decoding::of(Encoding::Detect, Conventions::Xgrep, &bytes, b'\n').or_else(short)
    else {
        return Ok(bytes);
    };
    let mut text = Vec::new();
    decoding.reader(&bytes, Box::new(io::empty())).read_to_end(&mut text)?;
    Ok(text)
}
