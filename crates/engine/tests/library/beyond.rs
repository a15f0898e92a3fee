//! What the library has or promises beyond the `regex` crate.

use xgrep_engine::text::{ErrorKind, Regex, RegexBuilder, RegexSet};

fn matches<'h>(pattern: &str, text: &'h str) -> Vec<&'h str> {
    Regex::new(pattern).unwrap().find_iter(text).map(|found| found.as_str()).collect()
}

#[test]
fn operators_are_text_until_they_are_asked_for() {
    assert_eq!(matches("a & ~b", "a & ~b"), ["a & ~b"]);
    assert_eq!(matches("(?&)a & ~b", "a c a"), ["a", "a"]);
    assert!(matches("(?&)a & ~b", "a b").is_empty());
    let built = RegexBuilder::new("^A & ~b")
        .operators(true)
        .case_insensitive(true)
        .multi_line(true)
        .build();
    assert!(built.unwrap().is_match("x\na"));
}

#[test]
fn look_around_mixes_with_groups_and_sets() {
    let price = Regex::new(r"(?<=\$)(\d+)(?=\.(\d))").unwrap();
    assert_eq!(price.replace_all("$12.5 34.5 $6", "<$1|$2>"), "$<12|>.5 34.5 $6");
    assert_eq!(matches(r"id=\K\d+", "id=12 34"), ["12"]);
    assert_eq!(Regex::new("(?<=a)b").unwrap().find_at("ab", 1).map(|it| it.range()), Some(1..2));
    let set = RegexSet::new(["a(?!b)", "(?&)~c", "b", "a", "x"]).unwrap();
    assert_eq!(Vec::from_iter(set.matches("ab")), [1, 2, 3]);
}

#[test]
fn an_error_has_its_kind_and_its_place_in_the_pattern_as_given() {
    let error = |pattern| {
        let error = RegexBuilder::new(pattern).case_insensitive(true).build().unwrap_err();
        assert!(!error.to_string().contains(" -"), "{error}");
        (error.kind(), error.span())
    };
    assert_eq!(error("ab)"), (ErrorKind::Syntax, Some(2..3)));
    assert_eq!(error("(?&)a & b)"), (ErrorKind::Syntax, Some(9..10)));
    assert_eq!(error(r"(?=a)(b)\1"), (ErrorKind::Unsupported, Some(8..10)));
    assert_eq!(error(r"(?=a)\p{X}"), (ErrorKind::UnknownClass, Some(5..10)));
    assert_eq!(error(r"(?-u:\xFF)").0, ErrorKind::InvalidUtf8);
    assert_eq!(error(r"(?=a)(?-u:\xFF)").0, ErrorKind::InvalidUtf8);
    assert_eq!(error("(a{9999}){9999}"), (ErrorKind::TooBig, None));
    for opening in ["(", "(?&)("] {
        let deep = opening.to_owned() + &"(".repeat(300) + &")".repeat(301);
        assert_eq!(Regex::new(&deep).unwrap_err().kind(), ErrorKind::TooDeep);
    }
}

#[test]
fn a_formula_is_not_misled_by_the_end_of_a_stretch() {
    for length in (16 << 10) - 8..(16 << 10) + 2 {
        let text = "-".repeat(length) + "aé-b";
        assert!(Regex::new(r"(?&)b & ~(a$) & ~(a\b)").unwrap().is_match(&text), "{length}");
    }
}

#[test]
fn a_dfa_with_too_many_states_gives_way_and_the_matches_stay() {
    let mut rng = fastrand::Rng::with_seed(1);
    let text: String =
        (0..60_000).map(|_| rng.choice(['a', 'b', 'a', 'b', 'c']).unwrap()).collect();
    for pattern in ["a[abc]{24}cccc", "[ab]+a[abc]{24}ccc", "a.*a.{20}cccccc|ccb"] {
        let expected = regex::Regex::new(pattern).unwrap();
        let expected: Vec<_> = expected.find_iter(&text).map(|found| found.as_str()).collect();
        assert_eq!(matches(pattern, &text), expected, "{pattern}");
    }
}

#[test]
fn threads_share_a_regex_and_may_hand_over_a_search() {
    let regex = Regex::new(r"\d+").unwrap();
    let mut begun = regex.find_iter("1 22 333");
    begun.next();
    std::thread::scope(|scope| {
        scope.spawn(move || assert_eq!(begun.count(), 2));
        for _ in 0..4 {
            scope.spawn(|| {
                let nested = |found: xgrep_engine::text::Match| regex.is_match(found.as_str());
                assert_eq!(
                    regex.find_iter(&"12 ".repeat(500)).filter(|&it| nested(it)).count(),
                    500
                );
            });
        }
    });
    assert!(std::panic::catch_unwind(|| regex.is_match("1")).unwrap());
}

/// The text is followed by memory that cannot be read, so a search that runs on would crash.
#[cfg(unix)]
#[test]
fn find_reads_only_the_text_that_decides_the_match() {
    const READABLE: usize = 1 << 20;
    const WHOLE: usize = 64 << 20;
    let line = "2026-03-14 ERROR disk 7 is full for ada@example.org, said Holmes\n";
    // SAFETY: a new private mapping, of which only the readable part is written.
    let text = unsafe {
        let flags = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS;
        let start = libc::mmap(std::ptr::null_mut(), WHOLE, libc::PROT_NONE, flags, -1, 0);
        assert_eq!(libc::mprotect(start, READABLE, libc::PROT_READ | libc::PROT_WRITE), 0);
        let head = std::slice::from_raw_parts_mut(start.cast::<u8>(), READABLE);
        head.iter_mut().zip(line.bytes().cycle()).for_each(|(byte, value)| *byte = value);
        std::slice::from_raw_parts(start.cast::<u8>(), WHOLE)
    };
    let many = (0..40).map(|number| format!(r"disk {number}\s\w+")).collect::<Vec<_>>().join("|");
    for pattern in [
        "ERROR",
        r"\w+",
        r"\d{4}-\d\d",
        "(?i)holmes|watson",
        r"\w+@\w+",
        "(?m)^.*full.*$",
        "x*",
        r"(?<=disk )\d(?= )",
        "(?&)ERROR & disk",
        "(?&)(absent & ERROR) | disk",
        &many,
    ] {
        assert!(
            xgrep_engine::bytes::Regex::new(pattern).unwrap().find(text).is_some(),
            "{pattern}"
        );
    }
    assert!(xgrep_engine::Regex::new("absent & ~ERROR").unwrap().find(text).is_none());
}
