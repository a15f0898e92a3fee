//! The `xgrep-index` command: arguments → work on the index of one tree → a report and an exit status.

#![forbid(unsafe_code)]

#[cfg(unix)]
mod commands;
mod interface;
#[cfg(unix)]
mod words;

use std::fmt::Display;
use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;

/// What a command has to say. With an error in its place, the exit status is 2.
struct Report {
    text: String,
    is_success: bool,
}

fn main() -> ExitCode {
    xgrep::tools::look_up_only_local_users();
    let printed = run().and_then(|report| print(&report.text).map(|()| report.is_success));
    ExitCode::from(printed.map(|is_success| u8::from(!is_success)).unwrap_or_else(|message| {
        remark(message);
        2
    }))
}

fn run() -> Result<Report, String> {
    let arguments = interface::command().get_matches();
    if let Some(kind) = arguments.get_one::<String>("generate") {
        let text = xgrep::tools::generate(interface::command(), kind, &interface::MANUAL);
        return Ok(Report { text, is_success: true });
    }
    let (name, arguments) =
        arguments.subcommand().ok_or("a command is missing: `xgrep-index --help` lists them")?;
    let directory: &PathBuf = arguments.get_one("DIR").expect("it has a default");
    #[cfg(unix)]
    return commands::run(name, directory);
    #[cfg(not(unix))]
    return Err(format!(
        "cannot {name} an index of {}: this system has none yet, and searches read every file",
        directory.display()
    ));
}

/// A reader that has left is no error.
fn print(text: &str) -> Result<(), String> {
    let mut out = io::stdout().lock();
    match out.write_all(text.as_bytes()).and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(format!("cannot write the output: {error}"))
        }
        _ => Ok(()),
    }
}

/// A file's name may hold control characters, which a terminal would obey.
fn remark(message: impl Display) {
    let message = xgrep_print::escape_controls(message.to_string().as_bytes());
    // With standard error gone, only the status is left to tell.
    let _ = writeln!(io::stderr(), "xgrep-index: {message}");
}
