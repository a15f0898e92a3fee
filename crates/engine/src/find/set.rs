//! The lazy DFA of a `RegexSet`: it looks for many patterns in one pass, and says which of them
//! match.
//!
//! A state lists the patterns that have a match under way, each with its derivative. Every pattern
//! may also start afresh at each place, which is the same for all states and is worked out once.

use std::ops::ControlFlow;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use xgrep_algebra::{Algebra, Alphabet, Direction, Expr, Kind, Lowering, Place, Symbol};
use xgrep_syntax::Query;

use super::anchors::Anchors;
use super::columns::Columns;
use crate::dfa::{GaveUp, GiveUpRule, State, Table};

/// State flags: a match ended before the last symbol, and no further match is possible.
const PASSED_END: u8 = 1;
const DEAD: u8 = 2;

/// What all threads share.
pub(crate) struct SetProgram {
    alphabet: Alphabet,
    algebra: Algebra,
    /// Each pattern with its index.
    patterns: Vec<(usize, Expr)>,
    /// No pattern can start after the first place.
    is_anchored: bool,
    cache_budget: usize,
}

impl SetProgram {
    /// Each query is one term without look-around, and comes with its index.
    pub(crate) fn new(queries: &[(usize, &Query)], cache_budget: usize) -> SetProgram {
        let alphabet = Alphabet::new(&queries.iter().map(|query| query.1).collect::<Vec<_>>());
        let mut algebra = Algebra::new(&alphabet);
        let lower = |&(index, query): &(usize, &Query)| {
            let mut lowering = Lowering::new(&mut algebra, &alphabet, query, Direction::Forward);
            (index, lowering.term(&query.terms()[0].tree))
        };
        let patterns = queries.iter().map(lower).collect();
        let is_anchored =
            queries.iter().all(|(_, it)| Anchors::of(it, [&it.terms()[0].tree]).start);
        SetProgram { alphabet, algebra, patterns, is_anchored, cache_budget }
    }
}

#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct Progress {
    /// By the index of the pattern.
    under_way: Vec<(usize, Expr)>,
    /// The patterns whose match ended before the last symbol.
    matched: Vec<usize>,
}

pub(crate) struct SetDfa {
    program: Arc<SetProgram>,
    columns: Columns,
    algebra: Algebra,
    table: Table<(Progress, Kind)>,
    fresh_starts: FxHashMap<(Kind, Option<Symbol>), Progress>,
    /// The start states, by the kind of the previous character.
    starts: [State; Kind::ALL.len()],
    give_up: GiveUpRule,
}

impl SetDfa {
    pub(crate) fn new(program: &Arc<SetProgram>) -> SetDfa {
        SetDfa {
            program: program.clone(),
            columns: Columns::new(&program.alphabet),
            algebra: program.algebra.clone(),
            table: Table::new(Columns::count(&program.alphabet), program.cache_budget),
            fresh_starts: FxHashMap::default(),
            starts: [State::UNKNOWN; _],
            give_up: GiveUpRule::USUAL,
        }
    }

    /// Gives `each` the index of every pattern that matches from `at` on, perhaps more than once.
    pub(crate) fn run(
        &mut self,
        text: &[u8],
        mut at: usize,
        each: &mut impl FnMut(usize) -> ControlFlow<()>,
    ) -> Result<ControlFlow<()>, GaveUp> {
        // Giving up costs a pass for each pattern, so the more there are, the more may be built.
        self.give_up.begin(text.len() * self.program.patterns.len());
        let before = self.program.alphabet.kind_before(text, at);
        if self.starts[before as usize] == State::UNKNOWN {
            self.starts[before as usize] = self.state(Progress::default(), before);
        }
        let mut state = self.starts[before as usize];
        loop {
            at += self.columns.skip(&self.table, &mut state, text[at..].iter());
            let read = (at < text.len()).then(|| self.program.alphabet.read(text, at));
            let symbol = read.map(|read| read.0);
            state = match self.table.next(state, Columns::of(&self.program.alphabet, symbol)) {
                State::UNKNOWN => self.build(state, symbol)?,
                known => known,
            };
            if state.has(PASSED_END)
                && self
                    .table
                    .key(state)
                    .0
                    .matched
                    .iter()
                    .copied()
                    .try_for_each(&mut *each)
                    .is_break()
            {
                return Ok(ControlFlow::Break(()));
            }
            match read {
                Some((_, length)) if !state.has(DEAD) => at += length,
                _ => return Ok(ControlFlow::Continue(())),
            }
        }
    }

    #[cold]
    fn build(&mut self, from: State, symbol: Option<Symbol>) -> Result<State, GaveUp> {
        self.give_up.count_transition().then_some(()).ok_or(GaveUp)?;
        let program = self.program.clone();
        let (mut old, before) = self.table.key(from).clone();
        let checkpoint = program.algebra.checkpoint();
        let is_full = self.table.is_full(self.algebra.bytes_since(checkpoint));
        if is_full {
            let mut kept: Vec<Expr> = old.under_way.iter().map(|entry| entry.1).collect();
            self.algebra.rewind(checkpoint, &mut kept);
            old.under_way.iter_mut().zip(kept).for_each(|(entry, expr)| entry.1 = expr);
            self.table.clear();
            self.fresh_starts.clear();
            self.starts.fill(State::UNKNOWN);
        }
        let (alphabet, algebra) = (&program.alphabet, &mut self.algebra);
        let place =
            Place { before, after: symbol.map_or(Kind::Edge, |it| alphabet.kind_at_start(it)) };
        let fresh = (self.fresh_starts.entry((before, symbol)))
            .or_insert_with(|| derived(algebra, &program.patterns, symbol, place));
        let mut new = derived(algebra, &old.under_way, symbol, place);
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
        let to = self.state(new, symbol.map_or(Kind::Edge, |it| alphabet.kind_at_end(it)));
        if !is_full {
            self.table.set(from, Columns::of(alphabet, symbol), to);
        }
        Ok(to)
    }

    fn state(&mut self, progress: Progress, before: Kind) -> State {
        let is_dead =
            self.program.is_anchored && before != Kind::Edge && progress.under_way.is_empty();
        let flags = PASSED_END * u8::from(!progress.matched.is_empty()) + DEAD * u8::from(is_dead);
        let heap_bytes = size_of_val(&progress.under_way[..]) + size_of_val(&progress.matched[..]);
        self.table.state((progress, before), flags, heap_bytes)
    }
}

fn derived(
    algebra: &mut Algebra,
    from: &[(usize, Expr)],
    symbol: Option<Symbol>,
    place: Place,
) -> Progress {
    let mut progress = Progress::default();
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
