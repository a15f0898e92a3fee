//! Queries with terms that another engine runs: those of
//! [`Query::pcre2_terms`](xgrep_syntax::Query::pcre2_terms).
//!
//! The tree of such a *foreign* term is a regular superset of it, so derivatives rule lines out
//! first. `select` combines both kinds of term into selected lines, and `find` merges their
//! matches.

mod find;
mod log;
mod select;

use std::ops::{ControlFlow, Range};
use std::panic::RefUnwindSafe;
use std::sync::{Arc, OnceLock};

use crate::find::Haystack;
use crate::lines::{Description, Match, Program, Replacement, Shown, TemplateGroups};
pub(crate) use find::MixedFinder;
pub use log::UndecidedLog;
use select::{MixedSelector, Plan};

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

    /// The text of a group in the last match found, by its number in the query.
    fn group(&self, number: u32) -> Option<Range<usize>>;
}

/// Another engine gave up before it knew whether there is a match.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Undecided;

/// The foreign terms of a program.
#[derive(Clone, Default)]
pub(crate) struct ForeignTerms {
    /// In the query's order. Those that no engine was given for are undecided on every line.
    compiled: Arc<[Arc<dyn ForeignTerm>]>,
    plan: Arc<OnceLock<Plan>>,
    pub(crate) log: Option<UndecidedLog>,
}

impl ForeignTerms {
    pub(crate) fn new(compiled: Arc<[Arc<dyn ForeignTerm>]>) -> ForeignTerms {
        ForeignTerms { compiled, ..ForeignTerms::default() }
    }

    /// The same terms, for a program with another formula.
    pub(crate) fn unplanned(&self) -> ForeignTerms {
        ForeignTerms { plan: Arc::default(), ..self.clone() }
    }

    fn searcher(&self, index: usize) -> Option<Box<dyn ForeignSearcher>> {
        self.compiled.get(index).map(|term| term.clone().searcher())
    }
}

/// The position of `term` among the foreign terms of `program`, if it is one.
fn foreign_index(program: &Program, term: usize) -> Option<usize> {
    program.query().pcre2_terms().binary_search_by_key(&term, |foreign| foreign.term).ok()
}

/// How a program with foreign terms searches.
pub(crate) fn describe(program: &Program) -> Description {
    let mut constructs: Vec<_> =
        program.query().pcre2_terms().iter().map(|it| it.construct).collect();
    let count = constructs.len();
    constructs.sort_unstable();
    constructs.dedup();
    Description {
        prefilter: "derivatives, which run the regular terms and a regular superset of each other"
            .into(),
        scan: format!("PCRE2 for {count} of the terms, because of {}", constructs.join(" and ")),
    }
}

/// What a [`Matcher`](crate::lines::Matcher) does, for a program with foreign terms.
pub(crate) struct MixedMatcher {
    program: Program,
    selector: Option<MixedSelector>,
    /// By [`Shown`].
    finders: [Option<MixedFinder>; 2],
    groups: TemplateGroups,
}

impl MixedMatcher {
    pub(crate) fn new(program: Program) -> MixedMatcher {
        MixedMatcher { program, selector: None, finders: [None, None], groups: Default::default() }
    }

    pub(crate) fn select(&mut self, block: &[u8], invert: bool, lines: &mut Vec<Range<usize>>) {
        let selector = self.selector.get_or_insert_with(|| MixedSelector::new(&self.program));
        selector.select(block, invert, lines);
    }

    pub(crate) fn matches(
        &mut self,
        haystack: Haystack,
        shown: Shown,
        mut each: impl FnMut(Match) -> ControlFlow<()>,
    ) {
        let finder = self.finder(haystack, shown);
        while finder.next(haystack, false).is_some_and(|found| each(found).is_continue()) {}
    }

    /// The matches of a new text, one at a time.
    pub(crate) fn finder(&mut self, haystack: Haystack, shown: Shown) -> &mut MixedFinder {
        let finder = &mut self.finders[shown as usize];
        let finder = finder.get_or_insert_with(|| MixedFinder::new(&self.program, shown));
        finder.begin(haystack);
        finder
    }

    pub(crate) fn replacements(
        &mut self,
        haystack: Haystack,
        replacement: &Replacement,
        made: &mut Vec<u8>,
        mut each: impl FnMut(Match, &[u8]),
    ) {
        self.finder(haystack, Shown::Matches);
        let Some(finder) = &mut self.finders[Shown::Matches as usize] else { return };
        while let Some(found) = finder.next(haystack, false) {
            made.clear();
            finder.expand(&self.program, &mut self.groups, replacement, haystack, found, made);
            each(found, made);
        }
    }
}
