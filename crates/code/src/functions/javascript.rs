//! The functions of JavaScript and TypeScript.
//!
//! Code outside functions is read token by token, with a stack of open brackets. Whether parentheses hold
//! parameters shows only after them, so each `(` notes where its function would start, and its `)` decides.

use super::arrow::{self, ends_value};
use super::scanner::{Scanner, Token};
use super::{Span, types};

const STATEMENTS: &[&str] = &["if", "for", "while", "switch", "with", "catch"];
const DECLARATIONS: &[&str] = &["const", "let", "var"];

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

impl Bracket {
    fn is_brace(&self) -> bool {
        matches!(self, Bracket::Block | Bracket::Class)
    }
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
    /// The same in a class, where it is a declaration even without a body.
    Member(usize),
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

impl<'a> Walker<'_, 'a> {
    /// Reads a token and what it starts. Returns false at the end of the text.
    fn step(&mut self) -> bool {
        let mut token = self.scanner.next();
        let lead = self.lead.take();
        let start = lead.unwrap_or(token.start);
        let is_property = self.previous.text == b"." && self.before_previous.text != b".";
        match token.text {
            b"" => return false,
            // It is part of a private name.
            b"#" => return true,
            b"{" => {
                let is_class = self.class_at.take_if(|depth| *depth == self.open.len()).is_some();
                self.open.push(if is_class { Bracket::Class } else { Bracket::Block });
            }
            b"[" => self.open.push(Bracket::Square(token.start)),
            b"(" => {
                let parameters = Parameters { header: self.header(start), spans: self.spans.len() };
                self.open.push(Bracket::Round(parameters));
            }
            // It also closes what was left unclosed in its block.
            b"}" => while self.open.pop().is_some_and(|bracket| !bracket.is_brace()) {},
            b"]" | b")" => match self.open.pop_if(|bracket| !bracket.is_brace()) {
                Some(Bracket::Round(parameters)) => self.after_parentheses(&parameters),
                Some(Bracket::Square(opener)) => token.start = opener,
                _ => {}
            },
            b"<" if types::arguments(self.scanner).is_some() => {
                self.lead = Some(start);
                return true;
            }
            b"?" | b"!" if self.is_member_suffix(token) => return true,
            b":" if self.is_annotated() => {
                self.scanner.attempt(types::skip);
                if self.scanner.peek().text == b"=" {
                    return true;
                }
                // Without a value the declaration is over, whether or not a semicolon says so.
                token.text = b";";
            }
            b":" if self.is_after_key() => self.lead = Some(self.name_start()),
            b"=" if ends_value(self.previous) || self.previous.is_word() => {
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

    /// Whether this is the `?` of `name?: T` or the `!` of `name!: T`.
    fn is_member_suffix(&self, mark: Token) -> bool {
        self.is_in_class()
            && mark.start == self.previous.end()
            && matches!(self.scanner.peek().text, b":" | b"(" | b"<")
    }

    /// Whether a `:` here follows a key of an object.
    fn is_after_key(&self) -> bool {
        matches!(self.before_previous.text, b"{" | b",") || self.previous.text == b"]"
    }

    /// Whether a `:` here is followed by the type of a variable or a field.
    fn is_annotated(&self) -> bool {
        self.before_previous.is_one_of(DECLARATIONS)
            || self.open.is_empty() && self.before_previous.text == b","
            || self.is_in_class()
                && !matches!(self.before_previous.text, b"?" | b".")
                && self.previous.text != b")"
    }

    /// What a `(` here would be the parameters of. An arrow function would start at `start`.
    fn header(&self, start: usize) -> Header {
        let (name, before) = (self.previous, self.before_previous);
        let is_callable = ends_value(name) && !matches!(name.text, b")" | b"}");
        let follows_member = ends_value(before) || before.is_one_of(&["{", ";", "*", "async"]);
        // An object's method may be named as a keyword is.
        let is_key = before.is_one_of(&[",", "get", "set", "async"])
            || before.text == b"{" && name.is_one_of(&["catch", "delete", "return", "throw"]);
        if self.is_in_class() && follows_member && (is_callable || name.is_word()) {
            Header::Member(self.name_start())
        } else if is_key && name.is_word() && name.text != b"async" {
            Header::Method(self.name_start())
        } else if !is_callable {
            Header::Arrow(start)
        } else if self.class_at.is_some()
            || name.is_one_of(STATEMENTS)
            || before.is_one_of(&[".", "?", "new", "case"])
        {
            Header::Neither
        } else {
            Header::Method(self.name_start())
        }
    }

    fn after_parentheses(&mut self, parameters: &Parameters) {
        let (start, opener): (usize, &[u8]) = match parameters.header {
            Header::Arrow(start) => (start, b"=>"),
            Header::Method(name) | Header::Member(name) => (name, b"{"),
            Header::Neither => return,
        };
        let up_to_body =
            |scanner: &mut Scanner| types::result(scanner).filter(|()| scanner.eat(opener));
        if self.scanner.attempt(up_to_body).is_some() {
            self.spans.truncate(parameters.spans);
            let span = if opener == b"{" {
                self.scanner.body(start)
            } else {
                arrow::body(self.scanner, start)
            };
            self.spans.push(span);
        } else if let Header::Member(_) = parameters.header {
            // An overload or an abstract method, whose parameters' types looked like arrow functions.
            self.spans.truncate(parameters.spans);
            self.scanner.attempt(types::result);
        }
    }

    /// Reads what a word starts. A function that it begins starts at `start`.
    fn word(&mut self, word: Token<'a>, start: usize, is_bound: bool) {
        let scanner = &mut *self.scanner;
        let next = scanner.peek();
        let is_before_name = next.is_word() && !next.follows_newline();
        match word.text {
            _ if next.text == b"=>" => {
                scanner.next();
                self.spans.push(arrow::body(scanner, start));
            }
            b"async" => self.lead = is_bound.then_some(start),
            b"function" => self.spans.extend(function(scanner, start, is_bound)),
            b"class" if next.is_word() || next.text == b"{" => {
                self.class_at = Some(self.open.len())
            }
            b"const" | b"let" | b"var" if !next.is_word() => {
                _ = scanner.attempt(types::annotated_pattern)
            }
            b"interface" if is_before_name => _ = scanner.attempt(types::interface),
            b"type" if is_before_name => _ = scanner.attempt(types::alias),
            b"as" | b"satisfies" if ends_value(self.previous) && !word.follows_newline() => {
                _ = scanner.attempt(types::skip)
            }
            _ => {}
        }
    }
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
    scanner.eat(b"(").then(|| scanner.parameters())??;
    scanner.attempt(types::result)?;
    scanner.eat(b"{").then(|| scanner.body(start))
}
