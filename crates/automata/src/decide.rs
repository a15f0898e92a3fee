//! Emptiness, to which containment and equality reduce. Derivatives are explored lazily, the most
//! promising first, so a witness is often found in a small corner of a huge automaton.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;
use xgrep_algebra::{Expr, Symbol};

use crate::examples::Texts;
use crate::space::Residual;
use crate::{Result, Space};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Goal {
    /// An A* search: the estimate never overshoots, so the first text found is a shortest.
    Shortest,
    /// A greedy search, which is as exact about emptiness and much quicker where `&` joins many terms.
    Any,
}

struct Visit {
    rest: Residual,
    length: usize,
    /// The visit before, and the character read since.
    from: Option<(usize, char)>,
    /// The `\r` of a line's end has been read, so nothing can follow.
    ended: bool,
}

impl Space {
    /// Whether `expr` has no text.
    ///
    /// # Errors
    /// The work passes the limit.
    pub fn is_empty(&mut self, expr: Expr) -> Result<bool> {
        Ok(self.search(Residual::start(expr), Goal::Any)?.is_none())
    }

    /// A shortest text of `expr`, of readable characters where there is a choice.
    ///
    /// # Errors
    /// The work passes the limit.
    pub fn shortest(&mut self, expr: Expr) -> Result<Option<String>> {
        let Some(found) = self.search(Residual::start(expr), Goal::Shortest)? else {
            return Ok(None);
        };
        // The text in hand is right already, so it stands if a better one costs too much.
        let most_readable = Texts::new(expr, found.chars().count()).next(self);
        Ok(Some(most_readable.ok().flatten().unwrap_or(found)))
    }

    pub(crate) fn search(&mut self, start: Residual, goal: Goal) -> Result<Option<String>> {
        let samples = self.samples();
        let mut visits = vec![Visit { rest: start, length: 0, from: None, ended: false }];
        let mut lengths = FxHashMap::from_iter([((start, false), 0)]);
        let mut queue = BinaryHeap::from([(Reverse(0), 0, Reverse(0))]);
        while let Some((_, _, Reverse(index))) = queue.pop() {
            let Visit { rest, length, ended, .. } = visits[index];
            if self.accepts(rest) {
                let steps = std::iter::successors(visits[index].from, |from| visits[from.0].from);
                let backwards: Vec<char> = steps.map(|from| from.1).collect();
                return Ok(Some(backwards.into_iter().rev().collect()));
            }
            if ended || lengths[&(rest, ended)] < length {
                continue;
            }
            for &(symbol, sample) in &samples {
                let (rest, length, ended) =
                    (self.step(rest, symbol)?, length + 1, sample.is_none());
                let is_news = |&known: &usize| goal == Goal::Shortest && length < known;
                if rest.expr == Expr::NOTHING || !lengths.get(&(rest, ended)).is_none_or(is_news) {
                    continue;
                }
                lengths.insert((rest, ended), length);
                self.budget.limit.hold(lengths.len())?;
                let estimate = self.estimates.of(&self.algebra, rest.expr);
                let distance = match goal {
                    Goal::Shortest => estimate.least.saturating_add(length),
                    Goal::Any => estimate.wanted,
                };
                queue.push((Reverse(distance), length, Reverse(visits.len())));
                let from = Some((index, sample.unwrap_or('\r')));
                visits.push(Visit { rest, length, from, ended });
            }
        }
        Ok(None)
    }

    /// Each symbol with its most readable character. Only the `\r` of a line's end has none.
    fn samples(&self) -> Vec<(Symbol, Option<char>)> {
        let mut seen = vec![false; self.symbols.len()];
        let readable = self.runs.iter().map(|run| (run.symbol, Some(run.first)));
        readable
            .chain(self.symbols.iter().map(|&symbol| (symbol, None)))
            .filter(|(symbol, _)| !std::mem::replace(&mut seen[symbol.index()], true))
            .collect()
    }
}
