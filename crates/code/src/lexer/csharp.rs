//! What is special in C#: verbatim, raw and interpolated strings, and directives that are followed by prose.

use super::Lexer;
use super::strings::{Escape, Interpolation};
use super::syntax::DOUBLE;
use crate::Kind;
use crate::bytes::{is_blank, is_one_of, line_end, run_end, run_start, word_at};

pub(super) fn special(lexer: &mut Lexer) -> bool {
    match lexer.peek(0) {
        b'"' => string(lexer),
        b'#' if is_before_prose(lexer) => lexer.at = line_end(lexer.text, lexer.at),
        _ => return false,
    }
    true
}

fn is_before_prose(lexer: &Lexer) -> bool {
    let directive = word_at(lexer.text, run_end(lexer.text, lexer.at + 1, is_blank));
    is_one_of(directive, &["region", "endregion", "error", "warning"])
}

fn string(lexer: &mut Lexer) {
    let start = run_start(lexer.text, lexer.at, |byte| byte == b'$' || byte == b'@');
    let prefix = &lexer.text[start..lexer.at];
    let quote = if prefix.contains(&b'@') {
        DOUBLE.multiline().escaped_by(Escape::Doubling)
    } else if lexer.is_at(b"\"\"\"") {
        let marks = run_end(lexer.text, lexer.at, |byte| byte == b'"') - lexer.at;
        DOUBLE.repeated(marks).escaped_by(Escape::Nothing)
    } else {
        DOUBLE
    };
    match prefix.iter().filter(|&&byte| byte == b'$').count() {
        0 => lexer.string(start, quote),
        dollars => lexer.string(start, quote.interpolating(Interpolation::CSharp(dollars))),
    };
}

/// Reads a run of `{` in a string where `needed` of them open an interpolation, and that if they do.
pub(super) fn braces(lexer: &mut Lexer, piece: &mut usize, needed: usize) {
    let run = run_end(lexer.text, lexer.at, |byte| byte == b'{') - lexer.at;
    let opens = if needed == 1 { run % 2 == 1 } else { run >= needed };
    if !opens {
        return lexer.advance(run);
    }
    lexer.advance(run - needed);
    let after_run = lexer.at + needed;
    lexer.embedded(piece, |lexer| {
        lexer.advance(needed);
        while lexer.code_until(b":}")? == b':' {
            if lexer.peek(1) == b':' {
                lexer.advance(2);
                continue;
            }
            let format = lexer.at + 1;
            lexer.at = run_end(lexer.text, format, |byte| !b"}\"\n".contains(&byte));
            lexer.emit(Kind::String, format);
            break;
        }
        let closers = lexer.rest().iter().take(needed).take_while(|&&byte| byte == b'}').count();
        (closers == needed).then(|| lexer.advance(needed))
    });
    lexer.at = lexer.at.max(after_run);
}
