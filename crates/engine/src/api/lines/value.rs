//! A pattern for the values of a field: short texts that are each taken whole, line ends and all.

use std::ops::Range;
use std::sync::Arc;

use xgrep_syntax::Query;

use super::Tuning;
use crate::api::searcher::{Cache, EmptyMatches, Searcher};
use crate::dfa::Groups;

const LONGEST_REMEMBERED: usize = 64;

/// A compiled query. A clone shares it.
#[derive(Clone)]
pub struct ValuePattern(Arc<Searcher>);

/// A [`ValuePattern`] and one thread's caches for it.
pub struct ValueMatcher {
    searcher: Arc<Searcher>,
    cache: Cache,
    /// The last short value that did not match, and the last that did. Most fields have few values.
    last: [Option<Vec<u8>>; 2],
}

impl ValuePattern {
    /// Compiles `query`, which has only regular terms.
    pub fn new(query: Query, tuning: Tuning) -> ValuePattern {
        ValuePattern(Arc::new(Searcher::new(query, tuning, EmptyMatches::Anywhere)))
    }

    /// A matcher whose caches count towards the budget of this thread.
    pub fn matcher(&self) -> ValueMatcher {
        ValueMatcher {
            searcher: self.0.clone(),
            cache: self.0.cache(&self.0.program.budget()),
            last: [None, None],
        }
    }
}

impl ValueMatcher {
    /// Whether the query selects `value`.
    #[inline]
    pub fn is_match(&mut self, value: &[u8]) -> bool {
        // These are too short to be worth a call of `memcmp`.
        let is_value = |last: &Vec<u8>| last.len() == value.len() && last.iter().eq(value);
        if let Some(answer) = self.last.iter().position(|it| it.as_ref().is_some_and(is_value)) {
            return answer == 1;
        }
        let answer = self.searcher.is_match_with(&mut self.cache, value, 0);
        if value.len() <= LONGEST_REMEMBERED {
            value.clone_into(self.last[usize::from(answer)].get_or_insert_default());
        }
        answer
    }

    /// The places of groups 1, 2 and so on in the first match in `value`.
    pub fn groups(&mut self, value: &[u8]) -> impl Iterator<Item = Option<Range<usize>>> + use<'_> {
        let slots = self.searcher.groups_with(&mut self.cache, value).unwrap_or_default();
        (0..slots.len() / 2).map(|index| Groups::span(slots, index))
    }
}
