//! The coarsest partition of a universe in which every given set is a union of parts.

use xgrep_syntax::Set;

/// The part of a number outside the universe.
pub(crate) const OUTSIDE: u32 = u32::MAX;

/// Consecutive intervals that cover all numbers, each with its part. Neighbours differ in part.
#[derive(Clone, Debug)]
pub(crate) struct Minterms {
    starts: Vec<u32>,
    parts: Vec<u32>,
    /// The smallest member of each part.
    firsts: Vec<u32>,
}

impl Minterms {
    /// Parts are numbered by their smallest member.
    pub(crate) fn new(universe: &Set, sets: &[&Set]) -> Minterms {
        let ranges = sets.iter().copied().chain([universe]).flat_map(Set::ranges);
        let mut starts: Vec<u32> =
            ranges.flat_map(|&(first, last)| [first, last + 1]).chain([0]).collect();
        starts.sort();
        starts.dedup();

        let mut partition = Partition::new(starts.len());
        sets.iter().for_each(|set| partition.refine(&starts, set));

        let mut minterms = Minterms { starts: Vec::new(), parts: Vec::new(), firsts: Vec::new() };
        let mut numbers = vec![None; partition.sizes.len()];
        for (start, part) in starts.into_iter().zip(partition.parts) {
            let mut number = OUTSIDE;
            if universe.contains(start) {
                number = *numbers[part].get_or_insert_with(|| {
                    minterms.firsts.push(start);
                    minterms.firsts.len() as u32 - 1
                });
            }
            if minterms.parts.last() != Some(&number) {
                minterms.starts.push(start);
                minterms.parts.push(number);
            }
        }
        minterms
    }

    pub(crate) fn count(&self) -> usize {
        self.firsts.len()
    }

    /// The numbers of the parts that make up `set`, which must be one of the sets that were given.
    pub(crate) fn parts_of(&self, set: &Set) -> Set {
        let parts_before = |member| self.firsts.partition_point(|&first| first < member) as u32;
        let bounds = set.ranges().iter().map(|it| (parts_before(it.0), parts_before(it.1 + 1)));
        Set::new(bounds.filter(|(first, end)| first < end).map(|(first, end)| (first, end - 1)))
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

/// A partition of intervals that is being refined. Its memory is linear in their number, because
/// the number of a part that has been emptied is used again.
struct Partition {
    /// The part of each interval.
    parts: Vec<usize>,
    /// How many intervals each part has.
    sizes: Vec<usize>,
    /// For each part, the last round that split it, and the part that took the intervals.
    splits: Vec<(usize, usize)>,
    unused: Vec<usize>,
    round: usize,
}

impl Partition {
    fn new(intervals: usize) -> Partition {
        let (parts, sizes) = (vec![0; intervals], vec![intervals]);
        Partition { parts, sizes, splits: vec![(0, 0)], unused: Vec::new(), round: 0 }
    }

    /// Splits each part into its intervals within `set` and the others. They begin at `starts`.
    fn refine(&mut self, starts: &[u32], set: &Set) {
        let interval = |member: u32| starts.partition_point(|&start| start < member);
        let mut bounds: Vec<usize> =
            set.ranges().iter().flat_map(|it| [interval(it.0), interval(it.1 + 1)]).collect();
        // The complement splits alike, and for a class such as `[^a]` it is far less work.
        if 2 * bounds.chunks(2).map(|pair| pair[1] - pair[0]).sum::<usize>() > starts.len() {
            bounds.insert(0, 0);
            bounds.push(starts.len());
        }
        self.round += 1;
        bounds.chunks(2).flat_map(|pair| pair[0]..pair[1]).for_each(|it| self.split_off(it));
    }

    fn split_off(&mut self, interval: usize) {
        let old = self.parts[interval];
        if self.splits[old].0 != self.round {
            let new = self.unused.pop().unwrap_or_else(|| {
                self.sizes.push(0);
                self.splits.push((0, 0));
                self.sizes.len() - 1
            });
            self.splits[old] = (self.round, new);
        }
        let new = self.splits[old].1;
        self.parts[interval] = new;
        self.sizes[new] += 1;
        self.sizes[old] -= 1;
        self.unused.extend((self.sizes[old] == 0).then_some(old));
    }
}
