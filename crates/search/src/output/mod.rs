//! Bytes out in order, with a bound in bytes on all that waits.
//!
//! Each piece of work that may print holds a [`Slot`], which is its place in the output. The first
//! slot writes straight through. Later ones leave their bytes in a queue while the budget lasts,
//! and then wait. Whoever finds the device free writes all that is ready.
//!
//! A [`Merger`] stands before all that when lines are to come in the order of their times.

mod device;
mod merge;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};

use crate::config::Flush;
use crate::system::{Signal, lock};
use device::Device;
pub(crate) use merge::{Merger, Part, Tag};

/// What a waiting piece costs besides its bytes, with its slot.
const OVERHEAD: usize = 256;

/// A place in the walk: the index of each entry on the way from the root. Places compare in the
/// order of the output.
pub(crate) type Position = Arc<[usize]>;

/// A position, and how many slots of the same work came before.
type Key = (Position, u64);

/// Tells the bytes of one input from those of the next, between which the separator goes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct InputId(u64);

pub(crate) struct OrderedWriter<'w> {
    state: Mutex<State<'w>>,
    has_moved: Condvar,
    budget: usize,
    inputs: AtomicU64,
    /// Raised when a write fails.
    stop: &'w Signal,
}

struct State<'w> {
    slots: BTreeMap<Key, Queue>,
    /// `None` while a thread is writing. Otherwise the first slot is open and its queue is empty.
    device: Option<Box<Device<'w>>>,
    /// A thread panicked while it had the device, so nothing more is written.
    is_lost: bool,
    waiting_bytes: usize,
    sleepers: usize,
    /// The slots that were opened in the order of arrival.
    arrivals: usize,
    /// The live inputs that are open, whose lines must not wait for a full batch.
    live_inputs: usize,
}

#[derive(Default)]
struct Queue {
    pieces: Vec<(InputId, Vec<u8>)>,
    is_closed: bool,
}

impl<'w> OrderedWriter<'w> {
    pub(crate) fn new(
        writer: &'w mut (dyn Write + Send),
        separator: &'w [u8],
        flush: Flush,
        budget: usize,
        stop: &'w Signal,
    ) -> OrderedWriter<'w> {
        let device = Some(Box::new(Device::new(writer, separator, flush)));
        let (slots, is_lost, waiting_bytes, sleepers, arrivals, live_inputs) = Default::default();
        let state =
            State { slots, device, is_lost, waiting_bytes, sleepers, arrivals, live_inputs };
        let (has_moved, inputs) = Default::default();
        OrderedWriter { state: Mutex::new(state), has_moved, budget, inputs, stop }
    }

    pub(crate) fn new_input(&self) -> InputId {
        InputId(self.inputs.fetch_add(1, Ordering::Relaxed))
    }

    /// A slot at `position`, before which the caller must hold one.
    pub(crate) fn slot_at(&'w self, position: Position) -> Slot<'w> {
        self.open(lock(&self.state), (position, 0))
    }

    /// A slot after all others.
    pub(crate) fn next_slot(&'w self) -> Slot<'w> {
        let mut state = lock(&self.state);
        state.arrivals += 1;
        let position = Position::from([state.arrivals]);
        self.open(state, (position, 0))
    }

    fn open(&'w self, mut state: MutexGuard<'_, State<'w>>, key: Key) -> Slot<'w> {
        let known = state.slots.insert(key.clone(), Queue::default());
        debug_assert!(known.is_none(), "two slots have the place {key:?}");
        Slot { writer: self, key }
    }

    /// Whether any work has a place in the output.
    fn has_slots(&self) -> bool {
        !lock(&self.state).slots.is_empty()
    }

    /// Makes output leave as soon as it is ready, for as long as the result is kept.
    pub(crate) fn expect_waits(&'w self) -> LiveInput<'w> {
        lock(&self.state).live_inputs += 1;
        self.write_if_due();
        LiveInput(self)
    }

    /// Writes a small batch that has waited long enough for more.
    pub(crate) fn write_if_due(&self) {
        self.write_ready(lock(&self.state), |_| ());
    }

    /// Writes the last batch. All slots must be closed.
    pub(crate) fn finish(&self) -> io::Result<()> {
        let mut state = lock(&self.state);
        debug_assert!(state.slots.is_empty() && state.waiting_bytes == 0);
        state.device.take().map_or(Ok(()), |device| device.finish())
    }

    /// If the device is free, does `first` with it and then writes all that is ready.
    fn write_ready<'a>(
        &'a self,
        mut state: MutexGuard<'a, State<'w>>,
        first: impl FnOnce(&mut Device<'w>),
    ) {
        let Some(mut device) = state.device.take() else { return };
        drop(state);
        let loss = Loss(self);
        first(&mut device);
        state = lock(&self.state);
        loop {
            let pieces = state.take_ready();
            if pieces.is_empty() && !device.is_due(state.live_inputs > 0) {
                break;
            }
            drop(state);
            if pieces.is_empty() {
                device.flush();
            }
            pieces.iter().for_each(|(input, bytes)| device.put(*input, bytes));
            let cost: usize = pieces.into_iter().map(|piece| piece.1.len() + OVERHEAD).sum();
            state = lock(&self.state);
            state.waiting_bytes -= cost;
            self.wake_sleepers(&state);
        }
        std::mem::forget(loss);
        if device.has_failed() {
            self.stop.raise();
        }
        state.device = Some(device);
        self.wake_sleepers(&state);
    }

    fn wake_sleepers(&self, state: &State<'_>) {
        if state.sleepers > 0 {
            self.has_moved.notify_all();
        }
    }
}

impl State<'_> {
    /// The pieces of the first slot that has some, if no open slot is before it.
    fn take_ready(&mut self) -> Vec<(InputId, Vec<u8>)> {
        let Some(mut first) = self.slots.first_entry() else { return Vec::new() };
        if first.get().is_closed {
            first.remove().pieces
        } else {
            std::mem::take(&mut first.get_mut().pieces)
        }
    }
}

/// Dropped only if the caller's writer panics, when no thread must wait for the device any more.
struct Loss<'a, 'w>(&'a OrderedWriter<'w>);

impl Drop for Loss<'_, '_> {
    fn drop(&mut self) {
        lock(&self.0.state).is_lost = true;
        self.0.has_moved.notify_all();
    }
}

pub(crate) struct LiveInput<'w>(&'w OrderedWriter<'w>);

impl Drop for LiveInput<'_> {
    fn drop(&mut self) {
        lock(&self.0.state).live_inputs -= 1;
    }
}

/// Where some bytes of an input go.
pub(crate) enum Outlet<'w> {
    InOrder(Slot<'w>),
    ByTime(Part<'w>),
}

impl<'w> Outlet<'w> {
    /// The place right after this one, which must be the last that was made in this way.
    pub(crate) fn following(&self) -> Outlet<'w> {
        match self {
            Outlet::InOrder(slot) => Outlet::InOrder(slot.following()),
            Outlet::ByTime(part) => Outlet::ByTime(part.following()),
        }
    }

    pub(crate) fn write(&self, input: InputId, tag: Tag, bytes: &[u8]) {
        match self {
            Outlet::InOrder(slot) => slot.write(input, bytes),
            Outlet::ByTime(part) => part.write(tag, bytes),
        }
    }
}

/// A place in the output. Nothing after it is written until it is dropped.
pub(crate) struct Slot<'w> {
    writer: &'w OrderedWriter<'w>,
    key: Key,
}

impl<'w> Slot<'w> {
    /// A slot right after this one, which must be the last that was made in this way.
    pub(crate) fn following(&self) -> Slot<'w> {
        self.writer.open(lock(&self.writer.state), (self.key.0.clone(), self.key.1 + 1))
    }

    /// Waits if the bytes can be neither written nor held.
    pub(crate) fn write(&self, input: InputId, bytes: &[u8]) {
        let (writer, cost) = (self.writer, bytes.len() + OVERHEAD);
        let mut state = lock(&writer.state);
        while !state.is_lost {
            let is_first = state.slots.first_key_value().is_some_and(|first| *first.0 == self.key);
            if is_first && state.device.is_some() {
                return writer.write_ready(state, |device| device.put(input, bytes));
            }
            if state.waiting_bytes + cost <= writer.budget {
                // The copy is made outside the lock, with its room already taken.
                state.waiting_bytes += cost;
                drop(state);
                let piece = (input, bytes.to_vec());
                state = lock(&writer.state);
                state.slots.entry(self.key.clone()).or_default().pieces.push(piece);
                return writer.write_ready(state, |_| ());
            }
            state.sleepers += 1;
            state = writer.has_moved.wait(state).unwrap_or_else(PoisonError::into_inner);
            state.sleepers -= 1;
        }
    }
}

impl Drop for Slot<'_> {
    fn drop(&mut self) {
        let mut state = lock(&self.writer.state);
        match state.slots.get_mut(&self.key) {
            Some(queue) if !queue.pieces.is_empty() => queue.is_closed = true,
            _ => _ = state.slots.remove(&self.key),
        }
        self.writer.write_ready(state, |_| ());
    }
}
