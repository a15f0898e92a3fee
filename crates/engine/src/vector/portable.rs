//! Vectors as plain arrays: the twin of the x86 code, and what other processors run.

use std::array::from_fn;

use super::{Simd, WIDTH};

#[derive(Clone, Copy)]
pub(super) struct Portable;

type Bytes = [u8; WIDTH];

impl Simd for Portable {
    const SLOWNESS: f32 = 4.0;
    type Vector = Bytes;
    type Mask = Bytes;

    #[inline(always)]
    fn load(self, bytes: &Bytes) -> Bytes {
        *bytes
    }

    #[inline(always)]
    fn splat(self, byte: u8) -> Bytes {
        [byte; WIDTH]
    }

    #[inline(always)]
    fn table(self, entries: &[u8; 16]) -> Bytes {
        from_fn(|at| entries[at % 16])
    }

    #[inline(always)]
    fn and(self, a: Bytes, b: Bytes) -> Bytes {
        from_fn(|at| a[at] & b[at])
    }

    #[inline(always)]
    fn or(self, a: Bytes, b: Bytes) -> Bytes {
        from_fn(|at| a[at] | b[at])
    }

    #[inline(always)]
    fn xor(self, a: Bytes, b: Bytes) -> Bytes {
        from_fn(|at| a[at] ^ b[at])
    }

    #[inline(always)]
    fn equal(self, a: Bytes, b: Bytes) -> Bytes {
        from_fn(|at| if a[at] == b[at] { 0xFF } else { 0 })
    }

    #[inline(always)]
    fn any(self, mask: Bytes) -> bool {
        mask.iter().fold(0, |any, byte| any | byte) != 0
    }

    #[inline(always)]
    fn high_nibbles(self, bytes: Bytes) -> Bytes {
        bytes.map(|byte| byte >> 4)
    }

    #[inline(always)]
    fn look_up(self, table: Bytes, indices: Bytes) -> Bytes {
        indices.map(|index| if index.is_ascii() { table[usize::from(index % 16)] } else { 0 })
    }

    #[inline(always)]
    fn bits(self, bytes: Bytes) -> u64 {
        // The multiplication gathers the eight top bits of a word in its top byte.
        let gather = |word: &[u8; 8]| {
            (u64::from_le_bytes(*word) & 0x8080_8080_8080_8080).wrapping_mul(0x0002_0408_1020_4081)
                >> 56
        };
        bytes.as_chunks().0.iter().rev().fold(0, |bits, word| bits << 8 | gather(word))
    }
}
