//! The note for `-t` or `-g` beside files that are listed or named. As in ripgrep, those choose only
//! among the files that are found in directories.

use std::path::{Path, PathBuf};

use xgrep_searcher::Filters;

use crate::flags::args::{Args, TypeChange};
use crate::messages;
use crate::notes::quoted;

/// The note on the first of the `listed` files that `filters` would have left out.
///
/// To search a named file is what ripgrep's users expect. Those count only if they are to be changed and
/// there is no directory, so that the flag can have been meant for nothing else.
pub(super) fn note(args: &Args, listed: &[PathBuf], filters: &Filters) -> Option<String> {
    let has_only_files = || listed.iter().all(|path| !path.is_dir());
    let how = match args.files_from.is_empty() {
        true => (args.changing_flag().is_some() && has_only_files()).then_some("named")?,
        false => "listed",
    };
    // The globs of `--include` and its kin are among these, and have been applied.
    let has_globs = args.globs.len() > args.gnu_filters.len() || !args.iglobs.is_empty();
    let (globs, types) = (filters.globs.as_ref().filter(|_| has_globs), filters.types.as_ref());
    globs.map(drop).or(types.map(drop))?;
    let ruled_out_by = |path: &Path| {
        let mut parents = path.ancestors().skip(1).filter(|it| it.file_name().is_some());
        let by_globs = globs.map(|globs| globs.matched(path, false));
        match by_globs {
            _ if parents
                .any(|it| globs.is_some_and(|globs| globs.matched(it, true).is_ignore())) =>
            {
                Some("-g")
            }
            Some(matched) if !matched.is_none() => matched.is_ignore().then_some("-g"),
            // The type gives the language of a named script.
            _ if args.files_from.is_empty() && path.extension().is_none() => None,
            _ => types?.matched(path, false).is_ignore().then_some("-t"),
        }
    };
    let mut left_out = listed.iter().filter_map(|path| Some((path, ruled_out_by(path)?)));
    let (path, flag) = left_out.find(|(path, _)| path.is_file())?;

    let choice = |glob: &str, is_wanted: bool| match is_wanted {
        true => format!(" --include {}", quoted(glob)),
        false if is_directory_glob(glob, path) => {
            format!(" --exclude {}", quoted(&format!("{}/*", glob.trim_end_matches('/'))))
        }
        false => format!(" --exclude {}", quoted(glob)),
    };
    let mut flags = String::new();
    if flag == "-g" {
        for glob in args.globs.iter().chain(&args.iglobs) {
            flags += &choice(glob.strip_prefix('!').unwrap_or(glob), !glob.starts_with('!'));
        }
    }
    for change in args.types.iter().filter(|_| flag == "-t") {
        let (TypeChange::Select(name) | TypeChange::Negate(name)) = change else { continue };
        let definitions = types.iter().flat_map(|types| types.definitions());
        for glob in definitions.filter(|it| it.name() == name).flat_map(|it| it.globs()) {
            flags += &choice(glob, matches!(change, TypeChange::Select(_)));
        }
    }
    Some(format!(
        "{} is searched although {flag} would leave it out, since that does not apply to {how} \
         files; to choose among those, write{flags}",
        messages::name(path)
    ))
}

/// Whether `glob` names a directory, by its form or as one of those above `path`.
fn is_directory_glob(glob: &str, path: &Path) -> bool {
    glob.ends_with('/') || path.ancestors().skip(1).any(|parent| parent.ends_with(glob))
}
