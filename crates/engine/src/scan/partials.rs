//! A set of partial derivatives as bits, for patterns with few of those but very many DFA states.
//!
//! They are numbered so that most steps lead to the next number or stay, and those are taken for
//! the whole set at once by a shift and two masks.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use xgrep_algebra::{Algebra, Direction, Expr, Kind, Node, Place, Symbol};
use xgrep_syntax::Formula;

use super::Scan;
use crate::compiled::Compiled;
use crate::marks::Marks;
use crate::vector::line_end;

const MOST_PARTIALS: usize = 1024;

/// Bounds the work spent on finding out whether there are few enough.
const MOST_STEPS: usize = 200_000;

/// None when there are too many.
pub(super) fn new(compiled: &Arc<Compiled>, formula: &Formula) -> Option<Box<dyn Scan>> {
    let graph = Graph::explore(compiled, formula)?;
    Some(match graph.partials.len() {
        0..=64 => Box::new(Partials::<1>::new(compiled, &graph)),
        65..=256 => Box::new(Partials::<4>::new(compiled, &graph)),
        _ => Box::new(Partials::<16>::new(compiled, &graph)),
    })
}

/// The partial derivatives and their steps. A context is a kind before, and a symbol.
struct Graph {
    algebra: Algebra,
    kinds: Vec<Kind>,
    partials: Vec<Expr>,
    numbers: FxHashMap<Expr, usize>,
    start: Vec<Expr>,
    /// The partial's number, the context, and a partial derivative there.
    steps: Vec<(usize, usize, Expr)>,
}

impl Graph {
    fn explore(compiled: &Compiled, formula: &Formula) -> Option<Graph> {
        let alphabet = &compiled.alphabet;
        let (mut algebra, whole) =
            compiled.lower(Direction::Forward, |lowering| lowering.formula(formula));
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

        let start = summands(&mut algebra, whole);
        let mut pending = start.clone();
        let mut graph = Graph {
            algebra,
            kinds,
            partials: Vec::new(),
            numbers: FxHashMap::default(),
            start,
            steps: Vec::new(),
        };
        // Depth first, so that a chain gets consecutive numbers.
        while let Some(partial) = pending.pop() {
            let number = graph.partials.len();
            if *graph.numbers.entry(partial).or_insert(number) != number {
                continue;
            }
            if number == MOST_PARTIALS
                || (number + 1) * contexts.len() + graph.steps.len() > MOST_STEPS
            {
                return None;
            }
            graph.partials.push(partial);
            for (context, &(before, symbol)) in contexts.iter().enumerate() {
                let rest = graph.algebra.derive(
                    partial,
                    symbol,
                    Place { before, after: alphabet.kind_at_start(symbol) },
                );
                for next in summands(&mut graph.algebra, rest) {
                    graph.steps.push((number, context, next));
                    pending.push(next);
                }
            }
        }
        Some(graph)
    }
}

/// Expressions whose union is `expr`, none of which begins with a union of longer parts.
fn summands(algebra: &mut Algebra, expr: Expr) -> Vec<Expr> {
    let (mut found, mut pending) = (Vec::new(), vec![expr]);
    while let Some(expr) = pending.pop() {
        let (head, tail) = algebra.split(expr);
        match algebra.node(head) {
            Node::Nothing => {}
            Node::Or(list) if found.len() + pending.len() < MOST_PARTIALS => {
                let branches = algebra.parts(list).to_vec();
                pending.extend(branches.into_iter().map(|branch| algebra.concat(branch, tail)));
            }
            _ => found.push(expr),
        }
    }
    found
}

type Bits<const WORDS: usize> = [u64; WORDS];

fn insert<const WORDS: usize>(bits: &mut Bits<WORDS>, number: usize) {
    bits[number / 64] |= 1 << (number % 64);
}

/// The steps of every partial derivative in one context.
#[derive(Clone)]
struct Steps<const WORDS: usize> {
    /// Where those that are in every set lead.
    always: Bits<WORDS>,
    stay: Bits<WORDS>,
    advance: Bits<WORDS>,
    /// Those with other steps, which `jumps` lists.
    jump: Bits<WORDS>,
    jumps: Vec<(usize, Bits<WORDS>)>,
    /// The first context of the kind that this symbol leaves behind.
    next_contexts: usize,
}

struct Partials<const WORDS: usize> {
    compiled: Arc<Compiled>,
    start: Bits<WORDS>,
    contexts: Vec<Steps<WORDS>>,
    /// For each kind before, those that accept at the end of a line.
    accepting: Vec<Bits<WORDS>>,
}

impl<const WORDS: usize> Partials<WORDS> {
    fn new(compiled: &Arc<Compiled>, graph: &Graph) -> Partials<WORDS> {
        let (alphabet, none) = (&compiled.alphabet, [0; WORDS]);
        let symbols = alphabet.symbols();
        let empty_steps = |symbol| {
            let kind = graph.kinds.partition_point(|&kind| kind < alphabet.kind_at_end(symbol));
            Steps {
                always: none,
                stay: none,
                advance: none,
                jump: none,
                jumps: Vec::new(),
                next_contexts: kind * symbols.len(),
            }
        };
        let mut contexts: Vec<_> =
            graph.kinds.iter().flat_map(|_| symbols.clone().map(empty_steps)).collect();
        let is_lasting = |partial: &Expr| {
            graph.algebra.split(*partial).0 == Expr::ANYTHING && graph.start.contains(partial)
        };
        for &(from, context, next) in &graph.steps {
            let (steps, to) = (&mut contexts[context], graph.numbers[&next]);
            if is_lasting(&graph.partials[from]) {
                insert(&mut steps.always, to);
            } else if to == from {
                insert(&mut steps.stay, from);
            } else if to == from + 1 {
                insert(&mut steps.advance, from);
            } else {
                insert(&mut steps.jump, from);
                if steps.jumps.last().is_none_or(|jump| jump.0 != from) {
                    steps.jumps.push((from, none));
                }
                steps.jumps.last_mut().into_iter().for_each(|jump| insert(&mut jump.1, to));
            }
        }
        let those = |test: &dyn Fn(Expr) -> bool| {
            let mut bits = none;
            (0..graph.partials.len())
                .filter(|&number| test(graph.partials[number]))
                .for_each(|number| insert(&mut bits, number));
            bits
        };
        let accepting = |&before| {
            those(&|partial| {
                graph.algebra.nullable(partial).contains(Place { before, after: Kind::Edge })
            })
        };
        Partials {
            compiled: compiled.clone(),
            start: those(&|partial| graph.start.contains(&partial)),
            contexts,
            accepting: graph.kinds.iter().map(accepting).collect(),
        }
    }

    /// `line` may end in its terminator; `length` does not count that.
    fn selects(&self, line: &[u8], length: usize) -> bool {
        let alphabet = &self.compiled.alphabet;
        let (mut set, mut contexts, mut at) = (self.start, 0, 0);
        while at < length {
            let (symbol, width) = alphabet.read(line, at);
            let steps = &self.contexts[contexts + symbol.index()];
            let (mut next, mut carry, mut jumping) = (steps.always, 0, 0);
            for word in 0..WORDS {
                let advancing = set[word] & steps.advance[word];
                next[word] |= set[word] & steps.stay[word] | advancing << 1 | carry;
                carry = advancing >> 63;
                jumping |= set[word] & steps.jump[word];
            }
            if jumping != 0 {
                for (_, targets) in
                    steps.jumps.iter().filter(|(from, _)| set[from / 64] >> (from % 64) & 1 == 1)
                {
                    (0..WORDS).for_each(|word| next[word] |= targets[word]);
                }
            }
            (set, contexts, at) = (next, steps.next_contexts, at + width);
        }
        set.iter()
            .zip(&self.accepting[contexts / alphabet.symbols().len()])
            .any(|(set, accepting)| set & accepting != 0)
    }
}

impl<const WORDS: usize> Scan for Partials<WORDS> {
    fn mark(&mut self, piece: &[u8], marks: &mut Marks) {
        marks.reset(piece.len());
        let (terminator, mut start) = (self.compiled.terminator, 0);
        while start < piece.len() {
            let end = line_end(piece, start, terminator);
            if self.selects(
                &piece[start..end],
                end - start - usize::from(piece[end - 1] == terminator),
            ) {
                marks.insert(end - 1);
            }
            start = end;
        }
    }
}
