//! Mirkin's support `π`: a set of expressions that holds every partial derivative by a text that
//! is not empty, found without taking any. With `&` alone it is taken of the expression as written,
//! and with `~` of the normal form (Bastos, Propositions 5.18 and 6.9).

use xgrep_algebra::{Expr, Node};

use crate::limit::Budget;
use crate::written::{EPSILON, Id, Shape, Written};
use crate::{Result, Space};

impl Written {
    pub(crate) fn support(&mut self, id: Id, budget: &mut Budget) -> Result<Vec<Id>> {
        let mut members = match self.shape(id) {
            Shape::Epsilon | Shape::Look(_) => Vec::new(),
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

impl Space {
    /// The support of an S-normal expression without assertions. `∅` is left out of it.
    pub(crate) fn support(&mut self, expr: Expr) -> Result<Vec<Expr>> {
        let mut members = Vec::new();
        match self.algebra.node(expr) {
            Node::Nothing | Node::Epsilon | Node::Look(_) => {}
            Node::Class(_) => members.push(Expr::EPSILON),
            Node::Or(list) => {
                for branch in self.algebra.parts(list).to_vec() {
                    members.extend(self.support(branch)?);
                }
            }
            Node::Concat(..) => {
                let mut rest = expr;
                while rest != Expr::EPSILON {
                    let (head, tail) = self.algebra.split(rest);
                    let heads = self.support(head)?;
                    self.add_followed_by(&mut members, &heads, tail)?;
                    rest = tail;
                }
            }
            Node::Repeat(inner, min, max) => {
                let rounds = self.support(inner)?;
                for done in 1..=max.unwrap_or(min.max(1)) {
                    let (min, max) = (min.saturating_sub(done), max.map(|max| max - done));
                    let later = self.algebra.repeat(inner, min, max);
                    self.add_followed_by(&mut members, &rounds, later)?;
                }
            }
            Node::And(list) => {
                members.push(Expr::ANYTHING);
                for operand in self.algebra.parts(list).to_vec() {
                    let choices = self.support(operand)?;
                    members = self.intersections(&members, &choices)?;
                }
            }
            // One member for each subset of `π(r)`: the intersection of their complements.
            Node::Not(inner) => {
                members.push(Expr::ANYTHING);
                for member in self.support(inner)? {
                    let choices = [Expr::ANYTHING, self.algebra.not(member)];
                    members = self.intersections(&members, &choices)?;
                }
            }
        }
        self.distinct(members)
    }

    fn add_followed_by(&mut self, all: &mut Vec<Expr>, heads: &[Expr], tail: Expr) -> Result<()> {
        self.budget.store(heads.len())?;
        all.extend(heads.iter().map(|&head| self.algebra.concat(head, tail)));
        Ok(())
    }

    fn intersections(&mut self, left: &[Expr], right: &[Expr]) -> Result<Vec<Expr>> {
        self.budget.store(left.len().saturating_mul(right.len()).saturating_mul(4))?;
        let pairs = left.iter().flat_map(|&a| right.iter().map(move |&b| [a, b]));
        let members = pairs.map(|pair| self.algebra.and(pair)).collect();
        self.distinct(members)
    }

    fn distinct(&mut self, mut members: Vec<Expr>) -> Result<Vec<Expr>> {
        members.retain(|&member| member != Expr::NOTHING);
        members.sort_unstable();
        members.dedup();
        self.budget.limit.hold(members.len()).map(|()| members)
    }
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;
    use xgrep_syntax::Set;

    use super::{Budget, EPSILON, Id, Shape, Written};
    use crate::complement::LinearForms;
    use crate::random::{Syntax, cases};
    use crate::{Limit, Sigma, Space};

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

    /// Bastos's Proposition 5.19. The constructors simplify more than the thesis does, so a partial derivative
    /// may have another form than its member of the support.
    #[test]
    fn partial_derivatives_of_a_complement_lie_within_the_support() {
        let mut checked = 0;
        for case in cases(31, 500, Syntax::Not).filter(|case| case.pattern.has_complement()) {
            let limit = Limit::states(300);
            let mut space = Space::new(&[&case.pattern], &Sigma::Characters, limit).unwrap();
            let expr = space.language(&case.pattern);
            let Ok(support) = space.support(expr) else { continue };
            let graph = LinearForms::new(&mut space, false).graph(&[expr]).unwrap();
            for rest in graph.states[1..].iter().filter(|rest| !support.contains(&rest.expr)) {
                let mut equals = |&member| {
                    let disagreement = space.disagreement(member, rest.expr);
                    space.is_empty(disagreement).unwrap()
                };
                assert!(support.iter().any(&mut equals), "{}", case.text);
            }
            checked += 1;
        }
        assert!(checked > 100, "{checked}");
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
