//! From the kernel's events to the directories that have changed.
//!
//! This uses inotify itself. A crate such as `notify` passes events on through a thread of its own, and
//! then nothing tells when all earlier ones are in.

use std::collections::BTreeMap;
use std::ffi::OsStr;
use std::io;
use std::mem::MaybeUninit;
use std::os::fd::OwnedFd;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::time::Instant;

use rustc_hash::{FxHashMap, FxHashSet};
use rustix::fs::inotify::{self, CreateFlags, Event, ReadFlags, WatchFlags};
use rustix::io::Errno;

use super::Extent;
use super::answer::LONGEST_PATHS;
use super::new_names::NewNames;
use crate::store::Folder;
use crate::system::{self, lock};

/// A write through a map shows only when the file is closed.
const CHANGES: WatchFlags = WatchFlags::MODIFY
    .union(WatchFlags::CLOSE_WRITE)
    .union(WatchFlags::ATTRIB)
    .union(WatchFlags::CREATE)
    .union(WatchFlags::DELETE)
    .union(WatchFlags::MOVE)
    .union(WatchFlags::DELETE_SELF)
    .union(WatchFlags::MOVE_SELF);

/// What has happened since a build started.
#[derive(Default)]
pub(super) struct Journal {
    /// By their paths from the root.
    pub(super) directories: BTreeMap<PathBuf, Extent>,
    path_bytes: usize,
    /// Some change may not be among those, so only a build can tell the tree's state.
    pub(super) has_gap: bool,
    /// When the first and the last event came.
    pub(super) times: Option<(Instant, Instant)>,
}

impl Journal {
    fn mark(&mut self, directory: &Path, extent: Extent) {
        match self.directories.get_mut(directory) {
            Some(known) => *known = extent.max(*known),
            // An answer has both this journal and that of a running build, so each gets half.
            None if self.path_bytes > LONGEST_PATHS / 2 => self.has_gap = true,
            None => {
                self.path_bytes += directory.as_os_str().len() + 3;
                self.directories.insert(directory.into(), extent);
            }
        }
    }

    /// Notes that a build is called for.
    pub(super) fn touch(&mut self) {
        let now = Instant::now();
        self.times.get_or_insert((now, now)).1 = now;
    }

    pub(super) fn lose_track(&mut self) {
        self.has_gap = true;
        self.touch();
    }

    pub(super) fn absorb(&mut self, other: Journal) {
        other.directories.iter().for_each(|(directory, extent)| self.mark(directory, *extent));
        self.has_gap |= other.has_gap;
    }
}

/// The watches on a tree's directories. A build adds them on its own threads.
pub(super) struct Watches {
    pub(super) inotify: OwnedFd,
    root: PathBuf,
    /// The watch on the index's folder.
    on_folder: Option<i32>,
    state: Mutex<State>,
}

#[derive(Default)]
struct State {
    /// By watch, its directory's path from the root.
    paths: FxHashMap<i32, PathBuf>,
    /// Those that the current build has come to.
    seen: FxHashSet<i32>,
    coverage: Coverage,
}

/// How the directories of a build were watched, from the best case to the worst.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Coverage {
    /// All were before it started.
    #[default]
    Whole,
    /// Some only when it came to them, and until then a hard link may have been used unseen.
    Extended,
    /// The system ran out of watches.
    Exhausted,
}

/// What the events said beside the changes.
#[derive(Default)]
pub(super) struct Alerts {
    pub(super) has_overflowed: bool,
    /// A file of the index was replaced or removed.
    pub(super) folder_has_changed: bool,
}

impl Watches {
    pub(super) fn new(root: &Path, folder: &Folder) -> io::Result<Watches> {
        let inotify =
            inotify::init(CreateFlags::NONBLOCK | CreateFlags::CLOEXEC).map_err(|error| {
                let advice =
                    "the limit on watchers is reached (sysctl fs.inotify.max_user_instances)";
                if error == Errno::MFILE { io::Error::other(advice) } else { error.into() }
            })?;
        let changes = WatchFlags::MOVED_TO | WatchFlags::DELETE;
        let on_folder = inotify::add_watch(&inotify, &folder.path, changes).ok();
        Ok(Watches { inotify, root: root.into(), on_folder, state: Mutex::default() })
    }

    /// Returns whether to index `directory`. One that cannot be watched is left to be searched.
    pub(super) fn add(&self, directory: &Path) -> bool {
        // The lock is held so that no event is read before its watch is known.
        let State { paths, seen, coverage } = &mut *lock(&self.state);
        let Ok(below) = directory.strip_prefix(&self.root) else { return false };
        let flags = CHANGES | WatchFlags::ONLYDIR | WatchFlags::DONT_FOLLOW;
        match (*coverage != Coverage::Exhausted)
            .then(|| inotify::add_watch(&self.inotify, directory, flags))
        {
            // A directory that is mounted twice has one watch, which can stand for only one path.
            Some(Ok(watch))
                if paths
                    .get(&watch)
                    .is_some_and(|known| known != below && self.leads_to(known, directory))
                    || !seen.insert(watch) =>
            {
                return false;
            }
            Some(Ok(watch)) if paths.insert(watch, below.into()).is_none() => {
                *coverage = Coverage::Extended
            }
            Some(Ok(_)) | None => {}
            Some(Err(Errno::NOSPC | Errno::NOMEM)) => *coverage = Coverage::Exhausted,
            Some(Err(_)) => return false,
        }
        true
    }

    /// Whether the path `known` from the root is, without symbolic links, another way to `directory`.
    fn leads_to(&self, known: &Path, directory: &Path) -> bool {
        let identity = |path: &Path| path.metadata().ok().map(|about| (about.dev(), about.ino()));
        let known = self.root.join(known);
        identity(&known) == identity(directory) && known.canonicalize().is_ok_and(|it| it == known)
    }

    /// Ends a build. If it made a catalog, the watches that this does not need are given back. So are
    /// all if they were too few, since the user's other programs need some too.
    pub(super) fn end_build(&self, has_succeeded: bool) -> Coverage {
        let State { paths, seen, coverage } = &mut *lock(&self.state);
        let (seen, coverage) = (std::mem::take(seen), std::mem::take(coverage));
        let is_idle = |watch: &i32| {
            coverage == Coverage::Exhausted || (has_succeeded && !seen.contains(watch))
        };
        for (watch, _) in paths.extract_if(|watch, _| is_idle(watch)) {
            let _ = inotify::remove_watch(&self.inotify, watch);
        }
        repack(paths);
        coverage
    }

    /// Puts all events so far into `journal`.
    pub(super) fn drain(&self, journal: &mut Journal, alerts: &mut Alerts) {
        let mut buffer = [MaybeUninit::uninit(); 16 << 10];
        let (mut reader, mut names) =
            (inotify::Reader::new(&self.inotify, &mut buffer), NewNames::default());
        // Under a flood of events it is quicker to give up than to catch up.
        for _ in 0..NewNames::MOST_ROUNDS {
            for _ in 0..1 << 16 {
                match reader.next() {
                    Ok(event) => self.note(&event, (journal, alerts), &mut names),
                    Err(Errno::INTR) => {}
                    Err(Errno::AGAIN) if journal.has_gap || names.settle(&self.root, journal) => {
                        return;
                    }
                    Err(Errno::AGAIN) => break,
                    Err(_) => return journal.lose_track(),
                }
            }
        }
        journal.lose_track();
    }

    fn note(
        &self,
        event: &Event,
        (journal, alerts): (&mut Journal, &mut Alerts),
        names: &mut NewNames,
    ) {
        let (flags, paths) = (event.events(), &mut lock(&self.state).paths);
        if flags.contains(ReadFlags::QUEUE_OVERFLOW) {
            (alerts.has_overflowed, alerts.folder_has_changed) = (true, true);
            return journal.lose_track();
        }
        alerts.folder_has_changed |= Some(event.wd()) == self.on_folder;
        let Some(directory) = paths.get(&event.wd()) else { return };
        journal.touch();
        let Some(name) = event.file_name().map(|name| OsStr::from_bytes(name.to_bytes())) else {
            journal.mark(directory, Extent::Subtree);
            if flags.contains(ReadFlags::IGNORED) {
                paths.remove(&event.wd());
            }
            return;
        };
        journal.mark(directory, Extent::Entries);
        if flags.contains(ReadFlags::ISDIR) {
            journal.mark(&directory.join(name), Extent::Subtree);
            // Nothing watches a new directory yet, so a hard link in it would go unseen.
            journal.has_gap |= flags.intersects(ReadFlags::CREATE | ReadFlags::MOVED_TO);
        } else if !journal.has_gap {
            journal.has_gap = !names.follow(event, || directory.join(name));
        }
    }
}

/// Allocates `paths` anew. They lie scattered over the memory that a build has freed, and would keep the
/// system from taking it back.
fn repack(paths: &mut FxHashMap<i32, PathBuf>) {
    let (mut bytes, mut places) = (Vec::new(), Vec::with_capacity(paths.len()));
    for (watch, path) in paths.drain() {
        places.push((watch, bytes.len()..bytes.len() + path.as_os_str().len()));
        bytes.extend_from_slice(path.as_os_str().as_bytes());
    }
    system::release_free_memory();
    paths.extend(
        places.into_iter().map(|(watch, place)| (watch, OsStr::from_bytes(&bytes[place]).into())),
    );
}
