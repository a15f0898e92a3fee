//! Each search against a plain twin, on every instruction set.

use fastrand::Rng;

use super::*;
use crate::random::{for_seeds, pick};
use crate::vector::at_each_level;
use crate::vector::teddy::{Buckets, Shape};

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

fn check(filter: impl Fn() -> LineFilter, chains: &[Vec<Step>], piece: &[u8]) {
    let (mut expected, mut start) = (Vec::new(), 0);
    for line in piece.split_inclusive(|&byte| byte == b'\n') {
        expected.extend(
            chains.iter().any(|steps| holds(steps, line)).then_some(start..start + line.len()),
        );
        start += line.len();
    }
    at_each_level(|level| {
        let (mut filter, mut lines) = (filter(), Vec::new());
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
        let sample =
            [b"z".repeat(pick(rng, &[0, 9000])), piece[..piece.len() / 50].to_vec()].concat();
        let probes = || RareBytes::new(steps.iter().map(|step| step.set), &Sample::of(&sample));
        let passing: Vec<Step> = probes().passing().into_iter().map(Step::byte).collect();
        assert!(
            steps
                .iter()
                .zip(&passing)
                .all(|(step, passing)| step.set.without(passing.set) == ByteSet::EMPTY)
        );
        // A probe that lets the newline pass may find a window across two lines, which is harmless.
        if passing.iter().all(|step| !step.set.contains(b'\n')) {
            check(|| LineFilter::of_probes(probes()), &[passing], &piece);
        }
    });
}

#[test]
fn probes_that_look_back_find_the_lines_with_their_chain() {
    for_seeds(400, |rng| {
        let (bytes, gap) = (random_set(rng, 2), random_set(rng, 4));
        let window = Vec::from_iter((0..rng.usize(1..4)).map(|_| random_set(rng, 1)));
        let piece = random_piece(rng);
        let chain = |before: &[Step]| {
            before.iter().copied().chain(window.iter().copied().map(Step::byte)).collect()
        };
        let mut any_number = Step::byte(gap);
        any_number.is_gap = true;
        let long_gap = [Step::byte(gap); hit_test::LONGEST_GAP];
        let filter = || {
            let probes = RareBytes::new(window.iter().copied(), &Sample::of(&piece));
            LineFilter::Verified(Box::new(probes), HitTest::Follows { bytes, gap })
        };
        check(filter, &[chain(&[Step::byte(bytes), any_number]), chain(&long_gap)], &piece);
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
                    let mut gap = Step::byte(random_set(rng, 30));
                    gap.is_gap = true;
                    (gap, 1)
                }
                _ => (Step::byte(random_set(rng, 3)), rng.usize(1..4)),
            };
            steps.extend(vec![step; count]);
        }
        let filter = || LineFilter::Shape(ShapeFilter::new(&steps, b'\n'));
        check(filter, std::slice::from_ref(&steps), &random_piece(rng));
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
        let buckets = Buckets::new(&windows, &Sample::of(&piece));
        let shape = pick(rng, &Shape::ALL);
        let any = || Box::new(AnyWindow::with(buckets.teddy(shape), 0.0, &windows, &buckets));
        check(|| LineFilter::Needles(Needles::Few(any())), &chains, &piece);
    });
}

#[test]
fn needles_find_the_leftmost_window_and_there_the_first_listed() {
    for_seeds(600, |rng| {
        let (length, set) = (rng.usize(1..9), random_set(rng, 12));
        let window = |rng: &mut Rng| (0..rng.usize(1..5)).map(|_| random_set(rng, 2)).collect();
        let is_run = rng.bool();
        let windows: Vec<Vec<ByteSet>> = match is_run {
            true => vec![vec![set; length]],
            false => (0..pick(rng, &[1, 1, 9])).map(|_| window(rng)).collect(),
        };
        let text: Vec<u8> = (0..rng.usize(..200)).map(|_| pick(rng, BYTES)).collect();
        let at = |start: usize, window: &Vec<ByteSet>| {
            let bytes = text.get(start..start + window.len())?;
            window
                .iter()
                .zip(bytes)
                .all(|(set, &it)| set.contains(it))
                .then(|| start..start + bytes.len())
        };
        let first =
            |from| (from..text.len()).find_map(|start| windows.iter().find_map(|it| at(start, it)));
        at_each_level(|level| {
            let mut scratch = Scratch::default();
            let needles = match is_run {
                true => Needles::Run(ClassRun::new(set, length)),
                false => Needles::exact(&windows, &Sample::typical()),
            };
            // What it remembers of the first half must not hide a hit in the second.
            needles.find(&text[..text.len() / 2], 0, &mut scratch);
            for from in (0..text.len() + 2).step_by(length) {
                assert_eq!(
                    needles.find(&text, from, &mut scratch),
                    first(from),
                    "{needles} {level}"
                );
            }
        });
    });
}
