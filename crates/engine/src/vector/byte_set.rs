//! Sets of bytes, and how common each byte is in the input.

use std::fmt;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct ByteSet([u64; 4]);

impl ByteSet {
    pub(crate) const EMPTY: ByteSet = ByteSet([0; 4]);
    pub(crate) const ALL: ByteSet = ByteSet([u64::MAX; 4]);
    pub(crate) const NON_ASCII: ByteSet = ByteSet([0, 0, u64::MAX, u64::MAX]);

    pub(crate) fn one(byte: u8) -> ByteSet {
        [byte].into_iter().collect()
    }

    pub(crate) fn range(first: u8, last: u8) -> ByteSet {
        let below = |end: u32, word: u32| !u64::MAX.unbounded_shl(end.saturating_sub(64 * word));
        let (start, end) = (u32::from(first), u32::from(last) + 1);
        ByteSet([0, 1, 2, 3].map(|word| below(end, word) & !below(start, word)))
    }

    pub(crate) fn is_ascii(&self) -> bool {
        self.0[2] | self.0[3] == 0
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

/// Stands in for the input before any has been seen. Besides prose, code and a log it has two other
/// scripts, so that their lead bytes do not pass for rare.
const TYPICAL: &str =
    "The choice is made on the input itself; these few lines stand in for it at first.
Most people write mostly lowercase words of moderate length, with a comma and then a full stop, \
and they do not use the rarer letters as often as those that are in this sentence.
    if (count_of[index] == 0) { return self.name(\"x\"); } // step to the next one
2026-03-14 10:45:59 INFO GET /home status=200 took 187 ms
Это строка на русском языке, и она тоже встречается. 这是一行中文的文字。
";

/// Text that is like the input, and how common each byte is in it.
pub(crate) struct Sample<'a> {
    pub(crate) text: &'a [u8],
    /// Whether the text is from the input, so that it can be trusted to show which bytes go together.
    pub(crate) is_from_input: bool,
    /// How long the texts are that are searched one by one.
    pub(crate) text_length: usize,
    counts: [u32; 256],
    total: u32,
}

impl Sample<'_> {
    pub(crate) fn of(text: &[u8]) -> Sample<'_> {
        let mut counts = [0; 256];
        text.iter().for_each(|&byte| counts[usize::from(byte)] += 1);
        Sample {
            text,
            is_from_input: true,
            text_length: text.len(),
            counts,
            total: text.len() as u32,
        }
    }

    pub(crate) fn typical() -> Sample<'static> {
        Sample { is_from_input: false, ..Sample::of(TYPICAL.as_bytes()) }
    }

    /// What `count` events in the sample come to for each byte.
    pub(crate) fn per_byte(&self, count: f32) -> f32 {
        count / self.total.max(1) as f32
    }

    /// The share of the sample's bytes that are in `set`.
    pub(crate) fn seen(&self, set: ByteSet) -> f32 {
        self.per_byte(set.members().map(|byte| self.counts[usize::from(byte)]).sum::<u32>() as f32)
    }

    /// The chance that a byte is in `set`. A sample is small, so no member's is taken as zero.
    pub(crate) fn chance(&self, set: ByteSet) -> f32 {
        (self.seen(set) + set.len() as f32 / (4 * self.total + 256) as f32).min(1.0)
    }
}
