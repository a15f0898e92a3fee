//! For any files, scope, context, limit, block size and threads, the output is the naive search's.

use std::path::Path;

use fastrand::Rng;
use xgrep_engine::lines::{Program, Tuning};
use xgrep_print::{Layout, Options, Report, Tally, Text};
use xgrep_searcher::{Config, Context, Inputs, Scope, Searcher, Sink, Sizes, Sort, SortKey};

use crate::naive::{self, Condition, Kind};
use crate::{compile, compile_across_lines, save};

const WORDS: [&str; 4] = ["ant", "bee", "cat", "dog"];

/// Matches of two lines, of any number, lazy ones, and ones that could start on every line.
const ACROSS_LINES: [&str; 12] = [
    r"ant\n",
    r"\n#",
    r"g\n-\.*bee",
    r"^#\.*$",
    r"cat[^#]*dog",
    r"ant(?s:.*?)bee",
    r"#(?s:.*)cat",
    r".+\n.*dog",
    r".+\n.+",
    r"\n\s*\n",
    r"(t\n\b|g$\n^$)",
    r"(\A.+\n|.\n?\z)",
];

/// In the order of their paths.
const NAMES: [&str; 4] = ["a", "b/a", "b/b", "c"];

fn condition(rng: &mut Rng, terms: &[&'static str], depth: u32) -> Condition {
    let choice = if depth == 0 { 0 } else { rng.u8(..6) };
    let mut part = || Box::new(condition(rng, terms, depth - 1));
    match choice {
        0 => Condition::Has(terms[rng.usize(..terms.len())]),
        1 => Condition::Not(part()),
        // Across lines, alternatives are one term, whose matches do not overlap.
        2 if terms == WORDS => Condition::Or(part(), part()),
        _ => Condition::And(part(), part()),
    }
}

/// Words and the starts of units are frequent in some texts and rare in others.
fn text(rng: &mut Rng, blanks: &[&str]) -> String {
    let (word_in, start_in) = (2 << rng.u8(..8), 2 << rng.u8(..5));
    // In a log, nearly every line is long and starts a record.
    let (is_log, mut text) = (rng.u8(..4) == 0, String::new());
    for _ in 0..rng.usize(..400) {
        match if is_log && rng.u8(..40) > 0 { 1 } else { rng.u32(..start_in) } {
            0 => text += blanks[rng.usize(..blanks.len())],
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

fn output(searcher: &Searcher, program: &Program, root: &Path, sink: &impl Sink) -> String {
    let sort = Some(Sort { key: SortKey::Path, reverse: false });
    let (inputs, mut out) =
        (Inputs { paths: vec![root.into()], sort, ..Inputs::default() }, Vec::new());
    searcher.search(program, &inputs, sink, &mut out, &|it| panic!("{it:?}")).unwrap();
    String::from_utf8(out).unwrap().replace(&format!("{}/", root.display()), "")
}

#[test]
fn the_driver_prints_what_the_naive_search_does() {
    let mut selecting = 0;
    for seed in 0..900 {
        let (rng, root) = (&mut Rng::with_seed(seed), tempfile::tempdir().unwrap());
        let (kind, scope) = match (rng.u8(..11), rng.usize(..4).pow(3)) {
            (0 | 1, _) => (Kind::Record, Scope::Record(compile("^#", Tuning::default()))),
            (2 | 3, _) => (Kind::Paragraph, Scope::Paragraph),
            (4, _) => (Kind::File, Scope::File),
            (5, distance) => (Kind::Near(distance), Scope::Near(distance as u64)),
            (6 | 7, _) => (Kind::Line, Scope::Line),
            _ => (Kind::Multiline, Scope::Line),
        };
        let multiline = matches!(kind, Kind::Multiline);
        let (condition, blanks) = if multiline {
            let depth = u32::from(rng.u8(..3) == 0);
            (condition(rng, &ACROSS_LINES, depth), &["", " \t"][..])
        } else {
            (condition(rng, &WORDS, 2), &["", " \t", "\r"][..])
        };
        let context = match rng.u8(..8) {
            0 | 1 => {
                Context::Around { before: rng.usize(..4).pow(2), after: rng.usize(..4).pow(2) }
            }
            2 if !matches!(kind, Kind::File) => Context::All,
            _ => Context::NONE,
        };
        let limit = if rng.u8(..4) == 0 { rng.usize(1..9) } else { usize::MAX };
        let block = rng.usize(1..16) << rng.u8(..11);
        let (head, held_output) = (block.max(16), 1 << rng.u8(..16));
        let config = Config {
            scope,
            multiline,
            decompress: rng.u8(..3) == 0,
            invert: rng.u8(..4) == 0,
            max_count: (limit != usize::MAX).then_some(limit as u64),
            threads: rng.usize(1..5),
            sizes: Sizes { head, block, held_output, shared_alone: 0, shared_among_many: 4096 },
            ..Config::default()
        };

        let (mut counts, mut listings) = (String::new(), String::new());
        std::fs::create_dir(root.path().join("b")).unwrap();
        for name in &NAMES[..rng.usize(1..=NAMES.len())] {
            let text = text(rng, blanks);
            save(&root.path().join(name), text.as_bytes(), config.decompress && rng.bool());
            let units = naive::select(kind, &condition, config.invert, &text);
            selecting += usize::from(!units.is_empty());
            let mut count = units.len().min(limit);
            // The matches that start on the last line within the limit count too.
            while multiline
                && count < units.len()
                && units[count].first() == units[limit - 1].last()
            {
                count += 1;
            }
            counts += &format!("{name}:{count}\n");
            listings += &naive::listing((name, &text), kind, &units, limit, context);
        }

        let pattern = condition.pattern();
        let program = if multiline {
            compile_across_lines(&pattern).unwrap()
        } else {
            compile(&pattern, Tuning::default())
        };
        let searcher = |context| Searcher::new(Config { context, ..config.clone() });
        let options = Options { line_numbers: true, with_path: true, ..Options::default() };
        let mut tally = Tally::new(&options, Report::Lines);
        tally.include_zero = true;
        let case = (seed, kind, &pattern, searcher(context));
        assert_eq!(
            output(&searcher(Context::NONE), &program, root.path(), &tally),
            counts,
            "{case:?}"
        );

        let layout = Layout {
            context_separator: Some(b"--".into()),
            match_field_separator: b":".into(),
            context_field_separator: b"-".into(),
            ..Layout::default()
        };
        // A limit on columns makes the sink ask for whole runs.
        let layout = Layout { max_columns: rng.bool().then_some(usize::MAX), ..layout };
        let printed =
            output(&searcher(context), &program, root.path(), &Text::new(&options, &layout));
        // A file that is selected for what it lacks shows as its name.
        let lines = printed.split_inclusive('\n').filter(|line| !NAMES.contains(&line.trim_end()));
        assert_eq!(String::from_iter(lines), listings, "{case:?}");
    }
    assert!(selecting > 1000, "{selecting}");
}
