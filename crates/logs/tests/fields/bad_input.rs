//! Lines that no logger should write. Those that repeat a piece are so long that a reader which went back
//! for each would not finish.

use fastrand::Rng;
use xgrep_engine::lines::{Program, Tuning};
use xgrep_logs::{FieldName, FieldReader, Kind};

use crate::{compile, matches, values};

const ROUNDS: usize = 100_000;

#[test]
fn a_line_may_nest_to_any_depth() {
    let nested =
        |open: &str, close: &str| format!("{}1{}", open.repeat(ROUNDS), close.repeat(ROUNDS));
    let line = format!("{{\"a\":{},\"b\":{},\"c\":2}}", nested("[", "]"), nested("{\"b\":", "}"));
    assert_eq!(matches("{a=1} | {c=2}", &line), ["1", "2"]);
    let longest = vec!["b"; FieldName::MOST_STEPS].join(".");
    assert_eq!(values(&longest, &line).len(), 1);
    let mut names = 0;
    FieldReader::default().names(line.as_bytes(), |_| names += 1);
    assert!((3..100).contains(&names), "{names}");
}

#[test]
fn a_line_of_one_piece_over_and_over_is_read_once() {
    for piece in [
        "{\"a\": ",
        "{\"a\":1} ",
        "[",
        "{ ",
        " [1",
        "a=",
        "a='x ",
        "a=\"",
        "a\":",
        "a\":\"",
        "\\",
        "\"a\" ",
        "a\\",
        "a\" \t",
    ] {
        for start in ["x ", "{\"a\":"] {
            let line = format!("{start}{}", piece.repeat(ROUNDS));
            assert_eq!(matches("{a=err} | {a.a=err} | {status>=500}", line), [""; 0], "{piece}");
        }
    }
}

#[test]
fn a_line_may_have_very_many_values() {
    let elements = vec![r#"\"\\n\""#; ROUNDS].join(",");
    assert_eq!(matches(r"{a.b=\n}", format!(r#"{{"a":"{{\"b\":[{elements}]}}"}}"#)).len(), ROUNDS);
}

#[test]
fn a_byte_that_is_not_utf8_is_one_character() {
    assert_eq!(
        matches("{b=caf.}", b"{\"a\":\"\xff\",\"\xfe\":1,\"b\":\"caf\xe9\"}"),
        ["caf\u{FFFD}"]
    );
}

/// The reader alone has no prefilter and no glance, and here it reads each line to its end.
#[test]
fn on_any_bytes_a_test_selects_what_the_reader_alone_does() {
    const PIECES: [&[u8]; 27] = [
        b"{",
        b"}",
        b"[",
        b"]",
        b"\"",
        b"\\",
        b"\\\"",
        b":",
        b",",
        b" ",
        b"=",
        b"'",
        b"a",
        b"500",
        b"\xff",
        b"\r",
        b"{\"a\":",
        b"\"a\":500",
        b"{\"a\":[",
        b" 500]",
        b" a=500",
        b"\\\"a\\\":",
        b"\\u0061",
        b"\\n",
        b"status",
        b"\\x35",
        b"1.2.3.4 - - [14/Mar/2026:10:05:00 +0000] \"GET / HTTP/1.1\" ",
    ];
    let (rng, reader, mut selected) = (&mut Rng::with_seed(1), &mut FieldReader::default(), 0);
    let line = |_| {
        (0..rng.u8(1..12))
            .flat_map(|_| rng.choice(PIECES).unwrap())
            .copied()
            .chain([b'\n'])
            .collect()
    };
    let lines: Vec<Vec<u8>> = (0..30_000).map(line).collect();
    let text = lines.concat();
    for name in ["a", "a.a", "status"] {
        for operator in ["=", "!="] {
            let (mut found, field) = (Vec::new(), FieldName::new(name).unwrap());
            let program = compile(&format!("{{{name}{operator}500}}"));
            program.matcher().select(&text, false, &mut found);
            let superset = program.query().widened(program.query().formula());
            let mut superset = Program::new(superset, Tuning::default()).matcher();
            assert!(found.iter().all(|line| superset.count(&text[line.clone()], false) == 1));
            let passes =
                |text: &[u8], kind| kind == Kind::Scalar && (text == b"500") == (operator == "=");
            let expected = lines
                .iter()
                .filter(|line| !reader.values(line, &field, usize::MAX, passes).is_empty());
            selected += found.len();
            let found = found.into_iter().map(|line| text[line].escape_ascii().to_string());
            let expected = expected.map(|line| line.escape_ascii().to_string());
            assert_eq!(Vec::from_iter(found), Vec::from_iter(expected), "{name}{operator}500");
        }
    }
    assert!(selected > 2000, "{selected}");
}
