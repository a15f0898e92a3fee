//! The functions of C and C++.
//!
//! Each `{` outside a function is judged by the declaration before it. Macros are not expanded, so that may
//! hold several words with parentheses, as `EXPORT(x) int f(void) __releases(lock)` does, and only their
//! spelling and order tell which is the name.

use memchr::{memchr, memchr2, memrchr2};

use super::Span;
use super::scanner::{Scanner, Token};
use crate::bytes::{is_word, word_at};

/// Words whose parentheses are no parameters.
const SPECIFIERS: &[&str] = &[
    "__attribute__",
    "__attribute",
    "__declspec",
    "alignas",
    "_Alignas",
    "decltype",
    "typeof",
    "__typeof__",
    "__typeof",
    "noexcept",
    "explicit",
    "asm",
    "__asm__",
    "_Pragma",
    "__pragma",
    "_Atomic",
    "sizeof",
];
/// Words that may follow the parameters.
const QUALIFIERS: &[&str] = &["const", "volatile", "override", "final", "try", "noexcept"];
const STATEMENTS: &[&str] = &["if", "else", "for", "while", "do", "switch", "return", "case"];

pub(super) fn functions(scanner: &mut Scanner) -> Vec<Span> {
    let mut spans = Vec::new();
    while let Some(offset) = memchr(b'{', &scanner.code[scanner.at..]) {
        let brace = scanner.at + offset;
        let before = scanner.code[scanner.at..brace].trim_ascii_end();
        let declaration = memrchr2(b';', b'}', before).map_or(0, |end| end + 1);
        let name = if before.ends_with(b";") {
            old_style_name(scanner, brace)
        } else if before[declaration..].contains(&b'(') {
            scanner.at += declaration;
            Header::default().read(scanner)
        } else {
            None
        };
        if let Some(name) = name {
            let span = bodies(scanner, name);
            spans.extend((!is_member_with_attribute(scanner, &span)).then_some(span));
        } else if scanner.rewind(brace + 1) && before.ends_with(b"=") {
            // A table has no functions, and a macro before one of its rows would look like one.
            scanner.body(brace);
        }
    }
    spans
}

/// Whether what was just read as a function is like `int count GUARDED_BY(lock){0};`.
fn is_member_with_attribute(scanner: &mut Scanner, span: &Span) -> bool {
    let code = &scanner.code[span.clone()];
    scanner.eat(b";")
        && looks_like_macro(word_at(code, 0))
        && memchr2(b';', b'\n', code).is_none()
        && is_word(scanner.last_byte_before(span.start))
}

/// Passes a body and the blocks that belong with it: the `catch` clauses of a function-try-block, and the
/// other bodies that the branches of an `#if` give the same header.
fn bodies(scanner: &mut Scanner, name: usize) -> Span {
    let mut span = scanner.body(name);
    loop {
        if scanner.eat(b"catch") && scanner.eat(b"(") {
            scanner.attempt(Scanner::group);
        }
        if !scanner.eat(b"{") {
            return span;
        }
        span.end = scanner.body(scanner.at - 1).end;
    }
}

/// The name in a K&R header such as `f(a, b) int a; char *b;`. Reads up to and over the `{` at `brace`.
fn old_style_name(scanner: &mut Scanner, brace: usize) -> Option<usize> {
    let mut name = None;
    let mut previous = Token::NONE;
    while scanner.at <= brace {
        let token = scanner.next();
        if token.text == b"}" {
            name = None;
        } else if token.text == b"(" && previous.is_word() {
            while scanner.peek().is_word() && scanner.next().is_word() && scanner.eat(b",") {}
            let has_names = scanner.at > token.end();
            if has_names
                && scanner.eat(b")")
                && scanner.peek().is_word()
                && !previous.is_one_of(STATEMENTS)
            {
                name = Some(previous.start);
            }
        }
        previous = token;
    }
    name
}

/// Whether a word is spelled as macros and compiler extensions are.
fn looks_like_macro(word: &[u8]) -> bool {
    word.starts_with(b"__") || !word.iter().any(u8::is_ascii_lowercase)
}

/// A word with parentheses after it.
#[derive(Clone, Copy)]
struct Candidate {
    start: usize,
    /// Whether it has a return type or is not spelled as a macro. If not, it may be a statement that needs
    /// no `;`, and any later candidate is the better one.
    is_declared: bool,
    /// Whether a word has followed it that can only be part of another declaration, or an unknown qualifier.
    is_doubted: bool,
}

/// What is known of a declaration so far.
#[derive(Default)]
struct Header {
    name: Option<Candidate>,
    /// The words since the start or the last candidate.
    words: usize,
    /// `words` as it was after `struct`, `class`, `union` or `enum`.
    type_keyword: Option<usize>,
}

impl Header {
    /// Reads up to and over the `{` of a function's body, and returns the offset of its name.
    fn read(mut self, scanner: &mut Scanner) -> Option<usize> {
        loop {
            let token = scanner.next();
            match token.text {
                b"{" => return self.name.map(|name| name.start),
                b"" | b";" | b"}" | b"=" => return None,
                b"namespace" if self.type_keyword.is_none() && scanner.peek().text != b"(" => {
                    return None;
                }
                b"[" => scanner.group()?,
                b"(" => self.parenthesised_declarator(scanner, token)?,
                b":" if self.name.is_some() => return self.initialisers(scanner),
                b":" if self.type_keyword.is_some() => return None,
                // A stray `)` ends a macro that holds statements.
                b":" | b"," | b")" => self = Header::default(),
                b"*" => {
                    self.name = self.name.map(|name| Candidate { is_doubted: true, ..name });
                    self.type_keyword = None;
                }
                b"->" | b"requires" if self.name.is_some_and(|name| !name.is_doubted) => {
                    return self.trailer(scanner);
                }
                b"requires" => constraint(scanner)?,
                b"struct" | b"class" | b"union" | b"enum" => {
                    self = Header { name: None, words: 1, type_keyword: Some(1) };
                }
                b"public" | b"protected" | b"private" if scanner.peek().text == b":" => {
                    self = Header::default()
                }
                b"extern" | b"typedef" => self = Header::default(),
                b"template" if scanner.eat(b"<") => {
                    self = Header::default();
                    scanner.angle_brackets();
                }
                b"operator" if self.operator(scanner, token) => {}
                _ if token.is_word() => self.word(scanner, token)?,
                _ => {}
            }
        }
    }

    /// Reads a word with any template arguments and parentheses.
    fn word(&mut self, scanner: &mut Scanner, word: Token) -> Option<()> {
        if scanner.eat(b"<") {
            scanner.angle_brackets();
        }
        if scanner.eat(b"(") {
            return self.word_with_parentheses(scanner, word);
        }
        match &mut self.name {
            Some(_) if word.is_one_of(QUALIFIERS) || looks_like_macro(word.text) => {}
            Some(name) if name.is_declared => name.is_doubted = true,
            _ => self.name = None,
        }
        self.words += 1;
        Some(())
    }

    fn word_with_parentheses(&mut self, scanner: &mut Scanner, word: Token) -> Option<()> {
        // In C, `catch` and `throw` can be names.
        let is_specifier =
            word.is_one_of(SPECIFIERS) || word.text == b"throw" && self.name.is_some();
        if is_specifier {
            return scanner.group();
        } else if word.is_one_of(STATEMENTS) || word.text == b"catch" && self.words == 0 {
            return None;
        }
        let first = scanner.peek();
        if matches!(first.text, b"*" | b"&" | b"^") && self.name.is_none() {
            return self.parenthesised_declarator(scanner, word);
        }
        scanner.parameters()?;
        let is_macro = looks_like_macro(word.text);
        let takes_number = first.text.first().is_some_and(u8::is_ascii_digit);
        // As `__aligned(PAGE_SIZE)` does after the name of a struct.
        let takes_constant =
            takes_number || first.end() + 1 == scanner.at && looks_like_macro(first.text);
        let is_attribute = self.type_keyword == Some(self.words)
            || is_macro && self.type_keyword.is_some() && takes_constant
            || is_macro && self.name.is_some_and(|name| name.is_declared && !name.is_doubted);
        if !is_attribute {
            // In `int (isdigit)(int c)` and `PREFIXED(open)(void)`, the name is in the first parentheses.
            let start = if scanner.peek().text == b"(" { first.start } else { word.start };
            let is_declared = !takes_number && (self.words > 0 || !is_macro);
            let name = Some(Candidate { start, is_declared, is_doubted: false });
            // The type before `__printf(1, 2)` is that of the name after it.
            let words = if takes_number { self.words } else { 0 };
            *self = Header { name, words, type_keyword: None };
        }
        Some(())
    }

    /// Reads the rest of `(*f(int))` or `(f)`, or else of parameters that follow those or a macro.
    fn parenthesised_declarator(&mut self, scanner: &mut Scanner, before: Token) -> Option<()> {
        let inside = scanner.at;
        scanner.group()?;
        if self.name.is_none() && matches!(scanner.peek().text, b"(" | b"[") {
            let code = &scanner.code[inside..scanner.at];
            let is_function = code.contains(&b'(') || !code.contains(&b'*') && before.text == b"(";
            let start = inside + (code.len() - code.trim_ascii_start().len());
            self.name =
                is_function.then_some(Candidate { start, is_declared: true, is_doubted: false });
        }
        Some(())
    }

    /// Reads an operator's name and parameters. In C, `operator` is a word like any other.
    fn operator(&mut self, scanner: &mut Scanner, keyword: Token) -> bool {
        let read = scanner.attempt(|scanner| {
            scanner.attempt(|scanner| (scanner.eat(b"(") && scanner.eat(b")")).then_some(()));
            loop {
                match scanner.next().text {
                    b"(" => return scanner.group(),
                    b"" | b";" | b"{" | b"}" => return None,
                    _ => {}
                }
            }
        });
        if read.is_some() {
            let name = Candidate { start: keyword.start, is_declared: true, is_doubted: false };
            *self = Header { name: Some(name), ..Header::default() };
        }
        read.is_some()
    }

    /// Reads a constructor's initialisers. A `{` straight after a name holds a member's value.
    fn initialisers(self, scanner: &mut Scanner) -> Option<usize> {
        let mut is_after_name = false;
        loop {
            let token = scanner.next();
            match token.text {
                b"{" if !is_after_name => return self.name.map(|name| name.start),
                b"{" => {
                    let inside = scanner.at;
                    scanner.group()?;
                    // The name was a macro that stands for initialisers, and this was the body.
                    if !matches!(scanner.peek().text, b"," | b"{" | b".") {
                        return self.name.filter(|_| scanner.rewind(inside)).map(|name| name.start);
                    }
                }
                b"(" => scanner.group()?,
                b"" | b";" | b"}" | b"public" | b"protected" | b"private" => return None,
                _ => {}
            }
            is_after_name = token.is_word() || token.text == b">";
        }
    }

    /// Reads a trailing return type or `requires` clause.
    fn trailer(self, scanner: &mut Scanner) -> Option<usize> {
        loop {
            match scanner.next().text {
                b"{" => return self.name.map(|name| name.start),
                b":" => return self.initialisers(scanner),
                b"(" | b"[" => scanner.group()?,
                b"<" => _ = scanner.angle_brackets(),
                b"requires" => _ = scanner.attempt(requirements),
                b"" | b";" | b"}" => return None,
                _ => {}
            }
        }
    }
}

/// Passes the `requires` clause between a template's parameters and its declaration.
fn constraint(scanner: &mut Scanner) -> Option<()> {
    loop {
        match scanner.next().text {
            b"(" => scanner.group()?,
            b"requires" => requirements(scanner)?,
            b"" | b";" | b"{" | b"}" => return None,
            b"!" | b"::" => continue,
            _ if scanner.eat(b"<") => _ = scanner.angle_brackets(),
            _ => {}
        }
        if !(scanner.eat(b"::")
            || scanner.eat(b"&") && scanner.eat(b"&")
            || scanner.eat(b"|") && scanner.eat(b"|"))
        {
            return Some(());
        }
    }
}

/// Passes the `(T x) { x + x; }` of a `requires` expression.
fn requirements(scanner: &mut Scanner) -> Option<()> {
    if scanner.eat(b"(") {
        scanner.group()?;
    }
    scanner.eat(b"{").then(|| scanner.group())??;
    (scanner.peek().is_word() || matches!(scanner.peek().text, b"{" | b"&" | b"|" | b":" | b"["))
        .then_some(())
}
