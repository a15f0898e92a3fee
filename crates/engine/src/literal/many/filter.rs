//! The first stage of the search for a tier of literals: it marks every position where one starts,
//! and as few others as it can.

use std::fmt;

use super::tier::Tier;
use super::{LiteralSet, multiplier, word_at};
use crate::tuning::costs;
use crate::vector::teddy::{Buckets, Shape, Teddy};
use crate::vector::{self, ByteSet, ClassTest, Kernel, Sample, Simd, WIDTH};

pub(super) enum TierFilter {
    Runs(ByteRuns),
    Teddy(Teddy),
    Grams(Grams),
}

impl TierFilter {
    /// The filters other than [`ByteRuns`] that suit `tier`, tuned on `sample`. Those that cost `limit`
    /// or more even without a hit are left out.
    pub(super) fn others(
        set: &LiteralSet,
        tier: &Tier,
        sample: &[u8],
        limit: f32,
    ) -> Vec<TierFilter> {
        let mut filters = Vec::new();
        let members = || tier.members.iter().map(|&number| set.literals.get(number));
        if tier.members.len() <= costs::MOST_FOR_TEDDY && Shape::ALL[0].cost() < limit {
            let window = |text: &[u8]| text.iter().map(|&byte| ByteSet::one(byte)).collect();
            let windows: Vec<_> = members().map(window).collect();
            let buckets = Buckets::new(&windows, &Sample::of(sample));
            let shapes = Shape::ALL.into_iter().filter(|shape| shape.cost() < limit);
            filters.extend(shapes.map(|shape| TierFilter::Teddy(buckets.teddy(shape))));
        }
        for stride in [1, 2, 4, 8] {
            // Shorter q-grams than three bytes are everywhere.
            let is_telling = stride == 1 || tier.key_length >= stride + 2;
            if is_telling
                && costs::GRAM / (stride as f32) < limit
                && tier.members.len() * stride <= costs::MOST_GRAMS
            {
                filters.push(TierFilter::Grams(Grams::new(members(), tier.key_length, stride)));
            }
        }
        filters
    }

    /// Makes `words` a bit for each position of `text`, and for up to 64 more.
    pub(super) fn mark(&mut self, text: &[u8], words: &mut Vec<u64>) {
        match self {
            TierFilter::Runs(runs) => runs.mark(text, words),
            TierFilter::Teddy(teddy) => teddy.mark(text, words),
            TierFilter::Grams(grams) => grams.mark(text, words),
        }
    }

    /// Processor cycles for each byte, roughly.
    pub(super) fn cost(&self) -> f32 {
        match self {
            TierFilter::Runs(runs) => {
                let tests = [Some(runs.all), runs.first, runs.before].into_iter().flatten();
                costs::TIER_RUNS + tests.map(|test| test.cost()).sum::<f32>()
            }
            TierFilter::Teddy(teddy) => teddy.cost(),
            TierFilter::Grams(grams) => costs::GRAM / grams.stride as f32,
        }
    }
}

impl fmt::Display for TierFilter {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            TierFilter::Runs(runs) => write!(out, "runs of {} of their bytes", runs.length),
            TierFilter::Teddy(_) => out.write_str("Teddy"),
            TierFilter::Grams(grams) => write!(out, "hashed q-grams with stride {}", grams.stride),
        }
    }
}

/// Passes where a run of the literals' bytes starts that is as long as the shortest literal. The
/// cost does not depend on the number of literals, and it filters well for ids, addresses and long
/// words.
pub(super) struct ByteRuns {
    length: usize,
    all: ClassTest,
    /// For the first byte, where that is worth a test of its own, and for the byte before it.
    first: Option<ClassTest>,
    before: Option<ClassTest>,
    other: Vec<u64>,
}

impl ByteRuns {
    pub(super) fn new(set: &LiteralSet, tier: &Tier) -> ByteRuns {
        let first_says_more = tier.first_bytes.len() * 2 <= tier.bytes.len();
        ByteRuns {
            length: tier.run_length,
            all: ClassTest::new(tier.bytes),
            first: first_says_more.then(|| ClassTest::new(tier.first_bytes)),
            before: (set.before != ByteSet::ALL).then(|| ClassTest::new(set.before)),
            other: Vec::new(),
        }
    }

    fn mark(&mut self, text: &[u8], words: &mut Vec<u64>) {
        self.all.mark(text, words);
        vector::run(Shorten { words, length: self.length });
        if let Some(first) = &self.first {
            first.mark(text, &mut self.other);
            words.iter_mut().zip(&self.other).for_each(|(word, first)| *word &= first);
        }
        if let Some(before) = &self.before {
            before.mark(text, &mut self.other);
            // What stands before the text is not known here.
            let mut carry = 1;
            for (word, before) in words.iter_mut().zip(&self.other) {
                *word &= before << 1 | carry;
                carry = before >> 63;
            }
        }
    }
}

/// Keeps the bits that begin a run of `length` set bits, doubling the length in each pass.
struct Shorten<'a> {
    words: &'a mut [u64],
    length: usize,
}

impl Kernel for Shorten<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, _: S) {
        let (words, mut covered) = (self.words, 1);
        while covered < self.length {
            let by = covered.min(self.length - covered);
            for index in 1..words.len() {
                words[index - 1] &= words[index - 1] >> by | words[index] << (64 - by);
            }
            if let Some(last) = words.last_mut() {
                *last &= *last >> by;
            }
            covered += by;
        }
    }
}

/// Hashes the q-gram at every `stride`th position into a table of the keys' q-grams, as in
/// Wu and Manber's search (1994) and with FDR's stride. Wherever a key starts, one of its first
/// `stride` q-grams is at such a position.
pub(super) struct Grams {
    stride: usize,
    multiplier: u64,
    /// For each hash, a bit for each offset at which a key has that q-gram, the largest offset in
    /// the lowest bit. Its length is a power of two.
    table: Vec<u8>,
}

impl Grams {
    fn new<'a>(
        literals: impl ExactSizeIterator<Item = &'a [u8]>,
        key_length: usize,
        stride: usize,
    ) -> Grams {
        let size = (literals.len() * stride * costs::ENTRIES_PER_GRAM).next_power_of_two();
        let mut table = vec![0; size.clamp(8 << 10, 256 << 10)];
        let (multiplier, shift) = (multiplier((key_length + 1 - stride).min(8)), shift(&table));
        for literal in literals {
            for offset in 0..stride {
                let hash = word_at(literal, offset).wrapping_mul(multiplier) >> shift;
                table[hash as usize] |= 1 << (stride - 1 - offset);
            }
        }
        Grams { stride, multiplier, table }
    }

    fn mark(&self, text: &[u8], words: &mut Vec<u64>) {
        words.resize(text.len() / WIDTH + 1, 0);
        match self.stride {
            1 => vector::run(MarkGrams::<1> { grams: self, text, words }),
            2 => vector::run(MarkGrams::<2> { grams: self, text, words }),
            4 => vector::run(MarkGrams::<4> { grams: self, text, words }),
            _ => vector::run(MarkGrams::<8> { grams: self, text, words }),
        }
    }
}

/// The right shift that turns a hash into an index of `table`.
#[inline(always)]
fn shift(table: &[u8]) -> u32 {
    assert!(table.len() > 1);
    64 - table.len().ilog2()
}

struct MarkGrams<'a, const STRIDE: usize> {
    grams: &'a Grams,
    text: &'a [u8],
    words: &'a mut [u64],
}

impl<const STRIDE: usize> Kernel for MarkGrams<'_, STRIDE> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, _: S) {
        let Grams { multiplier, ref table, .. } = *self.grams;
        let shift = shift(table);
        let mut last = [0; WIDTH + 8];
        for (index, word) in self.words.iter_mut().enumerate() {
            let rest = &self.text[index * WIDTH..];
            vector::prefetch(rest, 0);
            let bytes = match rest.first_chunk() {
                Some(bytes) => bytes,
                None => {
                    last[..rest.len()].copy_from_slice(rest);
                    &last
                }
            };
            let mut starts = 0;
            for group in 0..WIDTH / STRIDE {
                let gram = word_at(bytes, group * STRIDE + STRIDE - 1);
                let hash = (gram.wrapping_mul(multiplier) >> shift) as usize;
                debug_assert!(hash < table.len());
                // SAFETY: the shift leaves no more bits than the logarithm of the table's length.
                starts |= u64::from(unsafe { *table.get_unchecked(hash) }) << (group * STRIDE);
            }
            *word = starts;
        }
    }
}
