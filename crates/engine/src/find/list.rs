//! Finds the matches of [`Rules`] that are all plain: they are the hits whose assertions hold.

use std::sync::Arc;

use super::{Demand, Find, Match};
use crate::dfa::Subject;
use crate::literal::{Rules, Scratch};

pub(crate) struct List {
    rules: Arc<Rules>,
    /// The number that its matches carry.
    term: usize,
    scratch: Scratch,
}

impl List {
    pub(crate) fn new(rules: &Arc<Rules>, term: usize) -> List {
        debug_assert!(rules.scanned.is_none());
        List { rules: rules.clone(), term, scratch: Scratch::default() }
    }
}

impl Find for List {
    fn begin(&mut self, _: &mut Subject, _: usize, _: Demand) {
        self.scratch.begin();
    }

    /// Of the rules that match at one place, the earliest wins.
    fn next(&mut self, subject: &mut Subject, mut from: usize) -> Option<Match> {
        loop {
            let lines = (subject.text, subject.terminator());
            let (start, hits) = self.rules.next(lines, from, &mut self.scratch)?;
            if let Some(first) = hits.min_by_key(|hit| hit.order) {
                return Some(Match::new(start..first.end, self.term));
            }
            from = start + 1;
        }
    }
}
