//! What is special in the shell: expansions, escapes outside quotes, here-documents, and a `#` inside a word.

use super::Lexer;
use super::heredoc::{Heredoc, Terminator};
use super::strings::{Escape, Interpolation, Quote};
use super::syntax::{DOUBLE, SINGLE};
use crate::Kind;
use crate::bytes::{
    BYTE_ORDER_MARK, byte_at, byte_before, is_blank, is_one_of, is_word, run_end, run_start,
    word_at, word_before,
};

pub(super) const EXPANDING: Quote = DOUBLE.multiline().interpolating(Interpolation::Shell);

pub(super) fn special(lexer: &mut Lexer) -> bool {
    let start = lexer.at;
    match *lexer.rest() {
        [b'\n', ..] => lexer.newline(),
        [b'\\', b'\r', b'\n', ..] => lexer.advance(3),
        [b'\\', b'\n', ..] => lexer.advance(2),
        [b'\\', ..] => {
            lexer.advance(2);
            lexer.emit_opaque(start);
        }
        [b'#', ..] if !starts_comment(lexer) => lexer.advance(1),
        [b'$', quote @ (b'\'' | b'"'), ..] => {
            lexer.advance(1);
            lexer.string(start, if quote == b'"' { EXPANDING } else { SINGLE.multiline() });
        }
        [b'(', b'(', ..] => attempt(lexer, arithmetic),
        [byte, next, ..] if starts_expansion(byte, next) => attempt(lexer, expansion),
        [b'<', b'<', b'<', ..] => lexer.advance(3),
        [b'<', b'<', ..] => heredoc(lexer),
        _ => return false,
    }
    true
}

/// Reads something opaque, or else passes one byte.
fn attempt(lexer: &mut Lexer, read: fn(&mut Lexer) -> Option<()>) {
    let before = lexer.checkpoint();
    if lexer.nested(read).is_some() {
        lexer.lexed.opaque.truncate(before.opaque);
        lexer.emit_opaque(before.at);
    } else if lexer.rewind(before) {
        lexer.advance(1);
    }
}

fn ends_word(byte: u8) -> bool {
    byte.is_ascii_whitespace() || b";&|()<>".contains(&byte)
}

/// Whether the `#` that is here starts a word, and so a comment.
fn starts_comment(lexer: &Lexer) -> bool {
    let follows_expansion = lexer.lexed.opaque.last().is_some_and(|range| range.end == lexer.at);
    match lexer.previous() {
        _ if follows_expansion => false,
        // Without a space it is more likely part of a pattern, as in `@(#*|"")`.
        b'(' | b'|' => lexer.peek(1).is_ascii_whitespace(),
        previous => {
            ends_word(previous) || previous == b'`' || &lexer.text[..lexer.at] == BYTE_ORDER_MARK
        }
    }
}

pub(super) fn starts_expansion(byte: u8, next: u8) -> bool {
    byte == b'`' || byte == b'$' && (next.is_ascii_alphanumeric() || b"_{(@*#?$!-".contains(&next))
}

/// Reads the expansion that starts here.
pub(super) fn expansion(lexer: &mut Lexer) -> Option<()> {
    match *lexer.rest() {
        [b'`', ..] => return backticks(lexer),
        [_, b'{', ..] => return parameter(lexer),
        [_, b'(', ..] => {
            lexer.advance(1);
            let opener = lexer.checkpoint();
            if lexer.peek(1) != b'(' || arithmetic(lexer).is_none() && lexer.rewind(opener) {
                return commands(lexer);
            }
        }
        [_, first, ..] if first.is_ascii_alphabetic() || first == b'_' => {
            lexer.at = run_end(lexer.text, lexer.at + 1, |byte| byte.is_ascii() && is_word(byte));
        }
        _ => lexer.advance(2),
    }
    Some(())
}

fn backticks(lexer: &mut Lexer) -> Option<()> {
    lexer.advance(1);
    let inside = lexer.checkpoint();
    while *lexer.text.get(lexer.at)? != b'`' {
        lexer.advance(1 + usize::from(lexer.peek(0) == b'\\'));
    }
    let end = lexer.at;
    if lexer.rewind(inside) {
        lexer.within(end, Lexer::code);
    }
    lexer.advance(1);
    Some(())
}

/// Reads `${…}`, in which `#` and `<<` mean nothing special.
fn parameter(lexer: &mut Lexer) -> Option<()> {
    lexer.advance(2);
    loop {
        match lexer.text.get(lexer.at)? {
            b'}' => break,
            b'\'' => {
                // In `"${x:-it's}"` it is an apostrophe.
                let opener = lexer.checkpoint();
                if !lexer.string(lexer.at, SINGLE.escaped_by(Escape::Nothing))
                    && lexer.rewind(opener)
                {
                    lexer.advance(1);
                }
            }
            b'"' | b'`' | b'$' | b'\\' => lexer.token(),
            _ => lexer.advance(1),
        }
    }
    lexer.advance(1);
    Some(())
}

/// Reads `((…))`, in which `#` gives a base and `<<` is a shift. It fails on two nested subshells.
fn arithmetic(lexer: &mut Lexer) -> Option<()> {
    lexer.advance(2);
    let mut depth = 0_usize;
    loop {
        match lexer.text.get(lexer.at)? {
            b')' if depth == 0 => return (lexer.peek(1) == b')').then(|| lexer.advance(2)),
            b')' => depth -= 1,
            b'(' => depth += 1,
            b'"' | b'\'' | b'`' | b'$' | b'\\' => {
                lexer.token();
                continue;
            }
            _ => {}
        }
        lexer.advance(1);
    }
}

/// Reads the `(…)` of a command substitution, where the patterns of a `case` end in a `)` of their own.
fn commands(lexer: &mut Lexer) -> Option<()> {
    let mut open = Vec::new();
    loop {
        let at = lexer.at;
        match *lexer.text.get(at)? {
            b'(' if open.is_empty() || lexer.peek(1) != b'(' => {
                open.push(Open::Parenthesis);
                lexer.advance(1);
            }
            b')' => {
                open.pop_if(|last| *last == Open::Parenthesis);
                lexer.advance(1);
            }
            byte if lexer.syntax.stops.contains(byte) => {
                lexer.token();
                if byte == b'(' && lexer.at == at + 1 {
                    open.push(Open::Parenthesis);
                }
            }
            _ => {
                let word = word_at(lexer.text, at);
                match word {
                    b"case" if is_command(lexer.text, at) => open.push(Open::Case),
                    b"esac" => _ = open.pop_if(|last| *last == Open::Case),
                    _ => {}
                }
                lexer.advance(word.len().max(1));
            }
        }
        if open.is_empty() {
            return Some(());
        }
    }
}

#[derive(PartialEq, Eq)]
enum Open {
    Parenthesis,
    Case,
}

/// Whether the word at this offset is the first of a command, where alone it can be a keyword.
pub(crate) fn is_command(text: &[u8], at: usize) -> bool {
    let end = run_start(text, at, is_blank);
    b"\n;&|(){!".contains(&byte_before(text, end))
        || is_one_of(
            word_before(text, end),
            &["do", "then", "else", "if", "elif", "while", "until", "time"],
        )
}

/// Reads the `<<LABEL` that announces a here-document.
fn heredoc(lexer: &mut Lexer) {
    let text = lexer.text;
    let is_indented = lexer.peek(2) == b'-';
    let start = run_end(text, lexer.at + 2 + usize::from(is_indented), is_blank);
    let mut end = start;
    while end < text.len() && !ends_word(text[end]) {
        let byte = text[end];
        if byte == b'\'' || byte == b'"' {
            end = run_end(text, end + 1, |next| next != byte && next != b'\n');
            end += usize::from(byte_at(text, end) == byte);
        } else {
            end += 1;
        }
    }
    lexer.at = end;
    if start < end {
        let label: Vec<u8> =
            text[start..end].iter().copied().filter(|byte| !b"'\"\\".contains(byte)).collect();
        let is_quoted = label.len() < end - start;
        let interpolation = if is_quoted { Interpolation::None } else { Interpolation::Shell };
        let terminator = if is_indented { Terminator::Indented } else { Terminator::Exact };
        lexer.heredocs.push(Heredoc { label, terminator, interpolation });
        lexer.emit(Kind::String, start);
    }
}
