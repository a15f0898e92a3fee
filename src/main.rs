//! The `xgrep` command: flags → settings → run → exit status.

mod args;
mod config_file;
mod editors;
mod explain;
mod filters;
mod flags;
mod generate;
mod habits;
mod help;
mod messages;
mod notes;
mod parse;
mod pattern;
mod run;
mod scope;
mod settings;
mod terminal;
mod values;

use std::process::ExitCode;

fn main() -> ExitCode {
    messages::exit_on_panic();
    let status = parse::command_line().and_then(run::run).unwrap_or_else(messages::Failure::report);
    ExitCode::from(status as u8)
}
