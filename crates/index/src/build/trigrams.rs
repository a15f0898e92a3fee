//! The distinct trigrams of a document. Most of a build's time is spent here.

use crate::format::key::Key;

/// The bits of three bytes that a [`Key`] has.
const KEPT: u32 = 0x7F_7F7F;

/// The text that is taken at once, for each byte of which `found` must have room.
const STRETCH: usize = 16 << 10;

pub(super) struct Trigrams {
    /// By trigram, the last document that had it. That spares clearing the table for each.
    seen_in: Box<[u8; KEPT as usize + 1]>,
    document: u8,
    found: Box<[u32; STRETCH]>,
}

impl Trigrams {
    pub(super) fn new() -> Trigrams {
        let seen_in = vec![0; KEPT as usize + 1].try_into().expect("it has that length");
        Trigrams { seen_in, document: 0, found: Box::new([0; STRETCH]) }
    }

    /// Comes before the first text of each document.
    pub(super) fn begin(&mut self) {
        self.document = self.document.checked_add(1).unwrap_or_else(|| {
            self.seen_in.chunks_mut(1 << 16).for_each(|plane| plane[..0x7F80].fill(0));
            1
        });
    }

    /// Appends to `keys` the trigrams of `text` that the document has not had yet.
    pub(super) fn add(&mut self, text: &[u8], keys: &mut Vec<Key>) {
        let &[first, second, ref rest @ ..] = text else { return };
        let Trigrams { seen_in, document, found } = self;
        let (mut window, document) = (u32::from(first) << 8 | u32::from(second), *document);
        for stretch in rest.chunks(STRETCH) {
            let mut count = 0;
            // No branch, since whether a trigram is new cannot be predicted.
            for &byte in stretch {
                window = window << 8 | u32::from(byte);
                let seen_in = &mut seen_in[(window & KEPT) as usize];
                found[count % STRETCH] = window;
                count += usize::from(*seen_in != document);
                *seen_in = document;
            }
            keys.extend(found[..count].iter().filter_map(|window| {
                let [_, trigram @ ..] = window.to_be_bytes();
                Key::of_trigram(trigram)
            }));
        }
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn the_trigrams_of_a_document_are_those_of_its_windows_once_each() {
        let (mut random, mut trigrams) = (fastrand::Rng::with_seed(1), Trigrams::new());
        // More documents than the table has numbers for.
        for round in 0..600 {
            let alphabet: &[u8] = [&b"ab\n"[..], b"abAB \x7F\xFF\xC3\x8A\n"][round % 2];
            let (mut keys, mut expected) = (Vec::new(), BTreeSet::new());
            trigrams.begin();
            for _ in 0..random.usize(1..4) {
                let length = random.usize(..if round % 100 == 1 { 3 * STRETCH } else { 12 });
                let text = Vec::from_iter((0..length).map(|_| *random.choice(alphabet).unwrap()));
                trigrams.add(&text, &mut keys);
                expected.extend(text.array_windows().filter_map(|&it| Key::of_trigram(it)));
            }
            keys.sort();
            assert_eq!(keys, Vec::from_iter(expected), "round {round}");
        }
    }
}
