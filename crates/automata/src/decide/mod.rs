//! Emptiness, to which containment and equality reduce. States are explored lazily, the most
//! promising first, so a witness is often found in a small corner of a huge automaton.
//!
//! Two automata take turns, and the first to finish gives the answer. Pairs of partial derivatives
//! stay few where a DFA explodes, as for `key=\S{40}\s`. Brzozowski's DFA stays small where the
//! pairs multiply, as for an `&` of many words that begin alike.

mod estimate;
mod pairs;
mod search;

use xgrep_algebra::Expr;

pub(crate) use self::estimate::Estimates;
use self::pairs::States;
pub(crate) use self::search::Goal;
use self::search::{Progress, Search};
use crate::examples::Texts;
use crate::readable::is_plain;
use crate::space::Residual;
use crate::{Error, Result, Space};

/// The steps that the DFA takes before the pairs get a turn. It settles most small questions.
const HEAD_START: usize = 20_000;

/// The steps that may go into making a witness more readable, beyond [`STEPS_PER_CHARACTER`].
const STEPS_FOR_READABILITY: usize = 1_000_000;
const STEPS_PER_CHARACTER: usize = 1000;

impl Space {
    /// Whether `expr` has no text.
    ///
    /// # Errors
    /// The work passes the limit.
    pub fn is_empty(&mut self, expr: Expr) -> Result<bool> {
        Ok(self.search(Residual::start(expr), Goal::Any)?.is_none())
    }

    /// A shortest text of `expr`, of readable characters where there is a choice.
    ///
    /// # Errors
    /// The work passes the limit.
    pub fn shortest(&mut self, expr: Expr) -> Result<Option<String>> {
        let Some(found) = self.search(Residual::start(expr), Goal::Shortest)? else {
            return Ok(None);
        };
        // The text in hand is right already, so it stands if a better one costs too much.
        let length = found.chars().count();
        let steps = STEPS_FOR_READABILITY + length * STEPS_PER_CHARACTER;
        let most_readable = self.within_steps(steps, |space| Texts::new(expr, length).next(space));
        Ok(Some(most_readable.ok().flatten().unwrap_or(found)))
    }

    /// A text of `expr` to show to a person: a shortest one of printable ASCII and tabs if there is
    /// any, and otherwise [a shortest one](Space::shortest).
    ///
    /// # Errors
    /// The work passes the limit.
    pub fn witness(&mut self, expr: Expr) -> Result<Option<String>> {
        let shortest = self.shortest(expr)?;
        if shortest.as_ref().is_none_or(|text| text.chars().all(is_plain)) {
            return Ok(shortest);
        }
        let plain = self.runs.iter().filter(|run| is_plain(run.first)).map(|run| run.symbol);
        let plain = self.algebra.class(plain);
        let all_plain = self.algebra.repeat(plain, 0, None);
        let narrowed = self.algebra.and([expr, all_plain]);
        Ok(self.shortest(narrowed).ok().flatten().or(shortest))
    }

    pub(crate) fn search(&mut self, start: Residual, goal: Goal) -> Result<Option<String>> {
        self.race(start, goal, &[(States::Derivatives, 0), (States::Pairs, HEAD_START)])
    }

    /// Runs a search for each of `entrants`: its states, and the steps that it counts as spent.
    /// The turn goes to the one that has spent the least.
    fn race(
        &mut self,
        start: Residual,
        goal: Goal,
        entrants: &[(States, usize)],
    ) -> Result<Option<String>> {
        let enter = |&(states, spent)| (Search::new(self, start, goal, states), spent);
        let mut searches: Vec<(Search, usize)> = entrants.iter().map(enter).collect();
        while let Some(turn) = (0..searches.len()).min_by_key(|&index| searches[index].1) {
            let (search, spent) = &mut searches[turn];
            let left = self.budget.left;
            let progress = search.advance(self);
            *spent += left - self.budget.left;
            match progress {
                Ok(Progress::Unfinished) => {}
                Ok(Progress::Found(text)) => return Ok(Some(text)),
                Ok(Progress::Exhausted) => return Ok(None),
                Err(Error::TooManyStates(_)) => drop(searches.swap_remove(turn)),
                Err(error) => return Err(error),
            }
        }
        Err(Error::TooManyStates(self.budget.limit.states))
    }

    /// Runs `work` with at most `steps` of those that are left.
    pub(crate) fn within_steps<T>(&mut self, steps: usize, work: impl FnOnce(&mut Self) -> T) -> T {
        let withheld = self.budget.left.saturating_sub(steps);
        self.budget.left -= withheld;
        let outcome = work(self);
        self.budget.left += withheld;
        outcome
    }
}

#[cfg(test)]
mod tests {
    use super::{Goal, Residual, States};
    use crate::random::{Syntax, cases};
    use crate::{Limit, Sigma, Space};

    #[test]
    fn pairs_find_a_text_as_short_as_the_dfa_does() {
        let all = |seed| cases(seed, 250, Syntax::LookAround);
        for (one, other) in all(21).zip(all(22)) {
            let patterns = [&one.pattern, &other.pattern];
            let mut space = Space::new(&patterns, &Sigma::Characters, Limit::default()).unwrap();
            let [p, q] = patterns.map(|pattern| space.language(pattern));
            let about = (&one.text, &other.text);
            for expr in [p, space.without(p, q), space.disagreement(p, q)] {
                let mut by =
                    |states, goal| space.race(Residual::start(expr), goal, &[(states, 0)]).unwrap();
                let expected = by(States::Derivatives, Goal::Shortest);
                let found = [Goal::Shortest, Goal::Any].map(|goal| by(States::Pairs, goal));
                let length = |text: &Option<String>| text.as_ref().map(|it| it.chars().count());
                assert_eq!(length(&found[0]), length(&expected), "{about:?}");
                assert_eq!(found[1].is_some(), expected.is_some(), "{about:?}");
                for text in found.iter().flatten() {
                    assert!(space.matches(expr, text).unwrap(), "{about:?} gave {text:?}");
                    assert!(expr != p || one.has(text), "{about:?} gave {text:?}");
                }
            }
        }
    }
}
