//! A quick test that rules a line out before it is parsed.
//!
//! It looks for the last step of a name anywhere in the line, and at what follows each place that has
//! it, whatever the nesting. Where that is anything but a plain value, the line stays in.

use wide::u8x16;

use super::FieldName;
use super::access::{Field, after_bracket};
use super::escapes::NUMERIC_ESCAPES;
use super::json::ends_word;
use crate::stamp::Cursor;

const WIDTH: usize = 16;

#[derive(Clone)]
pub(crate) struct Glance {
    /// It is not empty, and has no character with a short escape.
    key: Box<[u8]>,
    /// An access log has the field without its name.
    may_be_unwritten: bool,
}

impl Glance {
    /// None for a name whose last step could be spelt in several ways.
    pub(crate) fn new(name: &FieldName) -> Option<Glance> {
        let key = name.as_str().rsplit('.').next()?;
        let is_plain = |c: char| c.is_alphanumeric() || "_@-".contains(c);
        (!key.is_empty() && key.chars().all(is_plain)).then(|| Glance {
            key: key.as_bytes().into(),
            may_be_unwritten: Field::named(name).is_some(),
        })
    }

    /// False only if no value of the field `passes`.
    #[inline(always)]
    pub(crate) fn may_pass(&self, line: &[u8], mut passes: impl FnMut(&[u8]) -> bool) -> bool {
        let (length, splat) = (self.key.len(), u8x16::splat);
        let Some(last) = line.len().checked_sub(length + WIDTH) else { return true };
        if self.may_be_unwritten && after_bracket(line).is_some() {
            return true;
        }
        let load = |at: usize| u8x16::from_array(*line[at..].first_chunk().unwrap_or(&[0; WIDTH]));
        let mut start = 0;
        loop {
            // Each lane is the byte after a key or a backslash. The last stretch overlaps the one before.
            let (first, before, after) =
                (load(start), load(start + length - 1), load(start + length));
            let ends_key =
                first.simd_eq(splat(self.key[0])) & before.simd_eq(splat(self.key[length - 1]));
            let [u, big_u, x] = NUMERIC_ESCAPES.map(|letter| after.simd_eq(splat(letter)));
            let mut found =
                (ends_key | (before.simd_eq(splat(b'\\')) & (u | big_u | x))).to_bitmask();
            while found != 0 {
                let (before, after) =
                    line.split_at(start + length + found.trailing_zeros() as usize);
                found &= found - 1;
                let is_key = before.iter().rev().zip(self.key.iter().rev()).all(|(a, b)| a == b);
                if !is_key && before.ends_with(b"\\") {
                    return true;
                }
                match is_key.then(|| after_key(after)) {
                    None | Some(After::NoValue) => {}
                    Some(After::Plain(value)) if !passes(value) => {}
                    Some(After::Plain(_) | After::Unknown) => return true,
                }
            }
            if start == last {
                // An escape among the first bytes has been passed over.
                return line[..length].contains(&b'\\');
            }
            start = last.min(start + WIDTH);
        }
    }
}

/// What follows a key.
enum After<'l> {
    NoValue,
    /// A value that has no escapes.
    Plain(&'l [u8]),
    Unknown,
}

#[inline(always)]
fn after_key(text: &[u8]) -> After<'_> {
    let (mut cursor, is_space) = (Cursor(text), |byte: u8| byte.is_ascii_whitespace());
    let is_pair = cursor.text(b"=");
    if !is_pair {
        cursor.run(|byte| byte == b'\\');
        let is_closed = cursor.text(b"\"");
        cursor.run(is_space);
        match cursor.one_of(b":\\").filter(|_| is_closed) {
            None => return After::NoValue,
            Some(b':') => cursor.run(is_space),
            Some(_) => return After::Unknown,
        };
    }
    let value = cursor.0;
    // In a string that holds JSON, a quote has backslashes before it.
    let backslashes = if is_pair { 0 } else { cursor.run(|byte| byte == b'\\').len() };
    if cursor.text(b"\"") {
        let content = cursor.run(|byte| byte != b'"' && byte != b'\\');
        let is_closed = cursor.run(|byte| byte == b'\\').len() == backslashes && cursor.text(b"\"");
        return if is_closed { After::Plain(content) } else { After::Unknown };
    }
    let mut cursor = Cursor(value);
    match is_pair {
        true if value.starts_with(b"'") => After::Unknown,
        true => After::Plain(cursor.run(|byte| !is_space(byte))),
        false => match (cursor.run(|byte| !ends_word(byte)), cursor.peek()) {
            ([], _) | (_, b'\\') => After::Unknown,
            (word, _) => After::Plain(word),
        },
    }
}
