//! The time zone after a time, told from the message that would otherwise begin there.

use super::Cursor;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Zone<'t> {
    /// Seconds ahead of UTC.
    Offset(i32),
    /// A place, or else a name such as `CST`. That is in China, Cuba and Chicago, and so is read as local.
    Named(&'t [u8]),
    Unwritten,
}

/// Tells one zone from another without its text. Of a name it has the last bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ZoneKey {
    Offset(i32),
    Named(u64),
}

impl Zone<'_> {
    #[inline(always)]
    pub(crate) fn key(self) -> ZoneKey {
        match self {
            Zone::Offset(seconds) => ZoneKey::Offset(seconds),
            Zone::Named(name) => {
                ZoneKey::Named(name.iter().fold(0, |key, &byte| key << 8 | u64::from(byte)))
            }
            Zone::Unwritten => ZoneKey::Named(0),
        }
    }

    #[inline(always)]
    pub(crate) fn offset(self) -> Option<i32> {
        if let Zone::Offset(seconds) = self { Some(seconds) } else { None }
    }
}

/// The zone that comes next, with or without a space before it.
#[inline(always)]
pub(crate) fn zone<'t>(cursor: &mut Cursor<'t>) -> Option<Zone<'t>> {
    let is_spaced = cursor.text(b" ");
    match cursor.peek() {
        b'Z' | b'z' if !is_spaced => {
            cursor.skip(1);
            (!cursor.peek().is_ascii_alphabetic()).then_some(Zone::Offset(0))
        }
        b'+' | b'-' | b'\\' => offset(cursor, is_spaced).map(Zone::Offset),
        b'A'..=b'Z' => named(cursor),
        _ => None,
    }
}

/// `+01:00`, `+0100` or `+01`. A message may begin with a negative number, so what looks like one
/// must be an offset that some place has.
#[inline(always)]
fn offset(cursor: &mut Cursor<'_>, is_spaced: bool) -> Option<i32> {
    // .NET writes a plus in JSON as an escape.
    let sign = cursor.one_of(b"+-").or_else(|| cursor.text(br"\u002B").then_some(b'+'))?;
    let hours = cursor.pair()?;
    let has_colon = matches!(cursor.0, [b':', b'0'..=b'9', ..]) && cursor.text(b":");
    let (minutes, is_plausible) = match cursor.pair() {
        Some(minutes) if has_colon || sign == b'+' => (minutes, hours < 24),
        Some(minutes) => (minutes, hours <= 12 && minutes % 15 == 0),
        // `date` writes the year next, and PostgreSQL its process.
        None if is_spaced
            && matches!(cursor.0, [b' ', b'2', b'0', b'0'..=b'9', b'0'..=b'9', ..]) =>
        {
            (0, hours <= 14)
        }
        None if is_spaced => {
            (0, hours <= 14 && matches!(cursor.0, [] | [b']' | b'"', ..] | [b' ', b'[', ..]))
        }
        None => (0, hours <= 14 && cursor.peek() != b'-'),
    };
    let seconds = (i32::from(hours) * 60 + i32::from(minutes)) * 60;
    (is_plausible && minutes < 60 && cursor.ends_word()).then_some(if sign == b'-' {
        -seconds
    } else {
        seconds
    })
}

#[inline]
fn named<'t>(cursor: &mut Cursor<'t>) -> Option<Zone<'t>> {
    let text = cursor.0;
    let word = cursor.run(|byte| byte.is_ascii_alphabetic());
    match word {
        b"UTC" | b"GMT" if cursor.ends_word() => {
            let short = |cursor: &mut Cursor<'_>| {
                let sign = if cursor.one_of(b"+-")? == b'-' { -1 } else { 1 };
                let hours = cursor.number(1..=1)? as i32;
                let minutes = cursor.attempt(|it| it.one_of(b":").and_then(|_| it.pair()));
                Some(sign * (hours * 60 + i32::from(minutes.unwrap_or(0))) * 60)
            };
            let seconds = cursor.attempt(|it| offset(it, false)).or_else(|| cursor.attempt(short));
            Some(Zone::Offset(seconds.unwrap_or(0)))
        }
        [.., b'T' | b'K'] if cursor.ends_word() => {
            is_abbreviation(word).then_some(Zone::Named(word))
        }
        _ if cursor.peek() == b'/' && is_area(word) => {
            cursor.run(|byte| byte.is_ascii_alphabetic() || b"/_".contains(&byte));
            Some(Zone::Named(cursor.read_of(text)))
        }
        _ => None,
    }
}

/// A list is needed, since `GET`, `POST` and `CRIT` have the same shape.
#[rustfmt::skip]
fn is_abbreviation(word: &[u8]) -> bool {
    matches!(
        word,
        b"ACDT" | b"ACST" | b"ADT" | b"AEDT" | b"AEST" | b"AKDT" | b"AKST" | b"ART" | b"AST"
        | b"AWST" | b"BRT" | b"BST" | b"CAT" | b"CDT" | b"CEST" | b"CET" | b"CLT" | b"COT"
        | b"CST" | b"EAT" | b"EDT" | b"EEST" | b"EET" | b"EST" | b"GST" | b"HDT" | b"HKT"
        | b"HST" | b"ICT" | b"IDT" | b"IST" | b"JST" | b"KST" | b"MDT" | b"MEST" | b"MET"
        | b"MSK" | b"MST" | b"MYT" | b"NDT" | b"NPT" | b"NST" | b"NZDT" | b"NZST" | b"PDT"
        | b"PHT" | b"PKT" | b"PST" | b"SAST" | b"SGT" | b"SST" | b"TRT" | b"WAT" | b"WEST"
        | b"WET" | b"WIT"
    )
}

fn is_area(word: &[u8]) -> bool {
    const ALL: [&str; 8] =
        ["Africa", "America", "Asia", "Atlantic", "Australia", "Europe", "Indian", "Pacific"];
    ALL.iter().any(|area| area.as_bytes() == word)
}
