//! Seeded property tests: the engine against the definitions, the `regex` crate and itself.

mod look_around;
mod naive;
mod random;
mod starts;
mod strategies;

use std::ops::{ControlFlow, Range};

use fastrand::Rng;
use naive::Naive;
use random::{Grammar, Text, for_seeds, pick};
use xgrep_engine::Regex;
use xgrep_engine::lines::{Matcher, Program, Replacement, Shown, Tuning};
use xgrep_syntax::{Boundary, Case, Crlf, Options, Query, Sources, parse};

const PLAIN: Grammar = Grammar { operators: false, odd_atoms: false, look_around: false };
const FULL: Grammar = Grammar { operators: true, odd_atoms: true, look_around: false };
const LOOKING: Grammar = Grammar { look_around: true, ..FULL };

/// None for the few patterns that are refused, such as a lazy repetition beside an operator.
fn random_query(rng: &mut Rng) -> Option<(String, Query)> {
    let (grammar, depth) = (pick(rng, &[FULL, LOOKING]), rng.u32(1..3));
    let mut pattern = grammar.pattern(rng, depth);
    if rng.u32(..8) == 0 {
        pattern = format!("^({pattern})$");
    }
    with_random_options(rng, &pattern)
}

fn with_random_options(rng: &mut Rng, pattern: &str) -> Option<(String, Query)> {
    let mut options = Options::default();
    options.one_term = rng.u32(..5) == 0;
    options.case = pick(rng, &[Case::Sensitive, Case::Sensitive, Case::Insensitive]);
    options.crlf = pick(rng, &[Crlf::Auto, Crlf::Auto, Crlf::Auto, Crlf::On, Crlf::Off]);
    options.boundary = pick(
        rng,
        &[Boundary::None, Boundary::None, Boundary::None, Boundary::Word, Boundary::Line],
    );
    let query = parse(&Sources::one(pattern), &options).ok()?;
    Some((format!("{pattern} with {options:?}"), query))
}

fn matcher(query: &Query, cache_budget: usize, prefilters: bool) -> Matcher {
    let mut tuning = Tuning::default();
    (tuning.cache_budget, tuning.prefilters) = (cache_budget, prefilters);
    Program::new(query.clone(), tuning).matcher()
}

fn matches(matcher: &mut Matcher, line: &[u8]) -> Vec<(Range<usize>, usize)> {
    let mut all = Vec::new();
    matcher.matches(line, Shown::Matches, |found| {
        all.push((found.start..found.end, found.term));
        ControlFlow::Continue(())
    });
    all
}

#[test]
fn lines_and_matches_are_those_of_the_definitions() {
    hold_to_the_definitions(4000, random_query);
}

fn hold_to_the_definitions(seeds: u64, random_query: impl Fn(&mut Rng) -> Option<(String, Query)>) {
    let (mut selected, mut lines) = (0, 0);
    for_seeds(seeds, |rng| {
        let Some((pattern, query)) = random_query(rng) else { return };
        let mut matcher = matcher(&query, pick(rng, &[0, 2000, 1 << 20]), true);
        for _ in 0..12 {
            let mut line =
                pick(rng, &[Text::NearlyAscii, Text::Unicode, Text::Damaged]).line(rng, 7);
            line.extend(
                if line.is_empty() { "\n" } else { pick(rng, &["\n", "\n", "\r\n", ""]) }.bytes(),
            );
            let (naive, case) =
                (Naive::new(&query, &line), format!("{pattern} on {}", line.escape_ascii()));
            assert_eq!(matcher.count(&line, false) == 1, naive.is_selected(), "{case}");
            if Naive::knows_preferences(&query) {
                assert_eq!(matches(&mut matcher, &line), naive.matches(), "{case}");
            }
            (selected, lines) = (selected + usize::from(naive.is_selected()), lines + 1);
        }
    });
    assert!(lines / 5 < selected && selected < lines * 4 / 5, "{selected} of {lines} says little");
}

#[test]
fn raw_bytes_match_within_a_character_in_a_term_that_may_be_empty() {
    let query = parse(&Sources::one(r"(?-u:[\x80-\xBF])*(a & .)?"), &Options::default()).unwrap();
    assert_eq!(matches(&mut matcher(&query, 0, true), "語".as_bytes()), [(0..0, 0), (1..3, 0)]);
}

#[test]
fn loops_within_loops_are_quick_for_the_engine_and_the_definitions() {
    let pattern = format!(r"(\w+ & ~(if|else){})\*b", "+".repeat(40));
    let (query, line) =
        (parse(&Sources::one(&pattern), &Options::default()).unwrap(), b"if iffy*b");
    assert_eq!(matches(&mut matcher(&query, 0, true), line), [(3..9, 0)]);
    assert_eq!(Naive::new(&query, line).matches(), [(3..9, 0)]);
}

#[test]
fn plain_matches_are_those_of_the_regex_crate() {
    for_seeds(2500, |rng| {
        let pattern = format!("{}{}", pick(rng, &["", "", "(?m)", "(?s)"]), PLAIN.term(rng, 4));
        let (ours, theirs) =
            (Regex::new(&pattern).unwrap(), regex::bytes::Regex::new(&pattern).unwrap());
        for _ in 0..10 {
            let kind = pick(rng, &[Text::NearlyAscii, Text::Unicode]);
            let text = [kind.line(rng, 30), kind.line(rng, 4)]
                .join(pick(rng, &["", "\n", "\r\n"]).as_bytes());
            let Ok(shown) = str::from_utf8(&text) else { continue };
            let expected: Vec<_> = theirs.find_iter(&text).map(|found| found.range()).collect();
            let found: Vec<_> = ours.find_iter(&text).map(|found| found.range()).collect();
            assert_eq!(found, expected, "{pattern} on {shown:?}");
            assert_eq!(ours.is_match(&text), !expected.is_empty(), "{pattern} on {shown:?}");
        }
    });
}

#[test]
fn runs_that_read_far_past_their_matches_find_those_of_the_regex_crate() {
    for_seeds(300, |rng| {
        let (head, short) = (PLAIN.term(rng, 1), PLAIN.term(rng, 2));
        let far = pick(rng, &[".*", "(..)*", "(.{7})*", "((..)*|(...)*)", "[^Z]*?"]);
        let pattern =
            pick(rng, &[&format!("(?:{head})?{far}Z|{short}"), &format!("{short}({far}Z)?")])
                .clone();
        let mut builder = xgrep_engine::RegexBuilder::new(&pattern);
        let ours = builder.cache_budget(pick(rng, &[0, 3000, 1 << 20])).build().unwrap();
        let theirs = regex::bytes::Regex::new(&pattern).unwrap();
        let parts = [
            Text::Unicode.line(rng, 20),
            Text::Unicode.line(rng, 600),
            Text::Unicode.line(rng, 600),
        ];
        let text = parts.join(pick(rng, &[&b""[..], b"Z", b"\n", b"Z\n"]));
        let expected: Vec<_> = theirs.find_iter(&text).map(|found| found.range()).collect();
        let found: Vec<_> = ours.find_iter(&text).map(|found| found.range()).collect();
        assert_eq!(found, expected, "{pattern} on {}", text.escape_ascii());
    });
}

#[test]
fn a_list_of_words_matches_in_its_written_order() {
    for_seeds(500, |rng| {
        let letters = pick(rng, &[&["a", "b"][..], &["a", "b", "c", "é"], &["a", "[ab]", "c"]]);
        let word =
            |rng: &mut Rng| (0..rng.usize(..5)).map(|_| pick(rng, letters)).collect::<String>();
        let words: Vec<_> = (0..rng.usize(8..30)).map(|_| word(rng)).collect();
        let pattern = format!("({}){}", words.join("|"), pick(rng, &["", "b", "$", r"\b", "+c"]));
        let (ours, theirs) =
            (Regex::new(&pattern).unwrap(), regex::bytes::Regex::new(&pattern).unwrap());
        let text = Text::Unicode.line(rng, 200);
        let expected: Vec<_> = theirs.find_iter(&text).map(|found| found.range()).collect();
        let found: Vec<_> = ours.find_iter(&text).map(|found| found.range()).collect();
        assert_eq!(found, expected, "{pattern} on {}", text.escape_ascii());
    });
}

#[test]
fn groups_are_those_of_the_regex_crate() {
    let template = b"<$0|$1|${2}x|$3|$4|$$>";
    for_seeds(1000, |rng| {
        let pattern = PLAIN.term(rng, 3);
        let theirs = regex::bytes::Regex::new(&pattern).unwrap();
        let mut tuning = Tuning::default();
        tuning.cache_budget = pick(rng, &[0, 1 << 20]);
        let program =
            Program::new(parse(&Sources::one(&pattern), &Options::default()).unwrap(), tuning);
        let (replacement, mut matcher) =
            (Replacement::new(template, &program).unwrap(), program.matcher());
        for _ in 0..6 {
            let line = Text::Unicode.line(rng, 12);
            let (mut expected, mut replaced, mut all) = (Vec::new(), Vec::new(), Vec::new());
            theirs.captures_iter(&line).for_each(|groups| groups.expand(template, &mut expected));
            matcher.matches(&line, Shown::Matches, |found| {
                all.push(found);
                ControlFlow::Continue(())
            });
            all.into_iter()
                .for_each(|found| matcher.replace(&line, found, &replacement, &mut replaced));
            let show = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
            assert_eq!(show(&replaced), show(&expected), "{pattern} on {:?}", show(&line));
        }
    });
}

#[test]
fn blocks_budgets_and_prefilters_change_no_result() {
    for_seeds(150, |rng| {
        let Some((pattern, query)) = random_query(rng) else { return };
        let text = pick(rng, &[Text::NearlyAscii, Text::NearlyAscii, Text::Unicode, Text::Damaged])
            .block(rng, 50_000);
        let mut plain = matcher(&query, 1 << 24, false);
        let mut tuned = matcher(&query, pick(rng, &[20_000, 1 << 24]), true);
        let (invert, mut rest) = (rng.bool(), &text[..]);
        while !rest.is_empty() {
            let size = pick(rng, &[1, 600, 5_000, 40_000]).min(rest.len());
            let size = rest[size - 1..]
                .iter()
                .position(|&byte| byte == b'\n')
                .map_or(rest.len(), |at| size + at);
            let block = rest.split_off(..size).unwrap();
            let lines = block.split_inclusive(|&byte| byte == b'\n');
            let expected: Vec<&[u8]> =
                lines.filter(|line| plain.count(line, invert) == 1).collect();
            let mut selected = Vec::new();
            tuned.select(block, invert, &mut selected);
            assert!(
                selected.iter().map(|line| &block[line.clone()]).eq(expected.iter().copied()),
                "{pattern}"
            );
            assert_eq!(tuned.count(block, invert), expected.len(), "{pattern}");
            for line in expected.into_iter().take(300) {
                assert_eq!(
                    matches(&mut tuned, line),
                    matches(&mut plain, line),
                    "{pattern} on {}",
                    line.escape_ascii()
                );
            }
        }
    });
}

#[test]
fn a_stream_may_be_cut_anywhere() {
    for_seeds(500, |rng| {
        let pattern = pick(rng, &[FULL, LOOKING]).pattern(rng, 2);
        let Ok(regex) = Regex::new(&pattern) else { return };
        let text = Text::Damaged.block(rng, 10);
        let (mut stream, expected) = (regex.stream(), regex.is_match(&text));
        for piece in text.chunks(rng.usize(1..4)) {
            assert!(stream.feed(piece).is_none_or(|answer| answer == expected), "{pattern}");
        }
        assert_eq!(stream.finish(), expected, "{pattern}");
    });
}
