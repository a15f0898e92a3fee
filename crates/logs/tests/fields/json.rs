//! Random records in every spelling that JSON allows, against what `serde_json` reads in the same text.

use fastrand::Rng;
use regex::Regex;
use serde_json::Value;
use xgrep_engine::lines::{Program, Tuning};
use xgrep_syntax::Options;

use crate::{compile_with, values};

const KEYS: [&str; 8] = ["a", "b", "ab", "a.b", "b.a", "é", "status", "a\"b"];
const NAMES: [&str; 9] = ["a", "b", "ab", "a.b", "b.a", "a.b.a", "a.a", "é", "a.status"];
const PIECES: [&str; 18] = [
    "err", "or", "Err", "k", "/", "\"", "\\", "\n", "\t", "é", "😀", " ", "a\":", "{", "]",
    "u0041", " a=err ", "\u{212A}",
];
const PATTERNS: [&str; 14] = [
    "err", "error", "err|or", "k", "err/or", "\"err", r"\\u0041", r"or\n", r"\t", "é.?", "😀",
    "err.*or", "true", "",
];

fn space(rng: &mut Rng) -> &'static str {
    ["", "", "", " ", "  ", "\t", "\r"][rng.usize(..7)]
}

/// `odds` is how seldom a character is written by its number.
fn string(text: &str, odds: u32, rng: &mut Rng) -> String {
    let mut spelt = |c: char| match c {
        _ if rng.u32(..odds) == 0 => {
            let is_capital = rng.bool();
            let unit =
                |it: &u16| if is_capital { format!("\\u{it:04X}") } else { format!("\\u{it:04x}") };
            c.encode_utf16(&mut [0; 2]).iter().map(unit).collect()
        }
        '/' if rng.bool() => r"\/".into(),
        _ => Value::from(c.to_string())
            .to_string()
            .replacen('"', "", 1)
            .strip_suffix('"')
            .unwrap()
            .to_owned(),
    };
    format!("\"{}\"", text.chars().map(&mut spelt).collect::<String>())
}

fn number(rng: &mut Rng) -> String {
    let (sign, value) =
        (["", "", "-"][rng.usize(..3)], [0, 5, 499, 500, 501, 599, 600, 5000][rng.usize(..8)]);
    match rng.u8(..7) {
        0 => format!("{sign}{value}.0"),
        1 => format!("{sign}{value}.5"),
        2 => format!("{sign}{}e2", f64::from(value) / 100.0),
        3 => format!("{sign}{}E-1", value * 10),
        4 => format!("{sign}{}e+03", f64::from(value) / 1000.0),
        _ => format!("{sign}{value}"),
    }
}

fn joined(parts: Vec<String>, brackets: [&str; 2], rng: &mut Rng) -> String {
    let spaced = parts.iter().map(|part| format!("{}{part}{}", space(rng), space(rng)));
    format!("{}{}{}", brackets[0], Vec::from_iter(spaced).join(","), brackets[1])
}

fn object(depth: u32, odds: u32, rng: &mut Rng) -> String {
    let mut keys = KEYS;
    rng.shuffle(&mut keys);
    let count = rng.usize(..5);
    let mut member = |key: &&str| {
        format!(
            "{}{}:{}{}",
            string(key, odds, rng),
            space(rng),
            space(rng),
            value(depth, odds, rng)
        )
    };
    joined(keys[..count].iter().map(&mut member).collect(), ["{", "}"], rng)
}

fn value(depth: u32, odds: u32, rng: &mut Rng) -> String {
    match rng.u8(..if depth == 0 { 7 } else { 12 }) {
        0..4 => string(
            &(0..rng.u8(..4)).flat_map(|_| rng.choice(PIECES)).collect::<String>(),
            odds,
            rng,
        ),
        4 => number(rng),
        5 => string(&number(rng), odds, rng),
        6 => rng.choice(["true", "false", "null"]).unwrap().into(),
        7..9 => object(depth - 1, odds, rng),
        9 => string(&(object(depth - 1, odds, rng) + ["", "\n"][rng.usize(..2)]), odds, rng),
        _ => {
            joined((0..rng.u8(..4)).map(|_| value(depth - 1, odds, rng)).collect(), ["[", "]"], rng)
        }
    }
}

/// The values that `name` leads to from `from`, or with None `from` itself.
fn select(from: &Value, name: Option<&str>) -> Vec<Value> {
    match (from, name) {
        (Value::Array(elements), _) => elements.iter().flat_map(|it| select(it, name)).collect(),
        (_, None) => vec![from.clone()],
        (Value::String(text), _) => match serde_json::from_str(text) {
            Ok(inner @ (Value::Object(_) | Value::Array(_))) => select(&inner, name),
            _ => Vec::new(),
        },
        (Value::Object(members), Some(name)) => (members.iter())
            .flat_map(|(key, value)| match name.strip_prefix(key) {
                Some("") => select(value, None),
                rest => rest
                    .and_then(|it| it.strip_prefix('.'))
                    .map_or(Vec::new(), |it| select(value, Some(it))),
            })
            .collect(),
        _ => Vec::new(),
    }
}

fn text_of(value: &Value) -> String {
    value.as_str().map_or_else(|| value.to_string(), String::from)
}

type Passes = Box<dyn Fn(&str) -> bool>;
type Oracle = Box<dyn Fn(&Value) -> bool>;

/// A test, and whether a record passes it.
fn test(ignores_case: bool, rng: &mut Rng) -> (String, Oracle) {
    let (name, pattern) = (rng.choice(NAMES).unwrap(), rng.choice(PATTERNS).unwrap());
    let flags = if ignores_case { "(?si)" } else { "(?s)" };
    let [whole, part] = [format!("{flags}^(?:{pattern})$"), format!("{flags}{pattern}")]
        .map(|it| Regex::new(&it).unwrap());
    let by_number =
        |test: fn(f64) -> bool| Box::new(move |text: &str| text.parse().is_ok_and(test));
    let (written, passes): (String, Passes) = match rng.u8(..9) {
        0 | 1 => (format!("={pattern}"), Box::new(move |text| whole.is_match(text))),
        2 | 3 => (format!(":{pattern}"), Box::new(move |text| part.is_match(text))),
        4 => (format!("!={pattern}"), Box::new(move |text| !whole.is_match(text))),
        5 => (">=500".into(), by_number(|it| it >= 500.0)),
        6 => ("<-5".into(), by_number(|it| it < -5.0)),
        7 => (">0".into(), by_number(|it| it > 0.0)),
        _ => ("=500..599".into(), by_number(|it| (500.0..=599.0).contains(&it))),
    };
    let holds = move |record: &Value| {
        select(record, Some(name)).iter().any(|it| !it.is_object() && passes(&text_of(it)))
    };
    (format!("{{{name}{written}}}"), Box::new(holds))
}

fn formula(depth: u32, ignores_case: bool, rng: &mut Rng) -> (String, Oracle) {
    if depth == 0 {
        return test(ignores_case, rng);
    }
    let [(left, first), (right, second)] =
        [(); 2].map(|()| formula(rng.u32(..depth), ignores_case, rng));
    match rng.u8(..3) {
        0 => (format!("({left} & {right})"), Box::new(move |it| first(it) && second(it))),
        1 => (format!("({left} | {right})"), Box::new(move |it| first(it) || second(it))),
        _ => (format!("({left} & ~{right})"), Box::new(move |it| first(it) && !second(it))),
    }
}

/// Lines, each with its record.
fn log(count: usize, rng: &mut Rng) -> Vec<(String, Value)> {
    let odds = [4, 300, u32::MAX][rng.usize(..3)];
    let line = |_| {
        let record = object(3, odds, rng);
        let before = rng
            .choice(["", "", " ", "2026-03-14T10:00:00Z stdout F ", "x=1 {y} {\"a\":\"err\"} "])
            .unwrap();
        let end = rng.choice(["\n", "\n", "\r\n", " \n"]).unwrap();
        (format!("{before}{record}{end}"), serde_json::from_str(&record).unwrap())
    };
    (0..count).map(line).collect()
}

#[test]
fn tests_select_the_lines_that_serde_json_reads_as_passing() {
    let mut selected = 0;
    for seed in 0..24 {
        let rng = &mut Rng::with_seed(seed);
        let log = log(400, rng);
        let text: String = log.iter().map(|(line, _)| &**line).collect();
        for _ in 0..15 {
            let mut options = Options::default();
            let ignores_case = rng.u8(..4) == 0;
            options.case =
                if ignores_case { xgrep_syntax::Case::Insensitive } else { options.case };
            options.replaces_stray_bytes = rng.u8(..4) > 0;
            let (depth, invert) = (rng.u32(..3), rng.u8(..4) == 0);
            let (pattern, holds) = formula(depth, ignores_case, rng);
            let program = compile_with(&pattern, options).unwrap();
            let mut lines = Vec::new();
            program.matcher().select(text.as_bytes(), invert, &mut lines);
            let found = Vec::from_iter(lines.into_iter().map(|line| &text[line]));
            let expected = log.iter().filter(|(_, record)| holds(record) != invert);
            assert_eq!(found, Vec::from_iter(expected.map(|it| &*it.0)), "seed {seed}: {pattern}");
            selected += if invert { 0 } else { found.len() };

            // Whichever prefilter is chosen, it is taken from the superset.
            let superset = program.query().widened(program.query().formula());
            let mut superset = Program::new(superset, Tuning::default()).matcher();
            for (line, _) in log.iter().filter(|(_, record)| depth == 0 && holds(record)) {
                assert!(superset.selects_line(line.as_bytes(), false), "{pattern} on {line}");
            }
        }
    }
    assert!(selected > 2000, "{selected}");
}

#[test]
fn values_are_those_that_serde_json_reads() {
    // It keeps neither the order of keys nor the spelling of numbers.
    let canonical = |texts: Vec<String>| {
        let read =
            |text: String| serde_json::from_str(&text).map_or(text, |it: Value| it.to_string());
        let mut all = Vec::from_iter(texts.into_iter().map(read));
        all.sort();
        all
    };
    let mut count = 0;
    for seed in 0..30 {
        for (line, record) in log(100, &mut Rng::with_seed(seed)) {
            for name in NAMES.into_iter().chain(["a\"b", "a.a\"b"]) {
                let expected = canonical(select(&record, Some(name)).iter().map(text_of).collect());
                assert_eq!(canonical(values(name, &line)), expected, "{name} in {line}");
                count += expected.len();
            }
        }
    }
    assert!(count > 3000, "{count}");
}

#[test]
fn a_line_that_is_cut_has_the_first_values_of_the_whole() {
    let mut kept = 0;
    for seed in 0..200 {
        let line = object(3, 20, &mut Rng::with_seed(seed));
        for name in ["a", "a.b"] {
            let (whole, mut before) = (values(name, &line), 0);
            for end in 0..=line.len() {
                let cut = values(name, &line.as_bytes()[..end]);
                assert!(
                    whole.starts_with(&cut) && cut.len() >= before,
                    "{name} in {end} of {line}"
                );
                (before, kept) = (cut.len(), kept + cut.len());
            }
        }
    }
    assert!(kept > 5000, "{kept}");
}
