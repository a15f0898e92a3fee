//! The few buffers that all threads share for large files that are held whole.
//!
//! Generated source files of many megabytes come in groups. A buffer for each thread would make memory
//! grow with the threads, and a new one for each file cost 100 ms of page faults on the Linux tree.

use std::mem;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, MutexGuard};

use super::BlockSource;
use super::buffer::{Buffer, OVERSIZED};
use crate::system::lock;

const MOST_BUFFERS: usize = 4;

/// A larger buffer is given back to the system.
const LARGEST_KEPT: usize = 32 << 20;

pub(crate) struct LargeBuffers {
    places: Vec<Mutex<Buffer>>,
    /// How many threads have had to wait, which spreads them over the places.
    waits: AtomicUsize,
}

/// The right to fill a large buffer. Others wait for it, so its holder must not wait for the output.
pub(crate) struct Loan<'a>(MutexGuard<'a, Buffer>);

impl LargeBuffers {
    pub(crate) fn new(threads: usize) -> LargeBuffers {
        let places = (0..threads.clamp(1, MOST_BUFFERS)).map(|_| Mutex::default()).collect();
        LargeBuffers { places, waits: AtomicUsize::new(0) }
    }

    /// If `source` is a large file, waits for a buffer and puts it in the place of `own`, with the head.
    pub(crate) fn lend(&self, source: &BlockSource, own: &mut Buffer) -> Option<Loan<'_>> {
        (source.is_long_file() && source.least_length() > OVERSIZED as u64).then_some(())?;
        let free = self.places.iter().find_map(|place| place.try_lock().ok());
        let mut place = free.unwrap_or_else(|| {
            lock(&self.places[self.waits.fetch_add(1, Ordering::Relaxed) % self.places.len()])
        });
        if place.bytes().len() > own.bytes().len() {
            let head = source.head(own);
            place.bytes_mut()[..head.len()].copy_from_slice(head);
            *own = mem::take(&mut place);
        }
        Some(Loan(place))
    }

    /// Takes `own` if it has become large, and keeps it if there is room.
    pub(crate) fn take_back(&self, own: &mut Buffer, loan: Option<Loan<'_>>) {
        if (OVERSIZED + 1..=LARGEST_KEPT).contains(&own.bytes().len()) {
            let mut free = self.places.iter().filter_map(|place| place.try_lock().ok());
            let place = loan.map(|it| it.0).or_else(|| free.find(|it| it.bytes().is_empty()));
            place.into_iter().for_each(|mut place| *place = mem::take(own));
        }
    }
}
