//! Where the body of a JavaScript arrow function ends. One that is an expression has no closing mark, and
//! need not even be followed by a semicolon.

use super::scanner::{Scanner, Token};
use super::{Span, types};
use crate::bytes::{byte_at, byte_before};

/// Words that neither end an expression nor can be called.
const PREFIX_OPERATORS: &[&str] = &[
    "async",
    "await",
    "case",
    "default",
    "delete",
    "do",
    "else",
    "extends",
    "in",
    "instanceof",
    "new",
    "of",
    "return",
    "throw",
    "typeof",
    "void",
    "yield",
];

/// Whether an expression can end with this token.
pub(super) fn ends_value(token: Token) -> bool {
    token.is_string()
        || matches!(token.text, b")" | b"]" | b"}")
        || token.is_word() && !token.is_one_of(PREFIX_OPERATORS)
}

/// Passes what follows `=>`, and returns the function that starts at `start`.
pub(super) fn body(scanner: &mut Scanner, start: usize) -> Span {
    if scanner.eat(b"{") {
        return scanner.body(start);
    }
    // Whether what has been read is a whole expression.
    let mut is_complete = false;
    // Those whose `:` is still to come.
    let mut conditionals = 0_usize;
    loop {
        let token = scanner.peek();
        let (before, after) =
            (byte_before(scanner.code, token.start), byte_at(scanner.code, token.end()));
        match token.text {
            b"" | b"," | b";" | b")" | b"]" | b"}" => break,
            _ if is_complete && token.follows_newline() && starts_statement(token, after) => break,
            // Neither `?.` nor `??` has a `:`.
            b"?" if before != b'?' && after != b'?' && after != b'.' => conditionals += 1,
            b":" if conditionals == 0 => break,
            b":" => conditionals -= 1,
            _ => {}
        }
        scanner.at = token.end();
        is_complete = match token.text {
            _ if token.is_word() && before == b'.' => true,
            b"(" | b"[" => {
                if scanner.attempt(Scanner::group).is_some() && !is_complete {
                    scanner.attempt(result_before_body);
                }
                true
            }
            b"{" if before == b'$' => scanner.attempt(Scanner::group).is_some(),
            b"{" => {
                scanner.body(token.start);
                true
            }
            b"function" => {
                scanner.eat(b"*");
                if scanner.peek().is_word() {
                    scanner.next();
                }
                false
            }
            b"<" => types::arguments(scanner).is_some() && is_complete,
            b"as" | b"satisfies" if is_complete => scanner.attempt(types::skip).is_some(),
            b"!" => is_complete,
            b"+" | b"-" => before == token.text[0],
            _ => ends_value(token),
        };
    }
    start..scanner.token_end_before(scanner.at)
}

/// Passes the result type of an inner function, whose `:` belongs to no conditional.
fn result_before_body(scanner: &mut Scanner) -> Option<()> {
    types::result(scanner).filter(|()| matches!(scanner.peek().text, b"=>" | b"{"))
}

/// Whether a token that starts a line cannot continue an expression, so that a semicolon is implied.
fn starts_statement(token: Token, next_byte: u8) -> bool {
    match token.text {
        b"in" | b"instanceof" => false,
        b"@" | b"#" | b"{" | b"~" => true,
        b"!" => next_byte != b'=',
        b"+" | b"-" => next_byte == token.text[0],
        _ => token.is_word() || token.is_string(),
    }
}
