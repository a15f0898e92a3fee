//! Which of several patterns selects a line, or has a match.
//!
//! A program runs all its patterns as one, and cannot say. So the list is bisected, with a program
//! for each half that is asked about: only reported lines pay, by the logarithm of its length.

mod literals;

use std::ops::{ControlFlow, Range};
use std::panic::RefUnwindSafe;
use std::sync::{Mutex, OnceLock, PoisonError};

use foldhash::HashMap;
use xgrep_engine::lines::{Match, Matcher, Program, Shown, line_end, line_start};
use xgrep_searcher::{Line, touching};
use xgrep_syntax::{Case, Options, Sources};

use literals::Literals;

/// The matchers that a thread keeps. Past this it drops those of the shortest runs of patterns.
const MOST_MATCHERS: usize = 1024;

type Compile<'a> = dyn Fn(&Sources, &Options) -> Option<Program> + Send + Sync + RefUnwindSafe + 'a;

/// The patterns of a search, for a sink that is to tell them apart.
pub struct Which<'a> {
    patterns: &'a [String],
    options: Options,
    spans_lines: bool,
    /// Whether a pattern may have a match on a line that it does not select.
    has_conditions: bool,
    compile: Box<Compile<'a>>,
    literals: OnceLock<Option<Literals>>,
}

impl<'a> Which<'a> {
    /// `patterns` are the alternatives of `program`, and `compile` makes a program of some of them
    /// in the way that it was made.
    pub fn new(
        patterns: &'a [String],
        program: &Program,
        compile: impl Fn(&Sources, &Options) -> Option<Program> + Send + Sync + RefUnwindSafe + 'a,
    ) -> Which<'a> {
        let mut options = program.query().options().clone();
        // Smart case is decided by all the patterns together.
        options.case =
            if program.query().ignores_case() { Case::Insensitive } else { Case::Sensitive };
        let (spans_lines, compile) = (program.spans_lines(), Box::new(compile));
        let has_conditions = program.query().terms().len() > 1;
        Which { patterns, options, spans_lines, has_conditions, compile, literals: OnceLock::new() }
    }

    fn literals(&self) -> Option<&Literals> {
        self.literals.get_or_init(|| Literals::new(self.patterns, &self.options)).as_ref()
    }

    fn matcher(&self, run: Range<usize>) -> Option<Matcher> {
        let mut sources =
            Sources { alternatives: self.patterns[run].to_vec(), ..Sources::default() };
        if self.spans_lines {
            // A filter adds no match, and this one makes the program take many lines at once too.
            sources.not.push(char::from(self.options.terminator.byte()).into());
        }
        let program = (self.compile)(&sources, &self.options);
        debug_assert!(program.is_some(), "some of the patterns fail where all of them compiled");
        Some(program?.matcher())
    }
}

/// A match whose pattern is sought.
#[derive(Clone, Copy)]
struct Sought {
    /// Its place among the matches of its line.
    index: usize,
    previous: Option<Match>,
    found: Match,
}

/// One thread's use of a [`Which`]. It counts patterns from 0.
pub(crate) struct Attribution<'a> {
    which: &'a Which<'a>,
    /// Never locked: the mutex is here because a sink is `Sync` and a matcher is not.
    matchers: Mutex<HashMap<Range<usize>, Option<Matcher>>>,
    sought: Vec<Sought>,
    patterns: Vec<usize>,
}

impl Clone for Attribution<'_> {
    fn clone(&self) -> Self {
        Attribution::new(self.which)
    }
}

impl<'a> Attribution<'a> {
    pub(crate) fn new(which: &'a Which<'a>) -> Attribution<'a> {
        Attribution { which, matchers: Mutex::default(), sought: Vec::new(), patterns: Vec::new() }
    }

    /// The first pattern that selects `line`. In a unit of several lines there may be none, and
    /// then it is the first that has a match there.
    pub(crate) fn of_line(&mut self, line: &Line<'_>, matcher: &mut Matcher) -> Option<usize> {
        let (bytes, count) = (line.bytes(), self.which.patterns.len());
        if let Some(first) = self.which.literals().and_then(|it| it.first_in_line(bytes)) {
            return first;
        }
        let mut selects = |run| self.matcher(run).is_some_and(|it| it.count(bytes, false) > 0);
        let mut run = 0..count;
        while run.len() > 1 {
            let middle = run.start.midpoint(run.end);
            run = if selects(run.start..middle) { run.start..middle } else { middle..run.end };
        }
        // Only the last pattern is reached without a test that it passed.
        if run.end < count || selects(run.clone()) {
            return Some(run.start);
        }
        self.of_matches(line, matcher).iter().copied().min()
    }

    /// Gives `each` the text of the first pattern of each line, for a run of lines too.
    pub(crate) fn of_each_row(
        &mut self,
        line: &Line<'_>,
        matcher: &mut Matcher,
        mut each: impl FnMut(&str),
    ) {
        let (texts, terminator) = (self.which.patterns, self.which.options.terminator.byte());
        let Some(matches) = line.matches else {
            return self.of_line(line, matcher).into_iter().for_each(|first| each(&texts[first]));
        };
        let (patterns, mut start) = (self.of_matches(line, matcher), line.range.start);
        while start < line.range.end {
            let row = start..line_end(line.block, start, terminator);
            first_on_row(matches, patterns, &row).into_iter().for_each(|first| each(&texts[first]));
            start = row.end;
        }
    }

    /// The pattern of each match of `line`.
    pub(crate) fn of_matches(&mut self, line: &Line<'_>, matcher: &mut Matcher) -> &[usize] {
        let mut sought = std::mem::take(&mut self.sought);
        sought.clear();
        let text = match line.matches {
            Some(matches) if self.which.spans_lines => self.list_run(line, matches, &mut sought),
            Some(matches) => return self.of_single_rows(line, matches, matcher),
            None => {
                matcher.matches(line.bytes(), Shown::Matches, |found| {
                    push(&mut sought, None, found);
                    ControlFlow::Continue(())
                });
                line.bytes()
            }
        };
        self.patterns.clear();
        let literals = self.which.literals();
        let by_text = |it: &Sought| literals?.first_equal_to(&text[it.found.start..it.found.end]);
        self.patterns.extend(sought.iter().map_while(by_text));
        if self.patterns.len() < sought.len() {
            self.patterns.resize(sought.len(), 0);
            self.bisect(text, &mut sought, 0..self.which.patterns.len());
            if self.which.has_conditions && !self.which.spans_lines {
                sought.iter().for_each(|&it| self.prefer_one_that_selects(text, it));
            }
        }
        self.sought = sought;
        &self.patterns
    }

    /// Lists the matches of a run of lines, as places in a text that has one more line on either
    /// side for assertions to see.
    fn list_run<'l>(
        &self,
        line: &Line<'l>,
        matches: &[Match],
        sought: &mut Vec<Sought>,
    ) -> &'l [u8] {
        let (Line { block, range, .. }, terminator) = (line, self.which.options.terminator.byte());
        let first = matches.first().map_or(range.start, |it| it.start.min(range.start));
        let last = matches.last().map_or(range.end, |it| it.end.max(range.end));
        let start = line_start(block, first.saturating_sub(1), terminator);
        // The search goes on as after a match that ends just before the run.
        let before = (first > start).then(|| Match { start: 0, end: first - start - 1, term: 0 });
        for found in matches {
            push(
                sought,
                before,
                Match { start: found.start - start, end: found.end - start, ..*found },
            );
        }
        &block[start..line_end(block, last, terminator)]
    }

    /// For a run of lines from a program that takes one line at a time.
    fn of_single_rows(
        &mut self,
        line: &Line<'_>,
        matches: &[Match],
        matcher: &mut Matcher,
    ) -> &[usize] {
        let (mut all, mut start) = (Vec::with_capacity(matches.len()), line.range.start);
        while start < line.range.end {
            let range = start..line_end(line.block, start, self.which.options.terminator.byte());
            start = range.end;
            all.extend(self.of_matches(&Line { range, matches: None, ..*line }, matcher));
        }
        self.patterns = all;
        &self.patterns
    }

    /// Finds the pattern of each of `sought`, which is known to be in `run`.
    fn bisect(&mut self, text: &[u8], sought: &mut [Sought], run: Range<usize>) {
        if run.len() <= 1 || sought.is_empty() {
            return sought.iter().for_each(|it| self.patterns[it.index] = run.start);
        }
        let middle = run.start.midpoint(run.end);
        let mut has = Vec::with_capacity(sought.len());
        if let Some(matcher) = self.matcher(run.start..middle) {
            let pairs = sought.iter().map(|it| (it.previous, it.found));
            matcher.confirm(text, pairs, |is_found| has.push(is_found));
        }
        has.resize(sought.len(), false);
        sought.iter().zip(has).for_each(|(it, has)| self.patterns[it.index] = usize::from(!has));
        sought.sort_by_key(|it| self.patterns[it.index]);
        let (earlier, later) =
            sought.split_at_mut(sought.partition_point(|it| self.patterns[it.index] == 0));
        self.bisect(text, earlier, run.start..middle);
        self.bisect(text, later, middle..run.end);
    }

    /// The first pattern with a match may not select the line, as `A & ~B` has the match `A` on
    /// any line with that. A later one that has both takes its place.
    fn prefer_one_that_selects(&mut self, line: &[u8], sought: Sought) {
        let first = self.patterns[sought.index];
        loop {
            let pattern = self.patterns[sought.index];
            if self.matcher(pattern..pattern + 1).is_some_and(|it| it.count(line, false) > 0) {
                return;
            }
            let (later, mut has_match) = (pattern + 1..self.which.patterns.len(), false);
            if !later.is_empty()
                && let Some(matcher) = self.matcher(later.clone())
            {
                let pair = [(sought.previous, sought.found)].into_iter();
                matcher.confirm(line, pair, |is_found| has_match = is_found);
            }
            if !has_match {
                self.patterns[sought.index] = first;
                return;
            }
            self.bisect(line, &mut [sought], later);
        }
    }

    fn matcher(&mut self, run: Range<usize>) -> Option<&mut Matcher> {
        let matchers = self.matchers.get_mut().unwrap_or_else(PoisonError::into_inner);
        if matchers.len() > MOST_MATCHERS {
            let shortest = self.which.patterns.len() / (MOST_MATCHERS / 2);
            matchers.retain(|run, _| run.len() > shortest);
        }
        matchers.entry(run.clone()).or_insert_with(|| self.which.matcher(run)).as_mut()
    }
}

fn push(sought: &mut Vec<Sought>, before_all: Option<Match>, found: Match) {
    let previous = sought.last().map(|it| it.found).or(before_all);
    sought.push(Sought { index: sought.len(), previous, found });
}

/// The first of the `patterns` of those `matches` that touch `row`.
pub(crate) fn first_on_row(
    matches: &[Match],
    patterns: &[usize],
    row: &Range<usize>,
) -> Option<usize> {
    let here = touching(matches, row);
    let first = matches.element_offset(here.first()?)?;
    patterns.iter().skip(first).take(here.len()).copied().min()
}

#[cfg(test)]
mod tests;
