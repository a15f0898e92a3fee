//! A compiled pattern and its caches: the searches that every interface for one text shares. They are
//! those of the command, by a [`Finder`].

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use xgrep_algebra::{Spelling, utf8};
use xgrep_syntax::{Formula, Query};

use super::lines::{Program, Selecting, Shown};
use super::pool::{Loan, Pool};
use crate::dfa::{CacheBudget, Haystack, LineDfa, Until};
use crate::find::{Demand, ForeignTerms, Match, Starts, Wanted};
use crate::literal::{Needles, Scratch};
use crate::plan::{Compiled, Finder};
use crate::tuning::{Tuning, costs};

/// Where an empty match may be.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum EmptyMatches {
    Anywhere,
    BetweenCharacters,
}

/// What the pattern is, which says how much of a search the finder does alone.
#[derive(Clone, Copy, PartialEq)]
enum Form {
    /// One term, so the finder's first match is the answer.
    Term,
    /// One term whose matches need more: it has a `\K`, or empty matches inside a character.
    TermWithCare,
    /// It has operators at the top.
    Formula,
}

pub(super) struct Searcher {
    pub(super) program: Program,
    empty_matches: EmptyMatches,
    form: Form,
    shortcuts: OnceLock<Shortcuts>,
    caches: Pool<Cache>,
}

/// What can answer a search without a cache.
#[derive(Clone)]
struct Shortcuts {
    /// The fewest bytes in a match.
    shortest: usize,
    /// The needles whose hits are the matches, if there are such.
    strings: Option<Arc<Needles>>,
}

/// All that one thread keeps for one pattern.
pub(super) struct Cache {
    pub(super) budget: CacheBudget,
    finder: Finder,
    /// For each term of the query that selects, which has no more of them than the pattern.
    term_finders: Vec<Option<Box<Finder>>>,
    pub(super) stream: Option<Box<LineDfa>>,
}

/// An iteration over the matches in one text. Every call must be given that same text.
pub(super) struct Iteration<'r>(Source<'r>);

enum Source<'r> {
    Strings { needles: &'r Needles, scratch: Scratch, from: usize },
    Automata { searcher: &'r Searcher, cache: Loan<'r, Cache> },
    Done,
}

impl Searcher {
    pub(super) fn new(query: Query, tuning: Tuning, empty_matches: EmptyMatches) -> Searcher {
        let program = Program::new(query, tuning);
        let may_split = program.compiled.analysed.alphabet.spelling() == Spelling::Bytes;
        let needs_care = program.query().resets_start()
            || (may_split && empty_matches == EmptyMatches::BetweenCharacters);
        let form = match program.query().formula() {
            Formula::Term(_) if needs_care => Form::TermWithCare,
            Formula::Term(_) => Form::Term,
            _ => Form::Formula,
        };
        Searcher { program, empty_matches, form, shortcuts: OnceLock::new(), caches: Pool::new() }
    }

    #[inline(always)]
    fn shortcuts(&self) -> &Shortcuts {
        self.shortcuts.get_or_init(|| match (self.form, &self.program.compiled) {
            (Form::Formula, _) => Shortcuts { shortest: 0, strings: None },
            (_, it) => Shortcuts {
                shortest: it.analysed.facts(0).shortest,
                strings: it.strings(0).cloned(),
            },
        })
    }

    #[inline(always)]
    pub(super) fn lend(&self) -> Loan<'_, Cache> {
        self.caches.lend(|| self.cache(&CacheBudget::new(self.program.tuning().cache_budget)))
    }

    pub(super) fn cache(&self, budget: &CacheBudget) -> Cache {
        let query = self.program.query();
        let mut finder = self.program.finder(self.program.wanted(Shown::Matches), budget);
        finder.want_groups(&(1..).take(query.groups().len()).collect::<Arc<[u32]>>());
        let term_finders = query.terms().iter().map(|_| None).collect();
        Cache { budget: budget.clone(), finder, term_finders, stream: None }
    }

    /// Whether the pattern selects `text`, with matches that start at `start` or later.
    #[inline]
    pub(super) fn is_match(&self, text: &[u8], start: usize) -> bool {
        match self.shortcuts() {
            Shortcuts { strings: Some(needles), .. } => needles.first(text, start).is_some(),
            Shortcuts { shortest, .. } => {
                text.len() >= *shortest && self.is_match_with(self.lend().get(), text, start)
            }
        }
    }

    #[inline(always)]
    pub(super) fn is_match_with(&self, cache: &mut Cache, text: &[u8], start: usize) -> bool {
        match self.form {
            Form::Formula => self.has_terms(cache, text, start),
            Form::Term if start == 0 => self.first_end(cache, 0, text, start).is_some(),
            _ => self.first_with(cache, text, start, Until::FirstEnd).is_some(),
        }
    }

    /// Where a match of a term ends, in the query that selects the same texts with the least work.
    #[inline(always)]
    fn first_end(
        &self,
        cache: &mut Cache,
        index: usize,
        text: &[u8],
        start: usize,
    ) -> Option<Match> {
        let finder =
            cache.term_finders[index].get_or_insert_with(|| self.term_finder(index, &cache.budget));
        finder.first(Haystack::whole(text), start, Until::FirstEnd)
    }

    #[cold]
    fn term_finder(&self, index: usize, budget: &CacheBudget) -> Box<Finder> {
        let terms = vec![Wanted { index, number: 0 }];
        Box::new(Finder::new(self.selecting().0, terms, &ForeignTerms::default(), budget))
    }

    fn selecting(&self) -> (&Compiled, &Formula) {
        match self.program.selecting() {
            Selecting::Regular(compiled, formula) => (compiled, formula),
            Selecting::Split(_) => (&self.program.compiled, self.program.query().formula()),
        }
    }

    /// The first match from `start` on. With [`Until::FirstEnd`], only its end counts.
    #[inline]
    pub(super) fn first(&self, text: &[u8], start: usize, until: Until) -> Option<Match> {
        match self.shortcuts() {
            Shortcuts { strings: Some(needles), .. } => {
                needles.first(text, start).map(|span| Match::new(span, 0))
            }
            Shortcuts { shortest, .. } if text.len() < *shortest => None,
            _ => self.first_with(self.lend().get(), text, start, until),
        }
    }

    #[inline(always)]
    fn first_with(
        &self,
        cache: &mut Cache,
        text: &[u8],
        start: usize,
        until: Until,
    ) -> Option<Match> {
        if self.form == Form::Term && (start == 0 || self.may_start(text, start)) {
            return cache.finder.first(Haystack::whole(text), start, until);
        }
        self.first_of_all(cache, text, start)
    }

    #[inline(never)]
    fn first_of_all(&self, cache: &mut Cache, text: &[u8], start: usize) -> Option<Match> {
        self.begin(cache, text, start).then(|| self.next(cache, text))?
    }

    /// An iteration from `start` on. Only one that `wants_groups` can give them.
    #[inline(always)]
    pub(super) fn search(&self, text: &[u8], start: usize, wants_groups: bool) -> Iteration<'_> {
        match self.shortcuts() {
            Shortcuts { strings: Some(needles), .. } if !wants_groups => {
                return Iteration(Source::Strings {
                    needles,
                    scratch: Scratch::default(),
                    from: start,
                });
            }
            Shortcuts { shortest, .. } if text.len() < *shortest => return Iteration(Source::Done),
            _ => {}
        }
        let mut cache = self.lend();
        let is_begun = self.begin(cache.get(), text, start);
        Iteration(if is_begun { Source::Automata { searcher: self, cache } } else { Source::Done })
    }

    /// The slots of the groups in the first match of `text`.
    pub(super) fn groups_with<'c>(&self, cache: &'c mut Cache, text: &[u8]) -> Option<&'c [usize]> {
        self.begin(cache, text, 0).then_some(())?;
        cache
            .finder
            .next_with_groups(Haystack::whole(text), Starts::ANYWHERE)
            .map(|(_, slots)| slots)
    }

    /// Starts the finder on `text`, unless that has no match.
    #[inline(always)]
    fn begin(&self, cache: &mut Cache, text: &[u8], start: usize) -> bool {
        let may_match = start <= text.len()
            && (self.form != Form::Formula || self.has_terms(cache, text, start));
        if may_match {
            cache.finder.begin(Haystack::whole(text), start, Demand::First);
        }
        may_match
    }

    #[inline(always)]
    fn next(&self, cache: &mut Cache, text: &[u8]) -> Option<Match> {
        loop {
            let found = cache.finder.next(Haystack::whole(text), false)?;
            if found.start < found.end || self.may_start(text, found.start) {
                return Some(found);
            }
        }
    }

    fn may_start(&self, text: &[u8], at: usize) -> bool {
        at <= text.len()
            && (self.empty_matches == EmptyMatches::Anywhere || !utf8::splits_char(text, at))
    }

    /// Whether the formula holds. Its terms are looked for in growing stretches, so that one which is
    /// absent does not hold up an answer that another gives early.
    #[inline(never)]
    fn has_terms(&self, cache: &mut Cache, text: &[u8], start: usize) -> bool {
        let (query, first_stretch) =
            (self.program.query(), self.program.tuning().thresholds.first_stretch);
        // A look-around may see any distance past the end of a stretch.
        let mut length = if query.has_look_around() { usize::MAX } else { first_stretch };
        while start <= text.len() {
            let stretch = &text[..text.len().min(start.saturating_add(length))];
            let mut has_term = |index: usize| {
                let end = self.first_end(cache, index, stretch, start).map(|found| found.end);
                // The end of a stretch could pass for the end of the text, or cut a character.
                let is_inside = end.is_some_and(|end| end + char::MAX_LEN_UTF8 < stretch.len());
                (is_inside || stretch.len() == text.len()).then_some(end.is_some())
            };
            if let Some(answer) = self.selecting().1.verdict(&mut has_term) {
                return answer;
            }
            length = length.saturating_mul(costs::STRETCH_GROWTH);
        }
        false
    }
}

/// A clone has caches of its own.
impl Clone for Searcher {
    fn clone(&self) -> Searcher {
        let (program, shortcuts) = (self.program.clone(), self.shortcuts.clone());
        Searcher { program, shortcuts, caches: Pool::new(), ..*self }
    }
}

impl Iteration<'_> {
    #[inline(always)]
    pub(super) fn next(&mut self, text: &[u8]) -> Option<Match> {
        let found = match &mut self.0 {
            Source::Strings { needles, scratch, from } => {
                let found = needles.find(text, std::mem::replace(from, text.len()), scratch)?;
                *from = found.end;
                return Some(Match::new(found, 0));
            }
            Source::Automata { searcher, cache } => searcher.next(cache.get(), text),
            Source::Done => return None,
        };
        if found.is_none() {
            self.0 = Source::Done;
        }
        found
    }

    /// Like [`Iteration::next`], but it gives `each` the match and the slots of its groups.
    #[inline(always)]
    pub(super) fn next_with_groups<T>(
        &mut self,
        text: &[u8],
        each: impl FnOnce(Range<usize>, &[usize]) -> T,
    ) -> Option<T> {
        let Source::Automata { searcher, cache } = &mut self.0 else {
            return self.next(text).map(|found| each(found.start..found.end, &[]));
        };
        while let Some((found, slots)) =
            cache.get().finder.next_with_groups(Haystack::whole(text), Starts::ANYWHERE)
        {
            if found.start < found.end || searcher.may_start(text, found.start) {
                return Some(each(found.start..found.end, slots));
            }
        }
        self.0 = Source::Done;
        None
    }
}
