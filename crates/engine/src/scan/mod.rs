//! Scans: the ways to decide every line of a piece of text, and the choice among them.
//!
//! `single` and `lanes` run the lazy DFA. `bit_streams` and `shift_and` run the NFA of `antimirov`.
//! `per_term` combines other scans, and `adaptive` moves among them as the input shows what pays.

mod adaptive;
mod antimirov;
mod bit_streams;
mod lanes;
mod per_term;
mod shift_and;
mod single;
#[cfg(test)]
mod tests;
mod tries;

use std::sync::Arc;

use xgrep_syntax::Formula;

use crate::compiled::Compiled;
use crate::marks::Marks;
use crate::prefilter::Openings;
use adaptive::Adaptive;
use tries::Tries;

/// Processor cycles for each byte in the lanes, roughly.
pub(crate) const LANES_COST: f32 = 1.8;

/// Each transition of a DFA derives every term, so with more even finding out that it does not pay is slow.
const MOST_TERMS: usize = 500;

pub(crate) trait Scan: Send {
    /// Makes `marks` the last byte of each selected line of `piece`, which is whole lines.
    fn mark(&mut self, piece: &[u8], marks: &mut Marks);

    /// Processor cycles for each byte of text like `sample`, roughly.
    fn cost(&mut self, _sample: &[u8]) -> f32 {
        LANES_COST
    }
}

/// The scan for `formula`, whose caches may hold `budget` bytes.
pub(crate) fn choose(compiled: &Arc<Compiled>, formula: &Formula, budget: usize) -> Box<dyn Scan> {
    let without_dfa: Option<Box<dyn Scan>> = match formula {
        _ if !is_too_large_for_dfa(compiled, formula) => None,
        Formula::Term(term) => Some(Box::new(Tries::new(compiled, *term))),
        _ => per_term::new(compiled, formula, budget),
    };
    if without_dfa.is_some() {
        log::debug!("scan: {}, because one DFA would be too large", describe(compiled, formula));
    }
    without_dfa.unwrap_or_else(|| Box::new(Adaptive::new(compiled, formula.clone(), budget)))
}

/// In words, how the lines that reach it are decided.
pub(crate) fn describe(compiled: &Arc<Compiled>, formula: &Formula) -> String {
    if is_too_large_for_dfa(compiled, formula) {
        "one term at a time, and a long list by runs from the places that hash like its openings"
            .into()
    } else {
        adaptive::describe(compiled, formula)
    }
}

fn is_too_large_for_dfa(compiled: &Compiled, formula: &Formula) -> bool {
    let has_many_terms =
        !matches!(formula, Formula::Term(_)) && compiled.query.terms().len() > MOST_TERMS;
    has_many_terms || has_long_list(compiled, formula)
}

fn has_long_list(compiled: &Compiled, formula: &Formula) -> bool {
    match formula {
        Formula::Term(term) => {
            Openings::new(compiled, &compiled.query.terms()[*term].tree).is_some()
        }
        Formula::And(parts) | Formula::Or(parts) => {
            parts.iter().any(|part| has_long_list(compiled, part))
        }
        Formula::Not(inner) => has_long_list(compiled, inner),
    }
}
