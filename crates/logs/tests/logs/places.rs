use crate::{assert_times, local};

const FIRST: &str = "2026-03-14T10:05:00Z";
const SECOND: &str = "2026-03-14T10:06:00Z";

#[track_caller]
fn check(lines: &[(&str, &str)]) {
    assert_times(&local("UTC0", "2026-12-01T00:00:00Z"), None, lines);
}

#[test]
fn a_date_in_a_message_is_not_the_time_of_its_line() {
    check(&[
        ("2026-03-14 10:05:00 renewed until 2027-01-01 00:00:00", FIRST),
        ("expires 2027-01-01 00:00:00", ""),
        ("expires 2027-01-02 00:00:00", ""),
        ("expires 2027-01-03 00:00:00", ""),
        ("  2027-01-01 00:00:00 is indented", ""),
        ("1234567890 is an id", ""),
    ]);
    check(&[
        ("web: 2026-03-14 10:05:00 a", FIRST),
        ("the token expires 2027-01-01 00:00:00", ""),
        ("\tat 2027-01-01 00:00:00", ""),
        ("db: 2026-03-14 10:06:00 b", SECOND),
    ]);
    check(&[(r#"{"msg":"2026-03-14 10:05:00 a","expires":"2026-03-14T10:05:00Z"}"#, "")]);
    check(&[
        ("10:05:00 built 2026-01-01 08:00:00", ""),
        ("10:06:00 built 2026-01-01 08:00:00", ""),
    ]);
    check(&[("[ 1.2] rtc: setting the clock to 2026-03-14T10:05:00 UTC", ""), ("[ 1.3] up", "")]);
    check(&[("26-03-14 10:05:00 is not logcat", "")]);
}

const EXCEPTION: &str = "IllegalStateException: expired at 2025-01-01 10:00:00";

#[test]
fn dates_in_messages_do_not_stand_in_for_times_in_an_unknown_format() {
    for start in ["10:05:00.123", "[10:05:00 ERR]", "ERROR 10:05:00", "26/03/14 10:05:00"] {
        for message in [EXCEPTION, "Error: time=2025-01-01T10:00:00Z", "1773482700 is an id"] {
            let entry = format!("{start} failed");
            check(&[(entry.as_str(), ""), (message, "")].repeat(3));
        }
    }
}

#[test]
fn a_given_time_of_day_stands_where_the_other_lines_have_theirs() {
    let check = |lines: &[(&str, &str)]| {
        assert_times(&local("UTC0", "2026-03-14T12:00:00Z"), Some("%H:%M:%S"), lines);
    };
    check(&[
        ("10:05:00.123 failed", FIRST),
        (EXCEPTION, ""),
        ("[10:06:00 ERR] failed", SECOND),
        ("TimeoutException: no answer in 00:00:30", ""),
        ("WARN [main] 10:06:00 slow", SECOND),
    ]);
    check(&[("web 10:05:00 a", FIRST), ("10:05:00 b", FIRST), ("db 10:06:00 c", SECOND)]);
}

#[test]
fn a_format_may_change_part_way() {
    check(&[
        ("2026-03-14 10:05:00,000 INFO a", FIRST),
        ("2026-03-14 10:05:00,000 INFO b", FIRST),
        (r#"::1 - - [14/Mar/2026:11:06:00 +0100] "GET / HTTP/1.1" 200"#, SECOND),
        ("Mar 14 10:05:00 host c", FIRST),
        (r#"{"level":"info","ts":1773482760}"#, SECOND),
        ("level=info time=2026-03-14T10:05:00Z", FIRST),
        ("1:M 14 Mar 2026 10:06:00.000 * d", SECOND),
        ("[WARN ] 2026-03-14 10:05:00 e", FIRST),
        ("WARN  [main] 2026-03-14 10:05:00,000 e", FIRST),
        ("[GIN] 2026/03/14 - 10:05:00 | 500 |", FIRST),
        ("[Nest] 29  - 03/14/2026, 10:06:00 AM   ERROR [App] e", SECOND),
        ("\x1b[31m[Nest] 29  - \x1b[39m03/14/2026, 10:05:00 AM", FIRST),
        ("E, [2026-03-14T10:05:00.000000 #7] ERROR -- : e", FIRST),
        (r#"[pod/api/app] {"ts":1773482760}"#, SECOND),
        ("1773482760.000 f", SECOND),
        ("E0314 10:05:00.000000 g", FIRST),
        ("\x1b[2m2026-03-14T10:06:00Z\x1b[0m h", SECOND),
        ("\0\0\0 2026-03-14 10:05:00 i", ""),
        ("\0\0\x002026-03-14 10:05:00 j", FIRST),
    ]);
}

#[test]
fn a_prefix_may_vary_in_all_but_its_words_or_columns() {
    check(&[
        ("[main] x 2026-03-14 10:05:00 a", FIRST),
        ("[pool 1 of 2] yy  2026-03-14 10:06:00 b", SECOND),
    ]);
    check(&[
        ("id;name;when", ""),
        ("1;Ann Lee;2026-03-14 10:05:00", FIRST),
        (r#"2;"Bo; Jr";"2026-03-14 10:06:00""#, SECOND),
    ]);
    check(&[
        (r#"web-1  | 10.0.0.1 - - [14/Mar/2026:10:05:00 +0000] "GET /""#, FIRST),
        ("cache  | 1:M 14 Mar 2026 10:06:00.000 * up", SECOND),
        (r#"api-1  | {"time":"2026-03-14T10:05:00Z"}"#, FIRST),
        ("db-1   | 2026-03-14 10:06:00 UTC [1] LOG", SECOND),
    ]);
    let access = r#"web-1 | 10.0.0.1 - - [14/Mar/2026:10:05:00 +0000] "GET /""#;
    check(&[
        (access, FIRST),
        (access, FIRST),
        ("\x1b[36mdb-1  | \x1b[0mI0314 10:06:00.000000 up", SECOND),
    ]);
    check(&[
        ("2026-03-14 10:05:00 log opened", FIRST),
        ("job 2026-03-14 10:06:00 a", SECOND),
        ("job 2026-03-14 10:06:00 b", SECOND),
        ("job 2026-03-14 10:06:00 c", SECOND),
    ]);
}

#[test]
fn the_time_field_is_the_one_that_the_other_lines_have() {
    check(&[
        (r#"{"ts":"2026-03-14T10:05:00Z","time":0.25}"#, FIRST),
        (r#"{"time":"2020-01-01T00:00:00Z","ts":"2026-03-14T10:06:00Z"}"#, SECOND),
        (r#"{"ts":"2026-03-14T10:06:00Z","msg":"cut sh"#, SECOND),
    ]);
    check(&[(r#"{"user":"ann","created_at":"2026-03-14T10:05:00Z"}"#, FIRST)]);
    check(&[(r#"[pod/api] {"log":"{\"time\":1}","time":"2026-03-14T10:05:00Z"}"#, FIRST)]);
}
