//! What is special in C and C++: raw strings, digit separators, `#include <x>` and spliced comments.

use super::Lexer;
use super::syntax::SINGLE;
use crate::Kind;
use crate::bytes::{continued_line_end, is_blank, is_word, run_end, run_start, word_before};

pub(super) const PREFIXES: &[&str] = &["L", "u", "u8"];
const RAW_PREFIXES: &[&str] = &["R", "LR", "uR", "u8R"];
/// The longest that the standard allows between `R"` and `(`.
const MAX_RAW_DELIMITER: usize = 16;

pub(super) fn special(lexer: &mut Lexer) -> bool {
    match lexer.peek(0) {
        b'/' if lexer.peek(1) == b'/' => lexer.comment_to(continued_line_end(lexer.text, lexer.at)),
        b'"' if lexer.previous() == b'R' => return raw_string(lexer),
        b'\'' => apostrophe(lexer),
        b'<' => angle_bracket(lexer),
        _ => return false,
    }
    true
}

fn raw_string(lexer: &mut Lexer) -> bool {
    let start = lexer.prefix_start(RAW_PREFIXES);
    let after_quote = &lexer.rest()[1..];
    let mut delimiter =
        after_quote.iter().take(MAX_RAW_DELIMITER + 1).take_while(|byte| byte.is_ascii_graphic());
    match delimiter.position(|&byte| byte == b'(') {
        Some(len) if start < lexer.at => {
            lexer.literal(
                Kind::String,
                start,
                len + 2,
                &[b")", &after_quote[..len], b"\""].concat(),
            );
            true
        }
        _ => false,
    }
}

/// Reads a character literal. An apostrophe that starts none is code: it separates digits, or is prose
/// after `#error` or `#if 0`.
fn apostrophe(lexer: &mut Lexer) {
    let (start, opener) = (lexer.prefix_start(PREFIXES), lexer.checkpoint());
    let word = word_before(lexer.text, start);
    if word.first().is_some_and(u8::is_ascii_digit) {
        lexer.at = run_end(lexer.text, lexer.at, |byte| is_word(byte) || byte == b'\'');
    } else if !matches!(word, b"" | b"case" | b"return")
        || !lexer.string(start, SINGLE) && lexer.rewind(opener)
    {
        lexer.at += 1;
    }
}

/// Passes a `<`, and the name of a header after it, in which `//` and `'` mean nothing.
fn angle_bracket(lexer: &mut Lexer) {
    let before = &lexer.text[..run_start(lexer.text, lexer.at, is_blank)];
    lexer.at += 1;
    if before.ends_with(b"include") {
        lexer.at = run_end(lexer.text, lexer.at, |byte| byte.is_ascii_graphic() && byte != b'>');
    }
}
