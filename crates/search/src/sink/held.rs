//! The lines of an input that may yet be ruled out as a whole.
//!
//! They are formatted only once it is selected, so a sink never sees a line that is taken back, and
//! can be told which patterns select the input.

use super::block_lines::{Reported, When};
use super::{Line, PlannedLines};
use crate::system::memory::{self, Fallible};

#[derive(Default)]
pub(crate) struct HeldLines {
    text: Vec<u8>,
    lines: Vec<Held>,
    /// For each line, if the sink needs times.
    times: Vec<When>,
}

/// A [`Reported`] line, whose text follows that of the line before it.
struct Held {
    end: usize,
    number: u64,
    offset: u64,
    selected: bool,
    is_hidden: bool,
    after_gap: bool,
}

impl HeldLines {
    pub(crate) fn is_empty(&self) -> bool {
        self.lines.is_empty()
    }

    pub(crate) fn add(&mut self, mut lines: PlannedLines<'_>) -> Fallible {
        while let Some(Reported { line, is_hidden, after_gap }) = lines.next() {
            memory::extend(&mut self.text, line.bytes())?;
            memory::extend(&mut self.times, lines.when().as_slice())?;
            let (Line { number, offset, selected, .. }, end) = (line, self.text.len());
            let held = Held { end, number, offset, selected, is_hidden, after_gap };
            memory::push(&mut self.lines, held)?;
        }
        Ok(())
    }

    pub(super) fn when(&self, index: usize) -> Option<When> {
        self.times.get(index).copied()
    }

    pub(super) fn get(&self, index: usize) -> Option<Reported<'_>> {
        let Held { end, number, offset, selected, is_hidden, after_gap } =
            *self.lines.get(index)?;
        let range = index.checked_sub(1).map_or(0, |before| self.lines[before].end)..end;
        let line = Line { block: &self.text, range, number, offset, selected, matches: None };
        Some(Reported { line, is_hidden, after_gap })
    }
}
