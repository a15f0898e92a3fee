//! A limit on where in a text matches may start, as to its comments.

use std::ops::Range;

/// The places of a text at which a match may start. A match that starts elsewhere does not exist, so
/// it hides no other that it overlaps.
#[derive(Clone, Copy, Debug, Default)]
pub struct Starts<'a> {
    /// Sorted and disjoint. None allows every place.
    allowed: Option<&'a [Range<usize>]>,
    /// Where the text begins, among the places of `allowed`.
    offset: usize,
}

impl<'a> Starts<'a> {
    /// No limit.
    pub const ANYWHERE: Starts<'static> = Starts { allowed: None, offset: 0 };

    /// Only in these ranges, which are sorted, disjoint and not empty.
    pub fn within(allowed: &'a [Range<usize>]) -> Starts<'a> {
        Starts { allowed: Some(allowed), offset: 0 }
    }

    /// The same places, for the part of the text that begins at `offset`.
    #[inline]
    pub fn from(self, offset: usize) -> Starts<'a> {
        Starts { offset: self.offset + offset, ..self }
    }

    /// Whether some place may be ruled out.
    #[inline]
    pub fn is_limited(self) -> bool {
        self.allowed.is_some()
    }

    /// Whether a match may start at `place`.
    pub fn allows(self, place: usize) -> bool {
        self.next(place) == Some(place)
    }

    /// The first allowed place from `place` on.
    pub(crate) fn next(self, place: usize) -> Option<usize> {
        let Some(allowed) = self.allowed else { return Some(place) };
        let place = self.offset + place;
        let range = allowed.get(allowed.partition_point(|range| range.end <= place))?;
        Some(range.start.max(place) - self.offset)
    }
}
