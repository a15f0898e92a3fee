//! Notes: diagnostics for a search that probably does not do what was meant. Each gives a cause,
//! and then a fix to paste.
//!
//! `pattern` lints the patterns and flags alone, and `input` reports what the search saw in its
//! inputs, as `time` does for their timestamps. `fixes` and `nesting` edit the text of a pattern.
//! `refusals` says which notes keep `--write` from changing files.

mod fixes;
mod input;
mod nesting;
mod pattern;
mod refusals;
mod time;

use std::sync::{Mutex, MutexGuard, PoisonError};

use ignore::overrides::Override;
use xgrep_logs::FieldName;
use xgrep_syntax::{Mark, Query, Reading, Role, Sources, Term};

pub use self::fixes::quoted;
pub(crate) use self::input::{Evidence, Files};
pub(crate) use self::refusals::{MEANT_AS_IT_IS, refused};
pub(crate) use self::time::{TimeNotes, described};
use crate::languages::Kinds;

/// A pattern of more bytes gets no notes. Notes that need automata are skipped if all patterns
/// together are longer.
const LONGEST: usize = 4096;

/// What the notes need to know of a search, beyond its patterns.
#[derive(Clone, Default)]
pub(crate) struct Circumstances {
    /// The top-level operators apply to a paragraph, a record, a function, a file or the lines nearby.
    pub(crate) wide_scope: bool,
    /// They apply to a function.
    pub(crate) function_scope: bool,
    /// The lines that do not match are the selected ones.
    pub(crate) invert: bool,
    /// The output is made of the matches, as under `-o` and `-r`.
    pub(crate) uses_matches: bool,
    /// The matches are counted by `--top`.
    pub(crate) counts_texts: bool,
    /// The most lines of context on one side.
    pub(crate) context: usize,
    /// The text of `-r`.
    pub(crate) replacement: Option<String>,
    /// Those of `--in`.
    pub(crate) kinds: Option<Kinds>,
    /// File names are listed by a test on single lines, and no `--scope` says that this is meant.
    pub(crate) lists_files: bool,
    /// Only the exit status is wanted.
    pub(crate) quiet: bool,
    /// An input is left once enough lines are found in it, as under `-q`, `-l` and `-m`.
    pub(crate) stops_early: bool,
    /// The names of `--print`.
    pub(crate) printed_fields: Vec<FieldName>,
    /// Lines are chosen, ordered or counted by their times.
    pub(crate) is_by_time: bool,
    /// Some of the patterns come from `-f`.
    pub(crate) reads_file: bool,
    /// Standard error is a terminal, so a person may be there to read a mere reminder.
    pub(crate) watched: bool,
    /// Under `--archives`, the globs that choose files.
    pub(crate) globs_for_members: Vec<Glob>,
}

/// A glob as it was given, and on its own.
#[derive(Clone)]
pub(crate) struct Glob {
    pub(crate) flag: &'static str,
    pub(crate) text: String,
    pub(crate) matcher: Override,
}

/// The patterns of a search. `query` is what `sources` parse to.
#[derive(Clone, Copy)]
pub(crate) struct Subject<'a> {
    pub(crate) sources: &'a Sources,
    pub(crate) query: &'a Query,
    pub(crate) circumstances: &'a Circumstances,
}

impl<'a> Subject<'a> {
    /// The patterns that a person may have written, each with its index. A long list of literals or
    /// a huge pattern comes from a program, and to look through it would show in the search's time.
    fn readings(self) -> impl Iterator<Item = (usize, &'a Reading)> {
        let is_long_list = self.query.list(0).is_some()
            || (self.query.has_address_lists() && self.query.readings().len() > LONGEST);
        let readings = if is_long_list { &[] } else { self.query.readings() };
        readings.iter().enumerate().filter(|(_, reading)| reading.text.len() <= LONGEST)
    }

    /// Each `&` and `~` that was given this role.
    fn signs(self, role: Role) -> impl Iterator<Item = Sign<'a>> {
        let signs = self.readings().flat_map(|(source, reading)| {
            reading.marks.iter().map(move |mark| Sign { source, text: &reading.text, mark })
        });
        signs.filter(move |sign| sign.mark.role == role)
    }

    fn operators(self) -> impl Iterator<Item = Sign<'a>> {
        self.signs(Role::And).chain(self.signs(Role::Not))
    }

    /// The term that `sign` stands in. A top-level operator has none.
    fn term_of(self, sign: Sign) -> Option<&'a Term> {
        let (terms, place) = (self.query.terms(), (sign.source, sign.mark.at));
        let begun = terms.partition_point(|term| (term.source, term.span.start) <= place);
        terms[..begun].last().filter(|term| sign.is_in(term))
    }

    fn text_of(self, term: &Term) -> &'a str {
        &self.query.readings()[term.source].text[term.span.clone()]
    }

    /// The opener for a group that a fix adds. Under `-r` it is non-capturing, to keep the group
    /// numbers.
    fn new_group(self) -> &'static str {
        if self.circumstances.replacement.is_some() { "(?:" } else { "(" }
    }
}

/// An `&` or a `~`, and the pattern that it stands in.
#[derive(Clone, Copy)]
struct Sign<'a> {
    source: usize,
    text: &'a str,
    mark: &'a Mark,
}

impl<'a> Sign<'a> {
    fn before(self) -> &'a str {
        &self.text[..self.mark.at]
    }

    fn after(self) -> &'a str {
        &self.text[self.mark.at + 1..]
    }

    /// The operator with its operands.
    fn operation(self) -> &'a str {
        &self.text[self.mark.span.clone()]
    }

    fn is_spaced(self) -> bool {
        self.after().starts_with([' ', '\n'])
    }

    /// Whether its pattern begins with `(?&)` or `(?=)`, and so asks for the operators.
    fn is_marked(self) -> bool {
        self.text.starts_with("(?&)") || self.text.starts_with("(?=)")
    }

    fn is_in(self, term: &Term) -> bool {
        term.source == self.source && term.span.contains(&self.mark.at)
    }
}

/// A panic ends the process, so no state is ever seen half changed.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
