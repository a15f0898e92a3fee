//! What is special in Python: the replacement fields of f-strings.

use super::Lexer;
use super::strings::{Interpolation, Quote};
use super::syntax::{DOUBLE, SINGLE};
use crate::Kind;

pub(super) const QUOTES: &[Quote] = &[DOUBLE.repeated(3), SINGLE.repeated(3), DOUBLE, SINGLE];

pub(super) fn special(lexer: &mut Lexer) -> bool {
    let start = lexer.prefix_start(&["f", "fr", "rf", "t", "tr", "rt"]);
    match QUOTES.iter().find(|quote| start < lexer.at && quote.opens(lexer.rest())) {
        Some(quote) => lexer.string(start, quote.interpolating(Interpolation::Python)),
        None => return false,
    };
    true
}

/// Reads what the `{` that is here starts in an f-string.
pub(super) fn brace(lexer: &mut Lexer, piece: &mut usize) {
    if lexer.peek(1) == b'{' {
        lexer.advance(2);
    } else {
        lexer.embedded(piece, field);
    }
}

/// Reads `{value!r:spec}`. The letters of the conversion and the specification are no names, so they are
/// text, but the specification may have fields of its own.
fn field(lexer: &mut Lexer) -> Option<()> {
    lexer.advance(1);
    while lexer.code_until(b"!:}")? == b'!' && lexer.peek(1) == b'=' {
        lexer.advance(2);
    }
    let mut piece = lexer.at + usize::from(lexer.peek(0) != b'}');
    loop {
        match lexer.text.get(lexer.at)? {
            b'}' => break,
            b'\n' => return None,
            b'{' => lexer.embedded(&mut piece, field),
            _ => lexer.advance(1),
        }
    }
    lexer.emit(Kind::String, piece);
    lexer.advance(1);
    Some(())
}
