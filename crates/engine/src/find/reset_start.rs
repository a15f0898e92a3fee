//! Where `\K` moves the start of a match to.

use std::ops::Range;
use std::sync::Arc;

use xgrep_algebra::{Alphabet, Spelling};
use xgrep_syntax::Tree;

use super::oracle::Oracle;
use super::{Groups, Haystack};
use crate::compile::Compiled;

pub(super) enum ResetStart {
    /// This many characters after the start.
    AfterStart(usize),
    /// This many before the end.
    BeforeEnd(usize),
    /// At the last `\K` that the match passes, which is tracked like a capture group.
    Passed(Box<Groups>),
}

impl ResetStart {
    /// None if the term has no `\K`.
    pub(super) fn new(compiled: &Arc<Compiled>, term: usize) -> Option<ResetStart> {
        let tree = &compiled.query.terms()[term].tree;
        if !compiled.query.resets_start() || !tree.resets_start() {
            return None;
        }
        let may_count =
            compiled.tuning.prefilters && compiled.alphabet.spelling() == Spelling::Characters;
        let counted = may_count.then(|| counted(tree)).flatten();
        Some(
            counted
                .unwrap_or_else(|| ResetStart::Passed(Box::new(Groups::new(compiled, term, &[0])))),
        )
    }

    /// The new start of the match at `span`.
    pub(super) fn apply(
        &mut self,
        alphabet: &Alphabet,
        haystack: Haystack,
        span: Range<usize>,
        oracle: &mut Oracle,
    ) -> usize {
        match self {
            ResetStart::AfterStart(count) => {
                (0..*count).fold(span.start, |at, _| at + alphabet.read(haystack.text, at).1)
            }
            ResetStart::BeforeEnd(count) => {
                (0..*count).fold(span.end, |at, _| at - alphabet.read_back(haystack.text, at).1)
            }
            ResetStart::Passed(groups) => {
                groups.resolve(haystack, span.clone(), oracle);
                groups.get(0).unwrap_or(span).start
            }
        }
    }
}

/// For a sequence with a fixed length on one side of its last `\K`.
fn counted(term: &Tree) -> Option<ResetStart> {
    let Tree::Concat(parts) = term else { return None };
    let last = parts.iter().rposition(Tree::resets_start)?;
    let total = |parts: &[Tree]| parts.iter().map(length).sum::<Option<usize>>();
    matches!(parts[last], Tree::Group(_, 0)).then_some(())?;
    (total(&parts[..last]).map(ResetStart::AfterStart))
        .or_else(|| total(&parts[last..]).map(ResetStart::BeforeEnd))
}

/// The number of characters in its matches, if its form shows that all have the same.
fn length(tree: &Tree) -> Option<usize> {
    match tree {
        Tree::Class(_) => Some(1),
        Tree::Look(_) => Some(0),
        Tree::Repeat(_, repeat) if repeat.max == Some(0) => Some(0),
        Tree::Repeat(inner, repeat) if repeat.max == Some(repeat.min) => {
            length(inner)?.checked_mul(repeat.min as usize)
        }
        Tree::Concat(_) | Tree::Group(..) => tree.children().map(length).sum(),
        Tree::Or(branches) => {
            branches.iter().map(length).reduce(|all, one| all.filter(|_| all == one))?
        }
        Tree::Repeat(..) | Tree::And(_) | Tree::Not { .. } => None,
    }
}
