//! Selecting lines in a whole input, where a match may cross them.
//!
//! A line has a term when one of the term's matches touches it. Selected lines that are adjacent
//! are reported as one run.

use std::ops::{ControlFlow, Range};

use xgrep_engine::lines::{Match, Matcher, Program};
use xgrep_syntax::Formula;

use crate::Config;
use crate::scan::{count_terminators, line_end, line_start};

/// What a multiline search found.
pub(crate) struct Selection {
    pub(crate) runs: Vec<Range<usize>>,
    pub(crate) matches: Vec<Match>,
    /// Whether each match selects its lines, so that counts and limits speak of matches.
    pub(crate) by_matches: bool,
}

/// One thread's matchers for the terms of a pattern. Empty until a formula needs them.
#[derive(Default)]
pub(crate) struct Terms(Vec<(Program, Matcher)>);

impl Terms {
    /// Selects at most `limit` matches or lines.
    pub(crate) fn select(
        &mut self,
        program: &Program,
        matcher: &mut Matcher,
        text: &[u8],
        config: &Config,
        limit: u64,
    ) -> Selection {
        let terminator = config.terminator;
        let by_matches = is_union(program.query().formula()) && !config.invert;
        let most = if by_matches { limit } else { u64::MAX };
        let mut matches = find(program, matcher, text, terminator, most);
        let selecting = &matches[..most.min(matches.len() as u64) as usize];
        let runs = by_matches.then(|| touched(selecting, text, terminator));
        // An empty match at the end of another, or of the text, selects its line and is not shown.
        matches.dedup_by(|found, before| found.end == before.end);
        matches.pop_if(|found| found.start == text.len());
        if let Some(runs) = runs {
            return Selection { runs, matches, by_matches };
        }
        if self.0.is_empty() {
            let terms = program.terms().into_iter();
            self.0 = terms.map(|term| (term.program.clone(), term.program.matcher())).collect();
        }
        let has: Vec<_> = (self.0.iter_mut())
            .map(|(term, matcher)| {
                touched(&find(term, matcher, text, terminator, u64::MAX), text, terminator)
            })
            .collect();
        let (mut runs, mut start, mut taken) = (Vec::new(), 0, 0);
        while start < text.len() && taken < limit {
            let end = line_end(text, start, terminator);
            if program.holds(|term| covers(&has[term], start)) != config.invert {
                taken += 1;
                if config.invert {
                    runs.push(start..end);
                } else {
                    extend(&mut runs, start..end);
                }
            }
            start = end;
        }
        Selection { runs, matches, by_matches }
    }
}

impl Selection {
    pub(crate) fn lines(&self, runs: usize, text: &[u8], terminator: u8) -> u64 {
        let lines =
            |run: &Range<usize>| 1 + count_terminators(&text[run.start..run.end - 1], terminator);
        self.runs.iter().take(runs).map(lines).sum()
    }
}

/// Whether the formula holds just where one of its terms does.
fn is_union(formula: &Formula) -> bool {
    match formula {
        Formula::Term(_) => true,
        Formula::Or(parts) => parts.iter().all(is_union),
        Formula::And(parts) => matches!(&parts[..], [only] if is_union(only)),
        Formula::Not(_) => false,
    }
}

/// The first `most` matches, and any others that start on their lines.
fn find(
    program: &Program,
    matcher: &mut Matcher,
    text: &[u8],
    terminator: u8,
    most: u64,
) -> Vec<Match> {
    let mut pieces = Vec::new();
    if program.spans_lines() {
        pieces.push(0..text.len());
    } else {
        matcher.select(text, false, &mut pieces);
    }
    // No line starts after the last terminator.
    let ends_line = text.last().is_none_or(|&last| last == terminator);
    let mut too_late = text.len() + usize::from(!ends_line);
    let mut matches = Vec::new();
    for piece in pieces {
        matcher.matches_and_abutting(&text[piece.clone()], |found| {
            let (start, end) = (piece.start + found.start, piece.start + found.end);
            if start >= too_late {
                return ControlFlow::Break(());
            }
            let found = Match { start, end, term: found.term };
            matches.push(found);
            if matches.len() as u64 == most {
                too_late = line_end(text, last_place(&found), terminator);
            }
            ControlFlow::Continue(())
        });
    }
    matches
}

/// The runs of lines that `matches` touch.
fn touched(matches: &[Match], text: &[u8], terminator: u8) -> Vec<Range<usize>> {
    let mut runs: Vec<Range<usize>> = Vec::new();
    for found in matches {
        let last = last_place(found);
        let covered = runs.last().map_or(0, |run| run.end);
        if last >= covered {
            let from = found.start.max(covered);
            extend(&mut runs, line_start(text, from, terminator)..line_end(text, last, terminator));
        }
    }
    runs
}

/// The place of its last byte, or of itself if it is empty.
fn last_place(found: &Match) -> usize {
    found.end.saturating_sub(1).max(found.start)
}

fn extend(runs: &mut Vec<Range<usize>>, lines: Range<usize>) {
    match runs.last_mut() {
        Some(run) if run.end >= lines.start => run.end = lines.end,
        _ => runs.push(lines),
    }
}

fn covers(runs: &[Range<usize>], at: usize) -> bool {
    runs.get(runs.partition_point(|run| run.end <= at)).is_some_and(|run| run.start <= at)
}
