//! The caller's writer, with the batch that is being collected for it.

use std::io::{self, Write};
use std::time::{Duration, Instant};

use super::InputId;
use crate::config::Flush;

/// Enough output to be worth a system call.
const FULL_BATCH: usize = 32 << 10;

/// How long a small batch may wait for more, so that a pager or picker sees results early.
const PATIENCE: Duration = Duration::from_millis(20);

pub(super) struct Device<'w> {
    writer: &'w mut (dyn Write + Send),
    separator: &'w [u8],
    policy: Flush,
    batch: Vec<u8>,
    batch_started: Option<Instant>,
    last_input: Option<InputId>,
    /// After an error, all output is dropped.
    error: Option<io::Error>,
}

impl<'w> Device<'w> {
    pub(super) fn new(
        writer: &'w mut (dyn Write + Send),
        separator: &'w [u8],
        policy: Flush,
    ) -> Device<'w> {
        let (batch, batch_started, last_input, error) = Default::default();
        Device { writer, separator, policy, batch, batch_started, last_input, error }
    }

    pub(super) fn put(&mut self, input: InputId, bytes: &[u8]) {
        if bytes.is_empty() {
            return;
        }
        if self.last_input.replace(input).is_some_and(|last| last != input) {
            self.batch.extend_from_slice(self.separator);
        }
        if self.batch.len() + bytes.len() < FULL_BATCH {
            self.batch.extend_from_slice(bytes);
        } else {
            self.write_batch_and(bytes);
        }
    }

    pub(super) fn is_due(&mut self, expects_waits: bool) -> bool {
        !self.batch.is_empty()
            && match self.policy {
                Flush::Eagerly => true,
                Flush::WhenIdle => {
                    expects_waits
                        || self.batch_started.get_or_insert_with(Instant::now).elapsed() > PATIENCE
                }
                Flush::WhenFull => false,
            }
    }

    pub(super) fn flush(&mut self) {
        self.write_batch_and(&[]);
    }

    fn write_batch_and(&mut self, bytes: &[u8]) {
        if self.error.is_none() {
            let written =
                self.writer.write_all(&self.batch).and_then(|()| self.writer.write_all(bytes));
            self.error = written.and_then(|()| self.writer.flush()).err();
        }
        self.batch.clear();
        self.batch_started = None;
    }

    pub(super) fn has_failed(&self) -> bool {
        self.error.is_some()
    }

    pub(super) fn finish(mut self) -> io::Result<()> {
        self.flush();
        self.error.map_or(Ok(()), Err)
    }
}
