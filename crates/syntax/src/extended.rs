//! Look-around, `\K` and ranges, which `regex-syntax` does not parse. It is given stand-ins of the same
//! length, so that every offset holds, and a table says what they stand for.

use regex_syntax::ast::{Ast, ErrorKind, parse::ParserBuilder};
use rustc_hash::FxHashMap;

use crate::error::offsets;
use crate::limits::MAX_NESTING;
use crate::range::{self, Forms, ValueRange};
use crate::{Error, marker, pcre2};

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
    /// For a class.
    Range(ValueRange),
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
}

const OPENERS: [&str; 5] = ["(?=", "(?!", "(?<=", "(?<!", r"\K"];

pub(crate) fn parse(text: &str, ranges: Option<Forms>) -> Result<Syntax, Error> {
    let is_marked = marker::is_marked(text);
    let mut patched = if is_marked { marker::with_stand_in(text) } else { String::new() };
    let mut extensions = FxHashMap::default();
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
        let braces = ranges.zip(range::refused_by_parser(present, &error));
        if let Some((forms, brace)) = braces {
            let Some(first) = range::span_at(text, brace, forms) else {
                let error = Error::from_parser(text, &error);
                return Err(error.or_range(range::probable_at(text, brace)));
            };
            patched = present.to_owned();
            let later = outside_classes(text, first.end);
            for span in
                [first].into_iter().chain(later.filter_map(|at| range::span_at(text, at, forms)))
            {
                let range = ValueRange::parse(&text[span.clone()], forms);
                let range = range.map_err(|refusal| refusal.at(text, span.clone()))?;
                extensions.insert(span.start, Extension::Range(range));
                patched.replace_range(span.clone(), &format!("[{}]", "0".repeat(span.len() - 2)));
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
        for at in outside_classes(text, span.end) {
            let is_here = |opener: &&str| text.as_bytes()[at..].starts_with(opener.as_bytes());
            if let Some(opener) = OPENERS.into_iter().find(is_here) {
                patch(at, at + opener.len(), opener);
            }
        }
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

/// The places from `at` on, which is outside every class, that are outside classes and escapes. None
/// if comments could hide brackets.
fn outside_classes(text: &str, mut at: usize) -> impl Iterator<Item = usize> {
    let sets_x = |flags: &str| flags.split([':', ')']).next().is_some_and(|it| it.contains('x'));
    if text.split("(?").skip(1).any(|rest| !rest.starts_with(['=', '!', '<']) && sets_x(rest)) {
        at = text.len();
    }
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
