//! The two commands, and every way in which they differ.

use std::path::Path;
use std::sync::LazyLock;

use xgrep_searcher::{Conventions, Sort, SortKey};
use xgrep_syntax::Crlf;

/// Which command is running. The binary decides and not its name, so `xrg` can be copied over `rg`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Command {
    #[default]
    Xgrep,
    /// Reads patterns and files as ripgrep does, for editors and scripts that were written for it.
    Xrg,
}

/// What a command does where no flag says otherwise.
pub(crate) struct Defaults {
    /// `&` and `~` are operators without a leading `(?&)`.
    pub(crate) operators: bool,
    /// `--engine auto` takes a look-around or a `\K` for a sign of PCRE2's syntax.
    pub(crate) look_around_means_pcre2: bool,
    pub(crate) crlf: Crlf,
    /// A byte that is not UTF-8 reads as U+FFFD, so that `.` matches it.
    pub(crate) replaces_stray_bytes: bool,
    /// How encodings, compression and ignore files are known.
    pub(crate) conventions: Conventions,
    pub(crate) file_types: FileTypes,
    /// Control characters in a file's name are spelled out on a terminal.
    pub(crate) escapes_names: bool,
    /// Without one, files are printed as threads finish them.
    pub(crate) sort: Option<Sort>,
    /// Advice is given, in notes and in the message on a binary file.
    pub(crate) notes: bool,
    /// The environment variable that names the file of default flags.
    pub(crate) config_variable: &'static str,
}

/// Whose list of file types `-t` goes by.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum FileTypes {
    Latest,
    Ripgrep,
}

/// `xrg` answers to the name that it was given, so that `rg --generate` completes `rg`.
static INVOKED_AS: LazyLock<Option<String>> = LazyLock::new(|| {
    let program = std::env::args_os().next()?;
    let name = Path::new(&program).file_stem()?.to_str()?;
    name.chars().all(|c| c.is_ascii_alphanumeric() || "-_".contains(c)).then(|| name.into())
});

impl Command {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Command::Xgrep => "xgrep",
            Command::Xrg => INVOKED_AS.as_deref().unwrap_or("xrg"),
        }
    }

    pub(crate) fn defaults(self) -> Defaults {
        match self {
            Command::Xgrep => Defaults {
                operators: true,
                look_around_means_pcre2: false,
                crlf: Crlf::Auto,
                replaces_stray_bytes: true,
                conventions: Conventions::Xgrep,
                file_types: FileTypes::Latest,
                escapes_names: true,
                sort: Some(Sort { key: SortKey::Path, reverse: false }),
                notes: true,
                config_variable: "XGREP_CONFIG_PATH",
            },
            Command::Xrg => Defaults {
                operators: false,
                look_around_means_pcre2: true,
                crlf: Crlf::Off,
                replaces_stray_bytes: false,
                conventions: Conventions::Ripgrep,
                file_types: FileTypes::Ripgrep,
                escapes_names: false,
                sort: None,
                notes: false,
                config_variable: "RIPGREP_CONFIG_PATH",
            },
        }
    }
}
