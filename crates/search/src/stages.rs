//! The steps from a block of text to its output, with what a thread keeps for them.

use std::io;
use std::ops::Range;

use xgrep_engine::lines::{Match, Matcher, Program};

use crate::plan::{Plan, Role};
use crate::progress::Progress;
use crate::scan::{Digest, Rules, count_terminators};
use crate::scope::{Boundary, Units};
use crate::{Config, Out, Sink};

pub(crate) struct Stages<S> {
    pub(crate) sink: S,
    pub(crate) matcher: Matcher,
    pub(crate) units: Option<Units>,
    /// The block's selected lines, or its selected units.
    pub(crate) selected: Vec<Range<usize>>,
    pub(crate) plan: Plan,
    /// Output that has not been passed on yet.
    pub(crate) formatted: Vec<u8>,
}

impl<S: Sink> Stages<S> {
    pub(crate) fn new(program: &Program, config: &Config, sink: S) -> Stages<S> {
        let (selected, plan, formatted) = Default::default();
        let (matcher, units) = (program.matcher(), Units::of(program, config));
        Stages { sink, matcher, units, selected, plan, formatted }
    }

    /// The lines before which a block has to end, if not every line will do.
    pub(crate) fn boundary(&mut self) -> Option<&mut Boundary> {
        self.units.as_mut().map(|units| &mut units.boundary)
    }

    pub(crate) fn scan(
        &mut self,
        rules: &Rules<'_>,
        text: &mut [u8],
        end: Option<io::Result<()>>,
    ) -> Digest {
        let (invert, selected) = (rules.config.invert, &mut self.selected);
        selected.clear();
        rules.scan(text, end, |text| {
            match &mut self.units {
                Some(units) => units.select(text, invert, selected),
                None if rules.locates_lines() => self.matcher.select(text, invert, selected),
                None => return self.matcher.count(text, invert),
            }
            selected.len()
        })
    }

    pub(crate) fn plan(
        &mut self,
        rules: &Rules<'_>,
        text: &[u8],
        digest: Digest,
        progress: &mut Progress<'_>,
    ) {
        if self.units.is_none() {
            return progress.plan(text, &self.selected, digest, &mut self.plan);
        }
        // `progress` takes each unit for a line. Past the limit, units are mere context.
        let room = rules.config.max_count.map(|most| most - progress.outcome.count);
        self.selected.truncate(room.and_then(|room| room.try_into().ok()).unwrap_or(usize::MAX));
        let before = progress.outcome.lines;
        progress.plan(text, &self.selected, digest, &mut self.plan);
        progress.outcome.count += progress.outcome.lines - before;
        for unit in self.plan.steps.iter().filter(|step| step.role == Role::Selected) {
            let all_but_the_end = &text[unit.range.start..unit.range.end - 1];
            progress.outcome.lines += count_terminators(all_but_the_end, rules.config.terminator);
        }
    }

    /// Whether [`Stages::plan`] keeps the count of an input.
    pub(crate) fn counts_units(&self, rules: &Rules<'_>) -> bool {
        self.units.is_some() && rules.reports_lines()
    }

    /// Formats the planned lines, and returns the number of matches that the sink counted.
    pub(crate) fn format(
        &mut self,
        rules: &Rules<'_>,
        text: &[u8],
        found: Option<&[Match]>,
        spill: &mut dyn FnMut(&[u8]),
    ) -> u64 {
        if let Some(units) = &mut self.units {
            units.unfold(&mut self.plan, text, rules.config);
        }
        let out = &mut Out::new(&mut self.formatted, rules.config.sizes.held_output, spill);
        self.plan.report(text, found, rules, &mut self.matcher, &mut self.sink, out)
    }

    /// All the steps after the scan, for a thread that has the input to itself.
    pub(crate) fn report(
        &mut self,
        rules: &Rules<'_>,
        text: &[u8],
        digest: Digest,
        progress: &mut Progress<'_>,
        write: &mut dyn FnMut(&[u8]),
    ) {
        if rules.digest_suffices(&digest) {
            return progress.pass(digest);
        }
        self.plan(rules, text, digest, progress);
        progress.outcome.matches += self.format(rules, text, None, write);
        self.pass_output(write);
    }

    pub(crate) fn pass_output(&mut self, write: &mut dyn FnMut(&[u8])) {
        write(&self.formatted);
        self.formatted.clear();
    }
}
