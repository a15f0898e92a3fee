//! Telling apart a list of plain literals, by Aho-Corasick with overlapping matches. Bisecting a
//! list of many thousands would compile a program for nearly every line.

use aho_corasick::AhoCorasick;
use xgrep_syntax::{Boundary, Case, Dialect, Options};

pub(super) struct Literals {
    automaton: AhoCorasick,
    /// Whether it knows all that the options ask of text beyond ASCII.
    reads_any_text: bool,
    boundary: Boundary,
}

impl Literals {
    pub(super) fn new(patterns: &[String], options: &Options) -> Option<Literals> {
        let ignores_case = options.case != Case::Sensitive;
        let is_special = |c: char| {
            // U+FFFD matches stray bytes, and the automaton folds the case of ASCII alone.
            (options.dialect != Dialect::Fixed && r"\.+*?()|[]{}^$&~".contains(c))
                || c.is_control()
                || c == char::REPLACEMENT_CHARACTER
                || (ignores_case && !c.is_ascii())
        };
        if patterns.iter().any(|it| it.is_empty() || it.contains(is_special)) {
            return None;
        }
        let automaton =
            AhoCorasick::builder().ascii_case_insensitive(ignores_case).build(patterns).ok()?;
        let reads_any_text = !ignores_case && options.boundary == Boundary::None;
        Some(Literals { automaton, reads_any_text, boundary: options.boundary })
    }

    /// The first literal in `line`, or nothing if it cannot tell.
    pub(super) fn first_in_line(&self, line: &[u8]) -> Option<Option<usize>> {
        if !self.reads_any_text && !line.is_ascii() {
            return None;
        }
        let is_word = |byte: &u8| byte.is_ascii_alphanumeric() || *byte == b'_';
        let found = self.automaton.find_overlapping_iter(line);
        let first = |is_bounded: &dyn Fn(&[u8], &[u8]) -> bool| {
            let bounded = found.filter(|it| is_bounded(&line[..it.start()], &line[it.end()..]));
            bounded.map(|it| it.pattern().as_usize()).min()
        };
        match self.boundary {
            Boundary::None => Some(first(&|_, _| true)),
            Boundary::Word => Some(first(&|before, after| {
                !before.last().is_some_and(is_word) && !after.first().is_some_and(is_word)
            })),
            // The rules for `\r` are the engine's to apply, so only a whole line is sure.
            Boundary::Line => {
                let content = line.strip_suffix(b"\n")?;
                let content = content.strip_suffix(b"\r").unwrap_or(content);
                self.first_equal_to(content).map(Some)
            }
        }
    }

    /// The first literal that is all of `text`, the text of a match, or nothing if it cannot tell.
    pub(super) fn first_equal_to(&self, text: &[u8]) -> Option<usize> {
        let whole = self.automaton.find_overlapping_iter(text).filter(|it| it.len() == text.len());
        whole.map(|it| it.pattern().as_usize()).min()
    }
}
