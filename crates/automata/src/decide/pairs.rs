//! The states of a search. To decide `p ⊆ q`, one partial derivative of `p` is paired with the set
//! of those of `q`, so only `q` is made deterministic. That is Bastos's natural rule for the partial
//! derivatives of `p ∩ ¬q`, with the complemented members kept apart so that sets can be compared.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use xgrep_algebra::{Algebra, Expr, Kind, Node, Place, Symbol};

use crate::space::Residual;
use crate::{Result, Space};

/// An intersection is left whole where multiplying it out would give more summands than this.
const MAX_PRODUCT: usize = 64;

/// What a search walks through.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum States {
    /// Brzozowski's derivatives, each as a pair that excludes nothing.
    Derivatives,
    /// Pairs of partial derivatives.
    Pairs,
}

/// The texts of `required` that are in none of `excluded`.
#[derive(Clone)]
pub(super) struct Pair {
    /// Its `before` is that of the whole pair.
    pub(super) required: Residual,
    /// Sorted.
    pub(super) excluded: Vec<Expr>,
}

impl Pair {
    pub(super) fn accepts(&self, space: &Space) -> bool {
        let before = self.required.before;
        space.accepts(self.required)
            && !self.excluded.iter().any(|&expr| space.accepts(Residual { expr, before }))
    }

    /// Whether `other` excludes all that this one does, and so has no further text.
    pub(super) fn excludes_no_more_than(&self, other: &Pair) -> bool {
        let mut theirs = other.excluded.iter();
        self.excluded.len() <= other.excluded.len()
            && self.excluded.iter().all(|own| theirs.find(|next| *next >= own) == Some(own))
    }
}

/// Makes the successors of pairs.
pub(super) struct Transitions {
    states: States,
    /// The kinds that can stand before a place other than the start.
    later_kinds: Vec<Kind>,
    known: FxHashMap<(Residual, Symbol), Rc<[Expr]>>,
}

impl Transitions {
    pub(super) fn new(space: &Space, states: States) -> Transitions {
        let has =
            |kind: &Kind| space.symbols.iter().any(|&on| space.alphabet.kind_at_end(on) == *kind);
        let later_kinds = Kind::ALL.into_iter().filter(has).collect();
        Transitions { states, later_kinds, known: FxHashMap::default() }
    }

    /// Pairs whose union is `start`.
    pub(super) fn starts(&self, space: &mut Space, start: Residual) -> Result<Vec<Pair>> {
        if self.states == States::Derivatives {
            return Ok(vec![Pair { required: start, excluded: Vec::new() }]);
        }
        let mut pairs = Vec::new();
        for summand in summands(space, start.expr)? {
            pairs.extend(pair(space, summand, Vec::new(), start.before)?);
        }
        Ok(pairs)
    }

    /// Appends pairs whose union is the derivative of `from` by `symbol`.
    pub(super) fn successors(
        &mut self,
        space: &mut Space,
        from: &Pair,
        symbol: Symbol,
        pairs: &mut Vec<Pair>,
    ) -> Result<()> {
        if self.states == States::Derivatives {
            let required = space.step(from.required, symbol)?;
            if required.expr != Expr::NOTHING {
                pairs.push(Pair { required, excluded: Vec::new() });
            }
            return Ok(());
        }
        let required = self.partial_derivatives(space, from.required, symbol)?;
        if required.is_empty() {
            return Ok(());
        }
        let mut excluded = Vec::new();
        for &expr in &from.excluded {
            let rest = Residual { expr, before: from.required.before };
            excluded.extend(self.partial_derivatives(space, rest, symbol)?.iter());
        }
        let before = space.alphabet.kind_at_end(symbol);
        for &summand in required.iter() {
            pairs.extend(pair(space, summand, excluded.clone(), before)?);
        }
        Ok(())
    }

    fn partial_derivatives(
        &mut self,
        space: &mut Space,
        from: Residual,
        symbol: Symbol,
    ) -> Result<Rc<[Expr]>> {
        space.budget.spend(1)?;
        if let Some(known) = self.known.get(&(from, symbol)) {
            return Ok(Rc::clone(known));
        }
        let derivative = space.step(from, symbol)?.expr;
        let mut rests = summands(space, derivative)?;
        rests.retain(|&rest| !self.waits_for_the_start(&space.algebra, rest));
        let rests = Rc::<[Expr]>::from(rests);
        self.known.insert((from, symbol), Rc::clone(&rests));
        Ok(rests)
    }

    /// Whether `expr` is `Σ*^…`, which cannot match once a character has been read.
    fn waits_for_the_start(&self, algebra: &Algebra, expr: Expr) -> bool {
        let (Expr::ANYTHING, tail) = algebra.split(expr) else { return false };
        let Node::Look(places) = algebra.node(algebra.split(tail).0) else { return false };
        let holds_after =
            |&before| Kind::ALL.iter().any(|&after| places.contains(Place { before, after }));
        !self.later_kinds.iter().any(holds_after)
    }
}

/// `summand` without `excluded`, with its own complements moved among those. `None` if its form
/// shows that it has no text.
fn pair(
    space: &mut Space,
    summand: Expr,
    mut excluded: Vec<Expr>,
    before: Kind,
) -> Result<Option<Pair>> {
    let mut required = Vec::new();
    for operand in operands(&space.algebra, summand) {
        match space.algebra.node(operand) {
            Node::Not(inner) => excluded.extend(summands(space, inner)?),
            _ => required.push(operand),
        }
    }
    space.budget.spend(excluded.len() + required.len())?;
    excluded.sort_unstable();
    excluded.dedup();
    let is_excluded = |expr: &Expr| excluded.binary_search(expr).is_ok();
    if is_excluded(&Expr::ANYTHING) || required.iter().any(is_excluded) {
        return Ok(None);
    }
    let looks_back = required.iter().chain(&excluded).any(|&it| space.algebra.depends_on_place(it));
    let before = if looks_back { before } else { Kind::Edge };
    Ok(Some(Pair { required: Residual { expr: space.algebra.and(required), before }, excluded }))
}

fn operands(algebra: &Algebra, expr: Expr) -> Vec<Expr> {
    match algebra.node(expr) {
        Node::And(list) => algebra.parts(list).to_vec(),
        _ => vec![expr],
    }
}

/// Expressions whose union is `expr`, by distributing over the unions at its front. Those of a
/// derivative are the partial derivatives.
fn summands(space: &mut Space, expr: Expr) -> Result<Vec<Expr>> {
    let mut all = Vec::new();
    match space.algebra.node(expr) {
        Node::Nothing => {}
        Node::Or(list) => {
            for branch in space.algebra.parts(list).to_vec() {
                all.extend(summands(space, branch)?);
            }
        }
        Node::Concat(head, tail) => {
            let heads = summands(space, head)?;
            all.extend(heads.into_iter().map(|head| space.algebra.concat(head, tail)));
        }
        Node::And(list) => {
            all.push(Expr::ANYTHING);
            for operand in space.algebra.parts(list).to_vec() {
                let mut choices = summands(space, operand)?;
                if all.len() > 1 && all.len() * choices.len() > MAX_PRODUCT {
                    choices = vec![operand];
                }
                let products = all.iter().flat_map(|&a| choices.iter().map(move |&b| [a, b]));
                all = products.map(|both| space.algebra.and(both)).collect();
            }
        }
        Node::Not(inner) if matches!(space.algebra.node(inner), Node::And(_)) => {
            for operand in operands(&space.algebra, inner) {
                let opposite = space.algebra.not(operand);
                all.extend(summands(space, opposite)?);
            }
        }
        _ => all.push(expr),
    }
    all.retain(|&summand| summand != Expr::NOTHING);
    space.budget.spend(all.len())?;
    Ok(all)
}
