//! Which patterns get which note, and with which fix.

use fastrand::Rng;
use xgrep_engine::Regex;
use xgrep_syntax::{Boundary, Dialect, Options, Sources, parse};

use crate::notes::{Circumstances, Subject};

const SCRIPT: Circumstances = Circumstances {
    stops_early: false,
    printed_fields: Vec::new(),
    wide_scope: false,
    function_scope: false,
    invert: false,
    uses_matches: false,
    replacement: None,
    kinds: None,
    counts_texts: false,
    context: 0,
    lists_files: false,
    quiet: false,
    is_by_time: false,
    reads_file: false,
    watched: false,
    globs_for_members: Vec::new(),
};

fn watched() -> Circumstances {
    Circumstances { watched: true, ..SCRIPT }
}

/// All the notes of a search that finds nothing.
fn all(sources: &Sources, options: &Options, circumstances: Circumstances) -> Vec<String> {
    let query = &parse(sources, options).unwrap();
    let subject = Subject { sources, query, circumstances: &circumstances };
    let later = [subject.note_on_finding_nothing(), subject.reminder_of_operators()];
    subject.notes().into_iter().chain(later.into_iter().flatten()).collect()
}

fn notes(pattern: &str, circumstances: Circumstances) -> Vec<String> {
    all(&Sources::one(pattern), &Options::default(), circumstances)
}

fn with(adjust: fn(&mut Options), pattern: &str) -> Vec<String> {
    let mut options = Options::default();
    adjust(&mut options);
    all(&Sources::one(pattern), &options, SCRIPT)
}

#[track_caller]
fn assert_note(notes: &[String], cause: &str, fix: &str) {
    assert!(matches!(notes, [note] if note.contains(cause) && note.ends_with(fix)), "{notes:?}");
}

#[test]
fn each_mistake_gets_one_note_with_its_cause_and_a_fix() {
    for (pattern, cause, fix) in [
        ("foobar & ~foo", "every line that has 'foobar' has 'foo' too", r"'foobar & ~\bfoo\b'"),
        ("disk full & ~disk", "no line can match", "'disk & ~disk full'"),
        ("^GET & ^PUT", "no line has both '^GET' and '^PUT'", "'^GET|^PUT'"),
        ("x(foo & bar)", "'foo & bar' can never match", "'x(.*foo.* & .*bar.*)'"),
        (r"\b(R&D|IBM)\b", "'R&D' can never match", r"'\b(R\&D|IBM)\b'"),
        ("x((a & .)b|(c & d))", "'c & d' can never match", r"'x((a & .)b|(.*c.* & .*d.*))'"),
        (r"\s*&\s*", "every line matches", r"'\s*\&\s*'"),
        ("foo~(bar)", "'~(bar)' excludes no line", "'foo~(bar.*)$'"),
        ("ERROR.*~(timeout)", "excludes no line", "'ERROR~(.*timeout.*)$'"),
        ("a.*~(x|y).*b", "excludes no line", "'a~(.*(x|y).*)b'"),
        ("x([a-z]+ & ~(if))", "excludes no line", r"'x([a-z]+ & ~(if))\b'"),
        ("~(GET|PUT) /api", "covers only that group", "'~((GET|PUT) /api)'"),
        ("x & (?i)~(a)b", "covers only that group", "'x & (?i)~((a)b)'"),
        ("ERROR &~disk", "was read as text", "'ERROR & ~disk'"),
        ("A && ~ B", "was read as text", "'A & ~B'"),
        ("A & ~ B", "was read as text", "'A & ~B'"),
        ("-it's &~x", "read as text", r"-e '-it'\''s & ~x'"),
        ("a\tb &~x", "read as text", r"$'a\x09b & ~x'"),
    ] {
        assert_note(&notes(pattern, SCRIPT), cause, fix);
    }
    assert_note(&with(|it| it.one_term = true, "~(foo)"), "every line", "'^~(.*foo.*)$'");
    assert_note(&with(|it| it.one_term = true, "foo & bar"), "never", "'.*foo.* & .*bar.*'");
}

#[test]
fn sound_patterns_get_no_note_even_at_a_terminal_and_when_nothing_is_found() {
    let patterns: Vec<&str> = include_str!("sound.txt").lines().collect();
    assert!(patterns.len() >= 200);
    let nagged: Vec<_> = patterns.iter().map(|&it| (it, notes(it, watched()))).collect();
    let nagged: Vec<_> = nagged.iter().filter(|(_, notes)| !notes.is_empty()).collect();
    assert!(nagged.is_empty(), "{nagged:#?}");
}

#[test]
fn a_tight_bar_gets_no_note_where_both_readings_select_the_same_lines() {
    assert_eq!(notes("timeout|timed & time", SCRIPT), [""; 0]);
    assert_note(&notes("late|timeout & time", SCRIPT), "binds", "'(late|timeout) & time'");
}

#[test]
fn a_fix_keeps_the_numbers_of_the_groups_that_a_replacement_uses() {
    let replacing = Circumstances { uses_matches: true, replacement: Some("$2".into()), ..SCRIPT };
    assert_note(&notes(r"=~(a),(\d)", replacing), "run on", r"'=(?:[^,]* & ~(a)),(\d)'");
}

#[test]
fn reminders_are_only_for_a_terminal() {
    let only_matches = |circumstances| Circumstances { uses_matches: true, ..circumstances };
    assert_note(&notes("2>&1", watched()), "read as \"and\"", r"'2>\&1'");
    assert_note(&notes("!ready", watched()), "read as text", "'~ready'");
    assert_note(&notes("A && B", watched()), "read as text", "'A & B'");
    assert_note(&notes(r"\w+ & ~b", only_matches(watched())), "choose lines", r"'\b(\w+ & ~b)\b'");
    for pattern in ["2>&1", "A && B", "a & ~b", "foo~(bar)", "!ready"] {
        assert_eq!(notes(pattern, only_matches(SCRIPT)), [""; 0], "{pattern}");
    }
}

#[test]
fn what_holds_for_one_line_is_not_said_of_more() {
    let wider = Circumstances { wide_scope: true, ..SCRIPT };
    assert_eq!(notes("^GET & ^PUT", wider.clone()), [""; 0]);
    assert_note(&notes("x(a & b)", wider), "never", "'x(.*a.* & .*b.*)'");
    assert_eq!(with(|it| it.multiline = true, r"x(a\nb & [^c]+)"), [""; 0]);
    assert_eq!(with(|it| it.multiline = true, "foobar & ~foo").len(), 1);
    assert_eq!(notes(r"(?-u:\xFF) & ~a", SCRIPT), [""; 0]);
}

#[test]
fn a_fix_names_the_one_of_several_patterns_that_it_replaces() {
    let sources = Sources { not: vec!["foo".into()], ..Sources::one("foobar") };
    assert_note(&all(&sources, &Options::default(), SCRIPT), "no line", r"'\bfoo\b' for 'foo'");
}

#[test]
fn a_reference_gets_one_note_at_a_terminal_too() {
    for (pattern, fix) in [
        ("Vec<&String>", r"'Vec<\&String>'"),
        (r"f\(a, ?&b\)", r"'f\(a, ?\&b\)'"),
        (r"[(,]\s*&x", r"'[(,]\s*\&x'"),
        (r"lock\(&a\)&unlock & x", r"'lock\(\&a\)\&unlock & x'"),
    ] {
        assert_note(&notes(pattern, watched()), "an opening bracket", fix);
    }
}

#[test]
fn whole_tokens_get_no_note_under_the_word_flag() {
    let tokens = r"C\+\+ C# --force -f \$HOME @user foo\(\) \[ERROR\] \(void\) Vec<T> -> == TODO: \./run
        wait\.\.\. i-- foo\(? foo\(\w* a\.b \d+\.\d+ \S+ .*foo.* [-+]?\d+ {10.0.0.0/8} ^\s*foo foo;";
    let phrases = ["x =", "x ==", "= x", r"else \{", r"gcc & ~--force", r"free & ~free\(\)"];
    for pattern in tokens.split_whitespace().chain(phrases) {
        assert_eq!(with(|it| it.boundary = Boundary::Word, pattern), [""; 0], "{pattern}");
    }
    let mut options = Options::default();
    options.boundary = Boundary::Word;
    let listed = Circumstances { reads_file: true, ..SCRIPT };
    assert_eq!(all(&Sources::one(r"foo\("), &options, listed), [""; 0]);
}

#[test]
fn a_multiline_search_whose_parts_agree_gets_no_note() {
    for pattern in [
        r"foo & ~bar",
        r"^\s*foo\n & ~bar",
        r"foo(?=\n.*x) & ~bar",
        r"f\([^;]*; & ~^\s*//",
        r"f\([^;]*; & ~f\([^;]*SHARED[^;]*;",
        r"a\nb | c & ~d",
        r"SHARED & f\([^;]*;",
        r"(?s)f\(([^;]* & ~(.*SHARED.*));",
        r"f\(([^;\n]* & ~(.*SHARED.*));",
        r"f\(([^;]* & .*);",
        r"f\(([^;]* & \w+ & ~(x));",
        r"/\*~(.*\*/.*)\*/",
    ] {
        assert_eq!(with(|it| it.multiline = true, pattern), [""; 0], "{pattern}");
    }
    let dot_all = |it: &mut Options| (it.multiline, it.dot_matches_newline) = (true, true);
    assert_eq!(with(dot_all, r"f\(([^;]* & ~(.*SHARED.*));"), [""; 0]);
}

#[test]
fn an_escaped_bar_is_no_mistake_in_fixed_text_or_in_what_is_excluded() {
    assert_eq!(with(|it| it.dialect = Dialect::Fixed, r"a\|b"), [""; 0]);
    let sources = Sources { not: vec![r"a\|b".into()], ..Sources::one("x") };
    assert_eq!(all(&sources, &Options::default(), SCRIPT), [""; 0]);
    assert_note(&with(|it| it.dialect = Dialect::Plain, r"a\|b"), "grep's", "'a|b'");
}

#[test]
fn no_pattern_makes_a_note_panic_under_any_flags() {
    let pieces = r#"a é \( \) ( ) (?: (?i) (?x) (?&) (?<n> (?= \| | & ~ ~( =~ "~ " , < -> \. . * *? + {2}
        \{ \} {1..5} [^;]* \s \n \b $ # \Q \d [(é]"#;
    let pieces: Vec<&str> = pieces.split_whitespace().chain([" ", " & ", " & ~", " | "]).collect();
    let mut rng = Rng::with_seed(1);
    for _ in 0..6000 {
        let mut options = Options::default();
        options.boundary = if rng.bool() { Boundary::Word } else { Boundary::None };
        (options.multiline, options.pcre2) = (rng.bool(), rng.u8(..8) == 0);
        options.one_term = rng.u8(..8) == 0;
        options.dialect =
            [Dialect::Fixed, Dialect::Plain].get(rng.usize(..8)).copied().unwrap_or_default();
        let filters = rng.usize(..2);
        let mut pattern =
            || -> String { (0..rng.usize(..8)).map(|_| *rng.choice(&pieces).unwrap()).collect() };
        let mut sources = Sources::one(&pattern());
        sources.not.extend((0..filters).map(|_| pattern()));
        if parse(&sources, &options).is_ok() {
            all(&sources, &options, watched());
        }
    }
}

#[test]
fn a_question_past_the_budget_is_left_unsaid() {
    assert_eq!(notes("a.{2}b & ~(a.{2}[bc])", SCRIPT).len(), 1);
    assert_eq!(notes("a[ab]{9000}c & ~(a.{9000}[cd])", SCRIPT), [""; 0]);
}

#[test]
fn on_random_patterns_a_note_is_true_and_its_fix_parses() {
    const PIECES: [&str; 24] = [
        " | ", "!", " AND ", "é", "(?i)", "[|]", "(?<!a)", r"\b", "a", "b", "ab", ".*", " & ",
        " & ", "&", "~", "~(a)", "~(b.*)", "(", ")", "|", " ", "^", r"\ ",
    ];
    let lines = ["", "a", "b", "ab", "ba", "a b", " ", "x", "abab", "~", "&", "bb a"];
    let (mut rng, mut claims) = (Rng::with_seed(1), 0);
    for _ in 0..3000 {
        let pattern: String = (0..rng.usize(1..8)).map(|_| rng.choice(PIECES).unwrap()).collect();
        let Ok(engine) = Regex::new(&pattern) else { continue };
        for note in notes(&pattern, watched()) {
            if note.ends_with("add -F") {
                continue;
            }
            let fix = note.rsplit('\'').nth(1).unwrap();
            assert!(Regex::new(fix).is_ok() && fix != pattern, "{pattern:?}: {note}");
            for (claim, verdict) in [("no line can", false), ("every line matches", true)] {
                if note.starts_with(claim) {
                    claims += 1;
                    assert!(
                        lines.iter().all(|line| engine.is_match(line.as_bytes()) == verdict),
                        "{pattern:?}"
                    );
                }
            }
        }
    }
    assert!(claims > 50);
}
