//! A place in a text, and the small steps that the formats are read by.

use std::ops::RangeInclusive;

/// The text that has not been read yet. A step that fails may have moved it.
#[derive(Clone, Copy)]
pub(crate) struct Cursor<'t>(pub(crate) &'t [u8]);

impl<'t> Cursor<'t> {
    /// Takes `step`, and stays where it is if that fails.
    #[inline(always)]
    pub(crate) fn attempt<T>(&mut self, step: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let mut ahead = *self;
        let result = step(&mut ahead)?;
        *self = ahead;
        Some(result)
    }

    /// The part of `text`, on which it started, that it has read.
    #[inline(always)]
    pub(crate) fn read_of(self, text: &'t [u8]) -> &'t [u8] {
        &text[..text.len() - self.0.len()]
    }

    /// The next byte, or NUL at the end.
    #[inline(always)]
    pub(crate) fn peek(self) -> u8 {
        self.0.first().copied().unwrap_or(0)
    }

    #[inline(always)]
    pub(crate) fn ends_word(self) -> bool {
        !self.peek().is_ascii_alphanumeric() && self.peek() != b'_'
    }

    #[inline(always)]
    pub(crate) fn skip(&mut self, count: usize) {
        self.0 = &self.0[count..];
    }

    #[inline(always)]
    pub(crate) fn one_of<const N: usize>(&mut self, bytes: &[u8; N]) -> Option<u8> {
        let (&first, rest) = self.0.split_first()?;
        bytes.iter().fold(false, |is_one, &byte| is_one | (byte == first)).then(|| {
            self.0 = rest;
            first
        })
    }

    /// Takes `text` if it comes next.
    #[inline(always)]
    pub(crate) fn text(&mut self, text: &[u8]) -> bool {
        self.0.strip_prefix(text).map(|rest| self.0 = rest).is_some()
    }

    /// Takes all the next bytes that pass `test`.
    #[inline(always)]
    pub(crate) fn run(&mut self, test: impl Fn(u8) -> bool) -> &'t [u8] {
        let length = self.0.iter().take_while(|&&byte| test(byte)).count();
        let run;
        (run, self.0) = self.0.split_at(length);
        run
    }

    /// Takes one space or more.
    pub(crate) fn spaces(&mut self) -> Option<()> {
        (!self.run(|byte| byte == b' ').is_empty()).then_some(())
    }

    /// Takes all the next digits, if there are as many as `count` allows.
    #[inline(always)]
    pub(crate) fn number(&mut self, count: RangeInclusive<usize>) -> Option<u64> {
        let digits = self.run(|byte| byte.is_ascii_digit());
        count.contains(&digits.len()).then(|| value(digits))
    }

    /// Takes two digits, whatever follows them.
    #[inline(always)]
    pub(crate) fn pair(&mut self) -> Option<u8> {
        let [tens @ b'0'..=b'9', ones @ b'0'..=b'9', ref rest @ ..] = *self.0 else { return None };
        self.0 = rest;
        Some((tens - b'0') * 10 + (ones - b'0'))
    }
}

/// The value of up to 19 digits.
#[inline(always)]
pub(super) fn value(digits: &[u8]) -> u64 {
    digits.iter().fold(0, |value, digit| value * 10 + u64::from(digit - b'0'))
}
