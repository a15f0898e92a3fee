//! Thompson's ε-NFA in the form that Bastos gives, which may have several final states, with a
//! product for `&`. A state's label is what remains to be matched from it.

use crate::Result;
use crate::graph::{EPSILON_MOVE, Graph};
use crate::limit::Budget;
use crate::partial::on_symbol;
use crate::written::{EPSILON, Id, Shape, Written};

struct Builder<'a> {
    written: &'a mut Written,
    budget: &'a mut Budget,
    graph: Graph<Id>,
}

impl Written {
    pub(crate) fn thompson_graph(&mut self, root: Id, budget: &mut Budget) -> Result<Graph<Id>> {
        let mut builder = Builder { written: self, budget, graph: Graph::new() };
        let finals = builder.add(root, EPSILON)?;
        let mut graph = builder.graph;
        finals.into_iter().for_each(|state| graph.accepting[state as usize] = true);
        for moves in &mut graph.moves {
            moves.sort_unstable();
            moves.dedup();
        }
        Ok(graph)
    }
}

impl Builder<'_> {
    /// Adds the automaton of `id`, which `rest` follows. Its start is the first state that it adds,
    /// and its final states are returned.
    fn add(&mut self, id: Id, rest: Id) -> Result<Vec<u32>> {
        let (start, whole) = (self.next_state(), self.written.make(Shape::Concat(id, rest)));
        match self.written.shape(id) {
            Shape::Epsilon | Shape::Look(_) => Ok(vec![self.state(rest)?]),
            Shape::Letter(class) => {
                let (_, end) = (self.state(whole)?, self.state(rest)?);
                let moves = self.written.class(class).members().map(|on| (on, end));
                self.graph.moves[start as usize].extend(moves);
                self.budget.store(self.graph.moves[start as usize].len())?;
                Ok(vec![end])
            }
            Shape::Or(a, b) => self.choice(whole, [a, b], rest),
            Shape::Optional(inner) => self.choice(whole, [inner, EPSILON], rest),
            Shape::Concat(head, tail) => {
                let after_head = self.written.make(Shape::Concat(tail, rest));
                let finals = self.add(head, after_head)?;
                self.link(&finals, self.next_state())?;
                self.add(tail, rest)
            }
            Shape::Star(inner) => {
                self.state(whole)?;
                self.link(&[start], start + 1)?;
                let mut finals = self.add(inner, whole)?;
                self.link(&finals, start + 1)?;
                finals.push(start);
                Ok(finals)
            }
            Shape::Plus(inner) => {
                let later = self.written.later_rounds(id);
                let after_round = self.written.make(Shape::Concat(later, rest));
                let finals = self.add(inner, after_round)?;
                self.link(&finals, start)?;
                Ok(finals)
            }
            Shape::And(a, b) => self.product(a, b, rest),
        }
    }

    fn choice(&mut self, whole: Id, branches: [Id; 2], rest: Id) -> Result<Vec<u32>> {
        let (start, mut finals) = (self.state(whole)?, Vec::new());
        for branch in branches {
            self.link(&[start], self.next_state())?;
            finals.extend(self.add(branch, rest)?);
        }
        Ok(finals)
    }

    /// The reachable pairs of states. Both sides read a letter; either or both take an ε-move.
    fn product(&mut self, a: Id, b: Id, rest: Id) -> Result<Vec<u32>> {
        let left = self.written.thompson_graph(a, self.budget)?;
        let right = self.written.thompson_graph(b, self.budget)?;
        let pairs = Graph::explore([(0, 0)], self.budget.limit, |&(p, q): &(u32, u32)| {
            let (ours, theirs) = (&left.moves[p as usize], &right.moves[q as usize]);
            let mut moves = Vec::new();
            for &(on, to) in ours {
                moves.extend(on_symbol(theirs, on).iter().map(|other| (on, (to, other.1))));
            }
            moves.extend(on_symbol(ours, EPSILON_MOVE).iter().map(|&(on, to)| (on, (to, q))));
            moves.extend(on_symbol(theirs, EPSILON_MOVE).iter().map(|&(on, to)| (on, (p, to))));
            self.budget.store(moves.len())?;
            Ok((left.accepting[p as usize] && right.accepting[q as usize], moves))
        })?;
        let (start, mut finals) = (self.next_state(), Vec::new());
        for (index, &(p, q)) in pairs.states.iter().enumerate() {
            let both =
                self.written.make(Shape::And(left.states[p as usize], right.states[q as usize]));
            let label = self.written.make(Shape::Concat(both, rest));
            let state = self.state(label)?;
            let moves = pairs.moves[index].iter().map(|&(on, to)| (on, start + to));
            self.graph.moves[state as usize].extend(moves);
            finals.extend(pairs.accepting[index].then_some(state));
        }
        Ok(finals)
    }

    fn next_state(&self) -> u32 {
        self.graph.states.len() as u32
    }

    fn state(&mut self, label: Id) -> Result<u32> {
        self.graph.states.push(label);
        self.graph.accepting.push(false);
        self.graph.moves.push(Vec::new());
        self.budget.store(1)?;
        self.budget.limit.hold(self.graph.states.len())?;
        Ok(self.next_state() - 1)
    }

    fn link(&mut self, sources: &[u32], target: u32) -> Result<()> {
        sources
            .iter()
            .for_each(|&from| self.graph.moves[from as usize].push((EPSILON_MOVE, target)));
        self.budget.store(sources.len())
    }
}
