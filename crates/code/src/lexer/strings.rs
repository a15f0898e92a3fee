//! Quoted strings: their escapes, their interpolations, and where one ends that is never closed.

use memchr::{memchr, memchr3};

use super::{Lexer, Quotes, csharp, php, python, ruby, shell};
use crate::Kind;
use crate::bytes::{ByteSet, is_one_of, is_word, run_end, word_at};

/// Keywords, suffixes and the prefixes of another string: the words that may touch a closing quote.
const WORDS_AFTER_STRINGS: &[&str] = &[
    "and", "or", "if", "unless", "else", "for", "in", "as", "do", "then", "end", "u8", "f", "r",
    "b",
];

/// A way of quoting.
#[derive(Clone, Copy)]
pub(super) struct Quote {
    open: u8,
    close: u8,
    /// How many times each mark is written: three for `"""`.
    count: usize,
    is_multiline: bool,
    escape: Escape,
    interpolation: Interpolation,
}

/// How a string can hold its own closing mark.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Escape {
    Backslash,
    Doubling,
    Nothing,
}

/// How a string can hold code.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Interpolation {
    None,
    /// JavaScript's `${x}`.
    Template,
    /// `{x:spec}`.
    Python,
    /// `{x:spec}`, with this many braces on each side.
    CSharp(usize),
    /// `$x`, `$x->y`, `{$x}`.
    Php,
    /// `#{x}`, `#@x`.
    Ruby,
    /// `$x`, `${x}`, `$(command)` and backticks.
    Shell,
}

impl Quote {
    /// One line between two of this mark, with backslash escapes.
    pub(super) const fn new(mark: u8) -> Quote {
        let (escape, interpolation) = (Escape::Backslash, Interpolation::None);
        Quote { open: mark, close: mark, count: 1, is_multiline: false, escape, interpolation }
    }

    /// Pairs of the two marks nest inside.
    pub(super) const fn closed_by(self, close: u8) -> Quote {
        Quote { close, ..self }
    }

    pub(super) const fn multiline(self) -> Quote {
        Quote { is_multiline: true, ..self }
    }

    pub(super) const fn repeated(self, count: usize) -> Quote {
        Quote { count, ..self.multiline() }
    }

    pub(super) const fn escaped_by(self, escape: Escape) -> Quote {
        Quote { escape, ..self }
    }

    pub(super) const fn interpolating(self, interpolation: Interpolation) -> Quote {
        Quote { interpolation, ..self }
    }

    pub(super) fn opens(&self, text: &[u8]) -> bool {
        text.get(..self.count).is_some_and(|marks| marks.iter().all(|&byte| byte == self.open))
    }
}

impl Lexer<'_> {
    /// Reads the string whose opening quote is here, and whose prefix begins at `start`. Returns whether it
    /// is closed.
    pub(super) fn string(&mut self, start: usize, quote: Quote) -> bool {
        let opener = self.checkpoint();
        self.advance(quote.count);
        let mut piece = start;
        if !self.contents(&mut piece, quote) {
            if quote.is_multiline && self.nesting == 0 {
                self.quotes = Quotes::Suspect;
            }
        } else if !(quote.is_multiline && self.was_closed_by_an_opener(opener.at, quote)) {
            self.emit(Kind::String, piece);
            return true;
        }
        self.end_unclosed(Kind::String, start, opener);
        false
    }

    /// Reads all the remaining text as the inside of a string.
    pub(super) fn unquoted_string(&mut self, interpolation: Interpolation) {
        let mut piece = self.at;
        while self.at < self.text.len() {
            self.character(&mut piece, Escape::Backslash, interpolation);
        }
        self.emit(Kind::String, piece);
    }

    /// Whether the string that ends here spans lines, and its closing quote looks like the start of another.
    fn was_closed_by_an_opener(&self, opener: usize, quote: Quote) -> bool {
        let inside = &self.text[opener..self.at - quote.count];
        let looks_like_opener = match *self.rest() {
            _ if self.syntax.strings_end_words
                && b"\"'".contains(&quote.close)
                && self.is_at_text() =>
            {
                true
            }
            _ if self.quotes == Quotes::Trusted => false,
            [] | [b';' | b',' | b'.' | b')' | b']' | b'}' | b'|', ..] => false,
            [b'\r' | b'\n', ..] => {
                matches!(inside.trim_ascii_end().last(), Some(b':' | b'=' | b'('))
            }
            [b' ', next, ..] => is_word(next),
            _ => true,
        };
        looks_like_opener && memchr(b'\n', inside).is_some()
    }

    /// Whether what is here can be the inside of a string, but cannot touch the end of one.
    fn is_at_text(&self) -> bool {
        match self.rest() {
            [b'#', b'{', ..]
            | [b'{', b'}' | b':' | b'$', ..]
            | [b'$', ..]
            | [b'\\', b'a'..=b'z', ..] => true,
            _ => {
                is_word(self.peek(0))
                    && !is_one_of(word_at(self.text, self.at), WORDS_AFTER_STRINGS)
            }
        }
    }

    /// Reads up to and over the closing quote, and returns whether there is one. `piece` is the start of
    /// the text that has not been recorded yet.
    fn contents(&mut self, piece: &mut usize, quote: Quote) -> bool {
        let mut depth = 0_usize;
        while let Some(byte) = self.skip_plain_text(quote) {
            if byte == quote.close && depth > 0 {
                depth -= 1;
                self.at += 1;
            } else if byte == quote.close
                && quote.escape == Escape::Doubling
                && self.peek(1) == byte
            {
                self.at += 2;
            } else if byte == quote.close {
                let marks =
                    self.rest().iter().take(quote.count).take_while(|&&next| next == byte).count();
                self.at += marks;
                if marks == quote.count {
                    return true;
                }
            } else if byte == quote.open {
                depth += 1;
                self.at += 1;
            } else if byte == b'\n' && !quote.is_multiline {
                break;
            } else {
                self.character(piece, quote.escape, quote.interpolation);
            }
        }
        false
    }

    /// Goes to the next byte that may mean something inside a string, and returns it.
    fn skip_plain_text(&mut self, quote: Quote) -> Option<u8> {
        static SPECIAL: ByteSet = ByteSet::of(b"\\\n${#`");
        let rest = self.rest();
        let offset = if quote.interpolation == Interpolation::None && quote.open == quote.close {
            memchr3(quote.close, b'\\', b'\n', rest)
        } else {
            rest.iter().position(|&byte| {
                SPECIAL.contains(byte) || byte == quote.open || byte == quote.close
            })
        };
        self.at += offset.unwrap_or(rest.len());
        offset.map(|offset| rest[offset])
    }

    /// Reads one byte, escape sequence or interpolation.
    #[inline]
    fn character(&mut self, piece: &mut usize, escape: Escape, interpolation: Interpolation) {
        match self.peek(0) {
            b'\\' if escape == Escape::Backslash => self.advance(match self.peek(1) {
                b'\r' if self.peek(2) == b'\n' => 3,
                b'{' if interpolation == Interpolation::Python => 1,
                // The brace of `\N{EM DASH}` starts no field.
                b'N' if interpolation == Interpolation::Python && self.peek(2) == b'{' => 3,
                _ => 2,
            }),
            b'$' | b'{' | b'#' | b'`' if interpolation != Interpolation::None => {
                self.interpolation(piece, interpolation);
            }
            _ => self.at += 1,
        }
    }

    /// Reads the interpolation that starts here, or else passes at least one byte of text.
    fn interpolation(&mut self, piece: &mut usize, interpolation: Interpolation) {
        let (byte, next) = (self.peek(0), self.peek(1));
        match interpolation {
            Interpolation::Template if (byte, next) == (b'$', b'{') => self.braced_code(piece, 2),
            Interpolation::Python if byte == b'{' => python::brace(self, piece),
            Interpolation::CSharp(braces) if byte == b'{' => csharp::braces(self, piece, braces),
            Interpolation::Php => php::interpolation(self, piece),
            Interpolation::Ruby if byte == b'#' => ruby::interpolation(self, piece),
            Interpolation::Shell if shell::starts_expansion(byte, next) => {
                self.embedded(piece, shell::expansion);
            }
            _ => self.at += 1,
        }
    }

    /// Interrupts a string for the code that `read` reads. If that fails, its first byte is text.
    pub(super) fn embedded(
        &mut self,
        piece: &mut usize,
        read: impl FnOnce(&mut Self) -> Option<()>,
    ) {
        let before = self.checkpoint();
        self.emit(Kind::String, *piece);
        if self.nested(read).is_none() && self.rewind(before) {
            self.at += 1;
        } else {
            *piece = self.at;
        }
    }

    /// Interrupts a string for code that runs from an opening mark of this length to the matching `}`.
    pub(super) fn braced_code(&mut self, piece: &mut usize, opener_len: usize) {
        self.embedded(piece, |lexer| {
            lexer.advance(opener_len);
            lexer.code_until(b"}").map(|_| lexer.at += 1)
        });
    }

    /// Passes a run of word bytes.
    pub(super) fn skip_word(&mut self) {
        self.at = run_end(self.text, self.at, is_word);
    }
}
