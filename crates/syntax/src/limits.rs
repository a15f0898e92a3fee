//! The stated limits on a pattern.

use crate::Tree;

/// Every later walk over a tree or an expression recurses to about this depth.
pub(crate) const MAX_NESTING: u32 = 250;

/// Each level has automata of its own, which the level above waits for at every step.
pub(crate) const MAX_LOOK_AROUND_NESTING: u32 = 32;

pub(crate) const MAX_REPETITION: u32 = 100_000;

pub(crate) const DEFAULT_SIZE_LIMIT: usize = 100 << 20;

/// About what one position costs in a state of the automaton.
const BYTES_PER_POSITION: usize = 16;

/// The bytes that `tree` needs with its counts written out. Counts are never written out to
/// compile, but one state can come to hold every position.
pub(crate) fn size(tree: &Tree) -> usize {
    let inside = tree.children().map(size).fold(0, usize::saturating_add);
    let rounds = match tree {
        Tree::Repeat(_, repeat) => repeat.max.unwrap_or(repeat.min).max(1),
        _ => 1,
    };
    inside.max(BYTES_PER_POSITION).saturating_mul(rounds as usize)
}
