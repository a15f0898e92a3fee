//! The texts of a language in order: the shorter first, and then the more readable.

use rustc_hash::{FxHashMap, FxHashSet};
use xgrep_algebra::{Expr, Symbol};

use crate::decide::Goal;
use crate::readable::is_plain;
use crate::space::Residual;
use crate::{Result, Space};

/// The iterator of [`Space::examples`]. It ends after an error.
pub struct Examples<'a> {
    space: &'a mut Space,
    /// What has not been listed yet, if anything.
    language: Option<Expr>,
    current: Option<Texts>,
}

impl Space {
    /// Every text of `expr`, the shorter first. Each gets the whole limit anew.
    pub fn examples(&mut self, expr: Expr) -> Examples<'_> {
        Examples { space: self, language: Some(expr), current: None }
    }
}

impl Iterator for Examples<'_> {
    type Item = Result<String>;

    fn next(&mut self) -> Option<Result<String>> {
        let language = self.language.take()?;
        self.space.renew_limit();
        let text = self.next_of(language).transpose()?;
        self.language = text.is_ok().then_some(language);
        Some(text)
    }
}

impl Examples<'_> {
    fn next_of(&mut self, language: Expr) -> Result<Option<String>> {
        let space = &mut *self.space;
        loop {
            let mut least = 0;
            if let Some(texts) = &mut self.current {
                if let Some(text) = texts.next(space)? {
                    return Ok(Some(text));
                }
                least = texts.length as u32 + 1;
            }
            let any = space.algebra.class(space.symbols.iter().copied());
            let long_enough = space.algebra.repeat(any, least, None);
            let rest = Residual::start(space.algebra.and([language, long_enough]));
            let Some(next) = space.search(rest, Goal::Shortest)? else { return Ok(None) };
            self.current = Some(Texts::new(language, next.chars().count()));
        }
    }
}

/// A depth-first walk over the texts of one length. A first round takes those of printable ASCII.
pub(crate) struct Texts {
    start: Residual,
    length: usize,
    plain_only: bool,
    /// One frame for each character of `text`, and one for the place after it.
    frames: Vec<Frame>,
    text: Vec<char>,
    /// What has no text of so many characters in this round.
    barren: FxHashSet<(Residual, usize)>,
    steps: FxHashMap<(Residual, Symbol), Residual>,
}

struct Frame {
    rest: Residual,
    /// The run being tried, and how many of its characters are done.
    run: usize,
    done: usize,
    fruitful: bool,
}

impl Frame {
    fn new(rest: Residual) -> Frame {
        Frame { rest, run: 0, done: 0, fruitful: false }
    }
}

impl Texts {
    pub(crate) fn new(expr: Expr, length: usize) -> Texts {
        let start = Residual::start(expr);
        let (barren, steps) = Default::default();
        let frames = vec![Frame::new(start)];
        Texts { start, length, plain_only: true, frames, text: Vec::new(), barren, steps }
    }

    pub(crate) fn next(&mut self, space: &mut Space) -> Result<Option<String>> {
        loop {
            match self.walk(space)? {
                Some(text) if !self.plain_only && text.chars().all(is_plain) => {}
                None if self.plain_only => {
                    self.plain_only = false;
                    self.barren.clear();
                    self.frames.push(Frame::new(self.start));
                }
                found => return Ok(found),
            }
        }
    }

    fn walk(&mut self, space: &mut Space) -> Result<Option<String>> {
        while let Some(frame) = self.frames.last_mut() {
            space.budget.spend(1)?;
            let remaining = self.length - self.text.len();
            let run = space.runs.get(frame.run).copied();
            let run = run.filter(|run| remaining > 0 && (!self.plain_only || is_plain(run.first)));
            let Some(run) = run else {
                let found = remaining == 0 && space.accepts(frame.rest);
                let text = found.then(|| self.text.iter().collect());
                let (rest, fruitful) = (frame.rest, frame.fruitful || found);
                self.frames.pop();
                self.text.pop();
                if !fruitful {
                    self.barren.insert((rest, remaining));
                    space.budget.limit.hold(self.barren.len())?;
                } else if let Some(parent) = self.frames.last_mut() {
                    parent.fruitful = true;
                }
                if found {
                    return Ok(text);
                }
                continue;
            };
            let ends_line = remaining == 1 && run.first == '\r';
            let symbol = space.line_end_cr.filter(|_| ends_line).unwrap_or(run.symbol);
            let rest = match self.steps.get(&(frame.rest, symbol)) {
                Some(&known) => known,
                None => space.step(frame.rest, symbol)?,
            };
            self.steps.insert((frame.rest, symbol), rest);
            let hopeful = rest.expr != Expr::NOTHING
                && space.estimates.of(&space.algebra, rest.expr).least < remaining
                && !self.barren.contains(&(rest, remaining - 1));
            match (run.first..=run.last).nth(frame.done).filter(|_| hopeful) {
                Some(c) => {
                    frame.done += 1;
                    self.text.push(c);
                    self.frames.push(Frame::new(rest));
                }
                None => (frame.run, frame.done) = (frame.run + 1, 0),
            }
        }
        Ok(None)
    }
}
