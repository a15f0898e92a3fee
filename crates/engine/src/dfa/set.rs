//! The DFA of a `RegexSet`: it looks for many patterns in one pass, and says which of them
//! match.
//!
//! A state lists the patterns that have a match under way, each with its derivative. Every pattern
//! may also start afresh at each place, which is the same for all states and is worked out once.

use std::ops::ControlFlow;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use xgrep_algebra::{Algebra, Alphabet, Direction, Expr, Kind, Lowering, Place, Symbol};
use xgrep_syntax::{Look, Query, Tree};

use super::columns::Columns;
use super::lazy::{Key, Lazy, Transition};
use super::{CacheBudget, DEAD, GaveUp, Haystack, MATCHED};
use crate::tuning::Tuning;

/// What all threads share.
pub(crate) struct SetProgram {
    alphabet: Arc<Alphabet>,
    algebra: Algebra,
    /// Each pattern with its index.
    patterns: Vec<(usize, Expr)>,
    /// No pattern can start after the first place.
    is_anchored: bool,
}

impl SetProgram {
    /// Each query is one term without look-around, and comes with its index.
    pub(crate) fn new(queries: &[(usize, &Query)]) -> SetProgram {
        let alphabet = Arc::new(Alphabet::new(&queries.iter().map(|it| it.1).collect::<Vec<_>>()));
        let mut algebra = Algebra::new(&alphabet);
        let lower = |&(index, query): &(usize, &Query)| {
            let mut lowering = Lowering::new(&mut algebra, &alphabet, query, Direction::Forward);
            (index, lowering.term(&query.terms()[0].tree))
        };
        let patterns = queries.iter().map(lower).collect();
        let is_anchored = |tree: &Tree| tree.factors().contains(&&Tree::Look(Look::Start));
        let is_anchored = queries.iter().all(|(_, query)| is_anchored(&query.terms()[0].tree));
        SetProgram { alphabet, algebra, patterns, is_anchored }
    }
}

#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct SetProgress {
    /// By the index of the pattern.
    under_way: Vec<(usize, Expr)>,
    /// The patterns whose match ended before the last symbol.
    matched: Vec<usize>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct SetKey {
    progress: SetProgress,
    before: Kind,
    may_start: bool,
}

struct SetTerms {
    program: Arc<SetProgram>,
    /// What the patterns that start at a place make of its symbol.
    fresh_starts: FxHashMap<(Kind, Option<Symbol>), SetProgress>,
}

impl Key for SetKey {
    type Terms = SetTerms;
    type Input = Option<Symbol>;

    fn derive(&self, terms: &mut SetTerms, step: Transition<Option<Symbol>>) -> SetKey {
        let (place, before) = step.places(self.before);
        let Transition { input: symbol, algebra, .. } = step;
        let fresh = (terms.fresh_starts.entry((self.before, symbol)))
            .or_insert_with(|| derived(algebra, &terms.program.patterns, symbol, place));
        let mut new = derived(algebra, &self.progress.under_way, symbol, place);
        new.matched.extend(&fresh.matched);
        new.matched.sort_unstable();
        new.matched.dedup();
        new.under_way.extend(&fresh.under_way);
        new.under_way.retain(|entry| new.matched.binary_search(&entry.0).is_err());
        new.under_way.sort_unstable();
        new.under_way.dedup_by(|next, kept| {
            let is_same_pattern = next.0 == kept.0;
            if is_same_pattern {
                kept.1 = algebra.or([kept.1, next.1]);
            }
            is_same_pattern
        });
        SetKey { progress: new, before, may_start: !terms.program.is_anchored }
    }

    fn flags(&self) -> u8 {
        let SetProgress { under_way, matched } = &self.progress;
        MATCHED * u8::from(!matched.is_empty())
            + DEAD * u8::from(under_way.is_empty() && !self.may_start)
    }

    fn exprs(&mut self) -> impl Iterator<Item = &mut Expr> {
        self.progress.under_way.iter_mut().map(|entry| &mut entry.1)
    }

    fn heap_bytes(&self) -> usize {
        size_of_val(&self.progress.under_way[..]) + size_of_val(&self.progress.matched[..])
    }

    fn forget(terms: &mut SetTerms) {
        terms.fresh_starts.clear();
    }
}

pub(crate) struct SetDfa(Lazy<SetKey>);

impl SetDfa {
    pub(crate) fn new(program: &Arc<SetProgram>, tuning: &Tuning, budget: &CacheBudget) -> SetDfa {
        let terms = SetTerms { program: program.clone(), fresh_starts: FxHashMap::default() };
        let columns = Columns::of_symbols(&program.alphabet);
        SetDfa(Lazy::new(
            (program.algebra.clone(), terms),
            &program.alphabet,
            columns,
            tuning,
            budget,
        ))
    }

    /// Gives `each` the index of every pattern that matches from `at` on, perhaps more than once.
    pub(crate) fn run(
        &mut self,
        text: &[u8],
        mut at: usize,
        each: &mut impl FnMut(usize) -> ControlFlow<()>,
    ) -> Result<ControlFlow<()>, GaveUp> {
        let SetDfa(lazy) = self;
        // Giving up costs a pass for each pattern, so the more there are, the more may be built.
        lazy.begin(text.len() * lazy.terms.program.patterns.len());
        let before = lazy.alphabet.kind_before(text, at);
        let start = |_: &_| SetKey { progress: SetProgress::default(), before, may_start: true };
        let mut state = lazy.start(before as usize, start);
        while !lazy.is_thrashing {
            at += lazy.skip(&mut state, text[at..].iter());
            let (symbol, length) = Haystack::whole(text).read(&lazy.alphabet, at);
            state = lazy.step(state, symbol, |_| false);
            let matched =
                if state.has(MATCHED) { &lazy.table.key(state).progress.matched[..] } else { &[] };
            let flow = matched.iter().copied().try_for_each(&mut *each);
            if flow.is_break() || symbol.is_none() || state.has(DEAD) {
                return Ok(flow);
            }
            at += length;
        }
        Err(GaveUp)
    }
}

fn derived(
    algebra: &mut Algebra,
    from: &[(usize, Expr)],
    symbol: Option<Symbol>,
    place: Place,
) -> SetProgress {
    let mut progress = SetProgress::default();
    for &(index, expr) in from {
        if algebra.nullable(expr).contains(place) {
            progress.matched.push(index);
        } else if let Some(symbol) = symbol {
            let rest = algebra.derive(expr, symbol, place);
            progress.under_way.extend((rest != Expr::NOTHING).then_some((index, rest)));
        }
    }
    progress
}
