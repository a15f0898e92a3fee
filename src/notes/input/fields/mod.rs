//! The notes on field tests and `--print`. Each looks at all the text until the input answers its question,
//! which for a sound search is within the first lines.
//!
//! `missing` asks whether any line has a field, and `spellings` whether a test was meant otherwise.

mod missing;
mod spellings;

use std::sync::atomic::{AtomicBool, Ordering};

use memchr::memmem;
use xgrep_engine::lines::Program;

use self::missing::Missing;
use self::spellings::Spellings;
use super::Files;
use crate::notes::Subject;

/// A list of tests comes from a program, and each that is watched may cost a pass over the input.
const MOST_WATCHED: usize = 8;

pub(super) struct Fields {
    missing: Missing,
    spellings: Vec<Spellings>,
    /// The first patterns that have a test, as they could stand in code.
    texts: Vec<memmem::Finder<'static>>,
    /// An input that has one of those.
    with_text: Files,
    has_text: AtomicBool,
    any_selected: AtomicBool,
    stops_early: bool,
}

impl Fields {
    pub(super) fn new(subject: Subject, program: &Program) -> Option<Fields> {
        let Subject { query, circumstances, .. } = subject;
        (!query.field_tests().is_empty() || !circumstances.printed_fields.is_empty())
            .then_some(())?;
        let tests = || query.field_tests().iter().take(MOST_WATCHED);
        let mut sources = Vec::from_iter(tests().map(|test| query.terms()[test.term].source));
        sources.dedup();
        let finder =
            |source: usize| memmem::Finder::new(&query.readings()[source].text).into_owned();
        Some(Fields {
            missing: Missing::new(subject),
            spellings: tests().filter_map(|test| Spellings::new(subject, program, test)).collect(),
            texts: sources.into_iter().map(finder).collect(),
            with_text: Files::default(),
            has_text: AtomicBool::new(false),
            any_selected: AtomicBool::new(false),
            stops_early: circumstances.stops_early,
        })
    }

    pub(super) fn see(&self, path: &std::path::Path, text: &[u8], any_selected: bool) {
        self.missing.see(text);
        if self.any_selected.load(Ordering::Relaxed) {
            return;
        } else if any_selected {
            return self.any_selected.store(true, Ordering::Relaxed);
        }
        self.spellings.iter().for_each(|spellings| spellings.see(text));
        if !self.has_text.load(Ordering::Relaxed)
            && self.texts.iter().any(|finder| finder.find(text).is_some())
            && !self.has_text.swap(true, Ordering::Relaxed)
        {
            self.with_text.add(path);
        }
    }

    pub(super) fn notes(&self, subject: Subject, is_empty: bool) -> Vec<String> {
        if let Some(file) = self.with_text.with_verb("has", "have").filter(|_| is_empty) {
            return vec![format!(
                "the braces were read as a test of a log's field, but {file} the pattern as plain text; \
                 to search for that, add -F"
            )];
        }
        // The lines that were never read may have the field.
        let missing = if is_empty || !self.stops_early { self.missing.notes() } else { Vec::new() };
        let spellings = self.spellings.iter().filter(|_| is_empty && missing.is_empty());
        spellings.filter_map(|spellings| spellings.note(subject)).chain(missing.clone()).collect()
    }
}
