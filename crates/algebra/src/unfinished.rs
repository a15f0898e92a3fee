//! The prefixes of a term's matches, for a search that gets its text in pieces.

use xgrep_syntax::{Tree, View};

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
        let (whole, unfinished) = match tree.view() {
            View::LookAround(around) => {
                let body = if around.behind { Expr::EPSILON } else { self.unfinished(around.body) };
                (Expr::EPSILON, self.algebra.or([Expr::EPSILON, body]))
            }
            View::Class(class) => (self.class(class), Expr::EPSILON),
            View::Look(_) => (Expr::EPSILON, Expr::EPSILON),
            // An empty match after `\K` belongs to the line that follows.
            View::Group(_, 0) => (Expr::EPSILON, Expr::EPSILON),
            View::Group(inner, _) => return self.widened(inner),
            View::Concat(parts) => return self.widened_sequence(parts),
            View::Or(parts) | View::And(parts) => {
                let parts: Vec<_> = parts.iter().map(|part| self.widened(part)).collect();
                let (wholes, unfinished) =
                    (parts.iter().map(|it| it.whole), parts.iter().map(|it| it.unfinished));
                match tree.view() {
                    View::Or(_) => (self.algebra.or(wholes), self.algebra.or(unfinished)),
                    _ => (self.algebra.and(wholes), self.algebra.or(unfinished)),
                }
            }
            View::Not { inner, dot } => {
                let (dot, inner) = (self.widened(dot).whole, self.unfinished(inner));
                let any = self.algebra.repeat(dot, 0, None);
                (any, self.algebra.or([any, inner]))
            }
            View::Repeat(_, repeat) if repeat.max == Some(0) => (Expr::EPSILON, Expr::NOTHING),
            View::Repeat(inner, repeat) => {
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
