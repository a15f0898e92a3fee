//! The man page and the shell completions, made from the same definition as the help.

use clap::{Arg, Command};
use clap_complete::Shell;
use clap_mangen::Man;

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

/// What `--generate` prints for `command`, whose man page ends with these `examples`.
pub fn generate(mut command: Command, kind: &str, examples: &str) -> String {
    let (name, mut bytes) = (command.get_name().to_owned(), Vec::new());
    match kind.strip_prefix("complete-").and_then(|shell| shell.parse::<Shell>().ok()) {
        Some(shell) => clap_complete::generate(shell, &mut command, name, &mut bytes),
        None => man_page(command, examples, &mut bytes).expect("memory takes every write"),
    }
    String::from_utf8_lossy(&bytes).into_owned()
}

/// One page for all commands, where `clap_mangen` would refer to a page for each.
fn man_page(command: Command, examples: &str, page: &mut Vec<u8>) -> std::io::Result<()> {
    let mut command = command.disable_help_subcommand(true);
    command.build();
    let man = Man::new(command.clone());
    man.render_title(page)?;
    man.render_name_section(page)?;
    man.render_synopsis_section(page)?;
    man.render_description_section(page)?;
    man.render_options_section(page)?;
    page.extend(b".SH COMMANDS\n");
    for subcommand in command.get_subcommands() {
        let shared = |arg: Arg| {
            let hidden = arg.is_global_set() || arg.get_id() == "help";
            arg.hide(hidden)
        };
        let man = Man::new(subcommand.clone().mut_args(shared));
        let mut part = Vec::new();
        man.render_synopsis_section(&mut part)?;
        man.render_description_section(&mut part)?;
        man.render_options_section(&mut part)?;
        page.extend(format!(".SS {}\n", subcommand.get_name()).bytes());
        for line in String::from_utf8_lossy(&part).lines() {
            // Each section begins with the same two definitions, which the page has already.
            if !line.starts_with(".ie ") && !line.starts_with(".el ") {
                page.extend(if line.starts_with(".SH ") { ".PP" } else { line }.bytes());
                page.push(b'\n');
            }
        }
    }
    page.extend(b".SH EXAMPLES\n.nf\n");
    page.extend(examples.replace('-', r"\-").replace('\'', r"\*(Aq").bytes());
    page.extend(b"\n.fi\n.SH \"SEE ALSO\"\n\\fBxgrep\\fR(1)\n");
    Ok(())
}
