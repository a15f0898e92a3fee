//! What has no oracle: which engine runs a term, what is refused, and giving up.

use xgrep_engine::lines::{Replacement, UndecidedLog};
use xgrep_syntax::{Boundary, Options, Sources, parse};

use crate::{options, ours, program};

fn selected(pattern: &str, options: &Options, text: &str) -> String {
    let mut lines = Vec::new();
    program(&Sources::one(pattern), options).unwrap().matcher().select(
        text.as_bytes(),
        false,
        &mut lines,
    );
    lines.into_iter().map(|line| &text[line]).collect()
}

fn error(pattern: &str) -> String {
    program(&Sources::one(pattern), &options()).unwrap_err().to_string()
}

#[test]
fn what_is_regular_stays_with_derivatives() {
    let regular = r"\h\R\Qa.b\E\Z (?#note)\e\101\o{102} (?'n'a)\v\<[a&&b] [[:alpha:]]\N (a*)*b\K
        (?<=a+)b(?!c) (*UCP)(*pla:a)\p{Greek} (?x)a{,2}#note \u00e9 (?-u)\xE9 \p{Letter}";
    for pattern in regular.split_whitespace() {
        assert!(
            !program(&Sources::one(pattern), &options()).unwrap().has_foreign_terms(),
            "{pattern}"
        );
    }
}

#[test]
fn rules_go_to_pcre2_one_by_one() {
    let mut alternatives: Vec<String> = (0..1900).map(|rule| format!(r"rule{rule}\h+\d")).collect();
    for rule in [0, 700, 1500] {
        alternatives[rule] = format!(r"twice{rule} (\w+) \1\b");
    }
    let program = program(&Sources { alternatives, ..Sources::default() }, &options()).unwrap();
    assert_eq!(program.query().pcre2_terms().len(), 3);
    let text = b"rule1899 7\ntwice700 ab ab\ntwice700 ab abc\nrule700 7\n";
    assert_eq!(program.matcher().count(text, false), 2);
}

#[test]
fn what_pcre2_refuses_keeps_its_usual_meaning() {
    assert_eq!(selected(r"\<\u00e9\>", &options(), "é\n<é>x\naé\n"), "é\n<é>x\n");
    assert_eq!(selected(r"\u00e9 & (.)\1", &options(), "éé\né\naa\n"), "éé\n");
}

#[test]
fn a_term_keeps_the_flags_and_group_numbers_of_its_pattern() {
    assert_eq!(selected(r"(?i)(x) & ( a | b )\2", &options(), "Xaa\nxAa\nxab\nbb\n"), "Xaa\nxAa\n");
    let sources = Sources {
        alternatives: vec!["(x)".into(), r"(y)|(?<d>\d)\2|~(.)".into()],
        ..Sources::default()
    };
    let program = program(&sources, &options()).unwrap();
    let replacement = Replacement::new(b"$1,$2,$3,$d", &program).unwrap();
    let found = ours(&mut program.matcher(), Some(&replacement), b"x77y");
    assert!(found.iter().map(|found| &found.2).eq(["x,,,", ",,7,7", ",y,,"]));
}

#[test]
fn a_recursion_leaves_the_boundary_out() {
    let mut options = options();
    options.boundary = Boundary::Line;
    assert_eq!(selected(r"\((?:[^()]|(?R))*\)", &options, "(a(b))\n(a)b\n"), "(a(b))\n");
}

#[test]
fn an_error_names_the_cause() {
    assert!(error(r"(a) & b\1").contains("a group of another term"));
    assert!(error(r"(?<n>a) & b\k<n>").contains("a group of another term"));
    assert!(error(r"x((a)\2 & b)").contains("only PCRE2 can run a back-reference"));
    assert!(error(r"a\2").contains("no such group"));
    assert!(error(r"(a)\1(?<=b+)").contains("PCRE2 refuses"));
    assert!(error(r"a\nb").contains("-U"));
    assert!(error(&"(".repeat(100_000)).contains("limit of 250"));
}

#[test]
fn without_the_option_an_error_names_the_construct_and_the_flag() {
    for (pattern, construct) in [
        (r"(a)\1", "back-reference"),
        (r"(?<n>a)\k<n>", "back-reference"),
        (r"(?P<n>a)(?P=n)", "back-reference"),
        (r"(a(?1)?)", "recursion"),
        (r"(a)(?-1)", "recursion"),
        (r"(?<n>a)(?&n)", "recursion"),
        (r"\((?:[^()]|(?R))*\)x(?R)?", "recursion"),
        (r"(?>a)", "atomic group"),
        (r"(a)?(?(1)b)", "condition"),
        (r"a(*SKIP)(*F)", "verb"),
        (r"a(?#b)", "comment"),
        (r"[\h]", "horizontal"),
        (r"\Qa\E", "quoting"),
        (r"\033", "octal"),
    ] {
        let error = parse(&Sources::one(pattern), &Options::default()).unwrap_err().to_string();
        assert!(error.contains(construct) && error.contains("-P"), "{error}");
    }
}

#[test]
fn a_line_that_pcre2_gives_up_on_is_named_and_the_others_are_searched() {
    let hard = format!("{}c ab", "a".repeat(40));
    let text = format!("aab\n{hard}\nxaab\n{}\n", "a".repeat(40));
    let program = program(&Sources::one(r"(a+)+\1b|(a*)*(?>z)|c\h(.)\3"), &options()).unwrap();
    let log = UndecidedLog::default();
    let mut matcher = program.with_log(&log).matcher();
    assert_eq!(matcher.count(text.as_bytes(), false), 2);
    assert_eq!(log.take(text.as_bytes()), [Some(4)]);
    assert_eq!(matcher.count(text.as_bytes(), true), 1);
    assert_eq!(log.take(b"another text"), [None]);
}

#[test]
fn a_long_line_does_not_overflow_the_stack_of_pcre2() {
    let line = format!("'{}'\n", "ab".repeat(100_000));
    assert_eq!(selected(r"(')(a|b)*\1", &options(), &line), line);
}
