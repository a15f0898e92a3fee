//! xgrep beside whichever other greps are installed: `cargo bench --bench greps [-- WORD...]`.
//!
//! It prints Markdown tables of the cases whose names have one of the words, and fails if no
//! installed peer gives xgrep's answer.

mod cases;
mod chart;
mod corpus;
#[path = "../texts/mod.rs"]
mod texts;
mod timing;

use std::io;
use std::path::Path;

use cases::Case;
use timing::Shell;

fn main() -> io::Result<()> {
    let words: Vec<String> = std::env::args().skip(1).filter(|it| !it.starts_with('-')).collect();
    let is_wanted = |name: &str| words.is_empty() || words.iter().any(|word| name.contains(word));
    let shell = Shell { directory: Path::new(env!("CARGO_TARGET_TMPDIR")).join("greps") };
    // Corpora that another recipe wrote may lack a file.
    let (complete, recipe) = (shell.directory.join("complete"), include_str!("corpus.rs"));
    if !std::fs::read_to_string(&complete).is_ok_and(|written_by| written_by == recipe) {
        eprintln!("writing 2.6 GB of corpora to {}", shell.directory.display());
        corpus::build(&shell.directory)?;
        std::fs::write(complete, recipe)?;
    }
    let versions =
        ["xgrep", "rg", "ugrep", "grep"].map(|program| shell.version(program).transpose());
    println!("{}\n", versions.into_iter().flatten().collect::<io::Result<Vec<_>>>()?.join(", "));

    println!("| case | xgrep, ms | with `-j1` | MiB | fastest peer | its ms | ratio |");
    println!("|---|--:|--:|--:|---|--:|--:|");
    let mut ratios = Vec::new();
    for case in cases::races().iter().filter(|case| is_wanted(case.name)) {
        ratios.extend(race(&shell, case)?.map(|ratio| (case.name, ratio)));
    }
    println!("\n| what changes | ms | MiB |\n|---|--:|--:|");
    for (name, lines) in cases::PAIRS.into_iter().filter(|pair| is_wanted(pair.0)) {
        let [before, after] = shell.medians(lines)?.map(figure);
        let (low, high) = (memory(&shell, lines[0])?, memory(&shell, lines[1])?);
        println!("| {name} | {before} → {after} | {low} → {high} |");
    }
    ratios.sort_by(|left, right| right.1.total_cmp(&left.1));
    std::fs::write(shell.directory.join("speed.svg"), chart::svg(&ratios))
}

/// Prints a row, and returns its ratio if there is a peer.
fn race(shell: &Shell, Case { name, xgrep, peers }: &Case) -> io::Result<Option<f64>> {
    let (one_thread, mebibytes) = (xgrep.replace("xgrep", "xgrep -j1"), memory(shell, xgrep)?);
    let Some(peer) = fastest_agreeing(shell, xgrep, peers)? else {
        let [ours, alone] = shell.medians([xgrep, &one_thread])?.map(figure);
        println!("| {name} | {ours} | {alone} | {mebibytes} | none gives an answer | | |");
        return Ok(None);
    };
    let times = shell.medians([xgrep, &one_thread, peer])?;
    let (ratio, [ours, alone, theirs]) = (times[2] / times[0], times.map(figure));
    let peer = label(peer);
    println!("| {name} | {ours} | {alone} | {mebibytes} | {peer} | {theirs} | {ratio:.1} |");
    Ok(Some(ratio))
}

fn fastest_agreeing<'a>(
    shell: &Shell,
    xgrep: &str,
    peers: &'a [String],
) -> io::Result<Option<&'a str>> {
    shell.milliseconds(xgrep)?;
    let (answer, mut agreeing, mut differing) = (shell.answer()?, Vec::new(), Vec::new());
    for peer in peers {
        let Some(first) = shell.milliseconds(peer)? else { continue };
        if shell.answer()? == answer {
            let time = if first < 100.0 { shell.medians([peer])?[0] } else { first };
            agreeing.push((time, peer.as_str()));
        } else {
            eprintln!("another answer, so left out: {peer}");
            differing.push(peer);
        }
    }
    if agreeing.is_empty() && !differing.is_empty() {
        return Err(io::Error::other(format!("no peer agrees with: {xgrep}")));
    }
    Ok(agreeing.into_iter().min_by(|left, right| left.0.total_cmp(&right.0)).map(|best| best.1))
}

/// The programs of a command line, with `-P` where it chooses the engine.
fn label(line: &str) -> String {
    let stages = line.split(" | ").filter(|stage| !stage.starts_with("cat "));
    let programs = stages.map(|stage| match stage.split_once(' ') {
        Some(("rg", arguments)) if arguments.starts_with("-P") => "rg -P",
        other => other.map_or(stage, |(program, _)| program),
    });
    programs.collect::<Vec<_>>().join(" \\| ")
}

fn figure(milliseconds: f64) -> String {
    format!("{milliseconds:.*}", usize::from(milliseconds < 10.0))
}

fn memory(shell: &Shell, line: &str) -> io::Result<String> {
    Ok(shell.mebibytes(line)?.map_or("?".into(), |mebibytes| mebibytes.to_string()))
}
