//! SIMD: operations on 64 bytes at once.
//!
//! An algorithm is written once, as a [`Kernel`] over the [`Simd`] trait, in the manner of the
//! `memchr` crate. It is compiled for each instruction set in `x86` and `portable`, and `dispatch`
//! chooses among them at run time.

mod ascii;
mod byte_set;
mod class;
mod count;
mod dispatch;
mod line_ends;
mod literal;
mod marks;
pub(crate) mod parabix;
mod portable;
pub(crate) mod teddy;
#[cfg(test)]
mod tests;
#[cfg(target_arch = "x86_64")]
mod x86;

use std::ops::Range;

pub(crate) use ascii::{is_ascii, is_ascii_without};
pub(crate) use byte_set::{ByteSet, Sample};
pub(crate) use class::{ClassTest, for_kind};
pub use count::count_terminators;
#[cfg(test)]
pub(crate) use dispatch::at_each_level;
pub(crate) use dispatch::{bind, look_up_slowness, run, slowness};
pub use line_ends::LineEnds;
pub(crate) use literal::LiteralTest;
pub(crate) use marks::{Marks, next_bit};

/// The bytes in a vector, and so the bits in what [`Simd::bits`] gives.
pub(crate) const WIDTH: usize = 64;

/// An instruction set. Having a value of the type proves that the processor has it.
pub(crate) trait Simd: Copy {
    /// See [`slowness`] and [`look_up_slowness`].
    const SLOWNESS: f32;
    const LOOK_UP_SLOWNESS: f32 = Self::SLOWNESS;
    /// Whether [`Simd::load_partial`] is one instruction.
    const HAS_PARTIAL_LOADS: bool = false;
    type Vector: Copy;
    /// The result of a comparison: true or false for each byte.
    type Mask: Copy;

    fn bind<K: Search>(self) -> Bound<K::Needle>;
    fn load(self, bytes: &[u8; WIDTH]) -> Self::Vector;
    /// The first bytes of `bytes`, with zeros after them if there are too few.
    #[inline(always)]
    fn load_partial(self, bytes: &[u8]) -> Self::Vector {
        match bytes.first_chunk() {
            Some(chunk) => self.load(chunk),
            None => self.load(&padded(bytes)),
        }
    }
    fn splat(self, byte: u8) -> Self::Vector;
    /// A table for [`Simd::look_up`].
    fn table(self, entries: &[u8; 16]) -> Self::Vector;
    fn and(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn or(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn xor(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn equal(self, a: Self::Vector, b: Self::Vector) -> Self::Mask;
    fn both(self, a: Self::Mask, b: Self::Mask) -> Self::Mask;
    fn either(self, a: Self::Mask, b: Self::Mask) -> Self::Mask;
    fn high_nibbles(self, bytes: Self::Vector) -> Self::Vector;
    /// The entry at each index's low nibble, or zero for an index above 127.
    fn look_up(self, table: Self::Vector, indices: Self::Vector) -> Self::Vector;
    /// Like [`Simd::look_up`], for indices below 16. On ARM that saves an instruction.
    #[inline(always)]
    fn look_up_nibbles(self, table: Self::Vector, nibbles: Self::Vector) -> Self::Vector {
        self.look_up(table, nibbles)
    }
    /// A bit for each byte, the first byte's lowest.
    fn bits(self, mask: Self::Mask) -> u64;
    /// Whether any is true: for some processors quicker than `bits`.
    fn any(self, mask: Self::Mask) -> bool;
}

/// A piece of work for any instruction set. `run` and all that it calls with the [`Simd`] must be
/// `#[inline(always)]` and hold no closure, or they are compiled without the instructions.
pub(crate) trait Kernel {
    type Output;
    fn run<S: Simd>(self, simd: S) -> Self::Output;
}

/// Where some 64 positions begin, and a bit for each that is a hit. No bits mean that a text has none.
pub(crate) type Hits = (usize, u64);

/// A [`Kernel`] that looks for the first hits from a position on. It is called for each line or match,
/// so its instruction set is chosen beforehand, by [`bind`].
pub(crate) trait Search {
    type Needle;
    fn run<S: Simd>(simd: S, needle: &Self::Needle, text: &[u8], from: usize) -> Hits;
}

/// A [`Search`] as compiled for an instruction set that this processor has.
#[derive(Clone)]
pub(crate) struct Bound<Needle>(unsafe fn(&Needle, &[u8], usize) -> Hits);

impl<Needle> Bound<Needle> {
    #[inline(always)]
    pub(crate) fn run(&self, needle: &Needle, text: &[u8], from: usize) -> Hits {
        // SAFETY: only a `Simd`, which proves its instructions, makes one.
        unsafe { (self.0)(needle, text, from) }
    }
}

/// Asks for the memory a page after `text[at]`. The processor's own prefetcher stops at the end of
/// each page, which stalls a search of text that is not in the cache.
#[inline(always)]
pub(crate) fn prefetch(text: &[u8], at: usize) {
    let ahead = text.as_ptr().wrapping_add(at + 4096);
    #[cfg(target_arch = "x86_64")]
    x86::prefetch(ahead);
    let _ = ahead;
}

/// `bytes`, of which there are at most `N`, with zeros after them.
#[inline(always)]
fn padded<const N: usize>(bytes: &[u8]) -> [u8; N] {
    let mut chunk = [0; N];
    chunk[..bytes.len()].copy_from_slice(bytes);
    chunk
}

/// A word whose lowest `count` bits are set: all of them for 64 or more.
#[inline(always)]
pub(crate) fn low_bits(count: usize) -> u64 {
    !u64::MAX.unbounded_shl(count.min(WIDTH) as u32)
}

/// The line that holds `text[at]`, with its terminator. Lines are short, so this looks at the
/// nearest bytes in place before it calls a routine made for long searches.
#[inline(always)]
pub(crate) fn line_around(simd: impl Simd, text: &[u8], at: usize, terminator: u8) -> Range<usize> {
    let wanted = simd.splat(terminator);
    let (before, after) = text.split_at(at);
    let mut found = 0;
    if let Some(chunks) = before.last_chunk::<{ 2 * WIDTH }>() {
        let chunks = chunks.as_chunks().0;
        found = u128::from(simd.bits(simd.equal(simd.load(&chunks[1]), wanted))) << WIDTH
            | u128::from(simd.bits(simd.equal(simd.load(&chunks[0]), wanted)));
    }
    let start = if found == 0 {
        line_start(text, at, terminator)
    } else {
        at - found.leading_zeros() as usize
    };
    found = 0;
    if let Some(chunks) = after.first_chunk::<{ 2 * WIDTH }>() {
        let chunks = chunks.as_chunks().0;
        found = u128::from(simd.bits(simd.equal(simd.load(&chunks[1]), wanted))) << WIDTH
            | u128::from(simd.bits(simd.equal(simd.load(&chunks[0]), wanted)));
    }
    start..if found == 0 {
        line_end(text, at, terminator)
    } else {
        at + found.trailing_zeros() as usize + 1
    }
}

/// The start of the line that holds the position `at`.
pub fn line_start(text: &[u8], at: usize, terminator: u8) -> usize {
    memchr::memrchr(terminator, &text[..at]).map_or(0, |found| found + 1)
}

/// The end, past its terminator, of the line that holds the position `at`.
pub fn line_end(text: &[u8], at: usize, terminator: u8) -> usize {
    memchr::memchr(terminator, &text[at..]).map_or(text.len(), |found| at + found + 1)
}
