//! What the form of an expression tells at once: how far it is from a match, and what a derivative costs.

use rustc_hash::FxHashMap;
use xgrep_algebra::{Algebra, Expr, Node, Places};

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Estimate {
    /// No text of the expression is shorter.
    pub(crate) least: usize,
    /// The characters still wanted if the operands of `&` shared none. It is only a guide.
    pub(crate) wanted: usize,
    /// About how many nodes a derivative visits.
    pub(crate) cost: usize,
}

#[derive(Default)]
pub(crate) struct Estimates(FxHashMap<Expr, Estimate>);

impl Estimates {
    pub(crate) fn of(&mut self, algebra: &Algebra, expr: Expr) -> Estimate {
        // Tails can be very long, so they are walked and not recursed into.
        let (mut chain, mut rest) = (Vec::new(), expr);
        let mut estimate = loop {
            match (self.0.get(&rest), algebra.node(rest)) {
                (Some(&known), _) => break known,
                (None, Node::Concat(head, tail)) => {
                    chain.push((rest, head));
                    rest = tail;
                }
                (None, _) => {
                    let estimate = self.of_factor(algebra, rest);
                    self.0.insert(rest, estimate);
                    break estimate;
                }
            }
        };
        for (whole, head) in chain.into_iter().rev() {
            let first = self.of(algebra, head);
            let passes = may_be_empty(algebra, head);
            estimate = Estimate {
                least: first.least.saturating_add(estimate.least),
                wanted: first.wanted.saturating_add(estimate.wanted),
                cost: first.cost.saturating_add(if passes { estimate.cost } else { 0 }),
            };
            self.0.insert(whole, estimate);
        }
        estimate
    }

    fn of_factor(&mut self, algebra: &Algebra, expr: Expr) -> Estimate {
        type Merge = fn(usize, usize) -> usize;
        let mut merged = |list, least: Merge, wanted: Merge| {
            let parts = algebra.parts(list).iter().map(|&part| self.of(algebra, part));
            let all = parts.reduce(|a, b| Estimate {
                least: least(a.least, b.least),
                wanted: wanted(a.wanted, b.wanted),
                cost: a.cost.saturating_add(b.cost),
            });
            all.unwrap_or_default()
        };
        let length = usize::from(!may_be_empty(algebra, expr));
        match algebra.node(expr) {
            Node::Or(list) => merged(list, usize::min, usize::min),
            Node::And(list) => merged(list, usize::max, usize::saturating_add),
            Node::Repeat(inner, min, _) => {
                let round = self.of(algebra, inner);
                Estimate {
                    least: round.least.saturating_mul(min as usize),
                    wanted: round.wanted.saturating_mul(min as usize),
                    cost: round.cost.saturating_add(1),
                }
            }
            Node::Not(inner) => {
                Estimate { least: length, wanted: length, cost: self.of(algebra, inner).cost }
            }
            _ => Estimate { least: length, wanted: length, cost: 1 },
        }
    }
}

fn may_be_empty(algebra: &Algebra, expr: Expr) -> bool {
    algebra.nullable(expr) != Places::NONE || algebra.looks_around(expr)
}
