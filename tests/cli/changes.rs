//! What `--diff` prints and `--write` writes.

use std::ffi::OsStr;
use std::fs;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::symlink;

use fastrand::Rng;

use crate::harness::{Run, Scratch, XGREP, XRG, assert_says, is_installed};
use crate::skipping::is_gnu;

const APPLIERS: [&str; 2] = ["git apply", "patch --quiet --binary --fuzz=0 -p1"];

fn read(scratch: &Scratch, name: impl AsRef<std::path::Path>) -> Vec<u8> {
    fs::read(scratch.path().join(name)).unwrap()
}

/// Runs xgrep with `--write`, or else with `--diff` into this `applier`. Returns its exit status.
fn change(scratch: &Scratch, arguments: &[&str], applier: Option<&str>) -> i32 {
    let flag = if applier.is_some() { "--diff" } else { "--write" };
    let output = scratch.command(XGREP).arg(flag).args(arguments).output().unwrap();
    if let Some(applier) = applier.filter(|_| !output.stdout.is_empty()) {
        let applied = scratch.filter_by("sh", &["-c", applier], &output.stdout);
        assert_eq!(applied.status, 0, "{applier}: {applied:?} on {}", output.stdout.escape_ascii());
    }
    output.status.code().unwrap()
}

fn ways() -> impl Iterator<Item = Option<&'static str>> {
    let appliers = APPLIERS.into_iter().zip([is_installed("git"), is_gnu("patch")]);
    [None]
        .into_iter()
        .chain(appliers.filter_map(|(applier, is_there)| is_there.then_some(Some(applier))))
}

/// Checks that each way makes `new` of a file that has `old`.
#[track_caller]
fn assert_becomes(arguments: &[&str], old: impl AsRef<[u8]>, new: impl AsRef<[u8]>) {
    for way in ways() {
        let scratch = Scratch::new();
        scratch.write("f.c", &old);
        let status = change(&scratch, &[arguments, &["f.c"]].concat(), way);
        let [got, wanted] =
            [&read(&scratch, "f.c"), new.as_ref()].map(|it| it.escape_ascii().to_string());
        assert_eq!((status, got), (0, wanted), "{arguments:?} by {way:?}");
    }
}

/// What replacing does by its definition, on the text without its mark.
fn replaced(
    text: &[u8],
    (pattern, template): (&str, &str),
    guard: Option<u8>,
    limit: usize,
) -> Vec<u8> {
    let regex = regex::bytes::Regex::new(pattern).unwrap();
    if pattern.contains(r"\n") {
        return regex.replace_all(text, template.as_bytes()).into();
    }
    let (mut new, mut taken) = (Vec::new(), 0);
    for line in text.split_inclusive(|&byte| byte == b'\n') {
        let content = line.strip_suffix(b"\r\n").or(line.strip_suffix(b"\n")).unwrap_or(line);
        if regex.is_match(content) && guard.is_none_or(|it| !content.contains(&it)) && taken < limit
        {
            new.extend_from_slice(&regex.replace_all(content, template.as_bytes()));
            new.extend_from_slice(&line[content.len()..]);
            taken += 1;
        } else {
            new.extend_from_slice(line);
        }
    }
    new
}

#[test]
fn a_write_and_an_applied_diff_equal_a_naive_replacement() {
    const PATTERNS: [&str; 12] = [
        "(a)",
        "(a+)b",
        "^(a|b)",
        "(b)$",
        "(a*)",
        "($)",
        "(é)",
        r"(a)\n",
        r"(\n+)",
        r"(b\n[a ]*)",
        r"(\n)a",
        r"(a\n?b)",
    ];
    const TEMPLATES: [&str; 7] = ["", "x", "$1", "${1}${1}", "\n", "y\n${1}", "b\na"];
    let mut changed = 0;
    for seed in 0..120 {
        let rng = &mut Rng::with_seed(seed);
        let (pattern, template) = (rng.choice(PATTERNS).unwrap(), rng.choice(TEMPLATES).unwrap());
        let is_multiline = pattern.contains(r"\n");
        let (guard, limit) = match rng.u8(..4) {
            0 if !is_multiline => (Some(b'k'), usize::MAX),
            1 if !is_multiline => (None, 2),
            _ => (None, usize::MAX),
        };
        let (limit_flag, context) = (format!("-m{limit}"), format!("-C{}", rng.u8(..5)));
        let mut arguments = vec!["-e", pattern, "-r", template, &context, "tree"];
        arguments.extend(guard.map(|_| "--not=k").into_iter().chain(is_multiline.then_some("-U")));
        arguments.extend((limit < usize::MAX).then_some(&*limit_flag));

        let mut pieces: Vec<&[u8]> =
            vec![b"a", b"b", b"k", b" ", b"\n", b"\n", b"--\n-\n+\n\n\\\n@@\n\n"];
        pieces.extend((!is_multiline).then_some(&b"\r\n"[..]));
        // Where a pattern can match nothing, the two libraries differ on the inside of a character.
        pieces.extend(["é".as_bytes(), b"\xFF"].into_iter().filter(|_| pattern != "(a*)"));
        let files = Vec::from_iter((0..6).map(|index| {
            let text =
                Vec::from_iter((0..rng.usize(..60)).map(|_| rng.choice(&pieces).copied().unwrap()))
                    .concat();
            let mark = if rng.u8(..5) == 0 { "\u{FEFF}".as_bytes() } else { b"" };
            let new = [mark, &replaced(&text, (pattern, template), guard, limit)].concat();
            (format!("tree/{index}"), [mark, &text].concat(), new)
        }));
        let has_change = files.iter().any(|(_, old, new)| old != new);
        changed += usize::from(has_change);
        for way in ways() {
            let scratch = Scratch::new();
            files.iter().for_each(|(name, old, _)| _ = scratch.write(name, old));
            let case = format!("{seed}: {arguments:?} by {way:?}");
            assert_eq!(change(&scratch, &arguments, way), i32::from(!has_change), "{case}");
            for (name, old, new) in &files {
                let [got, new] =
                    [&read(&scratch, name), new].map(|it| it.escape_ascii().to_string());
                assert_eq!(got, new, "{case} on {}", old.escape_ascii());
            }
        }
    }
    assert!(changed > 80, "{changed}");
}

#[test]
fn only_the_matches_on_selected_lines_change() {
    let text = "old keep\nold\n\nold\nint f() {\n old; /* old */\n}\nint g() {\n old; keep;\n}\n";
    let with =
        |lines: &[usize]| {
            let each = text.split_inclusive('\n').enumerate();
            String::from_iter(each.map(|(at, line)| {
                line.replacen("old", "new", if lines.contains(&at) { 9 } else { 0 })
            }))
        };
    for (flags, lines) in [
        (&["old", "--and", "keep", "-C9"][..], &[0, 8][..]),
        (&["old & ~keep", "--passthru"], &[1, 3, 5]),
        (&["old", "-m2", "-A5"], &[0, 1]),
        (&["old & ~keep", "--near=1:0"], &[3, 5]),
        (&["old & ~int", "--scope=paragraph"], &[0, 1]),
        (&["old & ~keep", "--scope=function", "-W"], &[5]),
        (&["old", "--and=int", "--scope=file"], &[0, 1, 3, 5, 8]),
    ] {
        assert_becomes(&[flags, &["-r", "new"]].concat(), text, with(lines));
    }
    assert_becomes(&["old", "--in=comments", "-r", "new"], text, text.replace("/* old", "/* new"));
    // Of the first match, one line is not selected.
    assert_becomes(&["-U", r"(?&)a\nb", "--not=k", "-r", "c"], "a\nb k\na\nb\n", "a\nb k\nc\n");
    assert_becomes(&["-U", "$", "-r", ";"], "a\r\nb", "a;\r\nb;");
}

#[test]
fn a_change_in_a_file_of_many_blocks_is_whole() {
    let text = "one line with the old word\nand one without it\n".repeat(60_000);
    assert_becomes(&["-j4", "old", "-r", "new"], &text, text.replace("old", "new"));
    assert_becomes(&["-j4", "-U", r"word\nand", "-r", "+"], &text, text.replace("word\nand", "+"));
}

#[test]
fn a_file_stays_in_its_encoding_with_its_malformed_bytes() {
    for unit in [u16::to_le_bytes, u16::to_be_bytes] {
        let wide = |text: &str| Vec::from_iter(text.encode_utf16().flat_map(unit));
        for mark in ["\u{FEFF}", ""] {
            let text =
                |word: &str| wide(&format!("{mark}{}\r\n𝄞 {word}\n{word}", "a line, ".repeat(300)));
            assert_becomes(&["old", "-r", "né𝄞"], text("old"), text("né𝄞"));
        }
        let broken = |word: &str| [wide("\u{FEFF}"), unit(0xDC00).into(), wide(word)].concat();
        assert_becomes(&["old", "-r", "new"], broken("old\n"), broken("new\n"));
    }
    assert_becomes(&["-E", "latin1", "é", "-r", "ü€"], b"caf\xE9 \x81\n", b"caf\xFC\x80 \x81\n");
    assert_becomes(
        &["-E", "sjis", "本", "-r", "曜"],
        b"\x93\xFA\x96\x7B \xFF\n",
        b"\x93\xFA\x97\x6A \xFF\n",
    );
    assert_becomes(&["-E", "utf-8", "old", "-r", "new"], b"\xFF old\n", b"\xFF new\n");

    let scratch = Scratch::new();
    for (bytes, arguments, cause) in [
        (&b"old \xE9\n"[..], ["-Elatin1", "old", "-r日"], "cannot be written in windows-1252"),
        (b"old \xFF\n", ["-Esjis", "old (.)", "-r$1"], "not all of it is in Shift_JIS"),
    ] {
        scratch.write("f", bytes);
        assert_says(
            &scratch.run(&[&arguments[..], &["--write", "f"]].concat()),
            2,
            &["f: left alone", cause],
        );
        assert_eq!(read(&scratch, "f"), bytes);
    }
}

#[test]
fn a_diff_takes_odd_names_through_both_programs() {
    let names: [&[u8]; 9] = [
        b"a b",
        b"tab\there",
        b"line\nend",
        b"\"quoted\"",
        b"back\\slash",
        b"caf\xC3\xA9",
        // macOS refuses names that are not UTF-8.
        if cfg!(target_os = "linux") { b"stray\xFF" } else { b"stray" },
        b"end ",
        b"-",
    ];
    for way in ways() {
        let scratch = Scratch::new();
        names.iter().for_each(|name| _ = scratch.write(OsStr::from_bytes(name), "old\n"));
        assert_eq!(change(&scratch, &["old", "-r", "new"], way), 0);
        for name in names {
            assert_eq!(
                read(&scratch, OsStr::from_bytes(name)),
                b"new\n",
                "{way:?} {}",
                name.escape_ascii()
            );
        }
    }
}

#[test]
fn a_link_stays_a_link_and_a_file_that_is_reached_twice_changes_once() {
    for way in ways() {
        let scratch = Scratch::new();
        let real = scratch.write("tree/real", "a\n");
        symlink("real", scratch.path().join("tree/link")).unwrap();
        symlink("tree", scratch.path().join("other")).unwrap();
        let paths = ["tree/link", "other", "./tree", "tree/../tree/real", real.to_str().unwrap()];
        assert_eq!(change(&scratch, &[&["-L", "a", "-r", "aa"], &paths[..]].concat(), way), 0);
        assert_eq!(read(&scratch, "tree/real"), b"aa\n", "{way:?}");
        assert!(scratch.path().join("tree/link").is_symlink());
    }
}

#[test]
fn a_repository_s_own_files_change_only_if_they_are_named() {
    let scratch = Scratch::new();
    let own = [
        "t/.git/config",
        "t/sub/.git",
        "t/.hg/hgrc",
        "t/CVS/Root",
        "t/bare.git/HEAD",
        "t/bare.git/objects/x",
    ];
    own.iter()
        .chain(&["t/.gitmodules", "t/site.git/HEAD"])
        .for_each(|name| _ = scratch.write(name, "old\n"));
    symlink(".git/config", scratch.path().join("t/link")).unwrap();
    let write = |path| scratch.run(&["-uuuL", "old", "-r", "new", "--write", path]);
    write("t").prints("t/.gitmodules\nt/site.git/HEAD\n");
    assert!(own.iter().all(|name| read(&scratch, name) == b"old\n"));
    write("t/.git").prints("t/.git/config\n");
    write("t/sub/.git").prints("t/sub/.git\n");
}

#[test]
fn a_doubtful_pattern_writes_nothing_under_any_command() {
    let scratch = Scratch::new();
    let files = [("a", "old keep\nkfree(p)\n"), ("z", "x = old & ~MASK;\n")];
    files.iter().for_each(|(name, text)| _ = scratch.write(name, text));
    scratch.write("list", "a\n");
    for (arguments, advice) in [
        (&["(old)", "-r", "$2"][..], "no group '2'"),
        (&["(?&)(old)", "-r", "$1_x"], "${1}_x"),
        (&["(old)", "-r", r"\1er"], "${1}er"),
        (&["--in=comments", r"\s*# old", "-r", ""], "--in code,comments"),
        (&["old", "-r", "new", "-g!z", "a", "z"], "--exclude 'z'"),
        (&["old", "-r", "new", "-tpy", "--files-from=list"], "--include '*.py'"),
        (&["old & keep", "-r", "new"], "-e 'old' --and 'keep'"),
        (&["(?&)x | (old & keep)", "-r", "new"], "--and"),
        (&["~(~old | ~keep)", "-r", "new"], "--and"),
        (&["old & ~MASK", "-r", "new"], "z:1 has the pattern as plain text"),
        (&["old || keep", "-r", "new"], "begin it with (?&)"),
        (&["-w", "kfree", "--not", r"kfree\(", "-r", "new"], r"\bkfree\b"),
    ] {
        for (program, flag) in [(XGREP, "-n"), (XGREP, "--no-messages"), (XRG, "--no-plain")] {
            let mut command = scratch.command(program);
            let run = Run::from(command.args([flag, "--write"]).args(arguments).output().unwrap());
            assert_says(&run, 2, &["--write changed nothing", advice]);
            assert!(files.iter().all(|(name, text)| read(&scratch, name) == text.as_bytes()));
        }
    }
    assert_says(&scratch.run(&["old & keep", "-r", "new", "--diff"]), 0, &["both sides of &"]);
    scratch.run(&["(?&)old & ~MASK", "-r", "new", "--write"]).prints("a\n");
    scratch.run(&["-tc", "--in=code", "old", "-r", "new", "--write", "z"]).prints("z\n");
    scratch.run(&["-g*.c", "keep", "-r", "kept", "--write", "a", "."]).prints("a\n");
}

#[test]
fn flags_that_have_no_meaning_with_a_change_are_refused_by_name() {
    let scratch = Scratch::new();
    scratch.write("f", "old\n");
    let rivals = [
        "-v",
        "-o",
        "-z",
        "--archives",
        "--pre=cat",
        "--strip-ansi",
        "--max-total=1",
        "-c",
        "-l",
        "-q",
        "--json",
        "--top=1",
        "--print=a",
        "--count-matches",
        "--files-without-match",
        "--per=1m",
        "--merge",
        "--files",
    ];
    for flag in ["--diff", "--write"] {
        for rival in rivals {
            let message =
                format!("{flag} cannot be used with {}", rival.split('=').next().unwrap());
            assert_says(&scratch.run(&[rival, flag, "old", "-r", "new", "f"]), 2, &[&message]);
        }
        assert_says(&scratch.run(&[flag, "old", "f"]), 2, &["add -r"]);
        assert_says(&scratch.run(&[flag, "old", "-r", "new", "f", "-"]), 2, &["standard input"]);
        let config = scratch.write(".config", flag);
        for given in [flag, "-n"] {
            let mut command = scratch.command(XGREP);
            command.env("XGREP_CONFIG_PATH", &config).args([given, "old", "-r", "new", "f"]);
            assert_says(&command.output().unwrap().into(), 2, &[flag, "configuration file"]);
        }
    }
    assert_says(&scratch.run(&["--diff", "--write", "old", "-r", "new", "f"]), 2, &["with --diff"]);
    assert_eq!(read(&scratch, "f"), b"old\n");
}

#[cfg(target_os = "linux")]
#[test]
fn a_diff_has_colour_at_a_terminal() {
    let scratch = Scratch::new();
    scratch.write("f", "old\nsame");
    scratch.run_at_terminal(&["old", "-r", "new", "--diff", "f"]).prints(
        "\x1b[1m--- a/f\x1b[0m\n\x1b[1m+++ b/f\x1b[0m\n\x1b[36m@@ -1,2 +1,2 @@\x1b[0m\n\
         \x1b[31m-old\x1b[0m\n\x1b[32m+new\x1b[0m\n same\n\\ No newline at end of file\n",
    );
}
