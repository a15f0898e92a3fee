//! What a hit of rare bytes must pass as well, before its line is looked for.

use crate::analysis::Fixed;
use crate::tuning::costs;
use crate::vector::ByteSet;

/// A longer gap passes unread, since to go back over it from each hit could take quadratic time.
pub(super) const LONGEST_GAP: usize = 16;

#[derive(Clone)]
pub(crate) enum HitTest {
    /// The whole of a term of fixed length matches there.
    Term(Fixed),
    /// It follows one of `bytes`, and then any number of those of `gap`.
    Follows { bytes: ByteSet, gap: ByteSet },
}

impl HitTest {
    #[inline]
    pub(super) fn passes(&self, text: &[u8], at: usize) -> bool {
        match self {
            HitTest::Term(term) => term.end(text, at).is_some(),
            HitTest::Follows { bytes, gap } => {
                let mut before = text[..at].iter().rev().take(LONGEST_GAP);
                let first = before.find(|&&byte| bytes.contains(byte) || !gap.contains(byte));
                first.map_or(at >= LONGEST_GAP, |&byte| bytes.contains(byte))
            }
        }
    }

    /// Processor cycles for each hit, roughly.
    pub(super) fn cost(&self) -> f32 {
        match self {
            HitTest::Term(term) => costs::FIXED_STEP * term.len() as f32,
            HitTest::Follows { .. } => costs::PROBES_HIT,
        }
    }
}
