//! The lines that the plan of a block reports, each with its number and its offset.

use std::ops::Range;

use xgrep_engine::lines::{count_terminators, line_end};

use super::Line;
use super::block_lines::{Reported, When};
use crate::config::Time;
use crate::input::{BlockTimes, Entries};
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
    /// The lines of the current unit that are printed, if not all are.
    shown_lines: &'a [Range<usize>],
    /// Whether its other lines, which a window has left out, are printed as context.
    fills_units: bool,
    /// The number of the line at `counted`, or of the next carried line.
    number: u64,
    counted: usize,
    /// If the sink needs times.
    timed: Option<Box<Timed<'a>>>,
}

struct Timed<'a> {
    /// None before the input's first time.
    entries: Option<Entries<'a>>,
    carried: std::slice::Iter<'a, Option<Time>>,
    /// The index after the step that the last line was from.
    step: usize,
    last: When,
}

impl<'a> PlannedLines<'a> {
    pub(crate) fn new(
        plan: &'a BlockPlan,
        selection: &'a Selection,
        (text, times): (&'a [u8], Option<&BlockTimes>),
        settings: &InputSettings<'_>,
    ) -> PlannedLines<'a> {
        let timed = settings.needs_times.then(|| {
            Box::new(Timed {
                entries: times.map(|times| times.entries(text)),
                carried: plan.carried_times.iter(),
                step: 0,
                last: When::default(),
            })
        });
        PlannedLines {
            plan,
            selection,
            text,
            shape: settings.shape,
            terminator: settings.config.terminator,
            has_numbers: settings.demand.line_numbers,
            step: Step { range: 0..0, role: Role::Context, after_gap: false },
            next_step: 0,
            shown_lines: &[],
            fills_units: settings.has_context() && !settings.config.matches_only,
            number: (plan.lines_before + 1).saturating_sub(plan.carried_lines as u64),
            counted: 0,
            timed,
        }
    }

    /// Whether they include the input's first reported line.
    pub(super) fn opens(&self) -> bool {
        self.plan.opens
    }

    /// When the last line was written, if the sink needs that.
    #[inline]
    pub(super) fn when(&self) -> Option<When> {
        self.timed.as_ref().map(|timed| timed.last)
    }

    /// A unit has the time of its first line, and so do the lines of a multiline match.
    #[inline(never)]
    fn read_time(&mut self, range: Range<usize>, role: Role) {
        let Some(Timed { entries, carried, step, last }) = self.timed.as_deref_mut() else {
            return;
        };
        let is_new_step = std::mem::replace(step, self.next_step) != self.next_step;
        let entry = match (role, self.shape, entries) {
            (Role::Carried, ..) => {
                *last = When { time: carried.next().copied().flatten(), continues_unit: false };
                return;
            }
            (Role::Selected | Role::Hidden, Shape::Unit, _) if !is_new_step => {
                last.continues_unit = true;
                return;
            }
            (_, _, None) => None,
            (Role::Selected | Role::Hidden, Shape::Unit, Some(entries)) => {
                entries.of_line_at(self.plan.steps[self.next_step - 1].range.start)
            }
            (Role::Selected | Role::Hidden, Shape::Run, Some(entries)) => {
                entries.of_line_at(range.start)
            }
            (_, _, Some(entries)) => entries.of_line(range),
        };
        *last = When { time: entry.map(|entry| entry.time), continues_unit: false };
    }

    /// The first lines of `run` that no match joins to the next. Each such part has its own time.
    fn joined_lines(&self, run: Range<usize>) -> Range<usize> {
        let (text, matches) = (&self.text[..run.end], &self.selection.matches);
        let mut end = line_end(text, run.start, self.terminator);
        while end < run.end
            && let Some(last) = matches[..matches.partition_point(|it| it.start < end)].last()
            && last.end > end
        {
            end = line_end(text, last.end.min(run.end) - 1, self.terminator);
        }
        run.start..end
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
            let (all, unit) = (&self.selection.shown_lines, &self.step.range);
            let [first, end] =
                [unit.start, unit.end].map(|at| all.partition_point(|line| line.start < at));
            self.shown_lines =
                if self.step.role == Role::Selected { &all[first..end] } else { &[] };
        }
        let Step { range: mut rest, role, after_gap } = self.step.clone();
        if self.shown_lines.first().is_some_and(|next| self.fills_units && rest.start < next.start)
        {
            self.step.range.start = line_end(self.text, rest.start, self.terminator);
            return Some(Step {
                range: rest.start..self.step.range.start,
                role: Role::Context,
                after_gap,
            });
        }
        let range = match (role, self.shown_lines.split_off_first()) {
            (_, Some(line)) => {
                if self.shown_lines.is_empty() {
                    rest.end = line.end;
                }
                line.clone()
            }
            (Role::Selected | Role::Hidden, _)
                if self.shape == Shape::Run && self.timed.is_some() =>
            {
                self.joined_lines(rest.clone())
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
        if self.timed.is_some() {
            self.read_time(range.clone(), role);
        }
        Some(Reported { line: self.line(range, role), is_hidden: role == Role::Hidden, after_gap })
    }
}
