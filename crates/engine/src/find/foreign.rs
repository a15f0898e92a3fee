//! Terms that another crate runs: those of [`Query::pcre2_terms`](xgrep_syntax::Query::pcre2_terms), or
//! else field tests, as no query has both.
//! The tree of such a *foreign* term is a regular superset of it, so derivatives rule text out first.

use std::ops::Range;
use std::panic::RefUnwindSafe;
use std::sync::Arc;

use xgrep_syntax::Query;

use super::{Demand, Find, Match, Undecided, UndecidedLog};
use crate::dfa::{Haystack, Subject, Until};
use crate::vector::{Sample, line_end, line_start};

/// A term that another engine has compiled.
pub trait ForeignTerm: Send + Sync + RefUnwindSafe {
    /// A searcher with its own scratch space, for one thread.
    fn searcher(self: Arc<Self>) -> Box<dyn ForeignSearcher>;
}

/// Finds the matches of a [`ForeignTerm`].
pub trait ForeignSearcher: Send {
    /// Starts on `text`, of which matches may take the first `end` bytes. The rest ends its line.
    fn begin(&mut self, text: &[u8], end: usize);

    /// The first match of that text from `from` on.
    ///
    /// # Errors
    /// The search passed a limit of the engine.
    fn find(&mut self, text: &[u8], from: usize) -> Result<Option<Range<usize>>, Undecided>;

    /// Removes those `lines` of `text` that a quick test shows to have no match. It needs no `begin`.
    #[doc(hidden)]
    fn rule_out(&mut self, _text: &[u8], _lines: &mut Vec<Range<usize>>) {}

    /// Whether that text has a match.
    #[doc(hidden)]
    fn is_match(&mut self, text: &[u8]) -> Result<bool, Undecided> {
        self.find(text, 0).map(|found| found.is_some())
    }

    /// The text of a group in the last match found, by its number in the query.
    fn group(&self, number: u32) -> Option<Range<usize>>;
}

/// The foreign terms of a program, and where their failures are noted.
#[derive(Clone, Default)]
pub(crate) struct ForeignTerms {
    /// In the query's order. Those that no engine was given for are undecided on every line.
    pub(crate) compiled: Arc<[Arc<dyn ForeignTerm>]>,
    pub(crate) log: Option<UndecidedLog>,
}

impl ForeignTerms {
    /// The position of `term` among the foreign terms of `query`, if it is one.
    pub(crate) fn index(query: &Query, term: usize) -> Option<usize> {
        let by_pcre2 = query.pcre2_terms().binary_search_by_key(&term, |foreign| foreign.term);
        by_pcre2.ok().or_else(|| query.field_test_index(term))
    }

    pub(crate) fn searcher(&self, index: usize) -> Option<Box<dyn ForeignSearcher>> {
        self.compiled.get(index).map(|term| term.clone().searcher())
    }

    pub(crate) fn note_undecided(&self, text: &[u8], at: usize) {
        self.log.iter().for_each(|log| log.add(text, at));
    }
}

/// Finds the matches of one foreign term. Their starts are after any `\K`.
pub(crate) struct Foreign {
    pub(crate) terms: ForeignTerms,
    pub(crate) searcher: Option<Box<dyn ForeignSearcher>>,
    /// The number that its matches carry.
    pub(crate) number: usize,
    pub(crate) terminator: u8,
    /// Searches for the term's regular superset. None if selecting the line has already done that.
    pub(crate) superset: Option<Box<dyn Find>>,
    /// Whether the text has a match of the superset, once that has been looked for.
    pub(crate) may_match: Option<bool>,
}

impl Find for Foreign {
    fn begin(&mut self, _: &mut Subject, _: usize, _: Demand) {
        self.may_match = None;
    }

    /// A line that the engine gives up on is noted and passed over.
    fn next(&mut self, subject: &mut Subject, mut from: usize) -> Option<Match> {
        let (Haystack { text, end }, terminator) = (**subject, self.terminator);
        let may_match = self.may_match.get_or_insert_with(|| {
            let mut supersets = self.superset.iter_mut();
            let may_match = supersets.all(|it| it.first(subject, 0, Until::FirstEnd).is_some());
            self.searcher.iter_mut().filter(|_| may_match).for_each(|it| it.begin(text, end));
            may_match
        });
        may_match.then_some(())?;
        let Some(searcher) = &mut self.searcher else {
            self.terms.note_undecided(text, from);
            return None;
        };
        loop {
            if let Ok(found) = searcher.find(text, from) {
                return found.map(|span| Match::new(span, self.number));
            }
            // The engine does not say where it gave up, so each line is tried on its own.
            let (first, mut start) = (line_start(text, from, terminator), from);
            let is_one_line = first == 0 && line_end(text, from, terminator) == text.len();
            let hard_line = loop {
                let line = line_start(text, start, terminator)..line_end(text, start, terminator);
                if is_one_line || start >= end {
                    break None;
                }
                searcher.begin(&text[line.clone()], line.len());
                match searcher.find(&text[line.clone()], start - line.start) {
                    Err(Undecided) => break Some(start..line.end),
                    Ok(_) => start = line.end,
                }
            };
            self.terms.note_undecided(text, hard_line.as_ref().map_or(from, |line| line.start));
            from = hard_line?.end;
            searcher.begin(text, end);
        }
    }

    fn tune(&mut self, sample: &Sample) {
        self.superset.iter_mut().for_each(|superset| superset.tune(sample));
    }

    fn searcher_of(&self, term: usize) -> Option<&dyn ForeignSearcher> {
        self.searcher.as_deref().filter(|_| term == self.number)
    }
}
