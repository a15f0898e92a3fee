//! Chooses the prefilter by a cost model: each way to test a requirement is run on a sample of the
//! input, and the cheapest is kept.

use std::fmt;
use std::ops::Range;

use xgrep_syntax::Formula;

use super::bit_streams::BitStreams;
use super::factors::{Extractor, Requirement, Step, Window, exceptions_of, windows};
use super::rare_bytes::RareBytes;
use super::teddy::{AnyWindow, MOST_WINDOWS};
use super::{Filter, exact};
use crate::compile::Compiled;
use crate::scan::LANES_COST;
use crate::vector::{self, ByteSet, Frequencies, LiteralTest};

/// Cycles to find the bounds of a line that an exact filter selects.
const BOUNDS_COST: f32 = 35.0;

/// About the least that a filter costs, in cycles for each byte. No scan is as cheap.
const LEAST_COST: f32 = 0.17;

/// Cycles to find and copy a candidate line.
const LINE_COST: f32 = 70.0;

/// Each distinct set is a pass over the text, so more than these are merged.
const MOST_SETS: usize = 4;

/// Bounds the time spent on a pattern with very many terms or branches.
const MOST_TRIALS: usize = 200;
const MOST_STARTS_OF_CHAIN: usize = 3;

/// The cycles that it takes to confirm these lines, at `scan_cost` for each byte.
pub(super) fn cost_of(lines: &[Range<usize>], scan_cost: f32) -> f32 {
    lines.len() as f32 * LINE_COST + lines.iter().map(Range::len).sum::<usize>() as f32 * scan_cost
}

/// A line is a candidate when any of the filters finds it, or it holds an exception.
#[derive(Default)]
struct Choice {
    filters: Vec<Box<dyn Filter>>,
    exceptions: ByteSet,
    /// Cycles per byte of input. This includes confirming the candidates, but not the exceptions.
    cost: f32,
}

/// The filters to run, and what planning them took.
#[derive(Default)]
pub(super) struct Plan {
    pub(super) filters: Option<Vec<Box<dyn Filter>>>,
    /// The filters find just the selected lines.
    pub(super) is_exact: bool,
    /// A literal that every candidate has.
    pub(super) literal: Option<LiteralTest>,
    /// Cycles for each byte of the sample, the scan included.
    pub(super) cost: f32,
    pub(super) nodes: usize,
}

/// A prefilter is planned only if it beats scanning every byte. `scan_cost` gives the cycles that
/// takes, and is asked only if it matters.
pub(super) fn plan(
    compiled: &Compiled,
    formula: &Formula,
    sample: &[u8],
    scan_cost: impl FnOnce() -> f32,
) -> Plan {
    let (frequencies, terminator) = (Frequencies::of(sample), compiled.terminator);
    let mut best = Plan { cost: f32::MAX, ..Plan::default() };
    if let Formula::Term(term) = *formula {
        if compiled.rules(term).is_some_and(|rules| rules.count > MOST_WINDOWS) {
            return Plan { cost: scan_cost(), ..best };
        }
        let tree = &compiled.query.terms()[term].tree;
        if let Some(mut filter) = exact::filter(compiled, tree, sample, &frequencies) {
            let mut lines = Vec::new();
            filter.find_lines(sample, terminator, &mut lines);
            let cost =
                filter.cost() + BOUNDS_COST * lines.len() as f32 / sample.len().max(1) as f32;
            best = Plan { filters: Some(vec![filter]), is_exact: true, cost, ..Plan::default() };
        }
    }
    // The exact filter is already near the least possible cost, so more planning cannot pay.
    if best.cost < 2.0 * LEAST_COST * vector::slowness() {
        return best;
    }
    let scan_cost = scan_cost();
    let mut extractor = Extractor::new(&compiled.query, &frequencies);
    let need = extractor.requirement(formula, true);
    let mut trials =
        Trials { sample, terminator, scan_cost, frequencies: &frequencies, left: MOST_TRIALS };
    if scan_cost < best.cost {
        best = Plan { cost: scan_cost, ..Plan::default() };
    }
    if let Some(mut choice) = trials.best(&need).filter(|it| trials.whole_cost(it) < best.cost) {
        let cost = trials.whole_cost(&choice);
        choice.filters.extend(trials.exception_filter(choice.exceptions));
        let literal = if let [only] = &choice.filters[..] { only.literal() } else { None };
        best = Plan { filters: Some(choice.filters), literal, cost, ..Plan::default() };
    }
    Plan { nodes: extractor.nodes, ..best }
}

impl fmt::Display for Plan {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some(filters) = &self.filters else {
            return out.write_str("none: every line is scanned");
        };
        let each: Vec<String> = filters.iter().map(ToString::to_string).collect();
        out.write_str(&if each.is_empty() { "no line can pass".into() } else { each.join(", or ") })
    }
}

/// In words, the prefilter that would be chosen for English prose.
pub(crate) fn describe(compiled: &Compiled, formula: &Formula) -> String {
    let prose = "The choice is made on the input itself; these few lines stand in for it, with 1 or 2 digits.\n\
                 Most people write mostly lowercase words of moderate length, a comma and a full stop.\n";
    match *formula {
        Formula::Term(term) if let Some(rules) = compiled.rules(term) => {
            format!("any of {} literals by hashing or Teddy", rules.literals.len())
        }
        _ => plan(compiled, formula, prose.repeat(8).as_bytes(), || LANES_COST).to_string(),
    }
}

/// Windows, and their estimated hits for each byte.
type Windows<'a> = (f32, Vec<&'a [Step]>);

struct Trials<'a> {
    sample: &'a [u8],
    terminator: u8,
    scan_cost: f32,
    frequencies: &'a Frequencies,
    left: usize,
}

impl Trials<'_> {
    fn best(&mut self, need: &Requirement) -> Option<Choice> {
        let choices: Vec<Choice> = match need {
            Requirement::All(needs) => needs.iter().filter_map(|need| self.best(need)).collect(),
            Requirement::Any(needs) => {
                let at_once = [true, false].map(|exceptions| self.all_at_once(needs, exceptions));
                let limit =
                    at_once.iter().flatten().map(|it| it.cost).fold(self.scan_cost, f32::min);
                at_once.into_iter().chain([self.one_by_one(needs, limit)]).flatten().collect()
            }
            Requirement::Chain(steps) => self.for_chain(steps),
        };
        choices.into_iter().min_by(|a, b| self.whole_cost(a).total_cmp(&self.whole_cost(b)))
    }

    /// A separate filter for each of `needs`. None unless together they cost less than `limit`.
    fn one_by_one(&mut self, needs: &[Requirement], limit: f32) -> Option<Choice> {
        if needs.len() as f32 * LEAST_COST * vector::slowness() > limit {
            return None;
        }
        needs.iter().try_fold(Choice::default(), |mut all, need| {
            let choice = self.best(need)?;
            all.filters.extend(choice.filters);
            (all.exceptions, all.cost) =
                (all.exceptions.union(choice.exceptions), all.cost + choice.cost);
            (all.cost < limit).then_some(all)
        })
    }

    /// One Teddy search for all of `needs`. With `wants_exceptions` some window must have exceptions, and
    /// without it none may, so that the two calls never try the same filter.
    fn all_at_once(&mut self, needs: &[Requirement], wants_exceptions: bool) -> Option<Choice> {
        let (_, windows) = self.windows_of_any(needs, wants_exceptions)?;
        if self.left == 0
            || (exceptions_of(&windows.concat()) != ByteSet::EMPTY) != wants_exceptions
        {
            return None;
        }
        let sets: Vec<Vec<ByteSet>> =
            windows.iter().map(|window| window.iter().map(|step| step.set).collect()).collect();
        self.trial(AnyWindow::new(&sets, self.sample, self.frequencies)?, &windows.concat())
    }

    fn windows_of_any<'n>(
        &self,
        needs: &'n [Requirement],
        exceptions: bool,
    ) -> Option<Windows<'n>> {
        needs.iter().try_fold((0.0, Vec::new()), |(hits, mut all), need| {
            let (own_hits, own) = self.windows_of(need, exceptions)?;
            all.extend(own);
            (all.len() <= MOST_WINDOWS).then_some((hits + own_hits, all))
        })
    }

    /// The rarest windows, one of which every line that meets `need` holds.
    fn windows_of<'n>(&self, need: &'n Requirement, exceptions: bool) -> Option<Windows<'n>> {
        let chance = |step: &Step| self.frequencies.chance(step.set);
        let choices: Vec<Windows> = match need {
            Requirement::Any(needs) => return self.windows_of_any(needs, exceptions),
            Requirement::All(needs) => {
                needs.iter().filter_map(|need| self.windows_of(need, exceptions)).collect()
            }
            Requirement::Chain(steps) => {
                let allowed = windows(steps)
                    .filter(|it| exceptions || exceptions_of(it.steps) == ByteSet::EMPTY);
                // Teddy probes the same offsets of all windows, so each should begin with rare bytes.
                let trimmed = allowed.filter_map(|Window { steps, .. }| {
                    Some(
                        &steps[steps
                            .iter()
                            .position(|step| step.set.len() <= 4 || chance(step) < 0.1)?..],
                    )
                });
                trimmed
                    .map(|steps| (steps.iter().take(8).map(chance).product(), vec![steps]))
                    .collect()
            }
        };
        choices.into_iter().min_by(|a, b| a.0.total_cmp(&b.0))
    }

    fn for_chain(&mut self, steps: &[Step]) -> Vec<Choice> {
        if self.left == 0 {
            return Vec::new();
        }
        let mut ranked: Vec<_> =
            windows(steps).map(|it| (it.chance(self.frequencies), it)).collect();
        ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut choices = Vec::new();
        for (_, window) in ranked.iter().take(4) {
            let probes = RareBytes::new(window.sets(), self.frequencies).tuned(self.sample);
            let is_whole_literal = window.steps.len() == steps.len()
                && steps
                    .iter()
                    .all(|step| step.set.len() == 1 && step.exceptions == ByteSet::EMPTY)
                && probes.literal().is_some();
            choices.extend(self.trial(probes, window.steps));
            // Bit streams could rule out no more lines, and would leave the literal to be confirmed.
            if is_whole_literal {
                return choices;
            }
            if choices
                .last()
                .is_some_and(|last| self.whole_cost(last) < LEAST_COST * vector::slowness())
            {
                break;
            }
        }
        if ranked.is_empty() {
            return choices;
        }
        let first = steps.iter().position(|step| !step.is_gap).unwrap_or_default();
        let last = steps.iter().rposition(|step| !step.is_gap).unwrap_or_default();
        let longest = steps
            .split(|step| step.is_gap)
            .max_by_key(|window| window.len())
            .filter(|window| window.len() <= last - first);
        // Each gap costs several operations, and the start of a long chain may be rare enough.
        let whole = &steps[first..=last];
        let gaps: Vec<usize> =
            (1..whole.len()).filter(|&at| whole[at].is_gap && !whole[at - 1].is_gap).collect();
        let starts = gaps.iter().skip(1).take(MOST_STARTS_OF_CHAIN).map(|&gap| &whole[..gap]);
        for part in [whole].into_iter().chain(longest).chain(starts) {
            let mut blurred = part.to_vec();
            let mut sets = distinct_sets(part);
            while !sets.is_empty() {
                let best = choices.iter().map(|choice| choice.cost).fold(self.scan_cost, f32::min);
                // Bit streams cannot beat a filter that is this cheap.
                if best < LEAST_COST * vector::slowness() {
                    return choices;
                }
                if sets.len() <= MOST_SETS {
                    choices.extend(self.trial(BitStreams::new(&blurred, self.terminator), part));
                }
                self.merge_closest(&mut sets, &mut blurred);
            }
        }
        choices
    }

    /// Merges the two sets that differ least on the sample, so that bit streams need one class
    /// fewer. If only one set is left, it is removed.
    fn merge_closest(&self, sets: &mut Vec<ByteSet>, steps: &mut [Step]) {
        let Some(last) = sets.pop() else { return };
        // With many sets, only pairs with the last are tried, which keeps the total work quadratic.
        let loss =
            |a: ByteSet, b: ByteSet| self.frequencies.chance(a.without(b).union(b.without(a)));
        let mut pairs: Vec<(ByteSet, ByteSet)> = sets.iter().map(|&set| (set, last)).collect();
        if sets.len() <= 2 * MOST_SETS {
            pairs.extend(
                sets.iter()
                    .enumerate()
                    .flat_map(|(at, &a)| sets[..at].iter().map(move |&b| (a, b))),
            );
        }
        let losses = pairs.into_iter().map(|(a, b)| (loss(a, b), a, b));
        if let Some((_, a, b)) = losses.min_by(|one, other| one.0.total_cmp(&other.0)) {
            steps
                .iter_mut()
                .filter(|step| step.set == a || step.set == b)
                .for_each(|step| step.set = a.union(b));
            *sets = distinct_sets(steps);
        }
    }

    fn trial(&mut self, mut filter: impl Filter + 'static, steps: &[Step]) -> Option<Choice> {
        if filter.cost() >= self.scan_cost {
            return None;
        }
        self.left = self.left.checked_sub(1)?;
        let mut lines = Vec::new();
        filter.find_lines(self.sample, self.terminator, &mut lines);
        let cost =
            filter.cost() + cost_of(&lines, self.scan_cost) / self.sample.len().max(1) as f32;
        Some(Choice { filters: vec![Box::new(filter)], exceptions: exceptions_of(steps), cost })
    }

    fn whole_cost(&self, choice: &Choice) -> f32 {
        /// An exception lets a whole line through, of about this many cycles.
        const EXCEPTION_COST: f32 = 150.0;
        let looking =
            if choice.exceptions == ByteSet::EMPTY { 0.0 } else { 0.07 * vector::slowness() };
        choice.cost + looking + EXCEPTION_COST * self.frequencies.seen(choice.exceptions)
    }

    fn exception_filter(&self, exceptions: ByteSet) -> Option<Box<dyn Filter>> {
        let probes = RareBytes::new([exceptions].into_iter(), self.frequencies);
        let streams = BitStreams::new(&[Step::byte(exceptions)], self.terminator);
        (exceptions != ByteSet::EMPTY).then(|| {
            if probes.chance < 0.005 {
                Box::new(probes) as Box<dyn Filter>
            } else {
                Box::new(streams)
            }
        })
    }
}

fn distinct_sets(steps: &[Step]) -> Vec<ByteSet> {
    let mut sets = Vec::new();
    steps.iter().for_each(|step| sets.extend(Some(step.set).filter(|set| !sets.contains(set))));
    sets
}
