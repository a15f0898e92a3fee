//! State that threads use one after another, in the order of their tickets.
//!
//! Every ticket from 0 up must be used exactly once: by [`Relay::take`], which waits for the
//! turn, or by [`Relay::leave`], which lets whoever passes the turn do the work instead.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

/// How far a thread may run ahead of the turn. It bounds the notes that are held.
const WINDOW: u64 = 32;

/// The same for notes that hold next to nothing, so that on a busy machine a thread can work on
/// while another is kept waiting for a core.
const WIDE_WINDOW: u64 = 4096;

/// A turn usually comes within a block's time, which is less than sleeping and waking take.
const YIELDS_BEFORE_SLEEP: u32 = 400;

/// State that can take a note in place of a visit.
pub(crate) trait Stage {
    type Note;
    fn absorb(&mut self, note: Self::Note);

    /// Whether the note holds memory besides its own few bytes.
    fn is_heavy(_: &Self::Note) -> bool {
        false
    }
}

pub(crate) struct Relay<S: Stage> {
    /// The ticket whose turn it is. It changes only under the lock of `queue`.
    current: AtomicU64,
    queue: Mutex<Queue<S::Note>>,
    passed: Condvar,
    state: Mutex<S>,
}

struct Queue<Note> {
    notes: BTreeMap<u64, Note>,
    sleepers: usize,
}

/// Locks whether or not a thread has panicked: that panic is reported on its own.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl<S: Stage> Relay<S> {
    pub(crate) fn new(state: S) -> Relay<S> {
        Relay {
            current: AtomicU64::new(0),
            queue: Mutex::new(Queue { notes: BTreeMap::new(), sleepers: 0 }),
            passed: Condvar::new(),
            state: Mutex::new(state),
        }
    }

    /// Waits until all tickets before `ticket` have been used.
    pub(crate) fn wait_for(&self, ticket: u64) {
        let reached = || self.current.load(Ordering::Acquire) >= ticket;
        for _ in 0..YIELDS_BEFORE_SLEEP {
            if reached() {
                return;
            }
            std::thread::yield_now();
        }
        let mut queue = lock(&self.queue);
        queue.sleepers += 1;
        while !reached() {
            queue = self.passed.wait(queue).unwrap_or_else(PoisonError::into_inner);
        }
        queue.sleepers -= 1;
    }

    pub(crate) fn take(&self, ticket: u64) -> Turn<'_, S> {
        self.wait_for(ticket);
        Turn { relay: self, ticket }
    }

    /// Takes the turn if it has come. Otherwise the ticket is still unused.
    pub(crate) fn try_take(&self, ticket: u64) -> Option<Turn<'_, S>> {
        (self.current.load(Ordering::Acquire) == ticket).then(|| Turn { relay: self, ticket })
    }

    pub(crate) fn leave(&self, ticket: u64, note: S::Note) {
        self.wait_for(ticket.saturating_sub(if S::is_heavy(&note) { WINDOW } else { WIDE_WINDOW }));
        let mut queue = lock(&self.queue);
        if self.current.load(Ordering::Acquire) == ticket {
            drop(queue);
            Turn { relay: self, ticket }.state().absorb(note);
        } else {
            queue.notes.insert(ticket, note);
        }
    }

    pub(crate) fn into_state(self) -> S {
        self.state.into_inner().unwrap_or_else(PoisonError::into_inner)
    }
}

/// The sole right to the state. Dropping it passes the turn on.
pub(crate) struct Turn<'a, S: Stage> {
    relay: &'a Relay<S>,
    ticket: u64,
}

impl<S: Stage> Turn<'_, S> {
    pub(crate) fn state(&self) -> MutexGuard<'_, S> {
        lock(&self.relay.state)
    }
}

impl<S: Stage> Drop for Turn<'_, S> {
    fn drop(&mut self) {
        for next in self.ticket + 1.. {
            let mut queue = lock(&self.relay.queue);
            let Some(note) = queue.notes.remove(&next) else {
                self.relay.current.store(next, Ordering::Release);
                if queue.sleepers > 0 {
                    self.relay.passed.notify_all();
                }
                return;
            };
            drop(queue);
            self.state().absorb(note);
        }
    }
}
