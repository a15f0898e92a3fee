//! The functions of JavaScript and TypeScript.
//!
//! Code outside functions is read token by token, with a stack of open brackets. Whether parentheses hold
//! parameters shows only after them, so each `(` notes where its function would start, and its `)` decides.

use super::scanner::{Scanner, Token};
use super::{Span, types};

const STATEMENTS: &[&str] = &["if", "for", "while", "switch", "with", "catch", "await"];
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

pub(super) fn functions(scanner: &mut Scanner) -> Vec<Span> {
    let (previous, before_previous) = (Token::NONE, Token::NONE);
    let mut walker = Walker {
        scanner,
        spans: Vec::new(),
        open: Vec::new(),
        previous,
        before_previous,
        lead: None,
        class_at: None,
    };
    while walker.step() {}
    walker.spans
}

enum Bracket {
    Block,
    Class,
    /// With its offset, which is the name's in `[key]() {…}`.
    Square(usize),
    Round(Parameters),
}

/// Parentheses, as the parameters that they may turn out to be.
struct Parameters {
    header: Header,
    /// How many functions had been found before them. Those inside parameters are not outermost.
    spans: usize,
}

#[derive(Clone, Copy)]
enum Header {
    /// An arrow function that starts at this offset, if `=>` follows.
    Arrow(usize),
    /// A method that is named at this offset, if `{` follows.
    Method(usize),
    Neither,
}

struct Walker<'s, 'a> {
    scanner: &'s mut Scanner<'a>,
    spans: Vec<Span>,
    open: Vec<Bracket>,
    /// A name stays the previous token while its `?`, type parameters or type annotation are passed.
    previous: Token<'a>,
    before_previous: Token<'a>,
    /// Where a function would start that begins with the next token: at the name that it is bound to, or at
    /// its `async` or type parameters.
    lead: Option<usize>,
    /// The depth at which the next `{` opens a class.
    class_at: Option<usize>,
}

fn ends_value(token: Token) -> bool {
    token.is_string()
        || matches!(token.text, b")" | b"]" | b"}")
        || token.is_word() && !token.is_one_of(PREFIX_OPERATORS)
}

impl<'a> Walker<'_, 'a> {
    /// Reads a token and what it starts. Returns false at the end of the text.
    fn step(&mut self) -> bool {
        let mut token = self.scanner.next();
        let lead = self.lead.take();
        let start = lead.unwrap_or(token.start);
        let is_property = self.previous.text == b"." && self.before_previous.text != b".";
        match token.text {
            b"" => return false,
            b"{" => {
                let is_class = self.class_at.take_if(|depth| *depth == self.open.len()).is_some();
                self.open.push(if is_class { Bracket::Class } else { Bracket::Block });
            }
            b"[" => self.open.push(Bracket::Square(token.start)),
            b"(" => self.open.push(Bracket::Round(Parameters {
                header: self.header(start),
                spans: self.spans.len(),
            })),
            b"}" => {
                while matches!(self.open.pop(), Some(Bracket::Square(_) | Bracket::Round(_))) {}
            }
            b"]" | b")" => match self
                .open
                .pop_if(|last| matches!(last, Bracket::Square(_) | Bracket::Round(_)))
            {
                Some(Bracket::Round(parameters)) => self.after_parentheses(&parameters),
                Some(Bracket::Square(opener)) => token.start = opener,
                _ => {}
            },
            b"<" if types::arguments(self.scanner).is_some() => {
                self.lead = Some(start);
                return true;
            }
            b"?" | b"!"
                if self.is_in_class()
                    && matches!(self.scanner.peek().text, b":" | b"(" | b"<")
                    && token.start == self.previous.end() =>
            {
                return true;
            }
            b":" if self.is_annotated() => {
                self.scanner.attempt(types::skip);
                if self.scanner.peek().text == b"=" {
                    return true;
                }
                token.text = b";";
            }
            b":" if !matches!(self.before_previous.text, b"{" | b",")
                && self.previous.text != b"]" => {}
            b":" | b"=" if ends_value(self.previous) || self.previous.is_word() => {
                self.lead = Some(self.name_start())
            }
            _ if is_property || !token.is_word() => {}
            _ => self.word(token, start, lead.is_some()),
        }
        (self.before_previous, self.previous) = (self.previous, token);
        true
    }

    /// The start of the previous token, but not inside a function that it may follow or hold.
    fn name_start(&self) -> usize {
        self.previous.start.max(self.spans.last().map_or(0, |last| last.end))
    }

    fn is_in_class(&self) -> bool {
        matches!(self.open.last(), Some(Bracket::Class))
    }

    /// Whether a `:` here is followed by the type of a variable or a field.
    fn is_annotated(&self) -> bool {
        self.before_previous.is_one_of(&["const", "let", "var"])
            || self.is_in_class()
                && !matches!(self.before_previous.text, b"?" | b".")
                && self.previous.text != b")"
    }

    /// What a `(` here would be the parameters of. An arrow function would start at `start`.
    fn header(&self, start: usize) -> Header {
        let name = self.previous;
        let is_member = self.is_in_class()
            && !matches!(self.before_previous.text, b"=" | b"?" | b"." | b"@")
            || self.before_previous.text == b","
            || self.before_previous.text == b"{"
                && !name.is_one_of(&["if", "for", "while", "switch", "with"]);
        if name.text == b"async"
            || !ends_value(name) && !(is_member && name.is_word())
            || matches!(name.text, b")" | b"}")
        {
            Header::Arrow(start)
        } else if self.class_at.is_some()
            || !is_member
                && (name.is_one_of(STATEMENTS)
                    || matches!(self.before_previous.text, b"." | b"?" | b"new" | b"case"))
        {
            Header::Neither
        } else {
            Header::Method(self.name_start())
        }
    }

    fn after_parentheses(&mut self, parameters: &Parameters) {
        let (start, opener): (usize, &[u8]) = match parameters.header {
            Header::Arrow(start) => (start, b"=>"),
            Header::Method(name) => (name, b"{"),
            Header::Neither => return,
        };
        if self
            .scanner
            .attempt(|scanner| result_type(scanner).filter(|()| scanner.eat(opener)))
            .is_some()
        {
            self.spans.truncate(parameters.spans);
            let span = if opener == b"{" {
                self.scanner.body(start)
            } else {
                arrow_body(self.scanner, start)
            };
            self.spans.push(span);
        } else if self.is_in_class() && opener == b"{" {
            // An overload or an abstract method, whose parameters' types looked like arrow functions.
            self.spans.truncate(parameters.spans);
            self.scanner.attempt(result_type);
        }
    }

    /// Reads what a word starts. A function that it begins starts at `start`.
    fn word(&mut self, word: Token<'a>, start: usize, is_bound: bool) {
        let scanner = &mut *self.scanner;
        let next = scanner.peek();
        let is_before_name = next.is_word() && !next.follows_newline;
        match word.text {
            _ if next.text == b"=>" => {
                scanner.next();
                self.spans.push(arrow_body(scanner, start));
            }
            b"async" => self.lead = is_bound.then_some(start),
            b"function" => self.spans.extend(function(scanner, start, is_bound)),
            b"class" if next.is_word() || next.text == b"{" => {
                self.class_at = Some(self.open.len())
            }
            b"interface" if is_before_name => _ = scanner.attempt(interface),
            b"type" if is_before_name => _ = scanner.attempt(type_alias),
            b"as" | b"satisfies" if ends_value(self.previous) && !word.follows_newline => {
                _ = scanner.attempt(types::skip)
            }
            _ => {}
        }
    }
}

/// Passes the `: T` after parameters, if there is one.
fn result_type(scanner: &mut Scanner) -> Option<()> {
    if scanner.eat(b":") { types::skip(scanner) } else { Some(()) }
}

/// Reads what follows the keyword `function`. One without a body is passed too.
fn function(scanner: &mut Scanner, mut start: usize, is_bound: bool) -> Option<Span> {
    scanner.eat(b"*");
    if scanner.peek().is_word() {
        let name = scanner.next();
        start = if is_bound { start } else { name.start };
    }
    if scanner.eat(b"<") {
        scanner.angle_brackets()?;
    }
    scanner.eat(b"(").then(|| scanner.attempt(Scanner::group))??;
    scanner.attempt(result_type)?;
    scanner.eat(b"{").then(|| scanner.body(start))
}

fn interface(scanner: &mut Scanner) -> Option<()> {
    loop {
        let token = scanner.next();
        match token.text {
            b"{" => return scanner.group(),
            b"<" => scanner.angle_brackets()?,
            b"." | b"," => {}
            _ => token.is_word().then_some(())?,
        }
    }
}

fn type_alias(scanner: &mut Scanner) -> Option<()> {
    scanner.next();
    if scanner.eat(b"<") {
        scanner.angle_brackets()?;
    }
    scanner.eat(b"=").then(|| types::skip(scanner))?
}

/// Passes what follows `=>`, and returns the function that starts at `start`.
fn arrow_body(scanner: &mut Scanner, start: usize) -> Span {
    if scanner.eat(b"{") {
        return scanner.body(start);
    }
    let mut is_complete = false;
    let mut conditionals = 0_usize;
    loop {
        let token = scanner.peek();
        let next_byte = scanner.code.get(token.end()).copied();
        match token.text {
            b"" | b"," | b";" | b")" | b"]" | b"}" => break,
            _ if is_complete && token.follows_newline && starts_statement(token, next_byte) => {
                break;
            }
            // Neither `?.` nor `??` has a `:`.
            b"?" if !matches!(next_byte, Some(b'.' | b'?'))
                && scanner.code[token.start - 1] != b'?' =>
            {
                conditionals += 1
            }
            b":" if conditionals == 0 => break,
            b":" => conditionals -= 1,
            _ => {}
        }
        let is_property = scanner.code[scanner.at - 1] == b'.';
        scanner.at = token.end();
        is_complete = match token.text {
            b"(" => {
                let is_closed = scanner.attempt(Scanner::group).is_some();
                let is_header = |scanner: &mut Scanner| {
                    result_type(scanner).filter(|()| matches!(scanner.peek().text, b"=>" | b"{"))
                };
                if is_closed && !(is_complete && conditionals > 0) {
                    scanner.attempt(is_header);
                }
                true
            }
            b"[" => scanner.attempt(Scanner::group).is_some(),
            b"{" => !scanner.body(token.start).is_empty(),
            b"<" => types::arguments(scanner).is_some() && is_complete,
            b"as" | b"satisfies" if is_complete => scanner.attempt(types::skip).is_some(),
            b"!" => is_complete,
            b"+" | b"-" => scanner.code[token.start - 1] == token.text[0],
            _ => ends_value(token) || is_property && token.is_word(),
        };
    }
    start..scanner.token_end_before(scanner.at)
}

/// Whether a token that starts a line cannot continue an expression, so that a semicolon is implied.
fn starts_statement(token: Token, next_byte: Option<u8>) -> bool {
    match token.text {
        b"in" | b"instanceof" => false,
        b"@" | b"#" | b"{" | b"~" => true,
        b"!" => next_byte != Some(b'='),
        b"+" | b"-" => next_byte == Some(token.text[0]),
        _ => token.is_word() || token.is_string(),
    }
}
