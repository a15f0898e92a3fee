//! Selects the lines of a block: a prefilter, while one pays, and then a scan of what it leaves.

use std::ops::Range;
use std::sync::Arc;

use xgrep_syntax::Formula;

use super::literal_terms::LiteralTerms;
use crate::compile::Compiled;
use crate::prefilter::{Candidates, Planner};
use crate::scan::{self, Scan};
use crate::vector::{Marks, line_end, line_start};

/// A block is taken in pieces of about this size, so that a second pass finds them in the cache.
const PIECE: usize = 64 << 10;

/// Candidate lines are copied side by side, so that they too can be scanned in lanes.
const BATCH: usize = 16 << 10;

/// Takes the lines that a [`Selector`] finds, in order.
pub(crate) trait Sink {
    fn line(&mut self, line: Range<usize>);

    /// The lines of `piece`, which is at `offset`, whose last bytes are marked.
    fn marked(&mut self, piece: &[u8], offset: usize, marks: &Marks, terminator: u8) {
        let mut done = 0;
        while let Some(last) = marks.next(done) {
            let start = done + line_start(&piece[done..], last - done, terminator);
            done = last + 1;
            self.line(offset + start..offset + done);
        }
    }
}

/// Counts them.
impl Sink for usize {
    fn line(&mut self, _: Range<usize>) {
        *self += 1;
    }

    fn marked(&mut self, _: &[u8], _: usize, marks: &Marks, _: u8) {
        *self += marks.count();
    }
}

impl<F: FnMut(Range<usize>)> Sink for &mut F {
    fn line(&mut self, line: Range<usize>) {
        self(line);
    }
}

/// Lists the lines of a block that are not found.
pub(crate) struct Others<'a> {
    block: &'a [u8],
    terminator: u8,
    lines: &'a mut Vec<Range<usize>>,
    /// The lines before this offset have been listed or found.
    done: usize,
    line_ends: Marks,
}

impl<'a> Others<'a> {
    pub(crate) fn new(block: &'a [u8], terminator: u8, lines: &'a mut Vec<Range<usize>>) -> Self {
        Others { block, terminator, lines, done: 0, line_ends: Marks::default() }
    }

    pub(crate) fn finish(mut self) {
        self.line(self.block.len()..self.block.len());
    }
}

impl Sink for Others<'_> {
    fn line(&mut self, found: Range<usize>) {
        while self.done < found.start {
            let end = line_end(self.block, self.done, self.terminator);
            self.lines.push(self.done..end);
            self.done = end;
        }
        self.done = found.end;
    }

    /// Inverts the marks, so that a line that is found costs nothing.
    fn marked(&mut self, piece: &[u8], offset: usize, marks: &Marks, terminator: u8) {
        self.line(offset..offset + piece.len());
        self.line_ends.set_to_line_ends(piece, terminator);
        self.line_ends.merge(marks, |ends, found| ends & !found);
        (&mut |line| self.lines.push(line)).marked(piece, offset, &self.line_ends, terminator);
    }
}

/// The formula to search for, and whether it is the negation of `formula`. A prefilter needs
/// something that a line contains, so `~healthz` is found as the lines without a hit of `healthz`.
pub(crate) fn sought(formula: &Formula) -> (Formula, bool) {
    match formula {
        _ if !formula.holds(&|_| false) => (formula.clone(), false),
        Formula::Not(inner) => ((**inner).clone(), true),
        _ => (Formula::Not(Box::new(formula.clone())), true),
    }
}

pub(crate) struct Selector {
    /// The lines found are those that are not selected.
    pub(crate) finds_the_rest: bool,
    terminator: u8,
    planner: Planner,
    scan: Box<dyn Scan>,
    /// Decides the candidates in place of `scan`.
    literal_terms: Option<LiteralTerms>,
    marks: Marks,
    candidates: Vec<Range<usize>>,
    /// Lines of the block that wait in `batch`.
    batched: Vec<Range<usize>>,
    batch: Vec<u8>,
}

impl Selector {
    pub(crate) fn new(compiled: &Arc<Compiled>, formula: &Formula) -> Selector {
        let (formula, finds_the_rest) = sought(formula);
        let literal_terms = LiteralTerms::new(compiled, &formula);
        if literal_terms.is_some() {
            log::debug!("candidates: searched for each term in turn, because all are literals");
        }
        Selector {
            finds_the_rest,
            literal_terms,
            terminator: compiled.terminator,
            planner: Planner::new(compiled, formula.clone()),
            scan: scan::choose(compiled, &formula, compiled.tuning.cache_budget),
            marks: Marks::default(),
            candidates: Vec::new(),
            batched: Vec::new(),
            batch: Vec::new(),
        }
    }

    pub(crate) fn find(&mut self, block: &[u8], sink: &mut impl Sink) {
        let mut start = 0;
        while start < block.len() {
            let rest = &block[start..];
            let length = match rest.len() {
                length if length <= PIECE + PIECE / 4 => length,
                _ => match line_start(rest, PIECE, self.terminator) {
                    0 => line_end(rest, PIECE, self.terminator),
                    whole_lines => whole_lines,
                },
            };
            let mut candidates = std::mem::take(&mut self.candidates);
            let piece = &rest[..length];
            let mut kind = self.planner.candidates(piece, &mut *self.scan, &mut candidates);
            if let (Candidates::Listed, Some(terms)) = (&kind, &mut self.literal_terms) {
                terms.retain(piece, self.planner.literal(), &mut candidates);
                kind = Candidates::Exact;
            }
            let listed = candidates.iter().map(|line| start + line.start..start + line.end);
            match kind {
                Candidates::All => self.scan_in_place(block, start..start + length, sink),
                Candidates::Listed => listed.for_each(|line| self.confirm(block, line, sink)),
                Candidates::Exact => {
                    self.scan_batch(sink);
                    listed.for_each(|line| sink.line(line));
                }
            }
            candidates.clear();
            self.candidates = candidates;
            start += length;
        }
        self.scan_batch(sink);
    }

    /// Whether [`Selector::find`] would find `line`, which is one line and not empty.
    pub(crate) fn finds_line(&mut self, line: &[u8]) -> bool {
        self.planner.decide(line, &mut *self.scan).unwrap_or_else(|| {
            self.scan.mark(line, &mut self.marks);
            self.marks.contains(line.len() - 1)
        })
    }

    #[inline]
    fn confirm(&mut self, block: &[u8], line: Range<usize>, sink: &mut impl Sink) {
        if line.len() > BATCH {
            return self.scan_in_place(block, line, sink);
        }
        self.batch.extend_from_slice(&block[line.clone()]);
        self.batched.push(line);
        if self.batch.len() >= BATCH {
            self.scan_batch(sink);
        }
    }

    fn scan_in_place(&mut self, block: &[u8], lines: Range<usize>, sink: &mut impl Sink) {
        self.scan_batch(sink);
        let piece = &block[lines.clone()];
        self.scan.mark(piece, &mut self.marks);
        sink.marked(piece, lines.start, &self.marks, self.terminator);
    }

    fn scan_batch(&mut self, sink: &mut impl Sink) {
        if self.batch.is_empty() {
            return;
        }
        self.scan.mark(&self.batch, &mut self.marks);
        self.batch.clear();
        let mut end = 0;
        for line in self.batched.drain(..) {
            end += line.len();
            if self.marks.contains(end - 1) {
                sink.line(line);
            }
        }
    }
}
