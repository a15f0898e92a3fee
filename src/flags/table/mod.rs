//! The one table of flags. Parsing, help, the man page and completions all read it.

mod code;
mod files;
mod output;
mod patterns;
mod searching;
mod time;

use crate::flags::args::Args;
use crate::flags::values::Value;

pub(crate) static SECTIONS: [(&str, &[Flag]); 9] = [
    ("Patterns", patterns::FLAGS),
    ("Searching", searching::FLAGS),
    ("Source code, and changing files", code::FLAGS),
    ("Logs by time", time::FLAGS),
    ("Choosing files", files::FLAGS),
    ("Output", output::FLAGS),
    ("Other kinds of output", output::MODES),
    ("About the command", searching::ABOUT),
    ("For compatibility", searching::COMPATIBILITY),
];

pub(crate) fn all() -> impl Iterator<Item = &'static Flag> {
    SECTIONS.iter().flat_map(|(_, flags)| *flags)
}

type SetSwitch = fn(&mut Args, bool);
type SetValue = fn(&mut Args, Value) -> Result<(), String>;

pub(crate) struct Flag {
    pub(crate) long: &'static str,
    pub(crate) short: Option<char>,
    /// Another long name, which help does not show.
    pub(crate) alias: Option<&'static str>,
    /// The long name that undoes the flag.
    pub(crate) negation: Option<&'static str>,
    pub(crate) action: Action,
    /// One line, for `-h` and completions.
    pub(crate) summary: &'static str,
    /// What `--help` adds.
    pub(crate) details: &'static str,
    /// Whether `-h` shows it.
    pub(crate) everyday: bool,
    pub(crate) choices: &'static [&'static str],
}

pub(crate) enum Action {
    /// Gets false from the negation.
    Switch(SetSwitch),
    Value {
        name: &'static str,
        set: SetValue,
        unset: fn(&mut Args),
    },
}

const fn switch(long: &'static str, summary: &'static str, set: SetSwitch) -> Flag {
    Flag::new(long, summary, Action::Switch(set))
}

const fn value(
    long: &'static str,
    name: &'static str,
    summary: &'static str,
    set: SetValue,
) -> Flag {
    Flag::new(long, summary, Action::Value { name, set, unset: |_| () })
}

/// Stores a value that was read without error.
fn store<T>(field: &mut T, read: Result<impl Into<T>, String>) -> Result<(), String> {
    read.map(|value| *field = value.into())
}

/// Appends a value that was read without error.
fn append<T>(list: &mut Vec<T>, read: Result<T, String>) -> Result<(), String> {
    read.map(|value| list.push(value))
}

impl Flag {
    const fn new(long: &'static str, summary: &'static str, action: Action) -> Flag {
        let (short, alias, negation) = (None, None, None);
        Flag {
            long,
            short,
            alias,
            negation,
            action,
            summary,
            details: "",
            everyday: false,
            choices: &[],
        }
    }

    const fn short(self, short: char) -> Flag {
        Flag { short: Some(short), ..self }
    }

    const fn alias(self, alias: &'static str) -> Flag {
        Flag { alias: Some(alias), ..self }
    }

    const fn negation(self, negation: &'static str) -> Flag {
        Flag { negation: Some(negation), ..self }
    }

    /// The negation of a flag that takes a value.
    const fn unset_by(mut self, negation: &'static str, action: fn(&mut Args)) -> Flag {
        if let Action::Value { unset, .. } = &mut self.action {
            *unset = action;
        }
        self.negation(negation)
    }

    const fn details(self, details: &'static str) -> Flag {
        Flag { details, ..self }
    }

    const fn everyday(self) -> Flag {
        Flag { everyday: true, ..self }
    }

    const fn choices(self, choices: &'static [&'static str]) -> Flag {
        Flag { choices, ..self }
    }

    pub(crate) fn value_name(&self) -> Option<&'static str> {
        match self.action {
            Action::Switch(_) => None,
            Action::Value { name, .. } => Some(name),
        }
    }

    pub(crate) fn long_names(&self) -> impl Iterator<Item = &'static str> {
        [Some(self.long), self.alias, self.negation].into_iter().flatten()
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    #[test]
    fn no_two_flags_share_a_name() {
        let mut seen = HashSet::new();
        for flag in super::all() {
            for name in flag.long_names().map(String::from).chain(flag.short.map(String::from)) {
                assert!(seen.insert(name.clone()), "{name}");
            }
        }
    }
}
