//! The notes for a field that no line has, or whose values are all of another kind than its test is for.

use std::collections::BTreeSet;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Mutex, OnceLock};

use xgrep_logs::{FieldName, FieldReader, Kind, Quantity, lines_that_may_have};
use xgrep_print::escape_controls;
use xgrep_syntax::{FieldTest, Terminator, WrittenTest};

use super::MOST_WATCHED;
use crate::notes::input::Matchers;
use crate::notes::input::dates::has_iso_date;
use crate::notes::{Subject, lock, quoted};

/// The first lines of each text that are read without a prefilter, which most searches then never compile.
const FIRST_LINES: usize = 4;

/// The names to offer come from this many lines, and then from the first of each text.
const LINES_FOR_NAMES: usize = 1000;
const MOST_NAMES: usize = 2000;

/// Each new name costs a pass over its line.
const MOST_NEW_NAMES: usize = 100;

/// A longer value is cut in a note.
const LONGEST_VALUE: usize = 60;

pub(super) struct Missing {
    fields: Vec<Field>,
    terminator: Terminator,
    /// Those that were seen while a field was missing.
    names: Mutex<BTreeSet<String>>,
    lines_listed: AtomicUsize,
}

struct Field {
    name: FieldName,
    need: Need,
    is_met: AtomicBool,
    /// A line seemed to have it, and had no value for it.
    lacks_value: AtomicBool,
    /// The first value that did not meet the need, as it is shown.
    example: OnceLock<(String, Kind)>,
    candidates: OnceLock<Matchers>,
}

/// What some value must be for a field's use to make sense.
#[derive(Clone, Copy, PartialEq)]
enum Need {
    /// For `--print`.
    Anything,
    Scalar,
    Of(Quantity),
    /// For `{level=error}`, where some loggers write 50.
    NoNumber,
    /// Written as a range of dates needs.
    Date,
}

impl Need {
    fn of(test: &FieldTest, text: &str) -> Need {
        let is_word = |word: &str| word.len() >= 3 && word.chars().all(char::is_alphabetic);
        let value = &text[test.written.value.clone()];
        let mut bounds = test.intervals.iter().flatten().flatten();
        match (&test.pattern, test.written.pattern(text)) {
            (None, _) => bounds
                .find_map(|it| Quantity::of(it.text.as_bytes()))
                .map_or(Need::Scalar, Need::Of),
            (_, None) if has_iso_date(value.as_bytes()) => Need::Date,
            _ if value.split('|').all(is_word) => Need::NoNumber,
            _ => Need::Scalar,
        }
    }

    fn is_met_by(self, value: &[u8], kind: Kind) -> bool {
        match self {
            Need::Anything => true,
            _ if kind == Kind::Object => false,
            Need::Scalar => true,
            Need::Of(quantity) => Quantity::of(value) == Some(quantity),
            Need::Date => has_iso_date(value),
            Need::NoNumber => Quantity::of(value) != Some(Quantity::Number),
        }
    }
}

impl Missing {
    pub(super) fn new(Subject { query, circumstances, .. }: Subject) -> Missing {
        let tested = query.field_tests().iter().filter_map(|test| {
            let text = &query.readings()[query.terms()[test.term].source].text;
            Some((FieldName::new(&test.name).ok()?, Need::of(test, text)))
        });
        let printed =
            circumstances.printed_fields.iter().map(|name| (name.clone(), Need::Anything));
        let mut fields: Vec<Field> = Vec::new();
        for (name, need) in tested.take(MOST_WATCHED).chain(printed) {
            let covers =
                |field: &Field| field.name == name && [field.need, Need::Anything].contains(&need);
            if !fields.iter().any(covers) {
                let (is_met, lacks_value, example, candidates) = Default::default();
                fields.push(Field { name, need, is_met, lacks_value, example, candidates });
            }
        }
        let (names, lines_listed) = Default::default();
        Missing { fields, terminator: query.options().terminator, names, lines_listed }
    }

    fn unmet(&self) -> impl Iterator<Item = &Field> {
        self.fields.iter().filter(|field| !field.is_met.load(Ordering::Relaxed))
    }

    pub(super) fn see(&self, text: &[u8]) {
        let (terminator, reader) = (self.terminator.byte(), &mut FieldReader::default());
        let lines = || text.split(move |&byte| byte == terminator);
        for field in self.unmet() {
            let is_met = lines().take(FIRST_LINES).any(|line| field.see(line, reader)) || {
                let compile = || Matchers::new(lines_that_may_have(&field.name, self.terminator));
                let mut lines = Vec::new();
                field.candidates.get_or_init(compile).with(|it| it.select(text, false, &mut lines));
                let mut lines = lines.into_iter().map(|line| &text[line]);
                lines
                    .any(|line| field.see(line.strip_suffix(&[terminator]).unwrap_or(line), reader))
            };
            field.is_met.fetch_or(is_met, Ordering::Relaxed);
        }
        if self.unmet().next().is_some() && !text.trim_ascii().is_empty() {
            let left = LINES_FOR_NAMES.saturating_sub(self.lines_listed.load(Ordering::Relaxed));
            let mut names = lock(&self.names);
            for line in lines().take(left.max(1)) {
                self.lines_listed.fetch_add(1, Ordering::Relaxed);
                let mut new = Vec::new();
                reader.names(line, |name| {
                    let is_wanted = names.len() + new.len() < MOST_NAMES
                        && new.len() < MOST_NEW_NAMES
                        && !names.contains(name);
                    new.extend((is_wanted && can_be_tested(name)).then(|| name.to_owned()));
                });
                for name in new {
                    if FieldName::new(&name).is_ok_and(|it| reader.first(line, &it).is_some()) {
                        names.insert(name);
                    } else if let Some(field) = self.unmet().find(|it| it.name.as_str() == name) {
                        field.lacks_value.store(true, Ordering::Relaxed);
                    }
                }
            }
        }
    }

    /// None for an input that has no text at all.
    pub(super) fn notes(&self) -> Vec<String> {
        let (names, has_text) = (lock(&self.names), self.lines_listed.load(Ordering::Relaxed) > 0);
        let mut notes = Vec::from_iter(self.unmet().filter(|_| has_text).map(|it| it.note(&names)));
        notes.dedup();
        notes
    }
}

impl Field {
    /// Whether a value of `line` meets the need.
    fn see(&self, line: &[u8], reader: &mut FieldReader) -> bool {
        let meets = |value: &[u8], kind| {
            let is_met = self.need.is_met_by(value, kind);
            if !is_met {
                self.example.get_or_init(|| (shown(value), kind));
            }
            is_met
        };
        !reader.values(line, &self.name, 1, meets).is_empty()
    }

    fn note(&self, names: &BTreeSet<String>) -> String {
        let (name, field) = (self.name.as_str(), shown(self.name.as_str().as_bytes()));
        let Some((value, kind)) = self.example.get() else {
            let advice = match self.lacks_value.load(Ordering::Relaxed) {
                true => "an object counts only if it ends its line, and a value only if it is there and whole; \
                         where that is not so, search for the text"
                    .into(),
                false => advice_on_name(name, names),
            };
            return format!("no line has the field {field}; {advice}");
        };
        match (kind, self.need) {
            (Kind::Object, _) => {
                let inner = names.iter().filter(|it| it.starts_with(&format!("{name}.")));
                let inner = Some(listed(inner, 3)).filter(|it| !it.is_empty());
                let such_as = inner.map(|it| format!(", such as {it}")).unwrap_or_default();
                format!(
                    "the field {field} is an object, which passes no test; test a field in it{such_as}"
                )
            }
            (_, Need::Date) => format!(
                "a range of dates matches only those written as 2026-03-14, and a value of {field} is \
                 {value}; to go by the time of each line, use --since and --until"
            ),
            (_, Need::Of(Quantity::Span)) => format!(
                "no value of {field} is a span of time: one is {value}; for a plain number, leave the unit out"
            ),
            (_, Need::Of(_)) => format!(
                "no value of {field} is a plain number: one is {value}; for a span of time give the bound a \
                 unit, as in '{{{name}>500ms}}', and for other text write a pattern"
            ),
            _ => format!(
                "every value of {field} is a number, such as {value}; compare it with one, as in '{{{name}>=50}}'"
            ),
        }
    }
}

fn can_be_tested(name: &str) -> bool {
    WrittenTest::at(&format!("{{{name}=}}"), 0).is_some_and(|test| test.name.len() == name.len())
}

/// Text from an input, quoted and safe for a terminal.
fn shown(text: &[u8]) -> String {
    let text = escape_controls(text.get(..char::MAX_LEN_UTF8 * LONGEST_VALUE).unwrap_or(text));
    let ellipsis = text.chars().nth(LONGEST_VALUE).map(|_| '…');
    quoted(&String::from_iter(text.chars().take(LONGEST_VALUE).chain(ellipsis)))
}

fn listed<'a>(names: impl Iterator<Item = &'a String>, most: usize) -> String {
    Vec::from_iter(names.take(most).map(|name| shown(name.as_bytes()))).join(", ")
}

fn advice_on_name(name: &str, names: &BTreeSet<String>) -> String {
    const MOST_LISTED: usize = 15;
    let mut near = Vec::from_iter(names.iter().filter_map(|it| Some((distance(name, it)?, it))));
    near.sort();
    // An object is offered by the names in it.
    let is_leaf = |known: &&String| {
        let inside = format!("{known}.");
        names.range(inside.clone()..).next().is_none_or(|next| !next.starts_with(&inside))
    };
    match (near.len(), names.len()) {
        (_, 0) => {
            "fields are read from JSON lines, key=value pairs and access logs, and none was found"
                .into()
        }
        (0, _) => {
            let more =
                if names.iter().filter(is_leaf).count() > MOST_LISTED { " and more" } else { "" };
            let known = listed(names.iter().filter(is_leaf), MOST_LISTED);
            format!("the lines have {known}{more}")
        }
        (1, _) => format!("the nearest name is {}", listed(near.iter().map(|it| it.1), 1)),
        _ => format!("the nearest names are {}", listed(near.iter().map(|it| it.1), 3)),
    }
}

/// How far `known` is from `name`, if it is near: a slip of the keys, other steps before the last, a
/// longer word, or an abbreviation.
fn distance(name: &str, known: &str) -> Option<usize> {
    let [name, known] = [name, known].map(str::to_lowercase);
    let [own_step, known_step] = [&name, &known].map(|it| it.rsplit('.').next().unwrap_or(it));
    let slips = |a: &str, b: &str| {
        Some(strsim::osa_distance(a, b)).filter(|&it| it <= a.len().min(b.len()) / 3)
    };
    let has_word = own_step.len().min(known_step.len()) >= 3
        && (known_step.contains(own_step) || own_step.contains(known_step));
    let abbreviates = |short: &str, long: &str| {
        let mut letters = long.chars();
        short.len() >= 3
            && short.chars().next() == long.chars().next()
            && short.chars().all(|letter| letters.any(|it| it == letter))
    };
    let has_word =
        has_word || abbreviates(own_step, known_step) || abbreviates(known_step, own_step);
    let by_last_step = slips(own_step, known_step).map(|slips| slips + 1);
    [slips(&name, &known), by_last_step, has_word.then_some(4)].into_iter().flatten().min()
}
