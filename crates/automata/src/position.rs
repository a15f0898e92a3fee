//! Glushkov's position automaton as Broda, Machiavelo, Moreira and Reis extend it to `&`: a state is
//! a set of positions, one for each operand that reads the letter.

use rustc_hash::FxHashMap;
use xgrep_syntax::Set;

use crate::Result;
use crate::graph::Graph;
use crate::limit::Budget;
use crate::written::{Id, Shape, Written};

/// Sorted positions, counted from 1. The start is `[0]`.
pub(crate) type Positions = Vec<u32>;

/// The sets `Fst`, `Lst` and `Fol` of an expression, over indexes of `Marking::states`.
#[derive(Default)]
struct Sets {
    first: Vec<usize>,
    last: Vec<usize>,
    follow: Vec<(usize, usize)>,
}

struct Marking<'a> {
    written: &'a Written,
    budget: &'a mut Budget,
    letters: u32,
    /// Each set of positions met, with the symbols that all of them read.
    states: Vec<(Positions, Set)>,
    unions: FxHashMap<(usize, usize), Option<usize>>,
}

impl Written {
    /// The automaton before trimming, its states in the order of their positions.
    pub(crate) fn position_graph(&self, root: Id, budget: &mut Budget) -> Result<Graph<Positions>> {
        let (states, unions) = (vec![(vec![0], Set::default())], FxHashMap::default());
        let mut marking = Marking { written: self, budget, letters: 0, states, unions };
        let Sets { first, mut last, mut follow } = marking.sets(root)?;
        let Marking { states, budget, .. } = marking;
        follow.extend(first.into_iter().map(|first| (0, first)));
        last.extend(self.nullable(root).then_some(0));

        let mut used: Vec<usize> = follow.iter().flat_map(|&(from, to)| [from, to]).collect();
        used.extend(last.iter().chain([&0]));
        used.sort_unstable();
        used.dedup();
        budget.limit.hold(used.len())?;
        used.sort_by_key(|&state| &states[state].0);
        let number: FxHashMap<usize, usize> = used.iter().copied().zip(0..).collect();

        let mut graph = Graph {
            states: used.iter().map(|&state| states[state].0.clone()).collect(),
            accepting: vec![false; used.len()],
            moves: vec![Vec::new(); used.len()],
        };
        last.iter().for_each(|state| graph.accepting[number[state]] = true);
        for (from, to) in follow {
            budget.store(states[to].1.members().count())?;
            let moves = states[to].1.members().map(|on| (on, number[&to] as u32));
            graph.moves[number[&from]].extend(moves);
        }
        Ok(graph)
    }
}

impl Marking<'_> {
    fn sets(&mut self, id: Id) -> Result<Sets> {
        self.budget.spend(1)?;
        Ok(match self.written.shape(id) {
            Shape::Epsilon | Shape::Look(_) => Sets::default(),
            Shape::Letter(class) => {
                self.letters += 1;
                self.budget.limit.hold(self.letters as usize)?;
                self.states.push((vec![self.letters], self.written.class(class).clone()));
                let only = vec![self.states.len() - 1];
                Sets { first: only.clone(), last: only, follow: Vec::new() }
            }
            Shape::Or(a, b) => {
                let (left, right) = (self.sets(a)?, self.sets(b)?);
                Sets {
                    first: joined(left.first, right.first),
                    last: joined(left.last, right.last),
                    follow: joined(left.follow, right.follow),
                }
            }
            Shape::Concat(a, b) => {
                let (left, right) = (self.sets(a)?, self.sets(b)?);
                let across = self.pairs(&left.last, &right.first)?;
                let through =
                    |part, set| if self.written.nullable(part) { set } else { Vec::new() };
                Sets {
                    first: joined(left.first, through(a, right.first)),
                    last: joined(right.last, through(b, left.last)),
                    follow: joined(joined(left.follow, right.follow), across),
                }
            }
            Shape::Optional(inner) => self.sets(inner)?,
            Shape::Star(inner) | Shape::Plus(inner) => {
                let mut sets = self.sets(inner)?;
                sets.follow.extend(self.pairs(&sets.last, &sets.first)?);
                self.budget.spend(sets.follow.len())?;
                sets.follow.sort_unstable();
                sets.follow.dedup();
                sets
            }
            Shape::And(a, b) => {
                let (left, right) = (self.sets(a)?, self.sets(b)?);
                let mut follow = Vec::new();
                for (from, to) in left.follow {
                    self.budget.store(right.follow.len())?;
                    for &(other_from, other_to) in &right.follow {
                        if let Some(from) = self.union(from, other_from)? {
                            follow.extend(self.union(to, other_to)?.map(|to| (from, to)));
                        }
                    }
                }
                let first = self.unions(&left.first, &right.first)?;
                Sets { first, last: self.unions(&left.last, &right.last)?, follow }
            }
        })
    }

    fn pairs(&mut self, left: &[usize], right: &[usize]) -> Result<Vec<(usize, usize)>> {
        self.budget.store(left.len().saturating_mul(right.len()).saturating_mul(2))?;
        Ok(left.iter().flat_map(|&a| right.iter().map(move |&b| (a, b))).collect())
    }

    /// `left ⊗ right`.
    fn unions(&mut self, left: &[usize], right: &[usize]) -> Result<Vec<usize>> {
        let pairs = self.pairs(left, right)?.into_iter();
        pairs.filter_map(|(a, b)| self.union(a, b).transpose()).collect()
    }

    /// The state with the positions of both, if they have a symbol in common.
    fn union(&mut self, left: usize, right: usize) -> Result<Option<usize>> {
        if let Some(&known) = self.unions.get(&(left, right)) {
            return Ok(known);
        }
        let (a, b) = (&self.states[left], &self.states[right]);
        let (positions, symbols) = ([&a.0[..], &b.0].concat(), a.1.intersection(&b.1));
        self.budget.store(positions.len() + 16)?;
        let state = (!symbols.is_empty()).then_some(self.states.len());
        self.states.extend(state.map(|_| (positions, symbols)));
        self.unions.insert((left, right), state);
        Ok(state)
    }
}

/// Both, in any order. The longer one is not copied.
fn joined<T>(one: Vec<T>, other: Vec<T>) -> Vec<T> {
    let (mut longer, shorter) = if one.len() < other.len() { (other, one) } else { (one, other) };
    longer.extend(shorter);
    longer
}

/// As in `{1,7}`.
pub(crate) fn label(positions: &[u32]) -> String {
    format!("{{{}}}", positions.iter().map(u32::to_string).collect::<Vec<_>>().join(","))
}
