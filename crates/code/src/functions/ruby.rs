//! The methods of Ruby.
//!
//! The skeleton is first rewritten so that each keyword that needs an `end` is a `{`, and each `end` a `}`.
//! Bodies are then passed, and recovered, as in any language with braces.

use super::Span;
use super::scanner::Scanner;
use crate::bytes::{byte_at, byte_before, is_blank, is_one_of, is_word, run_end};

/// What a `def` is rewritten to, if an `end` closes it and if it is endless. No skeleton has a `'`.
const DEF: &[u8] = b"{''";
const ENDLESS_DEF: &[u8] = b" ''";

/// After these, `if` and `while` start an expression. After any other word they modify a statement.
const KEYWORDS_BEFORE_VALUES: &[&str] = &[
    "and", "or", "not", "then", "else", "elsif", "when", "in", "ensure", "do", "begin", "case",
    "if", "unless", "while", "until",
];

pub(super) fn rewrite_blocks_as_braces(code: &mut [u8]) {
    let mut expects_value = true;
    // The `do` of `while x do` opens no second block.
    let mut is_in_loop_header = false;
    let mut at = 0;
    while let Some(&byte) = code.get(at) {
        let start = at;
        at += 1;
        match byte {
            b' ' | b'\t' | b'\r' => {}
            b'\\' => at = run_end(code, at, |byte| byte.is_ascii_whitespace()),
            b'\n' | b';' => (expects_value, is_in_loop_header) = (true, false),
            b'{' | b'}' => {
                code[start] = if byte == b'{' { b'[' } else { b']' };
                expects_value = byte == b'{';
            }
            _ if is_word(byte) => {
                at = name_end(code, start);
                let word = if can_be_keyword(code, start, at) { &code[start..at] } else { b"" };
                let is_modifier = !expects_value;
                expects_value = is_one_of(word, KEYWORDS_BEFORE_VALUES);
                let brace: &[u8] = match word {
                    b"def" => {
                        let is_endless;
                        (at, is_endless) = signature(code, at);
                        if is_endless { ENDLESS_DEF } else { DEF }
                    }
                    b"end" => b"}",
                    b"if" | b"unless" | b"while" | b"until" if is_modifier => b"",
                    b"while" | b"until" | b"for" => {
                        is_in_loop_header = true;
                        b"{"
                    }
                    b"do" if std::mem::take(&mut is_in_loop_header) => b"",
                    b"if" | b"unless" | b"do" | b"case" | b"begin" | b"class" | b"module" => b"{",
                    _ => b"",
                };
                code[start..start + brace.len()].copy_from_slice(brace);
            }
            _ => expects_value = !b")]\"".contains(&byte),
        }
    }
}

/// The end of a name, which may be a `?` or `!`.
fn name_end(code: &[u8], start: usize) -> usize {
    let end = run_end(code, start, is_word);
    end + usize::from(matches!(byte_at(code, end), b'?' | b'!') && byte_at(code, end + 1) != b'=')
}

/// Whether the word is neither a method that is called, a symbol, a variable nor a label.
fn can_be_keyword(code: &[u8], start: usize, end: usize) -> bool {
    let is_label = byte_at(code, end) == b':' && byte_at(code, end + 1) != b':';
    let before = code[..start].trim_ascii_end();
    let is_called = before.ends_with(b".") && !before.ends_with(b"..");
    !is_label && !is_called && !b":@$".contains(&byte_before(code, start))
}

/// The end of the name after a `def`, and whether an `=` follows it or its parameters.
fn signature(code: &[u8], after_def: usize) -> (usize, bool) {
    /// How far the end of the parameters is looked for, which keeps a text of unclosed ones linear.
    const MAX_PARAMETERS: usize = 1000;
    let start = run_end(code, after_def, is_blank);
    let mut end = run_end(code, start, |byte| is_word(byte) || b".:@".contains(&byte));
    end = run_end(code, end, |byte| b"?!=[]<>+-*/%&|^~@`".contains(&byte));
    let mut at = run_end(code, end, is_blank);
    if byte_at(code, at) == b'(' {
        let mut depth = 0;
        let closer = code[at..].iter().take(MAX_PARAMETERS).position(|&byte| {
            depth += i32::from(byte == b'(') - i32::from(byte == b')');
            depth == 0
        });
        at = closer.map_or(at, |offset| run_end(code, at + offset + 1, is_blank));
    }
    (end, byte_at(code, at) == b'=')
}

pub(super) fn functions(scanner: &mut Scanner) -> Vec<Span> {
    let mut spans = Vec::new();
    while let Some(offset) = memchr::memchr(b'\'', &scanner.code[scanner.at..]) {
        let (mark, code) = (scanner.at + offset, scanner.code);
        scanner.at = mark + 1;
        if code[..=mark].ends_with(&DEF[..2]) {
            scanner.at = mark;
            spans.push(scanner.body(mark - 1));
            scanner.at = scanner.at.max(mark + 1);
        } else if code[..=mark].ends_with(&ENDLESS_DEF[..2]) {
            endless_body(scanner);
            spans.push(mark..scanner.at);
        }
    }
    spans
}

/// Passes the rest of a statement, with the lines that continue it.
fn endless_body(scanner: &mut Scanner) {
    let mut is_complete = false;
    loop {
        let token = scanner.peek();
        let continues = !is_complete || matches!(token.text, b"." | b"&");
        if matches!(token.text, b"" | b";" | b"}" | b")" | b"]")
            || token.follows_newline && !continues
        {
            return;
        }
        scanner.at = token.end();
        let is_group =
            matches!(token.text, b"(" | b"[" | b"{") && scanner.attempt(Scanner::group).is_some();
        is_complete = is_group
            || token.is_word()
            || token.is_string()
            || is_word(byte_before(scanner.code, token.start)) && matches!(token.text, b"?" | b"!");
    }
}
