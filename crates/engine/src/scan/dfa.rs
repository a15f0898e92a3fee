//! The scan by the lazy DFA, which can run every pattern.

use xgrep_syntax::Formula;

use super::{Declined, Scan, lanes, line_by_line};
use crate::analysis::Analysed;
use crate::dfa::{CacheBudget, GaveUp, LineDfa, Terminators};
use crate::tuning::{Strategy, Tuning};
use crate::vector::Marks;

pub(crate) struct DfaScan {
    dfa: LineDfa,
    tuning: Tuning,
    /// The flags of the state after each byte, kept for its allocation.
    trace: Vec<u8>,
}

impl DfaScan {
    pub(crate) fn new(analysed: &Analysed, formula: &Formula, budget: &CacheBudget) -> DfaScan {
        let dfa = LineDfa::new(analysed, formula, Terminators::EndLines, budget);
        DfaScan { dfa, tuning: analysed.tuning, trace: Vec::new() }
    }

    fn run(&mut self, piece: &[u8], marks: &mut Marks) -> Result<(), GaveUp> {
        let (dfa, mut done) = (&mut self.dfa, 0);
        if self.tuning.allows(Strategy::EarlyExit) {
            done = line_by_line::mark_while_faster(dfa, piece, marks)?;
        }
        if self.tuning.allows(Strategy::Lanes) {
            done = lanes::mark(dfa, piece, done, &mut self.trace, marks)?;
        }
        line_by_line::mark(dfa, piece, done, marks)
    }
}

impl Scan for DfaScan {
    fn mark(&mut self, piece: &[u8], marks: &mut Marks, may_decline: bool) -> Result<(), Declined> {
        self.dfa.may_give_up = may_decline;
        self.dfa.begin(piece.len());
        marks.reset(piece.len());
        self.run(piece, marks).map_err(|GaveUp| {
            self.dfa.credit().refill();
            Declined::Overdrawn
        })
    }
}
