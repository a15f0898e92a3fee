//! The c-continuation automaton, and its quotient onto the partial derivatives. A continuation is
//! what must follow a set of positions; Chen and Shen call it the repeating term.

use crate::Result;
use crate::graph::Graph;
use crate::limit::Budget;
use crate::position::Positions;
use crate::written::{EPSILON, Id, Shape, Written};

impl Written {
    /// The position automaton, with its continuation beside each state.
    pub(crate) fn continuation_graph(
        &mut self,
        root: Id,
        budget: &mut Budget,
    ) -> Result<Graph<(Positions, Id)>> {
        self.position_graph(root, budget)?.map(|positions| {
            let continuation = match positions[..] {
                [0] => root,
                _ => self.continuation(root, 0, &positions, budget)?,
            };
            Ok((positions, continuation))
        })
    }

    /// `c_I(id)` without its marks. `id` has the positions that follow `before`.
    fn continuation(
        &mut self,
        id: Id,
        before: u32,
        set: &[u32],
        budget: &mut Budget,
    ) -> Result<Id> {
        budget.spend(1)?;
        let middle = |left| before + self.letters(left);
        let shape = match self.shape(id) {
            Shape::Epsilon | Shape::Look(_) | Shape::Letter(_) => return Ok(EPSILON),
            Shape::Or(a, b) | Shape::Concat(a, b) if set[0] > middle(a) => {
                return self.continuation(b, middle(a), set, budget);
            }
            Shape::Or(a, _) => return self.continuation(a, before, set, budget),
            Shape::Concat(a, b) => Shape::Concat(self.continuation(a, before, set, budget)?, b),
            Shape::Star(inner) | Shape::Plus(inner) | Shape::Optional(inner) => {
                Shape::Concat(self.continuation(inner, before, set, budget)?, self.later_rounds(id))
            }
            Shape::And(a, b) => {
                let middle = middle(a);
                let (left, right) = set.split_at(set.partition_point(|&at| at <= middle));
                Shape::And(
                    self.continuation(a, before, left, budget)?,
                    self.continuation(b, middle, right, budget)?,
                )
            }
        };
        Ok(self.make(shape))
    }
}

impl Graph<(Positions, Id)> {
    /// The reachable states, merged where their continuations are equal.
    pub(crate) fn quotient(self) -> Result<Graph<Id>> {
        let reachable = self.reachable();
        let graph = self.retain(&reachable).map(|(_, continuation)| Ok(continuation))?;
        let continuations = graph.states.clone();
        Ok(graph.merge(continuations.into_iter().map(Some)))
    }
}
