//! The one type that every construction gives.

use std::sync::Arc;

use crate::graph::Graph;
use crate::{Class, Space};

/// A finite automaton, which may be nondeterministic and have ε-moves. State 0 is the start.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Automaton {
    /// The states; a state's id is its index.
    pub states: Vec<State>,
    /// Sorted by source. Two states have at most one transition on characters, and one ε-move.
    pub transitions: Vec<Transition>,
    /// The pattern with its position after each letter, as in `a₁b₂*`, if the states name positions.
    pub marked: Option<String>,
}

/// A state of an [`Automaton`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct State {
    /// Its expression, its positions or its pointed expression.
    pub label: String,
    /// The positions whose continuation the label is, in a continuation automaton.
    pub positions: Option<Vec<u32>>,
    /// Whether a text may end here.
    pub accepting: bool,
}

/// A transition of an [`Automaton`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Transition {
    /// The id of its source.
    pub from: usize,
    /// What it reads, or `None` for an ε-move.
    pub on: Option<Arc<Class>>,
    /// The id of its target.
    pub to: usize,
}

impl Automaton {
    /// Whether some path from the start reads `text` and ends in a state that accepts.
    pub fn accepts(&self, text: &str) -> bool {
        let mut current = self.closure(vec![0]);
        for c in text.chars() {
            let reads = |step: &&Transition| {
                step.on.as_ref().is_some_and(|class| class.characters.contains(c.into()))
            };
            let steps = current.iter().flat_map(|&state| self.transitions_from(state));
            current = self.closure(steps.filter(reads).map(|step| step.to).collect());
        }
        current.iter().any(|&state| self.states[state].accepting)
    }

    /// The transitions that leave `state`.
    pub fn transitions_from(&self, state: usize) -> &[Transition] {
        let before = |state| self.transitions.partition_point(|step| step.from < state);
        &self.transitions[before(state)..before(state + 1)]
    }

    fn closure(&self, mut pending: Vec<usize>) -> Vec<usize> {
        let (mut seen, mut closure) = (vec![false; self.states.len()], Vec::new());
        while let Some(state) = pending.pop() {
            if !std::mem::replace(&mut seen[state], true) {
                closure.push(state);
                let free = self.transitions_from(state).iter().filter(|step| step.on.is_none());
                pending.extend(free.map(|step| step.to));
            }
        }
        closure
    }
}

impl Space {
    /// The automaton of a graph whose states are labels, with positions or without.
    pub(crate) fn finish(&mut self, graph: Graph<(String, Option<Vec<u32>>)>) -> Automaton {
        let mut transitions = Vec::new();
        for from in 0..graph.states.len() {
            for (symbols, to) in graph.bundles(from) {
                let on = symbols.map(|symbols| self.classes.of(&symbols));
                transitions.push(Transition { from, on, to });
            }
        }
        let states = graph.states.into_iter().zip(graph.accepting);
        let state = |((label, positions), accepting)| State { label, positions, accepting };
        Automaton { states: states.map(state).collect(), transitions, marked: None }
    }
}
