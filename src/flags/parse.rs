//! Reading the command line by the table of flags.

use std::ffi::OsString;

use lexopt::{Arg, Parser};

use super::args::{About, Args, Mode};
use super::table::{self, Action};
use super::values::Value;
use super::{config_file, habits};
use crate::command::Command;
use crate::messages::{Failure, say};

/// Reads the process's arguments, after those of the configuration file.
pub(crate) fn command_line(command: Command) -> Result<Args, Failure> {
    let mut args = with_defaults(command)?;
    if !args.and.is_empty() || !args.not.is_empty() {
        let words = std::env::args_os().skip(1).map(|word| word.to_string_lossy().into_owned());
        args.habit = habits::git_grep_filters(&Vec::from_iter(words), &args).or(args.habit);
    }
    if args.filters.follow && std::env::args_os().any(|word| word == "--follow") {
        args.habit = habits::follow_like_tail(&args).or(args.habit);
    }
    Ok(args)
}

fn with_defaults(command: Command) -> Result<Args, Failure> {
    let given = || std::env::args_os().skip(1);
    let args = parse(command, given())?;
    if args.no_config || args.about.is_some() {
        return Ok(args);
    }
    match config_file::arguments(command.defaults().config_variable) {
        Ok(defaults) if !defaults.is_empty() => {
            let all = parse(command, defaults.iter().cloned().chain(given()))?;
            let alone = || parse(command, defaults.iter().cloned()).ok()?.changing_flag();
            return match all.changing_flag() {
                Some(flag) if Some(flag) != args.changing_flag() || alone().is_some() => {
                    let (flag, variable) =
                        (alone().unwrap_or(flag), command.defaults().config_variable);
                    Err(format!(
                        "{flag} cannot be in a configuration file, since it would apply to every \
                         search; take it out of the file that {variable} names"
                    )
                    .into())
                }
                _ => Ok(all),
            };
        }
        Err(message) if !args.no_messages => say(message),
        _ => {}
    }
    Ok(args)
}

fn parse(command: Command, arguments: impl Iterator<Item = OsString>) -> Result<Args, Failure> {
    let (mut parser, mut args) = (Parser::from_args(arguments), Args::new(command));
    // The whole argument that is being read, which may hold several short flags.
    let mut argument = OsString::new();
    while let Some(arg) = {
        if let Some(next) = parser.try_raw_args().as_ref().and_then(|rest| rest.peek()) {
            next.clone_into(&mut argument);
        }
        parser.next().map_err(|error| format!("invalid CLI arguments: {error}"))?
    } {
        let (name, flag) = match arg {
            Arg::Value(value) => {
                args.positional.push(value);
                continue;
            }
            // These two say less than their long forms.
            Arg::Short(short @ ('h' | 'V')) => {
                args.about =
                    Some(if short == 'h' { About::ShortHelp } else { About::ShortVersion });
                continue;
            }
            Arg::Short(short) => {
                (format!("-{short}"), table::all().find(|flag| flag.short == Some(short)))
            }
            Arg::Long(long) => (
                format!("--{long}"),
                table::all().find(|flag| flag.long_names().any(|name| name == long)),
            ),
        };
        let flag = flag.ok_or_else(|| unrecognized(&name, &argument.to_string_lossy()))?;
        let negated = flag.negation.is_some() && flag.negation == name.strip_prefix("--");
        let earlier_mode = args.mode;
        match flag.action {
            Action::Switch(set) => set(&mut args, !negated),
            Action::Value { unset, .. } if negated => unset(&mut args),
            Action::Value { set, .. } => {
                let attached = parser.optional_value();
                if name == "-r" {
                    let attached = attached.as_ref().and_then(|value| value.to_str());
                    args.habit = attached.and_then(habits::replacement_like_flags);
                }
                let value = attached.map_or_else(|| parser.value(), Ok);
                let value =
                    value.map_err(|error| format!("missing value for flag {name}: {error}"))?;
                set(&mut args, Value(value))
                    .map_err(|error| format!("error parsing flag {name}: {error}"))?;
            }
        }
        args.idle_flags.extend(dropped_output(earlier_mode, args.mode));
        if args.unrestricted > 3 {
            return Err(
                format!("error parsing flag {name}: it can be given at most 3 times").into()
            );
        }
    }
    Ok(args)
}

/// The note for `-c --top 5`, which looks as if both flags had a say.
fn dropped_output(earlier: Mode, later: Mode) -> Option<String> {
    let (dropped, kept) = (earlier.flag()?, later.flag()?);
    (dropped != kept && (earlier.is_table() || later.is_table())).then(|| {
        format!(
            "{dropped} has no effect, since {kept} comes after it and only one kind of output is \
             printed; leave one out"
        )
    })
}

fn unrecognized(name: &str, argument: &str) -> String {
    let mut message = format!("unrecognized flag {name}");
    let advice = habits::pattern_as_flag(argument);
    if let Some(advice) = advice.as_deref().or(habits::instead_of(name)) {
        return format!("{message}: {advice}");
    }
    if let Some(long) = name.strip_prefix("--") {
        let known = table::all().flat_map(table::Flag::long_names);
        let similar: Vec<_> = known.filter(|known| resemble(long, known)).collect();
        if !similar.is_empty() {
            message += &format!("\n\nsimilar flags that are available: --{}", similar.join(", --"));
        }
    }
    message
}

/// Whether two names have at least half of their pairs of adjacent letters in common.
fn resemble(given: &str, known: &str) -> bool {
    let pairs = |name| str::as_bytes(name).windows(2);
    let common = pairs(known).filter(|pair| pairs(given).any(|other| other == *pair)).count();
    common > 0 && common * 2 >= (pairs(given).len() + pairs(known).len()).saturating_sub(common)
}
