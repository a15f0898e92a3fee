//! The texts of `-h`, `--help` and `--version`.

use crate::command::Command;
use crate::flags::args::About;
use crate::flags::table::{Flag, SECTIONS};

const WIDTH: usize = 80;

pub(crate) const TAGLINE: &str = "a fast grep whose patterns have & (and) and ~ (not)";

pub(crate) const EXAMPLES: &str = r"  xgrep 'error & timeout'                 lines with both, in any order
  xgrep '(ERROR | WARN) & ~healthz' logs  either level, and no healthz
  xgrep -o '\b(\w+ & ~(if|else))\b'       each word other than those two
";

pub(crate) const USAGE: &str = "xgrep [FLAGS] PATTERN [PATH...]
       xgrep [FLAGS] -e PATTERN... [PATH...]
       COMMAND | xgrep [FLAGS] PATTERN";

pub(crate) const DESCRIPTION: &str = r"Prints the lines that PATTERN selects in each PATH, in standard input, or else under the current directory. In directories it skips hidden files, binary files, and what .gitignore, .ignore, .rgignore and .xgrepignore rule out.

A pattern is a regular expression as in ripgrep, with two more operators. At the top of a pattern, A & B selects lines that have both, and ~A lines that lack A. Inside a sequence or repetition they are the intersection and complement of the text at that place. \& and \~ are the characters, and so are & and ~ where they do not look like operators, as in &mut, a && b and HEAD~1.

Where flags disagree, the last wins. XGREP_CONFIG_PATH may name a file of default flags, one argument a line; lines that begin with # are comments.

The exit status is 0 if a line was selected, 1 if none was, and 2 after an error, unless -q found a line.";

pub(crate) fn about(command: Command, about: About) -> String {
    match about {
        About::ShortHelp => short(),
        About::LongHelp => long(),
        About::ShortVersion => format!("{}\n", version(command)),
        About::LongVersion => format!("{}\n\nfeatures:-pcre2\n", version(command)),
        About::Pcre2Version => "PCRE2 is not available: xgrep has its own engine.\n".into(),
    }
}

/// Plug-ins read ripgrep's name and number from this line to learn which flags they may pass.
fn version(command: Command) -> String {
    let own = format!("{} {}", command.name(), env!("CARGO_PKG_VERSION"));
    match command {
        Command::Xgrep => own,
        Command::Xrg => format!("ripgrep 15.1.0 (compatible: {own})"),
    }
}

fn opening() -> String {
    format!("xgrep: {TAGLINE}\n\n{EXAMPLES}\nUsage: {USAGE}\n")
}

fn short() -> String {
    let mut text = opening();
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

fn long() -> String {
    let mut text = opening();
    for paragraph in DESCRIPTION.split("\n\n") {
        text += &format!("\n{}", wrap(paragraph, 0));
    }
    for (title, flags) in SECTIONS {
        text += &format!("\n{title}:\n");
        for flag in flags {
            text += &format!("  {}\n{}", spelling(flag), wrap(&explanation(flag), 10));
        }
    }
    text
}

fn spelling(flag: &Flag) -> String {
    let short = flag.short.map_or("    ".into(), |short| format!("-{short}, "));
    let value = flag.value_name().map(|name| format!(" {name}")).unwrap_or_default();
    format!("{short}--{}{value}", flag.long)
}

/// All that there is to say of a flag, as one paragraph.
pub(crate) fn explanation(flag: &Flag) -> String {
    let mut text = format!("{}. {}", flag.summary, flag.details).trim_end().to_owned();
    if let (Some(name), [_, ..]) = (flag.value_name(), flag.choices) {
        text += &format!(" {name} is one of: {}.", flag.choices.join(", "));
    }
    if let Some(negation) = flag.negation {
        text += &format!(" The opposite is --{negation}.");
    }
    text
}

fn wrap(paragraph: &str, indent: usize) -> String {
    let mut lines: Vec<String> = Vec::new();
    for word in paragraph.split_whitespace() {
        match lines.last_mut() {
            Some(line) if line.len() + 1 + word.len() <= WIDTH => *line += &format!(" {word}"),
            _ => lines.push(format!("{:indent$}{word}", "")),
        }
    }
    lines.join("\n") + "\n"
}
