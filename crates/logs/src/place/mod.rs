//! Where in its lines a log has its timestamps, so that a date in a message is not taken for one.
//!
//! Some lines show where their time is by their own shape, and have that time in any log. Any other
//! place must be [learnt](learn) from the first lines of the log.

mod fields;
mod learn;
mod prefix;

use xgrep_engine::lines::LineEnds;

use crate::fields::access::after_bracket;
use crate::stamp::{self, Cursor, Date, Parser, Stamp, Style, Template, Value};
use fields::Syntax;
pub(crate) use learn::learn;
use prefix::Prefix;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Place {
    /// A date and time at the start.
    Start,
    /// A number at the start, of seconds since 1970 or the like.
    Epoch,
    /// In brackets, as an access log has it after any number of addresses and names.
    AccessLog,
    Field(Syntax, Box<[u8]>),
    /// Where the line's shape says, after a label as in `web-1  | ` from Docker Compose.
    AfterLabel,
    AfterPrefix(Prefix),
}

impl Place {
    /// The stamp that `line` has at this place.
    #[inline(always)]
    pub(crate) fn stamp<'l>(&self, line: &'l [u8], parser: &mut Parser) -> Option<Stamp<'l>> {
        match self {
            Place::Start => parser.parse(start_of(line)),
            Place::Epoch => stamp::epoch(start_of(line)),
            Place::AccessLog => in_brackets(line, parser).map(|(stamp, _)| stamp),
            _ => self.stamp_further_in(line, parser),
        }
    }

    /// The offset at which [`Place::stamp`] looks first. None for the places that take a search.
    #[inline(always)]
    pub(crate) fn likely_start(&self, line: &[u8]) -> Option<usize> {
        let rest = match self {
            Place::Start => start_of(line),
            Place::AccessLog => after_bracket(line).filter(|_| !is_indented(line))?,
            Place::Field(syntax, key) => fields::unwrapped(value_of(*syntax, key, line)?),
            Place::Epoch | Place::AfterLabel | Place::AfterPrefix(_) => return None,
        };
        Some(line.len() - rest.len())
    }

    /// The length of the first lines of `text` whose stamps at this place fit `template`.
    #[inline(never)]
    pub(crate) fn fitting(&self, template: &Template, text: &[u8], terminator: u8) -> usize {
        let (mut start, mut line_ends) = (0, LineEnds::default());
        for (index, stretch) in text.chunks(LineEnds::STRETCH).enumerate() {
            for &end in line_ends.in_stretch(stretch, terminator) {
                let end = index * LineEnds::STRETCH + usize::from(end);
                match self.likely_start(&text[start..end]) {
                    Some(at) if template.fits(&text[start + at..]) => start = end,
                    _ => return start,
                }
            }
        }
        start
    }

    fn stamp_further_in<'l>(&self, line: &'l [u8], parser: &mut Parser) -> Option<Stamp<'l>> {
        match self {
            Place::Field(syntax, key) => in_value(value_of(*syntax, key, line)?, parser),
            Place::AfterLabel => by_shape(after_label(line)?, parser).map(|(stamp, _)| stamp),
            Place::AfterPrefix(prefix) => prefix.stamp(line, parser),
            _ => None,
        }
    }
}

/// The shapes of line that show where their time is.
#[derive(Clone, Copy)]
pub(crate) enum Shape {
    /// The time is first, or follows only tags or the process and role of Redis.
    Leading,
    AccessLog,
    Fields(Syntax),
}

/// The tags that may stand before such a shape, as `WARN [main]` and the `[pod/web]` of kubectl do.
const MOST_TAGS: usize = 3;

/// The line, and what is left of it after each of its tags.
pub(crate) fn after_tags(line: &[u8]) -> impl Iterator<Item = &[u8]> {
    std::iter::successors(Some(line), |rest| after_tag(rest)).take(1 + MOST_TAGS)
}

/// The stamp of a line that has one of those shapes.
pub(crate) fn by_shape<'l>(line: &'l [u8], parser: &mut Parser) -> Option<(Stamp<'l>, Shape)> {
    for rest in after_tags(line) {
        let leading = parser.parse(start_of(rest)).or_else(|| parser.parse(after_role(rest)?));
        if let Some(stamp) = leading {
            return Some((stamp, Shape::Leading));
        }
        if let Some(syntax) = Syntax::of_whole(rest) {
            let timed = syntax
                .fields(rest)
                .filter_map(|(key, value)| Some((fields::rank_of(key)?, in_value(value, parser)?)));
            let (_, stamp) = timed.min_by_key(|(rank, _)| *rank)?;
            return Some((stamp, Shape::Fields(syntax)));
        }
    }
    let (stamp, rest) = in_brackets(line, parser)?;
    rest.starts_with(b"] \"").then_some((stamp, Shape::AccessLog))
}

/// The start of a line up to its time of day, if that is first or follows only tags and a date in digits.
/// Without a shape, such a line has a time in a format that is not known.
fn unknown_time(line: &[u8]) -> Option<&[u8]> {
    after_tags(line).map(start_of).find_map(|rest| {
        let mut cursor = Cursor(rest);
        cursor.attempt(|cursor| {
            let date = cursor.run(|byte| byte.is_ascii_digit() || b"-/.".contains(&byte));
            (date.len() >= "260314".len()).then(|| cursor.spaces())?
        });
        let time = stamp::time_of_day(cursor.0)?;
        Some(&line[..line.len() - cursor.0.len() + time.text.len()])
    })
}

/// The first stamp in `line`, wherever that is.
pub(crate) fn first_stamp<'l>(line: &'l [u8], parser: &mut Parser) -> Option<Stamp<'l>> {
    Prefix::of(line, parser).map(|(_, stamp)| stamp)
}

/// One space is not enough, since a level may be aligned to the right.
pub(crate) fn is_indented(line: &[u8]) -> bool {
    matches!(line, [b'\t', ..] | [b' ', b' ' | b'\t', ..])
}

/// The line after what may stand before a stamp that is first: a bracket or a quote, the priority of
/// syslog, a colour, or the NUL bytes that a truncating rotation leaves.
#[inline(always)]
pub(crate) fn start_of(line: &[u8]) -> &[u8] {
    let mut cursor = Cursor(line);
    while !cursor.peek().is_ascii_alphanumeric() {
        let is_skipped = cursor.one_of(b"[(\"\0").is_some()
            || cursor.attempt(priority).or_else(|| cursor.attempt(colour)).is_some()
            || cursor.text(b"<");
        if !is_skipped {
            break;
        }
    }
    cursor.0
}

/// `<34>`, and the version that RFC 5424 puts after it.
fn priority(cursor: &mut Cursor<'_>) -> Option<()> {
    cursor.one_of(b"<")?;
    cursor.number(1..=3)?;
    cursor.one_of(b">")?;
    cursor.text(b"1 ");
    Some(())
}

fn colour(cursor: &mut Cursor<'_>) -> Option<()> {
    cursor.text(b"\x1b[").then_some(())?;
    cursor.run(|byte| byte.is_ascii_digit() || byte == b';');
    cursor.one_of(b"m").map(drop)
}

/// The line after a level such as `INFO` or Ruby's `I, `, or after a short text in brackets. A process may
/// follow that, as in `[Nest] 29  - `.
fn after_tag(line: &[u8]) -> Option<&[u8]> {
    const LEVELS: [&str; 9] =
        ["TRACE", "DEBUG", "INFO", "NOTICE", "WARN", "WARNING", "ERROR", "FATAL", "CRITICAL"];
    const LONGEST: usize = 200;
    let mut cursor = Cursor(line);
    cursor.attempt(colour);
    if let [b'D' | b'I' | b'W' | b'E' | b'F', b',', b' ', b'[', ..] = cursor.0 {
        cursor.skip("I,".len());
    } else if cursor.text(b"[") {
        let inside = &cursor.0[..cursor.0.len().min(LONGEST)];
        cursor.skip(memchr::memchr2(b']', b'"', inside).filter(|&at| inside[at] == b']')? + 1);
        cursor.attempt(|cursor| {
            cursor.spaces()?;
            cursor.number(1..=7)?;
            cursor.spaces()?;
            cursor.one_of(b"-")
        });
    } else {
        let padding = cursor.run(|byte| byte == b' ').len();
        let word = cursor.run(|byte| byte.is_ascii_uppercase());
        let is_level = LEVELS.iter().any(|level| level.as_bytes() == word) && cursor.ends_word();
        // Levels that are aligned to the right end where the longest does.
        (is_level && padding + word.len() <= "CRITICAL".len()).then_some(())?;
    }
    cursor.run(|byte| b" \t:|-".contains(&byte));
    Some(cursor.0)
}

/// The line after the `1234:M ` of Redis.
fn after_role(line: &[u8]) -> Option<&[u8]> {
    let mut cursor = Cursor(line);
    cursor.number(1..=7)?;
    (cursor.text(b":") && cursor.one_of(b"MSCX").is_some() && cursor.text(b" ")).then_some(cursor.0)
}

fn after_label(line: &[u8]) -> Option<&[u8]> {
    let mut cursor = Cursor(line);
    cursor.attempt(colour);
    let label = cursor.run(|byte| byte.is_ascii_alphanumeric() || b"_-.".contains(&byte));
    cursor.spaces()?;
    cursor.one_of(b"|")?;
    let is_spaced = cursor.text(b" ");
    cursor.attempt(colour);
    (!label.is_empty() && (is_spaced || cursor.text(b" "))).then_some(cursor.0)
}

/// The stamp of an access log, and the line after it.
#[inline(always)]
fn in_brackets<'l>(line: &'l [u8], parser: &mut Parser) -> Option<(Stamp<'l>, &'l [u8])> {
    let mut rest = line;
    while !is_indented(line) {
        rest = after_bracket(rest)?;
        if let Some(stamp @ Stamp { value: Value::Wall { minute, .. }, .. }) = parser.parse(rest)
            && let Date::Known { style: Style::AccessLog, .. } = minute.date
        {
            return Some((stamp, &rest[stamp.text.len()..]));
        }
    }
    None
}

#[inline(always)]
fn value_of<'l>(syntax: Syntax, key: &[u8], line: &'l [u8]) -> Option<&'l [u8]> {
    if is_indented(line) { None } else { syntax.value_of(key, line) }
}

fn in_value<'l>(value: &'l [u8], parser: &mut Parser) -> Option<Stamp<'l>> {
    let text = fields::unwrapped(value);
    parser.parse(text).or_else(|| stamp::epoch(text))
}
