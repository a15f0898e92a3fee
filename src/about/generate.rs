//! The man page and shell completions, which clap writes from the table of flags.

use std::io;

use clap::builder::PossibleValuesParser;
use clap::{Arg, ArgAction, ValueHint};

use super::help;
use super::introduction::{Introduction, introduction, usage};
use super::suggestions::suggestions;
use crate::command::Command;
use crate::flags::args::Generated;
use crate::flags::table::{Flag, SECTIONS};
use crate::tools::{completions, man};

pub(crate) fn generate(command: Command, kind: Generated) -> io::Result<Vec<u8>> {
    match kind {
        Generated::Man => man_page(command),
        Generated::Completions(shell) => {
            Ok(completions(described(command, kind), shell).into_bytes())
        }
    }
}

/// Section by section, since clap's own synopsis lists every flag.
fn man_page(command: Command) -> io::Result<Vec<u8>> {
    let page = clap_mangen::Man::new(described(command, Generated::Man));
    let manual = introduction(command).manual;
    let mut text = man::opening_sections(&page, &usage(command).join("\n"))?;
    page.render_description_section(&mut text)?;
    text.extend(man::examples(&manual).bytes());
    page.render_options_section(&mut text)?;
    page.render_version_section(&mut text)?;
    text.extend(man::closing_sections(command.name(), &manual).bytes());
    Ok(text)
}

fn described(ours: Command, kind: Generated) -> clap::Command {
    let Introduction { tagline, description, .. } = introduction(ours);
    let mut command = clap::Command::new(ours.name())
        .version(env!("CARGO_PKG_VERSION"))
        .about(tagline)
        .long_about(description)
        .disable_help_flag(true)
        .disable_version_flag(true)
        // After -e or -f, the first operand is a path too.
        .arg(Arg::new("PATTERN").help("What to search for").value_hint(ValueHint::AnyPath))
        .arg(
            Arg::new("PATH")
                .help("A file or directory; - is standard input")
                .num_args(0..)
                .value_hint(ValueHint::AnyPath),
        );
    for (title, flags) in SECTIONS {
        for flag in flags {
            command = command.arg(argument(ours, flag).help_heading(title));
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

fn argument(command: Command, flag: &Flag) -> Arg {
    let arg = Arg::new(flag.long).long(flag.long).short(flag.short);
    let arg = arg.help(flag.summary).long_help(help::explanation(flag));
    let Some(name) = flag.value_name() else { return arg.action(ArgAction::Count) };
    let arg = arg.value_name(name).action(ArgAction::Append);
    let values = suggestions(command, flag);
    match name {
        _ if !values.is_empty() => {
            arg.value_parser(PossibleValuesParser::new(values)).hide_possible_values(true)
        }
        "FILE" => arg.value_hint(ValueHint::FilePath),
        "COMMAND" => arg.value_hint(ValueHint::CommandName),
        _ => arg.value_hint(ValueHint::Other),
    }
}
