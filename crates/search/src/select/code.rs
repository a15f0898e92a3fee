//! Selecting in a whole source text, by its functions or with a limit on where matches start. Each term
//! is looked for in all of it, and the units are judged by the lines that were found.

use std::ops::Range;

use xgrep_engine::lines::{Program, line_end};

use super::delimiters::Delimiters;
use super::terms::{Term, Terms};
use super::{Request, Selection, Selector, touching_ranges};
use crate::config::{Config, Needs};
use crate::system::memory::{self, Fallible};

/// What the top-level operators apply to.
pub(super) enum Unit {
    Line,
    /// A record or a paragraph.
    Delimited(Box<Delimiters>),
    Function,
}

pub(super) struct Code {
    unit: Unit,
    found: TermLines,
    terminator: u8,
    /// Only the lines of a record or paragraph that have a match are printed.
    matches_only: bool,
    most_functions: u64,
}

struct TermLines {
    terms: Terms,
    invert: bool,
}

impl Code {
    pub(super) fn new(program: &Program, config: &Config, needs: Needs, unit: Unit) -> Code {
        Code {
            unit,
            found: TermLines { terms: Terms::new(program, config, needs), invert: config.invert },
            terminator: config.terminator,
            matches_only: config.matches_only && !config.invert,
            most_functions: needs.detail.most_selected(config.max_count),
        }
    }
}

impl TermLines {
    /// Finds the lines of each term. Returns false, before the text is parsed, if it lacks a term
    /// without which nothing is selected.
    fn find_terms(&mut self, text: &[u8], request: Request<'_>) -> bool {
        let TermLines { terms, invert } = self;
        terms.each.iter_mut().filter(|term| term.positive).for_each(|term| term.find(text));
        let is_absent = |term: &Term| term.positive && term.lines.is_empty();
        if terms.settled_without(|term| is_absent(&terms.each[term])) == Some(*invert) {
            return false;
        }
        terms.each.iter_mut().filter(|term| !term.positive).for_each(|term| term.find(text));
        terms.each.iter_mut().for_each(|term| term.keep_allowed(text, request.structure));
        true
    }

    /// Whether `unit` is selected. If so, `selection` is told by which patterns.
    fn selects(&self, unit: &Range<usize>, selection: &mut Selection) -> Fallible<bool> {
        let terms = &self.terms;
        let has = |term: usize| !touching_ranges(&terms.each[term].lines, unit).is_empty();
        let is_selected = terms.hold(has) != self.invert;
        if is_selected {
            terms.compound.note(unit, |it| it.holds(&has), &mut selection.selecting)?;
        }
        Ok(is_selected)
    }

    /// The lines of `text` that may be selected on their own.
    fn candidate_lines(&self, text: &[u8], terminator: u8) -> Fallible<Vec<Range<usize>>> {
        let mut lines = Vec::new();
        if self.terms.hold(|_| false) == self.invert {
            self.terms.lines_of(|_| true, &mut lines);
            return Ok(lines);
        }
        let mut start = 0;
        while start < text.len() {
            let end = line_end(text, start, terminator);
            memory::push(&mut lines, std::mem::replace(&mut start, end)..end)?;
        }
        Ok(lines)
    }
}

impl Selector for Code {
    fn select(&mut self, text: &[u8], request: Request<'_>, selection: &mut Selection) -> Fallible {
        let Code { unit, found, terminator, .. } = self;
        if let Unit::Delimited(delimiters) = unit {
            selection.starts_record = delimiters.first(text, 0..text.len()).is_some();
        }
        if !found.find_terms(text, request) {
            return Ok(());
        }
        selection.has_needed_terms = true;
        let mut shown = Vec::new();
        found.terms.shown_lines(&mut shown);
        let units = match unit {
            Unit::Line => found.candidate_lines(text, *terminator)?,
            Unit::Delimited(delimiters) => delimiters.units(text).collect(),
            Unit::Function => return self.select_functions(text, request, &shown, selection),
        };
        for unit in units {
            if self.found.selects(&unit, selection)? {
                memory::push(&mut selection.ranges, unit)?;
            }
        }
        if self.matches_only && matches!(self.unit, Unit::Delimited(_)) {
            selection.shown_lines = shown;
        }
        selection.count_ranges();
        Ok(())
    }
}

impl Code {
    /// Selects the lines of each function that are among `shown`, or else its first.
    fn select_functions(
        &self,
        text: &[u8],
        request: Request<'_>,
        shown: &[Range<usize>],
        selection: &mut Selection,
    ) -> Fallible {
        for function in request.structure.functions() {
            if selection.count == self.most_functions {
                break;
            }
            if self.found.selects(function, selection)? {
                let first = function.start..line_end(text, function.start, self.terminator);
                let lines = match touching_ranges(shown, function) {
                    [] => std::slice::from_ref(&first),
                    lines => lines,
                };
                let is_shared = selection.ranges.last() == lines.first();
                memory::reserve(&mut selection.ranges, lines.len())?;
                selection.ranges.extend_from_slice(&lines[usize::from(is_shared)..]);
                selection.count += 1;
            }
        }
        selection.lines = selection.ranges.len() as u64;
        Ok(())
    }
}
