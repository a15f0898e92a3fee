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
        if line[..start].ends_with([' ', '\t', '=', '$', '(', '"'])
            && end - at <= 3
            && byte(at) != b'0'
        {
            let mut grouped = end;
            while byte(grouped) == b',' && digits(grouped + 1) == grouped + 4 {
                grouped += 4;
            }
            let after = &line[parts(grouped).0..];
            if parts(grouped).1 <= 1 && (!after.starts_with(',') || after.starts_with(", ")) {
                end = grouped;
            }
        }
        let (end, count) = parts(end);
        let (mut end, mut is_number) = (end, count <= 1);
        let exponent = end + 1 + usize::from(b"+-".contains(&byte(end + 1)));
        if b"eE".contains(&byte(end)) && byte(exponent).is_ascii_digit() {
            let (last, more_parts) = parts(digits(exponent));
            let is_id = exponent == end + 1 && byte(last).is_ascii_alphabetic();
            let has_one_digit = digits(at) == at + 1 && byte(at) != b'0' && byte(at + 1) != b',';
            is_number &= has_one_digit && last - exponent <= 3 && more_parts == 0 && !is_id;
            end = last;
        }
        if is_number {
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
    match random.u8(..6) {
        2 | 3 => {
            let scientific = format!("{:e}", text.parse::<f64>().unwrap());
            let (digits, exponent) = scientific.split_once('e').unwrap();
            let sign = if exponent.starts_with('-') { "-" } else { pick(random, &["", "+"]) };
            let (more, letter) = (pick(random, &["", "", "", "0"]), pick(random, &["e", "E"]));
            let width = random.usize(1..5);
            text = format!(
                "{digits}{more}{letter}{sign}{:0>width$}",
                exponent.trim_start_matches('-')
            );
        }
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
                    &["", " ", "\t", "=", "x", ":", "é", ",", "-", "(", "$", ";", before],
                );
                let bound = &bounds[random.usize(..2)];
                line += &near(&mut random, bound);
                line += pick(&mut random, &[" ", ",", ", ", ".", ";", "ms", ";"]);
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
fn an_exponent_is_part_of_its_number_unless_the_pattern_writes_it() {
    Pattern::new("{0..}")
        .finds("550e8400-e 4e12ab 12.5e-3 0e0 1e1000 4.2E8 3eggs", &["4.2E8", "3"]);
    Pattern::new("{0.00009..0.0001}").finds("9.5e-05 1e-4 1.01e-4 9e-06", &["9.5e-05", "1e-4"]);
    Pattern::new("{1000..}ms").finds("1e+3ms 1e3ms", &["1e+3ms"]);
    for pattern in ["{1..10}e-05", "{1..10}[eE]-05", r"{1..10}(e-05)?\b", r"[\d.]+e[+-]({1..9})"] {
        Pattern::new(pattern).finds("9.5e-05", &["9.5e-05"]);
    }
}

#[test]
fn a_comma_and_a_space_end_a_number_with_groups() {
    Pattern::new("{1000..}, dir").finds("reg: 1,500, dir", &["1,500, dir"]);
    Pattern::new("{1..999}").finds("a 1,500, b\t2,500 3,500,7", &["3", "500", "7"]);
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
