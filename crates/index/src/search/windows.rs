//! From a run of characters to the trigrams that a text with it must have.

use xgrep_engine::lines::Character;

use crate::format::key::Key;

/// A window with more trigrams is left out. This many take in `[A-Z]_S`, and any three letters in
/// all their cases.
const MOST_KEYS: usize = 64;

/// For each place in `run` where that says something, the trigrams of which one must stand there.
///
/// The places are the first byte of each character, and the last of those that can have several.
pub(super) fn windows(run: &[Character]) -> impl Iterator<Item = Vec<Key>> {
    (0..run.len()).flat_map(move |index| {
        let (first, rest) = (&run[index], &run[index + 1..]);
        let window = move |from_last_byte: bool| {
            let mut keys = Vec::new();
            for mut bytes in first.spellings() {
                for _ in 1..if from_last_byte { bytes.len() } else { 0 } {
                    bytes.next();
                }
                spell(&[], bytes, rest, &mut keys)?;
            }
            keys.sort_unstable();
            keys.dedup();
            Some(keys)
        };
        window(false).into_iter().chain((!first.may_be_ascii()).then(|| window(true)).flatten())
    })
}

/// Adds to `keys` each trigram that goes on from `start` with a byte of each of `sets`, and then with
/// the characters of `rest`. `None` if those are too many, or some are not known or not indexed.
fn spell(
    start: &[u8],
    mut sets: impl Iterator<Item = impl Iterator<Item = u8>> + Clone,
    rest: &[Character],
    keys: &mut Vec<Key>,
) -> Option<()> {
    if let Ok(trigram) = start.try_into() {
        keys.push(Key::of_trigram(trigram)?);
        return (keys.len() <= MOST_KEYS).then_some(());
    }
    let Some(mut set) = sets.next() else {
        let (next, rest) = rest.split_first()?;
        return next.spellings().try_for_each(|sets| spell(start, sets, rest, keys));
    };
    let mut longer = [0; 3];
    longer[..start.len()].copy_from_slice(start);
    set.try_for_each(|byte| {
        longer[start.len()] = byte;
        spell(&longer[..=start.len()], sets.clone(), rest, keys)
    })
}
