//! Maps the bytes of a text to the columns of a DFA over minterms, by look-up tables that avoid a
//! search in the alphabet.

use std::hash::Hash;

use xgrep_algebra::{Alphabet, Spelling, Symbol};
use xgrep_syntax::LINE_END_CR;

use crate::dfa::{State, Table};

pub(super) struct Columns {
    /// The column of each byte that is the same symbol in any context. Other bytes have `unbuilt`.
    of_bytes: Box<[u32; 256]>,
    /// A cache of the columns of two- and three-byte characters, indexed by code point.
    of_characters: Vec<u32>,
    /// A column whose transitions are never built, which sends a search to its slow step.
    unbuilt: u32,
}

impl Columns {
    /// The number of columns in a table: one per symbol, one for the end of the text, and
    /// `unbuilt`.
    pub(super) fn count(alphabet: &Alphabet) -> usize {
        alphabet.symbols().len() + 2
    }

    /// The column of a symbol, or with none that of the end of the text.
    #[inline]
    pub(super) fn of(alphabet: &Alphabet, symbol: Option<Symbol>) -> usize {
        symbol.map_or(alphabet.symbols().len(), Symbol::index)
    }

    /// The column of the end of the text.
    #[inline(always)]
    pub(super) fn of_end(&self) -> usize {
        self.unbuilt as usize - 1
    }

    pub(super) fn new(alphabet: &Alphabet) -> Columns {
        let unbuilt = Columns::count(alphabet) as u32 - 1;
        let column = |byte: usize| match byte as u8 {
            b'\r' if alphabet.cr_ends_lines() => unbuilt,
            0x80.. if alphabet.spelling() == Spelling::Characters => unbuilt,
            byte => alphabet.read(&[byte], 0).0.index() as u32,
        };
        let mut of_bytes = Box::new(std::array::from_fn(column));
        // In a byte alphabet, a byte above 127 is tagged with its role in a character. If its roles
        // are different symbols, it needs the slow step.
        for (first, last, symbol) in alphabet.intervals().filter(|units| units.0 > LINE_END_CR) {
            for column in &mut of_bytes[(first & 0xFF) as usize..=(last & 0xFF) as usize] {
                if *column != symbol.index() as u32 {
                    *column = unbuilt;
                }
            }
        }
        Columns { of_bytes, of_characters: Vec::new(), unbuilt }
    }

    /// The column of `byte` if that is a symbol by itself, and otherwise one that is never built.
    #[inline(always)]
    pub(super) fn of_byte(&self, byte: u8) -> usize {
        self.of_bytes[usize::from(byte)] as usize
    }

    /// The column and length of the symbol at `at`. The column is `unbuilt` if the tables lack it.
    #[inline(always)]
    pub(super) fn read(&self, text: &[u8], at: usize) -> (usize, usize) {
        let column = self.of_bytes[usize::from(text[at])];
        if column != self.unbuilt {
            return (column as usize, 1);
        }
        let (code, length) = decode(&text[at..]);
        (*self.of_characters.get(code).unwrap_or(&column) as usize, length)
    }

    /// Notes that `bytes` are one `symbol`, so that [`Columns::read`] knows it from now on.
    #[inline]
    pub(super) fn learn(&mut self, bytes: &[u8], symbol: Symbol) {
        if let 2 | 3 = bytes.len() {
            let (code, _) = decode(bytes);
            self.of_characters.resize(self.of_characters.len().max(code + 1), self.unbuilt);
            self.of_characters[code] = symbol.index() as u32;
        }
    }

    /// Steps through `bytes` up to the first step that is not built or leads to a state with a
    /// flag. Gives the number taken.
    #[inline(always)]
    pub(super) fn skip<'a, K: Hash + Eq>(
        &self,
        table: &Table<K>,
        state: &mut State,
        bytes: impl Iterator<Item = &'a u8>,
    ) -> usize {
        let mut taken = 0;
        for &byte in bytes {
            let next = table.next(*state, self.of_byte(byte));
            if next.has(3) {
                break;
            }
            (*state, taken) = (next, taken + 1);
        }
        taken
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
