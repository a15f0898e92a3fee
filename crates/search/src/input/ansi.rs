//! Removing the escape sequences that a program wrote for a terminal (ECMA-48).
//!
//! A terminal's parser swallows all that follows a broken sequence, line ends too. Here only a whole
//! sequence within one line is removed, so no text and no line is ever lost.

use std::io::{self, Read};

use super::Stream;

const ESCAPE: u8 = 0x1b;
const BELL: u8 = 0x07;

/// A longer sequence is left as it is.
const BUFFER: usize = 256 << 10;

enum Sequence {
    Whole { length: usize },
    Unfinished,
    Broken,
}

/// Reads what `bytes` begin with, which is an escape character.
fn sequence(bytes: &[u8]) -> Sequence {
    let ends_at = |end: Option<usize>, length: fn(&[u8]) -> Sequence| match end {
        Some(end) => match length(&bytes[2 + end..]) {
            Sequence::Whole { length } => Sequence::Whole { length: 2 + end + length },
            other => other,
        },
        None => Sequence::Unfinished,
    };
    match &bytes[1..] {
        // CSI: parameters and intermediates, then a final byte.
        [b'[', rest @ ..] => {
            ends_at(rest.iter().position(|byte| !matches!(byte, 0x20..=0x3f)), |end| match end {
                [0x40..=0x7e, ..] => Sequence::Whole { length: 1 },
                _ => Sequence::Broken,
            })
        }
        // OSC: text, then a bell or a string terminator.
        [b']', rest @ ..] => ends_at(rest.iter().position(|&byte| byte < b' '), |end| match end {
            [BELL, ..] => Sequence::Whole { length: 1 },
            [ESCAPE, b'\\', ..] => Sequence::Whole { length: 2 },
            [ESCAPE] => Sequence::Unfinished,
            _ => Sequence::Broken,
        }),
        // `tput sgr0` chooses the ASCII character set before it resets the colours.
        [b'(', b'B', ..] => Sequence::Whole { length: 3 },
        [] | [b'('] => Sequence::Unfinished,
        _ => Sequence::Broken,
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
            match (bytes[0] == ESCAPE).then(|| sequence(bytes)) {
                Some(Sequence::Whole { length }) => self.start += length,
                Some(Sequence::Unfinished) if may_grow => break,
                _ => {
                    let bytes = &bytes[..bytes.len().min(into.len() - written)];
                    let count =
                        memchr::memchr(ESCAPE, &bytes[1..]).map_or(bytes.len(), |at| at + 1);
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
