//! The words of a line, of which some are `key=value` pairs.

use std::ops::Range;

use wide::u8x16;

use super::Text;

/// A word, and with a quoted value all up to the white space after that.
pub(crate) struct Word {
    /// The key of a pair. Its value begins after the `=` that follows.
    pub(crate) key: Option<Range<usize>>,
    /// The error is a quoted value that is cut.
    pub(super) value: Result<Text, Text>,
    /// Where the next word begins.
    pub(crate) next: usize,
}

/// The first offset from `at` on that has white space or one of `others`, or the end. A word is too short
/// for a call of `memchr`, and too long to go by bytes.
#[inline(always)]
fn end_of_word<const N: usize>(line: &[u8], mut at: usize, others: [u8; N]) -> usize {
    let is_end = |byte: &u8| is_space(*byte) || others.contains(byte);
    while let Some(&bytes) = line[at..].first_chunk() {
        let bytes = u8x16::from_array(bytes);
        let low = bytes.min(u8x16::splat(b' ')).simd_eq(bytes);
        let found = others.iter().fold(low, |found, &it| found | bytes.simd_eq(u8x16::splat(it)));
        match found.to_bitmask().trailing_zeros() as usize {
            16.. => at += 16,
            length if is_end(&line[at + length]) => return at + length,
            length => at += length + 1,
        }
    }
    line[at..].iter().position(is_end).map_or(line.len(), |length| at + length)
}

#[inline(always)]
fn is_space(byte: u8) -> bool {
    byte <= b' ' && byte.is_ascii_whitespace()
}

/// Where the first word that is not cut by `at` begins. `at` is at the end of a word or inside one.
#[inline(always)]
pub(super) fn next_word(line: &[u8], at: usize) -> usize {
    let is_at_end = line.get(at).is_none_or(|&byte| is_space(byte));
    let end = if is_at_end { at } else { end_of_word(line, at, []) };
    line.len() - line[end..].trim_ascii_start().len()
}

/// The text between the quote at `line[at]` and its partner. The error is one that is cut.
#[inline]
pub(crate) fn quoted(line: &[u8], at: usize) -> Result<Text, Text> {
    let (quote, start, mut has_escapes) = (line[at], at + 1, false);
    let mut end = start;
    while let Some(length) = line.get(end..).and_then(|rest| memchr::memchr2(quote, b'\\', rest)) {
        end += length;
        if line[end] == quote {
            return Ok(Text { span: start..end, has_escapes });
        }
        (end, has_escapes) = (end + r#"\""#.len(), true);
    }
    Err(Text { span: start..line.len(), has_escapes })
}

/// The word that begins at `start`.
#[inline(always)]
pub(crate) fn word(line: &[u8], start: usize) -> Word {
    let key = start..end_of_word(line, start, *b"=\"");
    if key.is_empty() || line.get(key.end) != Some(&b'=') {
        return Word { key: None, value: Ok(Text::plain(0..0)), next: next_word(line, key.end) };
    }
    let at = key.end + 1;
    let bare = || Text::plain(at..end_of_word(line, at, []));
    // Python quotes with apostrophes. One that is not closed at the end of a word is text.
    let ends_word = |text: &Text| line.get(text.span.end + 1).is_none_or(|&byte| is_space(byte));
    let value = match line.get(at) {
        Some(b'"') => quoted(line, at),
        Some(b'\'') => Ok(quoted(line, at).ok().filter(ends_word).unwrap_or_else(bare)),
        _ => Ok(bare()),
    };
    let (Ok(text) | Err(text)) = &value;
    Word { next: next_word(line, text.span.end), key: Some(key), value }
}
