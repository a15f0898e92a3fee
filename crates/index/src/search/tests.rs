//! The candidates of a segment, held against the engine and against a plain look for trigrams.

use fastrand::Rng;
use xgrep_engine::lines::{Program, Tuning};
use xgrep_searcher::{Interest, Properties};
use xgrep_syntax::{Case, Options, Sources, parse_for_search};

use super::budget::Budget;
use super::candidates::candidates;
use crate::Store;
use crate::format::catalog::Catalog;
use crate::format::listing::Record;
use crate::format::segment::Segment;

const LETTERS: [&str; 12] =
    ["a", "b", "k", "K", "\u{212A}", "ж", "Ж", "Ъ", "漢", "1", " ", "\u{FFFD}"];

fn word(random: &mut Rng, letters: &[&str], lengths: std::ops::Range<usize>) -> String {
    (0..random.usize(lengths)).map(|_| *random.choice(letters).unwrap()).collect()
}

/// Some texts, and the one segment that a build makes of them.
struct Indexed {
    /// Each with its first document.
    texts: Vec<(usize, Vec<u8>)>,
    segment: Segment,
}

impl Indexed {
    fn new(texts: impl Iterator<Item = Vec<u8>>) -> Indexed {
        let [tree, store] = [(); 2].map(|()| tempfile::tempdir().unwrap());
        for (number, text) in texts.enumerate() {
            std::fs::write(tree.path().join(number.to_string()), text).unwrap();
        }
        let store = Store::at(store.path());
        let root = &store.build(tree.path(), &|_| ()).unwrap().root;
        let (folder, buffer) = (store.folder(root).unwrap().unwrap(), &mut Vec::new());
        let catalog = Catalog::open(&folder, root).unwrap().unwrap();
        let entries = catalog.listing(catalog.summary.tree.listing, buffer).unwrap().entries;
        let texts = entries.iter().map(|entry| {
            let Record::File(file) = entry.record else {
                panic!("{:?} is not indexed", entry.name)
            };
            (file.span.start.into(), std::fs::read(root.join(entry.name)).unwrap())
        });
        let [only] = catalog.summary.segments[..] else { panic!("there are several segments") };
        Indexed { texts: texts.collect(), segment: Segment::open(&folder, only).unwrap() }
    }

    /// For each text whether it has to be read, by an index that may spend so much.
    fn verdicts(&self, program: &Program, most: u64) -> Vec<(bool, &[u8])> {
        let interest =
            Interest { requirement: program.requirement(), properties: Properties::NONE };
        let (files, _) =
            candidates(&self.segment, &interest, Budget { stake: most / 4, most }).unwrap();
        let is_candidate = |first: usize| files.as_ref().is_none_or(|files| files.contains(first));
        self.texts.iter().map(|(first, text)| (is_candidate(*first), &text[..])).collect()
    }
}

fn program(alternatives: Vec<String>, ignores_case: bool) -> Option<Program> {
    let mut options = Options::default();
    options.case = if ignores_case { Case::Insensitive } else { Case::Sensitive };
    let query = parse_for_search(&Sources { alternatives, ..Sources::default() }, &options);
    Some(Program::new(query.ok()?, Tuning::default()))
}

fn pattern(random: &mut Rng, depth: u32) -> String {
    if depth == 0 {
        let atoms =
            [&LETTERS[..], &LETTERS[..10], &["[ab]", "[kж1]", r"\d", ".", r"(?-u:\xD0)", r"\b"]]
                .concat();
        return word(random, &atoms, 1..5);
    }
    let [a, b] = [(); 2].map(|()| {
        let depth = random.u32(..depth);
        pattern(random, depth)
    });
    match random.u8(..10) {
        0 => format!("({a}|{b})"),
        1 => format!("({a}) & ({b})"),
        2 => format!("({a}) & ~({b})"),
        3 => format!("({a}){}{b}", random.choice(["?", "*", "+", "{2}", "{1,2}"]).unwrap()),
        4 => format!("({}{a}){b}", random.choice(["?=", "?!", "?<=", "?<!"]).unwrap()),
        5 => format!("({a}.* & .*{b})"),
        _ => a + &b,
    }
}

#[test]
fn a_text_in_which_a_line_is_selected_is_a_candidate_on_any_budget() {
    let mut random = Rng::with_seed(1);
    let indexed = Indexed::new((0..200).map(|number| {
        let [start, end] =
            [(); 2].map(|()| word(&mut random, &[&LETTERS[..], &["\n"]].concat(), 0..60));
        let filler = "z\n".repeat(if number % 50 == 0 { 70_000 } else { 0 });
        [start.as_bytes(), filler.as_bytes(), &b"\xD0"[..number % 2], end.as_bytes()].concat()
    }));
    let (mut selected, mut ruled_out) = (0, 0);
    for round in 0..1500 {
        let alternatives = match round % 100 {
            0 => Vec::from_iter((0..1000).map(|_| word(&mut random, &LETTERS[..10], 6..9))),
            _ => vec![pattern(&mut random, 2)],
        };
        let Some(program) = program(alternatives, random.bool()) else { continue };
        let (mut matcher, most) = (program.matcher(), random.choice([20_000, u64::MAX, u64::MAX]));
        for (is_candidate, text) in indexed.verdicts(&program, most.unwrap()) {
            let has_line = matcher.count(text, false) > 0;
            assert!(
                is_candidate || !has_line,
                "{program:?} in {:?}",
                String::from_utf8_lossy(text)
            );
            (selected, ruled_out) =
                (selected + usize::from(has_line), ruled_out + usize::from(!is_candidate));
        }
    }
    assert!(selected > 10_000 && ruled_out > 100_000, "{selected} {ruled_out}");
}

#[test]
fn the_candidates_for_literals_are_just_the_texts_with_all_trigrams_of_one() {
    let (mut random, letters) = (Rng::with_seed(2), ["a", "b", "A", "B", "_"]);
    let indexed = Indexed::new((0..200).map(|_| word(&mut random, &letters, 0..80).into()));
    for round in 0..300 {
        let (count, lengths) =
            if round % 100 == 0 { (1000, 12..14) } else { (random.usize(1..4), 3..9) };
        let literals =
            Vec::from_iter((0..count).map(|_| word(&mut random, &letters, lengths.clone())));
        let ignores_case = round % 3 == 1;
        for (is_candidate, text) in
            indexed.verdicts(&program(literals.clone(), ignores_case).unwrap(), u64::MAX)
        {
            let is_same =
                |a: &[u8], b: &[u8]| a == b || (ignores_case && a.eq_ignore_ascii_case(b));
            let has = |trigram: &[u8]| text.windows(3).any(|it| is_same(it, trigram));
            let expected = literals.iter().any(|literal| literal.as_bytes().windows(3).all(has));
            assert_eq!(is_candidate, expected, "round {round}");
        }
    }
}
