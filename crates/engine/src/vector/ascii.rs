//! Whether a text is all ASCII, where each byte is a character and simpler searches will do.

use super::{Kernel, Simd, WIDTH, prefetch, run};

/// Like `<[u8]>::is_ascii`, but it reads the tail by one overlapping load and not byte by byte. In
/// a short line, the tail is most of the work.
#[inline]
pub(crate) fn is_ascii(text: &[u8]) -> bool {
    let Some(&last) = text.last_chunk::<16>().filter(|_| text.len() <= 4 * WIDTH) else {
        return text.is_ascii();
    };
    let chunks = text.as_chunks().0.iter().map(|&chunk| u128::from_ne_bytes(chunk));
    chunks.fold(u128::from_ne_bytes(last), |all, chunk| all | chunk)
        & u128::from_ne_bytes([0x80; _])
        == 0
}

/// Whether `text` is ASCII and lacks `byte`, in one pass.
pub(crate) fn is_ascii_without(text: &[u8], byte: u8) -> bool {
    run(Without { text, byte })
}

struct Without<'a> {
    text: &'a [u8],
    byte: u8,
}

impl Kernel for Without<'_> {
    type Output = bool;

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) -> bool {
        let (chunks, rest) = self.text.as_chunks();
        let (mut all, unwanted) = (simd.splat(0), simd.splat(self.byte));
        for (index, chunk) in chunks.iter().enumerate() {
            prefetch(self.text, index * WIDTH);
            let bytes = simd.load(chunk);
            if simd.any(simd.equal(bytes, unwanted)) {
                return false;
            }
            all = simd.or(all, bytes);
        }
        let high = simd.splat(0x80);
        !simd.any(simd.equal(simd.and(all, high), high))
            && rest.is_ascii()
            && !rest.contains(&self.byte)
    }
}

#[cfg(test)]
mod tests {
    use super::{is_ascii, is_ascii_without};
    use crate::random::{for_seeds, pick};
    use crate::vector::at_each_level;

    #[test]
    fn they_say_what_a_plain_loop_does() {
        for_seeds(2000, |rng| {
            let mut text = vec![b'a'; rng.usize(1..300)];
            let at = rng.usize(..text.len());
            text[at] = pick(rng, &[b'\r', 0x7F, 0x80, 0xFF]);
            assert_eq!(is_ascii(&text), text[at] < 0x80);
            at_each_level(|level| {
                assert_eq!(is_ascii_without(&text, b'\r'), text[at] == 0x7F, "{level}");
            });
        });
    }
}
