//! The fields of a JSON or logfmt line, and which of them may hold its time.
//!
//! A field is its key, and the rest of the line from the start of its value.

use bstr::ByteSlice;

use crate::stamp::Cursor;

pub(crate) type Field<'l> = (&'l [u8], &'l [u8]);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Syntax {
    Json,
    Logfmt,
}

/// The keys under which loggers write a line's time, in any case. Where a log has several, the
/// first in this list counts.
const TIME_KEYS: [&str; 14] = [
    "__REALTIME_TIMESTAMP",
    "@timestamp",
    "timestamp",
    "time",
    "ts",
    "@t",
    "t",
    "asctime",
    "datetime",
    "instant",
    "timeMillis",
    "time_iso8601",
    "time_local",
    "_time",
];

/// The place of `key` in the order of preference, if loggers write the time under it.
pub(crate) fn rank_of(key: &[u8]) -> Option<usize> {
    TIME_KEYS.iter().position(|known| known.as_bytes().eq_ignore_ascii_case(key))
}

/// Whether a log that has no such key may have its time under this one, as under `created_at`.
pub(crate) fn suggests_time(key: &[u8]) -> bool {
    let key = key.to_ascii_lowercase();
    let has = |parts: &[&str]| parts.iter().any(|part| key.contains_str(part));
    has(&["time", "date", "stamp", "created", "logged", "occurred", "start", "when", "msec", "_ts"])
        && !has(&["expir", "birth", "due", "next"])
}

impl Syntax {
    /// The fields at the top level of `line`, in order.
    pub(crate) fn fields(self, line: &[u8]) -> impl Iterator<Item = Field<'_>> {
        let (mut cursor, mut depth) = (Cursor(line), 0);
        if self == Syntax::Json {
            cursor.skip(line.find_byte(b'{').unwrap_or(line.len()));
        }
        std::iter::from_fn(move || match self {
            Syntax::Json => next_member(&mut cursor, &mut depth),
            Syntax::Logfmt => next_pair(&mut cursor),
        })
    }

    /// The syntax of `line`, if it has nothing before its fields.
    pub(crate) fn of_whole(line: &[u8]) -> Option<Syntax> {
        let mut cursor = Cursor(line);
        match (cursor.run(is_in_key).is_empty(), cursor.peek()) {
            (true, b'{') => Some(Syntax::Json),
            (false, b'=') => Some(Syntax::Logfmt),
            _ => None,
        }
    }
}

fn is_in_key(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'@' | b'.' | b'-')
}

/// Takes a string whose opening quote has been taken, and returns it without its quotes.
pub(crate) fn string<'l>(cursor: &mut Cursor<'l>) -> Option<&'l [u8]> {
    let (text, mut at) = (cursor.0, 0);
    loop {
        at += memchr::memchr2(b'"', b'\\', text.get(at..)?)?;
        if text[at] == b'"' {
            cursor.skip(at + 1);
            return Some(&text[..at]);
        }
        at += r#"\""#.len();
    }
}

/// `depth` counts the objects and arrays that are open.
fn next_member<'l>(cursor: &mut Cursor<'l>, depth: &mut usize) -> Option<Field<'l>> {
    loop {
        cursor.run(|byte| !matches!(byte, b'"' | b'{' | b'[' | b'}' | b']'));
        match cursor.one_of(b"\"{[}]")? {
            b'{' | b'[' => *depth += 1,
            b'}' | b']' => *depth = depth.checked_sub(1).filter(|&open| open > 0)?,
            _ => {
                let text = string(cursor)?;
                cursor.run(|byte| byte == b' ');
                if *depth == 1 && cursor.text(b":") {
                    cursor.run(|byte| byte == b' ');
                    return Some((text, cursor.0));
                }
            }
        }
    }
}

fn next_pair<'l>(cursor: &mut Cursor<'l>) -> Option<Field<'l>> {
    while !cursor.0.is_empty() {
        let key = cursor.run(is_in_key);
        let value = (cursor.text(b"=") && !key.is_empty()).then_some(cursor.0);
        if cursor.text(b"\"") {
            string(cursor);
        }
        cursor.run(|byte| !byte.is_ascii_whitespace());
        cursor.run(|byte| byte.is_ascii_whitespace());
        if let Some(value) = value {
            return Some((key, value));
        }
    }
    None
}

/// Where the time in a field's `value` would begin. MongoDB and Log4j wrap it in an object, as in
/// `{"$date":"…"}`.
#[inline]
pub(crate) fn unwrapped(value: &[u8]) -> &[u8] {
    let inner = || Syntax::Json.fields(value).next().map_or(value, |(_, inner)| inner);
    let mut cursor = Cursor(if value.starts_with(b"{") { inner() } else { value });
    cursor.one_of(b"\"'[");
    cursor.0
}
