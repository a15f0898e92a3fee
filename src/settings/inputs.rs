//! The settings of the walk: paths, globs and types.

use std::path::{Path, PathBuf};

use ignore::overrides::{Override, OverrideBuilder};
use xgrep_searcher::{Filters, Inputs};

use super::file_types::types;
use super::{listed_paths, named_paths, path_list};
use crate::flags::args::{Args, Mode, PatternSource};
use crate::messages::Failure;
use crate::notes::{Glob, refused};

/// Takes the positional arguments that are left for the paths. There are no inputs if the flags
/// rule out every one.
pub(super) fn inputs(args: &mut Args) -> Result<Option<Inputs>, Failure> {
    let stdin = Path::new("-");
    let mut paths: Vec<PathBuf> = args.positional.drain(..).map(PathBuf::from).collect();
    let mut sources = args.patterns.iter();
    let patterns_on_stdin =
        sources.any(|source| matches!(source, PatternSource::File(path) | PatternSource::Blocks(path) if path == stdin));
    let list_on_stdin = args.files_from.iter().any(|list| list == stdin);
    let both = |first, second| {
        format!("standard input cannot give both the {first} and the {second}; name a file for one")
    };
    if patterns_on_stdin && list_on_stdin {
        return Err(both("patterns", "list of files").into());
    }
    for list in &args.files_from {
        paths.extend(path_list::read(list)?);
    }
    if (patterns_on_stdin || list_on_stdin) && paths.iter().any(|path| path == stdin) {
        return Err(both(if list_on_stdin { "list of files" } else { "patterns" }, "text").into());
    }
    if paths.is_empty() && !args.files_from.is_empty() {
        return Ok(None);
    }
    if paths.is_empty()
        && args.mode != Mode::Files
        && !patterns_on_stdin
        && xgrep_searcher::stdin_has_data()
    {
        paths.push(stdin.into());
    }
    let filters = filters(args)?;
    if !args.gnu_filters.is_empty() && !paths.is_empty() {
        let has_dot = |paths: &[PathBuf]| paths.iter().any(|path| path.as_os_str() == ".");
        let (named, had_dot) = (paths.len(), has_dot(&paths));
        args.only_as_archives = named_paths::filter(args, &mut paths)?;
        // Whether lines have their file's name must not depend on what is left.
        args.with_filename = args.with_filename.or((named > 1).then_some(true));
        if had_dot && !has_dot(&paths) {
            let note = "--exclude-dir matches the path '.' itself, as in GNU grep; \
                        to search below it, leave the path out";
            args.habit = Some(note.into());
        }
        if paths.is_empty() {
            return Ok(None);
        }
    }
    if let Some(note) = listed_paths::note(args, &paths, &filters) {
        if args.write {
            return Err(refused(&format!("{note}; to change them all, leave the flag out")));
        }
        args.idle_flags.push(note);
    }
    Ok(Some(Inputs { paths, filters, sort: args.sort.unwrap_or(args.command.defaults().sort) }))
}

/// Builds only what a flag asks for: the default types alone take longer than a small search.
fn filters(args: &Args) -> Result<Filters, Failure> {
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

/// The globs that choose files, as opposed to those that rule some out.
pub(super) fn choosing_globs(args: &Args) -> Vec<Glob> {
    let lists = [("-g", &args.globs, args.globs_ignore_case), ("--iglob", &args.iglobs, true)];
    let each = lists.into_iter().flat_map(|(flag, texts, ignores_case)| {
        texts.iter().filter(|text| !text.starts_with('!')).filter_map(move |text| {
            let matcher = globs(std::slice::from_ref(text), ignores_case, &[]).ok()?;
            Some(Glob { flag, text: text.clone(), matcher })
        })
    });
    each.collect()
}

/// Matches `globs` and then `iglobs`, which always ignore case, from the current directory.
pub(super) fn globs(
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
