//! From the flags for globs and types to their matchers.

use ignore::overrides::{Override, OverrideBuilder};
use ignore::types::{Types, TypesBuilder};
use xgrep_searcher::Filters;

use crate::args::{Args, TypeChange};
use crate::messages::Failure;

/// Builds only what a flag asks for: the default types alone take longer than a small search.
pub(crate) fn filters(args: &Args) -> Result<Filters, Failure> {
    let mut filters = args.filters.clone();
    if args.no_ignore_files {
        filters.ignore_files.clear();
    }
    if !args.globs.is_empty() || !args.iglobs.is_empty() {
        filters.globs = Some(globs(&args.globs, args.globs_ignore_case, &args.iglobs)?);
    }
    if !args.types.is_empty() {
        filters.types = Some(types(args)?);
    }
    Ok(filters)
}

/// Matches `globs` and then `iglobs`, which always ignore case, from the current directory.
pub(crate) fn globs(
    globs: &[String],
    ignore_case: bool,
    iglobs: &[String],
) -> Result<Override, Failure> {
    let mut builder = OverrideBuilder::new(std::env::current_dir().unwrap_or_else(|_| ".".into()));
    for (list, ignore_case) in [(globs, ignore_case), (iglobs, true)] {
        builder.case_insensitive(ignore_case)?;
        for glob in list {
            builder.add(glob)?;
        }
    }
    Ok(builder.build()?)
}

pub(crate) fn types(args: &Args) -> Result<Types, Failure> {
    let mut builder = TypesBuilder::new();
    builder.add_defaults();
    for change in &args.types {
        match change {
            TypeChange::Add(definition) => builder.add_def(definition)?,
            TypeChange::Clear(name) => _ = builder.clear(name),
            TypeChange::Select(name) => _ = builder.select(name),
            TypeChange::Negate(name) => _ = builder.negate(name),
        }
    }
    Ok(builder.build()?)
}
