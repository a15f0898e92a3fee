//! Many patterns at once: which of them match a text.

use std::fmt;
use std::marker::PhantomData;
use std::ops::ControlFlow;
use std::sync::{Arc, OnceLock};

use xgrep_algebra::{Spelling, utf8};
use xgrep_syntax::{Formula, Query};

use super::{Error, RegexSetBuilder, SetMatches, Text, empty_matches};
use crate::api::pool::Pool;
use crate::api::searcher::{Cache, Searcher};
use crate::dfa::{CacheBudget, SetDfa, SetProgram};
use crate::tuning::{Tuning, costs};

/// Patterns that are looked for together. It says which of them match, and not where.
///
/// ```
/// # use xgrep_engine::text::RegexSet;
/// let set = RegexSet::new([r"\d", "(?&)error & ~retry", "^warn"]).unwrap();
/// assert!(set.matches("error 42").iter().eq([0, 1]));
/// ```
pub struct RegexSet<T: Text + ?Sized> {
    shared: Arc<Shared>,
    caches: Pool<SetCache>,
    text: PhantomData<fn(&T)>,
}

struct Shared {
    patterns: Vec<String>,
    queries: Vec<Query>,
    tuning: Tuning,
    /// Each pattern on its own, once it is needed.
    searchers: Vec<OnceLock<Box<Searcher>>>,
    together: Arc<SetProgram>,
    /// The patterns that `together` leaves out.
    apart: Vec<usize>,
}

/// All that one thread keeps for a set.
struct SetCache {
    budget: CacheBudget,
    together: Option<Box<SetDfa>>,
    alone: Vec<Option<Box<Cache>>>,
}

impl<T: Text + ?Sized> RegexSet<T> {
    /// Compiles `patterns`.
    ///
    /// ```
    /// # use xgrep_engine::text::RegexSet;
    /// assert!(RegexSet::new(["a", "("]).is_err());
    /// ```
    ///
    /// # Errors
    /// One of them is not valid, or is past a limit.
    pub fn new<I: IntoIterator<Item = S>, S: AsRef<str>>(patterns: I) -> Result<Self, Error> {
        RegexSetBuilder::new(patterns).build()
    }

    /// A set that never matches.
    ///
    /// ```
    /// assert!(!xgrep_engine::text::RegexSet::empty().is_match(""));
    /// ```
    pub fn empty() -> Self {
        RegexSet::of_queries(Vec::new(), Vec::new(), Tuning::default())
    }

    pub(super) fn of_queries(patterns: Vec<String>, queries: Vec<Query>, tuning: Tuning) -> Self {
        let can_share = |&index: &usize| {
            let query = &queries[index];
            matches!(query.formula(), Formula::Term(_))
                && !query.has_look_around()
                && (!T::IS_UTF8 || Spelling::of(query) == Spelling::Characters)
        };
        let (together, apart): (Vec<usize>, _) = (0..queries.len()).partition(can_share);
        let together: Vec<_> = together.into_iter().map(|index| (index, &queries[index])).collect();
        let together = Arc::new(SetProgram::new(&together));
        let searchers = queries.iter().map(|_| OnceLock::new()).collect();
        let shared = Shared { patterns, queries, tuning, searchers, together, apart };
        RegexSet { shared: Arc::new(shared), caches: Pool::new(), text: PhantomData }
    }

    /// Whether any pattern matches.
    ///
    /// ```
    /// # use xgrep_engine::text::RegexSet;
    /// assert!(RegexSet::new(["x", "b"]).unwrap().is_match("abc"));
    /// ```
    pub fn is_match(&self, haystack: &T) -> bool {
        self.is_match_at(haystack, 0)
    }

    /// As [`is_match`](Self::is_match), from the offset `start` on. Assertions still see what is before it.
    ///
    /// ```
    /// # use xgrep_engine::text::RegexSet;
    /// assert!(!RegexSet::new(["^b"]).unwrap().is_match_at("ab", 1));
    /// ```
    pub fn is_match_at(&self, haystack: &T, start: usize) -> bool {
        self.search(haystack, start, |_| ControlFlow::Break(())).is_break()
    }

    /// The patterns that match.
    ///
    /// ```
    /// # use xgrep_engine::text::RegexSet;
    /// assert!(RegexSet::new(["ab", "x", "b"]).unwrap().matches("ab").iter().eq([0, 2]));
    /// ```
    pub fn matches(&self, haystack: &T) -> SetMatches {
        self.matches_at(haystack, 0)
    }

    /// As [`matches`](Self::matches), from the offset `start` on.
    ///
    /// ```
    /// # use xgrep_engine::text::RegexSet;
    /// assert!(RegexSet::new(["a", "b"]).unwrap().matches_at("ab", 1).iter().eq([1]));
    /// ```
    pub fn matches_at(&self, haystack: &T, start: usize) -> SetMatches {
        let (mut matched, mut missing) = (vec![false; self.len()], self.len());
        let _ = self.search(haystack, start, |index| {
            missing -= usize::from(!std::mem::replace(&mut matched[index], true));
            if missing == 0 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        SetMatches(matched)
    }

    /// Gives `each` the index of every pattern that matches, perhaps more than once.
    fn search(
        &self,
        haystack: &T,
        start: usize,
        mut each: impl FnMut(usize) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let (shared, text) = (&*self.shared, haystack.as_ref());
        let mut cache = self.caches.lend(|| SetCache {
            budget: CacheBudget::new(shared.tuning.cache_budget),
            together: None,
            alone: shared.queries.iter().map(|_| None).collect(),
        });
        let SetCache { budget, together, alone: caches } = cache.get();
        let length = text.len().saturating_sub(start);
        let pass = costs::PASS_OF_PATTERN + length / costs::PREFILTER_GAIN;
        let is_cheaper = length < (self.len() - shared.apart.len()) * pass;
        let together =
            (is_cheaper && start <= text.len() && !utf8::splits_char(text, start)).then(|| {
                let make = || Box::new(SetDfa::new(&shared.together, &shared.tuning, budget));
                together.get_or_insert_with(make).run(text, start, &mut each).ok()
            });
        let alone = |index: usize| {
            let make = || {
                Box::new(Searcher::new(
                    shared.queries[index].clone(),
                    shared.tuning,
                    empty_matches::<T>(),
                ))
            };
            let searcher = shared.searchers[index].get_or_init(make);
            let cache = caches[index].get_or_insert_with(|| Box::new(searcher.cache(budget)));
            if searcher.is_match_with(cache, text, start) {
                each(index)
            } else {
                ControlFlow::Continue(())
            }
        };
        match together.flatten() {
            Some(ControlFlow::Break(())) => ControlFlow::Break(()),
            Some(ControlFlow::Continue(())) => shared.apart.iter().copied().try_for_each(alone),
            None => (0..self.len()).try_for_each(alone),
        }
    }

    /// The number of patterns.
    ///
    /// ```
    /// assert_eq!(xgrep_engine::text::RegexSet::new(["a", "b"]).unwrap().len(), 2);
    /// ```
    pub fn len(&self) -> usize {
        self.patterns().len()
    }

    /// Whether it has no pattern.
    ///
    /// ```
    /// assert!(xgrep_engine::text::RegexSet::empty().is_empty());
    /// ```
    pub fn is_empty(&self) -> bool {
        self.patterns().is_empty()
    }

    /// The patterns as they were given.
    ///
    /// ```
    /// assert_eq!(xgrep_engine::text::RegexSet::new(["a", "b"]).unwrap().patterns(), ["a", "b"]);
    /// ```
    pub fn patterns(&self) -> &[String] {
        &self.shared.patterns
    }
}

impl<T: Text + ?Sized> Clone for RegexSet<T> {
    fn clone(&self) -> Self {
        RegexSet { shared: self.shared.clone(), caches: Pool::new(), text: PhantomData }
    }
}

impl<T: Text + ?Sized> Default for RegexSet<T> {
    fn default() -> Self {
        RegexSet::empty()
    }
}

impl<T: Text + ?Sized> fmt::Debug for RegexSet<T> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "RegexSet({:?})", self.patterns())
    }
}
