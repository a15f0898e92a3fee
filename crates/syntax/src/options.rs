//! What a caller gives to [`parse`](crate::parse): pattern texts, and how to read them.

/// The texts that make one query. Each is read on its own.
#[derive(Clone, Debug, Default)]
pub struct Sources {
    /// A line is selected by any of these. None at all selects nothing.
    pub alternatives: Vec<String>,
    /// A selected line must also pass each of these.
    pub and: Vec<String>,
    /// A selected line must pass none of these.
    pub not: Vec<String>,
}

impl Sources {
    /// A single pattern.
    pub fn one(pattern: &str) -> Sources {
        Sources { alternatives: vec![pattern.to_owned()], ..Sources::default() }
    }
}

/// How patterns are read.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// Whether letters match their other cases.
    pub case: Case,
    /// Which characters are special.
    pub dialect: Dialect,
    /// Terms have PCRE2's syntax and meaning. A text that PCRE2 refuses is read as usual. The query
    /// may then have [terms that only PCRE2 can run](crate::Query::pcre2_terms).
    pub pcre2: bool,
    /// With `pcre2`, a replacement may use the groups inside look-arounds, so PCRE2 must run their terms.
    pub look_around_groups: bool,
    /// The caller reads a text that is refused again with `pcre2`. So the forms of range that are text
    /// in that syntax are refused, and stay text.
    #[doc(hidden)]
    pub pcre2_after_error: bool,
    /// The caller can run [field tests](crate::Query::field_tests). Otherwise each is an error.
    #[doc(hidden)]
    pub field_tests: bool,
    /// What must surround each term.
    pub boundary: Boundary,
    /// Each alternative is a single term, so its operators speak of the matched text.
    pub one_term: bool,
    /// Classes and boundaries know Unicode; otherwise they match bytes.
    pub unicode: bool,
    /// A byte that is not part of valid UTF-8 reads as U+FFFD. Otherwise only a raw byte matches it.
    pub replaces_stray_bytes: bool,
    /// A term may match the terminator.
    pub multiline: bool,
    /// `.` matches a newline, where a term may.
    pub dot_matches_newline: bool,
    /// `^` and `$` hold at the ends of every line, as under `(?m)`.
    pub line_anchors: bool,
    /// The byte that ends a line.
    pub terminator: Terminator,
    /// What a `\r` before `\n` is.
    pub crlf: Crlf,
    /// The most bytes that the patterns may need with their repetitions written out.
    pub size_limit: usize,
}

impl Default for Options {
    fn default() -> Options {
        Options {
            case: Case::default(),
            dialect: Dialect::default(),
            boundary: Boundary::default(),
            pcre2: false,
            look_around_groups: false,
            pcre2_after_error: false,
            field_tests: false,
            one_term: false,
            unicode: true,
            replaces_stray_bytes: true,
            multiline: false,
            dot_matches_newline: false,
            line_anchors: true,
            terminator: Terminator::default(),
            crlf: Crlf::default(),
            size_limit: crate::limits::DEFAULT_SIZE_LIMIT,
        }
    }
}

impl Options {
    /// Whether a `\r` before `\n` reads as [`LINE_END_CR`](crate::LINE_END_CR).
    pub fn cr_ends_lines(&self) -> bool {
        self.terminator == Terminator::Newline
            && match self.crlf {
                Crlf::Auto => true,
                Crlf::On => !self.multiline,
                Crlf::Off => false,
            }
    }
}

/// Whether letters match their other cases.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Case {
    /// They do not.
    #[default]
    Sensitive,
    /// They do.
    Insensitive,
    /// They do when the patterns have literal characters and none is a capital.
    Smart,
}

/// Which characters are special.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Dialect {
    /// Regex syntax with `&` and `~`.
    #[default]
    Operators,
    /// Regex syntax alone, unless the pattern begins with `(?&)` or `(?=)`.
    Plain,
    /// None: the pattern is a literal.
    Fixed,
}

/// What must surround each term.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Boundary {
    /// Anything.
    #[default]
    None,
    /// No word character on either side.
    Word,
    /// The two ends of a line.
    Line,
}

/// The byte that ends a line.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Terminator {
    /// `\n`.
    #[default]
    Newline,
    /// The zero byte.
    Nul,
}

impl Terminator {
    /// The byte itself.
    pub fn byte(self) -> u8 {
        match self {
            Terminator::Newline => b'\n',
            Terminator::Nul => 0,
        }
    }
}

/// What a `\r` before `\n` is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Crlf {
    /// Part of the line's end, which only a written `\r` matches.
    #[default]
    Auto,
    /// Part of the terminator; any `\r` also ends a line for `^`, `$` and `.`.
    On,
    /// An ordinary character.
    Off,
}
