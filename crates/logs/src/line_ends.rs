//! The ends of the next few lines, all found before any of the lines is looked at.
//!
//! A search for one end after another mispredicts a branch for each line, and the work on that line
//! cannot start until it is resolved.

use wide::u8x16;

const CHUNK: usize = 64;

/// Few enough that little is wasted when the caller stops at the first line.
const CHUNKS_AT_ONCE: usize = 32;

pub(crate) struct LineEnds {
    /// From the start of the stretch that was searched, each past its terminator. Two more are written
    /// than are counted.
    ends: [u16; CHUNK * CHUNKS_AT_ONCE + 2],
}

impl LineEnds {
    /// The bytes that one call of [`LineEnds::in_stretch`] searches.
    pub(crate) const STRETCH: usize = CHUNK * CHUNKS_AT_ONCE;

    pub(crate) fn new() -> LineEnds {
        LineEnds { ends: [0; _] }
    }

    #[inline(always)]
    pub(crate) fn in_stretch(&mut self, stretch: &[u8], terminator: u8) -> &[u16] {
        let (chunks, rest) = stretch.as_chunks::<CHUNK>();
        let (wanted, mut count) = (u8x16::splat(terminator), 0);
        for (index, chunk) in chunks.iter().enumerate() {
            let parts = chunk.as_chunks().0;
            let bits = |part: usize| {
                u64::from(u8x16::from_array(parts[part]).simd_eq(wanted).to_bitmask())
                    << (16 * part)
            };
            let mut found = bits(0) | bits(1) | bits(2) | bits(3);
            // A chunk seldom has more than two, and those are taken without a branch.
            loop {
                for _ in 0..2 {
                    self.ends[count] = (index * CHUNK) as u16 + found.trailing_zeros() as u16 + 1;
                    count += usize::from(found != 0);
                    found &= found.wrapping_sub(1);
                }
                if found == 0 {
                    break;
                }
            }
        }
        for at in memchr::memchr_iter(terminator, rest) {
            self.ends[count] = (chunks.len() * CHUNK + at + 1) as u16;
            count += 1;
        }
        &self.ends[..count]
    }
}

#[cfg(test)]
mod tests {
    use super::LineEnds;

    #[test]
    fn they_are_those_that_a_plain_loop_finds() {
        let (mut random, mut line_ends) = (fastrand::Rng::with_seed(1), LineEnds::new());
        for round in 0..500 {
            let length =
                if round % 4 == 0 { LineEnds::STRETCH } else { random.usize(..LineEnds::STRETCH) };
            let text: Vec<u8> = (0..length).map(|_| random.u8(..=(round % 50) as u8)).collect();
            let ends = (1..).zip(&text).filter(|(_, byte)| **byte == 0).map(|(end, _)| end);
            assert_eq!(line_ends.in_stretch(&text, 0), Vec::<u16>::from_iter(ends));
        }
    }
}
