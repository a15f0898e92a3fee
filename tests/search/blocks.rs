//! The output is the same however the work is cut up and sped up.

use fastrand::Rng;
use xgrep_engine::lines::Tuning;
use xgrep_print::{Layout, Options, Pieces, Report, Tally, Text};
use xgrep_searcher::{Binary, Config, Context, Sizes};

use crate::{compile, output, save};

const PATTERNS: [&str; 8] = [
    "needle",
    "needle & ~é",
    r"\bhay\b|^$",
    "~hay",
    r"\d{2}$",
    "(?i)É.*needle",
    r"-(\w+ & ~(hay))-",
    "",
];

fn text(rng: &mut Rng) -> String {
    let (rare_in, nul_in) = (2 << rng.u8(..9), if rng.u8(..4) == 0 { 5000 } else { u32::MAX });
    let pieces = rng.choice([50, 2_000, 25_000]).unwrap();
    let piece = |_| match rng.u32(..8) {
        _ if rng.u32(..nul_in) == 0 => "\0",
        _ if rng.u32(..rare_in) == 0 => ["needle", "é", "42", "\r\n"][rng.usize(..4)],
        0 => "\n",
        choice => ["hay", " ", "-", "straw"][choice as usize % 4],
    };
    (0..pieces).map(piece).collect()
}

#[test]
fn blocks_threads_budgets_and_prefilters_change_no_output() {
    let (directory, mut printing) = (tempfile::tempdir().unwrap(), 0);
    let path = directory.path().join("input");
    for seed in 0..400 {
        let rng = &mut Rng::with_seed(seed);
        let (text, pattern) = (text(rng), rng.choice(PATTERNS).unwrap());
        let around = Context::Around { before: rng.usize(..4), after: rng.usize(..4) };
        let head = 16 << rng.u8(..10);
        let plain = Config {
            invert: rng.u8(..4) == 0,
            context: rng
                .choice([Context::NONE, Context::NONE, around, around, Context::All])
                .unwrap(),
            max_count: (rng.u8(..4) == 0).then(|| 1 << rng.u8(..9)),
            stop_on_nonmatch: rng.u8(..10) == 0,
            binary_named: rng
                .choice([Binary::Text, Binary::Skip, Binary::Split, Binary::WhenReported])
                .unwrap(),
            decompress: rng.u8(..3) == 0,
            sizes: Sizes { head, block: 1 << 20, ..Sizes::default() },
            ..Config::default()
        };
        let (block, held_output) = (rng.usize(1..16) << rng.u8(2..13), 1 << rng.u8(..16));
        let sizes = Sizes { block, held_output, shared_alone: 0, ..plain.sizes };
        let cut_up = Config { threads: rng.usize(1..5), sizes, ..plain.clone() };
        let (mut simple, mut tuned) = (Tuning::default(), Tuning::default());
        (simple.prefilters, tuned.cache_budget) = (false, 1 << rng.u8(11..24));
        tuned = if rng.bool() { tuned.with_low_thresholds() } else { tuned };
        save(&path, text.as_bytes(), plain.decompress);

        let options = Options { line_numbers: true, invert: plain.invert, ..Options::default() };
        let layout = Layout {
            byte_offset: true,
            pieces: rng.choice([Pieces::Lines, Pieces::Lines, Pieces::Matches]).unwrap(),
            context_separator: Some(b"--".into()),
            match_field_separator: b":".into(),
            context_field_separator: b"-".into(),
            ..Layout::default()
        };
        let [expected, printed] = [(simple, &plain), (tuned, &cut_up)].map(|(tuning, config)| {
            let program = compile(pattern, tuning);
            let counting = Config { context: Context::NONE, ..config.clone() };
            output(&program, &path, config, &Text::new(&options, &layout))
                + &output(&program, &path, &counting, &Tally::new(&options, Report::Lines))
        });
        assert!(printed == expected, "seed {seed}: {pattern} with {cut_up:?}");
        printing += usize::from(!expected.is_empty());
    }
    assert!(printing > 250, "{printing}");
}

#[test]
fn context_may_reach_back_over_very_many_blocks() {
    let directory = tempfile::tempdir().unwrap();
    let (path, lines) = (directory.path().join("input"), "a\n".repeat(150_000));
    save(&path, format!("b\n{lines}needle\n").as_bytes(), false);
    let (context, sizes) = (
        Context::Around { before: 150_000, after: 0 },
        Sizes { head: 16, block: 16, ..Sizes::default() },
    );
    let config = Config { context, sizes, ..Config::default() };
    let (options, layout) = (Options::default(), Layout::default());
    let printed = output(
        &compile("needle", Tuning::default()),
        &path,
        &config,
        &Text::new(&options, &layout),
    );
    assert!(printed == lines + "needle\n");
}
