//! Where `\K` moves the start of a match to.

use std::ops::Range;

use xgrep_algebra::{Alphabet, Spelling};
use xgrep_syntax::Tree;

use crate::analysis::{Analysed, Facts};
use crate::dfa::{CacheBudget, Groups, Subject};
use crate::tuning::Strategy;

pub(crate) enum ResetStart {
    /// This many characters after the start.
    AfterStart(usize),
    /// This many before the end.
    BeforeEnd(usize),
    /// At the last `\K` that the match passes, which is tracked like a capture group.
    Passed(Box<Groups>),
}

impl ResetStart {
    /// None if the term has no `\K`.
    pub(crate) fn new(
        analysed: &Analysed,
        term: usize,
        budget: &CacheBudget,
    ) -> Option<ResetStart> {
        (analysed.query.resets_start() && analysed.tree(term).resets_start()).then(|| {
            let passed = || ResetStart::Passed(Box::new(Groups::new(analysed, term, &[0], budget)));
            ResetStart::counted(analysed, term).unwrap_or_else(passed)
        })
    }

    /// For a sequence with a fixed length on one side of its last `\K`.
    fn counted(analysed: &Analysed, term: usize) -> Option<ResetStart> {
        let Tree::Concat(parts) = analysed.tree(term) else { return None };
        let last = parts.iter().rposition(Tree::resets_start)?;
        let may_count = analysed.tuning.allows(Strategy::Fixed)
            && analysed.alphabet.spelling() == Spelling::Characters;
        (may_count && matches!(parts[last], Tree::Group(_, 0))).then_some(())?;
        let length = |parts: &[Tree]| Facts::of(analysed, parts).length();
        let after_start = length(&parts[..last]).map(ResetStart::AfterStart);
        after_start.or_else(|| length(&parts[last..]).map(ResetStart::BeforeEnd))
    }

    /// The new start of the match at `span`.
    #[inline(never)]
    pub(crate) fn apply(
        &mut self,
        alphabet: &Alphabet,
        subject: &mut Subject,
        span: Range<usize>,
    ) -> usize {
        match self {
            ResetStart::AfterStart(count) => {
                (0..*count).fold(span.start, |at, _| at + alphabet.read(subject.text, at).1)
            }
            ResetStart::BeforeEnd(count) => {
                (0..*count).fold(span.end, |at, _| at - alphabet.read_back(subject.text, at).1)
            }
            ResetStart::Passed(groups) => {
                groups.resolve(subject, span.clone());
                Groups::span(groups.slots(), 0).unwrap_or(span).start
            }
        }
    }
}
