//! Input that is still being written: pipes that stay open, and files that change.

use std::fs::File;
use std::io::Write;

use crate::archives::{ARCHIVES, GZIP, errors};
use crate::encodings::utf16;
#[cfg(target_os = "linux")]
use crate::harness::Live;
use crate::harness::Scratch;

/// Enough lines for threads to start sharing the input.
fn filler() -> String {
    "INFO the service is up and answers\n".repeat(60_000)
}

#[test]
fn each_line_leaves_while_the_pipe_stays_open() {
    let scratch = Scratch::new();
    for threads in ["-j1", "-j3"] {
        let mut live = scratch.live(&[threads, "ERROR & ~retry"]);
        for before in [String::new(), filler(), String::new()] {
            live.send(before + "ERROR retry\nERROR one\nERROR t");
            assert_eq!(live.line().unwrap(), "ERROR one");
            live.send("wo\n");
            assert_eq!(live.line().unwrap(), "ERROR two");
        }
        live.send("ERROR last");
        live.close().prints("ERROR last\n");
    }
}

#[test]
fn context_and_json_leave_as_soon_as_they_are_known() {
    let scratch = Scratch::new();
    let mut live = scratch.live(&["-nC1", "b"]);
    for (input, lines) in [("a\nb\n", &["1-a", "2:b"][..]), ("c\n", &["3-c"])] {
        live.send(input);
        lines.iter().for_each(|line| assert_eq!(live.line().unwrap(), *line));
    }
    let mut live = scratch.live(&["--json", "b"]);
    live.send("b\n");
    assert!(live.line().unwrap().contains("begin") && live.line().unwrap().contains("match"));
}

#[test]
fn earlier_files_are_printed_before_the_wait_for_a_pipe() {
    let scratch = Scratch::new();
    scratch.write("old", "ERROR old\n");
    for threads in ["-j1", "-j3"] {
        let mut live = scratch.live(&[threads, "ERROR", "old", "-"]);
        assert_eq!(live.line().unwrap(), "old:ERROR old");
        live.send("ERROR new\n");
        assert_eq!(live.line().unwrap(), "<stdin>:ERROR new");
    }
}

#[test]
fn a_search_that_has_its_answer_does_not_wait_for_more_input() {
    let scratch = Scratch::new();
    for (flag, out) in [("-q", ""), ("-m1", "ERROR\n"), ("-l", "<stdin>\n"), ("-cm1", "1\n")] {
        for (threads, before) in [("-j1", String::new()), ("-j1", filler()), ("-j3", filler())] {
            let mut live = scratch.live(&[flag, threads, "ERROR"]);
            live.send(before + "ERROR\n");
            live.exit().prints(out);
        }
    }
}

#[test]
fn utf_16_is_recognised_and_passed_on_while_the_pipe_stays_open() {
    let scratch = Scratch::new();
    for order in [u16::to_le_bytes, u16::to_be_bytes] {
        for mark in ["", "\u{FEFF}"] {
            let mut live = scratch.live(&["-m2", "^ERROR"]);
            for (text, line) in
                [(format!("{mark}ERROR\r\n"), "ERROR"), ("ERROR 🙂\n".into(), "ERROR 🙂")]
            {
                live.send(utf16(&text, order));
                assert_eq!(live.line().unwrap(), line);
            }
            live.exit().prints("");
        }
    }
}

/// Each byte is sent only when the one before has been read.
#[cfg(target_os = "linux")]
fn trickle(live: &mut Live, bytes: &[u8]) {
    use std::os::fd::AsRawFd;
    for &byte in bytes {
        live.send([byte]);
        let (pipe, mut unread) = (live.child.stdin.as_ref().unwrap().as_raw_fd(), 1);
        while unread > 0 && live.child.try_wait().unwrap().is_none() {
            // SAFETY: `FIONREAD` writes one integer, and the descriptor is open.
            assert_eq!(unsafe { libc::ioctl(pipe, libc::FIONREAD, &raw mut unread) }, 0);
            std::thread::yield_now();
        }
    }
}

#[cfg(target_os = "linux")]
#[test]
fn an_input_that_comes_byte_by_byte_is_still_recognised() {
    let scratch = Scratch::new();
    let marked = "\u{FEFF}ERROR 0 failed\n";
    let mut inputs = vec![marked.as_bytes().to_vec()];
    for text in [marked, "ERROR 0 failed\n", "a\nERROR 0 failed\n"] {
        inputs.extend([utf16(text, u16::to_le_bytes), utf16(text, u16::to_be_bytes)]);
    }
    let with_magic = ARCHIVES.iter().filter(|(_, format, _)| *format != "brotli");
    inputs.extend(with_magic.map(|(_, _, bytes)| bytes.to_vec()));
    for input in inputs {
        let mut live = scratch.live(&["-z", "^ERROR 0"]);
        let (head, rest) = input.split_at(input.len().min(40));
        trickle(&mut live, head);
        live.send(rest);
        live.close().prints("ERROR 0 failed\n");
    }
}

#[test]
fn an_archive_is_searched_while_the_pipe_stays_open() {
    let scratch = Scratch::new();
    for (name, format, bytes) in ARCHIVES {
        let mut live = scratch.live(&["-z", "-j3", "ERROR"]);
        // The end of lzma data is known only at the end of the input.
        let (members, held) = if format == "lzma" { (1, 20) } else { (4, 0) };
        for _ in 0..members {
            live.send(bytes);
            for line in errors().lines().take(120 - held) {
                assert_eq!(live.line().unwrap(), line, "{name}");
            }
        }
        assert_eq!(live.close().status, 0, "{name}");
    }
}

#[test]
fn an_answer_in_half_an_archive_ends_the_search_without_an_error() {
    let scratch = Scratch::new();
    for (threads, members) in [("-j1", 0), ("-j3", 4)] {
        let mut live =
            scratch.live(&["-zc", threads, &format!("-m{}", members * 120 + 1), "ERROR"]);
        live.send([&GZIP.repeat(members), &GZIP[..GZIP.len() / 2]].concat());
        live.exit().prints(&format!("{}\n", members * 120 + 1));
    }
}

#[cfg(target_os = "linux")]
#[test]
fn memory_stays_flat_on_an_endless_stream() {
    let scratch = Scratch::new();
    let peak_kib = |live: &Live| -> usize {
        let status = std::fs::read_to_string(format!("/proc/{}/status", live.child.id())).unwrap();
        let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:")).unwrap();
        peak.trim_end_matches("kB").trim().parse().unwrap()
    };
    let text = filler() + "ERROR\n";
    for (flag, round) in [("-B2", text.into_bytes()), ("-z", GZIP.repeat(5))] {
        let mut live = scratch.live(&["-j2", flag, "^ERROR( 11900|$)"]);
        let mut peak_after = |rounds| {
            for _ in 0..rounds {
                live.send(&round);
                for _ in 0..if flag == "-z" { 5 } else { 1 } {
                    while !live.line().unwrap().starts_with("ERROR") {}
                }
            }
            peak_kib(&live)
        };
        // The later rounds bring 32 MiB.
        let (early, late) = (peak_after(3), peak_after(16));
        assert!(late < early + 4096, "{flag}: from {early} KiB to {late} KiB");
    }
}

fn numbered(numbers: std::ops::Range<usize>) -> String {
    numbers.map(|number| format!("line {number:07} of a log that is being written to\n")).collect()
}

/// Calls `change` when the search is under way, and held up by its unread output.
fn search_while(threads: &str, text: &str, change: impl Fn(File)) -> String {
    let scratch = Scratch::new();
    let path = scratch.write("log", text);
    let live = scratch.live(&[threads, "line", "log"]);
    let start: String = (0..10_000).map(|_| live.line().unwrap() + "\n").collect();
    change(File::options().append(true).open(path).unwrap());
    let run = live.exit();
    assert_eq!((run.status, &*run.errors), (0, ""));
    start + &run.out
}

#[test]
fn a_file_that_is_truncated_ends_where_the_search_had_got_to() {
    let text = numbered(0..400_000);
    for threads in ["-j1", "-j3"] {
        let out = search_while(threads, &text, |file| file.set_len(0).unwrap());
        assert!(out.len() < text.len() && text.starts_with(out.trim_end()), "{threads}");
    }
}

#[test]
fn a_file_that_grows_is_searched_to_its_new_end() {
    let (text, more) = (numbered(0..400_000), numbered(400_000..420_000));
    for threads in ["-j1", "-j3"] {
        let out = search_while(threads, &text, |mut file| file.write_all(more.as_bytes()).unwrap());
        assert!(out == format!("{text}{more}"), "{threads}");
    }
}
