//! Scans: the ways to decide every line of a piece of text. Each knows no other, and `plan` puts
//! them in order.
//!
//! `dfa` runs the lazy DFA, `line_by_line` or in `lanes`. `bit_streams` and `shift_and` run the NFA of
//! `antimirov`. `rule_set` is for a term of many alternatives, and `segments` for an operation between
//! `^` and `$`. `literal_terms` decides a prefilter's candidates where they lie.

mod antimirov;
mod bit_streams;
mod dfa;
mod lanes;
mod line_by_line;
mod literal_terms;
mod rule_set;
mod segments;
pub(crate) mod shift_and;

use crate::vector::Marks;
pub(crate) use bit_streams::BitStreams;
pub(crate) use dfa::DfaScan;
pub(crate) use literal_terms::LiteralTerms;
pub(crate) use rule_set::RuleSet;
pub(crate) use segments::Segments;

/// Why a scan leaves a piece to the next one.
#[derive(Debug)]
pub(crate) enum Declined {
    /// It cannot read this piece, or not quickly.
    Unsuited,
    /// It has stopped paying on this input, and should rest.
    Overdrawn,
}

pub(crate) trait Scan: Send {
    /// Makes `marks` the last byte of each selected line of `piece`, which is whole lines. The last
    /// scan of a plan is told that it may not decline.
    fn mark(&mut self, piece: &[u8], marks: &mut Marks, may_decline: bool) -> Result<(), Declined>;

    /// Processor cycles for each byte of text like `sample`, roughly.
    fn cost(&self, _sample: &[u8]) -> Result<f32, Declined> {
        Ok(crate::tuning::costs::LANES)
    }
}

/// Does what [`Scan::mark`] does for a part of the pattern, by a plan of its own.
pub(crate) type Marker = Box<dyn FnMut(&[u8], &mut Marks) + Send>;
