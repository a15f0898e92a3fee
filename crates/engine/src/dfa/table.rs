//! The transition table of a lazy DFA, and what each of its states stands for.

use std::hash::{BuildHasher, Hash};

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

/// A premultiplied state id: the offset of the state's row in its [`Table`], so that a step is one
/// addition and one load. The lowest bits are flags. They need no masking, because each row is
/// stored shifted by their value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(transparent)]
pub(crate) struct State(u32);

impl State {
    /// A transition that has not been built. It has the flags 1 and 2, and its row leads only to itself.
    pub(crate) const UNKNOWN: State = State(3);

    #[inline(always)]
    pub(crate) fn has(self, flags: u8) -> bool {
        self.low_byte() & flags != 0
    }

    #[inline(always)]
    pub(crate) fn low_byte(self) -> u8 {
        self.0 as u8
    }

    #[inline(always)]
    pub(crate) fn offset(self) -> usize {
        self.0 as usize
    }
}

/// Invariant: every entry is the id of a state that has a whole row here.
pub(super) struct Table<K> {
    entries: Vec<State>,
    stride: usize,
    /// `2^64 / stride`, rounded up. A multiplication by it divides any state exactly (Lemire, 2019).
    inverse: u64,
    keys: Vec<K>,
    states: HashTable<State>,
    bytes_in_keys: usize,
}

impl<K: Hash + Eq> Table<K> {
    /// `flags` are all the bits that a state's flags may have.
    pub(crate) fn new(columns: usize, flags: u8) -> Table<K> {
        let stride = (columns + usize::from(flags)).next_multiple_of(usize::from(flags) + 1);
        Table {
            entries: vec![State::UNKNOWN; stride],
            stride,
            inverse: u64::MAX / stride as u64 + 1,
            keys: Vec::new(),
            states: HashTable::new(),
            bytes_in_keys: 0,
        }
    }

    #[inline(always)]
    pub(crate) fn entries(&self) -> &[State] {
        &self.entries
    }

    #[inline(always)]
    pub(crate) fn next(&self, from: State, column: usize) -> State {
        self.entries[from.offset() + column]
    }

    /// [`Table::next`] for the innermost loops. The column is added first, so that a step waits for
    /// one load and nothing else.
    ///
    /// # Safety
    /// `from` is a state of this table, and `column` is one of those that it was made with.
    #[inline(always)]
    pub(crate) unsafe fn next_unchecked(&self, from: State, column: usize) -> State {
        debug_assert!(column < self.stride && from.offset() + column < self.entries.len());
        // SAFETY: each state has a whole row.
        unsafe { *self.entries.as_ptr().add(column).add(from.offset()) }
    }

    pub(crate) fn set(&mut self, from: State, column: usize, to: State) {
        self.entries[from.offset() + column] = to;
    }

    /// The state's index in order of creation, from 0.
    #[inline]
    fn number(&self, state: State) -> usize {
        ((u128::from(state.0) * u128::from(self.inverse)) >> 64) as usize - 1
    }

    #[inline]
    pub(crate) fn key(&self, state: State) -> &K {
        &self.keys[self.number(state)]
    }

    /// Interns `key` as a state. Equal keys must have equal `flags`. `heap_bytes` is the memory
    /// that the key owns, which counts against the budget.
    pub(crate) fn state(&mut self, key: K, flags: u8, heap_bytes: usize) -> State {
        let hash = FxBuildHasher.hash_one(&key);
        if let Some(&known) = self.states.find(hash, |&state| *self.key(state) == key) {
            return known;
        }
        let state = State(self.entries.len() as u32 + u32::from(flags));
        self.entries.resize(self.entries.len() + self.stride, State::UNKNOWN);
        self.keys.push(key);
        self.bytes_in_keys += heap_bytes + size_of::<K>() + 2 * size_of::<State>();
        let rehash =
            |state: &State| FxBuildHasher.hash_one(&self.keys[state.offset() / self.stride - 1]);
        self.states.insert_unique(hash, state, rehash);
        state
    }

    pub(crate) fn bytes(&self) -> usize {
        size_of_val(&self.entries[..]) + self.bytes_in_keys
    }
}
