//! Remarks for flags that mean one thing to GNU grep and another here.

use std::io::{self, IsTerminal};
use std::path::Path;

use xgrep_syntax::Sources;

use super::args::Args;
use crate::notes::quoted;

/// `-E` takes the pattern for its value.
pub(crate) fn unknown_encoding(label: &str) -> String {
    let mut message = format!("grep config error: unknown encoding: {label}");
    if !label.chars().all(|c| c.is_ascii_alphanumeric() || "-_".contains(c)) {
        message += "\nxgrep: note: -E names an encoding here; patterns are always extended, so leave it out";
    }
    message
}

/// `-rn` replaces each match with `n`. `attached` is what followed `-r` in the same argument.
pub(crate) fn replacement_like_flags(attached: &str) -> Option<String> {
    let is_flag = |(at, letter): (usize, char)| {
        "nilwvcohHIEFPsxe".contains(letter) && !attached[..at].contains(letter)
    };
    (attached.len() <= 4 && !attached.is_empty() && attached.char_indices().all(is_flag)).then(|| {
        format!(
            "-r{attached} replaces each match with '{attached}'; directories are always searched, \
             so for grep's -r{attached} write -{attached}"
        )
    })
}

/// git grep's `-e A --and --not -e B`, where `--and` takes `--not` or `-e` for its pattern.
/// `arguments` are those of the command line, and `args` what they said.
pub(super) fn git_grep_filters(arguments: &[String], args: &Args) -> Option<String> {
    let is_filter = |word: &str| word == "--and" || word == "--not";
    let has_regexp_flag = !args.patterns.is_empty();
    let is_flag = |word: &&String| *word == "--not" || (*word == "-e" && has_regexp_flag);
    let taken = args.and.iter().chain(&args.not).find(is_flag).filter(|_| !args.fixed)?;
    let is_needless = |at: usize| match arguments[at].as_str() {
        "--and" => arguments.get(at + 1).is_some_and(|next| next == "--not"),
        "-e" => at > 0 && at + 1 < arguments.len() && is_filter(&arguments[at - 1]),
        _ => false,
    };
    let word = |word: &String| {
        let is_bare = |c: char| c.is_alphanumeric() || "-_./=:,".contains(c);
        if !word.is_empty() && word.chars().all(is_bare) { word.clone() } else { quoted(word) }
    };
    let kept = (0..arguments.len()).filter(|&at| !is_needless(at));
    let kept: Vec<String> = kept.map(|at| word(&arguments[at])).collect();
    (kept.len() < arguments.len()).then(|| {
        format!(
            "{taken} was taken as a pattern, since --and and --not each take the next argument; \
             for what git grep does, run xgrep {}",
            kept.join(" ")
        )
    })
}

/// `--follow ERROR app.log`, by the habit of `tail` and `journalctl`. A script may mean it as it is.
pub(super) fn follow_like_tail(args: &Args) -> Option<String> {
    let paths = args.positional.get(usize::from(args.patterns.is_empty())..)?;
    let are_files = !paths.is_empty() && paths.iter().all(|path| Path::new(path).is_file());
    (are_files && io::stderr().is_terminal()).then(|| {
        let paths: Vec<_> = paths.iter().map(|path| quoted(&path.to_string_lossy())).collect();
        format!(
            "--follow follows symbolic links, and does not wait for new lines; for those, run \
             tail -F {} | xgrep PATTERN",
            paths.join(" ")
        )
    })
}

/// `--not P FILE`, by the habit of `-v P FILE`, takes the file for the main pattern.
pub(crate) fn file_as_pattern(sources: &Sources) -> Option<String> {
    let [pattern] = &sources.alternatives[..] else { return None };
    let has_filter = !sources.and.is_empty() || !sources.not.is_empty();
    (has_filter && Path::new(pattern).exists()).then(|| {
        "nothing was found, and the main pattern is the name of a file; --and and --not filter a \
         pattern, so to start from every line put '' before the name"
            .into()
    })
}

/// `--since 1h FILE`, by the habit of `journalctl`, takes the file for the pattern. Before other
/// paths, the name of a directory may well be meant as a pattern.
pub(crate) fn log_as_pattern(sources: &Sources, has_paths: bool) -> Option<String> {
    let [pattern] = &sources.alternatives[..] else { return None };
    let path = Path::new(pattern);
    (path.is_file() || (path.is_dir() && !has_paths && pattern != ".")).then(|| {
        format!(
            "nothing was found, and {} was taken as the pattern; to search all its lines, put '' \
             before the name",
            quoted(pattern)
        )
    })
}

/// What to do if `argument` begins with a dash but does not have the form of a flag, as `->next`
/// and `--i;` do not.
pub(super) fn pattern_as_flag(argument: &str) -> Option<String> {
    let name = argument.strip_prefix("--").or(argument.strip_prefix('-'))?;
    let name = name.split_once('=').map_or(name, |(name, _)| name);
    // `-.` is a flag, and may stand with other short ones.
    let is_flag = name.starts_with(|c: char| c.is_ascii_alphanumeric() || c == '.')
        && name.chars().all(|c| c.is_ascii_alphanumeric() || "-_.".contains(c));
    (!is_flag)
        .then(|| format!("for a pattern that begins with a dash, write -e {}", quoted(argument)))
}

/// What to do instead of a flag that only GNU grep or git grep has.
pub(crate) fn instead_of(flag: &str) -> Option<&'static str> {
    Some(match flag {
        "-R" | "--dereference-recursive" => "directories are always searched; -L follows links",
        "--recursive" => "directories are always searched, so leave it out",
        "--extended-regexp" | "--basic-regexp" | "-G" => {
            "patterns are always extended, so leave it out"
        }
        "--perl-regexp" => "patterns already have \\d, \\b and lazy repetition, so leave it out",
        "-1" | "-2" | "-3" | "-4" | "-5" | "-6" | "-7" | "-8" | "-9" => {
            "for context, write -C and the number"
        }
        "--all-match" => {
            "for the files that have every pattern, join the patterns with & or --and, \
             and write --scope file"
        }
        "-y" => "write -i",
        "-Z" => "write -0",
        "--silent" => "write -q",
        "--binary-files" => "write -a for text, or --binary",
        "--exclude-from" => "write --ignore-file",
        "--group-separator" => "write --context-separator",
        _ => return None,
    })
}
