//! Which files a search leaves unread, and that the notes do not miss them.

use std::fs::{self, File};

use super::{Site, number_before};
use crate::harness::{Run, XGREP, XRG, assert_says};

const WANTED: &str = "2026 start\nint kmem_cache(void)\n{\n\treturn GFP_ATOMIC; // привет\n}\n";

fn site_with_one_wanted_file() -> Site {
    let site = Site::with_files(900);
    site.write("d3/deep/wanted.c", WANTED);
    site.build();
    site
}

#[test]
fn operators_cases_classes_lists_look_around_and_scopes_all_prune() {
    let site = site_with_one_wanted_file();
    let ids = (0..1000).map(|number| format!("zq{number}x\n"));
    site.scratch.write("list", String::from_iter(ids.chain(["gfp_atomic\n".into()])));
    let calls: &[&[&str]] = &[
        &["kmem_cache"],
        &["int & kmem & ~zalloc"],
        &["nothing|kmem_cache|GFP_\\w+"],
        &["-i", "KMEM_CACHE"],
        &["-i", "ПРИВЕТ"],
        &["[jk]m[a-f]m"],
        &["[A-Z]+_AT"],
        &["-j1", "-i", "-f", "../list"],
        &["(?<=kmem)\\w+"],
        &["\\w(?=TOMIC)"],
        &["-P", "(.)mem_ca\\w+\\1?"],
        &["-U", "cache\\(void\\)\\n\\{\\s+return"],
        &["--scope", "file", "return & kmem"],
        &["--scope", "paragraph", "return & kmem"],
        &["--scope", "function", "return & kmem"],
        &["--record-start", "^2026", "return & kmem & ~zalloc"],
        &["--near", "2", "return & kmem"],
        &["--in", "comments", "привет"],
        &["-z", "--strip-ansi", "-E", "latin1", "-uuL", "kmem"],
        &["-c", "--include-zero", "kmem"],
        &["-w", "-r", "X", "--diff", "kmem_cache"],
    ];
    for &call in calls {
        let call = &[call, &["."]].concat();
        let run = site.search(call);
        assert!(run.status == 0 && run.out.contains("wanted.c"), "{call:?} {run:?}");
        let debug = site.run(XGREP, &[&["--debug"], &call[..]].concat()).errors;
        let counts = debug.lines().filter(|line| line.contains("segment"));
        assert_eq!(
            counts
                .map(|line| line
                    .split_once("files to read: ")
                    .expect(call[0])
                    .1
                    .parse::<usize>()
                    .unwrap())
                .sum::<usize>(),
            1,
            "{call:?}"
        );
    }
}

#[test]
fn both_commands_use_the_index_from_any_directory_and_through_a_link() {
    let site = site_with_one_wanted_file();
    std::os::unix::fs::symlink("tree/d3", site.scratch.path().join("link")).unwrap();
    for program in [XGREP, XRG] {
        for (directory, paths) in
            [("", &[][..]), ("d3", &[]), ("d4", &["../d3", "../d5"]), ("..", &["link"])]
        {
            let bytes_read = |flags: &[&str]| {
                let mut command = site.command(program);
                command
                    .current_dir(site.path(directory))
                    .args(flags)
                    .args(["--stats", "kmem"])
                    .args(paths);
                number_before(&Run::from(command.output().unwrap()).out, " bytes searched")
            };
            assert_eq!(bytes_read(&[]), WANTED.len());
            assert!(bytes_read(&["--no-index"]) > 3000);
        }
    }
}

#[test]
fn the_trigrams_of_a_literal_must_be_in_one_part_of_a_large_file() {
    let (site, filler) = (Site::new(), "filler\n".repeat(30_000));
    site.write("apart", format!("abcd\n{filler}bcde\n"));
    site.write("late", format!("{filler}abcde\n{filler}xyz\n"));
    site.build();
    assert_eq!(site.bytes_read(&["abcde"]), 2 * filler.len() + 10);
    site.search(&["-l", "--scope", "file", "abcd & bcde"]).prints("apart\nlate\n");
    site.search(&["-Ul", "(?s)abcde.*xyz"]).prints("late\n");
}

#[test]
fn a_letter_finds_its_cases_beyond_ascii() {
    let site = Site::new();
    site.write("a", "\u{212A}elvin ma\u{17F}s\n");
    site.build();
    for pattern in ["kelvin", "kel", "mass", "ASS"] {
        site.search(&["-ic", pattern]).prints("a:1\n");
    }
}

#[test]
fn the_notes_are_told_of_files_that_cannot_match() {
    let gzip = crate::archives::GZIP;
    let cases: &[(&str, &[u8], &[&str], &str)] = &[
        ("a.c", b"lock(a & b)\n", &["--and", "absent", "a & b"], "as plain text"),
        ("app.log.1.gz", gzip, &["absent"], "add -z"),
        ("a.log.1", &[b"\xEF\xBB\xBF", gzip].concat(), &["absent"], "add -z"),
        ("a.log", b"\0\0\0\0text\n", &["absent"], "add -a"),
        ("a.log", b"ER\x1b[0mROR\n", &["ERROR"], "--strip-ansi"),
        ("a.txt", b"caf\xE9\n", &["café"], "not UTF-8"),
        ("a.txt", b"caf\xE9\n", &["--scope", "file", "other & café"], "not UTF-8"),
        ("a.txt", "cafe\u{301}\n".as_bytes(), &["café"], "other code points"),
        (
            "a.log",
            br#"{"log":"{\"level\":\"error\"}"}"#,
            &[r#""level":"error""#],
            "JSON inside a string",
        ),
        ("a.log", b"level=info\n", &["{levl=error} & absent"], "nearest name"),
        (
            "a.log",
            b"Mar 14 09:00:00 host app: up\n",
            &["{2026-03-01..2026-03-31} & absent"],
            "--since",
        ),
        ("a.txt", b"text\n", &["--in", "code", "absent"], "1 file was left out"),
        ("a.log", b"one\ntwo\n", &["--record-start", "^2026", "one & ~two"], "is one record"),
        (".ignore", b"[z-a]\n", &["absent"], "error parsing glob"),
    ];
    for (name, bytes, call, note) in cases {
        let site = Site::new();
        site.write("another.c", "int other;\n");
        site.write(format!("below/{name}"), bytes);
        let _watcher = site.watch();
        assert_says(&site.search(call), 1, &[note]);
    }
}

#[test]
fn a_found_file_that_lacks_the_pattern_is_not_said_to_be_one_record() {
    let site = Site::new();
    site.write("README", "no record here\n");
    let run =
        |paths: &[&str]| site.run(XGREP, &[&["--record-start", "^2026", "ERROR"], paths].concat());
    assert_eq!(run(&[]).errors, "");
    assert_says(&run(&["README"]), 1, &["README is one record"]);
}

#[test]
fn a_directory_whose_files_are_all_ruled_out_is_not_taken_for_empty() {
    let site = Site::new();
    site.write("deep/er/a.c", "text\n");
    let _watcher = site.watch();
    assert_eq!(site.search(&["absent"]).status, 1);
    assert_says(&site.search(&["-g", "*.py", "absent"]), 2, &["No files were searched"]);
}

#[test]
fn the_file_that_the_output_goes_to_is_still_passed_over() {
    let site = Site::new();
    site.write("a", "needle\n");
    let out = site.write("b", "needle\n");
    site.build();
    let appended = File::options().append(true).open(&out).unwrap();
    assert!(site.command(XGREP).arg("needle").stdout(appended).status().unwrap().success());
    assert_eq!(fs::read_to_string(out).unwrap(), "needle\na:needle\n");
}

#[test]
fn a_write_reaches_the_files_that_changed_after_the_build() {
    let site = site_with_one_wanted_file();
    site.write("d1/f1.c", "kmem_cache\n");
    site.run(XGREP, &["-w", "kmem_cache", "-r", "slab", "--write"]);
    site.search(&["-l", "slab"]).prints("d1/f1.c\nd3/deep/wanted.c\n");
}
