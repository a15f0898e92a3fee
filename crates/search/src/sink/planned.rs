//! The lines that the plan of a block reports, each with its number and its offset.

use std::ops::Range;

use xgrep_engine::lines::{count_terminators, line_end};

use super::Line;
use super::block_lines::Reported;
use crate::select::{InputSettings, Selection, Shape, touching};
use crate::track::{BlockPlan, Role, Step};

/// A place in the plan of a block.
pub(crate) struct PlannedLines<'a> {
    plan: &'a BlockPlan,
    selection: &'a Selection,
    text: &'a [u8],
    shape: Shape,
    terminator: u8,
    has_numbers: bool,
    /// What is left of the current step, and the index of the next.
    step: Step,
    next_step: usize,
    /// The lines of the current unit that have matches, if only those are printed.
    lines_with_matches: &'a [Range<usize>],
    /// The number of the line at `counted`, or of the next carried line.
    number: u64,
    counted: usize,
}

impl<'a> PlannedLines<'a> {
    pub(crate) fn new(
        plan: &'a BlockPlan,
        selection: &'a Selection,
        text: &'a [u8],
        settings: &InputSettings<'_>,
    ) -> PlannedLines<'a> {
        PlannedLines {
            plan,
            selection,
            text,
            shape: Shape::of(settings.config),
            terminator: settings.config.terminator,
            has_numbers: settings.demand.line_numbers,
            step: Step { range: 0..0, role: Role::Context, after_gap: false },
            next_step: 0,
            lines_with_matches: &[],
            number: (plan.lines_before + 1).saturating_sub(plan.carried_lines as u64),
            counted: 0,
        }
    }

    /// Whether they include the input's first reported line.
    pub(super) fn opens(&self) -> bool {
        self.plan.opens
    }

    /// The next line, or run of lines.
    #[inline]
    fn next_line(&mut self) -> Option<Step> {
        if self.next_step < self.plan.selected_lines {
            self.next_step += 1;
            let range = self.selection.ranges[self.next_step - 1].clone();
            if let Some(before) = self.selection.lines_before.get(self.next_step - 1) {
                (self.number, self.counted) = (self.plan.lines_before + before + 1, range.start);
            }
            return Some(Step { range, role: Role::Selected, after_gap: false });
        }
        if self.step.range.is_empty() {
            self.step = self.plan.steps.get(self.next_step)?.clone();
            self.next_step += 1;
            let (all, unit) = (&self.selection.lines_with_matches, &self.step.range);
            let [first, end] =
                [unit.start, unit.end].map(|at| all.partition_point(|line| line.start < at));
            self.lines_with_matches =
                if self.step.role == Role::Selected { &all[first..end] } else { &[] };
        }
        let Step { range: mut rest, role, after_gap } = self.step.clone();
        let range = match (role, self.lines_with_matches.split_off_first()) {
            (_, Some(line)) => {
                if self.lines_with_matches.is_empty() {
                    rest.end = line.end;
                }
                line.clone()
            }
            (Role::Selected | Role::Hidden, _) if self.shape != Shape::Unit => rest.clone(),
            _ => rest.start..line_end(&self.text_of(role)[..rest.end], rest.start, self.terminator),
        };
        self.step = Step { range: range.end..rest.end, role, after_gap: false };
        Some(Step { range, role, after_gap })
    }

    #[inline]
    fn line(&mut self, range: Range<usize>, role: Role) -> Line<'a> {
        let block = self.text_of(role);
        let offset = if role == Role::Carried {
            self.plan.offset - (block.len() - range.start) as u64
        } else {
            if self.has_numbers && self.counted < range.start {
                self.number +=
                    count_terminators(&block[self.counted..range.start], self.terminator);
            }
            self.counted = range.end;
            self.plan.offset + range.start as u64
        };
        let selected = matches!(role, Role::Selected | Role::Hidden);
        let is_run = selected && self.shape == Shape::Run;
        let matches = is_run.then(|| touching(&self.selection.matches, &range));
        let line = Line { block, range, number: self.number, offset, selected, matches };
        self.number += if is_run { count_terminators(line.bytes(), self.terminator) } else { 1 };
        line
    }

    #[inline]
    fn text_of(&self, role: Role) -> &'a [u8] {
        if role == Role::Carried { &self.plan.carried } else { self.text }
    }
}

impl<'a> Iterator for PlannedLines<'a> {
    type Item = Reported<'a>;

    #[inline(always)]
    fn next(&mut self) -> Option<Reported<'a>> {
        let Step { range, role, after_gap } = self.next_line()?;
        Some(Reported { line: self.line(range, role), is_hidden: role == Role::Hidden, after_gap })
    }
}
