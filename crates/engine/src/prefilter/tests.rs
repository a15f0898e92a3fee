//! Each filter against a plain twin, on every instruction set; and plans against the DFA.

use std::ops::{ControlFlow, Range};

use fastrand::Rng;
use xgrep_syntax::{Options, Query, Sources, parse};

use super::bit_streams::BitStreams;
use super::factors::Step;
use super::plan::plan;
use super::rare_bytes::RareBytes;
use super::teddy::AnyWindow;
use super::{Filter, exact};
use crate::compile::Compiled;
use crate::lines::{Program, Shown, Tuning};
use crate::random::{Grammar, Text, for_seeds, pick};
use crate::scan::LANES_COST;
use crate::vector::teddy::{Buckets, Shape};
use crate::vector::{ByteSet, Frequencies, at_each_level};

const BYTES: &[u8] = b"aaab1\0\xD1\x8F";

fn random_set(rng: &mut Rng, most: usize) -> ByteSet {
    (0..rng.usize(1..=most)).map(|_| pick(rng, BYTES)).collect()
}

fn random_piece(rng: &mut Rng) -> Vec<u8> {
    let line_length = pick(rng, &[8, 50, 400]);
    // Some pieces are long enough for several batches of hits.
    let longest = pick(rng, &[5000, 5000, 5000, 20_000]);
    (0..rng.usize(..longest))
        .map(|_| if rng.u32(..line_length) == 0 { b'\n' } else { pick(rng, BYTES) })
        .collect()
}

fn holds(steps: &[Step], line: &[u8]) -> bool {
    let mut reached = vec![true; line.len() + 1];
    for step in steps {
        let from = reached.clone();
        reached[0] &= step.is_gap;
        for (at, &byte) in line.iter().enumerate() {
            let through =
                step.set.contains(byte) && if step.is_gap { reached[at] } else { from[at] };
            reached[at + 1] = through || (step.is_gap && from[at + 1]);
        }
    }
    reached.contains(&true)
}

fn check(filter: &mut dyn Filter, chains: &[Vec<Step>], piece: &[u8]) {
    let (mut expected, mut start) = (Vec::new(), 0);
    for line in piece.split_inclusive(|&byte| byte == b'\n') {
        expected.extend(
            chains.iter().any(|steps| holds(steps, line)).then_some(start..start + line.len()),
        );
        start += line.len();
    }
    at_each_level(|level| {
        let mut lines = Vec::new();
        filter.find_lines(piece, b'\n', &mut lines);
        assert_eq!(lines, expected, "{filter} {level:?} on {}", piece.escape_ascii());
    });
}

#[test]
fn probes_find_the_lines_with_their_window() {
    for_seeds(400, |rng| {
        let steps: Vec<Step> =
            (0..rng.usize(1..8)).map(|_| Step::byte(random_set(rng, 3))).collect();
        let piece = random_piece(rng);
        let mut probes =
            RareBytes::new(steps.iter().map(|step| step.set), &Frequencies::of(&piece));
        if rng.bool() {
            probes =
                probes.tuned(&[b"z".repeat(9000), piece[..piece.len() / 50].to_vec()].concat());
        }
        let passing: Vec<Step> = probes.passing().map(Step::byte).collect();
        assert!(
            steps
                .iter()
                .zip(&passing)
                .all(|(step, passing)| step.set.without(passing.set) == ByteSet::EMPTY)
        );
        // A probe that lets the newline pass may find a window across two lines, which is harmless.
        if passing.iter().all(|step| !step.set.contains(b'\n')) {
            check(&mut probes, &[passing], &piece);
        }
    });
}

#[test]
fn streams_find_the_lines_with_their_chain() {
    for_seeds(600, |rng| {
        let mut steps = Vec::new();
        for _ in 0..rng.usize(1..6) {
            let (step, count) = match rng.u32(..6) {
                0 => (Step::byte(BYTES.iter().copied().collect()), rng.usize(1..70)),
                1 | 2 if !steps.is_empty() => {
                    (Step { is_gap: true, ..Step::byte(random_set(rng, 30)) }, 1)
                }
                _ => (Step::byte(random_set(rng, 3)), rng.usize(1..4)),
            };
            steps.extend(vec![step; count]);
        }
        let mut streams = BitStreams::new(&steps, b'\n');
        (0..2).for_each(|_| check(&mut streams, std::slice::from_ref(&steps), &random_piece(rng)));
    });
}

#[test]
fn teddy_finds_the_lines_with_any_of_its_windows() {
    for_seeds(200, |rng| {
        let window = |rng: &mut Rng| {
            (0..rng.usize(1..7) * pick(rng, &[1, 1, 7]))
                .map(|_| random_set(rng, 3))
                .collect::<Vec<_>>()
        };
        let windows: Vec<_> = (0..pick(rng, &[1, 3, 12])).map(|_| window(rng)).collect();
        let chains: Vec<Vec<Step>> =
            windows.iter().map(|window| window.iter().copied().map(Step::byte).collect()).collect();
        let piece = random_piece(rng);
        let buckets = Buckets::new(&windows, &Frequencies::of(&piece));
        let teddy = buckets.teddy(pick(rng, &Shape::ALL));
        check(&mut AnyWindow::with(teddy, 0.0, &windows, &buckets), &chains, &piece);
    });
}

fn planned_filters(query: &Query, sample: &str) -> Option<Vec<Box<dyn Filter>>> {
    let compiled = Compiled::new(query.clone(), Tuning::default());
    plan(&compiled, query.formula(), sample.as_bytes(), || LANES_COST).filters
}

#[test]
fn no_plan_loses_a_line_even_when_its_sample_misleads() {
    let mut planned = 0;
    for_seeds(1500, |rng| {
        let pattern =
            Grammar { operators: rng.bool(), odd_atoms: true, look_around: true }.pattern(rng, 2);
        let Ok(query) = parse(&Sources::one(&pattern), &Options::default()) else { return };
        let sample = pick(
            rng,
            &["zzzz zzzz\n", "жжжжжж\n", "語\n", "a zzzzzzzzzzzzzzzzzzz\nzzzzzzzzzzzzzzzzz\n"],
        )
        .repeat(50);
        let Some(filters) = planned_filters(&query, &sample) else {
            return;
        };
        planned += 1;
        let piece = pick(rng, &[Text::NearlyAscii, Text::Unicode, Text::Damaged]).block(rng, 2000);
        let (mut candidates, mut selected): (Vec<Range<usize>>, _) = Default::default();
        filters
            .into_iter()
            .for_each(|mut filter| filter.find_lines(&piece, b'\n', &mut candidates));
        let tuning = Tuning { prefilters: false, ..Tuning::default() };
        Program::new(query, tuning).matcher().select(&piece, false, &mut selected);
        for line in selected {
            assert!(candidates.contains(&line), "{pattern} loses {}", piece[line].escape_ascii());
        }
    });
    assert!(planned > 400);
}

#[test]
fn the_plan_sees_through_and_to_the_rarest_term() {
    let query = parse(&Sources::one("INFO & ~slow & refused"), &Options::default()).unwrap();
    let sample = "INFO request served\nINFO slow request\n".repeat(100);
    let filters = planned_filters(&query, &sample).unwrap();
    assert_eq!(
        filters.iter().map(ToString::to_string).collect::<Vec<_>>(),
        ["`refused` by its rarest bytes"]
    );
}

#[test]
fn an_exact_filter_finds_just_the_lines_that_the_plain_dfa_does() {
    const ATOMS: [&str; 12] =
        ["a", "b", "c", "-", "[ab]", "[a-c1]", "(ab){2}", r"[\x00a]", "я", "語", "a|b", "k|é"];
    let mut exact_filters = 0;
    for_seeds(500, |rng| {
        let pattern: String = (0..rng.usize(1..5)).map(|_| pick(rng, &ATOMS)).collect();
        let query = parse(&Sources::one(&pattern), &Options::default()).unwrap();
        let plain = Program::new(query, Tuning { prefilters: false, ..Tuning::default() });
        let (term, sample) = (&plain.query().terms()[0].tree, [b'z'; 5000]);
        let Some(mut exact) =
            exact::filter(&plain.compiled, term, &sample, &Frequencies::of(&sample))
        else {
            return;
        };
        let piece = pick(rng, &[Text::NearlyAscii, Text::Damaged]).block(rng, 2000);
        let (mut found, mut selected) = (Vec::new(), Vec::new());
        plain.matcher().select(&piece, false, &mut selected);
        at_each_level(|level| {
            found.clear();
            exact.find_lines(&piece, b'\n', &mut found);
            assert_eq!(found, selected, "{pattern} {level:?}");
        });
        exact_filters += 1;
    });
    assert!(exact_filters > 250, "{exact_filters}");
}

#[test]
fn a_required_string_ends_a_multiline_search_only_after_its_last_match() {
    let mut options = Options::default();
    options.multiline = true;
    let filler = "0123456789 -+ 9876543210 open {\n".repeat(1000);
    for_seeds(60, |rng| {
        let pattern = pick(rng, &[r"open \{[^}]*rarely\}", r"open \{(?s:.){0,30}rarely(?=\n)"]);
        let matcher = |prefilters| {
            let query = parse(&Sources::one(pattern), &options).unwrap();
            Program::new(query, Tuning { prefilters, ..Tuning::default() }).matcher()
        };
        let mut matchers = [matcher(true), matcher(false)];
        let mut texts = vec![filler.clone()];
        let words = ["open {", "open {", "\n", "}", "rarely", "rarely}", "rare", " "];
        texts.extend((0..20).map(|_| (0..rng.usize(..30)).map(|_| pick(rng, &words)).collect()));
        for text in texts {
            let [fast, plain] = matchers.each_mut().map(|matcher| {
                let mut all = Vec::new();
                matcher.matches(text.as_bytes(), Shown::Matches, |found| {
                    all.push(found.start..found.end);
                    ControlFlow::Continue(())
                });
                all
            });
            assert_eq!(fast, plain, "{pattern} on {text:?}");
        }
    });
}
