//! Solves the equations of an automaton by Arden's theorem: `X = AX ∪ B` gives `X = A*B`. The order
//! in which the unknowns go decides the length of the result, so a good one is searched for.

use std::collections::{BTreeMap, BTreeSet};

use xgrep_algebra::Direction;
use xgrep_syntax::Set;

use super::regexes::{Regex, Regexes};
use crate::graph::Graph;
use crate::{Error, Result};

/// The steps given to improving an order, some tenths of a second at most.
const POLISHING_STEPS: usize = 1_500_000;

/// With more unknowns, those steps would try too few orders to matter.
const MOST_POLISHED: usize = 64;

/// An unknown for each state, then one for the answer and one that stands for `ε`.
pub(super) struct Equations {
    unknowns: usize,
    /// An unknown, a coefficient (`None` for `ε`), and the unknown that it multiplies.
    terms: Vec<(usize, Option<Set>, usize)>,
}

impl Equations {
    /// `direction` is the one in which `graph` reads; the solution always reads forwards.
    pub(super) fn new<S>(graph: &Graph<S>, direction: Direction) -> Equations {
        let unknowns = graph.states.len();
        let (entry, exit) = match direction {
            Direction::Forward => (unknowns, unknowns + 1),
            Direction::Backward => (unknowns + 1, unknowns),
        };
        let mut terms = vec![(entry, None, 0)];
        for from in 0..unknowns {
            terms.extend(graph.bundles(from).into_iter().map(|(on, to)| (from, on, to)));
            terms.extend(graph.accepting[from].then_some((from, None, exit)));
        }
        if direction == Direction::Backward {
            terms.iter_mut().for_each(|term| std::mem::swap(&mut term.0, &mut term.2));
        }
        Equations { unknowns, terms }
    }

    /// A short solution. It gives up on orders that lead far past the length of `rival`.
    pub(super) fn solve(&self, regexes: &mut Regexes, rival: Option<Regex>) -> Result<Regex> {
        let system = System::new(self, regexes, rival)?;
        let furthest_first: Vec<usize> = (0..self.unknowns).rev().collect();
        let lightest = system.clone().lightest_first(regexes);
        let furthest = system.clone().in_order(&furthest_first, regexes);
        let (mut best, mut order) = match (lightest, furthest) {
            (Ok(one), Ok(other)) if regexes.length(one.0) <= regexes.length(other) => one,
            (_, Ok(other)) => (other, furthest_first),
            (one, Err(_)) => one?,
        };

        // Moves one unknown at a time to another turn, for as long as that helps.
        let floor = regexes.budget.left.saturating_sub(POLISHING_STEPS);
        let mut improved = order.len() <= MOST_POLISHED;
        while std::mem::take(&mut improved) {
            let turns = 0..order.len();
            for (from, to) in turns.clone().flat_map(|from| turns.clone().map(move |to| (from, to)))
            {
                if regexes.budget.left <= floor {
                    return Ok(best);
                }
                let mut changed = order.clone();
                let unknown = changed.remove(from);
                changed.insert(to, unknown);
                let system = System { longest: hopeless(regexes, best), ..system.clone() };
                if let Ok(found) = system.in_order(&changed, regexes)
                    && regexes.length(found) < regexes.length(best)
                {
                    (best, order, improved) = (found, changed, true);
                }
            }
        }
        Ok(best)
    }
}

/// Simplifying can shorten a coefficient again, but hardly by this much.
fn hopeless(regexes: &Regexes, rival: Regex) -> usize {
    regexes.length(rival) * 3 + 100
}

#[derive(Clone)]
struct System {
    /// For each unknown, the coefficient of each unknown on its right-hand side.
    sides: Vec<BTreeMap<usize, Regex>>,
    /// For each unknown, those whose right-hand sides have it.
    users: Vec<BTreeSet<usize>>,
    longest: usize,
}

impl System {
    fn new(equations: &Equations, regexes: &mut Regexes, rival: Option<Regex>) -> Result<System> {
        let mut system = System {
            sides: vec![BTreeMap::new(); equations.unknowns + 2],
            users: vec![BTreeSet::new(); equations.unknowns + 2],
            longest: rival.map_or(usize::MAX, |rival| hopeless(regexes, rival)),
        };
        for (from, on, to) in &equations.terms {
            let coefficient = on.clone().map_or(Ok(Regex::EPSILON), |on| regexes.class(on))?;
            system.add(*from, coefficient, *to, regexes)?;
        }
        Ok(system)
    }

    fn in_order(mut self, order: &[usize], regexes: &mut Regexes) -> Result<Regex> {
        order.iter().try_for_each(|&unknown| self.eliminate(unknown, regexes))?;
        Ok(self.answer())
    }

    /// Each time takes the unknown that adds the least text. Gives the order too.
    fn lightest_first(mut self, regexes: &mut Regexes) -> Result<(Regex, Vec<usize>)> {
        let unknowns = self.sides.len() - 2;
        let mut weights: Vec<usize> = (0..unknowns).map(|one| self.weight(one, regexes)).collect();
        // Among equals the furthest goes first, which turns a chain into a count.
        let entry = |weight: usize, unknown: usize| (weight, std::cmp::Reverse(unknown));
        let mut queue: BTreeSet<_> = (0..unknowns).map(|one| entry(weights[one], one)).collect();
        let mut order = Vec::with_capacity(unknowns);
        while let Some((_, std::cmp::Reverse(unknown))) = queue.pop_first() {
            let neighbours: Vec<usize> =
                self.sides[unknown].keys().chain(&self.users[unknown]).copied().collect();
            self.eliminate(unknown, regexes)?;
            order.push(unknown);
            for other in neighbours.into_iter().filter(|&other| other < unknowns) {
                if queue.remove(&entry(weights[other], other)) {
                    regexes.budget.spend(self.sides[other].len() + self.users[other].len())?;
                    weights[other] = self.weight(other, regexes);
                    queue.insert(entry(weights[other], other));
                }
            }
        }
        Ok((self.answer(), order))
    }

    /// How much text the elimination of `unknown` copies.
    fn weight(&self, unknown: usize, regexes: &Regexes) -> usize {
        let length =
            |from: usize, to| self.sides[from].get(&to).map_or(0, |&one| regexes.length(one));
        let others = |&other: &usize| other != unknown;
        let count_and_sum = |(count, sum): (usize, usize), length| (count + 1, sum + length);
        let users = self.users[unknown].iter().copied().filter(others);
        let (ins, in_length) = users.map(|user| length(user, unknown)).fold((0, 0), count_and_sum);
        let targets = self.sides[unknown].keys().copied().filter(others);
        let (outs, out_length) = targets.map(|to| length(unknown, to)).fold((0, 0), count_and_sum);
        let copies = |length: usize, uses: usize| length.saturating_mul(uses.saturating_sub(1));
        copies(in_length, outs)
            .saturating_add(copies(out_length, ins))
            .saturating_add(copies(length(unknown, unknown), ins.saturating_mul(outs)))
    }

    /// Solves for `unknown`, and puts the solution wherever it is used.
    fn eliminate(&mut self, unknown: usize, regexes: &mut Regexes) -> Result<()> {
        let mut side = std::mem::take(&mut self.sides[unknown]);
        let rounds = regexes.repeat(side.remove(&unknown).unwrap_or(Regex::NOTHING), 0, None)?;
        for target in side.keys() {
            self.users[*target].remove(&unknown);
        }
        for user in std::mem::take(&mut self.users[unknown]) {
            let Some(way_in) = self.sides[user].remove(&unknown) else { continue };
            for (&target, &way_out) in &side {
                let way = regexes.sequence(&[way_in, rounds, way_out])?;
                self.add(user, way, target, regexes)?;
            }
        }
        Ok(())
    }

    fn add(&mut self, from: usize, way: Regex, to: usize, regexes: &mut Regexes) -> Result<()> {
        let coefficient = self.sides[from].entry(to).or_insert(Regex::NOTHING);
        *coefficient = regexes.or(*coefficient, way)?;
        self.users[to].insert(from);
        if regexes.length(*coefficient) > self.longest {
            return Err(Error::TooMuchWork(regexes.budget.limit.states));
        }
        Ok(())
    }

    fn answer(&self) -> Regex {
        let answer = self.sides.len() - 2;
        self.sides[answer].get(&(answer + 1)).copied().unwrap_or(Regex::NOTHING)
    }
}
