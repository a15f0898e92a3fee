//! An automaton while it is being built: states of any type, and moves on single symbols.

use std::hash::Hash;

use rustc_hash::FxHashMap;

use crate::{Limit, Result};

/// Stands for the symbol of an ε-move.
pub(crate) const EPSILON_MOVE: u32 = u32::MAX;

/// State 0 is the start.
pub(crate) struct Graph<S> {
    pub(crate) states: Vec<S>,
    pub(crate) accepting: Vec<bool>,
    /// For each state, its distinct moves: the index of a symbol, and the target.
    pub(crate) moves: Vec<Vec<(u32, u32)>>,
}

impl<S> Graph<S> {
    pub(crate) fn new() -> Graph<S> {
        Graph { states: Vec::new(), accepting: Vec::new(), moves: Vec::new() }
    }

    /// All that can be reached from `seeds`, breadth first. `expand` tells whether a state accepts,
    /// and gives its moves.
    pub(crate) fn explore(
        seeds: impl IntoIterator<Item = S>,
        limit: Limit,
        mut expand: impl FnMut(&S) -> Result<(bool, Vec<(u32, S)>)>,
    ) -> Result<Graph<S>>
    where
        S: Clone + Eq + Hash,
    {
        let (mut graph, mut numbers) = (Graph::new(), FxHashMap::default());
        let mut number = |states: &mut Vec<S>, state: S| {
            *numbers.entry(state).or_insert_with_key(|state| {
                states.push(state.clone());
                states.len() as u32 - 1
            })
        };
        for seed in seeds {
            number(&mut graph.states, seed);
        }
        while let Some(state) = graph.states.get(graph.moves.len()) {
            limit.hold(graph.states.len())?;
            let (accepting, moves) = expand(state)?;
            let moves = moves.into_iter().map(|(on, to)| (on, number(&mut graph.states, to)));
            graph.moves.push(moves.collect());
            graph.accepting.push(accepting);
        }
        Ok(graph)
    }

    pub(crate) fn map<T>(self, change: impl FnMut(S) -> Result<T>) -> Result<Graph<T>> {
        let states = self.states.into_iter().map(change).collect::<Result<_>>()?;
        Ok(Graph { states, accepting: self.accepting, moves: self.moves })
    }

    /// For each state, whether the start leads to it.
    pub(crate) fn reachable(&self) -> Vec<bool> {
        flood(self.states.len(), vec![0], |state| self.moves[state].iter().map(|&(_, to)| to))
    }

    /// For each state, whether it leads to one that accepts.
    pub(crate) fn alive(&self) -> Vec<bool> {
        let mut sources = vec![Vec::new(); self.states.len()];
        for (from, moves) in (0..).zip(&self.moves) {
            moves.iter().for_each(|&(_, to)| sources[to as usize].push(from));
        }
        let ends = (0..).zip(&self.accepting).filter(|(_, accepts)| **accepts).map(|(end, _)| end);
        flood(sources.len(), ends.collect(), |state| sources[state].iter().copied())
    }

    /// Without the states that are on no way from the start to one that accepts.
    pub(crate) fn trimmed(self) -> Graph<S> {
        let useful = self.reachable().into_iter().zip(self.alive()).map(|(a, b)| a && b);
        self.retain(&useful.collect::<Vec<_>>())
    }

    /// Just the `kept` states and their moves. The start stays in any case, if only as a bare state.
    pub(crate) fn retain(mut self, kept: &[bool]) -> Graph<S> {
        self.moves.iter_mut().for_each(|moves| moves.retain(|&(_, to)| kept[to as usize]));
        self.merge((0..kept.len()).map(|state| (state == 0 || kept[state]).then_some(state)))
    }

    /// One state, the first, for each distinct key. No move may lead to a state without a key.
    pub(crate) fn merge<K: Eq + Hash>(self, keys: impl IntoIterator<Item = Option<K>>) -> Graph<S> {
        let mut numbers = FxHashMap::default();
        let number = |key: Option<K>| {
            let next = numbers.len() as u32;
            Some(*numbers.entry(key?).or_insert(next))
        };
        let renumbered: Vec<Option<u32>> = keys.into_iter().map(number).collect();
        let mut merged = Graph::new();
        for (old, (state, moves)) in self.states.into_iter().zip(self.moves).enumerate() {
            if renumbered[old] == Some(merged.states.len() as u32) {
                let targets = |(on, to): (u32, u32)| Some((on, renumbered[to as usize]?));
                let mut moves: Vec<_> = moves.into_iter().filter_map(targets).collect();
                moves.sort_unstable();
                moves.dedup();
                merged.states.push(state);
                merged.accepting.push(self.accepting[old]);
                merged.moves.push(moves);
            }
        }
        merged
    }

    /// The moves of `state` by target: `None` for an ε-move, or the set of the symbols.
    pub(crate) fn bundles(&self, state: usize) -> Vec<(Option<xgrep_syntax::Set>, usize)> {
        let mut moves = self.moves[state].clone();
        moves.sort_unstable_by_key(|&(on, to)| (to, on));
        let together = |a: &(u32, u32), b: &(u32, u32)| a.1 == b.1 && b.0 != EPSILON_MOVE;
        let bundle = |moves: &[(u32, u32)]| {
            let symbols = || xgrep_syntax::Set::new(moves.iter().map(|&(on, _)| (on, on)));
            ((moves[0].0 != EPSILON_MOVE).then(symbols), moves[0].1 as usize)
        };
        let mut bundles: Vec<_> = moves.chunk_by(together).map(bundle).collect();
        bundles.sort();
        bundles
    }
}

fn flood<I: Iterator<Item = u32>>(
    count: usize,
    mut pending: Vec<u32>,
    neighbours: impl Fn(usize) -> I,
) -> Vec<bool> {
    let mut seen = vec![false; count];
    while let Some(state) = pending.pop() {
        if !std::mem::replace(&mut seen[state as usize], true) {
            pending.extend(neighbours(state as usize));
        }
    }
    seen
}
