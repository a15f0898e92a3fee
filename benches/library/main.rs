//! The library beside the `regex` crate: `cargo bench --bench library [-- FILTER]`.
//!
//! Each figure is that crate's time over ours, so above 1 ours is faster. Both have warm caches,
//! they take turns, and each counts with its least processor time. Their answers must agree.

mod patterns;
#[path = "../texts/mod.rs"]
mod texts;

use std::hint::black_box;
use std::time::Duration;

use patterns::{Corpus, PATTERNS};
use texts::Language;

const SIZE: usize = 1 << 20;
const ROUNDS: usize = 5;

/// Quicker work is repeated until it takes this long.
const SHORTEST_TIMING: Duration = Duration::from_micros(300);

const TASKS: [&str; 6] = [
    "is_match, lines",
    "find_iter, lines",
    "captures, lines",
    "is_match, whole",
    "find, whole",
    "find_iter, whole",
];

/// Does a task by its index with a `Regex` of either crate, and sums up the answers.
macro_rules! run {
    ($regex:expr, $task:expr, $whole:expr, $lines:expr) => {{
        let (regex, whole, lines) = (&$regex, black_box($whole), black_box($lines).iter());
        let ends = |text| regex.find_iter(text).map(|it| it.start() + it.end()).sum::<usize>();
        match $task {
            0 => lines.filter(|line| regex.is_match(line)).count(),
            1 => lines.map(|line| ends(*line)).sum(),
            2 => lines
                .filter_map(|line| regex.captures(line)?.iter().last()?)
                .map(|it| it.end())
                .sum(),
            3 => usize::from(regex.is_match(whole)),
            4 => regex.find(whole).map_or(0, |found| found.end()),
            _ => ends(whole),
        }
    }};
}

fn main() {
    let filter = std::env::args().skip(1).find(|it| !it.starts_with("--")).unwrap_or_default();
    let (english, russian) = (Language::english(), Language::russian());
    let corpora = [Corpus::Prose, Corpus::Russian, Corpus::Code, Corpus::Log, Corpus::Table];
    let corpora = corpora.map(|corpus| {
        let fill = |rng: &mut _, line: &mut _| match corpus {
            Corpus::Prose => english.prose_line(rng, line),
            Corpus::Russian => russian.prose_line(rng, line),
            Corpus::Code => english.code_line(rng, line),
            Corpus::Log => english.log_line(rng, line),
            Corpus::Table => english.table_line(rng, line),
        };
        let mut text = String::new();
        texts::lines(7, SIZE, fill, |line| text += line);
        text
    });

    println!("| kind | pattern | {} |\n|---|---|{}", TASKS.join(" | "), "---|".repeat(TASKS.len()));
    let mut rows = Vec::new();
    for (kind, corpus, pattern) in PATTERNS {
        if kind == filter || pattern.contains(&filter) {
            rows.push(ratios(pattern, &corpora[corpus as usize]));
            print_row(kind, &format!("`{}`", pattern.replace('|', r"\|")), rows[rows.len() - 1]);
        }
    }
    let column = |task: usize| rows.iter().map(move |row| row[task]);
    print_row("all", "geometric mean", std::array::from_fn(|task| geometric_mean(column(task))));
    print_row("all", "least", std::array::from_fn(|task| column(task).fold(f64::MAX, f64::min)));
    println!("\ngeometric mean of all: {:.2}", geometric_mean(rows.iter().flatten().copied()));
}

fn ratios(pattern: &str, whole: &str) -> [f64; TASKS.len()] {
    let ours = xgrep_engine::text::Regex::new(pattern).expect("the survey's patterns are valid");
    let theirs = regex::Regex::new(pattern).expect("the survey's patterns are valid");
    let lines: Vec<&str> = whole.lines().collect();
    std::array::from_fn(|task| {
        let runs: [&dyn Fn() -> usize; 2] =
            [&|| run!(theirs, task, whole, &lines), &|| run!(ours, task, whole, &lines)];
        assert_eq!(runs[0](), runs[1](), "{pattern}: {}", TASKS[task]);
        let mut repeats = 1;
        while runs.iter().all(|run| time(run, repeats) < SHORTEST_TIMING) {
            repeats *= 2;
        }
        let mut best = [Duration::MAX; 2];
        for _ in 0..ROUNDS {
            best = [0, 1].map(|side| best[side].min(time(runs[side], repeats)));
        }
        best[0].div_duration_f64(best[1])
    })
}

fn time(run: &dyn Fn() -> usize, repeats: usize) -> Duration {
    let start = processor_time();
    for _ in 0..repeats {
        black_box(run());
    }
    processor_time() - start
}

/// What this thread has used, which other programs on the machine do not add to.
#[cfg(unix)]
fn processor_time() -> Duration {
    let mut time = libc::timespec { tv_sec: 0, tv_nsec: 0 };
    // SAFETY: `time` is valid for the call to write to.
    unsafe { libc::clock_gettime(libc::CLOCK_THREAD_CPUTIME_ID, &mut time) };
    Duration::new(time.tv_sec as u64, time.tv_nsec as u32)
}

#[cfg(not(unix))]
fn processor_time() -> Duration {
    std::time::UNIX_EPOCH.elapsed().unwrap_or_default()
}

fn geometric_mean(ratios: impl Iterator<Item = f64>) -> f64 {
    let logarithms: Vec<f64> = ratios.map(f64::ln).collect();
    (logarithms.iter().sum::<f64>() / logarithms.len() as f64).exp()
}

fn print_row(kind: &str, name: &str, ratios: [f64; TASKS.len()]) {
    println!("| {kind} | {name} | {} |", ratios.map(|ratio| format!("{ratio:.2}")).join(" | "));
}
