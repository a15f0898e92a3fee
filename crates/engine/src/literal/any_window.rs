//! Looks for any of a few dozen windows at once: Teddy (see [`crate::vector::teddy`]) finds the
//! hits, and each is compared with the windows of its buckets.

use std::ops::Range;

use super::many::word_at;
use super::pending::Pending;
use super::rare_bytes::Probe;
use crate::tuning::costs;
use crate::vector::teddy::{Buckets, Shape, Teddy};
use crate::vector::{ByteSet, Sample, WIDTH, low_bits};

struct Member {
    /// A masked comparison of the first eight bytes, which rules out most hits.
    mask: u64,
    value: u64,
    /// How many bytes that comparison settles.
    settled: usize,
    sets: Vec<ByteSet>,
}

impl Member {
    fn new(sets: &[ByteSet]) -> Member {
        let (mut mask, mut value) = (0, 0);
        for (offset, &set) in sets.iter().enumerate().take(8) {
            let probe = Probe::new(offset, set);
            mask |= u64::from(probe.mask) << (8 * offset);
            value |= u64::from(probe.value) << (8 * offset);
        }
        let settled = sets.iter().take(8).take_while(|&&set| Probe::new(0, set).passes() == set);
        Member { mask, value, settled: settled.count(), sets: sets.to_vec() }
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
    /// At most 64. The first wins where several are at one position.
    members: Vec<Member>,
    longest: usize,
    /// For each of Teddy's buckets, a bit for each of its members.
    buckets: [u64; 8],
    /// Processor cycles for each byte of the sample.
    pub(super) cost: f32,
}

impl AnyWindow {
    /// Builds the search with the shape of Teddy that costs least on `sample`.
    pub(super) fn new(windows: &[Vec<ByteSet>], sample: &Sample) -> AnyWindow {
        let buckets = Buckets::new(windows, sample);
        let tried = |shape: Shape| {
            let (teddy, mut hits, mut from) = (buckets.teddy(shape), 0, 0);
            while let (base, bits @ 1..) = teddy.next(sample.text, from) {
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
        let members = windows.iter().map(|window| Member::new(window)).collect();
        let bits = |ranks: &Vec<usize>| ranks.iter().fold(0, |bits, rank| bits | 1 << rank);
        let longest = windows.iter().map(Vec::len).max().unwrap_or(0);
        AnyWindow { teddy, members, longest, buckets: buckets.members.each_ref().map(bits), cost }
    }

    pub(super) fn len(&self) -> usize {
        self.members.len()
    }

    /// The leftmost window from `from` on.
    #[inline]
    pub(super) fn find(
        &self,
        text: &[u8],
        mut from: usize,
        pending: &mut Pending,
    ) -> Option<Range<usize>> {
        let search = |from| self.teddy.next(text, from);
        loop {
            let at = pending.next((text, from), (self.longest, WIDTH), search)?;
            if let Some(member) = self.member_at(text, at) {
                return Some(at..at + member.sets.len());
            }
            from = at + 1;
        }
    }

    #[inline]
    fn member_at(&self, text: &[u8], at: usize) -> Option<&Member> {
        let (text, word) = (&text[at..], word_at(text, at));
        // So few are compared sooner than their buckets are looked up.
        let mut ranks = low_bits(self.members.len());
        if self.members.len() > self.buckets.len() {
            let passing = self.teddy.buckets_at(text);
            let each =
                (0..8).zip(self.buckets).map(|(bit, ranks)| ranks * u64::from(passing >> bit & 1));
            ranks = each.fold(0, |all, ranks| all | ranks);
        }
        while ranks != 0 {
            let member = &self.members[ranks.trailing_zeros() as usize];
            if member.begins(text, word) {
                return Some(member);
            }
            ranks &= ranks - 1;
        }
        None
    }
}
