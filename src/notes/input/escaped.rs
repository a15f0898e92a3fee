//! The note for a pattern such as `"level":"error"`, on a log that has its JSON inside a string, as
//! Docker's has.

use std::path::Path;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};

use memchr::memmem;
use xgrep_engine::lines::{Program, Tuning};
use xgrep_logs::FieldReader;
use xgrep_syntax::{Case, Dialect, Options, Sources, escape, parse};

use super::Matchers;
use crate::messages;
use crate::notes::{Subject, quoted};

/// How a key ends in JSON that is inside a string.
pub(super) const END_OF_KEY: &str = r#"\":"#;

pub(super) struct Escaped {
    /// The first wanted term that has a key of JSON, as it is written and as a regex.
    written: String,
    regex: String,
    options: Options,
    /// What else must change for a field test to be read as one.
    proviso: &'static str,
    /// For the term with each quote escaped. It is compiled when an input first has an escaped key.
    matchers: OnceLock<Option<Matchers>>,
    any_selected: AtomicBool,
    note: OnceLock<String>,
}

impl Escaped {
    pub(super) fn new(subject: Subject) -> Option<Escaped> {
        let (query, mut options) = (subject.query, subject.query.options().clone());
        let has_key = |text: &&str| text.contains("\":") || text.contains(r#""\s*:"#);
        let mut terms = query.terms().iter().enumerate().take(100);
        let written = terms.find_map(|(index, term)| {
            let is_wanted = term.positive
                && !subject.circumstances.invert
                && query.field_test_index(index).is_none();
            Some(subject.text_of(term)).filter(|text| is_wanted && has_key(text))
        })?;
        let (regex, proviso) = match options.dialect {
            Dialect::Fixed => (escape(written), ", without -F"),
            _ if !options.field_tests => {
                (written.replace(r#"\""#, "\""), ", without -P or --engine")
            }
            Dialect::Plain => (written.replace(r#"\""#, "\""), ", without --plain"),
            Dialect::Operators => (written.replace(r#"\""#, "\""), ""),
        };
        options.case = if query.ignores_case() { Case::Insensitive } else { Case::Sensitive };
        (options.dialect, options.multiline, options.field_tests) =
            (Dialect::Operators, false, true);
        (options.pcre2, options.pcre2_after_error) = (false, false);
        let (matchers, any_selected, note) = Default::default();
        Some(Escaped {
            written: written.into(),
            regex,
            options,
            proviso,
            matchers,
            any_selected,
            note,
        })
    }

    pub(super) fn see(&self, path: &Path, text: &[u8], any_selected: bool) {
        if self.any_selected.fetch_or(any_selected, Ordering::Relaxed)
            || any_selected
            || self.note.get().is_some()
            || memmem::find(text, END_OF_KEY.as_bytes()).is_none()
        {
            return;
        }
        let escaped = || self.regex.replace('"', r#"\\+""#);
        let Some(matchers) =
            self.matchers.get_or_init(|| self.compile(&escaped()).map(Matchers::new))
        else {
            return;
        };
        let mut lines = Vec::new();
        matchers.with(|matcher| matcher.select(text, false, &mut lines));
        let Some(line) = lines.pop() else { return };
        let (fix, proviso) = (self.test_for(&text[line]).unwrap_or_else(escaped), self.proviso);
        self.note.get_or_init(|| {
            format!(
                "{} has JSON inside a string, where its quotes are escaped; write {} for {}{proviso}",
                messages::name(path),
                quoted(&fix),
                quoted(&self.written),
            )
        });
    }

    fn compile(&self, pattern: &str) -> Option<Program> {
        let query = parse(&Sources::one(pattern), &self.options).ok()?;
        xgrep_logs::program(query, Tuning::default()).ok()
    }

    /// The field test that means what the term does, if `line` passes one.
    fn test_for(&self, line: &[u8]) -> Option<String> {
        let (key, mut value) = self.regex.trim_start_matches('"').split_once('"')?;
        let spacing = [r"\s*", r"\s?", r"\s+", r"\s", " *", " ?", " +", " ", ":"];
        while let Some(rest) = spacing.iter().find_map(|it| value.strip_prefix(it)) {
            value = rest;
        }
        let value = match value.strip_prefix('"') {
            Some(rest) => rest.strip_suffix('"').map_or_else(|| format!("{rest}.*"), String::from),
            None => value.trim_end_matches(',').into(),
        };
        let mut names = Vec::new();
        let last_step = format!(".{}", key.replace('\\', ""));
        FieldReader::default()
            .names(line, |name| names.extend(name.ends_with(&last_step).then(|| name.to_owned())));
        let tests = |name| [format!("{{{name}={value}}}"), format!("{{{name}={value}.*}}")];
        let is_passed = |test: &String| {
            self.compile(test).is_some_and(|it| it.matcher().count(line, false) > 0)
        };
        names.iter().take(8).flat_map(tests).find(is_passed)
    }

    pub(super) fn note(&self) -> Option<String> {
        self.note.get().cloned()
    }
}
