//! The notes that the input proves, and that their fixes find what was missed.

use fastrand::Rng;

use crate::archives::GZIP;
use crate::harness::{Run, Scratch};
use crate::members::pack;

/// The one note of `run`.
#[track_caller]
fn note(run: &Run) -> &str {
    let note = run.errors.strip_prefix("xgrep: note: ").filter(|it| it.lines().count() == 1);
    note.unwrap_or_else(|| panic!("{run:?}")).trim_end()
}

/// Runs `arguments` again with the flag that ends their note.
#[track_caller]
fn fixed(scratch: &Scratch, arguments: &[&str]) -> Run {
    let run = scratch.run(arguments);
    let (_, flag) = note(&run).rsplit_once(", add ").unwrap();
    scratch.run(&[&[flag], arguments].concat())
}

#[test]
fn pasted_code_finds_its_lines_or_is_refused_or_gets_the_note() {
    const TOKENS: [&str; 22] = [
        "a", "mask", "0UL", "&", "&", " & ", " & ", "~", "~", "&&", " &= ", " ", "(", ")", "|",
        " | ", "::", "2>", "/", "*", ";", "$x",
    ];
    let mut rng = Rng::with_seed(1);
    let mut line =
        || -> String { (0..rng.usize(2..7)).map(|_| rng.choice(TOKENS).unwrap()).collect() };
    let lines: Vec<String> = (0..300).map(|_| line()).collect();
    let (scratch, mut noted) = (Scratch::new(), 0);
    scratch.write("code", lines.join("\n"));
    for fragment in lines.iter().filter(|line| line.contains(['&', '~'])) {
        let pattern = regex::escape(fragment).replace(r"\&", "&").replace(r"\~", "~");
        let having = lines.iter().filter(|line| line.contains(fragment));
        let expected: String = having.map(|line| format!("{line}\n")).collect();
        let run = scratch.run(&["-e", &pattern, "code"]);
        if run.out != expected && run.status != 2 {
            let first = lines.iter().position(|line| line.contains(fragment)).unwrap() + 1;
            let named = format!(
                "code:{first} has the pattern as plain text; to search for that, add --plain"
            );
            let is_reference = run.errors.contains("after an opening bracket");
            assert!(run.errors.contains(&named) || is_reference, "{pattern}: {run:?}");
            scratch.run(&["--plain", "-e", &pattern, "code"]).prints(&expected);
            noted += 1;
        }
    }
    assert!(noted > 30, "{noted}");
}

#[test]
fn only_a_match_that_takes_in_an_operator_is_a_sign_of_pasted_text() {
    let scratch = Scratch::new();
    for (pattern, innocent, witness) in [
        ("Widget::~Widget|~Base\\(", "Widget::~Widget()\n", "~Base()\n"),
        (r"x(\w&\w)?y", "xy & z\n", "xa&by\n"),
        (r"(?i)(?:q | \w+ & ~mask)", "q & ~r\n", " A & ~MASK\n"),
    ] {
        assert_eq!(scratch.filter(&["-c", pattern], innocent).errors, "", "{pattern}");
        let run = scratch.filter(&["-c", pattern], [innocent, witness].concat());
        assert!(note(&run).contains("<stdin>:2 "), "{run:?}");
    }
    assert!(note(&scratch.filter(&["x", "--not", "R&D"], "x R&D\n")).ends_with("--plain"));
    assert!(note(&scratch.filter(&["-U", r"a &  ?b\nc"], "a & b\nc\n")).ends_with("--plain"));
    scratch.filter(&["(?&)a & b"], "a & b\n").prints("a & b\n");
    scratch.filter(&["--no-messages", "a & b"], "a & b\n").prints("a & b\n");
}

#[test]
fn the_first_such_line_is_named_however_the_input_is_cut_up_and_shared() {
    let scratch = Scratch::new();
    let filler = "some & other ~ line of text\n".repeat(200_000);
    let text = format!("{filler}x = a & ~b;\n{filler}y = a & ~b;\n");
    scratch.write("tree/b", &text);
    scratch.write("tree/c", "a & ~b\n");
    for flags in [&["-c", "-j1"][..], &["-c", "-j4"], &["-n", "-j4"], &["--scope=file", "-c"]] {
        let arguments = [flags, &["a & ~b"]].concat();
        let run = scratch.run(&[&arguments[..], &["tree"]].concat());
        assert!(note(&run).contains("tree/b:200001 "), "{flags:?}: {}", run.errors);
        let run = scratch.filter(&arguments, &text);
        assert!(note(&run).contains("<stdin>:200001 "), "{flags:?}: {}", run.errors);
    }
    assert!(note(&scratch.run(&["-c", "a & ~b", "tree/c", "tree/b"])).contains("tree/c:1 "));
}

#[test]
fn a_stream_that_stays_open_gets_the_note_at_once() {
    use std::io::{BufRead, BufReader};
    let mut live = Scratch::new().live(&["2>&1"]);
    live.send("make 2>&1\n");
    // The output proves that the line was searched, and the note comes before it.
    assert_eq!(live.line().as_deref(), Some("make 2>&1"));
    live.child.kill().unwrap();
    let said = BufReader::new(live.child.stderr.take().unwrap()).lines().next();
    assert!(said.unwrap().unwrap().ends_with("--plain"));
}

#[test]
fn text_that_is_skipped_at_a_nul_byte_is_named() {
    let lines = "INFO all is well\n".repeat(20_000);
    for (hole, before) in [(1, ""), (3000, ""), (300_000, ""), (1, "INFO\n"), (4096, &*lines)] {
        let scratch = Scratch::new();
        let text = format!("{before}{}{lines}ERROR one\n", "\0".repeat(hole));
        scratch.write("logs/a.log", &text);
        scratch.write("logs/b.log", "ERROR two\n");
        let arguments = ["-c", "--sort=path", "ERROR", "logs"];
        assert!(note(&scratch.run(&arguments)).starts_with("logs/a.log is text"), "{hole}");
        fixed(&scratch, &arguments).prints("logs/a.log:1\nlogs/b.log:1\n");
        scratch.write("logs/c.log", &text);
        assert!(note(&scratch.run(&arguments)).starts_with("logs/a.log and 1 more file are"));
    }
}

#[test]
fn real_binaries_get_no_note() {
    let (scratch, mut rng) = (Scratch::new(), Rng::with_seed(1));
    let noise: Vec<u8> = (0..100_000).map(|_| rng.u8(..)).collect();
    let script = "#!/bin/sh\nexit\n".repeat(10_000);
    let mut padded = b"name\n".to_vec();
    padded.resize(64, 0);
    for (name, bytes) in [
        ("noise", noise.clone()),
        ("zeros", vec![0; 200_000]),
        ("image", [&vec![0; 200_000], &noise[..]].concat()),
        ("installer", [script.as_bytes(), &noise].concat()),
        ("document", [b"%PDF-1.4\n1 0 obj\nstream\n", &noise[..]].concat()),
        ("records", padded.repeat(100)),
        ("list", b"./one\0./two\0".to_vec()),
        ("text", b"ERROR two\n".to_vec()),
    ] {
        scratch.write(name, bytes);
    }
    scratch.run(&["ERROR"]).prints("text:ERROR two\n");
}

#[test]
fn compressed_logs_are_named_when_nothing_was_found() {
    let scratch = Scratch::new();
    for name in ["logs/app.log.2.gz", "logs/syslog.1.gz", "data/dump.gz", "data/man1/ls.1.gz"] {
        scratch.write(name, GZIP);
    }
    let run = scratch.run(&["ERROR", "logs"]);
    assert!(note(&run).contains("logs/app.log.2.gz and 1 more file are compressed"), "{run:?}");
    assert_eq!(fixed(&scratch, &["-l", "ERROR", "logs"]).out.lines().count(), 2);
    fixed(&scratch, &["-l", "ERROR", "data/dump.gz"]).prints("data/dump.gz\n");
    for arguments in [&["ERROR", "data"][..], &["-q", "ERROR", "logs"], &["-z", "absent", "logs"]] {
        assert_eq!(scratch.run(arguments).errors, "", "{arguments:?}");
    }
    #[cfg(target_os = "linux")]
    assert!(note(&scratch.run_watched(&["ERROR", "data"])).contains("data/dump.gz and 1 more"));
    scratch.write("logs/app.log", "ERROR now\n");
    scratch.run(&["ERROR", "logs"]).prints("logs/app.log:ERROR now\n");
}

#[test]
fn archives_are_named_when_nothing_was_found() {
    let scratch = Scratch::new();
    for (name, kind) in
        [("a.zip", "a.zip"), ("a.tgz", "a.tar.gz"), ("a.tar", "a.tar"), ("a.crate", "a.tar.gz")]
    {
        scratch.write(name, pack(kind, &[("app.log.gz", GZIP.to_vec())]));
        for arguments in [&["-l", "ERROR", name][..], &["-lz", "ERROR", name]] {
            fixed(&scratch, arguments).prints(&format!("{name}!/app.log.gz\n"));
        }
        assert_eq!(scratch.run(&["--archives", "absent", name]).errors, "");
    }
}

#[test]
fn an_archive_that_cannot_be_opened_gets_a_note_if_it_is_named() {
    let scratch = Scratch::new();
    let cpio = format!("070701{}name\0", "0".repeat(104));
    for (start, kind) in [
        (&b"!<arch>\ndebian-binary   \0"[..], "a Debian package"),
        (b"7z\xbc\xaf\x27\x1c\0\x04", "a 7z archive"),
        (b"Rar!\x1a\x07\x01\0", "a RAR archive"),
        (cpio.as_bytes(), "a cpio archive"),
    ] {
        scratch.write("d/x", start);
        let run = scratch.run(&["--archives", "absent", "d/x"]);
        assert!(note(&run).starts_with(&format!("d/x is {kind} that --archives does not open")));
        assert!(!scratch.run(&["--archives", "absent", "d"]).errors.contains("--archives"));
    }
}

#[test]
fn a_glob_that_fits_only_the_names_of_archives_gets_a_note_with_one_for_their_members() {
    let scratch = Scratch::new();
    scratch.write("d/a.jar", pack("a.zip", &[("app.log", b"ERROR\n".into())]));
    let run = scratch.run(&["--archives", "-g*.jar", "ERROR", "d"]);
    let (_, glob) = note(&run).rsplit_once("write -g ").unwrap();
    let run = scratch.run(&["--archives", "-g", glob.trim_matches('\''), "ERROR", "d"]);
    run.prints("d/a.jar!/app.log:ERROR\n");
    assert_eq!(scratch.run(&["--archives", "-g*.log", "absent", "d"]).errors, "");
}

#[test]
fn colour_codes_are_named_only_where_they_hide_a_match() {
    let scratch = Scratch::new();
    let plain = "INFO db is up\n".repeat(100_000);
    scratch.write("log", format!("{plain}\x1b[1;31mERROR\x1b[0m db\n"));
    for pattern in ["ERROR db", "^ERROR"] {
        fixed(&scratch, &[pattern, "log"]).prints("ERROR db\n");
    }
    for pattern in ["ERROR", "FATAL db"] {
        assert_eq!(scratch.run(&[pattern, "log"]).errors, "");
    }
}

#[test]
fn a_run_gives_three_notes_at_most_and_that_on_pasted_text_is_one() {
    let scratch = Scratch::new();
    scratch.write("tree/code", "a|b & c\n");
    scratch.write("tree/hole", "\0\0text\n");
    let run = scratch.run(&["-r", "$x", "-e", "a|b & c", "-e", r"[^\r]$", "tree"]);
    assert!(run.errors.lines().count() == 3 && run.errors.contains("--plain"), "{run:?}");
}
