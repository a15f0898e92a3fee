//! The prefixes of a term's matches, for a search that gets its text in pieces.

use xgrep_syntax::Tree;

use crate::{Expr, Lowering};

/// Supersets of what a tree matches, and of the texts after which it still has to see more.
#[derive(Clone, Copy)]
struct Widened {
    whole: Expr,
    unfinished: Expr,
}

impl Lowering<'_> {
    /// A superset of the texts after which `tree` has to see more to know where its match ends, or
    /// whether there is one. The lowering must go backward. Assertions are taken to hold.
    pub fn unfinished(&mut self, tree: &Tree) -> Expr {
        self.widened(tree).unfinished
    }

    fn widened(&mut self, tree: &Tree) -> Widened {
        let (whole, unfinished) = match tree {
            _ if let Some(around) = tree.look_around() => {
                let body = if around.behind { Expr::EPSILON } else { self.unfinished(around.body) };
                (Expr::EPSILON, self.algebra.or([Expr::EPSILON, body]))
            }
            Tree::Class(class) => (self.class(*class), Expr::EPSILON),
            Tree::Look(_) => (Expr::EPSILON, Expr::EPSILON),
            // An empty match after `\K` belongs to the line that follows.
            Tree::Group(_, 0) => (Expr::EPSILON, Expr::EPSILON),
            Tree::Group(inner, _) => return self.widened(inner),
            Tree::Concat(parts) => return self.widened_sequence(parts),
            Tree::Or(parts) | Tree::And(parts) => {
                let parts: Vec<_> = parts.iter().map(|part| self.widened(part)).collect();
                let (wholes, unfinished) =
                    (parts.iter().map(|it| it.whole), parts.iter().map(|it| it.unfinished));
                match tree {
                    Tree::Or(_) => (self.algebra.or(wholes), self.algebra.or(unfinished)),
                    _ => (self.algebra.and(wholes), self.algebra.or(unfinished)),
                }
            }
            Tree::Not { inner, dot } => {
                let (dot, inner) = (self.widened(dot).whole, self.unfinished(inner));
                let any = self.algebra.repeat(dot, 0, None);
                (any, self.algebra.or([any, inner]))
            }
            Tree::Repeat(_, repeat) if repeat.max == Some(0) => (Expr::EPSILON, Expr::NOTHING),
            Tree::Repeat(inner, repeat) => {
                let inner = self.widened(inner);
                let done = self.algebra.repeat(inner.whole, 0, repeat.max.map(|max| max - 1));
                let whole = self.algebra.repeat(inner.whole, repeat.min, repeat.max);
                (whole, self.algebra.concat(inner.unfinished, done))
            }
        };
        Widened { whole, unfinished }
    }

    /// Halving keeps the expression of a long sequence shallow.
    fn widened_sequence(&mut self, parts: &[Tree]) -> Widened {
        let (first, second) = match parts {
            [] => return Widened { whole: Expr::EPSILON, unfinished: Expr::NOTHING },
            [only] => return self.widened(only),
            _ => parts.split_at(parts.len() / 2),
        };
        let (first, second) = (self.widened_sequence(first), self.widened_sequence(second));
        let in_second = self.algebra.concat(second.unfinished, first.whole);
        Widened {
            whole: self.algebra.concat(second.whole, first.whole),
            unfinished: self.algebra.or([first.unfinished, in_second]),
        }
    }
}
