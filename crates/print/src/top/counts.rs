//! How often each text has been seen.

use std::cmp::Reverse;

use foldhash::HashMap;

/// A text of up to 15 bytes, then NULs, then its length. Most texts that are counted fit, and a
/// key inside the table saves an allocation for each text and a cache miss for each match.
type ShortText = [u8; 16];

/// Short texts are looked up this many at a time, so that their cache misses overlap.
const BATCH: usize = 256;

#[derive(Default)]
pub(super) struct Counts {
    waiting: Vec<ShortText>,
    short: HashMap<ShortText, u64>,
    long: HashMap<Box<[u8]>, u64>,
}

impl Counts {
    #[inline]
    pub(super) fn add(&mut self, text: &[u8]) {
        let mut key = ShortText::default();
        let [room @ .., length] = &mut key;
        if let Some(room) = room.get_mut(..text.len()) {
            room.copy_from_slice(text);
            *length = text.len() as u8;
            self.waiting.push(key);
            if self.waiting.len() == BATCH {
                self.settle();
            }
        } else if let Some(count) = self.long.get_mut(text) {
            *count += 1;
        } else {
            self.long.insert(text.into(), 1);
        }
    }

    fn settle(&mut self) {
        for key in self.waiting.drain(..) {
            match self.short.get_mut(&key) {
                Some(count) => *count += 1,
                None => _ = self.short.insert(key, 1),
            }
        }
    }

    pub(super) fn merge(&mut self, mut other: Counts) {
        fn merge_into<K: Eq + std::hash::Hash>(
            all: &mut HashMap<K, u64>,
            mut more: HashMap<K, u64>,
        ) {
            if more.len() > all.len() {
                std::mem::swap(all, &mut more);
            }
            more.into_iter().for_each(|(key, count)| *all.entry(key).or_default() += count);
        }
        other.settle();
        merge_into(&mut self.short, other.short);
        merge_into(&mut self.long, other.long);
    }

    /// The `most` texts with the largest counts, in that order. Ties go by their bytes.
    pub(super) fn largest(&mut self, most: usize) -> Vec<(Reverse<u64>, &[u8])> {
        self.settle();
        let short = self.short.iter().map(|(key, count)| (&key[..usize::from(key[15])], count));
        let long = self.long.iter().map(|(text, count)| (&text[..], count));
        let mut rows = Vec::new();
        // Past this row, none can be among the first.
        let mut bound = None;
        for (text, &count) in short.chain(long) {
            let row = (Reverse(count), text);
            if bound.is_none_or(|bound| row < bound) {
                rows.push(row);
            }
            if rows.len() > most.saturating_mul(2) {
                bound = Some(*rows.select_nth_unstable(most).1);
                rows.truncate(most);
            }
        }
        rows.sort_unstable();
        rows.truncate(most);
        rows
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use super::*;

    #[test]
    fn merged_counts_are_those_of_a_plain_map() {
        let mut random = fastrand::Rng::with_seed(3);
        let (mut all, mut plain) = (Counts::default(), BTreeMap::<Vec<u8>, u64>::new());
        for size in [10, 3000, 700] {
            let mut part = Counts::default();
            for _ in 0..size {
                let mut text = vec![b'a'; random.usize(..18)];
                text.extend((0..random.usize(..3)).map(|_| random.u8(..3)));
                part.add(&text);
                *plain.entry(text).or_default() += 1;
            }
            all.merge(part);
        }
        let mut rows: Vec<_> =
            plain.iter().map(|(text, &count)| (Reverse(count), &text[..])).collect();
        rows.sort();
        for most in [0, 1, 7, 100, usize::MAX] {
            assert_eq!(all.largest(most), rows[..most.min(rows.len())]);
        }
    }
}
