//! Brzozowski's DFA: a state for each S-normal derivative.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use xgrep_algebra::{Expr, Kind};

use crate::graph::Graph;
use crate::space::Residual;
use crate::{Result, Space};

impl Space {
    /// The texts that make a text of `expr` when they follow `text`.
    ///
    /// # Errors
    /// The text leaves the alphabet, or the work passes the limit.
    pub fn derivative(&mut self, expr: Expr, text: &str) -> Result<Expr> {
        let rest = self.read(expr, text)?;
        let rest = self.standing_alone(rest)?;
        self.without_look_around(rest)
    }

    /// The complete DFA: move `i` of each state is the one on symbol `i`.
    pub(crate) fn derivative_graph(&mut self, expr: Expr) -> Result<Graph<Expr>> {
        let mut known = FxHashMap::default();
        Graph::explore([expr], self.budget.limit, |&expr| {
            let mut moves = Vec::with_capacity(self.symbols.len());
            for index in 0..self.symbols.len() {
                let rest = self.step(Residual::start(expr), self.symbols[index])?;
                let target = match known.get(&rest) {
                    Some(&target) => target,
                    None => self.standing_alone(rest)?,
                };
                known.insert(rest, target);
                moves.push((index as u32, target));
            }
            Ok((self.accepts(Residual::start(expr)), moves))
        })
    }

    /// An expression for `rest` that means the same at the start of a text. Where an assertion sees
    /// what came before, the first character is split off: `r = δ(r) ∪ ⋃ a·dₐr`.
    pub(crate) fn standing_alone(&mut self, rest: Residual) -> Result<Expr> {
        if rest.before == Kind::Edge {
            return Ok(rest.expr);
        }
        let alone = Residual::start(rest.expr);
        let mut differs = self.accepts(rest) != self.accepts(alone);
        let mut by_target = BTreeMap::<Expr, Vec<_>>::new();
        for symbol in self.symbols.clone() {
            let target = self.step(rest, symbol)?.expr;
            differs = differs || target != self.step(alone, symbol)?.expr;
            by_target.entry(target).or_default().push(symbol);
        }
        if !differs {
            return Ok(rest.expr);
        }
        let mut branches = Vec::from_iter(self.accepts(rest).then_some(Expr::EPSILON));
        for (target, symbols) in by_target {
            let first = self.algebra.class(symbols);
            branches.push(self.algebra.concat(first, target));
        }
        Ok(self.algebra.or(branches))
    }
}
