//! `--merge` on many inputs, on streams, and with the other flags.

use crate::harness::Scratch;
use crate::members::pack;
use crate::times::BERLIN;

fn line(second: usize, text: &str) -> String {
    format!("2026-03-14T{:02}:{:02}:{:02}Z {text}\n", second / 3600, second / 60 % 60, second % 60)
}

#[test]
fn ties_go_to_the_earlier_input_and_lines_before_the_first_time_go_with_it() {
    let scratch = Scratch::new();
    scratch.write("b", format!("banner\n{}{}", line(2, "b"), line(1, "b")));
    scratch.write(
        "a.tar",
        pack("a.tar", &[("z", line(2, "z").into()), ("y", (line(1, "y") + &line(2, "y")).into())]),
    );
    scratch.write("none", "b\n");
    let run = scratch.run(&["--archives", "--merge", "-oI", r"\b[byz]\w*$", "none", "b", "a.tar"]);
    assert_eq!(run.out, "y\nbanner\nb\nb\nz\ny\n");
    assert!(run.status == 0 && run.errors.contains("none was left out"), "{run:?}");
    assert_eq!(scratch.run(&["--merge", "b", "none"]).status, 1);
}

#[test]
fn one_separator_stands_wherever_the_next_line_is_not_the_next_of_its_file() {
    let scratch = Scratch::new();
    scratch.write(
        "a",
        String::from_iter(
            [(1, "x"), (2, "."), (3, "."), (6, "x"), (7, ".")].map(|it| line(it.0, it.1)),
        ),
    );
    scratch.write("b", line(4, "x") + "more");
    let printed = [
        (1, "a:1:", "x"),
        (2, "a-2-", "."),
        (4, "--\nb:1:", "x\nb-2-more"),
        (6, "--\na:4:", "x"),
        (7, "a-5-", "."),
    ];
    let printed = printed.map(|(second, fields, text)| fields.to_owned() + &line(second, text));
    scratch.run(&["--merge", "--heading", "-n", "-A1", "x", "a", "b"]).prints(&printed.concat());
    let json = scratch.run(&["--merge", "--json", "x", "a", "b"]).out;
    let kinds: Vec<&str> = json
        .lines()
        .filter_map(|line| line.strip_prefix(r#"{"type":""#)?.split('"').next())
        .collect();
    assert_eq!(kinds, ["begin", "match", "begin", "match", "end", "match", "end"]);
}

#[test]
fn the_second_pass_of_a_repeated_hour_comes_after_the_first() {
    let scratch = Scratch::new().in_zone(BERLIN);
    scratch.write("local", "2026-10-25 02:50:00 a\n2026-10-25 02:10:00 c\n");
    scratch.write("utc", "2026-10-25T01:00:00Z b\n2026-10-25T01:20:00Z d\n");
    scratch.run(&["--merge", "-oI", ".$", "local", "utc"]).prints("a\nb\nc\nd\n");
}

#[test]
fn an_input_that_is_left_before_its_first_time_still_has_one() {
    let scratch = Scratch::new();
    scratch.write("late", "x\n".repeat(100_000) + &line(5, "."));
    scratch.write("early", line(1, "x"));
    scratch.run(&["--merge", "-m1", "-o", "x", "late", "early"]).prints("early:x\nlate:x\n");
}

#[cfg(target_os = "linux")]
#[test]
fn a_thousand_compressed_files_that_overlap_need_few_descriptors_and_little_memory() {
    let (scratch, padding) = (Scratch::new(), "x".repeat(2000));
    for file in 0..1000 {
        let text: String = (0..80).map(|round| line(1000 * round + 999 - file, &padding)).collect();
        scratch.write(format!("logs/{file}.gz"), crate::members::gzip(text.as_bytes()));
    }
    // The output is 160 MB. The limit leaves room for an allocator that reuses no decoder's state.
    let run = |prefix: &str| -> crate::harness::Run {
        let script =
            format!("ulimit -n 32 && ulimit -d 98304 && {prefix} xgrep -j2 -zI --merge x logs");
        scratch.command_with_xgrep("sh").args(["-c", &script]).output().unwrap().into()
    };
    let merged = run("");
    assert_eq!((merged.status, &*merged.errors), (0, ""));
    assert!(merged.out.split_inclusive('\n').eq((0..80_000).map(|second| line(second, &padding))));
    let failed = run("TMPDIR=absent");
    assert!(failed.status == 2 && failed.errors.contains("set TMPDIR"), "{}", failed.errors);
}

#[cfg(target_os = "linux")]
#[test]
fn a_line_leaves_once_every_live_stream_has_a_later_one() {
    use std::io::Write;
    let scratch = Scratch::new();
    scratch.write("file", line(2, "file") + &line(9, "file"));
    assert!(scratch.command("mkfifo").arg("fifo").status().unwrap().success());
    let mut live = scratch.live(&["--merge", "-j1", "-oI", r"\w+$", "-", "fifo", "file"]);
    let mut fifo = std::fs::File::options().write(true).open(scratch.path().join("fifo")).unwrap();
    live.send(line(1, "stdin") + &line(4, "stdin"));
    fifo.write_all(line(3, "fifo").as_bytes()).unwrap();
    assert_eq!(
        [live.line(), live.line(), live.line()].map(Option::unwrap),
        ["stdin", "file", "fifo"]
    );
    drop(fifo);
    assert_eq!(live.line().unwrap(), "stdin");
    live.close().prints("file\n");
}
