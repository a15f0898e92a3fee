//! The `xre` command as a user meets it.

mod commands;
mod documents;
// On Windows, the grep that comes with git reads backslashes and braces in its arguments as a shell does.
#[cfg(unix)]
mod other_programs;
mod rules;
#[cfg(unix)]
#[path = "../support/skipping.rs"]
mod skipping;

use std::io::Write;
use std::process::{Command, Stdio};

struct Run {
    status: i32,
    out: String,
    errors: String,
}

fn xre(arguments: &[&str]) -> Run {
    run(env!("CARGO_BIN_EXE_xre"), arguments, "").unwrap()
}

/// The output of a run that must succeed in silence.
#[track_caller]
fn printed(arguments: &[&str]) -> String {
    let run = xre(arguments);
    assert_eq!((run.status, &*run.errors), (0, ""), "{arguments:?}");
    run.out
}

/// `None` if the program is not installed.
fn run(program: &str, arguments: &[&str], input: &str) -> Option<Run> {
    let mut command = Command::new(program);
    command.args(arguments).env("LC_ALL", "C.UTF-8").env_remove("RIPGREP_CONFIG_PATH");
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().ok()?;
    let mut stdin = child.stdin.take().unwrap();
    let output = std::thread::scope(|scope| {
        // A program that refuses its arguments does not read its input; its status tells.
        scope.spawn(move || stdin.write_all(input.as_bytes()).ok());
        child.wait_with_output().unwrap()
    });
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Some(Run {
        status: output.status.code().unwrap(),
        out: text(output.stdout),
        errors: text(output.stderr),
    })
}
