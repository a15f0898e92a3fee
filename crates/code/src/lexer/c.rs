//! What is special in C and C++: raw strings, digit separators, `#include <x>` and spliced comments.

use super::Lexer;
use super::syntax::SINGLE;
use crate::Kind;
use crate::bytes::{continued_line_end, is_word, run_end, run_start, word_before};

pub(super) const PREFIXES: &[&str] = &["L", "u", "u8"];
const RAW_PREFIXES: &[&str] = &["R", "LR", "uR", "u8R"];
/// The longest that the standard allows between `R"` and `(`.
const MAX_RAW_DELIMITER: usize = 16;
/// How far back an `#include` is looked for.
const MAX_HEADER_NAME: usize = 128;

pub(super) fn special(lexer: &mut Lexer) -> bool {
    match lexer.peek(0) {
        b'/' if !matches!(lexer.peek(1), b'/' | b'*') => lexer.advance(1),
        b'/' | b'\'' if is_in_header_name(lexer) => lexer.advance(1),
        b'/' if lexer.peek(1) == b'/' => lexer.comment_to(continued_line_end(lexer.text, lexer.at)),
        b'"' if lexer.previous() == b'R' => return raw_string(lexer),
        b'\'' => apostrophe(lexer),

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

/// Whether this is inside the `<…>` of an `#include`, where `//` and `'` mean nothing.
fn is_in_header_name(lexer: &Lexer) -> bool {
    let before = &lexer.text[lexer.at.saturating_sub(MAX_HEADER_NAME)..lexer.at];
    let name = run_start(before, before.len(), |byte| is_word(byte) || b"/.-".contains(&byte));
    before[..name]
        .strip_suffix(b"<")
        .is_some_and(|directive| directive.trim_ascii_end().ends_with(b"include"))
}
