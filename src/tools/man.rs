//! Man pages, in roff.

use clap::{Arg, Command};
use clap_mangen::Man;

use super::Manual;

const PAGES: [(&str, u8); 6] =
    [("xgrep", 1), ("xrg", 1), ("xre", 1), ("xgrep-index", 1), ("grep", 1), ("gitignore", 5)];

/// One page for all commands, where `clap_mangen` would refer to a page for each.
pub(super) fn page(command: Command, manual: &Manual) -> std::io::Result<Vec<u8>> {
    let mut command = command.disable_help_subcommand(true);
    command.build();
    let man = Man::new(command.clone());
    let mut page = opening_sections(&man, &usage(&command))?;
    man.render_description_section(&mut page)?;
    man.render_options_section(&mut page)?;
    page.extend(b".SH COMMANDS\n");
    for subcommand in command.get_subcommands() {
        let shared = |arg: Arg| {
            let hidden = arg.is_global_set() || arg.get_id() == "help";
            arg.hide(hidden)
        };
        let man = Man::new(subcommand.clone().mut_args(shared));
        let mut part = Vec::new();
        man.render_description_section(&mut part)?;
        man.render_options_section(&mut part)?;
        page.extend(
            format!(".SS {}\n{}\n", subcommand.get_name(), escaped(&usage(subcommand))).bytes(),
        );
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
    Ok(page)
}

/// The ways to call `command`, one on each line. Unlike `clap_mangen`'s synopsis, it names the flags' values.
fn usage(command: &Command) -> String {
    command.clone().render_usage().to_string().trim_start_matches("Usage:").trim().to_owned()
}

/// The title, NAME and SYNOPSIS, which has each line of `usage`.
pub(crate) fn opening_sections(man: &Man, usage: &str) -> std::io::Result<Vec<u8>> {
    let mut text = Vec::new();
    man.render_title(&mut text)?;
    // Hyphenation would split the names of flags and files.
    text.extend(b".nh\n.ad l\n");
    man.render_name_section(&mut text)?;
    let lines: Vec<_> = usage.lines().map(|line| escaped(line.trim())).collect();
    text.extend(format!(".SH SYNOPSIS\n{}\n", lines.join("\n.br\n")).bytes());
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
fn escaped(text: &str) -> String {
    let escapes = [('\\', r"\e"), ('-', r"\-"), ('\'', r"\(aq"), ('~', r"\(ti"), ('^', r"\(ha")];
    escapes.iter().fold(text.to_owned(), |text, &(plain, escape)| text.replace(plain, escape))
}
