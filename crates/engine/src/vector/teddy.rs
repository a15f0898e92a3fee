//! Teddy, the multi-literal filter of Hyperscan (Qiu and others, ICPP 2021), over windows of byte
//! sets.
//!
//! The windows are dealt into eight buckets. A probe looks up one nibble of the byte at some offset
//! in a table, which gives the buckets that allow it. A position passes if one bucket survives all
//! probes. Here the offsets are those that rule out most in the input, and a probe may use the low
//! nibble alone: among letters the high one says little, and it costs more.

use super::{ByteSet, Kernel, Sample, Simd, WIDTH, look_up_slowness, low_bits, run};
use crate::tuning::costs;

const BUCKETS: usize = 8;

/// Probes look at the offsets below this.
const REACH: usize = 32;

/// How many probes read low nibbles, and how many high ones.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Shape {
    Low3,
    Low4,
    Low6,
    Both2,
    Both3,
    Low6High3,
}

impl Shape {
    /// The cheapest first.
    pub(crate) const ALL: [Shape; 6] =
        [Shape::Low3, Shape::Low4, Shape::Both2, Shape::Low6, Shape::Both3, Shape::Low6High3];

    fn probes(self) -> (usize, usize) {
        match self {
            Shape::Low3 => (3, 0),
            Shape::Low4 => (4, 0),
            Shape::Low6 => (6, 0),
            Shape::Both2 => (2, 2),
            Shape::Both3 => (3, 3),
            Shape::Low6High3 => (6, 3),
        }
    }

    /// Processor cycles for each byte at which nothing passes, roughly.
    pub(crate) fn cost(self) -> f32 {
        let (low, high) = self.probes();
        let probes = costs::TEDDY_LOW_PROBE * low as f32 + costs::TEDDY_HIGH_PROBE * high as f32;
        (costs::TEDDY_PASS + probes) * look_up_slowness()
    }
}

#[derive(Clone, Copy)]
struct Probe {
    offset: usize,
    /// 0 for the low nibble and 4 for the high one.
    shift: u32,
    /// By nibble, a bit for each bucket.
    table: [u8; 16],
}

#[derive(Clone)]
pub(crate) struct Teddy {
    shape: Shape,
    /// Those of low nibbles first.
    probes: Vec<Probe>,
    /// The probability that a position passes, as estimated from the frequencies of single bytes.
    pub(crate) chance: f32,
}

/// Windows in their buckets, and every probe that could be made of them.
pub(crate) struct Buckets {
    /// The indices of each bucket's windows.
    pub(crate) members: [Vec<usize>; BUCKETS],
    /// Each with the estimated probability that a byte passes it, by bucket.
    probes: Vec<(Probe, [f32; BUCKETS])>,
}

impl Buckets {
    /// No window is empty.
    pub(crate) fn new(windows: &[Vec<ByteSet>], sample: &Sample) -> Buckets {
        // A short window lets every byte pass after its end, so the short ones are kept together.
        let mut order: Vec<usize> = (0..windows.len()).collect();
        order.sort_by_cached_key(|&index| {
            let nibbles = windows[index].iter().map(|set| set.members().next().unwrap_or(0) % 16);
            (windows[index].len().min(6), nibbles.take(8).collect::<Vec<_>>())
        });
        let mut members: [Vec<usize>; BUCKETS] = Default::default();
        for (rank, &index) in order.iter().enumerate() {
            members[rank * BUCKETS / order.len()].push(index);
        }
        let longest = windows.iter().map(Vec::len).max().unwrap_or(0).clamp(1, REACH);
        let mut probes = Vec::new();
        for shift in [0, 4] {
            let chances: [f32; 16] = std::array::from_fn(|nibble| {
                let has_nibble = |byte: &u8| usize::from(byte >> shift & 15) == nibble;
                sample.chance((0..=255).filter(has_nibble).collect())
            });
            for offset in 0..longest {
                let mut table = [0; 16];
                for (bucket, members) in members.iter().enumerate() {
                    let sets = members.iter().map(|&index| windows[index].get(offset));
                    for set in sets {
                        let Some(set) = set else {
                            table.iter_mut().for_each(|entry| *entry |= 1 << bucket);
                            break;
                        };
                        let nibbles = set.members().map(|byte| usize::from(byte >> shift & 15));
                        nibbles.for_each(|nibble| table[nibble] |= 1 << bucket);
                    }
                }
                let passing = std::array::from_fn(|bucket| {
                    let allowed = (0..16).filter(|&nibble| table[nibble] >> bucket & 1 == 1);
                    allowed.map(|nibble| chances[nibble]).sum()
                });
                probes.push((Probe { offset, shift, table }, passing));
            }
        }
        Buckets { members, probes }
    }

    /// Takes probes greedily: each is the one after which the fewest positions should pass.
    pub(crate) fn teddy(&self, shape: Shape) -> Teddy {
        let (low, high) = shape.probes();
        let (mut probes, mut passing) = (Vec::<Probe>::new(), [1.0; BUCKETS]);
        for shift in std::iter::repeat_n(0, low).chain(std::iter::repeat_n(4, high)) {
            let after = |(probe, chances): &(Probe, [f32; BUCKETS])| -> [f32; BUCKETS] {
                let distances = probes.iter().filter(|taken| taken.shift == shift);
                let distance = distances.map(|it| it.offset.abs_diff(probe.offset)).min();
                // Neighbouring bytes go together, so a probe beside another rules out less. Roots
                // give the power 13/16 without `powf`, for which every start would load `libm`.
                let weighted = |chance: f32| match distance {
                    Some(0) => 1.0,
                    Some(1) => (chance * (chance * chance.sqrt().sqrt()).sqrt()).sqrt(),
                    _ => chance,
                };
                std::array::from_fn(|bucket| passing[bucket] * weighted(chances[bucket]))
            };
            let candidates = self.probes.iter().filter(|(probe, _)| probe.shift == shift);
            let best = candidates
                .map(|candidate| (candidate.0, after(candidate)))
                .min_by(|a, b| a.1.iter().sum::<f32>().total_cmp(&b.1.iter().sum()));
            if let Some((probe, left)) = best {
                probes.push(probe);
                passing = left;
            }
        }
        debug_assert_eq!(probes.len(), low + high);
        Teddy { shape, probes, chance: passing.iter().sum() }
    }
}

impl Teddy {
    pub(crate) fn cost(&self) -> f32 {
        self.shape.cost()
    }

    /// The first 64 positions, counting from `from`, of which any passes: where they begin, and a
    /// bit for each that does. Every start of a window passes.
    #[inline]
    pub(crate) fn next(&self, text: &[u8], from: usize) -> Option<(usize, u64)> {
        let mut first = None;
        self.run(text, from, &mut first);
        first
    }

    /// Makes `words` a bit for each position of `text` that passes. Where many do, this is quicker
    /// than [`Teddy::next`], since it has no branch on them.
    pub(crate) fn mark(&self, text: &[u8], words: &mut Vec<u64>) {
        words.resize(text.len() / WIDTH + 1, 0);
        words[text.len() / WIDTH] = 0;
        self.run(text, 0, words);
    }

    #[inline(always)]
    fn run<H: Hits>(&self, text: &[u8], from: usize, hits: &mut H) {
        let probes = &self.probes[..];
        match self.shape {
            Shape::Low3 => run(Search::<H, 3, 3> { probes, text, from, hits }),
            Shape::Low4 => run(Search::<H, 4, 4> { probes, text, from, hits }),
            Shape::Low6 => run(Search::<H, 6, 6> { probes, text, from, hits }),
            Shape::Both2 => run(Search::<H, 2, 4> { probes, text, from, hits }),
            Shape::Both3 => run(Search::<H, 3, 6> { probes, text, from, hits }),
            Shape::Low6High3 => run(Search::<H, 6, 9> { probes, text, from, hits }),
        }
    }

    /// A bit for each bucket that passes at the start of `text`.
    #[inline]
    pub(crate) fn buckets_at(&self, text: &[u8]) -> u8 {
        self.probes.iter().fold(u8::MAX, |buckets, probe| {
            let byte = text.get(probe.offset).unwrap_or(&0);
            buckets & probe.table[usize::from(byte >> probe.shift & 15)]
        })
    }
}

/// Takes the bits of each 64 positions, and says whether the search is to go on.
trait Hits {
    fn take(&mut self, base: usize, bits: u64) -> bool;
}

impl Hits for Option<(usize, u64)> {
    #[inline(always)]
    fn take(&mut self, base: usize, bits: u64) -> bool {
        if bits != 0 {
            *self = Some((base, bits));
        }
        bits == 0
    }
}

impl Hits for Vec<u64> {
    #[inline(always)]
    fn take(&mut self, base: usize, bits: u64) -> bool {
        self[base / WIDTH] = bits;
        true
    }
}

/// Teddy with `ALL` probes, of which the first `LOW` read low nibbles.
struct Search<'a, H, const LOW: usize, const ALL: usize> {
    probes: &'a [Probe],
    text: &'a [u8],
    from: usize,
    hits: &'a mut H,
}

impl<H: Hits, const LOW: usize, const ALL: usize> Kernel for Search<'_, H, LOW, ALL> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        let Search { text, from: mut at, hits: taker, .. } = self;
        let mut probes = [(0, simd.splat(0)); ALL];
        for (loaded, probe) in probes.iter_mut().zip(&self.probes[..ALL]) {
            *loaded = (probe.offset % REACH, simd.table(&probe.table));
        }
        let mut rest = text.get(at..).unwrap_or_default();
        while let Some(bytes) = rest.first_chunk::<{ WIDTH + REACH }>() {
            super::prefetch(rest, 0);
            let mut buckets = simd.splat(u8::MAX);
            for (index, &(offset, table)) in probes.iter().enumerate() {
                // SAFETY: `offset` is below `REACH`, so 64 bytes from it lie within `bytes`.
                let chunk = simd.load(unsafe { &*bytes.as_ptr().add(offset).cast() });
                buckets = simd.and(buckets, probe(simd, table, chunk, index < LOW));
            }
            if !taker.take(at, !simd.bits(simd.equal(buckets, simd.splat(0)))) {
                return;
            }
            (at, rest) = (at + WIDTH, &rest[WIDTH..]);
        }
        // What is left has at most two chunks. One copy of it is cheaper than one for each probe.
        let (mut copy, mut bytes, mut start) = ([0; 2 * WIDTH + REACH], rest, 0);
        if !S::HAS_PARTIAL_LOADS {
            copy[..rest.len()].copy_from_slice(rest);
            bytes = &copy;
        }
        while start < rest.len() {
            let mut buckets = simd.splat(u8::MAX);
            for (index, &(offset, table)) in probes.iter().enumerate() {
                let chunk = simd.load_partial(&bytes[(start + offset).min(bytes.len())..]);
                buckets = simd.and(buckets, probe(simd, table, chunk, index < LOW));
            }
            let hits = !simd.bits(simd.equal(buckets, simd.splat(0)));
            if !taker.take(at + start, hits & low_bits(rest.len() - start)) {
                break;
            }
            start += WIDTH;
        }
    }
}

/// The buckets that allow each byte of `chunk`, by its low nibble or else by its high one.
#[inline(always)]
fn probe<S: Simd>(simd: S, table: S::Vector, chunk: S::Vector, is_low: bool) -> S::Vector {
    let nibbles = if is_low { simd.and(chunk, simd.splat(0x0F)) } else { simd.high_nibbles(chunk) };
    simd.look_up_nibbles(table, nibbles)
}
