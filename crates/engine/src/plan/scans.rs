//! The scans of a plan, in the order in which they are tried. Each piece of text goes to the first that
//! is not resting and does not decline it. A scan is built when a piece first reaches it.

use std::fmt;
use std::sync::Arc;

use xgrep_syntax::Formula;

use super::{Compiled, Finder, FormulaSelector, LineSelector, SplitFormula};
use crate::dfa::{CacheBudget, Haystack, Until};
use crate::find::{ForeignTerms, Wanted};
use crate::literal::Rules;
use crate::scan::{BitStreams, Declined, DfaScan, Marker, RuleSet, Scan, Segments, shift_and};
use crate::tuning::{Rest, Strategy, costs};
use crate::vector::{Marks, line_end};

pub(crate) struct Scans {
    pub(super) compiled: Arc<Compiled>,
    pub(super) formula: Formula,
    budget: CacheBudget,
    list: Vec<Listed>,
    /// The bytes scanned or sampled so far.
    now: u64,
}

struct Listed {
    strategy: Strategy,
    scan: Option<Box<dyn Scan>>,
    rest: Rest,
}

/// The scans to try for `formula`. One that turns out unable to run it is dropped later.
fn strategies(compiled: &Compiled, formula: &Formula) -> Vec<Strategy> {
    use Strategy::{BitStreams, ByMatches, Dfa, PerTerm, Rules, Segments, ShiftAnd};
    let (query, tuning, terms) =
        (&compiled.analysed.query, compiled.analysed.tuning, formula.terms());
    // A list has no tree for an automaton to run.
    let has_list = terms.iter().any(|&term| query.list(term).is_some());
    let mut all = vec![BitStreams, Dfa, ShiftAnd, ByMatches, Segments, PerTerm];
    all.retain(|&strategy| tuning.allows(strategy));
    if tuning.is_forced {
        all.sort_by_key(|&strategy| strategy == Dfa);
    }
    match *formula {
        Formula::Term(term) if let Some(rules) = compiled.rules(term) => {
            let is_one_long =
                rules.count == 1 && rules.entries.len() >= tuning.thresholds.long_list;
            let fits_dfa = rules.scanned.is_none() && rules.count <= costs::MOST_RULES_FOR_DFA;
            match all {
                _ if is_one_long && !has_list && tuning.allows(ByMatches) => vec![ByMatches],
                _ if fits_dfa && !has_list => [vec![Rules], all].concat(),
                _ => vec![Rules],
            }
        }
        _ if has_list => vec![PerTerm],
        Formula::Term(_) => all,
        _ if !tuning.allows(PerTerm) => all,
        _ if terms.len() > tuning.thresholds.most_terms => vec![PerTerm],
        _ if terms.iter().any(|&term| compiled.rules(term).is_some()) => vec![PerTerm],
        _ => all,
    }
}

impl Scans {
    pub(super) fn new(compiled: &Arc<Compiled>, formula: Formula, budget: &CacheBudget) -> Scans {
        let tuning = compiled.analysed.tuning;
        let listed = |strategy| {
            let waits = strategy == Strategy::BitStreams && !tuning.is_forced;
            let wait = if waits { tuning.thresholds.bytes_before_streams } else { 0 };
            Listed {
                strategy,
                scan: None,
                rest: Rest::new(tuning.thresholds.scan_rest).after(wait),
            }
        };
        let list = strategies(compiled, &formula).into_iter().map(listed).collect();
        Scans { compiled: compiled.clone(), formula, budget: budget.clone(), list, now: 0 }
    }

    /// Makes `marks` the last byte of each selected line of `piece`, which is whole lines.
    pub(super) fn mark(&mut self, piece: &[u8], marks: &mut Marks) {
        self.now += piece.len() as u64;
        self.first_to_take(|scan, may_decline| scan.mark(piece, marks, may_decline));
    }

    /// Processor cycles for each byte of much text like `sample`, roughly.
    pub(super) fn cost(&mut self, sample: &[u8]) -> f32 {
        self.now += sample.len() as u64;
        self.first_to_take(|scan, _| scan.cost(sample))
    }

    /// Builds every scan that a piece could reach, so that the list shows just those.
    pub(crate) fn settle(&mut self) {
        let mut index = 0;
        while let Some(listed) = self.list.get(index) {
            let may_decline =
                matches!(listed.strategy, Strategy::Rules | Strategy::BitStreams | Strategy::Dfa);
            if self.is_built(index) {
                index += 1;
                self.list.truncate(if may_decline { usize::MAX } else { index });
            }
        }
    }

    fn first_to_take<T>(
        &mut self,
        mut attempt: impl FnMut(&mut dyn Scan, bool) -> Result<T, Declined>,
    ) -> T {
        let (mut index, now) = (0, self.now);
        loop {
            // If all later scans have been dropped, the one that declined must go on.
            index = index.min(self.list.len() - 1);
            let may_decline = index + 1 < self.list.len();
            if may_decline && !self.list[index].rest.is_over(now) {
                index += 1;
            } else if self.is_built(index)
                && let Listed { strategy, scan: Some(scan), rest } = &mut self.list[index]
            {
                match attempt(&mut **scan, may_decline) {
                    Ok(result) => return result,
                    Err(Declined::Unsuited) => {}
                    Err(Declined::Overdrawn) => {
                        log::debug!(
                            "scan: {} rests, because it has stopped paying",
                            name(*strategy)
                        );
                        rest.begin(now);
                    }
                }
                index += 1;
            }
        }
    }

    /// Builds the scan at `index` if need be. One that cannot run the formula is taken off the list.
    fn is_built(&mut self, index: usize) -> bool {
        if self.list[index].scan.is_none() {
            let Some(scan) = self.build(index) else {
                self.list.remove(index);
                return false;
            };
            log::debug!("scan: {}", name(self.list[index].strategy));
            self.list[index].scan = Some(scan);
        }
        true
    }

    #[cold]
    fn build(&self, index: usize) -> Option<Box<dyn Scan>> {
        let Scans { compiled, formula, budget, .. } = self;
        let analysed = &compiled.analysed;
        Some(match (self.list[index].strategy, formula) {
            (Strategy::Dfa, _) => Box::new(DfaScan::new(analysed, formula, budget)),
            (Strategy::BitStreams, _) => Box::new(BitStreams::new(analysed, formula)?),
            (Strategy::ShiftAnd, _) => shift_and::new(analysed, formula)?,
            (Strategy::Rules, &Formula::Term(term)) => {
                Box::new(rule_set(compiled, compiled.rules(term)?, budget))
            }
            (Strategy::Segments, &Formula::Term(term)) => {
                Box::new(segments(compiled, term, budget)?)
            }
            // After the DFA it helps only with look-arounds, whose product it avoids.
            (Strategy::ByMatches, &Formula::Term(term))
                if index == 0 || analysed.tree(term).has_look_around() =>
            {
                let wanted = vec![Wanted { index: term, number: 0 }];
                let finder = Finder::new(compiled, wanted, &ForeignTerms::default(), budget);
                Box::new(ByMatches { finder, terminator: analysed.terminator })
            }
            (Strategy::PerTerm, Formula::And(_) | Formula::Or(_) | Formula::Not(_)) => {
                let split = Arc::new(SplitFormula::into_terms(compiled, formula));
                Box::new(FormulaSelector::new(&split, &ForeignTerms::default(), budget))
            }
            _ => return None,
        })
    }

    fn into_marker(mut self) -> Marker {
        Box::new(move |piece, marks| self.mark(piece, marks))
    }
}

fn rule_set(compiled: &Compiled, rules: &Arc<Rules>, budget: &CacheBudget) -> RuleSet {
    let (scanned, budget) = (rules.scanned.as_ref().unwrap_or(&compiled.analysed), budget.clone());
    // A rule is not split into rules again, which might never end.
    let scanned = Compiled::of(scanned.clone(), None.into());
    let unfiltered = rules.unfiltered.map(|term| -> Marker {
        let mut selector = LineSelector::new(&scanned, &Formula::Term(term), &budget);
        Box::new(move |piece, marks| selector.mark(piece, marks))
    });
    let of_rule = move |term| Scans::new(&scanned, Formula::Term(term), &budget).into_marker();
    RuleSet::new(&compiled.analysed, rules, unfiltered, Box::new(of_rule))
}

/// None unless `term` is an operation between `^` and `$`.
pub(super) fn segments(compiled: &Compiled, term: usize, budget: &CacheBudget) -> Option<Segments> {
    let tuning = compiled.analysed.tuning;
    tuning.allows(Strategy::Segments).then_some(())?;
    Segments::new(&compiled.analysed, term, |apart| {
        let formula = apart.formula().clone();
        Scans::new(&Compiled::new(apart, tuning), formula, budget).into_marker()
    })
}

/// Selects a line by looking for its first match. That suits a term whose unanchored DFA would meet a
/// new state at nearly every byte: a very long list inside a sequence, or several look-arounds.
struct ByMatches {
    finder: Finder,
    terminator: u8,
}

impl Scan for ByMatches {
    fn mark(&mut self, piece: &[u8], marks: &mut Marks, _: bool) -> Result<(), Declined> {
        marks.reset(piece.len());
        let mut start = 0;
        while start < piece.len() {
            let end = line_end(piece, start, self.terminator);
            let line = Haystack::line(&piece[start..end], self.terminator);
            if self.finder.first(line, 0, Until::FirstEnd).is_some() {
                marks.insert(end - 1);
            }
            start = end;
        }
        Ok(())
    }

    fn cost(&self, _: &[u8]) -> Result<f32, Declined> {
        Ok(costs::BY_MATCHES)
    }
}

fn name(strategy: Strategy) -> &'static str {
    match strategy {
        Strategy::Rules => "the literals of all alternatives at once",
        Strategy::BitStreams => "partial derivatives as bit streams",
        Strategy::ShiftAnd => "bit-parallel partial derivatives",
        Strategy::ByMatches => "a search for each line's first match",
        Strategy::Segments => "the operands between ^ and $, one at a time",
        Strategy::PerTerm => "one term at a time",
        _ => "a lazy DFA",
    }
}

impl fmt::Display for Scans {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names: Vec<_> = self.list.iter().map(|listed| name(listed.strategy)).collect();
        out.write_str(&names.join(", or else "))
    }
}
