//! The search for a set of literals against a comparison of each literal at each position.

use std::sync::Arc;

use fastrand::Rng;

use super::filter::TierFilter;
use super::fold::cases;
use super::searcher::CHUNK;
use super::*;
use crate::random::{for_seeds, pick};
use crate::vector::at_each_level;

const LETTERS: [char; 14] =
    ['a', 'a', 'a', 'A', 'b', 'k', '\u{212A}', 'ſ', 'S', 'о', 'О', '\u{1C82}', '語', '1'];

fn word(rng: &mut Rng, letters: &[char], length: usize) -> String {
    (0..length).map(|_| pick(rng, letters)).collect()
}

/// The start, the number and the end of each occurrence.
fn occurrences(searcher: &mut LiteralSearcher, text: &[u8]) -> Vec<(usize, usize, usize)> {
    let (mut found, mut from) = (Vec::new(), 0);
    searcher.begin();
    while let Some(hit) = searcher.find(text, from) {
        found.extend(searcher.hits.iter().map(|&(number, end)| (hit.start, number, end)));
        from = hit.start + 1;
    }
    found
}

fn by_comparing(
    words: &[String],
    text: &str,
    fold: impl Fn(char) -> char,
) -> Vec<(usize, usize, usize)> {
    let words: Vec<Vec<char>> = words.iter().map(|it| it.chars().map(&fold).collect()).collect();
    let folded: Vec<char> = text.chars().map(&fold).collect();
    let offsets: Vec<usize> = text.char_indices().map(|it| it.0).chain([text.len()]).collect();
    let mut found = Vec::new();
    for (number, word) in words.iter().enumerate().filter(|(at, it)| !words[..*at].contains(it)) {
        let starts = folded.windows(word.len()).enumerate().filter(|(_, window)| window == word);
        found.extend(starts.map(|(at, _)| (offsets[at], number, offsets[at + word.len()])));
    }
    found.sort_by_key(|&(start, _, end)| (start, end));
    found
}

#[test]
fn every_filter_finds_every_occurrence() {
    let mut filters_tried = 0;
    for_seeds(60, |rng| {
        let letters = &LETTERS[..pick(rng, &[5, 6, 14, 14])];
        let (shortest, spread) = (pick(rng, &[1, 3, 7, 13]), pick(rng, &[1, 4, 20]));
        let words: Vec<String> = (0..pick(rng, &[1, 5, 40, 120]))
            .map(|_| {
                let length = shortest + rng.usize(..spread);
                word(rng, letters, length)
            })
            .collect();
        let (mut text, size) =
            (String::new(), pick(rng, &[0, 50, 50, 200, 200, 700, 700, CHUNK + 300]));
        while text.len() < size {
            text += &word(rng, letters, 3);
            let planted = &words[rng.usize(..words.len())];
            text += &if rng.bool() { planted.to_uppercase() } else { planted.clone() };
        }
        let mut fold = rng.bool().then(|| Fold::new(true));
        let expected = match fold {
            Some(_) => by_comparing(&words, &text, |c| cases(c)[0]),
            None => by_comparing(&words, &text, |c| c),
        };
        let mut literals = Literals::default();
        for word in &words {
            let folded = word.chars().map(|c| fold.as_mut().map_or(c, |fold| fold.learn(c).0));
            literals.push(folded.collect::<String>().as_bytes());
        }
        let set = Arc::new(LiteralSet::new(literals, fold, ByteSet::ALL, &Thresholds::USUAL));
        for choice in 0..11 {
            at_each_level(|level| {
                let mut searcher = LiteralSearcher::new(&set);
                for (tier, filter) in set.tiers.iter().zip(&mut searcher.filters) {
                    let mut others = TierFilter::others(&set, tier, b"a sample", f32::MAX);
                    if choice < others.len() {
                        *filter = others.swap_remove(choice);
                    }
                }
                let name = searcher.filters[0].to_string();
                assert!(occurrences(&mut searcher, text.as_bytes()) == expected, "{name} {level}");
                filters_tried += usize::from(!expected.is_empty());
            });
        }
    });
    assert!(filters_tried > 300);
}
