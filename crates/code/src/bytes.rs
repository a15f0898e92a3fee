//! Classes of bytes, and the words and lines that they make up.

use memchr::{memchr, memrchr};

pub(crate) const BYTE_ORDER_MARK: &[u8] = b"\xEF\xBB\xBF";

/// A set of bytes to search for, where `memchr3` has too few.
pub(crate) struct ByteSet([bool; 256]);

impl ByteSet {
    pub(crate) const fn of(members: &[u8]) -> ByteSet {
        let mut set = [false; 256];
        let mut index = 0;
        while index < members.len() {
            set[members[index] as usize] = true;
            index += 1;
        }
        ByteSet(set)
    }

    pub(crate) fn contains(&self, byte: u8) -> bool {
        self.0[usize::from(byte)]
    }

    /// The offset of the first member at or after `from`.
    pub(crate) fn find(&self, text: &[u8], from: usize) -> Option<usize> {
        // Eight lookups share one branch, which is what a byte at a time spends most on.
        let (chunks, _) = text.get(from..)?.as_chunks::<8>();
        let has_member =
            |chunk: &[u8; 8]| chunk.iter().fold(false, |any, &byte| any | self.contains(byte));
        let near = from + 8 * chunks.iter().position(has_member).unwrap_or(chunks.len());
        text[near..].iter().position(|&byte| self.contains(byte)).map(|offset| near + offset)
    }
}

/// Whether the byte can be part of an identifier or a number. All that are not ASCII can.
pub(crate) fn is_word(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_' || byte >= 0x80
}

pub(crate) fn is_blank(byte: u8) -> bool {
    byte == b' ' || byte == b'\t'
}

/// The byte at `at`, or NUL outside the text.
pub(crate) fn byte_at(text: &[u8], at: usize) -> u8 {
    text.get(at).copied().unwrap_or(0)
}

/// The byte before `at`, or a newline at the start of the text.
pub(crate) fn byte_before(text: &[u8], at: usize) -> u8 {
    at.checked_sub(1).map_or(b'\n', |before| byte_at(text, before))
}

/// The end of the run of bytes of a class that starts at `from`.
pub(crate) fn run_end(text: &[u8], from: usize, class: impl Fn(u8) -> bool) -> usize {
    from + text.get(from..).unwrap_or_default().iter().take_while(|&&byte| class(byte)).count()
}

/// The start of the run of bytes of a class that ends at `end`.
pub(crate) fn run_start(text: &[u8], end: usize, class: impl Fn(u8) -> bool) -> usize {
    end - text[..end].iter().rev().take_while(|&&byte| class(byte)).count()
}

/// The word that starts at `from`, which may be empty.
pub(crate) fn word_at(text: &[u8], from: usize) -> &[u8] {
    text.get(from..run_end(text, from, is_word)).unwrap_or_default()
}

/// The word that ends at `end`, which may be empty.
pub(crate) fn word_before(text: &[u8], end: usize) -> &[u8] {
    &text[run_start(text, end, is_word)..end]
}

pub(crate) fn is_one_of(word: &[u8], words: &[&str]) -> bool {
    words.iter().any(|known| known.as_bytes() == word)
}

pub(crate) fn line_start(text: &[u8], at: usize) -> usize {
    memrchr(b'\n', &text[..at]).map_or(0, |newline| newline + 1)
}

/// The offset of the first `\n` at or after `from`, or the text's length.
pub(crate) fn line_end(text: &[u8], from: usize) -> usize {
    memchr(b'\n', &text[from..]).map_or(text.len(), |offset| from + offset)
}

/// The end of a line's content, given its `line_end`: before the `\r` of a CRLF.
pub(crate) fn before_return(text: &[u8], line_end: usize) -> usize {
    line_end - usize::from(byte_before(text, line_end) == b'\r')
}

/// Like `line_end`, but a line that ends in a backslash goes on in the next.
pub(crate) fn continued_line_end(text: &[u8], from: usize) -> usize {
    let mut end = line_end(text, from);
    while end < text.len() && byte_before(text, before_return(text, end)) == b'\\' {
        end = line_end(text, end + 1);
    }
    end
}

/// Whether only blanks stand before `at` in its line.
pub(crate) fn is_first_in_line(text: &[u8], at: usize) -> bool {
    let start = run_start(text, at, is_blank);
    byte_before(text, start) == b'\n' || &text[..start] == BYTE_ORDER_MARK
}

/// The width of the blanks that start the line of `at`, with a tab stop every eight columns.
pub(crate) fn indentation(text: &[u8], at: usize) -> usize {
    let blanks = text[line_start(text, at)..].iter().take_while(|&&byte| is_blank(byte));
    blanks.fold(0, |width, &byte| if byte == b'\t' { (width / 8 + 1) * 8 } else { width + 1 })
}
