//! Each wider scope equals its definition, for any block size and number of threads.

use std::collections::BTreeSet;
use std::path::Path;

use fastrand::Rng;
use xgrep_engine::lines::Tuning;
use xgrep_print::{Layout, Options, Report, Tally, Text};
use xgrep_searcher::{Config, Context, Scope, Sizes};

use crate::naive::{self, Condition, Kind};
use crate::{compile, output, save};

const WORDS: [&str; 4] = ["ant", "bee", "cat", "dog"];

fn condition(rng: &mut Rng, depth: u32) -> Condition {
    let choice = if depth == 0 { 0 } else { rng.u8(..6) };
    let mut part = || Box::new(condition(rng, depth - 1));
    match choice {
        0 => Condition::Has(WORDS[rng.usize(..WORDS.len())]),
        1 => Condition::Not(part()),
        2 => Condition::Or(part(), part()),
        _ => Condition::And(part(), part()),
    }
}

/// Words and the starts of units are frequent in some texts and rare in others.
fn text(rng: &mut Rng) -> String {
    let (word_in, start_in) = (2 << rng.u8(..8), 2 << rng.u8(..5));
    let mut text = String::new();
    for _ in 0..rng.usize(..400) {
        match rng.u32(..start_in) {
            0 => text += ["", " \t", "\r"][rng.usize(..3)],
            choice => {
                text += if choice == 1 { "#" } else { "-" };
                text += &".".repeat(rng.usize(..60));
                text.extend(WORDS.into_iter().filter(|_| rng.u32(..word_in) == 0));
            }
        }
        text += "\n";
    }
    text.truncate(text.len().saturating_sub(rng.usize(..2)));
    text
}

/// Numbered lines with `context` around them, and `--` between stretches or paragraphs.
fn listing(units: &[Vec<usize>], lines: &[&str], kind: Kind, context: usize) -> String {
    let selected: BTreeSet<usize> = units.concat().into_iter().collect();
    let around =
        |&index: &usize| index.saturating_sub(context)..lines.len().min(index + context + 1);
    let (mut listing, mut last) = (String::new(), None);
    for index in selected.iter().flat_map(around).collect::<BTreeSet<_>>() {
        let after_gap = last.replace(index).is_some_and(|last| last + 1 < index);
        if after_gap && (context > 0 || matches!(kind, Kind::Paragraph)) {
            listing += "--\n";
        }
        let mark = if selected.contains(&index) { ':' } else { '-' };
        listing += &format!("{}{mark}{}\n", index + 1, lines[index]);
    }
    listing
}

#[test]
fn each_scope_selects_what_its_definition_does() {
    let (directory, mut selecting) = (tempfile::tempdir().unwrap(), 0);
    let path = directory.path().join("input");
    for seed in 0..600 {
        let rng = &mut Rng::with_seed(seed);
        let (text, condition) = (text(rng), condition(rng, 2));
        let lines: Vec<&str> = text.split_terminator('\n').collect();
        let (kind, scope) = match (rng.u8(..6), rng.usize(..4).pow(3)) {
            (0 | 1, _) => (Kind::Record, Scope::Record(compile("^#", Tuning::default()))),
            (2 | 3, _) => (Kind::Paragraph, Scope::Paragraph),
            (4, _) => (Kind::File, Scope::File),
            (_, distance) => (Kind::Near(distance), Scope::Near(distance as u64)),
        };
        // Past the limit, a selected line in the context keeps its mark, which a unit does not.
        let context = if rng.u8(..4) == 0 { rng.usize(1..4) } else { 0 };
        let has_units = matches!(kind, Kind::Record | Kind::Paragraph);
        let limit = (rng.u8(..4) == 0 && (has_units || context == 0)).then(|| rng.usize(1..5));
        let (block, decompress) = (rng.usize(1..16) << rng.u8(..11), rng.u8(..3) == 0);
        let config = Config {
            scope,
            decompress,
            invert: rng.u8(..4) == 0,
            max_count: limit.map(|limit| limit as u64),
            threads: rng.usize(1..4),
            sizes: Sizes { head: block.max(16), block, shared_alone: 0, ..Sizes::default() },
            ..Config::default()
        };
        save(&path, text.as_bytes(), decompress);

        let mut units = naive::select(kind, &condition, config.invert, &lines);
        units.truncate(limit.unwrap_or(usize::MAX));
        selecting += usize::from(!units.is_empty());
        let (program, case) =
            (compile(&condition.pattern(), Tuning::default()), (seed, kind, condition.pattern()));
        let options = Options { line_numbers: true, ..Options::default() };
        let mut tally = Tally::new(&options, Report::Lines);
        tally.include_zero = true;
        assert_eq!(
            output(&program, &path, &config, &tally),
            format!("{}\n", units.len()),
            "{case:?}"
        );

        let layout = Layout {
            context_separator: Some(b"--".into()),
            match_field_separator: b":".into(),
            context_field_separator: b"-".into(),
            ..Layout::default()
        };
        let config =
            Config { context: Context::Around { before: context, after: context }, ..config };
        let printed = output(&program, &path, &config, &Text::new(&options, &layout));
        let is_name = matches!(kind, Kind::File) && Path::new(printed.trim_end()) == path;
        let printed = if is_name { "" } else { &printed };
        assert_eq!(printed, listing(&units, &lines, kind, context), "{case:?}");
    }
    assert!(selecting > 280, "{selecting}");
}
