//! Finds the capture groups of a match after the search that found it has moved on.
//!
//! A match alone does not say where it began before a `\K`, or what the look-arounds saw. So the text
//! is searched again, once for all its matches if they come in order.

use std::sync::Arc;

use super::{Finder, Groups, Haystack, Wanted};
use crate::compile::Compiled;
use crate::lines::Match;

#[derive(Default)]
pub(crate) struct Replay {
    finder: Option<Box<Finder>>,
    /// The address and length of the text, and the end of the last match asked about.
    asked: Option<((usize, usize), usize)>,
    /// The last match found again.
    reached: Option<Match>,
}

impl Replay {
    /// Says that the next text may be another, even at the same address.
    #[inline]
    pub(crate) fn forget_text(&mut self) {
        self.asked = None;
    }

    /// Works out the groups of `found`, a match of the terms that `wanted` gives.
    pub(crate) fn resolve(
        &mut self,
        compiled: &Arc<Compiled>,
        wanted: impl FnOnce() -> Vec<Wanted>,
        groups: &mut Groups,
        haystack: Haystack,
        found: Match,
    ) {
        if !compiled.query.has_look_around() && !compiled.query.resets_start() {
            return groups.resolve(haystack, found.start..found.end, &mut []);
        }
        let finder = self.finder.get_or_insert_with(|| Box::new(Finder::new(compiled, wanted())));
        let text = (haystack.text.as_ptr().addr(), haystack.text.len());
        if !self.asked.is_some_and(|asked| asked.0 == text && asked.1 < found.end) {
            finder.begin(haystack);
            self.reached = None;
        }
        self.asked = Some((text, found.end));
        let is_before = |it: Match| (it.end, it.start) < (found.end, found.start);
        while compiled.query.resets_start() && self.reached.is_none_or(is_before) {
            let Some(next) = finder.next_or_abutting(haystack) else { break };
            self.reached = Some(next);
        }
        let start = if self.reached == Some(found) { finder.last_start } else { found.start };
        groups.resolve(haystack, start..found.end, &mut finder.oracle);
    }
}
