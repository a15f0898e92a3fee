//! Regroups `regex-syntax`'s AST round the `&` and `~` that are operators, and drops layout.

use std::ops::Range;

use regex_syntax::ast::{self, AssertionKind, Ast};

use crate::error::offsets;
use crate::extended::{Extension, Syntax};
use crate::pcre2::Foreign;
use crate::range::{Neighbours, ValueRange, find_neighbours};
use crate::{Mark, Role};

/// A piece of the pattern and the bytes it covers.
pub(crate) struct Piece<'a> {
    pub(crate) shape: Shape<'a>,
    pub(crate) span: Range<usize>,
}

pub(crate) enum Shape<'a> {
    /// A literal, a class, an assertion or a flag item.
    Leaf(&'a Ast),
    Sequence(Vec<Piece<'a>>),
    Or(Vec<Piece<'a>>),
    And(Vec<Piece<'a>>),
    Not(Box<Piece<'a>>),
    Group(&'a ast::Group, Box<Piece<'a>>),
    Repeat(&'a ast::Repetition, Box<Piece<'a>>),
    LookAround {
        behind: bool,
        negated: bool,
        inner: Box<Piece<'a>>,
    },
    /// `\K`, a field test, or a leaf that only PCRE2's syntax has.
    Extended(&'a Extension),
    /// What derivatives cannot run, and the piece that it is written as.
    Foreign(&'a Foreign, Box<Piece<'a>>),
    Range(&'a ValueRange, Neighbours),
}

impl Piece<'_> {
    pub(crate) fn is_flag_item(&self) -> bool {
        matches!(self.shape, Shape::Leaf(ast) if is_flag_item(ast))
    }

    /// Whether it or a piece inside it passes `test`.
    pub(crate) fn any(&self, test: &impl Fn(&Shape) -> bool) -> bool {
        test(&self.shape)
            || match &self.shape {
                Shape::Leaf(_) | Shape::Extended(_) | Shape::Range(..) => false,
                Shape::Sequence(pieces) | Shape::Or(pieces) | Shape::And(pieces) => {
                    pieces.iter().any(|piece| piece.any(test))
                }
                Shape::Not(inner)
                | Shape::Group(_, inner)
                | Shape::Repeat(_, inner)
                | Shape::Foreign(_, inner)
                | Shape::LookAround { inner, .. } => inner.any(test),
            }
    }
}

/// Reads `syntax`, with `&` and `~` as operators where they look like it if `operators` allows.
pub(crate) fn read<'a>(
    text: &'a str,
    syntax: &'a Syntax,
    operators: bool,
) -> (Piece<'a>, Vec<Mark>) {
    let has_field_tests = syntax.field_tests().next().is_some();
    if operators && (has_field_tests || text.contains(['&', '~'])) {
        let (piece, marks) = Reader::read(text, syntax, true);
        // Only a pattern that has an operator or a field test has layout.
        if has_field_tests || marks.iter().any(|mark| mark.role != Role::Text) {
            return (piece, marks);
        }
    }
    Reader::read(text, syntax, false)
}

struct Reader<'a> {
    text: &'a str,
    syntax: &'a Syntax,
    operators: bool,
    marks: Vec<Mark>,
}

impl<'a> Reader<'a> {
    fn read(text: &'a str, syntax: &'a Syntax, operators: bool) -> (Piece<'a>, Vec<Mark>) {
        let mut reader = Reader { text, syntax, operators, marks: Vec::new() };
        let mut piece = reader.alternation(&syntax.ast, false);
        if syntax.has_ranges() {
            find_neighbours(&mut piece, Neighbours::default());
        }
        reader.marks.sort_by_key(|mark| mark.at);
        (piece, reader.marks)
    }

    fn alternation(&mut self, ast: &'a Ast, in_group: bool) -> Piece<'a> {
        let branches = match ast {
            Ast::Alternation(alternation) => &alternation.asts[..],
            other => std::slice::from_ref(other),
        };
        let items: Vec<&'a [Ast]> = branches.iter().map(items_of).collect();
        let opens_with_space = |index: usize| items[index].first().is_some_and(is_space);
        let closes_with_space = |index: usize| items[index].last().is_some_and(is_space);
        let spaced_bar = |left: usize| closes_with_space(left) && opens_with_space(left + 1);
        let last = items.len() - 1;
        let padded = in_group
            && opens_with_space(0)
            && closes_with_space(last)
            && !items.iter().all(|items| items.iter().all(is_space));

        let mut pieces = Vec::with_capacity(items.len());
        for (index, mut branch) in items.iter().copied().enumerate() {
            if self.operators {
                if if index == 0 { padded } else { spaced_bar(index - 1) } {
                    branch = without_leading_spaces(branch);
                }
                if if index == last { padded } else { spaced_bar(index) } {
                    branch = without_trailing_spaces(branch);
                }
            }
            pieces.push(self.conjunction(branch, branches[index].span().start.offset));
        }
        joined(pieces, Shape::Or, ast.span().start.offset)
    }

    fn conjunction(&mut self, mut items: &'a [Ast], start: usize) -> Piece<'a> {
        let (mut operands, mut places) = (Vec::new(), Vec::new());
        while let Some(index) = (0..items.len()).find(|&index| self.is_and(items, index)) {
            let at = items[index].span().start.offset;
            let (mut left, mut right) = (&items[..index], &items[index + 1..]);
            if self.space_after(at) {
                (left, right) = (without_trailing_spaces(left), without_leading_spaces(right));
            }
            operands.push(self.operand(left, true, start));
            places.push(at);
            items = right;
        }
        operands.push(self.operand(items, !places.is_empty(), start));
        let piece = joined(operands, Shape::And, start);
        for at in places {
            self.marks.push(Mark { at, role: Role::And, span: piece.span.clone() });
        }
        piece
    }

    fn is_and(&self, items: &[Ast], index: usize) -> bool {
        if !self.operators || !is_bare(&items[index], '&') {
            return false;
        }
        let (left, right) = (&items[..index], &items[index + 1..]);
        let (Some(previous), Some(next)) = (left.last(), right.first()) else { return false };
        let at = items[index].span().start.offset;
        let spaced = self.space_after(at);
        let doubled = !spaced && (is_bare(previous, '&') || self.text[at + 1..].starts_with('&'));
        let inside_anchor = !spaced
            && (is_assertion(previous, [AssertionKind::StartLine, AssertionKind::StartText])
                || is_assertion(next, [AssertionKind::EndLine, AssertionKind::EndText]));
        let is_content = |item: &Ast| !is_space(item) && !is_flag_item(item);
        spaced == self.text[..at].ends_with(is_source_space)
            && !doubled
            && !inside_anchor
            && left.iter().any(is_content)
            && right.iter().any(is_content)
    }

    fn space_after(&self, at: usize) -> bool {
        self.text[at + 1..].starts_with(is_source_space)
    }

    fn operand(&mut self, items: &'a [Ast], of_and: bool, start: usize) -> Piece<'a> {
        let (flags, rest) =
            items.split_at(items.iter().take_while(|item| is_flag_item(item)).count());
        if !self.opens_with_not(rest, of_and) {
            return self.sequence(items, start);
        }
        let mut pieces: Vec<_> = flags.iter().map(|item| self.item(item, None)).collect();
        let inner = self.sequence(&rest[1..], start);
        pieces.push(self.not(rest[0].span().start.offset, inner));
        joined(pieces, Shape::Sequence, start)
    }

    /// Whether `items` begin with a `~` that complements all the rest.
    fn opens_with_not(&self, items: &[Ast], of_and: bool) -> bool {
        let [tilde, rest @ ..] = items else { return false };
        if !self.operators || !is_bare(tilde, '~') || rest.iter().all(is_flag_item) {
            return false;
        }
        let after = &self.text[tilde.span().end.offset..];
        !self.complements_group(tilde, &rest[0])
            && !after.starts_with(is_source_space)
            && !after.starts_with('~')
            && (of_and || !after.starts_with('/'))
    }

    fn complements_group(&self, tilde: &Ast, mut next: &Ast) -> bool {
        while let Ast::Repetition(repetition) = next {
            next = &repetition.ast;
        }
        self.operators
            && is_bare(tilde, '~')
            && matches!(next, Ast::Group(group) if group.span.start == tilde.span().end)
    }

    fn sequence(&mut self, items: &'a [Ast], start: usize) -> Piece<'a> {
        let mut pieces = Vec::with_capacity(items.len());
        let mut items = items.iter().peekable();
        while let Some(item) = items.next() {
            pieces.push(match items.next_if(|next| self.complements_group(item, next)) {
                Some(group) => self.item(group, Some(item.span().start.offset)),
                None => self.item(item, None),
            });
        }
        joined(pieces, Shape::Sequence, start)
    }

    /// `tilde` is the place of a `~` that complements the group at the heart of `ast`.
    fn item(&mut self, ast: &'a Ast, tilde: Option<usize>) -> Piece<'a> {
        let span = offsets(ast.span());
        match ast {
            Ast::Repetition(repetition) => {
                let inner = self.item(&repetition.ast, tilde);
                let span = inner.span.start..span.end;
                let shape = Shape::Repeat(repetition, Box::new(inner));
                self.marked(repetition.op.span.start.offset, Piece { shape, span })
            }
            Ast::Group(group) => {
                let inner = Box::new(self.alternation(&group.ast, true));
                let shape = match self.syntax.extensions.get(&span.start) {
                    Some(&Extension::LookAround { behind, negated }) => {
                        Shape::LookAround { behind, negated, inner }
                    }
                    _ => Shape::Group(group, inner),
                };
                let piece = self.marked(span.start, Piece { shape, span });
                match tilde {
                    Some(at) => self.not(at, piece),
                    None => piece,
                }
            }
            leaf => {
                if is_bare(leaf, '&') || is_bare(leaf, '~') {
                    self.marks.push(Mark { at: span.start, role: Role::Text, span: span.clone() });
                }
                let shape = match self.syntax.extensions.get(&span.start) {
                    Some(Extension::Range(range)) => Shape::Range(range, Neighbours::default()),
                    Some(Extension::Foreign(_)) | None => Shape::Leaf(leaf),
                    Some(extension) => Shape::Extended(extension),
                };
                self.marked(span.start, Piece { shape, span })
            }
        }
    }

    /// `piece`, as a foreign construct if the syntax has one at `at`.
    fn marked(&self, at: usize, piece: Piece<'a>) -> Piece<'a> {
        match self.syntax.extensions.get(&at) {
            Some(Extension::Foreign(foreign)) => {
                Piece { span: piece.span.clone(), shape: Shape::Foreign(foreign, Box::new(piece)) }
            }
            _ => piece,
        }
    }

    fn not(&mut self, at: usize, inner: Piece<'a>) -> Piece<'a> {
        let span = at..inner.span.end;
        self.marks.push(Mark { at, role: Role::Not, span: span.clone() });
        Piece { shape: Shape::Not(Box::new(inner)), span }
    }
}

/// A lone piece as itself, or several under `shape`. Having none, it sits at `start`.
fn joined<'a>(
    mut pieces: Vec<Piece<'a>>,
    shape: fn(Vec<Piece<'a>>) -> Shape<'a>,
    start: usize,
) -> Piece<'a> {
    let span = match &pieces[..] {
        [] => start..start,
        [_] => return pieces.remove(0),
        [first, .., last] => first.span.start..last.span.end,
    };
    Piece { shape: shape(pieces), span }
}

fn items_of(branch: &Ast) -> &[Ast] {
    match branch {
        Ast::Concat(concat) => &concat.asts,
        Ast::Empty(_) => &[],
        item => std::slice::from_ref(item),
    }
}

fn without_leading_spaces(items: &[Ast]) -> &[Ast] {
    &items[items.iter().take_while(|item| is_space(item)).count()..]
}

fn without_trailing_spaces(items: &[Ast]) -> &[Ast] {
    &items[..items.len() - items.iter().rev().take_while(|item| is_space(item)).count()]
}

fn is_bare(ast: &Ast, c: char) -> bool {
    matches!(ast, Ast::Literal(literal) if literal.c == c && literal.kind == ast::LiteralKind::Verbatim)
}

fn is_space(ast: &Ast) -> bool {
    is_bare(ast, ' ')
}

/// A line break counts too, for patterns spread over lines under `(?x)`.
fn is_source_space(c: char) -> bool {
    c == ' ' || c == '\n'
}

fn is_flag_item(ast: &Ast) -> bool {
    matches!(ast, Ast::Flags(_))
}

fn is_assertion(ast: &Ast, kinds: [AssertionKind; 2]) -> bool {
    matches!(ast, Ast::Assertion(assertion) if kinds.contains(&assertion.kind))
}
