//! Selecting lines where a match may cross them. A block ends only where no match does.
//!
//! A line has a term when one of the term's matches touches it. Selected lines that are adjacent
//! are reported as one run.

use std::ops::{ControlFlow, Range};

use xgrep_engine::lines::{Cuts, Match, Matcher, Program, count_terminators, line_end, line_start};
use xgrep_syntax::Formula;

use super::{Request, Selection, Selector};
use crate::config::{Config, Detail};
use crate::input::Boundary;

/// Past this length a block that has no end yet is examined only when it has grown by an eighth,
/// which keeps the time linear.
const EXAMINED_EACH_TIME: usize = 1 << 20;

pub(super) struct Multiline {
    program: Program,
    matcher: Matcher,
    /// A matcher for each term, unless each match of the whole selects its lines.
    terms: Option<Vec<(Program, Matcher)>>,
    terminator: u8,
    invert: bool,
    keeps_runs_whole: bool,
    /// Made for the first input that has more than one block. `Some(None)` if none can be cut.
    cuts: Option<Option<Cuts>>,
    /// The most matches, or without `terms` lines, that one block and one input may select.
    most_in_block: u64,
    max_count: Option<u64>,
    taken: u64,
}

impl Multiline {
    pub(super) fn new(
        program: &Program,
        config: &Config,
        detail: Detail,
        needs_whole_runs: bool,
    ) -> Multiline {
        let by_matches = is_union(program.query().formula()) && !config.invert;
        // A run without a match counts as one, so its parts would count as more.
        let counts_bare_runs = !by_matches && detail == Detail::AllLines;
        let with_matcher = |program: Program| (program.clone(), program.matcher());
        let terms = || program.terms().into_iter().map(|term| with_matcher(term.program)).collect();
        Multiline {
            program: program.clone(),
            matcher: program.matcher(),
            terms: (!by_matches).then(terms),
            terminator: config.terminator,
            invert: config.invert,
            keeps_runs_whole: (needs_whole_runs || counts_bare_runs) && !config.invert,
            cuts: None,
            most_in_block: if detail == Detail::Existence { 1 } else { u64::MAX },
            max_count: config.max_count,
            taken: 0,
        }
    }

    /// Selects at most `limit` matches or lines of `text`, which `seen` begins with, and returns how
    /// many it did.
    fn select_up_to(
        &mut self,
        limit: u64,
        text: &[u8],
        seen: &[u8],
        selection: &mut Selection,
    ) -> u64 {
        let Selection { ranges: runs, matches, .. } = selection;
        let terminator = self.terminator;
        let most = if self.terms.is_none() { limit } else { u64::MAX };
        *matches = find(&self.program, &mut self.matcher, (text, seen), terminator, most);
        let mut taken = 0;
        if let Some(terms) = &mut self.terms {
            let touched_by = |(term, matcher): &mut (Program, Matcher)| {
                touched(&find(term, matcher, (text, seen), terminator, u64::MAX), text, terminator)
            };
            let (has, mut start): (Vec<_>, _) = (terms.iter_mut().map(touched_by).collect(), 0);
            while start < text.len() && taken < limit {
                let end = line_end(text, start, terminator);
                if self.program.holds(|term| covers(&has[term], start)) != self.invert {
                    taken += 1;
                    if self.invert { runs.push(start..end) } else { extend(runs, start..end) }
                }
                start = end;
            }
        } else {
            taken = limit.min(matches.len() as u64);
            *runs = touched(&matches[..taken as usize], text, terminator);
        }
        // An empty match at the end of another, or of the text, selects its line and is not shown.
        matches.dedup_by(|found, before| found.end == before.end);
        matches.pop_if(|found| found.start == text.len());
        taken
    }
}

impl Selector for Multiline {
    fn begin(&mut self) {
        self.taken = 0;
    }

    fn boundary(&mut self) -> Option<&mut dyn Boundary> {
        Some(self)
    }

    fn select(&mut self, text: &[u8], request: Request<'_>, selection: &mut Selection) {
        let room = self.max_count.map_or(u64::MAX, |most| most - self.taken);
        if room == 0 {
            return;
        }
        let taken = self.select_up_to(room.min(self.most_in_block), text, request.seen, selection);
        self.taken += taken;
        selection.reaches_limit = taken == room;
        let lines = |run: &Range<usize>| {
            1 + count_terminators(&text[run.start..run.end - 1], self.terminator)
        };
        selection.lines = selection.ranges.iter().map(lines).sum();
        // Only the last run can be selected by a match that is not shown, and it counts once.
        let is_unshown = |run: &Range<usize>| touching(&selection.matches, run).is_empty();
        selection.count = match self.terms {
            Some(_) => selection.lines,
            None => {
                selection.matches.len() as u64
                    + u64::from(selection.ranges.last().is_some_and(is_unshown))
            }
        };
    }
}

impl Boundary for Multiline {
    fn last_cut(&mut self, lines: &[u8], examined: usize) -> Option<usize> {
        let eighths = |length: usize| length >> (lines.len().ilog2() - 3);
        if lines.len() > EXAMINED_EACH_TIME && eighths(examined) == eighths(lines.len()) {
            return None;
        }
        let new_cuts = || {
            let cuts = Cuts::new(&self.program, self.keeps_runs_whole);
            log::debug!(
                "the pattern lets inputs be searched {}",
                if cuts.is_some() { "in blocks" } else { "only whole" }
            );
            cuts
        };
        self.cuts.get_or_insert_with(new_cuts).as_mut()?.last(lines)
    }
}

/// Those of the ordered matches that touch `lines`.
pub fn touching<'a>(found: &'a [Match], lines: &Range<usize>) -> &'a [Match] {
    let first = found.partition_point(|one| one.start < lines.start && one.end <= lines.start);
    let end = found.partition_point(|one| one.start < lines.end);
    &found[first..end]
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

/// The first `most` matches that start in `text`, and any others that start on their lines.
fn find(
    program: &Program,
    matcher: &mut Matcher,
    (text, seen): (&[u8], &[u8]),
    terminator: u8,
    most: u64,
) -> Vec<Match> {
    let mut pieces = Vec::new();
    if program.spans_lines() {
        pieces.push(0..seen.len());
    } else {
        matcher.select(text, false, &mut pieces);
    }
    // No line starts after the last terminator.
    let ends_line = text.last().is_none_or(|&last| last == terminator);
    let mut too_late = text.len() + usize::from(!ends_line);
    let mut matches = Vec::new();
    for piece in pieces {
        matcher.matches_and_abutting(&seen[piece.clone()], |found| {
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
