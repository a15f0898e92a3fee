//! From the flags that widen the scope to the scope of the search.

use xgrep_engine::lines::Program;
use xgrep_searcher::Scope;

use super::patterns;
use crate::flags::args::{self, Args};
use crate::messages::Failure;

/// Whether the top-level operators speak of more than one line.
pub(super) fn is_wide(args: &Args) -> bool {
    matches!(args.scope, args::Scope::Paragraph | args::Scope::Function | args::Scope::File)
        || args.record_start.is_some()
        || args.near.is_some()
}

/// The flags that each choose a scope, as the user would write them.
fn choosers(args: &Args) -> impl Iterator<Item = &'static str> {
    let scope = match args.scope {
        args::Scope::Line => None,
        args::Scope::Match => Some("--scope match"),
        args::Scope::Paragraph => Some("--scope paragraph"),
        args::Scope::Function => Some("--scope function"),
        args::Scope::File => Some("--scope file"),
    };
    let record = args.record_start.as_ref().map(|_| "--record-start");
    [scope, record, args.near.map(|_| "--near")].into_iter().flatten()
}

/// Refuses the combinations that have no meaning.
pub(super) fn check(args: &Args) -> Result<(), String> {
    if args.record_idle.is_some()
        && args.record_start.is_none()
        && args.scope != args::Scope::Paragraph
    {
        return Err("--record-idle ends a record or a paragraph, and the search has neither; add --record-start or --scope paragraph".into());
    }
    let mut choosers = choosers(args);
    let Some(flag) = choosers.next().filter(|_| is_wide(args)) else { return Ok(()) };
    let (other, reason) = match choosers.next() {
        Some(other) => (other, "a search has one scope"),
        None if args.multiline => ("-U", "in that scope each term matches within one line"),
        None if args.stop_on_nonmatch => ("--stop-on-nonmatch", "that flag speaks of single lines"),
        None if args.scope == args::Scope::File && args.context.passthru => {
            ("--passthru", "a file is printed only once it is selected")
        }
        None => return Ok(()),
    };
    Err(format!("{flag} cannot be used with {other}, since {reason}; leave one out"))
}

pub(super) fn of(args: &Args, program: &Program) -> Result<Scope, Failure> {
    Ok(match (args.scope, &args.record_start, args.near) {
        (_, Some(start), _) => Scope::Record(
            patterns::compile_apart(start, args)
                .map_err(|error| format!("{error}\n(this is the pattern of --record-start)"))?,
        ),
        (_, _, Some(_)) if !program.query().terms().iter().any(|term| term.positive) => {
            return Err("--near selects lines that have a term, and every term here is under ~; \
                        add one that is wanted, as in 'alloc & ~check'"
                .into());
        }
        (_, _, Some((_, after))) => Scope::Near(after),
        (args::Scope::Paragraph, ..) => Scope::Paragraph,
        (args::Scope::File, ..) => Scope::File,
        (args::Scope::Line | args::Scope::Match | args::Scope::Function, ..) => Scope::Line,
    })
}
