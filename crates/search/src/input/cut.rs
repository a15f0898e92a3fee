//! Where a block ends. The one loop here serves files, maps and live streams alike.

use std::ops::Range;

use super::buffer::OVERSIZED;

/// A window grows threefold for a line that does not fit, as ripgrep's buffer does, but only this
/// often. A block would otherwise be three times a huge line.
const MOST_WINDOW_GROWTHS: u32 = 3;

/// ripgrep reads this much first, to look for a byte-order mark. A line that ends there is a window.
const FIRST_READ: usize = 3;

/// On standard input that first read fills a buffer of this part of the head, which ripgrep takes next.
const STDIN_BUFFERS_IN_HEAD: usize = 8;

/// Says where a block may end, when not every line will do.
pub(crate) trait Boundary {
    /// The last such place after the start of `lines`, which begin a block. It was asked before
    /// about the first `examined` bytes, and found none.
    fn last_cut(&mut self, lines: &[u8], examined: usize) -> Option<usize>;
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
}

pub(super) struct Cut {
    pub(super) length: usize,
    /// The lines after the block that a [`Boundary`] saw.
    pub(super) lookahead: usize,
    /// Where each window but the first starts.
    pub(super) windows: Vec<usize>,
    /// See [`Block::long_line`](super::Block::long_line).
    pub(super) long_line: Range<usize>,
    pub(super) is_last: bool,
}

pub(super) struct Cutter {
    terminator: u8,
    head: usize,
    /// The length of a window, if blocks are made of them.
    window: Option<usize>,
    /// The length of the second read, if it is shorter than a window.
    second_read: Option<usize>,
    is_at_start: bool,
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
        let (mut long_line, mut is_clean) = (0..0, true);
        loop {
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
                (Reached::End, _) => {
                    return Cut {
                        length: searched,
                        lookahead: 0,
                        windows,
                        long_line,
                        is_last: true,
                    };
                }
                // The part of a line before an error is left out: all of it might not be selected.
                (Reached::Error, _) => {
                    return Cut { length: lines, lookahead: 0, windows, long_line, is_last: true };
                }
                (Reached::More, _) if lines < enough => 0,
                (Reached::Idleness, _) | (_, None) => lines,
                (_, Some(_)) if lines == examined => 0,
                (_, Some(boundary)) => {
                    let examined = std::mem::replace(&mut examined, lines);
                    boundary.last_cut(&text[..lines], examined).unwrap_or(0)
                }
            };
            if length > 0 {
                debug_assert!(
                    length <= lines && self.last_line_end(&text[..length]) == Some(length)
                );
                return Cut {
                    length,
                    lookahead: lines - length,
                    windows,
                    long_line,
                    is_last: false,
                };
            }
            if searched > OVERSIZED {
                before_oversized();
            }
            limit = self.next_limit(lines, searched, size);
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
