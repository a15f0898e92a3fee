//! Each command's output, exit status and refusals.

use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};

use serde_json::{Value, json};

use crate::{printed, xre};

#[track_caller]
fn witness(arguments: &[&str]) -> String {
    let run = xre(arguments);
    assert_eq!(run.status, 1, "{}", run.errors);
    serde_json::from_str(run.out.lines().last().unwrap()).unwrap()
}

#[track_caller]
fn refusal(arguments: &[&str]) -> String {
    let run = xre(arguments);
    assert_eq!((run.status, &*run.out), (2, ""), "{arguments:?}");
    run.errors
}

#[test]
fn a_no_ends_with_a_shortest_witness_as_json() {
    assert_eq!(witness(&["equiv", "a*", "a+"]), "");
    assert_eq!(witness(&["subset", r#"x["\\]+"#, r#"x"+"#]), "x\\");
    assert_eq!(witness(&["empty", r"\t\d{2}"]), "\t00");
    assert!(printed(&["subset", "a+", "a*"]).starts_with("yes"));
}

#[test]
fn equiv_says_which_pattern_has_the_witness() {
    assert!(xre(&["equiv", "a*", "a+"]).out.contains("first"));
    assert!(xre(&["equiv", "a+", "a*"]).out.contains("second"));
}

#[test]
fn lines_and_alphabet_change_the_answer_and_may_stand_anywhere() {
    assert!(printed(&["empty", "ab & bc"]).contains("--lines"));
    assert_eq!(witness(&["--lines", "empty", "ab & bc"]), "abc");
    assert_eq!(witness(&["equiv", "~(a*)", ".*b.*"]), "c");
    printed(&["equiv", "~(a*)", ".*b.*", "--alphabet", "ab"]);
}

#[test]
fn an_answer_that_lines_would_turn_says_so() {
    assert!(printed(&["equiv", "ERROR & timeout", "WARN & disk"]).contains("--lines"));
    assert!(xre(&["subset", "error: .*", "error"]).out.contains("the answer is yes"));
    assert!(!printed(&["equiv", "a & b", "b & a"]).contains("--lines"));
}

#[test]
fn lines_may_end_in_crlf() {
    assert_eq!(witness(&["equiv", "--lines", r"a\s", r"a[\s\r]"]), "a\r");
    assert_eq!(witness(&["empty", "--lines", r"^a$ & \r"]), "a\r");
    printed(&["empty", "--lines", r"^a.$ & ^a\r & ~(\r\r)"]);
    assert_eq!(printed(&["example", "--lines", "^a$", "-n", "3"]), "a\na\r\n");
    printed(&["trace", "--lines", "done$", "done\r"]);
}

#[test]
fn a_witness_is_ascii_where_it_can_be_and_escaped_where_not() {
    assert_eq!(witness(&["equiv", "(?i)k|ab", "[kK]"]), "ab");
    assert_eq!(witness(&["equiv", r"\s", "[ ]"]), "\t");
    assert!(xre(&["equiv", "(?i)k", "[kK]"]).out.ends_with("\"\\u212a\"\n"));
}

#[test]
fn an_alphabet_that_looks_like_a_range_gets_a_note() {
    let three = xre(&["example", ".", "-n", "9", "--alphabet", "a-z"]);
    assert_eq!(three.out, "a\nz\n-\n");
    assert!(three.errors.contains("--alphabet-class '[a-z]'"), "{}", three.errors);
    assert_eq!(printed(&["example", ".", "-n", "9", "--alphabet-class", "[a-c]"]), "a\nb\nc\n");
    printed(&["example", ".", "--alphabet", "ab-"]);
}

#[test]
fn a_trace_moves_its_points_through_assertions() {
    let trace = printed(&["trace", r"^a\b.", "a-"]);
    assert_eq!(trace, "start  ^•a\\b.\n\"a\"    ^a\\b•.\n\"-\"    ^a\\b.•\nmatched\n");
    assert!(xre(&["trace", r"a\b.", "ab"]).out.contains("\"a\"    a\\b.\n"));
    assert!(printed(&["trace", r"(\w+ & ~(if))\b.*", "ix y"]).contains("\"x\"    \\w*\\b.*\n"));
}

#[test]
fn the_papers_further_constructions_are_printed() {
    let marked = "(a₁b₂|b₃)*a₄b₅";
    for format in ["table", "dot", "json"] {
        let arguments = ["automaton", "(ab|b)*ab", "--kind", "position", "--format", format];
        assert!(printed(&arguments).contains(marked), "{format}");
    }
    let equations =
        |kind, pattern| printed(&["equations", pattern, "--kind", kind, "--alphabet", "a"]);
    assert_eq!(equations("partial", "a*a"), "E0 = a E0 | a E1  # a*a\nE1 = ()           # ()\n");
    assert!(printed(&["equations", "a*b", "--kind", "thompson"]).starts_with("E0 = E1 | E3 "));
    // A member for each subset of {a*a, ε}, and that of {a*a} is the pattern itself.
    assert_eq!(equations("support", "~(a*a)").lines().count(), 4);
}

#[test]
fn look_around_is_decided_and_exported() {
    printed(&["equiv", "--lines", "^(?=.*a)(?!.*b)", "a & ~b"]);
    printed(&["equiv", "--lines", r"(?<=id=)\d", r"id=\K\d+"]);
    assert_eq!(witness(&["subset", "--lines", "foo", "foo(?!bar)"]), "foobar");
    assert_eq!(printed(&["plain", "(?!b)[a-c]x(?<!cx)"]), "ax\n");
    assert_eq!(printed(&["reverse", "a(?=b)[bc]"]), "ba\n");
    assert!(refusal(&["automaton", "(?=a).", "--kind", "partial"]).contains("look-around"));
}

#[test]
fn example_stops_where_the_language_does() {
    assert_eq!(printed(&["example", "x|yy?", "-n", "9"]), "x\ny\nyy\n");
    assert_eq!(printed(&["example", r"\d+"]), "0\n");
    let none = xre(&["example", "a & b"]);
    assert_eq!((none.status, &*none.out), (1, ""));
}

#[test]
fn rewritings_print_one_expression_a_line() {
    assert_eq!(printed(&["normal", "(a|b|a)(c*)* & ~(~(.*))"]), "[ab]c*\n");
    assert_eq!(printed(&["reverse", r"^ab+\b{end}"]), "\\b{start}b+a$\n");
    assert_eq!(printed(&["derive", "abc|abd", "ab"]), "[cd]\n");
    assert_eq!(printed(&["derive", "abc|abd", "ab", "--partial"]), "c\nd\n");
    assert_eq!(printed(&["derive", "a-b", "a"]), "\\-b\n");
    assert_eq!(printed(&["equations", "ab*"]), "E0 = a E1       # ab*\nE1 = b E1 | ()  # b*\n");
}

#[test]
fn trace_tells_how_the_match_ended() {
    let ending = |text| {
        let run = xre(&["trace", "ab+", text]);
        (run.status, run.out.lines().last().unwrap().to_owned())
    };
    assert_eq!(ending("abb"), (0, "matched".into()));
    assert_eq!(ending("a"), (1, "no match: the text ends too soon".into()));
    assert_eq!(ending("abxb"), (1, "no match: died at character 3, \"x\"".into()));
}

#[test]
fn json_has_the_start_the_states_and_the_transitions() {
    let automaton = |kind| -> Value {
        serde_json::from_str(&printed(&["automaton", r#""+"#, "--kind", kind, "--format", "json"]))
            .unwrap()
    };
    let expected = json!({
        "start": [0],
        "states": [{"id": 0, "label": "\"+", "accepting": false}, {"id": 1, "label": "\"*", "accepting": true}],
        "transitions": [{"from": 0, "on": "\"", "to": 1}, {"from": 1, "on": "\"", "to": 1}],
    });
    assert_eq!(automaton("derivative"), expected);
    assert_eq!(automaton("thompson")["transitions"][1], json!({"from": 1, "on": null, "to": 0}));
    assert_eq!(automaton("continuation")["states"][1]["positions"], json!([1]));
}

#[test]
fn mermaid_labels_hold_no_markup() {
    let chart = printed(&["automaton", r#""<b>`"#, "--format", "mermaid"]);
    assert!(chart.contains(r##"s0("#34;#60;b#62;#96;")"##), "{chart}");
    assert!(chart.contains(r##"s0 -->|"#34;"| s1"##), "{chart}");
}

#[test]
fn a_census_follows_its_seed_and_counts_what_passes_the_limit() {
    let row = |more: &[&str]| -> Value {
        serde_json::from_str(&printed(&[&["census", "--samples", "200", "--json"], more].concat()))
            .unwrap()
    };
    assert_eq!(row(&["--seed", "7"]), row(&["--seed", "7"]));
    assert_ne!(row(&["--seed", "7"])["support"], row(&["--seed", "8"])["support"]);
    assert_eq!(row(&["--size", "2"])["max"]["partial_derivatives"], 1);
    let limited = row(&["--max-states", "10"]);
    assert!(limited["past_limit"]["support"].as_u64().unwrap() > 0);
    assert_eq!(limited["max"]["support"], 10);
}

#[test]
fn a_refusal_names_the_way_out() {
    let cases: [(&[&str], &str); 12] = [
        (&["automaton", ".*a.{20}", "--max-states", "50"], "--max-states"),
        (&["plain", "~(.*a.{9}b.*)", "--max-states", "50"], "--max-states"),
        (&["automaton", "~a", "--kind", "position"], "derivative, minimal, partial"),
        (&["plain", "é", "--ascii"], "drop --ascii"),
        (&["plain", r"\p{Han}", "--dialect", "ere"], "--dialect"),
        (&["empty", "a", "--alphabet-class", "a-z"], "[a-z ]"),
        (&["automaton", "a", "--quotient"], "--kind continuation"),
        (&["automaton", "a", "--kind", "partial", "--complete"], "--kind derivative"),
        (&["derive", "a", "c", "--alphabet", "ab"], "--alphabet"),
        (&["empty", "a", "--alphabet", ""], "--alphabet ab"),
        (&["census", "--size", "0"], "1..=1000"),
        (&["census", "--lines"], "--letters"),
    ];
    for (arguments, way_out) in cases {
        assert!(refusal(arguments).contains(way_out), "{arguments:?}");
    }
}

#[test]
fn a_bad_pattern_gets_no_advice_that_only_xgrep_can_follow() {
    let deep = "(".repeat(300) + &")".repeat(300);
    for pattern in ["(", r"a\nb", "(a{9999}){9999}", &deep] {
        let message = refusal(&["normal", pattern]);
        assert!(message.contains("regex parse error") && !message.contains(" -"), "{message}");
    }
}

#[test]
fn the_longest_and_deepest_patterns_do_not_overflow_the_stack() {
    for kind in ["partial", "support", "position", "continuation", "pointed", "thompson"] {
        assert_ne!(
            xre(&["automaton", "a{1999}", "--kind", kind, "--max-states", "2001"]).status,
            1
        );
    }
    let deep = "a~(".repeat(120) + &")".repeat(120);
    assert!(printed(&["derive", &deep, "aaa"]).starts_with("~("));
}

#[test]
fn a_closed_pipe_ends_it_quietly() {
    let mut command = Command::new(env!("CARGO_BIN_EXE_xre"));
    command
        .args(["example", ".*", "-n", "99999999999"])
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    assert_eq!(BufReader::new(child.stdout.take().unwrap()).lines().nth(1).unwrap().unwrap(), "a");
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), &output.stderr[..]), (Some(0), &b""[..]));
}
