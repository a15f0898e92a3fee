//! Every way to scan against the plain DFA loop.

use std::ops::ControlFlow;
use std::sync::Arc;

use xgrep_syntax::{Crlf, Options, Sources, parse};

use super::adaptive::Fallback;
use super::bit_streams::BitStreams;
use super::literal_terms::LiteralTerms;
use super::*;
use crate::dfa::{Input, LineDfa};
use crate::lines::{Program, Tuning};
use crate::random::{Grammar, Text, for_seeds, pick};
use crate::vector::at_each_level;

fn compile(pattern: &str) -> Option<Arc<Compiled>> {
    let query = parse(&Sources::one(pattern), &Options::default()).ok()?;
    Some(Arc::new(Compiled::new(
        query,
        Tuning { many_alternatives: 9, long_list: 9, ..Tuning::default() },
    )))
}

fn by_plain_loop(compiled: &Arc<Compiled>, piece: &[u8]) -> Marks {
    let mut dfa = LineDfa::new(compiled, compiled.query.formula(), Input::Lines, 1 << 24);
    let (mut marks, start) = (Marks::default(), dfa.start());
    marks.reset(piece.len());
    single::mark(&mut dfa, start, piece, 0..piece.len(), &mut marks).unwrap();
    marks
}

fn by(scan: &mut dyn Scan, piece: &[u8]) -> Marks {
    let mut marks = Marks::default();
    scan.mark(piece, &mut marks);
    marks
}

#[test]
fn every_scan_marks_what_the_plain_loop_does() {
    let (mut with_partials, mut with_split, mut with_streams) = (0, 0, 0);
    for_seeds(500, |rng| {
        let pattern =
            Grammar { operators: rng.bool(), odd_atoms: true, look_around: true }.pattern(rng, 2);
        let pattern = if rng.u32(..4) == 0 { format!("^({pattern})$") } else { pattern };
        let Some(compiled) = compile(&pattern) else { return };
        let size = rng.usize(1..4000);
        let piece = pick(rng, &[Text::NearlyAscii, Text::Unicode, Text::Damaged]).block(rng, size);
        let (formula, expected) = (compiled.query.formula(), by_plain_loop(&compiled, &piece));

        let mut adaptive =
            Adaptive::new(&compiled, formula.clone(), pick(rng, &[0, 10_000, 1 << 24]));
        at_each_level(|level| {
            assert_eq!(by(&mut adaptive, &piece), expected, "{pattern} {level:?}")
        });
        if let Some(mut scan) = shift_and::new(&compiled, formula) {
            with_partials += 1;
            assert_eq!(by(&mut *scan, &piece), expected, "partial derivatives of {pattern}");
        }
        if let Some(mut streams) = BitStreams::new(&compiled, formula, f32::MAX) {
            let ascii = piece.iter().copied().filter(|&byte| byte.is_ascii() && byte != b'\r');
            let piece = if streams.can_read(&piece) { piece.clone() } else { ascii.collect() };
            let (mut marks, expected) = (Marks::default(), by_plain_loop(&compiled, &piece));
            with_streams += 1;
            at_each_level(|level| {
                streams.mark(&piece, b'\n', &mut marks);
                assert_eq!(marks, expected, "streams of {pattern} {level:?}");
            });
        }
        if let Some(mut scan) = per_term::new(&compiled, formula, 1 << 24) {
            with_split += 1;
            assert_eq!(by(&mut *scan, &piece), expected, "the terms of {pattern}");
        }
    });
    assert!(with_partials > 100 && with_split > 50 && with_streams > 100);
}

#[test]
fn literal_terms_keep_the_lines_that_the_plain_loop_marks() {
    const PIECES: [&str; 6] = ["a", "a", "b", "A", "é", "ab"];
    let (mut kept, mut dropped) = (0, 0);
    for_seeds(400, |rng| {
        let words: Vec<String> = (0..4)
            .map(|_| (0..pick(rng, &[3, 4, 5, 6, 9, 30])).map(|_| pick(rng, &PIECES)).collect())
            .collect();
        let shapes = ["0 & 1", "0 & ~1", "(0|1) & ~2 & 3", "0 & ~(1|2)", "~(0|~1)", "(?i)0 & ~1"];
        let word = |digit: char| Some(&*words[digit.to_digit(10)? as usize]);
        let pattern: String = (pick(rng, &shapes).chars())
            .map(|it| word(it).map_or(it.to_string(), str::to_string))
            .collect();
        let compiled = compile(&pattern).unwrap();
        let Some(mut terms) = LiteralTerms::new(&compiled, compiled.query.formula()) else {
            return;
        };
        let mut piece = Vec::new();
        for _ in 0..rng.usize(1..300) {
            let (word, gap) = (&words[rng.usize(..4)], " ".repeat(pick(rng, &[1, 3, 60, 130])));
            piece.extend(pick(rng, &[word, word, &gap, "a", "B", "\r\n", "\n"]).bytes());
        }
        let ends = (1..=piece.len()).filter(|&end| end == piece.len() || piece[end - 1] == b'\n');
        let lines: Vec<_> =
            ends.scan(0, |start, end| Some(std::mem::replace(start, end)..end)).collect();
        let (marks, mut expected) = (by_plain_loop(&compiled, &piece), lines.clone());
        expected.retain(|line| marks.contains(line.end - 1));
        (kept, dropped) = (kept + expected.len(), dropped + lines.len() - expected.len());
        at_each_level(|level| {
            let mut lines = lines.clone();
            terms.retain(&piece, None, &mut lines);
            assert_eq!(lines, expected, "{pattern} {level:?}");
        });

        // Behind a prefilter, which a long stretch without the words makes worth having.
        let block = ["zzz\n".repeat(30_000).into_bytes(), piece].concat();
        let [filtered, scanned] = [true, false].map(|prefilters| {
            let (tuning, mut lines) = (Tuning { prefilters, ..Tuning::default() }, Vec::new());
            Program::new(compiled.query.clone(), tuning)
                .matcher()
                .select(&block, false, &mut lines);
            lines
        });
        assert_eq!(filtered, scanned, "{pattern}");
    });
    assert!(kept > 500 && dropped > 500, "{kept} {dropped}");
}

#[test]
fn a_dfa_that_blows_up_hands_over_and_the_result_stays() {
    let mut rng = fastrand::Rng::with_seed(1);
    let piece: Vec<u8> = (0..30_000)
        .map(|_| if rng.u32(..400) == 0 { b'\n' } else { pick(&mut rng, b"ab") })
        .collect();
    for pattern in [
        "a[ab]{30}b$",
        "a[ab]{100}b$",
        "a[ab]{300}$",
        "a.{20}$ & ~(a.{30}b$) & b.{25}$",
        "^~(.*a.{24})$",
    ] {
        let compiled = compile(pattern).unwrap();
        let mut adaptive = Adaptive::new(&compiled, compiled.query.formula().clone(), 1 << 20);
        adaptive.bytes_before_streams = None;
        assert_eq!(by(&mut adaptive, &piece), by_plain_loop(&compiled, &piece), "{pattern}");
        assert!(matches!(adaptive.fallback, Fallback::Built { .. }), "{pattern}");
    }
}

#[test]
fn a_long_list_selects_what_the_plain_loop_does() {
    const LETTERS: [&str; 9] = ["a", "a", "b", "b", "c", "k", "é", "я", r"\x{FFFD}"];
    const ENDINGS: [&str; 8] = ["", "", "", "", ".b", "[ab]", r"\b", "(1|a*)"];
    let mut with_rules = 0;
    for_seeds(300, |rng| {
        let shortest = rng.usize(1..6);
        let word = |rng: &mut fastrand::Rng| {
            let length = rng.usize(shortest..shortest + 6);
            (0..length).map(|_| pick(rng, &LETTERS)).collect::<String>() + pick(rng, &ENDINGS)
        };
        let list = (0..rng.usize(9..200)).map(|_| word(rng)).collect::<Vec<_>>().join("|");
        let pattern = pick(rng, &["@", "(?i)@", r"\b(@)\b", "^(@)", "(@)a", "@ & ~(bb)", "~(@)"])
            .replace('@', &list);
        let compiled = compile(&pattern).unwrap();
        let piece = pick(rng, &[Text::NearlyAscii, Text::Unicode, Text::Damaged]).block(rng, 3000);
        with_rules += usize::from(is_too_large_for_dfa(&compiled, compiled.query.formula()));
        let mut scan = choose(&compiled, compiled.query.formula(), 1 << 20);
        assert_eq!(by(&mut *scan, &piece), by_plain_loop(&compiled, &piece), "{pattern}");
    });
    assert!(with_rules > 150, "{with_rules}");
}

#[test]
fn segments_are_the_matches_that_runs_find_under_any_line_ends() {
    let mut with_segments = 0;
    for_seeds(400, |rng| {
        let mut options = Options::default();
        options.multiline = rng.bool();
        options.crlf = pick(rng, &[Crlf::Auto, Crlf::On, Crlf::Off]);
        let grammar = Grammar { operators: false, odd_atoms: false, look_around: false };
        let [a, b] = [(); 2].map(|()| grammar.term(rng, 2));
        let operation =
            if rng.bool() { format!("~(.*{a})") } else { format!("(.*{a} & ~({b}.*))") };
        let flags = pick(rng, &["", "", "(?R)"]);
        // The group of no text keeps the second from being taken apart.
        let [apart, whole] = ["", "()"].map(|group| {
            let query = parse(&Sources::one(&format!("{flags}^{operation}${group}")), &options);
            Some(Program::new(query.ok()?, Tuning::default()))
        });
        let (Some(apart), Some(whole)) = (apart, whole) else { return };
        let Some(mut segments) = Segments::new(&apart.compiled, 0, 1 << 20) else { return };
        assert!(Segments::new(&whole.compiled, 0, 0).is_none());
        with_segments += 1;
        let mut text = Text::Damaged.block(rng, 300);
        text.extend(pick(rng, &["", "\r", "a\rb"]).bytes());
        let mut pieces = vec![&text[..]];
        if !apart.spans_lines() {
            assert_eq!(
                by(&mut segments, &text),
                by_plain_loop(&whole.compiled, &text),
                "{operation}"
            );
            pieces = text.split_inclusive(|&byte| byte == b'\n').collect();
        }
        let [ours, theirs] = [&apart, &whole].map(|program| {
            let (mut matcher, mut all) = (program.matcher(), Vec::new());
            for piece in &pieces {
                matcher.matches_and_abutting(piece, |found| {
                    all.push(found);
                    ControlFlow::Continue(())
                });
            }
            all
        });
        assert_eq!(ours, theirs, "{flags}{operation} {options:?}");
    });
    assert!(with_segments > 100, "{with_segments}");
}
