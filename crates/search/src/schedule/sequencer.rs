//! What the threads on one input share. Each takes the next block with a ticket, and they come to
//! the tracker in the order of their tickets.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError, RwLock};

use super::given_up::Passed;
use crate::input::BlockSource;
use crate::output::{InputId, OrderedWriter, Outlet, Tag};
use crate::select::{Digest, InputSettings};
use crate::system::{Signal, lock};
use crate::track::Tracker;
use crate::walk::Input;

/// A turn usually comes within a block's time, which is less than sleeping and waking take.
const YIELDS_BEFORE_SLEEP: u32 = 400;

/// The slot for the output that comes next. In the order of arrival, there is none until it is needed.
#[derive(Default)]
pub(super) struct Tail<'a>(Option<Arc<Outlet<'a>>>);

impl<'a> Tail<'a> {
    pub(super) fn new(slot: Option<Outlet<'a>>) -> Tail<'a> {
        Tail(slot.map(Arc::new))
    }

    pub(super) fn get_or_next(&mut self, writer: &'a OrderedWriter<'a>) -> &Arc<Outlet<'a>> {
        self.0.get_or_insert_with(|| Arc::new(Outlet::InOrder(writer.next_slot())))
    }

    /// A slot for one block. If more may come, they go after it.
    pub(super) fn for_block(
        &mut self,
        writer: &'a OrderedWriter<'a>,
        is_last: bool,
    ) -> Arc<Outlet<'a>> {
        let slot = self.get_or_next(writer).clone();
        if !is_last {
            *self = Tail::new(Some(slot.following()));
        }
        slot
    }
}

/// The search of one input.
pub(super) struct InputSearch<'a> {
    pub(super) input: Input,
    id: InputId,
    pub(super) settings: InputSettings<'a>,
    /// `None` once the input is closed.
    pub(super) source: Mutex<Option<BlockSource>>,
    /// Held for a block with a very long line, so that only one is in memory at a time.
    pub(super) oversized: Mutex<()>,
    /// Held for reading by each thread that helps, so that the first can wait for them all.
    pub(super) helpers: RwLock<()>,
    pub(super) matches: AtomicU64,
    pub(super) bytes_printed: AtomicU64,
    has_blocks_left: AtomicBool,
    /// Gives up a read that waits for a writer.
    live: Option<Arc<Signal>>,
    tickets: AtomicU64,
    /// The ticket whose turn it is, or `u64::MAX` after a panic. It changes only under `state`.
    current: AtomicU64,
    state: Mutex<InTurn<'a>>,
    turn_passed: Condvar,
}

/// What threads use one after another.
pub(super) struct InTurn<'a> {
    pub(super) tracker: Tracker<'a>,
    pub(super) slot: Tail<'a>,
    pub(super) passed: Passed,
    /// The digests of blocks that came early and did not have to wait.
    early: BTreeMap<u64, Digest>,
    sleepers: usize,
}

impl<'a> InputSearch<'a> {
    pub(super) fn new(
        input: Input,
        id: InputId,
        settings: InputSettings<'a>,
        mut source: BlockSource,
        slot: Tail<'a>,
    ) -> InputSearch<'a> {
        let start = source.skip_to_window(settings.config, settings.counts_lines);
        let tracker = Tracker::new(settings, source.nul_in_head, start);
        InputSearch {
            input,
            id,
            settings,
            live: source.live().cloned(),
            source: Mutex::new(Some(source)),
            oversized: Mutex::default(),
            helpers: RwLock::default(),
            matches: AtomicU64::new(0),
            bytes_printed: AtomicU64::new(0),
            has_blocks_left: AtomicBool::new(!tracker.is_finished()),
            tickets: AtomicU64::new(0),
            current: AtomicU64::new(0),
            state: Mutex::new(InTurn {
                tracker,
                slot,
                passed: Passed::default(),
                early: BTreeMap::new(),
                sleepers: 0,
            }),
            turn_passed: Condvar::new(),
        }
    }

    pub(super) fn has_blocks_left(&self) -> bool {
        self.has_blocks_left.load(Ordering::Relaxed)
    }

    /// No more blocks are taken, and a read that waits for one is given up.
    pub(super) fn end_blocks(&self) {
        self.has_blocks_left.store(false, Ordering::Relaxed);
        self.live.iter().for_each(|live| live.raise());
    }

    /// Ends the input with an error, since the lines to print do not fit in memory.
    pub(super) fn run_out_of_memory(&self) {
        self.state().tracker.run_out_of_memory();
        self.end_blocks();
    }

    /// The caller must hold the source, and have taken a block.
    pub(super) fn ticket(&self) -> Ticket<'_, 'a> {
        Ticket { search: self, number: self.tickets.fetch_add(1, Ordering::Relaxed) }
    }

    pub(super) fn write(&self, slot: &Outlet<'a>, tag: Tag, bytes: &[u8]) {
        self.bytes_printed.fetch_add(bytes.len() as u64, Ordering::Relaxed);
        slot.write(self.id, tag, bytes);
    }

    /// For a thread that has the input to itself.
    pub(super) fn state(&self) -> MutexGuard<'_, InTurn<'a>> {
        lock(&self.state)
    }
}

/// A block's place in the order. It is dropped unused only in a panic, which ends the input.
pub(super) struct Ticket<'s, 'a> {
    search: &'s InputSearch<'a>,
    number: u64,
}

impl<'a> Ticket<'_, 'a> {
    /// Waits for the turn. `None` if it never comes.
    pub(super) fn in_turn<T>(self, work: impl FnOnce(&mut InTurn<'a>) -> T) -> Option<T> {
        let search = self.search;
        let is_early = || search.current.load(Ordering::Relaxed) < self.number;
        (0..YIELDS_BEFORE_SLEEP).take_while(|_| is_early()).for_each(|_| std::thread::yield_now());
        let mut state = search.state();
        while is_early() {
            state.sleepers += 1;
            state = search.turn_passed.wait(state).unwrap_or_else(PoisonError::into_inner);
            state.sleepers -= 1;
        }
        let result = self.has_turn().then(|| work(&mut state));
        self.finish(state, result.is_some());
        result
    }

    /// Does not wait: if the turn has not come, whoever passes it on hands the digest over.
    pub(super) fn leave(self, digest: Digest) {
        let mut state = self.search.state();
        let has_turn = self.has_turn();
        if has_turn {
            state.tracker.pass(digest);
        } else {
            state.early.insert(self.number, digest);
        }
        self.finish(state, has_turn);
    }

    fn has_turn(&self) -> bool {
        self.search.current.load(Ordering::Relaxed) == self.number
    }

    fn finish(self, mut state: MutexGuard<'_, InTurn<'a>>, had_turn: bool) {
        let (search, mut next) = (self.search, self.number + 1);
        std::mem::forget(self);
        if !had_turn {
            return;
        }
        while let Some(digest) = state.early.remove(&next) {
            state.tracker.pass(digest);
            next += 1;
        }
        if let Some((observer, position)) =
            search.settings.observer.zip(state.tracker.take_observed())
        {
            observer.position(&search.input.path, position);
        }
        search.current.store(next, Ordering::Relaxed);
        if state.tracker.is_finished() {
            search.end_blocks();
        }
        if state.sleepers > 0 {
            search.turn_passed.notify_all();
        }
    }
}

impl Drop for Ticket<'_, '_> {
    fn drop(&mut self) {
        let _state = self.search.state();
        self.search.current.store(u64::MAX, Ordering::Relaxed);
        self.search.end_blocks();
        self.search.turn_passed.notify_all();
    }
}
