//! The lazy DFA: it builds transitions, keeps them within the budget, and notices when building them
//! has stopped paying.

use std::hash::Hash;
use std::sync::Arc;

use xgrep_algebra::{Algebra, Alphabet, Checkpoint, Expr, Kind, Place, Symbol};

use super::budget::Share;
use super::columns::Columns;
use super::decisions::Decisions;
use super::table::Table;
use super::{CacheBudget, DEAD, MATCHED, State};
use crate::tuning::{Credit, Tuning, costs};

/// What one transition reads, and what it is derived in.
pub(super) struct Transition<'a, Input> {
    pub(super) input: Input,
    pub(super) algebra: &'a mut Algebra,
    pub(super) alphabet: &'a Alphabet,
}

impl Transition<'_, Option<Symbol>> {
    /// The place before the symbol, and the kind that the place after it has before it.
    pub(super) fn places(&self, before: Kind) -> (Place, Kind) {
        let after = self.input.map_or(Kind::Edge, |symbol| self.alphabet.kind_at_start(symbol));
        let next = self.input.map_or(Kind::Edge, |symbol| self.alphabet.kind_at_end(symbol));
        (Place { before, after }, next)
    }
}

/// What a state of one kind of DFA stands for.
pub(super) trait Key: Clone + Eq + Hash {
    /// What all states of one DFA are derived with.
    type Terms;
    /// What one transition reads.
    type Input: Copy;
    /// All the bits that [`Key::flags`] may set. They are the lowest.
    const FLAGS: u8 = MATCHED | DEAD;
    /// The bytes of text that pay for building one transition.
    const TRANSITION_COST: usize = costs::TRANSITION;

    /// The state after `step`.
    fn derive(&self, terms: &mut Self::Terms, step: Transition<Self::Input>) -> Self;

    /// What a run can see of the state without looking up its key.
    fn flags(&self) -> u8;

    /// The expressions that it refers to, which get new ids when the cache is cleared.
    fn exprs(&mut self) -> impl Iterator<Item = &mut Expr>;

    /// The memory that it owns.
    fn heap_bytes(&self) -> usize {
        0
    }

    /// Drops what `terms` remember of expressions that a clear has freed.
    fn forget(_terms: &mut Self::Terms) {}
}

pub(super) struct Lazy<K: Key> {
    pub(super) alphabet: Arc<Alphabet>,
    pub(super) terms: K::Terms,
    pub(super) columns: Columns,
    pub(super) table: Table<K>,
    pub(super) algebra: Algebra,
    /// What the algebra held before the first transition.
    checkpoint: Checkpoint,
    decisions: Decisions,
    /// Start states, by a number that the user of the DFA chooses.
    starts: [State; 2 * Kind::ALL.len()],
    share: Share,
    /// In bytes of text: each text earns its length, and each new transition spends some.
    pub(super) credit: Credit,
    /// The credit has been overdrawn in this text. A run that has a fallback should give up.
    pub(super) is_thrashing: bool,
}

impl<K: Key> Lazy<K> {
    /// `algebra` has the expressions of `terms`.
    pub(super) fn new(
        (algebra, terms): (Algebra, K::Terms),
        alphabet: &Arc<Alphabet>,
        columns: Columns,
        tuning: &Tuning,
        budget: &CacheBudget,
    ) -> Lazy<K> {
        Lazy {
            alphabet: alphabet.clone(),
            terms,
            table: Table::new(columns.count(), K::FLAGS),
            columns,
            checkpoint: algebra.checkpoint(),
            algebra,
            decisions: Decisions::default(),
            starts: [State::UNKNOWN; _],
            share: budget.share(),
            credit: Credit::new(tuning.thresholds.first_transitions * K::TRANSITION_COST),
            is_thrashing: false,
        }
    }

    /// Starts on a text of this length.
    #[inline(always)]
    pub(super) fn begin(&mut self, length: usize) {
        self.credit.earn(length);
        self.is_thrashing = false;
    }

    /// The start state with this number, which is below 16.
    #[inline(always)]
    pub(super) fn start(&mut self, number: usize, key: impl FnOnce(&K::Terms) -> K) -> State {
        match self.starts[number % self.starts.len()] {
            State::UNKNOWN => self.add_start(number, key),
            known => known,
        }
    }

    #[cold]
    #[inline(never)]
    fn add_start(&mut self, number: usize, key: impl FnOnce(&K::Terms) -> K) -> State {
        self.starts[number] = self.state(key(&self.terms));
        self.starts[number]
    }

    fn state(&mut self, key: K) -> State {
        let (flags, heap_bytes) = (key.flags(), key.heap_bytes());
        self.table.state(key, flags, heap_bytes)
    }

    /// Builds the transition by `input`, whose column is given. `oracle` says by number whether a
    /// look-around holds there. This never clears the cache, so other states stay valid.
    #[cold]
    pub(super) fn build(
        &mut self,
        from: State,
        column: usize,
        input: K::Input,
        oracle: &mut dyn FnMut(u32) -> bool,
    ) -> State {
        let (key, alphabet) = (self.table.key(from), &*self.alphabet);
        let derive =
            |algebra: &mut _| key.derive(&mut self.terms, Transition { input, algebra, alphabet });
        let (key, answers) = self.algebra.asking(oracle, derive);
        let to = self.state(key);
        if answers.is_empty() {
            self.table.set(from, column, to);
        } else {
            self.decisions.record(from, column, &answers, to);
        }
        self.share.set(self.bytes());
        self.is_thrashing |= !self.credit.spend(K::TRANSITION_COST);
        to
    }

    /// Whether the credit covers another transition.
    pub(super) fn can_pay(&self) -> bool {
        self.credit.covers(K::TRANSITION_COST)
    }

    /// The size of the cache.
    pub(super) fn bytes(&self) -> usize {
        let expressions = self.algebra.bytes_since(self.checkpoint);
        self.table.bytes() + expressions + self.decisions.bytes() + self.columns.bytes()
    }

    #[inline]
    pub(super) fn is_full(&self) -> bool {
        self.share.is_full()
    }

    /// Clears the cache if it is full. The states in `live` then get new ids, and all others become
    /// invalid.
    #[inline]
    pub(super) fn make_room(&mut self, live: &mut [State]) {
        if self.is_full() {
            self.clear(live);
        }
    }

    #[cold]
    pub(super) fn clear(&mut self, live: &mut [State]) {
        let mut keys: Vec<K> = live.iter().map(|&state| self.table.key(state).clone()).collect();
        let mut exprs: Vec<Expr> = keys.iter_mut().flat_map(K::exprs).map(|expr| *expr).collect();
        self.algebra.rewind(self.checkpoint, &mut exprs);
        keys.iter_mut().flat_map(K::exprs).zip(exprs).for_each(|(old, new)| *old = new);
        K::forget(&mut self.terms);
        self.columns.forget();
        self.table = Table::new(self.columns.count(), K::FLAGS);
        (self.decisions, self.starts) = (Decisions::default(), [State::UNKNOWN; _]);
        live.iter_mut().zip(keys).for_each(|(state, key)| *state = self.state(key));
        self.share.set_cleared(self.bytes());
    }
}

/// For the DFAs that read symbols. No symbol is the end of the text.
impl<K: Key<Input = Option<Symbol>>> Lazy<K> {
    /// What the table has for the symbol at `at`, and the length of that.
    ///
    /// # Safety
    /// `from` has come from this DFA since its cache was last cleared.
    #[inline(always)]
    pub(super) unsafe fn table_step(&self, from: State, text: &[u8], at: usize) -> (State, usize) {
        let (column, length) = self.columns.read(text, at);
        // SAFETY: the table was made for these columns, and the caller vouches for the state.
        (unsafe { self.table.next_unchecked(from, column) }, length)
    }

    /// The transition by `symbol`, if it has been built.
    #[inline(always)]
    pub(super) fn built_step(
        &self,
        from: State,
        symbol: Option<Symbol>,
        oracle: impl FnMut(u32) -> bool,
    ) -> Option<State> {
        let column = self.columns.of_symbol(symbol);
        match self.table.next(from, column) {
            State::UNKNOWN => self.decisions.follow(from, column, oracle),
            known => Some(known),
        }
    }

    /// The transition by `symbol`. It is built if need be, and other states stay valid.
    #[inline(always)]
    pub(super) fn step_keeping(
        &mut self,
        from: State,
        symbol: Option<Symbol>,
        mut oracle: impl FnMut(u32) -> bool,
    ) -> State {
        let built = self.built_step(from, symbol, &mut oracle);
        built.unwrap_or_else(|| {
            self.build(from, self.columns.of_symbol(symbol), symbol, &mut oracle)
        })
    }

    /// Like [`Lazy::step_keeping`], but it may clear the cache first.
    #[inline(always)]
    pub(super) fn step(
        &mut self,
        mut from: State,
        symbol: Option<Symbol>,
        mut oracle: impl FnMut(u32) -> bool,
    ) -> State {
        self.built_step(from, symbol, &mut oracle).unwrap_or_else(|| {
            self.make_room(std::slice::from_mut(&mut from));
            self.build(from, self.columns.of_symbol(symbol), symbol, &mut oracle)
        })
    }

    /// Steps through `bytes` up to the first step that is not built or leads to a state with a
    /// flag. Gives the number taken.
    #[inline(always)]
    pub(super) fn skip<'a>(&self, state: &mut State, bytes: impl Iterator<Item = &'a u8>) -> usize {
        let mut taken = 0;
        for &byte in bytes {
            let next = self.table.next(*state, self.columns.of_byte(byte));
            if next.has(K::FLAGS) {
                break;
            }
            (*state, taken) = (next, taken + 1);
        }
        taken
    }
}
