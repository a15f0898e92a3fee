//! Where a block ends. [`Cutter::cut`] reads up to there, and serves files and live streams alike.
//! [`Cutter::cut_by_probes`] reads only the last bytes, so that threads can read blocks side by side.

use std::io;
use std::ops::Range;

use xgrep_engine::lines::{Overhangs, line_end};

use super::buffer::OVERSIZED;
use super::decompress::is_after_end;

/// A window grows threefold for a line that does not fit, as ripgrep's buffer does, but only this
/// often. A block would otherwise be three times a huge line.
const MOST_WINDOW_GROWTHS: u32 = 3;

/// ripgrep reads this much first, to look for a byte-order mark. A line that ends there is a window.
const FIRST_READ: usize = 3;

/// On standard input that first read fills a buffer of this part of the head, which ripgrep takes next.
const STDIN_BUFFERS_IN_HEAD: usize = 8;

/// The lengths that are tried for a probe. The first has a few lines of a usual log, and adds under
/// 1% to what is read.
const PROBES: [usize; 2] = [2 << 10, 32 << 10];

/// Says where a block may end, when not every line will do.
pub(crate) trait Boundary {
    /// The last such place after the start of `lines`, which begin a block. It was asked before
    /// about the first `examined` bytes, and found none. `overhangs` reach into the block, and a cut
    /// replaces them with those that reach out of it.
    fn last_cut(
        &mut self,
        lines: &[u8],
        examined: usize,
        overhangs: &mut Overhangs,
    ) -> Option<usize>;

    /// Such a place in `tail`, the last lines of a block, if they show one without those before.
    fn cut_in_tail(&mut self, tail: &[u8]) -> Option<usize>;
}

/// Makes all of an input one block.
pub(crate) struct Uncut;

impl Boundary for Uncut {
    fn last_cut(&mut self, _: &[u8], _: usize, _: &mut Overhangs) -> Option<usize> {
        None
    }

    fn cut_in_tail(&mut self, _: &[u8]) -> Option<usize> {
        None
    }
}

/// A block whose bytes can be read in any order.
pub(super) trait Probe {
    /// The bytes at `range`, unless the input fails or ends before them.
    fn read(&mut self, range: Range<usize>) -> Option<&[u8]>;
}

/// The input from the start of a block on.
pub(super) trait Supply {
    /// Tries to have `length` bytes. A live input waits only if it has none that are new.
    fn reach(&mut self, length: usize) -> (&[u8], Reached);
}

/// What comes after the bytes that [`Supply::reach`] gave.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Reached {
    /// More, without a wait.
    More,
    /// A read that may wait for a writer.
    Wait,
    /// A pause that is long enough to end a unit.
    Idleness,
    End,
    Error,
    /// More than the buffer can hold.
    NoRoom,
}

impl Reached {
    /// For an input that has ended in this way.
    pub(super) fn of_end(end: &io::Result<()>) -> Reached {
        match end {
            Ok(()) => Reached::End,
            Err(error) if is_after_end(error) => Reached::End,
            Err(error) if error.kind() == io::ErrorKind::OutOfMemory => Reached::NoRoom,
            Err(_) => Reached::Error,
        }
    }
}

#[derive(Default)]
pub(super) struct Cut {
    pub(super) length: usize,
    /// The lines after the block that a [`Boundary`] saw.
    pub(super) lookahead: usize,
    /// Where each window but the first starts.
    pub(super) windows: Vec<usize>,
    /// See [`Block::long_line`](super::Block::long_line).
    pub(super) long_line: Range<usize>,
    /// See [`Block::inherited`](super::Block::inherited).
    pub(super) inherited: Overhangs,
    pub(super) is_last: bool,
    /// The start of the whole lines at the block's end that were read to find the cut.
    pub(super) read_from: usize,
}

pub(super) struct Cutter {
    terminator: u8,
    head: usize,
    /// The length of a window, if blocks are made of them.
    window: Option<usize>,
    /// The length of the second read, if it is shorter than a window.
    second_read: Option<usize>,
    is_at_start: bool,
    /// The matches that reach over the last cut.
    overhangs: Overhangs,
}

impl Cutter {
    pub(super) fn new(terminator: u8, head: usize, has_windows: bool, is_stdin: bool) -> Cutter {
        let second_read = is_stdin.then_some(head / STDIN_BUFFERS_IN_HEAD);
        Cutter {
            terminator,
            head,
            window: has_windows.then_some(head),
            second_read,
            is_at_start: true,
            overhangs: Overhangs::default(),
        }
    }

    /// A block of about `size` bytes. The first ends within the head, so that an early answer costs
    /// little. Calls `before_oversized` before it lets one become oversized.
    pub(super) fn cut(
        &mut self,
        supply: &mut impl Supply,
        size: usize,
        mut boundary: Option<&mut (dyn Boundary + '_)>,
        before_oversized: &mut dyn FnMut(),
    ) -> Cut {
        let is_first = std::mem::take(&mut self.is_at_start);
        let (enough, mut limit) = match self.window {
            Some(_) if is_first => (FIRST_READ + 1, FIRST_READ),
            Some(window) => (size, window),
            None => (0, if is_first { self.head } else { size }),
        };
        // Whole lines go up to `lines`, and no line ends from there to `searched`.
        let (mut lines, mut searched, mut examined, mut windows) = (0, 0, 0, Vec::new());
        let (mut long_line, mut is_clean, inherited) = (0..0, true, self.overhangs.clone());
        let (length, is_last) = loop {
            let (text, reached) = supply.reach(limit);
            // One pass looks for both bytes, so that a long line need not be read again for either.
            let last = memchr::memrchr2(self.terminator, 0, &text[searched..]);
            is_clean &= last.is_none();
            if let Some(end) =
                last.and_then(|at| self.last_line_end(&text[searched..=searched + at]))
            {
                windows.extend((lines > 0 && self.window.is_some()).then_some(lines));
                lines = searched + end;
                is_clean = last == Some(end - 1);
            } else if is_clean {
                long_line = lines..text.len();
            }
            searched = text.len();
            let length = match (reached, &mut boundary) {
                (Reached::End, _) => break (searched, true),
                // No unit has ended in this block, and the search of a part of one would need yet
                // more memory.
                (Reached::NoRoom, Some(_)) => break (0, true),
                // The part of a line before an error is left out: all of it might not be selected.
                (Reached::Error | Reached::NoRoom, _) => break (lines, true),
                (Reached::More, _) if lines < enough => 0,
                (Reached::Idleness, _) | (_, None) => lines,
                (_, Some(_)) if lines == examined => 0,
                (_, Some(boundary)) => {
                    let examined = std::mem::replace(&mut examined, lines);
                    boundary.last_cut(&text[..lines], examined, &mut self.overhangs).unwrap_or(0)
                }
            };
            if length > 0 {
                debug_assert!(
                    length <= lines && self.last_line_end(&text[..length]) == Some(length)
                );
                break (length, false);
            }
            if searched > OVERSIZED {
                before_oversized();
            }
            limit = self.next_limit(lines, searched, size);
        };
        let lookahead = if is_last { 0 } else { lines - length };
        Cut { length, lookahead, windows, long_line, inherited, is_last, read_from: 0 }
    }

    /// A block of about `size` bytes, with the windows that [`Cutter::cut`] would give it. None if
    /// its last bytes do not show where it may end, or the input ends there.
    pub(super) fn cut_by_probes(
        &self,
        block: &mut impl Probe,
        size: usize,
        mut boundary: Option<&mut (dyn Boundary + '_)>,
    ) -> Option<Cut> {
        if self.is_at_start || !self.overhangs.is_empty() {
            return None;
        }
        let (step, mut cut) = (self.window.unwrap_or(size), Cut::default());
        loop {
            let end = cut.length + step;
            let probe = |&length: &usize| {
                let start = end - length.min(step.div_ceil(2));
                let tail = block.read(start..end)?;
                let lines = &tail[..self.last_line_end(tail)?];
                let first = line_end(lines, 0, self.terminator);
                let at = match &mut boundary {
                    Some(boundary) => first + boundary.cut_in_tail(&lines[first..])?,
                    None => lines.len(),
                };
                Some((start + first, start + at, lines.len() - at))
            };
            (cut.read_from, cut.length, cut.lookahead) = PROBES.iter().find_map(probe)?;
            if self.window.is_none() || cut.length >= size {
                return Some(cut);
            }
            cut.windows.push(cut.length);
        }
    }

    /// Where NUL ends a line or the input, cutting there keeps a long run of them out of memory.
    fn last_line_end(&self, text: &[u8]) -> Option<usize> {
        let other = if self.window.is_some() { 0 } else { self.terminator };
        memchr::memrchr2(self.terminator, other, text).map(|at| at + 1)
    }

    fn next_limit(&mut self, lines: usize, searched: usize, size: usize) -> usize {
        let Some(window) = &mut self.window else { return searched + size };
        if let Some(limit) = self.second_read.take().filter(|&limit| limit > searched) {
            return limit;
        }
        if lines + *window == searched && *window < self.head * 3_usize.pow(MOST_WINDOW_GROWTHS) {
            *window *= 3;
        }
        if lines + *window > searched { lines + *window } else { searched + *window }
    }
}
