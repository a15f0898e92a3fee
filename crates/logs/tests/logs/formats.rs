use fastrand::Rng;
use jiff::Timestamp;
use jiff::tz::{Offset, TimeZone};
use xgrep_logs::{LineTime, Local, Nanos, TimeFormat};

use crate::{BERLIN, SECOND, assert_times, at, clock, local, times};

const MILLI: Nanos = SECOND / 1000;
const MICRO: Nanos = MILLI / 1000;

/// A line as `strftime` writes it, and the length of the last unit of its time.
const LINES: &[(&str, Nanos)] = &[
    ("%Y-%m-%d %H:%M:%S,%3f INFO up", MILLI),
    ("%Y-%m-%d %H:%M:%S POST /", SECOND),
    ("%Y-%m-%d %H:%M up", 60 * SECOND),
    ("%Y-%m-%dT%H:%M:%S%:z up", SECOND),
    ("%Y-%m-%dT%H:%M:%S.%9f%z up", 1),
    ("%Y-%m-%dt%H:%M:%S%.f%:z", 1),
    ("%Y/%m/%d %H:%M:%S [error] 12#12: up", SECOND),
    ("%Y.%m.%d_%H:%M:%S.%6f 5 items", MICRO),
    ("%Y-%m-%d\t%H:%M:%S\tup", SECOND),
    ("%Y-%m-%d,%H:%M:%S,up", SECOND),
    ("%Y-%m-%d %H:%M:%S.%3f %Z [42] LOG:  up", MILLI),
    ("%Y-%m-%d %I:%M:%S %p up", SECOND),
    ("Start-Date: %Y-%m-%d  %H:%M:%S", SECOND),
    ("[INFO ] [pool 1] %Y-%m-%d %H:%M:%S.%3f up", MILLI),
    ("10.0.0.1 - ann [%d/%b/%Y:%H:%M:%S %z] \"GET / HTTP/1.1\" 200 1", SECOND),
    ("%b %e %H:%M:%S host cron[1]: up", SECOND),
    ("<34>1 %Y-%m-%dT%H:%M:%S.%3f%:z host up", MILLI),
    ("[%a %b %d %H:%M:%S.%6f %Y] [core:error] up", MICRO),
    ("%a %b %e %H:%M:%S %Z %Y up", SECOND),
    ("%a, %d %b %Y %H:%M:%S %z up", SECOND),
    ("%d-%b-%Y %H:%M:%S.%3f INFO [main] up", MILLI),
    ("71:M %d %b %Y %H:%M:%S.%3f * up", MILLI),
    ("%b %d, %Y %-I:%M:%S %p org.example.Main run", SECOND),
    ("I%m%d %H:%M:%S.%6f    1 main.go:7] up", MICRO),
    ("%m-%d %H:%M:%S.%3f  1702  2395 D Tag: up", MILLI),
    ("%d.%m.%Y %H:%M:%S up", SECOND),
    ("%d/%m/%Y %H:%M:%S up", SECOND),
    ("%-m/%-d/%Y %-I:%M:%S %p up", SECOND),
    ("%s up", SECOND),
    ("%s.%3f    12 10.0.0.1 TCP_MISS", MILLI),
    ("%s%3f up", MILLI),
    ("[%s%6f] up", MICRO),
    ("%s%9f up", 1),
    (r#"{"level":30,"time":%s%3f,"msg":"up"}"#, MILLI),
    (r#"{"level": "info", "ts": %s.%6f, "msg": "up"}"#, MICRO),
    (r#"{"req":{"time":"2001-01-01T00:00:00Z"},"@timestamp":"%Y-%m-%dT%H:%M:%S%:z"}"#, SECOND),
    (r#"{"MESSAGE":"\"time\":1","__REALTIME_TIMESTAMP":"%s%6f"}"#, MICRO),
    (r#"{"t":{"$date":"%Y-%m-%dT%H:%M:%S.%3f%:z"},"s":"I"}"#, MILLI),
    (r#"level=info msg="at time=1773482700" ts=%Y-%m-%dT%H:%M:%S.%3f%:z"#, MILLI),
    (r#"time="%Y-%m-%d %H:%M:%S" level=info"#, SECOND),
];

/// Formats that are not known, and so are given.
const GIVEN: &[(&str, Nanos)] = &[
    ("%y%m%d %H%M%S", SECOND),
    ("%Y%m%dT%H%M%S%z", SECOND),
    ("%d/%m/%y %H:%M:%S,%3f", MILLI),
    ("%Y-%j %H.%M", 60 * SECOND),
    ("%B %d %H:%M:%S %Z %Y", SECOND),
    ("at=%s", SECOND),
];

/// A log of instants that lie within `reach` of each other, the last of which is now.
struct Log {
    text: String,
    instants: Vec<Nanos>,
    local: Local,
}

fn random_log(rng: &mut Rng, (format, unit): (&str, Nanos), reach: Nanos) -> Log {
    let zone = TimeZone::posix(
        rng.choice([BERLIN, "UTC0", "EST5EDT,M3.2.0,M11.1.0", "IST-5:30"]).unwrap(),
    )
    .unwrap();
    let has_offset = format.contains("%z") || format.contains("%:z");
    let offset = Offset::from_seconds(rng.i32(-48..=56) * 900).unwrap();
    let written_in = if has_offset { TimeZone::fixed(offset) } else { zone.clone() };
    // Late in a month, so that the first line shows the order of day and month.
    let start = at(&format!("{}-{:02}-20T00:00:00Z", rng.u32(2002..2068), rng.u32(1..=12)));
    let start = start + rng.i128(0..7 * 86_400 * SECOND);
    let mut instants: Vec<Nanos> =
        (0..40).map(|it| start + it.min(1) * rng.i128(0..reach)).collect();
    instants.iter_mut().for_each(|instant| *instant -= *instant % unit);
    instants.sort_unstable();
    let line = |&instant: &Nanos| {
        let time =
            Timestamp::from_nanosecond(instant).unwrap().to_zoned_datetime(written_in.clone());
        format!("{}\n", time.strftime(format))
    };
    let now = instants[instants.len() - 1];
    Log { text: instants.iter().map(line).collect(), instants, local: Local::new(zone, now) }
}

#[track_caller]
fn assert_read_back(log: &Log, format: Option<&str>) {
    let read = times(&log.text, format, &log.local);
    for ((time, instant), line) in read.iter().zip(&log.instants).zip(log.text.lines()) {
        assert!(
            time.is_some_and(|it| [it.earlier, it.later].contains(instant)),
            "{line}: {time:?}, not {instant}"
        );
    }
}

#[test]
fn every_known_format_reads_back_a_random_instant() {
    let rng = &mut Rng::with_seed(1);
    for &line in LINES {
        for _ in 0..25 {
            let mut log = random_log(rng, line, 300 * 86_400 * SECOND);
            if rng.bool() {
                log.text = log.text.replace('\n', "\r\n");
            }
            assert_read_back(&log, None);
        }
    }
}

#[test]
fn so_does_a_format_that_is_given() {
    let rng = &mut Rng::with_seed(2);
    for &(format, unit) in GIVEN {
        for _ in 0..10 {
            let log = random_log(
                rng,
                (&format!("web-1 pid 7: {format} up"), unit),
                300 * 86_400 * SECOND,
            );
            assert_read_back(&log, Some(format));
        }
    }
}

#[test]
fn skipping_by_templates_stops_where_reading_each_line_would() {
    let (rng, mut skipped) = (&mut Rng::with_seed(3), 0);
    for round in 0..60 * LINES.len() {
        let log = random_log(rng, LINES[round % LINES.len()], 200 * SECOND);
        let mut clock = clock(&log.text, None, &log.local).unwrap().unwrap();
        // Lines that differ from their neighbours in a place where a stamp might go on.
        let mut text = Vec::new();
        for line in log.text.split_inclusive('\n') {
            let mut line = line.as_bytes().to_vec();
            let at = rng.usize(..line.len());
            let insertions = [
                " PM", " am", "Z", "+01:00", " -0300", " UTC", " 2020]", "[", "\"", ".5", "7",
                " [", ":",
            ];
            match rng.u8(..12) {
                0 => line[at] = *rng.choice(b"0169:;?/ -+").unwrap(),
                1 | 2 => drop(line.splice(at..at, rng.choice(insertions).unwrap().bytes())),
                _ => {}
            }
            text.extend(line);
        }
        text.push(b'\n');
        let window = log.instants[0] - rng.i128(0..100) * SECOND
            ..=log.instants[0] + rng.i128(0..400) * SECOND;
        let mut rest = &text[..];
        while !rest.is_empty() {
            let is_within =
                |time: LineTime| window.contains(&time.earlier) && window.contains(&time.later);
            let lines = || rest.split_inclusive(|&byte| byte == b'\n');
            let within = lines().take_while(|line| clock.time_of(line).is_none_or(is_within));
            let length: usize = within.map(<[u8]>::len).sum();
            assert_eq!(clock.skip_within(rest, b'\n', &window), length, "{}", rest.escape_ascii());
            skipped += length;
            rest = &rest[length..];
            rest = &rest[rest.iter().position(|&byte| byte == b'\n').map_or(0, |at| at + 1)..];
        }
    }
    assert!(skipped > 1_000_000, "{skipped}");
}

#[test]
fn a_time_without_a_year_is_at_most_a_day_after_the_last_change() {
    assert_times(
        &local("UTC0", "2027-01-01T00:10:00Z"),
        None,
        &[
            ("Dec 31 23:59:59 a", "2026-12-31T23:59:59Z"),
            ("Jan  1 00:00:01 b", "2027-01-01T00:00:01Z"),
            ("Jan  2 00:09:00 c", "2027-01-02T00:09:00Z"),
            ("Jan  2 00:11:00 d", "2026-01-02T00:11:00Z"),
            ("Feb 29 12:00:00 e", "2024-02-29T12:00:00Z"),
        ],
    );
    assert_times(
        &local("UTC0", "2026-12-31T23:00:00Z"),
        None,
        &[("Jan  1 01:00:00 a", "2027-01-01T01:00:00Z")],
    );
}

#[test]
fn a_format_without_a_date_is_of_the_day_before_the_last_change() {
    assert_times(
        &local("UTC0", "2026-03-14T00:30:00Z"),
        Some("%H:%M:%S"),
        &[("23:50:00 a", "2026-03-13T23:50:00Z"), ("00:20:00 b", "2026-03-14T00:20:00Z")],
    );
}

#[test]
fn a_repeated_time_has_two_readings_and_a_skipped_one_stays_in_order() {
    let local = local(BERLIN, "2026-12-01T00:00:00Z");
    let repeated =
        LineTime { earlier: at("2026-10-25T00:30:00Z"), later: at("2026-10-25T01:30:00Z") };
    let named = times("2026-10-25 02:30:00 CEST a\n2026-10-25 02:30:00 CET b\n", None, &local);
    assert_eq!(
        named,
        [repeated.earlier, repeated.later].map(|it| Some(LineTime { earlier: it, later: it }))
    );
    assert_eq!(times("2026-10-25 02:30:00 a\n", None, &local), [Some(repeated)]);
    assert_times(
        &local,
        None,
        &[
            ("2026-03-29 01:59:59 a", "2026-03-29T00:59:59Z"),
            ("2026-03-29 02:30:00 b", "2026-03-29T00:59:59.999999999Z"),
            ("2026-03-29 03:00:00 c", "2026-03-29T01:00:00Z"),
        ],
    );
}

#[test]
fn a_leap_second_ends_its_minute_and_an_impossible_time_is_none() {
    assert_times(
        &local("UTC0", "2026-12-01T00:00:00Z"),
        None,
        &[
            ("2016-12-31T23:59:60.5Z a", "2016-12-31T23:59:59.999999999Z"),
            ("2016-12-31T23:59:61Z a", ""),
            ("2026-02-30 10:00:00 a", ""),
            ("2026-13-01 10:00:00 a", ""),
            ("2026-03-14 24:00:00 a", ""),
            ("2026-03-14 10:60:00 a", ""),
            ("2026-03-14 10:05:001 a", ""),
            ("31 Apr 2026 10:00:00 a", ""),
        ],
    );
}

#[test]
fn the_start_of_a_message_is_no_zone() {
    assert_times(
        &local("UTC0", "2026-12-01T00:00:00Z"),
        None,
        &[
            ("2026-03-14 10:05:00 -1234 bytes", "2026-03-14T10:05:00Z"),
            ("2026-03-14 10:05:00 -10 degrees", "2026-03-14T10:05:00Z"),
            ("2026-03-14 10:05:00 - 0100", "2026-03-14T10:05:00Z"),
            ("2026-03-14 10:05:00 PMU ready", "2026-03-14T10:05:00Z"),
            ("2026-03-14 10:05:00 -03 [7] LOG", "2026-03-14T13:05:00Z"),
            ("2026-03-14 10:05:00 GMT+1 a", "2026-03-14T09:05:00Z"),
            (r#"{"time":"2026-03-14T10:05:00\u002B01:00"}"#, "2026-03-14T09:05:00Z"),
            ("Fri Mar 14 10:05:00 +08 2025 a", "2025-03-14T02:05:00Z"),
            ("Mar 14 10:05:00 2000 items", "2026-03-14T10:05:00Z"),
        ],
    );
}

#[test]
fn only_the_name_of_another_zone_is_remarked_on() {
    let local = local(BERLIN, "2026-12-01T00:00:00Z");
    for (word, remark) in [("CET", None), ("UTC", None), ("GET", None), ("PST", Some("PST"))] {
        let clock =
            clock(&format!("2026-03-14 10:05:00 {word} a\n"), None, &local).unwrap().unwrap();
        assert_eq!(clock.remarks().foreign_zone.get().map(String::as_str), remark);
    }
}

#[test]
fn an_open_order_of_day_and_month_is_an_error_with_both_formats() {
    let local = local("UTC0", "2026-12-01T00:00:00Z");
    for (line, day_first, month_first) in [
        ("03/04/2026 10:05:00 a", "2026-04-03T10:05:00Z", "2026-03-04T10:05:00Z"),
        ("[3.4.2026 10:05:00,250 +0100] a", "2026-04-03T09:05:00.25Z", "2026-03-04T09:05:00.25Z"),
        ("INFO 3/4/2026, 1:05:00 PM a", "2026-04-03T13:05:00Z", "2026-03-04T13:05:00Z"),
    ] {
        let open = clock(line, None, &local).err().unwrap();
        assert_times(&local, Some(&open.day_first), &[(line, day_first)]);
        assert_times(&local, Some(&open.month_first), &[(line, month_first)]);
    }
    assert_times(
        &local,
        None,
        &[
            ("12/03/2026 23:59:00 a", "2026-03-12T23:59:00Z"),
            ("13/03/2026 00:01:00 b", "2026-03-13T00:01:00Z"),
        ],
    );
}

#[test]
fn the_name_of_a_place_is_a_zone_and_an_abbreviation_is_not() {
    assert_times(
        &local(BERLIN, "2026-03-30T08:00:00Z"),
        None,
        &[
            ("[07-Mar-2026 05:05:00 America/New_York] PHP Warning", "2026-03-07T10:05:00Z"),
            ("[14-Mar-2026 05:05:00 America/New_York] PHP Warning", "2026-03-14T09:05:00Z"),
            ("[14-Mar-2026 05:05:00 Asia/Kolkata] PHP Warning", "2026-03-13T23:35:00Z"),
            ("[14-Mar-2026 05:05:00 Asia/Nowhere] PHP Warning", "2026-03-14T04:05:00Z"),
            ("[14-Mar-2026 05:05:00 EST] PHP Warning", "2026-03-14T04:05:00Z"),
        ],
    );
}

#[test]
fn a_bare_unix_time_is_not_just_any_number() {
    assert_times(
        &local("UTC0", "2026-03-30T08:00:00Z"),
        Some("%s"),
        &[
            ("2 123456789010 eni-1 6 4249 1773482700 1773482760 REJECT", "2026-03-14T10:05:00Z"),
            ("    at Pool.java:88", ""),
            ("893964617 GET /1", "1998-04-30T19:30:17Z"),
        ],
    );
}

#[test]
fn a_format_that_cannot_place_a_line_is_refused() {
    for format in ["", "%", "%K", "YYYY-MM-DD", "%Y", "%M:%S", "%d %H:%M", "%é", "%F %I:%M"] {
        assert!(TimeFormat::new(format).is_err(), "{format}");
    }
}

#[test]
fn no_line_makes_a_clock_panic() {
    let rng = &mut Rng::with_seed(4);
    for round in 0..3000 {
        let log = random_log(rng, LINES[round % LINES.len()], 86_400 * SECOND);
        let mut text = log.text.as_bytes()[..rng.usize(..400)].to_vec();
        for _ in 0..text.len() / 12 {
            let at = rng.usize(..text.len());
            text[at] = *rng.choice(b"00999e:. -+\"\\{[\n\0\xff").unwrap();
        }
        let text = String::from_utf8_lossy(&text);
        if let Ok(Some(mut clock)) = clock(&text, None, &log.local) {
            assert!(text.lines().any(|line| clock.time_of(line.as_bytes()).is_some()), "{text}");
        }
    }
}
