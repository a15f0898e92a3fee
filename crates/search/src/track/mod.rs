//! The part of searching an input that depends on what came before: line numbers, context, the
//! limit on selected lines, binary data and the counts. It sees the blocks in order, and decides
//! as if it saw one line at a time.

mod history;
mod outcome;
mod plan;
#[cfg(test)]
mod tests;

use std::io;
use std::ops::Range;

use xgrep_engine::lines::{count_terminators, line_end, line_start};

use crate::config::{Context, Detail, FunctionContext, Position, Scope, Time};
use crate::input::{BinaryRule, BlockTimes};
use crate::select::{Digest, InputSettings, Shape, Verdict, touching_ranges};
use crate::system::memory;
use history::{History, TimeHistory, last_lines};
pub use outcome::Outcome;
pub(crate) use plan::{BlockPlan, Role, Step};

pub(crate) struct Tracker<'a> {
    settings: InputSettings<'a>,
    shape: Shape,
    /// How many more lines, units or runs may be selected.
    allowance: u64,
    /// The places in the input of the first block and of the next.
    start: u64,
    offset: u64,
    lines_before: u64,
    /// The end of the last reported line.
    reported_to: u64,
    after_left: usize,
    /// The end of the last function that is reported whole.
    function_end: u64,
    /// The last lines before the next block that were not reported.
    history: History,
    time_history: TimeHistory,
    /// Whether no later line is reported or counted.
    is_done: bool,
    verdict: Option<Verdict>,
    /// The first place that the observer asked about, until it is taken.
    observed: Option<Position>,
    has_observed: bool,
    outcome: Outcome,
    error: Option<io::Error>,
    stdin_position: Option<u64>,
    starts_record: bool,
    has_needed_terms: bool,
    has_ended: bool,
    in_window: Option<Time>,
}

/// How the search of an input ended.
pub(crate) struct Tracked {
    pub(crate) outcome: Outcome,
    /// The error that cut the input short.
    pub(crate) error: Option<io::Error>,
    /// That of the last block that mattered.
    pub(crate) stdin_position: Option<u64>,
    /// It is searched by records, has text, and ended without a line that starts one.
    pub(crate) lacks_record_start: bool,
    /// If so, whether it has the terms that the pattern needs.
    pub(crate) has_needed_terms: bool,
    /// The earliest time that was read and is in the window.
    pub(crate) in_window: Option<Time>,
}

/// The block being planned.
struct Current<'a> {
    text: &'a [u8],
    times: Option<&'a BlockTimes>,
    digest: &'a Digest,
    /// See [`Selection::functions`](crate::select::Selection::functions).
    functions: &'a [Range<usize>],
    plan: &'a mut BlockPlan,
}

impl<'a> Tracker<'a> {
    /// `nul_in_head` makes the input binary from its start. The first block is at the offset `start`.
    pub(crate) fn new(
        settings: InputSettings<'a>,
        nul_in_head: Option<usize>,
        start: u64,
    ) -> Tracker<'a> {
        let (config, shape) = (settings.config, settings.shape);
        let max_count =
            config.max_count.filter(|&most| most == 0 || !shape.is_counted_by_selector());
        let allowance = settings.demand.detail.most_selected(max_count);
        let skipped = nul_in_head.is_some() && settings.binary.skips();
        let binary_offset = nul_in_head.map(|at| at as u64);
        Tracker {
            settings,
            shape,
            allowance,
            start,
            offset: start,
            lines_before: 0,
            reported_to: 0,
            after_left: 0,
            function_end: 0,
            history: History::default(),
            time_history: TimeHistory::default(),
            is_done: skipped || allowance == 0,
            verdict: None,
            observed: None,
            has_observed: false,
            outcome: Outcome { binary_offset, skipped, ..Outcome::default() },
            error: None,
            stdin_position: None,
            starts_record: false,
            has_needed_terms: false,
            has_ended: false,
            in_window: None,
        }
    }

    /// Whether the rest of the input can change nothing.
    pub(crate) fn is_finished(&self) -> bool {
        self.is_done && (self.verdict != Some(Verdict::Open) || self.error.is_some())
    }

    /// Ends the input, since what has to be held of it does not fit in memory.
    pub(crate) fn run_out_of_memory(&mut self) {
        (self.is_done, self.history) = (true, History::default());
        self.error = Some(memory::exhausted());
    }

    /// Passes a block whose digest suffices.
    pub(crate) fn pass(&mut self, digest: Digest) {
        if self.is_finished() {
            return;
        }
        if !self.is_done {
            self.count_up_to_limit(&digest);
            self.is_done = self.allowance == 0 || digest.reaches_limit;
        }
        self.leave_block(digest);
    }

    /// Decides which lines of a block are reported.
    pub(crate) fn plan(
        &mut self,
        (text, times): (&[u8], Option<&BlockTimes>),
        (selected, functions): (&[Range<usize>], &[Range<usize>]),
        digest: Digest,
        plan: &mut BlockPlan,
    ) {
        let mut steps = std::mem::take(&mut plan.steps);
        steps.clear();
        *plan = BlockPlan {
            offset: self.offset,
            lines_before: self.lines_before,
            steps,
            ..BlockPlan::default()
        };
        if self.is_finished() {
            return;
        }
        if !self.is_done {
            let block = &mut Current {
                text: &text[..digest.length],
                times,
                digest: &digest,
                functions,
                plan,
            };
            if self.is_plain(&digest) {
                self.plan_selected_only(block, selected);
            } else {
                self.plan_line_by_line(block, selected);
            }
        }
        self.leave_block(digest);
    }

    pub(crate) fn finish(&mut self) -> Tracked {
        let mut outcome = self.outcome;
        match self.verdict {
            None => outcome.selected = outcome.lines > 0,
            Some(Verdict::Selected) => outcome.selected = true,
            Some(Verdict::Open | Verdict::Rejected) => {
                let Outcome { bytes_searched, skipped, .. } = outcome;
                outcome = Outcome { bytes_searched, skipped, ..Outcome::default() };
            }
        }
        if let Some(nul) =
            outcome.binary_offset.filter(|_| self.settings.binary.checks_reported_lines())
        {
            outcome.bytes_searched = outcome.bytes_searched.min(nul);
        }
        outcome.bytes_searched = outcome.bytes_searched.saturating_sub(self.start);
        let is_by_record = matches!(self.settings.config.scope, Scope::Record(_));
        Tracked {
            outcome,
            error: self.error.take(),
            stdin_position: self.stdin_position,
            lacks_record_start: is_by_record && self.has_ended && !self.starts_record,
            has_needed_terms: self.has_needed_terms,
            in_window: self.in_window,
        }
    }

    /// Returns how many it took.
    fn count_up_to_limit(&mut self, digest: &Digest) -> u64 {
        let taken = digest.count.min(self.allowance);
        self.outcome.count += taken;
        self.outcome.lines += digest.lines.min(self.allowance);
        self.allowance -= taken;
        taken
    }

    /// Whether just the selected lines are reported, so that none has to be looked at.
    fn is_plain(&self, digest: &Digest) -> bool {
        let demand = self.settings.demand;
        let has_binary = digest.nul.is_some() || digest.may_report_nul || self.hides_lines();
        (self.shape == Shape::Line && demand.detail.reports_lines() && !has_binary)
            && !self.settings.reports_unselected()
    }

    fn plan_selected_only(&mut self, block: &mut Current<'_>, selected: &[Range<usize>]) {
        block.plan.selected_lines = self.count_up_to_limit(block.digest) as usize;
        if let Some(last) = selected[..block.plan.selected_lines].last() {
            block.plan.opens = !std::mem::replace(&mut self.outcome.opened, true);
            self.outcome.bytes_searched = self.offset + last.end as u64;
        }
        self.is_done = self.allowance == 0;
    }

    fn plan_line_by_line(&mut self, block: &mut Current<'_>, selected: &[Range<usize>]) {
        let mut cursor = 0;
        for (index, range) in selected.iter().enumerate() {
            self.unselected(block, cursor..range.start);
            if self.is_done {
                break;
            }
            if block.digest.reaches_limit && index + 1 == selected.len() {
                self.allowance = 1;
            }
            self.selected(block, range.clone());
            cursor = range.end;
        }
        self.unselected(block, cursor..block.text.len());
        if self.shape.is_counted_by_selector() {
            self.outcome.count += block.digest.count;
            if !self.hides_lines() {
                self.outcome.bytes_searched = self.offset + block.text.len() as u64;
            }
        }
        if !self.is_done && block.digest.end.is_none() {
            let (wanted, floor) = (self.settings.config.context.sides().0, self.unreported());
            if floor > 0 {
                self.history = History::default();
            }
            let terminator = self.settings.config.terminator;
            let mut pushed = self.history.push(&block.text[floor..], wanted, terminator);
            if self.settings.needs_times && wanted > 0 {
                pushed = pushed.and(self.time_history.push(
                    (block.text, block.times),
                    wanted,
                    terminator,
                ));
            }
            if pushed.is_err() {
                self.run_out_of_memory();
            }
        }
    }

    /// The first place that the observer asked about, once.
    pub(crate) fn take_observed(&mut self) -> Option<Position> {
        self.observed.take()
    }

    fn leave_block(&mut self, digest: Digest) {
        if let Some((at, terminators)) = digest.observed.filter(|_| !self.has_observed) {
            let is_counted = self.settings.counts_lines || self.offset == 0;
            let line = is_counted.then_some(self.lines_before + terminators + 1);
            self.observed = Some(Position { offset: self.offset + at as u64, line });
            self.has_observed = true;
        }
        self.starts_record |= digest.starts_record;
        self.has_needed_terms |= digest.has_needed_terms;
        self.has_ended =
            matches!(digest.end, Some(Ok(()))) && self.offset + digest.length as u64 > 0;
        self.in_window = self.in_window.into_iter().chain(digest.in_window).min();
        (self.verdict, self.stdin_position) = (digest.verdict, digest.stdin_position);
        // The rest of the block is of no account, unless the verdict had to wait for it.
        if self.is_done && digest.verdict.is_none_or(|verdict| verdict == Verdict::Selected) {
            return;
        }
        if let Some(nul) = digest.nul {
            self.outcome.binary_offset.get_or_insert(self.offset + nul.at as u64);
            self.outcome.skipped = self.settings.binary.skips();
        }
        self.offset += digest.length as u64;
        self.lines_before += digest.terminators;
        self.outcome.bytes_searched = self.offset;
        let is_rejected = digest.verdict == Some(Verdict::Rejected);
        self.is_done |= self.outcome.skipped || digest.end.is_some() || is_rejected;
        self.error = self.error.take().or(digest.end.and_then(Result::err));
    }

    fn selected(&mut self, block: &mut Current<'_>, range: Range<usize>) {
        let config = self.settings.config;
        match (self.allowance, self.shape, config.context) {
            (0, Shape::Unit, _) => return self.unselected(block, range),
            (0, _, Context::All) => return self.context(block, range, Role::Context),
            _ => {}
        }
        // A window is binary from its start, so the context before this line may be hidden too.
        if self.settings.binary.has_windows() {
            self.notice_nul(block, &range, Role::Selected);
        }
        if self.allowance > 0 {
            self.allowance -= 1;
            self.after_left = config.context.sides().1;
            self.before(block, &range);
        } else {
            // Past the limit, a selected line shows as one but brings no context of its own.
            self.after_left = self.after_left.saturating_sub(1);
        }
        self.notice_nul(block, &range, Role::Selected);
        if self.outcome.skipped {
            return;
        }
        self.outcome.count += u64::from(!self.shape.is_counted_by_selector());
        self.outcome.lines += match self.shape {
            Shape::Line | Shape::LineOfFunction => 1,
            _ => 1 + count_terminators(&block.text[range.start..range.end - 1], config.terminator),
        };
        self.outcome.bytes_searched = self.offset + range.end as u64;
        self.report(block, range.clone(), Role::Selected);
        if self.hides_lines() {
            let after_gap = self.is_after_gap(self.offset + range.start as u64);
            block.plan.steps.push(Step { range, role: Role::Hidden, after_gap });
        }
        self.is_done |= self.is_satisfied() || self.hides_lines();
    }

    fn unselected(&mut self, block: &mut Current<'_>, lines: Range<usize>) {
        let config = self.settings.config;
        let all = config.context == Context::All;
        let stops = config.stop_on_nonmatch && self.outcome.lines > 0;
        let mut start = lines.start;
        while !self.is_done && start < lines.end && (all || stops || self.wants_after()) {
            let is_one_line = stops || !all;
            let end = if is_one_line {
                line_end(block.text, start, config.terminator)
            } else {
                lines.end
            };
            if all || self.wants_after() {
                self.after_left = self.after_left.saturating_sub(1);
                self.context(block, start..end, Role::Context);
            }
            if stops {
                self.outcome.bytes_searched = self.offset + end as u64;
            }
            self.is_done |= stops || self.is_satisfied();
            start = end;
        }
    }

    /// Whether the next line is context after the last selected one.
    fn wants_after(&self) -> bool {
        self.after_left > 0 || (self.reported_to < self.function_end && !self.hides_lines())
    }

    /// Reports the context before the `selected` lines, and notes how far their function goes on.
    fn before(&mut self, block: &mut Current<'_>, selected: &Range<usize>) {
        let (config, line) = (self.settings.config, selected.start);
        let (wanted, floor) = (config.context.sides().0, self.unreported());
        let functions = touching_ranges(block.functions, selected);
        if (wanted == 0 && functions.is_empty()) || self.hides_lines() {
            return;
        }
        let (start, count) = last_lines(&block.text[floor..line], wanted, config.terminator);
        let mut start = floor + start;
        if let Some((first, last)) = functions.first().zip(functions.last()) {
            if self.settings.function_context == FunctionContext::Whole {
                start = start.min(first.start.max(floor));
                self.function_end = self.offset + last.end as u64;
            } else if (floor..start).contains(&first.start) {
                let end = line_end(block.text, first.start, config.terminator);
                self.context(block, first.start..end, Role::Context);
            }
        }
        if floor == 0 && count < wanted {
            (block.plan.carried, block.plan.carried_lines) =
                self.history.take(wanted - count, config.terminator);
            block.plan.carried_times = self.time_history.last(block.plan.carried_lines);
            self.context(block, 0..block.plan.carried.len(), Role::Carried);
        }
        self.context(block, start..line, Role::Context);
    }

    /// Reports `lines`, as far as they are text or binary data is shown.
    fn context(&mut self, block: &mut Current<'_>, lines: Range<usize>, role: Role) {
        let text_end = self.first_binary_line(block, &lines, role).map_or(lines.end, |it| it.0);
        self.report(block, lines.start..text_end, role);
        self.notice_nul(block, &(text_end..lines.end), role);
        self.report(block, text_end..lines.end, role);
    }

    /// If `lines` make the input binary, the start of the first that does and the NUL's offset.
    #[inline]
    fn first_binary_line(
        &self,
        block: &Current<'_>,
        lines: &Range<usize>,
        role: Role,
    ) -> Option<(usize, u64)> {
        if self.outcome.binary_offset.is_some() || lines.is_empty() {
            return None;
        }
        let (text, base) = self.text_and_offset(block, role);
        let binary = self.settings.binary;
        if binary.checks_reported_lines() && (block.digest.may_report_nul || role == Role::Carried)
        {
            let at = lines.start + memchr::memchr(0, &text[lines.clone()])?;
            return Some((line_start(text, at, self.settings.config.terminator), base + at as u64));
        }
        let nul = block
            .digest
            .nul
            .filter(|_| binary == BinaryRule::SplitWindow && role != Role::Carried)?;
        (nul.binary_from < lines.end)
            .then(|| (nul.binary_from.max(lines.start), base + nul.at as u64))
    }

    #[inline]
    fn notice_nul(&mut self, block: &Current<'_>, lines: &Range<usize>, role: Role) {
        if let Some((_, offset)) = self.first_binary_line(block, lines, role) {
            self.outcome.binary_offset = Some(offset);
            self.outcome.skipped = self.settings.binary.skips();
            self.is_done |= self.outcome.skipped;
        }
    }

    #[inline]
    fn report(&mut self, block: &mut Current<'_>, range: Range<usize>, role: Role) {
        let demand = self.settings.demand;
        if range.is_empty()
            || self.hides_lines()
            || self.outcome.skipped
            || !demand.detail.reports_lines()
        {
            return;
        }
        let base = self.text_and_offset(block, role).1;
        let after_gap = self.is_after_gap(base + range.start as u64);
        block.plan.opens |= !std::mem::replace(&mut self.outcome.opened, true);
        self.reported_to = base + range.end as u64;
        block.plan.steps.push(Step { range, role, after_gap });
    }

    /// Whether a separator goes before the line at `offset`.
    fn is_after_gap(&self, offset: u64) -> bool {
        let config = self.settings.config;
        self.outcome.opened
            && if self.settings.has_context() {
                self.reported_to < offset
            } else {
                matches!(config.scope, Scope::Paragraph) && !config.matches_only
            }
    }

    /// The text that the places of `role` are in, and its place in the input.
    fn text_and_offset<'b>(&self, block: &'b Current<'_>, role: Role) -> (&'b [u8], u64) {
        match role {
            Role::Carried => (&block.plan.carried, self.offset - block.plan.carried.len() as u64),
            _ => (block.text, self.offset),
        }
    }

    fn is_satisfied(&self) -> bool {
        self.allowance == 0 && !self.wants_after() && self.settings.config.context != Context::All
    }

    fn hides_lines(&self) -> bool {
        self.outcome.binary_offset.is_some() && self.settings.demand.detail == Detail::TextLines
    }

    /// The start of the block's lines that come after all reported ones.
    fn unreported(&self) -> usize {
        self.reported_to.saturating_sub(self.offset) as usize
    }
}
