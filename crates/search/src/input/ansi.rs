//! Removing the escape sequences that a program wrote for a terminal (ECMA-48).
//!
//! A terminal's parser swallows all that follows a broken sequence, line ends too. Here only a whole
//! sequence within one line is removed, so no text and no line is ever lost.

use std::io::{self, Read};
use std::ops::RangeInclusive;

use super::Stream;

const ESCAPE: u8 = 0x1b;
const BELL: u8 = 0x07;

/// These switch between two character sets. `tput sgr0` ends with the second under tmux, screen and
/// the Linux console.
const SHIFT_OUT: u8 = 0x0e;
const SHIFT_IN: u8 = 0x0f;

/// A longer sequence is left as it is.
const BUFFER: usize = 256 << 10;

/// Whether stripping could change `text`.
pub(super) fn has_escape(text: &[u8]) -> bool {
    memchr::memchr3(ESCAPE, SHIFT_OUT, SHIFT_IN, text).is_some()
}

/// What some bytes begin with.
enum Start {
    Sequence {
        length: usize,
    },
    /// A sequence that more bytes could complete.
    Unfinished,
    /// Text, which a broken sequence is too.
    Text,
}

impl Start {
    fn of(bytes: &[u8]) -> Start {
        let whole = |rest: &[u8]| Start::Sequence { length: bytes.len() - rest.len() };
        match bytes {
            [SHIFT_OUT | SHIFT_IN, rest @ ..] => whole(rest),
            // CSI: parameters and intermediates, then a final byte.
            [ESCAPE, b'[', body @ ..] => match after(body, 0x20..=0x3f) {
                [0x40..=0x7e, rest @ ..] => whole(rest),
                [] => Start::Unfinished,
                _ => Start::Text,
            },
            // OSC, DCS, SOS, PM, APC and screen's window title: text, and then a terminator.
            [ESCAPE, b']' | b'P' | b'X' | b'^' | b'_' | b'k', body @ ..] => {
                match after(body, b' '..=u8::MAX) {
                    [BELL, rest @ ..] | [ESCAPE, b'\\', rest @ ..] => whole(rest),
                    [] | [ESCAPE] => Start::Unfinished,
                    _ => Start::Text,
                }
            }
            // The choice of a character set or a line size, such as `ESC ( B`.
            [ESCAPE, b'#'..=b'/', body @ ..] => match after(body, b'!'..=b'/') {
                [0x30..=0x7e, rest @ ..] => whole(rest),
                [] => Start::Unfinished,
                _ => Start::Text,
            },
            // Only those that terminals define, so that a stray ESC seldom takes a letter with it:
            // saving the cursor, the keypad's modes, moving by a line, a tab stop, a reset, a flash.
            [
                ESCAPE,
                b'6'..=b'9' | b'<'..=b'>' | b'D' | b'E' | b'H' | b'M' | b'c' | b'g',
                rest @ ..,
            ] => whole(rest),
            [ESCAPE] => Start::Unfinished,
            _ => Start::Text,
        }
    }
}

/// What follows the leading bytes that are in `skipped`.
fn after(bytes: &[u8], skipped: RangeInclusive<u8>) -> &[u8] {
    &bytes[bytes.iter().take_while(|byte| skipped.contains(byte)).count()..]
}

/// The length of the text that `bytes` begin with, up to the next byte that could open a sequence.
fn text_length(bytes: &[u8]) -> usize {
    memchr::memchr3(ESCAPE, SHIFT_OUT, SHIFT_IN, &bytes[1..]).map_or(bytes.len(), |at| at + 1)
}

/// Appends `line` to `out` as `--strip-ansi` leaves it.
pub fn strip_ansi(mut line: &[u8], out: &mut Vec<u8>) {
    while !line.is_empty() {
        let length = match Start::of(line) {
            Start::Sequence { length } => length,
            Start::Unfinished | Start::Text => {
                let text = &line[..text_length(line)];
                out.extend_from_slice(text);
                text.len()
            }
        };
        line = &line[length..];
    }
}

pub(super) struct Stripped {
    input: Stream,
    buffer: Vec<u8>,
    start: usize,
    end: usize,
    /// Set once the input has ended, with the error if that is still to be reported.
    ended: Option<io::Result<()>>,
}

impl Stripped {
    pub(super) fn new(input: Stream) -> Stripped {
        Stripped { input, buffer: vec![0; BUFFER], start: 0, end: 0, ended: None }
    }

    /// Copies text until `into` is full, or more input is needed.
    fn strip(&mut self, into: &mut [u8]) -> usize {
        let mut written = 0;
        while written < into.len() && self.start < self.end {
            let bytes = &self.buffer[self.start..self.end];
            let may_grow = self.ended.is_none() && bytes.len() < BUFFER;
            match Start::of(bytes) {
                Start::Sequence { length } => self.start += length,
                Start::Unfinished if may_grow => break,
                Start::Unfinished | Start::Text => {
                    let count = text_length(&bytes[..bytes.len().min(into.len() - written)]);
                    into[written..][..count].copy_from_slice(&bytes[..count]);
                    (self.start, written) = (self.start + count, written + count);
                }
            }
        }
        written
    }
}

impl Read for Stripped {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        loop {
            let count = self.strip(into);
            if count > 0 || into.is_empty() {
                return Ok(count);
            }
            if let Some(ended) = &mut self.ended {
                return std::mem::replace(ended, Ok(())).map(|()| 0);
            }
            self.buffer.copy_within(self.start..self.end, 0);
            (self.start, self.end) = (0, self.end - self.start);
            match self.input.read(&mut self.buffer[self.end..]) {
                Ok(0) => self.ended = Some(Ok(())),
                Ok(count) => self.end += count,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => self.ended = Some(Err(error)),
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use std::io::Cursor;

    use super::*;

    /// Each piece comes with a read of its own.
    fn stripped(pieces: &[&[u8]]) -> Vec<u8> {
        let chain = |all: Stream, piece: &&[u8]| -> Stream {
            Box::new(all.chain(Cursor::new(piece.to_vec())))
        };
        let mut text = Vec::new();
        Stripped::new(pieces.iter().fold(Box::new(io::empty()), chain))
            .read_to_end(&mut text)
            .unwrap();
        text
    }

    #[test]
    fn whole_sequences_go_wherever_the_reads_end() {
        let text =
            b"\x1b[1;31ma\x1b(B\x1b[m \x1b]8;;http://x\x1b\\b\xe9\x1b]0;t\x07\x1b[?25l\x1b[K\n";
        for at in 0..text.len() {
            assert_eq!(stripped(&[&text[..at], &text[at..]]), b"a b\xe9\n", "{at}");
        }
    }

    #[test]
    fn what_terminfo_and_multiplexers_write_goes_too() {
        let text = b"\x1bc\x1b7a\x1b8\x1b[m\x0f\x1b)0\x0eb\x1b=\x1b>\x1bM\x1b#8\x1bP1$r\x1b\\c\x1bkvim\x1b\\\n";
        for at in 0..text.len() {
            assert_eq!(stripped(&[&text[..at], &text[at..]]), b"abc\n", "{at}");
        }
    }

    #[test]
    fn a_stream_is_stripped_as_its_lines_are() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..2000 {
            let byte = |_| *random.choice(b"\x1b\x1b\x1b[](1;m7P\\\x07\x0f x\n").unwrap();
            let text: Vec<u8> = (0..30).map(byte).collect();
            let mut by_lines = Vec::new();
            text.split_inclusive(|&byte| byte == b'\n')
                .for_each(|it| strip_ansi(it, &mut by_lines));
            let pieces: Vec<_> = text.chunks(random.usize(1..9)).collect();
            assert_eq!(stripped(&pieces), by_lines, "{}", text.escape_ascii());
        }
    }

    #[test]
    fn a_broken_sequence_takes_no_text_with_it() {
        let long = [&b"\x1b]"[..], &[b'x'; 2 * BUFFER], b"\x07"].concat();
        for text in
            [&b"a\x1b[1\nb"[..], b"\x1b]title\nb\x07", b"\x1bx", b"a\x1b", b"\x1b]0;\x1b", &long]
        {
            assert!(stripped(&[text]) == text);
        }
        assert_eq!(stripped(&[b"\x1b[1\x1b[0ma"]), b"\x1b[1a");
    }
}
