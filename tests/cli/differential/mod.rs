//! Random calls give the output and the exit status of ripgrep 15, which has to be on `PATH`:
//!
//! ```sh
//! cargo test --test cli differential -- --ignored --nocapture
//! ```
//!
//! `XGREP_TEST_SEED` and `XGREP_TEST_CALLS` choose other calls, or more.

mod call;
mod known;
mod tree;

use std::collections::BTreeSet;
use std::io::Write;
use std::process::Stdio;
use std::sync::LazyLock;

use regex::bytes::Regex;

use crate::harness::{Scratch, XGREP};
use call::Call;

static TIMES: LazyLock<Regex> = LazyLock::new(|| {
    Regex::new(r#""elapsed(_total)?":\{[^}]*\}|[0-9]+\.[0-9]{6} seconds"#).unwrap()
});

/// The exit status, and the output without its times. Lines in no fixed order are sorted.
fn answer(program: &str, call: &Call, scratch: &Scratch) -> (Option<i32>, Vec<u8>) {
    let root = scratch.path().join(tree::ROOT);
    let mut command = scratch.command(program);
    command.args(call.arguments()).current_dir(&root).env("HOME", &root);
    if let Some(name) = call.input {
        // Filled beforehand, so that the first read gets all of it.
        let (reader, mut writer) = std::io::pipe().unwrap();
        writer.write_all(&std::fs::read(root.join(name)).unwrap()).unwrap();
        command.stdin(reader);
    }
    let output = command.stderr(Stdio::null()).output().unwrap();
    let text = TIMES.replace_all(&output.stdout, b"TIME");
    let mut lines: Vec<_> = text.split_inclusive(|byte| b"\n\0".contains(byte)).collect();
    if call.is_parallel() {
        lines.sort();
    }
    (output.status.code(), lines.concat())
}

/// How the answers differ, if they do and should not.
fn difference(call: &Call, scratch: &Scratch) -> Option<String> {
    if known::differs_by_design(call) {
        return None;
    }
    let answers = ["rg", XGREP].map(|program| answer(program, call, scratch));
    let [(_, theirs), (_, ours)] = &answers;
    let common = theirs.iter().zip(ours).take_while(|(left, right)| left == right).count();
    let show = |(status, out): &(Option<i32>, Vec<u8>)| {
        let around = &out[common.saturating_sub(50)..out.len().min(common + 60)];
        format!("{status:?} {}", around.escape_ascii())
    };
    (answers[0] != answers[1]).then(|| {
        let input = call.input.map(|name| format!(" < {name}")).unwrap_or_default();
        let (words, theirs, ours) = (call.arguments(), show(&answers[0]), show(&answers[1]));
        format!("{words:?}{input}\n     rg: {theirs}\n  xgrep: {ours}\n")
    })
}

/// The difference on the simplest call that still shows one.
fn simplest_difference(call: &Call, scratch: &Scratch) -> Option<String> {
    let own = difference(call, scratch)?;
    call.simpler().iter().find_map(|call| simplest_difference(call, scratch)).or(Some(own))
}

fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |value| value.parse().expect(name))
}

#[test]
#[ignore = "needs ripgrep 15 on PATH"]
fn random_calls_give_what_ripgrep_gives() {
    const MOST_REPORTED: usize = 60;
    let scratch = tree::plant();
    let version = scratch.command("rg").arg("-V").output().map(|output| output.stdout);
    if !version.is_ok_and(|version| version.starts_with(b"ripgrep 15.")) {
        return eprintln!("skipped: ripgrep 15 is not on PATH");
    }
    let mut rng = fastrand::Rng::with_seed(setting("XGREP_TEST_SEED", 1));
    let calls = std::iter::repeat_with(|| Call::random(&mut rng));
    let calls = calls.filter(|call| !known::differs_by_design(call));
    let calls = calls.take(setting("XGREP_TEST_CALLS", 5000) as usize);
    let differences = calls.filter_map(|call| simplest_difference(&call, &scratch));
    let differences: BTreeSet<_> = differences.take(MOST_REPORTED).collect();
    assert!(differences.is_empty(), "\n{}", String::from_iter(differences));
}
