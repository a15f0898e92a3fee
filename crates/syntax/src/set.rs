//! Sets of numbers as ranges: of the characters in a class, and later of symbols.

/// A class holds the raw byte `b` above 127 as `RAW_BYTES + b`, past every character.
pub const RAW_BYTES: u32 = 0x11_0000;

/// How a class holds a `\r` that stands before `\n`.
pub const LINE_END_CR: u32 = RAW_BYTES + 0x100;

/// Inclusive ranges that are sorted and do not touch, so equal sets are equal values.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Set(Vec<(u32, u32)>);

impl Set {
    /// The union of these inclusive ranges.
    pub fn new(ranges: impl IntoIterator<Item = (u32, u32)>) -> Set {
        let mut ranges: Vec<_> = ranges.into_iter().collect();
        ranges.sort_unstable();
        ranges.dedup_by(|next, kept| {
            let touches = next.0 <= kept.1.saturating_add(1);
            if touches {
                kept.1 = kept.1.max(next.1);
            }
            touches
        });
        Set(ranges)
    }

    /// The set of one member.
    pub fn one(member: u32) -> Set {
        Set(vec![(member, member)])
    }

    /// Every Unicode scalar value.
    pub fn characters() -> Set {
        Set(vec![(0, 0xD7FF), (0xE000, char::MAX.into())])
    }

    /// The inclusive ranges, in order.
    pub fn ranges(&self) -> &[(u32, u32)] {
        &self.0
    }

    /// The members, in order.
    pub fn members(&self) -> impl Iterator<Item = u32> + '_ {
        self.0.iter().flat_map(|&(first, last)| first..=last)
    }

    /// Whether it has no member.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Whether `member` is in it.
    pub fn contains(&self, member: u32) -> bool {
        self.touches(member, member)
    }

    /// Whether any of `first..=last` is in it.
    pub fn touches(&self, first: u32, last: u32) -> bool {
        let at = self.0.partition_point(|range| range.1 < first);
        self.0.get(at).is_some_and(|range| range.0 <= last)
    }

    /// What is in either set.
    pub fn union(&self, other: &Set) -> Set {
        Set::new(self.0.iter().chain(&other.0).copied())
    }

    /// What is in both sets.
    pub fn intersection(&self, other: &Set) -> Set {
        let mut common = Vec::new();
        for &(first, last) in &self.0 {
            let from = other.0.partition_point(|range| range.1 < first);
            let overlapping = other.0[from..].iter().take_while(|range| range.0 <= last);
            common.extend(overlapping.map(|range| (range.0.max(first), range.1.min(last))));
        }
        Set(common)
    }

    /// What is in this set and not in `other`.
    pub fn without(&self, other: &Set) -> Set {
        let mut gaps = Vec::with_capacity(other.0.len() + 1);
        let mut next = Some(0);
        for &(first, last) in &other.0 {
            gaps.extend(next.filter(|&next| next < first).map(|next| (next, first - 1)));
            next = last.checked_add(1);
        }
        gaps.extend(next.map(|next| (next, u32::MAX)));
        self.intersection(&Set(gaps))
    }
}

#[cfg(test)]
mod tests {
    use super::Set;

    #[test]
    fn operations_agree_with_bit_masks() {
        let set = |bits: u32| Set::new((0..6).filter(|n| bits >> n & 1 == 1).map(|n| (n, n)));
        for a in 0..64 {
            for b in 0..64 {
                assert_eq!(set(a).union(&set(b)), set(a | b));
                assert_eq!(set(a).intersection(&set(b)), set(a & b));
                assert_eq!(set(a).without(&set(b)), set(a & !b));
            }
            assert_eq!(set(a).touches(2, 3), a & 0b1100 != 0);
        }
    }
}
