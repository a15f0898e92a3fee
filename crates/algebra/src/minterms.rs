//! The coarsest partition of a universe in which every given set is a union of parts.

use xgrep_syntax::Set;

/// The part of a number outside the universe.
pub(crate) const OUTSIDE: u32 = u32::MAX;

/// Consecutive intervals that cover all numbers, each with its part. Neighbours differ in part.
#[derive(Clone, Debug)]
pub(crate) struct Minterms {
    starts: Vec<u32>,
    parts: Vec<u32>,
    pub(crate) count: usize,
}

impl Minterms {
    /// Parts are numbered by their smallest member.
    pub(crate) fn new(universe: &Set, sets: &[&Set]) -> Minterms {
        let ranges = sets.iter().copied().chain([universe]).flat_map(Set::ranges);
        let mut starts: Vec<u32> =
            ranges.flat_map(|&(first, last)| [first, last + 1]).chain([0]).collect();
        starts.sort();
        starts.dedup();

        // Each set moves what it holds of every part into a new part.
        let mut parts = vec![0; starts.len()];
        let mut moved: Vec<(usize, u32)> = vec![(usize::MAX, 0)];
        for (round, set) in sets.iter().enumerate() {
            for &(first, last) in set.ranges() {
                let from = starts.partition_point(|&start| start < first);
                for (part, _) in parts[from..]
                    .iter_mut()
                    .zip(&starts[from..])
                    .take_while(|(_, start)| **start <= last)
                {
                    if moved[*part as usize].0 != round {
                        moved[*part as usize] = (round, moved.len() as u32);
                        moved.push((usize::MAX, 0));
                    }
                    *part = moved[*part as usize].1;
                }
            }
        }

        let mut minterms = Minterms { starts: Vec::new(), parts: Vec::new(), count: 0 };
        let mut numbers = vec![None; moved.len()];
        for (start, part) in starts.into_iter().zip(parts) {
            let mut number = OUTSIDE;
            if universe.contains(start) {
                number = *numbers[part as usize].get_or_insert_with(|| {
                    minterms.count += 1;
                    minterms.count as u32 - 1
                });
            }
            if minterms.parts.last() != Some(&number) {
                minterms.starts.push(start);
                minterms.parts.push(number);
            }
        }
        minterms
    }

    pub(crate) fn part_of(&self, member: u32) -> u32 {
        self.parts[self.interval_of(member)]
    }

    /// The parts that have a member in `first..=last`, once for each interval.
    pub(crate) fn parts_within(&self, first: u32, last: u32) -> &[u32] {
        &self.parts[self.interval_of(first)..=self.interval_of(last)]
    }

    /// The intervals of the universe: first member, last member and part.
    pub(crate) fn intervals(&self) -> impl Iterator<Item = (u32, u32, u32)> + '_ {
        let bounds = self.starts.windows(2).zip(&self.parts);
        bounds
            .filter(|(_, part)| **part != OUTSIDE)
            .map(|(bounds, &part)| (bounds[0], bounds[1] - 1, part))
    }

    fn interval_of(&self, member: u32) -> usize {
        self.starts.partition_point(|&start| start <= member) - 1
    }
}
