//! The literals of one range of lengths, and a blocked Bloom filter of their first bytes.
//!
//! A filter can look only as far as its shortest literal reaches. With tiers, a few short literals
//! do not spoil the filter of the long ones.

use std::mem::MaybeUninit;

use super::{Literals, multiplier, word_at};
use crate::tuning::costs;
use crate::vector::{self, ByteSet, Kernel, Simd};

/// The most bytes of a literal that are hashed.
const LONGEST_KEY: usize = 16;

/// A run of the literals' bytes is looked for up to this length, which one shift can span.
const LONGEST_RUN: usize = 64;

pub(super) struct Tier {
    pub(super) members: Vec<u32>,
    /// Every member has at least this many bytes, and they are its key.
    pub(super) key_length: usize,
    /// Every member has at least this many bytes. `bytes` is the set of those in all members, and
    /// `first_bytes` that of their first bytes.
    pub(super) run_length: usize,
    pub(super) first_bytes: ByteSet,
    pub(super) bytes: ByteSet,
    /// Its length is a power of two.
    bloom: Vec<u64>,
}

impl Tier {
    pub(super) fn all(literals: &Literals) -> Vec<Tier> {
        let mut tiers: [Vec<u32>; costs::TIER_STARTS.len() + 1] = Default::default();
        let starts =
            if literals.len() > costs::MOST_IN_ONE_TIER { &costs::TIER_STARTS[..] } else { &[] };
        for number in literals.numbers() {
            let length = literals.get(number).len();
            tiers[starts.iter().filter(|&&start| start <= length).count()].push(number);
        }
        let filled = tiers.into_iter().filter(|members| !members.is_empty());
        filled.map(|members| Tier::new(literals, members)).collect()
    }

    fn new(literals: &Literals, members: Vec<u32>) -> Tier {
        let texts = || members.iter().map(|&number| literals.get(number));
        let run_length = texts().map(<[u8]>::len).fold(LONGEST_RUN, usize::min);
        let key_length = run_length.min(LONGEST_KEY);
        let mut bloom =
            vec![0; (members.len() * costs::BITS_PER_KEY / 64).next_power_of_two().max(256)];
        let (mut is_first, mut is_held) = ([false; 256], [false; 256]);
        for text in texts() {
            is_first[usize::from(text[0])] = true;
            text[..run_length].iter().for_each(|&byte| is_held[usize::from(byte)] = true);
            let (word, bits) = slot(text, 0, key_length, bloom.len());
            bloom[word] |= bits;
        }
        let set = |flags: [bool; 256]| (0..=255).filter(|&byte| flags[usize::from(byte)]).collect();
        Tier {
            members,
            key_length,
            run_length,
            first_bytes: set(is_first),
            bytes: set(is_held),
            bloom,
        }
    }

    /// Adds to `starts` those `candidates` at which `text` may have a key. Each has a bit for
    /// each position.
    pub(super) fn sift(&self, text: &[u8], candidates: &[u64], starts: &mut [u64]) {
        vector::run(Sift { tier: self, text, candidates, starts });
    }
}

/// The word and the bits of the key at `at`, in a Bloom filter of so many words.
#[inline(always)]
fn slot(text: &[u8], at: usize, key_length: usize, words: usize) -> (usize, u64) {
    let head = word_at(text, at).wrapping_mul(multiplier(key_length.min(8)));
    let tail = if key_length > 8 { word_at(text, at + key_length - 8) } else { 0 };
    let hash = (head ^ head >> 32 ^ tail).wrapping_mul(multiplier(8));
    ((hash >> 28) as usize & (words - 1), 1 << (hash >> 58) | 1 << (hash >> 52 & 63))
}

/// A kernel only so that it is compiled with the processor's bit-counting instructions.
struct Sift<'a> {
    tier: &'a Tier,
    text: &'a [u8],
    candidates: &'a [u64],
    starts: &'a mut [u64],
}

impl Kernel for Sift<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, _: S) {
        /// The words whose bits are listed at a time, and the bits that are listed without a branch.
        const BATCH: usize = 32;
        const UNROLLED: usize = 4;
        let (bloom, key_length) = (&self.tier.bloom[..], self.tier.key_length);
        // A loop over the bits of each word would be mispredicted at most words. So the positions
        // are listed first, as in simdjson, and then tested in one straight loop.
        let mut positions = [MaybeUninit::<u16>::uninit(); BATCH * 64 + UNROLLED];
        let batches = self.candidates.chunks(BATCH).zip(self.starts.chunks_mut(BATCH));
        for (batch, (candidates, starts)) in batches.enumerate() {
            let mut filled = 0_u32;
            for (index, &word) in candidates.iter().enumerate() {
                filled |= u32::from(word != 0) << index;
            }
            let mut count = 0;
            while filled != 0 {
                let index = filled.trailing_zeros();
                let mut left = candidates[index as usize];
                let end = count + left.count_ones() as usize;
                while count < end {
                    for position in &mut positions[count..count + UNROLLED] {
                        position.write((index * 64 + left.trailing_zeros()) as u16);
                        left &= left.wrapping_sub(1);
                    }
                    count += UNROLLED;
                }
                (count, filled) = (end, filled & (filled - 1));
            }
            for position in &positions[..count] {
                // SAFETY: the loop above wrote each position before it counted it.
                let at = usize::from(unsafe { position.assume_init() });
                let (word, bits) =
                    slot(self.text, batch * BATCH * 64 + at, key_length, bloom.len());
                starts[at / 64] |= u64::from(bloom[word] & bits == bits) << (at % 64);
            }
        }
    }
}
