//! The matcher: one thread's caches for a program, and the searches that use them. Each automaton
//! is built on first use.

use std::ops::{ControlFlow, Range};

use super::program::Selecting;
use super::replay::{IdleFinders, Replay};
use super::{Match, Program, Replacement, Starts};
use crate::dfa::Haystack;
use crate::find::Demand;
use crate::literal::Scratch;
use crate::plan::{Finder, FormulaSelector, LineSelector};

/// Which terms' matches to find.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shown {
    /// The matches of the pattern.
    Matches,
    /// The matches of the pattern and also of the terms that only filter lines, for colouring.
    Highlights,
}

/// A [`Program`] and the caches for running it.
pub struct Matcher {
    program: Program,
    selector: Option<AnySelector>,
    /// By [`Shown`].
    finders: [Option<Box<Finder>>; 2],
    replays: IdleFinders,
    /// The last replacement, kept for its allocation.
    made: Vec<u8>,
    /// For [`Matcher::first_alternative`].
    scratch: Scratch,
}

enum AnySelector {
    Regular(Box<LineSelector>),
    WithForeignTerms(Box<FormulaSelector>),
}

impl Matcher {
    pub(super) fn new(program: Program) -> Matcher {
        Matcher {
            program,
            selector: None,
            finders: [None, None],
            replays: IdleFinders::default(),
            made: Vec::new(),
            scratch: Scratch::default(),
        }
    }

    /// Appends the selected lines of `block`, or with `invert` the others, each with its terminator.
    /// The last line of the block may lack one.
    pub fn select(&mut self, block: &[u8], invert: bool, lines: &mut Vec<Range<usize>>) {
        match self.selector() {
            AnySelector::Regular(selector) => selector.select(block, invert, lines),
            AnySelector::WithForeignTerms(selector) => lines.extend(selector.select(block, invert)),
        }
    }

    /// How many lines [`Matcher::select`] would give.
    pub fn count(&mut self, block: &[u8], invert: bool) -> usize {
        match self.selector() {
            AnySelector::Regular(selector) => selector.count(block, invert),
            AnySelector::WithForeignTerms(selector) => selector.select(block, invert).len(),
        }
    }

    /// Whether [`Matcher::select`] would give `line`, which must be a single line. For a long one
    /// this is quicker, as it does not look for the line's end.
    pub fn selects_line(&mut self, line: &[u8], invert: bool) -> bool {
        match self.selector() {
            AnySelector::Regular(selector) if !line.is_empty() => {
                selector.selects_line(line, invert)
            }
            _ => self.count(line, invert) > 0,
        }
    }

    /// Gives `each` the matches in `text`, from left to right. The text is one line with its
    /// terminator, if it has one, or all lines when the program [spans them](Program::spans_lines).
    pub fn matches(
        &mut self,
        text: &[u8],
        shown: Shown,
        each: impl FnMut(Match) -> ControlFlow<()>,
    ) {
        self.matches_at(text, Starts::ANYWHERE, shown, each);
    }

    /// Like [`Matcher::matches`], where a match may begin only at `starts`.
    #[doc(hidden)]
    #[inline]
    pub fn matches_at(
        &mut self,
        text: &[u8],
        starts: Starts<'_>,
        shown: Shown,
        mut each: impl FnMut(Match) -> ControlFlow<()>,
    ) {
        let (finder, haystack) = begun(&self.program, &mut self.finders, text, shown);
        while finder.next_at(haystack, starts, false).is_some_and(|it| each(it).is_continue()) {}
    }

    /// Whether [`Matcher::matches_at`] gives any.
    #[doc(hidden)]
    pub fn has_match_at(&mut self, text: &[u8], starts: Starts<'_>) -> bool {
        let (finder, haystack) = begun(&self.program, &mut self.finders, text, Shown::Matches);
        finder.next_at(haystack, starts, false).is_some()
    }

    /// Like [`Matcher::matches`], with the empty matches that start where another match ends. Such
    /// a one is never shown, but it may be the only one on its line.
    pub fn matches_and_abutting(
        &mut self,
        text: &[u8],
        each: impl FnMut(Match) -> ControlFlow<()>,
    ) {
        self.matches_after(text, Starts::ANYWHERE, None, each);
    }

    /// Like [`Matcher::matches_and_abutting`], at `starts`, and as if a match had ended at `previous_end`.
    #[doc(hidden)]
    pub fn matches_after(
        &mut self,
        text: &[u8],
        starts: Starts<'_>,
        previous_end: Option<usize>,
        mut each: impl FnMut(Match) -> ControlFlow<()>,
    ) {
        let (finder, haystack) = begun(&self.program, &mut self.finders, text, Shown::Matches);
        previous_end.into_iter().for_each(|end| finder.resume_after(end));
        while finder.next_at(haystack, starts, true).is_some_and(|it| each(it).is_continue()) {}
    }

    /// A search of `text` that goes on beside this matcher's others, for questions about matches
    /// that were found before.
    #[doc(hidden)]
    pub fn replay<'t>(&self, text: &'t [u8], starts: Starts<'t>) -> Replay<'t> {
        Replay::new(&self.program, &self.replays, text, starts)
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
        let mut replay = self.replay(text, Starts::ANYWHERE);
        for (previous, wanted) in matches {
            each(replay.finds(previous.map(|previous| previous.end), wanted));
        }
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
        self.replay(text, Starts::ANYWHERE).replace(found, replacement, out);
    }

    /// Gives `each` the matches in `text`, each with what `replacement` makes of it.
    pub fn replacements(
        &mut self,
        text: &[u8],
        replacement: &Replacement,
        each: impl FnMut(Match, &[u8]),
    ) {
        self.replacements_at(text, Starts::ANYWHERE, replacement, each);
    }

    /// Like [`Matcher::replacements`], where a match may begin only at `starts`.
    #[doc(hidden)]
    #[inline]
    pub fn replacements_at(
        &mut self,
        text: &[u8],
        starts: Starts<'_>,
        replacement: &Replacement,
        mut each: impl FnMut(Match, &[u8]),
    ) {
        let (finder, haystack) = begun(&self.program, &mut self.finders, text, Shown::Matches);
        finder.want_groups(&replacement.groups);
        while let Some((found, slots)) = finder.next_with_groups(haystack, starts) {
            self.made.clear();
            replacement.expand(text, found, slots, &mut self.made);
            each(found, &self.made);
        }
    }

    /// The first of the [plain alternatives](Program::plain_alternatives) that matches in `line` at a
    /// place which `is_wanted`.
    #[doc(hidden)]
    pub fn first_alternative(
        &mut self,
        line: &[u8],
        is_wanted: impl Fn(Range<usize>) -> bool,
    ) -> Option<usize> {
        let (compiled, mut first, mut from) = (&self.program.compiled, None, 0);
        let (rules, lines) = (compiled.rules(0)?, (line, Some(compiled.analysed.terminator)));
        self.scratch.begin();
        while let Some((start, hits)) = rules.next(lines, from, &mut self.scratch) {
            let wanted = hits.filter(|hit| is_wanted(start..hit.end)).map(|hit| hit.order);
            (first, from) = (wanted.chain(first).min(), start + 1);
        }
        first
    }

    fn selector(&mut self) -> &mut AnySelector {
        let program = &self.program;
        self.selector.get_or_insert_with(|| match program.selecting() {
            Selecting::Regular(compiled, formula) => AnySelector::Regular(Box::new(
                LineSelector::new(compiled, formula, &program.budget()),
            )),
            Selecting::Split(split) => {
                let selector = FormulaSelector::new(split, &program.foreign, &program.budget());
                AnySelector::WithForeignTerms(Box::new(selector))
            }
        })
    }
}

/// The finder for the `shown` terms, started on `text`. Out of line, its result would go through memory
/// and stall the first search of each line.
#[inline(always)]
fn begun<'a, 't>(
    program: &Program,
    finders: &'a mut [Option<Box<Finder>>; 2],
    text: &'t [u8],
    shown: Shown,
) -> (&'a mut Finder, Haystack<'t>) {
    let finder = finders[shown as usize].get_or_insert_with(|| program.finder_of(shown));
    let haystack = program.haystack(text);
    finder.begin(haystack, 0, Demand::All);
    (finder, haystack)
}
