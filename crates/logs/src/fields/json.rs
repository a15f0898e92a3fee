//! The tokens of JSON, read leniently: any bare word is a value, and what is skipped is not checked.
//!
//! The quotes, backslashes and brackets of 64 bytes are found at once. A string or a nested value is then
//! passed by going from one of those to the next.

use std::ops::Range;

use wide::u8x16;

use super::Text;

const CHUNK: usize = u64::BITS as usize;

/// Why a value could not be read to its end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stop {
    /// The text ends inside it.
    Cut,
    Malformed,
}

pub(crate) struct Tokens<'t> {
    pub(crate) text: &'t [u8],
    /// The first byte that has not been read.
    pub(crate) at: usize,
    /// A bit for each delimiter from `at` on among the 64 bytes from `chunk`.
    delimiters: u64,
    chunk: usize,
}

fn is_delimiter(byte: u8) -> bool {
    matches!(byte, b'"' | b'\\' | b'{' | b'}' | b'[' | b']')
}

#[inline(always)]
pub(super) fn ends_word(byte: u8) -> bool {
    !byte.is_ascii_digit() && (byte == b',' || byte <= b' ' || is_delimiter(byte))
}

/// A bit for each delimiter among the 64 bytes from `start`, which is not past the end.
#[inline(always)]
fn delimiters_from(text: &[u8], start: usize) -> u64 {
    let of_chunk = |chunk: &[u8; CHUNK]| {
        chunk.as_chunks().0.iter().rev().fold(0, |bits, &bytes| {
            let (bytes, splat) = (u8x16::from_array(bytes), u8x16::splat);
            // The two kinds of bracket differ in one bit.
            let braces = bytes | splat(b'[' ^ b'{');
            let found = bytes.simd_eq(splat(b'"'))
                | bytes.simd_eq(splat(b'\\'))
                | braces.simd_eq(splat(b'{'))
                | braces.simd_eq(splat(b'}'));
            bits << 16 | u64::from(found.to_bitmask())
        })
    };
    let rest = &text[start..];
    match (rest.first_chunk(), text.last_chunk()) {
        (Some(chunk), _) => of_chunk(chunk),
        (None, Some(last)) => of_chunk(last).unbounded_shr((CHUNK - rest.len()) as u32),
        (None, None) => {
            let mut padded = [0; CHUNK];
            padded[..rest.len()].copy_from_slice(rest);
            of_chunk(&padded)
        }
    }
}

/// Whether an object begins at `text[at]`, and not a `{placeholder}` or another language's dictionary.
#[inline]
pub(super) fn opens_object(text: &[u8], at: usize) -> bool {
    text[at] == b'{' && matches!(text[at + 1..].trim_ascii_start(), [b'"' | b'}', ..])
}

impl<'t> Tokens<'t> {
    #[inline(always)]
    pub(crate) fn new(text: &'t [u8], at: usize) -> Tokens<'t> {
        Tokens { text, at, delimiters: delimiters_from(text, at), chunk: at }
    }

    /// Takes all up to and with the next delimiter, and returns that.
    #[inline(always)]
    pub(crate) fn delimiter(&mut self) -> Result<u8, Stop> {
        while self.delimiters == 0 {
            if self.chunk + CHUNK >= self.text.len() {
                self.at = self.text.len();
                return Err(Stop::Cut);
            }
            self.chunk += CHUNK;
            self.delimiters = delimiters_from(self.text, self.chunk);
        }
        let at = self.chunk + self.delimiters.trailing_zeros() as usize;
        self.delimiters &= self.delimiters - 1;
        self.at = at + 1;
        Ok(self.text[at])
    }

    /// Passes white space, and returns the next byte without taking it.
    #[inline(always)]
    pub(super) fn peek(&mut self) -> Result<u8, Stop> {
        loop {
            match *self.text.get(self.at).ok_or(Stop::Cut)? {
                byte if byte > b' ' || !byte.is_ascii_whitespace() => return Ok(byte),
                _ => self.at += 1,
            }
        }
    }

    /// Takes the string that comes next. One that is cut is the error.
    #[inline(always)]
    pub(super) fn string(&mut self) -> Result<Text, Text> {
        let (start, mut has_escapes) = (self.at + 1, false);
        _ = self.delimiter();
        let is_closed = self.rest_of_string(&mut has_escapes).is_ok();
        let text = Text { span: start..self.at - usize::from(is_closed), has_escapes };
        if is_closed { Ok(text) } else { Err(text) }
    }

    #[inline(always)]
    fn rest_of_string(&mut self, has_escapes: &mut bool) -> Result<(), Stop> {
        loop {
            match self.delimiter()? {
                b'"' => return Ok(()),
                b'\\' => {
                    *has_escapes = true;
                    if matches!(self.text.get(self.at), Some(b'"' | b'\\')) {
                        self.delimiter()?;
                    }
                }
                _ => {}
            }
        }
    }

    /// Takes the number or other bare word that comes next. At the end of the text it may be cut.
    #[inline(always)]
    pub(super) fn word(&mut self) -> Result<Range<usize>, Stop> {
        let start = self.at;
        let length = self.text[start..].iter().position(|&byte| ends_word(byte));
        self.at = length.map_or(self.text.len(), |length| start + length);
        match length {
            None => Err(Stop::Cut),
            Some(0) => Err(Stop::Malformed),
            Some(_) => Ok(start..self.at),
        }
    }

    /// In an object, takes the next key and its colon. None after taking the object's end.
    #[inline(always)]
    pub(crate) fn key(&mut self) -> Result<Option<Text>, Stop> {
        if self.peek()? == b',' {
            self.at += 1;
        }
        match self.peek()? {
            b'"' => {}
            b'}' => return self.delimiter().map(|_| None),
            _ => return Err(Stop::Malformed),
        }
        let key = self.string().map_err(|_| Stop::Cut)?;
        if self.peek()? != b':' {
            return Err(Stop::Malformed);
        }
        self.at += 1;
        Ok(Some(key))
    }

    /// Takes the value that comes next. Brackets are only counted, so any depth will do.
    #[inline(always)]
    pub(crate) fn skip_value(&mut self) -> Result<(), Stop> {
        if !matches!(self.peek()?, b'"' | b'{' | b'[') {
            return self.word().map(drop);
        }
        let mut depth = 0_usize;
        loop {
            match self.delimiter()? {
                b'"' => self.rest_of_string(&mut false)?,
                b'{' | b'[' => depth += 1,
                b'}' | b']' => depth -= 1,
                _ => {}
            }
            if depth == 0 {
                return Ok(());
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::{Tokens, is_delimiter};

    #[test]
    fn the_delimiters_are_those_that_a_plain_loop_finds() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..5000 {
            let text: Vec<u8> = (0..random.usize(..300)).map(|_| random.u8(..)).collect();
            let start = random.usize(..=text.len());
            let mut tokens = Tokens::new(&text, start);
            let found = std::iter::from_fn(|| tokens.delimiter().ok().map(|_| tokens.at - 1));
            let expected = (start..text.len()).filter(|&at| is_delimiter(text[at]));
            assert_eq!(Vec::from_iter(found), Vec::from_iter(expected));
        }
    }
}
