//! Reads all that begins with a parenthesis: groups, flags, conditions, calls and verbs.

use regex_syntax::ast::{self, Ast, FlagsItemKind, GroupKind};

use super::reader::{Reader, Strictness, span};
use super::{Target, Widened};
use crate::Error;
use crate::extended::Extension;
use crate::limits::MAX_NESTING;

/// What follows the parenthesis of each look-around, and whether it looks behind and is negated.
const LOOK_AROUNDS: [([&str; 3], bool, bool); 4] = [
    (["?=", "*pla:", "*positive_lookahead:"], false, false),
    (["?!", "*nla:", "*negative_lookahead:"], false, true),
    (["?<=", "*plb:", "*positive_lookbehind:"], true, false),
    (["?<!", "*nlb:", "*negative_lookbehind:"], true, true),
];

/// What follows the parenthesis of each foreign group that has no argument.
const FOREIGN_GROUPS: [(&[&str], &str, Widened); 5] = [
    (&["?>", "*atomic:"], "an atomic group", Widened::Plain),
    (&["?|"], "a branch reset", Widened::Plain),
    (&["*sr:", "*script_run:", "*asr:", "*atomic_script_run:"], "a script run", Widened::Plain),
    (&["?*", "*napla:", "*non_atomic_positive_lookahead:"], NON_ATOMIC, Widened::Empty),
    (&["?<*", "*naplb:", "*non_atomic_positive_lookbehind:"], NON_ATOMIC, Widened::Empty),
];

const NON_ATOMIC: &str = "a non-atomic look-around";

/// The verbs that can only take matches away.
const PRUNING_VERBS: [&str; 8] = ["", "MARK", "F", "FAIL", "COMMIT", "PRUNE", "SKIP", "THEN"];

/// What a parenthesis turned out to begin.
enum Opened {
    /// A group, whose inside comes next.
    Group(GroupKind),
    /// Something that has been read to its end.
    Item(Ast),
}

impl Reader<'_> {
    /// Reads on from after the parenthesis at `start`.
    pub(super) fn group(&mut self, start: usize) -> Result<Ast, Error> {
        let outer = self.mode;
        let kind = match self.opener(start)? {
            Opened::Item(item) => return Ok(item),
            Opened::Group(kind) => kind,
        };
        if self.open_groups == MAX_NESTING {
            return Err(Error::too_deep(self.text, start..start + 1));
        }
        self.groups.openers.insert(start, self.at);
        self.open_groups += 1;
        let inner = self.alternation(self.text[start..].starts_with("(?|"))?;
        self.open_groups -= 1;
        self.mode = outer;
        if !self.eat(")") {
            let help =
                r"add the ), write \( for the character itself, or search for fixed text with -F";
            return Err(Error::new(self.text, start..start + 1, "unclosed group", help));
        }
        Ok(Ast::group(ast::Group { span: span(start..self.at), kind, ast: Box::new(inner) }))
    }

    fn opener(&mut self, start: usize) -> Result<Opened, Error> {
        for (openers, behind, negated) in LOOK_AROUNDS {
            if openers.iter().any(|opener| self.eat(opener)) {
                self.extensions.insert(start, Extension::LookAround { behind, negated });
                return Ok(Opened::Group(no_flags(start)));
            }
        }
        for (openers, name, widened) in FOREIGN_GROUPS {
            if openers.iter().any(|opener| self.eat(opener)) {
                self.mark_foreign(start, name, widened, None);
                return Ok(Opened::Group(no_flags(start)));
            }
        }
        if self.eat("*") {
            return self.verb(start);
        }
        if !self.eat("?") {
            let kind = match self.mode.no_auto_capture {
                true => no_flags(start),
                false => GroupKind::CaptureIndex(self.next_group()),
            };
            return Ok(Opened::Group(kind));
        }
        let unsigned = self.rest().strip_prefix(['+', '-']).unwrap_or(self.rest());
        let is_number = unsigned.starts_with(|c: char| c.is_ascii_digit());
        if self.eat("<") || self.eat("P<") {
            self.named_group(start, ">")
        } else if self.eat("'") {
            self.named_group(start, "'")
        } else if self.eat("P=") {
            let target = self.target_until(")", start)?;
            Ok(Opened::Item(self.back_reference(start, target)))
        } else if self.eat("R)") {
            Ok(Opened::Item(self.call(start, Target::Number(0))))
        } else if is_number || self.eat("&") || self.eat("P>") {
            let target = self.target_until(")", start)?;
            Ok(Opened::Item(self.call(start, target)))
        } else if self.rest().starts_with('(') {
            self.condition(start)
        } else if self.eat("C") {
            self.take_until(")", start)?;
            Ok(Opened::Item(self.foreign(start, "a callout", Widened::Empty, None)))
        } else if self.eat("[") {
            self.take_until("])", start)?;
            Ok(Opened::Item(self.foreign(start, "an extended class", Widened::AnyText, None)))
        } else {
            self.flags(start)
        }
    }

    pub(super) fn back_reference(&mut self, start: usize, target: Target) -> Ast {
        self.foreign(start, "a back-reference", Widened::SameText, Some(target))
    }

    pub(super) fn call(&mut self, start: usize, target: Target) -> Ast {
        self.foreign(start, "a recursion", Widened::SamePattern, Some(target))
    }

    /// Takes a group's name or number, which may be relative, and `closer`.
    pub(super) fn target_until(&mut self, closer: &str, start: usize) -> Result<Target, Error> {
        let written = self.take_until(closer, start)?;
        Ok(self.target(written))
    }

    pub(super) fn target(&self, written: &str) -> Target {
        let written = written.trim_matches([' ', '\t']);
        let number = written.parse::<i64>().ok().map(|number| match written.as_bytes()[0] {
            b'-' => i64::from(self.last_group) + 1 + number,
            b'+' => number.saturating_add(self.last_group.into()),
            _ => number,
        });
        match number.map(u32::try_from) {
            Some(Ok(number)) => Target::Number(number),
            _ => Target::Name(written.to_owned()),
        }
    }

    fn next_group(&mut self) -> u32 {
        self.last_group += 1;
        self.groups.has_duplicates |= self.last_group <= self.groups.count;
        self.groups.count = self.groups.count.max(self.last_group);
        self.last_group
    }

    fn named_group(&mut self, start: usize, closer: &str) -> Result<Opened, Error> {
        let name = self.take_while(usize::MAX, |c| c.is_alphanumeric() || c == '_').to_owned();
        if !name.starts_with(|c: char| !c.is_numeric()) || !self.eat(closer) {
            let help = "write a named group as (?<name>…), with letters, digits and _ in the name";
            return Err(self.error(start, "invalid name for a group", help));
        }
        let index = self.next_group();
        self.groups.has_duplicates |= self.groups.names.iter().any(|known| known.0 == name);
        self.groups.names.push((name.clone(), index));
        let name = ast::CaptureName { span: span(start..self.at), name, index };
        Ok(Opened::Group(GroupKind::CaptureName { starts_with_p: false, name }))
    }

    /// Reads on from before the parenthesis of the test. A test that is a look-around is read as
    /// the start of the first branch, which it must hold for.
    fn condition(&mut self, start: usize) -> Result<Opened, Error> {
        let (mut widened, mut target) = (Widened::Optional, None);
        if !self.rest()[1..].starts_with(['?', '*']) {
            let test = &self.take_until(")", start)?[1..];
            if test == "DEFINE" {
                widened = Widened::Empty;
            } else if !test.starts_with(['R', 'V']) {
                target = Some(self.target(test.trim_matches(['<', '>', '\''])));
            }
        }
        self.mark_foreign(start, "a condition", widened, target);
        Ok(Opened::Group(no_flags(start)))
    }

    /// Reads on from after `(*`.
    fn verb(&mut self, start: usize) -> Result<Opened, Error> {
        if self.eat("scs:(") || self.eat("scan_substring:(") {
            self.take_until(")", start)?;
            self.mark_foreign(start, "a scan of a group", Widened::Empty, None);
            return Ok(Opened::Group(no_flags(start)));
        }
        let verb = self.take_until(")", start)?.split(':').next().unwrap_or_default();
        if verb == "ACCEPT" {
            return Ok(Opened::Item(self.foreign(start, "a verb", Widened::Unknown, None)));
        }
        if PRUNING_VERBS.contains(&verb) {
            return Ok(Opened::Item(self.foreign(start, "a verb", Widened::Empty, None)));
        }
        if self.text[..start].split_inclusive(')').any(|it| !it.starts_with("(*")) {
            let help = "the verbs are ACCEPT, COMMIT, FAIL, MARK, PRUNE, SKIP and THEN, and settings \
                        such as (*UCP) stand first";
            return Err(self.error(start, "unknown verb", help));
        }
        if ["UTF", "UCP"].contains(&verb) {
            return Ok(Opened::Item(self.extended(start, Extension::UnicodeSetting)));
        }
        self.groups.unknown_flag = Some(start..self.at);
        Ok(Opened::Item(self.foreign(start, "a setting of PCRE2", Widened::Setting, None)))
    }

    /// Reads on from after `(?`.
    fn flags(&mut self, start: usize) -> Result<Opened, Error> {
        use ast::Flag::*;
        let (mut is_unknown, mut has_double_x) = (false, false);
        let (mut set, mut unset, mut value) = (Vec::new(), Vec::new(), true);
        let resets = self.eat("^");
        if resets {
            unset = vec![CaseInsensitive, MultiLine, DotMatchesNewLine];
            self.mode = Default::default();
        }
        while !self.rest().starts_with([')', ':']) {
            let flag = match self.next_char() {
                Some('i') => CaseInsensitive,
                Some('m') => MultiLine,
                Some('s') => DotMatchesNewLine,
                Some('U') => SwapGreed,
                Some('u') if self.strictness == Strictness::Lenient => Unicode,
                Some(letter @ ('-' | 'x' | 'n' | 'J' | 'r' | 'a'))
                    if letter != '-' || (value && !resets) =>
                {
                    match letter {
                        '-' => value = false,
                        'n' => self.mode.no_auto_capture = value,
                        'x' => {
                            has_double_x |= self.eat("x");
                            self.mode.ignore_whitespace = value;
                            self.mode.ignore_blanks_in_classes = value && has_double_x;
                        }
                        'a' => drop(self.take_while(1, |c| "DSWPT".contains(c))),
                        _ => {}
                    }
                    is_unknown |= "ra".contains(letter) || has_double_x;
                    continue;
                }
                _ => {
                    let help = "the flags are i, m, n, s, x, J and U, as in (?i) or (?s-i:…)";
                    return Err(self.error(start, "unrecognized flag", help));
                }
            };
            set.retain(|&other| other != flag);
            unset.retain(|&other| other != flag);
            (if value { &mut set } else { &mut unset }).push(flag);
        }
        let is_group = self.next_char() == Some(':');
        if is_unknown {
            self.groups.unknown_flag = Some(start..self.at);
            self.mark_foreign(start, "a flag of PCRE2", Widened::Unknown, None);
        }
        let kinds = set.into_iter().map(FlagsItemKind::Flag).chain([FlagsItemKind::Negation]);
        let kinds = kinds.chain(unset.into_iter().map(FlagsItemKind::Flag));
        let span = span(start..self.at);
        let flags =
            ast::Flags { span, items: kinds.map(|kind| ast::FlagsItem { span, kind }).collect() };
        if !is_group {
            return Ok(Opened::Item(Ast::flags(ast::SetFlags { span, flags })));
        }
        Ok(Opened::Group(GroupKind::NonCapturing(flags)))
    }
}

fn no_flags(start: usize) -> GroupKind {
    GroupKind::NonCapturing(ast::Flags { span: span(start..start), items: Vec::new() })
}
