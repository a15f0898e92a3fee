//! A bitset of positions in a text.

use std::ops::Range;

use crate::vector::{self, Kernel, Simd, WIDTH};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Marks {
    words: Vec<u64>,
}

impl Marks {
    /// Empties the set, with room for positions up to and including `last`.
    pub(crate) fn reset(&mut self, last: usize) {
        self.words.clear();
        self.words.resize(last / 64 + 1, 0);
    }

    /// Becomes the last byte of each line of `text`.
    pub(crate) fn set_to_line_ends(&mut self, text: &[u8], terminator: u8) {
        self.reset(text.len());
        self.insert_matching(0, text, 0xFF, terminator);
        if let Some(last) = text.len().checked_sub(1) {
            self.insert(last);
        }
    }

    #[inline]
    pub(crate) fn insert(&mut self, at: usize) {
        self.words[at / 64] |= 1 << (at % 64);
    }

    #[inline]
    pub(crate) fn contains(&self, at: usize) -> bool {
        self.words[at / 64] >> (at % 64) & 1 == 1
    }

    /// The first position that is `from` or later.
    #[inline]
    pub(crate) fn next(&self, from: usize) -> Option<usize> {
        next_bit(&self.words, from)
    }

    /// Removes `at` and all later positions. `at` must be in the last word.
    pub(crate) fn remove_from(&mut self, at: usize) {
        self.words[at / 64] &= !(u64::MAX << (at % 64));
    }

    pub(crate) fn insert_range(&mut self, range: Range<usize>) {
        self.change_range(range, |word, bits| word | bits);
    }

    pub(crate) fn remove_range(&mut self, range: Range<usize>) {
        self.change_range(range, |word, bits| word & !bits);
    }

    /// Replaces each word that `range` touches by `change` of it and of the range's bits in it.
    fn change_range(&mut self, range: Range<usize>, change: impl Fn(u64, u64) -> u64) {
        let mut at = range.start;
        while at < range.end {
            let count = (range.end - at).min(64 - at % 64);
            let word = &mut self.words[at / 64];
            *word = change(*word, u64::MAX >> (64 - count) << (at % 64));
            at += count;
        }
    }

    pub(crate) fn words_mut(&mut self) -> &mut Vec<u64> {
        &mut self.words
    }

    pub(crate) fn count(&self) -> usize {
        struct CountBits<'a>(&'a [u64]);
        impl Kernel for CountBits<'_> {
            type Output = usize;
            #[inline(always)]
            fn run<S: Simd>(self, _: S) -> usize {
                self.0.iter().map(|word| word.count_ones() as usize).sum()
            }
        }
        // As a kernel it is compiled with the processor's own bit count.
        vector::run(CountBits(&self.words))
    }

    /// Replaces each word by `merge` of it and the same word of `other`.
    pub(crate) fn merge(&mut self, other: &Marks, merge: impl Fn(u64, u64) -> u64) {
        self.words
            .iter_mut()
            .zip(&other.words)
            .for_each(|(word, &other)| *word = merge(*word, other));
    }

    /// Adds the positions, from `from` on, at which `bytes & mask == value`.
    pub(crate) fn insert_matching(&mut self, from: usize, bytes: &[u8], mask: u8, value: u8) {
        vector::run(Matching { words: &mut self.words, from, bytes, mask, value });
    }
}

/// The first set bit of `words` that is `from` or later.
#[inline]
pub(crate) fn next_bit(words: &[u64], from: usize) -> Option<usize> {
    let mut index = from / 64;
    let mut word = words.get(index)? & (u64::MAX << (from % 64));
    while word == 0 {
        index += 1;
        word = *words.get(index)?;
    }
    Some(index * 64 + word.trailing_zeros() as usize)
}

struct Matching<'a> {
    words: &'a mut [u64],
    from: usize,
    bytes: &'a [u8],
    mask: u8,
    value: u8,
}

impl Kernel for Matching<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        let (mask, value, first) =
            (simd.splat(self.mask), simd.splat(self.value), self.from / WIDTH);
        let mut wanted = u64::MAX << (self.from % WIDTH);
        let (chunks, rest) = self.bytes[first * WIDTH..].as_chunks::<WIDTH>();
        for (word, chunk) in self.words[first..].iter_mut().zip(chunks) {
            *word |= simd.bits(simd.equal(simd.and(simd.load(chunk), mask), value)) & wanted;
            wanted = u64::MAX;
        }
        let found = simd.bits(simd.equal(simd.and(simd.load_partial(rest), mask), value));
        self.words[first + chunks.len()] |= found & wanted & !(u64::MAX << rest.len());
    }
}
