//! A quick test that rules a line out before it is parsed.
//!
//! It looks for the last step of a name anywhere in the line, and at what follows each place that has
//! it, whatever the nesting. Where that is anything but a plain value, the line stays in.

use memchr::memmem::Finder;

use super::FieldName;
use super::access::{Field, after_bracket};
use super::escapes::NUMERIC_ESCAPES;
use super::json::ends_word;
use crate::stamp::Cursor;

#[derive(Clone)]
pub(crate) struct Glance {
    /// It is not empty, and has no character with a short escape.
    key: Finder<'static>,
    /// An access log has the field without its name.
    may_be_unwritten: bool,
}

impl Glance {
    /// None for a name whose last step could be spelt in several ways.
    pub(crate) fn new(name: &FieldName) -> Option<Glance> {
        let key = name.as_str().rsplit('.').next()?;
        let is_plain = |c: char| c.is_alphanumeric() || "_@-".contains(c);
        (!key.is_empty() && key.chars().all(is_plain)).then(|| Glance {
            key: Finder::new(key).into_owned(),
            may_be_unwritten: Field::named(name).is_some(),
        })
    }

    /// False only if no value of the field `passes`.
    #[inline(always)]
    pub(crate) fn may_pass(&self, line: &[u8], mut passes: impl FnMut(&[u8]) -> bool) -> bool {
        if self.may_be_unwritten && after_bracket(line).is_some() {
            return true;
        }
        let mut rest = line;
        // The next place may overlap this one, as in `aaa=` for the key `aa`.
        while let Some(at) = self.key.find(rest) {
            match after_key(&rest[at + self.key.needle().len()..]) {
                After::Plain(value) if passes(value) => return true,
                After::Unknown => return true,
                After::Plain(_) | After::NoValue => rest = &rest[at + 1..],
            }
        }
        let mut letters = memchr::memchr_iter(b'\\', line).filter_map(|at| line.get(at + 1));
        letters.any(|letter| NUMERIC_ESCAPES.contains(letter))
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
        if !matches!(cursor.peek(), b'"' | b'\\') {
            return After::NoValue;
        }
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
        true => plain_word(cursor.run(|byte| !is_space(byte))),
        false => match (cursor.run(|byte| !ends_word(byte)), cursor.peek()) {
            ([], _) | (_, b'\\') => After::Unknown,
            (word, _) => After::Plain(word),
        },
    }
}

/// A long word may hold the key again and again, and to read it each time would take quadratic time.
fn plain_word(word: &[u8]) -> After<'_> {
    if word.len() > LONGEST_WORD { After::Unknown } else { After::Plain(word) }
}

const LONGEST_WORD: usize = 256;
