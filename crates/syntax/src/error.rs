//! A bad pattern: the place, the cause and the way out.

use std::fmt;
use std::ops::Range;

use regex_syntax::{ast, hir};

use crate::limits::{MAX_NESTING, MAX_REPETITION};
use crate::pcre2;

/// Characters shown on each side of the place, so that a huge pattern gives a short message.
const SHOWN_AROUND: usize = 100;

/// Why a pattern was refused. It displays as a whole message, with a caret under the place.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    span: Range<usize>,
    shown: String,
    carets: Range<usize>,
    cause: String,
    help: String,
}

impl Error {
    /// The bytes of the pattern that are at fault.
    pub fn span(&self) -> Range<usize> {
        self.span.clone()
    }

    /// What is wrong, without the place and the way out.
    pub fn cause(&self) -> &str {
        &self.cause
    }

    pub(crate) fn new(
        pattern: &str,
        span: Range<usize>,
        cause: impl Into<String>,
        help: impl Into<String>,
    ) -> Error {
        let before = pattern[..span.start].rsplit('\n').next().unwrap_or_default();
        let skipped = before.chars().count().saturating_sub(SHOWN_AROUND);
        let mut shown = String::from(if skipped > 0 { "…" } else { "" });
        shown.extend(before.chars().skip(skipped));
        let column = shown.chars().count();

        let mut rest = pattern[span.start..].chars().take_while(|&c| c != '\n');
        shown.extend(rest.by_ref().take(SHOWN_AROUND));
        shown.extend(rest.next().map(|_| '…'));
        let marked =
            pattern[span.clone()].chars().take_while(|&c| c != '\n').take(SHOWN_AROUND).count();
        Error {
            span,
            shown: shown.replace(char::is_control, " "),
            carets: column..column + marked.max(1),
            cause: cause.into(),
            help: help.into(),
        }
    }

    /// The same error, at another place.
    pub(crate) fn moved(&self, pattern: &str, span: Range<usize>) -> Error {
        Error::new(pattern, span, &self.cause, &self.help)
    }

    /// Puts the `advice` for what was probably meant before the help that it has.
    pub(crate) fn or_for(self, meant: &str, advice: Option<String>) -> Error {
        let Some(advice) = advice else { return self };
        Error { help: format!("for {meant}, {advice}; otherwise, {}", self.help), ..self }
    }

    pub(crate) fn too_deep(text: &str, span: Range<usize>) -> Error {
        let cause = format!("the pattern nests deeper than the limit of {MAX_NESTING}");
        let help = "remove parentheses that group nothing, or give the parts as several -e";
        Error::new(text, span, cause, help)
    }

    pub(crate) fn from_parser(text: &str, error: &ast::Error) -> Error {
        use ast::ErrorKind::*;
        if let Some((construct, span)) = pcre2::hint(text, offsets(error.span()), error.kind()) {
            let cause = format!("{construct} needs PCRE2's syntax");
            return Error::new(
                text,
                span,
                cause,
                "add -P (--pcre2), or search for fixed text with -F",
            );
        }
        let literal =
            |c| format!("write \\{c} for the character itself, or search for fixed text with -F");
        let mut cause = error.kind().to_string();
        let help = match error.kind() {
            NestLimitExceeded(_) => return Error::too_deep(text, offsets(error.span())),
            DecimalInvalid => {
                cause = format!("the repetition count is over the limit of {MAX_REPETITION}");
                "use a smaller count, or * or +".into()
            }
            GroupUnclosed => format!("add the ), {}", literal('(')),
            GroupUnopened => format!("add the (, {}", literal(')')),
            ClassUnclosed => format!("add the ], {}", literal('[')),
            RepetitionMissing => {
                let operator = error.pattern()[error.span().start.offset..].chars().next();
                format!("put something to repeat before it, {}", literal(operator.unwrap_or('*')))
            }
            RepetitionCountUnclosed | RepetitionCountDecimalEmpty | DecimalEmpty => {
                format!("a count looks like {{3}}, {{3,}} or {{3,5}}; {}", literal('{'))
            }
            RepetitionCountInvalid => "put the smaller count first".into(),
            ClassRangeInvalid | ClassRangeLiteral => {
                "a range runs from a lower character to a higher one; write \\- for a hyphen".into()
            }
            ClassEscapeInvalid => "an assertion cannot stand in a class; move it outside".into(),
            EscapeUnrecognized | EscapeUnexpectedEof => literal('\\'),
            EscapeHexEmpty | EscapeHexInvalid | EscapeHexInvalidDigit => {
                "write a character as \\x7F or \\x{1F600}".into()
            }
            GroupNameDuplicate { .. }
            | GroupNameEmpty
            | GroupNameInvalid
            | GroupNameUnexpectedEof => {
                "write a named group as (?<name>…), each with a name of its own".into()
            }
            FlagDanglingNegation
            | FlagDuplicate { .. }
            | FlagRepeatedNegation { .. }
            | FlagUnexpectedEof
            | FlagUnrecognized => {
                "the flags are i, m, s, x, u, U and R, as in (?i) or (?s-u:…)".into()
            }
            SpecialWordBoundaryUnclosed
            | SpecialWordBoundaryUnrecognized
            | SpecialWordOrRepetitionUnexpectedEof => "write \\b, \\b{start} or \\b{end}".into(),
            _ => "correct the marked part, or search for fixed text with -F".into(),
        };
        let may_be_pcre2 = match error.kind() {
            FlagDuplicate { .. } | FlagUnrecognized | ClassEscapeInvalid => true,
            EscapeHexInvalidDigit | EscapeUnexpectedEof => true,
            RepetitionCountDecimalEmpty => text.contains("{,"),
            _ => false,
        };
        Error::new(text, offsets(error.span()), cause, help).or_pcre2(may_be_pcre2, text)
    }

    /// Names `-P` too, if that would take `text`.
    fn or_pcre2(mut self, may_be_pcre2: bool, text: &str) -> Error {
        if may_be_pcre2 && pcre2::accepts(text) {
            self.help = format!("{}; for PCRE2's syntax, add -P", self.help);
        }
        self
    }

    pub(crate) fn from_translator(error: &hir::Error) -> Error {
        let help = match error.kind() {
            hir::ErrorKind::UnicodeNotAllowed => {
                "turn Unicode on for this part with (?u:…), or write its bytes as \\xNN"
            }
            _ => "name a category or a script, as in \\p{Lu} or \\p{Greek}",
        };
        let (text, span) = (error.pattern(), offsets(error.span()));
        let may_be_pcre2 = *error.kind() == hir::ErrorKind::UnicodePropertyNotFound
            && text.get(span.clone()).is_some_and(pcre2::is_known_property);
        Error::new(text, span, error.kind().to_string(), help).or_pcre2(may_be_pcre2, text)
    }
}

/// The bytes that a span of the parser covers.
pub(crate) fn offsets(span: &ast::Span) -> Range<usize> {
    span.start.offset..span.end.offset
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (indent, carets) = (" ".repeat(self.carets.start), "^".repeat(self.carets.len()));
        writeln!(out, "regex parse error:\n    {}\n    {indent}{carets}", self.shown)?;
        write!(out, "error: {}\nhelp: {}", self.cause, self.help)
    }
}

impl std::error::Error for Error {}
