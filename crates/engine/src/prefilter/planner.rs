//! Keeps a prefilter in step with the input: plans it on a sample, drops it when it stops paying,
//! and plans again from time to time.

use std::ops::Range;
use std::sync::Arc;

use xgrep_syntax::Formula;

use super::plan::{Plan, cost_of, plan};
use crate::compile::Compiled;
use crate::scan::Scan;
use crate::vector::LiteralTest;

/// The size of a sample. For less input than this, planning costs more than it saves.
const SAMPLE: usize = 32 << 10;

/// The start of a file is seldom typical, so the first plans are short-lived.
const FIRST_LIFE: usize = 1 << 20;
const LONGEST_LIFE: usize = 64 << 20;

/// A plan lasts at least this many bytes for each node of the pattern that it took to make.
const LIFE_PER_NODE: usize = 1000;

/// The cycles that a prefilter may lose against the scan before it is dropped.
const ALLOWED_LOSS: f32 = 200_000.0;

/// Which lines of a piece may be selected.
pub(crate) enum Candidates {
    All,
    /// The listed lines are candidates, which a scan must confirm.
    Listed,
    /// The listed lines are exactly the selected ones.
    Exact,
}

pub(crate) struct Planner {
    compiled: Arc<Compiled>,
    formula: Formula,
    plan: Plan,
    sample: Vec<u8>,
    /// The bytes of input until the next sample is taken.
    bytes_left: usize,
    life: usize,
    loss: f32,
    scan_cost: f32,
}

impl Planner {
    pub(crate) fn new(compiled: &Arc<Compiled>, formula: Formula) -> Planner {
        Planner {
            compiled: compiled.clone(),
            formula,
            plan: Plan::default(),
            sample: Vec::new(),
            bytes_left: 0,
            life: FIRST_LIFE,
            loss: 0.0,
            scan_cost: 0.0,
        }
    }

    /// Fills the empty `lines` with the candidates of `piece`, unless all are.
    pub(crate) fn candidates(
        &mut self,
        piece: &[u8],
        scan: &mut dyn Scan,
        lines: &mut Vec<Range<usize>>,
    ) -> Candidates {
        self.begin(piece, scan);
        let Some(filters) = &mut self.plan.filters else { return Candidates::All };
        let mut cost = 0.0;
        for filter in filters.iter_mut() {
            let earlier = lines.len();
            filter.find_lines(piece, self.compiled.terminator, lines);
            cost += filter.cost() * piece.len() as f32;
            if 0 < earlier && earlier < lines.len() {
                lines.sort_by_key(|line| line.start);
                lines.dedup();
            }
        }
        if self.plan.is_exact {
            return Candidates::Exact;
        }
        // One long line that is a candidate says little about the next.
        let loss = (cost + cost_of(lines, self.scan_cost) - self.scan_cost * piece.len() as f32)
            .min(ALLOWED_LOSS / 4.0);
        self.loss = (self.loss + loss).max(0.0);
        if self.loss > ALLOWED_LOSS {
            log::debug!("prefilter: dropped, because it lets too many lines through");
            self.plan.filters = None;
            self.bytes_left /= 8;
        }
        Candidates::Listed
    }

    /// A literal that each of the last candidates has.
    pub(crate) fn literal(&self) -> Option<&LiteralTest> {
        self.plan.literal.as_ref()
    }

    /// Whether `line` is selected, if the prefilter can tell.
    pub(crate) fn decide(&mut self, line: &[u8], scan: &mut dyn Scan) -> Option<bool> {
        self.begin(line, scan);
        let mut filters = self.plan.filters.as_mut()?.iter_mut();
        let passes = filters.any(|filter| filter.passes(line, self.compiled.terminator));
        (self.plan.is_exact || !passes).then_some(passes)
    }

    fn begin(&mut self, piece: &[u8], scan: &mut dyn Scan) {
        if self.bytes_left == 0 && self.compiled.tuning.prefilters {
            self.learn(piece, scan);
        }
        self.bytes_left = self.bytes_left.saturating_sub(piece.len());
    }

    fn learn(&mut self, piece: &[u8], scan: &mut dyn Scan) {
        self.sample.extend(&piece[..piece.len().min(SAMPLE - self.sample.len())]);
        if self.sample.len() < SAMPLE {
            return;
        }
        self.plan = plan(&self.compiled, &self.formula, &self.sample, || {
            self.scan_cost = scan.cost(&self.sample);
            self.scan_cost
        });
        log::debug!(
            "prefilter: {}{}, because on a sample that costs least: {:.2} cycles a byte",
            self.plan,
            if self.plan.is_exact { ", which needs no scan" } else { "" },
            self.plan.cost,
        );
        self.bytes_left = self.life.max(self.plan.nodes.saturating_mul(LIFE_PER_NODE));
        (self.life, self.loss) = (LONGEST_LIFE.min(self.life * 8), 0.0);
        self.sample.clear();
    }
}
