//! The fields that `--print` names.

use std::io::{self, IsTerminal};

use xgrep_logs::FieldName;
use xgrep_print::Columns;

use crate::flags::args::{Args, Mode};
use crate::notes::quoted;

pub(super) fn columns(args: &Args) -> Result<Option<Columns>, String> {
    let Some(list) = &args.printed_fields else { return Ok(None) };
    let rivals = [
        (args.only_matching, "-o"),
        (args.replace.is_some(), "-r"),
        (args.excerpt.is_some(), "--excerpt"),
        (args.mode == Mode::Json, "--json"),
        (args.mode == Mode::Per, "--per"),
        (args.which && matches!(args.mode, Mode::Top(_)), "--top and --which"),
    ];
    if let Some((_, rival)) = rivals.iter().find(|(is_given, _)| *is_given) {
        return Err(format!(
            "--print cannot be used with {rival}, since each says what to print for a line; leave one out"
        ));
    }
    let names = list.split(',').map(|name| field_name(name.trim()));
    let names = names.collect::<Result<_, _>>().map_err(|cause| {
        format!(
            "--print {}: {cause}; write names with commas between, as in level,req.path",
            quoted(list)
        )
    })?;
    Ok(Some(Columns::new(names, io::stdout().is_terminal())))
}

fn field_name(name: &str) -> Result<FieldName, String> {
    match name.chars().next() {
        None => Err("a name is empty".into()),
        Some(first @ ('.' | '{')) => Err(format!("a name does not begin with '{first}'")),
        Some(_) => FieldName::new(name).map_err(|error| error.to_string()),
    }
}
