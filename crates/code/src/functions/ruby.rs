//! The methods of Ruby.
//!
//! The skeleton is first rewritten so that each keyword that needs an `end` is a `{`, and each `end` a `}`.
//! Bodies are then passed, and recovered, as in any language with braces.

use super::Span;
use super::scanner::Scanner;
use crate::bytes::{byte_at, byte_before, is_blank, is_one_of, is_word, run_end};

/// A `def`, by its offset.
enum Def {
    /// An `end` closes it.
    Block(usize),
    /// `def f(x) = expression`.
    Endless(usize),
}

/// After these, `if` and `while` start an expression. After any other word they modify a statement.
const KEYWORDS_BEFORE_VALUES: &[&str] = &[
    "and", "or", "not", "then", "else", "elsif", "when", "in", "ensure", "do", "begin", "case",
    "if", "unless", "while", "until",
];

/// Real braces become square brackets. Returns every `def`, nested ones too.
fn rewrite_blocks_as_braces(code: &mut [u8]) -> Vec<Def> {
    let mut defs = Vec::new();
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
                code[start] = match word {
                    b"def" => {
                        let is_endless;
                        (at, is_endless) = signature(code, at);
                        defs.push(if is_endless { Def::Endless(start) } else { Def::Block(start) });
                        if is_endless { byte } else { b'{' }
                    }
                    b"end" => b'}',
                    b"if" | b"unless" | b"while" | b"until" if is_modifier => byte,
                    b"while" | b"until" | b"for" => {
                        is_in_loop_header = true;
                        b'{'
                    }
                    b"do" if std::mem::take(&mut is_in_loop_header) => byte,
                    b"if" | b"unless" | b"do" | b"case" | b"begin" | b"class" | b"module" => b'{',
                    _ => byte,
                };
            }
            _ => expects_value = !b")]\"".contains(&byte),
        }
    }
    defs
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

pub(super) fn functions(text: &[u8], code: &mut [u8]) -> Vec<Span> {
    let defs = rewrite_blocks_as_braces(code);
    let scanner = &mut Scanner::new(text, code);
    let mut spans = Vec::new();
    for def in defs {
        match def {
            Def::Block(start) | Def::Endless(start) if start < scanner.at => {}
            Def::Block(start) => {
                scanner.at = start + 1;
                spans.push(scanner.body(start));
            }
            Def::Endless(start) => {
                scanner.at = start;
                endless_body(scanner);
                spans.push(start..scanner.at);
            }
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
            || token.follows_newline() && !continues
        {
            return;
        }
        scanner.at = token.end();
        let is_group =
            matches!(token.text, b"(" | b"[" | b"{") && scanner.attempt(Scanner::group).is_some();
        let ends_name =
            matches!(token.text, b"?" | b"!") && is_word(byte_before(scanner.code, token.start));
        is_complete = is_group || ends_name || token.is_word() || token.is_string();
    }
}
