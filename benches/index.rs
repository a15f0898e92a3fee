//! xgrep's index beside `csearch` and `ugrep --index`: `cargo bench --bench index -- TREE`.
//!
//! It prints a Markdown table for those that are installed. The patterns are meant for the source of
//! Linux. Give it a copy, since ugrep keeps its index in the tree, and a file is added for a moment.

#[path = "greps/timing.rs"]
#[allow(dead_code, reason = "other benchmarks use the rest")]
mod timing;

use std::io::{self, BufRead, BufReader};
use std::path::Path;
use std::process::{Child, Command, Stdio};

use timing::Shell;

const SEARCHES: [(&str, &str); 3] = [
    ("a rare word", "-n PM_RESUME"),
    ("ignoring case", "-n -i gfp_atomic"),
    ("a regex", "-n '[A-Z]+_SUSPEND'"),
];

struct Program {
    name: &'static str,
    /// With `{}` for the flags and the pattern.
    search: &'static str,
    index: Option<Index>,
    is_watched: bool,
}

struct Index {
    remove: &'static str,
    build: &'static str,
    /// Prints the names of its files.
    files: &'static str,
}

const OURS: Index = Index {
    remove: "rm -rf indexes",
    build: "xgrep-index build tree/",
    files: "find indexes -type f",
};

const fn program(name: &'static str, search: &'static str, index: Option<Index>) -> Program {
    Program { name, search, index, is_watched: false }
}

const PROGRAMS: [Program; 6] = [
    program("ripgrep", "rg {} tree/", None),
    program("`xgrep --no-index`", "xgrep --no-index {} tree/", None),
    program("xgrep", "xgrep {} tree/", Some(OURS)),
    Program { is_watched: true, ..program("xgrep, watched", "xgrep {} tree/", None) },
    program(
        "`csearch`",
        "csearch {}",
        Some(Index {
            remove: "rm -f csearch",
            build: "cindex $(realpath tree)",
            files: "ls csearch",
        }),
    ),
    program(
        "`ugrep --index`",
        "ugrep --index -rI {} tree/",
        Some(Index {
            remove: "ugrep-indexer -d tree/",
            build: "ugrep-indexer -I tree/",
            files: "find tree/ -name '._UG#_Store'",
        }),
    ),
];

fn main() -> io::Result<()> {
    let Some(tree) = std::env::args().skip(1).find(|it| !it.starts_with('-')) else {
        eprintln!(
            "skipped: name a copy of a large tree, as in `cargo bench --bench index -- /tmp/linux`"
        );
        return Ok(());
    };
    let directory = tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR"))?;
    let shell = Shell { directory: directory.path().into() };
    Command::new("ln")
        .arg("-s")
        .arg(Path::new(&tree).canonicalize()?)
        .arg(shell.directory.join("tree"))
        .status()?;
    let searches = SEARCHES.map(|(name, _)| format!(" {name}, ms |")).concat();
    println!("| program | build, s | MiB | index, MB |{searches} a new file is |");
    println!("|---|--:|--:|--:|--:|--:|--:|---|");
    for program in &PROGRAMS {
        match row(&shell, program)? {
            Some(row) => println!("| {} | {row} |", program.name),
            None => eprintln!("not installed, so left out: {}", program.name),
        }
    }
    PROGRAMS
        .iter()
        .flat_map(|it| &it.index)
        .try_for_each(|it| shell.milliseconds(it.remove).map(drop))
}

/// `line` with the indexes among the benchmark's own files.
fn apart(line: &str) -> String {
    format!("export XGREP_INDEX_DIR=indexes CSEARCHINDEX=csearch; {line}")
}

fn row(shell: &Shell, program: &Program) -> io::Result<Option<String>> {
    let costs = program.index.as_ref().map_or(Ok(Some(" | | ".into())), |it| build(shell, it))?;
    let lines = SEARCHES.map(|(_, search)| apart(&program.search.replace("{}", search)));
    let (Some(costs), Some(_)) = (costs, shell.milliseconds(&lines[0])?) else { return Ok(None) };
    let watcher = program.is_watched.then(|| watch(shell)).transpose()?;
    let times = shell.medians(lines.each_ref().map(String::as_str));
    let new = shell.directory.join("tree/a-new-file");
    std::fs::write(&new, "a_word_that_is_new\n")?;
    let is_found = shell.milliseconds(&apart(&program.search.replace("{}", "a_word_that_is_new")));
    std::fs::remove_file(new)?;
    watcher.into_iter().try_for_each(|mut it| it.kill().and_then(|()| it.wait()).map(drop))?;
    let (times, verdict) =
        (times?.map(|it| format!("{it:.0}")), if is_found?.is_some() { "found" } else { "missed" });
    Ok(Some(format!("{costs} | {} | {verdict}", times.join(" | "))))
}

/// The median time of three builds, the peak memory of the last, and the size of the index.
fn build(shell: &Shell, index: &Index) -> io::Result<Option<String>> {
    let mut times = Vec::new();
    for _ in 0..3 {
        shell.milliseconds(index.remove)?;
        let line = apart(&format!("env time -f %M -o memory {}", index.build));
        let Some(time) = shell.milliseconds(&line)? else { return Ok(None) };
        times.push(time / 1000.0);
    }
    times.sort_by(f64::total_cmp);
    shell.milliseconds(&format!("{} | xargs -d '\\n' cat | wc -c > size", index.files))?;
    let number = |name| {
        let text = std::fs::read_to_string(shell.directory.join(name))?;
        text.trim().parse::<f64>().map_err(io::Error::other)
    };
    Ok(Some(format!(
        "{:.1} | {:.0} | {:.0}",
        times[1],
        number("memory")? / 1024.0,
        number("size")? / 1e6
    )))
}

fn watch(shell: &Shell) -> io::Result<Child> {
    let mut command = Command::new(env!("CARGO_BIN_EXE_xgrep-index"));
    command
        .args(["watch", "tree/"])
        .current_dir(&shell.directory)
        .env("XGREP_INDEX_DIR", "indexes");
    let mut watcher = command.stdout(Stdio::piped()).spawn()?;
    watcher
        .stdout
        .take()
        .into_iter()
        .try_for_each(|out| BufReader::new(out).skip_until(b'\n').map(drop))?;
    Ok(watcher)
}
