//! Marks where a literal starts, by comparing the text with itself shifted. For a stream of
//! `parabix` this is far cheaper than a class and a shift for each of the literal's bytes.

use std::ops::Range;

use super::{ByteSet, Kernel, Simd, WIDTH, run, slowness};
use crate::tuning::costs;

/// A shorter literal is cheaper as classes, which other terms may share.
const SHORTEST: usize = 3;

/// Up to this length all bytes are compared at every position. Of a longer literal only
/// [`SAMPLED`] are, and the rest where those agree.
const LONGEST_COMPARED: usize = 6;
const SAMPLED: usize = 4;

/// A line is searched this many positions at a time. Most take one step, so no branch depends on
/// their length.
const STEP: usize = 2 * WIDTH;

/// The test `text[at + offset] & masks[offset] == values[offset]`, for each offset.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct LiteralTest {
    length: usize,
    /// Zero after the literal's end.
    masks: [u8; WIDTH],
    values: [u8; WIDTH],
    is_masked: bool,
}

impl LiteralTest {
    /// How far past the last position [`LiteralTest::mark`] reads.
    pub(super) const REACH: usize = WIDTH;

    /// None unless there are 3 to 64 `sets`, each of one byte or of two that differ in one bit, as
    /// the cases of a letter do.
    pub(crate) fn new(sets: &[ByteSet]) -> Option<LiteralTest> {
        let length = Some(sets.len()).filter(|length| (SHORTEST..=WIDTH).contains(length))?;
        let (mut masks, mut values) = ([0; WIDTH], [0; WIDTH]);
        for (offset, set) in sets.iter().enumerate() {
            let (first, last) = (set.members().next()?, set.members().last()?);
            if set.len() > 2 || (first ^ last).count_ones() > 1 {
                return None;
            }
            (masks[offset], values[offset]) = (!(first ^ last), first & last);
        }
        let is_masked = masks[..length].iter().any(|&mask| mask != u8::MAX);
        Some(LiteralTest { length, masks, values, is_masked })
    }

    /// Processor cycles for each byte, roughly.
    pub(super) fn cost(&self) -> f32 {
        (costs::CLASS_OF_ONE_BYTE + costs::PROBE * self.length.min(LONGEST_COMPARED) as f32)
            * slowness()
    }

    /// Writes a word for each 64 positions, and at most 64 words.
    #[inline(always)]
    pub(super) fn mark(&self, simd: impl Simd, text: &[u8], words: &mut [u64]) {
        assert!(words.len() <= 64 && text.len() >= words.len() * WIDTH + Self::REACH);
        let mut live = match (self.length, self.is_masked) {
            (3, false) => self.compare::<_, 3, false>(simd, text, words),
            (5, false) => self.compare::<_, 5, false>(simd, text, words),
            (6, false) => self.compare::<_, 6, false>(simd, text, words),
            (_, false) => self.compare::<_, SAMPLED, false>(simd, text, words),
            (5 | 6, true) => self.compare::<_, 6, true>(simd, text, words),
            (_, true) => self.compare::<_, SAMPLED, true>(simd, text, words),
        };
        while live != 0 && self.length > LONGEST_COMPARED {
            let index = live.trailing_zeros() as usize;
            let mut left = words[index];
            while let Some(bytes) =
                text[index * WIDTH + left.trailing_zeros() as usize..].first_chunk()
                && left != 0
            {
                words[index] ^= u64::from(!self.begins(simd, bytes)) << left.trailing_zeros();
                left &= left - 1;
            }
            live &= live - 1;
        }
    }

    /// Sets `found[index]` for each of `lines` that has the literal, which must not hold the
    /// terminator.
    pub(crate) fn find_in_lines(
        &self,
        text: &[u8],
        lines: &[Range<usize>],
        terminator: u8,
        found: &mut [bool],
    ) {
        run(InLines { test: self, text, lines, terminator, found });
    }

    #[inline(always)]
    fn begins(&self, simd: impl Simd, bytes: &[u8; WIDTH]) -> bool {
        let masked = simd.and(simd.load(bytes), simd.load(&self.masks));
        simd.bits(simd.equal(masked, simd.load(&self.values))) == u64::MAX
    }

    /// Compares `N` bytes that are spread over the literal. Gives a bit for each word that is not 0.
    #[inline(always)]
    fn compare<S: Simd, const N: usize, const MASKED: bool>(
        &self,
        simd: S,
        text: &[u8],
        words: &mut [u64],
    ) -> u64 {
        let (mut loaded, mut live) = ([(0, simd.splat(0), simd.splat(0)); N], 0);
        for (index, probe) in loaded.iter_mut().enumerate() {
            let offset = index * (self.length - 1) / (N - 1) % WIDTH;
            *probe = (offset, simd.splat(self.masks[offset]), simd.splat(self.values[offset]));
        }
        for (index, word) in words.iter_mut().enumerate() {
            let mut passing = simd.equal(simd.splat(0), simd.splat(0));
            for &(offset, mask, value) in &loaded {
                debug_assert!((index + 1) * WIDTH + offset <= text.len());
                // SAFETY: `offset` is below 64, and `mark` asserts that 64 bytes follow the last word's.
                let chunk =
                    simd.load(unsafe { &*text.as_ptr().add(index * WIDTH + offset).cast() });
                let chunk = if MASKED { simd.and(chunk, mask) } else { chunk };
                passing = simd.both(passing, simd.equal(chunk, value));
            }
            *word = simd.bits(passing);
            if N == SAMPLED {
                live |= u64::from(*word != 0) << index;
            }
        }
        live
    }
}

/// Compares the literal's first and last bytes everywhere, and all of it where they agree.
struct InLines<'a> {
    test: &'a LiteralTest,
    text: &'a [u8],
    lines: &'a [Range<usize>],
    terminator: u8,
    found: &'a mut [bool],
}

impl Kernel for InLines<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        let (test, last) = (self.test, (self.test.length - 1) % WIDTH);
        let (first_mask, first_value) = (simd.splat(test.masks[0]), simd.splat(test.values[0]));
        let (last_mask, last_value) = (simd.splat(test.masks[last]), simd.splat(test.values[last]));
        for (line, found) in self.lines.iter().zip(self.found) {
            let mut at = line.start;
            loop {
                let (rest, mut padded) = (&self.text[at..], None);
                let bytes: &[u8; STEP + LiteralTest::REACH] = match rest.first_chunk() {
                    Some(bytes) => bytes,
                    None => {
                        let padded = padded.insert([self.terminator; _]);
                        padded[..rest.len()].copy_from_slice(rest);
                        padded
                    }
                };
                let mut starts = 0;
                for half in [0, WIDTH] {
                    let firsts = simd.and(simd.load(chunk(bytes, half)), first_mask);
                    let lasts = simd.and(simd.load(chunk(bytes, half + last)), last_mask);
                    let ends =
                        simd.both(simd.equal(firsts, first_value), simd.equal(lasts, last_value));
                    starts |= u128::from(simd.bits(ends)) << half;
                }
                starts &= u128::MAX >> (STEP - (line.end - at).clamp(1, STEP));
                // One comparison is made even with no start, since a branch on that would cost more.
                loop {
                    let start = chunk(bytes, starts.trailing_zeros() as usize % STEP);
                    *found |= test.begins(simd, start);
                    starts &= starts.wrapping_sub(1);
                    if starts == 0 {
                        break;
                    }
                }
                at += STEP;
                if at >= line.end {
                    break;
                }
            }
        }
    }
}

#[inline(always)]
fn chunk(bytes: &[u8; STEP + LiteralTest::REACH], at: usize) -> &[u8; WIDTH] {
    bytes[at..].first_chunk().unwrap_or(&[0; WIDTH])
}

#[cfg(test)]
mod tests {
    use super::LiteralTest;
    use crate::random::{for_seeds, pick};
    use crate::vector::parabix::BitProgram;
    use crate::vector::{ByteSet, at_each_level};

    #[test]
    fn it_marks_what_a_plain_loop_does() {
        for_seeds(100, |rng| {
            let choices: [&[u8]; 4] = [b"a", b"a", pick(rng, &[&b"a"[..], b"aA"]), b"b"];
            let length = pick(rng, &[3, 4, 5, 6, 7, 9, 64]);
            let sets: Vec<ByteSet> =
                (0..length).map(|_| pick(rng, &choices).iter().copied().collect()).collect();
            let mut text: Vec<u8> = (0..rng.usize(..9000)).map(|_| pick(rng, b"aaAb\n")).collect();
            for _ in 0..20 {
                let at = rng.usize(..=text.len());
                text.splice(at..at, sets.iter().flat_map(|set| set.members().last()));
            }
            let fits = |window: &[u8]| sets.iter().zip(window).all(|(set, &it)| set.contains(it));
            let expected: Vec<_> = text.windows(length).map(fits).collect();
            at_each_level(|level| {
                let (mut program, mut words) = (BitProgram::new(b'\n'), Vec::new());
                let starts = program.add_literal(LiteralTest::new(&sets).unwrap());
                program.run(&text, starts, &mut words);
                for at in 0..text.len() {
                    let is_marked = words[at / 64] >> (at % 64) & 1 == 1;
                    assert_eq!(is_marked, expected.get(at) == Some(&true), "{level} at {at}");
                }
            });
        });
    }
}
