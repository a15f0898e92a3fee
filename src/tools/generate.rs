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
    match kind.strip_prefix("complete-").and_then(|shell| shell.parse().ok()) {
        Some(shell) => completions(command, shell),
        None => {
            let page = man::page(command, manual).expect("memory takes every write");
            String::from_utf8_lossy(&page).into_owned()
        }
    }
}

pub(crate) fn completions(mut command: Command, shell: Shell) -> String {
    if shell == Shell::Bash {
        return bash::completions(command);
    }
    let (name, mut script) = (command.get_name().to_owned(), Vec::new());
    clap_complete::generate(shell, &mut command, name, &mut script);
    let changes = match shell {
        // With two colons, zsh offers no flags after an operand.
        Shell::Zsh => vec![("\n'*::PATH", "\n'*:PATH".into())],
        Shell::PowerShell => powershell_changes(&command),
        _ => Vec::new(),
    };
    let script = String::from_utf8_lossy(&script).into_owned();
    changes.iter().fold(script, |script, (old, new)| script.replace(old, new))
}

/// As clap writes it, the script takes every operand for a subcommand, looks for none after a flag, and
/// offers flags in place of files for an empty word.
fn powershell_changes(command: &Command) -> Vec<(&'static str, String)> {
    let names = command.get_subcommands().map(Command::get_name).collect::<Vec<_>>().join(" ");
    let if_subcommand = format!("if ($element.Value -cin '{names}'.Split()) {{ $element.Value }}");
    let unless_flag = "($wordToComplete -or $_.ResultType -ne 'ParameterName') -and";
    vec![
        ("  $element.Value\n", format!("  {if_subcommand}\n")),
        ("                break\n", "                continue\n".into()),
        ("$completions.Where{", format!("$completions.Where{{ {unless_flag}")),
    ]
}
