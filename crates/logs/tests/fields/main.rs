//! Field tests and the readers behind them, held to `serde_json` and to lines that are built from their values.

mod bad_input;
mod formats;
mod json;
mod values;

use std::ops::ControlFlow;

use xgrep_engine::lines::{Program, Shown, Tuning};
use xgrep_logs::{FieldName, FieldReader};
use xgrep_syntax::{Error, Options, Sources, parse};

fn compile_with(pattern: &str, mut options: Options) -> Result<Program, Error> {
    options.field_tests = true;
    xgrep_logs::program(parse(&Sources::one(pattern), &options)?, Tuning::default())
}

fn compile(pattern: &str) -> Program {
    compile_with(pattern, Options::default()).unwrap_or_else(|error| panic!("{error}"))
}

/// The matches in `line` as they stand there. It is selected just if it has some.
#[track_caller]
fn matches(pattern: &str, line: impl AsRef<[u8]>) -> Vec<String> {
    let (line, mut matcher, mut all) = (line.as_ref(), compile(pattern).matcher(), Vec::new());
    matcher.matches(line, Shown::Matches, |found| {
        all.push(String::from_utf8_lossy(&line[found.start..found.end]).into_owned());
        ControlFlow::Continue(())
    });
    assert_eq!(matcher.count(line, false), usize::from(!all.is_empty()), "{pattern}");
    all
}

/// All values of `name`, objects too, with their escapes undone.
fn values(name: &str, line: impl AsRef<[u8]>) -> Vec<String> {
    let (line, name, mut reader) =
        (line.as_ref(), FieldName::new(name).unwrap(), FieldReader::default());
    let values = reader.values(line, &name, usize::MAX, |_, _| true).iter();
    values.map(|value| String::from_utf8_lossy(&value.text(line)).into_owned()).collect()
}
