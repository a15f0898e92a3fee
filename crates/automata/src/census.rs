//! The experiment of Bastos's Table A.1: the sizes of the partial-derivative automaton and of the
//! support, over expressions drawn uniformly from `α := a | α ∪ α | α ∩ α | αα | α*`.

use fastrand::Rng;
use xgrep_syntax::Set;

use crate::Limit;
use crate::limit::Budget;
use crate::written::{Id, Shape, Written};

const BINARY: [fn(Id, Id) -> Shape; 3] = [Shape::Or, Shape::And, Shape::Concat];

/// One measure, over the samples for which it was found.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Tally {
    /// How many samples it was found for. The others passed the limit.
    pub samples: u64,
    /// The sum of its values.
    pub sum: u64,
    /// Its greatest value.
    pub max: u64,
}

impl Tally {
    /// The average, if it was found for any sample.
    pub fn mean(&self) -> Option<f64> {
        (self.samples > 0).then(|| self.sum as f64 / self.samples as f64)
    }

    fn add(&mut self, value: usize) {
        self.samples += 1;
        self.sum += value as u64;
        self.max = self.max.max(value as u64);
    }
}

/// A row of the table, growing by a sample at a time.
#[derive(Clone, Debug)]
pub struct Census {
    /// The occurrences of letters.
    pub letters: Tally,
    /// The occurrences of `∩`.
    pub intersections: Tally,
    /// 1 where the language is empty, else 0.
    pub empty: Tally,
    /// The transitions of the partial-derivative automaton.
    pub transitions: Tally,
    /// Its states.
    pub partial_derivatives: Tally,
    /// The members of the support.
    pub support: Tally,
    trees: Trees,
    limit: Limit,
}

impl Census {
    /// The greatest size of expression.
    pub const MAX_SIZE: usize = 1000;

    /// A census of expressions with `size` nodes over `letters` letters. There is none if either is
    /// 0, or the size is over [`Census::MAX_SIZE`]. `limit` holds for each sample.
    pub fn new(size: usize, letters: u32, seed: u64, limit: Limit) -> Option<Census> {
        let none = Tally::default();
        ((1..=Census::MAX_SIZE).contains(&size) && letters > 0).then(|| Census {
            letters: none,
            intersections: none,
            empty: none,
            transitions: none,
            partial_derivatives: none,
            support: none,
            trees: Trees::new(size, letters, seed),
            limit,
        })
    }

    /// Draws one more expression and measures it.
    pub fn sample(&mut self) {
        let (mut written, mut intersections) = (Written::new(), 0);
        let root = self.trees.draw(self.trees.counts.len() - 1, &mut written, &mut intersections);
        self.letters.add(written.letters(root) as usize);
        self.intersections.add(intersections);
        if let Ok(graph) = written.partial_graph(vec![root], &mut Budget::new(self.limit)) {
            self.empty.add(usize::from(!graph.accepting.contains(&true)));
            self.transitions.add(graph.moves.iter().map(Vec::len).sum());
            self.partial_derivatives.add(graph.states.len());
        }
        if let Ok(support) = written.support(root, &mut Budget::new(self.limit)) {
            self.support.add(support.len());
        }
    }
}

/// Draws trees uniformly: each root is chosen in proportion to the number of trees that have it.
#[derive(Clone, Debug)]
struct Trees {
    /// The number of trees of each size `n`, divided by `growthⁿ` so that it fits a float.
    counts: Vec<f64>,
    growth: f64,
    letters: u32,
    rng: Rng,
}

impl Trees {
    fn new(size: usize, letters: u32, seed: u64) -> Trees {
        let growth = 1.0 + 2.0 * (3.0 * f64::from(letters)).sqrt();
        let mut counts = vec![0.0, f64::from(letters) / growth];
        for n in 2..=size {
            let pairs: f64 = (1..n - 1).map(|left| counts[left] * counts[n - 1 - left]).sum();
            counts.push((counts[n - 1] + 3.0 * pairs) / growth);
        }
        Trees { counts, growth, letters, rng: Rng::with_seed(seed) }
    }

    fn draw(&mut self, size: usize, written: &mut Written, intersections: &mut usize) -> Id {
        if size == 1 {
            return written.letter(Set::one(self.rng.u32(..self.letters)));
        }
        let mut lot = self.rng.f64() * self.counts[size] * self.growth;
        let left = (1..size - 1).find(|&left| {
            lot -= 3.0 * self.counts[left] * self.counts[size - 1 - left];
            lot < 0.0
        });
        let shape = match left {
            None => Shape::Star(self.draw(size - 1, written, intersections)),
            Some(left) => BINARY[self.rng.u32(..3) as usize](
                self.draw(left, written, intersections),
                self.draw(size - 1 - left, written, intersections),
            ),
        };
        *intersections += usize::from(matches!(shape, Shape::And(..)));
        written.make(shape)
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use super::{Trees, Written};

    #[test]
    fn every_tree_of_a_size_is_drawn_equally_often() {
        // Over two letters there are 2, 2, 14, 38 and 218 trees of the sizes 1 to 5.
        let (mut trees, mut written) = (Trees::new(5, 2, 1), Written::new());
        let mut drawn = BTreeMap::new();
        for _ in 0..218 * 400 {
            *drawn.entry(trees.draw(5, &mut written, &mut 0)).or_insert(0) += 1;
        }
        assert_eq!(drawn.len(), 218);
        assert!(drawn.values().all(|count| (320..480).contains(count)), "{drawn:?}");
    }
}
