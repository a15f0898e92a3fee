//! The functions of the shell.

use super::Span;
use super::scanner::Scanner;
use crate::bytes::{byte_at, byte_before, is_blank, line_end, run_end, run_start, word_before};
use crate::lexer::is_command;

/// Erases the braces that are part of a word or an argument, as in `a{1,2}` and `echo }`.
pub(super) fn erase_literal_braces(code: &mut [u8]) -> &[u8] {
    let mut at = 0;
    while let Some(offset) = memchr::memchr2(b'{', b'}', &code[at..]) {
        let brace = at + offset;
        at = brace + 1;
        if !(if code[brace] == b'{' { opens_group(code, brace) } else { closes_group(code, brace) })
        {
            code[brace] = b'$';
        }
    }
    code
}

fn opens_group(code: &[u8], brace: usize) -> bool {
    let end = run_start(code, brace, is_blank);
    let is_named = || {
        word_before(code, run_start(code, run_start(code, end, is_in_name), is_blank))
            == b"function"
    };
    let next = byte_at(code, brace + 1);
    (next.is_ascii_whitespace() || next == b'(') && (is_command(code, brace) || is_named())
}

fn closes_group(code: &[u8], brace: usize) -> bool {
    let end = run_start(code, brace, is_blank);
    b"\n;&)}".contains(&byte_before(code, end))
        || code[..end].ends_with(b"]]")
        || matches!(word_before(code, end), b"fi" | b"done" | b"esac")
}

fn is_in_name(byte: u8) -> bool {
    !byte.is_ascii_whitespace() && !b";&|(){}<>=\"$".contains(&byte)
}

pub(super) fn functions(scanner: &mut Scanner) -> Vec<Span> {
    let mut spans = Vec::new();
    let code = scanner.code;
    while scanner.at < code.len() {
        let start = scanner.at;
        scanner.at = run_end(code, start, is_in_name);
        if scanner.at == start {
            scanner.at += 1;
        } else if is_command(code, start) {
            spans.extend(scanner.attempt(|scanner| function(scanner, start)));
        }
    }
    spans
}

/// Reads the function whose first word starts at `start` and was just read.
fn function(scanner: &mut Scanner, start: usize) -> Option<Span> {
    let code = scanner.code;
    let has_keyword = &code[start..scanner.at] == b"function";
    if has_keyword {
        scanner.at = run_end(code, run_end(code, scanner.at, is_blank), is_in_name);
    }
    let has_parentheses =
        scanner.attempt(|scanner| (scanner.eat(b"(") && scanner.eat(b")")).then_some(())).is_some();
    (has_keyword || has_parentheses).then_some(())?;
    let opener = scanner.next();
    let (openers, closer): (&[&str], &str) = match opener.text {
        b"{" => return Some(scanner.body(start)),
        b"(" => (&["("], ")"),
        b"[" => (&["["], "]"),
        b"if" => (&["if"], "fi"),
        b"case" => (&["case"], "esac"),
        b"for" | b"while" | b"until" => (&["for", "while", "until", "select"], "done"),
        // `((…))` is masked as a string is.
        _ => return opener.is_string().then(|| start..opener.end()),
    };
    if scanner.attempt(|scanner| compound_command(scanner, openers, closer)).is_none() {
        scanner.at = line_end(code, scanner.at);
    }
    Some(start..scanner.at)
}

/// Passes the rest of a body that is not in braces.
fn compound_command(scanner: &mut Scanner, openers: &[&str], closer: &str) -> Option<()> {
    let mut depth = 1_usize;
    // The depths at which a `case` is open. There, a `)` ends a pattern.
    let mut cases = Vec::new();
    while depth > 0 {
        let token = scanner.next();
        match token.text {
            b"" => return None,
            _ if token.is_word() && !is_command(scanner.code, token.start) => {}
            b"case" if closer == ")" => cases.push(depth),
            b"esac" if closer == ")" => _ = cases.pop(),
            b")" if cases.last() == Some(&depth) => {}
            _ if token.is_one_of(openers) => depth += 1,
            text if text == closer.as_bytes() => depth -= 1,
            _ => {}
        }
    }
    Some(())
}
