//! Looks for so many bytes of one set in a row: a first byte, or a part of a match that has no rare
//! byte but a rare length, as `\w{12}` has.

use std::fmt;
use std::ops::Range;

use super::pending::Pending;
use crate::tuning::costs;
use crate::vector::{
    self, Bound, ByteSet, ClassTest, Hits, Search, Simd, WIDTH, for_kind, low_bits,
};

pub(crate) struct ClassRun {
    set: ByteSet,
    test: ClassTest,
    length: usize,
    search: Bound<ClassRun>,
}

impl ClassRun {
    /// A run of more than half a vector is looked for by its start, so that vectors overlap little.
    pub(super) fn new(set: ByteSet, length: usize) -> ClassRun {
        let test = ClassTest::new(set);
        let search = for_kind!(test, KIND => vector::bind::<FirstRuns<KIND>>());
        ClassRun { set, test, length: length.clamp(1, WIDTH / 2), search }
    }

    #[inline(always)]
    pub(super) fn find(
        &self,
        text: &[u8],
        from: usize,
        pending: &mut Pending,
    ) -> Option<Range<usize>> {
        let search = |from| self.search.run(self, text, from);
        let at = pending.next((text, from), (self.length, self.stride()), search)?;
        Some(at..at + self.length)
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

struct FirstRuns<const KIND: u8>;

impl<const KIND: u8> Search for FirstRuns<KIND> {
    type Needle = ClassRun;

    #[inline(always)]
    fn run<S: Simd>(simd: S, run: &ClassRun, text: &[u8], mut from: usize) -> Hits {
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
