//! The limits on patterns, and small versions of the hard cases of `docs/limits.md`.

use fastrand::Rng;

use crate::harness::{Run, Scratch, XGREP};

/// Runs xgrep with at most `mib` MiB of memory, which counts its threads' stacks too.
pub(crate) fn within(mib: usize, scratch: &Scratch, arguments: &[&str]) -> Run {
    let script = format!(r#"ulimit -d {} && exec "$0" "$@""#, mib << 10);
    scratch.command("sh").args(["-c", &script, XGREP]).args(arguments).output().unwrap().into()
}

fn random(rng: &mut Rng, letters: &str, length: usize) -> String {
    (0..length).map(|_| char::from(*rng.choice(letters.as_bytes()).unwrap())).collect()
}

/// Checks that `pattern` selects the `lines` that pass `oracle`, with the usual cache and a tiny one.
#[track_caller]
fn assert_selects(pattern: &str, lines: &[String], oracle: impl Fn(&str) -> bool) {
    let scratch = Scratch::new();
    scratch.write("pattern", pattern);
    scratch.write("text", lines.join("\n"));
    let wanted: Vec<_> = lines.iter().filter(|line| oracle(line)).collect();
    assert!(!wanted.is_empty() && wanted.len() < lines.len());
    for cache in ["--dfa-size-limit=32M", "--dfa-size-limit=64K"] {
        let run = within(256, &scratch, &[cache, "-f", "pattern", "text"]);
        assert!(
            run.status == 0 && run.out.lines().eq(wanted.iter().copied()),
            "{cache}: {}",
            run.errors
        );
    }
}

#[test]
fn a_pattern_past_a_limit_is_refused_with_the_limit_named() {
    let nested = |open: &str, depth| format!("{}a{}", open.repeat(depth), ")".repeat(depth));
    let scratch = Scratch::new();
    for (pattern, limit) in [
        (nested("(", 251), "250"),
        (nested("~(", 100_000), "250"),
        ("a{100001}".into(), "limit of 100000"),
        ("((a{1000}){1000}){1000}".into(), "--regex-size-limit"),
    ] {
        scratch.write("pattern", pattern);
        let run = scratch.filter(&["-f", "pattern"], "a\n");
        assert!(run.status == 2 && run.errors.contains(limit), "{limit}: {}", run.errors);
    }
    scratch.filter(&[&nested("(", 250)], "a\n").prints("a\n");
    scratch.filter(&["a|b{100000}"], "a\n").prints("a\n");
}

#[test]
fn a_long_list_of_words_is_found_as_lines_or_as_alternatives() {
    let rng = &mut Rng::with_seed(1);
    let words: Vec<_> = (0..6_000).map(|_| random(rng, "abcdefgh", 6)).collect();
    let lines: Vec<_> = (0..100).map(|_| random(rng, "abcdefgh", 20)).collect();
    for separator in ["\n", "|"] {
        let has_word = |line: &str| words.iter().any(|word| line.contains(word));
        assert_selects(&words.join(separator), &lines, has_word);
    }
}

#[test]
fn a_long_literal_is_found() {
    let literal = random(&mut Rng::with_seed(2), "abcdefgh", 50_000);
    let lines = [format!("-{literal}-"), literal[1..].to_owned()];
    assert_selects(&literal, &lines, |line| line.contains(&literal));
}

#[test]
fn a_long_count_of_a_large_class_is_found() {
    let lines: Vec<_> = (495..505).map(|length| "é".repeat(length)).collect();
    assert_selects(r"\w{500}", &lines, |line| line.chars().count() >= 500);
}

#[test]
fn patterns_with_millions_of_states_select_the_right_lines() {
    let rng = &mut Rng::with_seed(3);
    let lines: Vec<_> = (0..500).map(|_| random(rng, "ab", 99)).collect();
    assert_selects("a[ab]{30}b$", &lines, |line| {
        line[67..].starts_with('a') && line.ends_with('b')
    });
    assert_selects("^~(.*a.{24})$", &lines, |line| line[74..].starts_with('b'));
}

#[test]
fn twenty_terms_select_the_lines_that_have_them_all() {
    let rng = &mut Rng::with_seed(4);
    let terms: Vec<_> = ('a'..='t').map(|letter| format!("{letter}{letter}")).collect();
    let mut line = || (0..60).map(|_| rng.choice(&terms).unwrap().as_str()).collect::<String>();
    let lines: Vec<_> = (0..500).map(|_| line()).collect();
    assert_selects(&terms.join(" & "), &lines, |line| terms.iter().all(|term| line.contains(term)));
}

#[test]
fn a_long_line_needs_less_than_three_times_its_length() {
    const MIB: usize = 12;
    let scratch = Scratch::new();
    let pieces = (MIB << 20) / 128;
    let line = format!("{}needle", " ".repeat(122)).repeat(pieces) + "\n";
    scratch.write("long", line.repeat(2));
    let coloured = line.len() + pieces * "\x1b[0m\x1b[1m\x1b[31m\x1b[0m".len();
    for (flag, length) in [("-N", line.len()), ("-o", pieces * 7), ("--color=always", coloured)] {
        for threads in ["-j1", "-j2"] {
            let run = within(3 * MIB, &scratch, &[flag, threads, "needle", "long"]);
            assert_eq!((run.status, run.out.len()), (0, 2 * length), "{flag}: {}", run.errors);
        }
    }
}

#[test]
fn output_does_not_pile_up_when_every_line_matches() {
    let scratch = Scratch::new();
    let text = format!("{}\n", "needle ".repeat(30)).repeat(150_000);
    scratch.write("text", &text);
    let run = within(text.len() >> 20, &scratch, &["-j2", "needle", "text", "text"]);
    assert_eq!((run.status, run.out.lines().count()), (0, 300_000), "{}", run.errors);
}

#[test]
fn a_line_that_does_not_fit_in_memory_is_an_error_for_its_file_alone() {
    let scratch = Scratch::new();
    scratch.write("long", "needle\n".to_owned() + &"needle".repeat(6 << 20));
    scratch.write("short", "needle\n");
    let run = within(24, &scratch, &["-j1", "needle", "long", "short"]);
    assert_eq!((run.status, &*run.out), (2, "long:needle\nshort:needle\n"));
    assert!(run.errors.starts_with("xgrep: long: not enough memory"), "{}", run.errors);
}

#[test]
fn a_unit_or_match_that_does_not_fit_in_memory_is_an_error_for_its_file_alone() {
    let scratch = Scratch::new();
    scratch.write("short", "a\nz\n");
    // The first is too large to hold. The second fits, but a list of its lines or matches does not.
    for mib in [40, 5] {
        scratch.write("large", "a\n".repeat(mib << 19) + "z\n");
        for (flags, fits) in [
            (&["-c", "--scope=paragraph", "a & z"][..], true),
            (&["-c", "--record-start=^#", "a & z"], true),
            (&["-Uc", r"a(?s:.*)z"], true),
            (&["-o", "--record-start=^#", "a & z"], false),
            (&["-Uo", r"\Ax|a"], false),
            (&["-U", "-r$0$0$0", r"a\n"], false),
            (&["--near=100000000", "a & z"], false),
            (&["--scope=file", "a & z"], false),
        ] {
            let run = within(32, &scratch, &[&["-j1"], flags, &["large", "short"]].concat());
            let wanted =
                if fits && mib == 5 { (0, "") } else { (2, "xgrep: large: not enough memory") };
            assert!(
                run.status == wanted.0
                    && run.errors.starts_with(wanted.1)
                    && run.out.contains("short:"),
                "{flags:?} on {mib} MiB: {}",
                run.errors
            );
        }
    }
}

#[test]
fn the_matches_of_a_long_line_take_no_memory() {
    const LENGTH: usize = 1 << 20;
    let scratch = Scratch::new();
    scratch.write("long", "a".repeat(LENGTH) + "\n");
    let count = format!("{}\n", LENGTH + 1);
    for (flags, length) in [
        (&["--which", "-o", "-e", "b", "-e", "a"][..], 4 * LENGTH),
        (&["-Uc", r"a|\n"], count.len()),
        (&["-U", "--count-matches", r"a|\n"], count.len()),
        (&["-U", r"a|\n"], LENGTH + 1),
    ] {
        let run = within(16, &scratch, &[&["-j1"], flags, &["long"]].concat());
        assert_eq!((run.status, run.out.len()), (0, length), "{flags:?}: {}", run.errors);
    }
}

#[cfg(feature = "pcre2")]
#[test]
fn a_long_list_of_back_references_takes_memory_in_proportion() {
    let scratch = Scratch::new();
    scratch.write("rules", (0..3000).map(|it| format!("key{it}=(\\w+) \\1\n")).collect::<String>());
    scratch.write("log", "key7=a b\nkey1234=a a\nother\nkey2999=b b\n");
    let run = within(128, &scratch, &["-j1", "-Pf", "rules", "log"]);
    run.prints("key1234=a a\nkey2999=b b\n");
}

/// In quadratic time each of these would take hours, which the harness takes for a hang.
#[test]
fn telling_the_patterns_of_a_long_line_apart_ends() {
    let scratch = Scratch::new();
    scratch.write("long", "ab ".repeat(200_000) + "\n");
    for (patterns, number) in [([r"\w+ & ~z", "foo"], 1), (["b.*", "ab"], 2)] {
        let live = scratch.live(&["--which", "-o", "-e", patterns[0], "-e", patterns[1], "long"]);
        live.exit().prints(&format!("{number}:ab\n").repeat(200_000));
    }
}
