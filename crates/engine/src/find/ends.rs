//! Where the match from a given start ends, by a forward run of ordered derivatives.

use std::sync::Arc;

use xgrep_algebra::{
    Algebra, Alphabet, Checkpoint, Direction, Expr, Kind, Ordered, Place, Symbol, Thread,
};

use super::columns::Columns;
use super::dead_ends::{DeadEnds, SPACING};
use super::{Haystack, Wanted};
use crate::compiled::Compiled;
use crate::dfa::{State, Table};
use crate::fixed::Fixed;
use crate::lines::Match;

/// The flags of a state reached from a place where a match ends, and of one with no thread left.
const PASSED_END: u8 = 1;
const DEAD: u8 = 2;

#[derive(Clone, PartialEq, Eq, Hash)]
struct Key {
    threads: Box<[Thread]>,
    before: Kind,
    /// The term whose end was passed.
    accepted: Option<u32>,
}

pub(super) struct Ends {
    compiled: Arc<Compiled>,
    columns: Columns,
    only_term: Option<u32>,
    fixed: Option<Fixed>,
    dfa: Dfa,
}

struct Dfa {
    algebra: Algebra,
    checkpoint: Checkpoint,
    ordered: Ordered,
    /// The column after the symbols' is for the end of the text.
    table: Table<Key>,
    starts: [State; Kind::ALL.len()],
    dead_ends: DeadEnds,
}

/// Goes back to `checkpoint`, keeping what `threads` have begun.
pub(super) fn rewind(algebra: &mut Algebra, checkpoint: Checkpoint, threads: &mut [Thread]) {
    let mut begun: Vec<Expr> = threads.iter().map(|thread| thread.begun).collect();
    algebra.rewind(checkpoint, &mut begun);
    threads.iter_mut().zip(begun).for_each(|(thread, begun)| thread.begun = begun);
}

impl Ends {
    pub(super) fn new(compiled: &Arc<Compiled>, terms: &[Wanted]) -> Ends {
        let trees = terms.iter().map(|term| (term.number, term.tree(compiled)));
        let (algebra, ordered) =
            compiled.lower(Direction::Forward, |lowering| Ordered::new(lowering, trees));
        let dfa = Dfa {
            checkpoint: algebra.checkpoint(),
            algebra,
            ordered,
            table: Table::new(Columns::count(&compiled.alphabet), compiled.tuning.cache_budget),
            starts: [State::UNKNOWN; _],
            dead_ends: DeadEnds::default(),
        };
        let only_term = if let [only] = terms { Some(only.number) } else { None };
        Ends {
            compiled: compiled.clone(),
            columns: Columns::new(&compiled.alphabet),
            only_term,
            fixed: only_term
                .filter(|_| compiled.tuning.prefilters)
                .and_then(|_| Fixed::new(compiled, terms[0].tree(compiled))),
            dfa,
        }
    }

    #[inline]
    pub(super) fn begin(&mut self) {
        self.dfa.dead_ends.clear();
    }

    /// The match that starts at `start`, or else how far the run came.
    #[inline]
    pub(super) fn find(&mut self, haystack: Haystack, start: usize) -> Result<Match, usize> {
        if let (Some(fixed), Some(term)) = (&self.fixed, self.only_term) {
            let end = fixed.end(&haystack.text[..haystack.end], start).ok_or(start)?;
            return Ok(Match { start, end, term: term as usize });
        }
        let (dfa, alphabet) = (&mut self.dfa, &self.compiled.alphabet);
        let mut state = dfa.start(alphabet.kind_before(haystack.text, start));
        let (mut at, mut found) = (start, None);
        let mut station = dfa.dead_ends.first_station(start);
        'run: loop {
            let stop = haystack.end.min(station);
            while at < stop {
                at += self.columns.skip(&dfa.table, &mut state, haystack.text[at..stop].iter());
                if at == stop {
                    break;
                }
                let (symbol, length) = alphabet.read(haystack.text, at);
                state = match dfa.table.next(state, symbol.index()) {
                    State::UNKNOWN => dfa.build(alphabet, state, Some(symbol), &mut found),
                    known => known,
                };
                if state.has(PASSED_END) {
                    found = Some((at, Accepted::By(state)));
                }
                if state.has(DEAD) {
                    break 'run;
                }
                at += length;
            }
            if at >= haystack.end {
                let mut last = dfa.table.next(state, alphabet.symbols().len());
                if last == State::UNKNOWN {
                    last = dfa.build(alphabet, state, None, &mut found);
                }
                if last.has(PASSED_END) {
                    found = Some((at, Accepted::By(last)));
                }
                break;
            }
            if dfa.dead_ends.pass(at, state) {
                break;
            }
            station += SPACING;
        }
        dfa.dead_ends.give_up_after(found.map_or(start, |(end, _)| end));
        let (end, accepted) = found.ok_or(at)?;
        Ok(Match {
            start,
            end,
            term: self.only_term.unwrap_or_else(|| dfa.term(accepted)) as usize,
        })
    }
}

/// Which term matched. Its state is cheaper to note, until the cache is cleared.
#[derive(Clone, Copy)]
enum Accepted {
    By(State),
    Term(u32),
}

impl Dfa {
    #[inline]
    fn start(&mut self, before: Kind) -> State {
        if self.starts[before as usize] == State::UNKNOWN {
            self.starts[before as usize] =
                self.state(Key { threads: [self.ordered.start()].into(), before, accepted: None });
        }
        self.starts[before as usize]
    }

    #[inline]
    fn term(&self, accepted: Accepted) -> u32 {
        match accepted {
            Accepted::By(state) => self.table.key(state).accepted.unwrap_or_default(),
            Accepted::Term(term) => term,
        }
    }

    #[cold]
    fn build(
        &mut self,
        alphabet: &Alphabet,
        mut from: State,
        symbol: Option<Symbol>,
        found: &mut Option<(usize, Accepted)>,
    ) -> State {
        if self.table.is_full(self.algebra.bytes_since(self.checkpoint)) {
            *found = found.map(|(end, accepted)| (end, Accepted::Term(self.term(accepted))));
            let mut key = self.table.key(from).clone();
            rewind(&mut self.algebra, self.checkpoint, &mut key.threads);
            self.table.clear();
            self.dead_ends.clear();
            self.starts.fill(State::UNKNOWN);
            from = self.state(key);
        }
        let key = self.table.key(from);
        let place = Place {
            before: key.before,
            after: symbol.map_or(Kind::Edge, |symbol| alphabet.kind_at_start(symbol)),
        };
        let derived = self.ordered.derive(&mut self.algebra, &key.threads, symbol, place);
        let before = symbol.map_or(Kind::Edge, |symbol| alphabet.kind_at_end(symbol));
        let to =
            self.state(Key { threads: derived.threads.into(), before, accepted: derived.accepted });
        self.table.set(from, symbol.map_or(alphabet.symbols().len(), Symbol::index), to);
        to
    }

    fn state(&mut self, key: Key) -> State {
        let flags =
            PASSED_END * u8::from(key.accepted.is_some()) + DEAD * u8::from(key.threads.is_empty());
        let heap_bytes = size_of_val(&*key.threads);
        self.table.state(key, flags, heap_bytes)
    }
}
