//! Turns the pieces of one term into a [`Tree`], carrying the flags from left to right.

use std::ops::Range;

use regex_syntax::ast::{self, AssertionKind, Ast, RepetitionKind, RepetitionRange};

use crate::classes::{Classes, byte_member};
use crate::error::offsets;
use crate::limits::{MAX_LOOK_AROUND_NESTING, MAX_REPETITION};
use crate::operators::{Piece, Shape};
use crate::{Boundary, Crlf, Error, Group, Look, Options, Repeat, Tree};

/// The flags in force at one place.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Flags {
    pub(crate) case_insensitive: bool,
    pub(crate) unicode: bool,
    pub(crate) dot_matches_newline: bool,
    pub(crate) crlf: bool,
    line_anchors: bool,
    swap_greed: bool,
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
    pub(crate) in_operand: bool,
    pub(crate) look_around_depth: u32,
    /// The first lazy repetition of the term, outside look-arounds.
    pub(crate) lazy: Option<Range<usize>>,
    /// The last `\K` so far.
    pub(crate) reset_start: Option<Range<usize>>,
}

impl Translator<'_, '_> {
    pub(crate) fn term(&mut self, piece: &Piece) -> Result<Tree, Error> {
        self.lazy = None;
        let tree = self.tree(piece)?;
        match self.lazy.take() {
            Some(span) if tree.has_operators() => Err(Error::new(
                self.text,
                span,
                "a term with & or ~ takes its longest match, so it cannot repeat lazily",
                "say what the text must not hold: for `a.*?b` write `a~(.*b.*)b`",
            )),
            _ => Ok(tree),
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
        let number = self.groups.as_mut().filter(|_| group.is_capturing()).map(|groups| {
            let (in_operand, source) = (self.in_operand, self.source);
            let (in_look_around, span) = (self.look_around_depth > 0, offsets(&group.span));
            groups.push(Group { name, in_operand, in_look_around, source, span });
            groups.len() as u32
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

    pub(crate) fn tree(&mut self, piece: &Piece) -> Result<Tree, Error> {
        let tree = match &piece.shape {
            Shape::Leaf(ast) => self.leaf(ast)?,
            Shape::Range(range, neighbours) => {
                let unicode = self.options.unicode;
                range.lower(self.text, piece.span.clone(), neighbours, unicode, self.classes)?
            }
            Shape::ResetStart => {
                self.reset_start = Some(piece.span.clone());
                Tree::reset_start()
            }
            Shape::LookAround { behind, negated, inner } => {
                let body = self.look_around_body(inner, piece.span.clone())?;
                if *behind { Tree::behind(body, *negated) } else { Tree::ahead(body, *negated) }
            }
            Shape::Sequence(pieces) => {
                let mut parts = self.trees(pieces)?;
                parts.retain(|part| !matches!(part, Tree::Concat(inner) if inner.is_empty()));
                Tree::Concat(parts)
            }
            Shape::Or(pieces) => Tree::Or(self.branches(pieces)?),
            Shape::And(pieces) => Tree::And(self.as_operand(|this| this.trees(pieces))?),
            Shape::Not(inner) => Tree::Not {
                dot: Box::new(self.dot(piece.span.clone())?),
                inner: Box::new(self.as_operand(|this| this.tree(inner))?),
            },
            Shape::Group(group, inner) => match self.in_group(group, |this| this.tree(inner))? {
                (tree, Some(number)) => Tree::Group(Box::new(tree), number),
                (tree, None) => tree,
            },
            Shape::Repeat(repetition, inner) => {
                Tree::Repeat(Box::new(self.tree(inner)?), self.repeat(repetition)?)
            }
        };
        self.check_reset_start(piece)?;
        Ok(tree)
    }

    fn look_around_body(&mut self, body: &Piece, span: Range<usize>) -> Result<Tree, Error> {
        if self.look_around_depth == MAX_LOOK_AROUND_NESTING {
            let cause =
                format!("look-arounds nest deeper than the limit of {MAX_LOOK_AROUND_NESTING}");
            let help = "put them side by side, as in (?=a)(?=b), or join the conditions with &";
            return Err(Error::new(self.text, span, cause, help));
        }
        // Only whether it matches counts, so its preferences are nothing to the term.
        let outer = (self.flags, self.lazy.take());
        self.look_around_depth += 1;
        let tree = self.tree(body)?;
        self.look_around_depth -= 1;
        (self.flags, self.lazy) = outer;
        Ok(tree)
    }

    /// Refuses a `\K` in `piece`, which has just been read, if no one match passes through that.
    fn check_reset_start(&self, piece: &Piece) -> Result<(), Error> {
        let Some(span) = self.reset_start.clone().filter(|span| piece.span.contains(&span.start))
        else {
            return Ok(());
        };
        let place = match piece.shape {
            Shape::LookAround { .. } => "a look-around",
            Shape::And(_) | Shape::Not(_) => "an operand of & or ~ within a term",
            _ => return Ok(()),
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

    fn leaf(&mut self, ast: &Ast) -> Result<Tree, Error> {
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
