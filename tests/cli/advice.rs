//! Notes and errors that tell the way out.

use crate::archives::GZIP;
use crate::harness::Scratch;

fn utf32(text: &str, bytes: fn(u32) -> [u8; 4]) -> Vec<u8> {
    text.chars().flat_map(|c| bytes(c.into())).collect()
}

#[test]
fn an_input_that_explains_an_empty_result_gets_a_note() {
    let scratch = Scratch::new();
    for (pattern, bytes, way_out) in [
        ("ERROR", GZIP.to_vec(), "add -z"),
        ("café", b"un caf\xE9\n".to_vec(), "-E latin1"),
        ("^two", b"one\rtwo\rthree\r".to_vec(), r"tr '\r' '\n'"),
        ("two", utf32("one\ntwo\n", u32::to_le_bytes), "iconv -f UTF-32LE"),
        ("two", utf32("\u{FEFF}one\ntwo\n", u32::to_le_bytes), "iconv -f UTF-32LE"),
        ("two", utf32("\u{FEFF}one\ntwo\n", u32::to_be_bytes), "iconv -f UTF-32BE"),
        ("café", "un cafe\u{301}\n".into(), r"(\u{e9}|e\u{301})"),
    ] {
        scratch.write("input", &bytes);
        for run in [scratch.run(&[pattern, "input"]), scratch.filter(&[pattern], &bytes)] {
            let is_note =
                run.errors.starts_with("xgrep: note: ") && run.errors.lines().count() == 1;
            assert!(
                run.status == 1 && is_note && run.errors.contains(way_out),
                "{way_out}: {run:?}"
            );
        }
        assert_eq!(scratch.run(&["--no-messages", pattern, "input"]).errors, "");
    }
}

#[test]
fn a_search_that_finds_something_or_has_no_excuse_gets_no_note() {
    let scratch = Scratch::new();
    scratch.filter(&["-c", "café"], b"caf\xE9\ncaf\xC3\xA9\n").prints("1\n");
    for (pattern, text) in [("tea", &b"caf\xE9\n"[..]), ("thé", "café\n".as_bytes())] {
        let run = scratch.filter(&[pattern], text);
        assert_eq!((run.status, &*run.errors), (1, ""));
    }
}

#[test]
fn a_flag_that_is_misused_is_told_what_to_write() {
    for (arguments, status, advice) in [
        (&["-E", "a|b"][..], 2, "patterns are always extended"),
        (&["-rn", "a"], 0, "for grep's -rn write -n"),
        (&["-R", "a"], 2, "-L follows links"),
        (&["-r", "$2", "x((a) & .)"], 2, "group 2 is inside an operand"),
        (&["--all-match", "-e", "a"], 2, "with & or --and, and write --scope file"),
        (&["-3", "a"], 2, "write -C"),
        (&["a", "--not", ""], 1, "the pattern of --not is empty"),
        (&["--not", "b", ".."], 1, "the main pattern is the name of a file"),
        (&["-x", "a & b"], 1, "-x asks each side of & to be the whole line"),
        (&["--and", "a"], 2, "filter a main pattern"),
    ] {
        let run = Scratch::new().filter(arguments, "a\n");
        assert!(run.status == status && run.errors.contains(advice), "{arguments:?}: {run:?}");
    }
}
