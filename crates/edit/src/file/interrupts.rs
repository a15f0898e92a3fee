//! Keeps Ctrl-C and its like from ending the process while a temporary file has a name.
//!
//! To block a signal would not do, since it then goes to another thread.

use std::sync::Once;
use std::sync::atomic::{AtomicU32, Ordering};

use libc::{SIG_DFL, SIG_IGN, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXFSZ, c_int, sighandler_t};

/// The number of [`Deferred`] values times `ONE`, plus the signal that has come, if any.
static STATE: AtomicU32 = AtomicU32::new(0);
const ONE: u32 = 1 << 8;

/// While there is one of these, an interrupt waits.
pub(super) struct Deferred(());

/// Takes over the signals that still have their default effect.
pub(super) fn handle() {
    static ONCE: Once = Once::new();
    ONCE.call_once(|| {
        let handler = on_signal as extern "C" fn(c_int) as sighandler_t;
        // A write past the limit on a file's size is then an error, like a full disk.
        let actions = [SIGHUP, SIGINT, SIGQUIT, SIGTERM].map(|signal| (signal, handler));
        for (signal, action) in actions.into_iter().chain([(SIGXFSZ, SIG_IGN)]) {
            // SAFETY: the handler has the signature that `signal` expects and is async-signal-safe.
            unsafe {
                let earlier = libc::signal(signal, action);
                if earlier != SIG_DFL {
                    libc::signal(signal, earlier);
                }
            }
        }
    });
}

impl Deferred {
    /// Never returns if an interrupt is waiting already, since the process is about to end.
    pub(super) fn new() -> Deferred {
        let add = |state: u32| state.is_multiple_of(ONE).then_some(state + ONE);
        while STATE.fetch_update(Ordering::SeqCst, Ordering::SeqCst, add).is_err() {
            std::thread::park();
        }
        Deferred(())
    }
}

impl Drop for Deferred {
    fn drop(&mut self) {
        if let signal @ 1..ONE = STATE.fetch_sub(ONE, Ordering::SeqCst) - ONE {
            die(signal as c_int);
        }
    }
}

extern "C" fn on_signal(signal: c_int) {
    let record = |state: u32| state.is_multiple_of(ONE).then_some(state + signal as u32);
    if STATE.fetch_update(Ordering::SeqCst, Ordering::SeqCst, record) == Ok(0) {
        die(signal);
    }
}

fn die(signal: c_int) {
    // SAFETY: both calls are async-signal-safe, and take no pointer.
    unsafe {
        libc::signal(signal, SIG_DFL);
        libc::raise(signal);
    }
}
