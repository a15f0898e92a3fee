//! Decides from all the patterns at once whether smart case ignores case.

use std::convert::Infallible;

use regex_syntax::ast::{self, Ast, ClassSetItem};

use crate::extended::{Extension, Syntax};
use crate::operators::{Piece, Shape};

/// What the literal characters seen so far say.
#[derive(Default)]
pub(crate) struct SmartCase {
    has_literal: bool,
    has_capital: bool,
}

impl SmartCase {
    pub(crate) fn ignores_case(&self) -> bool {
        self.has_literal && !self.has_capital
    }

    pub(crate) fn see(&mut self, c: char) {
        self.has_literal = true;
        self.has_capital |= c.is_uppercase();
    }

    /// Sees a text in PCRE2's syntax as `rg -P` does: every character counts as a literal, but one
    /// after a backslash. So `\p{Lu}` has a capital, and `\x42` has none.
    pub(crate) fn see_pcre2_text(&mut self, text: &str, syntax: &Syntax) {
        let mut characters = text.char_indices();
        while let Some((at, c)) = characters.next() {
            self.see(c);
            if c == '\\' {
                characters.next();
            } else if let Some(Extension::Range(_)) = syntax.extensions.get(&at) {
                characters.find(|it| it.1 == '}');
            }
        }
    }

    /// Sees the literals of `piece`. Operators and layout are none.
    pub(crate) fn see_piece(&mut self, piece: &Piece) {
        match &piece.shape {
            Shape::Leaf(ast) => {
                let Ok(()) = ast::visit(ast, self);
            }
            Shape::Sequence(pieces) | Shape::Or(pieces) | Shape::And(pieces) => {
                pieces.iter().for_each(|piece| self.see_piece(piece));
            }
            Shape::Not(inner)
            | Shape::Group(_, inner)
            | Shape::Repeat(_, inner)
            | Shape::Foreign(_, inner)
            | Shape::LookAround { inner, .. } => self.see_piece(inner),
            Shape::Extended(_) | Shape::Range(..) => {}
        }
    }
}

impl ast::Visitor for &mut SmartCase {
    type Output = ();
    type Err = Infallible;

    fn finish(self) -> Result<(), Infallible> {
        Ok(())
    }

    fn visit_pre(&mut self, ast: &Ast) -> Result<(), Infallible> {
        if let Ast::Literal(literal) = ast {
            self.see(literal.c);
        }
        Ok(())
    }

    fn visit_class_set_item_pre(&mut self, item: &ClassSetItem) -> Result<(), Infallible> {
        match item {
            ClassSetItem::Literal(literal) => self.see(literal.c),
            ClassSetItem::Range(range) => {
                self.see(range.start.c);
                self.see(range.end.c);
            }
            _ => {}
        }
        Ok(())
    }
}
