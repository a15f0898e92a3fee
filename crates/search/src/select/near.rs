//! The scope of the lines around a line. Text is held from the first line that is not decided yet.

use std::collections::VecDeque;
use std::ops::Range;

use xgrep_engine::lines::{Program, count_terminators, line_end};

use super::terms::Terms;
use super::{Ending, Request, Selection, Selector};
use crate::config::{Config, Needs};
use crate::system::memory::{self, Fallible};

/// How many lines on each side of a line are near it.
#[derive(Clone, Copy, Default)]
pub(super) struct Reach {
    pub(super) before: u64,
    pub(super) after: u64,
}

pub(super) struct Near {
    terms: Terms,
    terminator: u8,
    invert: bool,
    pending: Pending,
    /// The place in `pending.text` of the lines that the last block decided.
    decided: Range<usize>,
    /// With `invert`, the places in the input of the searched lines that may not be decided yet.
    searched: VecDeque<Range<u64>>,
}

impl Near {
    pub(super) fn new(program: &Program, config: &Config, needs: Needs, reach: Reach) -> Near {
        Near {
            terms: Terms::new(program, config, needs),
            terminator: config.terminator,
            invert: config.invert,
            pending: Pending { reach, ..Pending::default() },
            decided: 0..0,
            searched: VecDeque::new(),
        }
    }
}

impl Selector for Near {
    fn begin(&mut self) {
        let hits = vec![VecDeque::new(); self.terms.each.len()];
        self.pending = Pending { reach: self.pending.reach, hits, ..Pending::default() };
        self.searched.clear();
    }

    fn select(&mut self, text: &[u8], request: Request<'_>, selection: &mut Selection) -> Fallible {
        self.decided = 0..0;
        let stretches = request.stretches(text);
        self.pending.extend(text, request, &mut self.terms, self.terminator)?;
        if self.invert {
            let offset = self.pending.read.1 - text.len() as u64;
            self.searched
                .extend(stretches.map(|it| offset + it.start as u64..offset + it.end as u64));
        }
        let has_ended = request.ending != Ending::GoesOn;
        self.decided = self.pending.decide(&self.terms, has_ended, selection)?;
        if self.invert {
            let decided = &self.pending.text[self.decided.clone()];
            let (offset, searched) =
                (self.pending.offset_of(self.decided.start), &mut self.searched);
            selection.ranges = others(decided, &selection.ranges, self.terminator)?;
            selection.ranges.retain(|line| {
                let start = offset + line.start as u64;
                while searched.pop_front_if(|stretch| stretch.end <= start).is_some() {}
                searched.front().is_some_and(|stretch| stretch.contains(&start))
            });
        }
        selection.count_ranges();
        Ok(())
    }

    fn decided_text(&self) -> Option<&[u8]> {
        Some(&self.pending.text[self.decided.clone()])
    }
}

/// The part of an input that has been read, as far as it still matters.
#[derive(Default)]
struct Pending {
    reach: Reach,
    /// The lines read, and the bytes.
    read: (u64, u64),
    /// For each term, the numbers of the lines that have it.
    hits: Vec<VecDeque<u64>>,
    /// The undecided lines with a positive term: their numbers and their places in the input.
    candidates: VecDeque<(u64, Range<u64>)>,
    /// The end of the input so far. It is passed on from `passed`.
    text: Vec<u8>,
    passed: usize,
}

impl Pending {
    /// The place in the input of a place in `text`.
    fn offset_of(&self, at: usize) -> u64 {
        self.read.1 - (self.text.len() - at) as u64
    }

    fn extend(
        &mut self,
        text: &[u8],
        request: Request<'_>,
        terms: &mut Terms,
        terminator: u8,
    ) -> Fallible {
        let (lines_before, offset) = self.read;
        let numbered = |lines: &[Range<usize>], each: &mut dyn FnMut(u64, &Range<usize>)| {
            let (mut number, mut counted) = (lines_before, 0);
            for line in lines {
                number += count_terminators(&text[counted..line.start], terminator);
                counted = line.start;
                each(number, line);
            }
        };
        for (term, hits) in terms.each.iter_mut().zip(&mut self.hits) {
            term.find_requested(text, request);
            memory::reserve_in_queue(hits, term.lines.len())?;
            numbered(&term.lines, &mut |number, _| hits.push_back(number));
        }
        let mut shown = Vec::new();
        terms.shown_lines(&mut shown);
        memory::reserve_in_queue(&mut self.candidates, shown.len())?;
        numbered(&shown, &mut |number, line| {
            self.candidates
                .push_back((number, offset + line.start as u64..offset + line.end as u64));
        });
        self.read =
            (lines_before + count_terminators(text, terminator), offset + text.len() as u64);
        if self.passed * 2 >= self.text.len() {
            self.text.drain(..std::mem::take(&mut self.passed));
        }
        memory::extend(&mut self.text, text)
    }

    /// Takes the text that is decided now, and puts its selected lines into `selection`.
    fn decide(
        &mut self,
        terms: &Terms,
        ended: bool,
        selection: &mut Selection,
    ) -> Fallible<Range<usize>> {
        let offset = self.offset_of(self.passed);
        let mut end = self.read.1;
        loop {
            let number = self.candidates.front().map_or(self.read.0, |candidate| candidate.0);
            for hits in &mut self.hits {
                while hits
                    .pop_front_if(|hit| *hit < number.saturating_sub(self.reach.before))
                    .is_some()
                {}
            }
            let Some((_, line)) = self.candidates.front() else { break };
            let last = number.saturating_add(self.reach.after);
            let has = |term: usize| self.hits[term].front().is_some_and(|&hit| hit <= last);
            let holds = if ended || last < self.read.0 {
                Some(terms.hold(has))
            } else {
                terms.settled_for_all(has)
            };
            let Some(holds) = holds else {
                end = line.start;
                break;
            };
            if holds {
                let line = (line.start - offset) as usize..(line.end - offset) as usize;
                terms.compound.note(&line, |it| it.holds(&has), &mut selection.selecting)?;
                memory::push(&mut selection.ranges, line)?;
            }
            self.candidates.pop_front();
        }
        let start = self.passed;
        self.passed += (end - offset) as usize;
        Ok(start..self.passed)
    }
}

/// The lines of `text` that are not among `lines`.
fn others(text: &[u8], lines: &[Range<usize>], terminator: u8) -> Fallible<Vec<Range<usize>>> {
    let (mut others, mut lines, mut start) = (Vec::new(), lines.iter().peekable(), 0);
    while start < text.len() {
        let end = line_end(text, start, terminator);
        if lines.next_if(|line| line.start == start).is_none() {
            memory::push(&mut others, start..end)?;
        }
        start = end;
    }
    Ok(others)
}
