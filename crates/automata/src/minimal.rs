//! The minimal DFA, by Hopcroft's refinement of a partition of the states.

use std::ops::Range;

use crate::graph::Graph;

impl<S> Graph<S> {
    /// The minimal DFA for a complete one. Each of its states is the first of those that it merges.
    pub(crate) fn minimal(self) -> Graph<S> {
        let mut sources = vec![Vec::new(); self.states.len()];
        for (from, moves) in (0..).zip(&self.moves) {
            moves.iter().for_each(|&(on, to)| sources[to as usize].push((on, from)));
        }
        let mut partition = Partition::new(self.states.len());
        partition.split((0..self.states.len()).filter(|&state| self.accepting[state]));
        // A new block is always the smaller half, and it alone need be a splitter: the other half
        // is either still waiting, or splits nothing that the whole and this half do not.
        let mut splitter = 1;
        while let Some(block) = partition.blocks.get(splitter) {
            let members = &partition.order[block.clone()];
            let mut moves: Vec<(u32, u32)> =
                members.iter().flat_map(|&state| &sources[state]).copied().collect();
            moves.sort_unstable();
            for on_one_symbol in moves.chunk_by(|a, b| a.0 == b.0) {
                partition.split(on_one_symbol.iter().map(|&(_, from)| from as usize));
            }
            splitter += 1;
        }
        self.merge(partition.block_of.into_iter().map(Some))
    }
}

/// Each block is a range of `order`.
struct Partition {
    order: Vec<usize>,
    place_of: Vec<usize>,
    block_of: Vec<usize>,
    blocks: Vec<Range<usize>>,
    /// For each block, how many states at its front are being split off.
    marked: Vec<usize>,
}

impl Partition {
    fn new(count: usize) -> Partition {
        Partition {
            order: (0..count).collect(),
            place_of: (0..count).collect(),
            block_of: vec![0; count],
            blocks: std::iter::once(0..count).collect(),
            marked: vec![0; count],
        }
    }

    /// Parts the distinct `states` from the others of their blocks.
    fn split(&mut self, states: impl Iterator<Item = usize>) {
        let mut touched = Vec::new();
        for state in states {
            let block = self.block_of[state];
            touched.extend((self.marked[block] == 0).then_some(block));
            let (from, to) = (self.place_of[state], self.blocks[block].start + self.marked[block]);
            self.order.swap(from, to);
            self.place_of[self.order[from]] = from;
            self.place_of[state] = to;
            self.marked[block] += 1;
        }
        for block in touched {
            let Range { start, end } = self.blocks[block];
            let middle = start + std::mem::take(&mut self.marked[block]);
            let mut halves = [start..middle, middle..end];
            halves.sort_by_key(Range::len);
            let [smaller, larger] = halves;
            if !smaller.is_empty() {
                for &state in &self.order[smaller.clone()] {
                    self.block_of[state] = self.blocks.len();
                }
                self.blocks[block] = larger;
                self.blocks.push(smaller);
            }
        }
    }
}
