//! Random ignore files in a tree of repositories leave the files that they leave for ripgrep.

use std::ffi::OsStr;

use fastrand::Rng;

use super::{ripgrep, setting};
use crate::harness::{Run, Scratch, XGREP, XRG};

const DIRECTORIES: [&str; 6] = ["", "a/", "a/b/", "a/b/c/", "b/", "b/.d/"];
const FILES: [&str; 8] = ["x.c", "y.log", "Y.LOG", ".z", "c", "#n", "s p", "[q"];

const RULES: [&str; 36] = [
    "*.log",
    "!y.log",
    "!*.log",
    "x.c",
    "/x.c",
    "!/x.c",
    "!x.c",
    "b",
    "b/",
    "/b",
    "!b/",
    "c",
    "c/",
    "a/b",
    "a/*.c",
    "a/**",
    "**/b/x.c",
    "a/**/y.log",
    "b/*",
    "*",
    "!*/",
    "!.z",
    "!.d/",
    "#n",
    r"\#n",
    "s p",
    "x.c  ",
    r"s\ p",
    "[xy].*",
    "[!x].*",
    "[q",
    "*.{c,log}",
    "?",
    "x.c\r",
    "",
    "./x.c",
];

const RULE_FILES: [&str; 5] =
    [".gitignore", ".gitignore", ".ignore", ".rgignore", ".git/info/exclude"];

const FLAGS: [&str; 14] = [
    "--hidden",
    "--no-ignore-parent",
    "--no-ignore-vcs",
    "--no-ignore-dot",
    "--no-ignore-exclude",
    "--no-ignore-global",
    "--no-require-git",
    "--ignore-file-case-insensitive",
    "--ignore-file=../rules",
    "-g*.log",
    "-g!b",
    "-g!/a/b",
    "-tc",
    "-Tlog",
];

fn rules(rng: &mut Rng) -> String {
    let mark = if rng.u8(..8) == 0 { "\u{FEFF}" } else { "" };
    let lines = (0..rng.usize(1..4)).map(|_| format!("{}\n", RULES[rng.usize(..RULES.len())]));
    mark.to_owned() + &lines.collect::<String>()
}

/// The files, and a list of the ignore files among them with their rules.
fn plant(rng: &mut Rng) -> (Scratch, String) {
    let (scratch, mut listing) = (Scratch::new(), String::new());
    for directory in DIRECTORIES {
        for file in FILES.iter().filter(|&&file| (directory, file) != ("a/b/", "c")) {
            scratch.write(format!("top/{directory}{file}"), "");
        }
    }
    let mut write = |name: String, text: String| {
        listing += &format!("{name}: {text:?}\n");
        scratch.write(name, text);
    };
    for name in ["rules", "top/rules", ".config/git/ignore"] {
        write(name.into(), if rng.bool() { rules(rng) } else { String::new() });
    }
    for directory in DIRECTORIES {
        for name in RULE_FILES.iter().chain(&[".git/HEAD", ".jj/repo"]) {
            if rng.u8(..if directory.is_empty() { 3 } else { 8 }) == 0 {
                write(format!("top/{directory}{name}"), rules(rng));
            }
        }
    }
    (scratch, listing)
}

fn listed(program: impl AsRef<OsStr>, scratch: &Scratch, from: &str, call: &[&str]) -> String {
    let mut command = scratch.command(program);
    command.args(["--files", "--sort=path"]).args(call).current_dir(scratch.path().join(from));
    Run::from(command.output().unwrap()).out
}

#[test]
fn random_ignore_files_leave_the_files_that_ripgrep_lists() {
    let Some(ripgrep) = ripgrep::find() else { return };
    let mut rng = Rng::with_seed(setting("XGREP_TEST_SEED", 1));
    for _ in 0..setting("XGREP_TEST_CALLS", 600) / 20 {
        let (scratch, listing) = plant(&mut rng);
        let absolute = scratch.path().join("top/a");
        for program in [XGREP, XRG, XGREP, XRG, XGREP, XRG] {
            let (from, paths) = match rng.bool() {
                true => ("top", [".", "a", "./a/b/", "b", absolute.to_str().unwrap()]),
                false => ("top/a", [".", "b", "..", "../b", "b/c"]),
            };
            let mut call: Vec<&str> = Vec::new();
            call.extend((0..rng.usize(..3)).map(|_| FLAGS[rng.usize(..FLAGS.len())]));
            call.extend((0..rng.usize(..3)).map(|_| paths[rng.usize(..paths.len())]));
            assert_eq!(
                listed(program, &scratch, from, &call),
                listed(&ripgrep, &scratch, from, &call),
                "{program} {call:?} in {from}, with\n{listing}"
            );
        }
    }
}

/// Each is a row of `docs/from-ripgrep.md`.
#[test]
fn where_ripgrep_departs_from_git_the_rules_are_read_as_git_reads_them() {
    for (rules, left) in [
        (&b"a\t\n"[..], "a\nb\nb \n"),
        (b"b\\  \n", "a\nb\n"),
        (b"caf\xE9\na\n", "b\nb \n"),
        (b"a\n!\n", "b\nb \n"),
    ] {
        let scratch = Scratch::new();
        for name in ["a", "b", "b ", ".git/HEAD"] {
            scratch.write(name, "");
        }
        scratch.write(".gitignore", rules);
        for program in [XGREP, XRG] {
            assert_eq!(listed(program, &scratch, "", &[]), left, "{}", rules.escape_ascii());
        }
    }
}
