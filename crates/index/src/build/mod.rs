//! Bringing an index up to date: `survey` → `reading` → `merging` → a new catalog.

mod contents;
mod merging;
mod reading;
mod status;
mod survey;
mod tree;
mod trigrams;

use std::io;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use rayon::prelude::*;

use crate::format::catalog::{CATALOG, Catalog, CatalogId, CatalogWriter, Summary};
use crate::format::segment::Segment;
use crate::store::{Folder, Store};
use crate::watch::WATCHER_FILES;
use crate::{Error, Unusable, system};
pub use status::Status;

/// Past this, a walk is bound by the file system.
const MOST_THREADS: usize = 12;

/// The walk recurses, and a thread that waits takes on other directories meanwhile.
const STACK_BYTES: usize = 16 << 20;

/// The size of an index.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Figures {
    /// The canonical path of the tree.
    pub root: PathBuf,
    /// Where the index is kept.
    pub folder: PathBuf,
    /// The files that are indexed.
    pub files: u64,
    /// Their bytes.
    pub bytes: u64,
    /// Those of the files that this build had to read.
    pub files_read: u64,
    /// The bytes of the index.
    pub index_bytes: u64,
    pub(crate) id: CatalogId,
}

impl Figures {
    fn of(catalog: &Catalog, folder: &Folder, root: &Path, files_read: u64) -> Figures {
        let (&Summary { files, bytes, .. }, index_bytes) =
            (&catalog.summary, catalog.index_length());
        let (root, folder) = (root.into(), folder.path.clone());
        Figures { root, folder, files, bytes, files_read, index_bytes, id: catalog.id() }
    }
}

/// The files in which a tree differs from its index.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Changes {
    /// Those whose state is not as recorded.
    pub changed: u64,
    /// Those that it does not have.
    pub new: u64,
    /// Those that only it has, or that are now ignored.
    pub gone: u64,
}

/// What a build tells as it goes, on any of its threads.
#[derive(Debug)]
#[non_exhaustive]
pub enum Progress<'a> {
    /// It has done so much of its reading.
    Reading {
        /// About the bytes so far.
        done: u64,
        /// The same at the end.
        total: u64,
    },
    /// A file or directory cannot be read, and is left to be searched.
    Unreadable(&'a Path, &'a io::Error),
}

/// One build, or one look at what a build would do.
pub(crate) struct Job<'a> {
    pub(crate) store: &'a Store,
    /// Canonical.
    pub(crate) root: &'a Path,
    pub(crate) started: SystemTime,
    pub(crate) progress: &'a (dyn Fn(Progress<'_>) + Sync),
    /// Is called for each directory before its state is taken, and says whether to index it.
    pub(crate) before_listing: &'a (dyn Fn(&Path) -> bool + Sync),
}

/// The index that is there.
struct OldIndex {
    catalog: Catalog,
    /// By segment. The files of one that is not are read again.
    is_sound: Vec<bool>,
}

impl Store {
    /// Makes the index of the tree at `root`, or brings it up to date by reading what has changed.
    ///
    /// # Errors
    /// The tree cannot be indexed, or the index cannot be written. The old one is then left as it was.
    pub fn build(
        &self,
        root: &Path,
        progress: &(dyn Fn(Progress<'_>) + Sync),
    ) -> Result<Figures, Error> {
        let root = &indexable_root(root)?;
        loop {
            let folder = self.folder_to_write(root)?;
            // A `drop` may have removed the folder while this waited for its turn.
            match Job::new(self, root, progress).build(&folder) {
                Err(Error::Store(..)) if folder.is_gone() => {}
                built => return built,
            }
        }
    }
}

/// The canonical path of `root`, if that is a directory whose times can be trusted.
pub(crate) fn indexable_root(root: &Path) -> Result<PathBuf, Error> {
    let directory = system::open_directory(root).map_err(Error::tree(root))?;
    if !system::has_trusted_times(directory) {
        return Err(Error::UntrustedTimes(root.into()));
    }
    root.canonicalize().map_err(Error::tree(root))
}

impl<'a> Job<'a> {
    pub(crate) fn new(
        store: &'a Store,
        root: &'a Path,
        progress: &'a (dyn Fn(Progress<'_>) + Sync),
    ) -> Job<'a> {
        Job { store, root, started: SystemTime::now(), progress, before_listing: &|_| true }
    }

    pub(crate) fn build(mut self, folder: &Folder) -> Result<Figures, Error> {
        let _turn = folder.lock().map_err(|error| folder.failed(error))?;
        self.started = SystemTime::now();
        let built = self.on_threads(|| self.replace_index(folder));
        // This also clears away what a build left that failed or was killed.
        let catalog = Catalog::open(folder, self.root);
        let segments = catalog.iter().flatten().flat_map(|it| &it.summary.segments);
        let segments = Vec::from_iter(segments.map(|segment| segment.file_name()));
        let kept = Vec::from_iter(segments.iter().map(String::as_str).chain(WATCHER_FILES));
        if built.is_ok() || catalog.is_ok() {
            folder.retain(|name| name == CATALOG || kept.iter().any(|it| name == it));
        }
        let files_read = built?;
        let catalog = catalog.and_then(|it| it.ok_or(Unusable::Damaged));
        let catalog = catalog.map_err(|error| folder.failed(io::Error::other(error)))?;
        Ok(Figures::of(&catalog, folder, self.root, files_read))
    }

    /// Returns how many files it read.
    fn replace_index(&self, folder: &Folder) -> Result<u64, Error> {
        let old = Catalog::open(folder, self.root).ok().flatten().map(|catalog| {
            let is_sound = verify_segments(folder, &catalog).iter().map(Result::is_ok).collect();
            OldIndex { catalog, is_sound }
        });
        let (mut tree, _) = survey::survey(self, old.as_ref())?;
        let old_segments = old.iter().flat_map(|old| &old.catalog.summary.segments);
        let mut segments = Vec::from_iter(old_segments.copied().map(Some));
        let mut write = || {
            let files_read = reading::read(self, folder, &mut tree, &mut segments)?;
            let segments = merging::merge(folder, &mut tree, &segments)?;
            let (mut files, mut bytes, mut catalog) = (0, 0_u64, CatalogWriter::new(folder)?);
            tree.for_each_file(&mut |_, length| {
                (files, bytes) = (files + 1, bytes.saturating_add(length))
            });
            let tree = tree.write(&mut catalog)?;
            catalog.commit(
                self.root,
                &Summary { files, bytes, groups: system::groups(), segments, tree },
            )?;
            Ok(files_read)
        };
        write().map_err(|error| folder.failed(error))
    }

    /// The threads end with the work, so that a watcher has none while it is idle.
    fn on_threads<T: Send>(
        &self,
        work: impl FnOnce() -> Result<T, Error> + Send,
    ) -> Result<T, Error> {
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        let pool = rayon::ThreadPoolBuilder::new().num_threads(cores.min(MOST_THREADS));
        let done = pool.stack_size(STACK_BYTES).build_scoped(|it| it.run(), |it| it.install(work));
        done.map_err(|error| Error::Tree(self.root.into(), io::Error::other(error)))?
    }

    /// What has vanished or been cut since it was listed is merely being changed.
    fn complain(&self, path: &Path, error: &io::Error) {
        if !matches!(error.kind(), io::ErrorKind::NotFound | io::ErrorKind::UnexpectedEof) {
            (self.progress)(Progress::Unreadable(path, error));
        }
    }
}

fn verify_segments(folder: &Folder, catalog: &Catalog) -> Vec<Result<(), Unusable>> {
    let segments = catalog.summary.segments.par_iter();
    segments.map(|&about| Segment::open(folder, about)?.verify()).collect()
}
