//! The part of searching an input that depends on what came before: line numbers, context, the
//! limit on selected lines, and binary data. It sees the blocks in order, and decides as if it
//! saw one line at a time.

use std::io;
use std::ops::Range;

use crate::plan::{Plan, Role, Step};
use crate::scan::{Digest, Rules, last_lines, line_end};
use crate::{Binary, Context, Detail, Outcome};

pub(crate) struct Progress<'a> {
    rules: Rules<'a>,
    /// How many more lines may be selected.
    allowance: u64,
    /// The place of the next block in the input.
    pub(crate) offset: u64,
    lines_before: u64,
    /// The end of the last reported line.
    reported_to: u64,
    after_left: usize,
    /// The last lines before the next block that were not reported, as many as context may need.
    recent: Vec<u8>,
    /// Whether the rest of the input can change nothing.
    pub(crate) done: bool,
    pub(crate) outcome: Outcome,
    pub(crate) error: Option<io::Error>,
}

/// The block being planned.
struct Current<'a> {
    text: &'a [u8],
    nul: Option<usize>,
    plan: &'a mut Plan,
}

impl<'a> Progress<'a> {
    /// `nul_in_head` makes the input binary from its start.
    pub(crate) fn new(rules: Rules<'a>, nul_in_head: Option<usize>) -> Progress<'a> {
        let wanted = if rules.demand.detail == Detail::Existence { 1 } else { u64::MAX };
        let allowance = rules.config.max_count.unwrap_or(u64::MAX).min(wanted);
        let skipped = nul_in_head.is_some() && rules.binary == Binary::Skip;
        let binary_offset = nul_in_head.map(|at| at as u64);
        Progress {
            rules,
            allowance,
            offset: 0,
            lines_before: 0,
            reported_to: 0,
            after_left: 0,
            recent: Vec::new(),
            done: skipped || allowance == 0,
            outcome: Outcome { binary_offset, skipped, ..Outcome::default() },
            error: None,
        }
    }

    /// Passes a block whose digest suffices.
    pub(crate) fn pass(&mut self, digest: Digest) {
        if !self.done {
            let taken = digest.selected.min(self.allowance);
            self.allowance -= taken;
            self.outcome.lines += taken;
            self.done = self.allowance == 0;
            self.leave_block(digest);
        }
    }

    /// Decides which lines of a block are reported.
    pub(crate) fn plan(
        &mut self,
        text: &[u8],
        selected: &[Range<usize>],
        digest: Digest,
        plan: &mut Plan,
    ) {
        plan.steps.clear();
        plan.carried = Vec::new();
        (plan.offset, plan.lines_before, plan.opens) = (self.offset, self.lines_before, false);
        if self.done {
            return;
        }
        let text = &text[..digest.length];
        let block = &mut Current { text, nul: digest.nul, plan };
        let mut cursor = 0;
        for line in selected {
            self.unselected(block, cursor..line.start);
            if self.done {
                break;
            }
            self.selected(block, line.clone());
            cursor = line.end;
        }
        self.unselected(block, cursor..text.len());
        if self.rules.config.multiline && !self.hides_lines() {
            self.outcome.bytes_searched = text.len() as u64;
        }
        if !self.done && digest.end.is_none() {
            self.remember(text);
        }
        self.leave_block(digest);
    }

    fn leave_block(&mut self, digest: Digest) {
        if self.done {
            return;
        }
        if let Some(nul) = digest.nul
            && self.rules.binary != Binary::WhenReported
        {
            self.outcome.binary_offset.get_or_insert(self.offset + nul as u64);
            self.outcome.skipped = self.rules.binary == Binary::Skip;
        }
        self.offset += digest.length as u64;
        self.lines_before += digest.terminators;
        self.outcome.bytes_searched = self.offset;
        self.done = self.outcome.skipped || digest.end.is_some();
        self.error = digest.end.and_then(Result::err);
    }

    fn selected(&mut self, block: &mut Current<'_>, line: Range<usize>) {
        let context = self.rules.config.context;
        let end = line.end;
        if self.allowance > 0 {
            self.allowance -= 1;
            self.after_left = context.sides().1;
            self.before(block, line.start);
        } else if context == Context::All {
            return self.report(block, line, Role::Context);
        } else {
            // Past the limit, a selected line shows as one but brings no context of its own.
            self.after_left -= 1;
        }
        self.outcome.lines += 1;
        self.outcome.bytes_searched = self.offset + end as u64;
        self.report(block, line.clone(), Role::Selected);
        if self.hides_lines() && self.rules.demand.timing {
            block.plan.steps.push(Step { range: line, role: Role::Hidden, after_gap: false });
        }
        self.done |= self.is_satisfied() || self.hides_lines();
    }

    fn unselected(&mut self, block: &mut Current<'_>, lines: Range<usize>) {
        let config = self.rules.config;
        let all = config.context == Context::All;
        let stops = config.stop_on_nonmatch && self.outcome.lines > 0;
        let mut start = lines.start;
        while !self.done && start < lines.end && (all || stops || self.after_left > 0) {
            let end = line_end(block.text, start, config.terminator);
            if all || self.after_left > 0 {
                self.after_left = self.after_left.saturating_sub(1);
                self.report(block, start..end, Role::Context);
            }
            if stops {
                self.outcome.bytes_searched = self.offset + end as u64;
            }
            self.done = stops || self.is_satisfied();
            start = end;
        }
    }

    fn is_satisfied(&self) -> bool {
        self.allowance == 0 && self.after_left == 0 && self.rules.config.context != Context::All
    }

    fn hides_lines(&self) -> bool {
        self.outcome.binary_offset.is_some() && self.rules.demand.detail == Detail::TextLines
    }

    /// The start of the block's lines that come after all reported ones.
    fn unreported(&self) -> usize {
        self.reported_to.saturating_sub(self.offset) as usize
    }

    /// Reports the context before the line at `line`.
    fn before(&mut self, block: &mut Current<'_>, line: usize) {
        let (wanted, terminator) =
            (self.rules.config.context.sides().0, self.rules.config.terminator);
        if wanted == 0 || self.hides_lines() {
            return;
        }
        let floor = self.unreported();
        let (start, count) = last_lines(&block.text[floor..line], wanted, terminator);
        if floor == 0 && count < wanted {
            block.plan.carried = std::mem::take(&mut self.recent);
            let mut start = last_lines(&block.plan.carried, wanted - count, terminator).0;
            while start < block.plan.carried.len() {
                let end = line_end(&block.plan.carried, start, terminator);
                self.report(block, start..end, Role::Carried);
                start = end;
            }
        }
        let mut start = floor + start;
        while start < line {
            let end = line_end(block.text, start, terminator);
            self.report(block, start..end, Role::Context);
            start = end;
        }
    }

    #[inline]
    fn report(&mut self, block: &mut Current<'_>, range: Range<usize>, role: Role) {
        let (text, base) = match role {
            Role::Carried => {
                (&block.plan.carried[..], self.offset - block.plan.carried.len() as u64)
            }
            _ => (block.text, self.offset),
        };
        if (block.nul.is_some() || role == Role::Carried) && self.outcome.binary_offset.is_none() {
            let nul = match self.rules.binary {
                Binary::WhenReported => {
                    memchr::memchr(0, &text[range.clone()]).map(|at| range.start + at)
                }
                Binary::Split if role != Role::Carried => block.nul.filter(|&nul| nul < range.end),
                _ => None,
            };
            self.outcome.binary_offset = nul.map(|at| base + at as u64);
        }
        if self.hides_lines() || !self.rules.reports_lines() {
            return;
        }
        let after_gap = self.outcome.opened
            && self.rules.config.context != Context::NONE
            && self.reported_to < base + range.start as u64;
        block.plan.opens |= !self.outcome.opened;
        self.outcome.opened = true;
        self.reported_to = base + range.end as u64;
        block.plan.steps.push(Step { range, role, after_gap });
    }

    /// Keeps the lines at the end of `text` that the next block's context may reach.
    fn remember(&mut self, text: &[u8]) {
        let (wanted, terminator) =
            (self.rules.config.context.sides().0, self.rules.config.terminator);
        let floor = self.unreported();
        let (start, count) = last_lines(&text[floor..], wanted, terminator);
        let still_wanted = if floor == 0 { wanted - count } else { 0 };
        self.recent.drain(..last_lines(&self.recent, still_wanted, terminator).0);
        self.recent.extend_from_slice(&text[floor + start..]);
    }
}
