//! Threads, order, stopping and memory, as they show from outside.

use std::fs::File;
use std::io::Seek;
use std::path::MAIN_SEPARATOR_STR;

use crate::encodings::utf16;
use crate::harness::{Run, Scratch, XGREP};

#[cfg(unix)]
fn script(scratch: &Scratch, body: &str) {
    use std::os::unix::fs::PermissionsExt;
    // A file that this process writes could still be open in another test's child, and not run.
    scratch.write("source", format!("#!/bin/sh\n{body}\n"));
    assert!(scratch.command("cp").args(["source", "pre"]).status().unwrap().success());
    std::fs::set_permissions(scratch.path().join("pre"), PermissionsExt::from_mode(0o755)).unwrap();
}

/// The peak of its memory in MiB, once all its threads have gone to sleep.
#[cfg(target_os = "linux")]
fn peak_when_stalled(live: &crate::harness::Live) -> usize {
    let folder = format!("/proc/{}", live.child.id());
    let is_asleep = || {
        let mut threads = std::fs::read_dir(format!("{folder}/task")).unwrap().flatten();
        threads.all(|it| {
            std::fs::read_to_string(it.path().join("stat")).is_ok_and(|it| it.contains(") S "))
        })
    };
    while !(0..5).all(|_| {
        std::thread::sleep(std::time::Duration::from_millis(10));
        is_asleep()
    }) {}
    let status = std::fs::read_to_string(format!("{folder}/status")).unwrap();
    let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:")).unwrap();
    peak.trim_end_matches("kB").trim().parse::<usize>().unwrap() >> 10
}

#[cfg(target_os = "linux")]
#[test]
fn output_that_waits_for_a_stopped_reader_is_bounded() {
    let scratch = Scratch::new();
    let first = scratch.write("tree/first", format!("{}\n", "needle ".repeat(70)).repeat(1000));
    for number in 0..400 {
        std::fs::hard_link(&first, scratch.path().join(format!("tree/{number}"))).unwrap();
    }
    let at_rest = peak_when_stalled(&scratch.live(&["needle"]));
    for flags in [["-j2", "--sort=path"], ["-j2", "--sort=none"], ["-j12", "--sortr=path"]] {
        let live = scratch.live(&[&flags[..], &["needle", "tree"]].concat());
        assert!(live.line().is_some());
        let peak = peak_when_stalled(&live);
        assert!(peak < at_rest + 32, "{flags:?}: {peak} MiB, and {at_rest} at rest");
    }
}

#[cfg(unix)]
#[test]
fn an_answer_from_a_file_ends_the_wait_for_other_inputs() {
    let scratch = Scratch::new();
    scratch.write("file", "x\n");
    assert!(scratch.command("mkfifo").arg("fifo").status().unwrap().success());
    for paths in [["file", "-"], ["-", "file"], ["fifo", "file"], ["-", "."]] {
        scratch.live(&[&["-q", "-j3", "x"], &paths[..]].concat()).exit().prints("");
    }
}

#[cfg(unix)]
#[test]
fn threads_that_cannot_start_are_done_without() {
    let scratch = Scratch::new();
    let text = "needle\nhay\n".repeat(200_000);
    scratch.write("tree/a", &text);
    scratch.write("tree/b/c", &text);
    for flags in [&["-j4"][..], &["-j4", "--sort=none"], &["-j4", "--pre=cat"]] {
        // No thread can have a stack as large as the address space.
        let mut command = scratch.command(XGREP);
        command
            .env("RUST_MIN_STACK", (1_u64 << 60).to_string())
            .args(flags)
            .args(["-cI", "needle", "tree"]);
        Run::from(command.output().unwrap()).prints("200000\n200000\n");
    }
}

#[cfg(unix)]
#[test]
fn a_preprocessor_is_heard_as_it_writes_and_may_clean_up() {
    let scratch = Scratch::new();
    scratch.write("file", "");
    script(
        &scratch,
        "trap 'echo done >cleaned; exit' TERM; echo needle; while kill -0 $PPID; do sleep 0.05; done",
    );
    assert_eq!(scratch.live(&["--pre=./pre", "needle", "file"]).line().unwrap(), "needle");
    scratch.live(&["-m1", "--pre=./pre", "needle", "file"]).exit().prints("needle\n");
    assert!(scratch.path().join("cleaned").exists());
}

#[cfg(unix)]
#[test]
fn a_few_sorted_files_are_searched_side_by_side() {
    let scratch = Scratch::new();
    scratch.write("tree/a", "");
    scratch.write("tree/b", "");
    // The first ends only once the second has begun.
    script(
        &scratch,
        "case $1 in *a) until [ -e begun ]; do sleep 0.01; done;; *) : >begun;; esac; echo x",
    );
    scratch
        .live(&["-j2", "--sort=path", "--pre=./pre", "x", "tree"])
        .exit()
        .prints("tree/a:x\ntree/b:x\n");
}

#[test]
fn files_print_in_path_order_and_before_the_later_ones_are_done() {
    let scratch = Scratch::new();
    let names: Vec<_> =
        (0..300).map(|number| format!("tree/{}/{}", number / 30, 100 + number)).collect();
    names.iter().rev().for_each(|name| _ = scratch.write(name, "x\n"));
    let live = scratch.live(&["-j3", "-l", "x", "tree", "-"]);
    names
        .iter()
        .for_each(|name| assert_eq!(live.line(), Some(name.replace('/', MAIN_SEPARATOR_STR))));
}

#[cfg(target_os = "linux")]
#[test]
fn large_source_files_share_a_few_buffers_however_many_threads_there_are() {
    let (scratch, filler) = (Scratch::new(), "#define FILLER 0x0\n".repeat(500_000));
    let is_wanted = |number: &usize| number % 8 == 7;
    for number in 0..24 {
        let word = if is_wanted(&number) { "needle" } else { "hay" };
        let text = format!("// {word} {number}\n{filler}{word}; // end\n/* {word} */\n");
        scratch.write(format!("tree/{number:02}.h"), text);
    }
    let live = scratch.live(&["-j24", "-I", "--in=comments", "needle", "tree", "-"]);
    for number in (0..24).filter(is_wanted) {
        let lines = [live.line().unwrap(), live.line().unwrap()];
        assert_eq!(lines, [&format!("// needle {number}"), "/* needle */"]);
    }
    let peak = peak_when_stalled(&live);
    assert!(peak < 130, "{peak} MiB");
}

#[test]
fn a_multiline_count_takes_in_a_match_at_the_very_end() {
    Scratch::new().filter(&["-Uc", "$"], "a").prints("1\n");
}

#[cfg(target_os = "linux")]
#[test]
fn a_multiline_search_of_an_endless_pipe_prints_at_once_and_holds_little() {
    let (scratch, filler) = (Scratch::new(), "a line of no interest\n".repeat(100_000));
    for pattern in [r"BEGIN\nEND", r"BEGIN(?s:.*?)END", r"B\w+\s+(?=E)\w+", r".*N\n.*D"] {
        let mut live = scratch.live(&["-U", "-j2", pattern]);
        let mut peak_after = |rounds| {
            for _ in 0..rounds {
                live.send(format!("{filler}BEGIN\n"));
                live.send("END\n");
                assert_eq!([live.line().unwrap(), live.line().unwrap()], ["BEGIN", "END"]);
            }
            peak_when_stalled(&live)
        };
        let (early, late) = (peak_after(1), peak_after(4));
        assert!(late < early + 4, "{pattern}: from {early} MiB to {late} MiB");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_multiline_search_streams_although_every_line_end_lies_in_a_match() {
    let (scratch, lines) = (Scratch::new(), "ab\n".repeat(100));
    for pattern in [r"b\na", r"(ab\n)+", r"\nab", r"b\n\Ka", r"^x*", r"b\na & ~^c"] {
        let mut live = scratch.live(&["-Uq", pattern]);
        live.send(&lines);
        live.exit().prints("");
    }
    let mut live = scratch.live(&["-U", "-m2", r"b\na"]);
    live.send(&lines);
    live.exit().prints("ab\nab\nab\n");
    for (flag, first) in
        [("-n", "1:ab"), ("-o", "b"), ("--color=always", "a\x1b[0m\x1b[1m\x1b[31mb\x1b[0m")]
    {
        let mut live = scratch.live(&["-U", flag, r"b\na"]);
        live.send(&lines);
        assert_eq!(live.line().unwrap(), first);
    }

    let (mut live, log) =
        (scratch.live(&["-Uc", "-j2", r"\n2026"]), "2026 and the rest\n".repeat(100_000));
    let mut peak_after = |rounds| {
        (0..rounds).for_each(|_| live.send(&log));
        peak_when_stalled(&live)
    };
    let (early, late) = (peak_after(1), peak_after(4));
    assert!(late < early + 4, "from {early} MiB to {late} MiB");
    live.close().prints("499999\n");
}

#[test]
fn standard_input_is_left_where_one_thread_leaves_it() {
    let scratch = Scratch::new();
    let half = "a line of no interest\n".repeat(150_000);
    let path = scratch.write("text", format!("{half}needle\n{half}"));
    let position = |flags: &[&str]| {
        let mut file = File::open(&path).unwrap();
        let output = scratch
            .command(XGREP)
            .args(flags)
            .arg("needle")
            .stdin(file.try_clone().unwrap())
            .output();
        Run::from(output.unwrap()).prints("needle\n");
        file.stream_position().unwrap() as usize
    };
    for maps in ["--mmap", "--no-mmap"] {
        assert_eq!(position(&["-j4", maps]), 2 * half.len() + 7);
        assert_eq!(position(&["-j4", maps, "-m1"]), position(&["-j1", maps, "-m1"]));
    }
}

#[test]
fn a_guess_of_utf_16_costs_no_line() {
    let scratch = Scratch::new();
    for order in [u16::to_le_bytes, u16::to_be_bytes] {
        let wide = utf16(&"INFO started\r\n".repeat(100), order);
        let text = [&wide[..], b"ERROR one\nERROR two2\n", &wide, b"ERROR three"].concat();
        for flags in ["-n", "-na"] {
            let wanted = "101:ERROR one\n102:ERROR two2\n203:ERROR three\n";
            scratch.filter(&[flags, "^ERROR"], &text).prints(wanted);
        }
    }
}

#[test]
fn a_file_that_shrinks_gives_all_the_lines_that_are_left() {
    let text: String = (0..300_000)
        .map(|number| format!("line {number:07} of a log that will be cut short\n"))
        .collect();
    for (threads, kept) in [("-j1", 100_000), ("-j3", 12_000), ("-j3", 290_000)] {
        let scratch = Scratch::new();
        let (path, kept) = (scratch.write("log", &text), &text[..kept * (text.len() / 300_000)]);
        let live = scratch.live(&[threads, "line", "log"]);
        let start: String = (0..10_000).map(|_| live.line().unwrap() + "\n").collect();
        File::options().write(true).open(path).unwrap().set_len(kept.len() as u64).unwrap();
        let run = live.exit();
        assert_eq!((run.status, &*run.errors), (0, ""));
        let out = start + &run.out;
        assert!(out.starts_with(kept) && text.starts_with(&out), "{threads}: {} bytes", out.len());
    }
}

#[test]
fn a_pause_ends_a_record() {
    let scratch = Scratch::new();
    for (scope, lines) in
        [("--record-start=^#", ["# ERROR", " at x"]), ("--scope=paragraph", ["ERROR", "more"])]
    {
        let mut live = scratch.live(&[scope, "--record-idle=20", "ERROR & ~retry"]);
        live.send(lines.join("\n") + "\n");
        lines.iter().for_each(|line| assert_eq!(live.line().unwrap(), *line));
        live.send("# ERROR retry\n");
        live.close().prints("");
    }
    assert!(scratch.run(&["--record-idle=20", "x"]).errors.contains("add --record-start"));
}

#[test]
fn debug_says_how_each_input_is_searched() {
    let scratch = Scratch::new();
    scratch.write("named", "a line of no interest\n".repeat(250_000));
    scratch.write("tree/small", "a line of no interest\n");
    scratch.write("tree/.ignore", "*.tmp\n");
    scratch.write("tree/x.tmp", "");
    let errors = scratch.run(&["--debug", "needle", "tree", "named"]).errors;
    for wanted in [
        "named: read by position",
        "tree/small: read from front to back",
        "x.tmp: the rule '*.tmp' in tree/.ignore",
        "prefilter",
        "scan",
    ] {
        assert!(errors.contains(wanted), "{wanted}: {errors}");
    }
}
