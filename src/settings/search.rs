//! The settings of the search: how inputs are read, and which lines are reported.

use std::io::{self, IsTerminal};
use std::path::PathBuf;
use std::sync::Arc;

use xgrep_engine::lines::Program;
use xgrep_searcher::{
    Binary, Config, Context, Flush, IndexStore, Inputs, MemoryMaps, Preprocessor, Searcher, Sizes,
};

use super::{inputs, scope};
use crate::flags::args::{Args, BinaryFiles, Mode};
use crate::messages::Failure;

/// Past this, a walk is bound by the file system and more threads only contend.
const MOST_DEFAULT_THREADS: usize = 12;

/// The threads for a tree that is not in the page cache. More gain little, and each has its caches.
const THREADS_FOR_DISK: usize = 16;

/// Each thread has its own buffers and cache, so a mistyped `-j` must not start millions.
const MOST_THREADS: usize = 256;

/// ripgrep maps up to this many named files, and then looks for NUL only in the head and in printed
/// lines.
const MOST_FILES_CHECKED_LIGHTLY: usize = 10;

/// The settings of a search for `program`, or without one of a listing.
pub(super) fn searcher(
    args: &Args,
    inputs: &Inputs,
    program: Option<&Program>,
) -> Result<Searcher, Failure> {
    let memory_maps = match args.mmap {
        None => MemoryMaps::Auto,
        Some(true) => MemoryMaps::Preferred,
        Some(false) => MemoryMaps::Never,
    };
    let config = config(args, inputs, program)?;
    let may_add_threads = args.threads == 0 && (inputs.paths.len() > 1 || inputs.has_directory());
    Ok(Searcher::new(config)
        .conventions(args.command.defaults().conventions)
        .memory_maps(memory_maps)
        .open_archives(args.archives)
        .only_as_archives(args.only_as_archives.iter().cloned())
        .strip_ansi(args.strip_ansi)
        .near_before(args.near.map(|(before, _)| before))
        .threads_for_disk(if may_add_threads { THREADS_FOR_DISK } else { 0 })
        .unit_idle_time(args.record_idle)
        .indexes(indexes().filter(|_| !args.no_index)))
}

fn indexes() -> Option<Arc<dyn IndexStore>> {
    #[cfg(unix)]
    return Some(Arc::new(xgrep_index::Store::from_environment()?));
    #[cfg(not(unix))]
    return None;
}

fn config(args: &Args, inputs: &Inputs, program: Option<&Program>) -> Result<Config, Failure> {
    let paths = &inputs.paths;
    let few_files = (1..=MOST_FILES_CHECKED_LIGHTLY).contains(&paths.len())
        && paths.iter().all(|path| path.as_os_str() != "-" && path.is_file());
    let split_unless = |is_mapped| if is_mapped { Binary::WhenReported } else { Binary::Split };
    let named = split_unless(args.mmap.unwrap_or(few_files));
    let (binary_named, binary_found) = match args.binary {
        _ if args.null_data => (Binary::Text, Binary::Text),
        BinaryFiles::AsText => (Binary::Text, Binary::Text),
        BinaryFiles::Searched => (named, split_unless(args.mmap == Some(true))),
        BinaryFiles::IfNamed => (named, Binary::Skip),
    };
    let preprocessor = match args.pre.clone() {
        Some(command) => {
            Some(Preprocessor { command, globs: inputs::globs(&args.pre_globs, false, &[])? })
        }
        None => None,
    };
    let crosses_lines = |program: &Program| program.spans_lines() || program.has_line_anchors();
    Ok(Config {
        terminator: if args.null_data { 0 } else { b'\n' },
        invert: args.invert,
        scope: program.map(|program| scope::of(args, program)).transpose()?.unwrap_or_default(),
        matches_only: shows_matches_only(args),
        multiline: args.multiline && program.is_some_and(crosses_lines),
        context: context(args),
        max_count: args.max_count,
        stop_on_nonmatch: args.stop_on_nonmatch,
        stop_at_success: args.quiet && !has_stats(args),
        binary_named,
        binary_found,
        encoding: args.encoding,
        decompress: args.decompress,
        preprocessor,
        inquiry: None,
        threads: threads(args, inputs),
        flush: args.flush.unwrap_or(if args.write || io::stdout().is_terminal() {
            Flush::Eagerly
        } else {
            Flush::WhenIdle
        }),
        sizes: Sizes::default(),
    })
}

fn threads(args: &Args, inputs: &Inputs) -> usize {
    // Counting the cores reads several files, which shows in the time of a small search.
    let is_small = |path: &PathBuf| {
        let least = Sizes::default().shared_alone;
        path.metadata().is_ok_and(|about| about.is_file() && about.len() < least)
    };
    match (args.threads, &inputs.paths[..]) {
        (0, [path]) if !args.decompress && !args.archives && is_small(path) => 1,
        (0, _) => std::thread::available_parallelism()
            .map_or(1, |cores| cores.get().min(MOST_DEFAULT_THREADS)),
        (threads, _) => threads.min(MOST_THREADS),
    }
}

pub(super) fn context(args: &Args) -> Context {
    let flags = args.context;
    let side = |own: Option<usize>| own.or(flags.both).unwrap_or(0);
    match prints_context(args) {
        false => Context::NONE,
        true if flags.passthru => Context::All,
        true => Context::Around { before: side(flags.before), after: side(flags.after) },
    }
}

/// Whether the output is of a kind that can show lines which are not selected.
pub(super) fn prints_context(args: &Args) -> bool {
    matches!(args.mode, Mode::Lines | Mode::Json) && !args.quiet && args.changing_flag().is_none()
}

pub(super) fn shows_matches_only(args: &Args) -> bool {
    match args.mode {
        Mode::Lines => args.only_matching || args.vimgrep,
        Mode::Top(_) => true,
        _ => false,
    }
}

pub(super) fn has_stats(args: &Args) -> bool {
    args.stats || args.mode == Mode::Json
}
