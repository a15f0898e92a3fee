//! Seconds since 1970, or milli-, micro- or nanoseconds. The number of digits tells which.

use super::cursor::{Cursor, value};
use super::{Stamp, Value};
use crate::{Nanos, SECOND};

/// From 2001, when seconds reached ten digits, to 2100. Other numbers are more likely ids.
const PLAUSIBLE: std::ops::Range<Nanos> = 1_000_000_000 * SECOND..4_102_444_800 * SECOND;

/// The digits of such a time in nanoseconds.
const DIGITS: usize = 19;

/// The one that `text` begins with. It may have a fraction, and an exponent as in `1.7734827e+09`.
#[inline]
pub(crate) fn epoch(text: &[u8]) -> Option<Stamp<'_>> {
    let digits = |cursor: &mut Cursor<'_>| cursor.run(|byte| byte.is_ascii_digit()).len();
    let mut cursor = Cursor(text);
    let integer = &text[..digits(&mut cursor)];
    let has_fraction = matches!(cursor.0, [b'.', b'0'..=b'9', ..]) && cursor.text(b".");
    let fraction = &cursor.0[..if has_fraction { digits(&mut cursor) } else { 0 }];
    let exponent = cursor.attempt(|cursor| {
        cursor.one_of(b"eE")?;
        cursor.text(b"+");
        cursor.number(1..=2)
    });
    let length = integer.len() + exponent.unwrap_or(0) as usize;
    if !matches!(length, 10 | 13 | 16 | DIGITS) || integer.is_empty() || !cursor.ends_word() {
        return None;
    }
    let fraction = &fraction[..fraction.len().min(DIGITS - integer.len())];
    let unit = 10_u64.pow((DIGITS - integer.len() - fraction.len()) as u32);
    let nanos = (value(integer) * 10_u64.pow(fraction.len() as u32) + value(fraction)) * unit;
    let (value, unit) = (Value::Epoch(nanos.into()), unit.min(SECOND as u64) as i64);
    PLAUSIBLE.contains(&nanos.into()).then(|| Stamp { value, unit, text: cursor.read_of(text) })
}
