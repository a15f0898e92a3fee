//! What each kind of test asks of a value.

use fastrand::Rng;
use xgrep_syntax::Options;

use crate::{compile, compile_with, matches};

#[track_caller]
fn assert_sorts(test: &str, passing: &[&str], failing: &[&str]) {
    for (values, expected) in [(passing, 1), (failing, 0)] {
        for value in values {
            let line = format!("{{\"v\":{}}}", serde_json::Value::from(*value));
            assert_eq!(matches(&format!("{{v{test}}}"), line).len(), expected, "{test} on {value}");
        }
    }
}

#[test]
fn numbers_are_compared_exactly_in_any_notation() {
    let passing = [
        "500",
        "0500",
        "+500.",
        "5e2",
        "12.5E+2",
        ".5e3",
        "50000e-2",
        "1,500",
        "0x1F4",
        " 501",
        "1e999999999999999999999",
    ];
    let failing = [
        "499.999999999999999999999",
        "-500",
        "5e",
        "500x",
        "1,50",
        "0,500",
        "",
        ".",
        "0x",
        "0e9",
        "1e-999999999999999999999",
        "600ms",
    ];
    assert_sorts(">=500", &passing, &failing);
    assert_sorts(">9007199254740992", &["9007199254740993"], &["9007199254740992.0"]);
    assert_sorts(" < -0.05", &["-1", "-0.051"], &["-5e-2", "-0", "0"]);
    assert_sorts("<=0", &["-0", "0.0", "00"], &["1e-9"]);
    assert_sorts("=1e2..2e2", &["100", "200.0"], &["99", "200.5"]);
    assert_sorts("!=500..599", &["499", "x"], &["500", "5.99e2"]);
}

#[test]
fn a_few_digits_pass_as_they_do_with_a_point_after_them() {
    let rng = &mut Rng::with_seed(1);
    let mut passed = 0;
    for _ in 0..200 {
        let scale = 10_i128.pow([0, 2, 17, 18, 19][rng.usize(..5)]);
        let [fraction, operator] =
            [rng.choice(["", ".5"]), rng.choice([">", ">=", "<", "<="])].map(Option::unwrap);
        let bound = scale + rng.i128(-3..3);
        let mut matcher = compile(&format!("{{v{operator}{bound}{fraction}}}")).matcher();
        for value in (bound - 2).max(0)..bound + 3 {
            let [plain, pointed] =
                ["", ".0"].map(|end| matcher.count(format!("v={value}{end}").as_bytes(), false));
            assert_eq!(plain, pointed, "{value} {operator} {bound}{fraction}");
            passed += plain;
        }
    }
    assert!(passed > 200, "{passed}");
}

#[test]
fn spans_are_compared_in_any_unit() {
    let passing = [
        "2.5s",
        "1m30s",
        "501 ms",
        "1h",
        "2d",
        "500001µs",
        "500001μs",
        "500001us",
        "500.1234567891234ms",
        "PT0.6S",
        "1.5d",
        ".9s",
        "1e3ms",
        "1,500ms",
    ];
    assert_sorts(
        ">500ms",
        &passing,
        &["0.5s", "800µs", "0s", "-2s", "900", "10:05:00", "1y", "soon"],
    );
    assert_sorts("=1s..1m", &["1000ms", "60s"], &["999ms", "1m1s", "5"]);
}

#[test]
fn a_value_is_in_a_range_as_a_whole() {
    let inside = ["10.1.2.3", "10.1.2.3:443", "::ffff:10.1.2.3"];
    assert_sorts("=10.0.0.0/8", &inside, &["110.1.2.3", "http://10.0.0.5/", "Chrome/10.0.0.1"]);
    assert_sorts(":10.0.0.0/8", &["http://10.0.0.5/"], &["110.1.2.3"]);
    assert_sorts("=fe80::/10", &["FE80::1", "[fe80::1%eth0]:80"], &["::1"]);
    assert_sorts("=10.0.0.0/8|192.168.0.0/16", &["10.0.0.1", "192.168.1.1"], &["192.169.1.1"]);
    assert_sorts("=10.0.0.0/8 & ~10.0.0.5", &["10.0.0.1"], &["10.0.0.5"]);
    assert_sorts("=404|500..599", &["404", "503", "55e1"], &["405", "5003"]);
    assert_sorts("!=1s..2s | 5s..6s | none", &["3s", "none "], &["1500ms", "5s", "none"]);
    assert_sorts("=2026-03-14", &["2026-03-14", "2026-03-14T10:05:00.1+01:00"], &["by 2026-03-14"]);
    let times = ["10:15:59", "2026-03-14T10:05:00Z", "14/Mar/2026:10:05:00 +0000"];
    assert_sorts("=10:00..10:15", &times, &["2026-03-14T11:05:00+10:05"]);
}

#[test]
fn a_value_that_only_resembles_a_range_is_a_pattern() {
    for value in
        ["/v1.2/users", "HTTP/1.1", "curl/8.1.2", "120.0.6099.109", "../a1", "db::add", "1.5"]
    {
        assert_sorts(&format!("={value}"), &[value], &["x"]);
    }
    assert_sorts(":/v1/users", &["/api/v1/users/7"], &["/v2/users"]);
}

#[test]
fn a_pattern_takes_a_value_as_one_text() {
    assert_sorts(r"=\d{4}", &["2026"], &["20260", "2026\n", "1\n2026"]);
    assert_sorts(":a.*b", &["a\nb"], &["ba"]);
    assert_sorts(":^a$", &["a", "a\n"], &["b\na", "a\nb"]);
    assert_sorts(":time & ~out", &["time"], &["out of time"]);
    assert_sorts(r"=[}]\}\p{Greek}(?<=α)", &["}}α"], &["}}β"]);
}

#[test]
fn a_test_that_cannot_be_meant_is_refused_with_its_cause() {
    let deep = format!("{{{}a=1}}", "a.".repeat(64));
    for (pattern, wanted) in [
        ("a{b=1}", "cannot stand in a sequence"),
        ("{b=1}+", "cannot stand in a sequence"),
        ("(?={b=1})", "cannot stand in a sequence"),
        ("{a={b=1}}", "cannot be used here"),
        ("{a=(}", "unclosed group"),
        ("{a=1", "close it with }"),
        ("{.a=1}", "write {a=1}"),
        (r#"{"a":"b"}"#, "write {a=b}"),
        ("{a>b}", "'b' is not a number"),
        ("{a>=2026-03-14}", "{a=2026-03-14..}"),
        ("{a=599..500}", "{a=500..599}"),
        ("{a=2s..1s}", "wrong order"),
        ("{a=1..2s}", "give each its unit"),
        ("{a=10.0.0.256}", "is not an IPv4"),
        ("{a=1|10.0.0.0/33}", "/33"),
        ("{a=10.0.0.0/8,11.0.0.0/8}", "10.0.0.0/8|11.0.0.0/8"),
        ("{fe80::/129}", "/129"),
        (&deep, "limit of 64"),
    ] {
        let error = compile_with(pattern, Options::default()).unwrap_err().to_string();
        assert!(error.contains(wanted), "{error}");
    }
    let by_library = xgrep_engine::Regex::new("{a=1}").unwrap_err();
    assert!(by_library.cause().contains("field test"), "{by_library}");
}
