//! Teddy, the multi-literal filter of Hyperscan (Qiu and others, ICPP 2021), over windows of byte
//! sets.
//!
//! The windows are dealt into eight buckets. A probe looks up one nibble of the byte at some offset
//! in a table, which gives the buckets that allow it. A position passes if one bucket survives all
//! probes. Here the offsets are those that rule out most in the input, and a probe may use the low
//! nibble alone: among letters the high one says little, and it costs more.

use super::{
    Bound, ByteSet, Hits, Kernel, Sample, Search, Simd, WIDTH, bind, look_up_slowness, low_bits,
    run,
};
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

/// Evaluates `$body` with `LOW` as the number of the shape's probes of low nibbles, and `ALL` of all.
macro_rules! for_shape {
    ($shape:expr, <$low:ident, $all:ident> => $body:expr) => {
        for_shape!(@among $shape, $low, $all, $body;
            Low3 3 3, Low4 4 4, Low6 6 6, Both2 2 4, Both3 3 6, Low6High3 6 9)
    };
    (@among $shape:expr, $low:ident, $all:ident, $body:expr; $($name:ident $lows:literal $alls:literal),+) => {
        match $shape {
            $(Shape::$name => { const $low: usize = $lows; const $all: usize = $alls; $body })+
        }
    };
}

impl Shape {
    /// The cheapest first.
    pub(crate) const ALL: [Shape; 6] =
        [Shape::Low3, Shape::Low4, Shape::Both2, Shape::Low6, Shape::Both3, Shape::Low6High3];

    fn probes(self) -> (usize, usize) {
        for_shape!(self, <LOW, ALL> => (LOW, ALL - LOW))
    }

    /// Processor cycles for each byte at which nothing passes, roughly.
    pub(crate) fn cost(self) -> f32 {
        let (low, high) = self.probes();
        let probes = costs::TEDDY_LOW_PROBE * low as f32 + costs::TEDDY_HIGH_PROBE * high as f32;
        (costs::TEDDY_PASS + probes) * look_up_slowness()
    }
}

#[derive(Clone, Copy)]
struct NibbleProbe {
    offset: usize,
    /// 0 for the low nibble and 4 for the high one.
    shift: u32,
    /// By nibble, a bit for each bucket.
    table: [u8; 16],
}

pub(crate) struct Teddy {
    shape: Shape,
    /// Those of low nibbles first.
    probes: Vec<NibbleProbe>,
    /// The probability that a position passes, as estimated from the frequencies of single bytes.
    pub(crate) chance: f32,
    search: Bound<Teddy>,
}

/// Windows in their buckets, and every probe that could be made of them.
pub(crate) struct Buckets {
    /// The indices of each bucket's windows.
    pub(crate) members: [Vec<usize>; BUCKETS],
    /// Each with the estimated probability that a byte passes it, by bucket.
    probes: Vec<(NibbleProbe, [f32; BUCKETS])>,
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
                probes.push((NibbleProbe { offset, shift, table }, passing));
            }
        }
        Buckets { members, probes }
    }

    /// Takes probes greedily: each is the one after which the fewest positions should pass.
    pub(crate) fn teddy(&self, shape: Shape) -> Teddy {
        let (low, high) = shape.probes();
        let (mut probes, mut passing) = (Vec::<NibbleProbe>::new(), [1.0; BUCKETS]);
        for shift in std::iter::repeat_n(0, low).chain(std::iter::repeat_n(4, high)) {
            let after = |(probe, chances): &(NibbleProbe, [f32; BUCKETS])| -> [f32; BUCKETS] {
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
        let search = for_shape!(shape, <LOW, ALL> => bind::<FirstHits<LOW, ALL>>());
        Teddy { shape, probes, chance: passing.iter().sum(), search }
    }
}

impl Teddy {
    pub(crate) fn cost(&self) -> f32 {
        self.shape.cost()
    }

    /// The first 64 positions, counting from `from`, of which any passes. Every start of a window does.
    #[inline]
    pub(crate) fn next(&self, text: &[u8], from: usize) -> Hits {
        self.search.run(self, text, from)
    }

    /// Makes `words` a bit for each position of `text` that passes. Where many do, this is quicker
    /// than [`Teddy::next`], since it has no branch on them.
    pub(crate) fn mark(&self, text: &[u8], words: &mut Vec<u64>) {
        words.resize(text.len() / WIDTH + 1, 0);
        words[text.len() / WIDTH] = 0;
        for_shape!(self.shape, <LOW, ALL> => run(Mark::<LOW, ALL> { teddy: self, text, words }));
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

struct FirstHits<const LOW: usize, const ALL: usize>;

impl<const LOW: usize, const ALL: usize> Search for FirstHits<LOW, ALL> {
    type Needle = Teddy;

    #[inline(always)]
    fn run<S: Simd>(simd: S, teddy: &Teddy, text: &[u8], from: usize) -> Hits {
        search::<S, LOW, ALL>(simd, teddy, text, from, None)
    }
}

struct Mark<'a, const LOW: usize, const ALL: usize> {
    teddy: &'a Teddy,
    text: &'a [u8],
    words: &'a mut [u64],
}

impl<const LOW: usize, const ALL: usize> Kernel for Mark<'_, LOW, ALL> {
    type Output = Hits;

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) -> Hits {
        search::<S, LOW, ALL>(simd, self.teddy, self.text, 0, Some(self.words))
    }
}

/// Teddy with `ALL` probes, of which the first `LOW` read low nibbles. With `words` it writes all hits
/// there, and otherwise it gives the first.
#[inline(always)]
fn search<S: Simd, const LOW: usize, const ALL: usize>(
    simd: S,
    teddy: &Teddy,
    text: &[u8],
    mut at: usize,
    mut words: Option<&mut [u64]>,
) -> Hits {
    let mut probes = [(0, simd.splat(0)); ALL];
    for (loaded, probe) in probes.iter_mut().zip(&teddy.probes[..ALL]) {
        *loaded = (probe.offset % REACH, simd.table(&probe.table));
    }
    let mut rest = text.get(at..).unwrap_or_default();
    while let Some(bytes) = rest.first_chunk::<{ WIDTH + REACH }>() {
        super::prefetch(rest, 0);
        match (passing::<S, LOW, ALL>(simd, &probes, bytes), &mut words) {
            (hits, Some(words)) => words[at / WIDTH] = hits,
            (0, None) => {}
            (hits, None) => return (at, hits),
        }
        (at, rest) = (at + WIDTH, &rest[WIDTH..]);
    }
    while !rest.is_empty() {
        // Where a partial load takes many instructions, two of them serve all probes.
        let mut both = [simd.load_partial(rest), simd.splat(0)];
        if rest.len() > WIDTH {
            both[1] = simd.load_partial(&rest[WIDTH..]);
        }
        const { assert!(size_of::<S::Vector>() == WIDTH) };
        // SAFETY: a vector is 64 initialised bytes.
        let padded = unsafe { &*(&raw const both).cast::<[u8; 2 * WIDTH]>() };
        let bytes = if S::HAS_PARTIAL_LOADS { rest } else { padded };
        match (passing::<S, LOW, ALL>(simd, &probes, bytes) & low_bits(rest.len()), &mut words) {
            (hits, Some(words)) => words[at / WIDTH] = hits,
            (0, None) => {}
            (hits, None) => return (at, hits),
        }
        (at, rest) = (at + WIDTH, &rest[WIDTH.min(rest.len())..]);
    }
    (at, 0)
}

/// A bit for each of the first 64 positions of `bytes` that passes `probes`. Zeros follow `bytes`.
#[inline(always)]
fn passing<S: Simd, const LOW: usize, const ALL: usize>(
    simd: S,
    probes: &[(usize, S::Vector); ALL],
    bytes: &[u8],
) -> u64 {
    let mut buckets = simd.splat(u8::MAX);
    for (index, &(offset, table)) in probes.iter().enumerate() {
        let chunk = match bytes.first_chunk::<{ WIDTH + REACH }>() {
            // SAFETY: `offset` is below `REACH`, so 64 bytes from it lie within `bytes`.
            Some(bytes) => simd.load(unsafe { &*bytes.as_ptr().add(offset).cast() }),
            None => simd.load_partial(&bytes[offset.min(bytes.len())..]),
        };
        let nibbles =
            if index < LOW { simd.and(chunk, simd.splat(0x0F)) } else { simd.high_nibbles(chunk) };
        buckets = simd.and(buckets, simd.look_up_nibbles(table, nibbles));
    }
    !simd.bits(simd.equal(buckets, simd.splat(0)))
}
