//! Simple case folding of literals and of the text, so that a search which ignores case can compare
//! bytes.

use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};
use rustc_hash::FxHashMap;
use xgrep_algebra::utf8;

use crate::vector::{self, ByteSet, ClassTest, Kernel, Simd, WIDTH, next_bit};

/// Characters below this take at most two bytes, and are looked up in a table.
const TABLED: usize = 0x800;

/// Maps all cases of a character to one of the shortest, which for ASCII is the small letter. It
/// knows all of ASCII, and the other characters that it has been shown.
pub(crate) struct Fold {
    unicode: bool,
    /// For each character shown: what it maps to, and how many cases it has.
    known: FxHashMap<char, (char, usize)>,
    table: Vec<char>,
    /// The first bytes of the characters above 127 that change.
    leads: ByteSet,
}

/// All cases of `c`, itself included.
pub(crate) fn cases(c: char) -> Vec<char> {
    let mut class = ClassUnicode::new([ClassUnicodeRange::new(c, c)]);
    class.case_fold_simple();
    class.iter().flat_map(|range| range.start()..=range.end()).collect()
}

impl Fold {
    /// Without `unicode`, only ASCII letters have cases.
    pub(crate) fn new(unicode: bool) -> Fold {
        let table = ('\0'..).take(TABLED).collect();
        Fold { unicode, known: FxHashMap::default(), table, leads: ByteSet::EMPTY }
    }

    /// Whether `members` are two or more cases of one character.
    pub(crate) fn are_cases(members: &[char]) -> bool {
        members.len() > 1 && members.iter().all(|member| cases(members[0]).contains(member))
    }

    /// What `c` maps to from now on, and how many characters map to that.
    pub(crate) fn learn(&mut self, c: char) -> (char, usize) {
        if !self.unicode {
            return (c.to_ascii_lowercase(), 1 + usize::from(c.is_ascii_alphabetic()));
        }
        if let Some(&known) = self.known.get(&c) {
            return known;
        }
        let cases = cases(c);
        let rank = |case: &char| (case.len_utf8(), !case.is_lowercase(), *case);
        let folded = cases.iter().copied().min_by_key(rank).unwrap_or(c);
        for &case in &cases {
            self.known.insert(case, (folded, cases.len()));
            if let Some(entry) = self.table.get_mut(case as usize) {
                *entry = folded;
            }
            if case != folded && !case.is_ascii() {
                let lead = case.encode_utf8(&mut [0; 4]).as_bytes()[0];
                self.leads = self.leads.union(ByteSet::one(lead));
            }
        }
        (folded, cases.len())
    }

    pub(super) fn lead_test(&self) -> Option<ClassTest> {
        (self.leads != ByteSet::EMPTY).then(|| ClassTest::new(self.leads))
    }

    /// The character that `text` starts with, which is not ASCII, and what it maps to.
    #[inline]
    fn first(&self, text: &[u8]) -> Option<(char, char)> {
        if let [lead @ 0xC2..0xE0, next @ 0x80..0xC0, ..] = *text {
            let code = usize::from(lead & 0x1F) << 6 | usize::from(next & 0x3F);
            return Some((char::from_u32(code as u32)?, self.table[code]));
        }
        let c = utf8::first_char(text)?;
        Some((c, self.known.get(&c)?.0))
    }
}

/// A case-folded text, and the mapping between its offsets and those of the original.
#[derive(Default)]
pub(super) struct Folded {
    pub(super) bytes: Vec<u8>,
    /// For each character that folding shortened, such as the Kelvin sign: its end in the folded
    /// text, and in the original.
    shortened: Vec<(usize, usize)>,
    leads: Vec<u64>,
}

impl Folded {
    /// Becomes `text`, folded. `lead_test` is that of `fold`.
    pub(super) fn fill(&mut self, fold: &Fold, lead_test: Option<&ClassTest>, text: &[u8]) {
        self.shortened.clear();
        self.bytes.resize(text.len(), 0);
        let is_ascii = vector::run(Lowercase { text, out: &mut self.bytes });
        let Some(lead_test) = lead_test.filter(|_| !is_ascii) else { return };
        lead_test.mark(text, &mut self.leads);
        // The bytes before `done` are in their final place, which is `lost` bytes earlier.
        let (mut from, mut done, mut lost) = (0, 0, 0);
        while let Some(at) = next_bit(&self.leads, from) {
            from = at + 1;
            let Some((c, folded)) = fold.first(&text[at..]).filter(|(c, folded)| c != folded)
            else {
                continue;
            };
            if lost > 0 {
                self.bytes.copy_within(done..at, done - lost);
            }
            folded.encode_utf8(&mut self.bytes[at - lost..]);
            done = at + c.len_utf8();
            if folded.len_utf8() < c.len_utf8() {
                lost += c.len_utf8() - folded.len_utf8();
                self.shortened.push((done - lost, done));
            }
        }
        if lost > 0 {
            self.bytes.copy_within(done.., done - lost);
            self.bytes.truncate(text.len() - lost);
        }
    }

    /// The position in the original of the character boundary `at`.
    #[inline]
    pub(super) fn original(&self, at: usize) -> usize {
        let before = &self.shortened[..self.shortened.partition_point(|end| end.0 <= at)];
        before.last().map_or(at, |(here, there)| at - here + there)
    }

    /// The folded offset of the original offset `at`. One inside a character maps into that
    /// character, or to its end.
    #[inline]
    pub(super) fn position(&self, at: usize) -> usize {
        let (before, after) =
            self.shortened.split_at(self.shortened.partition_point(|end| end.1 <= at));
        let moved = before.last().map_or(at, |(here, there)| at - there + here);
        after.first().map_or(moved, |next| moved.min(next.0))
    }
}

/// Lowers the ASCII letters, and says whether all is ASCII. The compiler vectorises the loop.
struct Lowercase<'a> {
    text: &'a [u8],
    out: &'a mut [u8],
}

impl Kernel for Lowercase<'_> {
    type Output = bool;

    #[inline(always)]
    fn run<S: Simd>(self, _: S) -> bool {
        let ((outs, last_out), (chunks, last)) =
            (self.out.as_chunks_mut::<WIDTH>(), self.text.as_chunks::<WIDTH>());
        let mut all = [0; WIDTH];
        for (out, chunk) in outs.iter_mut().zip(chunks) {
            vector::prefetch(chunk, 0);
            for index in 0..WIDTH {
                out[index] = chunk[index].to_ascii_lowercase();
                all[index] |= chunk[index];
            }
        }
        last_out.copy_from_slice(last);
        last_out.make_ascii_lowercase();
        all.is_ascii() && last.is_ascii()
    }
}
