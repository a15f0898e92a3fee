//! A timestamp that follows some other text, such as the `Start-Date: ` of apt or a column of CSV.
//!
//! The text differs from line to line, so a place is known by how many words or columns it has.

use super::is_indented;
use crate::fields::logfmt;
use crate::stamp::{Cursor, Parser, Stamp};

/// A date further into a line is in its message.
const LONGEST: usize = 400;

const SEPARATORS: [u8; 4] = *b",;\t|";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Prefix {
    /// The byte before the stamp, or before its quote.
    last: u8,
    /// If that separates columns, how many of those it has. Otherwise its words, of which all that is
    /// in a pair of brackets is one, since levels are padded and names of threads have spaces.
    count: usize,
    pub(super) is_indented: bool,
}

impl Prefix {
    /// The stamp of `line`, if its first one has this prefix.
    pub(super) fn stamp<'l>(&self, line: &'l [u8], parser: &mut Parser) -> Option<Stamp<'l>> {
        let found = (is_indented(line) == self.is_indented).then(|| Prefix::of(line, parser))?;
        found.filter(|(prefix, _)| prefix == self).map(|(_, stamp)| stamp)
    }

    /// The first stamp in `line` that is not inside a longer quotation, and what stands before it.
    pub(super) fn of<'l>(line: &'l [u8], parser: &mut Parser) -> Option<(Prefix, Stamp<'l>)> {
        let (mut cursor, mut last) = (Cursor(line), 0);
        let (mut words, mut columns) = (0, [0; SEPARATORS.len()]);
        let (mut open_brackets, mut is_in_word) = (0_usize, false);
        while !cursor.0.is_empty() && cursor.read_of(line).len() < LONGEST {
            let is_quoted = cursor.text(b"\"");
            let byte = cursor.peek();
            if byte.is_ascii_alphanumeric()
                && !continues_number(cursor.read_of(line))
                && let Some(stamp) = parser.parse(cursor.0)
            {
                let column = SEPARATORS.iter().position(|&separator| separator == last);
                let count = column.map_or(words, |separator| columns[separator]);
                return Some((Prefix { last, count, is_indented: is_indented(line) }, stamp));
            }
            if is_quoted || byte.is_ascii_alphanumeric() {
                words += usize::from(!std::mem::replace(&mut is_in_word, true));
                match is_quoted {
                    true => cursor.skip(
                        logfmt::quoted(line, line.len() - cursor.0.len() - 1).ok()?.span.len() + 1,
                    ),
                    false => drop(cursor.run(|byte| byte.is_ascii_alphanumeric())),
                }
                continue;
            }
            match byte {
                b'[' | b'(' | b'{' => open_brackets += 1,
                b']' | b')' | b'}' => open_brackets = open_brackets.saturating_sub(1),
                b' ' | b'\t' if open_brackets == 0 => is_in_word = false,
                _ => {}
            }
            columns
                .iter_mut()
                .zip(SEPARATORS)
                .for_each(|(count, it)| *count += usize::from(it == byte));
            last = byte;
            cursor.skip(1);
        }
        None
    }

    /// Whether it has more than the two words of apt's `Log started:`.
    pub(super) fn is_long(&self) -> bool {
        self.count > 2 && !SEPARATORS.contains(&self.last)
    }

    /// Whether the stamp is the value of a key, which then says what kind of time it is.
    pub(super) fn ends_in_key(&self) -> bool {
        self.last == b'='
    }
}

/// Keeps the end of `26-03-14 10:05` from passing for the `03-14 10:05` of logcat.
fn continues_number(before: &[u8]) -> bool {
    matches!(before, [.., b'0'..=b'9', b'-' | b'/' | b'.'])
}
