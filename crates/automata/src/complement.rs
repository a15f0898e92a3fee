//! Partial derivatives with `~`, by linear forms of S-normal expressions, which keep them finite.
//! Bastos gives two rules for `¬r`: the natural one, and `∂̄`, which splits it where it can.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use xgrep_algebra::{Expr, Kind, Node};

use crate::graph::Graph;
use crate::partial::{intersections, on_symbol};
use crate::space::Residual;
use crate::{Result, Space};

/// Pairs of a symbol's index and a partial derivative by it.
type Pairs = Vec<(u32, Expr)>;

pub(crate) struct LinearForms<'a> {
    space: &'a mut Space,
    split: bool,
    known: FxHashMap<Residual, Rc<Pairs>>,
}

impl<'a> LinearForms<'a> {
    pub(crate) fn new(space: &'a mut Space, split: bool) -> LinearForms<'a> {
        LinearForms { space, split, known: FxHashMap::default() }
    }

    /// The automaton whose states are `seeds` and their partial derivatives.
    pub(crate) fn graph(&mut self, seeds: &[Expr]) -> Result<Graph<Residual>> {
        let seeds = seeds.iter().copied().map(Residual::start);
        Graph::explore(seeds, self.space.budget.limit, |&rest| {
            let form = self.of(rest.expr, rest.before)?;
            let space = &*self.space;
            let target =
                |&(on, to): &(u32, Expr)| (on, space.after(space.symbols[on as usize], to));
            Ok((space.accepts(rest), form.iter().map(target).collect()))
        })
    }

    /// The sorted linear form of `expr`, after a character of the kind `before`.
    pub(crate) fn of(&mut self, expr: Expr, before: Kind) -> Result<Rc<Pairs>> {
        if let Some(known) = self.known.get(&Residual { expr, before }) {
            return Ok(Rc::clone(known));
        }
        let algebra = &self.space.algebra;
        let pairs = match algebra.node(expr) {
            Node::Nothing | Node::Epsilon | Node::Look(_) => Vec::new(),
            Node::Class(class) => {
                algebra.members(class).map(|on| (on.index() as u32, Expr::EPSILON)).collect()
            }
            Node::Or(list) => self.union(algebra.parts(list).to_vec(), before, Self::copy_of)?,
            Node::And(list) => self.product(algebra.parts(list).to_vec(), before, Self::copy_of)?,
            Node::Concat(..) => self.of_sequence(expr, before)?,
            Node::Repeat(inner, min, max) => {
                let mut pairs = self.copy_of(inner, before)?;
                for (on, rest) in &mut pairs {
                    let min =
                        if self.passes(inner, before, *on) { 0 } else { min.saturating_sub(1) };
                    let later = self.space.algebra.repeat(inner, min, max.map(|max| max - 1));
                    *rest = self.space.algebra.concat(*rest, later);
                }
                pairs
            }
            Node::Not(inner) if self.split => self.of_complement(inner, before)?,
            Node::Not(inner) => self.negation(inner, before)?,
        };
        let form = Rc::new(self.tidy(pairs)?);
        self.known.insert(Residual { expr, before }, Rc::clone(&form));
        Ok(form)
    }

    /// `∂(rs) = ∂(r)s`, with `∂(s)` too where `r` can be empty.
    fn of_sequence(&mut self, mut expr: Expr, before: Kind) -> Result<Pairs> {
        let mut open = vec![true; self.space.symbols.len()];
        let mut pairs = Vec::new();
        while expr != Expr::EPSILON && open.contains(&true) {
            self.space.budget.spend(open.len())?;
            let (head, tail) = self.space.algebra.split(expr);
            for &(on, rest) in self.of(head, before)?.iter().filter(|pair| open[pair.0 as usize]) {
                pairs.push((on, self.space.algebra.concat(rest, tail)));
            }
            for (on, open) in (0..).zip(&mut open) {
                *open &= self.passes(head, before, on);
            }
            expr = tail;
        }
        Ok(pairs)
    }

    /// The natural rule: `∂(¬r)` is the one expression `¬r₁ ∩ … ∩ ¬rₙ` for `∂(r) = {r₁, …, rₙ}`.
    fn negation(&mut self, expr: Expr, before: Kind) -> Result<Pairs> {
        let form = self.of(expr, before)?;
        let algebra = &mut self.space.algebra;
        let negated = |on| {
            let each: Vec<_> =
                on_symbol(&form, on).iter().map(|pair| algebra.not(pair.1)).collect();
            (on, algebra.and(each))
        };
        Ok((0..self.space.symbols.len() as u32).map(negated).collect())
    }

    /// `∂̄`, which goes through `∪`, `∩` and `¬` by De Morgan's laws.
    fn of_complement(&mut self, expr: Expr, before: Kind) -> Result<Pairs> {
        let algebra = &self.space.algebra;
        match algebra.node(expr) {
            Node::Or(list) => {
                self.product(algebra.parts(list).to_vec(), before, Self::of_complement)
            }
            Node::And(list) => {
                self.union(algebra.parts(list).to_vec(), before, Self::of_complement)
            }
            Node::Not(inner) => self.copy_of(inner, before),
            Node::Concat(..) => self.of_complemented_sequence(expr, before),
            _ => self.negation(expr, before),
        }
    }

    /// `∂̄(rs) = ¬(∂(r)s)`, intersected with `∂̄(s)` where `r` can be empty. The rule has no
    /// assertions, and is not used on any.
    fn of_complemented_sequence(&mut self, mut expr: Expr, before: Kind) -> Result<Pairs> {
        let mut excluded = vec![Vec::new(); self.space.symbols.len()];
        let last = loop {
            let Node::Concat(head, tail) = self.space.algebra.node(expr) else {
                break self.of_complement(expr, before)?;
            };
            self.space.budget.spend(excluded.len())?;
            for &(on, rest) in self.of(head, before)?.iter() {
                let whole = self.space.algebra.concat(rest, tail);
                excluded[on as usize].push(self.space.algebra.not(whole));
            }
            if !self.space.accepts(Residual::start(head)) {
                break (0..excluded.len() as u32).map(|on| (on, Expr::ANYTHING)).collect();
            }
            expr = tail;
        };
        let narrowed = |(on, rest): (u32, Expr)| {
            (on, self.space.algebra.and(excluded[on as usize].iter().copied().chain([rest])))
        };
        Ok(last.into_iter().map(narrowed).collect())
    }

    fn union(&mut self, parts: Vec<Expr>, before: Kind, rule: Rule<'a>) -> Result<Pairs> {
        let mut pairs = Vec::new();
        for part in parts {
            pairs.extend(rule(self, part, before)?);
        }
        Ok(pairs)
    }

    fn product(&mut self, parts: Vec<Expr>, before: Kind, rule: Rule<'a>) -> Result<Pairs> {
        let mut pairs: Pairs =
            (0..self.space.symbols.len() as u32).map(|on| (on, Expr::ANYTHING)).collect();
        for part in parts {
            let form = rule(self, part, before)?;
            let form = self.tidy(form)?;
            let Space { algebra, budget, .. } = &mut *self.space;
            pairs = intersections(&pairs, &form, budget, |a, b| algebra.and([a, b]))?;
            pairs = self.tidy(pairs)?;
        }
        Ok(pairs)
    }

    fn copy_of(&mut self, expr: Expr, before: Kind) -> Result<Pairs> {
        Ok(self.of(expr, before)?.to_vec())
    }

    fn tidy(&mut self, mut pairs: Pairs) -> Result<Pairs> {
        self.space.budget.store(pairs.len())?;
        pairs.retain(|pair| pair.1 != Expr::NOTHING);
        pairs.sort_unstable();
        pairs.dedup();
        Ok(pairs)
    }

    /// Whether `expr` can be empty just before the symbol with the index `on`.
    fn passes(&self, expr: Expr, before: Kind, on: u32) -> bool {
        let place = self.space.place(before, self.space.symbols[on as usize]);
        self.space.algebra.nullable(expr).contains(place)
    }
}

type Rule<'a> = fn(&mut LinearForms<'a>, Expr, Kind) -> Result<Pairs>;
