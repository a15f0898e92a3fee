//! The last lines before a block, which the context of a line in it may reach back to.

use std::collections::VecDeque;

use xgrep_engine::lines::{line_end, line_start};

use crate::config::Time;
use crate::input::BlockTimes;
use crate::system::memory::{self, Fallible};

/// A queue of lines. Each is looked at once when it comes and once when it goes.
#[derive(Default)]
pub(super) struct History {
    bytes: Vec<u8>,
    /// The bytes before this are no longer in the queue.
    start: usize,
    lines: usize,
}

impl History {
    /// Appends the lines of `text`, and keeps the last `most`.
    pub(super) fn push(&mut self, text: &[u8], most: usize, terminator: u8) -> Fallible {
        let (start, count) = last_lines(text, most, terminator);
        self.keep(most - count, terminator);
        if self.start * 2 >= self.bytes.len() {
            self.bytes.drain(..std::mem::take(&mut self.start));
        }
        memory::extend(&mut self.bytes, &text[start..]).map(|()| self.lines += count)
    }

    /// Empties it, and returns its last `most` lines and how many those are.
    pub(super) fn take(&mut self, most: usize, terminator: u8) -> (Vec<u8>, usize) {
        self.keep(most, terminator);
        let History { mut bytes, start, lines } = std::mem::take(self);
        bytes.drain(..start);
        (bytes, lines)
    }

    fn keep(&mut self, most: usize, terminator: u8) {
        while self.lines > most {
            self.start = line_end(&self.bytes, self.start, terminator);
            self.lines -= 1;
        }
    }
}

/// The times of the entries of those lines, which their own text may not tell.
#[derive(Default)]
pub(super) struct TimeHistory(VecDeque<Option<Time>>);

impl TimeHistory {
    /// Appends the times of the lines of a block's `text`, and keeps the last `most`.
    pub(super) fn push(
        &mut self,
        (text, times): (&[u8], Option<&BlockTimes>),
        most: usize,
        terminator: u8,
    ) -> Fallible {
        let (mut start, count) = last_lines(text, most, terminator);
        self.0.drain(..(self.0.len() + count).saturating_sub(most));
        memory::reserve_in_queue(&mut self.0, count)?;
        let mut entries = times.map(|times| times.entries(text));
        while start < text.len() {
            let line = start..line_end(text, start, terminator);
            start = line.end;
            self.0.push_back(entries.as_mut().and_then(|it| it.of_line(line)).map(|it| it.time));
        }
        Ok(())
    }

    pub(super) fn last(&self, count: usize) -> Vec<Option<Time>> {
        self.0.range(self.0.len().saturating_sub(count)..).copied().collect()
    }
}

/// The start of the last `most` lines of `text`, and how many of them there are.
pub(super) fn last_lines(text: &[u8], most: usize, terminator: u8) -> (usize, usize) {
    let (mut start, mut count) = (text.len(), 0);
    while start > 0 && count < most {
        start = line_start(text, start - 1, terminator);
        count += 1;
    }
    (start, count)
}
