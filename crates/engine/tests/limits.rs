//! Patterns and texts at the edge of what is allowed. The tests of linear time count the steps of the
//! DFAs, which a build with debug assertions does.

use std::ops::ControlFlow;

use xgrep_engine::lines::{Matcher, Program, Replacement, Shown, Tuning};
use xgrep_engine::{Regex, RegexBuilder};
use xgrep_syntax::{Options, Sources, parse, parse_for_search};

fn program(sources: &Sources) -> Program {
    Program::new(parse(sources, &Options::default()).unwrap(), Tuning::default())
}

fn count_matches(matcher: &mut Matcher, line: &[u8]) -> usize {
    let mut count = 0;
    matcher.matches(line, Shown::Matches, |_| {
        count += 1;
        ControlFlow::Continue(())
    });
    count
}

/// Runs `search` on a text of `length` bytes, and holds it to so many steps for each of them.
fn in_steps<T>(per_byte: u64, length: usize, case: &str, search: impl FnOnce() -> T) -> T {
    #[cfg(debug_assertions)]
    let before = xgrep_engine::lines::steps_taken();
    let result = search();
    #[cfg(debug_assertions)]
    {
        let steps = (xgrep_engine::lines::steps_taken() - before) / length as u64;
        assert!((1..=per_byte).contains(&steps), "{case} takes {steps} steps for each byte");
    }
    let _ = (per_byte, length, case);
    result
}

fn letters(rng: &mut fastrand::Rng, length: usize) -> String {
    (0..length).map(|_| rng.lowercase()).collect()
}

#[test]
fn a_literal_of_a_million_characters_is_found() {
    for literal in [letters(&mut fastrand::Rng::with_seed(1), 1_000_000), "a".repeat(1_000_000)] {
        let mut matcher = program(&Sources::one(&literal)).matcher();
        assert_eq!(matcher.count(format!("-{literal}-\n{}\n", &literal[1..]).as_bytes(), false), 1);
    }
}

#[test]
fn a_hundred_thousand_alternatives_are_found() {
    let mut rng = fastrand::Rng::with_seed(2);
    let words: Vec<String> = (0..100_000).map(|_| letters(&mut rng, 8)).collect();
    let line = format!("{} {} 12345678\n", words[0], words[99_999]);
    let mut matcher = program(&Sources::one(&words.join("|"))).matcher();
    assert_eq!(matcher.count(line.as_bytes(), false), 1);
    assert_eq!(count_matches(&mut matcher, line.as_bytes()), 2);
}

#[test]
fn a_thousand_terms_are_all_heeded() {
    let terms: Vec<_> = (1000..2000).map(|number| format!("~{number}")).collect();
    let mut matcher = program(&Sources::one(&terms.join(" & "))).matcher();
    let lines: String = (990..2010).map(|number| format!("{number}\n")).collect();
    assert_eq!(matcher.count(lines.as_bytes(), false), 20);
}

#[test]
fn excluded_terms_have_no_limit_and_required_ones_have() {
    let joined = |sign: &str, count: usize| {
        let terms: Vec<_> = (0..count).map(|number| format!("{sign}w{number}x")).collect();
        parse_for_search(&Sources::one(&terms.join(" & ")), &Options::default())
    };
    let count = |query| Program::new(query, Tuning::default()).matcher().count(b"w7x\nw7\n", false);
    assert_eq!(count(joined("~", 20_000).unwrap()), 1);
    assert_eq!(count(joined("", 10_000).unwrap()), 0);
    assert!(joined("", 10_001).unwrap_err().to_string().contains("limit of 10000"));
}

#[test]
fn the_deepest_nesting_fits_a_small_stack() {
    for (open, close, depth) in [
        ("(", ")", 249),
        ("(a", ")*", 80),
        ("(a|b", ")+", 60),
        ("~(a", ")", 120),
        ("(a* & b*", ")*", 80),
    ] {
        let program =
            program(&Sources::one(&format!("x{}a{}", open.repeat(depth), close.repeat(depth))));
        let line = format!("x{}\n", "a".repeat(40));
        assert_eq!(program.matcher().count(line.as_bytes(), false), 1, "{open}");
        assert_eq!(count_matches(&mut program.matcher(), line.as_bytes()), 1, "{open}");
    }
}

#[test]
fn a_long_row_of_optional_parts_is_matched() {
    let regex = Regex::new(&format!("^{}c", "a?b?".repeat(20_000))).unwrap();
    assert_eq!(regex.find(b"abbac").map(|found| found.range()), Some(0..5));
}

#[test]
fn finding_all_matches_of_a_line_is_linear() {
    for pattern in [".*[^A-Z]|[A-Z]", "(..)*[^A-Z]|[A-Z]", "A(.*[^A-Z] & .*)?"] {
        let mut matcher = program(&Sources::one(pattern)).matcher();
        let count = in_steps(20, 10_000, pattern, || count_matches(&mut matcher, &[b'A'; 10_000]));
        assert_eq!(count, 10_000, "{pattern}");
    }
}

#[test]
fn a_dead_end_stops_only_the_state_that_met_it() {
    let (ours, theirs) =
        (Regex::new("a(...)*b|a").unwrap(), regex::bytes::Regex::new("a(...)*b|a").unwrap());
    for length in 200..206 {
        let text = [&vec![b'a'; length][..], b"baa"].concat();
        assert!(
            ours.find_iter(&text)
                .map(|found| found.range())
                .eq(theirs.find_iter(&text).map(|found| found.range()))
        );
    }
}

#[test]
fn a_tiny_cache_gives_the_same_matches() {
    let mut rng = fastrand::Rng::with_seed(3);
    let text: Vec<u8> = (0..5_000).map(|_| if rng.bool() { b'a' } else { b'b' }).collect();
    let ours = RegexBuilder::new("a[ab]{12}bbb").cache_budget(1000).build().unwrap();
    let theirs = regex::bytes::Regex::new("a[ab]{12}bbb").unwrap();
    assert!(
        ours.find_iter(&text)
            .map(|found| found.range())
            .eq(theirs.find_iter(&text).map(|found| found.range()))
    );
}

#[test]
fn matches_are_found_where_the_backward_run_has_millions_of_states() {
    let mut rng = fastrand::Rng::with_seed(4);
    let text: Vec<u8> = (0..30_000).map(|_| if rng.bool() { b'a' } else { b'b' }).collect();
    // With the second, trying every place soon costs too much as well.
    for pattern in ["a[ab]{30}b", "a[ab]{30}b{5}|[ab]{600}c"] {
        let (ours, theirs) =
            (Regex::new(pattern).unwrap(), regex::bytes::Regex::new(pattern).unwrap());
        let expected = theirs.find_iter(&text).map(|found| found.range());
        assert!(ours.find_iter(&text).map(|found| found.range()).eq(expected), "{pattern}");
    }
}

#[test]
fn groups_round_an_operation_are_replaced() {
    let program = program(&Sources::one(r"(?<key>\w+)=(\S+ & ~(.*x.*))"));
    let (mut matcher, mut found, mut out) = (program.matcher(), Vec::new(), Vec::new());
    let line = b"k=v\xE9x\r\n";
    matcher.matches(line, Shown::Matches, |one| {
        found.push(one);
        ControlFlow::Continue(())
    });
    matcher.replace(line, found[0], &Replacement::new(b"$2:${key}$", &program).unwrap(), &mut out);
    assert_eq!(out, b"v\xE9:k$");
}

#[test]
fn runs_that_read_to_the_end_are_linear_whatever_the_budget() {
    let line = "a".repeat(10_000);
    for pattern in ["a(.{20})*b|a", "a((.{11})*|(.{13})*|(.{17})*|(.{19})*)b|a", "(a.*b)?"] {
        for budget in [0, 1 << 20] {
            let regex = RegexBuilder::new(pattern).cache_budget(budget).build().unwrap();
            let expected = line.len() + usize::from(pattern.ends_with('?'));
            let count =
                in_steps(150, line.len(), pattern, || regex.find_iter(line.as_bytes()).count());
            assert_eq!(count, expected, "{pattern}");
        }
    }
}

#[test]
fn look_arounds_that_read_to_the_ends_are_linear() {
    let line = format!("<{}>\n", "a".repeat(10_000));
    for pattern in
        ["a(?=.*>)", "(?<=<.*)a", "(?<!>.*)a(?!.*<)", "(?=((?<=<a*)a)*>)a", r"\K(?=a*>)a"]
    {
        let mut matcher = program(&Sources::one(pattern)).matcher();
        assert_eq!(matcher.count(line.as_bytes(), false), 1, "{pattern}");
        let count =
            in_steps(40, line.len(), pattern, || count_matches(&mut matcher, line.as_bytes()));
        assert_eq!(count, 10_000, "{pattern}");
    }
}

#[test]
fn finding_the_groups_of_all_matches_is_linear() {
    let text = "a".repeat(10_000);
    for pattern in ["(a)(.*b)?", "(a.*b)|(a)", "(a)(?=a*$)", "^((a)|b)*$"] {
        let regex = xgrep_engine::text::Regex::new(pattern).unwrap();
        let last = in_steps(40, text.len(), pattern, || regex.captures_iter(&text).last().unwrap());
        assert_eq!(last.iter().flatten().last().unwrap().range(), 9_999..10_000, "{pattern}");
    }
}

#[test]
fn a_line_of_a_table_is_read_once_for_its_match_and_its_groups() {
    let regex = xgrep_engine::text::Regex::new(r"^(\d+);([^;]*);(\w+)$").unwrap();
    let line = format!("12;{};end", "x".repeat(1000));
    regex.captures(&line);
    assert_eq!(&in_steps(1, line.len(), "one pass", || regex.captures(&line).unwrap())[3], "end");
}

#[test]
fn a_term_is_not_found_again_for_each_match_of_a_list_that_overlaps_it() {
    let mut sources = Sources::default();
    sources.alternatives.extend((0..1000).map(|number| format!("ab{}", "c".repeat(number % 2))));
    sources.and.push("b.*|c".into());
    let query = parse_for_search(&sources, &Options::default()).unwrap();
    let (mut matcher, line) =
        (Program::new(query, Tuning::default()).matcher(), "ab ".repeat(3000));
    let mut count = 0;
    in_steps(10, line.len(), "a list", || {
        matcher.matches(line.as_bytes(), Shown::Highlights, |_| {
            count += 1;
            ControlFlow::Continue(())
        })
    });
    assert_eq!(count, 3000);
}

#[test]
fn deep_and_long_rows_of_look_arounds_are_matched() {
    let deep = format!("{}(?!(?!a)){}", "(?=.(?<=".repeat(15), ".))".repeat(15));
    for pattern in [format!("{deep}."), format!("{}a", "(?!b)c?".repeat(3_000))] {
        let mut matcher = program(&Sources::one(&pattern)).matcher();
        assert_eq!(matcher.count(b"xay\nxby\n", false), 1);
        assert_eq!(count_matches(&mut matcher, b"xaya\n"), 2);
    }
}
