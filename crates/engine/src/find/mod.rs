//! Finds the matches in a text, from left to right, in time linear in its length.
//!
//! A backward run marks where matches start; a forward run from the first mark finds where that
//! match ends. Rare bytes that all matches hold, or the openings of a long list, take the place
//! of the backward run. Where that run meets too many new states, every place is tried for as
//! long as that is cheap.

mod columns;
mod dead_ends;
mod ends;
mod groups;
mod starts;
mod whole_line;

use std::sync::Arc;

use xgrep_algebra::{Place, Places, Spelling, utf8};
use xgrep_syntax::Tree;

use crate::compiled::Compiled;
use crate::dfa::GaveUp;
use crate::lines::Match;
use crate::marks::Marks;
use crate::prefilter::{Landmark, Openings};
use ends::Ends;
pub(crate) use groups::Groups;
use starts::Starts;
use whole_line::WholeLine;

/// The text seen before a landmark is chosen.
const SAMPLE: usize = 4 << 10;

/// What a forward run that finds nothing costs, in bytes of the backward run, besides its steps.
const TRY_COST: usize = 8;

/// The steps that tries may waste for each byte, and still cost less than a new state for each.
const WASTE_PER_BYTE: usize = 128;

/// A term to look for: its index in the query, and the number that its matches carry.
#[derive(Clone, Copy)]
pub(crate) struct Wanted {
    pub(crate) index: usize,
    pub(crate) number: u32,
}

impl Wanted {
    fn tree(self, compiled: &Compiled) -> &Tree {
        &compiled.query.terms()[self.index].tree
    }
}

/// A text, and how much of it can match: the rest is its terminator, which only settles a `\r`.
#[derive(Clone, Copy)]
pub(crate) struct Haystack<'a> {
    pub(crate) text: &'a [u8],
    pub(crate) end: usize,
}

/// Where the next match may start.
enum Candidates {
    /// Before `end` or near a later landmark, until this many more bytes have been read in vain.
    NearLandmarks {
        end: usize,
        allowance: usize,
    },
    /// Anywhere, until this many more bytes have been read in vain.
    Anywhere {
        allowance: usize,
    },
    Marked,
    /// The text has this match at most.
    Known(Option<Match>),
}

pub(crate) struct Finder {
    compiled: Arc<Compiled>,
    terms: Vec<Wanted>,
    whole_line: Option<Box<WholeLine>>,
    openings: Option<Openings>,
    starts: Option<Starts>,
    ends: Ends,
    /// The term that matches the empty text even within a character, as in the `regex` crate.
    matches_inside: Option<usize>,
    /// None once the landmark has been chosen.
    sample: Option<Vec<u8>>,
    landmark: Option<Landmark>,
    marks: Marks,
    candidates: Candidates,
    from: usize,
    last_end: Option<usize>,
}

impl Finder {
    pub(crate) fn new(compiled: &Arc<Compiled>, terms: Vec<Wanted>) -> Finder {
        let is_empty_inside = |term: &&Wanted| {
            let tree = term.tree(compiled);
            Places::of_tree(tree).contains(Place::INSIDE)
                && !(compiled.query.options().unicode && tree.has_operators())
        };
        let openings = if let [term] = terms[..] {
            Openings::new(compiled, term.tree(compiled))
        } else {
            None
        };
        Finder {
            compiled: compiled.clone(),
            whole_line: WholeLine::new(compiled, &terms).map(Box::new),
            openings,
            starts: None,
            ends: Ends::new(compiled, &terms),
            matches_inside: terms.iter().find(is_empty_inside).map(|term| term.number as usize),
            terms,
            sample: compiled.tuning.prefilters.then(Vec::new),
            landmark: None,
            marks: Marks::default(),
            candidates: Candidates::Marked,
            from: 0,
            last_end: None,
        }
    }

    /// Starts on a new text, which every call of [`Finder::next`] must then be given.
    #[inline]
    pub(crate) fn begin(&mut self, haystack: Haystack) {
        (self.from, self.last_end) = (0, None);
        if let Some(whole_line) = &mut self.whole_line {
            self.candidates = Candidates::Known(whole_line.find(haystack, &mut self.marks));
            return;
        }
        self.ends.begin();
        if let Some(openings) = &self.openings {
            self.candidates = Candidates::Marked;
            return openings.mark(&self.compiled, haystack.text, haystack.end, &mut self.marks);
        }
        if self.sample.is_some() {
            self.learn(haystack.text);
        }
        if self.landmark.as_ref().is_some_and(|landmark| landmark.holds_for(haystack.text)) {
            self.candidates = Candidates::NearLandmarks { end: 0, allowance: haystack.end };
        } else {
            self.mark_starts(haystack, true);
        }
    }

    #[inline]
    pub(crate) fn next(&mut self, haystack: Haystack) -> Option<Match> {
        while self.from <= haystack.end {
            let found = self.next_from(haystack)?;
            if found.start == found.end && Some(found.end) == self.last_end {
                self.from = found.end + 1;
                continue;
            }
            (self.from, self.last_end) = (found.end, Some(found.end));
            return Some(found);
        }
        None
    }

    /// Like [`Finder::next`], but it also gives an empty match at the end of the match before.
    pub(crate) fn next_or_abutting(&mut self, haystack: Haystack) -> Option<Match> {
        let found = (self.from <= haystack.end).then(|| self.next_from(haystack))??;
        self.from = found.end + usize::from(found.start == found.end);
        Some(found)
    }

    #[inline]
    fn next_from(&mut self, haystack: Haystack) -> Option<Match> {
        let whole_characters = self.compiled.alphabet.spelling() == Spelling::Characters;
        let is_inside = |at| whole_characters && utf8::splits_char(haystack.text, at);
        if let Some(term) = self.matches_inside.filter(|_| is_inside(self.from)) {
            return Some(Match { start: self.from, end: self.from, term });
        }
        loop {
            let start = match (&mut self.candidates, &self.landmark) {
                (Candidates::NearLandmarks { end, .. }, _) if self.from < *end => self.from,
                (Candidates::NearLandmarks { end, .. }, Some(landmark)) => {
                    let starts = landmark.starts(&haystack.text[..haystack.end], self.from)?;
                    *end = starts.end;
                    starts.start
                }
                (Candidates::Anywhere { .. }, _) => {
                    Some(self.from).filter(|&at| at <= haystack.end)?
                }
                (Candidates::Known(found), _) => return found.take(),
                _ => self.marks.next(self.from)?,
            };
            let read_to =
                if is_inside(start) { Err(start) } else { self.ends.find(haystack, start) };
            let wasted = match read_to {
                Ok(found) => return Some(found),
                Err(stop) => stop - start + TRY_COST,
            };
            self.from = start + 1;
            match &mut self.candidates {
                Candidates::NearLandmarks { allowance, .. }
                | Candidates::Anywhere { allowance }
                    if *allowance > wasted =>
                {
                    *allowance -= wasted
                }
                Candidates::NearLandmarks { .. } => self.mark_starts(haystack, true),
                Candidates::Anywhere { .. } => self.mark_starts(haystack, false),
                Candidates::Marked | Candidates::Known(_) => {}
            }
        }
    }

    fn mark_starts(&mut self, haystack: Haystack, may_give_up: bool) {
        let starts = self.starts.get_or_insert_with(|| Starts::new(&self.compiled, &self.terms));
        self.candidates = match starts.mark(haystack, &mut self.marks, may_give_up) {
            Ok(()) => Candidates::Marked,
            Err(GaveUp) => Candidates::Anywhere {
                allowance: (haystack.end + 1).saturating_mul(WASTE_PER_BYTE),
            },
        };
    }

    #[cold]
    fn learn(&mut self, text: &[u8]) {
        let Some(sample) = &mut self.sample else { return };
        sample.extend(&text[..text.len().min(SAMPLE - sample.len())]);
        if sample.len() == SAMPLE {
            let trees = self.terms.iter().map(|term| term.tree(&self.compiled));
            self.landmark = Landmark::new(&self.compiled.query, trees, sample);
            self.sample = None;
        }
    }
}
