//! Maps the bytes of a text to the columns of a DFA's table, by look-up tables that avoid a search in
//! the alphabet.

use xgrep_algebra::{Alphabet, Kind, Spelling, Symbol};
use xgrep_syntax::LINE_END_CR;

use super::Haystack;
use crate::analysis::ByteClasses;

pub(super) struct Columns {
    /// The column of each byte that has the same in any context. Other bytes have `unbuilt`.
    of_bytes: [u32; 256],
    /// A cache of the columns of two- and three-byte characters, indexed by code point.
    of_characters: Vec<u32>,
    /// The last column. Its transitions are never built, which sends a search to its slow step.
    unbuilt: u32,
    /// Whether any assertion looks at the character before a place.
    looks_back: bool,
}

#[cfg(debug_assertions)]
thread_local!(static STEPS: std::cell::Cell<u64> = const { std::cell::Cell::new(0) });

/// How many steps the DFAs of this thread have taken, for the tests of linear time.
#[cfg(debug_assertions)]
pub fn steps_taken() -> u64 {
    STEPS.get()
}

#[inline(always)]
fn count_step() {
    #[cfg(debug_assertions)]
    STEPS.set(STEPS.get() + 1);
}

impl Columns {
    /// For a DFA over bytes.
    pub(super) fn of_bytes(classes: &ByteClasses) -> Columns {
        let (of_bytes, unbuilt) = (classes.columns.map(u32::from), classes.count as u32);
        Columns { of_bytes, of_characters: Vec::new(), unbuilt, looks_back: true }
    }

    /// For a DFA with a column for each symbol, and one for the end of the text.
    pub(super) fn of_symbols(alphabet: &Alphabet) -> Columns {
        let unbuilt = alphabet.symbols().len() as u32 + 1;
        let column = |byte: usize| match byte as u8 {
            b'\r' if alphabet.cr_ends_lines() => unbuilt,
            0x80.. if alphabet.spelling() == Spelling::Characters => unbuilt,
            byte => alphabet.read(&[byte], 0).0.index() as u32,
        };
        let mut of_bytes: [u32; 256] = std::array::from_fn(column);
        // In a byte alphabet, a byte above 127 is tagged with its role in a character. If its roles
        // are different symbols, it needs the slow step.
        for (first, last, symbol) in alphabet.intervals().filter(|units| units.0 > LINE_END_CR) {
            for column in &mut of_bytes[(first & 0xFF) as usize..=(last & 0xFF) as usize] {
                if *column != symbol.index() as u32 {
                    *column = unbuilt;
                }
            }
        }
        let looks_back =
            alphabet.symbols().any(|symbol| alphabet.kind_at_end(symbol) != Kind::Edge);
        Columns { of_bytes, of_characters: Vec::new(), unbuilt, looks_back }
    }

    pub(super) fn count(&self) -> usize {
        self.unbuilt as usize + 1
    }

    /// The size of its cache.
    pub(super) fn bytes(&self) -> usize {
        size_of_val(&self.of_characters[..])
    }

    pub(super) fn forget(&mut self) {
        self.of_characters = Vec::new();
    }

    pub(super) fn by_byte(&self) -> &[u32; 256] {
        &self.of_bytes
    }

    /// The column of a symbol, or with none that of the end of the text.
    #[inline(always)]
    pub(super) fn of_symbol(&self, symbol: Option<Symbol>) -> usize {
        count_step();
        symbol.map_or(self.unbuilt as usize - 1, Symbol::index)
    }

    /// The column of `byte` if it has one by itself, and otherwise one that is never built.
    #[inline(always)]
    pub(super) fn of_byte(&self, byte: u8) -> usize {
        count_step();
        self.of_bytes[usize::from(byte)] as usize
    }

    /// The column and length of the symbol at `at`. The column is `unbuilt` if the tables lack it.
    #[inline(always)]
    pub(super) fn read(&self, text: &[u8], at: usize) -> (usize, usize) {
        let column = self.of_byte(text[at]);
        if column != self.unbuilt as usize {
            return (column, 1);
        }
        let (code, length) = decode(&text[at..]);
        (*self.of_characters.get(code).unwrap_or(&self.unbuilt) as usize, length)
    }

    /// [`Haystack::read`], after which [`Columns::read`] knows that character.
    #[inline(always)]
    pub(super) fn learn(
        &mut self,
        alphabet: &Alphabet,
        haystack: Haystack,
        at: usize,
    ) -> (Option<Symbol>, usize) {
        let read = haystack.read(alphabet, at);
        if let (Some(symbol), 2 | 3) = read
            && let (code @ 1.., _) = decode(&haystack.text[at..])
        {
            self.of_characters.resize(self.of_characters.len().max(code + 1), self.unbuilt);
            self.of_characters[code] = symbol.index() as u32;
        }
        read
    }

    /// [`Alphabet::kind_before`], without a look at the text if that cannot matter.
    #[inline(always)]
    pub(super) fn kind_before(&self, alphabet: &Alphabet, text: &[u8], at: usize) -> Kind {
        if self.looks_back { alphabet.kind_before(text, at) } else { Kind::Edge }
    }
}

/// The code point and the length of a character of two or three bytes at the start of `bytes`. For
/// anything else, a code that no such character has.
#[inline(always)]
fn decode(bytes: &[u8]) -> (usize, usize) {
    let bits = |byte: u8, mask: u8| usize::from(byte & mask);
    match *bytes {
        [first @ 0xC2..=0xDF, last @ 0x80..=0xBF, ..] => {
            (bits(first, 0x1F) << 6 | bits(last, 0x3F), 2)
        }
        [0xE0, 0x80..=0x9F, ..] => (0, 1),
        [first @ 0xE0..=0xEF, middle @ 0x80..=0xBF, last @ 0x80..=0xBF, ..] => {
            (bits(first, 0x0F) << 12 | bits(middle, 0x3F) << 6 | bits(last, 0x3F), 3)
        }
        _ => (0, 1),
    }
}
