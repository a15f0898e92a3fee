//! The terms of a pattern, each looked for on its own.

use std::ops::Range;

use xgrep_engine::lines::{Matcher, Program};

use crate::config::Config;

/// One thread's matchers, in the order that [`Program::holds`] numbers the terms.
pub(super) struct Terms {
    program: Program,
    pub(super) each: Vec<Term>,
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
        self.lines.clear();
        self.matcher.select(text, false, &mut self.lines);
    }
}

impl Terms {
    pub(super) fn new(program: &Program, config: &Config) -> Terms {
        let each = program.terms().into_iter().map(|term| Term {
            matcher: term.program.matcher(),
            positive: term.positive,
            shown: term.positive && !(term.filter && config.matches_only),
            lines: Vec::new(),
        });
        Terms { program: program.clone(), each: each.collect() }
    }

    pub(super) fn hold(&self, has: impl Fn(usize) -> bool) -> bool {
        self.program.holds(has)
    }

    /// Whether the pattern holds in `unit`, which is known to have the term `found`. `has` is scratch.
    pub(super) fn hold_in(
        &mut self,
        unit: &[u8],
        found: Option<usize>,
        has: &mut Vec<bool>,
    ) -> bool {
        let terms = self.each.iter_mut().enumerate();
        has.clear();
        has.extend(
            terms.map(|(index, term)| Some(index) == found || term.matcher.count(unit, false) > 0),
        );
        self.hold(|term| has[term])
    }

    /// Whether the pattern holds, if no term that may yet turn up could change that.
    pub(super) fn settled(&self, has: impl Fn(usize) -> bool) -> Option<bool> {
        let at_best = self.hold(|term| has(term) || self.each[term].positive);
        let at_worst = self.hold(|term| has(term) || !self.each[term].positive);
        (at_best == at_worst).then_some(at_best)
    }

    /// Whether the pattern can hold only where this term is.
    pub(super) fn need(&self, needed: usize) -> bool {
        !self.hold(|term| term != needed && self.each[term].positive)
    }

    /// Puts the lines that were found for the shown terms into `lines`, in order and once each.
    pub(super) fn shown_lines(&self, lines: &mut Vec<Range<usize>>) {
        lines.clear();
        lines
            .extend(self.each.iter().filter(|term| term.shown).flat_map(|term| term.lines.clone()));
        lines.sort_by_key(|line| line.start);
        lines.dedup();
    }
}
