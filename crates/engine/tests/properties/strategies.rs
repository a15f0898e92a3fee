//! Every strategy, forced alone and as the planner mixes them, against the plain DFA. The thresholds
//! are lowered, so that a few kilobytes cross every change of course.

use std::collections::BTreeSet;
use std::ops::{ControlFlow, Range};
use std::sync::Mutex;

use fastrand::Rng;
use xgrep_engine::lines::{Match, Program, Replacement, Shown, Strategy, Tuning};
use xgrep_syntax::{
    Boundary, Case, Crlf, Dialect, Options, Query, Sources, Terminator, parse, parse_for_search,
};

use crate::random::{Grammar, Text, for_seeds, pick};

use Strategy::*;

const ALONE: [&[Strategy]; 19] = [
    &[Simplify],
    &[RareBytes],
    &[Teddy],
    &[Shape],
    &[Exact],
    &[Exact, Fixed],
    &[RareBytes, Teddy, LiteralTerms],
    &[Rules],
    &[Rules, ByMatches],
    &[Strings],
    &[StartFilter],
    &[StartFilter, Fixed],
    &[Lanes],
    &[EarlyExit],
    &[BitStreams],
    &[ShiftAnd],
    &[PerTerm, ByMatches],
    &[Segments],
    &[OnePass],
];

/// All that a program says of a text.
#[derive(Debug, Default, PartialEq)]
struct Outcome {
    lines: Vec<Range<usize>>,
    others: usize,
    matches: Vec<Match>,
    replaced: Vec<u8>,
}

fn outcome(query: &Query, tuning: Tuning, text: &[u8]) -> Outcome {
    let program = Program::new(query.clone(), tuning);
    let (mut matcher, mut all, mut pieces) = (program.matcher(), Outcome::default(), vec![text]);
    if !program.spans_lines() {
        matcher.select(text, false, &mut all.lines);
        all.others = matcher.count(text, true);
        let terminator = query.options().terminator.byte();
        pieces = text.split_inclusive(|&byte| byte == terminator).collect();
    }
    let replacement = Replacement::new(b"<$1|$2|$3>", &program).ok();
    for piece in pieces {
        for shown in [Shown::Matches, Shown::Highlights] {
            matcher.matches(piece, shown, |found| {
                all.matches.push(found);
                ControlFlow::Continue(())
            });
        }
        if let Some(replacement) = &replacement {
            matcher.replacements(piece, replacement, |_, made| all.replaced.extend(made));
        }
    }
    all
}

/// Holds one strategy alone, and the planner's mix of all, to the plain DFA on `plain`, which is the
/// same query.
fn check(rng: &mut Rng, query: &Query, plain: &Query, text: &[u8], case: &str) -> Outcome {
    let expected = outcome(plain, Tuning::default().only(&[]), text);
    let mut low = Tuning::default().with_low_thresholds();
    low.cache_budget = pick(rng, &[0, 20_000, 1 << 24, 1 << 24]);
    for alone in [None, Some(pick(rng, &ALONE)), Some(pick(rng, &ALONE))] {
        let found = outcome(query, alone.map_or(low, |alone| low.only(alone)), text);
        assert!(found == expected, "{case} by {alone:?} with {:?}", query.options());
    }
    expected
}

fn random_options(rng: &mut Rng) -> Options {
    let mut options = Options::default();
    options.case = pick(rng, &[Case::Sensitive, Case::Insensitive, Case::Smart]);
    options.boundary = pick(
        rng,
        &[Boundary::None, Boundary::None, Boundary::None, Boundary::Word, Boundary::Line],
    );
    options.unicode = rng.u32(..6) > 0;
    options.multiline = rng.u32(..4) == 0;
    options.crlf = pick(rng, &[Crlf::Auto, Crlf::Auto, Crlf::On, Crlf::Off]);
    options.terminator = if rng.u32(..8) == 0 { Terminator::Nul } else { Terminator::Newline };
    options
}

/// It may begin with text of another kind, so that the first sample misleads.
fn random_text(rng: &mut Rng, options: &Options) -> Vec<u8> {
    let mut text = pick(rng, &["", "zzzz zzzz\n", "жжжжжж\n", "a zzzzzzzzzzzzzzzzzzz\n"])
        .repeat(70)
        .into_bytes();
    text.extend(pick(rng, &[Text::NearlyAscii, Text::Unicode, Text::Damaged]).block(rng, 2000));
    let keeps = pick(rng, &[1, 1, 1, 40]);
    for byte in text.iter_mut().filter(|byte| **byte == b'\n') {
        *byte = if rng.u32(..keeps) == 0 { options.terminator.byte() } else { b' ' };
    }
    text
}

fn word(rng: &mut Rng, lengths: Range<usize>) -> String {
    let letters = ["a", "a", "a", "b", "b", "c", "k", "1", "-", " ", "é", "я", "語"];
    (0..rng.usize(lengths)).map(|_| pick(rng, &letters)).collect()
}

/// Checks the patterns that `pattern` makes, most of which must be valid and many of which must match.
fn check_patterns(seeds: u64, pattern: impl Fn(&mut Rng) -> String) {
    let (mut all, mut with_matches) = (0, 0);
    for_seeds(seeds, |rng| {
        let (options, pattern) = (random_options(rng), pattern(rng));
        all += 1;
        if let Ok(query) = parse(&Sources::one(&pattern), &options) {
            let text = random_text(rng, &options);
            with_matches +=
                usize::from(!check(rng, &query, &query, &text, &pattern).matches.is_empty());
        }
    });
    assert!(with_matches > all / 4, "{with_matches} of {all} says little");
}

#[test]
fn any_pattern_finds_what_the_plain_dfa_does() {
    check_patterns(600, |rng| {
        let grammar = Grammar { operators: rng.bool(), odd_atoms: true, look_around: rng.bool() };
        pick(rng, &["@", "@", "@", "^(@)", "^(@)$", r"@\Kb?"])
            .replace('@', &grammar.pattern(rng, 2))
    });
}

#[test]
fn literals_and_small_classes_find_what_the_plain_dfa_does() {
    const ATOMS: [&str; 14] = [
        "a",
        "b",
        "ab",
        "aba",
        "-",
        "[ab]",
        "[a-c1]",
        "(ab){2}",
        r"[\x00a]",
        "я",
        "(a|bc)",
        "(k|é)",
        "c?",
        "(ab){0,2}?",
    ];
    check_patterns(400, |rng| {
        let shapes =
            ["@", "@", "@|@", "@ & @", "@ & ~(@)", "(@|@) & ~(@) & @", r"@\w*@", "@.{0,9}@|@"];
        let parts = pick(rng, &shapes).split('@').map(String::from);
        let mut word = || (0..rng.usize(1..4)).map(|_| pick(rng, &ATOMS)).collect::<String>();
        parts.reduce(|all, part| all + &word() + &part).unwrap()
    });
}

#[test]
fn a_rule_set_finds_what_one_dfa_does() {
    check_patterns(120, |rng| {
        let grammar = Grammar { operators: false, odd_atoms: true, look_around: rng.u32(..4) == 0 };
        let plain_share = pick(rng, &[2, 8, 10]);
        let rule = |rng: &mut Rng| match rng.u32(..10) {
            share if share < plain_share => word(rng, 2..6) + pick(rng, &["", "", r"\b", "(?i:k)"]),
            9 => grammar.term(rng, 1) + "c",
            _ => [grammar.term(rng, 1), word(rng, 2..4), grammar.term(rng, 1)].concat(),
        };
        let count = pick(rng, &[3, 5, 11, 90]);
        let rules: Vec<String> = (0..count).map(|_| rule(rng)).collect();
        let shapes =
            ["@", "@", "@", r"\b(@)\b", "a?(@)[ab]", "(@) & ~(bb)", "(@ & .*a.*)b", "~(@)"];
        match rng.u32(..8) {
            0 => format!("~({})", rules.join(") & ~(")),
            _ => pick(rng, &shapes).replace('@', &rules.join("|")),
        }
    });
}

#[test]
fn rules_with_a_long_counted_tail_find_what_one_dfa_does() {
    check_patterns(60, |rng| {
        let rule = |rng: &mut Rng| {
            let [head, middle, end] = [1..3, 1..3, 0..2].map(|lengths| word(rng, lengths));
            let (class, least) = (pick(rng, &[".", "[^k]", r"[\w ]"]), rng.u32(10..16));
            let more = pick(rng, &["", ",", ",17"]);
            format!("{head}({middle})?{class}{{{least}{more}}}{end}")
        };
        (0..pick(rng, &[1, 4, 9])).map(|_| rule(rng)).collect::<Vec<_>>().join("|")
    });
}

#[test]
fn an_operation_on_whole_segments_finds_what_runs_do_under_any_line_ends() {
    check_patterns(200, |rng| {
        let grammar = Grammar { operators: false, odd_atoms: false, look_around: false };
        let [a, b] = [(); 2].map(|()| grammar.term(rng, 2));
        let operation =
            if rng.bool() { format!("~(.*{a})") } else { format!("(.*{a} & ~({b}.*))") };
        format!("{}^{operation}$", pick(rng, &["", "", "(?R)"]))
    });
}

#[test]
fn a_list_without_trees_finds_what_its_trees_do() {
    let mut with_matches = 0;
    for_seeds(30, |rng| {
        let mut options = random_options(rng);
        options.dialect = pick(rng, &[Dialect::Fixed, Dialect::Operators]);
        let (shortest, mut sources) = (rng.usize(1..6), Sources::default());
        sources.alternatives.extend((0..1000).map(|_| word(rng, shortest..shortest + 9)));
        sources.alternatives[7] += pick(rng, &["", "Я", r"\-"]);
        sources.and.extend(rng.bool().then(|| pick(rng, &["b+", "a.*c", "K"]).to_owned()));
        sources.not.extend(rng.bool().then(|| "cc".to_owned()));
        let listed = parse_for_search(&sources, &options).unwrap();
        assert!(listed.list(0).is_some());
        let (trees, text) = (parse(&sources, &options).unwrap(), random_text(rng, &options));
        with_matches +=
            usize::from(!check(rng, &listed, &trees, &text, "a list").matches.is_empty());
    });
    assert!(with_matches > 15, "{with_matches}");
}

/// What the engine has said that it does.
struct Said(Mutex<BTreeSet<String>>);

static SAID: Said = Said(Mutex::new(BTreeSet::new()));

thread_local!(static IS_LISTENING: std::cell::Cell<bool> = const { std::cell::Cell::new(false) });

impl log::Log for Said {
    fn enabled(&self, _: &log::Metadata) -> bool {
        IS_LISTENING.get()
    }

    fn log(&self, record: &log::Record) {
        if IS_LISTENING.get() {
            self.0.lock().unwrap().insert(record.args().to_string());
        }
    }

    fn flush(&self) {}
}

#[test]
fn every_change_of_course_is_crossed_and_changes_no_result() {
    log::set_logger(&SAID).unwrap();
    log::set_max_level(log::LevelFilter::Trace);
    IS_LISTENING.set(true);
    const PATTERNS: [&str; 16] = [
        "a[ab]{9}b$",
        "a.{9}$ & ~(a.{7}b$) & b(..)*.{5}$",
        "^~(.*a.{12})$",
        "(a[ab]{12}b{5}|[ab]{40}c)+",
        "a(..)*Z|a",
        "(?=.*k)a(?<=b.*)(?=.{5}b)",
        "(.{0,3}){4}(b)$",
        "a|b|c|ab",
        "ab.|ba.|cc.|kk+",
        r"b\w",
        "(aba|bab)c*",
        "aba & ~bab",
        r"[ab]{3}\d",
        "(?i)abk+",
        r"\w{9}",
        r"open \{[^}]*k\}|a",
    ];
    for_seeds(8, |rng| {
        for pattern in PATTERNS {
            let query = parse(&Sources::one(pattern), &Options::default()).unwrap();
            let text = random_text(rng, query.options());
            check(rng, &query, &query, &text, pattern);
        }
    });
    let said = SAID.0.lock().unwrap().iter().cloned().collect::<Vec<_>>().join("\n");
    let changes = [
        "by its rarest bytes",
        "by Teddy",
        "by bit streams",
        "which needs no scan",
        "each literal in turn",
        "prefilter: rests",
        "scan: a lazy DFA rests",
        "scan: the literals of all alternatives at once rests",
        "scan: partial derivatives as bit streams",
        "scan: bit-parallel",
        "scan: one term at a time",
        "scan: the operands between",
        "scan: a search for each line's first match",
        "and no automaton",
        "bytes in a row",
        "no filter pays",
        "the filter rests",
        "anchored runs, in place",
        "all starts marked",
        "anchored runs again",
        "in lockstep",
        "look-around: marked",
        "a wider beam",
    ];
    let missed: Vec<_> = changes.iter().filter(|&change| !said.contains(change)).collect();
    assert!(missed.is_empty(), "{missed:?}");
}

#[test]
fn a_required_string_ends_a_multiline_search_only_after_its_last_match() {
    let mut options = Options::default();
    options.multiline = true;
    for_seeds(100, |rng| {
        let pattern = pick(rng, &[r"open \{[^}]*rarely\}", r"open \{(?s:.){0,30}rarely(?=\n)"]);
        let query = parse(&Sources::one(pattern), &options).unwrap();
        let words = ["open {", "open {", "\n", "}", "rarely", "rarely}", "rare", " "];
        let text = "0123456789 -+ 9876543210 open {\n".repeat(20)
            + &(0..rng.usize(..30)).map(|_| pick(rng, &words)).collect::<String>();
        check(rng, &query, &query, text.as_bytes(), pattern);
    });
}

#[test]
fn the_plan_sees_through_and_to_the_rarest_term() {
    let query = parse(&Sources::one("the & ~slow & quartz"), &Options::default()).unwrap();
    let description = Program::new(query, Tuning::default()).describe();
    assert_eq!(description.prefilter, "`quartz` by its rarest bytes");
}
