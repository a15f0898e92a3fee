//! Turns the pieces of one term into a [`Tree`], carrying the flags from left to right.

use std::ops::Range;

use regex_syntax::ast::{self, AssertionKind, Ast, RepetitionKind, RepetitionRange};

use crate::classes::{Classes, byte_member};
use crate::error::offsets;
use crate::extended::Extension;
use crate::limits::{MAX_LOOK_AROUND_NESTING, MAX_REPETITION};
use crate::operators::{Piece, Shape};
use crate::pcre2::{GroupTable, TermState};
use crate::{Boundary, Crlf, Error, Group, Look, Options, Pcre2Term, Repeat, Tree};

const OPERAND: &str = "an operand of & or ~ within a term";

/// The flags in force at one place.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Flags {
    pub(crate) case_insensitive: bool,
    pub(crate) unicode: bool,
    pub(crate) dot_matches_newline: bool,
    pub(crate) crlf: bool,
    pub(crate) line_anchors: bool,
    pub(crate) swap_greed: bool,
    /// The parser has applied it; it is here because it changes what a class's text means.
    ignore_whitespace: bool,
}

impl Flags {
    pub(crate) fn new(options: &Options, case_insensitive: bool) -> Flags {
        Flags {
            case_insensitive,
            unicode: options.unicode,
            dot_matches_newline: options.multiline && options.dot_matches_newline,
            crlf: options.crlf == Crlf::On,
            line_anchors: options.line_anchors,
            swap_greed: false,
            ignore_whitespace: false,
        }
    }

    fn apply(&mut self, written: &ast::Flags) {
        for (flag, value) in [
            (ast::Flag::CaseInsensitive, &mut self.case_insensitive),
            (ast::Flag::Unicode, &mut self.unicode),
            (ast::Flag::DotMatchesNewLine, &mut self.dot_matches_newline),
            (ast::Flag::CRLF, &mut self.crlf),
            (ast::Flag::MultiLine, &mut self.line_anchors),
            (ast::Flag::SwapGreed, &mut self.swap_greed),
            (ast::Flag::IgnoreWhitespace, &mut self.ignore_whitespace),
        ] {
            *value = written.flag_state(flag).unwrap_or(*value);
        }
    }
}

/// The state of translating one pattern text.
pub(crate) struct Translator<'a, 'q> {
    pub(crate) text: &'a str,
    pub(crate) source: usize,
    pub(crate) options: &'a Options,
    pub(crate) flags: Flags,
    pub(crate) classes: &'q mut Classes<'a>,
    /// Where capturing groups are recorded; a filter's are not.
    pub(crate) groups: Option<&'q mut Vec<Group>>,
    /// How many of those are from earlier texts, or from the values of field tests so far.
    pub(crate) groups_before: u32,
    /// Only for a text in PCRE2's syntax.
    pub(crate) pcre2_groups: Option<&'q GroupTable>,
    pub(crate) pcre2: TermState,
    pub(crate) in_operand: bool,
    pub(crate) look_around_depth: u32,
    /// The first lazy repetition of the term, outside look-arounds.
    pub(crate) lazy: Option<Range<usize>>,
    /// The last `\K` so far.
    pub(crate) reset_start: Option<Range<usize>>,
}

impl Translator<'_, '_> {
    /// Its tree, and the term for PCRE2 if that tree is only a superset.
    pub(crate) fn term(&mut self, piece: &Piece) -> Result<(Tree, Option<Pcre2Term>), Error> {
        self.lazy = None;
        let (flags, mut tree) = (self.flags, self.tree(piece)?);
        let table = self.pcre2_groups;
        let finish = |table| self.finish_pcre2_term(piece, &mut tree, flags, table);
        let foreign = table.map(finish).transpose()?.flatten();
        match self.lazy.take() {
            Some(span) if tree.has_operators() => Err(Error::new(
                self.text,
                span,
                "a term with & or ~ takes its longest match, so it cannot repeat lazily",
                "say what the text must not hold: for `a.*?b` write `a~(.*b.*)b`",
            )),
            _ => Ok((tree, foreign)),
        }
    }

    /// The whole text as a literal.
    pub(crate) fn fixed(&mut self) -> Result<Tree, Error> {
        let mut parts = Vec::with_capacity(self.text.len());
        for (at, c) in self.text.char_indices() {
            let literal = self.classes.literal(c.into(), self.flags);
            parts.push(literal.map_err(|error| error.at(self.text, at..at + c.len_utf8()))?);
        }
        Ok(Tree::Concat(parts))
    }

    /// Runs `inside` under the group's flags. Gives the group's number too, if it captures.
    pub(crate) fn in_group<T>(
        &mut self,
        group: &ast::Group,
        inside: impl FnOnce(&mut Self) -> Result<T, Error>,
    ) -> Result<(T, Option<u32>), Error> {
        let outer = self.flags;
        let name = match &group.kind {
            ast::GroupKind::CaptureIndex(_) => None,
            ast::GroupKind::CaptureName { name, .. } => Some(name.name.clone()),
            ast::GroupKind::NonCapturing(flags) => {
                self.flags.apply(flags);
                None
            }
        };
        let number = self.groups.as_mut().zip(group.capture_index()).map(|(groups, index)| {
            let (in_operand, source) = (self.in_operand, self.source);
            let in_look_around = self.look_around_depth > 0
                && !(self.pcre2_groups.is_some() && self.options.look_around_groups);
            let (number, span) = (self.groups_before + index, offsets(&group.span));
            // The branches of a `(?|` share their numbers.
            if number as usize > groups.len() {
                groups.push(Group { name, in_operand, in_look_around, source, span });
            }
            number
        });
        let result = inside(self)?;
        self.flags = outer;
        Ok((result, number))
    }

    pub(crate) fn as_operand<T>(&mut self, inside: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.in_operand, true);
        let result = inside(self);
        self.in_operand = outer;
        result
    }

    /// It recurses to the depth of the pattern, so each case has a function and a frame of its own.
    pub(crate) fn tree(&mut self, piece: &Piece) -> Result<Tree, Error> {
        match &piece.shape {
            Shape::Extended(Extension::ResetStart) => {
                self.reset_start = Some(piece.span.clone());
                Ok(Tree::reset_start())
            }
            Shape::Extended(Extension::FieldTest(written)) => Err(self.misplaced_test(written)),
            Shape::Leaf(ast) if self.pcre2_groups.is_none() => self.leaf(ast),
            Shape::Leaf(_) | Shape::Extended(_) => self.pcre2_leaf(piece),
            Shape::Foreign(foreign, plain) => self.widened(foreign, plain),
            Shape::Range(range, neighbours) => {
                let unicode = self.options.unicode;
                range.lower(self.text, piece.span.clone(), neighbours, unicode, self.classes)
            }
            Shape::LookAround { behind, negated, inner } => {
                self.look_around(piece, inner, *behind, *negated)
            }
            Shape::Sequence(pieces) => self.sequence(pieces),
            Shape::Or(pieces) => self.branches(pieces).map(Tree::Or),
            Shape::And(operands) => self.and(piece, operands),
            Shape::Not(inner) => self.not(piece, inner),
            Shape::Group(group, inner) => self.group(group, inner),
            Shape::Repeat(repetition, inner) => self.repetition(repetition, inner),
        }
    }

    fn sequence(&mut self, pieces: &[Piece]) -> Result<Tree, Error> {
        let mut parts = self.trees(pieces)?;
        parts.retain(|part| !matches!(part, Tree::Concat(inner) if inner.is_empty()));
        Ok(Tree::Concat(parts))
    }

    fn and(&mut self, whole: &Piece, operands: &[Piece]) -> Result<Tree, Error> {
        let operands = self.as_operand(|this| this.trees(operands))?;
        self.refuse_reset_start(whole, OPERAND).map(|()| Tree::And(operands))
    }

    fn not(&mut self, whole: &Piece, inner: &Piece) -> Result<Tree, Error> {
        let dot = Box::new(self.dot(whole.span.clone())?);
        let inner = Box::new(self.as_operand(|this| this.tree(inner))?);
        self.refuse_reset_start(whole, OPERAND).map(|()| Tree::Not { inner, dot })
    }

    fn group(&mut self, group: &ast::Group, inner: &Piece) -> Result<Tree, Error> {
        let (tree, number) = self.in_group(group, |this| this.tree(inner))?;
        self.note_group(group, &tree);
        Ok(match number {
            Some(number) => Tree::Group(Box::new(tree), number),
            None => tree,
        })
    }

    fn repetition(&mut self, repetition: &ast::Repetition, inner: &Piece) -> Result<Tree, Error> {
        let inner = Box::new(self.tree(inner)?);
        self.repeat(repetition).map(|repeat| Tree::Repeat(inner, repeat))
    }

    fn look_around(
        &mut self,
        whole: &Piece,
        body: &Piece,
        behind: bool,
        negated: bool,
    ) -> Result<Tree, Error> {
        if self.look_around_depth == MAX_LOOK_AROUND_NESTING {
            let cause =
                format!("look-arounds nest deeper than the limit of {MAX_LOOK_AROUND_NESTING}");
            let help = "put them side by side, as in (?=a)(?=b), or join the conditions with &";
            return Err(Error::new(self.text, whole.span.clone(), cause, help));
        }
        // Only whether it matches counts, so its preferences are nothing to the term.
        let (outer, foreign) = ((self.flags, self.lazy.take()), self.pcre2.foreign_count());
        self.look_around_depth += 1;
        let body = self.tree(body)?;
        self.look_around_depth -= 1;
        (self.flags, self.lazy) = outer;
        self.refuse_reset_start(whole, "a look-around")?;
        Ok(match (behind, negated) {
            // A widened body would rule out too much.
            (_, true) if self.pcre2.foreign_count() > foreign => Tree::Concat(Vec::new()),
            (true, _) => Tree::behind(body, negated),
            (false, _) => Tree::ahead(body, negated),
        })
    }

    /// Refuses a `\K` in `piece`, which has just been read and is `place`.
    fn refuse_reset_start(&self, piece: &Piece, place: &str) -> Result<(), Error> {
        let Some(span) = self.reset_start.clone().filter(|span| piece.span.contains(&span.start))
        else {
            return Ok(());
        };
        let help = "move it outside, or write the text before it as a look-behind: (?<=…)";
        Err(Error::new(self.text, span, format!("\\K cannot stand in {place}"), help))
    }

    fn trees(&mut self, pieces: &[Piece]) -> Result<Vec<Tree>, Error> {
        let mut trees = Vec::with_capacity(pieces.len());
        for piece in pieces {
            trees.push(self.tree(piece)?);
        }
        Ok(trees)
    }

    /// A choice of single characters is a class to ripgrep, so it drops a line end as a class does.
    fn branches(&mut self, pieces: &[Piece]) -> Result<Vec<Tree>, Error> {
        if !pieces.iter().all(is_literal) {
            return self.trees(pieces);
        }
        let trees: Vec<_> = pieces.iter().filter_map(|piece| self.tree(piece).ok()).collect();
        if trees.is_empty() { self.trees(pieces) } else { Ok(trees) }
    }

    fn repeat(&mut self, repetition: &ast::Repetition) -> Result<Repeat, Error> {
        let (min, max) = match repetition.op.kind {
            RepetitionKind::ZeroOrOne => (0, Some(1)),
            RepetitionKind::ZeroOrMore => (0, None),
            RepetitionKind::OneOrMore => (1, None),
            RepetitionKind::Range(RepetitionRange::Exactly(count)) => (count, Some(count)),
            RepetitionKind::Range(RepetitionRange::AtLeast(min)) => (min, None),
            RepetitionKind::Range(RepetitionRange::Bounded(min, max)) => (min, Some(max)),
        };
        let span = offsets(&repetition.op.span);
        if max.unwrap_or(min) > MAX_REPETITION {
            let cause = format!("the repetition count is over the limit of {MAX_REPETITION}");
            return Err(Error::new(self.text, span, cause, "use a smaller count, or * or +"));
        }
        let greedy = repetition.greedy != self.flags.swap_greed;
        if !greedy {
            self.lazy.get_or_insert(span);
        }
        Ok(Repeat { min, max, greedy })
    }

    pub(crate) fn leaf(&mut self, ast: &Ast) -> Result<Tree, Error> {
        match ast {
            Ast::Flags(item) => {
                self.flags.apply(&item.flags);
                Ok(Tree::Concat(Vec::new()))
            }
            Ast::Literal(literal) => {
                let member = match literal.byte() {
                    Some(byte) if !self.flags.unicode => byte_member(byte),
                    _ => literal.c.into(),
                };
                let tree = self.classes.literal(member, self.flags);
                tree.map_err(|error| error.at(self.text, offsets(&literal.span)))
            }
            Ast::Dot(span) => self.dot(offsets(span)),
            Ast::Assertion(assertion) => Ok(look(&assertion.kind, self.flags, self.options)),
            class => self.classes.class(self.text, class, self.flags),
        }
    }

    fn dot(&mut self, span: Range<usize>) -> Result<Tree, Error> {
        self.classes.dot(self.flags).map_err(|error| error.at(self.text, span))
    }
}

fn is_literal(piece: &Piece) -> bool {
    match &piece.shape {
        Shape::Leaf(ast) => matches!(ast, Ast::Literal(_)),
        Shape::Sequence(pieces) => matches!(&pieces[..], [only] if is_literal(only)),
        _ => false,
    }
}

/// `tree` between the assertions that the options ask for.
pub(crate) fn bounded(tree: Tree, options: &Options) -> Tree {
    let ends = match options.boundary {
        Boundary::None => return tree,
        Boundary::Word => {
            [AssertionKind::WordBoundaryStartHalf, AssertionKind::WordBoundaryEndHalf]
        }
        Boundary::Line => [AssertionKind::StartLine, AssertionKind::EndLine],
    };
    let [start, end] = ends.map(|kind| look(&kind, Flags::new(options, false), options));
    Tree::Concat(vec![start, tree, end])
}

fn look(kind: &AssertionKind, flags: Flags, options: &Options) -> Tree {
    use AssertionKind::*;
    let word = |unicode, ascii| if flags.unicode { unicode } else { ascii };
    Tree::Look(match kind {
        StartLine if flags.line_anchors && flags.crlf => Look::StartCRLF,
        StartLine if flags.line_anchors => Look::StartLF,
        EndLine if flags.line_anchors && flags.crlf => Look::EndCRLF,
        EndLine if flags.line_anchors => Look::EndLF,
        StartLine | StartText => Look::Start,
        // The text is one line here, and its end includes the `\r`.
        EndLine | EndText if !options.multiline && options.cr_ends_lines() => Look::EndLF,
        EndLine | EndText => Look::End,
        WordBoundary => word(Look::WordUnicode, Look::WordAscii),
        NotWordBoundary => word(Look::WordUnicodeNegate, Look::WordAsciiNegate),
        WordBoundaryStart | WordBoundaryStartAngle => {
            word(Look::WordStartUnicode, Look::WordStartAscii)
        }
        WordBoundaryEnd | WordBoundaryEndAngle => word(Look::WordEndUnicode, Look::WordEndAscii),
        WordBoundaryStartHalf => word(Look::WordStartHalfUnicode, Look::WordStartHalfAscii),
        WordBoundaryEndHalf => word(Look::WordEndHalfUnicode, Look::WordEndHalfAscii),
    })
}
