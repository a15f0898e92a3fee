//! Counts line terminators. Line numbers need a count for each printed line, often of a short
//! stretch.

use super::{Kernel, Simd, WIDTH, run};

/// How often `terminator` occurs in `text`.
#[inline]
pub fn count_terminators(text: &[u8], terminator: u8) -> u64 {
    // Gathering a bit for each byte takes several instructions on ARM, where `memchr` avoids it.
    if cfg!(target_arch = "x86_64") && text.len() >= WIDTH {
        run(Count { text, byte: terminator })
    } else {
        memchr::memchr_iter(terminator, text).count() as u64
    }
}

struct Count<'a> {
    text: &'a [u8],
    byte: u8,
}

impl Kernel for Count<'_> {
    type Output = u64;

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) -> u64 {
        let Some(first) = self.text.first_chunk() else { return 0 };
        let Some(last) = self.text.last_chunk() else { return 0 };
        // The loop's loads stay within cache lines; the two ends are read by overlapping ones.
        let skipped = self.text.as_ptr().addr().wrapping_neg() % WIDTH;
        let (chunks, rest) = self.text[skipped..].as_chunks::<WIDTH>();
        let wanted = simd.splat(self.byte);
        let head = simd.bits(simd.equal(simd.load(first), wanted)) & !(u64::MAX << skipped);
        let tail = simd.bits(simd.equal(simd.load(last), wanted)) & !(u64::MAX >> rest.len());
        let mut count = u64::from(head.count_ones() + tail.count_ones());
        for chunk in chunks {
            count += u64::from(simd.bits(simd.equal(simd.load(chunk), wanted)).count_ones());
        }
        count
    }
}

#[cfg(test)]
mod tests {
    use super::count_terminators;
    use crate::random::for_seeds;
    use crate::vector::at_each_level;

    #[test]
    fn it_counts_what_a_plain_loop_does() {
        for_seeds(500, |rng| {
            let text: Vec<u8> = (0..rng.usize(64..400)).map(|_| rng.u8(..3)).collect();
            let text = &text[rng.usize(..64)..];
            let expected = text.iter().filter(|&&byte| byte == 0).count() as u64;
            at_each_level(|level| assert_eq!(count_terminators(text, 0), expected, "{level:?}"));
        });
    }
}
