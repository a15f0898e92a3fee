//! The transition table of a lazy DFA, and what each of its states stands for.

use std::hash::{BuildHasher, Hash};

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

/// Past this a state's offset would not fit its id.
const LARGEST_BUDGET: usize = 1 << 31;

/// A premultiplied state id: the offset of the state's row in its [`Table`], so that a step is one
/// addition and one load. The two low bits are flags. They need no masking, because each row is
/// stored shifted by their value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(transparent)]
pub(crate) struct State(u32);

impl State {
    /// A transition that has not been built. It has both flags, and its row leads only to itself.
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

/// Invariant: every entry is the id of a state that has a whole row here. Ids are valid until
/// [`Table::clear`].
pub(crate) struct Table<K> {
    entries: Vec<State>,
    stride: usize,
    /// `2^64 / stride`, rounded up. A multiplication by it divides any state exactly (Lemire, 2019).
    inverse: u64,
    keys: Vec<K>,
    states: HashTable<State>,
    budget: usize,
    /// A size up to which the table may exceed its budget, until the next clear.
    room: usize,
    bytes_in_keys: usize,
}

impl<K: Hash + Eq> Table<K> {
    pub(crate) fn new(columns: usize, budget: usize) -> Table<K> {
        let stride = (columns + 3).next_multiple_of(4);
        Table {
            entries: vec![State::UNKNOWN; stride],
            stride,
            inverse: u64::MAX / stride as u64 + 1,
            keys: Vec::new(),
            states: HashTable::new(),
            budget: budget.min(LARGEST_BUDGET),
            room: 0,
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

    pub(crate) fn set(&mut self, from: State, column: usize, to: State) {
        self.entries[from.offset() + column] = to;
    }

    /// The state's index in order of creation, from 0.
    #[inline]
    pub(crate) fn number(&self, state: State) -> usize {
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
        let state = State(self.entries.len() as u32 + u32::from(flags & 3));
        self.entries.resize(self.entries.len() + self.stride, State::UNKNOWN);
        self.keys.push(key);
        self.bytes_in_keys += heap_bytes + size_of::<K>() + 2 * size_of::<State>();
        let rehash =
            |state: &State| FxBuildHasher.hash_one(&self.keys[state.offset() / self.stride - 1]);
        self.states.insert_unique(hash, state, rehash);
        state
    }

    /// Whether it is over its budget, with `other_bytes` that belong to the same cache.
    pub(crate) fn is_full(&self, other_bytes: usize) -> bool {
        self.bytes() + other_bytes > self.budget.max(self.room)
    }

    /// Lets it grow to a few times its present size, so that states kept through a clear cannot
    /// make every step clear it again.
    pub(crate) fn leave_room(&mut self, other_bytes: usize) {
        self.room = (3 * (self.bytes() + other_bytes)).min(LARGEST_BUDGET);
    }

    fn bytes(&self) -> usize {
        size_of_val(&self.entries[..]) + self.bytes_in_keys
    }

    pub(crate) fn clear(&mut self) {
        self.entries.truncate(self.stride);
        self.keys.clear();
        self.states.clear();
        (self.room, self.bytes_in_keys) = (0, 0);
    }
}
