//! Antimirov's NFA, whose states are the partial derivatives (Antimirov, 1996). It is built whole,
//! and only when it is small.

use rustc_hash::FxHashMap;
use xgrep_algebra::{Algebra, Direction, Expr, Kind, Node, Place, Symbol};
use xgrep_syntax::Formula;

use crate::analysis::Analysed;
use crate::tuning::costs;

/// The states and their transitions. Assertions look at the previous character, so a transition
/// reads a *context*: the kind of that character and the next symbol, numbered kind by kind.
pub(super) struct Nfa {
    pub(super) algebra: Algebra,
    pub(super) kinds: Vec<Kind>,
    pub(super) partials: Vec<Expr>,
    pub(super) numbers: FxHashMap<Expr, usize>,
    pub(super) start: Vec<Expr>,
    /// Each transition: the number of the state it leaves, its context, and the state it enters.
    pub(super) steps: Vec<(usize, usize, Expr)>,
}

impl Nfa {
    /// Builds the NFA. None if it has more than `most` states, or takes too much work.
    pub(super) fn explore(analysed: &Analysed, formula: &Formula, most: usize) -> Option<Nfa> {
        let alphabet = &analysed.alphabet;
        let (mut algebra, whole) =
            analysed.lower(Direction::Forward, |mut lowering| lowering.formula(formula));
        let mut kinds: Vec<Kind> = alphabet
            .symbols()
            .map(|symbol| alphabet.kind_at_end(symbol))
            .chain([Kind::Edge])
            .collect();
        kinds.sort_unstable();
        kinds.dedup();
        let contexts: Vec<(Kind, Symbol)> = kinds
            .iter()
            .flat_map(|&kind| alphabet.symbols().map(move |symbol| (kind, symbol)))
            .collect();

        let checkpoint = algebra.checkpoint();
        let start = summands(&mut algebra, whole, most);
        let mut pending = start.clone();
        let mut nfa = Nfa {
            algebra,
            kinds,
            partials: Vec::new(),
            numbers: FxHashMap::default(),
            start,
            steps: Vec::new(),
        };
        // Depth first, so that a chain gets consecutive numbers.
        while let Some(partial) = pending.pop() {
            let number = nfa.partials.len();
            if *nfa.numbers.entry(partial).or_insert(number) != number {
                continue;
            }
            if number == most
                || (number + 1) * contexts.len() + nfa.steps.len() > costs::MOST_NFA_STEPS
            {
                return None;
            }
            if nfa.algebra.looks_around(partial)
                && nfa.algebra.bytes_since(checkpoint) > costs::LARGEST_LOOK_AROUND_NFA
            {
                return None;
            }
            nfa.partials.push(partial);
            for (context, &(before, symbol)) in contexts.iter().enumerate() {
                let rest = nfa.algebra.derive(
                    partial,
                    symbol,
                    Place { before, after: alphabet.kind_at_start(symbol) },
                );
                for next in summands(&mut nfa.algebra, rest, most) {
                    nfa.steps.push((number, context, next));
                    pending.push(next);
                }
            }
        }
        Some(nfa)
    }
}

/// Splits a derivative into partial derivatives, by distributing concatenation over leading unions.
/// It stops splitting at about `most`.
fn summands(algebra: &mut Algebra, expr: Expr, most: usize) -> Vec<Expr> {
    let (mut found, mut pending) = (Vec::new(), vec![expr]);
    while let Some(expr) = pending.pop() {
        let (head, tail) = algebra.split(expr);
        match algebra.node(head) {
            Node::Nothing => {}
            Node::Or(list) if found.len() + pending.len() < most => {
                let branches = algebra.parts(list).to_vec();
                pending.extend(branches.into_iter().map(|branch| algebra.concat(branch, tail)));
            }
            _ => found.push(expr),
        }
    }
    found
}
