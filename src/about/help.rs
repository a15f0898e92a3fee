//! The texts of `-h` and `--help`.

use super::introduction::{Introduction, introduction, usage};
use crate::command::Command;
use crate::flags::table::{Flag, SECTIONS};
use crate::tools::{Manual, wrap};

fn opening(command: Command) -> String {
    let Introduction { tagline, manual: Manual { examples, .. }, .. } = introduction(command);
    let usage = usage(command).join("\n       ");
    format!("{}: {tagline}\n\n{examples}\nUsage: {usage}\n", command.name())
}

pub(super) fn short(command: Command) -> String {
    let mut text = opening(command);
    for (title, flags) in SECTIONS {
        let everyday = flags.iter().filter(|flag| flag.everyday);
        let lines: String =
            everyday.map(|flag| format!("  {:<28}{}\n", spelling(flag), flag.summary)).collect();
        if !lines.is_empty() {
            text += &format!("\n{title}:\n{lines}");
        }
    }
    text
}

pub(super) fn long(command: Command) -> String {
    let mut text = opening(command);
    for paragraph in introduction(command).description.split("\n\n") {
        text += &format!("\n{}", wrap(paragraph, 0));
    }
    for (title, flags) in SECTIONS {
        text += &format!("\n{title}:\n");
        for flag in flags {
            text += &format!("  {}\n{}", spelling(flag), wrap(&explanation(flag), 10));
        }
    }
    text + &introduction(command).manual.help()
}

fn spelling(flag: &Flag) -> String {
    let short = flag.short.map_or("    ".into(), |short| format!("-{short}, "));
    let value = flag.value_name().map(|name| format!(" {name}")).unwrap_or_default();
    format!("{short}--{}{value}", flag.long)
}

/// All that there is to say of a flag, as one paragraph.
pub(super) fn explanation(flag: &Flag) -> String {
    let mut text = format!("{}. {}", flag.summary, flag.details).trim_end().to_owned();
    if let (Some(name), [_, ..]) = (flag.value_name(), flag.choices) {
        text += &format!(" {name} is one of: {}.", flag.choices.join(", "));
    }
    if let Some(negation) = flag.negation {
        text += &format!(" The opposite is --{negation}.");
    }
    text
}
