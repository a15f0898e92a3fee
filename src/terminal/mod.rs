//! What the command asks of the system about its standard streams and its host.

#[cfg(any(windows, test))]
mod lossy;
#[cfg_attr(unix, path = "unix.rs")]
#[cfg_attr(windows, path = "windows.rs")]
mod system;

use std::io::{self, IsTerminal};
use std::path::Path;

pub(crate) use system::{reset_color_on_interrupt, stdout};

/// Whether standard output gets colour, as `--color` has `chosen` or else as suits it. If so, a
/// terminal is made ready for that.
pub(crate) fn start_color(chosen: Option<bool>) -> bool {
    chosen.unwrap_or_else(wants_color) && (system::enable_escapes() || chosen.is_some())
}

fn wants_color() -> bool {
    let capable = std::env::var_os("TERM").map_or(cfg!(windows), |name| name != "dumb");
    capable
        && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
        && io::stdout().is_terminal()
}

/// The host's name: what `program` prints, or else what the system says.
pub(crate) fn hostname(program: Option<&Path>) -> String {
    let output = program.and_then(|program| std::process::Command::new(program).output().ok());
    match output.filter(|output| output.status.success()) {
        Some(output) => String::from_utf8_lossy(&output.stdout).trim().to_owned(),
        None => system::hostname(),
    }
}
