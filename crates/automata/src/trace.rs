//! A match followed one character at a time.

use xgrep_algebra::Expr;

use crate::decide::Goal;
use crate::space::Residual;
use crate::{Pattern, Result, Space};

/// What became of a pattern as it read a text.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Trace {
    /// The pattern before any character.
    pub start: String,
    /// Each character up to the one at which it died, with the pattern after it.
    pub steps: Vec<(char, String)>,
    /// How it ended.
    pub outcome: Outcome,
}

/// How a [`Trace`] ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// The whole text matches.
    Matched,
    /// The text ended too soon.
    Unfinished,
    /// No text that matches begins with the characters of the steps.
    Died,
}

impl Space {
    /// Follows `text` through `pattern`: with points where they can show it, or else by derivatives.
    /// An assertion in a derivative still sees the text that has been read.
    ///
    /// # Errors
    /// The text leaves the alphabet, or the work passes the limit.
    pub fn trace(&mut self, pattern: &Pattern, text: &str) -> Result<Trace> {
        let mut rests = vec![Residual::start(self.language(pattern))];
        let symbols = self.symbols_of(text)?;
        for &symbol in &symbols {
            rests.push(self.step(rests[rests.len() - 1], symbol)?);
        }
        let mut outcome = Outcome::Matched;
        if !self.accepts(rests[rests.len() - 1]) {
            let alive = rests.partition_point(|&rest| self.may_live(rest));
            outcome = if alive == rests.len() { Outcome::Unfinished } else { Outcome::Died };
            rests.truncate(alive + 1);
        }

        let mut shown = match self.pointed_steps(pattern, &symbols, rests.len())? {
            Some(pointed) => pointed,
            None => rests.iter().map(|&rest| self.write_rest(rest)).collect::<Result<_>>()?,
        };
        Ok(Trace { start: shown.remove(0), steps: text.chars().zip(shown).collect(), outcome })
    }

    /// Look-around is compiled away, and for that the text before must be taken into account.
    fn write_rest(&mut self, rest: Residual) -> Result<String> {
        let looks_around = self.algebra.looks_around(rest.expr);
        let expr = if looks_around { self.standing_alone(rest)? } else { rest.expr };
        self.write(expr)
    }

    /// What is too hard to prove dead counts as alive: the verdict on the text does not depend on it.
    fn may_live(&mut self, rest: Residual) -> bool {
        let saved = self.budget;
        self.budget.left /= 16;
        let dead = rest.expr == Expr::NOTHING || self.search(rest, Goal::Any) == Ok(None);
        self.budget = saved;
        !dead
    }
}
