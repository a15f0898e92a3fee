//! The functions of Go, PHP and Rust, which start with a keyword that can be searched for.

use super::Span;
use super::scanner::Scanner;
use crate::bytes::{byte_before, is_blank, is_word, run_start, word_at, word_before};

/// Calls `function` after each keyword outside a function. They all start with `f`.
fn after_keywords(
    scanner: &mut Scanner,
    is_keyword: fn(&[u8]) -> bool,
    function: fn(&mut Scanner, usize) -> Option<Span>,
) -> Vec<Span> {
    let mut spans = Vec::new();
    while let Some(offset) = memchr::memchr2(b'f', b'F', &scanner.code[scanner.at..]) {
        let start = scanner.at + offset;
        let word = word_at(scanner.code, start);
        scanner.at = start + word.len();
        if is_keyword(word) && !is_word(byte_before(scanner.code, start)) {
            spans.extend(scanner.attempt(|scanner| function(scanner, start)));
        }
    }
    spans
}

/// Where a function literal starts: at the name that it is bound to, or else at its keyword.
fn binding(scanner: &Scanner, keyword: usize) -> usize {
    let before = &scanner.code[..scanner.token_end_before(keyword)];
    let target =
        [&b"=>"[..], b"=", b":"].iter().find_map(|operator| before.strip_suffix(*operator));
    let end = target.map(|target| target.trim_ascii_end().len()).filter(|&end| end > 0);
    end.filter(|&end| is_word(before[end - 1]) || b"\"]".contains(&before[end - 1]))
        .map_or(keyword, |end| end - 1)
}

pub(super) fn go(scanner: &mut Scanner) -> Vec<Span> {
    after_keywords(scanner, |word| word == b"func", go_function)
}

fn go_function(scanner: &mut Scanner, keyword: usize) -> Option<Span> {
    if is_element_type(scanner, keyword) {
        return None;
    }
    let name =
        if scanner.peek().is_word() { scanner.next().start } else { binding(scanner, keyword) };
    loop {
        let token = scanner.next();
        match token.text {
            _ if token.follows_newline() => return None,
            b"{" => return Some(scanner.body(name)),
            b"(" => scanner.parameters()?,
            b"[" => scanner.group()?,
            b"struct" | b"interface" if scanner.eat(b"{") => scanner.group()?,
            b"*" | b"." | b"<" | b"-" => {}
            _ if token.is_word() => {}
            _ => return None,
        }
    }
}

/// Whether the `func` is in a type such as `[]func()` or `[]func() func()`, whose braces hold elements.
fn is_element_type(scanner: &Scanner, keyword: usize) -> bool {
    let end = run_start(scanner.code, keyword, is_blank);
    matches!(byte_before(scanner.code, end), b']' | b')')
}

pub(super) fn php(scanner: &mut Scanner) -> Vec<Span> {
    after_keywords(
        scanner,
        |word| word.eq_ignore_ascii_case(b"function") || word == b"fn",
        php_function,
    )
}

fn php_function(scanner: &mut Scanner, keyword: usize) -> Option<Span> {
    let before = &scanner.code[..keyword];
    if before.ends_with(b"$") || before.ends_with(b"->") || before.ends_with(b"::") {
        return None;
    }
    scanner.eat(b"&");
    let name = if scanner.peek().is_word() {
        scanner.next().start
    } else {
        let end = scanner.token_end_before(keyword);
        binding(
            scanner,
            if word_before(scanner.code, end) == b"static" {
                end - "static".len()
            } else {
                keyword
            },
        )
    };
    (scanner.peek().text == b"(").then_some(())?;
    loop {
        let token = scanner.next();
        match token.text {
            b"{" => return Some(scanner.body(name)),
            b"=>" => {
                scanner.expression(&[",", ";"]);
                return Some(name..scanner.at);
            }
            b"(" => scanner.parameters()?,
            b":" | b"?" | b"|" | b"&" | b"\\" => {}
            _ if token.is_word() && token.text != b"function" => {}
            _ => return None,
        }
    }
}

pub(super) fn rust(scanner: &mut Scanner) -> Vec<Span> {
    after_keywords(scanner, |word| word == b"fn", rust_function)
}

fn rust_function(scanner: &mut Scanner, _keyword: usize) -> Option<Span> {
    let name = Some(scanner.next()).filter(|name| name.is_word())?;
    loop {
        match scanner.next().text {
            b"{" => return Some(scanner.body(name.start)),
            b"(" => scanner.parameters()?,
            b"[" => scanner.group()?,
            b"<" => _ = scanner.angle_brackets(),
            b"fn" if scanner.peek().is_word() => return None,
            b"" | b";" | b"}" | b")" | b"]" | b"=>" => return None,
            _ => {}
        }
    }
}
