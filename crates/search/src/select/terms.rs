//! The terms of a pattern, each looked for on its own.

use std::ops::Range;

use xgrep_engine::lines::{Matcher, Program};
use xgrep_syntax::Formula;

use super::passes::short_pieces;
use super::{Request, Structure};
use crate::config::{Config, Needs};
use crate::system::memory::{self, Fallible};

/// One thread's matchers, in the order that [`Program::holds`] numbers the terms.
pub(super) struct Terms {
    program: Program,
    terminator: u8,
    pub(super) each: Vec<Term>,
    pub(super) compound: Compound,
}

/// The patterns that have top-level operators, by their numbers, if the sink asks which of them select.
pub(super) struct Compound(Vec<(usize, Formula)>);

impl Compound {
    pub(super) fn new(program: &Program, needs: Needs) -> Compound {
        let all = needs.selecting_patterns.then(|| program.query().compound_alternatives());
        Compound(all.into_iter().flatten().map(|(number, it)| (number, it.clone())).collect())
    }

    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Adds `unit` to `selecting` with each pattern that `holds` there.
    pub(super) fn note(
        &self,
        unit: &Range<usize>,
        holds: impl Fn(&Formula) -> bool,
        selecting: &mut Vec<(Range<usize>, usize)>,
    ) -> Fallible {
        let mut holding = self.0.iter().filter(|(_, formula)| holds(formula));
        holding.try_for_each(|&(number, _)| memory::push(selecting, (unit.clone(), number)))
    }
}

/// [`Terms::settled`] for one of the compound patterns.
pub(super) fn settled(formula: &Formula, has: impl Fn(usize) -> bool) -> Option<bool> {
    formula.verdict(&mut |term| has(term).then_some(true))
}

pub(super) struct Term {
    pub(super) matcher: Matcher,
    pub(super) positive: bool,
    /// Its lines are worth printing for its own sake.
    pub(super) shown: bool,
    /// The lines that had it, in the text of the last [`Term::find`].
    pub(super) lines: Vec<Range<usize>>,
}

impl Term {
    pub(super) fn find(&mut self, text: &[u8]) {
        self.find_in(text, std::iter::once(0..text.len()));
    }

    /// Looks only at the lines that are searched, and at the places where a match may start.
    pub(super) fn find_requested(&mut self, text: &[u8], request: Request<'_>) {
        self.find_in(text, request.stretches(text));
        self.keep_allowed(text, request.structure);
    }

    /// Drops the lines that were found on which no match starts at an allowed place.
    pub(super) fn keep_allowed(&mut self, text: &[u8], structure: &Structure<'_>) {
        if !structure.limits_starts() {
            return;
        }
        self.lines.retain(|line| {
            self.matcher.has_match_at(&text[line.clone()], structure.starts().from(line.start))
        });
    }

    /// Looks only at these `stretches` of whole lines.
    fn find_in(&mut self, text: &[u8], stretches: impl Iterator<Item = Range<usize>>) {
        self.lines.clear();
        for Range { start, end } in stretches {
            let earlier = self.lines.len();
            self.matcher.select(&text[start..end], false, &mut self.lines);
            if start > 0 {
                self.lines[earlier..]
                    .iter_mut()
                    .for_each(|it| *it = start + it.start..start + it.end);
            }
        }
    }
}

impl Terms {
    pub(super) fn new(program: &Program, config: &Config, needs: Needs) -> Terms {
        let each = program.terms().into_iter().map(|term| Term {
            matcher: term.program.matcher(),
            positive: term.positive,
            shown: term.positive && !(term.filter && config.matches_only),
            lines: Vec::new(),
        });
        Terms {
            program: program.clone(),
            terminator: config.terminator,
            each: each.collect(),
            compound: Compound::new(program, needs),
        }
    }

    pub(super) fn hold(&self, has: impl Fn(usize) -> bool) -> bool {
        self.program.holds(has)
    }

    /// Whether the pattern holds in `unit`, which is known to have the term `found`. Fills `has`.
    pub(super) fn hold_in(
        &mut self,
        unit: &[u8],
        found: Option<usize>,
        has: &mut Vec<bool>,
    ) -> bool {
        self.hold_in_parts(std::iter::once(unit), found, has)
    }

    /// The same for a unit of which only these `parts` are searched.
    pub(super) fn hold_in_parts<'t>(
        &mut self,
        parts: impl Iterator<Item = &'t [u8]> + Clone,
        found: Option<usize>,
        has: &mut Vec<bool>,
    ) -> bool {
        let (terms, terminator) = (self.each.iter_mut().enumerate(), self.terminator);
        let pieces = parts.flat_map(|part| short_pieces(part, terminator).map(move |it| &part[it]));
        has.clear();
        has.extend(terms.map(|(index, term)| {
            let count = |piece: &[u8]| term.matcher.count(piece, false);
            Some(index) == found || pieces.clone().map(count).sum::<usize>() > 0
        }));
        self.hold(|term| has[term])
    }

    /// Whether `text` has the positive terms without which the pattern holds in no part of it. A term
    /// of PCRE2 is taken to be there, since to run it could bring an error.
    pub(super) fn may_hold_in(&mut self, text: &[u8]) -> bool {
        let Terms { program, terminator, each, .. } = self;
        let has = |index: usize| {
            let Term { matcher, positive, .. } = &mut each[index];
            let mut pieces = short_pieces(text, *terminator);
            Some(*positive && pieces.any(|piece| matcher.count(&text[piece], false) > 0))
        };
        program.has_foreign_terms() || program.verdict(has) == Some(true)
    }

    /// Whether the pattern holds, if no term that may yet turn up could change that.
    pub(super) fn settled(&self, has: impl Fn(usize) -> bool) -> Option<bool> {
        self.program.verdict(|term| has(term).then_some(true))
    }

    /// Like [`Terms::settled`], but a unit that is selected also waits until it is known by which of
    /// the compound patterns.
    pub(super) fn settled_for_all(&self, has: impl Fn(usize) -> bool) -> Option<bool> {
        let is_settled = |(_, formula): &(usize, Formula)| settled(formula, &has).is_some();
        self.settled(&has).filter(|&holds| !holds || self.compound.0.iter().all(is_settled))
    }

    /// Whether the pattern can hold only where this term is.
    pub(super) fn need(&self, needed: usize) -> bool {
        self.settled_without(|term| term == needed) == Some(false)
    }

    /// Whether the pattern holds, if the terms that are absent decide that.
    pub(super) fn settled_without(&self, is_absent: impl Fn(usize) -> bool) -> Option<bool> {
        self.program.verdict(|term| is_absent(term).then_some(false))
    }

    /// Puts the lines that were found for the shown terms into `lines`, in order and once each.
    pub(super) fn shown_lines(&self, lines: &mut Vec<Range<usize>>) {
        self.lines_of(|term| term.shown, lines);
    }

    /// The same for the terms that are `chosen`.
    pub(super) fn lines_of(&self, chosen: fn(&Term) -> bool, lines: &mut Vec<Range<usize>>) {
        lines.clear();
        lines.extend(self.each.iter().filter(|term| chosen(term)).flat_map(|it| it.lines.clone()));
        lines.sort_by_key(|line| line.start);
        lines.dedup();
    }
}
