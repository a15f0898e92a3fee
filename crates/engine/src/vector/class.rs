//! Tests 64 bytes at once for membership in a set, by nibble look-ups (Muła, 2018; "Truffle" in
//! Hyperscan).

use super::{ByteSet, Kernel, Simd, WIDTH, look_up_slowness, low_bits, run, slowness};
use crate::tuning::costs;

/// A test for the bytes of a set, in as few instructions as the set allows.
#[derive(Clone, Copy)]
pub(crate) enum ClassTest {
    Is(u8),
    IsNot(u8),
    /// For ASCII members that differ in their low nibbles, as digits do: the member for each.
    ByNibble([u8; 16]),
    /// Bitmaps for the bytes below 128 and, if there are any, for those above. The low nibble
    /// picks an entry and the high nibble a bit of it.
    Table([u8; 16], Option<[u8; 16]>),
}

impl ClassTest {
    pub(crate) fn new(set: ByteSet) -> ClassTest {
        let only = |set: ByteSet| set.members().next().filter(|_| set.len() == 1);
        let mut tables = [[0; 16]; 2];
        set.members().for_each(|byte| {
            tables[usize::from(byte >> 7)][usize::from(byte & 15)] |= 1 << (byte >> 4 & 7)
        });
        let table = ClassTest::Table(tables[0], Some(tables[1]).filter(|high| *high != [0; 16]));
        let by_nibble = |set: ByteSet| {
            // An entry with another low nibble than its index equals no byte that picks it.
            let mut members: [u8; 16] = std::array::from_fn(|nibble| nibble as u8 ^ 1);
            set.members().for_each(|byte| members[usize::from(byte & 15)] = byte);
            let is_kept = |byte: u8| byte.is_ascii() && members[usize::from(byte & 15)] == byte;
            set.members().all(is_kept).then_some(members)
        };
        only(set)
            .map(ClassTest::Is)
            .or(only(ByteSet::ALL.without(set)).map(ClassTest::IsNot))
            .or_else(|| by_nibble(set).map(ClassTest::ByNibble))
            .unwrap_or(table)
    }

    /// Processor cycles for each byte, roughly.
    pub(crate) fn cost(&self) -> f32 {
        match self {
            ClassTest::Table(..) => costs::CLASS_BY_TABLE * look_up_slowness(),
            ClassTest::ByNibble(_) => costs::CLASS_BY_NIBBLE * look_up_slowness(),
            _ => costs::CLASS_OF_ONE_BYTE * slowness(),
        }
    }

    /// Makes `words` a bit for each byte of `text`, set for the members, up to and including the
    /// word of the position `text.len()`.
    pub(crate) fn mark(&self, text: &[u8], words: &mut Vec<u64>) {
        words.resize(text.len() / WIDTH + 1, 0);
        run(Mark { test: self, text, words });
    }

    /// A bit for each of `bytes` that is a member.
    #[inline(always)]
    pub(crate) fn test<S: Simd>(&self, simd: S, bytes: S::Vector) -> u64 {
        // The arms give vectors and share one comparison. Where each gave its own bits, LLVM merged
        // the masks and then took them apart byte by byte, which with AVX2 was fifty times slower.
        let (found, wanted) = match self {
            ClassTest::Is(byte) | ClassTest::IsNot(byte) => (bytes, simd.splat(*byte)),
            ClassTest::ByNibble(members) => (simd.look_up(simd.table(members), bytes), bytes),
            ClassTest::Table(low, high) => {
                let mut row = simd.look_up(simd.table(low), bytes);
                if let Some(high) = high {
                    row = simd
                        .or(row, simd.look_up(simd.table(high), simd.xor(bytes, simd.splat(0x80))));
                }
                let bits = simd.table(&[1, 2, 4, 8, 16, 32, 64, 128, 1, 2, 4, 8, 16, 32, 64, 128]);
                let bit = simd.look_up_nibbles(bits, simd.high_nibbles(bytes));
                (simd.and(row, bit), bit)
            }
        };
        let opposite = if matches!(self, ClassTest::IsNot(_)) { u64::MAX } else { 0 };
        simd.bits(simd.equal(found, wanted)) ^ opposite
    }

    /// Writes a word for each chunk. It takes a copy of itself, which no store to `words` can change,
    /// so that the compiler makes a loop for each kind of test.
    #[inline(always)]
    pub(super) fn classify(self, simd: impl Simd, chunks: &[[u8; WIDTH]], words: &mut [u64]) {
        for (word, chunk) in words.iter_mut().zip(chunks) {
            *word = self.test(simd, simd.load(chunk));
        }
    }
}

struct Mark<'a> {
    test: &'a ClassTest,
    text: &'a [u8],
    words: &'a mut [u64],
}

impl Kernel for Mark<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        let (chunks, rest) = self.text.as_chunks();
        let (whole, last) = self.words.split_at_mut(chunks.len());
        self.test.classify(simd, chunks, whole);
        last[0] = self.test.test(simd, simd.load_partial(rest)) & low_bits(rest.len());
    }
}

#[cfg(test)]
mod tests {
    use super::ClassTest;
    use crate::random::{for_seeds, pick};
    use crate::vector::{ByteSet, at_each_level};

    #[test]
    fn each_kind_of_test_marks_just_the_members() {
        let text: Vec<u8> = (0..=255).collect();
        for_seeds(500, |rng| {
            let (count, most) = (pick(rng, &[0, 1, 2, 5, 40]), pick(rng, &[15, 127, 255]));
            let set: ByteSet = (0..count).map(|_| rng.u8(..=most)).collect();
            let set = if rng.bool() { set } else { ByteSet::ALL.without(set) };
            at_each_level(|level| {
                let mut words = Vec::new();
                ClassTest::new(set).mark(&text, &mut words);
                let is_marked = |&byte: &u8| words[usize::from(byte / 64)] >> (byte % 64) & 1 == 1;
                assert_eq!((0..=255).filter(is_marked).collect::<ByteSet>(), set, "{level}");
            });
        });
    }
}
