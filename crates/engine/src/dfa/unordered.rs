//! The DFA of one Brzozowski derivative. It reads in either direction, and reports the positions where
//! its expression matches. Unlike `forward`, it has no priorities among matches.
//!
//! Backwards over the reversed terms it finds where matches start. It also runs look-arounds.

use std::hint::select_unpredictable;
use std::ops::Range;

use xgrep_algebra::{Direction, Expr, Kind, Lowering, Symbol};

use super::columns::Columns;
use super::lazy::{Key, Lazy, Transition};
use super::{CacheBudget, DEAD, GaveUp, Haystack, MATCHED, State, Subject, Until};
use crate::analysis::Analysed;
use crate::vector::{Marks, line_start};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct UnorderedKey {
    expr: Expr,
    /// The kind of the character that was read last.
    behind: Kind,
    has_matched: bool,
}

struct UnorderedTerms {
    whole: Expr,
    direction: Direction,
}

impl Key for UnorderedKey {
    type Terms = UnorderedTerms;
    type Input = Option<Symbol>;

    fn derive(&self, terms: &mut UnorderedTerms, step: Transition<Option<Symbol>>) -> UnorderedKey {
        let (mut place, mut behind) = step.places(self.behind);
        let Transition { input: symbol, algebra, .. } = step;
        if terms.direction == Direction::Backward {
            std::mem::swap(&mut place.after, &mut behind);
        }
        let has_matched = algebra.is_nullable_here(self.expr, place);
        let expr = symbol.map_or(Expr::NOTHING, |symbol| algebra.derive(self.expr, symbol, place));
        let behind = if algebra.depends_on_place(expr) { behind } else { Kind::Edge };
        UnorderedKey { expr, behind, has_matched }
    }

    fn flags(&self) -> u8 {
        MATCHED * u8::from(self.has_matched) + DEAD * u8::from(self.expr == Expr::NOTHING)
    }

    fn exprs(&mut self) -> impl Iterator<Item = &mut Expr> {
        std::iter::once(&mut self.expr)
    }
}

pub(crate) struct UnorderedDfa {
    lazy: Lazy<UnorderedKey>,
    terminator: u8,
}

impl UnorderedDfa {
    /// Matches any of what `build` makes, from where its run begins.
    pub(crate) fn anchored(
        analysed: &Analysed,
        direction: Direction,
        budget: &CacheBudget,
        build: impl FnOnce(&mut Lowering) -> Vec<Expr>,
    ) -> Box<UnorderedDfa> {
        UnorderedDfa::new(analysed, direction, Expr::EPSILON, budget, build)
    }

    /// For [`UnorderedDfa::mark`]: matches any text, and then any of what `build` makes.
    pub(crate) fn unanchored(
        analysed: &Analysed,
        direction: Direction,
        budget: &CacheBudget,
        build: impl FnOnce(&mut Lowering) -> Vec<Expr>,
    ) -> Box<UnorderedDfa> {
        UnorderedDfa::new(analysed, direction, Expr::ANYTHING, budget, build)
    }

    fn new(
        analysed: &Analysed,
        direction: Direction,
        prefix: Expr,
        budget: &CacheBudget,
        build: impl FnOnce(&mut Lowering) -> Vec<Expr>,
    ) -> Box<UnorderedDfa> {
        let Analysed { alphabet, tuning, terminator, .. } = analysed;
        let (mut algebra, branches) = analysed.lower_for_oracle(direction, build);
        let any = algebra.or(branches);
        let terms = UnorderedTerms { whole: algebra.concat(prefix, any), direction };
        let lazy =
            Lazy::new((algebra, terms), alphabet, Columns::of_symbols(alphabet), tuning, budget);
        Box::new(UnorderedDfa { lazy, terminator: *terminator })
    }

    /// Reads all of the text, and marks each place up to which it matches.
    pub(crate) fn mark(
        &mut self,
        subject: &mut Subject,
        marks: &mut Marks,
        may_give_up: bool,
    ) -> Result<(), GaveUp> {
        self.lazy.begin(subject.end);
        marks.reset(subject.end);
        let mut at = if self.lazy.terms.direction == Direction::Forward { 0 } else { subject.end };
        let mut state = self.start(Kind::Edge);
        loop {
            let next = self.advance(&mut state, subject, &mut at);
            if state.has(MATCHED) {
                marks.insert(at);
            }
            match next {
                None => return Ok(()),
                Some(_) if may_give_up && self.lazy.is_thrashing => return Err(GaveUp),
                Some(next) => at = next,
            }
        }
    }

    /// Gives `each` the start of each suffix that it matches, the shortest first. It must go
    /// backward and have no look-around. Returns false if one that starts before `floor` may match.
    pub(crate) fn suffixes(
        &mut self,
        text: &[u8],
        floor: usize,
        mut each: impl FnMut(usize),
    ) -> bool {
        // A whole line at a time, so that no character is split.
        let floor = line_start(text, floor.min(text.len()), self.terminator);
        let subject = &mut Subject::without_oracle(Haystack::whole(&text[floor..]));
        let (mut state, mut at) = (self.start(Kind::Edge), subject.end);
        loop {
            let next = self.advance(&mut state, subject, &mut at);
            if state.has(MATCHED) {
                each(floor + at);
            }
            match next {
                None => return floor == 0,
                Some(_) if state.has(DEAD) => return true,
                Some(next) => at = next,
            }
        }
    }

    /// Whether it matches some text that begins at `from`, and how many bytes showed that.
    pub(crate) fn tries(&mut self, subject: &mut Subject, from: usize) -> (bool, usize) {
        let alphabet = &self.lazy.alphabet;
        let mut state = self.start(match self.lazy.terms.direction {
            Direction::Forward => alphabet.kind_before(subject.text, from),
            Direction::Backward if from == subject.end => Kind::Edge,
            Direction::Backward => alphabet.kind_after(subject.text, from),
        });
        let mut at = from;
        loop {
            match self.advance(&mut state, subject, &mut at) {
                Some(next) if !state.has(MATCHED | DEAD) => at = next,
                _ => return (state.has(MATCHED), at.abs_diff(from)),
            }
        }
    }

    /// The earliest place in `span` from which there is a match up to its end. With
    /// [`Until::FirstEnd`], the latest.
    #[inline]
    pub(crate) fn start_of_match(
        &mut self,
        subject: &mut Subject,
        span: Range<usize>,
        until: Until,
    ) -> Option<usize> {
        let (text, mut at, mut start) = (subject.text, span.end, None);
        let after = (at < subject.end).then(|| self.lazy.alphabet.kind_after(text, at));
        let mut state = self.start(after.unwrap_or(Kind::Edge));
        while at >= span.start {
            let next = match at.checked_sub(1) {
                Some(last) => self.lazy.table.next(state, self.lazy.columns.of_byte(text[last])),
                None => State::UNKNOWN,
            };
            let mut earlier = at.checked_sub(1);
            if next == State::UNKNOWN {
                earlier = self.step(&mut state, subject, at);
            } else {
                state = next;
            }
            start = select_unpredictable(state.has(MATCHED), Some(at), start);
            let is_done = state.has(DEAD) || (until == Until::FirstEnd && start.is_some());
            let Some(earlier) = earlier.filter(|_| !is_done) else { break };
            at = earlier;
        }
        start
    }

    /// Moves `at` past the steps that are built and raise no flag, and takes one more step from
    /// there. Gives the place after that step, unless it was the one at the end of the text.
    #[inline(always)]
    fn advance(
        &mut self,
        state: &mut State,
        subject: &mut Subject,
        at: &mut usize,
    ) -> Option<usize> {
        if self.lazy.terms.direction == Direction::Forward {
            *at += self.lazy.skip(state, subject.text[*at..subject.end].iter());
        } else {
            *at -= self.lazy.skip(state, subject.text[..*at].iter().rev());
        }
        self.step(state, subject, *at)
    }

    /// Takes the step from `at`. Gives the place after it, unless it was the one at the end of the text.
    #[inline(always)]
    fn step(&mut self, state: &mut State, subject: &mut Subject, at: usize) -> Option<usize> {
        let (alphabet, text) = (&self.lazy.alphabet, subject.text);
        let step = if self.lazy.terms.direction == Direction::Forward {
            let read = (at < subject.end).then(|| alphabet.read(text, at));
            read.map(|(symbol, length)| (symbol, at + length))
        } else {
            let read = (at > 0).then(|| alphabet.read_back(text, at));
            read.map(|(symbol, length)| (symbol, at - length))
        };
        *state = self.lazy.step(*state, step.map(|step| step.0), subject.ask(at));
        step.map(|step| step.1)
    }

    #[inline]
    fn start(&mut self, behind: Kind) -> State {
        let key =
            |terms: &UnorderedTerms| UnorderedKey { expr: terms.whole, behind, has_matched: false };
        self.lazy.start(behind as usize, key)
    }
}
