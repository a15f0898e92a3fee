//! Chooses the prefilter by a cost model: each way to test a requirement is run on a sample of the
//! input, and the cheapest is kept.

use std::fmt;
use std::ops::Range;

use xgrep_syntax::{Formula, Query};

use super::Filter;
use super::bit_streams::BitStreams;
use super::factors::{Extractor, Requirement, Step, escapes_of};
use super::rare_bytes::RareBytes;
use super::teddy::Teddy;
use crate::byte_set::{ByteSet, Frequencies};
use crate::scan::LANES_COST;
use crate::vector;

/// Cycles to find and copy a candidate line.
const LINE_COST: f32 = 70.0;

/// Each distinct set is a pass over the text, so more than these are merged.
const MOST_SETS: usize = 4;

/// Bounds the time spent on a pattern with very many terms or branches.
const MOST_TRIALS: usize = 200;

/// The cycles that it takes to confirm these lines, at `scan_cost` for each byte.
pub(super) fn cost_of(lines: &[Range<usize>], scan_cost: f32) -> f32 {
    lines.len() as f32 * LINE_COST + lines.iter().map(Range::len).sum::<usize>() as f32 * scan_cost
}

/// A line is a candidate when any of the filters finds it, or it holds an escape.
#[derive(Default)]
struct Choice {
    filters: Vec<Box<dyn Filter>>,
    escapes: ByteSet,
    /// Cycles for each byte of the input, those for confirming included and for escapes not.
    cost: f32,
}

/// The filters to run, and what planning them took.
pub(super) struct Plan {
    pub(super) filters: Option<Vec<Box<dyn Filter>>>,
    /// Cycles for each byte of the sample, the scan included.
    pub(super) cost: f32,
    pub(super) nodes: usize,
}

/// A prefilter is planned only if it beats scanning every byte at `scan_cost` cycles.
pub(super) fn plan(query: &Query, formula: &Formula, sample: &[u8], scan_cost: f32) -> Plan {
    let frequencies = Frequencies::of(sample);
    let mut extractor = Extractor::new(query, &frequencies);
    let need = extractor.requirement(formula, true);
    let terminator = query.options().terminator.byte();
    let mut trials =
        Trials { sample, terminator, scan_cost, frequencies: &frequencies, left: MOST_TRIALS };
    let choice = trials.best(&need).filter(|choice| trials.whole_cost(choice) < scan_cost);
    let cost = choice.as_ref().map(|choice| trials.whole_cost(choice));
    let filters = choice.map(|mut choice| {
        choice.filters.extend(trials.escape_filter(choice.escapes));
        choice.filters
    });
    Plan { filters, cost: cost.unwrap_or(scan_cost), nodes: extractor.nodes }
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
pub(crate) fn describe(query: &Query, formula: &Formula) -> String {
    let prose = "The choice is made on the input itself; these few lines stand in for it, with 1 or 2 digits.\n\
                 Most people write mostly lowercase words of moderate length, a comma and a full stop.\n";
    plan(query, formula, prose.repeat(8).as_bytes(), LANES_COST).to_string()
}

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
                [self.all_at_once(needs), self.one_by_one(needs)].into_iter().flatten().collect()
            }
            Requirement::Chain(steps) => self.for_chain(steps),
        };
        choices.into_iter().min_by(|a, b| self.whole_cost(a).total_cmp(&self.whole_cost(b)))
    }

    fn one_by_one(&mut self, needs: &[Requirement]) -> Option<Choice> {
        needs.iter().try_fold(Choice::default(), |mut all, need| {
            let choice = self.best(need)?;
            all.filters.extend(choice.filters);
            (all.escapes, all.cost) = (all.escapes.union(choice.escapes), all.cost + choice.cost);
            (all.cost < self.scan_cost).then_some(all)
        })
    }

    fn all_at_once(&mut self, needs: &[Requirement]) -> Option<Choice> {
        let mut windows = Vec::new();
        needs.iter().try_for_each(|need| literal_windows(need, &mut windows))?;
        let sets: Vec<Vec<ByteSet>> =
            windows.iter().map(|window| window.iter().map(|step| step.set).collect()).collect();
        self.trial(Teddy::new(&sets)?, &windows.concat())
    }

    fn for_chain(&mut self, steps: &[Step]) -> Vec<Choice> {
        let windows = || steps.split(|step| step.is_gap).filter(|window| !window.is_empty());
        if self.left == 0 || windows().next().is_none() {
            return Vec::new();
        }
        let mut choices = Vec::new();
        for window in windows().take(8) {
            choices.extend(self.trial(
                RareBytes::new(window.iter().map(|step| step.set), self.frequencies),
                window,
            ));
        }
        let first = steps.iter().position(|step| !step.is_gap).unwrap_or_default();
        let last = steps.iter().rposition(|step| !step.is_gap).unwrap_or_default();
        let longest = windows()
            .max_by_key(|window| window.len())
            .filter(|window| window.len() <= last - first);
        for part in [&steps[first..=last]].into_iter().chain(longest) {
            let mut blurred = part.to_vec();
            let mut sets = distinct_sets(part);
            while !sets.is_empty() {
                let best = choices.iter().map(|choice| choice.cost).fold(self.scan_cost, f32::min);
                // Nothing that streams can do makes up for their cost beside a good probe.
                if best < 0.17 * vector::slowness() {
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

    /// Makes one set of the two that differ least in the input, or drops the last one left.
    fn merge_closest(&self, sets: &mut Vec<ByteSet>, steps: &mut [Step]) {
        let Some(last) = sets.pop() else { return };
        // With many sets, only the last is placed, which keeps the work quadratic.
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
        Some(Choice { filters: vec![Box::new(filter)], escapes: escapes_of(steps), cost })
    }

    fn whole_cost(&self, choice: &Choice) -> f32 {
        /// An escape lets a whole line through, of about this many cycles.
        const ESCAPE_COST: f32 = 150.0;
        let looking =
            if choice.escapes == ByteSet::EMPTY { 0.0 } else { 0.15 * vector::slowness() };
        choice.cost + looking + ESCAPE_COST * self.frequencies.seen(choice.escapes)
    }

    fn escape_filter(&self, escapes: ByteSet) -> Option<Box<dyn Filter>> {
        let probes = RareBytes::new([escapes].into_iter(), self.frequencies);
        let streams = BitStreams::new(&[Step::byte(escapes)], self.terminator);
        (escapes != ByteSet::EMPTY).then(|| {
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

/// Adds windows of few bytes at each offset, one of which every line that meets `need` holds.
fn literal_windows<'a>(need: &'a Requirement, windows: &mut Vec<&'a [Step]>) -> Option<()> {
    match need {
        Requirement::Any(needs) => needs.iter().try_for_each(|need| literal_windows(need, windows)),
        Requirement::Chain(steps) => {
            let literal = steps.split(|step| step.is_gap || step.set.len() > 3);
            windows.push(literal.max_by_key(|window| window.len())?);
            Some(())
        }
        Requirement::All(needs) => {
            let each = needs.iter().filter_map(|need| {
                let mut own = Vec::new();
                literal_windows(need, &mut own).map(|()| own)
            });
            // The last is the most exact, where a blurred chain is as long.
            windows.extend(each.max_by_key(|own| own.iter().map(|window| window.len()).min())?);
            Some(())
        }
    }
}
