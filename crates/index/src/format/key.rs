//! What postings are filed under.

use xgrep_searcher::Properties;

/// A trigram, or one of a few other facts about a document.
///
/// A trigram keeps seven bits of each byte, which keeps the builder's tables small. It keeps its case:
/// for `PM_RESUME` in Linux, that leaves 253 files of 2,961. The three bits that
/// tell case come last, so all cases of a trigram are neighbours, and `-i` finds them in one block.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Key(pub(crate) u32);

const TRIGRAMS: u32 = 1 << 21;

impl Key {
    /// The document continues the file of the one before it.
    pub(crate) const CONTINUES: Key = Key(TRIGRAMS + u8::BITS);

    /// All keys are less.
    pub(crate) const COUNT: usize = Key::CONTINUES.0 as usize + 1;

    /// `None` for a trigram with a line feed, which no search asks for and no index has.
    #[inline]
    pub(crate) fn of_trigram(trigram: [u8; 3]) -> Option<Key> {
        let [a, b, c] = trigram.map(|byte| u32::from(byte & 0x7F));
        let letter = |byte: u32| (byte & 0x40) >> 1 | byte & 0x1F;
        let case = |byte: u32| byte >> 5 & 1;
        let letters = letter(a) << 12 | letter(b) << 6 | letter(c);
        let has_line_feed = (a == 0x0A) | (b == 0x0A) | (c == 0x0A);
        (!has_line_feed).then_some(Key(letters << 3 | case(a) << 2 | case(b) << 1 | case(c)))
    }

    /// One for each of `properties`. They are filed with a file's first document.
    pub(crate) fn of_properties(properties: Properties) -> impl Iterator<Item = Key> {
        (0..u8::BITS).filter(move |bit| properties.0 >> bit & 1 == 1).map(|bit| Key(TRIGRAMS + bit))
    }
}
