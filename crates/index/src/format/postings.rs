//! The documents of one key, as the gaps between them in Elias's gamma code.
//!
//! Neighbouring files have much in common, so most gaps are small, and a gap of one takes one bit.
//! The code of a gap with `k` bits after its highest is `k` zeros, a one, and those bits. Bits fill
//! each byte from its lowest, and zeros fill the last.

use super::Document;

/// A list that is being written.
#[derive(Default)]
pub(crate) struct Postings {
    full: Vec<u64>,
    last: u64,
    bits_in_last: u8,
    /// One more than the last document.
    next: Document,
}

impl Postings {
    /// Adds a document that comes after all others. Returns the bits that it took.
    #[inline]
    pub(crate) fn push(&mut self, document: Document) -> u32 {
        let gap = u64::from(document - self.next) + 1;
        let (zeros, used) = (gap.ilog2(), u32::from(self.bits_in_last));
        let (code, length) = (((gap ^ 1 << zeros) << 1 | 1) << zeros, 2 * zeros + 1);
        self.last |= code << used;
        if used + length >= u64::BITS {
            self.full.push(self.last);
            self.last = code >> (u64::BITS - used);
        }
        (self.bits_in_last, self.next) = (((used + length) % u64::BITS) as u8, document + 1);
        length
    }

    /// In bytes.
    pub(crate) fn length(&self) -> usize {
        self.full.len() * 8 + usize::from(self.bits_in_last).div_ceil(8)
    }

    pub(crate) fn encode(&self, out: &mut Vec<u8>) {
        let end = out.len() + self.length();
        self.full.iter().chain([&self.last]).for_each(|word| out.extend(word.to_le_bytes()));
        out.truncate(end);
    }
}

/// Gives `each` the documents of the list in `bytes`. `None` if one is not below `count`.
#[inline]
pub(crate) fn decode(bytes: &[u8], count: Document, mut each: impl FnMut(Document)) -> Option<()> {
    let (mut position, mut next) = (0, 0);
    loop {
        let rest = bytes.get(position / 8..)?;
        let word = rest
            .first_chunk()
            .copied()
            .unwrap_or_else(|| std::array::from_fn(|index| rest.get(index).copied().unwrap_or(0)));
        let bits = u64::from_le_bytes(word) >> (position % 8);
        let zeros = bits.trailing_zeros();
        if zeros >= Document::BITS {
            return (bits == 0 && rest.len() <= 1).then_some(());
        }
        next += (bits >> (zeros + 1)) as u32 & ((1 << zeros) - 1) | 1 << zeros;
        (next <= count.into()).then(|| each((next - 1) as Document))?;
        position += 2 * zeros as usize + 1;
    }
}
