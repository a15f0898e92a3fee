//! The table that drives the lexer, for each language.

use super::strings::{Escape, Interpolation, Quote};
use super::{Lexer, c, csharp, javascript, php, python, ruby, rust, shell};
use crate::Language;
use crate::bytes::ByteSet;

pub(super) struct Syntax {
    /// The bytes at which a comment, a string or something special may start.
    pub(super) stops: ByteSet,
    /// Is asked first at each stop. It either reads something and returns true, or stays where it is.
    pub(super) special: fn(&mut Lexer) -> bool,
    pub(super) line_comment: &'static [u8],
    /// Whether `/* */` is a comment.
    pub(super) has_block_comments: bool,
    /// The first that fits is taken.
    pub(super) quotes: &'static [Quote],
    /// Words that belong to the string whose quote follows them, in either case.
    pub(super) prefixes: &'static [&'static str],
    /// Whether `"a"b` is an error. That helps to find where a quote is missing.
    pub(super) strings_end_words: bool,
}

impl Syntax {
    pub(super) fn of(language: Language) -> &'static Syntax {
        match language {
            Language::C | Language::Cpp => &C,
            Language::CSharp => &CSHARP,
            Language::Go => &GO,
            Language::Java => &JAVA,
            Language::JavaScript | Language::Tsx => &JSX,
            Language::TypeScript => &TYPESCRIPT,
            Language::Php => &PHP,
            Language::Python => &PYTHON,
            Language::Ruby => &RUBY,
            Language::Rust => &RUST,
            Language::Shell => &SHELL,
        }
    }
}

pub(super) const DOUBLE: Quote = Quote::new(b'"');
pub(super) const SINGLE: Quote = Quote::new(b'\'');
const BACKTICK: Quote = Quote::new(b'`').multiline();

const C_LIKE: Syntax = Syntax {
    stops: ByteSet::of(b"/\"'"),
    special: |_| false,
    line_comment: b"//",
    has_block_comments: true,
    quotes: &[DOUBLE, SINGLE],
    prefixes: &[],
    strings_end_words: true,
};

const SCRIPT_LIKE: Syntax = Syntax { line_comment: b"#", has_block_comments: false, ..C_LIKE };

static C: Syntax = Syntax { special: c::special, prefixes: c::PREFIXES, ..C_LIKE };

static CSHARP: Syntax = Syntax { stops: ByteSet::of(b"/\"'#"), special: csharp::special, ..C_LIKE };

static GO: Syntax = Syntax {
    stops: ByteSet::of(b"/\"'`"),
    quotes: &[DOUBLE, SINGLE, BACKTICK.escaped_by(Escape::Nothing)],
    ..C_LIKE
};

static JAVA: Syntax = Syntax { quotes: &[DOUBLE.repeated(3), DOUBLE, SINGLE], ..C_LIKE };

const ECMASCRIPT: Syntax = Syntax {
    stops: ByteSet::of(b"/\"'`#"),
    special: javascript::special,
    quotes: &[DOUBLE, SINGLE, BACKTICK.interpolating(Interpolation::Template)],
    ..C_LIKE
};

static TYPESCRIPT: Syntax = ECMASCRIPT;

static JSX: Syntax = Syntax { stops: ByteSet::of(b"/\"'`#<"), ..ECMASCRIPT };

static PHP: Syntax = Syntax {
    stops: ByteSet::of(b"/\"'`#?<"),
    special: php::special,
    quotes: &[
        DOUBLE.multiline().interpolating(Interpolation::Php),
        SINGLE.multiline(),
        BACKTICK.interpolating(Interpolation::Php),
    ],
    prefixes: &["b"],
    ..C_LIKE
};

static PYTHON: Syntax = Syntax {
    stops: ByteSet::of(b"#\"'"),
    special: python::special,
    quotes: python::QUOTES,
    prefixes: &["r", "b", "u", "br", "rb", "ur"],
    ..SCRIPT_LIKE
};

static RUBY: Syntax = Syntax {
    stops: ByteSet::of(b"#\"'`/%<?$:=_\n"),
    special: ruby::special,
    quotes: &[
        DOUBLE.multiline().interpolating(Interpolation::Ruby),
        SINGLE.multiline(),
        BACKTICK.interpolating(Interpolation::Ruby),
    ],
    ..SCRIPT_LIKE
};

static RUST: Syntax = Syntax {
    stops: ByteSet::of(b"/\"'!"),
    special: rust::special,
    quotes: &[DOUBLE.multiline()],
    prefixes: &["b", "c"],
    ..C_LIKE
};

static SHELL: Syntax = Syntax {
    stops: ByteSet::of(b"#\"'`\\$<(\n"),
    special: shell::special,
    strings_end_words: false,
    quotes: &[shell::EXPANDING, SINGLE.multiline().escaped_by(Escape::Nothing)],
    ..SCRIPT_LIKE
};
