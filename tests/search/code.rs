//! For any scope, limit on starts, context and budget, a search of code prints what the definitions say.
//!
//! The language is a toy. A function runs from a line with `{` to the next with `}`, and a match may not
//! start from a `<` up to the next `>`.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use fastrand::Rng;
use xgrep_engine::lines::Tuning;
use xgrep_print::{Layout, Options, Report, Tally, Text, TotalLimit};
use xgrep_searcher::{
    ByCode, Config, Context, FunctionContext, Inputs, Languages, Parser, Scope, Searcher, Sizes,
};

use crate::compile;
use crate::driver::{WORDS, condition};
use crate::naive::{self, Condition, Kind};

struct Toy;

impl Languages for Toy {
    fn parser(&self, _: &Path, _: &[u8]) -> Option<&dyn Parser> {
        Some(self)
    }

    fn left_out(&self, path: &Path) {
        panic!("{path:?} has a language");
    }
}

impl Parser for Toy {
    fn allowed_starts(&self, text: &[u8]) -> Vec<Range<usize>> {
        let masked = masked(str::from_utf8(text).unwrap());
        masked.match_indices(|c| c != '?').map(|(at, _)| at..at + 1).collect()
    }

    fn functions(&self, text: &[u8]) -> Vec<Range<usize>> {
        let text = str::from_utf8(text).unwrap();
        let start_of = |line: usize| text.split_inclusive('\n').take(line).map(str::len).sum();
        functions(text)
            .into_iter()
            .map(|lines| start_of(lines.start)..start_of(lines.end))
            .collect()
    }
}

/// `text` with `?` wherever no match may start, but for its line ends.
fn masked(text: &str) -> String {
    let mut is_inside = false;
    let mask = |c: char| {
        is_inside = c == '<' || (is_inside && c != '>');
        if is_inside && c != '\n' { '?' } else { c }
    };
    text.chars().map(mask).collect()
}

/// By the indexes of their lines. One may begin on the line where another ends.
fn functions(text: &str) -> Vec<Range<usize>> {
    let (mut all, mut open) = (Vec::new(), None);
    for (index, line) in text.lines().enumerate() {
        all.extend(open.take_if(|_| line.contains('}')).map(|start| start..index + 1));
        open = open.or(line.contains('{').then_some(index));
    }
    all
}

fn text(rng: &mut Rng) -> String {
    let pieces =
        [&WORDS[..], &["{", "}", "<", ">", ">", " ", "\n", "\n", "\n", "\n#", "\n\n"]].concat();
    (0..rng.usize(..90)).map(|_| pieces[rng.usize(..pieces.len())]).collect()
}

/// The lines that stand for each selected function.
fn select_functions(
    condition: &Condition,
    invert: bool,
    text: &str,
    seen: &str,
) -> Vec<Vec<usize>> {
    let lines: Vec<&str> = seen.split_terminator('\n').collect();
    let selected =
        functions(text).into_iter().filter(|it| condition.holds(&lines[it.clone()]) != invert);
    let shown = |function: Range<usize>| {
        let wanted =
            Vec::from_iter(function.clone().filter(|&it| condition.has_term(lines[it], true)));
        if wanted.is_empty() { vec![function.start] } else { wanted }
    };
    selected.map(shown).collect()
}

/// Each printed line by its index, with its mark.
fn marks(
    text: &str,
    units: &[Range<usize>],
    around: usize,
    context: FunctionContext,
) -> BTreeMap<usize, char> {
    let (all, count, mut marks) =
        (functions(text), text.split_terminator('\n').count(), BTreeMap::new());
    let mut first_lines = BTreeSet::new();
    for unit in units {
        let mut reach = unit.start.saturating_sub(around)..count.min(unit.end + around);
        let own =
            Vec::from_iter(all.iter().filter(|it| it.start < unit.end && unit.start < it.end));
        if let (Some(first), Some(last), true) =
            (own.first(), own.last(), context != FunctionContext::None)
        {
            first_lines.extend(own.iter().map(|it| it.start));
            marks.extend((first.start < unit.start).then_some((first.start, '-')));
            if context == FunctionContext::Whole {
                reach = reach.start.min(first.start)..reach.end.max(last.end);
            }
        }
        marks.extend(reach.map(|line| (line, '-')));
    }
    marks
        .iter_mut()
        .filter(|(line, _)| first_lines.contains(line))
        .for_each(|(_, mark)| *mark = '=');
    marks.extend(units.iter().flat_map(Range::clone).map(|line| (line, ':')));
    marks
}

#[test]
fn a_search_of_code_prints_what_the_definitions_say() {
    let (mut printed_lines, mut cut) = (0, 0);
    for seed in 0..1500 {
        let (rng, root) = (&mut Rng::with_seed(seed), tempfile::tempdir().unwrap());
        let (before, after) = (rng.usize(..3), rng.usize(..3));
        let (kind, scope) = match rng.u8(..8) {
            0 => (Some(Kind::Record), Scope::Record(compile("^#", Tuning::default()))),
            1 => (Some(Kind::File), Scope::File),
            2 => (Some(Kind::Near(before, after)), Scope::Near(after as u64)),
            3 | 4 => (Some(Kind::Line), Scope::Line),
            _ => (None, Scope::Line),
        };
        let mut by_code = ByCode::new(Arc::new(Toy));
        (by_code.limits_starts, by_code.is_function_scope) = (rng.bool(), kind.is_none());
        let contexts = [FunctionContext::None, FunctionContext::FirstLine, FunctionContext::Whole];
        by_code.context = rng.choice(contexts).unwrap();
        let (condition, invert) = (condition(rng, &WORDS, 2), rng.u8(..4) == 0);
        let around = rng.usize(..5).saturating_sub(2);
        let has_gaps = around > 0 || by_code.context == FunctionContext::Whole;
        let has_context = around > 0 || by_code.context != FunctionContext::None;
        let limit = if rng.bool() && !has_context { rng.usize(1..4) } else { usize::MAX };

        let (mut paths, mut counts, mut rows) = (Vec::new(), String::new(), Vec::new());
        for name in ["a", "b", "c"] {
            let text = text(rng);
            paths.push(root.path().join(name));
            std::fs::write(root.path().join(name), &text).unwrap();
            let mut seen = if by_code.limits_starts { masked(&text) } else { text.clone() };
            // The limit is not on the pattern that starts a record.
            text.match_indices('#').for_each(|(at, _)| seen.replace_range(at..=at, "#"));
            let mut units = match kind {
                Some(kind) => naive::select(kind, (&condition, invert), &seen, &[true; 200]),
                None => select_functions(&condition, invert, &text, &seen),
            };
            units.truncate(limit);
            counts += &format!("{}\n", units.len());
            let units: Vec<_> = match kind {
                Some(Kind::Record) => units.iter().map(|it| it[0]..it[0] + it.len()).collect(),
                _ => units.concat().into_iter().map(|line| line..line + 1).collect(),
            };
            let (lines, mut last) = (Vec::from_iter(text.split_terminator('\n')), None);
            for (index, mark) in marks(&text, &units, around, by_code.context) {
                if last.replace(index).is_some_and(|last| last + 1 < index) && has_gaps {
                    rows.push((name, '-', "--\n".to_owned()));
                }
                rows.push((name, mark, format!("{}{mark}{}\n", index + 1, lines[index])));
            }
        }

        let config = Config {
            scope,
            invert,
            max_count: (limit != usize::MAX).then_some(limit as u64),
            threads: rng.usize(1..4),
            sizes: Sizes {
                head: 16,
                block: 16,
                held_output: 1 << rng.u8(..9),
                shared_alone: 0,
                shared_among_many: 0,
            },
            ..Config::default()
        };
        let searcher = |context, by_code| {
            let config = Config { context, ..config.clone() };
            Searcher::new(config).near_before(Some(before as u64)).by_code(Some(by_code))
        };
        let (program, inputs) = (
            compile(&condition.pattern(), Tuning::default()),
            Inputs { paths, ..Inputs::default() },
        );
        let options = Options { line_numbers: true, ..Options::default() };
        let (case, complain) =
            ((seed, kind, condition.pattern(), &by_code), &|it: xgrep_searcher::Problem| {
                panic!("{it:?}")
            });

        let (mut tally, mut out, mut counting) =
            (Tally::new(&options, Report::Lines), Vec::new(), by_code.clone());
        (tally.include_zero, counting.context) = (true, FunctionContext::None);
        searcher(Context::NONE, counting)
            .search(&program, &inputs, &tally, &mut out, complain)
            .unwrap();
        assert_eq!(String::from_utf8(out).unwrap(), counts, "{case:?}");

        let layout = Layout {
            context_separator: Some(b"--".into()),
            match_field_separator: b":".into(),
            context_field_separator: b"-".into(),
            ..Layout::default()
        };
        let text = Text::new(&options, &layout).marking_functions(true);
        let searcher = searcher(Context::Around { before: around, after: around }, by_code.clone());
        let mut out = Vec::new();
        searcher.search(&program, &inputs, &text, &mut out, complain).unwrap();
        // A file that is selected for what it lacks shows as its name.
        let (out, is_line) =
            (String::from_utf8(out).unwrap(), |it: &&str| !std::path::Path::new(it).is_absolute());
        let expected = String::from_iter(rows.iter().map(|row| &*row.2));
        assert_eq!(
            String::from_iter(out.split_inclusive('\n').filter(is_line)),
            expected,
            "{case:?}"
        );
        printed_lines += rows.len();

        if matches!(kind, Some(Kind::File)) || by_code.context == FunctionContext::Whole {
            continue;
        }
        let (most, mut out) = (rng.usize(..8), Vec::new());
        let budget = TotalLimit::new(&options, most as u64, around);
        let mut writer = budget.writer(&mut out);
        searcher.search(&program, &inputs, &budget.sink(text), &mut writer, complain).unwrap();
        let selected = Vec::from_iter((0..rows.len()).filter(|&row| rows[row].1 == ':'));
        let omitted = selected.get(most..).unwrap_or_default();
        let files = BTreeSet::from_iter(omitted.iter().map(|&row| rows[row].0)).len();
        let told = writer.omitted().map_or((0, 0), |it| (it.lines as usize, it.inputs as usize));
        assert_eq!(told, (omitted.len(), files), "{case:?}");
        let end = match most.checked_sub(1).map(|last| selected.get(last)) {
            None => 0,
            Some(None) => rows.len(),
            Some(Some(&last)) => {
                let follows = |row: &&(&str, char, String)| {
                    row.0 == rows[last].0 && row.1 == '-' && row.2 != "--\n"
                };
                last + 1 + rows[last + 1..].iter().take(around).take_while(follows).count()
            }
        };
        let expected = String::from_iter(rows[..end].iter().map(|row| &*row.2));
        assert_eq!(String::from_utf8(out).unwrap(), expected, "{most} of {case:?}");
        cut += usize::from(!omitted.is_empty());
    }
    assert!(printed_lines > 15_000 && cut > 300, "{printed_lines} {cut}");
}
