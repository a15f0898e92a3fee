//! The man page and shell completions, which clap writes from the table of flags.

use std::io;

use clap::builder::PossibleValuesParser;
use clap::{Arg, ArgAction, ValueHint};

use super::help;
use super::introduction::{Introduction, introduction, usage};
use crate::command::Command;
use crate::flags::args::Generated;
use crate::flags::table::{Flag, SECTIONS};

pub(crate) fn generate(command: Command, kind: Generated) -> io::Result<Vec<u8>> {
    let mut text = Vec::new();
    match kind {
        Generated::Man => write_man_page(command, &mut text)?,
        Generated::Completions(shell) => {
            clap_complete::generate(shell, &mut described(command, kind), command.name(), &mut text)
        }
    }
    Ok(text)
}

/// Section by section, since clap's own synopsis lists every flag.
fn write_man_page(command: Command, text: &mut Vec<u8>) -> io::Result<()> {
    let page = clap_mangen::Man::new(described(command, Generated::Man));
    page.render_title(text)?;
    page.render_name_section(text)?;
    let usage = usage(command).map(|line| line.replace('-', r"\-"));
    text.extend(format!(".SH SYNOPSIS\n{}\n", usage.join("\n.br\n")).bytes());
    page.render_description_section(text)?;
    let examples = introduction(command).examples.replace('\\', r"\e").replace('-', r"\-");
    let examples = examples.replace('\'', r"\(aq").replace('~', r"\(ti");
    text.extend(format!(".SH EXAMPLES\n.nf\n{examples}.fi\n").bytes());
    page.render_options_section(text)?;
    page.render_version_section(text)
}

fn described(ours: Command, kind: Generated) -> clap::Command {
    let Introduction { tagline, description, .. } = introduction(ours);
    let mut command = clap::Command::new(ours.name())
        .version(env!("CARGO_PKG_VERSION"))
        .about(tagline)
        .long_about(description)
        .disable_help_flag(true)
        .disable_version_flag(true)
        .arg(Arg::new("PATTERN").help("What to search for").value_hint(ValueHint::Other))
        .arg(
            Arg::new("PATH")
                .help("A file or directory; - is standard input")
                .num_args(0..)
                .value_hint(ValueHint::AnyPath),
        );
    for (title, flags) in SECTIONS {
        for flag in flags {
            command = command.arg(argument(flag).help_heading(title));
            // The man page names each negation in its flag's paragraph.
            if let Some(negation) = flag.negation.filter(|_| kind != Generated::Man) {
                let help = format!("The opposite of --{}", flag.long);
                command = command
                    .arg(Arg::new(negation).long(negation).help(help).action(ArgAction::Count));
            }
        }
    }
    command
}

fn argument(flag: &Flag) -> Arg {
    let arg = Arg::new(flag.long).long(flag.long).short(flag.short);
    let arg = arg.help(flag.summary).long_help(help::explanation(flag));
    let Some(name) = flag.value_name() else { return arg.action(ArgAction::Count) };
    let arg = arg.value_name(name).action(ArgAction::Append);
    match name {
        _ if !flag.choices.is_empty() => {
            arg.value_parser(PossibleValuesParser::new(flag.choices)).hide_possible_values(true)
        }
        "FILE" => arg.value_hint(ValueHint::FilePath),
        "COMMAND" => arg.value_hint(ValueHint::CommandName),
        _ => arg.value_hint(ValueHint::Other),
    }
}
