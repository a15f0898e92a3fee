//! A pool of search caches. The first few threads each own one, which they take without a lock or an
//! atomic exchange. Other threads, and a second search on one thread, take spare ones.
//!
//! It keeps nothing in a thread-local that has a destructor, so it works in the destructors of others.

use std::cell::{Cell, UnsafeCell};
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::{Mutex, PoisonError};

/// Threads are dealt into this many slots by their number.
const SLOTS: usize = 16;

/// What [`Slot::owner`] holds in place of a thread's number.
const UNOWNED: usize = 0;
const LENT: usize = 1;

/// Aligned so that the slots of two threads share no cache line.
#[repr(align(64))]
struct Slot<T> {
    owner: AtomicUsize,
    /// Touched only by the loan that set `owner` to [`LENT`].
    own: UnsafeCell<Option<Box<T>>>,
    spare: Mutex<Vec<Box<T>>>,
}

pub(super) struct Pool<T>(Box<[Slot<T>; SLOTS]>);

/// A cache that goes back to its pool when dropped, perhaps on another thread.
pub(super) struct Loan<'a, T> {
    slot: &'a Slot<T>,
    /// The thread whose own cache this is, or [`UNOWNED`] for a spare one.
    owner: usize,
    cache: Option<Box<T>>,
}

// SAFETY: `owner` lets one loan at a time touch `own`, so a cache is only ever sent between threads.
unsafe impl<T: Send> Sync for Slot<T> {}

// SAFETY: a shared reference to a loan gives no access to its cache.
unsafe impl<T: Send> Sync for Loan<'_, T> {}

// No code of the caller runs while a cache is being changed, so its panics leave every cache whole.
impl<T> UnwindSafe for Pool<T> {}
impl<T> RefUnwindSafe for Pool<T> {}
impl<T> UnwindSafe for Loan<'_, T> {}
impl<T> RefUnwindSafe for Loan<'_, T> {}

/// A number above [`LENT`] that no other thread has had.
#[inline(always)]
fn thread_number() -> usize {
    static NEXT: AtomicUsize = AtomicUsize::new(LENT + 1);
    thread_local!(static NUMBER: Cell<usize> = const { Cell::new(UNOWNED) });
    if NUMBER.get() == UNOWNED {
        let next = NEXT.fetch_update(Relaxed, Relaxed, |number| number.checked_add(1));
        NUMBER.set(next.expect("there have been fewer threads than addresses"));
    }
    NUMBER.get()
}

impl<T> Pool<T> {
    pub(super) fn new() -> Pool<T> {
        let slot = |_| Slot { owner: UNOWNED.into(), own: None.into(), spare: Mutex::default() };
        Pool(Box::new(std::array::from_fn(slot)))
    }

    #[inline(always)]
    pub(super) fn lend(&self, make: impl FnOnce() -> T) -> Loan<'_, T> {
        let thread = thread_number();
        let slot = &self.0[thread % SLOTS];
        if slot.owner.load(Acquire) != thread {
            return slot.lend_slowly(thread, make);
        }
        // No other thread changes `owner` while it holds this one's number.
        slot.owner.store(LENT, Relaxed);
        // SAFETY: this loan has just set `owner` to `LENT`.
        Loan { slot, owner: thread, cache: unsafe { (*slot.own.get()).take() } }
    }
}

impl<T> Slot<T> {
    #[cold]
    #[inline(never)]
    fn lend_slowly(&self, thread: usize, make: impl FnOnce() -> T) -> Loan<'_, T> {
        let spare = self.spare.lock().unwrap_or_else(PoisonError::into_inner).pop();
        let cache = Some(spare.unwrap_or_else(|| Box::new(make())));
        let is_first = self.owner.compare_exchange(UNOWNED, LENT, Acquire, Relaxed).is_ok();
        Loan { slot: self, owner: if is_first { thread } else { UNOWNED }, cache }
    }

    #[cold]
    fn keep_spare(&self, cache: Option<Box<T>>) {
        self.spare.lock().unwrap_or_else(PoisonError::into_inner).extend(cache);
    }
}

impl<T> Loan<'_, T> {
    #[inline(always)]
    pub(super) fn get(&mut self) -> &mut T {
        self.cache.as_mut().expect("a cache is given back only when its loan is dropped")
    }
}

impl<T> Drop for Loan<'_, T> {
    #[inline(always)]
    fn drop(&mut self) {
        if self.owner == UNOWNED {
            return self.slot.keep_spare(self.cache.take());
        }
        // SAFETY: this loan set `owner` to `LENT`. `own` has been empty since, so nothing is leaked.
        unsafe { self.slot.own.get().write(self.cache.take()) };
        self.slot.owner.store(self.owner, Release);
    }
}
