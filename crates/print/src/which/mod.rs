//! Which of several patterns selects a line, or has a match.
//!
//! A program runs all its patterns as one, and cannot say. So the list is bisected, with a program
//! for each half that is asked about: only reported lines pay, by the logarithm of its length. A long
//! list of plain literals is spared that, since the engine's search for them knows which it has found.

mod line;

use std::ops::Range;
use std::panic::RefUnwindSafe;
use std::sync::{Mutex, PoisonError};

use foldhash::HashMap;
use xgrep_engine::lines::{Matcher, Program};
use xgrep_syntax::{Case, Dialect, Options, Sources};

pub(crate) use line::{LinePatterns, Searches};

/// The matchers that a thread keeps. Past this it drops those of the shortest runs of patterns.
const MOST_MATCHERS: usize = 1024;

type Compile<'a> = dyn Fn(&Sources, &Options) -> Option<Program> + Send + Sync + RefUnwindSafe + 'a;

/// The patterns of a search, for a sink that is to tell them apart.
pub struct Which<'a> {
    patterns: &'a [String],
    options: Options,
    spans_lines: bool,
    /// In order, the patterns that may have a match in a unit which they do not select.
    compound: Vec<usize>,
    compile: Box<Compile<'a>>,
    /// The program, if its plain alternatives are just the patterns.
    literals: Option<Program>,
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
        let compound = program.query().compound_alternatives().iter().map(|it| it.0).collect();
        // Without operators each pattern is at most one alternative, so equal counts show that it is one.
        let is_one =
            |it: &String| options.dialect == Dialect::Fixed || !it.contains(['|', '&', '~', '{']);
        let are_literals =
            patterns.iter().all(is_one) && program.plain_alternatives() == Some(patterns.len());
        let literals = are_literals.then(|| program.clone());
        Which { patterns, options, spans_lines, compound, compile, literals }
    }

    /// The pattern with this index.
    pub(crate) fn text(&self, pattern: usize) -> &'a str {
        &self.patterns[pattern]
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

/// One thread's use of a [`Which`]. It counts patterns from 0.
pub(crate) struct Attribution<'a> {
    which: &'a Which<'a>,
    /// Never locked: the mutex is here because a sink is `Sync` and a matcher is not.
    matchers: Mutex<ByRun<Option<Matcher>>>,
    literals: Option<Mutex<Matcher>>,
}

impl Clone for Attribution<'_> {
    fn clone(&self) -> Self {
        Attribution::new(self.which)
    }
}

impl<'a> Attribution<'a> {
    pub(crate) fn new(which: &'a Which<'a>) -> Attribution<'a> {
        let literals = which.literals.as_ref().map(|program| program.matcher().into());
        Attribution { which, matchers: Mutex::default(), literals }
    }

    /// The matcher that tells the patterns apart, if they are all plain literals.
    fn literals(&mut self) -> Option<&mut Matcher> {
        Some(self.literals.as_mut()?.get_mut().unwrap_or_else(PoisonError::into_inner))
    }

    fn matcher(&mut self, run: Range<usize>) -> Option<&mut Matcher> {
        let matchers = self.matchers.get_mut().unwrap_or_else(PoisonError::into_inner);
        let make = || self.which.matcher(run.clone());
        matchers.get(run.clone(), self.which.patterns.len(), make).as_mut()
    }
}

/// A cache with a value for each run of patterns that has been asked about.
struct ByRun<T>(HashMap<Range<usize>, T>);

impl<T> Default for ByRun<T> {
    fn default() -> ByRun<T> {
        ByRun(HashMap::default())
    }
}

impl<T> ByRun<T> {
    /// `patterns` is the length of the whole list.
    #[inline]
    fn get(&mut self, run: Range<usize>, patterns: usize, make: impl FnOnce() -> T) -> &mut T {
        if self.0.len() > MOST_MATCHERS {
            self.0.retain(|run, _| run.len() > patterns / (MOST_MATCHERS / 4));
        }
        self.0.entry(run).or_insert_with(make)
    }
}

#[cfg(test)]
mod tests;
