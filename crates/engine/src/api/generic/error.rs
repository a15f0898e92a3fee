//! Why a pattern was refused.

use std::fmt;
use std::ops::{Deref, Range};

use regex_syntax::{ast, hir};

/// Why a pattern was refused. It has the variants of `regex::Error`, and a kind and a span.
///
/// ```
/// use xgrep_engine::text::{Error, Regex};
///
/// match Regex::new("a(b") {
///     Err(Error::Syntax(message)) => assert!(message.ends_with("unclosed group")),
///     other => panic!("{other:?}"),
/// }
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// It is not a valid pattern.
    Syntax(SyntaxError),
    /// It needs more bytes than the size limit, which is given.
    CompiledTooBig(usize),
}

/// What is wrong with a pattern.
///
/// ```
/// use xgrep_engine::text::{ErrorKind, Regex};
///
/// assert_eq!(Regex::new(r"(a)\1").unwrap_err().kind(), ErrorKind::Unsupported);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// It breaks the grammar, as an unclosed group does.
    Syntax,
    /// It names a Unicode class that does not exist.
    UnknownClass,
    /// It has something that cannot be matched in linear time, or not with these options.
    Unsupported,
    /// It could match part of a character, and is meant for `&str`.
    InvalidUtf8,
    /// It nests deeper than the limit.
    TooDeep,
    /// It is past the size limit.
    TooBig,
}

/// The message of an [`Error::Syntax`], with a caret under the place. It dereferences to a `str`.
///
/// ```
/// use xgrep_engine::text::{Error, Regex};
///
/// let Err(Error::Syntax(message)) = Regex::new("[z-a]") else { panic!() };
/// assert_eq!(message.lines().nth(2), Some("     ^^^"));
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SyntaxError {
    message: String,
    kind: ErrorKind,
    span: Range<usize>,
}

impl Error {
    /// What is wrong.
    ///
    /// ```
    /// # use xgrep_engine::text::{ErrorKind, Regex};
    /// assert_eq!(Regex::new(r"\p{Klingon}").unwrap_err().kind(), ErrorKind::UnknownClass);
    /// ```
    pub fn kind(&self) -> ErrorKind {
        match self {
            Error::Syntax(error) => error.kind,
            Error::CompiledTooBig(_) => ErrorKind::TooBig,
        }
    }

    /// The bytes of the pattern that are at fault, unless it is too big as a whole.
    ///
    /// ```
    /// # use xgrep_engine::text::Regex;
    /// assert_eq!(Regex::new("ab{3,1}").unwrap_err().span(), Some(2..7));
    /// ```
    pub fn span(&self) -> Option<Range<usize>> {
        match self {
            Error::Syntax(error) => Some(error.span.clone()),
            Error::CompiledTooBig(_) => None,
        }
    }

    pub(super) fn new(kind: ErrorKind, span: Range<usize>, message: String) -> Error {
        Error::Syntax(SyntaxError { message, kind, span })
    }

    pub(super) fn of_parser(error: &regex_syntax::Error) -> Error {
        use hir::ErrorKind::{InvalidUtf8, UnicodePropertyNotFound, UnicodePropertyValueNotFound};
        let (kind, span) = match error {
            regex_syntax::Error::Parse(error) => match error.kind() {
                ast::ErrorKind::NestLimitExceeded(_) => (ErrorKind::TooDeep, Some(error.span())),
                ast::ErrorKind::UnsupportedBackreference => {
                    (ErrorKind::Unsupported, Some(error.span()))
                }
                _ => (ErrorKind::Syntax, Some(error.span())),
            },
            regex_syntax::Error::Translate(error) => match error.kind() {
                InvalidUtf8 => (ErrorKind::InvalidUtf8, Some(error.span())),
                UnicodePropertyNotFound | UnicodePropertyValueNotFound => {
                    (ErrorKind::UnknownClass, Some(error.span()))
                }
                _ => (ErrorKind::Syntax, Some(error.span())),
            },
            _ => (ErrorKind::Syntax, None),
        };
        let span = span.map_or(0..0, |span| span.start.offset..span.end.offset);
        Error::new(kind, span, error.to_string())
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Error::Syntax(error) => error.fmt(out),
            Error::CompiledTooBig(limit) => {
                write!(out, "Compiled regex exceeds size limit of {limit} bytes.")
            }
        }
    }
}

impl std::error::Error for Error {}

impl fmt::Display for SyntaxError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.message)
    }
}

impl Deref for SyntaxError {
    type Target = str;

    fn deref(&self) -> &str {
        &self.message
    }
}

impl From<SyntaxError> for String {
    fn from(error: SyntaxError) -> String {
        error.message
    }
}
