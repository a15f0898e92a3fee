//! A quick test that rules a line out before it is parsed.
//!
//! It looks for the last step of a name anywhere in the line, and at what follows each place that has
//! it, whatever the nesting. Where that is anything but a plain value, the line stays in.

use wide::u8x16;

use super::FieldName;
use super::access::{Field, after_bracket};
use super::escapes::NUMERIC_ESCAPES;
use super::json::{CHUNK, ends_word};
use crate::stamp::Cursor;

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

    /// False only if no value of the field `passes` in the line that is the first `length` bytes of `text`.
    #[inline(always)]
    pub(crate) fn may_pass(
        &self,
        text: &[u8],
        length: usize,
        mut passes: impl FnMut(&[u8]) -> bool,
    ) -> bool {
        let (line, key) = (&text[..length], &*self.key);
        if self.may_be_unwritten && after_bracket(line).is_some() {
            return true;
        }
        for start in (0..length).step_by(CHUNK) {
            let mut places = self.places(&text[start..]);
            places &= u64::MAX >> (start + CHUNK).saturating_sub(length);
            while places != 0 {
                let rest = &line[start + places.trailing_zeros() as usize..];
                let may_pass = match rest.split_at_checked(key.len()) {
                    _ if rest[0] == b'\\' => {
                        rest.get(1).is_some_and(|it| NUMERIC_ESCAPES.contains(it))
                    }
                    Some((found, after)) if found.iter().eq(key) => match after_key(after) {
                        After::NoValue => false,
                        After::Plain(value) => passes(value),
                        After::Unknown => true,
                    },
                    _ => false,
                };
                if may_pass {
                    return true;
                }
                places &= places - 1;
            }
        }
        false
    }

    /// A bit for each of the first 64 places of `text` where the key or a numeric escape may begin. One pass
    /// for both takes far less time than a call of `memchr` for each.
    #[inline(always)]
    fn places(&self, text: &[u8]) -> u64 {
        let mut padded = None;
        let text: &[u8; 2 * CHUNK] = text.first_chunk().unwrap_or_else(|| {
            let padded = padded.insert([0; _]);
            padded[..text.len()].copy_from_slice(text);
            padded
        });
        let load = |at: usize| u8x16::from_array(*text[at..].first_chunk().unwrap_or(&[0; _]));
        let far = (self.key.len() - 1) % CHUNK;
        let [first, other] = [0, far].map(|at| u8x16::splat(self.key[at]));
        (0..CHUNK).step_by(16).fold(0, |bits, at| {
            let is_key = load(at).simd_eq(first) & load(at + far).simd_eq(other);
            // Every letter has this bit, and a quote lacks it.
            let is_letter = (load(at + 1) & u8x16::splat(0x40)).simd_eq(u8x16::splat(0x40));
            let is_escape = load(at).simd_eq(u8x16::splat(b'\\')) & is_letter;
            bits | u64::from((is_key | is_escape).to_bitmask()) << at
        })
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

#[cfg(test)]
mod tests {
    use super::{FieldName, Glance};

    #[test]
    fn it_sees_a_pair_or_an_escape_at_any_offset_and_only_in_its_line() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..5000 {
            let key = "k".repeat(random.choice([0, 1, 4, 63, 64, 70]).unwrap()) + "y";
            let pieces = [&format!("{key}=1 "), &format!("{key}=2 "), r"\u", r"\n", "k", "y ", " "];
            let piece = |_| pieces[random.usize(..100).min(6)];
            let parts: Vec<&str> = (0..200).map(piece).collect();
            let line = parts[..random.usize(..=200)].concat();
            let text = if random.bool() { parts.concat() } else { line.clone() };
            let glance = Glance::new(&FieldName::new(&key).unwrap()).unwrap();
            assert_eq!(
                glance.may_pass(text.as_bytes(), line.len(), |value| value == b"1"),
                line.contains(pieces[0]) || line.contains(pieces[2]),
                "{line}"
            );
        }
    }
}
