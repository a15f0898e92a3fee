//! Reads a class in brackets, which in PCRE2 has no nesting and no set operations.

use regex_syntax::ast::Ast;
use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};

use super::Widened;
use super::escapes::{Member, UNKNOWN_PROPERTY};
use super::properties::{self, Named};
use super::reader::Reader;
use crate::classes::byte_member;
use crate::extended::Extension;
use crate::translate::Flags;
use crate::{Error, Set};

/// A class as it was written.
#[derive(Clone, Debug, Default)]
pub(crate) struct Class {
    negated: bool,
    /// Only these take their other cases along.
    ranges: Vec<(char, char)>,
    named: Vec<Named>,
    /// Whether a character above 127 is written as itself. Without Unicode, that is its bytes.
    pub(super) has_wide_character: bool,
}

impl Class {
    pub(super) fn of(named: Named) -> Class {
        Class { named: vec![named], ..Class::default() }
    }

    pub(super) fn of_ranges(ranges: &[(char, char)]) -> Class {
        Class { ranges: ranges.to_vec(), ..Class::default() }
    }

    pub(super) fn not_newline() -> Class {
        Class { negated: true, ranges: vec![('\n', '\n')], ..Class::default() }
    }

    /// Whether it lists a `\r` written as such.
    pub(crate) fn names_cr(&self) -> bool {
        !self.negated && self.ranges.contains(&('\r', '\r'))
    }

    pub(crate) fn members(&self, flags: Flags) -> Set {
        let mut members =
            Set::new(self.ranges.iter().map(|&(first, last)| (first.into(), last.into())));
        if flags.case_insensitive {
            members = with_other_cases(&members, flags.unicode);
        }
        for named in &self.named {
            members = members.union(&named.members(flags.unicode, flags.case_insensitive));
        }
        let all = if flags.unicode { Set::characters() } else { Set::new([(0, 0xFF)]) };
        let members = if self.negated { all.without(&members) } else { all.intersection(&members) };
        match flags.unicode {
            true => members,
            false => {
                Set::new(members.members().map(|byte| byte_member(byte as u8)).map(|it| (it, it)))
            }
        }
    }
}

/// Without Unicode, only ASCII letters have cases.
pub(super) fn with_other_cases(set: &Set, unicode: bool) -> Set {
    let cased = if unicode { Set::characters() } else { Set::new([(0, 0x7F)]) };
    let range = |&(first, last): &(u32, u32)| {
        Some(ClassUnicodeRange::new(char::from_u32(first)?, char::from_u32(last)?))
    };
    let mut class = ClassUnicode::new(set.intersection(&cased).ranges().iter().filter_map(range));
    class.case_fold_simple();
    let folded = Set::new(class.iter().map(|range| (range.start().into(), range.end().into())));
    set.union(&folded.intersection(&cased))
}

impl Reader<'_> {
    /// Reads on from after the bracket at `start`.
    pub(super) fn bracketed(&mut self, start: usize) -> Result<Ast, Error> {
        if self.posix_name().is_some() {
            let help = "put it in a class, as in [[:alpha:]]";
            return Err(self.error(start, "a POSIX class cannot stand alone", help));
        }
        self.skip_ignored_in_class();
        let mut class = Class { negated: !self.quoting && self.eat("^"), ..Class::default() };
        let (mut is_known, mut is_first) = (true, true);
        loop {
            self.skip_ignored_in_class();
            if !is_first && !self.quoting && self.eat("]") {
                break;
            }
            is_first = false;
            let member_start = self.at;
            let first = self.class_member(start, &mut class)?;
            self.skip_ignored_in_class();
            let hyphen = self.at;
            let mut last = None;
            if !self.quoting && self.eat("-") {
                self.skip_ignored_in_class();
                if self.quoting || !self.rest().starts_with(']') {
                    last = Some(self.class_member(start, &mut class)?);
                } else {
                    self.at = hyphen;
                }
            }
            match (first, last) {
                (Member::Char { c, .. }, None) => class.ranges.push((c, c)),
                (Member::Char { c, .. }, Some(Member::Char { c: last, .. })) if c <= last => {
                    class.ranges.push((c, last));
                }
                (Member::Named(named), None) => class.named.push(named),
                (Member::Unknown, None) => is_known = false,
                (_, Some(_)) => {
                    let help = r"a range runs from a lower character to a higher one; write \- for a hyphen";
                    return Err(self.error(member_start, "invalid range in a class", help));
                }
            }
        }
        Ok(match is_known {
            true => self.extended(start, Extension::Class(class)),
            false => self.foreign(start, UNKNOWN_PROPERTY, Widened::AnyText, None),
        })
    }

    /// Passes `\Q`, `\E`, and the blanks of `(?xx)`.
    fn skip_ignored_in_class(&mut self) {
        self.skip_quotes();
        while self.mode.ignore_blanks_in_classes && !self.quoting && !self.take_blanks().is_empty()
        {
            self.skip_quotes();
        }
    }

    fn class_member(&mut self, class_start: usize, class: &mut Class) -> Result<Member, Error> {
        let start = self.at;
        let c = match self.next_char() {
            Some(c) if self.quoting => c,
            Some('[') if let Some(name) = self.posix_name() => {
                self.at += name.len() + 3;
                let named = match name.strip_prefix('^') {
                    _ if !self.text[start..].starts_with("[:") => None,
                    Some(name) => properties::of_posix(name, true),
                    None => properties::of_posix(&name, false),
                };
                let help = "write one such as [:alpha:], [:digit:] or [:space:]";
                return named
                    .map(Member::Named)
                    .ok_or_else(|| self.error(start, "unknown POSIX class", help));
            }
            Some('\\') if self.eat("b") => '\x08',
            Some('\\') if self.rest().starts_with(['8', '9', 'g', 'k']) => {
                self.next_char().unwrap_or_default()
            }
            Some('\\') => match self.member(start)? {
                Member::Char { c, by_number: false } => c,
                other => return Ok(other),
            },
            Some(c) => c,
            None => {
                let help = r"add the ], write \[ for the character itself, or search for fixed text with -F";
                return Err(Error::new(
                    self.text,
                    class_start..class_start + 1,
                    "unclosed character class",
                    help,
                ));
            }
        };
        class.has_wide_character |= !c.is_ascii();
        Ok(Member::Char { c, by_number: false })
    }

    /// After a bracket, the name in `:name:]`, `.name.]` or `=name=]`, if that is what follows.
    fn posix_name(&self) -> Option<String> {
        let (&mark, inside) =
            self.rest().as_bytes().split_first().filter(|it| b":.=".contains(it.0))?;
        let mut length = 0;
        loop {
            length += match inside[length..] {
                [b'\\', b']' | b'\\', ..] => 2,
                [b'[', next, ..] if next == mark => return None,
                [last, b']', ..] if last == mark => {
                    return Some(self.rest()[1..1 + length].to_owned());
                }
                [] | [b']', ..] => return None,
                _ => 1,
            };
        }
    }
}
