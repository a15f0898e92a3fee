//! Files as people save them give the result of the clean file.

use crate::harness::{Run, Scratch, XGREP};

const LOG: &str = "ERROR café timeout\nINFO done\n\nERROR retry done\nERROR 日本 🙂 done\n";

pub(crate) fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

/// `text` with each kind of line end, in each encoding, with and without a mark.
fn ways_to_save(text: &str) -> Vec<Vec<u8>> {
    let (crlf, mixed) = (text.replace('\n', "\r\n"), text.replacen('\n', "\r\n", 1));
    let mut ways = Vec::new();
    for text in [text, &crlf, &mixed, text.trim_end()] {
        for text in [text, &format!("\u{FEFF}{text}")] {
            ways.extend([
                text.into(),
                utf16(text, u16::to_le_bytes),
                utf16(text, u16::to_be_bytes),
            ]);
        }
    }
    ways
}

#[test]
fn a_log_gives_the_same_lines_however_it_was_saved() {
    let scratch = Scratch::new();
    for saved in ways_to_save(LOG) {
        scratch.write("tree/log", &saved);
        for (arguments, wanted) in [
            (
                &["-n", "^ERROR & ~retry & (done|timeout)$"][..],
                "1:ERROR café timeout\n5:ERROR 日本 🙂 done\n",
            ),
            (&["-no", r"\S+ \S+$"], "1:café timeout\n2:INFO done\n4:retry done\n5:🙂 done\n"),
            (&["-nx", ""], "3:\n"),
        ] {
            let from = |path| scratch.run(&[arguments, &["--no-filename", path]].concat());
            for run in [from("tree/log"), from("tree"), scratch.filter(arguments, &saved)] {
                assert_eq!(run.out.replace("\r\n", "\n"), wanted, "{}", saved.escape_ascii());
            }
        }
    }
}

#[test]
fn a_selected_line_keeps_its_own_end() {
    Scratch::new().filter(&["e$"], "one\r\ntwo\r\nthree\nfive").prints("one\r\nthree\nfive\n");
}

#[test]
fn latin_1_bytes_match_as_characters_and_print_as_they_are() {
    let scratch = Scratch::new();
    scratch.write("log", b"ERROR caf\xE9 timeout\nINFO caf\xC3\xA9\n");
    let output = scratch.command(XGREP).args(["ERROR.*caf. timeout", "log"]).output().unwrap();
    assert_eq!(output.stdout, b"ERROR caf\xE9 timeout\n");
    scratch.run(&["-E", "latin1", "café", "log"]).prints("ERROR café timeout\n");
}

#[test]
fn utf_16_is_read_across_blocks_and_threads() {
    let scratch = Scratch::new();
    scratch.write("log", utf16(&LOG.repeat(25_000), u16::to_le_bytes));
    for threads in ["-j1", "-j3"] {
        scratch.run(&["-c", threads, "^ERROR 日本 🙂 done$", "log"]).prints("25000\n");
    }
}

#[test]
fn a_table_of_small_numbers_is_not_taken_for_utf_16() {
    let table: Vec<u8> = (0..200).flat_map(u16::to_le_bytes).chain(*b"needle\n").collect();
    assert!(Scratch::new().filter(&["needle"], table).out.starts_with("binary file matches"));
}

#[test]
fn a_pattern_file_means_the_same_however_it_was_saved() {
    let scratch = Scratch::new();
    scratch.write("log", LOG);
    for (patterns, wanted) in [("^INFO\nERROR & café\n", "2\n"), ("retry\n", "1\n"), ("é\n", "1\n")]
    {
        for saved in ways_to_save(patterns) {
            scratch.write("patterns", &saved);
            for run in [
                scratch.run(&["-cf", "patterns", "log"]),
                scratch.filter(&["-cf", "-", "log"], &saved),
            ] {
                assert_eq!(run.out, wanted, "{}", saved.escape_ascii());
            }
        }
    }
}

#[test]
fn a_pattern_file_in_a_legacy_code_page_is_refused_with_its_line() {
    let scratch = Scratch::new();
    scratch.write("patterns", b"one\ncaf\xE9\n");
    let run = scratch.filter(&["-f", "patterns"], LOG);
    assert!(run.status == 2 && run.errors.contains("patterns:2: found invalid UTF-8"), "{run:?}");
}

#[test]
fn the_config_file_means_the_same_however_it_was_saved() {
    let scratch = Scratch::new();
    scratch.write("log", LOG);
    for saved in ["--ignore-case\n# né\n\n--count\n", "-ic\n"].into_iter().flat_map(ways_to_save) {
        let mut command = scratch.command(XGREP);
        command.env("XGREP_CONFIG_PATH", scratch.write("config", &saved)).args(["error", "log"]);
        let run = Run::from(command.output().unwrap());
        assert_eq!(run.out, "3\n", "{}: {}", saved.escape_ascii(), run.errors);
    }
}

#[test]
fn a_log_that_begins_with_nul_bytes_names_the_flag_that_prints_it() {
    let scratch = Scratch::new();
    for hole in [1, 2, 4096, 2 << 20] {
        let log = "\0".repeat(hole) + LOG;
        scratch.write("log", &log);
        for run in [scratch.run(&["retry", "log"]), scratch.filter(&["retry"], &log)] {
            run.prints("binary file matches (found \"\\0\" byte around offset 0); use -a to print its lines\n");
        }
        scratch.run(&["-an", "retry", "log"]).prints("4:ERROR retry done\n");
    }
}
