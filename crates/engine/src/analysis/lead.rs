//! A bound on what part of a match can hold. For the part before an inner literal, it says how far
//! before that literal the match can start.

use crate::vector::ByteSet;

/// An over-approximation of part of a match: the bytes it can contain, and a bound on its length.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Lead {
    pub(crate) bytes: ByteSet,
    /// The most characters. [`u32::MAX`] stands for any number.
    pub(crate) characters: u32,
}

impl Lead {
    /// This, and then `next`.
    pub(crate) fn then(self, next: Lead) -> Lead {
        let characters = self.characters.saturating_add(next.characters);
        Lead { bytes: self.bytes.union(next.bytes), characters }
    }

    /// This or `other`.
    pub(crate) fn or(self, other: Lead) -> Lead {
        let characters = self.characters.max(other.characters);
        Lead { bytes: self.bytes.union(other.bytes), characters }
    }

    /// This, up to `rounds` times over.
    pub(crate) fn repeated(self, rounds: Option<u32>) -> Lead {
        Lead { characters: self.characters.saturating_mul(rounds.unwrap_or(u32::MAX)), ..self }
    }

    /// The most bytes, if that is known.
    pub(crate) fn longest(self) -> Option<usize> {
        self.characters.checked_mul(4).map(|bytes| bytes as usize)
    }

    /// The earliest position, from `from` on, at which such a stretch that ends at `end` can start.
    #[inline(always)]
    pub(crate) fn start(&self, text: &[u8], from: usize, end: usize) -> usize {
        if self.characters == 0 {
            return end;
        }
        let floor = self.longest().map_or(from, |longest| from.max(end.saturating_sub(longest)));
        let mut left = self.longest().map_or(usize::MAX, |_| self.characters as usize);
        let mut start = end;
        while start > floor && left > 0 && self.bytes.contains(text[start - 1]) {
            start -= 1;
            left -= usize::from(text[start] & 0xC0 != 0x80);
        }
        start
    }
}
