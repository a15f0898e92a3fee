//! Keeps the hits of the last vector, so that dense ones need no search each.

use crate::vector::{Hits, low_bits};

#[derive(Default)]
pub(super) struct Pending {
    /// The positions that `hits` has a bit for.
    start: usize,
    count: usize,
    hits: u64,
}

impl Pending {
    /// The first hit from `from` on. Each call of `search` decides `stride` positions. A later one may be
    /// given more of the text, so nothing is kept of the positions where a needle of this `length` would
    /// reach past its end.
    #[inline(always)]
    pub(super) fn next(
        &mut self,
        (text, mut from): (&[u8], usize),
        (length, stride): (usize, usize),
        search: impl FnOnce(usize) -> Hits,
    ) -> Option<usize> {
        let offset = from.wrapping_sub(self.start);
        if offset < self.count {
            if let hits @ 1.. = self.hits >> offset {
                return Some(from + hits.trailing_zeros() as usize);
            }
            from = self.start + self.count;
        }
        let (start, hits @ 1..) = search(from) else { return None };
        let count = (text.len() + 1).saturating_sub(start + length).min(stride);
        *self = Pending { start, count, hits: hits & low_bits(count) };
        Some(start + hits.trailing_zeros() as usize)
    }
}
