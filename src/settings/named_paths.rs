//! `--include`, `--exclude` and `--exclude-dir` on the paths of the command line, as in GNU grep.

use std::path::{Path, PathBuf};

use globset::{GlobBuilder, GlobMatcher};

use crate::flags::args::{Args, GnuFilter};
use crate::messages::Failure;

/// What the flags say of a path.
enum Choice {
    Kept,
    /// Other files are included, and nothing is said of this one.
    LeftOut,
    Excluded,
}

/// Drops the paths that those flags rule out. A missing one stays, so that it is reported. So does
/// one that is only left out, if it may be an archive whose members are wanted: those are returned.
pub(super) fn filter(args: &Args, paths: &mut Vec<PathBuf>) -> Result<Vec<PathBuf>, Failure> {
    let (mut files, mut directories) = (Vec::new(), Vec::new());
    for (filter, glob) in &args.gnu_filters {
        let mut builder = GlobBuilder::new(glob);
        builder.case_insensitive(args.globs_ignore_case).allow_unclosed_class(true);
        let rules = if *filter == GnuFilter::ExcludeDir { &mut directories } else { &mut files };
        rules.push((*filter, builder.empty_alternates(true).build()?.compile_matcher()));
    }
    let mut only_as_archives = Vec::new();
    paths.retain(|path| {
        let about = path.metadata().ok().filter(|_| path.as_os_str() != "-");
        match about.map(|about| choose(path, if about.is_dir() { &directories } else { &files })) {
            None | Some(Choice::Kept) => true,
            Some(Choice::LeftOut) if args.archives => {
                only_as_archives.push(path.clone());
                true
            }
            Some(Choice::LeftOut | Choice::Excluded) => false,
        }
    });
    Ok(only_as_archives)
}

/// The last rule that matches decides. If none does, the first says what is usual.
fn choose(path: &Path, rules: &[(GnuFilter, GlobMatcher)]) -> Choice {
    let name = path.to_string_lossy();
    let after_slashes = name.match_indices(std::path::is_separator).map(|(at, _)| &name[at + 1..]);
    let tails = after_slashes.filter(|tail| !tail.is_empty() && !tail.starts_with('/'));
    let tails: Vec<&str> = tails.chain([&*name]).collect();
    match rules.iter().rfind(|(_, glob)| tails.iter().any(|tail| glob.is_match(tail))) {
        Some((GnuFilter::Include, _)) => Choice::Kept,
        Some(_) => Choice::Excluded,
        None if matches!(rules.first(), Some((GnuFilter::Include, _))) => Choice::LeftOut,
        None => Choice::Kept,
    }
}
