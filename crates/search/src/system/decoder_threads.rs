//! The threads that decoders may start, as one allowance for the whole search.

use std::hint::black_box;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, RwLock};
use std::thread;

/// The usual stack of a thread that C code starts.
const STACK_OF_A_C_THREAD: usize = 8 << 20;

/// Clones share the allowance, so that many inputs at once start no more threads than one does.
#[derive(Clone, Debug)]
pub(crate) struct DecoderThreads(Arc<AtomicUsize>);

impl DecoderThreads {
    pub(crate) fn new(count: usize) -> DecoderThreads {
        DecoderThreads(Arc::new(AtomicUsize::new(count)))
    }

    /// Takes all that are free and can be started with `memory` bytes each. One alone would gain
    /// nothing, since the reader waits for it.
    pub(crate) fn lease(&self, memory: usize) -> Option<Lease> {
        let taken = self.0.swap(0, Ordering::Relaxed);
        let mut lease = Lease { from: self.clone(), taken, count: 0 };
        if taken > 1 {
            lease.count = count_startable(taken, memory);
        }
        (lease.count > 1).then_some(lease)
    }
}

/// Gives its threads back when it is dropped.
pub(crate) struct Lease {
    from: DecoderThreads,
    taken: usize,
    count: usize,
}

impl Lease {
    pub(crate) fn count(&self) -> usize {
        self.count
    }
}

impl Drop for Lease {
    fn drop(&mut self) {
        self.from.0.fetch_add(self.taken, Ordering::Relaxed);
    }
}

/// Liblzma gives up on its input when it gets no thread or no memory, so both are tried beforehand.
/// The search needs some too, so twice as many are tried as are then used.
fn count_startable(wanted: usize, memory: usize) -> usize {
    let gate = RwLock::new(());
    thread::scope(|scope| {
        let closed = gate.write();
        let start = |_| {
            let mut room = Vec::<u8>::new();
            room.try_reserve_exact(memory).ok()?;
            let builder = thread::Builder::new().stack_size(STACK_OF_A_C_THREAD);
            Some((builder.spawn_scoped(scope, || drop(gate.read())).ok()?, black_box(room)))
        };
        let started: Vec<_> = (0..2 * wanted).map_while(start).collect();
        drop(closed);
        // Unlike the end of the scope, a join waits until the system has the thread back.
        started.into_iter().filter_map(|(thread, _)| thread.join().ok()).count() / 2
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn threads_go_to_one_decoder_at_a_time_and_come_back() {
        let threads = DecoderThreads::new(3);
        let lease = threads.lease(0).unwrap();
        assert_eq!(lease.count(), 3);
        assert!(threads.lease(0).is_none());
        drop(lease);
        assert_eq!(threads.lease(0).unwrap().count(), 3);
    }

    #[test]
    fn a_single_thread_is_not_lent() {
        assert!(DecoderThreads::new(1).lease(0).is_none());
    }

    #[test]
    fn threads_without_memory_are_not_lent() {
        assert!(DecoderThreads::new(4).lease(usize::MAX / 4).is_none());
    }
}
