//! The program behind the commands `xgrep` and `xrg`. To match patterns from Rust, use `xgrep-engine`.
//!
//! ```text
//! flags → settings → run → exit status
//! ```
//!
//! | module | its job |
//! |---|---|
//! | `command` | all that differs between the two commands |
//! | `flags` | the table of flags, and reading a command line into raw `Args` |
//! | `about` | help, version, man page and completions, from that table |
//! | `settings` | `Args` → typed settings, with defaults filled in. `Args` go no further |
//! | `notes` | advice on a search that probably does not do what was meant |
//! | `times` | the timestamps of `xgrep-logs` as the clocks that the search asks for |
//! | `languages` | the languages of `xgrep-code` as the parsers that it asks for |
//! | `run` | doing what the settings say |
//! | `messages`, `terminal` | standard error and the exit status, and what the system says of the streams |
//! | `tools` | man pages, completions and a progress bar, for `xre` and `xgrep-index` too |

mod about;
mod command;
mod flags;
mod languages;
mod messages;
mod notes;
mod pcre2;
mod run;
mod settings;
mod terminal;
mod times;
#[doc(hidden)]
pub mod tools;

use std::process::ExitCode;

use crate::command::Command;
use crate::messages::Failure;
use crate::settings::Settings;

/// The `main` of `xgrep`.
#[doc(hidden)]
pub fn xgrep() -> ExitCode {
    main(Command::Xgrep)
}

/// The `main` of `xrg`.
#[doc(hidden)]
pub fn xrg() -> ExitCode {
    main(Command::Xrg)
}

fn main(command: Command) -> ExitCode {
    tools::look_up_only_local_users();
    messages::speak_as(command.name());
    messages::exit_on_panic();
    let status = flags::command_line(command)
        .and_then(Settings::new)
        .and_then(run::run)
        .unwrap_or_else(Failure::report);
    ExitCode::from(status as u8)
}
