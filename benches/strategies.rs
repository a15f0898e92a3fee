//! Whether each of the engine's strategies earns its place: `cargo bench --bench strategies [-- NAME]`.
//!
//! Each is timed on a case that it is for, with one thread and cold caches: the plain DFA, the strategy
//! forced alone, the planner's own choice, and that choice without the strategy. All must agree.

#[expect(dead_code, reason = "the lines of code are for the other benchmarks")]
mod texts;

use std::ops::ControlFlow;
use std::time::Instant;

use texts::Language;
use xgrep_engine::lines::Strategy::{self, *};
use xgrep_engine::lines::{Program, Replacement, Shown, Tuning};
use xgrep_syntax::{Options, Sources};

/// The least of so many runs counts. A slow search gets fewer.
const RUNS: usize = 7;
const ENOUGH_MILLISECONDS: f64 = 1000.0;

#[derive(Clone, Copy)]
enum Corpus {
    Log,
    English,
    Russian,
    Table,
}

#[derive(Clone, Copy, Debug)]
enum Task {
    /// Counts the selected lines.
    Lines,
    /// Finds the matches in every line.
    Matches,
    /// Finds those and their groups.
    Groups,
}

/// The strategy comes first among those that are forced, and the others are what it needs. In a pattern,
/// `@20` stands for an alternation of twenty words. The text is so many MiB.
type Case = (&'static [Strategy], Task, Corpus, &'static str, usize);

const CASES: &[Case] = {
    use {Corpus::*, Task::*};
    &[
        (&[Simplify], Lines, Log, r"^(?=.*INFO)(?=.*worker)(?!.*stopping)", 16),
        (&[RareBytes], Lines, Log, r"\w+Exception", 16),
        (&[Teddy], Lines, English, r"\b(@20)\b", 16),
        (&[Shape], Lines, English, r"\b\w{5}\s+\w{5}\s+\w{5}\s+\w{5}\b", 16),
        (&[Exact], Lines, English, "people|house|water|little", 16),
        (&[LiteralTerms, RareBytes], Lines, Russian, "что & ~(жизнь|человек|который)", 16),
        (&[Rules], Lines, English, "@3000", 16),
        (&[Lanes], Lines, Russian, r"(\w\w)+ (\w\w\w)+$", 16),
        (&[EarlyExit], Lines, Log, r"^(\d\d)+\b", 16),
        (&[BitStreams], Lines, English, "[ae] *[st][a-z]*,", 16),
        (&[ShiftAnd], Lines, Russian, "[а-о](.|, ){24}[а-о]$", 2),
        (&[PerTerm, ShiftAnd], Lines, Russian, "[а-о].{19}$ & ~([к-т].{22}$) & [е-я].{17}$", 2),
        (&[Segments, PerTerm, ShiftAnd], Lines, English, "^~(.*[a-m].{24})$", 2),
        (&[ByMatches, Rules], Lines, English, r"(@20000)\w* \w", 16),
        (&[ByMatches], Lines, English, r"\b(?=.{12}[a-m])\w+(?<=[a-m].{14}) (?!.{9}[e-s])\w", 2),
        (&[Strings], Matches, English, "the|and|that", 16),
        (&[StartFilter], Matches, Log, r"took \d+ ms", 16),
        (&[Fixed, StartFilter], Matches, Log, "[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}", 16),
        (&[OnePass], Groups, Table, "^([0-9A-F]+);([^;]+);([^;]+);([0-9]+);(.*)$", 16),
    ]
};

fn main() {
    let filter = std::env::args().skip(1).find(|it| !it.starts_with("--")).unwrap_or_default();
    let (english, russian) = (Language::english(), Language::russian());
    let text = |corpus, mebibytes: usize| {
        let fill = |rng: &mut _, line: &mut _| match corpus {
            Corpus::Log => english.log_line(rng, line),
            Corpus::English => english.prose_line(rng, line),
            Corpus::Russian => russian.prose_line(rng, line),
            Corpus::Table => english.table_line(rng, line),
        };
        let mut text = Vec::new();
        texts::lines(1, mebibytes << 20, fill, |line| text.extend(line.bytes()));
        text
    };
    println!(
        "| strategy | task | pattern | plain DFA, ms | alone | planned | without it | wins by |"
    );
    println!("|---|---|---|--:|--:|--:|--:|--:|");
    for &(forced, task, corpus, pattern, mebibytes) in CASES {
        let (strategy, usual) = (forced[0], Tuning::default());
        if !format!("{strategy:?}").contains(&filter) {
            continue;
        }
        let whole = with_words(pattern, &english);
        let tunings = [usual.only(&[]), usual.only(forced), usual, usual.without(strategy)];
        let [plain, alone, planned, without] =
            race(tunings, task, &whole, &text(corpus, mebibytes));
        let shown = pattern.replace('|', r"\|");
        println!(
            "| {strategy:?} | {task:?} | `{shown}` | {plain:.1} | {alone:.1} | {planned:.1} | {without:.1} | {:.2} |",
            without / planned
        );
    }
}

/// `pattern` with its `@` and the count after that written out.
fn with_words(pattern: &str, language: &Language) -> String {
    let Some((before, rest)) = pattern.split_once('@') else { return pattern.into() };
    let after = rest.trim_start_matches(|c: char| c.is_ascii_digit());
    let count: usize = rest[..rest.len() - after.len()].parse().unwrap();
    [before, &language.words[5000..][..count].join("|"), after].concat()
}

/// The least time of each tuning, in milliseconds. They take turns.
fn race<const N: usize>(tunings: [Tuning; N], task: Task, pattern: &str, text: &[u8]) -> [f64; N] {
    let query = xgrep_syntax::parse(&Sources::one(pattern), &Options::default()).unwrap();
    let (mut least, mut answer) = ([f64::MAX; N], None);
    for run in 0..RUNS {
        for (tuning, least) in tunings.iter().zip(&mut least) {
            if run == 0 || *least * (run as f64) < ENOUGH_MILLISECONDS {
                let (program, start) = (Program::new(query.clone(), *tuning), Instant::now());
                let found = search(&program, task, text);
                *least = least.min(start.elapsed().as_secs_f64() * 1000.0);
                assert_eq!(*answer.get_or_insert(found), found, "{pattern}");
            }
        }
    }
    least
}

fn search(program: &Program, task: Task, text: &[u8]) -> usize {
    let (mut matcher, mut sum) = (program.matcher(), 0);
    let lines = memchr::memchr_iter(b'\n', text)
        .scan(0, |start, end| Some(&text[std::mem::replace(start, end + 1)..=end]));
    match task {
        Task::Lines => return matcher.count(text, false),
        Task::Matches => lines.for_each(|line| {
            matcher.matches(line, Shown::Matches, |found| {
                sum += found.end;
                ControlFlow::Continue(())
            });
        }),
        Task::Groups => {
            let replacement = Replacement::new(b"$4$3$1", program).unwrap();
            lines.for_each(|line| {
                matcher.replacements(line, &replacement, |_, made| sum += made.len())
            });
        }
    }
    sum
}
