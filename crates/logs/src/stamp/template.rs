//! A test of whether a stamp differs from an earlier one only in its seconds, which needs no parsing.

use super::{Cursor, Date, Stamp, Value, meridiem, zone};

/// The bytes that are compared, as words. The longest usual stamps have 35.
const WORDS: usize = 5;
const LENGTH: usize = 8 * WORDS;

#[derive(Clone, Debug)]
pub(crate) struct Template {
    /// The bytes of the stamp, the bits of those that must be the same, and a bit in each byte that
    /// must be a digit.
    bytes: [u64; WORDS],
    same: [u64; WORDS],
    digits: [u64; WORDS],
    /// Where the stamp ends, if what follows could go on with it.
    open_end: Option<usize>,
}

impl Template {
    /// That of `stamp`, which `text` begins with. None for the rarer kinds of stamp.
    pub(crate) fn of(stamp: &Stamp<'_>, text: &[u8]) -> Option<Template> {
        let Value::Wall { zone, .. } = stamp.value else { return None };
        let mut cursor = Cursor(text);
        let opening = super::opening(&mut cursor)?;
        let seconds = cursor.read_of(text).len();
        cursor.text(b":").then_some(())?;
        cursor.pair()?;
        cursor.attempt(super::fraction);
        let end = stamp.text.len();
        let is_open = cursor.read_of(text).len() == end;
        // Otherwise the byte after the stamp must settle that it is over. It does not after an offset of
        // hours alone, before one, or where a year follows or may follow.
        let is_hours_alone =
            matches!(stamp.text, [.., b'+' | b'-' | b'B', _, _] | [.., b'+' | b'-', _]);
        let may_go_on = is_hours_alone
            || matches!(text.get(end), Some(b'+' | b'-' | b'\\'))
            || matches!(opening.minute.date, Date::Known { year: None, .. });
        if !is_open && (may_go_on || zone.offset().is_none()) {
            return None;
        }
        let (mut bytes, mut same, mut digits) = ([0; LENGTH], [0; LENGTH], [0; LENGTH]);
        bytes.get_mut(..=end)?.copy_from_slice(text.get(..=end)?);
        same[..=end].fill(0xFF);
        for at in (seconds..cursor.read_of(text).len()).filter(|&at| text[at].is_ascii_digit()) {
            (same[at], digits[at]) = (0xF0, 0x10);
        }
        let [bytes, same, digits] = [bytes, same, digits].map(|it| words(&it));
        Some(Template { bytes, same, digits, open_end: is_open.then_some(end) })
    }

    /// True only if `text` begins with a stamp of the same minute, which may have impossible seconds.
    /// The text may go on after the end of the stamp's line.
    #[inline(always)]
    pub(crate) fn fits(&self, text: &[u8]) -> bool {
        const LOW_NIBBLES: u64 = u64::from_ne_bytes([0x0F; 8]);
        // It carries into the high nibble from a low one that is over 9.
        const SIXES: u64 = u64::from_ne_bytes([6; 8]);
        let Some(seen) = text.first_chunk().map(words) else { return false };
        let wrong = (0..WORDS).fold(0, |wrong, at| {
            let differing = (seen[at] ^ self.bytes[at]) & self.same[at];
            wrong | differing | (((seen[at] & LOW_NIBBLES) + SIXES) & self.digits[at])
        });
        wrong == 0 && self.open_end.is_none_or(|end| is_message(Cursor(&text[end..])))
    }
}

/// Whether what follows the seconds is surely no part of the stamp.
#[inline(always)]
fn is_message(rest: Cursor<'_>) -> bool {
    match rest.0 {
        // A fraction, or the year of `ctime`.
        [b'.' | b',' | b':', b'0'..=b'9', ..]
        | [b' ', b'1' | b'2', b'0'..=b'9', b'0'..=b'9', b'0'..=b'9', ..] => false,
        _ => meridiem(&mut { rest }).is_none() && zone(&mut { rest }).is_none(),
    }
}

#[inline(always)]
fn words(bytes: &[u8; LENGTH]) -> [u64; WORDS] {
    let chunks = bytes.as_chunks().0;
    std::array::from_fn(|at| u64::from_ne_bytes(chunks[at]))
}
