//! The work that no thread has taken yet, earliest in the output first.
//!
//! That order is what keeps a bounded output from deadlock. A thread that finishes the earliest
//! work takes the next earliest, unless another has it, and the earliest never waits for room.

use std::collections::{BTreeMap, VecDeque};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};

use super::archives::{Archive, Member};
use super::sequencer::{InputSearch, Tail};
use crate::output::{OrderedWriter, Outlet, Position};
use crate::system::lock;
use crate::walk::Entry;

/// The small files that a thread takes at once, so that it seldom meets the others.
pub(super) const FILES_AT_ONCE: usize = 16;

/// An entry of a directory, or of an archive.
pub(super) enum Job {
    Walk(Entry),
    Member(Box<Member>),
    /// All later members.
    Archive(Box<Archive>),
}

/// Neighbouring entries of one directory.
pub(super) struct Siblings {
    pub(super) parent: Position,
    /// The index of the first among all entries of the directory.
    pub(super) index: usize,
    pub(super) entries: VecDeque<Job>,
}

impl Siblings {
    pub(super) fn position_of(&self, index: usize) -> Position {
        self.parent.iter().copied().chain([index]).collect()
    }
}

pub(super) enum Work<'a> {
    Entries(Siblings, Tail<'a>),
    /// Blocks of an input that another thread has opened.
    Help(Arc<InputSearch<'a>>),
}

/// An input that more threads may join.
pub(super) struct Shared<'a> {
    pub(super) position: Position,
    pub(super) search: Arc<InputSearch<'a>>,
    /// Whether it goes before later entries, and not only before idleness.
    pub(super) is_urgent: bool,
}

pub(super) struct Queue<'a> {
    state: Mutex<State<'a>>,
    has_work: Condvar,
    /// Where entries get their place in the output, if that follows the order of the walk.
    ordered: Option<&'a OrderedWriter<'a>>,
}

struct State<'a> {
    pending: BTreeMap<Position, (Siblings, Tail<'a>)>,
    shared: Vec<Shared<'a>>,
    threads: usize,
    most_threads: usize,
    idle: usize,
    is_closed: bool,
}

impl<'a> Queue<'a> {
    /// The calling thread counts as the first.
    pub(super) fn new(most_threads: usize, ordered: Option<&'a OrderedWriter<'a>>) -> Queue<'a> {
        let (pending, shared, idle, is_closed) = Default::default();
        let state = State { pending, shared, threads: 1, most_threads, idle, is_closed };
        Queue { state: Mutex::new(state), has_work: Condvar::new(), ordered }
    }

    pub(super) fn is_ordered(&self) -> bool {
        self.ordered.is_some()
    }

    /// If the output is ordered, the caller must hold a slot before these entries.
    pub(super) fn push(&self, siblings: Siblings) {
        let mut state = lock(&self.state);
        if !state.is_closed {
            self.insert(&mut state, siblings);
        }
    }

    fn insert(&self, state: &mut State<'a>, siblings: Siblings) {
        if !siblings.entries.is_empty() {
            let position = siblings.position_of(siblings.index);
            let slot = self.ordered.map(|writer| Outlet::InOrder(writer.slot_at(position.clone())));
            state.pending.insert(position, (siblings, Tail::new(slot)));
            self.wake_one(state);
        }
    }

    pub(super) fn share(&self, shared: Shared<'a>) {
        let mut state = lock(&self.state);
        state.shared.push(shared);
        self.wake_one(&state);
    }

    pub(super) fn withdraw(&self, search: &Arc<InputSearch<'a>>) {
        lock(&self.state).shared.retain(|shared| !Arc::ptr_eq(&shared.search, search));
    }

    /// Waits for work. `None` when all is done.
    pub(super) fn take(&self) -> Option<Work<'a>> {
        let mut state = lock(&self.state);
        while !state.is_closed {
            if let Some(work) = self.next(&mut state) {
                if state.has_work() {
                    self.wake_one(&state);
                }
                return Some(work);
            }
            if state.idle + 1 == state.threads {
                self.close_with(state);
                return None;
            }
            state.idle += 1;
            state = self.has_work.wait(state).unwrap_or_else(PoisonError::into_inner);
            state.idle -= 1;
        }
        None
    }

    fn next(&self, state: &mut State<'a>) -> Option<Work<'a>> {
        let first = state.pending.first_key_value().map(|first| first.0);
        let goes_first = |shared: &&Shared<'_>| {
            shared.search.has_blocks_left()
                && first.is_none_or(|first| shared.is_urgent && shared.position < *first)
        };
        if let Some(shared) = state.shared.iter().filter(goes_first).min_by_key(|it| &it.position) {
            return Some(Work::Help(shared.search.clone()));
        }
        let (_, (mut rest, slot)) = state.pending.pop_first()?;
        // A directory ends the group, since what is in it comes before the entries after it.
        let directory = rest
            .entries
            .iter()
            .take(FILES_AT_ONCE)
            .position(|it| matches!(it, Job::Walk(Entry::Directory(_))));
        let count = directory.map_or(FILES_AT_ONCE, |at| at + 1);
        if count >= rest.entries.len() {
            return Some(Work::Entries(rest, slot));
        }
        let entries = rest.entries.drain(..count).collect();
        let taken = Siblings { parent: rest.parent.clone(), index: rest.index, entries };
        rest.index += count;
        self.insert(state, rest);
        Some(Work::Entries(taken, slot))
    }

    /// Whether a new thread would have work. If so it is counted, and the caller must start it.
    pub(super) fn wants_thread(&self) -> bool {
        let mut state = lock(&self.state);
        let is_wanted = state.threads < state.most_threads && state.idle == 0 && state.has_work();
        state.threads += usize::from(is_wanted);
        is_wanted
    }

    /// The system has no thread to spare, so the others do its share.
    pub(super) fn thread_did_not_start(&self) {
        let mut state = lock(&self.state);
        state.threads -= 1;
        state.most_threads = 0;
    }

    /// Allows one more thread, up to `most`.
    pub(super) fn allow_thread(&self, most: usize) {
        let mut state = lock(&self.state);
        state.most_threads += usize::from((1..most).contains(&state.most_threads));
    }

    /// Drops all work, and sends the idle threads home.
    pub(super) fn close(&self) {
        self.close_with(lock(&self.state));
    }

    fn close_with(&self, mut state: MutexGuard<'_, State<'a>>) {
        state.is_closed = true;
        let dropped = (std::mem::take(&mut state.pending), std::mem::take(&mut state.shared));
        self.has_work.notify_all();
        // Closing a slot may write what was waiting behind it, which must not hold up the queue.
        drop(state);
        drop(dropped);
    }

    fn wake_one(&self, state: &State<'_>) {
        if state.idle > 0 {
            self.has_work.notify_one();
        }
    }
}

impl State<'_> {
    fn has_work(&self) -> bool {
        !self.pending.is_empty() || self.shared.iter().any(|shared| shared.search.has_blocks_left())
    }
}
