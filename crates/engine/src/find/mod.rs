//! Finds the matches in a text, from left to right, in time linear in its length.
//!
//! A *run* is one pass of a lazy DFA. Each strategy gives way to the next when it costs too much:
//!
//! 1. A prefilter (`starts`) and an unanchored forward run (`leftmost`), until that builds too many
//!    states.
//! 2. An anchored run from each candidate start, until too many of those fail.
//! 3. A reverse run that marks all starts, and an anchored run from each. The literals of a rule
//!    set can mark the starts from the outset.
//!
//! The last two are in `candidates`. If forward runs read too far past their matches, `lockstep`
//! finds all ends in one pass. All runs ask `oracle` about look-arounds. A few `strings`, or a list
//! of plain literals, need no run.

mod anchors;
mod candidates;
mod columns;
mod cuts;
mod decisions;
mod forward;
mod forward_dfa;
mod groups;
mod leftmost;
mod lockstep;
mod oracle;
mod reset_start;
mod set;
mod starts;
mod strings;
mod unordered_dfa;

use std::ops::Range;
use std::sync::Arc;

use xgrep_algebra::{Alphabet, Place, Places, Symbol};
use xgrep_syntax::Tree;

use crate::compile::Compiled;
use crate::compile::rules::{PlainMatches, RuleStarts};
use crate::dfa::GaveUp;
use crate::lines::Match;
use crate::scan::Segments;
use crate::vector::Marks;
use anchors::Anchors;
use candidates::{Candidates, backward_run};
pub use cuts::{Cuts, Overhang, Overhangs};
pub(crate) use forward::Until;
use forward_dfa::ForwardDfa;
pub(crate) use groups::Groups;
use lockstep::Bounds;
use oracle::Oracle;
use reset_start::ResetStart;
pub(crate) use set::{SetDfa, SetProgram};
use starts::AdaptiveFilter;
pub(crate) use strings::Strings;
use unordered_dfa::UnorderedDfa;

/// In a longer text, marking all starts of a rule set could cost far more than the first match does.
const LONGEST_MARKED_EAGERLY: usize = 16 << 10;

/// Each run may read this many bytes past its match uncounted: a constant per match stays linear.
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

/// A text in which matches must end by `end`. The rest is the line terminator, which is only read
/// to tell whether a `\r` before it ends the line.
#[derive(Clone, Copy)]
pub(crate) struct Haystack<'a> {
    pub(crate) text: &'a [u8],
    pub(crate) end: usize,
}

impl Haystack<'_> {
    fn terminator(self) -> Option<u8> {
        self.text.get(self.end).copied()
    }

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

pub(crate) struct Finder {
    compiled: Arc<Compiled>,
    /// A lone term that is a few strings, and its number.
    strings: Option<(Strings, usize)>,
    /// Whether a text needs more than the default setup: for a literal list, segments, a rule set,
    /// or no term at all.
    is_special: bool,
    /// Whether the unanchored run alone gives the first match.
    is_usual: bool,
    /// The term whose alternatives are all plain literals, and its number. It comes first.
    list: Option<(usize, Box<PlainMatches>)>,
    /// The other terms.
    terms: Vec<Wanted>,
    /// For a lone term that is an operation between `^` and `$`.
    segments: Option<Box<Segments>>,
    /// For a lone term of many alternatives, with the backward run for those without a literal.
    rule_starts: Option<Box<(RuleStarts, Option<UnorderedDfa>)>>,
    anchors: Anchors,
    filter: AdaptiveFilter,
    /// The anchored reverse DFA, from the end of a match to its start.
    reverse: Option<Box<UnorderedDfa>>,
    /// The unanchored reverse DFA, which marks all starts.
    starts: Option<UnorderedDfa>,
    forward: ForwardDfa,
    bounds: Bounds,
    /// The bytes that runs have read past their matches, beyond what is free.
    overrun: usize,
    oracle: Box<Oracle>,
    /// The terms with a `\K`, sorted by the number that their matches carry.
    resets: Vec<(usize, ResetStart)>,
    /// Where the last match began, before any `\K`.
    pub(crate) last_start: usize,
    /// The term that matches the empty text even within a character, as in the `regex` crate.
    matches_inside: Option<usize>,
    marks: Marks,
    candidates: Candidates,
    from: usize,
    last_end: Option<usize>,
}

impl Finder {
    pub(crate) fn new(compiled: &Arc<Compiled>, mut terms: Vec<Wanted>) -> Finder {
        let is_empty_inside = |term: &&Wanted| {
            let tree = term.tree(compiled);
            Places::of_tree(tree).contains(Place::INSIDE)
                && !compiled.query.starts_only_at_characters(tree)
        };
        let reset =
            |term: &Wanted| Some((term.number as usize, ResetStart::new(compiled, term.index)?));
        let resets: Vec<_> = terms.iter().filter_map(reset).collect();
        let strings = match terms[..] {
            [term] => Strings::of(compiled, term.index).map(|it| (it, term.number as usize)),
            _ => None,
        };
        let rules = match terms[..] {
            _ if strings.is_some() => None,
            [first, ..] if terms.len() == 1 || compiled.query.list(first.index).is_some() => {
                compiled.rules(first.index)
            }
            _ => None,
        };
        let list = rules.and_then(PlainMatches::new);
        let list = list.map(|list| (terms.remove(0).number as usize, Box::new(list)));
        let rule_starts = rules.filter(|_| list.is_none()).map(|rules| {
            let unfiltered = rules.scanned.as_ref().zip(rules.unfiltered);
            let tree = unfiltered.map(|(scanned, term)| &scanned.query.terms()[term].tree);
            Box::new((RuleStarts::new(rules), tree.map(|tree| backward_run(compiled, [tree]))))
        });
        let segments = match terms[..] {
            [term] if list.is_none() => {
                Segments::new(compiled, term.index, compiled.tuning.cache_budget)
            }
            _ => None,
        };
        let is_special = segments.is_some() || rules.is_some() || terms.is_empty();
        let matches_inside = terms.iter().find(is_empty_inside).map(|term| term.number as usize);
        Finder {
            compiled: compiled.clone(),
            is_usual: !is_special
                && strings.is_none()
                && resets.is_empty()
                && matches_inside.is_none(),
            strings,
            is_special,
            segments: segments.map(Box::new),
            list,
            rule_starts,
            anchors: Anchors::of(&compiled.query, terms.iter().map(|term| term.tree(compiled))),
            filter: AdaptiveFilter::default(),
            reverse: None,
            starts: None,
            forward: ForwardDfa::new(compiled, &terms),
            bounds: Bounds::default(),
            overrun: 0,
            oracle: oracle::new(compiled),
            resets,
            last_start: 0,
            matches_inside,
            terms,
            marks: Marks::default(),
            candidates: Candidates::Marked,
            from: 0,
            last_end: None,
        }
    }

    /// Starts on a new text, which every call of [`Finder::next`] must then be given.
    #[inline]
    pub(crate) fn begin(&mut self, haystack: Haystack) {
        self.begin_with(haystack, 0, usize::MAX);
    }

    /// As [`Finder::begin`], for the matches from `from` on, of which only the first may be wanted.
    pub(crate) fn begin_at(&mut self, haystack: Haystack, from: usize) {
        self.begin_with(haystack, from, LONGEST_MARKED_EAGERLY);
    }

    /// The first match from `from` on in a new text. With [`Until::FirstEnd`], only its end counts.
    #[inline]
    pub(crate) fn first(
        &mut self,
        haystack: Haystack,
        from: usize,
        until: Until,
    ) -> Option<Range<usize>> {
        if self.is_usual {
            self.begin_runs(haystack, from);
            match self.leftmost(haystack, until) {
                Ok(found) => return found.map(|found| found.start..found.end),
                Err(GaveUp) => self.give_up_unanchored(haystack),
            }
            (self.last_end, self.overrun) = (None, 0);
        } else {
            self.begin_at(haystack, from);
        }
        self.next(haystack).map(|found| found.start..found.end)
    }

    /// A rule set's starts are marked at once in a text of up to `longest_marked` bytes.
    #[inline(always)]
    fn begin_with(&mut self, haystack: Haystack, from: usize, longest_marked: usize) {
        (self.from, self.last_end, self.overrun) = (from, None, 0);
        if self.strings.is_some() {
            self.candidates = Candidates::Strings;
            return;
        }
        self.begin_runs(haystack, from);
        self.candidates = Candidates::Unanchored;
        if self.is_special {
            self.begin_specially(haystack, longest_marked);
        }
    }

    #[inline(always)]
    fn begin_runs(&mut self, haystack: Haystack, from: usize) {
        self.from = from;
        oracle::begin(&mut self.oracle);
        self.forward.give_up.begin(haystack.end - from);
        self.filter.begin(&self.compiled, &self.terms, haystack.text, from);
    }

    #[inline(never)]
    fn begin_specially(&mut self, haystack: Haystack, longest_marked: usize) {
        if let Some(segments) = &mut self.segments {
            self.candidates = Candidates::Segments;
            return segments.begin(haystack.text, haystack.terminator().is_none());
        }
        if let Some((_, list)) = &mut self.list {
            list.begin();
        }
        if self.terms.is_empty() {
            self.candidates = Candidates::Nowhere;
        } else if self.list.is_some() {
            // Anchored runs can stop short of the list's next match.
            self.give_up_unanchored(haystack);
        } else if haystack.end <= longest_marked && self.mark_rule_starts(haystack) {
            self.candidates = Candidates::Marked;
        }
    }

    #[inline]
    pub(crate) fn next(&mut self, haystack: Haystack) -> Option<Match> {
        if self.strings.is_some() { self.next_string(haystack) } else { self.next_run(haystack) }
    }

    /// No string is empty, so none abuts the match before it.
    #[inline]
    fn next_string(&mut self, haystack: Haystack) -> Option<Match> {
        let (strings, term) = self.strings.as_ref()?;
        let found = strings.find(&haystack.text[..haystack.end], self.from)?;
        (self.from, self.last_start) = (found.end, found.start);
        Some(Match { start: found.start, end: found.end, term: *term })
    }

    fn next_run(&mut self, haystack: Haystack) -> Option<Match> {
        while self.from <= haystack.end {
            let found = self.next_from(haystack)?;
            if found.start == found.end && Some(found.end) == self.last_end {
                self.from = found.end + 1;
                continue;
            }
            // From the place of an empty match, the next search would only find it again.
            self.from = found.end + usize::from(found.start == found.end);
            self.last_end = Some(found.end);
            return Some(self.reset_start(haystack, found));
        }
        None
    }

    /// Goes on as if its last match had ended at `end`.
    pub(crate) fn resume_after(&mut self, end: usize) {
        // `lockstep` found the ends for one sequence of matches, which a jump leaves.
        if matches!(self.candidates, Candidates::Bounded) && end != self.from {
            self.candidates = Candidates::Marked;
        }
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
        self.resolve_at(groups, haystack, self.last_start..found.end);
    }

    /// Works out the groups of any match of this text. `span` begins before any `\K`.
    pub(crate) fn resolve_at(
        &mut self,
        groups: &mut Groups,
        haystack: Haystack,
        span: Range<usize>,
    ) {
        groups.resolve(haystack, span, &mut self.oracle);
    }

    #[inline(always)]
    fn reset_start(&mut self, haystack: Haystack, found: Match) -> Match {
        self.last_start = found.start;
        if self.resets.is_empty() { found } else { self.apply_reset(haystack, found) }
    }

    #[inline(never)]
    fn apply_reset(&mut self, haystack: Haystack, found: Match) -> Match {
        match self.resets.binary_search_by_key(&found.term, |reset| reset.0) {
            Ok(index) if found.start < found.end => {
                let (alphabet, span) = (&self.compiled.alphabet, found.start..found.end);
                let start = self.resets[index].1.apply(alphabet, haystack, span, &mut self.oracle);
                Match { start, ..found }
            }
            _ => found,
        }
    }

    #[inline(always)]
    fn next_from(&mut self, haystack: Haystack) -> Option<Match> {
        if matches!(self.candidates, Candidates::Unanchored)
            && self.overrun <= OVERRUN_PER_BYTE * haystack.end
            && self.match_inside(haystack).is_none()
        {
            match self.leftmost(haystack, Until::PreferredEnd) {
                Ok(found) => return found,
                Err(GaveUp) => self.give_up_unanchored(haystack),
            }
        }
        self.next_from_candidates(haystack)
    }

    /// The empty match at `self.from`, if that is within a character.
    #[inline(always)]
    fn match_inside(&self, haystack: Haystack) -> Option<Match> {
        let term = self.matches_inside.filter(|_| self.is_inside(haystack, self.from))?;
        Some(Match { start: self.from, end: self.from, term })
    }
}
