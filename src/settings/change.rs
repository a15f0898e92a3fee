//! The settings of `--diff` and `--write`.

use xgrep_edit::DiffStyle;
use xgrep_print::Options;
use xgrep_searcher::Inputs;

use crate::flags::args::{Args, BinaryFiles};

/// The lines of context that `diff -u` gives.
const USUAL_CONTEXT: usize = 3;

#[derive(Clone, Copy)]
pub(crate) struct ChangeSettings {
    pub(crate) action: Action,
    /// A file with NUL bytes counts as text.
    pub(crate) allows_nul: bool,
}

#[derive(Clone, Copy)]
pub(crate) enum Action {
    Diff(DiffStyle),
    Write,
}

/// Refuses the flags with which a change has no meaning.
pub(super) fn check(args: &Args) -> Result<(), String> {
    let Some(flag) = args.changing_flag() else { return Ok(()) };
    const OTHER_TEXT: &str = "the text that is searched is then not the file's own";
    const OTHER_OUTPUT: &str = "each says what to print";
    let mode = args.mode.flag();
    let rivals = [
        (args.diff && args.write, "--diff", "that only shows the change"),
        (args.invert, "-v", "the lines that it selects have no match to replace"),
        (args.archives, "--archives", OTHER_TEXT),
        (args.decompress, "-z", OTHER_TEXT),
        (args.pre.is_some(), "--pre", OTHER_TEXT),
        (args.strip_ansi, "--strip-ansi", OTHER_TEXT),
        (args.max_total.is_some(), "--max-total", "that limits only what is printed"),
        (mode.is_some(), mode.unwrap_or_default(), OTHER_OUTPUT),
        (args.only_matching, "-o", OTHER_OUTPUT),
        (args.quiet, "-q", OTHER_OUTPUT),
        (args.printed_fields.is_some(), "--print", OTHER_OUTPUT),
        (args.merge, "--merge", OTHER_OUTPUT),
    ];
    if let Some((_, rival, reason)) = rivals.iter().find(|(is_given, ..)| *is_given) {
        return Err(format!("{flag} cannot be used with {rival}, since {reason}; leave one out"));
    }
    if args.replace.is_none() {
        return Err(format!(
            "{flag} needs the new text; add -r TEXT, or -r '' to delete the matches"
        ));
    }
    Ok(())
}

pub(super) fn change(
    args: &Args,
    inputs: &Inputs,
    options: &Options,
) -> Result<Option<ChangeSettings>, String> {
    let Some(flag) = args.changing_flag() else { return Ok(None) };
    if inputs.paths.iter().any(|path| path.as_os_str() == "-") {
        return Err(format!(
            "{flag} is for files, and cannot be used with standard input; name the files, or . for \
             this directory; to change a stream, use --passthru"
        ));
    }
    // `git apply` needs as many lines on one side as on the other, and at least one.
    let sides = [args.context.before, args.context.after, args.context.both];
    let context = sides.into_iter().flatten().max().map_or(USUAL_CONTEXT, |lines| lines.max(1));
    let style = DiffStyle { context, is_colored: options.palette.is_some() };
    Ok(Some(ChangeSettings {
        action: if args.write { Action::Write } else { Action::Diff(style) },
        allows_nul: args.binary == BinaryFiles::AsText || args.null_data,
    }))
}
