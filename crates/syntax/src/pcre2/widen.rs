//! The trees of PCRE2's own constructs: exact where they are regular, and otherwise widened.

use std::ops::Range;

use regex_syntax::ast::{self, Ast};
use rustc_hash::FxHashMap;

use super::class::with_other_cases;
use super::{Foreign, GroupTable, Pcre2Term, Target, Widened, print, sees_newlines};
use crate::error::offsets;
use crate::extended::Extension;
use crate::operators::{Piece, Shape};
use crate::translate::{Flags, Translator};
use crate::{Boundary, Crlf, Error, Look, Repeat, Set, Tree, View, limits};

/// The largest group, by [`limits::size`], that a reference copies. References to groups of
/// references would otherwise double the tree each time.
const LARGEST_COPY: usize = 16 << 10;

const STAR: Repeat = Repeat { min: 0, max: None, greedy: true };

/// What is gathered while one term of PCRE2's syntax is translated.
#[derive(Default)]
pub(crate) struct TermState {
    /// The foreign constructs so far, each with its place.
    foreign: Vec<(&'static str, Range<usize>)>,
    /// Whether one of them leaves nothing known of the term.
    is_unknown: bool,
    pub(super) references: Vec<(u32, Range<usize>)>,
    /// The lowest and the highest number of its groups.
    pub(super) numbers: Option<(u32, u32)>,
    /// What each closed group that is referred to can match.
    copies: FxHashMap<u32, Tree>,
    /// The tree of each leaf, by its offset.
    pub(super) leaves: FxHashMap<usize, Tree>,
    /// The first class that is empty because it would hold only the end of a line.
    line_end: Option<Error>,
}

impl TermState {
    pub(crate) fn foreign_count(&self) -> usize {
        self.foreign.len()
    }
}

impl Translator<'_, '_> {
    /// A leaf of PCRE2's syntax.
    pub(crate) fn pcre2_leaf(&mut self, piece: &Piece) -> Result<Tree, Error> {
        let span = piece.span.clone();
        let is_wide = match piece.shape {
            Shape::Extended(Extension::Class(class)) => class.has_wide_character,
            Shape::Leaf(Ast::Literal(literal)) => !literal.c.is_ascii() && literal.byte().is_none(),
            _ => false,
        };
        if is_wide && !self.options.unicode {
            self.pcre2.is_unknown = true;
            self.pcre2.foreign.push(("a character above 127 without Unicode", span.clone()));
        }
        let tree = match piece.shape {
            Shape::Extended(Extension::Class(class)) => {
                let tree = self.classes.pcre2_class(&self.text[span.clone()], class, self.flags);
                tree.map_err(|error| error.at(self.text, span.clone()))
            }
            Shape::Extended(Extension::Newline) => Ok(self.newline()),
            Shape::Extended(Extension::LastLineEnd) => Ok(self.last_line_end()),
            Shape::Extended(Extension::UnicodeSetting) if !self.options.unicode => {
                self.pcre2.is_unknown = true;
                self.pcre2.foreign.push(("a setting of PCRE2", span.clone()));
                Ok(empty())
            }
            Shape::Leaf(Ast::Assertion(assertion))
                if assertion.kind == ast::AssertionKind::EndLine && !self.flags.line_anchors =>
            {
                Ok(self.last_line_end())
            }
            Shape::Leaf(ast) => self.leaf(ast),
            _ => Ok(empty()),
        };
        // In PCRE2 a `\n` is no error, and `\r?\n|$` is a way to end a line.
        let tree = tree.unwrap_or_else(|error| {
            self.pcre2.line_end.get_or_insert(error);
            self.classes.intern(Set::default())
        });
        self.pcre2.leaves.insert(span.start, tree.clone());
        Ok(tree)
    }

    /// A tree that matches wherever `foreign`, a form of `plain`, does.
    pub(crate) fn widened(&mut self, foreign: &Foreign, plain: &Piece) -> Result<Tree, Error> {
        let span = plain.span.clone();
        self.pcre2.foreign.push((foreign.name, span.clone()));
        let number = foreign.target.as_ref().map(|target| {
            let help = "groups are numbered from 1 by their opening parentheses, in each pattern on its own";
            let missing = || Error::new(self.text, span.clone(), "there is no such group", help);
            self.pcre2_groups.and_then(|table| table.number(target)).ok_or_else(missing)
        });
        let number = number.transpose()?;
        self.pcre2.references.extend(number.map(|number| (number, span.clone())));
        let tree = match plain.shape {
            Shape::Leaf(Ast::Dot(_)) => empty(),
            _ => self.tree(plain)?,
        };
        let copy = number.and_then(|number| self.pcre2.copies.get(&number)).cloned();
        Ok(match (foreign.widened, copy) {
            (Widened::Plain, _) => tree,
            (Widened::Optional, _) => Tree::Or(vec![tree, empty()]),
            (Widened::Empty, _) => empty(),
            (Widened::SameText, Some(copy)) => self.text_of(&copy, self.flags.case_insensitive),
            (Widened::SamePattern, Some(copy)) => copy,
            (Widened::SameText | Widened::SamePattern | Widened::AnyText, _) => self.any_text(),
            (Widened::Unknown | Widened::Setting, _) => {
                self.pcre2.is_unknown = true;
                empty()
            }
        })
    }

    /// Notes what `group` holds, for the references to it.
    pub(crate) fn note_group(&mut self, group: &ast::Group, tree: &Tree) {
        let (Some(table), Some(number)) = (self.pcre2_groups, group.capture_index()) else {
            return;
        };
        let (lowest, highest) = self.pcre2.numbers.unwrap_or((number, number));
        self.pcre2.numbers = Some((lowest.min(number), highest.max(number)));
        if self.look_around_depth > 0 && self.options.look_around_groups && self.groups.is_some() {
            self.pcre2.foreign.push(("a group inside a look-around, for -r", offsets(&group.span)));
        }
        let is_target = |target: &Target| table.number(target) == Some(number);
        if !table.has_duplicates
            && table.targets.iter().any(is_target)
            && limits::size(tree) <= LARGEST_COPY
        {
            let copy = self.text_of(tree, false);
            self.pcre2.copies.insert(number, copy);
        }
    }

    /// Ends the term `piece`, which began under `flags`. Gives what PCRE2 is to run, if anything.
    pub(crate) fn finish_pcre2_term(
        &mut self,
        piece: &Piece,
        tree: &mut Tree,
        flags: Flags,
        table: &GroupTable,
    ) -> Result<Option<Pcre2Term>, Error> {
        let mut state = std::mem::take(&mut self.pcre2);
        let error = |span, cause: &str, help| Err(Error::new(self.text, span, cause, help));
        if state.is_unknown {
            // Under `-w` and `-x`, the bounds go round this tree, and need text between them.
            *tree = if self.options.boundary == Boundary::None { empty() } else { self.any_text() };
        }
        if let Some(line_end) = state.line_end.take().filter(|_| !self.can_match(tree)) {
            return Err(line_end);
        }
        if let Some(flag) = table.unknown_flag.clone().filter(|flag| flag.end <= piece.span.start) {
            let help = "write it in each term that needs it, and give the terms as --and and --not";
            return error(flag, "this cannot reach across & or ~", help);
        }
        let Some((construct, span)) = state.foreign.first().cloned() else { return Ok(None) };
        if piece.any(&|shape| matches!(shape, Shape::Range(..))) {
            let cause = format!("only PCRE2 can run {construct}, and it has no ranges");
            return error(span, &cause, "give the range a term of its own, with &");
        }
        if piece.any(&|shape| matches!(shape, Shape::And(_) | Shape::Not(_))) {
            let cause =
                format!("only PCRE2 can run {construct}, and it has no & or ~ within a term");
            let help = r"use the operators between terms, as in (\w)\1 & ERROR, or write \& and \~ for the characters";
            return error(span, &cause, help);
        }
        let is_own = |number| {
            number == 0 || state.numbers.is_some_and(|(low, high)| (low..=high).contains(&number))
        };
        if let Some((_, span)) = state.references.iter().find(|reference| !is_own(reference.0)) {
            let help =
                "each term is matched on its own; say it in one term, as in ^(?=.*(a|b))(?=.*x\\1)";
            return error(span.clone(), "this refers to a group of another term", help);
        }
        let (pattern, crlf_pattern) = print::term(self, (piece, tree), flags, table, &state);
        Ok(Some(Pcre2Term {
            term: 0,
            construct,
            pattern,
            crlf_pattern,
            groups_before: self.groups_before,
        }))
    }

    /// Whether it has a way round every empty class.
    fn can_match(&self, tree: &Tree) -> bool {
        match tree.view() {
            View::Class(class) => !self.classes.set(class).is_empty(),
            View::Or(branches) => branches.iter().any(|branch| self.can_match(branch)),
            View::LookAround(around) => around.negated || self.can_match(around.body),
            View::Repeat(_, Repeat { min: 0, .. }) | View::Not { .. } => true,
            _ => tree.children().all(|part| self.can_match(part)),
        }
    }

    /// The texts that `tree` can match at any place, in any case if `ignores_case`.
    fn text_of(&mut self, tree: &Tree, ignores_case: bool) -> Tree {
        let mut each =
            |parts: &[Tree]| parts.iter().map(|part| self.text_of(part, ignores_case)).collect();
        match tree {
            Tree::Class(class) if ignores_case => {
                let folded = with_other_cases(self.classes.set(*class), self.options.unicode);
                self.classes.intern(folded)
            }
            Tree::Class(_) => tree.clone(),
            Tree::Look(_) | Tree::Repeat(_, Repeat { max: Some(0), .. }) => empty(),
            Tree::Concat(parts) => Tree::Concat(each(parts)),
            Tree::Or(branches) => Tree::Or(each(branches)),
            Tree::Group(inner, _) => self.text_of(inner, ignores_case),
            Tree::Repeat(inner, repeat) => {
                Tree::Repeat(Box::new(self.text_of(inner, ignores_case)), *repeat)
            }
            Tree::And(_) | Tree::Not { .. } => self.any_text(),
        }
    }

    fn any_text(&mut self) -> Tree {
        Tree::Repeat(Box::new(self.classes.any_unit()), STAR)
    }

    /// The class of `members`, which is empty if a line cannot hold them.
    fn class_of(&mut self, members: &[(char, char)]) -> Tree {
        let class = super::Class::of_ranges(members);
        let tree = self.classes.leaf(class.members(self.flags), false);
        tree.unwrap_or_else(|_| self.classes.intern(Set::default()))
    }

    /// `\R`, which never takes half of `\r\n`.
    fn newline(&mut self) -> Tree {
        let others = [('\n', '\x0C'), ('\u{85}', '\u{85}'), ('\u{2028}', '\u{2029}')];
        let (others, cr) = (self.class_of(&others), self.class_of(&[('\r', '\r')]));
        if !sees_newlines(self.options)
            || (self.options.crlf == Crlf::Auto && self.options.cr_ends_lines())
        {
            return Tree::Or(vec![others, cr]);
        }
        let lf = self.class_of(&[('\n', '\n')]);
        let after_cr = Tree::Or(vec![lf.clone(), Tree::ahead(lf, true)]);
        Tree::Or(vec![others, Tree::Concat(vec![cr, after_cr])])
    }

    /// `\Z`: the end of the text, or before its last `\n`.
    fn last_line_end(&mut self) -> Tree {
        if !sees_newlines(self.options) {
            return Tree::Look(if self.options.cr_ends_lines() { Look::EndLF } else { Look::End });
        }
        let lf =
            Tree::Repeat(Box::new(self.class_of(&[('\n', '\n')])), Repeat { max: Some(1), ..STAR });
        Tree::ahead(Tree::Concat(vec![lf, Tree::Look(Look::End)]), false)
    }
}

fn empty() -> Tree {
    Tree::Concat(Vec::new())
}
