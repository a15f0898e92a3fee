//! The meaning of patterns, files, notes, scopes and flags, as cases in `examples.jsonl`.
//!
//! A case gives `args`, the `input` in some `encoding`, the `output` and the `exit` status.
//! It may name another `program`, `files` to make first, and what they hold `after`.
//! `zone` is the time zone, if not UTC.
//! `stderr`, where present, must occur in standard error; when it is empty, standard error is too.
//! The outputs of the `flags` cases are those of ripgrep 15.

use serde_json::Value;

use crate::harness::{Scratch, XGREP, XRG};
use crate::members::{gzip, pack};

fn encode(text: &str, encoding: &str) -> Vec<u8> {
    match encoding {
        "utf-8" => text.into(),
        "utf-8-sig" => format!("\u{FEFF}{text}").into(),
        "latin-1" => text.chars().map(|c| u8::try_from(c).unwrap()).collect(),
        "utf-16" => encode(&format!("\u{FEFF}{text}"), "utf-16-le"),
        "utf-16-le" => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        _ => panic!("unknown encoding {encoding}"),
    }
}

/// The bytes of a file of the kind that its name says.
fn packed(name: &str, content: &Value) -> Vec<u8> {
    match content {
        Value::Object(members) => {
            let members = members.iter().map(|(name, content)| (&**name, packed(name, content)));
            pack(name, &members.collect::<Vec<_>>())
        }
        text if name.ends_with(".gz") => gzip(text.as_str().unwrap().as_bytes()),
        text => text.as_str().unwrap().into(),
    }
}

fn check(area: &str) {
    let lines = include_str!("examples.jsonl").lines();
    let cases = lines.map(|line| serde_json::from_str::<Value>(line).unwrap());
    let cases: Vec<_> = cases.filter(|case| case["area"] == area).collect();
    assert!(!cases.is_empty());
    for case in cases {
        let text = |key: &str| case[key].as_str();
        let arguments = case["args"].as_array().unwrap().iter().filter_map(Value::as_str);
        let input = encode(text("input").unwrap_or_default(), text("encoding").unwrap_or("utf-8"));
        let scratch = Scratch::new().in_zone(text("zone").unwrap_or("UTC"));
        for (name, content) in case["files"].as_object().into_iter().flatten() {
            scratch.write(name, packed(name, content));
        }
        let program = if text("program") == Some("xrg") { XRG } else { XGREP };
        let run = scratch.filter_by(program, &arguments.collect::<Vec<_>>(), &input);
        let errors_fit = match text("stderr") {
            Some("") => run.errors.is_empty(),
            wanted => run.errors.contains(wanted.unwrap_or_default()),
        };
        assert!(
            errors_fit && case["output"] == run.out && case["exit"] == run.status,
            "{case}\n{run:?}"
        );
        for (name, content) in case["after"].as_object().into_iter().flatten() {
            assert_eq!(
                *content,
                std::fs::read_to_string(scratch.path().join(name)).unwrap(),
                "{case}"
            );
        }
    }
}

#[test]
fn patterns_mean_what_the_examples_say() {
    check("patterns");
}

#[test]
fn files_read_as_the_examples_say() {
    check("files");
}

#[test]
fn notes_come_where_the_examples_say() {
    check("notes");
}

#[test]
fn xrg_reads_as_the_examples_say() {
    check("xrg");
}

#[test]
fn advice_comes_where_the_examples_say() {
    check("advice");
}

#[test]
fn scopes_mean_what_the_examples_say() {
    check("scopes");
}

#[test]
fn flags_print_what_the_examples_say() {
    check("flags");
}

#[test]
fn ranges_match_what_the_examples_say() {
    check("ranges");
}

#[test]
fn counts_are_what_the_examples_say() {
    check("top");
}

#[test]
fn lines_and_lists_are_shaped_as_the_examples_say() {
    check("shaping");
}

#[test]
fn archives_open_as_the_examples_say() {
    check("archives");
}

#[test]
fn look_around_means_what_the_examples_say() {
    check("look");
}

#[cfg(feature = "pcre2")]
#[test]
fn pcre2_s_syntax_means_what_the_examples_say() {
    check("pcre");
}

/// Each pattern is also valid in the usual syntax, with another meaning.
#[cfg(not(feature = "pcre2"))]
#[test]
fn without_pcre2_a_term_that_needs_it_is_an_error() {
    for arguments in [["-P", "a++a"], ["--engine=auto", "(?=a)a++a"]] {
        let run = Scratch::new().filter_by(XRG, &arguments, b"aaa\n");
        crate::harness::assert_says(&run, 2, &["lacks the feature `pcre2`"]);
    }
}

#[test]
fn ranges_take_values_whole_as_the_examples_say() {
    check("values");
}

#[test]
fn times_are_read_as_the_examples_say() {
    check("time");
}

#[test]
fn fields_are_tested_as_the_examples_say() {
    check("fields");
}

#[test]
fn mended_faults_stay_mended() {
    check("mended");
}

#[test]
fn code_is_searched_as_the_examples_say() {
    check("code");
}

#[test]
fn files_are_changed_as_the_examples_say() {
    check("write");
}
