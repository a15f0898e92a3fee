//! Selecting lines in a whole input, where a match may cross them.
//!
//! A line has a term when one of the term's matches touches it. Selected lines that are adjacent
//! are reported as one run.

use std::ops::{ControlFlow, Range};

use xgrep_engine::lines::{Match, Matcher, Program, Shown};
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
        let matches = find(program, matcher, text, terminator, most);
        if by_matches {
            return Selection { runs: touched(&matches, text, terminator), matches, by_matches };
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
    let mut matches = Vec::new();
    for piece in pieces {
        matcher.matches(&text[piece.clone()], Shown::Matches, |found| {
            let (start, end) = (piece.start + found.start, piece.start + found.end);
            if matches.len() as u64 == most || (ends_line && start == text.len()) {
                return ControlFlow::Break(());
            }
            matches.push(Match { start, end, term: found.term });
            ControlFlow::Continue(())
        });
    }
    matches
}

/// The runs of lines that `matches` touch.
fn touched(matches: &[Match], text: &[u8], terminator: u8) -> Vec<Range<usize>> {
    let mut runs: Vec<Range<usize>> = Vec::new();
    for found in matches {
        let last = if found.end > found.start { found.end - 1 } else { found.start };
        let covered = runs.last().map_or(0, |run| run.end);
        if last >= covered {
            let from = found.start.max(covered);
            extend(&mut runs, line_start(text, from, terminator)..line_end(text, last, terminator));
        }
    }
    runs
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
