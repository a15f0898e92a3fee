//! One thread of xgrep beside ripgrep on many patterns: `cargo bench --bench survey [-- WORD...]`.
//!
//! Each line of `patterns.tsv` that has one of the words is timed with `-c` and with `-o`. It prints
//! a Markdown table of ripgrep's time over xgrep's, then the worst ten, and fails if an answer differs.

#[allow(dead_code, reason = "each benchmark uses a part")]
#[path = "../texts/mod.rs"]
mod texts;
#[allow(dead_code, reason = "each benchmark uses a part")]
#[path = "../greps/timing.rs"]
mod timing;

use std::fs;
use std::io;
use std::path::Path;

use fastrand::Rng;
use texts::{Language, lines};
use timing::Shell;

const TEXT_SIZE: usize = 32_000_000;

/// Each command runs this often, and its least time counts. A slow one runs fewer times.
const MOST_RUNS: usize = 9;
const ENOUGH_MILLISECONDS: f64 = 400.0;

struct Timing {
    /// The text, the mode and the pattern, as cells of a table.
    search: String,
    ours: f64,
    theirs: f64,
}

impl Timing {
    fn ratio(&self) -> f64 {
        self.theirs / self.ours
    }

    fn print(&self) {
        println!(
            "| {} | {:.1} | {:.1} | {:.2} |",
            self.search,
            self.ours,
            self.theirs,
            self.ratio()
        );
    }
}

fn main() -> io::Result<()> {
    let words: Vec<String> = std::env::args().skip(1).filter(|it| !it.starts_with('-')).collect();
    let is_wanted = |line: &&str| words.is_empty() || words.iter().any(|word| line.contains(word));
    let shell = Shell { directory: Path::new(env!("CARGO_TARGET_TMPDIR")).join("survey") };
    write_texts(&shell.directory)?;
    let missing = || io::Error::other("the survey needs ripgrep: cargo install ripgrep");
    println!("{}\n", shell.version("rg")?.ok_or_else(missing)?);

    let head =
        "| text | mode | pattern | xgrep, ms | ripgrep, ms | ratio |\n|---|---|---|--:|--:|--:|";
    println!("{head}");
    let mut timings = Vec::new();
    for line in include_str!("patterns.tsv").lines().skip(1).filter(is_wanted) {
        let [text, _kind, pattern] = line.split('\t').collect::<Vec<_>>()[..] else {
            return Err(io::Error::other(format!("not three fields in patterns.tsv: {line}")));
        };
        for mode in ["-c", "-o"] {
            timings.push(race(&shell, text, mode, pattern)?);
            timings.last().inspect(|timing| timing.print());
        }
    }
    timings.sort_by(|left, right| left.ratio().total_cmp(&right.ratio()));
    let mean = timings.iter().map(|it| it.ratio().ln()).sum::<f64>() / timings.len() as f64;
    let behind = timings.iter().filter(|timing| timing.ratio() < 0.95).count();
    println!(
        "\n{} searches: geometric mean {:.2}, {behind} under 0.95. The worst:\n\n{head}",
        timings.len(),
        mean.exp()
    );
    timings.iter().take(10).for_each(Timing::print);
    Ok(())
}

fn race(shell: &Shell, text: &str, mode: &str, pattern: &str) -> io::Result<Timing> {
    let arguments = ["-j1", mode, "-e", pattern, text];
    let (mut least, mut answers, mut spent) = ([f64::MAX; 2], [0; 2], 0.0);
    for run in 0..MOST_RUNS {
        for (index, program) in ["xgrep", "rg"].into_iter().enumerate() {
            let milliseconds = shell.search_milliseconds(program, &arguments)?;
            (least[index], spent) = (least[index].min(milliseconds), spent + milliseconds);
            if run == 0 {
                answers[index] = shell.checksum()?;
            }
        }
        if spent > ENOUGH_MILLISECONDS {
            break;
        }
    }
    if answers[0] != answers[1] {
        return Err(io::Error::other(format!("ripgrep gives another answer: {arguments:?}")));
    }
    let search = format!("{text} | `{mode}` | `'{}'`", pattern.replace('|', "\\|"));
    Ok(Timing { search, ours: least[0], theirs: least[1] })
}

fn write_texts(directory: &Path) -> io::Result<()> {
    let (english, russian, chinese) =
        (Language::english(), Language::russian(), Language::chinese());
    let write = |name: &str, fill: &dyn Fn(&mut Rng, &mut String)| {
        let mut text = String::new();
        lines(1, TEXT_SIZE, fill, |line| text += line);
        fs::write(directory.join(name), text)
    };
    fs::create_dir_all(directory)?;
    write("english", &|rng, line| english.prose_line(rng, line))?;
    write("russian", &|rng, line| russian.prose_line(rng, line))?;
    write("chinese", &|rng, line| chinese.prose_line(rng, line))?;
    write("log", &|rng, line| english.log_line(rng, line))?;
    write("code", &|rng, line| english.code_line(rng, line))
}
