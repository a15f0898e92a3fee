//! Folds UTF-8 decoding into a DFA over minterms, so that it steps by bytes: a state carries the
//! character that is not complete yet.

use rustc_hash::FxHashMap;
use xgrep_algebra::{Alphabet, Spelling, Symbol, utf8};

/// The start of a character, or a `\r` that may yet turn out to end the line.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Partial {
    bytes: [u8; 4],
    length: u8,
}

impl Partial {
    pub(super) fn bytes(&self) -> &[u8] {
        &self.bytes[..usize::from(self.length)]
    }

    pub(super) fn with(mut self, byte: u8) -> Partial {
        self.bytes[usize::from(self.length)] = byte;
        self.length += 1;
        self
    }

    /// The suffix that must be kept because its symbol depends on the next byte. It may be
    /// empty.
    pub(super) fn unsettled(self, alphabet: &Alphabet) -> Partial {
        let is_unsettled = |partial: &Partial| match partial.bytes() {
            [b'\r'] => alphabet.cr_ends_lines(),
            bytes => str::from_utf8(bytes)
                .is_err_and(|error| error.valid_up_to() == 0 && error.error_len().is_none()),
        };
        let last = self.bytes().last().map(|&byte| Partial::default().with(byte));
        [self].into_iter().chain(last).find(is_unsettled).unwrap_or_default()
    }
}

/// Maps all incomplete characters that can only become the same symbol to one representative, so
/// that a script of thousands of letters adds a few states and not hundreds.
#[derive(Default)]
pub(super) struct Utf8Prefixes(FxHashMap<(u8, usize, Symbol), Partial>);

impl Utf8Prefixes {
    pub(super) fn usual(&mut self, partial: Partial, alphabet: &Alphabet) -> Partial {
        let completed = |filler| {
            let mut bytes = partial.bytes;
            bytes[usize::from(partial.length)..].fill(filler);
            utf8::first_char(&bytes).filter(|c| !c.is_ascii())
        };
        if alphabet.spelling() == Spelling::Characters
            && partial.length > 0
            && let (Some(first), Some(last)) = (completed(0x80), completed(0xBF))
            && let Some(symbol) = alphabet.common_symbol(first.into(), last.into())
        {
            return *self.0.entry((partial.length, first.len_utf8(), symbol)).or_insert(partial);
        }
        partial
    }
}
