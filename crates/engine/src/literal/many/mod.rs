//! Finds the occurrences of many literals at once, from dozens to millions.
//!
//! The literals are one buffer, and never become expressions. As in Hyperscan's FDR (Wang and
//! others, NSDI 2019), the search is a cascade. A `filter` marks positions where a literal may
//! start, a Bloom filter of the literals' first bytes drops most of those, and a `trie` says which
//! literals are there. To ignore case, both the literals and the text go through `fold`.

mod filter;
mod fold;
mod searcher;
#[cfg(test)]
mod tests;
mod tier;
mod trie;

use crate::tuning::Thresholds;
use crate::vector::ByteSet;
pub(crate) use fold::{Fold, cases};
pub(crate) use searcher::LiteralSearcher;
use tier::Tier;
use trie::Trie;

/// Literals side by side in one buffer, numbered from 0. None is empty.
#[derive(Default)]
pub(crate) struct Literals {
    bytes: Vec<u8>,
    ends: Vec<usize>,
}

impl Literals {
    pub(crate) fn push(&mut self, literal: &[u8]) {
        debug_assert!(!literal.is_empty());
        self.bytes.extend_from_slice(literal);
        self.ends.push(self.bytes.len());
    }

    pub(crate) fn len(&self) -> usize {
        self.ends.len()
    }

    #[inline]
    fn get(&self, number: u32) -> &[u8] {
        let start = (number as usize).checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.bytes[start..self.ends[number as usize]]
    }

    fn numbers(&self) -> std::ops::Range<u32> {
        0..self.len() as u32
    }
}

/// What all threads share. Each searches it with a [`LiteralSearcher`] of its own.
pub(crate) struct LiteralSet {
    literals: Literals,
    longest: usize,
    trie: Trie,
    tiers: Vec<Tier>,
    fold: Option<Fold>,
    before: ByteSet,
    thresholds: &'static Thresholds,
}

impl LiteralSet {
    /// With `fold`, the literals have been through it. An occurrence that follows a byte outside
    /// `before` is not wanted, and may be left out.
    pub(crate) fn new(
        literals: Literals,
        fold: Option<Fold>,
        before: ByteSet,
        thresholds: &'static Thresholds,
    ) -> LiteralSet {
        let longest = literals.numbers().map(|number| literals.get(number).len()).max();
        LiteralSet {
            longest: longest.unwrap_or(0),
            trie: Trie::new(&literals),
            tiers: Tier::all(&literals),
            literals,
            fold,
            before,
            thresholds,
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.literals.len()
    }
}

/// The eight bytes from `at` on, the first in the lowest bits, with zeros past the end of `text`.
#[inline(always)]
pub(crate) fn word_at(text: &[u8], at: usize) -> u64 {
    #[cold]
    fn near_end(text: &[u8], at: usize) -> u64 {
        match text.last_chunk() {
            Some(&last) => {
                u64::from_le_bytes(last).unbounded_shr(8 * (at + 8 - text.len()).min(8) as u32)
            }
            None => text.iter().skip(at).rev().fold(0, |word, &byte| word << 8 | u64::from(byte)),
        }
    }
    match text.get(at..at + 8).and_then(<[u8]>::first_chunk) {
        Some(bytes) => u64::from_le_bytes(*bytes),
        None => near_end(text, at),
    }
}

/// A multiplier whose product with a word is a hash, in its top bits, of the word's first `length`
/// bytes alone (1 to 8). The other bytes overflow out of the product.
#[inline(always)]
const fn multiplier(length: usize) -> u64 {
    0x9E37_79B9_7F4A_7C15 << (64 - 8 * length)
}
