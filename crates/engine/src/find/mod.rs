//! Finds the matches in a text, from left to right, in time linear in its length.
//!
//! A backward run marks where matches start; a forward run from the first mark finds where that
//! match ends. Rare bytes that all matches hold, or the openings of a long list, take the place
//! of the backward run. Where that run meets too many new states, every place is tried for as
//! long as that is cheap. Where forward runs read too far past their matches, `lockstep` finds all
//! ends in one pass. Both runs ask `oracle` about look-arounds.

mod columns;
mod decisions;
mod ends;
mod groups;
mod lockstep;
mod oracle;
mod replay;
mod reset_start;
mod run;
mod whole_line;

use std::sync::Arc;

use xgrep_algebra::{Alphabet, Direction, Place, Places, Spelling, Symbol, utf8};
use xgrep_syntax::Tree;

use crate::compiled::Compiled;
use crate::dfa::GaveUp;
use crate::lines::Match;
use crate::marks::Marks;
use crate::prefilter::{Landmark, Openings};
use ends::Ends;
pub(crate) use groups::Groups;
use lockstep::Bounds;
use oracle::Oracle;
pub(crate) use replay::Replay;
use reset_start::ResetStart;
use run::Run;
use whole_line::WholeLine;

/// The text seen before a landmark is chosen.
const SAMPLE: usize = 4 << 10;

/// What a forward run that finds nothing costs, in bytes of the backward run, besides its steps.
const TRY_COST: usize = 8;

/// The steps that tries may waste for each byte, and still cost less than a new state for each.
const WASTE_PER_BYTE: usize = 128;

/// Any run may read this many bytes past its match, which is linear in all.
const FREE_OVERRUN: usize = 64;

/// What runs may read beyond that, for each byte of the text, before they go in lockstep.
const OVERRUN_PER_BYTE: usize = 4;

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

impl Haystack<'_> {
    /// The symbol at `at` and its length. The end counts as one more step, with no symbol.
    #[inline(always)]
    fn read(self, alphabet: &Alphabet, at: usize) -> (Option<Symbol>, usize) {
        if at == self.end {
            return (None, 1);
        }
        let (symbol, length) = alphabet.read(self.text, at);
        (Some(symbol), length)
    }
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
    /// Just at the marks, and the ends are known too.
    Bounded,
    /// The text has this match at most.
    Known(Option<Match>),
}

pub(crate) struct Finder {
    compiled: Arc<Compiled>,
    terms: Vec<Wanted>,
    whole_line: Option<Box<WholeLine>>,
    openings: Option<Openings>,
    starts: Option<Run>,
    ends: Ends,
    bounds: Bounds,
    /// The bytes that runs have read past their matches, beyond what is free.
    overrun: usize,
    oracle: Box<Oracle>,
    /// For each term with a `\K`, by the number of its matches.
    resets: Vec<(usize, ResetStart)>,
    /// Where the last match began, before any `\K`.
    last_start: usize,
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
                && !compiled.query.starts_only_at_characters(tree)
        };
        let reset =
            |term: &Wanted| Some((term.number as usize, ResetStart::new(compiled, term.index)?));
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
            bounds: Bounds::default(),
            overrun: 0,
            oracle: oracle::new(compiled),
            resets: terms.iter().filter_map(reset).collect(),
            last_start: 0,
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
        (self.from, self.last_end, self.overrun) = (0, None, 0);
        oracle::begin(&mut self.oracle);
        if let Some(whole_line) = &mut self.whole_line {
            self.candidates = Candidates::Known(whole_line.find(haystack, &mut self.marks));
            return;
        }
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
            return Some(self.reset_start(haystack, found));
        }
        None
    }

    /// Goes on as if its last match had ended at `end`.
    pub(crate) fn resume_after(&mut self, end: usize) {
        (self.from, self.last_end) = (end, Some(end));
    }

    /// Like [`Finder::next`], but it also gives an empty match at the end of the match before.
    pub(crate) fn next_or_abutting(&mut self, haystack: Haystack) -> Option<Match> {
        let found = (self.from <= haystack.end).then(|| self.next_from(haystack))??;
        self.from = found.end + usize::from(found.start == found.end);
        Some(self.reset_start(haystack, found))
    }

    /// Works out the groups of `found`, the last match given.
    pub(crate) fn resolve(&mut self, groups: &mut Groups, haystack: Haystack, found: Match) {
        groups.resolve(haystack, self.last_start..found.end, &mut self.oracle);
    }

    #[inline]
    fn reset_start(&mut self, haystack: Haystack, found: Match) -> Match {
        self.last_start = found.start;
        match self.resets.binary_search_by_key(&found.term, |reset| reset.0) {
            Ok(index) if found.start < found.end => {
                let (alphabet, span) = (&self.compiled.alphabet, found.start..found.end);
                let start = self.resets[index].1.apply(alphabet, haystack, span, &mut self.oracle);
                Match { start, ..found }
            }
            _ => found,
        }
    }

    #[inline]
    fn next_from(&mut self, haystack: Haystack) -> Option<Match> {
        let whole_characters = self.compiled.alphabet.spelling() == Spelling::Characters;
        let is_inside = |at| whole_characters && utf8::splits_char(haystack.text, at);
        if let Some(term) = self.matches_inside.filter(|_| is_inside(self.from)) {
            return Some(Match { start: self.from, end: self.from, term });
        }
        loop {
            if self.overrun > OVERRUN_PER_BYTE * haystack.end {
                self.find_bounds(haystack);
            }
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
            let latest_end = match self.candidates {
                Candidates::Bounded => self.bounds.end(start),
                _ => haystack.end,
            };
            let (found, stop) = match is_inside(start) {
                true => (None, start),
                false => self.ends.find(haystack, start, latest_end, &mut self.oracle),
            };
            if let Some(found) = found {
                self.overrun += (stop - found.end).saturating_sub(FREE_OVERRUN);
                return Some(found);
            }
            let wasted = stop - start + TRY_COST;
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
                Candidates::Marked => self.overrun += wasted.saturating_sub(FREE_OVERRUN),
                Candidates::Bounded | Candidates::Known(_) => {}
            }
        }
    }

    #[cold]
    fn find_bounds(&mut self, haystack: Haystack) {
        self.mark_starts(haystack, false);
        self.bounds.find(&mut self.ends, haystack, self.from, &self.marks, &mut self.oracle);
        (self.candidates, self.overrun) = (Candidates::Bounded, 0);
    }

    fn mark_starts(&mut self, haystack: Haystack, may_give_up: bool) {
        let (compiled, terms) = (&self.compiled, &self.terms);
        let starts = self.starts.get_or_insert_with(|| {
            Run::unanchored(
                compiled,
                Direction::Backward,
                compiled.tuning.cache_budget,
                |lowering| terms.iter().map(|term| lowering.term(term.tree(compiled))).collect(),
            )
        });
        self.candidates =
            match starts.mark(haystack, &mut self.marks, &mut self.oracle, may_give_up) {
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
