//! What is special in PHP: the HTML around its tags, heredocs, and variables in strings.

use memchr::memmem;

use super::Lexer;
use super::heredoc::{Heredoc, Terminator};
use super::strings::Interpolation;
use crate::Kind;
use crate::bytes::{byte_at, is_blank, is_word, run_end, word_at};

pub(super) fn special(lexer: &mut Lexer) -> bool {
    match lexer.rest() {
        [b'#', b'[', ..] => lexer.advance(2),
        [b'#', ..] | [b'/', b'/', ..] => line_comment(lexer),
        [b'?', b'>', ..] => {
            lexer.advance(2);
            html(lexer);
        }
        [b'<', b'<', b'<', ..] => return heredoc(lexer),
        _ => return false,
    }
    true
}

/// Reads the text up to the next opening tag.
pub(super) fn html(lexer: &mut Lexer) {
    let (start, rest) = (lexer.at, lexer.rest());
    let is_tag = |&offset: &usize| !word_at(rest, offset + 2).starts_with(b"xml");
    lexer.at += memmem::find_iter(rest, b"<?").find(is_tag).unwrap_or(rest.len());
    lexer.emit(Kind::String, start);
    lexer.advance(2);
}

/// A closing tag ends a line comment too.
fn line_comment(lexer: &mut Lexer) {
    let mut end = lexer.at;
    while !matches!(lexer.text[end..], [] | [b'\n', ..] | [b'?', b'>', ..]) {
        end += 1;
    }
    lexer.comment_to(end);
}

fn heredoc(lexer: &mut Lexer) -> bool {
    let (text, start) = (lexer.text, lexer.at);
    let opener = run_end(text, start + 3, is_blank);
    let quote = byte_at(text, opener);
    let quote_len = usize::from(quote == b'"' || quote == b'\'');
    let label = word_at(text, opener + quote_len);
    let end = opener + label.len() + 2 * quote_len;
    if label.is_empty() || !matches!(byte_at(text, end), b'\r' | b'\n') {
        return false;
    }
    lexer.at = end;
    lexer.emit(Kind::String, start);
    let interpolation = if quote == b'\'' { Interpolation::None } else { Interpolation::Php };
    lexer.heredoc(&Heredoc {
        label: label.to_vec(),
        terminator: Terminator::Leading,
        interpolation,
    });
    true
}

/// Reads the interpolation that starts here, or else one byte of text.
pub(super) fn interpolation(lexer: &mut Lexer, piece: &mut usize) {
    match *lexer.rest() {
        [b'{', b'$', ..] | [b'$', b'{', ..] => lexer.braced_code(piece, 2),
        [b'$', first, ..] if starts_name(first) => lexer.embedded(piece, variable),
        _ => lexer.advance(1),
    }
}

fn starts_name(byte: u8) -> bool {
    is_word(byte) && !byte.is_ascii_digit()
}

/// Reads `$x`, with one `->y` or `[y]` at most.
fn variable(lexer: &mut Lexer) -> Option<()> {
    lexer.advance(1);
    lexer.skip_word();
    match *lexer.rest() {
        [b'-', b'>', first, ..] | [b'?', b'-', b'>', first, ..] if starts_name(first) => {
            lexer.advance(3);
            lexer.skip_word();
        }
        [b'[', ..] => {
            let end = run_end(lexer.text, lexer.at + 1, |byte| {
                is_word(byte) || byte == b'$' || byte == b'-'
            });
            if byte_at(lexer.text, end) == b']' {
                lexer.at = end + 1;
            }
        }
        _ => {}
    }
    Some(())
}
