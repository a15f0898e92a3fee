//! The lines at which a unit ends and the next begins.

use std::ops::Range;

use xgrep_engine::lines::{Matcher, Program, Tuning, line_end, line_start};
use xgrep_syntax::{Options, Sources, Terminator};

use crate::config::{Config, Scope};

pub(super) struct Delimiters {
    matcher: Matcher,
    terminator: u8,
    /// Such a line stands between two units, and is not the first of the second.
    separates: bool,
    found: Vec<Range<usize>>,
}

impl Delimiters {
    /// `None` for a scope that has no such lines.
    pub(super) fn of(config: &Config) -> Option<Delimiters> {
        let (matcher, separates) = match &config.scope {
            Scope::Record(start) => (start.matcher(), false),
            Scope::Paragraph => (blank_line(config.terminator).matcher(), true),
            Scope::Line | Scope::File | Scope::Near(_) => return None,
        };
        Some(Delimiters { matcher, terminator: config.terminator, separates, found: Vec::new() })
    }

    /// All such lines of `text`.
    pub(super) fn all(&mut self, text: &[u8]) -> &[Range<usize>] {
        self.found.clear();
        self.matcher.select(text, false, &mut self.found);
        &self.found
    }

    /// The lines of `text` that are not the first of a record.
    pub(super) fn later_lines(&mut self, text: &[u8]) -> &[Range<usize>] {
        debug_assert!(!self.separates, "paragraphs have no first line of their own");
        self.found.clear();
        self.matcher.select(text, true, &mut self.found);
        &self.found
    }

    /// Puts the records of `text` that have several lines into `records`. Returns false if more than
    /// `most_lines` lines are not the first of one.
    pub(super) fn long_records(
        &mut self,
        text: &[u8],
        most_lines: usize,
        records: &mut Vec<Range<usize>>,
    ) -> bool {
        records.clear();
        if self.later_lines(text).len() > most_lines {
            return false;
        }
        let runs = self.found.chunk_by(|line, next| line.end == next.start);
        let first_line = |end: usize| line_start(text, end.saturating_sub(1), self.terminator);
        records.extend(runs.map(|run| first_line(run[0].start)..run[run.len() - 1].end));
        true
    }

    /// The first in `text[within]`. It looks at twice as much each time, as most units are short.
    pub(super) fn first(&mut self, text: &[u8], within: Range<usize>) -> Option<Range<usize>> {
        let mut start = within.start;
        while start < within.end {
            let reach = (2 * start - within.start).min(within.end - 1);
            let end = line_end(&text[..within.end], reach, self.terminator);
            if let Some(line) = self.all(&text[start..end]).first() {
                return Some(start + line.start..start + line.end);
            }
            start = end;
        }
        None
    }

    /// The last in `text[within]`.
    pub(super) fn last(&mut self, text: &[u8], within: Range<usize>) -> Option<Range<usize>> {
        let (floor, text) = (within.start, &text[within]);
        let mut end = text.len();
        while end > 0 {
            let reach = (end - 1).saturating_sub(text.len() - end);
            let start = line_start(text, reach, self.terminator);
            if let Some(line) = self.all(&text[start..end]).last() {
                return Some(floor + start + line.start..floor + start + line.end);
            }
            end = start;
        }
        None
    }

    /// Where the unit that comes with such a line starts.
    pub(super) fn unit_start(&self, line: &Range<usize>) -> usize {
        if self.separates { line.end } else { line.start }
    }

    /// The units of `text`, which holds whole ones.
    pub(super) fn units(&mut self, text: &[u8]) -> impl Iterator<Item = Range<usize>> {
        self.all(text);
        let starts = std::iter::once(0).chain(self.found.iter().map(|line| self.unit_start(line)));
        let ends = self.found.iter().map(|line| line.start).chain([text.len()]);
        starts.zip(ends).map(|(start, end)| start..end).filter(|unit| !unit.is_empty())
    }
}

fn blank_line(terminator: u8) -> Program {
    let mut options = Options::default();
    options.terminator = if terminator == 0 { Terminator::Nul } else { Terminator::Newline };
    let query = xgrep_syntax::parse(&Sources::one(r"(?-m)^[ \t\r\f\v]*$"), &options);
    Program::new(query.expect("the pattern is fixed"), Tuning::default())
}
