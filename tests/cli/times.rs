//! `--since`, `--until`, `--assume-sorted` and `--per` on every kind of input, and their notes.

use std::time::{Duration, SystemTime};

use jiff::Timestamp;

use crate::harness::{Scratch, assert_says};
use crate::members::{gzip, pack};

/// Central Europe, as a rule, so that the tests need no database of zones.
pub(crate) const BERLIN: &str = "CET-1CEST,M3.5.0,M10.5.0/3";

const WINDOW: [&str; 4] = ["--since", "2026-03-14 10:00", "--until", "10:14"];

const LOG: &str = "\
started
2026-03-14 09:59:59 ERROR a
  at a
2026-03-14 10:00:00 ERROR b
  at b
2026-03-14 10:15:00 ERROR c
";

/// An entry of two lines every `step` seconds from `start` on, in the zone of `scratch`'s commands.
fn long_log(start: &str, step: i64, entries: i64, zone: &str) -> String {
    let (start, zone) =
        (start.parse::<Timestamp>().unwrap(), jiff::tz::TimeZone::posix(zone).unwrap());
    let entry = |index: i64| {
        let time = Timestamp::from_second(start.as_second() + index * step).unwrap();
        format!("{} entry {index}\n  more\n", zone.to_datetime(time).strftime("%F %T"))
    };
    (0..entries).map(entry).collect()
}

fn set_last_change(scratch: &Scratch, name: &str, time: SystemTime) {
    std::fs::File::options()
        .write(true)
        .open(scratch.path().join(name))
        .unwrap()
        .set_modified(time)
        .unwrap();
}

#[test]
fn a_window_is_the_same_however_the_log_is_saved() {
    let utf16: Vec<u8> =
        format!("\u{FEFF}{LOG}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let in_archive = |name| pack(name, &[("log.gz", gzip(LOG.as_bytes()))]);
    let crlf = LOG.replace('\n', "\r\n").into_bytes();
    for bytes in
        [LOG.into(), crlf, utf16, gzip(LOG.as_bytes()), in_archive("a.tar.gz"), in_archive("a.zip")]
    {
        let scratch = Scratch::new();
        scratch.write("log", &bytes);
        let flags = [&WINDOW[..], &["--archives", "-Ino", r"\b[abc]\b"]].concat();
        scratch.run(&[&flags[..], &["log"]].concat()).prints("4:b\n5:b\n");
        scratch.filter(&flags, &bytes).prints("4:b\n5:b\n");
    }
}

#[test]
fn a_window_goes_with_the_other_kinds_of_output() {
    let run = |flags: &[&str]| Scratch::new().filter(&[&WINDOW[..], flags].concat(), LOG);
    run(&["-n", "-C1", "ERROR"]).prints("3-  at a\n4:2026-03-14 10:00:00 ERROR b\n5-  at b\n");
    run(&["--top", "all", "ERROR ."]).prints("1\tERROR b\n");
    run(&["--count-matches", "a"]).prints("1\n");
    run(&["-Uo", r"ERROR .\n.*"]).prints("ERROR b\n  at b\n");
    assert_eq!(run(&["-U", r"at b\n2026"]).status, 1);
    assert_eq!(run(&["-q", "ERROR a"]).status, 1);
    assert!(run(&["--json", "at"]).out.contains(r#""line_number":5,"absolute_offset":71"#));
    assert!(
        run(&["--explain", "a"])
            .out
            .contains("from 2026-03-14T10:00:00+00:00 to 2026-03-14T10:14:59+00:00")
    );
}

#[test]
fn a_time_without_a_year_takes_it_from_the_last_change_of_its_file_or_member() {
    let (scratch, log) = (Scratch::new(), "Dec 31 23:59:00 old\nJan  1 00:01:00 new\n");
    // 2021-01-02
    let seconds = 1_609_545_600;
    let (mut tar, mut header) = (tar::Builder::new(Vec::new()), tar::Header::new_gnu());
    header.set_size(log.len() as u64);
    header.set_mtime(seconds);
    tar.append_data(&mut header, "log", log.as_bytes()).unwrap();
    let mut zip = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    let day = zip::DateTime::from_date_and_time(2021, 1, 2, 0, 0, 0).unwrap();
    zip.start_file("log", zip::write::SimpleFileOptions::default().last_modified_time(day))
        .unwrap();
    std::io::Write::write_all(&mut zip, log.as_bytes()).unwrap();
    scratch.write("a.tar", tar.into_inner().unwrap());
    scratch.write("a.zip", zip.finish().unwrap().into_inner());
    for (name, bytes) in
        [("a.gz", gzip(log.as_bytes())), ("b.tar", pack("b.tar", &[("log", log.into())]))]
    {
        scratch.write(name, bytes);
        set_last_change(&scratch, name, SystemTime::UNIX_EPOCH + Duration::from_secs(seconds));
    }
    let run = scratch.run(&["--archives", "--per", "1d", "", "a.tar", "a.zip", "a.gz", "b.tar"]);
    run.prints("4\t2020-12-31T00:00:00+00:00\n4\t2021-01-01T00:00:00+00:00\n");
}

#[test]
fn bisection_finds_the_same_lines_and_reads_few_others() {
    let scratch = Scratch::new().in_zone(BERLIN);
    // It runs through the hour that is repeated.
    scratch.write("log", long_log("2026-10-24T20:00:00Z", 1, 40_000, BERLIN));
    for (since, until, count) in [
        ("2026-10-25 00:00", "2026-10-25 00:00", 60),
        ("2026-10-25T01:30Z", "2026-10-25T01:30Z", 120),
        ("2026-10-25T00:59Z", "2026-10-25T01:00Z", 240),
        ("2026-10-25 08:06", "2026-10-26", 40),
    ] {
        let run = |flags: &[&str]| {
            scratch.run(&[&["--since", since, "--until", until, "entry", "log"], flags].concat())
        };
        run(&["-c", "--assume-sorted"]).prints(&format!("{count}\n"));
        for flags in [&["-b", "-C", "3000"][..], &["-n", "-j2"], &["--record-start", "^2"]] {
            run(&[flags, &["--assume-sorted"]].concat()).prints(&run(flags).out);
        }
    }
    let run = scratch.run(&[
        "--assume-sorted",
        "--stats",
        "--since",
        "2026-10-25 05:00",
        "--until",
        "05:00",
        "",
        "log",
    ]);
    let searched = run.out.lines().find_map(|line| line.strip_suffix(" bytes searched")).unwrap();
    assert!(searched.parse::<u64>().unwrap() < 100_000, "{searched}");
}

#[test]
fn a_sorted_stream_is_left_where_its_window_ends() {
    let mut live = Scratch::new().live(&[&WINDOW[..], &["--assume-sorted", "ERROR"]].concat());
    live.send(LOG);
    assert_eq!(live.line().unwrap(), "2026-03-14 10:00:00 ERROR b");
    live.send("2026-03-14 10:14:30 ERROR late\n2026-03-14 10:17:00 ERROR d\n");
    live.exit().prints("2026-03-14 10:14:30 ERROR late\n");
}

#[test]
fn a_promise_that_is_seen_to_be_false_is_not_relied_on() {
    let scratch = Scratch::new();
    let day = |start| long_log(start, 1, 10_000, "UTC0");
    scratch.write("log", day("2026-03-15T00:00:00Z") + &day("2026-03-14T09:00:00Z"));
    let run = scratch.run(&[&WINDOW[..], &["--assume-sorted", "-c", "entry", "log"]].concat());
    assert_says(&run, 0, &["log go back", "--assume-sorted"]);
    assert_eq!(run.out, "900\n");
}

#[test]
fn counts_tell_the_two_passes_of_a_repeated_hour_apart() {
    let scratch = Scratch::new().in_zone(BERLIN);
    scratch.write("log", long_log("2026-10-24T23:00:00Z", 1, 4 * 3600, BERLIN));
    let rows = ["01:00:00+02", "02:00:00+02", "02:00:00+01", "03:00:00+01"];
    let rows =
        |count| String::from_iter(rows.map(|start| format!("{count}\t2026-10-25T{start}:00\n")));
    scratch.run(&["--per", "1h", "entry .*00$", "log"]).prints(&rows(36).replacen("36", "35", 1));
    scratch
        .run(&["--per", "1h", "--record-start", "^2", "entry & more", "log"])
        .prints(&rows(3600));
}

#[cfg(target_os = "linux")]
#[test]
fn a_terminal_gets_bars_and_a_reminder_of_tail() {
    let scratch = Scratch::new();
    scratch.write("log", LOG);
    let run = scratch.run_at_terminal(&["--color=never", "--per", "10m", "", "log"]);
    let (full, half) = ("█".repeat(20), "█".repeat(10) + &" ".repeat(10));
    let bars = [(2, &full, "09:50"), (2, &full, "10:00"), (1, &half, "10:10")];
    run.prints(&String::from_iter(
        bars.map(|(count, bar, start)| format!("{count} {bar} 2026-03-14T{start}:00+00:00\n")),
    ));
    assert_says(&scratch.run_watched(&["--follow", "ERROR", "log"]), 0, &["tail -F 'log'"]);
    assert_eq!(scratch.run_watched(&["--follow", "ERROR", "."]).errors, "");
    assert_eq!(scratch.run(&["--follow", "ERROR", "log"]).errors, "");
}

#[test]
fn what_cannot_be_read_is_an_error_that_shows_what_can() {
    let run = |flags: &[&str]| {
        Scratch::new().filter(&[flags, &[""]].concat(), LOG.to_owned() + "2027-03-14 10:00:00\n")
    };
    assert_says(&run(&["--since", "lunch"]), 2, &["--since 'lunch'", "2 hours ago"]);
    assert_says(&run(&["--until", "2026-02-30"]), 2, &["no such date"]);
    assert_says(&run(&["--per", "7m"]), 2, &["--per '7m'", "5m"]);
    assert_says(&run(&["--per", "1s"]), 2, &["million", "--per 1m"]);
    assert_says(&run(&["--merge", "--time-format", "YYYY"]), 2, &["--time-format 'YYYY'", "%Y"]);
    assert_says(
        &Scratch::new().in_zone("Mars/Olympus").filter(&["--merge", ""], LOG),
        2,
        &["TZ=Mars/Olympus"],
    );
}

#[test]
fn no_input_is_left_out_in_silence() {
    let scratch = Scratch::new();
    scratch.write("logs/app.log", LOG);
    scratch.write("logs/app.log.1.gz", gzip(LOG.as_bytes()));
    scratch.write("logs/empty.log", "");
    scratch.write("logs/notes.txt", "ERROR\n");
    scratch.write("logs/open.log", "03/04/2026 10:05:00 ERROR\n");
    let run = scratch.run(&[&WINDOW[..], &["-c", "--include-zero", "ERROR", "logs"]].concat());
    assert_says(
        &run,
        2,
        &["note: logs/notes.txt was left out", "app.log.1.gz is compressed", "open.log: in '03/04"],
    );
    assert_eq!(run.out, "logs/app.log:1\n");
}

#[test]
fn an_empty_window_is_told_with_the_times_of_the_inputs() {
    let scratch = Scratch::new();
    scratch.write("a", LOG);
    scratch.write("b", long_log("2026-03-15T00:00:00Z", 1, 20_000, "UTC0"));
    let run = scratch.run(&["--since", "2026-03-16", "absent", "a", "b"]);
    assert_says(&run, 1, &["no entry", "2026-03-14T09:59:59+00:00 to 2026-03-15T05:33:19+00:00"]);
    let run =
        scratch.run(&["--since", "2026-03-15 04:00:07", "--until", "04:00:07", "absent", "a", "b"]);
    assert_eq!((run.status, &*run.errors), (1, ""));
}

#[test]
fn the_fix_for_a_window_in_another_zone_selects_what_was_meant() {
    let (scratch, log) = (Scratch::new().in_zone(BERLIN), "2026-03-14T10:05:00-05:00 a\n");
    let run = scratch.filter(&[&WINDOW[..], &[""]].concat(), log);
    let fix = run.errors.lines().next().unwrap().split_once("write ").unwrap().1;
    scratch.filter(&Vec::from_iter(fix.split(' ').chain([""])), log).prints(log);
    assert_says(
        &scratch.filter(&["--merge", ""], "2026-03-14 10:05:00 PST a\n"),
        0,
        &["PST", "TZ="],
    );
}

#[test]
fn a_zone_on_one_bound_and_times_inside_records_are_told() {
    let run =
        Scratch::new().filter(&["--since", "2026-03-14T10:00+01:00", "--until", "10:14", ""], LOG);
    assert_says(&run, 0, &["--until 2026-03-14T10:14+01:00"]);
    let pretty = "{\n  \"msg\": \"a\",\n  \"time\": \"2026-03-14T10:05:00Z\"\n}\n";
    assert_says(&Scratch::new().filter(&[&WINDOW[..], &["msg"]].concat(), pretty), 1, &["jq -c"]);
}

#[test]
fn a_log_from_another_zone_is_noticed_by_its_last_change() {
    let scratch = Scratch::new().in_zone("JST-9");
    let log = format!("{} a\n", Timestamp::now().strftime("%F %T"));
    scratch.write("log", &log);
    assert_says(&scratch.run(&["--since", "1h", "", "log"]), 1, &["9 h before", "TZ=UTC before"]);
    scratch.in_zone("UTC").run(&["--since", "1h", "", "log"]).prints(&log);
}

#[test]
fn a_bound_that_names_another_zone_is_told_to_give_an_offset() {
    let log = "2026-01-14 09:30:00 early\n2026-01-14 17:30:00 late\n";
    let run = |since| Scratch::new().in_zone("UTC").filter(&["-c", "--since", since, ""], log);
    assert_says(&run("2026-01-14 09:00 PST"), 0, &["PST", "an offset"]);
    run("2026-01-14 09:00 -08:00").prints("1\n");
}

#[test]
fn a_few_known_times_among_many_unknown_ones_are_told() {
    let run = |lines| {
        let log = format!("2026-03-14 10:00:00 up\n{}", "10:05:00.123 GET\n".repeat(lines));
        Scratch::new().filter(&["--merge", "up"], &log)
    };
    assert_says(&run(20), 0, &["'10:05:00.123'", "--time-format"]);
    run(2).prints("2026-03-14 10:00:00 up\n");
}

#[test]
fn a_log_whose_format_is_in_utc_is_told_elsewhere() {
    let entry = "2026-03-14 10:05:00 GET /\n";
    let log = format!("#Version: 1.0\n#Fields: date time cs-method cs-uri-stem\n{entry}");
    let run = |zone| Scratch::new().in_zone(zone).filter(&["--merge", "GET"], &log);
    assert_says(&run(BERLIN), 0, &["(+01:00)", "TZ=UTC before"]);
    run("UTC").prints(entry);
}

#[test]
#[cfg(target_os = "linux")]
fn a_terminal_is_told_that_a_log_without_zones_is_not_read_in_that_of_a_bound() {
    let (scratch, log) = (Scratch::new().in_zone(BERLIN), "2026-03-14 10:05:00 a\n");
    scratch.write("log", log);
    let since = |bound| ["--since", bound, "", "log"];
    assert_says(&scratch.run_watched(&since("2026-03-14T02:00-05:00")), 0, &["TZ=UTC+05:00"]);
    scratch.run(&since("2026-03-14T02:00-05:00")).prints(log);
    scratch.run_watched(&since("2026-03-14T02:00+01:00")).prints(log);
}

#[test]
#[cfg(target_os = "linux")]
fn a_terminal_is_told_of_a_time_in_another_place_unless_it_is_long_ago() {
    let scratch = Scratch::new();
    let log = |other| format!("2026-03-14 10:00:00 a\nodd app: {other} b\n2026-03-14 10:10:00 c\n");
    scratch.write("near", log("2026-03-14 10:05:00"));
    scratch.write("far", log("2020-01-01 10:05:00"));
    let since = |file| ["-c", "--since", "2026-03-14 10:01", "", file];
    assert_says(&scratch.run_watched(&since("near")), 0, &["'odd app: 2026-03-14 10:05:00'"]);
    scratch.run_watched(&since("far")).prints("1\n");
    scratch.run(&since("near")).prints("1\n");
}

#[test]
fn a_year_that_the_end_of_a_stream_refutes_is_told() {
    let log = long_log("2020-01-01T00:00:00Z", 1, 3000, "UTC0") + "2020-12-01 00:00:00 last\n";
    assert_says(
        &Scratch::new().filter(&["-c", "--since", "Nov 20", ""], log),
        0,
        &["2019-11-20", "write the year"],
    );
}

#[test]
fn a_bound_that_names_a_zone_is_not_said_to_lack_one() {
    let log = "2026-03-14T01:05:00-08:00 a\n";
    let since = ["--since", "2026-03-14 10:00 CET", ""];
    Scratch::new().in_zone(BERLIN).filter(&since, log).prints(log);
    let run = Scratch::new().in_zone("UTC").filter(&since, log);
    assert_says(&run, 1, &["a bound in CET", "an offset"]);
    assert!(!run.errors.contains("without a zone"), "{run:?}");
}

#[test]
fn a_log_that_was_taken_for_the_pattern_is_told() {
    let scratch = Scratch::new();
    scratch.write("logs/a", LOG);
    scratch.write("logs/b", LOG);
    for call in
        [&["--merge", "logs/a", "logs/b"][..], &["--per", "1h", "logs/a"], &["--merge", "logs"]]
    {
        assert_says(&scratch.run(call), 1, &["was taken as the pattern", "put ''"]);
    }
    let run = scratch.run(&["--merge", "logs", "logs/a"]);
    assert_eq!((run.status, &*run.errors), (1, ""));
}
