//! Which lines print before a NUL byte depends on where it is and on how the input is read.

use std::path::Path;
use std::process::Stdio;

use super::{ripgrep, setting};
use crate::harness::{Scratch, XRG};

/// Before, in and after the first block, and on both sides of its end.
const PLACES: [usize; 8] = [0, 40, 9_000, 65_535, 65_536, 70_000, 300_000, 550_000];
const LENGTH: usize = 600_000;

fn text_with_nul(rng: &mut fastrand::Rng, place: usize) -> Vec<u8> {
    let (mut text, rarity) = (Vec::new(), rng.choice([1, 50, 3000]).unwrap());
    while text.len() < LENGTH {
        text.extend(if rng.usize(..rarity) == 0 { b"needle" } else { b"straws" });
        text.resize(text.len() + rng.usize(..120), b'.');
        text.push(b'\n');
    }
    text[place] = 0;
    text
}

#[test]
fn binary_data_prints_as_in_ripgrep() {
    let Some(ripgrep) = ripgrep::find() else { return };
    let (scratch, mut rng) =
        (Scratch::new(), fastrand::Rng::with_seed(setting("XGREP_TEST_SEED", 1)));
    let mut differences = Vec::new();
    for _ in 0..setting("XGREP_TEST_CALLS", 600) / 3 {
        let place = rng.choice(PLACES).unwrap();
        let file = scratch.write("tree/file", text_with_nul(&mut rng, place));
        // The places where reads of a pipe end vary, so standard input is a file.
        let choices: [&[&str]; 6] = [
            &["", "--mmap", "--no-mmap"],
            &["-n", "-n", "-c", "-l", "--count-matches"],
            &["", "", "--binary"],
            &["", "", "-m1", "-m3"],
            &["needle"],
            &["tree/file", "tree", "-"],
        ];
        let words = choices.map(|words| *rng.choice(words).unwrap());
        let [theirs, ours] = [&ripgrep, Path::new(XRG)].map(|program| {
            let mut command = scratch.command(program);
            command.args(words.iter().filter(|word| !word.is_empty())).stderr(Stdio::null());
            let output = command.stdin(std::fs::File::open(&file).unwrap()).output().unwrap();
            (output.status.code(), String::from_utf8(output.stdout).unwrap())
        });
        if theirs != ours {
            let [theirs, ours] = [theirs, ours].map(|(status, out)| {
                format!("{status:?}, {} lines to {:?}", out.lines().count(), out.lines().last())
            });
            differences
                .push(format!("{words:?}, NUL at {place}\n    rg: {theirs}\n  ours: {ours}"));
        }
    }
    assert!(differences.is_empty(), "\n{}", differences.join("\n"));
}
