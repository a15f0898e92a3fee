//! `--generate`: the man page and the shell completions, made from the same definition as the help.

use clap::{Arg, Command};
use clap_complete::Shell;

use super::{Manual, bash, man};

/// The values of `--generate`.
pub(crate) const KINDS: [&str; 5] =
    ["man", "complete-bash", "complete-zsh", "complete-fish", "complete-powershell"];

/// The flag `--generate`.
pub fn generate_flag() -> Arg {
    Arg::new("generate")
        .long("generate")
        .value_name("KIND")
        .help("Print the man page, or completions for a shell")
        .value_parser(KINDS)
}

/// What `--generate` prints for a `command` with subcommands.
pub fn generate(command: Command, kind: &str, manual: &Manual) -> String {
    let bytes = match kind.strip_prefix("complete-").and_then(|shell| shell.parse().ok()) {
        Some(shell) => completions(command, shell),
        None => man::page(command, manual).expect("memory takes every write"),
    };
    String::from_utf8_lossy(&bytes).into_owned()
}

pub(crate) fn completions(mut command: Command, shell: Shell) -> Vec<u8> {
    if shell == Shell::Bash {
        return bash::completions(command).into_bytes();
    }
    let (name, mut script) = (command.get_name().to_owned(), Vec::new());
    clap_complete::generate(shell, &mut command, name, &mut script);
    let script = String::from_utf8_lossy(&script);
    // As clap writes them, two of the scripts offer no flags after an operand.
    match shell {
        Shell::Zsh => script.replace("\n'*::PATH", "\n'*:PATH"),
        Shell::PowerShell => {
            let names: Vec<_> = command.get_subcommands().map(Command::get_name).collect();
            let only_subcommands =
                format!("-cin '{}'.Split()) {{ $element.Value }}", names.join(" "));
            script.replace(
                "  $element.Value\n",
                &format!("  if ($element.Value {only_subcommands}\n"),
            )
        }
        _ => script.into_owned(),
    }
    .into_bytes()
}
