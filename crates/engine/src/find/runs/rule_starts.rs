//! Marks where the matches of a term of many alternatives may start, by the literals of its rules.

use std::sync::Arc;

use xgrep_algebra::Direction;

use crate::analysis::Analysed;
use crate::dfa::{CacheBudget, GaveUp, Subject, UnorderedDfa};
use crate::literal::{Check, Rules, Scratch};
use crate::tuning::costs;
use crate::vector::Marks;

pub(super) struct RuleStarts {
    rules: Arc<Rules>,
    scratch: Scratch,
    /// The backward run that marks the starts of the rules without a literal, if there are any.
    unfiltered: Option<Box<UnorderedDfa>>,
    /// For each entry, the position of its last hit, as an offset into all texts searched so far.
    last_hits: Vec<usize>,
    searched: usize,
}

impl RuleStarts {
    pub(super) fn new(analysed: &Analysed, rules: &Arc<Rules>, budget: &CacheBudget) -> RuleStarts {
        let unfiltered = rules.scanned.as_ref().zip(rules.unfiltered).map(|(scanned, term)| {
            UnorderedDfa::unanchored(analysed, Direction::Backward, budget, |it| {
                vec![it.term(scanned.tree(term))]
            })
        });
        let last_hits = vec![0; rules.entries.len()];
        RuleStarts {
            rules: rules.clone(),
            scratch: Scratch::default(),
            unfiltered,
            last_hits,
            searched: 0,
        }
    }

    /// Makes `marks` each position where a rule matches, and a few others.
    pub(super) fn mark(&mut self, subject: &mut Subject, marks: &mut Marks) -> Result<(), GaveUp> {
        match &mut self.unfiltered {
            Some(run) => run.mark(subject, marks, true)?,
            None => marks.reset(subject.end),
        }
        let (text, mut from) = (subject.text, 0);
        self.scratch.begin();
        let terminator = subject.terminator();
        while let Some((start, hits)) = self.rules.next((text, terminator), from, &mut self.scratch)
        {
            for hit in hits {
                let mut first = start;
                if let Check::Factor { lead, .. } = hit.check {
                    let last =
                        std::mem::replace(&mut self.last_hits[hit.number], self.searched + start);
                    let is_long = lead.characters > costs::LONGEST_WALK;
                    first = lead.start(
                        text,
                        if is_long { last.saturating_sub(self.searched) } else { 0 },
                        start,
                    );
                }
                marks.insert_range(first..start + 1);
            }
            from = start + 1;
        }
        self.searched += text.len();
        Ok(())
    }
}
