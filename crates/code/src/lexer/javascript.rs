//! What is special in JavaScript and TypeScript: regex literals and JSX, which both start with a byte that
//! is an operator after a value.

use super::Lexer;
use super::strings::{Escape, Quote};
use crate::Kind;
use crate::bytes::{
    byte_before, is_blank, is_one_of, is_word, line_end, run_end, run_start, word_before,
};

const KEYWORDS_BEFORE_VALUES: &[&str] = &[
    "await",
    "case",
    "default",
    "delete",
    "do",
    "else",
    "in",
    "instanceof",
    "of",
    "return",
    "throw",
    "typeof",
    "void",
    "yield",
];
/// How far back the `if` of `if (…) /regex/` is looked for.
const MAX_CONDITION: usize = 200;

pub(super) fn special(lexer: &mut Lexer) -> bool {
    match lexer.rest() {
        [b'#', b'!', ..] if lexer.at == 0 => {
            lexer.comment_to(line_end(lexer.text, 0));
            true
        }
        [b'/', b'/' | b'*', ..] => false,
        [b'/', ..] => expects_value(lexer) && attempt(lexer, regex),
        [b'<', next, ..] if is_word(*next) || b">$\r\n".contains(next) => {
            lexer.previous() != b'<' && expects_value(lexer) && attempt(lexer, element)
        }
        _ => false,
    }
}

/// Returns whether the lexer has moved, which after a failure it has only if the budget is spent.
fn attempt(lexer: &mut Lexer, read: fn(&mut Lexer) -> Option<()>) -> bool {
    let before = lexer.checkpoint();
    read(lexer).is_some() || !lexer.rewind(before)
}

fn expects_value(lexer: &Lexer) -> bool {
    let end = lexer.previous_token_end(|byte| byte.is_ascii_whitespace());
    let before = &lexer.text[..end];
    let ends_value = |byte| is_word(byte) || b")]$".contains(&byte);
    match *before {
        _ if lexer.string_ends_at(end) => false,
        [.., b'+', b'+'] | [.., b'-', b'-'] => false,
        // TypeScript's `x!` asserts that a value is not null.
        [.., last, b'!'] => !ends_value(last),
        [.., b')'] => ends_with_condition(before),
        [.., last] if ends_value(last) => {
            let word = word_before(before, end);
            is_one_of(word, KEYWORDS_BEFORE_VALUES)
                && !b".$#".contains(&byte_before(before, end - word.len()))
        }
        _ => true,
    }
}

/// Whether the text ends with the `(…)` of an `if` or a loop.
fn ends_with_condition(text: &[u8]) -> bool {
    let mut depth = 0;
    let opener = (text.len().saturating_sub(MAX_CONDITION)..text.len()).rev().find(|&at| {
        depth += i32::from(text[at] == b')') - i32::from(text[at] == b'(');
        depth == 0
    });
    opener.is_some_and(|at| {
        is_one_of(word_before(text, run_start(text, at, is_blank)), &["if", "while", "for"])
    })
}

fn regex(lexer: &mut Lexer) -> Option<()> {
    let start = lexer.at;
    let mut is_in_class = false;
    loop {
        lexer.advance(1);
        match lexer.text.get(lexer.at)? {
            b'\n' => return None,
            b'\\' => lexer.advance(1),
            b'[' => is_in_class = true,
            b']' => is_in_class = false,
            b'/' if !is_in_class => break,
            _ => {}
        }
    }
    lexer.advance(1);
    lexer.skip_word();
    lexer.emit(Kind::String, start);
    Some(())
}

/// Reads a JSX element with all those inside it. It fails soon on the type parameters of `<T>(x: T) => x`,
/// as JSX text holds neither `) =>` nor `}`.
fn element(lexer: &mut Lexer) -> Option<()> {
    let mut markup = lexer.at;
    let mut depth = 0_usize;
    loop {
        match lexer.text.get(lexer.at)? {
            b'<' => {
                let is_closing = lexer.peek(1) == b'/' && !matches!(lexer.peek(2), b'/' | b'*');
                let is_empty = tag(lexer, &mut markup)?;
                depth =
                    if is_closing { depth.checked_sub(1)? } else { depth + usize::from(!is_empty) };
                if depth == 0 {
                    lexer.emit_opaque(markup);
                    return Some(());
                }
            }
            b'{' => expression(lexer, &mut markup)?,
            b'}' => return None,
            _ => text(lexer)?,
        }
    }
}

/// Reads a tag, and returns whether it ends with `/>`.
fn tag(lexer: &mut Lexer, markup: &mut usize) -> Option<bool> {
    lexer.advance(1);
    loop {
        match *lexer.rest() {
            [b'>', ..] => {
                let is_empty = lexer.previous() == b'/' && !lexer.string_ends_at(lexer.at);
                lexer.advance(1);
                return Some(is_empty);
            }
            [b'{', ..] => expression(lexer, markup)?,
            [b'<', ..] => type_arguments(lexer)?,
            [b'/', b'/' | b'*', ..] => lexer.token(),
            [mark @ (b'"' | b'\''), ..] => {
                _ = lexer.string(lexer.at, Quote::new(mark).multiline().escaped_by(Escape::Nothing))
            }
            [byte, ..]
                if is_word(byte) || byte.is_ascii_whitespace() || b"/=-.:$".contains(&byte) =>
            {
                lexer.advance(1)
            }
            _ => return None,
        }
    }
}

/// Reads the `<Row>` of `<Table<Row> />`.
fn type_arguments(lexer: &mut Lexer) -> Option<()> {
    let mut depth = 0_usize;
    loop {
        let byte = lexer.code_until(b"<>")?;
        if byte == b'<' {
            depth += 1;
        } else if lexer.previous() != b'=' {
            depth -= 1;
        }
        lexer.advance(1);
        if depth == 0 {
            return Some(());
        }
    }
}

/// Reads `{code}`, which interrupts the markup.
fn expression(lexer: &mut Lexer, markup: &mut usize) -> Option<()> {
    lexer.emit_opaque(*markup);
    lexer.advance(1);
    lexer.code_until(b"}")?;
    lexer.advance(1);
    *markup = lexer.at;
    Some(())
}

/// Reads the text between tags. The white space around it is layout, and so is code.
fn text(lexer: &mut Lexer) -> Option<()> {
    let start = run_end(lexer.text, lexer.at, |byte| byte.is_ascii_whitespace());
    lexer.at = run_end(lexer.text, start, |byte| !b"<{}".contains(&byte));
    let words = lexer.text[start..lexer.at].trim_ascii_end();
    lexer.emit_range(Kind::String, start..start + words.len());
    let arrow = words.windows(2).position(|pair| pair == b"=>");
    let follows_parameters =
        arrow.is_some_and(|arrow| arrow == 0 || words[..arrow].contains(&b')'));
    (!follows_parameters).then_some(())
}
