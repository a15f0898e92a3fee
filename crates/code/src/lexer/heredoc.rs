//! Here-documents, whose text starts on the line after the one that announces them.

use super::Lexer;
use super::strings::Interpolation;
use crate::Kind;
use crate::bytes::{byte_at, is_blank, is_word, line_end, run_end};

pub(super) struct Heredoc {
    pub(super) label: Vec<u8>,
    pub(super) terminator: Terminator,
    pub(super) interpolation: Interpolation,
}

/// How the label stands in the line that ends a here-document.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Terminator {
    /// It is the whole line.
    Exact,
    /// Blanks may come before it.
    Indented,
    /// Blanks may come before it, and code after it.
    Leading,
}

impl Heredoc {
    /// The end of the label, if the line that starts at `start` is the terminator.
    fn terminator_end(&self, text: &[u8], start: usize) -> Option<usize> {
        let label = if self.terminator == Terminator::Exact {
            start
        } else {
            run_end(text, start, is_blank)
        };
        let after = text[label..].strip_prefix(self.label.as_slice())?;
        let is_end = match self.terminator {
            Terminator::Leading => !is_word(byte_at(after, 0)),
            // Bash lets the `)` of a command substitution follow.
            _ => matches!(after, [] | [b'\n' | b')', ..] | [b'\r', b'\n', ..]),
        };
        is_end.then_some(label + self.label.len())
    }
}

impl Lexer<'_> {
    /// Passes the newline that is here, and the bodies of the here-documents of its line.
    pub(super) fn newline(&mut self) {
        let mut pending = std::mem::take(&mut self.heredocs).into_iter();
        while pending.next().is_some_and(|heredoc| self.heredoc(&heredoc)) {}
        self.advance(1);
    }

    /// The end of the terminator, looked for from the next line on. The lexer stays where it is, unless the
    /// budget is spent.
    pub(super) fn find_terminator(&mut self, heredoc: &Heredoc) -> Option<usize> {
        let before = self.checkpoint();
        let mut end = None;
        while end.is_none() && self.at < self.text.len() {
            self.at = self.text.len().min(line_end(self.text, self.at) + 1);
            end = heredoc.terminator_end(self.text, self.at);
        }
        self.rewind(before).then_some(end)?
    }

    /// Reads from the next line to the end of the terminator, and returns whether there is one. If not, no
    /// text is taken for the body.
    pub(super) fn heredoc(&mut self, heredoc: &Heredoc) -> bool {
        let Some(end) = self.find_terminator(heredoc) else { return false };
        let start = end.min(line_end(self.text, self.at) + 1);
        if heredoc.interpolation == Interpolation::None {
            self.at = end;
            self.emit(Kind::String, start);
        } else {
            self.at = start;
            self.within(end, |lexer| lexer.unquoted_string(heredoc.interpolation));
        }
        true
    }
}
