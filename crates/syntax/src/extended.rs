//! Look-around and `\K`, which `regex-syntax` does not parse. It is given stand-ins of the same
//! length, so that every offset holds, and a table says what they stand for.

use regex_syntax::ast::{Ast, ErrorKind, parse::ParserBuilder};
use rustc_hash::FxHashMap;

use crate::error::offsets;
use crate::limits::MAX_NESTING;
use crate::{Error, marker};

/// What a node of the AST stands for.
#[derive(Clone, Debug)]
pub(crate) enum Extension {
    /// For a group.
    LookAround { behind: bool, negated: bool },
    /// For an assertion: `\K`.
    ResetStart,
}

/// A parsed text.
pub(crate) struct Syntax {
    pub(crate) ast: Ast,
    /// By the offset at which the stand-in starts.
    pub(crate) extensions: FxHashMap<usize, Extension>,
}

const OPENERS: [&str; 5] = ["(?=", "(?!", "(?<=", "(?<!", r"\K"];

pub(crate) fn parse(text: &str) -> Result<Syntax, Error> {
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
                return Ok(Syntax { ast, extensions });
            }
            Err(error) => error,
        };
        let span = offsets(error.span());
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
        for (at, opener) in later_openers(text, span.end) {
            patch(at, at + opener.len(), opener);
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

/// The openers from `at` on, which is outside every class. None if comments could hide brackets.
fn later_openers(text: &str, mut at: usize) -> Vec<(usize, &'static str)> {
    let sets_x = |flags: &str| flags.split([':', ')']).next().is_some_and(|it| it.contains('x'));
    if text.split("(?").skip(1).any(|rest| !rest.starts_with(['=', '!', '<']) && sets_x(rest)) {
        return Vec::new();
    }
    let (mut found, mut open_classes) = (Vec::new(), 0_usize);
    while at < text.len() {
        let rest = &text.as_bytes()[at..];
        let opener = OPENERS.into_iter().find(|opener| rest.starts_with(opener.as_bytes()));
        found.extend(opener.filter(|_| open_classes == 0).map(|opener| (at, opener)));
        match rest[0] {
            b'[' => open_classes += 1,
            b']' => open_classes = open_classes.saturating_sub(1),
            _ => {}
        }
        at += match rest {
            [b'[', b'^', b']', ..] => 3,
            [b'[', b']', ..] | [b'\\', ..] => 2,
            _ => 1,
        };
    }
    found
}
