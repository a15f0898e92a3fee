//! Random calls of `xgrep` and `xrg` give the output and the exit status of ripgrep 15.
//!
//! `XGREP_TEST_SEED` and `XGREP_TEST_CALLS` choose other calls, or more.

mod binary_data;
mod call;
mod ignore_rules;
mod known;
pub(crate) mod ripgrep;
mod tree;

use std::collections::BTreeSet;
use std::io::Write;
use std::path::Path;
use std::process::Stdio;
use std::sync::LazyLock;

use regex::bytes::Regex;

use crate::harness::{Scratch, XGREP, XRG};
use call::Call;

static TIMES: LazyLock<Regex> = LazyLock::new(|| {
    Regex::new(r#""elapsed(_total)?":\{[^}]*\}|[0-9]+\.[0-9]{6} seconds"#).unwrap()
});

/// The exit status, and the output without its times. Lines in no fixed order are sorted.
fn answer(program: &Path, call: &Call, scratch: &Scratch) -> (Option<i32>, Vec<u8>) {
    let root = scratch.path().join(tree::ROOT);
    let mut command = scratch.command(program);
    if program == Path::new(XGREP) {
        // Its own default is the order of the paths.
        command.arg("--sort=none");
    }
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

/// One of our commands beside ripgrep, in a tree that both search.
struct Comparison<'a> {
    ripgrep: &'a Path,
    ours: &'a Path,
    /// The calls on which they are meant to differ.
    is_excused: fn(&Call) -> bool,
    scratch: Scratch,
}

impl Comparison<'_> {
    /// How the answers differ, if they do and should not.
    fn difference(&self, call: &Call) -> Option<String> {
        if (self.is_excused)(call) {
            return None;
        }
        let answers = [self.ripgrep, self.ours].map(|program| answer(program, call, &self.scratch));
        let [(_, theirs), (_, ours)] = &answers;
        let common = theirs.iter().zip(ours).take_while(|(left, right)| left == right).count();
        let show = |(status, out): &(Option<i32>, Vec<u8>)| {
            let around = &out[common.saturating_sub(50)..out.len().min(common + 60)];
            format!("{status:?} {}", around.escape_ascii())
        };
        (answers[0] != answers[1]).then(|| {
            let input = call.input.map(|name| format!(" < {name}")).unwrap_or_default();
            let (words, theirs, ours) = (call.arguments(), show(&answers[0]), show(&answers[1]));
            format!("{words:?}{input}\n    rg: {theirs}\n  ours: {ours}\n")
        })
    }

    /// The difference on the simplest call that still shows one.
    fn simplest_difference(&self, call: &Call) -> Option<String> {
        let own = self.difference(call)?;
        call.simpler().iter().find_map(|call| self.simplest_difference(call)).or(Some(own))
    }
}

fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |value| value.parse().expect(name))
}

fn compare(ours: &str, is_excused: fn(&Call) -> bool) {
    const MOST_REPORTED: usize = 60;
    let Some(ripgrep) = &ripgrep::find() else { return };
    let comparison =
        Comparison { ripgrep, ours: Path::new(ours), is_excused, scratch: tree::plant() };
    let mut rng = fastrand::Rng::with_seed(setting("XGREP_TEST_SEED", 1));
    let calls = std::iter::repeat_with(|| Call::random(&mut rng)).filter(|call| !is_excused(call));
    let calls = calls.take(setting("XGREP_TEST_CALLS", 600) as usize);
    let differences = calls.filter_map(|call| comparison.simplest_difference(&call));
    let differences: BTreeSet<_> = differences.take(MOST_REPORTED).collect();
    assert!(differences.is_empty(), "\n{}", String::from_iter(differences));
}

#[test]
fn xgrep_gives_what_ripgrep_gives_but_for_its_own_reading() {
    compare(XGREP, |call| {
        known::meets_a_fault_of_ripgrep(call) || known::xgrep_reads_otherwise(call)
    });
}

#[test]
fn xrg_gives_what_ripgrep_gives() {
    compare(XRG, known::meets_a_fault_of_ripgrep);
}

#[test]
fn xrg_knows_the_file_types_of_ripgrep() {
    let Some(ripgrep) = ripgrep::find() else { return };
    let list = |program: &Path| {
        let output = Scratch::new().command(program).arg("--type-list").output();
        String::from_utf8(output.unwrap().stdout).unwrap()
    };
    assert_eq!(list(Path::new(XRG)), list(&ripgrep));
}
