//! Vectors as two AVX2 registers or four SSE ones.

use std::arch::x86_64::*;

use super::{Kernel, Simd, WIDTH};

/// Defines an instruction set from its registers and intrinsics.
macro_rules! instruction_set {
    (
        $name:ident, [$($feature:tt),+], $register:ty, [$($index:literal),+],
        $load:ident, $splat:ident, $widen:path, $and:ident, $or:ident, $xor:ident,
        $equal:ident, $shift:ident, $shuffle:ident, $bits:ident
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
            type Vector = [$register; WIDTH / size_of::<$register>()];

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

            instruction_set!(@pairwise and, $and, [$($index),+]);
            instruction_set!(@pairwise or, $or, [$($index),+]);
            instruction_set!(@pairwise xor, $xor, [$($index),+]);
            instruction_set!(@pairwise equal, $equal, [$($index),+]);
            instruction_set!(@pairwise look_up, $shuffle, [$($index),+]);

            #[inline(always)]
            fn high_nibbles(self, bytes: Self::Vector) -> Self::Vector {
                // SAFETY: `self` proves the instruction.
                self.and(unsafe { [$($shift::<4>(bytes[$index])),+] }, self.splat(0x0F))
            }

            #[inline(always)]
            fn bits(self, bytes: Self::Vector) -> u64 {
                // SAFETY: `self` proves the instruction.
                let parts = unsafe { [$($bits(bytes[$index]) as u32),+] };
                let mut bits = 0;
                for part in parts.into_iter().rev() {
                    bits = bits << size_of::<$register>() | u64::from(part);
                }
                bits
            }
        }
    };
    (@pairwise $method:ident, $intrinsic:ident, [$($index:literal),+]) => {
        #[inline(always)]
        fn $method(self, a: Self::Vector, b: Self::Vector) -> Self::Vector {
            // SAFETY: `self` proves the instruction.
            unsafe { [$($intrinsic(a[$index], b[$index])),+] }
        }
    };
}

instruction_set! {
    Avx2, ["avx2", "bmi1", "bmi2", "lzcnt", "popcnt"], __m256i, [0, 1],
    _mm256_loadu_si256, _mm256_set1_epi8, _mm256_broadcastsi128_si256,
    _mm256_and_si256, _mm256_or_si256, _mm256_xor_si256,
    _mm256_cmpeq_epi8, _mm256_srli_epi16, _mm256_shuffle_epi8, _mm256_movemask_epi8
}

instruction_set! {
    Ssse3, ["ssse3"], __m128i, [0, 1, 2, 3],
    _mm_loadu_si128, _mm_set1_epi8, std::convert::identity,
    _mm_and_si128, _mm_or_si128, _mm_xor_si128,
    _mm_cmpeq_epi8, _mm_srli_epi16, _mm_shuffle_epi8, _mm_movemask_epi8
}
