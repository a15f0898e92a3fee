use std::ops::Range;

use fastrand::Rng;

use crate::{Pattern, pick};

/// Each number of `line`, with its value.
fn numbers(line: &str) -> Vec<(Range<usize>, f64)> {
    let bytes = line.as_bytes();
    let byte = |at: usize| bytes.get(at).copied().unwrap_or(b'\n');
    let digits =
        |from: usize| from + bytes[from..].iter().take_while(|it| it.is_ascii_digit()).count();
    // The end of all the parts after points, and their number.
    let parts = |mut end: usize| {
        let mut count = 0;
        while byte(end) == b'.' && byte(end + 1).is_ascii_digit() {
            (end, count) = (digits(end + 1), count + 1);
        }
        (end, count)
    };
    let (mut found, mut at) = (Vec::new(), 0);
    while at < bytes.len() {
        if !byte(at).is_ascii_digit() {
            at += 1;
            continue;
        }
        let signed =
            line[..at].strip_suffix('-').is_some_and(|it| !it.ends_with(char::is_alphanumeric));
        let (start, mut end) = (at - usize::from(signed), digits(at));
        if line[..start].ends_with([' ', '=', '$', '(', '"']) && end - at <= 3 && byte(at) != b'0' {
            let mut grouped = end;
            while byte(grouped) == b',' && digits(grouped + 1) == grouped + 4 {
                grouped += 4;
            }
            if parts(grouped).1 <= 1 && byte(parts(grouped).0) != b',' {
                end = grouped;
            }
        }
        let (end, count) = parts(end);
        if count <= 1 {
            found.push((start..end, line[start..end].replace(',', "").parse().unwrap()));
        }
        at = end;
    }
    found
}

/// Few enough digits that an `f64` compares them exactly.
fn bound(random: &mut Rng) -> String {
    let integer = pick(random, &[0, 9, 10, 99, 500, 999, 1000, 2500, 99_999, 1_000_000])
        + random.u32(..3).pow(3) / 2;
    let fraction = pick(random, &["", "", "", ".0", ".5", ".05", ".25", ".999"]);
    format!("{}{integer}{fraction}", pick(random, &["", "", "-"]))
}

/// A number close to `bound`, in some spelling.
fn near(random: &mut Rng, bound: &str) -> String {
    let step =
        pick(random, &[0.0, 0.0, 0.001, 0.1, 1.0, 10.0, 1000.0, 1e7]) * pick(random, &[1.0, -1.0]);
    let places = pick(random, &[0, 0, 1, 2, 3, 4]);
    let mut text = format!("{:.places$}", bound.parse::<f64>().unwrap() + step);
    let first = usize::from(text.starts_with('-'));
    match random.u8(..4) {
        0 => text.insert_str(first, "00"),
        1 => {
            let point = text.find('.').unwrap_or(text.len());
            (first + 1..point)
                .rev()
                .filter(|at| (point - at).is_multiple_of(3))
                .for_each(|at| text.insert(at, ','));
        }
        _ => {}
    }
    text
}

#[test]
fn a_range_matches_the_whole_numbers_with_its_values() {
    let mut random = Rng::with_seed(1);
    for round in 0..120 {
        let mut bounds = [bound(&mut random), bound(&mut random)];
        bounds.sort_by(|a, b| a.parse::<f64>().unwrap().total_cmp(&b.parse().unwrap()));
        let (low, high) = (
            if round % 5 == 0 { "" } else { &bounds[0] },
            if round % 5 == 1 { "" } else { &bounds[1] },
        );
        let values = low.parse().unwrap_or(f64::MIN)..=high.parse().unwrap_or(f64::MAX);
        // A character beside the range takes the place of its look-around.
        let (before, after) =
            (pick(&mut random, &["", "", " ", "=", "x", ":"]), pick(&mut random, &["", "", ";"]));
        let mut pattern = Pattern::new(&format!("{before}{{{low}..{high}}}{after}"));
        for _ in 0..60 {
            let mut line = String::new();
            for _ in 0..random.usize(1..4) {
                line += pick(
                    &mut random,
                    &["", " ", "=", "x", ":", "é", ",", "-", "(", "$", ";", before],
                );
                let bound = &bounds[random.usize(..2)];
                line += &near(&mut random, bound);
                line += pick(&mut random, &[" ", ",", ".", ";", "ms", ";"]);
            }
            let expected: Vec<_> = (numbers(&line).into_iter())
                .filter(|(span, value)| {
                    values.contains(value)
                        && line[..span.start].ends_with(before)
                        && line[span.end..].starts_with(after)
                })
                .map(|(span, _)| &line[span.start - before.len()..span.end + after.len()])
                .collect();
            pattern.finds(&line, &expected);
        }
    }
}

#[test]
fn long_numbers_are_compared_exactly() {
    let (below, bound) = ((u128::MAX - 1).to_string(), u128::MAX.to_string());
    Pattern::new(&format!("{{{bound}..}}"))
        .finds(&format!("{below} {bound} {below}.999"), &[&bound]);
}

#[test]
fn punctuation_beside_a_range_belongs_to_the_pattern() {
    Pattern::new(r"10\.4\.{1..20}").finds("10.4.20.7 10.4.21.1", &["10.4.20"]);
    Pattern::new(r"^({1..20})\.\d+$").finds("7.200", &["7.200"]);
    Pattern::new(r"^{1..20}\.\d+$").finds("1.2.3", &[]);
    Pattern::new(r"took {1..2}\.").finds("took 1.5. took 3.", &["took 1.5."]);
    Pattern::new(r"({0..255}\.){3}{0..255}").finds("1.2.3.255 1.2.256.4", &["1.2.3.255"]);
    Pattern::new("-{5..9}").finds("t=-7 t=7", &["-7"]);
    Pattern::new("{1..5},{50..60}").finds("at 1,050 ms", &["1,050"]);
}
