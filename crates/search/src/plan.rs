//! The lines of one block that are to be reported, and handing them to the sink.

use std::ops::Range;

use xgrep_engine::lines::{Match, Matcher};

use crate::scan::{Rules, count_terminators};
use crate::{Line, Out, Sink};

#[derive(Default)]
pub(crate) struct Plan {
    /// The place of the block in the input.
    pub(crate) offset: u64,
    /// The terminators before the block.
    pub(crate) lines_before: u64,
    /// Whether the block has the input's first reported line.
    pub(crate) opens: bool,
    /// The lines right before the block, where its context reaches back to them.
    pub(crate) carried: Vec<u8>,
    pub(crate) steps: Vec<Step>,
}

pub(crate) struct Step {
    /// A place in the block, or for [`Role::Carried`] in the carried lines.
    pub(crate) range: Range<usize>,
    pub(crate) role: Role,
    pub(crate) after_gap: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    Selected,
    Context,
    Carried,
    /// Selected in binary data: its matches are only counted, for the statistics.
    Hidden,
}

impl Plan {
    /// Returns the number of matches that the sink counted. `found` is a multiline search's.
    pub(crate) fn report(
        &self,
        text: &[u8],
        found: Option<&[Match]>,
        rules: &Rules<'_>,
        matcher: &mut Matcher,
        sink: &mut impl Sink,
        out: &mut Out<'_>,
    ) -> u64 {
        let terminator = rules.config.terminator;
        if self.opens {
            sink.open(out);
        }
        let carried = self.steps.iter().take_while(|step| step.role == Role::Carried).count();
        // `number` is that of the line at `counted`, or of the next carried line.
        let (mut number, mut counted) = ((self.lines_before + 1).saturating_sub(carried as u64), 0);
        let mut matches = 0;
        for step in &self.steps {
            if step.after_gap {
                sink.gap(out);
            }
            let range = step.range.clone();
            let (block, offset) = if step.role == Role::Carried {
                (&self.carried[..], self.offset - (self.carried.len() - range.start) as u64)
            } else {
                if rules.demand.line_numbers && counted < range.start {
                    number += count_terminators(&text[counted..range.start], terminator);
                }
                counted = range.end;
                (text, self.offset + range.start as u64)
            };
            let selected = matches!(step.role, Role::Selected | Role::Hidden);
            let touching = found.filter(|_| selected).map(|found| touching(found, &range));
            let line = Line { block, range, number, offset, selected, matches: touching };
            matches += if step.role == Role::Hidden {
                count_matches(&line, matcher, sink)
            } else {
                sink.line(&line, matcher, out)
            };
            number += if found.is_some() { count_terminators(line.bytes(), terminator) } else { 1 };
        }
        matches
    }
}

#[cold]
fn count_matches(line: &Line<'_>, matcher: &mut Matcher, sink: &mut impl Sink) -> u64 {
    sink.line(line, matcher, &mut Out::new(&mut Vec::new(), 0, &mut |_| ()))
}

/// Those of the ordered matches that touch `lines`.
pub fn touching<'a>(found: &'a [Match], lines: &Range<usize>) -> &'a [Match] {
    let first = found.partition_point(|one| one.start < lines.start && one.end <= lines.start);
    let end = found.partition_point(|one| one.start < lines.end);
    &found[first..end]
}
