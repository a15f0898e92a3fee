//! The texts of `-V`, `--version` and `--pcre2-version`.

use crate::command::Command;

/// Plug-ins read ripgrep's name and number from this line to learn which flags they may pass.
pub(super) fn short(command: Command) -> String {
    let own = env!("CARGO_PKG_VERSION");
    match command {
        Command::Xgrep => format!("xgrep {own}\n"),
        Command::Xrg => format!("ripgrep 15.2.0 (xrg {own})\n"),
    }
}

pub(super) fn long(command: Command) -> String {
    format!("{}\nfeatures:-pcre2\n", short(command))
}

pub(super) fn pcre2() -> String {
    "PCRE2 is not available: xgrep has its own engine.\n".into()
}
