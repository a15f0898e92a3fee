//! Vectors as one AVX-512 register, two of AVX2 or four of SSE.

use std::arch::x86_64::*;

use super::{Bound, Hits, Kernel, Search, Simd, WIDTH};
use crate::tuning::costs;

#[inline(always)]
pub(super) fn prefetch(address: *const u8) {
    // SAFETY: every x86-64 processor has the instruction, and it faults on no address.
    unsafe { _mm_prefetch::<_MM_HINT_T1>(address.cast()) }
}

/// Defines an instruction set from its registers and intrinsics. `$masks` are its items for masks.
macro_rules! instruction_set {
    (
        $name:ident, [$($feature:tt),+], $slowness:expr, $register:ty, [$($index:literal),+],
        $load:ident, $splat:ident, $widen:path, $and:ident, $or:ident, $xor:ident,
        $shift:ident, $shuffle:ident, { $($masks:tt)* }
    ) => {
        /// Only `detect` makes one, so the processor has its instructions.
        #[derive(Clone, Copy)]
        pub(super) struct $name(());

        impl $name {
            #[inline]
            pub(super) fn detect() -> Option<$name> {
                ($(is_x86_feature_detected!($feature))&&+).then_some($name(()))
            }

            #[inline]
            pub(super) fn run<K: Kernel>(self, kernel: K) -> K::Output {
                $(#[target_feature(enable = $feature)])+
                fn with_features<K: Kernel>(simd: $name, kernel: K) -> K::Output {
                    kernel.run(simd)
                }
                // SAFETY: `self` proves that the processor has the features.
                unsafe { with_features(self, kernel) }
            }
        }

        impl Simd for $name {
            const SLOWNESS: f32 = $slowness;
            type Vector = [$register; WIDTH / size_of::<$register>()];

            fn bind<K: Search>(self) -> Bound<K::Needle> {
                $(#[target_feature(enable = $feature)])+
                fn search<K: Search>(needle: &K::Needle, text: &[u8], from: usize) -> Hits {
                    K::run($name(()), needle, text, from)
                }
                Bound(search::<K>)
            }

            #[inline(always)]
            fn load(self, bytes: &[u8; WIDTH]) -> Self::Vector {
                // SAFETY: `self` proves the instruction; the registers together are as long as `bytes`.
                unsafe { [$($load(bytes.as_ptr().cast::<$register>().add($index))),+] }
            }

            #[inline(always)]
            fn splat(self, byte: u8) -> Self::Vector {
                // SAFETY: `self` proves the instruction.
                unsafe { [$splat(byte as i8); _] }
            }

            #[inline(always)]
            fn table(self, entries: &[u8; 16]) -> Self::Vector {
                // SAFETY: `self` proves the instructions; the load takes the 16 entries.
                unsafe { [$widen(_mm_loadu_si128(entries.as_ptr().cast())); _] }
            }

            pairwise!(and, $and, [$($index),+]);
            pairwise!(or, $or, [$($index),+]);
            pairwise!(xor, $xor, [$($index),+]);
            pairwise!(look_up, $shuffle, [$($index),+]);

            #[inline(always)]
            fn high_nibbles(self, bytes: Self::Vector) -> Self::Vector {
                // SAFETY: `self` proves the instruction.
                self.and(unsafe { [$($shift::<4>(bytes[$index])),+] }, self.splat(0x0F))
            }

            $($masks)*
        }
    };
}

macro_rules! pairwise {
    ($method:ident, $intrinsic:ident, [$($index:literal),+]) => {
        #[inline(always)]
        fn $method(self, a: Self::Vector, b: Self::Vector) -> Self::Vector {
            // SAFETY: `self` proves the instruction.
            unsafe { [$($intrinsic(a[$index], b[$index])),+] }
        }
    };
}

/// Masks that are vectors of all ones and zeros.
macro_rules! vector_masks {
    ($equal:ident, $and:ident, $or:ident, $bits:ident, [$($index:literal),+]) => {
        type Mask = Self::Vector;

        pairwise!(equal, $equal, [$($index),+]);
        pairwise!(both, $and, [$($index),+]);
        pairwise!(either, $or, [$($index),+]);

        #[inline(always)]
        fn bits(self, mask: Self::Mask) -> u64 {
            // SAFETY: `self` proves the instruction.
            unsafe { 0 $(| u64::from($bits(mask[$index]) as u32) << ($index * WIDTH / mask.len()))+ }
        }

        #[inline(always)]
        fn any(self, mask: Self::Mask) -> bool {
            let mut any = mask[0];
            // SAFETY: `self` proves the instructions.
            unsafe {
                $(any = $or(any, mask[$index]);)+
                $bits(any) != 0
            }
        }
    };
}

// Asking for VBMI2 leaves out the first processors with AVX-512, which slow down under it.
instruction_set! {
    Avx512, ["avx512f", "avx512bw", "avx512vbmi2", "bmi1", "bmi2", "lzcnt", "popcnt"], costs::AVX512_SLOWNESS, __m512i, [0],
    _mm512_loadu_si512, _mm512_set1_epi8, _mm512_broadcast_i32x4,
    _mm512_and_si512, _mm512_or_si512, _mm512_xor_si512, _mm512_srli_epi16, _mm512_shuffle_epi8,
    {
        const HAS_PARTIAL_LOADS: bool = true;
        type Mask = u64;

        #[inline(always)]
        fn load_partial(self, bytes: &[u8]) -> Self::Vector {
            // SAFETY: `self` proves the instruction, which touches only the bytes that the mask names.
            unsafe { [_mm512_maskz_loadu_epi8(super::low_bits(bytes.len()), bytes.as_ptr().cast())] }
        }

        #[inline(always)]
        fn equal(self, a: Self::Vector, b: Self::Vector) -> u64 {
            // SAFETY: `self` proves the instruction.
            unsafe { _mm512_cmpeq_epi8_mask(a[0], b[0]) }
        }

        #[inline(always)]
        fn both(self, a: u64, b: u64) -> u64 {
            a & b
        }

        #[inline(always)]
        fn either(self, a: u64, b: u64) -> u64 {
            a | b
        }

        #[inline(always)]
        fn bits(self, mask: u64) -> u64 {
            mask
        }

        #[inline(always)]
        fn any(self, mask: u64) -> bool {
            mask != 0
        }
    }
}

instruction_set! {
    Avx2, ["avx2", "bmi1", "bmi2", "lzcnt", "popcnt"], 1.0, __m256i, [0, 1],
    _mm256_loadu_si256, _mm256_set1_epi8, _mm256_broadcastsi128_si256,
    _mm256_and_si256, _mm256_or_si256, _mm256_xor_si256, _mm256_srli_epi16, _mm256_shuffle_epi8,
    {
        vector_masks!(_mm256_cmpeq_epi8, _mm256_and_si256, _mm256_or_si256, _mm256_movemask_epi8, [0, 1]);

        /// AVX2 can mask a load only by words of four bytes, so the last bytes are put in by hand.
        #[inline(always)]
        fn load_partial(self, bytes: &[u8]) -> Self::Vector {
            if let Some(chunk) = bytes.first_chunk() {
                return self.load(chunk);
            }
            let Some(&last) = bytes.last_chunk() else { return self.load(&super::padded(bytes)) };
            let last = (u64::from(u32::from_le_bytes(last)) >> (32 - bytes.len() % 4 * 8)) as i32;
            // SAFETY: `self` proves the instructions, and the masks name only whole words of `bytes`.
            unsafe {
                let (words, last) = (_mm256_set1_epi32(bytes.len() as i32 / 4), _mm256_set1_epi32(last));
                let mut both = [_mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7), _mm256_setr_epi32(8, 9, 10, 11, 12, 13, 14, 15)];
                for (half, lanes) in both.iter_mut().enumerate() {
                    let address = bytes.as_ptr().wrapping_add(32 * half).cast();
                    let whole = _mm256_maskload_epi32(address, _mm256_cmpgt_epi32(words, *lanes));
                    *lanes = _mm256_or_si256(whole, _mm256_and_si256(last, _mm256_cmpeq_epi32(words, *lanes)));
                }
                both
            }
        }
    }
}

instruction_set! {
    Ssse3, ["ssse3"], costs::NARROW_SLOWNESS, __m128i, [0, 1, 2, 3],
    _mm_loadu_si128, _mm_set1_epi8, std::convert::identity,
    _mm_and_si128, _mm_or_si128, _mm_xor_si128, _mm_srli_epi16, _mm_shuffle_epi8,
    { vector_masks!(_mm_cmpeq_epi8, _mm_and_si128, _mm_or_si128, _mm_movemask_epi8, [0, 1, 2, 3]); }
}
