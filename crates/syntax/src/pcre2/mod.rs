//! PCRE2's syntax, as of version 10.46 with UTF and UCP, for [`Options::pcre2`](crate::Options).
//!
//! `reader`, `groups`, `escapes` and `class` make the AST that `regex-syntax` would, so operators are
//! found as in any pattern. What derivatives cannot run is *foreign*. For a term that has such a
//! construct, `widen` makes a regular tree that matches at least as much, and `print` writes the term
//! out for PCRE2 itself. `hint` names these constructs in the errors of the default syntax.

mod class;
mod escapes;
mod groups;
mod hint;
mod line_start;
mod print;
mod properties;
mod reader;
mod widen;

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::extended::Syntax;
use crate::{Error, Options, Terminator};

pub(crate) use class::Class;
pub(crate) use hint::hint;
pub(crate) use line_start::narrow_line_starts;
pub(crate) use properties::word_characters;
use reader::Strictness;
pub(crate) use widen::TermState;

/// Reads `text` as PCRE2 does, and what that refuses as `usual` does. A text that mixes both, as
/// `\u00e9 & (.)\1` does, gets a last try.
pub(crate) fn parse(
    text: &str,
    usual: impl FnOnce() -> Result<Syntax, Error>,
) -> Result<Syntax, Error> {
    reader::parse(text, Strictness::Strict)
        .or_else(|_| usual())
        .or_else(|_| reader::parse(text, Strictness::Lenient))
}

/// Whether `text` is valid in PCRE2's syntax.
pub(crate) fn accepts(text: &str) -> bool {
    reader::parse(text, Strictness::Strict).is_ok()
}

/// Whether `escape`, such as `\p{Xan}`, names a property that PCRE2 is known to have.
pub(crate) fn is_known_property(escape: &str) -> bool {
    let name = escape.split_once('{').and_then(|(_, rest)| rest.strip_suffix('}'));
    name.is_some_and(|name| properties::of_name(name.trim_start_matches('^'), false).is_some())
}

/// Whether the text that a term sees can hold a `\n`.
fn sees_newlines(options: &Options) -> bool {
    options.multiline || options.terminator != Terminator::Newline
}

/// A term that only PCRE2 can run. Its [`Tree`](crate::Tree) matches wherever it does, and elsewhere.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Pcre2Term {
    /// Its index in [`Query::terms`](crate::Query::terms).
    pub term: usize,
    /// What keeps derivatives from running it, such as "a back-reference".
    pub construct: &'static str,
    /// The term with its flags and its boundary written out. A line is given to it without its end.
    pub pattern: String,
    /// The same for text with `\r\n`, where that needs another. A line is given to it with its `\r`.
    pub crlf_pattern: Option<String>,
    /// Group `n` of the pattern is group `groups_before + n` of the query.
    pub groups_before: u32,
}

/// A construct that derivatives cannot run.
#[derive(Clone, Debug)]
pub(crate) struct Foreign {
    pub(crate) name: &'static str,
    widened: Widened,
    target: Option<Target>,
}

/// The regular pattern that matches wherever a foreign construct does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Widened {
    /// The plain group or repetition that it is a form of.
    Plain,
    /// That group, or the empty text.
    Optional,
    Empty,
    /// The target's pattern, whose text it repeats.
    SameText,
    /// The target's pattern, which it calls.
    SamePattern,
    AnyText,
    /// It changes what the rest means, so nothing is known of the whole term.
    Unknown,
    /// Likewise, and it must stand first.
    Setting,
}

/// The group that a construct refers to. Number 0 is the whole term.
#[derive(Clone, Debug, PartialEq, Eq)]
enum Target {
    Number(u32),
    Name(String),
}

/// What the reader learnt of the groups of a text.
#[derive(Default)]
pub(crate) struct GroupTable {
    count: u32,
    names: Vec<(String, u32)>,
    /// Whether groups may share a number or a name.
    has_duplicates: bool,
    targets: Vec<Target>,
    /// Where the opener of the group at each offset ends.
    openers: FxHashMap<usize, usize>,
    /// A flag or a setting that only PCRE2 knows, which cannot be carried from term to term.
    unknown_flag: Option<Range<usize>>,
}

impl GroupTable {
    fn number(&self, target: &Target) -> Option<u32> {
        match target {
            Target::Number(number) => Some(*number).filter(|&number| number <= self.count),
            Target::Name(name) => self.names.iter().find(|it| it.0 == *name).map(|it| it.1),
        }
    }
}
