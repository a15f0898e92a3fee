//! Finding characters in bytes that may not be valid UTF-8.

/// The length of a character that begins with `lead`, if one can.
pub(crate) fn length_from_lead(lead: u8) -> Option<usize> {
    match lead {
        0x00..=0x7F => Some(1),
        0xC2..=0xDF => Some(2),
        0xE0..=0xEF => Some(3),
        0xF0..=0xF4 => Some(4),
        _ => None,
    }
}

/// The character that `bytes` begin with, unless they begin with a stray byte.
pub fn first_char(bytes: &[u8]) -> Option<char> {
    match *bytes {
        [lead @ 0xC2..=0xDF, last @ 0x80..=0xBF, ..] => {
            char::from_u32(u32::from(lead & 0x1F) << 6 | u32::from(last & 0x3F))
        }
        _ => str::from_utf8(bytes.get(..length_from_lead(*bytes.first()?)?)?).ok()?.chars().next(),
    }
}

/// The character that `text[at]` is part of, and where it starts. None for a stray byte.
pub(crate) fn char_around(text: &[u8], at: usize) -> Option<(usize, char)> {
    let start = (at.saturating_sub(3)..=at).rev().find(|&start| text[start] & 0xC0 != 0x80)?;
    first_char(&text[start..]).filter(|c| start + c.len_utf8() > at).map(|c| (start, c))
}

/// Whether the position `at` lies between two bytes of one character.
pub fn splits_char(text: &[u8], at: usize) -> bool {
    text.get(at).is_some_and(|byte| byte & 0xC0 == 0x80) && char_around(text, at).is_some()
}
