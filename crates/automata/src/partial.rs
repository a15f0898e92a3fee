//! Antimirov's partial derivatives of a written expression, with `&`, by linear forms.

use std::rc::Rc;

use crate::Result;
use crate::graph::Graph;
use crate::limit::Budget;
use crate::written::{EPSILON, Id, LinearForm, Shape, Written};

impl Written {
    /// The automaton whose states are `seeds` and their partial derivatives.
    pub(crate) fn partial_graph(
        &mut self,
        seeds: Vec<Id>,
        budget: &mut Budget,
    ) -> Result<Graph<Id>> {
        Graph::explore(seeds, budget.limit, |&id| {
            Ok((self.nullable(id), self.linear_form(id, budget)?.to_vec()))
        })
    }

    pub(crate) fn linear_form(&mut self, id: Id, budget: &mut Budget) -> Result<LinearForm> {
        if let Some(known) = self.linear_forms.get(&id) {
            return Ok(Rc::clone(known));
        }
        let mut pairs = match self.shape(id) {
            Shape::Epsilon | Shape::Look(_) => Vec::new(),
            Shape::Letter(class) => self.class(class).members().map(|on| (on, EPSILON)).collect(),
            Shape::Or(a, b) => {
                [self.linear_form(a, budget)?, self.linear_form(b, budget)?].concat()
            }
            Shape::Concat(head, tail) => {
                let mut pairs = self.followed_by(head, tail, budget)?;
                if self.nullable(head) {
                    pairs.extend(self.linear_form(tail, budget)?.iter());
                }
                pairs
            }
            Shape::Star(inner) | Shape::Plus(inner) | Shape::Optional(inner) => {
                let later = self.later_rounds(id);
                self.followed_by(inner, later, budget)?
            }
            Shape::And(a, b) => {
                let (left, right) = (self.linear_form(a, budget)?, self.linear_form(b, budget)?);
                intersections(&left, &right, budget, |a, b| self.make(Shape::And(a, b)))?
            }
        };
        budget.store(pairs.len())?;
        pairs.sort_unstable();
        pairs.dedup();
        let form = LinearForm::from(pairs);
        self.linear_forms.insert(id, Rc::clone(&form));
        Ok(form)
    }

    /// `lf(id) ⊙ tail`.
    fn followed_by(&mut self, id: Id, tail: Id, budget: &mut Budget) -> Result<Vec<(u32, Id)>> {
        let form = self.linear_form(id, budget)?;
        Ok(form.iter().map(|&(on, rest)| (on, self.make(Shape::Concat(rest, tail)))).collect())
    }
}

/// The intersection of two sorted linear forms: each two pairs that have one symbol give a pair.
pub(crate) fn intersections<T: Copy>(
    left: &[(u32, T)],
    right: &[(u32, T)],
    budget: &mut Budget,
    mut and: impl FnMut(T, T) -> T,
) -> Result<Vec<(u32, T)>> {
    let mut pairs = Vec::new();
    for &(on, a) in left {
        let partners = on_symbol(right, on);
        budget.store(partners.len())?;
        pairs.extend(partners.iter().map(|&(_, b)| (on, and(a, b))));
    }
    Ok(pairs)
}

/// The pairs of a sorted linear form that have this symbol.
pub(crate) fn on_symbol<T>(form: &[(u32, T)], symbol: u32) -> &[(u32, T)] {
    let from_symbol = &form[form.partition_point(|pair| pair.0 < symbol)..];
    &from_symbol[..from_symbol.partition_point(|pair| pair.0 == symbol)]
}
