//! Records and paragraphs. A block holds whole ones, so blocks stay independent.

use std::ops::Range;

use xgrep_engine::lines::Program;

use super::delimiters::Delimiters;
use super::terms::Terms;
use super::{Request, Selection, Selector};
use crate::config::{Config, Detail};
use crate::input::Boundary;

/// Judging one unit on its own costs about as much as judging this many bytes in bulk.
const BYTES_FOR_A_LONE_UNIT: usize = 1024;

/// An unfinished unit is judged anew after each read, which for a huge one would be quadratic.
const LONGEST_WATCHED: usize = 1 << 20;

pub(super) struct Units {
    delimiters: Delimiters,
    terms: Terms,
    invert: bool,
    /// Only the lines of a unit that have a match are printed.
    matches_only: bool,
    /// One selected unit ends the input, and no later line can keep a unit from being selected.
    answers_early: bool,
    /// The terms without which the pattern cannot hold.
    needed: Vec<usize>,
    /// Of those, the one that was rarest when all were last looked for.
    rarest: Option<usize>,
    has: Vec<bool>,
}

impl Units {
    pub(super) fn new(
        program: &Program,
        config: &Config,
        detail: Detail,
        delimiters: Delimiters,
    ) -> Units {
        let (terms, invert) = (Terms::new(program, config), config.invert);
        let needed: Vec<_> =
            (0..terms.each.len()).filter(|&term| !invert && terms.need(term)).collect();
        let is_monotone = !invert && terms.each.iter().all(|term| term.positive);
        Units {
            delimiters,
            terms,
            invert,
            matches_only: config.matches_only && !invert,
            answers_early: is_monotone && detail == Detail::Existence,
            rarest: needed.first().copied(),
            needed,
            has: Vec::new(),
        }
    }

    /// Appends the selected units of `text`.
    fn select_units(&mut self, text: &[u8], units: &mut Vec<Range<usize>>) {
        if let Some(rarest) = self.rarest {
            let term = &mut self.terms.each[rarest];
            term.find(text);
            if term.lines.len() * BYTES_FOR_A_LONE_UNIT <= text.len() {
                return self.select_around(rarest, text, units);
            }
        }
        self.select_among_all(text, units);
    }

    /// Judges only the units in which the term `needed` was found.
    fn select_around(&mut self, needed: usize, text: &[u8], units: &mut Vec<Range<usize>>) {
        let Units { delimiters, terms, has, .. } = self;
        let (lines, mut judged) = (std::mem::take(&mut terms.each[needed].lines), 0);
        for line in &lines {
            if line.start < judged {
                continue;
            }
            let start = delimiters.last(text, judged..line.end);
            let start = start.map_or(judged, |first| delimiters.unit_start(&first));
            if start > line.start {
                judged = start;
                continue;
            }
            judged = delimiters.first(text, line.end..text.len()).map_or(text.len(), |it| it.start);
            let unit = &text[start..judged];
            has.clear();
            has.extend(
                (terms.each.iter_mut().enumerate())
                    .map(|(index, term)| index == needed || term.matcher.count(unit, false) > 0),
            );
            if terms.hold(|term| has[term]) {
                units.push(start..judged);
            }
        }
        terms.each[needed].lines = lines;
    }

    fn select_among_all(&mut self, text: &[u8], units: &mut Vec<Range<usize>>) {
        let Units { delimiters, terms, has, needed, rarest, .. } = self;
        for (index, term) in terms.each.iter_mut().enumerate() {
            if Some(index) != *rarest {
                term.find(text);
            }
        }
        *rarest = needed.iter().copied().min_by_key(|&term| terms.each[term].lines.len());
        let mut unseen: Vec<&[Range<usize>]> = terms.each.iter().map(|it| &it.lines[..]).collect();
        has.resize(unseen.len(), false);
        for unit in delimiters.units(text) {
            for (lines, has) in unseen.iter_mut().zip(&mut *has) {
                *has = false;
                while let [line, rest @ ..] = lines
                    && line.start < unit.end
                {
                    *has = line.start >= unit.start;
                    *lines = rest;
                }
            }
            if terms.hold(|term| has[term]) != self.invert {
                units.push(unit);
            }
        }
    }
}

impl Selector for Units {
    fn boundary(&mut self) -> Option<&mut dyn Boundary> {
        Some(self)
    }

    fn select(&mut self, text: &[u8], _: Request, selection: &mut Selection) {
        self.select_units(text, &mut selection.ranges);
        selection.count_ranges();
        if self.matches_only {
            let mut lines = Vec::new();
            for unit in &selection.ranges {
                let shown = self.terms.each.iter_mut().filter(|term| term.shown);
                shown.for_each(|term| term.find(&text[unit.clone()]));
                self.terms.shown_lines(&mut lines);
                let placed =
                    lines.iter().map(|line| unit.start + line.start..unit.start + line.end);
                selection.lines_with_matches.extend(placed);
            }
        }
    }
}

impl Boundary for Units {
    fn last_cut(&mut self, lines: &[u8], examined: usize) -> Option<usize> {
        let open = self.delimiters.last(lines, examined..lines.len()).map_or(0, |line| line.start);
        // On a live stream, the answer to "is there one?" must not wait for the unit's end.
        if self.answers_early && lines.len() - open <= LONGEST_WATCHED {
            let mut units = Vec::new();
            self.select_units(&lines[open..], &mut units);
            if !units.is_empty() {
                return Some(lines.len());
            }
        }
        Some(open).filter(|&open| open > 0)
    }
}
