//! Looks for so many bytes of one set in a row: a first byte, or a part of a match that has no rare
//! byte but a rare length, as `\w{12}` has.

use std::fmt;
use std::ops::Range;

use crate::tuning::costs;
use crate::vector::{self, ByteSet, ClassTest, Kernel, Simd, WIDTH, for_kind, low_bits};

pub(crate) struct ClassRun {
    set: ByteSet,
    test: ClassTest,
    length: usize,
}

/// The hits of the last vector, so that dense ones need no search each.
#[derive(Default)]
pub(super) struct Pending {
    /// The positions that `hits` has a bit for.
    start: usize,
    count: usize,
    hits: u64,
}

impl ClassRun {
    /// A run of more than half a vector is looked for by its start, so that vectors overlap little.
    pub(super) fn new(set: ByteSet, length: usize) -> ClassRun {
        ClassRun { set, test: ClassTest::new(set), length: length.clamp(1, WIDTH / 2) }
    }

    #[inline(always)]
    pub(super) fn find(
        &self,
        text: &[u8],
        mut from: usize,
        pending: &mut Pending,
    ) -> Option<Range<usize>> {
        let offset = from.wrapping_sub(pending.start);
        if offset < pending.count {
            if let hits @ 1.. = pending.hits >> offset {
                let at = from + hits.trailing_zeros() as usize;
                return Some(at..at + self.length);
            }
            from = pending.start + pending.count;
        }
        let (start, hits) =
            for_kind!(self.test, KIND => vector::run(FirstHits::<KIND> { run: self, text, from }));
        // A later search may be given more of the text, so nothing is recorded past its end.
        let count = (text.len() + 1).saturating_sub(start + self.length).min(self.stride());
        *pending = Pending { start, count, hits };
        let at = start + hits.trailing_zeros() as usize;
        (hits != 0).then_some(at..at + self.length)
    }

    /// The positions that one vector decides.
    #[inline(always)]
    fn stride(&self) -> usize {
        WIDTH + 1 - self.length
    }

    pub(super) fn cost(&self) -> f32 {
        let shifts = costs::RUN_SHIFT * self.length.next_power_of_two().ilog2() as f32;
        (self.test.cost() + shifts) * WIDTH as f32 / self.stride() as f32
    }
}

/// Gives the first vector from `from` on that has a hit, and a bit for each. Without one it gives no
/// bits.
struct FirstHits<'a, const KIND: u8> {
    run: &'a ClassRun,
    text: &'a [u8],
    from: usize,
}

impl<const KIND: u8> Kernel for FirstHits<'_, KIND> {
    type Output = (usize, u64);

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) -> (usize, u64) {
        let FirstHits { run, text, mut from } = self;
        while let Some(rest) = text.get(from..)
            && let (Some(chunks), 1) = (rest.first_chunk::<{ 2 * WIDTH }>(), run.length)
        {
            let near = run.test.test::<S, KIND>(simd, simd.load_partial(chunks));
            let far = run.test.test::<S, KIND>(simd, simd.load_partial(&chunks[WIDTH..]));
            if near | far != 0 {
                return std::hint::select_unpredictable(
                    near != 0,
                    (from, near),
                    (from + WIDTH, far),
                );
            }
            from += 2 * WIDTH;
        }
        while let Some(rest) = text.get(from..).filter(|rest| rest.len() >= run.length) {
            let mut hits =
                run.test.test::<S, KIND>(simd, simd.load_partial(rest)) & low_bits(rest.len());
            let mut covered = 1;
            while covered < run.length {
                let by = covered.min(run.length - covered);
                (hits, covered) = (hits & hits >> by, covered + by);
            }
            if hits != 0 {
                return (from, hits);
            }
            from += run.stride();
        }
        (from, 0)
    }
}

impl fmt::Display for ClassRun {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.length {
            1 => write!(out, "a byte in `{}`", self.set),
            length => write!(out, "{length} bytes in a row of `{}`", self.set),
        }
    }
}
