//! The bound on the work for one question. It counts states and steps, never time, so a question
//! has the same outcome on every machine.

use crate::{Error, Result};

/// A step is about one operand visited or one byte written. This keeps the default limit to some
/// seconds and well under a gigabyte, also where the states are few but huge.
const STEPS_PER_STATE: usize = 1000;

/// A low limit on states should fail for its states, not for their labels.
const FEWEST_STEPS: usize = 10_000_000;

/// The most work that one question may take.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limit {
    pub(crate) states: usize,
    pub(crate) steps: usize,
}

impl Limit {
    /// The states of [`Limit::default`].
    const DEFAULT_STATES: usize = 100_000;

    /// At most this many states, and work in proportion.
    pub fn states(states: usize) -> Limit {
        let states = states.min(u32::MAX as usize - 1);
        Limit { states, steps: states.saturating_mul(STEPS_PER_STATE).max(FEWEST_STEPS) }
    }

    /// The same, with at most this many steps. A step takes some tens of nanoseconds.
    pub fn steps(self, steps: usize) -> Limit {
        Limit { steps, ..self }
    }

    pub(crate) fn hold(self, states: usize) -> Result<()> {
        if states > self.states { Err(Error::TooManyStates(self.states)) } else { Ok(()) }
    }
}

impl Default for Limit {
    fn default() -> Limit {
        Limit::states(Limit::DEFAULT_STATES)
    }
}

/// What is left of a [`Limit`].
#[derive(Clone, Copy, Debug)]
pub(crate) struct Budget {
    pub(crate) limit: Limit,
    pub(crate) left: usize,
}

impl Budget {
    pub(crate) fn new(limit: Limit) -> Budget {
        Budget { limit, left: limit.steps }
    }

    pub(crate) fn spend(&mut self, steps: usize) -> Result<()> {
        let enough = steps <= self.left;
        self.left = self.left.saturating_sub(steps);
        if enough { Ok(()) } else { Err(Error::TooMuchWork(self.limit.states)) }
    }

    /// Pays for transitions or expressions that stay in memory.
    pub(crate) fn store(&mut self, items: usize) -> Result<()> {
        self.spend(items.saturating_mul(4))
    }
}
