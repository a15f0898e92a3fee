//! Seeded random patterns, and the engine's verdict.

use fastrand::Rng;
use xgrep_automata::Pattern;
use xgrep_engine::Regex;

#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(crate) enum Syntax {
    Plain,
    And,
    Not,
    Assertions,
    LookAround,
}

pub(crate) struct Case {
    pub(crate) text: String,
    pub(crate) pattern: Pattern,
    engine: Regex,
}

impl Case {
    pub(crate) fn whole(text: String) -> Case {
        let engine = Regex::new(&format!("^(?:{text})$")).unwrap_or_else(|error| panic!("{error}"));
        Case { pattern: Pattern::text(&text).unwrap(), engine, text }
    }

    fn lines(text: String) -> Case {
        Case { pattern: Pattern::lines(&text).unwrap(), engine: Regex::new(&text).unwrap(), text }
    }

    pub(crate) fn has(&self, text: &str) -> bool {
        self.engine.is_match(text.as_bytes())
    }
}

/// `count` cases for each syntax up to `richest`. Every fourth stands for lines.
pub(crate) fn cases(seed: u64, count: usize, richest: Syntax) -> impl Iterator<Item = Case> {
    let mut rng = Rng::with_seed(seed);
    let syntaxes =
        [Syntax::Plain, Syntax::And, Syntax::Not, Syntax::Assertions, Syntax::LookAround];
    let chosen = syntaxes.into_iter().filter(move |&syntax| syntax <= richest);
    chosen.flat_map(move |syntax| (0..count).map(move |index| (syntax, index))).map(
        move |(syntax, index)| {
            let size = rng.usize(1..11);
            let text = pattern(&mut rng, size, syntax);
            if index % 4 == 3 { Case::lines(text) } else { Case::whole(text) }
        },
    )
}

fn pattern(rng: &mut Rng, size: usize, syntax: Syntax) -> String {
    const LEAVES: [&str; 12] =
        ["a", "a", "a", "b", "b", "ab", ".", "[ab]", "[^a]", "[ ]", r"\-", "()"];
    const ASSERTIONS: [&str; 8] =
        ["^", "$", r"\b", r"\b", r"\B", r"(?-u:\b)", r"\b{end}", r"\b{start-half}"];
    const COUNTS: [&str; 8] = ["*", "*", "*", "+", "?", "{2}", "{1,3}", "{2,}"];
    if size <= 1 {
        let asserts = syntax >= Syntax::Assertions && rng.u8(..3) == 0;
        return rng.choice(if asserts { &ASSERTIONS[..] } else { &LEAVES }).unwrap().to_string();
    }
    if syntax == Syntax::LookAround && rng.u8(..4) == 0 {
        let opening = rng.choice(["(?=", "(?!", "(?<=", "(?<!"]).unwrap();
        return format!("{opening}{})", pattern(rng, size - 1, syntax));
    }
    let left = rng.usize(1..size);
    match rng.u8(..10) {
        0..2 => format!("({}){}", pattern(rng, size - 1, syntax), rng.choice(COUNTS).unwrap()),
        2 if syntax >= Syntax::Not => format!("~({})", pattern(rng, size - 1, syntax)),
        choice => {
            let (a, b) = (pattern(rng, left, syntax), pattern(rng, size - left, syntax));
            match choice {
                3 | 4 if syntax >= Syntax::And => format!("({a} & {b})"),
                5 | 6 => format!("({a}|{b})"),
                _ => a + &b,
            }
        }
    }
}
