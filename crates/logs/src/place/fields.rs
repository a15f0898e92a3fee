//! The top-level fields of a JSON or logfmt line that may hold its time.
//!
//! A field is its key, and the rest of the line from the start of its value.

use bstr::ByteSlice;

use crate::fields::json::Tokens;
use crate::fields::logfmt;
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
        let inside = || line.find_byte(b'{').map_or(line.len(), |brace| brace + 1);
        let (mut tokens, mut at) = ((self == Syntax::Json).then(|| Tokens::new(line, inside())), 0);
        std::iter::from_fn(move || match &mut tokens {
            Some(tokens) => next_member(tokens),
            None => next_pair(line, &mut at),
        })
    }

    /// The value of the first field with this `key`.
    #[inline(always)]
    pub(crate) fn value_of<'l>(self, key: &[u8], line: &'l [u8]) -> Option<&'l [u8]> {
        // Most loggers write the time first.
        let mut first = Cursor(line);
        if self == Syntax::Json && first.text(b"{\"") && first.text(key) && first.text(b"\":") {
            first.run(|byte| byte == b' ');
            return Some(first.0);
        }
        self.search(key, line)
    }

    #[inline(never)]
    fn search<'l>(self, key: &[u8], line: &'l [u8]) -> Option<&'l [u8]> {
        self.fields(line).find(|field| field.0 == key).map(|field| field.1)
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

fn next_member<'l>(tokens: &mut Tokens<'l>) -> Option<Field<'l>> {
    let key = tokens.next_key(Some).ok()??;
    let mut value = Cursor(&tokens.text[tokens.at..]);
    value.run(|byte| byte == b' ');
    Some((&tokens.text[key.span], value.0))
}

fn next_pair<'l>(line: &'l [u8], at: &mut usize) -> Option<Field<'l>> {
    while *at < line.len() {
        let word = logfmt::word(line, *at);
        *at = word.next;
        if let Some(key) = word.key.filter(|key| line[key.clone()].iter().all(|&it| is_in_key(it)))
        {
            return Some((&line[key.clone()], &line[key.end + 1..]));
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

#[cfg(test)]
mod tests {
    use super::Syntax;

    #[test]
    fn a_key_that_comes_first_has_the_value_that_a_search_finds() {
        const PIECES: [&str; 9] = ["{\"", "ts", "\":", "{\"ts\":", " ", "1", "\"", ",\"", "}"];
        let (mut random, mut found) = (fastrand::Rng::with_seed(1), 0);
        for _ in 0..20_000 {
            let line: String = (0..6).flat_map(|_| random.choice(PIECES)).collect();
            let value = Syntax::Json.search(b"ts", line.as_bytes());
            assert_eq!(Syntax::Json.value_of(b"ts", line.as_bytes()), value, "{line}");
            found += usize::from(value.is_some());
        }
        assert!(found > 2000, "{found}");
    }
}
