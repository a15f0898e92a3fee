//! Finds matches by the literals of [`Rules`]. If all rules are plain, the hits are the matches.
//! Otherwise they give the positions where a match may start.

use std::ops::Range;
use std::sync::Arc;

use super::{Check, Rules};
use crate::compile::Compiled;
use crate::literals::LiteralSearcher;
use crate::vector::Marks;

/// With more characters than this before a literal, the walk back from a hit stops at the previous
/// hit. Walking all the way each time could take quadratic time.
const LONGEST_WALK: u32 = 256;

pub(crate) struct PlainMatches {
    rules: Arc<Rules>,
    searcher: LiteralSearcher,
    /// The last answer, which stands until the search has passed its start.
    next: Option<Option<Range<usize>>>,
}

impl PlainMatches {
    /// None unless all `rules` are plain.
    pub(crate) fn new(rules: &Arc<Rules>) -> Option<PlainMatches> {
        rules.scanned.is_none().then(|| PlainMatches {
            rules: rules.clone(),
            searcher: LiteralSearcher::new(&rules.literals),
            next: None,
        })
    }

    /// Starts on a new text.
    #[inline]
    pub(crate) fn begin(&mut self) {
        self.searcher.begin();
        self.next = None;
    }

    /// The leftmost match from `from` on, of the earliest rule that matches there. `from` never
    /// goes back within one text. The text may end in a `terminator` that is no part of it.
    pub(crate) fn first_from(
        &mut self,
        compiled: &Compiled,
        text: &[u8],
        terminator: Option<u8>,
        mut from: usize,
    ) -> Option<Range<usize>> {
        match &self.next {
            Some(Some(passed)) if passed.start < from => {}
            Some(next) => return next.clone(),
            None => {}
        }
        let mut best = None;
        while best.is_none()
            && let Some(start) = self.searcher.next(text, from)
        {
            self.searcher.each_at(text, start, |literal, end| {
                for (_, entry) in self.rules.entries(literal) {
                    let rank = (entry.order, literal);
                    if best.as_ref().is_none_or(|(best, _)| rank < *best)
                        && entry.check.passes(compiled, text, (start, end), terminator)
                    {
                        best = Some((rank, start..end));
                    }
                }
            });
            from = start + 1;
        }
        self.next.insert(best.map(|best| best.1)).clone()
    }
}

pub(crate) struct RuleStarts {
    pub(crate) rules: Arc<Rules>,
    searcher: LiteralSearcher,
    /// For each entry, the position of its last hit, as an offset into all texts searched so far.
    last_hits: Vec<usize>,
    searched: usize,
}

impl RuleStarts {
    pub(crate) fn new(rules: &Arc<Rules>) -> RuleStarts {
        RuleStarts {
            rules: rules.clone(),
            searcher: LiteralSearcher::new(&rules.literals),
            last_hits: vec![0; rules.entries.len()],
            searched: 0,
        }
    }

    /// Adds to `marks` each position where a rule with a literal matches, and a few others. The
    /// text may end in a `terminator` that is no part of it.
    pub(crate) fn mark(
        &mut self,
        compiled: &Compiled,
        text: &[u8],
        terminator: Option<u8>,
        marks: &mut Marks,
    ) {
        let mut from = 0;
        self.searcher.begin();
        while let Some(start) = self.searcher.next(text, from) {
            self.searcher.each_at(text, start, |literal, end| {
                for (number, entry) in self.rules.entries(literal) {
                    if !entry.check.passes(compiled, text, (start, end), terminator) {
                        continue;
                    }
                    let mut first = start;
                    if let Check::Factor { lead, .. } = &entry.check {
                        let last =
                            std::mem::replace(&mut self.last_hits[number], self.searched + start);
                        let is_long = lead.characters > LONGEST_WALK;
                        let marked = if is_long { last.saturating_sub(self.searched) } else { 0 };
                        first = lead.start(text, marked, start);
                    }
                    (first..=start).for_each(|at| marks.insert(at));
                }
            });
            from = start + 1;
        }
        self.searched += text.len();
    }
}
