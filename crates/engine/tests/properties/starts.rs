//! A limit on where matches start, against the `regex` crate asked at one place after another.

use std::ops::{ControlFlow, Range};

use xgrep_engine::lines::{Shown, Starts};
use xgrep_syntax::{Crlf, Options, Sources, parse};

use crate::random::{Text, for_seeds, pick};
use crate::{PLAIN, matcher};

fn expected(regex: &regex::Regex, text: &str, allowed: &[Range<usize>]) -> Vec<Range<usize>> {
    let (mut all, mut from) = (Vec::<Range<usize>>::new(), 0);
    while let Some(found) = (from <= text.len()).then(|| regex.find_at(text, from)).flatten() {
        let abuts = all.last().is_some_and(|last| last.end == found.end());
        let is_taken = !abuts && allowed.iter().any(|it| it.contains(&found.start()));
        all.extend(is_taken.then(|| found.range()));
        from = if is_taken && !found.is_empty() { found.end() } else { found.start() + 1 };
    }
    all
}

#[test]
fn a_match_that_starts_elsewhere_hides_no_other() {
    let mut found_in_all = 0;
    for_seeds(1500, |rng| {
        // A long tail makes the finder ask for the earliest start, or run all starts in one pass.
        let tail = pick(rng, &["", "", ".*", "(.*Z)?", "((..)*Z)?"]);
        let pattern = format!("(?:{}){tail}", PLAIN.term(rng, 2));
        let mut options = Options::default();
        (options.crlf, options.one_term) = (Crlf::Off, true);
        let Ok(query) = parse(&Sources::one(&pattern), &options) else { return };
        let (mut ours, theirs) =
            (matcher(&query, 1 << 20, true), regex::Regex::new(&pattern).unwrap());
        for longest in [8, 30, 400] {
            let line = Text::NearlyAscii.line(rng, longest);
            let text =
                String::from_iter(line.iter().filter(|it| it.is_ascii()).map(|&it| char::from(it)));
            let (odds, offset) = (pick(rng, &[2, 3, 40]), rng.usize(..3));
            let allowed = Vec::from_iter(
                (0..=text.len()).filter(|_| rng.u8(..odds) == 0).map(|it| it..it + 1),
            );
            let shifted =
                Vec::from_iter(allowed.iter().map(|it| it.start + offset..it.end + offset));
            let mut found = Vec::new();
            ours.matches_at(
                text.as_bytes(),
                Starts::within(&shifted).from(offset),
                Shown::Matches,
                |it| {
                    found.push(it.start..it.end);
                    ControlFlow::Continue(())
                },
            );
            assert_eq!(
                found,
                expected(&theirs, &text, &allowed),
                "{pattern} on {text:?} at {allowed:?}"
            );
            found_in_all += found.len();
        }
    });
    assert!(found_in_all > 5000, "{found_in_all}");
}

#[cfg(debug_assertions)]
#[test]
fn long_matches_that_start_elsewhere_are_not_read_again_and_again() {
    let query = parse(&Sources::one(r#""\w.*"#), &Options::default()).unwrap();
    let text = r#"f("a") "#.repeat(3000);
    let code = Vec::from_iter((0..3000).map(|call| 7 * call..7 * call + 2));
    let before = xgrep_engine::lines::steps_taken();
    assert!(!matcher(&query, 1 << 20, true).has_match_at(text.as_bytes(), Starts::within(&code)));
    let steps = (xgrep_engine::lines::steps_taken() - before) as usize;
    assert!(text.len() < steps && steps < 20 * text.len(), "{steps}");
}
