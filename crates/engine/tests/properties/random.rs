//! Seeded random patterns and texts over a few characters, so that they often meet.

#![allow(dead_code, reason = "each test target uses a part")]

use fastrand::Rng;

/// Runs `check` on seeds from 0: `usual` of them, times `XGREP_TEST_EFFORT` if that is set.
pub(crate) fn for_seeds(usual: u64, mut check: impl FnMut(&mut Rng)) {
    let effort = std::env::var("XGREP_TEST_EFFORT").map_or(1, |effort| effort.parse().unwrap());
    (0..usual * effort).for_each(|seed| check(&mut Rng::with_seed(seed)));
}

pub(crate) fn pick<T: Copy>(rng: &mut Rng, choices: &[T]) -> T {
    choices[rng.usize(..choices.len())]
}

#[derive(Clone, Copy)]
pub(crate) struct Grammar {
    pub(crate) operators: bool,
    /// Also `\r`, `(?-u)` bytes and U+FFFD, which the `regex` crate reads differently or not at all.
    pub(crate) odd_atoms: bool,
    pub(crate) look_around: bool,
}

const LITERALS: &[&str] =
    &["a", "a", "b", "b", "c", "é", "я", "語", "😀", "1", "-", r"\x20", "ab", "ba", "abc", "k"];
const CLASSES: &[&str] = &[
    ".",
    ".",
    "[ab]",
    "[^a]",
    r"\w",
    r"\W",
    r"\s",
    r"\d",
    "[а-яé]",
    "(?i:K)",
    "(?i:Я)",
    r"(?-u:\w)",
    "(?:)",
];
const LOOKS: &[&str] = &[
    "^",
    "$",
    r"\b",
    r"\b",
    r"\B",
    r"\<",
    r"\>",
    r"\b{start-half}",
    r"\b{end-half}",
    r"(?-u:\b)",
    r"(?-u:\B)",
    r"\A",
    r"\z",
    "(?R:$)",
    "(?R:^)",
];
const ODD: &[&str] =
    &[r"\r", r"[\r ]", r"(?-u:\xE9)", r"(?-u:.)", r"(?-u:[\x80-\xBF])", r"\x{FFFD}"];
const REPEATS: &[&str] =
    &["*", "*", "+", "+", "?", "{2}", "{0,2}", "{1,3}", "{2,}", "{3,4}", "{0}"];

impl Grammar {
    /// A pattern with operators at both levels, if at any.
    pub(crate) fn pattern(self, rng: &mut Rng, depth: u32) -> String {
        match rng.u32(..6) {
            0 | 1 if self.operators && depth > 0 => {
                format!("{} & {}", self.pattern(rng, depth - 1), self.pattern(rng, depth - 1))
            }
            2 if self.operators && depth > 0 => {
                format!("({})|~({})", self.pattern(rng, depth - 1), self.pattern(rng, depth - 1))
            }
            3 if self.operators && depth > 0 => {
                format!("{} & ~({})", self.term(rng, depth), self.pattern(rng, depth - 1))
            }
            _ => Grammar { operators: self.operators && rng.bool(), ..self }.term(rng, depth + 1),
        }
    }

    pub(crate) fn term(self, rng: &mut Rng, depth: u32) -> String {
        let inner = |rng: &mut Rng| self.term(rng, depth - 1);
        if self.look_around && depth > 0 && rng.u32(..4) == 0 {
            let opener = pick(rng, &["?=", "?!", "?<=", "?<!"]);
            let (before, after) = (pick(rng, &["", "", "", ".*"]), pick(rng, &["", "", "", ".*"]));
            return format!("({opener}{before}{}{after})", inner(rng));
        }
        match if depth == 0 { rng.u32(..6) } else { rng.u32(..20) } {
            0..=2 => pick(rng, LITERALS).to_owned(),
            5 if self.odd_atoms && rng.u32(..3) == 0 => pick(rng, ODD).to_owned(),
            3 | 4 => pick(rng, CLASSES).to_owned(),
            5 => pick(rng, LOOKS).to_owned(),
            6 | 7 if self.operators => format!("({} & {})", inner(rng), inner(rng)),
            8 | 9 if self.operators => format!("~({})", inner(rng)),
            6 | 10 | 11 => {
                let count = if rng.u32(..8) == 0 { 9 } else { 2 };
                format!(
                    "({})",
                    (0..count)
                        .map(|_| self.term(rng, if count > 2 { depth.min(2) } else { depth } - 1))
                        .collect::<Vec<_>>()
                        .join("|")
                )
            }
            7 | 12..=14 => {
                let lazy = if !self.operators && rng.u32(..3) == 0 { "?" } else { "" };
                format!("({}){}{lazy}", inner(rng), pick(rng, REPEATS))
            }
            _ => (0..rng.usize(2..4)).map(|_| inner(rng)).collect(),
        }
    }
}

const CHARACTERS: &[&str] = &[
    "a", "a", "a", "b", "b", "b", "c", " ", " ", "1", "-", "k", "é", "я", "Я", "語", "😀",
    "\u{212A}", "٣",
];
const DAMAGE: &[&[u8]] = &[
    b"\xE9",
    b"\x80",
    b"\xE8\xAA",
    b"\xF0\x9F\x98",
    b"\xED\xA0\x80",
    b"\xC0\xAF",
    b"\r",
    "\u{FFFD}".as_bytes(),
];

/// What a text holds besides ASCII.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Text {
    /// A rare character now and then, so that prefilters count on there being few.
    NearlyAscii,
    Unicode,
    /// Stray bytes, and `\r` alone and before `\n`.
    Damaged,
}

impl Text {
    pub(crate) fn line(self, rng: &mut Rng, longest: usize) -> Vec<u8> {
        let mut line = Vec::new();
        for _ in 0..rng.usize(..=longest) {
            match self {
                Text::NearlyAscii if rng.u32(..3000) > 0 => {
                    line.extend(pick(rng, &CHARACTERS[..12]).bytes())
                }
                Text::Damaged | Text::NearlyAscii if rng.u32(..6) == 0 => {
                    line.extend(pick(rng, DAMAGE))
                }
                _ => line.extend(pick(rng, CHARACTERS).bytes()),
            }
        }
        line
    }

    /// Lines of at least `size` bytes in all. The last may lack its newline.
    pub(crate) fn block(self, rng: &mut Rng, size: usize) -> Vec<u8> {
        let (mut block, longest) = (Vec::new(), pick(rng, &[4, 10, 10, 40, 300]));
        while block.len() < size {
            block.extend(self.line(rng, longest));
            block.extend(if self == Text::Damaged && rng.bool() { &b"\r\n"[..] } else { b"\n" });
        }
        block.truncate(block.len().saturating_sub(rng.usize(..2)));
        block
    }
}
