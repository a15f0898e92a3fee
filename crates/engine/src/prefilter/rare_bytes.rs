//! Looks for a window by comparing its three rarest bytes at 64 positions at once, then the rest.
//!
//! This is the "generic SIMD" substring search (Muła, 2016) with the rare-byte heuristic of the
//! `memchr` crate. Here the frequencies come from the input, and a comparison is masked, so that it
//! can ignore case.

use std::fmt;
use std::ops::Range;

use super::Filter;
use crate::byte_set::{ByteSet, Frequencies};
use crate::fixed::Fixed;
use crate::vector::{self, Kernel, Simd, WIDTH};

/// Cycles for a byte with no hit, and for a hit that comes to nothing.
const BYTE_COST: f32 = 0.15;
const HIT_COST: f32 = 30.0;

/// Hits count as frequent if the first few of a piece are on average fewer bytes apart than this.
const FREQUENT: usize = 2048;
const HITS_JUDGED: usize = 6;

/// The chunks whose hits are listed before any is looked at.
const BATCH: usize = 64;

/// The test `byte & mask == value`. It is exact for one byte and for both cases of a letter.
#[derive(Clone, Copy)]
struct Probe {
    offset: usize,
    mask: u8,
    value: u8,
}

impl Probe {
    fn new(offset: usize, set: ByteSet) -> Probe {
        let first = set.members().next().unwrap_or(0);
        let mask = !set.members().fold(0, |differing, byte| differing | (byte ^ first));
        Probe { offset, mask, value: first & mask }
    }

    fn passes(self) -> ByteSet {
        (0..=255).filter(|byte| byte & self.mask == self.value).collect()
    }
}

pub(super) struct RareBytes {
    window: Vec<ByteSet>,
    probes: [Probe; 3],
    /// A probe for every offset, to try a hit in one go.
    masks: [u8; WIDTH],
    values: [u8; WIDTH],
    /// The estimated probability that the three probes pass at a position.
    pub(super) chance: f32,
}

impl RareBytes {
    /// Looks for the first part of `window`, which is not empty.
    pub(super) fn new(
        window: impl Iterator<Item = ByteSet>,
        frequencies: &Frequencies,
    ) -> RareBytes {
        let window: Vec<ByteSet> = window.take(WIDTH).collect();
        let probes = window.iter().enumerate().map(|(offset, &set)| Probe::new(offset, set));
        let (mut masks, mut values) = ([0; WIDTH], [0; WIDTH]);
        probes.clone().for_each(|probe| {
            (masks[probe.offset], values[probe.offset]) = (probe.mask, probe.value)
        });
        let mut ranked: Vec<(f32, Probe)> =
            probes.map(|probe| (frequencies.chance(probe.passes()), probe)).collect();
        ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
        let chance = ranked.iter().take(3).map(|ranked| ranked.0).product();
        RareBytes {
            probes: std::array::from_fn(|rank| ranked[rank % ranked.len()].1),
            window,
            masks,
            values,
            chance,
        }
    }

    /// The first place from `from` on where the probes pass.
    #[inline]
    pub(super) fn find(&self, text: &[u8], from: usize) -> Option<usize> {
        vector::run(First { probes: self, text, from })
    }

    /// Appends the lines with a hit, but with `term` only those where that starts at the hit.
    pub(super) fn find_lines_with(
        &self,
        term: Option<&Fixed>,
        piece: &[u8],
        terminator: u8,
        lines: &mut Vec<Range<usize>>,
    ) {
        vector::run(Lines { probes: self, term, piece, terminator, lines });
    }

    /// The bytes that pass at each offset: the window's, and perhaps more.
    pub(super) fn passing(&self) -> impl Iterator<Item = ByteSet> {
        self.window.iter().enumerate().map(|(offset, &set)| Probe::new(offset, set).passes())
    }

    #[inline(always)]
    fn fits(&self, simd: impl Simd, text: &[u8]) -> bool {
        let bytes = match text.first_chunk() {
            Some(chunk) => simd.load(chunk),
            None => simd.load(&vector::padded(text)),
        };
        simd.bits(simd.equal(simd.and(bytes, simd.load(&self.masks)), simd.load(&self.values)))
            == u64::MAX
    }

    /// The first place from `from` on where every probe passes.
    #[inline(always)]
    fn first(&self, simd: impl Simd, text: &[u8], mut from: usize) -> Option<usize> {
        loop {
            let (base, mut hits) = self.hits(simd, text, from)?;
            while hits != 0 {
                let at = base + hits.trailing_zeros() as usize;
                if self.fits(simd, &text[at..]) {
                    return Some(at);
                }
                hits &= hits - 1;
            }
            from = base + WIDTH;
        }
    }

    #[inline(always)]
    fn tests<S: Simd>(&self, simd: S) -> [(S::Vector, S::Vector); 3] {
        let [a, b, c] = self.probes;
        [
            (simd.splat(a.mask), simd.splat(a.value)),
            (simd.splat(b.mask), simd.splat(b.value)),
            (simd.splat(c.mask), simd.splat(c.value)),
        ]
    }

    /// What each probe sees at the 64 places from `at` on.
    ///
    /// # Safety
    /// A window at the last of those places must end within `text`.
    #[inline(always)]
    unsafe fn chunks<'a>(&self, text: &'a [u8], at: usize) -> [&'a [u8; WIDTH]; 3] {
        let [a, b, c] = self.probes;
        debug_assert!(self.probes.iter().all(|probe| probe.offset < self.window.len()));
        debug_assert!(at + WIDTH - 1 + self.window.len() <= text.len());
        // SAFETY: an offset is below the window's length, so each chunk ends by that last window's end.
        unsafe {
            let here = text.as_ptr().add(at);
            [&*here.add(a.offset).cast(), &*here.add(b.offset).cast(), &*here.add(c.offset).cast()]
        }
    }

    /// The first 64 places from `from` on that have a hit: where they begin, and a bit for each hit.
    #[inline(always)]
    fn hits(&self, simd: impl Simd, text: &[u8], from: usize) -> Option<(usize, u64)> {
        let ([a, b, c], tests) = (self.probes, self.tests(simd));
        let places = (text.len() + 1).checked_sub(self.window.len())?;
        let mut at = from;
        while at + WIDTH <= places {
            // SAFETY: the loop's condition keeps the windows at these 64 places within `text`.
            let hits = test(simd, unsafe { self.chunks(text, at) }, &tests);
            if simd.any(hits) {
                return Some((at, simd.bits(hits)));
            }
            at += WIDTH;
        }
        let left = places.checked_sub(at).filter(|&left| left > 0)?;
        // The last places, by a chunk that overlaps those before where the text is long enough.
        let hits = if let Some(last) = places.checked_sub(WIDTH) {
            let chunks = [a, b, c].map(|probe| &text[last + probe.offset..].as_chunks().0[0]);
            simd.bits(test(simd, chunks, &tests)) >> (WIDTH - left)
        } else {
            let chunks = [a, b, c].map(|probe| vector::padded(&text[at + probe.offset..]));
            simd.bits(test(simd, chunks.each_ref(), &tests)) & !(u64::MAX << left)
        };
        (hits != 0).then_some((at, hits))
    }
}

#[inline(always)]
fn test<S: Simd>(
    simd: S,
    chunks: [&[u8; WIDTH]; 3],
    tests: &[(S::Vector, S::Vector); 3],
) -> S::Mask {
    let mut differing = simd.splat(0);
    for (chunk, &(mask, value)) in chunks.into_iter().zip(tests) {
        differing = simd.or(differing, simd.xor(simd.and(simd.load(chunk), mask), value));
    }
    simd.equal(differing, simd.splat(0))
}

struct First<'a> {
    probes: &'a RareBytes,
    text: &'a [u8],
    from: usize,
}

impl Kernel for First<'_> {
    type Output = Option<usize>;

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) -> Option<usize> {
        self.probes.first(simd, self.text, self.from)
    }
}

struct Lines<'a> {
    probes: &'a RareBytes,
    term: Option<&'a Fixed>,
    piece: &'a [u8],
    terminator: u8,
    lines: &'a mut Vec<Range<usize>>,
}

impl Kernel for Lines<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(mut self, simd: S) {
        let (mut from, mut taken) = (0, 0);
        while let Some(at) = self.probes.first(simd, self.piece, from) {
            (from, taken) = (self.take(simd, at), taken + 1);
            if taken == HITS_JUDGED && from < HITS_JUDGED * FREQUENT {
                from = self.take_in_batches(simd, from);
            }
        }
    }
}

impl Lines<'_> {
    /// Where hits are frequent, a branch on each is often mispredicted. So they are listed without
    /// one, a batch at a time, and then looked at. Gives the place to look on from.
    #[inline(always)]
    fn take_in_batches(&mut self, simd: impl Simd, mut from: usize) -> usize {
        let Lines { probes, piece, .. } = *self;
        let (tests, places) =
            (probes.tests(simd), (piece.len() + 1).saturating_sub(probes.window.len()));
        let (mut listed, mut base) = ([(0, 0); BATCH], from);
        while base + BATCH * WIDTH <= places {
            let mut count = 0;
            for _ in 0..BATCH {
                // SAFETY: the outer loop's condition keeps the windows of the batch within `piece`.
                let hits = simd.bits(test(simd, unsafe { probes.chunks(piece, base) }, &tests));
                listed[count % BATCH] = (base, hits);
                (count, base) = (count + usize::from(hits != 0), base + WIDTH);
            }
            for &(base, mut hits) in &listed[..count] {
                while hits != 0 {
                    let at = base + hits.trailing_zeros() as usize;
                    if at >= from && probes.fits(simd, &piece[at..]) {
                        from = self.take(simd, at);
                    }
                    hits &= hits - 1;
                }
            }
            base = base.max(from);
        }
        base
    }

    /// Adds the line of the hit, unless the term is not there. Gives the place to look on from.
    #[inline(always)]
    fn take(&mut self, simd: impl Simd, at: usize) -> usize {
        if let Some(term) = self.term
            && term.end(self.piece, at).is_none()
        {
            return at + 1;
        }
        let line = vector::line_around(simd, self.piece, at, self.terminator);
        self.lines.push(line.clone());
        line.end
    }
}

impl Filter for RareBytes {
    fn find_lines(&mut self, piece: &[u8], terminator: u8, lines: &mut Vec<Range<usize>>) {
        self.find_lines_with(None, piece, terminator, lines);
    }

    fn cost(&self) -> f32 {
        BYTE_COST * vector::slowness() + HIT_COST * self.chance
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
