//! The fields of a line, by their names. The line's own shape tells its format.
//!
//! `access`, `json` and `logfmt` each know the syntax of one format, and `escapes` serves all three.
//! `walk` goes through a line with them, once, and skips what is not on the path of the name. `glance`
//! spares it most of the lines that would fail a test.

pub(crate) mod access;
pub(crate) mod escapes;
mod glance;
pub(crate) mod json;
pub(crate) mod logfmt;
mod walk;

use std::borrow::Cow;
use std::ops::Range;

use escapes::{RawOffsets, unescape};
pub(crate) use glance::Glance;
use walk::{Goal, Step, Walk};

/// The name of a field, with a `.` for each step inward.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FieldName(String);

/// A name has more than [`FieldName::MOST_STEPS`] steps.
#[derive(Debug, thiserror::Error)]
#[error("a field's name has more steps than the limit of {}", FieldName::MOST_STEPS)]
#[non_exhaustive]
pub struct TooManySteps;

impl FieldName {
    /// A walk recurses once for each step, and may unescape the rest of the line for each.
    pub const MOST_STEPS: usize = 64;

    /// Any text will do, since a key of JSON can be any.
    ///
    /// # Errors
    /// It is past the limit.
    pub fn new(name: &str) -> Result<FieldName, TooManySteps> {
        let fits = name.split('.').count() <= FieldName::MOST_STEPS;
        fits.then(|| FieldName(name.into())).ok_or(TooManySteps)
    }

    /// As it was given.
    pub fn as_str(&self) -> &str {
        &self.0
    }
}

/// A key or a value, without its quotes.
#[derive(Clone, Debug)]
pub(crate) struct Text {
    pub(crate) span: Range<usize>,
    has_escapes: bool,
}

impl Text {
    fn plain(span: Range<usize>) -> Text {
        Text { span, has_escapes: false }
    }
}

/// What a value is. An array is its elements.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// A string, a number or a word.
    Scalar,
    /// Its text is its JSON.
    Object,
}

/// A value, as a place in its line.
#[derive(Clone, Debug)]
pub struct Value {
    span: Range<usize>,
    /// How many times it is escaped there: by its own string, and by each string that holds it.
    escapings: u8,
}

impl Value {
    /// Where it stands, without its quotes.
    pub fn span(&self) -> Range<usize> {
        self.span.clone()
    }

    /// With its escapes undone.
    #[inline]
    pub fn text<'l>(&self, line: &'l [u8]) -> Cow<'l, [u8]> {
        (0..self.escapings).fold(line[self.span()].into(), |raw: Cow<[u8]>, _| {
            let mut text = Vec::with_capacity(raw.len());
            unescape(&raw, &mut text);
            text.into()
        })
    }

    /// Where this `part` of its [text](Value::text) stands in the line.
    pub(crate) fn place_of(&self, line: &[u8], part: Range<usize>) -> Range<usize> {
        let part = (0..self.escapings).rev().fold(part, |part, escapings| {
            let raw = Value { escapings, ..self.clone() }.text(line);
            let mut offsets = RawOffsets::new(&raw);
            offsets.of(part.start)..offsets.of(part.end)
        });
        self.span.start + part.start..self.span.start + part.end
    }
}

/// Reads the fields of one line after another, and keeps its buffers. A line may have its `\n` or `\r\n`.
#[derive(Clone, Default)]
pub struct FieldReader {
    found: Vec<Value>,
    buffers: Vec<Vec<u8>>,
}

impl FieldReader {
    /// From left to right, up to `most` of the values of `name` whose text is `wanted`.
    #[inline]
    pub fn values(
        &mut self,
        line: &[u8],
        name: &FieldName,
        most: usize,
        wanted: impl FnMut(&[u8], Kind) -> bool,
    ) -> &[Value] {
        self.walk(line, Named { name: name.0.as_bytes(), wanted }, most);
        &self.found
    }

    /// The text of the first value of `name`.
    pub fn first<'l>(&mut self, line: &'l [u8], name: &FieldName) -> Option<Cow<'l, [u8]>> {
        self.values(line, name, 1, |_, _| true).first().map(|value| value.text(line))
    }

    /// Gives `each` the names that `line` seems to have, those of objects too, down to a few steps.
    pub fn names(&mut self, line: &[u8], each: impl FnMut(&str)) {
        self.walk(line, Listing { name: Vec::new(), each }, 1);
    }

    #[inline(always)]
    fn walk(&mut self, line: &[u8], goal: impl Goal, most: usize) {
        let FieldReader { found, buffers } = self;
        found.clear();
        Walk { goal, found, most, buffers, may_leave: false }.line(line.trim_ascii_end());
    }
}

/// The values of one name.
struct Named<'n, F> {
    name: &'n [u8],
    wanted: F,
}

impl<F: FnMut(&[u8], Kind) -> bool> Goal for Named<'_, F> {
    #[inline(always)]
    fn step(&mut self, behind: usize, key: &[u8]) -> Option<Step> {
        let rest = &self.name[behind..];
        // The length nearly always tells, and a key is too short to be worth a call of `memcmp`.
        let step = match rest.get(key.len()) {
            Some(b'.') => Step::Enter(behind + key.len() + 1),
            None if rest.len() == key.len() => Step::Take,
            _ => return None,
        };
        key.iter().zip(rest).all(|(a, b)| a == b).then_some(step)
    }

    #[inline(always)]
    fn wants(&mut self, text: &[u8], kind: Kind) -> bool {
        (self.wanted)(text, kind)
    }
}

/// All names.
struct Listing<F> {
    /// The last one.
    name: Vec<u8>,
    each: F,
}

impl<F: FnMut(&str)> Goal for Listing<F> {
    fn step(&mut self, behind: usize, key: &[u8]) -> Option<Step> {
        /// Nobody would type a longer name. This also bounds the depth.
        const LONGEST: usize = 100;
        if behind + key.len() > LONGEST {
            return None;
        }
        self.name.truncate(behind);
        self.name.extend_from_slice(key);
        (self.each)(&String::from_utf8_lossy(&self.name));
        self.name.push(b'.');
        Some(Step::Enter(self.name.len()))
    }

    fn wants(&mut self, _: &[u8], _: Kind) -> bool {
        false
    }
}
