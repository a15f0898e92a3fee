//! Unions with their common beginnings factored out, so that a word list becomes a trie and a
//! state holds a few of its nodes in place of many words.

use crate::{Algebra, Expr};

/// Factoring nests one union in another; this keeps every recursive walk shallow.
pub(crate) const MAX_DEPTH: usize = 32;

/// With fewer branches a state is cheap anyway, and the union keeps its written form.
pub(crate) const FEWEST_BRANCHES: usize = 8;

impl Algebra {
    /// The union of the concatenations of each of `sequences`.
    pub(crate) fn or_of_sequences(&mut self, sequences: &mut [Vec<Expr>]) -> Expr {
        if sequences.len() < FEWEST_BRANCHES {
            return self.unfactored(sequences, 0);
        }
        sequences.sort_unstable();
        self.factored(sequences, 0, MAX_DEPTH)
    }

    /// `factors` and then `tail`. A run of one factor becomes a count.
    pub(crate) fn sequence(&mut self, factors: &[Expr], tail: Expr) -> Expr {
        /// Shorter runs are words' double letters, and read better as they are.
        const SHORTEST_RUN: usize = 8;
        factors.chunk_by(|a, b| a == b).rev().fold(tail, |tail, run| {
            match u32::try_from(run.len()) {
                Ok(count) if run.len() >= SHORTEST_RUN => {
                    let head = self.repeat(run[0], count, Some(count));
                    self.concat(head, tail)
                }
                _ => run.iter().fold(tail, |tail, &head| self.concat(head, tail)),
            }
        })
    }

    fn unfactored(&mut self, sequences: &[Vec<Expr>], done: usize) -> Expr {
        let branches: Vec<_> = sequences
            .iter()
            .map(|factors| self.sequence(&factors[done..], Expr::EPSILON))
            .collect();
        self.or(branches)
    }

    /// The sorted `sequences` all share their first `done` factors, which are left out.
    fn factored(&mut self, sequences: &[Vec<Expr>], done: usize, depth: usize) -> Expr {
        if depth == 0 || sequences.len() == 1 {
            return self.unfactored(sequences, done);
        }
        let mut branches = Vec::new();
        for group in sequences.chunk_by(|a, b| a.get(done) == b.get(done)) {
            let (first, last) = (&group[0][done..], &group[group.len() - 1][done..]);
            let shared = first.iter().zip(last).take_while(|(a, b)| a == b).count();
            let rest = if first == last {
                Expr::EPSILON
            } else {
                self.factored(group, done + shared, depth - 1)
            };
            branches.push(self.sequence(&first[..shared], rest));
        }
        self.or(branches)
    }
}
