//! Whether a compressed input is better left to one thread.
//!
//! Threads that share an input take turns at decoding it, and drag the decoder's window from core to
//! core. For zstd that cost a fifth more time, which is more than an easy pattern takes.

use std::time::{Duration, Instant};

/// The share of the time, in quarters, from which decoding outweighs the search.
const QUARTERS_DECODING: u32 = 3;

pub(super) struct Pace {
    started: Instant,
    decoding: Duration,
}

impl Pace {
    pub(super) fn new() -> Pace {
        Pace { started: Instant::now(), decoding: Duration::ZERO }
    }

    pub(super) fn time<T>(&mut self, decode: impl FnOnce() -> T) -> T {
        let (before, result) = (Instant::now(), decode());
        self.decoding += before.elapsed();
        result
    }

    pub(super) fn is_mostly_decoding(&self) -> bool {
        self.decoding * 4 > self.started.elapsed() * QUARTERS_DECODING
    }
}
