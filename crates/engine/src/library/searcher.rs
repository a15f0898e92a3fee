//! A compiled pattern and its caches: the searches that every interface of the library shares.
//! They are those of the command, by a [`Finder`].

use std::cell::RefCell;
use std::ops::Range;

use xgrep_algebra::{Spelling, utf8};
use xgrep_syntax::{Formula, Query};

use super::pool::{Loan, Pool};
use crate::find::{Finder, Groups, Haystack, Strings, Until, Wanted};
use crate::lines::{Match, Program, Shown, Tuning};

/// The terms of a formula are first looked for in this many bytes, and then in stretches that grow
/// by [`GROWTH`], so that a term which is absent does not hold up an answer that another gives early.
const FIRST_STRETCH: usize = 16 << 10;
const GROWTH: usize = 16;

/// Where an empty match may be.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum EmptyMatches {
    Anywhere,
    BetweenCharacters,
}

pub(super) struct Searcher {
    pub(super) program: Program,
    empty_matches: EmptyMatches,
    is_one_term: bool,
    /// The pattern is one term and no empty match has to be filtered out, so the finder's first
    /// match is the answer.
    is_simple: bool,
    strings: Option<Strings>,
    caches: Pool<Cache>,
}

struct Cache {
    finder: Finder,
    /// For each term of a formula.
    term_finders: Vec<RefCell<Option<Box<Finder>>>>,
    /// By the number that a term's matches carry.
    groups: Vec<Option<Box<Groups>>>,
}

/// An iteration over the matches in one text. Every call must be given that same text.
pub(super) struct Search<'r>(Stage<'r>);

enum Stage<'r> {
    Strings { strings: &'r Strings, from: usize },
    Automata { searcher: &'r Searcher, cache: Loan<'r, Cache> },
    Done,
}

impl Searcher {
    pub(super) fn new(query: Query, tuning: Tuning, empty_matches: EmptyMatches) -> Searcher {
        Searcher::of_program(Program::new(query, tuning), empty_matches)
    }

    fn of_program(program: Program, empty_matches: EmptyMatches) -> Searcher {
        let may_split = program.compiled.alphabet.spelling() == Spelling::Bytes;
        let is_one_term = matches!(program.query().formula(), Formula::Term(_));
        Searcher {
            is_one_term,
            is_simple: is_one_term && (empty_matches == EmptyMatches::Anywhere || !may_split),
            strings: match *program.query().formula() {
                Formula::Term(term) => Strings::of(&program.compiled, term),
                _ => None,
            },
            program,
            empty_matches,
            caches: Pool::new(),
        }
    }

    /// Whether the pattern selects `text`, with matches that start at `start` or later.
    #[inline]
    pub(super) fn is_match(&self, text: &[u8], start: usize) -> bool {
        if self.is_one_term {
            return self.earliest_end(text, start).is_some();
        }
        self.caches.with(|| self.cache(), |cache| self.has_terms(cache, text, start))
    }

    /// The end of a match, as soon as one is seen.
    #[inline]
    pub(super) fn earliest_end(&self, text: &[u8], start: usize) -> Option<usize> {
        self.first(text, start, Until::FirstEnd).map(|found| found.end)
    }

    #[inline]
    pub(super) fn find(&self, text: &[u8], start: usize) -> Option<Range<usize>> {
        self.first(text, start, Until::PreferredEnd)
    }

    #[inline(always)]
    fn first(&self, text: &[u8], start: usize, until: Until) -> Option<Range<usize>> {
        if let Some(strings) = &self.strings {
            return strings.find(text, start);
        }
        if !self.is_simple || (start > 0 && !self.may_start(text, start)) {
            return self.first_of_all(text, start);
        }
        self.caches.with(|| self.cache(), |cache| cache.finder.first(whole(text), start, until))
    }

    #[inline(never)]
    fn first_of_all(&self, text: &[u8], start: usize) -> Option<Range<usize>> {
        self.search(text, start).next(text).map(|found| found.start..found.end)
    }

    #[inline]
    pub(super) fn search(&self, text: &[u8], start: usize) -> Search<'_> {
        if let Some(strings) = &self.strings {
            return Search(Stage::Strings { strings, from: start });
        }
        let mut cache = self.caches.lend(|| self.cache());
        if start > text.len() || !(self.is_one_term || self.has_terms(&mut cache, text, start)) {
            return Search(Stage::Done);
        }
        cache.finder.begin_at(whole(text), start);
        Search(Stage::Automata { searcher: self, cache })
    }

    fn may_start(&self, text: &[u8], at: usize) -> bool {
        at <= text.len()
            && (self.empty_matches == EmptyMatches::Anywhere || !utf8::splits_char(text, at))
    }

    fn has_terms(&self, cache: &mut Cache, text: &[u8], start: usize) -> bool {
        let (compiled, query) = (&self.program.compiled, self.program.query());
        // A look-around may see any distance past the end of a stretch.
        let mut length = if query.has_look_around() { usize::MAX } else { FIRST_STRETCH };
        while start <= text.len() {
            let stretch = &text[..text.len().min(start.saturating_add(length))];
            let has_term = |index: usize| {
                let make = || Box::new(Finder::new(compiled, vec![Wanted { index, number: 0 }]));
                let mut finder = cache.term_finders[index].borrow_mut();
                let found =
                    finder.get_or_insert_with(make).first(whole(stretch), start, Until::FirstEnd);
                // The end of a stretch could pass for the end of the text, or cut a character.
                let is_sure = stretch.len() == text.len()
                    || found
                        .as_ref()
                        .is_some_and(|found| found.end + char::MAX_LEN_UTF8 < stretch.len());
                is_sure.then_some(found.is_some())
            };
            if let Some(answer) = verdict(query.formula(), &has_term) {
                return answer;
            }
            length = length.saturating_mul(GROWTH);
        }
        false
    }

    fn cache(&self) -> Cache {
        let terms = self.program.query().terms();
        Cache {
            finder: Finder::new(&self.program.compiled, self.program.wanted(Shown::Matches)),
            term_finders: terms.iter().map(|_| RefCell::default()).collect(),
            groups: terms.iter().map(|_| None).collect(),
        }
    }

    fn groups(&self, number: usize) -> Box<Groups> {
        let query = self.program.query();
        let term = self.program.wanted(Shown::Matches)[number].index;
        let all: Vec<u32> = (1..).take(query.groups().len()).collect();
        Box::new(Groups::new(&self.program.compiled, term, &all))
    }
}

/// A clone has caches of its own.
impl Clone for Searcher {
    fn clone(&self) -> Searcher {
        Searcher::of_program(self.program.clone(), self.empty_matches)
    }
}

impl Search<'_> {
    #[inline]
    pub(super) fn next(&mut self, text: &[u8]) -> Option<Match> {
        match &mut self.0 {
            Stage::Strings { strings, from } => {
                let found = strings.find(text, std::mem::replace(from, usize::MAX))?;
                *from = found.end;
                Some(Match { start: found.start, end: found.end, term: 0 })
            }
            Stage::Automata { searcher, cache } => loop {
                let Some(found) = cache.finder.next(whole(text)) else {
                    self.0 = Stage::Done;
                    return None;
                };
                if found.start < found.end || searcher.may_start(text, found.start) {
                    return Some(found);
                }
            },
            Stage::Done => None,
        }
    }

    /// Sets `spans` to the places of `found`, the last match given, and of the groups in it.
    pub(super) fn resolve(
        &mut self,
        text: &[u8],
        found: Match,
        spans: &mut [Option<Range<usize>>],
    ) {
        let Some((all, groups)) = spans.split_first_mut() else { return };
        *all = Some(found.start..found.end);
        let (Stage::Automata { searcher, cache }, false) = (&mut self.0, groups.is_empty()) else {
            return;
        };
        let Cache { finder, groups: resolvers, .. } = &mut **cache;
        let resolver = resolvers[found.term].get_or_insert_with(|| searcher.groups(found.term));
        finder.resolve(resolver, whole(text), found);
        groups.iter_mut().enumerate().for_each(|(index, span)| *span = resolver.get(index));
    }
}

#[inline]
fn whole(text: &[u8]) -> Haystack<'_> {
    Haystack { text, end: text.len() }
}

/// Evaluates `formula` in three-valued logic, where None is unknown.
fn verdict(formula: &Formula, has_term: &impl Fn(usize) -> Option<bool>) -> Option<bool> {
    match formula {
        Formula::Term(term) => has_term(*term),
        Formula::Not(inner) => verdict(inner, has_term).map(|value| !value),
        Formula::And(parts) | Formula::Or(parts) => {
            let (decisive, mut all_known) = (matches!(formula, Formula::Or(_)), true);
            for part in parts {
                match verdict(part, has_term) {
                    Some(value) if value == decisive => return Some(decisive),
                    value => all_known &= value.is_some(),
                }
            }
            all_known.then_some(!decisive)
        }
    }
}
