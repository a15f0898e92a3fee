//! The fields of a line in the common or the combined format of web servers:
//!
//! ```text
//! client ident user [time] "method path?query protocol" status bytes "referrer" "agent"
//! ```

use std::ops::Range;

use bstr::ByteSlice;
use wide::u8x16;

use super::logfmt::{next_word, quoted};
use super::{FieldName, Text};
use crate::stamp::Cursor;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Field {
    Client,
    User,
    Time,
    Method,
    Path,
    Query,
    Protocol,
    Status,
    Bytes,
    Referrer,
    Agent,
}

/// In the order in which they stand.
pub(super) const FIELDS: [(&str, Field); 11] = [
    ("client", Field::Client),
    ("user", Field::User),
    ("time", Field::Time),
    ("method", Field::Method),
    ("path", Field::Path),
    ("query", Field::Query),
    ("protocol", Field::Protocol),
    ("status", Field::Status),
    ("bytes", Field::Bytes),
    ("referrer", Field::Referrer),
    ("agent", Field::Agent),
];

impl Field {
    pub(crate) fn named(name: &FieldName) -> Option<Field> {
        FIELDS.iter().find(|(known, _)| *known == name.as_str()).map(|(_, field)| *field)
    }
}

/// A line as far as it takes to tell its format. The other values are found when they are asked for.
pub(super) struct AccessLine<'l> {
    line: &'l [u8],
    /// A container's runtime or syslog may write words before it.
    pub(super) client: Range<usize>,
    user: Range<usize>,
    time: Range<usize>,
    /// None if the line is cut before its end, as for the next.
    request: Option<Text>,
    status: Option<usize>,
}

/// The text after its first bracket, unless the quoted request comes before that.
#[inline(always)]
pub(crate) fn after_bracket(text: &[u8]) -> Option<&[u8]> {
    // It is nearly always among the first 32 bytes, where a call of `memchr` is most of the cost.
    let bits = |bytes: &[u8; 16]| {
        let bytes = u8x16::from_array(*bytes);
        (bytes.simd_eq(u8x16::splat(b'[')) | bytes.simd_eq(u8x16::splat(b'"'))).to_bitmask()
    };
    let near = match text.as_chunks().0 {
        [first, second, ..] => bits(first) | bits(second) << 16,
        _ => 0,
    };
    let at =
        if near == 0 { memchr::memchr2(b'[', b'"', text)? } else { near.trailing_zeros() as usize };
    // Apache writes an empty name of a user as two quotes.
    text[at..].strip_prefix(b"[").or_else(|| text[at..].strip_prefix(b"\"\" ["))
}

impl<'l> AccessLine<'l> {
    /// None if `line` is in another format. One that is cut after the start of its time is not.
    #[inline(always)]
    pub(super) fn of(line: &'l [u8]) -> Option<AccessLine<'l>> {
        let mut rest = line;
        loop {
            rest = after_bracket(rest)?;
            let start = line.len() - rest.len();
            if !line[..start].ends_with(b" [") || !rest.first().is_some_and(u8::is_ascii_digit) {
                continue;
            }
            // The time cannot hold a bracket, so no byte is looked at for two of them.
            let time = start..memchr::memchr2(b']', b'[', rest).map_or(line.len(), |at| start + at);
            match &line[time.end..] {
                [b']', b' ', b'"', ..] if begins_with_day_and_month(rest) || is_iso(rest) => {
                    return AccessLine::with_time(line, time);
                }
                [] | [b']'] if begins_with_day_and_month(rest) => {
                    return AccessLine::with_time(line, time);
                }
                _ => {}
            }
        }
    }

    #[inline(always)]
    fn with_time(line: &'l [u8], time: Range<usize>) -> Option<AccessLine<'l>> {
        let (client, user) = client_and_user(&line[..time.start - " [".len()])?;
        let quote = Some(time.end + "] ".len()).filter(|&quote| quote < line.len());
        let request = quote.and_then(|quote| quoted(line, quote).ok());
        let after = request.as_ref().map_or(line.len(), |request| request.span.end + 1);
        let status = match &line[after..] {
            [b' ', b'0'..=b'9', b'0'..=b'9', b'0'..=b'9', rest @ ..] => {
                Some(rest.first().is_none_or(u8::is_ascii_whitespace).then_some(after + 1)?)
            }
            cut => {
                let is_cut =
                    cut.len() <= " 50".len() && cut.trim_ascii().iter().all(u8::is_ascii_digit);
                (is_cut && begins_with_day_and_month(&line[time.start..])).then_some(None)?
            }
        };
        Some(AccessLine { line, client, user, time, request, status })
    }

    #[inline]
    pub(super) fn value(&self, field: Field) -> Option<Text> {
        match field {
            Field::Client => Some(Text::plain(self.client.clone())),
            Field::User => Some(Text { span: self.user.clone(), has_escapes: true }),
            Field::Time => {
                (self.time.end < self.line.len()).then(|| Text::plain(self.time.clone()))
            }
            Field::Method | Field::Path | Field::Query | Field::Protocol => self.in_request(field),
            Field::Status => self.status.map(|at| Text::plain(at..at + STATUS_DIGITS)),
            Field::Bytes => self.bytes().map(Text::plain),
            Field::Referrer => self.quoted_columns().next()?.ok(),
            Field::Agent => self.quoted_columns().nth(1)?.ok(),
        }
    }

    /// The first word after the values, if a pair or an object may follow.
    #[inline]
    pub(super) fn rest(&self) -> Option<usize> {
        let status = self.status?;
        memchr::memchr2(b'=', b'{', &self.line[status..])?;
        let last = self.quoted_columns().last().map(|(Ok(text) | Err(text))| text.span.end);
        Some(next_word(self.line, last.unwrap_or(status)))
    }

    /// A request that is one word, as that of a client which speaks no HTTP is, has none of these fields.
    fn in_request(&self, field: Field) -> Option<Text> {
        let Text { span: request, has_escapes } = self.request.clone()?;
        let is_space = |byte: &u8| *byte == b' ';
        let start = request.start + self.line[request.clone()].iter().position(is_space)? + 1;
        let last_space =
            self.line[start..request.end].iter().rposition(is_space).map(|at| start + at);
        let end = last_space.unwrap_or(request.end);
        let mark = || self.line[start..end].find_byte(b'?').map(|at| start + at);
        let span = match field {
            Field::Method => request.start..start - 1,
            Field::Path => start..mark().unwrap_or(end),
            Field::Query => mark()? + 1..end,
            _ => last_space? + 1..request.end,
        };
        Some(Text { span, has_escapes })
    }

    fn bytes(&self) -> Option<Range<usize>> {
        let start = next_word(self.line, self.status?);
        let mut cursor = Cursor(&self.line[start..]);
        let length = cursor.run(|byte| byte.is_ascii_digit() || byte == b'-').len();
        (length > 0 && cursor.0.first().is_none_or(u8::is_ascii_whitespace))
            .then_some(start..start + length)
    }

    /// The referrer, the agent, and any more such as nginx's X-Forwarded-For. The error is one that is cut.
    fn quoted_columns(&self) -> impl Iterator<Item = Result<Text, Text>> {
        let after = |end: usize| {
            let start = next_word(self.line, end);
            (self.line.get(start) == Some(&b'"')).then(|| quoted(self.line, start))
        };
        let first = self.bytes().and_then(|bytes| after(bytes.end));
        std::iter::successors(first, move |column| after(column.as_ref().ok()?.span.end))
    }
}

const STATUS_DIGITS: usize = 3;

/// Whether it begins as `14/Mar` does.
fn begins_with_day_and_month(time: &[u8]) -> bool {
    matches!(time, [_, b'0'..=b'9', b'/', b'A'..=b'Z', ..])
}

/// Whether it begins as nginx's `$time_iso8601` does.
fn is_iso(time: &[u8]) -> bool {
    matches!(time, [_, _, _, _, b'-', _, _, b'-', _, _, b'T', ..])
}

/// Their places in what stands before the time.
fn client_and_user(before: &[u8]) -> Option<(Range<usize>, Range<usize>)> {
    let is_space = |byte: &u8| *byte == b' ';
    let first = before.iter().position(|byte| !is_in_host(byte))?;
    // Anyone can send a user's name with spaces, and so must not be able to pose as another client.
    if first > 0 && before[first..].starts_with(b" - ") {
        return Some((0..first, first + " - ".len()..before.len()));
    }
    let user = before.iter().rposition(is_space)?;
    let ident = before[..user].iter().rposition(is_space)?;
    let client = before[..ident].iter().rposition(is_space).map_or(0, |space| space + 1)..ident;
    let is_host = !client.is_empty() && before[client.clone()].iter().all(is_in_host);
    is_host.then_some((client, user + 1..before.len()))
}

fn is_in_host(byte: &u8) -> bool {
    !matches!(byte, b' ' | b'=' | b'{' | b'|')
}
