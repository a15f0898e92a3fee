//! The tokens of JSON, read leniently: any bare word is a value, and what is skipped is not checked.
//!
//! The quotes, backslashes and brackets of 64 bytes are found at once. A string or a nested value is then
//! passed by going from one of those to the next.

use std::ops::Range;

use wide::u8x16;

use super::Text;

pub(super) const CHUNK: usize = u64::BITS as usize;

/// A square bracket with this bit set is a brace.
const BRACE_BIT: u8 = b'[' ^ b'{';

/// The text ends inside a value, or has something else where one should begin or end.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cut;

#[derive(Clone, Copy)]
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

#[inline(always)]
fn delimiters_from(text: &[u8], start: usize) -> u64 {
    bits_from(text, start, |bytes| {
        let (braces, splat) = (bytes | u8x16::splat(BRACE_BIT), u8x16::splat);
        bytes.simd_eq(splat(b'"'))
            | bytes.simd_eq(splat(b'\\'))
            | braces.simd_eq(splat(b'{'))
            | braces.simd_eq(splat(b'}'))
    })
}

/// A bit for each of the 64 bytes from `start` that passes `test`, which NUL does not. `start` is not past the end.
#[inline(always)]
fn bits_from(text: &[u8], start: usize, test: impl Fn(u8x16) -> u8x16) -> u64 {
    let of_chunk = |chunk: &[u8; CHUNK]| {
        chunk.as_chunks().0.iter().rev().fold(0, |bits, &bytes| {
            bits << 16 | u64::from(test(u8x16::from_array(bytes)).to_bitmask())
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

/// How far the strings of the cut object at `text[start]` are whole: each has JSON's punctuation on both sides.
/// A later quote may belong to what follows the cut.
#[cold]
pub(super) fn after_whole_strings(text: &[u8], start: usize) -> usize {
    let (mut tokens, mut end) = (Tokens::new(text, start), start);
    while let Ok(delimiter) = tokens.delimiter() {
        if delimiter == b'"' {
            let before = text[..tokens.at - 1].trim_ascii_end().last();
            let is_whole = matches!(before, Some(b'{' | b'[' | b':' | b','))
                && tokens.rest_of_string(&mut false).is_ok()
                && matches!(tokens.peek(), Ok(b'}' | b']' | b':' | b','));
            if !is_whole {
                break;
            }
            end = tokens.at;
        }
    }
    end
}

impl<'t> Tokens<'t> {
    #[inline(always)]
    pub(crate) fn new(text: &'t [u8], at: usize) -> Tokens<'t> {
        Tokens { text, at, delimiters: delimiters_from(text, at), chunk: at }
    }

    /// Takes all up to and with the next delimiter, and returns that.
    #[inline(always)]
    pub(crate) fn delimiter(&mut self) -> Result<u8, Cut> {
        while self.delimiters == 0 {
            if self.chunk + CHUNK >= self.text.len() {
                self.at = self.text.len();
                return Err(Cut);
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
    pub(super) fn peek(&mut self) -> Result<u8, Cut> {
        loop {
            match *self.text.get(self.at).ok_or(Cut)? {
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
    fn rest_of_string(&mut self, has_escapes: &mut bool) -> Result<(), Cut> {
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
    pub(super) fn word(&mut self) -> Result<Range<usize>, Cut> {
        let start = self.at;
        let length = self.text[start..].iter().position(|&byte| ends_word(byte));
        self.at = length.map_or(self.text.len(), |length| start + length);
        match length {
            None | Some(0) => Err(Cut),
            Some(_) => Ok(start..self.at),
        }
    }

    /// In an object, takes all up to and with the colon of its next key that is `wanted`. None after taking
    /// the object's end. What is nested in it is only counted, so any depth will do.
    #[inline(always)]
    pub(crate) fn next_key<T>(
        &mut self,
        mut wanted: impl FnMut(Text) -> Option<T>,
    ) -> Result<Option<T>, Cut> {
        let mut depth = 0_usize;
        loop {
            match self.delimiter()? {
                b'"' => {
                    let (start, mut has_escapes) = (self.at, false);
                    self.rest_of_string(&mut has_escapes)?;
                    let span = start..self.at - 1;
                    if depth == 0 && self.peek()? == b':' {
                        self.at += 1;
                        if let Some(key) = wanted(Text { span, has_escapes }) {
                            return Ok(Some(key));
                        }
                    }
                }
                b'\\' => {}
                bracket if bracket | BRACE_BIT == b'{' => depth += 1,
                b'}' if depth == 0 => return Ok(None),
                _ if depth == 0 => return Err(Cut),
                _ => depth -= 1,
            }
        }
    }

    /// Whether the text after each closing brace that is left, even one in a string, passes `test`.
    #[inline]
    pub(super) fn after_each_brace(&self, test: impl Fn(&[u8]) -> bool) -> bool {
        (self.at..self.text.len()).step_by(CHUNK).all(|start| {
            let mut braces = bits_from(self.text, start, |it| it.simd_eq(u8x16::splat(b'}')));
            while braces != 0 && test(&self.text[start + braces.trailing_zeros() as usize + 1..]) {
                braces &= braces - 1;
            }
            braces == 0
        })
    }

    /// Takes the object that comes next.
    pub(super) fn skip_object(&mut self) -> Result<(), Cut> {
        self.delimiter()?;
        self.next_key(|_| None::<()>).map(drop)
    }
}

#[cfg(test)]
mod tests {
    use super::{Tokens, is_delimiter};

    #[test]
    fn the_delimiters_and_braces_are_those_that_a_plain_loop_finds() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..5000 {
            let text: Vec<u8> = (0..random.usize(..300)).map(|_| random.u8(..)).collect();
            let start = random.usize(..=text.len());
            let mut tokens = Tokens::new(&text, start);
            let is_even = |rest: &[u8]| rest.len().is_multiple_of(2);
            let mut braces = (start..text.len()).filter(|&at| text[at] == b'}');
            assert_eq!(tokens.after_each_brace(is_even), braces.all(|at| is_even(&text[at + 1..])));
            let found = std::iter::from_fn(|| tokens.delimiter().ok().map(|_| tokens.at - 1));
            let expected = (start..text.len()).filter(|&at| is_delimiter(text[at]));
            assert_eq!(Vec::from_iter(found), Vec::from_iter(expected));
        }
    }
}
