//! From a pattern and a builder's options to a query.
//!
//! The `regex` crate's own parser reads whatever it can, so those patterns mean just what they mean
//! there. Only operators, look-around and `\K` need xgrep's.

use regex_syntax::{ParserBuilder, ast};
use xgrep_syntax::{Crlf, Dialect, Options, Query, RAW_BYTES, Sources};

use super::{Error, ErrorKind};
use crate::tuning::Tuning;

/// Turns `&` and `~` into operators when a pattern begins with it.
const OPERATORS: &str = "(?&)";

/// A pattern is refused unread if the parser would need this many times the size limit for it.
const PARSER_ALLOWANCE: usize = 64;

/// What each further pattern of a set counts towards the size limit, besides its own size.
const PATTERN_OF_SET: usize = 128;

/// About the most memory that `regex-syntax` takes to read `pattern`. It was measured at 350 bytes for
/// each character, and 7 KB for each `\w`, whose ranges it copies every time.
fn parser_bytes(pattern: &str) -> usize {
    let is_large_class = |pair: &&[u8]| matches!(pair, [b'\\', b'w' | b'W' | b'p' | b'P']);
    let large_classes = pattern.as_bytes().windows(2).filter(is_large_class).count();
    pattern.chars().count().saturating_mul(350).saturating_add(large_classes.saturating_mul(7000))
}

/// `text` as a pattern that matches just itself, with operators on or off.
///
/// ```
/// assert_eq!(xgrep_engine::text::escape("a&b (1.5)"), r"a\&b \(1\.5\)");
/// ```
pub fn escape(text: &str) -> String {
    regex_syntax::escape(text)
}

#[derive(Clone, Debug)]
pub(super) struct Settings {
    pub(super) unicode: bool,
    pub(super) case_insensitive: bool,
    pub(super) multi_line: bool,
    pub(super) dot_matches_new_line: bool,
    pub(super) crlf: bool,
    pub(super) swap_greed: bool,
    pub(super) ignore_whitespace: bool,
    pub(super) octal: bool,
    pub(super) operators: bool,
    pub(super) one_term: bool,
    pub(super) line_terminator: u8,
    pub(super) nest_limit: u32,
    pub(super) size_limit: usize,
    pub(super) tuning: Tuning,
}

impl Default for Settings {
    fn default() -> Settings {
        Settings {
            unicode: true,
            case_insensitive: false,
            multi_line: false,
            dot_matches_new_line: false,
            crlf: false,
            swap_greed: false,
            ignore_whitespace: false,
            octal: false,
            operators: false,
            one_term: false,
            line_terminator: b'\n',
            nest_limit: 250,
            size_limit: Options::default().size_limit,
            tuning: Tuning::default(),
        }
    }
}

impl Settings {
    /// The queries of `patterns`, which share the size limit. With `is_utf8`, a pattern that could match
    /// part of a character is refused.
    pub(super) fn read_all(&self, patterns: &[String], is_utf8: bool) -> Result<Vec<Query>, Error> {
        let (limit, mut size) =
            (self.size_limit, PATTERN_OF_SET * patterns.len().saturating_sub(1));
        let read = |pattern: &String| {
            let is_parsed =
                parser_bytes(pattern) <= limit.saturating_mul(PARSER_ALLOWANCE).max(1 << 20);
            let query = is_parsed.then(|| self.read(pattern, is_utf8)).transpose()?;
            size = query.as_ref().map_or(size, |query| size.saturating_add(query.size()));
            query.filter(|_| size <= limit).ok_or(Error::CompiledTooBig(limit))
        };
        patterns.iter().map(read).collect()
    }

    fn read(&self, pattern: &str, is_utf8: bool) -> Result<Query, Error> {
        Ok(match self.parser(is_utf8).parse(pattern) {
            _ if pattern.starts_with(OPERATORS) => self.read_extended(pattern, is_utf8)?,
            _ if self.operators && pattern.contains(['&', '~', '{']) => {
                self.read_extended(pattern, is_utf8)?
            }
            Ok(hir) => Query::of_hir(pattern, &hir, self.line_terminator, self.options()),
            Err(error) if is_extension(&error) => self.read_extended(pattern, is_utf8)?,
            Err(error) => return Err(Error::of_parser(&error)),
        })
    }

    fn parser(&self, is_utf8: bool) -> regex_syntax::Parser {
        ParserBuilder::new()
            .utf8(is_utf8)
            .unicode(self.unicode)
            .case_insensitive(self.case_insensitive)
            .multi_line(self.multi_line)
            .dot_matches_new_line(self.dot_matches_new_line)
            .crlf(self.crlf)
            .swap_greed(self.swap_greed)
            .ignore_whitespace(self.ignore_whitespace)
            .octal(self.octal)
            .line_terminator(self.line_terminator)
            .nest_limit(self.nest_limit)
            .build()
    }

    fn options(&self) -> Options {
        let mut options = Options::default();
        (options.multiline, options.line_anchors, options.crlf) = (true, false, Crlf::Off);
        (options.unicode, options.one_term) = (self.unicode, self.one_term);
        (options.replaces_stray_bytes, options.size_limit) = (false, usize::MAX);
        options
    }

    fn read_extended(&self, pattern: &str, is_utf8: bool) -> Result<Query, Error> {
        let refusal = |kind, cause: &str| Error::new(kind, 0..pattern.len(), cause.to_owned());
        if self.line_terminator != b'\n' {
            let cause = "line_terminator cannot be set for a pattern with operators or look-around";
            return Err(refusal(ErrorKind::Unsupported, cause));
        }
        let body = pattern.strip_prefix(OPERATORS).unwrap_or(pattern);
        let mut options = self.options();
        let has_operators = self.operators || body.len() < pattern.len();
        options.dialect = if has_operators { Dialect::Operators } else { Dialect::Plain };
        let flags = self.flags();
        let query = xgrep_syntax::parse(&Sources::one(&format!("{flags}{body}")), &options);
        let query = query.map_err(|error| {
            let offset = |at: usize| at.saturating_sub(flags.len()) + pattern.len() - body.len();
            located(pattern, offset(error.span().start)..offset(error.span().end), error.cause())
        })?;
        if is_utf8 && query.classes().iter().any(|class| class.touches(RAW_BYTES, RAW_BYTES + 0xFF))
        {
            let cause = "the pattern can match invalid UTF-8: drop the (?-u), or search bytes";
            return Err(refusal(ErrorKind::InvalidUtf8, cause));
        }
        Ok(query)
    }

    /// The options that a pattern can also set itself, as it would.
    fn flags(&self) -> String {
        let flags = [
            ('i', self.case_insensitive),
            ('m', self.multi_line),
            ('s', self.dot_matches_new_line),
            ('R', self.crlf),
            ('U', self.swap_greed),
            ('x', self.ignore_whitespace),
        ];
        let letters: String = flags.iter().filter(|flag| flag.1).map(|flag| flag.0).collect();
        if letters.is_empty() { letters } else { format!("(?{letters})") }
    }
}

/// Whether the `regex` crate's parser stopped at a look-around or a `\K`.
fn is_extension(error: &regex_syntax::Error) -> bool {
    let regex_syntax::Error::Parse(error) = error else { return false };
    *error.kind() == ast::ErrorKind::UnsupportedLookAround
        || error.pattern()[error.span().start.offset..].starts_with(r"\K")
}

/// An error of xgrep's parser, without its advice about the command's flags.
fn located(pattern: &str, span: std::ops::Range<usize>, cause: &str) -> Error {
    let kinds = [
        ("nests deeper", ErrorKind::TooDeep),
        ("Unicode property", ErrorKind::UnknownClass),
        ("back-reference", ErrorKind::Unsupported),
    ];
    let kind =
        kinds.iter().find(|kind| cause.contains(kind.0)).map_or(ErrorKind::Syntax, |it| it.1);
    let width = |text: Option<&str>| text.map_or(0, |text| text.chars().count());
    let indent = " ".repeat(width(pattern.get(..span.start)));
    let carets = "^".repeat(width(pattern.get(span.clone())).max(1));
    let shown = pattern.replace(char::is_control, " ");
    Error::new(
        kind,
        span,
        format!("regex parse error:\n    {shown}\n    {indent}{carets}\nerror: {cause}"),
    )
}
