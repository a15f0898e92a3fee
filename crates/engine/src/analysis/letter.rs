//! A class of characters, as the bytes that spell it.

use std::sync::Arc;

use xgrep_syntax::{LINE_END_CR, RAW_BYTES, Set};

use crate::tuning::costs;
use crate::vector::ByteSet;

/// The characters of each length in UTF-8.
const LENGTHS: [(u32, u32); 4] = [(0, 0x7F), (0x80, 0x7FF), (0x800, 0xFFFF), (0x1_0000, 0x10_FFFF)];

/// What one character of a match can be.
#[derive(Clone, PartialEq, Eq)]
pub(crate) struct Letter {
    /// Its members in order, if they are few and each matches just its own bytes wherever they stand.
    pub(crate) members: Option<Vec<char>>,
    /// For the members of each length in UTF-8, the bytes at each offset.
    spellings: [[ByteSet; 4]; 4],
    /// It has U+FFFD, which also stands for any byte that is not part of a character.
    pub(crate) takes_strays: bool,
    /// Every byte that it can match, at any offset.
    pub(crate) bytes: ByteSet,
}

impl Letter {
    /// With `cr_ends_lines`, a `\r` before `\n` is another unit than one elsewhere.
    pub(crate) fn of(class: &Set, cr_ends_lines: bool) -> Letter {
        let mut spellings = [[ByteSet::EMPTY; 4]; 4];
        for (length, (least, most)) in (1..).zip(LENGTHS) {
            let ranges = class.ranges().iter().map(|it| (it.0.max(least), it.1.min(most)));
            for range in ranges.filter(|(first, last)| first <= last) {
                for (offset, set) in (0..length).zip(&mut spellings[length as usize - 1]) {
                    *set = set.union(bytes_at(offset, length, range));
                }
            }
        }
        if class.touches(RAW_BYTES, u32::MAX) {
            let raw = (0x80..=0xFF).filter(|&byte| class.contains(RAW_BYTES + u32::from(byte)));
            let line_end = class.contains(LINE_END_CR).then_some(b'\r');
            spellings[0][0] = spellings[0][0].union(raw.chain(line_end).collect());
        }
        let takes_strays = class.contains(char::REPLACEMENT_CHARACTER.into());
        let strays = if takes_strays { ByteSet::NON_ASCII } else { ByteSet::EMPTY };
        let is_plain = |c: &char| !takes_strays && (*c != '\r' || !cr_ends_lines);
        let members = class.members().take(costs::MOST_LITERALS + 1);
        let members: Option<Vec<char>> =
            members.map(|member| char::from_u32(member).filter(is_plain)).collect();
        Letter {
            members: members.filter(|members| members.len() <= costs::MOST_LITERALS),
            bytes: spellings.iter().flatten().copied().fold(strays, ByteSet::union),
            spellings,
            takes_strays,
        }
    }

    /// For each length in UTF-8 that some member has, the bytes at each offset.
    pub(crate) fn spellings(&self) -> impl Iterator<Item = &[ByteSet]> {
        let each = self.spellings.iter().enumerate().map(|(last, sets)| &sets[..=last]);
        each.filter(|sets| sets[0] != ByteSet::EMPTY)
    }

    /// Whether it can match a byte that may end a line: NUL, `\n` or `\r`.
    pub(crate) fn may_end_line(&self) -> bool {
        b"\0\n\r".iter().any(|&byte| self.bytes.contains(byte))
    }

    /// Makes `this` match what `other` does too.
    pub(super) fn widen(this: &mut Arc<Letter>, other: &Letter) {
        if std::ptr::eq(&**this, other) {
            return;
        }
        let this = Arc::make_mut(this);
        let pairs = this.spellings.iter_mut().flatten().zip(other.spellings.iter().flatten());
        pairs.for_each(|(own, other)| *own = own.union(*other));
        this.takes_strays |= other.takes_strays;
        this.bytes = this.bytes.union(other.bytes);
        this.members =
            this.members.take().zip(other.members.as_ref()).and_then(|(mut all, more)| {
                all.extend(more);
                all.sort_unstable();
                all.dedup();
                (all.len() <= costs::MOST_LITERALS).then_some(all)
            });
    }
}

/// The bytes at `offset` in the characters of `range`, each of which is `length` bytes long.
fn bytes_at(offset: u32, length: u32, (first, last): (u32, u32)) -> ByteSet {
    let (mark, payload) = match (offset, length) {
        (0, 1) => (0, 0x7F),
        (0, _) => (!(0xFF >> length), 0x7F >> length),
        _ => (0x80, 0x3F),
    };
    let [first, last] = [first, last].map(|c| c >> (6 * (length - 1 - offset)));
    let [low, high] = [first, last].map(|digit| mark | digit as u8 & payload);
    match last - first {
        span if span >= payload.into() => ByteSet::range(mark, mark | payload),
        _ if low <= high => ByteSet::range(low, high),
        _ => ByteSet::range(low, mark | payload).union(ByteSet::range(mark, high)),
    }
}
