//! `-P` through the command: the scopes, the threads, and lines that PCRE2 gives up on.

use crate::harness::{Scratch, XRG};

/// PCRE2 needs exponential time to see that [`hard_line`] does not have it.
const HARD: &str = r"^(a+)+\1(b|c)\2";

fn hard_line() -> String {
    format!("{}bc\n", "a".repeat(60))
}

#[test]
fn a_line_that_is_given_up_on_is_named_in_every_scope() {
    let scratch = Scratch::new();
    let filler = "some other line\n".repeat(50_000);
    scratch.write("log", format!("aabb\n{filler}{}{filler}aacc\n", hard_line()));
    for flags in
        [&["-n"][..], &["-c"], &["-j1"], &["-vc"], &["--scope=paragraph", "-c"], &["--near=2"]]
    {
        let run = scratch.run(&[flags, &["-P", HARD, "log"]].concat());
        assert_eq!((run.status, run.errors.lines().count()), (2, 1), "{flags:?}: {run:?}");
        assert!(run.errors.contains("log: PCRE2 gave up on line 50002"), "{flags:?}: {run:?}");
    }
    assert_eq!(scratch.run(&["-Pn", HARD, "log"]).out, "1:aabb\n100003:aacc\n");
    for flags in [&["-U", HARD][..], &["--record-start", HARD, "aabb"]] {
        let run = scratch.run(&[&["-Pc"], flags, &["log"]].concat());
        assert!(run.status == 2 && run.errors.contains("PCRE2 gave up on line"), "{run:?}");
    }
}

#[test]
fn a_multiline_search_goes_on_after_the_line_that_it_gives_up_on() {
    let input = format!("aabb\nother\n{}aacc\n", hard_line());
    let run = Scratch::new().filter(&["-PUn", HARD], &input);
    assert_eq!((run.status, &*run.out), (2, "1:aabb\n4:aacc\n"));
    assert!(run.errors.contains("on line 3") && run.errors.lines().count() == 1, "{run:?}");
}

#[test]
fn bounds_hold_round_a_term_of_which_derivatives_know_nothing() {
    for pattern in ["(?a)foo", "(?xx)foo", r"fo\C", "(?r:foo)"] {
        let input = "foo\nx foo x\nfoods\n";
        Scratch::new().filter(&["-Pw", pattern], input).prints("foo\nx foo x\n");
        Scratch::new().filter(&["-Px", pattern], input).prints("foo\n");
    }
}

#[test]
fn what_only_pcre2_takes_is_an_error_that_names_the_flag() {
    for pattern in ["(?a)a", "(?ir)a", "(?xx)a", "a{,2}", r"[\ba]", r"\p{Xan}", r"\p{L&}"] {
        let run = Scratch::new().filter(&[pattern], "a\n");
        assert!(run.status == 2 && run.errors.contains("add -P"), "{pattern}: {run:?}");
        Scratch::new().filter(&["-P", pattern], "a\n").prints("a\n");
    }
    for pattern in ["(?z)a", r"\p{Nothing}"] {
        assert!(!Scratch::new().filter(&[pattern], "a\n").errors.contains("-P"), "{pattern}");
    }
}

#[test]
fn a_line_after_the_limit_is_no_error() {
    let input = format!("aabb\n{}", hard_line());
    Scratch::new().filter(&["-P", "-m1", HARD], &input).prints("aabb\n");
    Scratch::new().filter(&["-Pq", HARD], &input).prints("");
}

#[test]
fn giving_up_on_a_later_match_names_its_line() {
    let input = format!("-\naabb {}", hard_line());
    let run = Scratch::new().filter(&["-Po", &HARD[1..]], &input);
    assert!(run.status == 2 && run.out == "aabb\n" && run.errors.contains("on line 2"), "{run:?}");
}

#[test]
fn terms_of_both_engines_meet_in_scopes_and_replacements() {
    let run = |arguments: &[&str], input| Scratch::new().filter(arguments, input);
    run(&["-P", "--scope=paragraph", r"(\d)\1 & ERROR"], "ERROR\n11\n\nERROR\n12\n")
        .prints("ERROR\n11\n");
    run(&["-PU", "-r", "$1", r"(\w+)\n\1\b"], "ab\r\nab\r\nc\r\n").prints("ab\r\n");
    run(&["-Po", "-r", "$1", r"(?<=(\w)=)\d"], "a=1 b=2\n").prints("a\nb\n");
    run(&["--engine=auto", "-or", "$1", r"(?<=(\w)=)\d"], "a=1\n").prints("a\n");
    run(&["-Po", "--which", "-e", "b+", "-e", r"(\d)\1"], "11 bb 12\n").prints("2:11\n1:bb\n");
    run(&["-P", r"(?&){5..7} & (\w)\1"], "aa 6\naa 8\nab 6\n").prints("aa 6\n");
}

/// Each output is that of ripgrep 15.
#[test]
fn xrg_reads_what_ripgrep_gives_to_pcre2_as_pcre2_does() {
    for (arguments, input, output) in [
        (&["--engine=auto", "-o", r"(?<=\<)\w+"][..], &b"<div>\nfoo\n"[..], "div\n"),
        (&["--engine=auto", "-o", r"a++\Ka|b"], b"aab\n", "b\n"),
        (&["--engine=auto", "-o", r"\<a"], b"<a\n", "a\n"),
        (&["-Pwc", "foo"], b"foo\xe9\n\xe9foo\nfood\n", "2\n"),
        (&["-Pwc", r"f(o)\1"], b"foo\xe9\n\xe9foo\nfood\n", "2\n"),
        (&["-Pwc", "--", "-x"], b"\xe9-x\na-x\n", "1\n"),
        (&["-SP", r"foo\x42"], b"FOOBAR\n", "FOOBAR\n"),
        (&["-SP", r"foo\p{Lu}"], b"FOOBAR\nfooBAR\n", "fooBAR\n"),
        (&["-SP", r"(\w)\1"], b"aA\n", "aA\n"),
        (&["-PUn", r"\w\n^"], b"a\nb\n", "1:a\n"),
        (&["-PUn", r"\w\n(?!^)"], b"a\nb\n", "2:b\n"),
        (&["-PUn", r"(\w)\n^\1?"], b"a\nb\n", "1:a\n"),
        (&["-Pc", "--null-data", "^$"], b"a\n\0\0b\n\nc\0", "2\0"),
        (&["-P", r"[\N{ U+1234 }]|\N{ U+61}\N{ 2 }"], "ሴ\nabc\nab\n".as_bytes(), "ሴ\nabc\n"),
        (&["-P", "[[:<:]]+b"], b"ab\na b\n:]b\n", "a b\n:]b\n"),
        (&["-P", "a[[:>:]]*"], b"ab\na b\n", "a b\n"),
        (&["-P", r"(?xx)[\d- ]|[ ]a]"], b"1\n-\n \n]\n", "1\n-\n]\n"),
    ] {
        let run = Scratch::new().filter_by(XRG, arguments, input);
        assert_eq!((&*run.out, &*run.errors), (output, ""), "{arguments:?}");
    }
    Scratch::new().filter(&["--engine=auto", "-o", r"(?<=\<)\w+"], "foo\n").prints("foo\n");
}

#[test]
fn the_version_is_that_of_the_library_that_is_linked() {
    // PCRE2 can test its own version in a pattern.
    let scratch = Scratch::new();
    let said = scratch.run(&["--pcre2-version"]).out;
    let version = said.split(' ').nth(1).unwrap();
    let pattern = format!("(?(VERSION={version})same|other)");
    scratch.filter(&["-P", &pattern], "same\nother\n").prints("same\n");
}

#[test]
fn both_engines_take_a_combining_accent_for_part_of_a_word() {
    for pattern in [r"^\w+$", r"^\w++$"] {
        Scratch::new().filter(&["-cP", pattern], "cafe\u{301}\n").prints("1\n");
    }
}
