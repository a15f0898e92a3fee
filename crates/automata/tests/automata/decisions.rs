//! Decisions on real patterns: Unicode classes, counts, assertions and line ends.

use xgrep_automata::{Dialect, Limit, Pattern, Sigma, Space};
use xgrep_syntax::{Options, Sources, parse};

use crate::{Subject, difference};

fn shortest(mut subject: Subject) -> Option<String> {
    subject.space.shortest(subject.language).unwrap()
}

#[test]
fn unicode_classes_are_told_apart_by_a_real_character() {
    let differ = |one, other| difference(&Pattern::text(one).unwrap(), other, &Sigma::Characters);
    assert_eq!(differ(r"\d", "[0-9]").as_deref(), Some("٠"));
    assert_eq!(differ("(?i)k", "[kK]").as_deref(), Some("\u{212A}"));
    assert_eq!(differ(r"\w{500}", r"\w{250}\w{249}(\d|\w)"), None);
    assert_eq!(differ(r"\b\w+\b", r"\w+"), None);
    assert_eq!(differ(r"\w+", r"(?-u:\b)\w+").as_deref(), Some("à"));
}

#[test]
fn a_witness_is_found_in_a_corner_of_a_huge_automaton() {
    assert_eq!(shortest(Subject::text("[ab]*a[ab]{60}")), Some("a".repeat(61)));
    let token = shortest(Subject::text(r"\w{40,} & .*\d.* & .*[A-Z].*")).unwrap();
    assert_eq!(token, "a".repeat(38) + "0A");
}

#[test]
fn a_witness_is_readable_where_an_equally_short_one_is_not() {
    assert_eq!(shortest(Subject::text(r"\x01.|~(.?|[^x].)")).as_deref(), Some("xa"));
}

#[test]
fn the_return_of_a_line_end_can_only_come_last() {
    let of_file = |pattern| {
        let query = parse(&Sources::one(pattern), &Options::default()).unwrap();
        shortest(Subject::new(Pattern::of_query(query), &Sigma::FileLines))
    };
    assert_eq!(of_file(r"\r & ~.").as_deref(), Some("\r"));
    assert_eq!(of_file(r"\r\r & ~."), None);
}

#[test]
fn counted_fields_are_compared_without_their_dfa() {
    let excess = |narrow, wide| {
        let patterns = [narrow, wide].map(|text| Pattern::lines(text).unwrap());
        let [narrow, wide] = &patterns;
        let mut space =
            Space::new(&[narrow, wide], &Sigma::Characters, Limit::states(5000)).unwrap();
        let (narrow, wide) = (space.language(narrow), space.language(wide));
        let excess = space.without(narrow, wide);
        space.shortest(excess).unwrap().map(|text| text.len())
    };
    assert_eq!(excess(r"key=\S{40}\s", r"key=\S+\s"), None);
    assert_eq!(excess(r"key=\S{40}\s", r"key=\S{30,50}\s"), None);
    assert_eq!(excess(r"(?<=key=)\S{40}(?=\s)", r"key=\S+\s"), None);
    assert_eq!(excess(r"a.{30}b & ~x", r"[ab].{30}[ab]"), None);
    assert_eq!(excess(r"a.{40}b", r"a.{39}b|a.{41}b"), Some(42));
    assert_eq!(shortest(Subject::text(".*a.{30} & .*b.{30}")), None);
}

/// Rust's classes read back exactly, and so do PCRE2's, in which `\w` is then read as Rust's.
#[test]
fn classes_in_a_dialect_are_exact() {
    let classes = [r"\w", r"\W", r"\d", r"\S", r"\p{Lu}", r"\p{Greek}", "[i5_ é-]", r"[\^\]]"];
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..30 {
        let [a, b, c] = [(); 3].map(|()| rng.choice(classes).unwrap());
        let mut subject = Subject::text(&format!("({a} & ~({b}))|{c}"));
        for dialect in [Dialect::Rust, Dialect::Pcre] {
            let plain = subject.space.plain_in(subject.language, dialect).unwrap();
            assert_eq!(difference(&subject.pattern, &plain, &Sigma::Characters), None, "{plain}");
        }
    }
}
