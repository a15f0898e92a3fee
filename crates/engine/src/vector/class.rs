//! Tests 64 bytes at once for membership in a set, by nibble look-ups (Muła, 2018; "Truffle" in
//! Hyperscan).

use super::{ByteSet, Kernel, Simd, WIDTH, look_up_slowness, low_bits, run, slowness};
use crate::tuning::costs;

/// A test for the bytes of a set, in as few instructions as the set allows.
#[derive(Clone, Copy)]
pub(crate) struct ClassTest {
    /// One of the constants below, which says what the tables are.
    pub(crate) kind: u8,
    low: [u8; 16],
    high: [u8; 16],
}

/// Evaluates `$body` with `$kind` as a constant that is the kind of `$test`. A loop must be inside that
/// choice: with a choice in the loop, LLVM's code for AVX2 was twenty to fifty times slower.
macro_rules! for_kind {
    ($test:expr, $kind:ident => $body:expr) => {
        $crate::vector::for_kind!(@among IS, IS_NOT, BY_NIBBLE, ASCII_TABLE; $test, $kind => $body)
    };
    (@among $($each:ident),+; $test:expr, $kind:ident => $body:expr) => {
        match $test.kind {
            $(ClassTest::$each => { const $kind: u8 = ClassTest::$each; $body })+
            _ => { const $kind: u8 = ClassTest::TABLES; $body }
        }
    };
}
pub(crate) use for_kind;

impl ClassTest {
    /// The one member, or the one byte that is none, fills `low`.
    pub(crate) const IS: u8 = 0;
    pub(crate) const IS_NOT: u8 = 1;
    /// For ASCII members that differ in their low nibbles, as digits do: `low` has the member for each.
    pub(crate) const BY_NIBBLE: u8 = 2;
    /// Bitmaps for the bytes below 128 and, in the second kind, for those above. The low nibble picks an
    /// entry and the high nibble a bit of it.
    pub(crate) const ASCII_TABLE: u8 = 3;
    pub(crate) const TABLES: u8 = 4;

    pub(crate) fn new(set: ByteSet) -> ClassTest {
        let only = |set: ByteSet| set.members().next().filter(|_| set.len() == 1);
        let mut tables = [[0; 16]; 2];
        set.members().for_each(|byte| {
            tables[usize::from(byte >> 7)][usize::from(byte & 15)] |= 1 << (byte >> 4 & 7)
        });
        let table = (if set.is_ascii() { Self::ASCII_TABLE } else { Self::TABLES }, tables[0]);
        let by_nibble = |set: ByteSet| {
            // An entry with another low nibble than its index equals no byte that picks it.
            let mut members: [u8; 16] = std::array::from_fn(|nibble| nibble as u8 ^ 1);
            set.members().for_each(|byte| members[usize::from(byte & 15)] = byte);
            let is_kept = |byte: u8| byte.is_ascii() && members[usize::from(byte & 15)] == byte;
            set.members().all(is_kept).then_some(members)
        };
        let (kind, low) = (only(set).map(|byte| (Self::IS, [byte; _])))
            .or(only(ByteSet::ALL.without(set)).map(|byte| (Self::IS_NOT, [byte; _])))
            .or_else(|| by_nibble(set).map(|members| (Self::BY_NIBBLE, members)))
            .unwrap_or(table);
        ClassTest { kind, low, high: tables[1] }
    }

    /// Processor cycles for each byte, roughly.
    pub(crate) fn cost(&self) -> f32 {
        match self.kind {
            Self::IS | Self::IS_NOT => costs::CLASS_OF_ONE_BYTE * slowness(),
            Self::BY_NIBBLE => costs::CLASS_BY_NIBBLE * look_up_slowness(),
            _ => costs::CLASS_BY_TABLE * look_up_slowness(),
        }
    }

    /// Makes `words` a bit for each byte of `text`, set for the members, up to and including the
    /// word of the position `text.len()`.
    pub(crate) fn mark(&self, text: &[u8], words: &mut Vec<u64>) {
        words.resize(text.len() / WIDTH + 1, 0);
        run(MarkMembers { test: self, text, words });
    }

    /// A bit for each of `bytes` that is a member. `KIND` is its own: see [`for_kind`].
    #[inline(always)]
    pub(crate) fn test<S: Simd, const KIND: u8>(&self, simd: S, bytes: S::Vector) -> u64 {
        let low = simd.table(&self.low);
        let mut row = match KIND {
            Self::IS => return simd.bits(simd.equal(bytes, low)),
            Self::IS_NOT => return !simd.bits(simd.equal(bytes, low)),
            Self::BY_NIBBLE => return simd.bits(simd.equal(simd.look_up(low, bytes), bytes)),
            _ => simd.look_up(low, bytes),
        };
        if KIND == Self::TABLES {
            row = simd
                .or(row, simd.look_up(simd.table(&self.high), simd.xor(bytes, simd.splat(0x80))));
        }
        let bits = simd.table(&[1, 2, 4, 8, 16, 32, 64, 128, 1, 2, 4, 8, 16, 32, 64, 128]);
        let bit = simd.look_up_nibbles(bits, simd.high_nibbles(bytes));
        simd.bits(simd.equal(simd.and(row, bit), bit))
    }

    /// Writes a word for each chunk.
    #[inline(always)]
    pub(super) fn classify<S: Simd>(&self, simd: S, chunks: &[[u8; WIDTH]], words: &mut [u64]) {
        // A copy cannot alias `words`, so its tables stay in registers.
        let test = *self;
        for_kind!(test, KIND => for (word, chunk) in words.iter_mut().zip(chunks) {
            *word = test.test::<S, KIND>(simd, simd.load(chunk));
        });
    }
}

struct MarkMembers<'a> {
    test: &'a ClassTest,
    text: &'a [u8],
    words: &'a mut [u64],
}

impl Kernel for MarkMembers<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        let (chunks, rest) = self.text.as_chunks();
        let (whole, last) = self.words.split_at_mut(chunks.len());
        self.test.classify(simd, chunks, whole);
        let bytes = simd.load_partial(rest);
        for_kind!(self.test, KIND => last[0] = self.test.test::<S, KIND>(simd, bytes) & low_bits(rest.len()));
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
