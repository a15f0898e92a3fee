//! Scans: the ways to decide every line of a piece of text, and the choice among them.
//!
//! `selector` gives what the prefilter leaves to a scan, or to `literal_terms`. `single` and `lanes`
//! run the lazy DFA. `bit_streams` and `shift_and` run the NFA of `antimirov`. `rule_set` and
//! `by_matches` are for terms of many alternatives. `per_term` and `segments` combine other scans, and
//! `adaptive` moves among them as the input shows what pays.

mod adaptive;
mod antimirov;
mod bit_streams;
mod by_matches;
mod lanes;
mod literal_terms;
mod per_term;
mod rule_set;
mod segments;
pub(crate) mod selector;
mod shift_and;
mod single;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use xgrep_syntax::Formula;

use crate::compile::Compiled;
use crate::compile::simplify::for_each_term;
use crate::vector::Marks;
use adaptive::Adaptive;
use by_matches::ByMatches;
use rule_set::RuleSet;
pub(crate) use segments::Segments;

/// Processor cycles for each byte in the lanes, roughly.
pub(crate) const LANES_COST: f32 = 1.8;

/// Each DFA transition derives every term. With more terms than this, the DFA would be slow even to
/// reach its give-up rule.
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
    let without_dfa: Option<Box<dyn Scan>> = match *formula {
        _ if !is_too_large_for_dfa(compiled, formula) => None,
        Formula::Term(term) => compiled.rules(term).map(|rules| -> Box<dyn Scan> {
            if rules.count == 1 && rules.literals.len() >= compiled.tuning.long_list {
                Box::new(ByMatches::new(compiled, term))
            } else {
                Box::new(RuleSet::new(compiled, term, rules, budget))
            }
        }),
        _ => per_term::new(compiled, formula, budget),
    };
    match without_dfa {
        Some(_) => {
            log::debug!("scan: {}, because one DFA would be too large", describe(compiled, formula))
        }
        None => log::debug!("scan: the lazy DFA, because it needs no preparation"),
    }
    without_dfa.unwrap_or_else(|| Box::new(Adaptive::new(compiled, formula.clone(), budget)))
}

/// In words, how the lines that reach it are decided.
pub(crate) fn describe(compiled: &Arc<Compiled>, formula: &Formula) -> String {
    match *formula {
        _ if !is_too_large_for_dfa(compiled, formula) => adaptive::describe(compiled, formula),
        Formula::Term(term) if let Some(rules) = compiled.rules(term) => match rules.scanned {
            Some(_) => format!(
                "each of {} alternatives, run only where one of its literals is",
                rules.count
            ),
            None => format!("a hashed set of {} literals, and no automaton", rules.count),
        },
        _ => "one term at a time".into(),
    }
}

fn is_too_large_for_dfa(compiled: &Compiled, formula: &Formula) -> bool {
    let (mut count, mut has_rules) = (0, false);
    for_each_term(formula, &mut |term| {
        count += 1;
        has_rules = has_rules || compiled.rules(term).is_some();
    });
    count > MOST_TERMS || has_rules
}
