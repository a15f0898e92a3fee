//! A request to stop, which also wakes the threads that wait for input.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, Weak};

use super::lock;

/// Ends a wait. It may be called more than once, and must not block.
pub(crate) trait Wake: Send + Sync {
    fn wake(&self);
}

#[derive(Default)]
pub(crate) struct Signal {
    raised: AtomicBool,
    subscribers: Mutex<Vec<Weak<dyn Wake>>>,
}

impl Signal {
    #[inline]
    pub(crate) fn is_raised(&self) -> bool {
        self.raised.load(Ordering::Relaxed)
    }

    pub(crate) fn raise(&self) {
        self.raised.store(true, Ordering::Relaxed);
        let subscribers = std::mem::take(&mut *lock(&self.subscribers));
        subscribers.iter().filter_map(Weak::upgrade).for_each(|subscriber| subscriber.wake());
    }

    /// A signal that is raised with this one, and can also be raised alone.
    pub(crate) fn child(&self) -> Arc<Signal> {
        let child = Arc::default();
        self.subscribe(&child);
        child
    }

    /// Wakes `subscriber` when the signal is raised, or now if it has been.
    pub(super) fn subscribe(&self, subscriber: &Arc<impl Wake + 'static>) {
        let mut subscribers = lock(&self.subscribers);
        subscribers.retain(|known| known.strong_count() > 0);
        subscribers.push(Arc::downgrade(subscriber) as Weak<dyn Wake>);
        drop(subscribers);
        if self.is_raised() {
            subscriber.wake();
        }
    }
}

impl Wake for Signal {
    fn wake(&self) {
        self.raise();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_signal_reaches_its_children_and_not_its_parent() {
        let parent = Signal::default();
        let (first, second) = (parent.child(), parent.child());
        first.raise();
        assert!(!parent.is_raised() && !second.is_raised());
        parent.raise();
        assert!(second.is_raised() && parent.child().is_raised());
    }
}
