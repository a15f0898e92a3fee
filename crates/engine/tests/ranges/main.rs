//! Each kind of range, held to parsing the values in a text and comparing them.

mod addresses;
mod calendar;
mod numbers;

use std::ops::ControlFlow;

use fastrand::Rng;
use xgrep_engine::lines::{Matcher, Program, Shown, Tuning};
use xgrep_syntax::{Dialect, Options, Sources, parse};

struct Pattern {
    text: String,
    matcher: Matcher,
}

impl Pattern {
    #[track_caller]
    fn new(text: &str) -> Pattern {
        let query =
            parse(&Sources::one(text), &Options::default()).unwrap_or_else(|it| panic!("{it}"));
        Pattern { text: text.into(), matcher: Program::new(query, Tuning::default()).matcher() }
    }

    /// Checks the matches in `line`, and that it is selected if it has any.
    #[track_caller]
    fn finds(&mut self, line: &str, expected: &[&str]) {
        let (block, mut found) = (format!("{line}\n"), Vec::new());
        self.matcher.matches(block.as_bytes(), Shown::Matches, |it| {
            found.push(&line[it.start..it.end]);
            ControlFlow::Continue(())
        });
        assert_eq!(found, expected, "{} in {line:?}", self.text);
        let selected = self.matcher.count(block.as_bytes(), false);
        assert_eq!(selected, usize::from(!expected.is_empty()), "{} on {line:?}", self.text);
    }
}

fn pick<T: Copy>(random: &mut Rng, choices: &[T]) -> T {
    choices[random.usize(..choices.len())]
}

fn refusal(text: &str) -> String {
    parse(&Sources::one(text), &Options::default()).expect_err(text).to_string()
}

#[test]
fn a_bad_range_is_refused_with_its_cause() {
    for (text, cause) in [
        ("{9..1}", "{1..9}"),
        ("{-1..-2}", "wrong order"),
        ("{2026-03-02..2026-03-01T23:00}", "wrong order"),
        ("{5..10:00}", "a number and a time"),
        ("{10:00..25:00}", "no time of day 25:00"),
        ("{2026-02-29..}", "no date 2026-02-29"),
        ("{10.0.0.0/33}", "no block /33"),
        ("{10.0.0/8}", "10.0.0 is not an IPv4"),
        ("x{1...5}", ".5 is not a number"),
        (&format!("{{1..{}}}", "9".repeat(41)), "limit of 40"),
        (r"\w{1..3}", r"write \w{1,3} to repeat it, or \w({1..3})"),
        (r"a(bc){..3}?", "write (bc){0,3} to"),
        (".{2..}", "write .{2,} to"),
        ("{10.0.0.9..10.0.0.5}", "{10.0.0.5..10.0.0.9}"),
        ("{10.0.0.5..::1}", "an IPv4 address and an IPv6 address"),
        ("{10.0.0.256}", "not an IPv4"),
        ("{2026-12-31 23:30..00:15}", "{2026-12-31 23:30..2027-01-01T00:15}"),
        ("{2026-12-23T09:59:47.230Z..}", "write --since '2026-12-23T09:59:47.230Z' in"),
        ("{..14/Mar/2026:10:05:00 +0000}", "write --until '14/Mar/2026:10:05:00 +0000' in"),
        ("{Mar 14 10:00..10:15}", "--since 'Mar 14 10:00' --until '10:15'"),
    ] {
        assert!(refusal(text).contains(cause), "{}", refusal(text));
    }
}

#[test]
fn an_error_offers_the_range_that_was_probably_meant() {
    for (text, meant) in [
        ("{500-599}", "{500..599}"),
        ("x{500...599}", "{500..599}"),
        ("{>=500}", "{500..}"),
        ("{1,000..2,000}", "{1000..2000}"),
        ("{500ms..900ms}", "{500..900}ms"),
        ("{1e3..}", "{1000..}"),
        ("{.5..1}", "{0.5..1}"),
        ("{10:05}", "{10:05..10:05}"),
        ("{10:00-10:15}", "{10:00..10:15}"),
        ("{10..10:15}", "{10:00..10:15}"),
        ("{1pm..2:30 PM}", "{13:00..14:30}"),
        ("{22:00..24:00}", "{22:00..23:59}"),
        ("{2026-02}", "{2026-02-01..2026-02-28}"),
        ("{2026-03-01..07}", "{2026-03-01..2026-03-07}"),
        ("{2026/3/4 9:05..}", "{2026-03-04T09:05..}"),
        ("{2026-12-23T09:59:47.230Z..}", "{2026-12-23T09:59:47.230..}"),
        ("{10.0.0.5-10.0.0.9}", "{10.0.0.5..10.0.0.9}"),
        ("{10.0.0.5..9}", "{10.0.0.5..10.0.0.9}"),
        ("{10.4.*.*}", "{10.4.0.0/16}"),
        ("{10/8}", "{10.0.0.0/8}"),
        ("{10.0.0.0/255.255.0.0}", "{10.0.0.0/16}"),
    ] {
        assert!(refusal(text).contains(&format!("write {meant}")), "{}", refusal(text));
    }
}

#[test]
fn braces_are_a_range_only_where_they_were_an_error() {
    Pattern::new(r"\{1..2}[{1..2}]+ {1..2}").finds("{1ab2}.} 2", &["{1ab2}.} 2"]);
    Pattern::new("(?x) a = {1..2} # {9..1}").finds("a=2 a=3", &["a=2"]);
    Pattern::new(r"\b{fe80::/10}|\b{-1..1}").finds("fe80::2 1", &["fe80::2", "1"]);
    let mut options = Options::default();
    options.dialect = Dialect::Plain;
    assert!(parse(&Sources::one("a{1..2}"), &options).is_err());
}

#[test]
fn a_range_is_an_atom() {
    Pattern::new("(?i)X({1..5} )+y").finds("x1 5 Y x1 6 y", &["x1 5 Y"]);
    Pattern::new(r"=(\d+ & ~{10..20})\b").finds("=9 =15 =21", &["=9", "=21"]);
    Pattern::new(r"\w+(?=={1..5})").finds("a=7 b=3", &["b"]);
    Pattern::new(r"\s{0.5..1.5}|\s{10:00..11:00}").finds("a 1 10:30", &[" 1", " 10:30"]);
}
