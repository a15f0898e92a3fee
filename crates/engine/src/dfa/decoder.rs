//! Folds UTF-8 decoding into a DFA over minterms, so that it steps by bytes. This holds the byte
//! equivalence classes, and the incomplete character that a state carries.

use rustc_hash::FxHashMap;
use xgrep_algebra::{Alphabet, Spelling, Symbol, utf8};

/// The bytes at which a range of UTF-8's table of well-formed sequences begins.
const VALIDITY_BOUNDS: [u8; 13] =
    [0x80, 0x90, 0xA0, 0xC0, 0xC2, 0xE0, 0xE1, 0xED, 0xEE, 0xF0, 0xF1, 0xF4, 0xF5];

/// A column for each byte. Bytes that share one lead to the same state from every state.
#[derive(Clone)]
pub(crate) struct ByteClasses {
    pub(crate) columns: [u8; 256],
    pub(crate) count: usize,
}

impl ByteClasses {
    pub(crate) fn new(alphabet: &Alphabet, terminator: u8) -> ByteClasses {
        let mut opens_class =
            [alphabet.spelling() == Spelling::Bytes && alphabet.knows_unicode_words(); 257];
        VALIDITY_BOUNDS.iter().for_each(|&byte| opens_class[usize::from(byte)] = true);
        for (first, _, _) in alphabet.intervals().filter(|interval| interval.0 >= 0x80) {
            // UTF-8 keeps the order of code points, so only the bytes that encode an interval's
            // bound can split a class.
            let mut buffer = [first as u8, 0, 0, 0];
            let length = char::from_u32(first).map_or(1, |c| c.encode_utf8(&mut buffer).len());
            for (index, &byte) in buffer[..length].iter().enumerate() {
                opens_class[usize::from(byte)] = true;
                opens_class[usize::from(byte) + 1] |= index + 1 < length;
            }
        }
        if alphabet.spelling() == Spelling::Bytes {
            alphabet
                .intervals()
                .for_each(|(_, last, _)| opens_class[(last & 0xFF) as usize + 1] = true);
        }

        let (mut columns, mut ascii) = ([0; 256], Vec::new());
        for byte in 0..0x80 {
            let alone = [b'\r', b'\n', terminator].contains(&byte);
            let class = (alphabet.read(&[byte], 0).0, alone.then_some(byte));
            columns[usize::from(byte)] =
                ascii.iter().position(|known| *known == class).unwrap_or_else(|| {
                    ascii.push(class);
                    ascii.len() - 1
                }) as u8;
        }
        let mut count = ascii.len();
        for byte in 0x80..256 {
            count += usize::from(opens_class[byte]);
            columns[byte] = (count - 1) as u8;
        }
        ByteClasses { columns, count }
    }
}

/// The start of a character, or a `\r` that may yet turn out to end the line.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Pending {
    bytes: [u8; 4],
    length: u8,
}

impl Pending {
    pub(super) fn bytes(&self) -> &[u8] {
        &self.bytes[..usize::from(self.length)]
    }

    pub(super) fn with(mut self, byte: u8) -> Pending {
        self.bytes[usize::from(self.length)] = byte;
        self.length += 1;
        self
    }

    /// The suffix that must stay pending because its symbol depends on the next byte. It may be
    /// empty.
    pub(super) fn unsettled(self, alphabet: &Alphabet) -> Pending {
        let is_unsettled = |pending: &Pending| match pending.bytes() {
            [b'\r'] => alphabet.cr_ends_lines(),
            bytes => str::from_utf8(bytes)
                .is_err_and(|error| error.valid_up_to() == 0 && error.error_len().is_none()),
        };
        let last = self.bytes().last().map(|&byte| Pending::default().with(byte));
        [self].into_iter().chain(last).find(is_unsettled).unwrap_or_default()
    }
}

/// Maps all incomplete characters that can only become the same symbol to one representative, so
/// that a script of thousands of letters adds a few states and not hundreds.
#[derive(Default)]
pub(super) struct Utf8Prefixes(FxHashMap<(u8, usize, Symbol), Pending>);

impl Utf8Prefixes {
    pub(super) fn usual(&mut self, pending: Pending, alphabet: &Alphabet) -> Pending {
        let completed = |filler| {
            let mut bytes = pending.bytes;
            bytes[usize::from(pending.length)..].fill(filler);
            utf8::first_char(&bytes).filter(|c| !c.is_ascii())
        };
        if alphabet.spelling() == Spelling::Characters
            && pending.length > 0
            && let (Some(first), Some(last)) = (completed(0x80), completed(0xBF))
            && let Some(symbol) = alphabet.common_symbol(first.into(), last.into())
        {
            return *self.0.entry((pending.length, first.len_utf8(), symbol)).or_insert(pending);
        }
        pending
    }
}
