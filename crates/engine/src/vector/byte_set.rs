//! Sets of bytes, and how common each byte is in the input.

use std::fmt;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct ByteSet([u64; 4]);

impl ByteSet {
    pub(crate) const EMPTY: ByteSet = ByteSet([0; 4]);
    pub(crate) const ALL: ByteSet = ByteSet([u64::MAX; 4]);

    pub(crate) fn one(byte: u8) -> ByteSet {
        [byte].into_iter().collect()
    }

    pub(crate) fn range(first: u8, last: u8) -> ByteSet {
        (first..=last).collect()
    }

    #[inline]
    pub(crate) fn contains(&self, byte: u8) -> bool {
        self.0[usize::from(byte / 64)] >> (byte % 64) & 1 == 1
    }

    pub(crate) fn len(&self) -> usize {
        self.0.iter().map(|word| word.count_ones() as usize).sum()
    }

    pub(crate) fn members(self) -> impl Iterator<Item = u8> {
        let next = move |from| crate::vector::next_bit(&self.0, from);
        std::iter::successors(next(0), move |&byte| next(byte + 1)).map(|byte| byte as u8)
    }

    pub(crate) fn union(self, other: ByteSet) -> ByteSet {
        ByteSet(std::array::from_fn(|word| self.0[word] | other.0[word]))
    }

    pub(crate) fn without(self, other: ByteSet) -> ByteSet {
        ByteSet(std::array::from_fn(|word| self.0[word] & !other.0[word]))
    }
}

impl FromIterator<u8> for ByteSet {
    fn from_iter<I: IntoIterator<Item = u8>>(bytes: I) -> ByteSet {
        let mut set = ByteSet::EMPTY;
        bytes.into_iter().for_each(|byte| set.0[usize::from(byte / 64)] |= 1 << (byte % 64));
        set
    }
}

/// As a regex for one byte.
impl fmt::Display for ByteSet {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let show = |byte: u8| match byte {
            _ if br".*+?()[]{}|^$-".contains(&byte) => format!("\\{}", char::from(byte)),
            b'\'' | b'"' => char::from(byte).to_string(),
            _ => byte.escape_ascii().to_string(),
        };
        let members: Vec<u8> = self.members().collect();
        if let [only] = members[..] {
            return out.write_str(&show(only));
        }
        let runs = members.chunk_by(|&a, &b| a + 1 == b).map(|run| match *run {
            [first, _, .., last] => format!("{}-{}", show(first), show(last)),
            _ => run.iter().copied().map(show).collect(),
        });
        write!(out, "[{}]", runs.collect::<String>())
    }
}

pub(crate) struct Frequencies {
    counts: [u32; 256],
    total: u32,
}

impl Frequencies {
    pub(crate) fn of(sample: &[u8]) -> Frequencies {
        let mut counts = [0; 256];
        sample.iter().for_each(|&byte| counts[usize::from(byte)] += 1);
        Frequencies { counts, total: sample.len() as u32 }
    }

    /// The share of the sample's bytes that are in `set`.
    pub(crate) fn seen(&self, set: ByteSet) -> f32 {
        set.members().map(|byte| self.counts[usize::from(byte)]).sum::<u32>() as f32
            / self.total.max(1) as f32
    }

    /// The chance that a byte is in `set`. A sample is small, so no member's is taken as zero.
    pub(crate) fn chance(&self, set: ByteSet) -> f32 {
        (self.seen(set) + set.len() as f32 / (4 * self.total + 256) as f32).min(1.0)
    }
}
