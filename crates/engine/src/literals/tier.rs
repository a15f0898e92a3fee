//! The literals of one range of lengths, and a blocked Bloom filter of their first bytes.
//!
//! A filter can look only as far as its shortest literal reaches. With tiers, a few short literals
//! do not spoil the filter of the long ones.

use super::{Literals, multiplier, word_at};
use crate::byte_set::ByteSet;
use crate::vector::{self, Kernel, Simd};

/// The lengths at which a new tier begins.
const TIER_STARTS: [usize; 3] = [4, 8, 12];

/// Up to this many literals one Teddy pass takes them all, whatever their lengths.
const MOST_IN_ONE_TIER: usize = 32;

/// The most bytes of a literal that are hashed.
const LONGEST_KEY: usize = 16;

/// With two bits set for each key, about one position in 300 passes by chance.
const BITS_PER_KEY: usize = 32;

pub(super) struct Tier {
    pub(super) members: Vec<u32>,
    /// Every member has at least this many bytes, and they are its key.
    pub(super) key_length: usize,
    /// The bytes that the keys start with, and all that they hold.
    pub(super) first_bytes: ByteSet,
    pub(super) bytes: ByteSet,
    /// Its length is a power of two.
    bloom: Vec<u64>,
}

impl Tier {
    pub(super) fn all(literals: &Literals) -> Vec<Tier> {
        let mut tiers: [Vec<u32>; TIER_STARTS.len() + 1] = Default::default();
        let starts = if literals.len() > MOST_IN_ONE_TIER { &TIER_STARTS[..] } else { &[] };
        for number in literals.numbers() {
            let length = literals.get(number).len();
            tiers[starts.iter().filter(|&&start| start <= length).count()].push(number);
        }
        let filled = tiers.into_iter().filter(|members| !members.is_empty());
        filled.map(|members| Tier::new(literals, members)).collect()
    }

    fn new(literals: &Literals, members: Vec<u32>) -> Tier {
        let texts = || members.iter().map(|&number| literals.get(number));
        let key_length = texts().map(<[u8]>::len).fold(LONGEST_KEY, usize::min);
        let mut bloom = vec![0; (members.len() * BITS_PER_KEY / 64).next_power_of_two().max(256)];
        let (mut is_first, mut is_held) = ([false; 256], [false; 256]);
        for text in texts() {
            is_first[usize::from(text[0])] = true;
            text[..key_length].iter().for_each(|&byte| is_held[usize::from(byte)] = true);
            let (word, bits) = slot(text, 0, key_length, bloom.len());
            bloom[word] |= bits;
        }
        let set = |flags: [bool; 256]| (0..=255).filter(|&byte| flags[usize::from(byte)]).collect();
        Tier { members, key_length, first_bytes: set(is_first), bytes: set(is_held), bloom }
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

/// As a kernel it is compiled with the processor's own instructions for bits.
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
        let (bloom, key_length) = (&self.tier.bloom[..], self.tier.key_length);
        for (index, (&candidates, starts)) in self.candidates.iter().zip(self.starts).enumerate() {
            let (mut left, mut passed) = (candidates, 0);
            while left != 0 {
                let bit = left.trailing_zeros();
                let at = index * 64 + bit as usize;
                let (word, bits) = slot(self.text, at, key_length, bloom.len());
                passed |= u64::from(bloom[word] & bits == bits) << bit;
                left &= left - 1;
            }
            *starts |= passed;
        }
    }
}
