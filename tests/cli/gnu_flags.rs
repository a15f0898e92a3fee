//! `--include`, `--exclude` and `--exclude-dir`, beside GNU grep itself.

use crate::harness::{Run, Scratch};
use crate::skipping::is_gnu;

const FILES: [&str; 7] =
    ["a.log", "a.log.gz", "b.c", "src/b.c", "src/b.h", "src/gen/c.c", "vendor/gen/d.c"];

fn tree() -> Scratch {
    let scratch = Scratch::new();
    for name in FILES {
        scratch.write(name, "x\n");
    }
    scratch
}

fn sorted(run: Run) -> (i32, Vec<String>) {
    let mut lines: Vec<String> = run.out.lines().map(String::from).collect();
    lines.sort();
    (run.status, lines)
}

#[test]
fn named_paths_are_filtered_as_gnu_grep_does() {
    let scratch = tree();
    if !is_gnu("grep") {
        return;
    }
    let base_names = ["*.gz", "*.c", "b.?", "[ab].*", "gen", "b", "*"];
    let tails = ["src/b.c", "gen/*", "src/*", "rc/b.c", "*/c.c", "src/gen", "gen/", "src"];
    let mut rng = fastrand::Rng::with_seed(1);
    for round in 0..400 {
        // In a walk the flags are `-g`, where slashes and the order of flags have their own rules.
        let walks = round % 2 == 0;
        let mut arguments = Vec::new();
        for _ in 0..if walks { 1 } else { rng.usize(1..4) } {
            let flag = rng.choice(["--include", "--exclude", "--exclude-dir"]).unwrap();
            let globs = if walks { &base_names[..] } else { &[&base_names[..], &tails].concat() };
            let glob = globs[rng.usize(..globs.len())];
            let prunes = walks && flag == "--exclude" && ["gen", "*"].contains(&glob);
            arguments.push(format!("{flag}={}", if prunes { "*.h" } else { glob }));
        }
        arguments.extend(["-H".into(), "x".into()]);
        let others: &[&str] =
            if walks { &["src", "src/gen", "vendor/gen/", "./vendor"] } else { &["./b.c", "gone"] };
        let paths = [&FILES[..], others].concat();
        arguments.extend((0..rng.usize(1..4)).map(|_| paths[rng.usize(..paths.len())].into()));
        let theirs = scratch.command("grep").arg("-r").args(&arguments).output().unwrap();
        let ours = scratch.run(&arguments.iter().map(String::as_str).collect::<Vec<_>>());
        assert_eq!(sorted(ours), sorted(theirs.into()), "{arguments:?}");
    }
}

#[test]
fn the_one_file_that_is_left_keeps_its_name_and_none_left_searches_nothing() {
    let scratch = tree();
    scratch.run(&["--exclude=*.gz", "x", "a.log", "a.log.gz"]).prints("a.log:x\n");
    let run = scratch.filter(&["--exclude=*.gz", "x", "a.log.gz"], "x\n");
    assert_eq!((run.status, &*run.out, &*run.errors), (1, "", ""));
    scratch.filter(&["--include=*.c", "x", "-"], "x\n").prints("x\n");
    let run = scratch.run(&["--exclude-dir=.*", "x", "."]);
    assert!(run.status == 1 && run.errors.contains("leave the path out"), "{run:?}");
}

#[test]
fn braces_slashes_and_pruning_work_too() {
    let scratch = tree();
    let list = |flag, paths: &[&str]| sorted(scratch.run(&[&["-l", flag, "x"], paths].concat())).1;
    assert_eq!(list("--include=*.{h,log}", &FILES), ["a.log", "src/b.h"]);
    assert_eq!(list("--include=src/*.c", &[]), ["src/b.c"]);
    assert_eq!(list("--exclude=gen", &["src"]), ["src/b.c", "src/b.h"]);
    assert_eq!(list("--exclude-dir=./src/gen/", &["src/gen", "b.c"]), ["b.c"]);
    assert_eq!(list("-g*.c", &["a.log"]), ["a.log"]);
}
