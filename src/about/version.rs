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
    let sign = if crate::pcre2::version().is_some() { '+' } else { '-' };
    format!("{}\nfeatures:{sign}pcre2\n\n{}", short(command), pcre2())
}

pub(super) fn pcre2() -> String {
    crate::pcre2::version().unwrap_or_else(|| "PCRE2 is not available in this build.\n".into())
}
