//! The note for a search that found nothing because of the way an input was saved.

use std::path::Path;
use std::sync::Arc;

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;
use xgrep_searcher::{Inquiry, Obstacle, STDIN_NAME};
use xgrep_syntax::{Dialect, Look, Tree};

use crate::notes::Subject;
use crate::notes::fixes::{quoted, texts};

/// The most alternative Unicode spellings to look for, since each costs a pass over the input.
const MOST_LOOKALIKES: usize = 8;

/// Only this many characters of the patterns are checked for another normalisation form.
const MOST_CHARACTERS: usize = 1000;

pub(super) struct Encodings {
    pub(super) inquiry: Arc<Inquiry>,
    /// Pairs of a character as the pattern spells it and its other normal form, NFC or NFD.
    forms: Vec<(String, String)>,
    /// A pattern has a character that is not ASCII.
    pub(super) is_beyond_ascii: bool,
    fixed: bool,
}

impl Encodings {
    pub(super) fn new(subject: Subject) -> Encodings {
        let terms = subject.query.terms();
        let mut is_anchor = |tree: &Tree| {
            use Look::{End, EndCRLF, EndLF, Start, StartCRLF, StartLF};
            matches!(tree, Tree::Look(Start | End | StartLF | EndLF | StartCRLF | EndCRLF))
        };
        let sees_line_ends = subject.circumstances.invert
            || terms.iter().any(|term| !term.positive || term.tree.any(&mut is_anchor));
        let beyond_ascii = || texts(subject.sources).filter(|text| !text.is_ascii());
        let forms = forms(beyond_ascii().flat_map(|text| text.chars()).take(MOST_CHARACTERS));
        let is_beyond_ascii = beyond_ascii().next().is_some();
        let lookalikes = is_beyond_ascii.then(|| forms.iter().map(|form| form.1.clone()).collect());
        let fixed = subject.query.options().dialect == Dialect::Fixed;
        let inquiry = Arc::new(Inquiry::new(sees_line_ends, lookalikes));
        Encodings { inquiry, forms, is_beyond_ascii, fixed }
    }

    /// The other spellings that it looks for.
    pub(super) fn lookalikes(&self) -> impl Iterator<Item = &str> {
        self.forms.iter().map(|(_, other)| &**other)
    }

    pub(super) fn note(&self) -> Option<String> {
        let (path, obstacle) = self.inquiry.finding()?;
        let name = xgrep_print::escape_controls(path.as_os_str().as_encoded_bytes());
        let through = |filter: &str| {
            let from = if path == Path::new(STDIN_NAME) {
                String::new()
            } else {
                format!(" < {}", quoted(&name))
            };
            format!("search the output of: {filter}{from}")
        };
        let (cause, way_out) = match *obstacle {
            // The note on compressed files has rules of its own.
            Obstacle::Compressed => return None,
            Obstacle::Utf32 { big_endian } => {
                let order = if big_endian { "BE" } else { "LE" };
                ("is UTF-32".into(), through(&format!("iconv -f UTF-32{order} -t UTF-8")))
            }
            Obstacle::CarriageReturns => (
                r"ends its lines with \r alone, so it reads as one line".into(),
                through(r"tr '\r' '\n'"),
            ),
            Obstacle::LegacyEncoding => (
                "is not UTF-8".into(),
                "name its encoding, as in -E latin1 or -E windows-1251".into(),
            ),
            Obstacle::Lookalike(index) => {
                let (written, other) = &self.forms[index];
                let escaped = |form: &str| form.escape_default().to_string();
                let either = format!("({}|{})", escaped(written), escaped(other));
                let caveat = if self.fixed { ", without -F" } else { "" };
                let cause =
                    format!("spells {written} with other code points than the pattern does");
                (cause, format!("for both spellings write {either} in its place{caveat}"))
            }
        };
        Some(format!("nothing was found, and {name} {cause}; {way_out}"))
    }
}

/// Each character, with its combining marks, that has a composed and a decomposed form.
fn forms(characters: impl Iterator<Item = char>) -> Vec<(String, String)> {
    let (mut characters, mut forms) = (characters.peekable(), Vec::new());
    while let Some(base) = characters.next().filter(|_| forms.len() < MOST_LOOKALIKES) {
        let marks = std::iter::from_fn(|| characters.next_if(|&next| is_combining_mark(next)));
        let written: String = std::iter::once(base).chain(marks).collect();
        let mut others = [written.nfd().collect::<String>(), written.nfc().collect()].into_iter();
        let form = others.find(|other| *other != written).map(|other| (written, other));
        forms.extend(form.filter(|form| !forms.contains(form)));
    }
    forms
}
