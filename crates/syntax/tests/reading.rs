//! How `&`, `~` and the spaces round them are read, and what bad patterns are told.

use xgrep_syntax::{Case, Formula, Options, Query, Sources, parse};

fn query(pattern: &str) -> Query {
    parse(&Sources::one(pattern), &Options::default()).unwrap()
}

fn error(pattern: &str) -> String {
    parse(&Sources::one(pattern), &Options::default()).unwrap_err().to_string()
}

/// The formula with each term's text in angle brackets.
fn reading(pattern: &str) -> String {
    fn show(formula: &Formula, term: &dyn Fn(usize) -> String) -> String {
        let all = |parts: &[Formula]| {
            parts.iter().map(|part| show(part, term)).collect::<Vec<_>>().join(" ")
        };
        match formula {
            Formula::Term(index) => term(*index),
            Formula::And(parts) => format!("and({})", all(parts)),
            Formula::Or(parts) => format!("or({})", all(parts)),
            Formula::Not(inner) => format!("not({})", show(inner, term)),
        }
    }
    let query = query(pattern);
    show(query.formula(), &|index| format!("<{}>", &pattern[query.terms()[index].span.clone()]))
}

#[test]
fn operators_combine_terms_at_the_top() {
    for (pattern, expected) in [
        ("a & b", "and(<a> <b>)"),
        ("a&b&c", "and(<a> <b> <c>)"),
        ("a  &   b", "and(<a> <b>)"),
        ("a | b & c", "or(<a> and(<b> <c>))"),
        ("a | b | c & d", "or(<a | b> and(<c> <d>))"),
        ("a |b & c", "or(<a > and(<b> <c>))"),
        ("( a | b ) & c", "and(<( a | b )> <c>)"),
        ("( a & b )", "and(<a> <b>)"),
        ("( a & b)", "and(< a> <b>)"),
        ("disk full & ~dry run", "and(<disk full> not(<dry run>))"),
        ("~a*", "not(<a*>)"),
        ("~(a & ~b)", "not(and(<a> not(<b>)))"),
        ("(?i)~a", "not(<a>)"),
        ("(?i:a & b)", "and(<a> <b>)"),
        ("a & *b", "and(<a> < *b>)"),
        ("a & &mut", "and(<a> <&mut>)"),
        ("GET & ~/x", "and(<GET> not(</x>))"),
        ("(?x) a & ~b # c", "and(<(?x) a> not(<b>))"),
        ("x(a & b)", "<x(a & b)>"),
        ("~(a)*", "<~(a)*>"),
        ("~(a)b", "<~(a)b>"),
    ] {
        assert_eq!(reading(pattern), expected, "{pattern}");
    }
}

#[test]
fn what_does_not_look_like_an_operator_is_text() {
    for pattern in [
        "&mut",
        "a && b",
        "a&&b",
        "x: &str",
        "a &= b",
        "a& b",
        "a & ",
        " & b",
        "a&?b",
        "a &+ b",
        "^&i2c",
        "sleep.*&$",
        r"a \& b",
        "a[&]b",
        "(?i)&b",
        "(?x)a &b",
        "~",
        "~ a",
        "~~a",
        "~+a",
        "~/src",
        "HEAD~1",
        "Foo::~Foo",
        r"\~(a)",
        "(?x)a~ (b)",
        "[a~~b]",
    ] {
        assert!(!query(pattern).has_operators(), "{pattern}");
    }
}

#[test]
fn smart_case_decides_once_from_all_terms() {
    let mut options = Options::default();
    options.case = Case::Smart;
    let folds = |pattern: &str, not: &str| {
        let sources = Sources { not: vec![not.to_owned()], ..Sources::one(pattern) };
        parse(&sources, &options)
            .unwrap()
            .classes()
            .iter()
            .any(|class| class.contains('A'.into()) && class.contains('a'.into()))
    };
    assert!(folds(r"a & ~b\W", "c"));
    assert!(!folds("a & ~B", "c"));
    assert!(!folds("a & b", "[C-D]"));
}

#[test]
fn an_error_shows_the_place_and_the_way_out() {
    assert_eq!(
        error("é & (b"),
        "regex parse error:\n    é & (b\n        ^\nerror: unclosed group\n\
         help: add the ), write \\( for the character itself, or search for fixed text with -F"
    );
    assert!(error("(?<=a)(b").contains("    (?<=a)(b\n          ^"));
    assert!(error(r"(?=a\Kb)").contains(r"\K cannot stand in a look-around"));
    assert!(error(r"x(a\Kb & c)").contains(r"\K cannot stand in an operand"));
    assert!(error(r"(a)\1").contains("back-reference"));
    assert!(error("x(a*? & b)").contains("a~(.*b.*)b"));
    assert!(error(r"a\nb").contains("-U"));
    assert!(error(&format!("{}(", "a".repeat(100_000))).len() < 500);
}

#[test]
fn a_pattern_past_a_limit_is_told_the_limit() {
    let nested = |depth| format!("{}a{}", "(".repeat(depth), ")".repeat(depth));
    query(&nested(250));
    query("a{100000}");
    assert!(error(&nested(251)).contains("limit of 250"));
    assert!(error(&nested(100_000)).contains("limit of 250"));
    let looks = |depth| format!("{}a{}", "(?<!".repeat(depth), ")".repeat(depth));
    query(&looks(32));
    assert!(error(&looks(33)).contains("limit of 32"));
    assert!(error(&looks(100_000)).contains("limit of 250"));
    assert!(error("a{100001}").contains("limit of 100000"));
    assert!(error("a{1,99999999999}").contains("limit of 100000"));
    assert!(error("((a{1000}){1000}){1000}").contains("size limit of 104857600"));
}

#[test]
fn a_group_inside_an_operand_cannot_be_replaced() {
    let query = query(r"(\w+)=((\w+) & ~(x))");
    assert_eq!(
        [1, 2, 3, 4].map(|group| query.check_replaceable(group).is_ok()),
        [true, true, false, false]
    );
}

#[test]
fn look_around_is_found_only_outside_classes_and_comments() {
    let count = |pattern: &str| {
        let mut count = 0;
        query(pattern).terms()[0].tree.any(&mut |tree| {
            count += usize::from(tree.look_around().is_some());
            false
        });
        count
    };
    assert_eq!(count(r"(?=a)[(?=][]](?<!b)[^](?!][[a](?=]\(?=\\(?!c)"), 3);
    assert_eq!(count("(?x)(?=a) # [\n( ?<=b) [(?=] (?!c) # (?=d)"), 3);
    assert_eq!(count(&"(?<![a])b(?!c)".repeat(20_000)), 40_000);
    assert!(query("(?=a)[(?=]").classes().iter().any(|class| class.contains('='.into())));
}

#[test]
fn a_look_around_keeps_its_operators_flags_and_groups_to_itself() {
    let query = query(r"(?=((?i)a) & ~b)(c)*?\K & d");
    assert_eq!(query.terms().len(), 2);
    assert!(!query.terms()[0].tree.has_operators());
    assert!(query.classes().contains(&xgrep_syntax::Set::one('c'.into())));
    let query = self::query("(?<=(a))(b)");
    assert!(query.check_replaceable(1).unwrap_err().to_string().contains("-P"));
    assert!(query.check_replaceable(2).is_ok());
}
