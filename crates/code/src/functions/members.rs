//! The methods, constructors and properties of Java and C#.
//!
//! The text is read as a series of declarations, each up to its `{` or `;`. A block that is no function's
//! body is entered, which finds the members of nested, anonymous and enum classes alike.

use std::collections::HashSet;

use super::Span;
use super::scanner::{Scanner, Token};

const STATEMENTS: &[&str] = &["if", "for", "while", "switch", "catch", "try", "synchronized"];
const CSHARP_STATEMENTS: &[&str] =
    &["foreach", "using", "lock", "fixed", "when", "return", "await", "extension"];
const CSHARP_ACCESSORS: &[&str] = &["get", "set", "init", "add", "remove"];
const ACCESS_MODIFIERS: &[&str] = &["public", "protected", "private", "internal", "readonly"];

pub(super) fn java(scanner: &mut Scanner) -> Vec<Span> {
    let mut spans = Vec::new();
    let mut types = HashSet::new();
    while scanner.at < scanner.code.len() {
        if let Some(name) = java_declaration(scanner, &mut types) {
            spans.push(scanner.body(name));
        }
    }
    spans
}

/// Reads a declaration, and returns the offset of its name if it ends with the `{` of a function's body.
/// `types` has the names of the types so far, which tell a constructor from an enum constant with a body.
fn java_declaration<'a>(scanner: &mut Scanner<'a>, types: &mut HashSet<&'a [u8]>) -> Option<usize> {
    let mut name = None;
    let (mut previous, mut before_previous) = (Token::NONE, Token::NONE);
    let mut is_member = true;
    loop {
        let token = scanner.next();
        match token.text {
            b"" | b";" | b"}" => return None,
            b"{" => {
                // A record's compact constructor has no parameters.
                let is_compact = types.contains(previous.text)
                    && (before_previous.text.is_empty()
                        || before_previous.is_one_of(ACCESS_MODIFIERS));
                let name = name.or(is_compact.then_some(previous.start));
                return name.filter(|_| is_member);
            }
            b"@" if scanner.peek().text != b"interface" => {
                annotation(scanner);
                continue;
            }
            b"class" | b"interface" | b"enum" | b"record"
                if previous.text != b"." && scanner.peek().is_word() =>
            {
                types.insert(scanner.next().text);
                is_member = false;
            }
            b"=" | b"new" | b"->" => is_member = false,
            b"default" if name.is_some() => is_member = false,
            b"(" if is_member => {
                let has_type =
                    before_previous.is_word() || matches!(before_previous.text, b">" | b"]");
                let is_name = previous.is_word() && !previous.is_one_of(STATEMENTS);
                is_member = is_name && (has_type || types.contains(previous.text));
                // Arguments are entered, as they may hold anonymous classes.
                if is_member && scanner.parameters().is_some() {
                    name = Some(previous.start);
                }
            }
            _ => {}
        }
        (before_previous, previous) = (previous, token);
    }
}

/// Passes what follows an `@`.
fn annotation(scanner: &mut Scanner) {
    while scanner.peek().is_word() && scanner.next().is_word() && scanner.eat(b".") {}
    if scanner.eat(b"(") {
        scanner.attempt(Scanner::group);
    }
}

pub(super) fn csharp(scanner: &mut Scanner) -> Vec<Span> {
    let mut spans = Vec::new();
    while scanner.at < scanner.code.len() {
        let Some(name) = csharp_declaration(scanner) else { continue };
        if scanner.last_byte_before(scanner.at) == b'{' {
            spans.push(scanner.body(name));
        } else {
            rest_of_statement(scanner);
            spans.push(name..scanner.at);
        }
    }
    spans
}

/// Passes an expression and its `;`. If that is missing, the next member's modifier ends it.
fn rest_of_statement(scanner: &mut Scanner) {
    scanner.expression(&[";", "public", "protected", "private", "internal"]);
    scanner.eat(b";");
}

/// Reads a declaration, and returns the offset of its name if it ends with the `{` or `=>` of a function.
fn csharp_declaration(scanner: &mut Scanner) -> Option<usize> {
    // The last word outside brackets, which is the name when the parameters or the body come.
    let mut word = Token::NONE;
    let mut name = None;
    let mut is_member = true;
    // After these, words and parentheses belong to a constraint, `: base(…)` or an operator's symbol.
    let mut is_name_final = false;
    loop {
        let token = scanner.next();
        match token.text {
            b"" | b";" | b"}" => return None,
            b"{" | b"=>" if !is_member || word.text.is_empty() => return None,
            b"=>" => return Some(name.unwrap_or(word.start)),
            b"{" => {
                return name.or_else(|| has_accessor_body(scanner).then_some(word.start));
            }
            b"(" | b"[" => {
                scanner.attempt(Scanner::group);
                if token.text == b"(" && !is_name_final && !word.text.is_empty() {
                    is_member &= !word.is_one_of(STATEMENTS) && !word.is_one_of(CSHARP_STATEMENTS);
                    name = Some(word.start);
                }
            }
            b"=" if !is_name_final => {
                rest_of_statement(scanner);
                return None;
            }
            _ if is_name_final => {}
            b"<" => _ = scanner.angle_brackets(),
            b":" | b"where" if name.is_some() => is_name_final = true,
            b"operator" => (word, name, is_name_final) = (token, Some(token.start), true),
            b"class" | b"struct" | b"interface" | b"enum" | b"namespace" | b"record"
                if scanner.peek().is_word() =>
            {
                is_member = false;
            }
            // Parentheses before a word were a tuple type.
            _ if token.is_word() => (word, name) = (token, None),
            _ => {}
        }
    }
}

/// Whether the block whose `{` was just read is a property's, and has code in it.
fn has_accessor_body(scanner: &mut Scanner) -> bool {
    let inside = scanner.at;
    let has_body = loop {
        let token = scanner.next();
        if token.is_one_of(CSHARP_ACCESSORS) {
            if !scanner.eat(b";") {
                break matches!(scanner.peek().text, b"{" | b"=>");
            }
        } else if !(token.is_one_of(ACCESS_MODIFIERS)
            || token.text == b"[" && scanner.group().is_some())
        {
            break false;
        }
    };
    scanner.rewind(inside) && has_body
}
