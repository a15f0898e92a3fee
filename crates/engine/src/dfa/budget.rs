//! One budget for all the caches that a thread searches with.
//!
//! A cache cannot clear another, whose states may be in use. So the one that is growing clears itself
//! when the sum passes the limit. A quarter of the limit is set aside in equal parts, so that an idle
//! cache which is full cannot starve the others.

use std::cell::RefCell;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Weak};

use crate::tuning::costs;

/// Past this a state's offset would not fit its id.
const LARGEST_LIMIT: usize = 1 << 31;

/// A clone is the same budget.
#[derive(Clone)]
pub(crate) struct CacheBudget(Arc<Ledger>);

/// The counts are atomic only because a matcher may move to another thread.
struct Ledger {
    limit: usize,
    used: AtomicUsize,
    caches: AtomicUsize,
}

impl CacheBudget {
    pub(crate) fn new(limit: usize) -> CacheBudget {
        let limit = limit.min(LARGEST_LIMIT);
        CacheBudget(Arc::new(Ledger { limit, used: 0.into(), caches: 0.into() }))
    }

    /// The budget that this thread's matchers with this limit share.
    pub(crate) fn of_thread(limit: usize) -> CacheBudget {
        thread_local!(static LEDGERS: RefCell<Vec<Weak<Ledger>>> = const { RefCell::new(Vec::new()) });
        let fresh = CacheBudget::new(limit);
        let shared = LEDGERS.try_with(|ledgers| {
            let mut ledgers = ledgers.borrow_mut();
            ledgers.retain(|ledger| ledger.strong_count() > 0);
            let known =
                ledgers.iter().filter_map(Weak::upgrade).find(|it| it.limit == fresh.0.limit);
            ledgers.extend(known.is_none().then(|| Arc::downgrade(&fresh.0)));
            known
        });
        shared.ok().flatten().map_or(fresh, CacheBudget)
    }

    pub(super) fn share(&self) -> Share {
        self.0.caches.fetch_add(1, Relaxed);
        Share { ledger: self.0.clone(), bytes: 0, room: 0 }
    }
}

/// What one cache holds of a budget.
pub(super) struct Share {
    ledger: Arc<Ledger>,
    bytes: usize,
    /// A size up to which it may grow whatever the others hold.
    room: usize,
}

impl Share {
    pub(super) fn set(&mut self, bytes: usize) {
        self.ledger.used.fetch_add(bytes.wrapping_sub(self.bytes), Relaxed);
        self.bytes = bytes;
    }

    /// After a clear that kept so many bytes. It may grow to a few times that, or else the states
    /// that were kept could make every step clear it again.
    pub(super) fn set_cleared(&mut self, bytes: usize) {
        self.set(bytes);
        self.room = bytes.saturating_mul(3).min(LARGEST_LIMIT);
    }

    #[inline]
    pub(super) fn is_full(&self) -> bool {
        let Ledger { limit, ref used, ref caches } = *self.ledger;
        self.bytes > self.room.max(limit / costs::SMALLEST_SHARE) && {
            let caches = caches.load(Relaxed).max(1);
            let reserve = limit / 4 / caches;
            self.bytes > reserve && used.load(Relaxed) + reserve * (caches - 1) > limit
        }
    }
}

impl Drop for Share {
    fn drop(&mut self) {
        self.set(0);
        self.ledger.caches.fetch_sub(1, Relaxed);
    }
}
