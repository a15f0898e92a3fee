//! Reads what follows a backslash.

use regex_syntax::ast::{AssertionKind, Ast, HexLiteralKind, LiteralKind};

use super::properties::{self, Named};
use super::reader::{Reader, Strictness};
use super::{Class, Target, Widened};
use crate::Error;
use crate::extended::Extension;

/// An escape that may stand in a class too.
pub(super) enum Member {
    /// A character, which without Unicode is a byte if it was given by its number.
    Char {
        c: char,
        by_number: bool,
    },
    Named(Named),
    /// A property that only PCRE2 may know.
    Unknown,
}

pub(super) const UNKNOWN_PROPERTY: &str = "a property that xgrep does not know";

impl Reader<'_> {
    /// Reads on from after the backslash at `start`, outside a class.
    pub(super) fn escape(&mut self, start: usize) -> Result<Ast, Error> {
        Ok(match self.next_char() {
            Some('b') => self.assertion(start, AssertionKind::WordBoundary),
            Some('B') => self.assertion(start, AssertionKind::NotWordBoundary),
            Some('A') => self.assertion(start, AssertionKind::StartText),
            Some('z') => self.assertion(start, AssertionKind::EndText),
            Some('Z') => self.extended(start, Extension::LastLineEnd),
            Some('K') => self.extended(start, Extension::ResetStart),
            Some('R') => self.extended(start, Extension::Newline),
            Some('N') if !self.rest().starts_with('{') || self.is_at_bounds() => {
                self.extended(start, Extension::Class(Class::not_newline()))
            }
            Some('G') => self.foreign(start, r"\G", Widened::Empty, None),
            Some('X') => self.foreign(start, r"\X", Widened::AnyText, None),
            Some('C') => self.foreign(start, r"\C", Widened::Unknown, None),
            Some(letter @ ('g' | 'k')) => self.reference(start, letter)?,
            Some('1'..='9') if let Some(number) = self.group_number(start) => {
                self.back_reference(start, Target::Number(number))
            }
            _ => match self.member(start)? {
                Member::Char { c, by_number: false } => self.literal(start, c, LiteralKind::Meta),
                Member::Char { c, .. } => {
                    self.literal(start, c, LiteralKind::HexFixed(HexLiteralKind::X))
                }
                Member::Named(named) => self.extended(start, Extension::Class(Class::of(named))),
                Member::Unknown => self.foreign(start, UNKNOWN_PROPERTY, Widened::AnyText, None),
            },
        })
    }

    /// Takes the digits after the backslash at `start`, unless they are an octal character.
    fn group_number(&mut self, start: usize) -> Option<u32> {
        self.at = start + 1;
        let digits = self.take_while(usize::MAX, |c| c.is_ascii_digit());
        let number = digits.parse().unwrap_or(u32::MAX);
        (number < 10 || digits.starts_with(['8', '9']) || number <= self.last_group)
            .then_some(number)
    }

    /// Reads on from after `\g` or `\k`.
    fn reference(&mut self, start: usize, letter: char) -> Result<Ast, Error> {
        for (opener, closer) in [("{", "}"), ("<", ">"), ("'", "'")] {
            if self.eat(opener) {
                let target = self.target_until(closer, start)?;
                let is_call = letter == 'g' && opener != "{";
                return Ok(if is_call {
                    self.call(start, target)
                } else {
                    self.back_reference(start, target)
                });
            }
        }
        self.take_while(1, |c| c == '+' || c == '-');
        if letter == 'k' || self.take_while(usize::MAX, |c| c.is_ascii_digit()).is_empty() {
            let help = r"write \g{1} for a group's number, or \k<name> for its name";
            return Err(self.error(start, "this back-reference names no group", help));
        }
        let target = self.target(&self.text[start + 2..self.at]);
        Ok(self.back_reference(start, target))
    }

    /// Reads the escape at `start` as a character or a set of them.
    pub(super) fn member(&mut self, start: usize) -> Result<Member, Error> {
        self.at = start + 1;
        let is_lenient = self.strictness == Strictness::Lenient;
        let plain = |c| Ok(Member::Char { c, by_number: false });
        let (digits, radix) = match self.next_char() {
            Some('a') => return plain('\x07'),
            Some('e') => return plain('\x1B'),
            Some('f') => return plain('\x0C'),
            Some('n') => return plain('\n'),
            Some('r') => return plain('\r'),
            Some('t') => return plain('\t'),
            Some('c') if self.rest().starts_with(|c| matches!(c, ' '..='~')) => {
                let letter = self.next_char().unwrap_or_default().to_ascii_uppercase();
                return plain(char::from(letter as u8 ^ 0x40));
            }
            Some(letter @ ('p' | 'P')) => return self.property(start, letter == 'P'),
            Some(letter) if let Some(named) = properties::of_letter(letter) => {
                return Ok(Member::Named(named));
            }
            Some('0'..='7') => {
                self.at = start + 1;
                (self.take_while(3, |c| c.is_digit(8)), 8)
            }
            Some('o') if self.eat("{") => (self.take_until("}", start)?, 8),
            Some('x') if self.eat("{") => (self.take_until("}", start)?, 16),
            Some('x') => (self.take_while(2, |c| c.is_ascii_hexdigit()), 16),
            Some('N') if self.eat("{") => {
                let inside = self.take_until("}", start)?.trim_start_matches([' ', '\t']);
                (inside.strip_prefix("U+").unwrap_or_default(), 16)
            }
            Some('u' | 'U') if is_lenient && self.eat("{") => (self.take_until("}", start)?, 16),
            Some('u') if is_lenient => (self.take_while(4, |c| c.is_ascii_hexdigit()), 16),
            Some('U') if is_lenient => (self.take_while(8, |c| c.is_ascii_hexdigit()), 16),
            Some(c) if !c.is_ascii_alphanumeric() => return plain(c),
            _ => {
                let help = r"write \\ for the character itself, or search for fixed text with -F";
                return Err(self.error(start, "unrecognized escape sequence", help));
            }
        };
        let digits = digits.trim_matches([' ', '\t']);
        let number = u32::from_str_radix(digits, radix).ok().filter(|_| !digits.starts_with('+'));
        match number.and_then(char::from_u32) {
            Some(c) => Ok(Member::Char { c, by_number: true }),
            None => {
                let help = r"write a character as \x7F or \x{1F600}";
                Err(self.error(start, "this is not the number of a character", help))
            }
        }
    }

    /// Reads on from after `\p` or `\P`.
    fn property(&mut self, start: usize, negated: bool) -> Result<Member, Error> {
        let name = match self.eat("{") {
            true => self.take_until("}", start)?,
            false => self.take_while(1, |c| c.is_ascii_alphabetic()),
        };
        let (name, negated) = match name.trim_start().strip_prefix('^') {
            Some(name) => (name, !negated),
            None => (name, negated),
        };
        match properties::of_name(name, negated) {
            Some(named) => Ok(Member::Named(named)),
            None if !properties::is_in_default_syntax(name) => Ok(Member::Unknown),
            None => {
                let help = r"name a category by its letters or a script, as in \p{Lu} or \p{Greek}";
                Err(self.error(start, "PCRE2 has no property of this name", help))
            }
        }
    }
}
