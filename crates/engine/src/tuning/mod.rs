//! What changes the speed of a search and never its result: the settings, the `costs` that choices
//! are made by, and the one rule for changing `course`.

pub(crate) mod costs;
mod course;

pub(crate) use costs::Thresholds;
pub(crate) use course::{Credit, Rest, Sampler};

/// Settings that change the speed and the memory used, never a result.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Tuning {
    /// The bytes that the automata of all matchers on one thread may hold together. One that would
    /// pass it starts afresh.
    pub cache_budget: usize,
    /// Whether text may be ruled out by quick tests before the automaton sees it.
    pub prefilters: bool,
    pub(crate) thresholds: &'static Thresholds,
    /// A bit for each [`Strategy`] that may be used.
    allowed: u32,
    /// Whether those are used wherever they can be, and not only where they cost least.
    pub(crate) is_forced: bool,
}

/// A way to search that the planner may choose. Tests and benchmarks force one, or take one away.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Strategy {
    /// Rewrites the query into one that selects the same lines with less work.
    Simplify,
    /// A prefilter that compares the rarest bytes of one required string.
    RareBytes,
    /// A prefilter for any of a few required strings.
    Teddy,
    /// A prefilter for a required sequence of classes, on bit streams.
    Shape,
    /// A prefilter without false positives, after which no scan is needed.
    Exact,
    /// Decides a prefilter's candidates by looking for one literal after another.
    LiteralTerms,
    /// Searches a term of many alternatives by their literals.
    Rules,
    /// Takes the matches of a few literals from the search for them.
    Strings,
    /// Finds where matches may start before an automaton runs.
    StartFilter,
    /// Tests a term of fixed length without a DFA.
    Fixed,
    /// The lazy DFA, one line at a time. It is always allowed, as it can run every pattern.
    Dfa,
    /// Steps that DFA through several lines at once.
    Lanes,
    /// Leaves the lanes out while lines are decided in their first bytes.
    EarlyExit,
    /// Runs a small NFA on bit streams.
    BitStreams,
    /// Runs an NFA as bits of a word, where the DFA has too many states.
    ShiftAnd,
    /// Selects by one term after another, where their product has too many states.
    PerTerm,
    /// Takes an operation between `^` and `$` apart into its operands.
    Segments,
    /// Selects a line by looking for its first match.
    ByMatches,
    /// Takes the groups of a match in the run that finds it.
    OnePass,
}

impl Default for Tuning {
    fn default() -> Tuning {
        Tuning {
            cache_budget: 32 << 20,
            prefilters: true,
            thresholds: &Thresholds::USUAL,
            allowed: u32::MAX,
            is_forced: false,
        }
    }
}

impl Tuning {
    /// Uses `strategies` wherever they can run, whatever they cost, and otherwise the plain DFA.
    #[doc(hidden)]
    pub fn only(self, strategies: &[Strategy]) -> Tuning {
        let allowed = strategies.iter().fold(0, |all, &strategy| all | 1 << strategy as u32);
        Tuning { allowed, is_forced: true, ..self }
    }

    /// Plans as usual, but without `strategy`.
    #[doc(hidden)]
    pub fn without(self, strategy: Strategy) -> Tuning {
        Tuning { allowed: self.allowed & !(1 << strategy as u32), ..self }
    }

    /// Changes course after a few hundred bytes where it usually takes megabytes, for tests.
    #[doc(hidden)]
    pub fn with_low_thresholds(self) -> Tuning {
        Tuning { thresholds: &Thresholds::LOW, ..self }
    }

    pub(crate) fn allows(&self, strategy: Strategy) -> bool {
        let is_prefilter = (strategy as u32) < Strategy::Dfa as u32;
        strategy == Strategy::Dfa
            || (self.allowed >> strategy as u32 & 1 == 1 && (self.prefilters || !is_prefilter))
    }
}
