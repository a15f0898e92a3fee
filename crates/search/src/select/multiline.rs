//! Selecting lines where a match may cross them.
//!
//! A line has a term when one of the term's matches touches it. Selected lines that are adjacent
//! are reported as one run. A block ends where no match does, or else, if the sink can take that,
//! in a match, whose overhang the next block inherits.

use std::ops::{ControlFlow, Range};

use xgrep_engine::lines::{
    Cuts, Match, Matcher, Overhang, Overhangs, Program, Starts, count_terminators, line_end,
    line_start,
};
use xgrep_syntax::Formula;

use super::passes::short_pieces;
use super::terms::Compound;
use super::{Request, Selection, Selector};
use crate::config::{Config, Detail, MatchUse, Needs};
use crate::input::Boundary;
use crate::system::memory::{self, Fallible};

/// Past this length a block that has no end yet is examined only when it has grown by an eighth,
/// which keeps the time linear.
const EXAMINED_EACH_TIME: usize = 1 << 20;

pub(super) struct Multiline {
    whole: Search,
    /// A search for each term, unless each match of the whole selects its lines.
    terms: Option<Vec<Search>>,
    compound: Compound,
    invert: bool,
    needs: Needs,
    /// Made for the first input that has more than one block. `Some(None)` if none can be cut.
    cuts: Option<Option<Cuts>>,
    /// The most matches, or with `terms` lines, that an input may select, and how many it has.
    max_count: Option<u64>,
    taken: u64,
}

/// Finds the matches of the pattern, or of one term.
struct Search {
    program: Program,
    matcher: Matcher,
    terminator: u8,
}

impl Multiline {
    pub(super) fn new(program: &Program, config: &Config, mut needs: Needs) -> Multiline {
        let by_matches = is_union(program.query().formula()) && !config.invert;
        // A run without a match counts as one, so its parts would count as more.
        let counts_bare_runs = !by_matches && needs.detail == Detail::AllLines;
        needs.whole_runs = (needs.whole_runs || counts_bare_runs) && !config.invert;
        let search = |program: Program| Search {
            matcher: program.matcher(),
            program,
            terminator: config.terminator,
        };
        let terms = || program.terms().into_iter().map(|term| search(term.program)).collect();
        Multiline {
            whole: search(program.clone()),
            terms: (!by_matches).then(terms),
            compound: Compound::new(program, needs),
            invert: config.invert,
            needs,
            cuts: None,
            max_count: config.max_count,
            taken: 0,
        }
    }

    /// Selects the lines of the first `limit` matches. Returns how many of those end in this block.
    fn select_by_matches(
        &mut self,
        limit: u64,
        text: &[u8],
        request: Request<'_>,
        selection: &mut Selection,
    ) -> Fallible<u64> {
        let (inherited, terminator) = (request.inherited.of_program(), self.whole.terminator);
        let (mut shown, mut taken, mut ended) = (Shown::new(text, self.needs.matches), 0, 0);
        self.whole.each_match(text, request, inherited, limit, |found| {
            if taken < limit {
                touch(&mut selection.ranges, found, text, terminator)?;
                (taken, ended) = (taken + 1, ended + u64::from(found.end <= text.len()));
            }
            shown.add(found, selection)
        })?;
        shown.finish(selection)?;
        // The block before has counted the match that reaches into this one.
        let is_continued = taken > 0 && inherited.is_some_and(|it| it.start.is_none());
        if let Some(count) = selection.match_counts.first_mut().filter(|_| is_continued) {
            *count -= 1;
        }
        // Only the last run can be selected by a match that is not shown, and it counts once.
        let is_bare =
            |run: &Range<usize>| shown.last.is_none_or(|it| last_place(it, text) < run.start);
        selection.count = shown.count + u64::from(selection.ranges.last().is_some_and(is_bare))
            - u64::from(is_continued);
        Ok(ended)
    }

    /// Selects the first `limit` lines on which the formula holds, and returns how many there are.
    fn select_by_terms(
        &mut self,
        limit: u64,
        text: &[u8],
        request: Request<'_>,
        selection: &mut Selection,
    ) -> Fallible<u64> {
        let (terminator, mut touched) = (self.whole.terminator, Vec::new());
        for (index, term) in self.terms.iter_mut().flatten().enumerate() {
            let (inherited, mut runs) = (request.inherited.of_term(index), Vec::new());
            let add = |found| touch(&mut runs, found, text, terminator);
            term.each_match(text, request, inherited, u64::MAX, add)?;
            touched.push(runs);
        }
        let mut start = 0;
        while start < text.len() && selection.count < limit {
            let line = start..line_end(text, start, terminator);
            let has = |term: usize| covers(&touched[term], line.start);
            start = line.end;
            if self.whole.program.holds(has) != self.invert {
                self.compound.note(&line, |it| it.holds(&has), &mut selection.selecting)?;
                selection.count += 1;
                let add = if self.invert { memory::push } else { extend };
                add(&mut selection.ranges, line)?;
            }
        }
        let mut shown = Shown::new(text, self.needs.matches);
        let is_used = match self.needs.matches {
            MatchUse::None => false,
            MatchUse::Count => !self.invert,
            MatchUse::Parts | MatchUse::Whole | MatchUse::Every => true,
        };
        if is_used && selection.count > 0 {
            let (inherited, add) = (request.inherited.of_program(), |it| shown.add(it, selection));
            self.whole.each_match(text, request, inherited, u64::MAX, add)?;
        }
        shown.finish(selection).map(|()| selection.count)
    }

    /// Selects in `text`, all of which is searched.
    fn select_in(
        &mut self,
        text: &[u8],
        request: Request<'_>,
        selection: &mut Selection,
    ) -> Fallible {
        let room = self.max_count.map_or(u64::MAX, |most| most - self.taken);
        if room == 0 {
            return Ok(());
        }
        let limit = self.needs.detail.most_selected(Some(room));
        let taken = match self.terms {
            Some(_) => self.select_by_terms(limit, text, request, selection)?,
            None => self.select_by_matches(limit, text, request, selection)?,
        };
        self.taken += taken;
        selection.reaches_limit = taken == room;
        let lines = |run: &Range<usize>| {
            1 + count_terminators(&text[run.start..run.end - 1], self.whole.terminator)
        };
        selection.lines = selection.ranges.iter().map(lines).sum();
        Ok(())
    }

    fn cuts(&mut self) -> Option<&mut Cuts> {
        let new_cuts = || {
            let cuts = Cuts::new(&self.whole.program, self.needs.whole_runs);
            let how = if cuts.is_some() { "in blocks" } else { "only whole" };
            log::debug!("the pattern lets inputs be searched {how}");
            cuts
        };
        self.cuts.get_or_insert_with(new_cuts).as_mut()
    }
}

impl Selector for Multiline {
    fn begin(&mut self) {
        self.taken = 0;
    }

    fn looks_ahead(&self) -> bool {
        true
    }

    fn boundary(&mut self) -> Option<&mut dyn Boundary> {
        Some(self)
    }

    fn select(&mut self, text: &[u8], request: Request<'_>, selection: &mut Selection) -> Fallible {
        let Request { seen, searched, .. } = request;
        if matches!(searched, [all] if *all == (0..seen.len())) {
            return self.select_in(text, request, selection);
        }
        // Each stretch of a window is a text of its own, so that no match leaves it.
        let (mut of_stretch, none) = (Selection::default(), &Overhangs::default());
        for &Range { start, end } in searched.iter().take_while(|it| it.start < text.len()) {
            let inherited = if start == 0 { request.inherited } else { none };
            let request = Request { seen: &seen[start..end], inherited, ..request };
            of_stretch.clear();
            self.select_in(&text[start..end.min(text.len())], request, &mut of_stretch)?;
            selection.append(&of_stretch, start)?;
        }
        Ok(())
    }
}

impl Boundary for Multiline {
    fn last_cut(
        &mut self,
        lines: &[u8],
        examined: usize,
        overhangs: &mut Overhangs,
    ) -> Option<usize> {
        let eighths = |length: usize| length >> (lines.len().ilog2() - 3);
        if lines.len() > EXAMINED_EACH_TIME && eighths(examined) == eighths(lines.len()) {
            return None;
        }
        let (needs, by_matches) = (self.needs, self.terms.is_none());
        let cuts = self.cuts()?;
        let may_split_matches = match needs.matches {
            _ if needs.whole_runs => false,
            MatchUse::Whole | MatchUse::Every => false,
            MatchUse::None if !(by_matches && needs.detail == Detail::Count) => true,
            MatchUse::None | MatchUse::Count | MatchUse::Parts => !cuts.may_match_empty(),
        };
        let cut =
            if may_split_matches { cuts.last_through(lines, overhangs) } else { cuts.last(lines) };
        // The answer to "is there one?" must not wait for the end of a match that goes on and on.
        let rest = &lines[cut.unwrap_or(0)..];
        let is_answered = (by_matches && needs.detail == Detail::Existence)
            && (overhangs.is_empty() && !rest.is_empty() && cuts.has_sure_match(rest));
        if is_answered { Some(lines.len()) } else { cut }
    }

    fn cut_in_tail(&mut self, tail: &[u8]) -> Option<usize> {
        self.cuts()?.last_in_tail(tail)
    }
}

impl Search {
    /// Gives `each` the first `most` matches that start in `text`, and any others that start on their
    /// lines. What is seen begins with `text`, and has the ends of those matches.
    fn each_match(
        &mut self,
        text: &[u8],
        Request { seen, structure, .. }: Request<'_>,
        inherited: Option<Overhang>,
        most: u64,
        mut each: impl FnMut(Match) -> Fallible,
    ) -> Fallible {
        let Search { program, matcher, terminator } = self;
        // No line starts after the last terminator.
        let ends_line = text.last().is_none_or(|last| last == terminator);
        let (mut too_late, mut count) = (text.len() + usize::from(!ends_line), 0);
        let mut result = Ok(());
        let mut take = |found: Match| {
            if found.start >= too_late || result.is_err() {
                return ControlFlow::Break(());
            }
            (result, count) = (each(found), count + 1);
            if count == most {
                too_late = line_end(text, last_place(found, text), *terminator);
            }
            ControlFlow::Continue(())
        };
        if program.spans_lines() {
            // A text without any match need not be parsed.
            if structure.limits_starts() && !matcher.has_match_at(seen, Starts::ANYWHERE) {
                return Ok(());
            }
            // An input that failed or shrank may have lost the end of the inherited match.
            let inherited =
                inherited.map(|it| (it.start.unwrap_or(0), it.end.min(seen.len()), it.term));
            let first = inherited.map(|(start, end, term)| Match { start, end, term });
            if first.is_none_or(|first| take(first).is_continue()) {
                matcher.matches_after(seen, structure.starts(), first.map(|first| first.end), take);
            }
            return result;
        }
        let mut lines = Vec::new();
        for piece in short_pieces(text, *terminator) {
            matcher.select(&text[piece.clone()], false, &mut lines);
            for line in lines.drain(..) {
                let shift = piece.start + line.start;
                let starts = structure.starts().from(shift);
                matcher.matches_after(
                    &text[shift..piece.start + line.end],
                    starts,
                    None,
                    |found| {
                        take(Match { start: shift + found.start, end: shift + found.end, ..found })
                    },
                );
            }
        }
        result
    }
}

/// Keeps what the sink needs of the matches that are shown.
struct Shown {
    wanted: MatchUse,
    text_length: usize,
    count: u64,
    last: Option<Match>,
    /// The runs before this one end before the next match.
    run: usize,
}

impl Shown {
    fn new(text: &[u8], wanted: MatchUse) -> Shown {
        Shown { wanted, text_length: text.len(), count: 0, last: None, run: 0 }
    }

    /// Takes the next match. The runs that it touches must be in `selection` already.
    #[inline]
    fn add(&mut self, found: Match, selection: &mut Selection) -> Fallible {
        // An empty match at the end of another, or of the text, selects its line and is not shown.
        let is_at_end = found.start == self.text_length && self.wanted != MatchUse::Every;
        if self.last.is_some_and(|last| last.end == found.end) || is_at_end {
            return Ok(());
        }
        (self.count, self.last) = (self.count + 1, Some(found));
        match self.wanted {
            MatchUse::None => Ok(()),
            MatchUse::Parts | MatchUse::Whole | MatchUse::Every => {
                memory::push(&mut selection.matches, found)
            }
            MatchUse::Count => {
                give_each_run_a_count(selection)?;
                let Selection { ranges: runs, match_counts, .. } = selection;
                self.run +=
                    runs[self.run..].iter().take_while(|run| run.end <= found.start).count();
                let touched = runs[self.run..]
                    .iter()
                    .take_while(|run| run.start < found.end.max(found.start + 1));
                match_counts[self.run..][..touched.count()]
                    .iter_mut()
                    .for_each(|count| *count += 1);
                Ok(())
            }
        }
    }

    /// A run that shows no match counts as one.
    fn finish(&mut self, selection: &mut Selection) -> Fallible {
        if self.wanted == MatchUse::Count {
            give_each_run_a_count(selection)?;
            selection.match_counts.iter_mut().for_each(|count| *count = 1.max(*count));
        }
        Ok(())
    }
}

#[inline]
fn give_each_run_a_count(Selection { ranges, match_counts, .. }: &mut Selection) -> Fallible {
    memory::reserve(match_counts, ranges.len() - match_counts.len())?;
    match_counts.resize(ranges.len(), 0);
    Ok(())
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

/// Adds the lines of `text` that `found` touches to `runs`, which are those of the matches before it.
#[inline]
fn touch(runs: &mut Vec<Range<usize>>, found: Match, text: &[u8], terminator: u8) -> Fallible {
    let (last, covered) = (last_place(found, text), runs.last().map_or(0, |run| run.end));
    if last < covered {
        return Ok(());
    }
    let from = found.start.max(covered);
    extend(runs, line_start(text, from, terminator)..line_end(text, last, terminator))
}

/// The place of its last byte, or of itself if it is empty, as far as `text` goes.
fn last_place(found: Match, text: &[u8]) -> usize {
    found.end.saturating_sub(1).max(found.start).min(text.len())
}

fn extend(runs: &mut Vec<Range<usize>>, lines: Range<usize>) -> Fallible {
    match runs.last_mut() {
        Some(run) if run.end >= lines.start => run.end = lines.end,
        _ => memory::push(runs, lines)?,
    }
    Ok(())
}

fn covers(runs: &[Range<usize>], at: usize) -> bool {
    runs.get(runs.partition_point(|run| run.end <= at)).is_some_and(|run| run.start <= at)
}
