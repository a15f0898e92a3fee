//! Man pages, in roff.

use clap::{Arg, Command};
use clap_mangen::Man;

use super::Manual;

const PAGES: [(&str, u8); 6] =
    [("xgrep", 1), ("xrg", 1), ("xre", 1), ("xgrep-index", 1), ("grep", 1), ("gitignore", 5)];

/// One page for all commands, where `clap_mangen` would refer to a page for each.
pub(super) fn page(command: Command, manual: &Manual) -> std::io::Result<Vec<u8>> {
    let mut text = Vec::new();
    let page = &mut text;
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
    page.extend(examples(manual).bytes());
    page.extend(closing_sections(command.get_name(), manual).bytes());
    Ok(text)
}

pub(crate) fn examples(manual: &Manual) -> String {
    format!(".SH EXAMPLES\n.nf\n{}\n.fi\n", escaped(manual.examples.trim_end()))
}

/// EXIT STATUS, ENVIRONMENT and SEE ALSO, for the command of this `name`.
pub(crate) fn closing_sections(name: &str, manual: &Manual) -> String {
    let mut text = String::new();
    for (title, entries) in manual.lists() {
        text += &format!(".SH \"{}\"\n", title.to_uppercase());
        if entries.is_empty() {
            text += &format!("No variable changes what {} prints.\n", escaped(name));
        }
        for (name, meaning) in entries {
            text += &format!(".TP\n\\fB{name}\\fR\n{}\n", escaped(meaning));
        }
    }
    let others = PAGES.iter().filter(|(page, _)| *page != name);
    let others = others.map(|(page, section)| format!(r"\fB{}\fR({section})", escaped(page)));
    text += &format!(".SH \"SEE ALSO\"\n{}\n", others.collect::<Vec<_>>().join(", "));
    text + ".PP\nThe guide and the reference pages are in share/doc/xgrep\\-cli, where xgrep is installed from a package.\n"
}

/// Text whose characters come out as they are, so that a command can be pasted from the page.
pub(crate) fn escaped(text: &str) -> String {
    let escapes = [('\\', r"\e"), ('-', r"\-"), ('\'', r"\(aq"), ('~', r"\(ti"), ('^', r"\(ha")];
    escapes.iter().fold(text.to_owned(), |text, &(plain, escape)| text.replace(plain, escape))
}
