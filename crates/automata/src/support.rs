//! Mirkin's support `π`, with `&`: a set of expressions that holds every partial derivative by a
//! text that is not empty, found without taking any.

use crate::Result;
use crate::limit::Budget;
use crate::written::{EPSILON, Id, Shape, Written};

impl Written {
    pub(crate) fn support(&mut self, id: Id, budget: &mut Budget) -> Result<Vec<Id>> {
        let mut members = match self.shape(id) {
            Shape::Epsilon => Vec::new(),
            Shape::Letter(_) => vec![EPSILON],
            Shape::Or(a, b) => [self.support(a, budget)?, self.support(b, budget)?].concat(),
            Shape::Concat(head, tail) => {
                [self.support_before(head, tail, budget)?, self.support(tail, budget)?].concat()
            }
            Shape::Star(inner) | Shape::Plus(inner) | Shape::Optional(inner) => {
                let later = self.later_rounds(id);
                self.support_before(inner, later, budget)?
            }
            Shape::And(a, b) => {
                let (left, right) = (self.support(a, budget)?, self.support(b, budget)?);
                budget.limit.hold(left.len().saturating_mul(right.len()))?;
                let pairs = left.iter().flat_map(|&a| right.iter().map(move |&b| Shape::And(a, b)));
                pairs.map(|pair| self.make(pair)).collect()
            }
        };
        budget.store(members.len() + 1)?;
        members.sort_unstable();
        members.dedup();
        budget.limit.hold(members.len())?;
        Ok(members)
    }

    /// `π(id) ⊙ tail`.
    fn support_before(&mut self, id: Id, tail: Id, budget: &mut Budget) -> Result<Vec<Id>> {
        let members = self.support(id, budget)?;
        Ok(members.into_iter().map(|member| self.make(Shape::Concat(member, tail))).collect())
    }
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;
    use xgrep_syntax::Set;

    use super::{Budget, EPSILON, Id, Shape, Written};
    use crate::Limit;

    fn random(written: &mut Written, rng: &mut Rng, depth: u32) -> Id {
        if depth == 0 {
            let first = rng.u32(..2);
            let letter = written.letter(Set::new([(first, rng.u32(first..2))]));
            return if rng.u8(..8) == 0 { EPSILON } else { letter };
        }
        let (a, b) = (random(written, rng, depth - 1), random(written, rng, depth - 1));
        let loops = [Shape::Star(a), Shape::Plus(a), Shape::Optional(a)];
        let shapes =
            [Shape::Or(a, b), Shape::And(a, b), Shape::Concat(a, b), loops[rng.usize(..3)]];
        written.make(shapes[rng.usize(..4)])
    }

    #[test]
    fn partial_derivatives_lie_within_the_support() {
        let mut rng = Rng::with_seed(1);
        for _ in 0..1000 {
            let (mut written, mut budget) = (Written::new(), Budget::new(Limit::default()));
            let root = random(&mut written, &mut rng, 5);
            let support = written.support(root, &mut budget).unwrap();
            let graph =
                written.partial_graph([&[root], &support[..]].concat(), &mut budget).unwrap();
            for &(_, to) in graph.moves.iter().flatten() {
                assert!(support.contains(&graph.states[to as usize]));
            }
        }
    }
}
