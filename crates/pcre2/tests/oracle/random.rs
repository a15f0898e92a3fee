//! Seeded random patterns in PCRE2's syntax, and lines over the few characters that they name.

use fastrand::Rng;

/// Runs `check` on seeds from 0: `usual` of them, times `XGREP_TEST_EFFORT` if that is set.
pub(crate) fn for_seeds(usual: u64, mut check: impl FnMut(&mut Rng)) {
    let effort = std::env::var("XGREP_TEST_EFFORT").map_or(1, |effort| effort.parse().unwrap());
    (0..usual * effort).for_each(|seed| check(&mut Rng::with_seed(seed)));
}

pub(crate) fn pick<T: Copy>(rng: &mut Rng, choices: &[T]) -> T {
    choices[rng.usize(..choices.len())]
}

/// One of the space-separated `words`.
fn word(rng: &mut Rng, words: &'static str) -> &'static str {
    pick(rng, &words.split_whitespace().collect::<Vec<_>>())
}

const ATOMS: &str = r"a a a b b ab A é 1 - \x20 . . [ab] [^a] \w \W \d \s \h \v \N \R \r [\r\x20] \141
    [[:alpha:]] [[:^lower:]] \p{Lu} \PL \Qa.\E \x{FFFD} \n";
const ASSERTIONS: &str = r"^ $ \b \b \B \A \z \Z (?i) (?-m) (?s) (?U)";
const REPEATS: &str = "* * + + ? {2} {0,2} {,2} {1,3} {2,} *? +? ?? {1,2}?";
const OPENERS: &str = "( ( (?: (?i: (?= (?! (?<= (?<!";
const FOREIGN_ATOMS: &str = r"\1 \1 \2 \g{-1} (?1) \X \G (*SKIP) (*PRUNE) (*F) (*COMMIT) (*ACCEPT)";
const FOREIGN_OPENERS: &str = "(?> (?| (?(1) (?(?=a) (?*";

/// Whether PCRE2 10.46 may get `pattern` wrong. Within a look-behind of varying length, its JIT takes
/// the place that is tested for the end of the text.
pub(crate) fn looks_ahead_from_behind(pattern: &str) -> bool {
    let behind = pattern.split_once("(?<").map_or("", |(_, rest)| rest);
    [r"\b", r"\B", "$", r"\z", r"\Z", r"\R", r"\r", "(?=", "(?!"]
        .iter()
        .any(|it| behind.contains(it))
}

/// With `foreign`, it may hold what only PCRE2 can run.
pub(crate) fn pattern(rng: &mut Rng, depth: u32, foreign: bool) -> String {
    let inner = |rng: &mut Rng| pattern(rng, depth - 1, foreign);
    match rng.u32(..if depth == 0 { 6 } else { 20 }) {
        0 if foreign => word(rng, FOREIGN_ATOMS).to_owned(),
        0..=4 => word(rng, ATOMS).to_owned(),
        5 => word(rng, ASSERTIONS).to_owned(),
        6 if foreign => format!("{}{})", word(rng, FOREIGN_OPENERS), inner(rng)),
        7 if foreign => format!("(?:{}){}", inner(rng), word(rng, "*+ ++ ?+")),
        6..=9 => format!("{}{})", word(rng, OPENERS), inner(rng)),
        10 | 11 => format!("{}{}|{})", word(rng, OPENERS), inner(rng), inner(rng)),
        12..=14 => format!("{}{}){}", word(rng, "( (?:"), inner(rng), word(rng, REPEATS)),
        15 if rng.u32(..4) == 0 => format!(r"{}\K{}", inner(rng), inner(rng)),
        _ => (0..rng.usize(2..4)).map(|_| inner(rng)).collect(),
    }
}

/// Pieces of syntax in any order, most of which is no pattern.
pub(crate) fn soup(rng: &mut Rng) -> String {
    const PIECES: &str = r"a a b A 1 2 8 é - - , : ^ ^ $ . | < > ' = # && -- ~~ ( ( ) ) ) [ [ [ ] ] ] [^ {
        } {1} {1,2} {,2} {2,} * + ? \ \Q \E \d \w \h \v \V \N \R \b \B \< \> \e \cA \c- \0 \1 \12 \101
        \o{141} \x \x61 \x{62} \x4 \N{U+61} \Z \A \K \g \k \g1 \g<1> \k'n' \pL \p{^Ll} \p{Latin} \u0061
        [:alpha:] [:^digit:] [:upper:] [:<:] [[:<:]] [[:>:]] [.a.] \N{ U+61 (?# (?x) (?x) (?xx) (?i) (?-i) (?^) (?n) (?J) (?a) (?x: (?: (?=
        (?<! (?'n' (?<n> (?P<n> (?P=n) (?&n) (?R) (?-1) (?| (?> (?(1) (*pla: (*UCP) (*F) {start}";
    let piece = |rng: &mut Rng| if rng.u32(..12) == 0 { " " } else { word(rng, PIECES) };
    (0..rng.usize(1..7)).map(|_| piece(rng)).collect()
}

pub(crate) fn line(rng: &mut Rng, characters: &str) -> String {
    let characters: Vec<char> = characters.chars().collect();
    (0..rng.usize(..9)).map(|_| pick(rng, &characters)).collect()
}
