//! The choice among the strategies, and the only code that knows of more than one.
//!
//! A [`Plan`] says how lines are selected: a `prefilter`, and a list of `scans` in which each stands in
//! for those before it. `lines` runs a plan and reviews it. `formula` combines the lines of several
//! plans, where one cannot take all terms. `finder` chooses how matches are found.

mod collect;
mod finder;
mod formula;
mod lines;
mod merged;
mod prefilter;
mod scans;

use std::fmt;
use std::sync::{Arc, OnceLock};

use xgrep_syntax::{Formula, Query};

use crate::analysis::Analysed;
use crate::dfa::CacheBudget;
use crate::literal::{Needles, Rules};
use crate::tuning::{Strategy, Tuning};
use crate::vector::Sample;
pub(crate) use finder::Finder;
pub(crate) use formula::{FormulaSelector, SplitFormula};
pub(crate) use lines::LineSelector;
use prefilter::Prefilter;
use scans::Scans;

/// An analysed query with the needles that all threads share. Each is built on first use.
pub(crate) struct Compiled {
    pub(crate) analysed: Arc<Analysed>,
    /// By term.
    rules: Vec<OnceLock<Option<Arc<Rules>>>>,
    strings: Vec<OnceLock<Option<Arc<Needles>>>>,
}

impl Compiled {
    pub(crate) fn new(query: Query, tuning: Tuning) -> Arc<Compiled> {
        Compiled::of(Arc::new(Analysed::new(query, tuning)), OnceLock::new())
    }

    /// Each term begins with these `rules`.
    fn of(analysed: Arc<Analysed>, rules: OnceLock<Option<Arc<Rules>>>) -> Arc<Compiled> {
        let count = analysed.query.terms().len();
        Arc::new(Compiled {
            analysed,
            rules: vec![rules; count],
            strings: vec![OnceLock::new(); count],
        })
    }

    /// The alternatives of `term`, if it has so many that they are searched by their literals.
    pub(crate) fn rules(&self, term: usize) -> Option<&Arc<Rules>> {
        self.rules[term].get_or_init(|| Rules::new(&self.analysed, term).map(Arc::new)).as_ref()
    }

    /// The needles whose hits are the matches of `term`, if it is a few strings.
    #[inline]
    pub(crate) fn strings(&self, term: usize) -> Option<&Arc<Needles>> {
        let make = || {
            let Analysed { query, tuning, .. } = &*self.analysed;
            (tuning.allows(Strategy::Strings) && query.list(term).is_none()).then_some(())?;
            let literals = self.analysed.facts(term).literals()?;
            Some(Arc::new(Needles::exact(&literals, &Sample::typical())))
        };
        self.strings[term].get_or_init(make).as_ref()
    }

    /// The query and the formula with which to select the lines of `formula`: simpler ones if possible.
    pub(crate) fn for_selecting(self: &Arc<Self>, formula: Formula) -> (Arc<Compiled>, Formula) {
        let Analysed { query, tuning, .. } = &*self.analysed;
        let many = tuning.thresholds.many_alternatives;
        let simpler = tuning.allows(Strategy::Simplify).then(|| query.simplified(&formula, many));
        let Some(simpler) = simpler.flatten() else { return (self.clone(), formula) };
        let formula = simpler.formula().clone();
        (Compiled::new(simpler, *tuning), formula)
    }
}

/// How the lines of a regular formula are selected. `--debug` and `--explain` print it.
pub(crate) struct Plan {
    /// The plan is for the negation of the formula. A prefilter needs something that a line contains,
    /// so `~healthz` is found as the lines without a hit of `healthz`.
    pub(crate) finds_the_rest: bool,
    pub(crate) prefilter: Prefilter,
    pub(crate) scans: Scans,
    /// The cycles for each byte of a test that follows the plan, if that is as quick as a scan. What the
    /// prefilter leaves then goes straight to the test, so the plan selects more lines than the formula does.
    pub(crate) test_cost: Option<f32>,
}

impl Plan {
    /// The plan for before any input has been seen. It has no prefilter.
    pub(crate) fn new(compiled: &Arc<Compiled>, formula: &Formula, budget: &CacheBudget) -> Plan {
        let finds_the_rest = formula.holds(&|_| false);
        let sought = if finds_the_rest { negated(formula) } else { formula.clone() };
        Plan {
            finds_the_rest,
            prefilter: Prefilter::default(),
            scans: Scans::new(compiled, sought, budget),
            test_cost: None,
        }
    }

    /// Chooses the prefilter for text like `sample`.
    pub(crate) fn review(&mut self, sample: &Sample) {
        self.prefilter = Prefilter::best(&mut self.scans, self.test_cost, sample);
    }
}

impl fmt::Display for Plan {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Plan { prefilter, scans, test_cost, .. } = self;
        let scans: &dyn fmt::Display = if test_cost.is_some() { &"field tests" } else { scans };
        write!(
            out,
            "prefilter: {prefilter}, at {:.2} cycles a byte in all; scan: {scans}",
            prefilter.cost
        )
    }
}

/// The negation of `formula`, by De Morgan's laws.
fn negated(formula: &Formula) -> Formula {
    match formula {
        Formula::Term(_) => Formula::Not(Box::new(formula.clone())),
        Formula::Not(inner) => (**inner).clone(),
        Formula::And(parts) => Formula::Or(parts.iter().map(negated).collect()),
        Formula::Or(parts) => Formula::And(parts.iter().map(negated).collect()),
    }
}
