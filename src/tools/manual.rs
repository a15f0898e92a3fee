//! What a command's long help and man page say besides its description and flags.

const WIDTH: usize = 80;

/// The closing sections of one command's documentation.
pub struct Manual {
    /// Lines as they stand.
    pub examples: &'static str,
    /// The meanings of 0, 1 and 2.
    pub exit_statuses: [&'static str; 3],
    /// The name and the effect of each variable.
    pub environment: &'static [(&'static str, &'static str)],
}

impl Manual {
    /// Adds the sections to the help of a `command` that clap parses.
    pub fn added_to(&self, command: clap::Command) -> clap::Command {
        let examples = format!("Examples:\n{}", self.examples);
        command.after_long_help(format!("{examples}\n{}", self.help())).after_help(examples)
    }

    /// The exit statuses and the environment, as the end of `--help`.
    pub(crate) fn help(&self) -> String {
        let mut text = String::new();
        for (title, entries) in self.lists().into_iter().filter(|(_, it)| !it.is_empty()) {
            text += &format!("\n{title}:\n");
            for (name, meaning) in entries {
                text += &format!("  {name}\n{}", wrap(meaning, 10));
            }
        }
        text
    }

    pub(super) fn lists(&self) -> [(&str, Vec<(&str, &str)>); 2] {
        let statuses = ["0", "1", "2"].into_iter().zip(self.exit_statuses).collect();
        [("Exit status", statuses), ("Environment", self.environment.to_vec())]
    }
}

/// Breaks a `paragraph` into lines for a terminal.
pub(crate) fn wrap(paragraph: &str, indent: usize) -> String {
    let mut lines: Vec<String> = Vec::new();
    for word in paragraph.split_whitespace() {
        match lines.last_mut() {
            Some(line) if line.len() + 1 + word.len() <= WIDTH => *line += &format!(" {word}"),
            _ => lines.push(format!("{:indent$}{word}", "")),
        }
    }
    lines.join("\n") + "\n"
}
