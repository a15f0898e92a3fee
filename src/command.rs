//! The two commands, and every way in which they differ.

use xgrep_syntax::Crlf;

/// Which command is running. The binary decides and not its name, so `xrg` can be copied over `rg`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Command {
    Xgrep,
    /// Reads patterns and files as ripgrep does, for editors and scripts that were written for it.
    Xrg,
}

/// What a command does where no flag says otherwise.
pub(crate) struct Defaults {
    /// `&` and `~` are operators without a leading `(?&)`.
    pub(crate) operators: bool,
    pub(crate) crlf: Crlf,
    pub(crate) notes: bool,
    /// The environment variable that names the file of default flags.
    pub(crate) config_variable: &'static str,
}

impl Command {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Command::Xgrep => "xgrep",
            Command::Xrg => "xrg",
        }
    }

    pub(crate) fn defaults(self) -> Defaults {
        match self {
            Command::Xgrep => Defaults {
                operators: true,
                crlf: Crlf::Auto,
                notes: true,
                config_variable: "XGREP_CONFIG_PATH",
            },
            Command::Xrg => Defaults {
                operators: false,
                crlf: Crlf::Off,
                notes: false,
                config_variable: "RIPGREP_CONFIG_PATH",
            },
        }
    }
}
