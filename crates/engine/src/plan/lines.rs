//! Selects the lines of a block by a [`Plan`]: its prefilter, while that pays, and then a scan of what
//! it leaves. The plan is reviewed on samples of the input.

use std::ops::Range;
use std::sync::Arc;

use xgrep_syntax::Formula;

use super::collect::{Collector, Others};
use super::prefilter::cost_of;
use super::{Compiled, Plan};
use crate::dfa::CacheBudget;
use crate::scan::LiteralTerms;
use crate::tuning::{Credit, Rest, Sampler, Strategy, Thresholds};
use crate::vector::{Marks, Sample, count_terminators, line_end, line_start};

/// Which lines of a piece the prefilter leaves.
enum Left {
    All,
    /// Those that are listed, which a scan must confirm.
    Candidates,
    /// Those that are listed, which need no scan.
    Selected,
}

pub(crate) struct LineSelector {
    plan: Plan,
    terminator: u8,
    thresholds: &'static Thresholds,
    sampler: Sampler,
    /// The prefilter's, in cycles, against scanning every line.
    credit: Credit,
    rest: Rest,
    /// Decides the candidates in place of a scan.
    literal_terms: Option<LiteralTerms>,
    marks: Marks,
    candidates: Vec<Range<usize>>,
    /// Candidate lines are copied side by side, so that they too can be scanned many at once.
    batch: Vec<u8>,
    /// The lines of the block that wait in `batch`.
    batched: Vec<Range<usize>>,
}

impl LineSelector {
    pub(crate) fn new(
        compiled: &Arc<Compiled>,
        formula: &Formula,
        budget: &CacheBudget,
    ) -> LineSelector {
        let thresholds = compiled.analysed.tuning.thresholds;
        LineSelector {
            plan: Plan::new(compiled, formula, budget),
            terminator: compiled.analysed.terminator,
            thresholds,
            sampler: Sampler::new(thresholds.line_reviews),
            credit: Credit::new(thresholds.prefilter_credit),
            rest: Rest::new(thresholds.filter_rest),
            literal_terms: None,
            marks: Marks::default(),
            candidates: Vec::new(),
            batch: Vec::new(),
            batched: Vec::new(),
        }
    }

    /// See [`Plan::test_cost`]. The formula must not hold on a line that has none of its terms.
    pub(super) fn before_test(mut self, cost: f32) -> LineSelector {
        debug_assert!(!self.plan.finds_the_rest);
        self.plan.test_cost = Some(cost);
        self
    }

    /// Appends the selected lines of `block`, or with `invert` the others.
    pub(crate) fn select(&mut self, block: &[u8], invert: bool, lines: &mut Vec<Range<usize>>) {
        if self.plan.finds_the_rest == invert {
            return self.find(block, &mut &mut |line| lines.push(line));
        }
        let mut others = Others::new(block, self.terminator, lines);
        self.find(block, &mut others);
        others.finish();
    }

    /// How many lines [`LineSelector::select`] would give.
    pub(crate) fn count(&mut self, block: &[u8], invert: bool) -> usize {
        let mut found = 0;
        self.find(block, &mut found);
        if self.plan.finds_the_rest == invert {
            return found;
        }
        let unterminated = block.last().is_some_and(|&last| last != self.terminator);
        count_terminators(block, self.terminator) as usize + usize::from(unterminated) - found
    }

    /// Whether [`LineSelector::select`] would give `line`, which is one line and not empty.
    pub(crate) fn selects_line(&mut self, line: &[u8], invert: bool) -> bool {
        let is_filtered = self.meet(line);
        let Plan { finds_the_rest, prefilter, scans, .. } = &mut self.plan;
        let passes =
            !is_filtered || prefilter.filters.iter_mut().any(|it| it.passes(line, self.terminator));
        let is_found = passes
            && ((is_filtered && prefilter.is_exact) || {
                scans.mark(line, &mut self.marks);
                self.marks.contains(line.len() - 1)
            });
        is_found == (*finds_the_rest == invert)
    }

    /// Makes `marks` the last byte of each selected line of `piece`, for a formula that is one term.
    pub(super) fn mark(&mut self, piece: &[u8], marks: &mut Marks) {
        marks.reset(piece.len());
        self.find(piece, &mut &mut |line: Range<usize>| marks.insert(line.end - 1));
    }

    /// Takes `block` in pieces, so that a second pass over one finds it in the cache.
    fn find(&mut self, block: &[u8], collector: &mut impl Collector) {
        let (mut start, usual) = (0, self.thresholds.piece);
        while start < block.len() {
            let rest = &block[start..];
            let length = match rest.len() {
                length if length <= usual + usual / 4 => length,
                _ => match line_start(rest, usual, self.terminator) {
                    0 => line_end(rest, usual, self.terminator),
                    whole_lines => whole_lines,
                },
            };
            let mut candidates = std::mem::take(&mut self.candidates);
            let left = self.filter(&rest[..length], &mut candidates);
            let listed = candidates.iter().map(|line| start + line.start..start + line.end);
            match left {
                Left::All => self.scan_in_place(block, start..start + length, collector),
                Left::Candidates => listed.for_each(|line| self.confirm(block, line, collector)),
                Left::Selected => {
                    self.scan_batch(collector);
                    listed.for_each(|line| collector.line(line));
                }
            }
            candidates.clear();
            self.candidates = candidates;
            start += length;
        }
        self.scan_batch(collector);
    }

    /// Counts `piece`, reviews the plan if that is due, and says whether the prefilter is to be used.
    #[inline]
    fn meet(&mut self, piece: &[u8]) -> bool {
        if let Some(sample) = self.sampler.pass(piece) {
            self.review(&Sample::of(&sample));
        }
        !self.plan.prefilter.filters.is_empty() && self.rest.is_over(self.sampler.now())
    }

    #[cold]
    fn review(&mut self, sample: &Sample) {
        self.plan.review(sample);
        if log::log_enabled!(log::Level::Debug) {
            self.plan.scans.settle();
        }
        let Plan { prefilter, scans, test_cost, .. } = &self.plan;
        let is_useful = !prefilter.is_exact && !prefilter.filters.is_empty() && test_cost.is_none();
        let is_useful = is_useful && scans.compiled.analysed.tuning.allows(Strategy::LiteralTerms);
        self.literal_terms = is_useful
            .then(|| LiteralTerms::new(&scans.compiled.analysed, &scans.formula))
            .flatten();
        let terms = if self.literal_terms.is_some() {
            "; for candidates, each literal in turn"
        } else {
            ""
        };
        log::debug!("{}{terms}", self.plan);
    }

    /// Fills the empty `lines` with what the prefilter leaves of `piece`, unless that is all.
    fn filter(&mut self, piece: &[u8], lines: &mut Vec<Range<usize>>) -> Left {
        if !self.meet(piece) {
            return Left::All;
        }
        let (prefilter, mut cycles) = (&mut self.plan.prefilter, 0.0);
        for filter in &mut prefilter.filters {
            let earlier = lines.len();
            filter.find_lines(piece, self.terminator, lines);
            cycles += filter.cost() * piece.len() as f32;
            if 0 < earlier && earlier < lines.len() {
                lines.sort_by_key(|line| line.start);
                lines.dedup();
            }
        }
        if prefilter.is_exact {
            return Left::Selected;
        }
        let saved = (prefilter.scan_cost * piece.len() as f32) as usize;
        let spent = (cycles + cost_of(lines, prefilter.scan_cost)) as usize;
        self.credit.earn(saved);
        // One long line that is a candidate says little about the next.
        if !self.credit.spend(spent.min(saved.saturating_add(self.thresholds.prefilter_credit / 4)))
        {
            log::debug!("prefilter: rests, because it lets too many lines through");
            self.rest.begin(self.sampler.now());
            self.sampler.review_after(&self.rest);
            self.credit.refill();
        }
        if self.plan.test_cost.is_some() {
            return Left::Selected;
        }
        let Some(terms) = &mut self.literal_terms else { return Left::Candidates };
        terms.retain(piece, prefilter.literal.as_ref(), lines);
        Left::Selected
    }

    #[inline]
    fn confirm(&mut self, block: &[u8], line: Range<usize>, collector: &mut impl Collector) {
        if line.len() > self.thresholds.batch {
            return self.scan_in_place(block, line, collector);
        }
        self.batch.extend_from_slice(&block[line.clone()]);
        self.batched.push(line);
        if self.batch.len() >= self.thresholds.batch {
            self.scan_batch(collector);
        }
    }

    fn scan_in_place(&mut self, block: &[u8], lines: Range<usize>, collector: &mut impl Collector) {
        self.scan_batch(collector);
        let piece = &block[lines.clone()];
        if self.plan.test_cost.is_some() {
            self.marks.set_to_line_ends(piece, self.terminator);
            let mut start = 0;
            while let Some(last) = self.marks.next(start) {
                collector.line(lines.start + start..lines.start + last + 1);
                start = last + 1;
            }
            return;
        }
        self.plan.scans.mark(piece, &mut self.marks);
        collector.marked(piece, lines.start, &self.marks, self.terminator);
    }

    fn scan_batch(&mut self, collector: &mut impl Collector) {
        if self.batch.is_empty() {
            return;
        }
        self.plan.scans.mark(&self.batch, &mut self.marks);
        self.batch.clear();
        let mut end = 0;
        for line in self.batched.drain(..) {
            end += line.len();
            if self.marks.contains(end - 1) {
                collector.line(line);
            }
        }
    }
}
