//! Look-around, `\K`, ranges and field tests, which `regex-syntax` does not parse. It is given stand-ins of
//! the same length, so that every offset holds, and a table says what they stand for.

use std::cell::LazyCell;
use std::ops::Range;

use regex_syntax::ast::{self, Ast, ErrorKind, parse::ParserBuilder};
use rustc_hash::FxHashMap;

use crate::error::offsets;
use crate::limits::MAX_NESTING;
use crate::range::{self, Forms, ValueRange};
use crate::{Error, WrittenTest, field_test, marker, pcre2};

/// What a node of the AST stands for.
#[derive(Clone, Debug)]
pub(crate) enum Extension {
    /// For a group.
    LookAround {
        behind: bool,
        negated: bool,
    },
    /// For an assertion: `\K`.
    ResetStart,
    /// For a class, as the next is.
    Range(ValueRange),
    FieldTest(WrittenTest),
    /// The rest are of PCRE2's syntax: a class, `\R`, `\Z`, and `(*UTF)` or `(*UCP)`.
    Class(pcre2::Class),
    Newline,
    LastLineEnd,
    UnicodeSetting,
    /// For a leaf, a group, or the operator of a repetition.
    Foreign(pcre2::Foreign),
}

/// A parsed text.
pub(crate) struct Syntax {
    pub(crate) ast: Ast,
    /// By the offset at which the stand-in starts.
    pub(crate) extensions: FxHashMap<usize, Extension>,
    /// Only if it was read as PCRE2 reads it.
    pub(crate) groups: Option<pcre2::GroupTable>,
}

impl Syntax {
    pub(crate) fn has_ranges(&self) -> bool {
        self.extensions.values().any(|it| matches!(it, Extension::Range(_)))
    }

    /// In any order.
    pub(crate) fn field_tests(&self) -> impl Iterator<Item = &WrittenTest> {
        self.extensions.values().filter_map(|extension| match extension {
            Extension::FieldTest(test) => Some(test),
            _ => None,
        })
    }
}

const OPENERS: [&str; 5] = ["(?=", "(?!", "(?<=", "(?<!", r"\K"];

pub(crate) fn parse(text: &str, ranges: Option<Forms>) -> Result<Syntax, Error> {
    let is_marked = marker::is_marked(text);
    let mut patched = if is_marked { marker::with_stand_in(text) } else { String::new() };
    let mut extensions = FxHashMap::default();
    let has_comments = LazyCell::new(|| may_have_comments(text));
    let later_places =
        |at: usize| outside_classes(text, if *has_comments { text.len() } else { at });
    loop {
        let present = if patched.is_empty() { text } else { &patched };
        let error = match ParserBuilder::new().nest_limit(MAX_NESTING).build().parse(present) {
            Ok(mut ast) => {
                if is_marked {
                    marker::disarm(&mut ast);
                }
                return Ok(Syntax { ast, extensions, groups: None });
            }
            Err(error) => error,
        };
        let span = offsets(error.span());
        if let Some((forms, brace)) = ranges.zip(refused_brace(present, &error)) {
            let Some(first) = in_braces(text, brace, forms)? else {
                let range = range::probable_at(text, brace).map(|it| format!("write {it}"));
                let may_be_test = range.is_none() && forms == Forms::All;
                let test = may_be_test.then(|| field_test::probable_at(text, brace)).flatten();
                let error = Error::from_parser(text, &error);
                return Err(error.or_for("a range of values", range).or_for("a field test", test));
            };
            patched = present.to_owned();
            let mut next = Some(first);
            while let Some((span, extension)) = next {
                extensions.insert(span.start, extension);
                patched.replace_range(span.clone(), &format!("[{}]", "0".repeat(span.len() - 2)));
                // The braces of `\p{sc=Greek}` belong to the escape.
                let is_free = |at: &usize| {
                    ![br"\p", br"\P"].iter().any(|it| text.as_bytes()[..*at].ends_with(*it))
                };
                let mut later = later_places(span.end).filter(is_free);
                next = later.find_map(|at| in_braces(text, at, forms).transpose()).transpose()?;
            }
            continue;
        }
        // Under `(?x)` there may be spaces after the parenthesis.
        let opener = OPENERS.into_iter().find(|opener| match error.kind() {
            ErrorKind::UnsupportedLookAround => text[span.clone()].ends_with(&opener[1..]),
            ErrorKind::EscapeUnrecognized => text[span.clone()] == **opener,
            _ => false,
        });
        let Some(opener) = opener else { return Err(Error::from_parser(text, &error)) };
        if patched.is_empty() {
            patched = text.to_owned();
        }
        let mut patch = |start: usize, end: usize, opener: &str| {
            let (stand_in, extension) = stand_in(opener);
            patched.replace_range(end - stand_in.len()..end, stand_in);
            extensions.insert(start, extension);
        };
        patch(span.start, span.end, opener);
        // The parser stops at the first, and starting afresh for each would take quadratic time.
        for at in later_places(span.end) {
            let is_here = |opener: &&str| text.as_bytes()[at..].starts_with(opener.as_bytes());
            if let Some(opener) = OPENERS.into_iter().find(is_here) {
                patch(at, at + opener.len(), opener);
            }
        }
    }
}

/// The opening of the braces that the parser took for a bad count, or after `\b` for a bad kind of
/// boundary.
fn refused_brace(text: &str, error: &ast::Error) -> Option<usize> {
    use ErrorKind::*;
    let (RepetitionMissing
    | RepetitionCountUnclosed
    | RepetitionCountDecimalEmpty
    | DecimalInvalid
    | SpecialWordBoundaryUnclosed) = error.kind()
    else {
        return None;
    };
    let place = error.span().start.offset;
    let brace = text.as_bytes().get(..=place)?.iter().rposition(|&byte| byte == b'{')?;
    let is_inside = range::braces_at(text, brace).is_some_and(|it| place <= brace + it.len() + 1);
    (is_inside || text[brace + 1..place.max(brace + 1)].trim().is_empty()).then_some(brace)
}

/// The field test or the range that opens at `at`, with its place.
fn in_braces(
    text: &str,
    at: usize,
    forms: Forms,
) -> Result<Option<(Range<usize>, Extension)>, Error> {
    if let Some(test) = WrittenTest::at(text, at).filter(|_| forms == Forms::All) {
        return Ok(Some((test.span.clone(), Extension::FieldTest(test))));
    }
    let Some(span) = range::span_at(text, at, forms) else { return Ok(None) };
    match ValueRange::parse(&text[span.clone()], forms) {
        Ok(range) => Ok(Some((span, Extension::Range(range)))),
        Err(refusal) => Err(refusal.at(text, span)),
    }
}

/// What takes the place of all but the first character of `opener`.
fn stand_in(opener: &str) -> (&'static str, Extension) {
    let (behind, negated) = (opener.contains('<'), opener.ends_with('!'));
    match opener {
        r"\K" => ("B", Extension::ResetStart),
        _ => (if behind { "?u:" } else { "?:" }, Extension::LookAround { behind, negated }),
    }
}

/// Whether it may turn on `(?x)`, under which a comment could hide a bracket.
fn may_have_comments(text: &str) -> bool {
    let sets_x = |flags: &str| flags.split([':', ')']).next().is_some_and(|it| it.contains('x'));
    text.split("(?").skip(1).any(|rest| !rest.starts_with(['=', '!', '<']) && sets_x(rest))
}

/// The places from `at` on, which is outside every class, that are outside classes and escapes.
pub(crate) fn outside_classes(text: &str, mut at: usize) -> impl Iterator<Item = usize> {
    let mut open_classes = 0_usize;
    let places = std::iter::from_fn(move || {
        let rest = text.as_bytes().get(at..)?;
        let place = (open_classes == 0).then_some(at);
        match rest.first()? {
            b'[' => open_classes += 1,
            b']' => open_classes = open_classes.saturating_sub(1),
            _ => {}
        }
        at += match rest {
            [b'[', b'^', b']', ..] => 3,
            [b'[', b']', ..] | [b'\\', ..] => 2,
            _ => 1,
        };
        Some(place)
    });
    places.flatten()
}
