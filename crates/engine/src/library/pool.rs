//! A pool of search caches. Each thread has its own stack of idle ones, so none waits for another.

use std::cell::RefCell;
use std::ops::{Deref, DerefMut};
use std::panic::{RefUnwindSafe, UnwindSafe};

use thread_local::ThreadLocal;

/// Aligned so that the stacks of two threads share no cache line.
#[repr(align(128))]
struct Idle<T>(RefCell<Vec<Box<T>>>);

pub(super) struct Pool<T: Send>(Box<ThreadLocal<Idle<T>>>);

// No code of the caller runs while a cache is being changed, so its panics leave every cache whole.
impl<T: Send> UnwindSafe for Pool<T> {}
impl<T: Send> RefUnwindSafe for Pool<T> {}

impl<T: Send> Pool<T> {
    pub(super) fn new() -> Pool<T> {
        Pool(Box::default())
    }

    /// Runs `search` on one of this thread's caches. It must not use the pool again.
    #[inline]
    pub(super) fn with<R>(&self, make: impl FnOnce() -> T, search: impl FnOnce(&mut T) -> R) -> R {
        let mut idle = self.idle().borrow_mut();
        if idle.is_empty() {
            add(&mut idle, make);
        }
        search(&mut idle[0])
    }

    /// Takes a cache out of the pool until the loan is dropped, perhaps on another thread.
    #[inline]
    pub(super) fn lend(&self, make: impl FnOnce() -> T) -> Loan<'_, T> {
        let mut idle = self.idle().borrow_mut();
        if idle.is_empty() {
            add(&mut idle, make);
        }
        Loan { pool: self, cache: idle.pop() }
    }

    #[inline]
    fn idle(&self) -> &RefCell<Vec<Box<T>>> {
        &self.0.get_or(|| Idle(RefCell::default())).0
    }
}

#[cold]
#[inline(never)]
fn add<T>(idle: &mut Vec<Box<T>>, make: impl FnOnce() -> T) {
    idle.push(Box::new(make()));
}

/// A cache that goes back to its pool when dropped.
pub(super) struct Loan<'a, T: Send> {
    pool: &'a Pool<T>,
    cache: Option<Box<T>>,
}

/// Bounds the caches that pile up in a thread which drops the loans of other threads.
const MOST_IDLE: usize = 8;

impl<T: Send> Deref for Loan<'_, T> {
    type Target = T;

    #[inline]
    fn deref(&self) -> &T {
        self.cache.as_ref().expect("a cache is given back only when its loan is dropped")
    }
}

impl<T: Send> DerefMut for Loan<'_, T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut T {
        self.cache.as_mut().expect("a cache is given back only when its loan is dropped")
    }
}

impl<T: Send> Drop for Loan<'_, T> {
    #[inline]
    fn drop(&mut self) {
        let mut idle = self.pool.idle().borrow_mut();
        if let Some(cache) = self.cache.take().filter(|_| idle.len() < MOST_IDLE) {
            idle.push(cache);
        }
    }
}
