//! Where a match of a very long list may start: where the next few letters hash like the opening
//! of one of its alternatives.

use xgrep_algebra::{Spelling, Symbol};
use xgrep_syntax::{Set, Tree};

use crate::compiled::Compiled;
use crate::marks::Marks;

/// A letter is a class no larger than the cases of one character.
const MOST_MEMBERS: usize = 4;

/// Besides the length of the shortest opening, those at which longer ones are cut, in letters.
const CUTS: [u32; 2] = [5, 8];

/// With two of them set for each opening, about one place in 300 passes by chance.
const BITS_PER_OPENING: usize = 32;

/// Up to eight letters, the first in the lowest byte. No letter is 0.
#[derive(Clone, Copy, Default)]
struct Opening {
    letters: u64,
    length: u32,
}

pub(crate) struct Openings {
    /// By symbol.
    letters: Vec<u8>,
    /// One for each length that openings are cut at.
    masks: Vec<u64>,
    /// A Bloom filter, whose length is a power of two.
    filter: Vec<u64>,
}

impl Openings {
    /// None unless `term` begins with very many alternatives that each begin with a letter.
    pub(crate) fn new(compiled: &Compiled, term: &Tree) -> Option<Openings> {
        if compiled.alphabet.spelling() != Spelling::Characters
            || first_branches(term) < compiled.tuning.long_list
        {
            return None;
        }
        let mut letters = vec![0; compiled.alphabet.symbols().len()];
        let classes = compiled.query.classes().iter().zip((1..=u8::MAX).cycle());
        let of_class: Vec<u8> =
            classes.map(|(class, letter)| claim(compiled, class, letter, &mut letters)).collect();
        let mut all = Vec::new();
        collect(term, &of_class, &mut all);
        let shortest = all.iter().map(|opening| opening.length).min().filter(|&least| least > 0)?;

        let filter = vec![0; (all.len() * BITS_PER_OPENING / 64).next_power_of_two()];
        let mut openings = Openings { letters, masks: Vec::new(), filter };
        for Opening { letters, length } in all {
            let cut = CUTS.into_iter().filter(|&cut| cut <= length).fold(shortest, u32::max);
            let mask = u64::MAX >> (64 - 8 * cut);
            if !openings.masks.contains(&mask) {
                openings.masks.push(mask);
            }
            let (word, bits) = openings.slot(letters & mask);
            openings.filter[word] |= bits;
        }
        Some(openings)
    }

    /// Marks each place in `text[..end]` where a match starts, and a few others.
    pub(crate) fn mark(&self, compiled: &Compiled, text: &[u8], end: usize, marks: &mut Marks) {
        marks.reset(end);
        let (mut at, mut ahead) = (end, 0);
        while at > 0 {
            let (symbol, length) = compiled.alphabet.read_back(text, at);
            (at, ahead) = (at - length, ahead << 8 | u64::from(self.letters[symbol.index()]));
            for mask in &self.masks {
                let (word, bits) = self.slot(ahead & mask);
                if self.filter[word] & bits == bits {
                    marks.insert(at);
                }
            }
        }
    }

    #[inline]
    fn slot(&self, letters: u64) -> (usize, u64) {
        let product = u128::from(letters) * 0x9E37_79B9_7F4A_7C15;
        let hash = product as u64 ^ (product >> 64) as u64;
        (
            (hash >> 32) as usize & (self.filter.len() - 1),
            1 << (hash >> 58) | 1 << (hash >> 26 & 63),
        )
    }
}

/// Makes `class` this letter, unless it is large or shares a symbol with an earlier one. Else gives 0.
fn claim(compiled: &Compiled, class: &Set, letter: u8, letters: &mut [u8]) -> u8 {
    let symbol = |member| {
        let text = char::from_u32(member)?.to_string();
        Some(compiled.alphabet.read(text.as_bytes(), 0).0).filter(|it| letters[it.index()] == 0)
    };
    match class.members().take(MOST_MEMBERS + 1).map(symbol).collect::<Option<Vec<Symbol>>>() {
        Some(symbols) if symbols.len() <= MOST_MEMBERS => {
            symbols.iter().for_each(|symbol| letters[symbol.index()] = letter);
            letter
        }
        _ => 0,
    }
}

fn without_looks(parts: &[Tree]) -> impl Iterator<Item = &Tree> {
    parts.iter().filter(|part| !matches!(part, Tree::Look(_)) && part.look_around().is_none())
}

/// The branches of the alternation that `tree` begins with.
fn first_branches(tree: &Tree) -> usize {
    match tree {
        Tree::Or(branches) => branches.len(),
        Tree::Group(inner, _) => first_branches(inner),
        Tree::Concat(parts) => without_looks(parts).next().map_or(0, first_branches),
        _ => 0,
    }
}

/// Adds openings, one of which every match of `tree` has.
fn collect(tree: &Tree, letters: &[u8], all: &mut Vec<Opening>) {
    let parts = match tree {
        Tree::Or(branches) => return branches.iter().for_each(|it| collect(it, letters, all)),
        Tree::Group(inner, _) => return collect(inner, letters, all),
        Tree::Concat(parts) => match without_looks(parts).next() {
            Some(Tree::Class(_)) | None => &parts[..],
            Some(first) => return collect(first, letters, all),
        },
        _ => std::slice::from_ref(tree),
    };
    let letter = |part: &Tree| match part {
        Tree::Class(class) if letters[class.index()] != 0 => Some(letters[class.index()]),
        _ => None,
    };
    let mut opening = Opening::default();
    for letter in without_looks(parts).map_while(letter).take(8) {
        opening.letters |= u64::from(letter) << (8 * opening.length);
        opening.length += 1;
    }
    all.push(opening);
}
