//! Seeded random patterns of the `regex` crate, and texts to try them on.

use fastrand::Rng;

const ATOMS: [&str; 30] = [
    "a",
    "a",
    "b",
    "b",
    "ab",
    "c",
    "é",
    "世",
    "K",
    "k",
    " ",
    "&",
    "~",
    ".",
    ".",
    "[ab]",
    "[^a]",
    r"\w",
    r"\W",
    r"\d",
    r"\s",
    r"\n",
    r"\r",
    r"\x{FFFD}",
    "(?i:k)",
    "(?s:.)",
    r"(?-u:\w)",
    r"\p{Lu}",
    "",
    "ab|abc|b",
];
const RAW_ATOMS: [&str; 4] = [r"(?-u:\xFF)", "(?-u:.)", "(?-u:[^a])", r"(?-u:\xC3)"];
const ASSERTIONS: [&str; 15] = [
    "^",
    "$",
    "(?m:^)",
    "(?m:$)",
    "(?Rm:^)",
    "(?Rm:$)",
    r"\b",
    r"\b",
    r"\B",
    r"(?-u:\b)",
    r"(?-u:\B)",
    r"\<",
    r"\>",
    r"\b{start-half}",
    r"\b{end-half}",
];
const COUNTS: [&str; 12] =
    ["*", "*", "+", "+", "?", "*?", "+?", "??", "{2}", "{1,3}", "{2,}?", "{0}"];

/// With `raw`, it may match part of a character.
pub(crate) fn pattern(rng: &mut Rng, raw: bool) -> String {
    let size = rng.usize(1..9);
    Maker { rng, raw, names: 0 }.part(size)
}

struct Maker<'a> {
    rng: &'a mut Rng,
    raw: bool,
    names: usize,
}

impl Maker<'_> {
    fn part(&mut self, size: usize) -> String {
        if size <= 1 {
            let leaves: &[&str] = match self.rng.u8(..12) {
                0 | 1 => &ASSERTIONS,
                2 if self.raw => &RAW_ATOMS,
                _ => &ATOMS,
            };
            return self.rng.choice(leaves).unwrap().to_string();
        }
        let left = self.rng.usize(1..size);
        match self.rng.u8(..12) {
            0..3 => format!("(?:{}){}", self.part(size - 1), self.rng.choice(COUNTS).unwrap()),
            3 => format!("({})", self.part(size - 1)),
            4 => {
                self.names += 1;
                let name = self.names;
                format!("(?<n{name}>{})", self.part(size - 1))
            }
            5 | 6 => format!("(?:{}|{})", self.part(left), self.part(size - left)),
            _ => self.part(left) + &self.part(size - left),
        }
    }
}

const PIECES: [&str; 18] = [
    "a", "a", "b", "b", "ab", "c", "é", "世", "K", "\u{212A}", " ", "&", "1", "\n", "\r\n", "\0",
    "\u{FFFD}", "😀",
];

/// Mostly short. A long one has long stretches of filler, so that prefilters are chosen and used.
pub(crate) fn text(rng: &mut Rng, is_long: bool) -> String {
    let filler = rng.choice(["-", "xyz, ", "жз ", "0-"]).unwrap();
    let piece = |rng: &mut Rng| match is_long && rng.u8(..6) == 0 {
        true => filler.repeat(rng.usize(..200)),
        false => rng.choice(PIECES).unwrap().to_owned(),
    };
    (0..rng.usize(..if is_long { 300 } else { 9 })).map(|_| piece(rng)).collect()
}

/// A text with some bytes that are not part of a character.
pub(crate) fn bytes(rng: &mut Rng, is_long: bool) -> Vec<u8> {
    let mut bytes = Vec::new();
    for c in text(rng, is_long).chars() {
        if rng.u16(..if is_long { 500 } else { 8 }) == 0 {
            bytes.extend(rng.choice([&b"\xFF"[..], b"\xC3", b"\xE4\xB8", b"\xFF\x80"]).unwrap());
        }
        bytes.extend(c.encode_utf8(&mut [0; 4]).bytes());
    }
    bytes
}
