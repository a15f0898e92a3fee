//! The engine on one thread and in memory, beside the `regex` crate: `cargo bench --bench engine`.

#[expect(dead_code, reason = "the lines of code are for the other benchmark")]
mod texts;

use std::fmt;
use std::ops::ControlFlow;
use std::sync::LazyLock;

use divan::Bencher;
use divan::counter::BytesCount;
use regex::bytes::{Regex, RegexBuilder};
use texts::Language;
use xgrep_engine::lines::{Program, Shown, Tuning};
use xgrep_syntax::{Options, Sources};

type Text = LazyLock<Vec<u8>>;

static LOG: Text = LazyLock::new(|| text(&Language::english(), Language::log_line));
static ENGLISH: Text = LazyLock::new(|| text(&Language::english(), Language::prose_line));
static RUSSIAN: Text = LazyLock::new(|| text(&Language::russian(), Language::prose_line));

fn text(language: &Language, fill: fn(&Language, &mut fastrand::Rng, &mut String)) -> Vec<u8> {
    let mut text = Vec::new();
    texts::lines(
        1,
        4 << 20,
        |rng, line| fill(language, rng, line),
        |line| text.extend(line.bytes()),
    );
    text
}

/// Named for the strategy that does most of its work.
#[derive(Clone, Copy)]
struct Case(&'static str, &'static str, &'static Text);

impl fmt::Display for Case {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(self.0)
    }
}

const CASES: [Case; 7] = [
    Case("prefilter: rare bytes", "(?i)permission denied", &LOG),
    Case("prefilter: literals", "Austen|Bronte|Conrad|Dickens|Eliot|Hardy|Woolf", &ENGLISH),
    Case("prefilter: bit streams", r"([0-9]{1,3}\.){3}[0-9]{1,3}", &LOG),
    Case("scan: bit streams", r"[ae] *[st][a-z]*,", &ENGLISH),
    Case("scan: one lane", r"^(\w\w)+[a-z]", &LOG),
    Case("scan: lanes", r"(\w\w)+ (\w\w\w)+$", &RUSSIAN),
    Case("scan: bit-parallel", r"[а-о](.|, ){24}[а-о]$", &RUSSIAN),
];

fn program(pattern: &str) -> Program {
    let query = xgrep_syntax::parse(&Sources::one(pattern), &Options::default());
    Program::new(query.unwrap(), Tuning::default())
}

/// As a grep uses it: no class matches a newline.
fn oracle(pattern: &str) -> Regex {
    RegexBuilder::new(pattern).multi_line(true).build().unwrap()
}

fn oracle_count(regex: &Regex, text: &[u8]) -> usize {
    let (mut count, mut at) = (0, 0);
    while let Some(end) = regex.shortest_match_at(text, at) {
        count += 1;
        let Some(rest) = text[end..].iter().position(|&byte| byte == b'\n') else { break };
        at = end + rest + 1;
    }
    count
}

#[divan::bench_group]
mod compile {
    use super::{CASES, Case, oracle, program};

    /// With the first line, since xgrep builds nothing before it sees one.
    #[divan::bench(args = CASES)]
    fn xgrep(case: Case) -> usize {
        program(case.1).matcher().count(b"one line\n", false)
    }

    #[divan::bench(args = CASES)]
    fn regex(case: Case) -> bool {
        oracle(case.1).is_match(b"one line\n")
    }
}

#[divan::bench_group(sample_count = 10)]
mod cold_cache {
    use super::*;

    #[divan::bench(args = CASES)]
    fn xgrep(bencher: Bencher, Case(_, pattern, text): Case) {
        let (program, bencher) = (program(pattern), bencher.counter(BytesCount::new(text.len())));
        bencher.bench_local(|| program.matcher().count(text, false));
    }

    #[divan::bench(args = CASES)]
    fn regex(bencher: Bencher, Case(_, pattern, text): Case) {
        let bencher = bencher.counter(BytesCount::new(text.len())).with_inputs(|| oracle(pattern));
        bencher.bench_local_refs(|regex| oracle_count(regex, text));
    }
}

#[divan::bench_group(sample_count = 10)]
mod warm_cache {
    use super::*;

    #[divan::bench(args = CASES)]
    fn xgrep(bencher: Bencher, Case(_, pattern, text): Case) {
        let mut matcher = program(pattern).matcher();
        assert_eq!(matcher.count(text, false), oracle_count(&oracle(pattern), text));
        bencher.counter(BytesCount::new(text.len())).bench_local(|| matcher.count(text, false));
    }

    #[divan::bench(args = CASES)]
    fn regex(bencher: Bencher, Case(_, pattern, text): Case) {
        let regex = oracle(pattern);
        oracle_count(&regex, text);
        bencher.counter(BytesCount::new(text.len())).bench_local(|| oracle_count(&regex, text));
    }
}

#[divan::bench_group(sample_count = 10)]
mod all_matches {
    use super::*;

    const PATTERNS: [&str; 2] = [r"\d+", "[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}"];

    #[divan::bench(args = PATTERNS)]
    fn xgrep(bencher: Bencher, pattern: &str) {
        let (mut matcher, mut lines) = (program(pattern).matcher(), Vec::new());
        let mut count_matches = || {
            let mut count = 0;
            matcher.select(&LOG, false, &mut lines);
            for line in lines.drain(..) {
                matcher.matches(&LOG[line], Shown::Matches, |_| {
                    count += 1;
                    ControlFlow::Continue(())
                });
            }
            count
        };
        assert_eq!(count_matches(), oracle(pattern).find_iter(&LOG).count());
        bencher.counter(BytesCount::new(LOG.len())).bench_local(count_matches);
    }

    #[divan::bench(args = PATTERNS)]
    fn regex(bencher: Bencher, pattern: &str) {
        let regex = oracle(pattern);
        bencher.counter(BytesCount::new(LOG.len())).bench_local(|| regex.find_iter(&LOG).count());
    }
}

fn main() {
    divan::main();
}
