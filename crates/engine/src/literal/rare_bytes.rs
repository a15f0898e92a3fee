//! Looks for a window (a fixed-length sequence of byte sets) by comparing its two or three rarest
//! bytes at 64 positions at once, and then verifying each hit.
//!
//! This is the "generic SIMD" substring search (Muła, 2016) with the rare-byte heuristic of the
//! `memchr` crate. Here the frequencies come from the input, and a comparison is masked, so that it
//! can ignore case.

use std::fmt;
use std::hint::select_unpredictable;
use std::ops::Range;

use super::HitTest;
use crate::tuning::costs;
use crate::vector::{
    self, Bound, ByteSet, Hits, Kernel, Marks, Sample, Search, Simd, WIDTH, low_bits,
};

/// The chunks whose hits are listed before any is looked at.
const BATCH: usize = u32::BITS as usize;

/// The test `byte & mask == value`. It is exact for one byte and for both cases of a letter.
#[derive(Clone, Copy)]
pub(super) struct Probe {
    offset: usize,
    pub(super) mask: u8,
    pub(super) value: u8,
}

impl Probe {
    pub(super) fn new(offset: usize, set: ByteSet) -> Probe {
        let first = set.members().next().unwrap_or(0);
        let mask = !set.members().fold(0, |differing, byte| differing | (byte ^ first));
        Probe { offset, mask, value: first & mask }
    }

    pub(super) fn passes(self) -> ByteSet {
        // Every subset of the bits that the mask ignores, in turn.
        let next = |&free: &u8| Some((free | self.mask).checked_add(1)? & !self.mask);
        std::iter::successors(Some(0), next).map(|free| self.value | free).collect()
    }

    #[inline]
    fn passes_at(self, text: &[u8], at: usize) -> bool {
        text.get(at.wrapping_add(self.offset)).is_some_and(|byte| byte & self.mask == self.value)
    }
}

#[derive(Clone)]
pub(crate) struct RareBytes {
    window: Vec<ByteSet>,
    /// A probe for each offset with the probability that it passes, the best first.
    ranked: Vec<(f32, Probe)>,
    /// How many of those are tried at every position: 1 to 3.
    used: usize,
    /// The probes of all offsets, to verify a hit with one vector comparison. The first `WIDTH`
    /// entries pass any byte, so that a load can start before the window.
    masks: [u8; 2 * WIDTH],
    values: [u8; 2 * WIDTH],
    /// The estimated probability that the used probes pass at a position.
    pub(crate) chance: f32,
    search: Bound<RareBytes>,
}

/// Evaluates `$body` with `N` as the number of these probes, and `MASKED` as whether they need masks.
macro_rules! for_probes {
    ($probes:expr, <$n:ident, $masked:ident> => $body:expr) => {
        for_probes!(@among $probes, $n, $masked, $body; (1, _): 1 true, (2, false): 2 false,
            (2, true): 2 true, (_, false): 3 false, (_, true): 3 true)
    };
    (@among $probes:expr, $n:ident, $masked:ident, $body:expr; $($case:tt: $count:literal $is:literal),+) => {
        match ($probes.len(), are_masked($probes)) {
            $($case => { const $n: usize = $count; const $masked: bool = $is; $body })+
        }
    };
}

impl RareBytes {
    /// `window` must not be empty. Only its first 64 bytes are looked for.
    pub(crate) fn new(window: impl Iterator<Item = ByteSet>, sample: &Sample) -> RareBytes {
        let window: Vec<ByteSet> = window.take(WIDTH).collect();
        let probes = window.iter().enumerate().map(|(offset, &set)| Probe::new(offset, set));
        let (mut masks, mut values) = ([0; 2 * WIDTH], [0; 2 * WIDTH]);
        probes.clone().for_each(|probe| {
            (masks[WIDTH + probe.offset], values[WIDTH + probe.offset]) = (probe.mask, probe.value)
        });
        let mut ranked: Vec<(f32, Probe)> =
            probes.map(|probe| (sample.chance(probe.passes()), probe)).collect();
        ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
        let chance = ranked.iter().take(3).map(|ranked| ranked.0).product();
        let used = ranked.len().min(3);
        let search = bound(&ranked[..used]);
        let probes = RareBytes { used, ranked, window, masks, values, chance, search };
        if sample.is_from_input { probes.tuned(sample.text) } else { probes }
    }

    /// Chooses the second and third probe by what they rule out in `sample`. Bytes that are rare
    /// by themselves often come together, as `q` and `u` do, or the bytes of one character.
    fn tuned(mut self, sample: &[u8]) -> RareBytes {
        let (chance, first) = self.ranked[0];
        if self.ranked.len() < 3 || chance > costs::MOST_FIRST_HITS {
            return self;
        }
        let mut marks = Marks::default();
        marks.reset(sample.len());
        marks.insert_matching(0, sample, first.mask, first.value);
        let all = std::iter::successors(marks.next(0), |&at| marks.next(at + 1));
        let mut hits: Vec<usize> =
            all.take(costs::MOST_HITS_TRIED).map(|at| at.wrapping_sub(first.offset)).collect();
        let judged = if hits.len() == costs::MOST_HITS_TRIED {
            hits[costs::MOST_HITS_TRIED - 1]
        } else {
            sample.len()
        };
        let mut counts = vec![hits.len()];
        for rank in 1..3 {
            // The probability decides among those that the sample cannot tell apart.
            let passing = |&(chance, probe): &(f32, Probe)| {
                hits.iter().filter(|&&at| probe.passes_at(sample, at)).count() as f32 + chance
            };
            let scores = self.ranked.iter().map(passing).enumerate().skip(rank).take(8);
            let best = scores.min_by(|a, b| a.1.total_cmp(&b.1)).map_or(rank, |best| best.0);
            self.ranked.swap(rank, best);
            hits.retain(|&at| self.ranked[rank].1.passes_at(sample, at));
            counts.push(hits.len());
        }
        self.used = if (counts[1] - counts[2]) * costs::IDLE_PROBE <= judged { 2 } else { 3 };
        self.search = bound(&self.ranked[..self.used]);
        self.chance = counts[self.used - 1] as f32 / judged.max(1) as f32;
        self
    }

    /// The first place from `from` on where the probes pass.
    #[inline]
    pub(super) fn find(&self, text: &[u8], from: usize) -> Option<usize> {
        let (at, hits) = self.search.run(self, text, from);
        (hits != 0).then_some(at)
    }

    /// Appends the lines that have a hit. With `test`, a hit counts only if it passes that.
    pub(super) fn find_lines(
        &self,
        test: Option<&HitTest>,
        piece: &[u8],
        terminator: u8,
        lines: &mut Vec<Range<usize>>,
    ) {
        let (probes, mut from, mut taken) = (self, 0, 0);
        while let Some(at) = self.find(piece, from) {
            (from, taken) = (at + 1, taken + 1);
            if test.is_none_or(|test| test.passes(piece, at)) {
                from = vector::line_end(piece, at, terminator);
                lines.push(vector::line_start(piece, at, terminator)..from);
            }
            if taken == costs::HITS_JUDGED && from < costs::HITS_JUDGED * costs::FREQUENT_HITS {
                let lines = &mut *lines;
                from = for_probes!(&self.ranked[..self.used], <N, MASKED> => {
                    vector::run(Batches::<N, MASKED> { probes, test, piece, terminator, lines, from })
                });
            }
        }
    }

    /// The bytes that pass at each offset: the window's, and perhaps more.
    pub(crate) fn passing(&self) -> Vec<ByteSet> {
        self.window.iter().map(|&set| Probe::new(0, set).passes()).collect()
    }

    /// Whether its hits are just the occurrences of `window`.
    pub(crate) fn is_exact_for(&self, window: &[ByteSet]) -> bool {
        self.passing() == window
    }

    #[inline(always)]
    pub(super) fn len(&self) -> usize {
        self.window.len()
    }

    /// Processor cycles for each byte, roughly.
    pub(super) fn cost(&self) -> f32 {
        let is_masked = are_masked(&self.ranked[..self.used]);
        let probe = if is_masked { costs::MASKED_PROBE } else { costs::PROBE };
        (costs::PROBES_PASS + probe * self.used as f32) * vector::slowness()
            + costs::PROBES_HIT * self.chance
    }

    /// Whether every probe passes for a window at `at`, which lies within `text`.
    #[inline(always)]
    fn fits(&self, simd: impl Simd, text: &[u8], at: usize) -> bool {
        // Near the end of the text, the vector begins before the window and the probes move along.
        let start = at.min(text.len().saturating_sub(WIDTH));
        let bytes = simd.load_partial(&text[start..]);
        let first = WIDTH - (at - start) % WIDTH;
        let (Some(masks), Some(values)) =
            (self.masks[first..].first_chunk(), self.values[first..].first_chunk())
        else {
            return false;
        };
        simd.bits(simd.equal(simd.and(bytes, simd.load(masks)), simd.load(values))) == u64::MAX
    }

    /// The first `N` probes, ready for use.
    #[inline(always)]
    fn loaded<S: Simd, const N: usize, const MASKED: bool>(&self, simd: S) -> Loaded<S, N, MASKED> {
        let mut probes = [(0, simd.splat(0), simd.splat(0)); N];
        for (loaded, (_, probe)) in probes.iter_mut().zip(&self.ranked[..N]) {
            *loaded = (probe.offset, simd.splat(probe.mask), simd.splat(probe.value));
        }
        Loaded { simd, probes, length: self.window.len() }
    }
}

fn bound(probes: &[(f32, Probe)]) -> Bound<RareBytes> {
    for_probes!(probes, <N, MASKED> => vector::bind::<First<N, MASKED>>())
}

/// Whether any of them passes more than one byte.
fn are_masked(probes: &[(f32, Probe)]) -> bool {
    probes.iter().any(|(_, probe)| probe.mask != u8::MAX)
}

struct Loaded<S: Simd, const N: usize, const MASKED: bool> {
    simd: S,
    /// The offset, the mask and the value of each.
    probes: [(usize, S::Vector, S::Vector); N],
    /// The window's length. Every probe's offset is less.
    length: usize,
}

impl<S: Simd, const N: usize, const MASKED: bool> Loaded<S, N, MASKED> {
    /// Whether the probes pass, for the 64 places from `at` on.
    ///
    /// # Safety
    /// A window at the last of those places must end within `text`.
    #[inline(always)]
    unsafe fn test(&self, text: &[u8], at: usize) -> S::Mask {
        debug_assert!(at + WIDTH - 1 + self.length <= text.len());
        let simd = self.simd;
        let mut passing = simd.equal(simd.splat(0), simd.splat(0));
        for &(offset, mask, value) in &self.probes {
            debug_assert!(offset < self.length);
            // SAFETY: an offset is below the window's length, so the chunk ends by that last window's end.
            let chunk = simd.load(unsafe { &*text.as_ptr().add(at + offset).cast() });
            let chunk = if MASKED { simd.and(chunk, mask) } else { chunk };
            passing = simd.both(passing, simd.equal(chunk, value));
        }
        passing
    }

    /// The first 64 places from `from` on that have a hit: where they begin, and a bit for each hit.
    #[inline(always)]
    fn hits(&self, text: &[u8], from: usize) -> Option<(usize, u64)> {
        let (simd, places) = (self.simd, (text.len() + 1).checked_sub(self.length)?);
        let mut at = from;
        while at + 2 * WIDTH <= places {
            vector::prefetch(text, at);
            vector::prefetch(text, at + WIDTH);
            // SAFETY: the loop's condition keeps the windows at these 128 places within `text`.
            let (near, far) = unsafe { (self.test(text, at), self.test(text, at + WIDTH)) };
            if simd.any(simd.either(near, far)) {
                let (near, far) = (simd.bits(near), simd.bits(far));
                return Some(select_unpredictable(near != 0, (at, near), (at + WIDTH, far)));
            }
            at += 2 * WIDTH;
        }
        // The rest is loaded once, and the results are shifted in place of the loads. A short text is
        // all rest, so this decides the speed of a search line by line.
        while at < places {
            let (near, mut hits) = (simd.load_partial(&text[at..]), low_bits(places - at));
            if at + WIDTH < text.len() {
                let far = simd.load_partial(&text[at + WIDTH..]);
                for probe in &self.probes {
                    let both = u128::from(self.bits(far, probe)) << WIDTH
                        | u128::from(self.bits(near, probe));
                    hits &= (both >> (probe.0 % WIDTH)) as u64;
                }
            } else {
                for probe in &self.probes {
                    hits &= self.bits(near, probe) >> (probe.0 % WIDTH);
                }
            }
            if hits != 0 {
                return Some((at, hits));
            }
            at += WIDTH;
        }
        None
    }

    /// A bit for each of `bytes` that passes `probe`.
    #[inline(always)]
    fn bits(&self, bytes: S::Vector, &(_, mask, value): &(usize, S::Vector, S::Vector)) -> u64 {
        self.simd
            .bits(self.simd.equal(if MASKED { self.simd.and(bytes, mask) } else { bytes }, value))
    }
}

/// Gives just the first hit, as each has to be verified.
struct First<const N: usize, const MASKED: bool>;

impl<const N: usize, const MASKED: bool> Search for First<N, MASKED> {
    type Needle = RareBytes;

    #[inline(always)]
    fn run<S: Simd>(simd: S, probes: &RareBytes, text: &[u8], mut from: usize) -> Hits {
        let loaded = probes.loaded::<S, N, MASKED>(simd);
        while let Some((base, mut hits)) = loaded.hits(text, from) {
            while hits != 0 {
                let at = base + hits.trailing_zeros() as usize;
                if probes.window.len() <= N || probes.fits(simd, text, at) {
                    return (at, 1);
                }
                hits &= hits - 1;
            }
            from = base + WIDTH;
        }
        (from, 0)
    }
}

/// Where hits are frequent, a branch on each is often mispredicted. So they are listed without one, a
/// batch at a time, and then looked at. Gives the place to look on from.
struct Batches<'a, const N: usize, const MASKED: bool> {
    probes: &'a RareBytes,
    test: Option<&'a HitTest>,
    piece: &'a [u8],
    terminator: u8,
    lines: &'a mut Vec<Range<usize>>,
    from: usize,
}

impl<const N: usize, const MASKED: bool> Kernel for Batches<'_, N, MASKED> {
    type Output = usize;

    #[inline(always)]
    fn run<S: Simd>(mut self, simd: S) -> usize {
        let Batches { probes, piece, mut from, .. } = self;
        let loaded = probes.loaded::<S, N, MASKED>(simd);
        let places = (piece.len() + 1).saturating_sub(probes.window.len());
        let (mut listed, mut base) = ([0; BATCH], from);
        while base + BATCH * WIDTH <= places {
            // A slot for each chunk is faster than a list of only those that have hits.
            let mut chunks_with_hits = 0_u32;
            for (chunk, hits) in listed.iter_mut().enumerate() {
                let at = base + chunk * WIDTH;
                vector::prefetch(piece, at);
                // SAFETY: the outer loop's condition keeps the windows of the batch within `piece`.
                *hits = simd.bits(unsafe { loaded.test(piece, at) });
                chunks_with_hits |= u32::from(*hits != 0) << chunk;
            }
            while chunks_with_hits != 0 {
                let chunk = chunks_with_hits.trailing_zeros() as usize;
                let mut hits = listed[chunk];
                while hits != 0 {
                    let at = base + chunk * WIDTH + hits.trailing_zeros() as usize;
                    if at >= from && probes.fits(simd, piece, at) {
                        from = self.take(simd, at);
                    }
                    hits &= hits - 1;
                }
                chunks_with_hits &= chunks_with_hits - 1;
            }
            base = from.max(base + BATCH * WIDTH);
        }
        base
    }
}

impl<const N: usize, const MASKED: bool> Batches<'_, N, MASKED> {
    /// Adds the line of the hit, unless it fails the test. Gives the place to look on from.
    #[inline(always)]
    fn take(&mut self, simd: impl Simd, at: usize) -> usize {
        if self.test.is_some_and(|test| !test.passes(self.piece, at)) {
            return at + 1;
        }
        let line = vector::line_around(simd, self.piece, at, self.terminator);
        self.lines.push(line.clone());
        line.end
    }
}

impl fmt::Display for RareBytes {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            out,
            "`{}` by its rarest bytes",
            self.window.iter().map(ByteSet::to_string).collect::<String>()
        )
    }
}
