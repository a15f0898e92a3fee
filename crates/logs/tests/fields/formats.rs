//! Which format a line is in, and the fields of logfmt and access logs.

use fastrand::Rng;
use xgrep_logs::{FieldName, FieldReader};
use xgrep_syntax::escape;

use crate::{compile, matches, values};

const ACCESS: &str = r#"8.8.8.8 - ann [14/Mar/2026:10:05:00 +0000] "GET /a?b=1 HTTP/1.1" 500 20 "http://r/" "x \"y\" z=1" "1.1.1.1 k=0" k=2"#;

#[test]
fn a_line_has_the_fields_of_the_first_format_that_fits() {
    let cases: [(&str, &str, &[&str]); 39] = [
        ("a=1 sent {\"a\":2}", "a", &["1", "2"]),
        ("{\"a\":1} sent b=2", "a", &[]),
        ("{\"a\":1} sent b=2", "b", &["2"]),
        ("{\"a\":1} {\"a\":2}", "a", &["2"]),
        ("  {\"a\":1},", "a", &["1"]),
        ("{\"a\":1}, {\"a\":2}", "a", &["1", "2"]),
        ("got {\"a\":1}, want {\"a\":2}", "a", &["2"]),
        ("sent:{\"a\":1}", "a", &[]),
        ("{\"m\":\"x a=1 y\"}", "a", &[]),
        ("{\"m\":\"x a=1 y", "a", &[]),
        ("{\"a\":NaN,\"a\":2}", "a", &["NaN", "2"]),
        ("{\"a\":[[],{},[1,{\"b\":2}]]}", "a", &["{}", "1", "{\"b\":2}"]),
        ("{\"a\":\"{\\\"b\\\":1} and more\"}", "a.b", &[]),
        ("{\"a\":\"\\ud83d \\q\"}", "a", &["\u{FFFD} \\q"]),
        ("got {\"a\":1,\"b\":2... (truncated) status=500", "status", &["500"]),
        (r#"got {"m":"cut sh... a=1 b="x", a=2"#, "a", &["1", "2"]),
        (r#"got {"m":1... a=1 b="x", a=2"#, "a", &["1", "2"]),
        (r#"got {"m":"x a=1 y","le"#, "a", &[]),
        (r#"got {"req":{"m":["x a=1 y"],"n":"cut... a=2"#, "a", &["2"]),
        (r#"got {"a":"x a=1": [ a=2"#, "a", &["x a=1", "2"]),
        (r#"got {"a":"x a=1 b="y" a=2"#, "a", &["x a=1 b=", "2"]),
        ("m=\"open {\" a=1", "a", &["1"]),
        ("xa=1 m=\"not a=2\" a=3 a= a", "a", &["3", ""]),
        ("a=C:\\new\tb=2", "a", &["C:\\new"]),
        (r#"a="\x41\u{e9}\U0001F600\"""#, "a", &["Aé😀\""]),
        ("a='x y' b='tis a=2", "a", &["x y", "2"]),
        ("a=1 b=\"cut a=2", "a", &["1"]),
        (r#"body="{\"a\":1}" body={"a":2}"#, "body.a", &["1", "2"]),
        (ACCESS, "k", &["2"]),
        (ACCESS, "z", &[]),
        (
            r#"web-1  | ::1 - - [14/Mar/2026:10:05:00 +0000] "GET / HTTP/2.0" 200 -"#,
            "client",
            &["::1"],
        ),
        (
            r#"shop:80 1.2.3.4 - - [14/Mar/2026:10:05:00 +0000] "GET / HTTP/1.0" 200 1"#,
            "client",
            &["1.2.3.4"],
        ),
        (
            r#"1.2.3.4 - x 10.0.0.1 - y [14/Mar/2026:10:05:00 +0000] "GET / HTTP/1.1" 401 1"#,
            "client",
            &["1.2.3.4"],
        ),
        (r#"1.2.3.4 - "" [14/Mar/2026:10:05:00 +0000] "GET / HTTP/1.1" 401 1"#, "status", &["401"]),
        (r#"1.2.3.4 - - [14/Mar/2026:10:05:00 +0000] "\x16\x03" 400 0 "-" "-""#, "method", &[]),
        (
            r#"1.2.3.4 - - [14/Mar/2026:10:05:00 +0000] "GET /a b HTTP/1.1" 400 0"#,
            "path",
            &["/a b"],
        ),
        (r#"INFO worker job [12] "sync" 503 items"#, "status", &[]),
        (r#"::1 - - [2026-03-14T10:05:00+00:00] "GET / HTTP/1.1" 503 1"#, "status", &["503"]),
        (r#"INFO - main [2026-03-14 10:05] "hello" a=1"#, "client", &[]),
    ];
    for (line, name, expected) in cases {
        assert_eq!(values(name, line), expected, "{name} in {line}");
        let first = FieldReader::default().first(line.as_bytes(), &FieldName::new(name).unwrap());
        assert_eq!(first.as_deref(), expected.first().map(|it| it.as_bytes()), "{line}");
    }
}

#[test]
fn an_access_line_that_is_cut_has_the_fields_before_the_cut() {
    for (name, value, ends_with) in [
        ("client", "8.8.8.8", "[14/M"),
        ("user", "ann", "[14/M"),
        ("time", "14/Mar/2026:10:05:00 +0000", "0000]"),
        ("method", "GET", "1.1\""),
        ("path", "/a", "1.1\""),
        ("query", "b=1", "1.1\""),
        ("protocol", "HTTP/1.1", "1.1\""),
        ("status", "500", " 500"),
        ("referrer", "http://r/", "r/\""),
        ("agent", "x \"y\" z=1", "z=1\""),
    ] {
        let whole_from = ACCESS.find(ends_with).unwrap() + ends_with.len();
        for end in 0..=ACCESS.len() {
            let expected = if end >= whole_from { vec![value] } else { vec![] };
            assert_eq!(values(name, &ACCESS[..end]), expected, "{name} in {}", &ACCESS[..end]);
        }
    }
}

#[test]
fn a_match_is_the_value_as_it_stands() {
    assert_eq!(matches("{a=é.}", r#"{"a":["\u00e9\n","x","é\""]}"#), [r"\u00e9\n", r#"é\""#]);
    let docker = r#"{"log":"{\"é\u00e9\":1,\"a\":\"x\\\"y\",\"a\":7}\n"}"#;
    assert_eq!(matches("{log.a:}", docker), [r#"x\\\"y"#, "7"]);
    assert_eq!(matches("{a=} | {b=2}", "b=2 a="), ["2", ""]);
}

/// A line for some names and values, in one of the two formats.
fn line(rng: &mut Rng) -> (String, Vec<(&'static str, String)>) {
    let text = |rng: &mut Rng| -> String {
        (0..rng.u8(1..4))
            .flat_map(|_| rng.choice(["err", "/", "\"", "\\", "é", "5", "k=5"]))
            .collect()
    };
    let quoted = |text: &str, rng: &mut Rng| match rng.u8(..3) {
        0 => {
            format!("\"{}\"", text.bytes().map(|byte| format!("\\x{byte:02X}")).collect::<String>())
        }
        _ => format!("{text:?}"),
    };
    let (mut line, mut fields) = (String::from("INFO"), Vec::new());
    if rng.bool() {
        let (client, status, agent) =
            (format!("10.0.0.{}", rng.u8(4..7)), rng.u16(498..503), text(rng) + " k=5");
        let path = text(rng);
        let request = quoted(&format!("GET {path} HTTP/1.1"), rng).replace("\\x20", " ");
        line = format!(
            "{client} - - [14/Mar/2026:10:05:00 +0000] {request} {status} 5 \"-\" {}",
            quoted(&agent, rng)
        );
        fields = vec![
            ("client", client),
            ("path", path),
            ("status", status.to_string()),
            ("agent", agent),
        ];
    }
    for _ in 0..rng.u8(..4) {
        let (name, value) = (rng.choice(["k", "kk", "status", "path"]).unwrap(), text(rng));
        let is_bare = rng.bool() && !value.starts_with('"');
        line += &format!(
            "{}{name}={}",
            rng.choice([" ", "\t", "  "]).unwrap(),
            if is_bare { value.clone() } else { quoted(&value, rng) }
        );
        fields.push((name, value));
    }
    (line + "\n", fields)
}

#[test]
fn tests_select_the_lines_that_were_built_with_such_values() {
    let mut selected = 0;
    for seed in 0..20 {
        let rng = &mut Rng::with_seed(seed);
        let log = Vec::from_iter((0..500).map(|_| line(rng)));
        let text: String = log.iter().map(|(line, _)| &**line).collect();
        for _ in 0..10 {
            let some_fields = log[rng.usize(..400)..].iter().find(|it| !it.1.is_empty()).unwrap();
            let (name, value) = rng.choice(&some_fields.1).unwrap();
            let (kind, literal) = (rng.u8(..4), escape(value));
            let test = [
                format!("={literal}"),
                format!(":{literal}"),
                format!("!={literal}"),
                ">=500".into(),
            ];
            let passes = |own: &String| match kind {
                0 => own == value,
                1 => own.contains(value),
                2 => own != value,
                _ => own.parse().is_ok_and(|number: u32| number >= 500),
            };
            let pattern = format!("{{{name}{}}}", test[usize::from(kind)]);
            let mut lines = Vec::new();
            compile(&pattern).matcher().select(text.as_bytes(), false, &mut lines);
            let expected = log
                .iter()
                .filter(|it| it.1.iter().any(|(own, value)| own == name && passes(value)));
            selected += lines.len();
            let found = Vec::from_iter(lines.into_iter().map(|line| &text[line]));
            assert_eq!(found, Vec::from_iter(expected.map(|it| &*it.0)), "seed {seed}: {pattern}");
        }
    }
    assert!(selected > 5000, "{selected}");
}
