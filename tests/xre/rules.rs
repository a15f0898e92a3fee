//! Patterns from files, and `xre redundant`.

use serde_json::{Value, json};
use xgrep_engine::Regex;

use crate::{Run, printed, run};

fn with_input(arguments: &[&str], input: &str) -> Run {
    run(env!("CARGO_BIN_EXE_xre"), arguments, input).unwrap()
}

fn findings(rules: &[&str], flags: &[&str]) -> Vec<Value> {
    let run = with_input(&[&["redundant", "--json", "-f", "-"], flags].concat(), &rules.join("\n"));
    run.out.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

#[test]
fn redundant_names_each_finding_and_goes_on_past_a_bad_rule() {
    let rules = "disk \\d+ full\ndisk [0-9]+ full$\n(bad\nx^y\n\ndisk \\d\\d* full\nok\nok\n";
    let run = with_input(&["redundant", "-f", "-"], rules);
    let named: Vec<&str> = run.out.lines().filter(|line| !line.starts_with(' ')).collect();
    let expected = [
        "-:2: covered by line 1",
        "-:3: cannot be read: regex parse error:",
        "-:4: can never match",
        "-:5: blank, which selects every line under xgrep -f (--comments skips it)",
        "-:6: duplicate of line 1",
        "-:8: duplicate of line 7",
        "4 of 8 rules can go",
    ];
    assert_eq!((run.status, &named[..]), (2, &expected[..]));
    assert_eq!(with_input(&["redundant", "-f", "-"], "ab\nb\n").status, 1);
    assert_eq!(with_input(&["redundant", "-f", "-"], "a\nb\n").status, 0);
}

#[test]
fn a_covered_rule_is_given_a_rule_that_stays() {
    let place = |line, rule| json!({"file": "-", "line": line, "rule": rule});
    let found = findings(&["ab", "abc", "a"], &[]);
    assert_eq!(found.iter().map(|it| &it["by"]).collect::<Vec<_>>(), [&place(3, "a"); 2]);
    assert_eq!((&found[1]["kind"], &found[1]["line"]), (&json!("covered"), &json!(2)));
}

#[test]
fn flags_change_how_rules_are_read() {
    for (rules, flag) in [(["a", "A"], "-i"), (["a & b", "&"], "--plain")] {
        assert_eq!((findings(&rules, &[]).len(), findings(&rules, &[flag]).len()), (0, 1));
    }
    let commented = findings(&["# (", "", "a", "a"], &["--comments"]);
    assert_eq!((commented.len(), &commented[0]["by"]["line"]), (1, &json!(3)));
}

#[test]
fn a_rule_past_the_limit_is_named_and_the_rest_are_checked() {
    let found = findings(&["x{50}", "ab", "b"], &["--max-states", "20"]);
    let kinds: Vec<_> = found.iter().map(|it| it["kind"].as_str().unwrap()).collect();
    assert_eq!(kinds, ["undecided", "covered"]);
}

#[test]
fn the_rules_that_stay_select_the_same_lines_and_none_covers_another() {
    let mut rng = fastrand::Rng::with_seed(1);
    let lines: Vec<String> = (0..=7)
        .flat_map(|length| (0..3_u32.pow(length)).map(move |number| (length, number)))
        .map(|(length, n)| {
            (0..length).map(|at| ['a', 'b', '-'][(n / 3_u32.pow(at) % 3) as usize]).collect()
        })
        .collect();
    for _ in 0..8 {
        let pieces = ["a", "b", "-", "a+", "[ab]", "(a|-)", r"\b", "b?"];
        let mut rule = || {
            let body: String = (0..3).map(|_| rng.choice(pieces).unwrap()).collect();
            rng.choice([format!("^{body}$"), format!("^{body}"), body + " & ~--"]).unwrap()
        };
        let rules: Vec<String> = (0..14).map(|_| rule()).collect();
        let selected = |rule: &String| -> Vec<bool> {
            let regex = Regex::new(rule).unwrap();
            lines.iter().map(|line| regex.is_match(line.as_bytes())).collect()
        };
        let sets: Vec<_> = rules.iter().map(selected).collect();
        let within = |a: usize, b: usize| sets[a].iter().zip(&sets[b]).all(|(a, b)| a <= b);
        let mut staying: Vec<usize> = (0..rules.len()).collect();
        let texts: Vec<&str> = rules.iter().map(String::as_str).collect();
        for finding in findings(&texts, &["--alphabet", "ab-"]) {
            let index = |place: &Value| place["line"].as_u64().map(|line| line as usize - 1);
            let rule = index(&finding).unwrap();
            match index(&finding["by"]) {
                Some(by) => assert!(within(rule, by), "{finding}"),
                None => assert!(!sets[rule].contains(&true), "{finding}"),
            }
            staying.retain(|&other| other != rule);
        }
        assert!(
            (0..rules.len()).all(|rule| staying.iter().any(|&by| within(rule, by))),
            "{rules:?}"
        );
        for &rule in &staying {
            assert!(staying.iter().all(|&by| by == rule || !within(rule, by)), "{rules:?}");
        }
    }
}

#[test]
fn a_file_takes_the_place_of_any_pattern() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("rules");
    std::fs::write(&file, "ab\r\nc+ & ~(cc)\r\n").unwrap();
    let file = file.to_str().unwrap();
    printed(&["equiv", "-f", file, "ab|c|ccc+"]);
    printed(&["equiv", "-f", file, "-f", file]);
    printed(&["subset", "ab", "-f", file]);
    assert_eq!(crate::xre(&["subset", "-f", file, "ab"]).status, 1);
    assert_eq!(printed(&["derive", "-i", "-f", file, "A"]), "[Bb]\n");
    assert!(crate::xre(&["equiv", "-f", file]).errors.contains("two patterns"));
    assert!(with_input(&["empty", "-f", "-"], "a\n(\n").errors.starts_with("xre: -:2: "));
    assert_eq!(with_input(&["empty", "-f", "-"], "").status, 0);
}
