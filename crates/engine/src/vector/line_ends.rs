//! The ends of the next few lines, all found before any of the lines is looked at.
//!
//! A search for one end after another mispredicts a branch for each line, and the work on that line
//! cannot start until it is resolved.

use super::{Kernel, Simd, WIDTH, run};

/// Room for the ends of the lines in a stretch of text.
pub struct LineEnds {
    /// From the start of the stretch that was searched, each past its terminator. Two more are written
    /// than are counted.
    ends: [u16; LineEnds::STRETCH + 2],
}

impl Default for LineEnds {
    fn default() -> LineEnds {
        LineEnds { ends: [0; _] }
    }
}

impl LineEnds {
    /// The most bytes that one call searches. Little is wasted when the caller stops at the first line.
    pub const STRETCH: usize = 32 * WIDTH;

    /// The offsets just past each `terminator` in `stretch`.
    #[inline]
    pub fn in_stretch(&mut self, stretch: &[u8], terminator: u8) -> &[u16] {
        let count = run(Gather { line_ends: self, stretch, terminator });
        &self.ends[..count]
    }
}

struct Gather<'a> {
    line_ends: &'a mut LineEnds,
    stretch: &'a [u8],
    terminator: u8,
}

impl Kernel for Gather<'_> {
    /// How many ends there are.
    type Output = usize;

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) -> usize {
        let (ends, (chunks, rest)) = (&mut self.line_ends.ends, self.stretch.as_chunks::<WIDTH>());
        let (wanted, mut count) = (simd.splat(self.terminator), 0);
        for (index, chunk) in chunks.iter().enumerate() {
            let mut found = simd.bits(simd.equal(simd.load(chunk), wanted));
            let (mut next, past) = (count, (index * WIDTH + 1) as u16);
            count += found.count_ones() as usize;
            // A chunk seldom has more than two, and those are taken without a branch.
            loop {
                for end in &mut ends[next..next + 2] {
                    *end = past + found.trailing_zeros() as u16;
                    found &= found.wrapping_sub(1);
                }
                if found == 0 {
                    break;
                }
                next += 2;
            }
        }
        for at in memchr::memchr_iter(self.terminator, rest) {
            ends[count] = (chunks.len() * WIDTH + at + 1) as u16;
            count += 1;
        }
        count
    }
}

#[cfg(test)]
mod tests {
    use super::LineEnds;
    use crate::random::for_seeds;
    use crate::vector::at_each_level;

    #[test]
    fn they_are_those_that_a_plain_loop_finds() {
        for_seeds(500, |rng| {
            let length = rng.usize(..LineEnds::STRETCH * 4 / 3).min(LineEnds::STRETCH);
            let highest = rng.u8(..50);
            let text: Vec<u8> = (0..length).map(|_| rng.u8(..=highest)).collect();
            let ends = (1..).zip(&text).filter(|(_, byte)| **byte == 0).map(|(end, _)| end);
            let ends: Vec<u16> = ends.collect();
            at_each_level(|level| {
                assert_eq!(LineEnds::default().in_stretch(&text, 0), ends, "{level:?}");
            });
        });
    }
}
