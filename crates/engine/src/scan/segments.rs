//! The scan for an intersection or complement between `^` and `$`, such as `^~(.*a.{24})$`. Its DFA
//! may have millions of states, but the operands can be scanned one at a time.
//!
//! A match of such a term is a whole *segment*: the text between two line ends. That is a line,
//! except under `--crlf`, where any `\r` ends one too. The operands then read a copy of the text
//! with `\n` in the place of each `\r`.

use std::ops::Range;

use xgrep_syntax::{Look, Query, Tree};

use super::{Declined, Marker, Scan};
use crate::analysis::Analysed;
use crate::vector::{Marks, line_end, line_start};

pub(crate) struct Segments {
    operands: Marker,
    terminator: u8,
    /// Any `\r` ends a segment. Otherwise one before `\n` may still belong to the line's end.
    splits_at_cr: bool,
    cr_ends_lines: bool,
    /// The text is not cut into lines, so assertions see its terminators.
    is_open: bool,
    /// The text as the operands read it, if that differs.
    copy: Vec<u8>,
    /// The last byte of each segment that matches, with its end.
    marks: Marks,
}

impl Segments {
    /// None unless `term` is of that kind. `plan` is given the query whose terms are the operands.
    pub(crate) fn new(
        analysed: &Analysed,
        term: usize,
        plan: impl FnOnce(Query) -> Marker,
    ) -> Option<Segments> {
        let (query, tree) = (&analysed.query, analysed.tree(term));
        let (apart, splits_at_cr) = match query.taken_apart(term) {
            Some(apart) => (apart, false),
            None => {
                let apart = query.taken_apart_by_segments(term)?;
                (apart, tree.any(&mut |tree| *tree == Tree::Look(Look::StartCRLF)))
            }
        };
        Some(Segments {
            terminator: analysed.terminator,
            splits_at_cr,
            cr_ends_lines: apart.options().cr_ends_lines(),
            operands: plan(apart),
            is_open: false,
            copy: Vec::new(),
            marks: Marks::default(),
        })
    }

    /// Decides the segments of `text`. If it ends with a terminator, `is_open` says whether an
    /// empty segment follows.
    pub(crate) fn begin(&mut self, text: &[u8], is_open: bool) {
        let ends_empty = match text.last() {
            Some(b'\r') => self.splits_at_cr,
            Some(&last) => last == self.terminator && is_open,
            None => is_open,
        };
        self.is_open = is_open;
        self.copy.clear();
        if ends_empty || (self.splits_at_cr && memchr::memchr(b'\r', text).is_some()) {
            let cr = if self.splits_at_cr { b'\n' } else { b'\r' };
            self.copy.extend(text.iter().map(|&byte| if byte == b'\r' { cr } else { byte }));
            self.copy.extend(ends_empty.then_some(self.terminator));
        }
        (self.operands)(if self.copy.is_empty() { text } else { &self.copy }, &mut self.marks);
    }

    /// The first match in that text that starts at `from` or later.
    pub(crate) fn next(&self, text: &[u8], from: usize) -> Option<Range<usize>> {
        let read = if self.copy.is_empty() { text } else { &self.copy };
        let mut at = from;
        loop {
            let last = self.marks.next(at)?;
            let start = line_start(read, last, self.terminator);
            let after_cr = text.get(last) == Some(&b'\n') && text[..last].ends_with(b"\r");
            // Nothing starts between `\r` and `\n`, if it is known that `\n` follows.
            let is_within_end =
                after_cr && self.splits_at_cr && (self.cr_ends_lines || self.is_open);
            if start >= from && !is_within_end {
                let end = last + usize::from(read[last] != self.terminator);
                return Some(start..end - usize::from(after_cr && self.cr_ends_lines));
            }
            at = last + 1;
        }
    }
}

impl Scan for Segments {
    fn mark(&mut self, piece: &[u8], marks: &mut Marks, _: bool) -> Result<(), Declined> {
        self.begin(piece, false);
        if self.copy.is_empty() {
            std::mem::swap(marks, &mut self.marks);
            return Ok(());
        }
        marks.reset(piece.len());
        let mut from = 0;
        while from < piece.len()
            && let Some(found) = self.next(piece, from)
        {
            from = line_end(piece, found.end, self.terminator);
            marks.insert(from - 1);
        }
        Ok(())
    }
}
