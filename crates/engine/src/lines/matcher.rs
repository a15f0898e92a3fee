//! The matcher: one thread's caches for a program, and the searches that use them. Each automaton
//! is built on first use.

use std::ops::{ControlFlow, Range};

use super::replacement::TemplateGroups;
use super::replay::{IdleCaches, Replay};
use super::{Program, Replacement};
use crate::find::{Finder, Haystack};
use crate::foreign::MixedMatcher;
use crate::scan::selector::{Others, Selector};
use crate::vector::count_terminators;

/// Which terms' matches to find.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shown {
    /// The matches of the pattern.
    Matches,
    /// The matches of the pattern and also of the terms that only filter lines, for colouring.
    Highlights,
}

/// A match of one term.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Match {
    /// The offset of its first byte.
    pub start: usize,
    /// The offset after its last byte.
    pub end: usize,
    /// How many positive terms come before its own.
    pub term: usize,
}

/// A [`Program`] and the caches for running it.
pub struct Matcher {
    program: Program,
    /// Does all the work for a program with foreign terms.
    mixed: Option<Box<MixedMatcher>>,
    selector: Option<Box<Selector>>,
    /// By [`Shown`].
    finders: [Option<Box<Finder>>; 2],
    groups: TemplateGroups,
    replays: IdleCaches,
    /// The last replacement, kept for its allocation.
    made: Vec<u8>,
}

impl Matcher {
    pub(super) fn new(program: Program) -> Matcher {
        Matcher {
            mixed: program
                .has_foreign_terms()
                .then(|| Box::new(MixedMatcher::new(program.clone()))),
            program,
            selector: None,
            finders: [None, None],
            groups: TemplateGroups::default(),
            replays: IdleCaches::default(),
            made: Vec::new(),
        }
    }

    /// Appends the selected lines of `block`, or with `invert` the others, each with its terminator.
    /// The last line of the block may lack one.
    pub fn select(&mut self, block: &[u8], invert: bool, lines: &mut Vec<Range<usize>>) {
        if let Some(mixed) = &mut self.mixed {
            return mixed.select(block, invert, lines);
        }
        let terminator = self.program.compiled.terminator;
        let selector = self.selector();
        if selector.finds_the_rest == invert {
            return selector.find(block, &mut &mut |line| lines.push(line));
        }
        let mut others = Others::new(block, terminator, lines);
        selector.find(block, &mut others);
        others.finish();
    }

    /// How many lines [`Matcher::select`] would give.
    pub fn count(&mut self, block: &[u8], invert: bool) -> usize {
        if let Some(mixed) = &mut self.mixed {
            let mut lines = Vec::new();
            mixed.select(block, invert, &mut lines);
            return lines.len();
        }
        let terminator = self.program.compiled.terminator;
        let (selector, mut found) = (self.selector(), 0);
        selector.find(block, &mut found);
        if selector.finds_the_rest == invert {
            return found;
        }
        let unterminated = block.last().is_some_and(|&last| last != terminator);
        count_terminators(block, terminator) as usize + usize::from(unterminated) - found
    }

    /// Whether [`Matcher::select`] would give `line`, which must be a single line. For a long one
    /// this is quicker, as it does not look for the line's end.
    pub fn selects_line(&mut self, line: &[u8], invert: bool) -> bool {
        if self.mixed.is_some() || line.is_empty() {
            return self.count(line, invert) > 0;
        }
        let selector = self.selector();
        selector.finds_line(line) == (selector.finds_the_rest == invert)
    }

    /// Gives `each` the matches in `text`, from left to right. The text is one line with its
    /// terminator, if it has one, or all lines when the program [spans them](Program::spans_lines).
    pub fn matches(
        &mut self,
        text: &[u8],
        shown: Shown,
        mut each: impl FnMut(Match) -> ControlFlow<()>,
    ) {
        let haystack = self.program.haystack(text);
        if let Some(mixed) = &mut self.mixed {
            return mixed.matches(haystack, shown, each);
        }
        let finder = self.finder(haystack, shown);
        while finder.next(haystack).is_some_and(|found| each(found).is_continue()) {}
    }

    /// Like [`Matcher::matches`], with the empty matches that start where another match ends. Such
    /// a one is never shown, but it may be the only one on its line.
    pub fn matches_and_abutting(
        &mut self,
        text: &[u8],
        each: impl FnMut(Match) -> ControlFlow<()>,
    ) {
        self.matches_after(text, None, each);
    }

    /// Like [`Matcher::matches_and_abutting`], as if a match had ended at `previous_end`.
    #[doc(hidden)]
    pub fn matches_after(
        &mut self,
        text: &[u8],
        previous_end: Option<usize>,
        mut each: impl FnMut(Match) -> ControlFlow<()>,
    ) {
        let haystack = self.program.haystack(text);
        if let Some(mixed) = &mut self.mixed {
            let finder = mixed.finder(haystack, Shown::Matches);
            previous_end.into_iter().for_each(|end| finder.resume_after(end));
            while finder.next(haystack, true).is_some_and(|found| each(found).is_continue()) {}
            return;
        }
        let finder = self.finder(haystack, Shown::Matches);
        previous_end.into_iter().for_each(|end| finder.resume_after(end));
        while finder.next_or_abutting(haystack).is_some_and(|found| each(found).is_continue()) {}
    }

    /// A search of `text` that goes on beside this matcher's others, for questions about matches
    /// that were found before.
    #[doc(hidden)]
    pub fn replay<'t>(&self, text: &'t [u8]) -> Replay<'t> {
        Replay::new(&self.program, &self.replays, text)
    }

    /// Tells `each` whether this program also finds each of another program's `matches` in `text`.
    /// They come from left to right, each paired with its predecessor, at whose end the search
    /// resumes.
    pub fn confirm(
        &mut self,
        text: &[u8],
        matches: impl Iterator<Item = (Option<Match>, Match)>,
        mut each: impl FnMut(bool),
    ) {
        let mut replay = self.replay(text);
        for (previous, wanted) in matches {
            each(replay.finds(previous.map(|previous| previous.end), wanted));
        }
    }

    #[inline]
    fn finder(&mut self, haystack: Haystack, shown: Shown) -> &mut Finder {
        let program = &self.program;
        let finder = self.finders[shown as usize]
            .get_or_insert_with(|| Box::new(Finder::new(&program.compiled, program.wanted(shown))));
        finder.begin(haystack);
        finder
    }

    /// Appends to `out` what `replacement` makes of a match that was found in `text`.
    ///
    /// With look-around, `\K` or a foreign term, a call may search the text again. For all matches of
    /// a text, [`Matcher::replacements`] searches it once.
    pub fn replace(
        &mut self,
        text: &[u8],
        found: Match,
        replacement: &Replacement,
        out: &mut Vec<u8>,
    ) {
        self.replay(text).replace(found, replacement, out);
    }

    /// Gives `each` the matches in `text`, each with what `replacement` makes of it.
    pub fn replacements(
        &mut self,
        text: &[u8],
        replacement: &Replacement,
        mut each: impl FnMut(Match, &[u8]),
    ) {
        let (template, haystack) = (&replacement.template, self.program.haystack(text));
        if let Some(mixed) = &mut self.mixed {
            return mixed.replacements(haystack, replacement, &mut self.made, each);
        }
        self.finder(haystack, Shown::Matches);
        let Some(finder) = &mut self.finders[Shown::Matches as usize] else { return };
        while let Some(found) = finder.next(haystack) {
            let mut groups = self.groups.of(&self.program, template, found.term);
            if let Some(groups) = &mut groups {
                finder.resolve(groups, haystack, found);
            }
            self.made.clear();
            template.expand(text, found, |index| groups.as_ref()?.get(index), &mut self.made);
            each(found, &self.made);
        }
    }

    fn selector(&mut self) -> &mut Selector {
        self.selector.get_or_insert_with(|| {
            let (compiled, formula) = self.program.selecting();
            Box::new(Selector::new(compiled, &formula))
        })
    }
}
