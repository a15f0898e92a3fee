//! Selecting records and paragraphs in a block that holds whole ones.

use std::ops::Range;

use xgrep_engine::lines::Program;

use super::{Boundary, Scope, Terms};
use crate::plan::{Plan, Role, Step};
use crate::scan::line_end;
use crate::{Config, Context};

/// Judging one unit on its own costs about as much as judging this many bytes in bulk.
const BYTES_FOR_A_LONE_UNIT: usize = 1024;

/// An unfinished unit is judged anew after each read, which for a huge one would be quadratic.
const LONGEST_WATCHED: usize = 1 << 20;

pub(crate) struct Units {
    pub(crate) boundary: Boundary,
    terms: Terms,
    /// The terms without which the pattern cannot hold.
    needed: Vec<usize>,
    /// Of those, the one that was rarest when all were last looked for.
    rarest: Option<usize>,
    has: Vec<bool>,
}

impl Units {
    /// `None` for a scope that has no units of this kind.
    pub(crate) fn of(program: &Program, config: &Config) -> Option<Units> {
        let boundary = Boundary::of(config)?;
        let terms = Terms::new(program, config);
        let needed: Vec<_> =
            (0..terms.each.len()).filter(|&term| !config.invert && terms.need(term)).collect();
        Some(Units { boundary, terms, rarest: needed.first().copied(), needed, has: Vec::new() })
    }

    /// Appends the selected units of `text`.
    pub(crate) fn select(&mut self, text: &[u8], invert: bool, units: &mut Vec<Range<usize>>) {
        if let Some(rarest) = self.rarest {
            let term = &mut self.terms.each[rarest];
            term.find(text);
            if term.lines.len() * BYTES_FOR_A_LONE_UNIT <= text.len() {
                return self.select_around(rarest, text, units);
            }
        }
        self.select_among_all(text, invert, units);
    }

    /// Whether a unit that begins with `begun` is selected whatever follows.
    pub(crate) fn is_sure_of(&mut self, begun: &[u8], invert: bool) -> bool {
        let mut units = Vec::new();
        if !invert
            && begun.len() <= LONGEST_WATCHED
            && self.terms.each.iter().all(|term| term.positive)
        {
            self.select(begun, false, &mut units);
        }
        !units.is_empty()
    }

    /// Judges only the units in which the term `needed` was found.
    fn select_around(&mut self, needed: usize, text: &[u8], units: &mut Vec<Range<usize>>) {
        let Units { boundary, terms, has, .. } = self;
        let (lines, mut judged) = (std::mem::take(&mut terms.each[needed].lines), 0);
        for line in &lines {
            if line.start < judged {
                continue;
            }
            let start = boundary.last(text, judged..line.end);
            let start = start.map_or(judged, |first| boundary.unit_start(&first));
            if start > line.start {
                judged = start;
                continue;
            }
            judged = boundary.first(text, line.end..text.len()).map_or(text.len(), |it| it.start);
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

    fn select_among_all(&mut self, text: &[u8], invert: bool, units: &mut Vec<Range<usize>>) {
        let Units { boundary, terms, has, needed, rarest } = self;
        for (index, term) in terms.each.iter_mut().enumerate() {
            if Some(index) != *rarest {
                term.find(text);
            }
        }
        *rarest = needed.iter().copied().min_by_key(|&term| terms.each[term].lines.len());
        let mut unseen: Vec<&[Range<usize>]> = terms.each.iter().map(|it| &it.lines[..]).collect();
        has.resize(unseen.len(), false);
        for unit in boundary.units(text) {
            for (lines, has) in unseen.iter_mut().zip(&mut *has) {
                *has = false;
                while let [line, rest @ ..] = lines
                    && line.start < unit.end
                {
                    *has = line.start >= unit.start;
                    *lines = rest;
                }
            }
            if terms.hold(|term| has[term]) != invert {
                units.push(unit);
            }
        }
    }

    /// Puts the lines of each selected unit in its place.
    pub(crate) fn unfold(&mut self, plan: &mut Plan, text: &[u8], config: &Config) {
        let sets_apart = matches!(config.scope, Scope::Paragraph)
            && config.context == Context::NONE
            && !config.matches_only;
        let mut lines = Vec::new();
        for (index, step) in std::mem::take(&mut plan.steps).into_iter().enumerate() {
            if step.role != Role::Selected {
                plan.steps.push(step);
                continue;
            }
            self.lines_to_print(&text[step.range.clone()], config, &mut lines);
            let mut after_gap = step.after_gap || (sets_apart && (index > 0 || !plan.opens));
            plan.steps.extend(lines.iter().map(|line| Step {
                range: step.range.start + line.start..step.range.start + line.end,
                role: Role::Selected,
                after_gap: std::mem::take(&mut after_gap),
            }));
        }
    }

    /// A unit with no match prints whole, as a selected line with none does.
    fn lines_to_print(&mut self, unit: &[u8], config: &Config, lines: &mut Vec<Range<usize>>) {
        lines.clear();
        if config.matches_only && !config.invert {
            self.terms.each.iter_mut().filter(|term| term.shown).for_each(|term| term.find(unit));
            self.terms.shown_lines(lines);
        }
        let mut start = if lines.is_empty() { 0 } else { unit.len() };
        while start < unit.len() {
            let end = line_end(unit, start, config.terminator);
            lines.push(start..end);
            start = end;
        }
    }
}
