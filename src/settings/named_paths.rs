//! `--include`, `--exclude` and `--exclude-dir` on the paths of the command line, as in GNU grep.

use std::path::{Path, PathBuf};

use globset::{GlobBuilder, GlobMatcher};

use crate::flags::args::{Args, GnuFilter};
use crate::messages::Failure;

/// Drops the paths that those flags rule out. A missing one stays, so that it is reported.
pub(super) fn filter(args: &Args, paths: &mut Vec<PathBuf>) -> Result<(), Failure> {
    let (mut files, mut directories) = (Vec::new(), Vec::new());
    for (filter, glob) in &args.gnu_filters {
        let mut builder = GlobBuilder::new(glob);
        builder.case_insensitive(args.globs_ignore_case).allow_unclosed_class(true);
        let rules = if *filter == GnuFilter::ExcludeDir { &mut directories } else { &mut files };
        rules.push((*filter, builder.empty_alternates(true).build()?.compile_matcher()));
    }
    paths.retain(|path| match path.metadata().ok().filter(|_| path.as_os_str() != "-") {
        Some(about) if about.is_dir() => is_kept(path, &directories, false),
        Some(_) => is_kept(path, &files, args.archives && has_archive_name(path)),
        None => true,
    });
    Ok(())
}

fn has_archive_name(path: &Path) -> bool {
    const EXTENSIONS: [&str; 11] =
        ["tar", "tgz", "tbz2", "txz", "tzst", "zip", "jar", "war", "ear", "whl", "apk"];
    let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    name.split('.').skip(1).any(|extension| EXTENSIONS.contains(&extension))
}

/// The last rule that matches decides. If none does, the first says what is usual, but an archive is
/// kept for its members.
fn is_kept(path: &Path, rules: &[(GnuFilter, GlobMatcher)], is_archive: bool) -> bool {
    let name = path.to_string_lossy();
    let after_slashes = name.match_indices(std::path::is_separator).map(|(at, _)| &name[at + 1..]);
    let tails = after_slashes.filter(|tail| !tail.is_empty() && !tail.starts_with('/'));
    let tails: Vec<&str> = tails.chain([&*name]).collect();
    match rules.iter().rfind(|(_, glob)| tails.iter().any(|tail| glob.is_match(tail))) {
        Some((filter, _)) => *filter == GnuFilter::Include,
        None => is_archive || rules.first().is_none_or(|(filter, _)| *filter != GnuFilter::Include),
    }
}
