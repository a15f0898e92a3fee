//! The fields of a line in the common or the combined format of web servers:
//!
//! ```text
//! client ident user [time] "method path?query protocol" status bytes "referrer" "agent"
//! ```

use std::ops::Range;

use bstr::ByteSlice;
use wide::u8x16;

use super::Text;
use super::logfmt::{next_word, quoted};

/// In the order in which they stand.
pub(crate) const NAMES: [&str; 11] = [
    "client", "user", "time", "method", "path", "query", "protocol", "status", "bytes", "referrer",
    "agent",
];

/// The places in [`NAMES`] of the first field of each part of a line.
const CLIENT: usize = 0;
pub(crate) const TIME: usize = 2;
const METHOD: usize = 3;
pub(crate) const STATUS: usize = 7;
const REFERRER: usize = 9;

pub(super) struct AccessLine {
    /// By [`NAMES`].
    pub(super) values: [Option<Text>; NAMES.len()],
    /// From the client to the word after the last value. A container's runtime or syslog may write
    /// words before that, and the server pairs after it.
    pub(super) span: Range<usize>,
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

impl AccessLine {
    /// None if `line` is in another format. One that is cut after the start of its time is not.
    #[inline(always)]
    pub(super) fn of(line: &[u8]) -> Option<AccessLine> {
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
                [b']', b' ', b'"', ..] => return AccessLine::with_time(line, time),
                [] | [b']'] if begins_with_day_and_month(rest) => {
                    return AccessLine::with_time(line, time);
                }
                _ => {}
            }
        }
    }

    fn with_time(line: &[u8], time: Range<usize>) -> Option<AccessLine> {
        let (client, user) = client_and_user(&line[..time.start - " [".len()])?;
        let mut access = AccessLine { values: Default::default(), span: client.start..line.len() };
        access.values[CLIENT] = Some(Text::plain(client));
        access.values[CLIENT + 1] = Some(Text::maybe_escaped(line, user));
        access.values[TIME] = (time.end < line.len()).then(|| Text::plain(time.clone()));
        let request = Some(time.end + "] ".len()).filter(|&quote| quote < line.len());
        let Some(Ok(request)) = request.map(|quote| quoted(line, quote)) else {
            let is_dated = begins_with_day_and_month(&line[time.start..]);
            return is_dated.then_some(access);
        };
        access.split_request(line, request.span.clone());
        let mut at = match &line[request.span.end + 1..] {
            [b' ', status @ ..] if status.len() >= 3 => {
                let is_status = status[..3].iter().all(u8::is_ascii_digit)
                    && status.get(3).is_none_or(u8::is_ascii_whitespace);
                is_status.then_some(line.len() - status.len())?
            }
            cut => {
                let is_cut = cut.len() <= 3 && cut.trim_ascii().iter().all(u8::is_ascii_digit);
                return (is_cut && begins_with_day_and_month(&line[time.start..]))
                    .then_some(access);
            }
        };
        access.values[STATUS] = Some(Text::plain(at..at + 3));
        at = next_word(line, at);
        let bytes = line[at..].iter().take_while(|&&it| it.is_ascii_digit() || it == b'-').count();
        if bytes > 0 && line.get(at + bytes).is_none_or(u8::is_ascii_whitespace) {
            access.values[STATUS + 1] = Some(Text::plain(at..at + bytes));
            at = next_word(line, at + bytes);
        }
        for value in &mut access.values[REFERRER..] {
            if line.get(at) == Some(&b'"') {
                *value = quoted(line, at).ok();
                at = value.as_ref().map_or(line.len(), |text| next_word(line, text.span.end));
            }
        }
        // Further quoted columns, such as nginx's X-Forwarded-For, hold no pairs.
        while line.get(at) == Some(&b'"') {
            at = quoted(line, at).map_or(line.len(), |text| next_word(line, text.span.end));
        }
        access.span.end = at;
        Some(access)
    }

    /// A request that is one word, as that of a client which speaks no HTTP is, has none of these fields.
    fn split_request(&mut self, line: &[u8], request: Range<usize>) {
        let Some(space) = line[request.clone()].iter().position(|&byte| byte == b' ') else {
            return;
        };
        let mut target = request.start + space + 1..request.end;
        let last_space = line[target.clone()].iter().rposition(|&byte| byte == b' ');
        let protocol = last_space.map(|space| target.start + space + 1..request.end);
        target.end = protocol.as_ref().map_or(target.end, |protocol| protocol.start - 1);
        let mark = line[target.clone()].find_byte(b'?').map(|at| target.start + at);
        let method = Some(request.start..request.start + space);
        let path = Some(target.start..mark.unwrap_or(target.end));
        let query = mark.map(|mark| mark + 1..target.end);
        for (value, span) in self.values[METHOD..].iter_mut().zip([method, path, query, protocol]) {
            *value = span.map(|span| Text::maybe_escaped(line, span));
        }
    }
}

/// Whether it begins as `14/Mar` does.
fn begins_with_day_and_month(time: &[u8]) -> bool {
    matches!(time, [_, b'0'..=b'9', b'/', b'A'..=b'Z', ..])
}

/// Their places in what stands before the time.
fn client_and_user(before: &[u8]) -> Option<(Range<usize>, Range<usize>)> {
    let is_space = |byte: &u8| *byte == b' ';
    let first = before.iter().position(is_space)?;
    // Anyone can send a user's name with spaces, and so must not be able to pose as another client.
    let (client, user) = if before[first..].starts_with(b" - ") && is_like_host(&before[..first]) {
        (0..first, first + " - ".len())
    } else {
        let user = before.iter().rposition(is_space)?;
        let ident = before[..user].iter().rposition(is_space)?;
        (before[..ident].iter().rposition(is_space).map_or(0, |space| space + 1)..ident, user + 1)
    };
    is_like_host(&before[client.clone()]).then_some((client, user..before.len()))
}

fn is_like_host(word: &[u8]) -> bool {
    !word.is_empty() && word.iter().all(|byte| !matches!(byte, b'=' | b'{' | b'|'))
}
