//! Classes of bytes, and the words and lines that they make up.

use memchr::{memchr, memchr3, memrchr};

pub(crate) const BYTE_ORDER_MARK: &[u8] = b"\xEF\xBB\xBF";

/// A set of bytes to search for.
pub(crate) struct ByteSet {
    members: &'static [u8],
    table: [bool; 256],
}

impl ByteSet {
    pub(crate) const fn of(members: &'static [u8]) -> ByteSet {
        let mut table = [false; 256];
        let mut index = 0;
        while index < members.len() {
            table[members[index] as usize] = true;
            index += 1;
        }
        ByteSet { members, table }
    }

    #[inline]
    pub(crate) fn contains(&self, byte: u8) -> bool {
        self.table[usize::from(byte)]
    }

    /// The offset of the first member at or after `from`.
    #[inline]
    pub(crate) fn find(&self, text: &[u8], from: usize) -> Option<usize> {
        let rest = text.get(from..)?;
        if let [first, second, third] = *self.members {
            return memchr3(first, second, third, rest).map(|offset| from + offset);
        }
        // Eight lookups share one branch.
        let (chunks, _) = rest.as_chunks::<8>();
        let has_member =
            |chunk: &[u8; 8]| chunk.iter().fold(false, |any, &byte| any | self.contains(byte));
        let near = 8 * chunks.iter().position(has_member).unwrap_or(chunks.len());
        rest[near..].iter().position(|&byte| self.contains(byte)).map(|offset| from + near + offset)
    }
}

/// Whether the byte can be part of an identifier or a number. All that are not ASCII can.
#[inline]
pub(crate) fn is_word(byte: u8) -> bool {
    static WORD: ByteSet = {
        let mut set =
            ByteSet::of(b"0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ_abcdefghijklmnopqrstuvwxyz");
        let mut byte = 0x80;
        while byte < set.table.len() {
            set.table[byte] = true;
            byte += 1;
        }
        set
    };
    WORD.contains(byte)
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

/// The end of the white space at `from`. Masked comments make long runs of spaces, so it takes eight at once.
#[inline]
pub(crate) fn skip_space(text: &[u8], mut from: usize) -> usize {
    while text.get(from).is_some_and(u8::is_ascii_whitespace) {
        from += 1;
        while text[from..].starts_with(b"        ") {
            from += 8;
        }
    }
    from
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
