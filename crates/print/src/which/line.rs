//! The patterns of one reported line and of its matches.
//!
//! The matches are taken one at a time, and each half of the list that is asked about keeps its own
//! search in step with them. So memory does not grow with the line, and time is linear in it unless
//! a half that is asked has far longer matches from the same starts.

use std::ops::Range;

use foldhash::HashMap;
use xgrep_engine::lines::{Match, Matcher, Replay, Starts, line_end, line_start};
use xgrep_searcher::{BlockFacts, Line, touching};

use super::{Attribution, ByRun};
use crate::block::Formatted;

/// The searches that are under way in the text of one block.
#[derive(Default)]
pub(crate) struct Searches<'t> {
    facts: BlockFacts<'t>,
    /// The current line, or all of the block for a program that spans lines.
    text: &'t [u8],
    starts: Starts<'t>,
    /// How many texts there have been. A search that was begun on an earlier one starts afresh.
    texts: u64,
    /// That of the whole list.
    whole: Option<Replay<'t>>,
    of_runs: ByRun<Option<(u64, Replay<'t>)>>,
    /// Whether a compound pattern selects the current line.
    selects_line: HashMap<usize, bool>,
}

impl<'t> Searches<'t> {
    pub(crate) fn new(facts: BlockFacts<'t>) -> Searches<'t> {
        Searches { facts, ..Searches::default() }
    }

    /// Goes on to this `part` of the `block`.
    fn begin(&mut self, block: &'t [u8], part: Range<usize>) {
        self.starts = self.facts.starts.from(part.start);
        (self.text, self.texts) = (&block[part], self.texts + 1);
        self.selects_line.clear();
    }
}

/// What is asked of a run of patterns.
#[derive(Clone, Copy)]
enum Question {
    SelectsLine,
    HasMatch,
    /// Whether it has this match, when it resumes at the end of the one before.
    Finds {
        previous_end: Option<usize>,
        found: Match,
    },
}

/// Answers for one selected line, or run of lines.
pub(crate) struct LinePatterns<'s, 'a, 't> {
    attribution: &'s mut Attribution<'a>,
    searches: &'s mut Searches<'t>,
    line: &'s Line<'t>,
    /// For a single line, the end of the match that was last asked about.
    previous_end: Option<usize>,
    /// For a run, the pattern of each of its matches.
    of_run: Vec<usize>,
}

impl<'a> Attribution<'a> {
    /// `matcher` is that of the search, and `searches` are of the line's block.
    pub(crate) fn on<'s, 't>(
        &'s mut self,
        line: &'s Line<'t>,
        matcher: &Matcher,
        searches: &'s mut Searches<'t>,
    ) -> Formatted<LinePatterns<'s, 'a, 't>> {
        if line.matches.is_none() {
            searches.begin(line.block, line.range.clone());
            let Searches { whole, text, starts, .. } = searches;
            whole.get_or_insert_with(|| matcher.replay(&[], *starts)).restart(text, *starts);
        }
        let mut patterns = LinePatterns {
            attribution: self,
            searches,
            line,
            previous_end: None,
            of_run: Vec::new(),
        };
        line.matches.map_or(Ok(()), |matches| patterns.list_run(matches))?;
        Ok(patterns)
    }
}

impl LinePatterns<'_, '_, '_> {
    /// Of the patterns that select the unit of a single line, the first that would select the line
    /// alone, or else the first that has a match there.
    pub(crate) fn of_line(&mut self) -> Option<usize> {
        let (which, place) = (self.attribution.which, self.line.range.start);
        let Searches { starts, facts, .. } = *self.searches;
        if let Some(literals) = self.attribution.literals() {
            return literals.first_alternative(self.line.bytes(), |it| starts.allows(it.start));
        }
        // The text of a line alone does not tell where its matches may start.
        if starts.is_limited() {
            let by_match =
                self.first(0..which.patterns.len(), Question::HasMatch, place, false, &mut None);
            return by_match.into_iter().chain(facts.selecting(place)?.next()).min();
        }
        let questions = [Question::SelectsLine, Question::HasMatch];
        questions
            .into_iter()
            .find_map(|it| self.first(0..which.patterns.len(), it, place, false, &mut None))
    }

    /// The pattern of a single line's next match.
    pub(crate) fn of_next_match(&mut self) -> Option<usize> {
        let found = self.searches.whole.as_mut()?.next_match()?;
        let previous_end = self.previous_end.replace(found.end);
        Some(self.of_match(previous_end, found, self.line.range.start))
    }

    /// The pattern of the match with this index in a run.
    pub(crate) fn of_match_in_run(&self, index: usize) -> Option<usize> {
        self.of_run.get(index).copied()
    }

    /// The first pattern that selects the row of a run that is at this place in the block.
    pub(crate) fn of_row(&mut self, row: Range<usize>) -> Option<usize> {
        let selecting = self.searches.facts.selecting(row.start).and_then(|mut all| all.next());
        let on_row = indexes_on(self.line.matches?, &row);
        let selects = |index: usize| {
            let pattern = self.of_run[index];
            self.selects(pattern, row.start).then_some(pattern)
        };
        on_row.filter_map(selects).chain(selecting).min()
    }

    /// The first pattern with a match on a `row` of a run whose matches have moved to `places`.
    pub(crate) fn of_replaced_row(&self, places: &[Match], row: &Range<usize>) -> Option<usize> {
        self.of_run.get(indexes_on(places, row))?.iter().copied().min()
    }

    fn list_run(&mut self, matches: &[Match]) -> Formatted<()> {
        let (Line { block, range, .. }, which) = (self.line, self.attribution.which);
        let Some(first) = matches.first() else { return Ok(()) };
        self.of_run.try_reserve_exact(matches.len())?;
        let (mut text, mut previous_end) = (0..0, None);
        if which.spans_lines {
            // One search serves all runs, and sees as far round each as a look-around does.
            if self.searches.texts == 0 {
                self.searches.begin(block, 0..block.len());
            }
            text = 0..usize::MAX;
            previous_end = match self.searches.facts.matches.element_offset(first) {
                Some(index) => self.searches.facts.matches[..index].last().map(|it| it.end),
                None => first.start.min(range.start).checked_sub(1),
            };
        }
        for &found in matches {
            if found.start >= text.end {
                let terminator = which.options.terminator.byte();
                text = line_start(block, found.start, terminator)
                    ..line_end(block, found.start, terminator);
                self.searches.begin(block, text.clone());
                previous_end = None;
            }
            let own =
                Match { start: found.start - text.start, end: found.end - text.start, ..found };
            let pattern =
                self.of_match(previous_end.replace(own.end), own, found.start.max(range.start));
            self.of_run.push(pattern);
        }
        Ok(())
    }

    /// The first pattern that has `found` and selects the unit at `place`, or else the first that has
    /// it: `A & ~B` has the match `A` also where it selects nothing.
    fn of_match(&mut self, previous_end: Option<usize>, found: Match, place: usize) -> usize {
        let (which, mut first) = (self.attribution.which, None);
        let text = &self.searches.text[found.start..found.end];
        let literal = self
            .attribution
            .literals()
            .and_then(|it| it.first_alternative(text, |span| span.len() == text.len()));
        let question = Question::Finds { previous_end, found };
        literal
            .or_else(|| self.first(0..which.patterns.len(), question, place, true, &mut first))
            .or(first)
            .unwrap_or(0)
    }

    /// The first pattern of `run` that answers yes and selects the unit at `place`. `has_yes` says that
    /// some pattern is known to answer yes. Sets `first_yes` to the first that does, if it is not set.
    fn first(
        &mut self,
        run: Range<usize>,
        question: Question,
        place: usize,
        has_yes: bool,
        first_yes: &mut Option<usize>,
    ) -> Option<usize> {
        if run.len() <= 1 {
            let pattern = run.clone().next().filter(|_| has_yes || self.answer(run, question))?;
            first_yes.get_or_insert(pattern);
            return self.selects(pattern, place).then_some(pattern);
        }
        let middle = run.start.midpoint(run.end);
        let (earlier, later) = (run.start..middle, middle..run.end);
        if !self.answer(earlier.clone(), question) {
            return self.first(later, question, place, has_yes, first_yes);
        }
        self.first(earlier, question, place, true, first_yes).or_else(|| {
            let has_yes = self.answer(later.clone(), question);
            has_yes.then(|| self.first(later, question, place, true, first_yes))?
        })
    }

    fn answer(&mut self, run: Range<usize>, question: Question) -> bool {
        let Searches { text, starts, texts, of_runs, .. } = self.searches;
        let patterns = self.attribution.which.patterns.len();
        match question {
            Question::SelectsLine => {
                self.attribution.matcher(run).is_some_and(|it| it.count(text, false) > 0)
            }
            Question::HasMatch => self
                .attribution
                .matcher(run)
                .is_some_and(|it| it.replay(text, *starts).next_match().is_some()),
            Question::Finds { previous_end, found } => {
                let begin =
                    || Some((*texts, self.attribution.matcher(run.clone())?.replay(text, *starts)));
                of_runs.get(run.clone(), patterns, begin).as_mut().is_some_and(|(begun, replay)| {
                    if std::mem::replace(begun, *texts) != *texts {
                        replay.restart(text, *starts);
                    }
                    replay.finds(previous_end, found)
                })
            }
        }
    }

    /// Whether `pattern`, which has a match in the unit at `place` or selects its line, selects it.
    fn selects(&mut self, pattern: usize, place: usize) -> bool {
        let which = self.attribution.which;
        if which.compound.binary_search(&pattern).is_err() {
            return true;
        }
        if let Some(mut selecting) = self.searches.facts.selecting(place) {
            return selecting.any(|it| it == pattern);
        }
        if let Some(&known) = self.searches.selects_line.get(&pattern) {
            return known;
        }
        let selects = which.spans_lines || self.answer(pattern..pattern + 1, Question::SelectsLine);
        self.searches.selects_line.insert(pattern, selects);
        selects
    }
}

/// The indexes of the `matches` that touch `row`.
fn indexes_on(matches: &[Match], row: &Range<usize>) -> Range<usize> {
    let here = touching(matches, row);
    let first = here.first().and_then(|first| matches.element_offset(first)).unwrap_or(0);
    first..first + here.len()
}
