//! The order in which characters are tried, so that a witness is easy to read and to type.

use xgrep_algebra::{Alphabet, Symbol};

/// Every character once, the most readable first.
const ORDER: [(char, char); 21] = [
    ('a', 'z'),
    ('0', '9'),
    ('A', 'Z'),
    ('-', '/'),
    (':', '@'),
    ('#', ','),
    ('!', '"'),
    (']', '`'),
    ('[', '\\'),
    ('{', '~'),
    (' ', ' '),
    ('\t', '\t'),
    ('\n', '\u{C}'),
    ('à', '˿'),
    ('¡', 'ß'),
    ('Ͱ', '\u{D7FF}'),
    ('\u{F900}', char::MAX),
    ('\u{300}', '\u{36F}'),
    ('\u{E000}', '\u{F8FF}'),
    ('\u{7F}', '\u{A0}'),
    ('\u{E}', '\u{1F}'),
];

/// NUL makes a file binary. `\r` means something else at the end of a line, so a search takes it
/// only for a symbol that has no other character.
const LAST: [(char, char); 3] = [('\u{1}', '\u{8}'), ('\0', '\0'), ('\r', '\r')];

/// Neighbouring characters that have one symbol.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Run {
    pub(crate) first: char,
    pub(crate) last: char,
    pub(crate) symbol: Symbol,
}

/// Whether it is printable ASCII or a tab. Such characters come before all others.
pub(crate) fn is_plain(c: char) -> bool {
    matches!(c, ' '..='~' | '\t')
}

/// All the characters of `alphabet`, the most readable first.
pub(crate) fn runs(alphabet: &Alphabet) -> Vec<Run> {
    let intervals: Vec<_> = alphabet.intervals().collect();
    let mut runs = Vec::new();
    for (low, high) in ORDER.into_iter().chain(LAST) {
        let from = intervals.partition_point(|interval| interval.1 < low.into());
        let within = intervals[from..].iter().take_while(|interval| interval.0 <= high.into());
        runs.extend(within.filter_map(|&(first, last, symbol)| {
            let first = char::from_u32(first.max(low.into()))?;
            Some(Run { first, last: char::from_u32(last.min(high.into()))?, symbol })
        }));
    }
    runs
}

#[cfg(test)]
mod tests {
    use xgrep_syntax::Set;

    use super::{LAST, ORDER};

    #[test]
    fn the_order_has_every_character_once() {
        let ranges = || ORDER.into_iter().chain(LAST);
        assert_eq!(Set::new(ranges().map(|(a, b)| (a.into(), b.into()))), Set::characters());
        let listed: usize = ranges().map(|(first, last)| (first..=last).count()).sum();
        assert_eq!(listed, Set::characters().members().count());
    }
}
