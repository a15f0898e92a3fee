//! A multiline search in small blocks gives what it gives on the whole text.

use fastrand::Rng;
use xgrep_engine::lines::Replacement;
use xgrep_print::{Layout, Options, Palette, Pieces, Report, Tally, Text};
use xgrep_searcher::{Config, Sizes};

use crate::{compile_across_lines, output, save};

const ATOMS: [&str; 18] = [
    "a", "b", "ab", "é", r"\n", r"\n", r"\s", r"\w", ".", "(?s:.)", "[^a]", "^", "$", r"\b", r"\B",
    r"\z", r"\A", r"\K",
];

pub(crate) fn pattern(rng: &mut Rng, depth: u32) -> String {
    let choice = if depth == 0 { 0 } else { rng.u8(..16) };
    let repetition = rng.choice(["*", "+", "?", "*?", "+?", "{2}", "{1,3}"]).unwrap();
    let around = rng.choice(["=", "!", "<=", "<!"]).unwrap();
    let atom = rng.choice(ATOMS).unwrap();
    let mut part = || pattern(rng, depth - 1);
    match choice {
        0 | 1 => atom.into(),
        2..=8 => part() + &part(),
        9 => format!("({}|{})", part(), part()),
        10..=12 => format!("({}){repetition}", part()),
        13 => format!("(?{around}{})", part()),
        14 => format!("({} & {})", part(), part()),
        _ => format!("(?s:~({}))", part()),
    }
}

#[test]
fn cutting_changes_no_match() {
    let (directory, mut cut_up) = (tempfile::tempdir().unwrap(), 0);
    let path = directory.path().join("input");
    let cases =
        std::env::var("XGREP_TEST_EFFORT").map_or(1, |effort| effort.parse().unwrap()) * 1500;
    for seed in 0..cases {
        let rng = &mut Rng::with_seed(seed);
        let pattern = match rng.u8(..8) {
            0 => format!("({}) & ~({})", pattern(rng, 2), pattern(rng, 2)),
            // These often lie across every line end.
            1 | 2 => format!(r"{}\n{}", pattern(rng, 1), pattern(rng, 1)),
            _ => pattern(rng, 3),
        };
        let Ok(program) = compile_across_lines(&pattern) else { continue };
        let pieces: &[&str] = match rng.bool() {
            true => &["a", "b", "c", "c", "c ", "é", "\n", "\n", "\n", "\r\n"],
            false => &["ab\n", "ab\n", "ab\n", "ab\n", "a", "b\n"],
        };
        let text: String = (0..rng.usize(..150)).map(|_| *rng.choice(pieces).unwrap()).collect();
        save(&path, text.as_bytes(), false);

        let (invert, max_count) = (rng.u8(..6) == 0, (rng.u8(..5) == 0).then(|| rng.u64(1..20)));
        let whole = Config { multiline: true, invert, max_count, ..Config::default() };
        let block = rng.usize(4..60);
        let sizes = Sizes { head: block, block, shared_alone: rng.u64(..100), ..Sizes::default() };
        let in_blocks = Config { sizes, threads: rng.usize(1..3), ..whole.clone() };
        let replacement = Replacement::new(b"<$1>", &program).ok().filter(|_| rng.u8(..4) == 0);
        let palette = rng.bool().then(|| Palette::new(&[]).unwrap());
        let options =
            Options { line_numbers: true, invert, replacement, palette, ..Options::default() };
        let pieces = rng.choice([Pieces::Lines, Pieces::Matches]).unwrap();
        let (byte_offset, column) = (rng.bool(), rng.u8(..4) == 0);
        let layout = Layout { pieces, byte_offset, column, ..Layout::default() };
        let text_sink = Text::new(&options, &layout).excerpts((rng.u8(..8) == 0).then_some(1));
        let [expected, printed] = [&whole, &in_blocks].map(|config| {
            let counts = [Report::Lines, Report::Matches, Report::NameIfAny]
                .map(|it| output(&program, &path, config, &Tally::new(&options, it)));
            counts.concat() + &output(&program, &path, config, &text_sink)
        });
        assert_eq!(printed, expected, "seed {seed}: {pattern} on {text:?} in blocks of {block}");
        cut_up +=
            usize::from(program.spans_lines() && !expected.is_empty() && text.len() > 2 * block);
    }
    assert!(cut_up > 200, "{cut_up}");
}
