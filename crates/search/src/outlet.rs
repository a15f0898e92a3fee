//! The way out for formatted bytes: batched by each thread, and never interleaved between inputs.

use std::io::{self, Write};
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::time::{Duration, Instant};

use crate::relay::{Relay, Stage, Turn};
use crate::{Config, Flush};

/// Enough output to be worth a system call.
const FULL_BATCH: usize = 32 << 10;

/// How long a small batch may wait for more, so that a pager or picker sees results early.
const PATIENCE: Duration = Duration::from_millis(20);

/// The writer that all threads share.
pub(crate) struct Outlet<'a> {
    relay: Relay<Destination<'a>>,
    tickets: AtomicU64,
    separator: &'a [u8],
    config: &'a Config,
}

struct Destination<'a> {
    writer: &'a mut (dyn Write + Send),
    /// Every input's output begins with the separator, which is dropped from the very first.
    to_drop: usize,
    error: Option<io::Error>,
    halt: &'a AtomicBool,
}

impl Destination<'_> {
    fn write(&mut self, bytes: &[u8]) {
        let dropped = self.to_drop.min(bytes.len());
        self.to_drop -= dropped;
        if self.error.is_none()
            && let Err(error) = self.writer.write_all(&bytes[dropped..])
        {
            self.error = Some(error);
            self.halt.store(true, Ordering::Relaxed);
        }
    }
}

impl Stage for Destination<'_> {
    type Note = Vec<u8>;

    fn absorb(&mut self, bytes: Vec<u8>) {
        self.write(&bytes);
    }
}

impl<'a> Outlet<'a> {
    /// Sets `halt` when a write fails.
    pub(crate) fn new(
        writer: &'a mut (dyn Write + Send),
        separator: &'a [u8],
        config: &'a Config,
        halt: &'a AtomicBool,
    ) -> Outlet<'a> {
        let destination = Destination { writer, to_drop: separator.len(), error: None, halt };
        Outlet { relay: Relay::new(destination), tickets: AtomicU64::new(0), separator, config }
    }

    fn ticket(&self) -> u64 {
        self.tickets.fetch_add(1, Ordering::Relaxed)
    }

    pub(crate) fn finish(self) -> io::Result<()> {
        let destination = self.relay.into_state();
        destination.error.map_or_else(|| destination.writer.flush(), Err)
    }
}

/// One thread's output. Once part of an input is written, the thread keeps the outlet to its end.
pub(crate) struct Batch<'o, 'a> {
    outlet: &'o Outlet<'a>,
    held: Vec<u8>,
    held_since: Option<Instant>,
    /// The place in the output that was reserved for the current inputs.
    reserved: Option<u64>,
    turn: Option<Turn<'o, Destination<'a>>>,
    /// The bytes that the current input has produced.
    pub(crate) printed: u64,
}

impl<'o, 'a> Batch<'o, 'a> {
    pub(crate) fn new(outlet: &'o Outlet<'a>) -> Batch<'o, 'a> {
        Batch { outlet, held: Vec::new(), held_since: None, reserved: None, turn: None, printed: 0 }
    }

    /// Fixes the place in the output of everything up to the next [`Batch::release`].
    pub(crate) fn reserve(&mut self) {
        self.reserved = Some(self.outlet.ticket());
    }

    pub(crate) fn write(&mut self, bytes: &[u8]) {
        if bytes.is_empty() {
            return;
        }
        if self.printed == 0 {
            self.held.extend_from_slice(self.outlet.separator);
        }
        self.printed += bytes.len() as u64;
        let most = self.outlet.config.sizes.held_output;
        let limit = if self.turn.is_some() { most.min(FULL_BATCH) } else { most };
        if self.held.len() + bytes.len() <= limit {
            self.held.extend_from_slice(bytes);
        } else {
            self.write_through(bytes);
        }
    }

    /// Writes what is held, and keeps the outlet for the rest of the input.
    pub(crate) fn flush(&mut self) {
        if !self.held.is_empty() {
            self.write_through(&[]);
        }
    }

    fn write_through(&mut self, bytes: &[u8]) {
        let (outlet, reserved) = (self.outlet, self.reserved);
        let turn = self
            .turn
            .get_or_insert_with(|| outlet.relay.take(reserved.unwrap_or_else(|| outlet.ticket())));
        let mut destination = turn.state();
        destination.write(&self.held);
        destination.write(bytes);
        self.held.clear();
    }

    pub(crate) fn end_input(&mut self) {
        self.printed = 0;
        if self.reserved.is_none() && (self.turn.is_some() || self.is_due()) {
            self.release();
        }
    }

    fn is_due(&mut self) -> bool {
        !self.held.is_empty()
            && match self.outlet.config.flush {
                Flush::Eagerly => true,
                _ if self.held.len() >= FULL_BATCH => true,
                Flush::WhenIdle => {
                    self.held_since.get_or_insert_with(Instant::now).elapsed() > PATIENCE
                }
                Flush::WhenFull => false,
            }
    }

    /// Hands over what is held, between two inputs, and lets other threads write.
    pub(crate) fn release(&mut self) {
        if self.turn.is_some() {
            self.flush();
        } else if self.reserved.is_some() || !self.held.is_empty() {
            let ticket = self.reserved.unwrap_or_else(|| self.outlet.ticket());
            self.outlet.relay.leave(ticket, self.held.clone());
            self.held.clear();
        }
        (self.turn, self.reserved, self.held_since) = (None, None, None);
    }
}

impl Drop for Batch<'_, '_> {
    fn drop(&mut self) {
        self.release();
    }
}
