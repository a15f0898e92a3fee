//! For any files, scope, context, limit, window of time, block size and threads, the output is the
//! naive search's.

use std::collections::{BTreeMap, VecDeque};
use std::path::Path;

use fastrand::Rng;
use xgrep_engine::lines::{Program, Tuning};
use xgrep_logs::{Local, Spans};
use xgrep_print::{Layout, Options, Per, Report, Tally, Text};
use xgrep_searcher::{Config, Context, Inputs, Scope, Searcher, Sink, Sizes, Sort, SortKey};

use crate::dots::{self, Dots};
use crate::naive::{self, Condition, Kind};
use crate::{compile, compile_across_lines, save};

pub(crate) const WORDS: [&str; 4] = ["ant", "bee", "cat", "dog"];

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

pub(crate) fn condition(rng: &mut Rng, terms: &[&'static str], depth: u32) -> Condition {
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

/// Words and the starts of units are frequent in some texts and rare in others. If it `is_sorted`,
/// no line has over two dots fewer than an earlier one.
fn text(rng: &mut Rng, blanks: &[&str], is_sorted: bool) -> String {
    let (word_in, start_in) = (2 << rng.u8(..8), 2 << rng.u8(..5));
    // In a log, nearly every line is long and starts a record.
    let (is_log, mut text) = (rng.u8(..4) == 0, String::new());
    let length = rng.usize(..400);
    for index in 0..length {
        match if is_log && rng.u8(..40) > 0 { 1 } else { rng.u32(..start_in) } {
            0 => text += blanks[rng.usize(..blanks.len())],
            choice => {
                text += if choice == 1 { "#" } else { "-" };
                text += &".".repeat(if is_sorted {
                    60 * index / length + rng.usize(..3)
                } else {
                    rng.usize(..60)
                });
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
    let out = String::from_utf8(out).unwrap().replace(root.join("").to_str().unwrap(), "");
    out.replace(std::path::MAIN_SEPARATOR, "/")
}

/// Shows only the lines round the first difference, since the texts are long.
#[track_caller]
fn assert_same(printed: &str, expected: &str, case: &impl std::fmt::Debug) {
    let same = printed.lines().zip(expected.lines()).take_while(|(a, b)| a == b).count();
    let [left, right] = [printed, expected]
        .map(|it| Vec::from_iter(it.lines().skip(same.saturating_sub(2)).take(5)));
    assert!(printed == expected, "{left:#?} is not {right:#?} in {case:?}");
}

#[test]
fn the_driver_prints_what_the_naive_search_does() {
    let selecting = search_at_random(0..900, |_| None);
    assert!(selecting > 1000, "{selecting}");
}

#[test]
fn so_it_does_in_a_window_of_time_and_when_it_merges_and_counts_by_time() {
    let selecting = search_at_random(0..900, |rng| Some(Dots::random(rng)));
    assert!(selecting > 800, "{selecting}");
}

/// Returns how many of the inputs had a selected line.
fn search_at_random(seeds: std::ops::Range<u64>, timing: fn(&mut Rng) -> Option<Dots>) -> usize {
    let mut selecting = 0;
    for seed in seeds {
        let (rng, root) = (&mut Rng::with_seed(seed), tempfile::tempdir().unwrap());
        let (kind, scope) = match (rng.u8(..11), rng.usize(..4).pow(3)) {
            (0 | 1, _) => (Kind::Record, Scope::Record(compile("^#", Tuning::default()))),
            (2 | 3, _) => (Kind::Paragraph, Scope::Paragraph),
            (4, _) => (Kind::File, Scope::File),
            (5, distance) => (Kind::Near(distance, distance), Scope::Near(distance as u64)),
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

        let dots = timing(rng);
        let (mut counts, mut listings) = (String::new(), String::new());
        let (mut to_merge, mut by_time) = (Vec::new(), BTreeMap::new());
        std::fs::create_dir(root.path().join("b")).unwrap();
        for name in &NAMES[..rng.usize(1..=NAMES.len())] {
            let text = text(rng, blanks, dots.as_ref().is_some_and(|it| it.is_sorted));
            save(&root.path().join(name), text.as_bytes(), config.decompress && rng.bool());
            let times = dots::entry_times(&text);
            let is_searched =
                |time: &Option<_>| dots.as_ref().is_none_or(|it| it.is_searched(*time));
            let searched: Vec<bool> = times.iter().map(is_searched).collect();
            let units = naive::select(kind, (&condition, config.invert), &text, &searched);
            selecting += usize::from(!units.is_empty());
            let mut count = units.len().min(limit);
            // The matches that start on the last line within the limit count too.
            while multiline
                && count < units.len()
                && units[count].first() == units[limit - 1].last()
            {
                count += 1;
            }
            let listing = naive::listing((name, &text), kind, &units, limit, context);
            listings += &listing;
            let first_time = times.iter().flatten().next();
            if dots.is_none() || first_time.is_some() {
                counts += &format!("{name}:{count}\n");
            }
            // The lines of a unit stay together, at the time of its first.
            let is_unit = matches!(kind, Kind::Paragraph | Kind::Record);
            let mut times = times.clone();
            for unit in units.iter().take(limit).filter(|_| is_unit) {
                let time = times[unit[0]];
                unit.iter().for_each(|&line| times[line] = time);
            }
            let mut counted: Vec<usize> = match multiline {
                true => units.concat(),
                false => units.iter().take(limit).map(|unit| unit[0]).collect(),
            };
            counted.dedup();
            counted
                .iter()
                .flat_map(|&line| times[line])
                .for_each(|it| *by_time.entry(it).or_insert(0) += 1);
            let timed =
                listing.split_inclusive('\n').filter(|line| *line != "--\n").filter_map(|line| {
                    let number: usize =
                        line[name.len() + 1..].split([':', '-']).next()?.parse().ok()?;
                    Some((times[number - 1].or(first_time.copied())?, line.to_owned()))
                });
            to_merge.push(VecDeque::from_iter(timed));
        }

        let pattern = condition.pattern();
        let program = if multiline {
            compile_across_lines(&pattern).unwrap()
        } else {
            compile(&pattern, Tuning::default())
        };
        let searcher = |context| {
            Searcher::new(Config { context, ..config.clone() })
                .by_time(dots.as_ref().map(|it| it.by_time(false)))
        };
        let options = Options { line_numbers: true, with_path: true, ..Options::default() };
        let mut tally = Tally::new(&options, Report::Lines);
        tally.include_zero = true;
        let case = (seed, kind, &pattern, &dots, searcher(context));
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
        let text = Text::new(&options, &layout);
        // A file that is selected for what it lacks shows as its name.
        let lines_of = |printed: String, has_gaps: bool| {
            let is_line =
                |line: &&str| !NAMES.contains(&line.trim_end()) && (has_gaps || *line != "--\n");
            String::from_iter(printed.split_inclusive('\n').filter(is_line))
        };
        let printed = output(&searcher(context), &program, root.path(), &text);
        assert_same(&lines_of(printed, true), &listings, &case);

        let Some(dots) = &dots else { continue };
        let merging =
            |config| Searcher::new(Config { context, ..config }).by_time(Some(dots.by_time(true)));
        let merged = output(&merging(config.clone()), &program, root.path(), &text);
        let in_one_block = Config { threads: 1, sizes: Sizes::default(), ..config.clone() };
        assert_same(&merged, &output(&merging(in_one_block), &program, root.path(), &text), &case);
        // A match across lines stays whole, and context inside a unit has times of its own.
        if !multiline
            && (context == Context::NONE || !matches!(kind, Kind::Paragraph | Kind::Record))
        {
            assert_same(&lines_of(merged, false), &naive::merge(to_merge), &case);
        }
        if dots.window.is_some() && !(multiline && limit != usize::MAX) {
            let local = Local::new(jiff::tz::TimeZone::UTC, 0);
            let spans = Spans::parse("30s", &local).unwrap();
            let per = Per::new(&options, &spans);
            output(&searcher(Context::NONE), &program, root.path(), &per.sink());
            assert_eq!(per.take_counts(), by_time, "{case:?}");
        }
    }
    selecting
}
