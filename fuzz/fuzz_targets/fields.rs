//! Any line can be read. A test selects it just if the reader alone finds a value that passes, and the
//! reader finds the strings that `serde_json` does.

#![no_main]

use std::cell::RefCell;
use std::ops::ControlFlow;

use xgrep_engine::lines::{Matcher, Shown, Tuning};
use xgrep_logs::{FieldName, FieldReader, Kind, Quantity};
use xgrep_syntax::{Options, Sources, parse};

const NAMES: [&str; 7] = ["a", "a.a", "a.a.a", "status", "client", "path", "agent"];

type Passes = fn(&[u8]) -> bool;

const TESTS: [(&str, Passes); 4] = [
    ("=500", |text| text == b"500"),
    ("!=a", |text| text != b"a"),
    (":/", |text| text.contains(&b'/')),
    (">=0", |text| Quantity::of(text) == Some(Quantity::Number) && !is_below_zero(text)),
];

fn is_below_zero(number: &[u8]) -> bool {
    let is_hex = number.iter().any(|byte| b"xX".contains(byte));
    let mut digits = number.iter().take_while(|byte| is_hex || !b"eE".contains(byte));
    number.trim_ascii().starts_with(b"-") && digits.any(|it| it.is_ascii_hexdigit() && *it != b'0')
}

/// For each test, its matcher and one for its superset.
fn matchers() -> Vec<(FieldName, Passes, [Matcher; 2])> {
    let mut options = Options::default();
    options.field_tests = true;
    let compile = |name: &str, (test, passes)| {
        let query = parse(&Sources::one(&format!("{{{name}{test}}}")), &options).unwrap();
        let program = xgrep_logs::program(query, Tuning::default()).unwrap();
        let superset = program.query().widened(program.query().formula());
        let superset = xgrep_logs::program(superset, Tuning::default()).unwrap();
        (FieldName::new(name).unwrap(), passes, [program.matcher(), superset.matcher()])
    };
    NAMES.iter().flat_map(|name| TESTS.map(|test| compile(name, test))).collect()
}

thread_local!(static MATCHERS: RefCell<Vec<(FieldName, Passes, [Matcher; 2])>> = matchers().into());

libfuzzer_sys::fuzz_target!(|line: &[u8]| {
    if line.is_empty() || line.contains(&b'\n') {
        return;
    }
    let mut reader = FieldReader::default();
    reader.names(line, |_| {});
    MATCHERS.with_borrow_mut(|matchers| {
        for (name, passes, [matcher, superset]) in matchers {
            let wanted = |text: &[u8], kind| kind == Kind::Scalar && passes(text);
            let values = reader.values(line, name, usize::MAX, wanted);
            assert!(values.iter().all(|value| passes(&value.text(line))));
            assert_eq!(matcher.count(line, false), usize::from(!values.is_empty()));
            assert!(values.is_empty() || superset.count(line, false) == 1);
            let mut spans = Vec::new();
            matcher.matches(line, Shown::Matches, |found| {
                spans.push(found.start..found.end);
                ControlFlow::Continue(())
            });
            assert_eq!(spans, Vec::from_iter(values.iter().map(|value| value.span())));
        }
    });
    // Of a key that is repeated, `serde_json` keeps the last.
    if let Ok(record) = serde_json::from_slice::<serde_json::Value>(line)
        && let Some(text) = record.get("a").and_then(|value| value.as_str())
    {
        let values = reader.values(line, &FieldName::new("a").unwrap(), usize::MAX, |_, _| true);
        assert_eq!(values.last().map(|value| value.text(line)).as_deref(), Some(text.as_bytes()));
    }
});
