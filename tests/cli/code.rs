//! The flags for source code, together with other flags.

use serde_json::Value;

use crate::harness::{Scratch, assert_says};
use crate::members::gzip;

const SOURCE: &str = "/* lock */\nint good(void) {\n  lock(); unlock();\n}\n\nint\nleaks(void) {\n  puts(\"unlock\"); /* lock(a) */ lock(b);\n}\n";

fn scratch() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("a.c", SOURCE);
    scratch
}

#[test]
fn a_match_that_starts_elsewhere_is_in_no_kind_of_output() {
    let (scratch, line) = (scratch(), r#"  puts("unlock"); /* lock(a) */ lock(b);"#);
    for (flags, wanted) in [
        (&["-o"][..], "lock(b)\n".to_owned()),
        (&["--count-matches"], "1\n".into()),
        (&["--top=5"], "1\tlock(b)\n".into()),
        (&["-r", "<$1>"], line.replace("lock(b)", "<b>") + "\n"),
        (&["--vimgrep"], format!("a.c:8:33:{line}\n")),
        (&["-U", "-e", r"never\n", "-or", "$1"], "b\n".into()),
        (&["--which", "-e", "puts"], format!("1:{line}\n")),
        (
            &["--color=always", "--colors=match:none", "--colors=match:fg:red", "-o"],
            "\x1b[0m\x1b[31mlock(b)\x1b[0m\n".into(),
        ),
    ] {
        scratch
            .run(&[&["--in=code", "-e", r"lock\((\w)\)", "a.c"], flags].concat())
            .prints(&wanted);
    }
    scratch
        .run(&["--in=code", "--which", "-e", r"\(a", "-e", r"\(b", "a.c"])
        .prints(&format!("2:{line}\n"));
    scratch
        .run(&["--in=strings,comments", "-no", r"\w*lock", "a.c"])
        .prints("1:lock\n8:unlock\n8:lock\n");
}

#[test]
fn a_match_that_starts_elsewhere_hides_no_other() {
    scratch().run(&["--in=code", "-o", r"lock\(\w.*;", "a.c"]).prints("lock(b);\n");
    scratch().run(&["--in=comments", "-oU", r"lock \*/\n\w+", "a.c"]).prints("lock */\nint\n");
}

#[cfg(feature = "pcre2")]
#[test]
fn the_limit_on_starts_holds_for_pcre2_s_terms() {
    scratch().run(&["-P", "--in=code", "-or$1", r"lock\((\w)\1?\)", "a.c"]).prints("b\n");
    scratch().run(&["--in=strings", "-o", r#"puts\(\K"\w+"#, "a.c"]).prints("\"unlock\n");
}

#[test]
fn functions_work_with_json_and_vimgrep() {
    let (scratch, query) =
        (scratch(), ["--scope=function", "--in=code", "-w", "lock & ~unlock", "a.c"]);
    let messages = |flag: &str| {
        let out = scratch.run(&[&["--json", flag], &query[..]].concat()).out;
        let all = out.lines().map(|line| serde_json::from_str::<Value>(line).unwrap());
        let describe = |it: Value| {
            let (kind, data) = (it["type"].as_str()?, &it["data"]);
            Some(format!(
                "{kind} {} {}",
                data["line_number"].as_u64()?,
                data["submatches"].as_array()?.len()
            ))
        };
        Vec::from_iter(all.filter_map(describe))
    };
    assert_eq!(messages("-n"), ["match 8 1"]);
    assert_eq!(messages("--show-function"), ["context 7 0", "match 8 1"]);
    assert_eq!(messages("-W"), ["context 7 0", "match 8 1", "context 9 0"]);
    let run = scratch.run(&[&["--vimgrep", "--show-function"], &query[..]].concat());
    assert!(run.out.starts_with("a.c=7=leaks(void) {\na.c:8:33:"), "{run:?}");
    scratch
        .run(&["--vimgrep", "--scope=function", "~puts", "a.c"])
        .prints("a.c:2:1:int good(void) {\n");
}

#[test]
fn a_limit_on_lines_keeps_the_function_whole() {
    let wanted = "2:int good(void) {\n3-  lock(); unlock();\n4:}\n";
    scratch().run(&["-nW", "-m1", r"good|\}", "a.c"]).prints(wanted);
    scratch()
        .run(&["-nWU", r"\{\n  lock", "a.c"])
        .prints("2:int good(void) {\n3:  lock(); unlock();\n4-}\n");
}

#[test]
fn the_type_of_a_file_gives_its_language() {
    let scratch = Scratch::new();
    for name in ["t/a.py", "t/b.inc", "t/c.properties", "t/script"] {
        scratch.write(name, "x = 1 # x\n");
    }
    scratch.write("t/blob.bin", "x\0");
    scratch.write("z.py.gz", gzip(b"x # x\n"));
    let list = |flags: &[&str]| scratch.run(&[&["--in=comments", "-l", "x"], flags].concat());
    let run = list(&["t"]);
    assert_says(&run, 0, &["note: 3 files were left out, such as t/b.inc"]);
    assert_eq!(run.out, "t/a.py\n");
    assert_eq!(list(&["--type-add=py:*.inc", "t"]).out, "t/a.py\nt/b.inc\n");
    assert_eq!(list(&["-tsh", "t/script", "t/b.inc"]).out, "t/script\n");
    assert_eq!(list(&["--files-without-match", "t"]).out, "");
    list(&["-z", "z.py.gz"]).prints("z.py.gz\n");
    assert_says(
        &scratch.filter(&["--scope=function", "x"], "x\n"),
        1,
        &["<stdin> was left out", "-t py"],
    );
    scratch.run(&["-W", "--show-function", "x", "t/b.inc"]).prints("x = 1 # x\n");
}

#[test]
fn a_script_of_no_type_has_the_language_of_its_interpreter() {
    // Each language finds another number of comments in this.
    let text = "a#x\n# x\n// x\n// x\n// x\n";
    for (first_line, count) in [
        ("#!/bin/sh -e", "1\n"),
        ("#! /usr/bin/env bash\r", "1\n"),
        ("#!/usr/bin/env -S A=b python3.12 -u", "2\n"),
        ("#!/usr/local/bin/node", "3\n"),
        ("#!/usr/bin/perl", ""),
        ("#!", ""),
    ] {
        let (scratch, script) = (Scratch::new(), format!("{first_line}\n{text}"));
        scratch.write("run.in", &script);
        for name in ["run.in", "-"] {
            let run = scratch.filter(&["--in=comments", "-c", "x", name], &script);
            assert_eq!((&*run.out, run.errors.contains("left out")), (count, count.is_empty()));
        }
    }
}

#[test]
fn a_value_or_a_combination_with_no_meaning_is_refused_by_name() {
    for (arguments, names) in [
        (&["--in=code,comment"][..], "use one of: code, comments, strings"),
        (&["--in="], "use one of"),
        (&["--near=1:"], "as in 0:3"),
        (&["--scope=function", "--near=2"], "--scope function cannot be used with --near"),
        (&["--scope=function", "-U"], "cannot be used with -U"),
        (&["--in=code", "--since=1h"], "--in cannot be used with --since"),
        (&["--max-total=1", "--top=1"], "--max-total cannot be used with --top"),
    ] {
        assert_says(&scratch().run(&[arguments, &["a", "a.c"]].concat()), 2, &[names]);
    }
}

#[test]
fn a_budget_goes_with_each_kind_of_output() {
    let scratch = Scratch::new();
    ["a", "b", "c"].iter().for_each(|name| _ = scratch.write(name, "x x\nx\n-\n-\n"));
    for (flags, wanted, rest) in [
        (&["--max-total=3", "--heading"][..], "a\nx x\nx\n\nb\nx x\n", "3 more lines in 2 files"),
        (&["--max-total=2", "-IA1"], "x x\nx\n-\n", "4 more lines in 2 files"),
        (&["--max-total=1", "-Io"], "x\nx\n", "5 more lines in 3 files"),
        (
            &["--max-total=5", "-IU", "-e", r"x\nx"],
            "x x\nx\nx x\nx\nx x\n",
            "1 more line in 1 file",
        ),
        (&["--max-total=0"], "", "6 more lines in 3 files"),
        (&["--max-total=2", "-l"], "a\nb\n", "1 more file"),
        (&["--max-total=1", "--count-matches"], "a:3\n", "2 more files"),
    ] {
        let run = scratch.run(&[flags, &["-e", "x"]].concat());
        let errors = format!("xgrep: --max-total left out {rest}\n");
        assert_eq!((run.status, &*run.out, run.errors), (0, wanted, errors));
    }
    scratch.run(&["--max-total=2", "x", "a"]).prints("x x\nx\n");
    let json = scratch.run(&["--max-total=1", "--json", "x"]).out;
    let kinds =
        json.lines().map(|line| serde_json::from_str::<Value>(line).unwrap()["type"].clone());
    assert_eq!(Vec::from_iter(kinds), ["begin", "match", "end", "summary"]);
}

#[test]
fn a_flag_that_has_no_effect_gets_a_note() {
    let scratch = Scratch::new();
    assert_says(
        &scratch.filter(&["-c", "--top=3", "x"], "x\n"),
        0,
        &["-c has no effect, since --top"],
    );
    assert_says(
        &scratch.filter(&["--top=3", "-c", "x"], "x\n"),
        0,
        &["--top has no effect, since -c"],
    );
    scratch.filter(&["-l", "-c", "--", "x"], "x\n").prints("1\n");

    let list = "a.c\nvendor/b.py\nd.py\n";
    list.lines().for_each(|name| _ = scratch.write(name, "x\n"));
    let search =
        |flags: &[&str]| scratch.filter(&[&["-l", "--files-from=-", "x"], flags].concat(), list);
    for (flag, wanted) in [
        ("-tpy", "vendor/b.py\nd.py\n"),
        ("-Tpy", "a.c\n"),
        ("-g*.c", "a.c\n"),
        ("-g!vendor", "a.c\nd.py\n"),
        ("-g!vendor/**", "a.c\nd.py\n"),
    ] {
        let run = search(&[flag]);
        let fix = run.errors.trim_end().split_once(", write ").expect(flag).1.replace('\'', "");
        assert_eq!(run.out, list);
        search(&Vec::from_iter(fix.split(' '))).prints(wanted);
    }
    search(&["-Tgo"]).prints(list);
}
