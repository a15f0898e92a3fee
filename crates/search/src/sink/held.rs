//! The lines of an input that may yet be ruled out as a whole.
//!
//! They are formatted only once it is selected, so a sink never sees a line that is taken back, and
//! can be told which patterns select the input.

use super::block_lines::Reported;
use super::{Line, PlannedLines};
use crate::system::memory::{self, Fallible};

#[derive(Default)]
pub(crate) struct HeldLines {
    text: Vec<u8>,
    lines: Vec<Held>,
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
        lines.try_for_each(|Reported { line, is_hidden, after_gap }| {
            memory::extend(&mut self.text, line.bytes())?;
            let (Line { number, offset, selected, .. }, end) = (line, self.text.len());
            memory::push(
                &mut self.lines,
                Held { end, number, offset, selected, is_hidden, after_gap },
            )
        })
    }

    pub(super) fn get(&self, index: usize) -> Option<Reported<'_>> {
        let Held { end, number, offset, selected, is_hidden, after_gap } =
            *self.lines.get(index)?;
        let range = index.checked_sub(1).map_or(0, |before| self.lines[before].end)..end;
        let line = Line { block: &self.text, range, number, offset, selected, matches: None };
        Some(Reported { line, is_hidden, after_gap })
    }
}
