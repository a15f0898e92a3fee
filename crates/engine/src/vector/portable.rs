//! Vectors as four 16-byte registers of the `wide` crate, which compiles to NEON on ARM, to SIMD128
//! on WebAssembly, to SSE2 on x86, and to plain arrays elsewhere.

use wide::{u8x16, u16x8};

use super::{Bound, Search, Simd, WIDTH};
use crate::tuning::costs;

#[derive(Clone, Copy)]
pub(super) struct Portable;

type Registers = [u8x16; WIDTH / 16];

/// Whether a table look-up is one instruction. SSE2 has none, so `wide` goes byte by byte there.
const HAS_SHUFFLE: bool =
    cfg!(any(target_feature = "neon", target_feature = "ssse3", target_feature = "simd128"));

#[inline(always)]
fn pairwise(a: Registers, b: Registers, op: impl Fn(u8x16, u8x16) -> u8x16) -> Registers {
    [op(a[0], b[0]), op(a[1], b[1]), op(a[2], b[2]), op(a[3], b[3])]
}

impl Simd for Portable {
    const SLOWNESS: f32 = costs::NARROW_SLOWNESS;
    const LOOK_UP_SLOWNESS: f32 =
        if HAS_SHUFFLE { Self::SLOWNESS } else { costs::SCALAR_LOOK_UP_SLOWNESS };
    type Vector = Registers;
    type Mask = Registers;

    fn bind<K: Search>(self) -> Bound<K::Needle> {
        Bound(|needle, text, from| K::run(Portable, needle, text, from))
    }

    #[inline(always)]
    fn load(self, bytes: &[u8; WIDTH]) -> Registers {
        let chunks = bytes.as_chunks().0;
        [0, 1, 2, 3].map(|index| u8x16::from_array(chunks[index]))
    }

    #[inline(always)]
    fn splat(self, byte: u8) -> Registers {
        [u8x16::splat(byte); _]
    }

    #[inline(always)]
    fn table(self, entries: &[u8; 16]) -> Registers {
        [u8x16::from_array(*entries); _]
    }

    #[inline(always)]
    fn and(self, a: Registers, b: Registers) -> Registers {
        pairwise(a, b, |a, b| a & b)
    }

    #[inline(always)]
    fn or(self, a: Registers, b: Registers) -> Registers {
        pairwise(a, b, |a, b| a | b)
    }

    #[inline(always)]
    fn xor(self, a: Registers, b: Registers) -> Registers {
        pairwise(a, b, |a, b| a ^ b)
    }

    #[inline(always)]
    fn equal(self, a: Registers, b: Registers) -> Registers {
        pairwise(a, b, |a, b| a.simd_eq(b))
    }

    #[inline(always)]
    fn both(self, a: Registers, b: Registers) -> Registers {
        self.and(a, b)
    }

    #[inline(always)]
    fn either(self, a: Registers, b: Registers) -> Registers {
        self.or(a, b)
    }

    #[inline(always)]
    fn any(self, [a, b, c, d]: Registers) -> bool {
        (a | b | c | d).any()
    }

    #[inline(always)]
    fn high_nibbles(self, bytes: Registers) -> Registers {
        // SSE2 cannot shift single bytes, so pairs are shifted and the bits that cross are cleared.
        pairwise(bytes, self.splat(0x0F), |bytes, low| {
            u8x16::from_array((u16x8::from_ne_bytes(bytes.to_array()) >> 4_u32).to_ne_bytes()) & low
        })
    }

    #[inline(always)]
    fn look_up(self, table: Registers, indices: Registers) -> Registers {
        // x86 wraps the indices from 16 to 127 and ARM gives zero for them, so none is passed on.
        self.look_up_nibbles(table, self.and(indices, self.splat(0x8F)))
    }

    #[inline(always)]
    fn look_up_nibbles(self, table: Registers, nibbles: Registers) -> Registers {
        pairwise(table, nibbles, u8x16::shuffle)
    }

    #[inline(always)]
    fn bits(self, mask: Registers) -> u64 {
        let [a, b, c, d] = mask.map(|register| u64::from(register.to_bitmask()));
        a | b << 16 | c << 32 | d << 48
    }
}
