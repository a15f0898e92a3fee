//! The quick loop of a DFA over symbols, for the bytes that are a symbol by themselves.

use std::hash::Hash;

use xgrep_algebra::{Alphabet, Symbol};

use crate::dfa::{State, Table};

/// The column of each such byte. The other bytes have one that is never built.
pub(super) struct Columns(Box<[u32; 256]>);

impl Columns {
    /// The columns that a table needs: the symbols', one for the end of the text, and the one never built.
    pub(super) fn count(alphabet: &Alphabet) -> usize {
        alphabet.symbols().len() + 2
    }

    /// The column of a symbol, or with none that of the end of the text.
    #[inline]
    pub(super) fn of(alphabet: &Alphabet, symbol: Option<Symbol>) -> usize {
        symbol.map_or(alphabet.symbols().len(), Symbol::index)
    }

    pub(super) fn new(alphabet: &Alphabet) -> Columns {
        let column = |byte: u8| match byte {
            b'\r' | 0x80.. => Columns::count(alphabet) - 1,
            _ => alphabet.read(&[byte], 0).0.index(),
        };
        Columns(Box::new(std::array::from_fn(|byte| column(byte as u8) as u32)))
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
            let next = table.next(*state, self.0[usize::from(byte)] as usize);
            if next.has(3) {
                break;
            }
            (*state, taken) = (next, taken + 1);
        }
        taken
    }
}
