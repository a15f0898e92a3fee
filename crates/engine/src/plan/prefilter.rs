//! Chooses the prefilter by a cost model: each way to test a requirement is run on a sample of the
//! input, and the cheapest is kept.

use std::fmt;
use std::ops::Range;

use xgrep_syntax::Formula;

use super::scans::Scans;
use crate::analysis::{Analysed, Chain, Required};
use crate::literal::{
    HitTest, LineFilter, Needles, RareBytes, ShapeFilter, Spelled, Step, Window, exceptions_of,
    rarest_windows,
};
use crate::tuning::{Strategy, Tuning, costs};
use crate::vector::{self, ByteSet, LiteralTest, Sample};

/// The cycles that it takes to confirm these lines, at `scan_cost` for each byte.
pub(super) fn cost_of(lines: &[Range<usize>], scan_cost: f32) -> f32 {
    let bytes: usize = lines.iter().map(Range::len).sum();
    lines.len() as f32 * costs::CANDIDATE_LINE + bytes as f32 * scan_cost
}

/// About the least that a filter costs on this processor. No scan is as cheap.
fn least_cost() -> f32 {
    costs::LEAST_FILTER * vector::slowness()
}

/// Quick tests, one of which every selected line passes.
#[derive(Default)]
pub(crate) struct Prefilter {
    /// Without any, every line is scanned.
    pub(super) filters: Vec<LineFilter>,
    /// The filters find just the selected lines.
    pub(super) is_exact: bool,
    /// A literal that every candidate has.
    pub(super) literal: Option<LiteralTest>,
    /// Cycles for each byte of the sample with the scan of the candidates, and for a scan alone.
    pub(super) cost: f32,
    pub(super) scan_cost: f32,
}

impl Prefilter {
    /// The cheapest way to select from text like `sample`, which may be by `scans` alone. With
    /// `test_cost`, a test of that cost takes their place.
    pub(super) fn best(scans: &mut Scans, test_cost: Option<f32>, sample: &Sample) -> Prefilter {
        let (compiled, formula) = (scans.compiled.clone(), scans.formula.clone());
        let Analysed { tuning, terminator, .. } = *compiled.analysed;
        let mut best = Prefilter { cost: f32::MAX, ..Prefilter::default() };
        let term = if let Formula::Term(term) = formula { Some(term) } else { None };
        let rules = term.and_then(|term| compiled.rules(term));
        let may_filter =
            tuning.prefilters && rules.is_none_or(|it| it.count <= costs::MOST_LITERALS);
        if may_filter
            && let Some(mut filter) = term.and_then(|it| exact(&compiled.analysed, it, sample))
        {
            let mut lines = Vec::new();
            filter.find_lines(sample.text, terminator, &mut lines);
            let cost = filter.cost() + sample.per_byte(costs::LINE_BOUNDS * lines.len() as f32);
            best = Prefilter { filters: vec![filter], is_exact: true, cost, ..best };
        }
        // The exact filter is already near the least possible cost, so more planning cannot pay.
        if best.cost < (2.0 * least_cost()).min(costs::DEAREST_UNCHALLENGED) {
            return best;
        }
        let scan_cost = if tuning.is_forced {
            costs::FORCED_SCAN
        } else {
            test_cost.unwrap_or_else(|| scans.cost(sample.text))
        };
        if scan_cost < best.cost {
            best = Prefilter { cost: scan_cost, ..Prefilter::default() };
        }
        let (is_before_test, left) = (test_cost.is_some(), costs::MOST_TRIALS);
        let mut trials = Trials { sample, tuning, terminator, scan_cost, is_before_test, left };
        let choice =
            may_filter.then(|| trials.best(&Required::of_line(&compiled.analysed, &formula, true)));
        if let Some(mut choice) = choice.flatten().filter(|it| trials.whole_cost(it) < best.cost) {
            let cost = trials.whole_cost(&choice);
            choice.filters.extend(trials.exception_filter(choice.exceptions));
            let literal = match &choice.filters[..] {
                [LineFilter::Needles(Needles::One(probes))] => LiteralTest::new(&probes.passing()),
                _ => None,
            };
            best = Prefilter { filters: choice.filters, is_exact: false, literal, cost, scan_cost };
        }
        best
    }
}

impl fmt::Display for Prefilter {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let each: Vec<String> = self.filters.iter().map(ToString::to_string).collect();
        match (each.is_empty(), self.is_exact) {
            (true, _) => out.write_str("none: every line goes to the scan"),
            (false, true) => write!(out, "{}, which needs no scan", each[0]),
            (false, false) => out.write_str(&each.join(", or ")),
        }
    }
}

/// A filter that finds just the lines with `term`, if that has a fixed length or is a few literals.
fn exact(analysed: &Analysed, term: usize, sample: &Sample) -> Option<LineFilter> {
    analysed.tuning.allows(Strategy::Exact).then_some(())?;
    let literals = Some(analysed.facts(term))
        .filter(|facts| !facts.may_end_line())
        .and_then(|it| it.literals());
    if let Some([only]) = literals.as_deref()
        && let probes = RareBytes::new(only.iter().copied(), sample)
        && probes.is_exact_for(only)
    {
        return Some(LineFilter::of_probes(probes));
    }
    let Some(fixed) = analysed.fixed(term) else {
        return Some(LineFilter::Needles(Needles::exact(&literals?, sample)));
    };
    let probes = RareBytes::new(fixed.window(), sample);
    Some(match probes.is_exact_for(&Vec::from_iter(fixed.window())) {
        true => LineFilter::of_probes(probes),
        false => LineFilter::Verified(Box::new(probes), HitTest::Term(fixed.clone())),
    })
}

/// A line is a candidate when any of the filters finds it, or it holds an exception.
#[derive(Default)]
struct Choice {
    filters: Vec<LineFilter>,
    exceptions: ByteSet,
    /// Cycles per byte of input. This includes confirming the candidates, but not the exceptions.
    cost: f32,
}

struct Trials<'a> {
    sample: &'a Sample<'a>,
    tuning: Tuning,
    terminator: u8,
    scan_cost: f32,
    /// No scan will look at what stands before a hit, so the filter may do well to.
    is_before_test: bool,
    /// How many more filters may be run on the sample.
    left: usize,
}

impl Trials<'_> {
    fn best(&mut self, required: &Required) -> Option<Choice> {
        let choices: Vec<Choice> = match required {
            _ if self.left == 0 => return None,
            Required::Nearby(inner) => return self.best(inner),
            Required::All(parts) => parts.iter().filter_map(|part| self.best(part)).collect(),
            Required::Any(branches) => {
                let at_once =
                    [true, false].map(|exceptions| self.all_at_once(required, exceptions));
                let limit =
                    at_once.iter().flatten().map(|it| it.cost).fold(self.scan_cost, f32::min);
                at_once.into_iter().chain([self.one_by_one(branches, limit)]).flatten().collect()
            }
            Required::Chain(chain) => self.for_chain(chain),
        };
        choices.into_iter().min_by(|a, b| self.whole_cost(a).total_cmp(&self.whole_cost(b)))
    }

    /// A separate filter for each of `branches`. None unless together they cost less than `limit`.
    fn one_by_one(&mut self, branches: &[Required], limit: f32) -> Option<Choice> {
        if branches.len() as f32 * least_cost() > limit {
            return None;
        }
        branches.iter().try_fold(Choice::default(), |mut all, branch| {
            let choice = self.best(branch)?;
            all.filters.extend(choice.filters);
            (all.exceptions, all.cost) =
                (all.exceptions.union(choice.exceptions), all.cost + choice.cost);
            (all.cost < limit).then_some(all)
        })
    }

    /// One Teddy search for all branches of `any`. With `wants_exceptions` some window must have
    /// exceptions, and without it none may, so that the two calls never try the same filter.
    fn all_at_once(&mut self, any: &Required, wants_exceptions: bool) -> Option<Choice> {
        self.tuning.allows(Strategy::Teddy).then_some(())?;
        let (_, windows) = rarest_windows(any, self.sample, wants_exceptions)?;
        let exceptions = exceptions_of(windows.iter().flat_map(|window| &window.steps));
        ((exceptions != ByteSet::EMPTY) == wants_exceptions).then_some(())?;
        let sets: Vec<_> = windows.iter().map(Window::sets).collect();
        self.trial(LineFilter::Needles(Needles::few(&sets, self.sample)), exceptions)
    }

    fn for_chain(&mut self, chain: &Chain) -> Vec<Choice> {
        let spelled = Spelled::new(chain, self.sample);
        let (steps, ranked, mut choices) =
            (&spelled.steps, spelled.ranked_windows(self.sample), Vec::new());
        let tried =
            if self.tuning.allows(Strategy::RareBytes) { costs::MOST_WINDOW_TRIALS } else { 0 };
        for (_, window) in ranked.iter().take(tried) {
            let (sets, exceptions) = (window.sets(), exceptions_of(&window.steps));
            let probes = RareBytes::new(sets.iter().copied(), self.sample);
            let test = self.is_before_test.then(|| spelled.test_before(window)).flatten();
            let verified = test.map(|test| LineFilter::Verified(Box::new(probes.clone()), test));
            for filter in [LineFilter::of_probes(probes)].into_iter().chain(verified) {
                choices.extend(self.trial(filter, exceptions));
            }
            // Bit streams could rule out no more lines, and would leave the literal to be confirmed.
            if sets.len() == steps.len()
                && sets.iter().all(|set| set.len() == 1)
                && exceptions == ByteSet::EMPTY
                && LiteralTest::new(&sets).is_some()
            {
                return choices;
            }
            if choices.last().is_some_and(|last| self.whole_cost(last) < least_cost()) {
                break;
            }
        }
        if ranked.is_empty() || !self.tuning.allows(Strategy::Shape) {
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
        let starts =
            gaps.iter().skip(1).take(costs::MOST_STARTS_OF_CHAIN).map(|&gap| &whole[..gap]);
        for part in [whole].into_iter().chain(longest).chain(starts) {
            let mut blurred = part.to_vec();
            let mut sets = distinct_sets(part);
            while !sets.is_empty() {
                let best = choices.iter().map(|choice| choice.cost).fold(self.scan_cost, f32::min);
                // Bit streams cannot beat a filter that is this cheap.
                if best < least_cost() {
                    return choices;
                }
                if sets.len() <= costs::MOST_SETS {
                    let shape = LineFilter::Shape(ShapeFilter::new(&blurred, self.terminator));
                    choices.extend(self.trial(shape, exceptions_of(part)));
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
        let loss = |a: ByteSet, b: ByteSet| self.sample.chance(a.without(b).union(b.without(a)));
        let mut pairs: Vec<(ByteSet, ByteSet)> = sets.iter().map(|&set| (set, last)).collect();
        if sets.len() <= 2 * costs::MOST_SETS {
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

    fn trial(&mut self, mut filter: LineFilter, exceptions: ByteSet) -> Option<Choice> {
        if filter.cost() >= self.scan_cost {
            return None;
        }
        self.left = self.left.checked_sub(1)?;
        let mut lines = Vec::new();
        filter.find_lines(self.sample.text, self.terminator, &mut lines);
        let cost = filter.cost() + self.sample.per_byte(cost_of(&lines, self.scan_cost));
        Some(Choice { filters: vec![filter], exceptions, cost })
    }

    fn whole_cost(&self, choice: &Choice) -> f32 {
        let has_exceptions = choice.exceptions != ByteSet::EMPTY;
        let looking =
            if has_exceptions { costs::EXCEPTIONS_PASS * vector::slowness() } else { 0.0 };
        choice.cost + looking + costs::EXCEPTION_LINE * self.sample.seen(choice.exceptions)
    }

    /// One masked comparison is the quickest, unless it lets common bytes pass too.
    fn exception_filter(&self, exceptions: ByteSet) -> Option<LineFilter> {
        (exceptions != ByteSet::EMPTY).then_some(())?;
        Some(match RareBytes::new([exceptions].into_iter(), self.sample) {
            probes if probes.chance < costs::RARE_PROBE => LineFilter::of_probes(probes),
            _ => LineFilter::Needles(Needles::byte_of(exceptions)),
        })
    }
}

fn distinct_sets(steps: &[Step]) -> Vec<ByteSet> {
    let mut sets = Vec::new();
    steps.iter().for_each(|step| sets.extend(Some(step.set).filter(|set| !sets.contains(set))));
    sets
}
