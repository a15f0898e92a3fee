//! The engine, with a tiny cache, against the naive matcher. The input is two bytes of settings, a
//! line with the pattern, and the text.

#![no_main]

#[path = "../../crates/engine/tests/properties/naive.rs"]
mod naive;
mod options;

use std::ops::ControlFlow;

use naive::Naive;
use xgrep_engine::lines::{Program, Shown, Tuning};
use xgrep_syntax::{Sources, parse};

/// Enough text for prefilters, lanes and streams to be used.
const LONG_TEXT: usize = 36 << 10;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let [settings, more, rest @ ..] = data else { return };
    let Some(end) = rest.iter().position(|&byte| byte == b'\n') else { return };
    let (Ok(pattern), text) = (str::from_utf8(&rest[..end]), &rest[end + 1..]) else { return };
    let mut options = options::from_byte(*settings);
    options.size_limit = 1000;
    let Ok(query) = parse(&Sources::one(pattern), &options) else { return };
    let lines: Vec<&[u8]> = text.split_inclusive(|&byte| byte == b'\n').collect();
    if lines.iter().any(|line| line.len() > 24) {
        return;
    }
    let is_long = more % 32 == 31 && text.ends_with(b"\n");
    let mut tuning = Tuning::default();
    tuning.cache_budget = if is_long { 1 << 16 } else { usize::from(*more) * 8 };
    tuning = if more % 2 == 1 { tuning.with_low_thresholds() } else { tuning };
    let mut matcher = Program::new(query.clone(), tuning).matcher();

    let selected = lines.iter().filter(|line| Naive::new(&query, line).is_selected()).count();
    assert_eq!(matcher.count(text, false), selected);
    if is_long {
        let long = text.repeat(LONG_TEXT / text.len());
        assert_eq!(matcher.count(&long, false), selected * (LONG_TEXT / text.len()));
        matcher.matches(&long[..5000], Shown::Matches, |_| ControlFlow::Break(()));
    }
    // The naive matcher does not follow `\K`.
    let knows_matches = Naive::knows_preferences(&query) && !query.resets_start();
    for line in lines.iter().filter(|_| knows_matches) {
        let mut found = Vec::new();
        matcher.matches(line, Shown::Matches, |one| {
            found.push((one.start..one.end, one.term));
            ControlFlow::Continue(())
        });
        assert_eq!(found, Naive::new(&query, line).matches());
    }
});
