//! Looks for any of a few dozen windows at once: Teddy (see [`crate::vector::teddy`]) finds the
//! hits, and each is compared with the windows of its buckets.

use std::ops::Range;

use super::many::word_at;
use super::rare_bytes::Probe;
use crate::tuning::costs;
use crate::vector::teddy::{Buckets, Shape, Teddy};
use crate::vector::{ByteSet, Sample, WIDTH};

/// A window in its bucket.
struct Member {
    /// Its place among all windows. The lowest wins where several are at one position.
    rank: usize,
    /// A masked comparison of the first eight bytes, which rules out most hits.
    mask: u64,
    value: u64,
    /// How many bytes that comparison settles.
    settled: usize,
    sets: Vec<ByteSet>,
}

impl Member {
    fn new(rank: usize, sets: &[ByteSet]) -> Member {
        let (mut mask, mut value) = (0, 0);
        for (offset, &set) in sets.iter().enumerate().take(8) {
            let probe = Probe::new(offset, set);
            mask |= u64::from(probe.mask) << (8 * offset);
            value |= u64::from(probe.value) << (8 * offset);
        }
        let settled = sets.iter().take(8).take_while(|&&set| Probe::new(0, set).passes() == set);
        Member { rank, mask, value, settled: settled.count(), sets: sets.to_vec() }
    }

    /// Whether `text`, whose first eight bytes are `word`, starts with it.
    #[inline]
    fn begins(&self, text: &[u8], word: u64) -> bool {
        word & self.mask == self.value
            && self.sets.len() <= text.len()
            && (self.settled..self.sets.len()).all(|at| self.sets[at].contains(text[at]))
    }
}

pub(crate) struct AnyWindow {
    teddy: Teddy,
    buckets: [Vec<Member>; 8],
    /// Processor cycles for each byte of the sample.
    pub(super) cost: f32,
}

impl AnyWindow {
    /// Builds the search with the shape of Teddy that costs least on `sample`.
    pub(super) fn new(windows: &[Vec<ByteSet>], sample: &Sample) -> AnyWindow {
        let buckets = Buckets::new(windows, sample);
        let tried = |shape: Shape| {
            let (teddy, mut hits, mut from) = (buckets.teddy(shape), 0, 0);
            while let Some((base, bits)) = teddy.next(sample.text, from) {
                (hits, from) = (hits + bits.count_ones(), base + WIDTH);
            }
            let chance =
                if sample.is_from_input { sample.per_byte(hits as f32) } else { teddy.chance };
            (shape.cost() + costs::TEDDY_HIT * chance, teddy)
        };
        let mut best = tried(Shape::ALL[0]);
        for &shape in &Shape::ALL[1..] {
            if shape.cost() < best.0 {
                best = std::cmp::min_by(best, tried(shape), |a, b| a.0.total_cmp(&b.0));
            }
        }
        AnyWindow::with(best.1, best.0, windows, &buckets)
    }

    pub(super) fn with(
        teddy: Teddy,
        cost: f32,
        windows: &[Vec<ByteSet>],
        buckets: &Buckets,
    ) -> AnyWindow {
        let members =
            |ranks: &Vec<usize>| ranks.iter().map(|&it| Member::new(it, &windows[it])).collect();
        AnyWindow { teddy, buckets: buckets.members.each_ref().map(members), cost }
    }

    pub(super) fn len(&self) -> usize {
        self.buckets.iter().map(Vec::len).sum()
    }

    /// The leftmost window from `from` on.
    #[inline]
    pub(super) fn find(&self, text: &[u8], mut from: usize) -> Option<Range<usize>> {
        loop {
            let (base, mut hits) = self.teddy.next(text, from)?;
            while hits != 0 {
                let at = base + hits.trailing_zeros() as usize;
                if let Some(member) = self.member_at(text, at) {
                    return Some(at..at + member.sets.len());
                }
                hits &= hits - 1;
            }
            from = base + WIDTH;
        }
    }

    #[inline]
    fn member_at(&self, text: &[u8], at: usize) -> Option<&Member> {
        let (mut buckets, word) = (self.teddy.buckets_at(text, at), word_at(text, at));
        let mut best: Option<&Member> = None;
        while buckets != 0 {
            for member in &self.buckets[buckets.trailing_zeros() as usize] {
                if member.begins(&text[at..], word) && best.is_none_or(|it| member.rank < it.rank) {
                    best = Some(member);
                }
            }
            buckets &= buckets - 1;
        }
        best
    }
}
