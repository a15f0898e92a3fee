//! The same calls on this crate and on the `regex` crate, which must give the same.
//!
//! `LIBRARY_CASES` and `LIBRARY_SEED` give a longer or another run.

use fastrand::Rng;

use crate::random;

fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |value| value.parse().unwrap())
}

/// Sets the same random options on a builder of either crate.
macro_rules! with_options {
    ($builder:expr, $seed:expr) => {{
        let (mut builder, mut rng) = ($builder, Rng::with_seed($seed));
        let terminator = if rng.u8(..12) == 0 { 0 } else { b'\n' };
        let budget = if rng.u8(..6) == 0 { 0 } else { 1 << 20 };
        let mut seldom = || rng.u8(..8) == 0;
        builder.case_insensitive(seldom()).multi_line(seldom()).dot_matches_new_line(seldom());
        builder.crlf(seldom()).swap_greed(seldom()).ignore_whitespace(seldom()).octal(seldom());
        builder.unicode(!seldom()).line_terminator(terminator).dfa_size_limit(budget).build()
    }};
}

/// What each method gives, by its name.
macro_rules! answers {
    ($module:path, $regex:expr, $text:expr, $start:expr, $template:expr) => {{
        use $module as api;
        let (regex, text, start) = (&$regex, &$text[..], $start);
        let mut locations = regex.capture_locations();
        let read = regex.captures_read_at(&mut locations, text, start);
        let spans =
            read.map(|_| (0..=locations.len()).map(|at| locations.get(at)).collect::<Vec<_>>());
        let by_groups = |groups: &api::Captures| groups[0].repeat(groups.iter().flatten().count());
        [
            ("is_match", format!("{:?}", (regex.is_match(text), regex.is_match_at(text, start)))),
            ("find", format!("{:?}", (regex.find(text), regex.find_at(text, start)))),
            ("find_iter", format!("{:?}", regex.find_iter(text).collect::<Vec<_>>())),
            ("captures", format!("{:?}", (regex.captures(text), regex.captures_at(text, start)))),
            ("captures_iter", format!("{:?}", regex.captures_iter(text).collect::<Vec<_>>())),
            ("captures_read", format!("{read:?} {spans:?}")),
            ("split", format!("{:?}", regex.split(text).collect::<Vec<_>>())),
            ("splitn", format!("{:?}", regex.splitn(text, start % 4).collect::<Vec<_>>())),
            ("replace", format!("{:?}", regex.replace(text, $template))),
            ("replace_all", format!("{:?}", regex.replace_all(text, $template))),
            ("replacen", format!("{:?}", regex.replacen(text, 2, api::NoExpand($template)))),
            ("replace by a function", format!("{:?}", regex.replace_all(text, by_groups))),
            ("names", format!("{regex:?} {regex} {:?}", regex.capture_names().collect::<Vec<_>>())),
            ("captures_len", format!("{:?}", (regex.captures_len(), regex.static_captures_len()))),
        ]
    }};
}

const TEMPLATES: [&str; 7] = ["-", "<$0>", "$1|$2", "${n1}é$n2", "$$1$", "${1}a$1a${", "${ }$é"];

macro_rules! same_answers {
    ($test:ident, $sets:ident, $ours:path, $theirs:path, $text:path, $raw:literal, $template:path) => {
        #[test]
        fn $test() {
            use $ours as ours;
            use $theirs as theirs;
            let (mut rng, mut matched) = (Rng::with_seed(setting("LIBRARY_SEED", 1)), 0);
            let cases = setting("LIBRARY_CASES", 600);
            for case in 0..cases {
                let raw = $raw || rng.u8(..20) == 0;
                let (pattern, seed) = (random::pattern(&mut rng, raw), rng.u64(..));
                let mut builder = ours::RegexBuilder::new(&pattern);
                if case % 3 == 1 {
                    builder.low_thresholds();
                }
                let ours = with_options!(builder, seed);
                let theirs = with_options!(theirs::RegexBuilder::new(&pattern), seed);
                let (ours, theirs) = match (ours, theirs) {
                    (Ok(ours), Ok(theirs)) => (ours, theirs),
                    (ours, theirs) => {
                        assert_eq!(ours.unwrap_err().to_string(), theirs.unwrap_err().to_string());
                        continue;
                    }
                };
                for round in 0..8 {
                    let text = $text(&mut rng, case % 8 == 0 && round < 4);
                    let starts: Vec<usize> =
                        (0..=text.len()).filter(|&at| text.get(at..).is_some()).collect();
                    let start = rng.choice(starts).unwrap();
                    let template = $template(rng.choice(TEMPLATES).unwrap());
                    let about = format!("{pattern:?} with options {seed} on {text:?} from {start}");
                    let expected = answers!($theirs, theirs, text, start, template);
                    for (found, expected) in
                        answers!($ours, ours, text, start, template).iter().zip(&expected)
                    {
                        assert_eq!(found, expected, "{about}");
                    }
                    // Both promise only some end of a match, up to that of the leftmost.
                    let (end, found) =
                        (ours.shortest_match_at(&text, start), theirs.find_at(&text, start));
                    assert_eq!(end.is_some(), found.is_some(), "{about}");
                    if let (Some(end), Some(found)) = (end, found) {
                        assert!((found.start()..=found.end()).contains(&end), "{about}");
                        matched += 1;
                    }
                }
            }
            assert!(matched > cases, "{matched}");
        }

        #[test]
        fn $sets() {
            use $ours as ours;
            use $theirs as theirs;
            let mut rng = Rng::with_seed(setting("LIBRARY_SEED", 2));
            for case in 0..setting("LIBRARY_CASES", 600) / 6 {
                let patterns: Vec<_> =
                    (0..rng.usize(..12)).map(|_| random::pattern(&mut rng, $raw)).collect();
                let seed = rng.u64(..);
                let ours = with_options!(ours::RegexSetBuilder::new(&patterns), seed);
                let theirs = with_options!(theirs::RegexSetBuilder::new(&patterns), seed);
                assert_eq!(ours.is_ok(), theirs.is_ok(), "{patterns:?}");
                let (Ok(ours), Ok(theirs)) = (ours, theirs) else { continue };
                assert_eq!(format!("{ours:?}"), format!("{theirs:?}"));
                for round in 0..8 {
                    let text = $text(&mut rng, case % 4 == 0 && round == 0);
                    let start =
                        Some(rng.usize(..3)).filter(|&at| text.get(at..).is_some()).unwrap_or(0);
                    let about =
                        format!("{patterns:?} with options {seed} on {text:?} from {start}");
                    let (found, expected) =
                        (ours.matches_at(&text, start), theirs.matches_at(&text, start));
                    assert_eq!(Vec::from_iter(&found), Vec::from_iter(&expected), "{about}");
                    assert_eq!(found.matched_all(), expected.matched_all(), "{about}");
                    assert_eq!(ours.is_match_at(&text, start), expected.matched_any(), "{about}");
                }
            }
        }
    };
}

same_answers!(
    text_is_regex,
    text_sets_are_regex_sets,
    xgrep_engine::text,
    regex,
    random::text,
    false,
    std::convert::identity
);
same_answers!(
    bytes_is_regex_bytes,
    byte_sets_are_regex_byte_sets,
    xgrep_engine::bytes,
    regex::bytes,
    random::bytes,
    true,
    str::as_bytes
);

#[test]
fn escape_is_the_same() {
    let all: String = ('\0'..='\u{FF}').collect();
    assert_eq!(xgrep_engine::text::escape(&all), regex::escape(&all));
}
