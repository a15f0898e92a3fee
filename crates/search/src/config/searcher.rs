//! A [`Config`] with the options that it has no field for.

use std::collections::HashSet;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use super::{ByCode, ByTime, Config, IndexStore, Inquiry, Observer};
use crate::system::DecoderThreads;

/// Searches or lists inputs, by a [`Config`] and further options.
///
/// ```
/// use xgrep_searcher::{Config, Inputs, Searcher};
///
/// let searcher = Searcher::new(Config::default()).open_archives(true);
/// let inputs = Inputs { paths: vec!["src".into()], ..Inputs::default() };
/// let summary = searcher.list(&inputs, |_, _| (), &mut std::io::sink(), &|_| ())?;
/// assert!(summary.inputs > 0);
/// # Ok::<(), std::io::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Searcher {
    pub(crate) config: Config,
    pub(crate) conventions: Conventions,
    pub(crate) observer: Option<Arc<dyn Observer>>,
    pub(crate) memory_maps: MemoryMaps,
    pub(crate) threads_for_disk: usize,
    pub(crate) unit_idle_time: Option<Duration>,
    pub(crate) opens_archives: bool,
    pub(crate) only_as_archives: HashSet<PathBuf>,
    pub(crate) strips_ansi: bool,
    pub(crate) by_time: Option<ByTime>,
    pub(crate) by_code: Option<ByCode>,
    pub(crate) near_before: Option<u64>,
    pub(crate) indexes: Option<Arc<dyn IndexStore>>,
    pub(crate) decoder_threads: DecoderThreads,
}

/// Whose ways hold where no flag decides.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Conventions {
    /// Contents tell UTF-16 and compression, and `.xgrepignore` counts.
    #[default]
    Xgrep,
    /// Only a byte-order mark tells UTF-16, only a file's name tells compression, and there is no
    /// `.xgrepignore`.
    Ripgrep,
}

/// What ripgrep's `--mmap` and `--no-mmap` ask for. No file is ever mapped, so this only decides how
/// a NUL byte is noticed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum MemoryMaps {
    /// [`Binary::Skip`](super::Binary::Skip) looks at all of a file.
    #[default]
    Auto,
    /// It judges a file as ripgrep does under `--mmap`: by its head and its reported lines.
    Preferred,
    /// The same as `Auto`.
    Never,
}

impl Searcher {
    /// A searcher whose further options have their defaults.
    pub fn new(config: Config) -> Searcher {
        let (memory_maps, threads_for_disk, unit_idle_time) = Default::default();
        let (opens_archives, strips_ansi, conventions, observer) = Default::default();
        let decoder_threads = DecoderThreads::new(config.threads);
        Searcher {
            config,
            conventions,
            observer,
            memory_maps,
            threads_for_disk,
            unit_idle_time,
            opens_archives,
            only_as_archives: HashSet::new(),
            strips_ansi,
            by_time: None,
            by_code: None,
            near_before: None,
            indexes: None,
            decoder_threads,
        }
    }

    /// Sets whose ways hold.
    pub fn conventions(self, conventions: Conventions) -> Searcher {
        Searcher { conventions, ..self }
    }

    /// Shows the inputs to `observer`.
    pub fn observer(self, observer: Arc<dyn Observer>) -> Searcher {
        Searcher { observer: Some(observer), ..self }
    }

    /// Replaces [`Config::inquiry`].
    pub fn inquiry(mut self, inquiry: Option<Arc<Inquiry>>) -> Searcher {
        self.config.inquiry = inquiry;
        self
    }

    /// Sets which of ripgrep's ways to notice a NUL byte is taken.
    pub fn memory_maps(self, memory_maps: MemoryMaps) -> Searcher {
        Searcher { memory_maps, ..self }
    }

    /// Lets the threads grow to this many while files come from the disk and not the page cache.
    pub fn threads_for_disk(self, threads_for_disk: usize) -> Searcher {
        Searcher { threads_for_disk, ..self }
    }

    /// Ends a record or paragraph when a live input has been idle for this long.
    pub fn unit_idle_time(self, unit_idle_time: Option<Duration>) -> Searcher {
        Searcher { unit_idle_time, ..self }
    }

    /// Takes the members of tar and zip files for inputs, with paths such as `a.tar!/b`. It implies
    /// [`Config::decompress`].
    pub fn open_archives(mut self, opens_archives: bool) -> Searcher {
        self.config.decompress |= opens_archives;
        Searcher { opens_archives, ..self }
    }

    /// Of the paths that are named, passes over these unless they prove to be archives.
    #[doc(hidden)]
    pub fn only_as_archives(self, paths: impl IntoIterator<Item = PathBuf>) -> Searcher {
        Searcher { only_as_archives: paths.into_iter().collect(), ..self }
    }

    /// Removes a terminal's escape sequences from the text before it is searched.
    pub fn strip_ansi(self, strips_ansi: bool) -> Searcher {
        Searcher { strips_ansi, ..self }
    }

    /// Goes by the times of the inputs' entries.
    #[doc(hidden)]
    pub fn by_time(self, by_time: Option<ByTime>) -> Searcher {
        Searcher { by_time, ..self }
    }

    /// Goes by the comments, strings and functions of source code. Only its context goes with a
    /// search by time.
    #[doc(hidden)]
    pub fn by_code(self, by_code: Option<ByCode>) -> Searcher {
        Searcher { by_code, ..self }
    }

    /// Makes [`Scope::Near`](super::Scope::Near) reach back this many lines. Its own number is then
    /// that of the lines after.
    pub fn near_before(self, lines: Option<u64>) -> Searcher {
        Searcher { near_before: lines, ..self }
    }

    /// Leaves unread the files of a directory that an index rules out.
    #[doc(hidden)]
    pub fn indexes(self, indexes: Option<Arc<dyn IndexStore>>) -> Searcher {
        Searcher { indexes, ..self }
    }

    pub(crate) fn is_function_scope(&self) -> bool {
        self.by_code.as_ref().is_some_and(|by_code| by_code.is_function_scope)
    }

    pub(crate) fn merges(&self) -> bool {
        self.by_time.as_ref().is_some_and(|by_time| by_time.merges)
    }

    pub(crate) fn most_threads(&self) -> usize {
        self.config.threads.max(self.threads_for_disk).max(1)
    }
}
