//! The man page and the shell completions, made from the same definition as the help.

use clap_complete::Shell;
use clap_mangen::Man;

use crate::failure::Failure;
use crate::interface;

/// The values of `--generate`.
pub(crate) const KINDS: [&str; 5] =
    ["man", "complete-bash", "complete-zsh", "complete-fish", "complete-powershell"];

pub(crate) fn text(kind: &str) -> Result<String, Failure> {
    let mut bytes = Vec::new();
    match kind.strip_prefix("complete-").map(str::parse::<Shell>) {
        Some(shell) => {
            let shell = shell.map_err(Failure::Refused)?;
            clap_complete::generate(shell, &mut interface::command(), "xre", &mut bytes);
        }
        None => man_page(&mut bytes).map_err(|error| Failure::Refused(error.to_string()))?,
    }
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}

/// One page for all commands, where `clap_mangen` would refer to a page for each.
fn man_page(page: &mut Vec<u8>) -> std::io::Result<()> {
    let mut command = interface::command().disable_help_subcommand(true);
    command.build();
    let man = Man::new(command.clone());
    man.render_title(page)?;
    man.render_name_section(page)?;
    man.render_synopsis_section(page)?;
    man.render_description_section(page)?;
    man.render_options_section(page)?;
    page.extend(b".SH COMMANDS\n");
    for subcommand in command.get_subcommands() {
        let shared = |arg: clap::Arg| {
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
    page.extend(interface::EXAMPLES.replace('-', r"\-").replace('\'', r"\*(Aq").bytes());
    page.extend(b"\n.fi\n.SH \"SEE ALSO\"\n\\fBxgrep\\fR(1)\n");
    Ok(())
}
