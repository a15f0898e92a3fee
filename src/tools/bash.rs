//! Completions for bash. Those of `clap_complete` do not know that bash breaks words at `=` and `:`,
//! and so offer files after `--color=`.

use clap::{Arg, Command, ValueHint};

/// The logic, which is the same for every command. Only its two tables are filled in.
const SCRIPT: &str = include_str!("completion.bash");

pub(super) fn completions(mut command: Command) -> String {
    command.build();
    let (mut commands, mut values) = (String::new(), String::new());
    let subcommands = command.get_subcommands().map(|it| (it.get_name(), it));
    for (name, level) in [("", &command)].into_iter().chain(subcommands) {
        let flags = level.get_arguments().flat_map(spellings).collect::<Vec<_>>().join(" ");
        let operands = match level.get_positionals().last() {
            Some(operand) => offer(operand),
            None => words(level.get_subcommands().map(Command::get_name)),
        };
        commands += &format!("        '{name}') flags='{flags}' offer={operands} ;;\n");
        for flag in level.get_opts() {
            let cases: Vec<_> = spellings(flag).map(|flag| format!("{name}:{flag}")).collect();
            values += &format!("        {}) offer={} ;;\n", cases.join(" | "), offer(flag));
        }
    }
    let script = SCRIPT.replace("_PROGRAM", &function_name(&command));
    let script = script.replace("PROGRAM", command.get_name());
    script.replace("        # COMMANDS\n", &commands).replace("        # VALUES\n", &values)
}

fn function_name(command: &Command) -> String {
    format!("_{}", command.get_name().replace('-', "_"))
}

fn spellings(flag: &Arg) -> impl Iterator<Item = String> {
    let short = flag.get_short().map(|short| format!("-{short}"));
    short.into_iter().chain(flag.get_long().map(|long| format!("--{long}")))
}

/// What the script offers as a value of `argument`.
fn offer(argument: &Arg) -> String {
    match argument.get_value_hint() {
        ValueHint::AnyPath | ValueHint::FilePath => "@files".into(),
        ValueHint::DirPath => "@directories".into(),
        ValueHint::CommandName => "@programs".into(),
        _ => words(argument.get_possible_values().iter().map(|value| value.get_name())),
    }
}

fn words<'a>(words: impl Iterator<Item = &'a str>) -> String {
    format!("'{}'", words.collect::<Vec<_>>().join(" "))
}
