//! One directory of a search: its entries, and which of them are unchanged and ruled out.

use std::cell::{Cell, LazyCell};
use std::ffi::{OsStr, OsString};
use std::os::fd::OwnedFd;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::Ordering;

use rustc_hash::FxHashMap;
use rustix::fs::AtFlags;
use xgrep_searcher::{EntryKind, IndexedDirectory, IndexedEntry};

use super::SearchRoot;
use crate::format::blob::Blob;
use crate::format::listing::{Entry, IndexedFile, Record};
use crate::system::{self, Stamp};
use crate::watch::{ChangedPaths, Extent};

pub(super) struct Directory {
    pub(super) search_root: Arc<SearchRoot>,
    pub(super) listing: Blob,
    pub(super) watched: Watched,
}

/// What a watcher says of a directory and all below it.
#[derive(Clone, Default)]
pub(super) enum Watched {
    #[default]
    Unchanged,
    /// Something has changed, and this says where.
    Changed(Arc<Changed>),
    Unknown,
}

#[derive(Clone, Default)]
pub(super) struct Changed {
    has_changed_entries: bool,
    below: FxHashMap<OsString, Watched>,
}

impl Watched {
    /// For the directory with this path from the root.
    pub(super) fn at(directory: &Path, changes: &ChangedPaths) -> Watched {
        let mut watched = Watched::Unchanged;
        for (path, extent) in changes {
            if let Ok(below) = path.strip_prefix(directory) {
                watched.mark(below, *extent);
            } else if *extent == Extent::Subtree && directory.starts_with(path) {
                return Watched::Unknown;
            }
        }
        watched
    }

    fn mark(&mut self, below: &Path, extent: Extent) {
        let mut names = below.iter();
        let name = names.next();
        match self {
            _ if name.is_none() && extent == Extent::Subtree => *self = Watched::Unknown,
            Watched::Unchanged => *self = Watched::Changed(Arc::default()),
            Watched::Changed(_) | Watched::Unknown => {}
        }
        if let Watched::Changed(changed) = self {
            let changed = Arc::make_mut(changed);
            match name {
                Some(name) => {
                    changed.below.entry(name.into()).or_default().mark(names.as_path(), extent)
                }
                None => changed.has_changed_entries = true,
            }
        }
    }

    fn below(&self, name: &OsStr) -> Watched {
        match self {
            Watched::Changed(changed) => changed.below.get(name).cloned().unwrap_or_default(),
            same => same.clone(),
        }
    }

    /// Whether the directory's own entries are as they were.
    fn vouches_for_entries(&self) -> bool {
        match self {
            Watched::Unchanged => true,
            Watched::Changed(changed) => !changed.has_changed_entries,
            Watched::Unknown => false,
        }
    }
}

/// Whether it pays to ask files for their state. One that has changed is read anyway, and the question
/// then adds up to a third to its cost. So where most have, only a few are asked, until they prove
/// unchanged again. The unit is a file that is read unasked.
pub(super) struct Credit(Cell<i32>);

impl Credit {
    /// What a question in vain costs, and so how seldom one is asked without credit.
    const LOSS: i32 = 32;
    const GAIN: i32 = 2 * Credit::LOSS;
    pub(super) const FULL: i32 = 64 * Credit::LOSS;

    /// False without a call of `is_unchanged` if there is no credit.
    fn ask(&self, is_unchanged: impl FnOnce() -> bool) -> bool {
        let credit = self.0.get();
        let (answer, change) = match credit >= 0 && is_unchanged() {
            true => (true, Credit::GAIN),
            false => (false, if credit < 0 { 1 } else { -Credit::LOSS }),
        };
        self.0.set(Credit::FULL.min(credit + change));
        answer
    }
}

impl IndexedDirectory for Directory {
    fn list(&self, path: &Path, each: &mut dyn FnMut(&dyn IndexedEntry)) -> bool {
        let buffer = &mut Vec::new();
        let Ok(listing) = self.search_root.tree.catalog.listing(self.listing, buffer) else {
            log::debug!("{}: its part of the index is damaged", path.display());
            return false;
        };
        let descriptor = LazyCell::new(|| system::locate_directory(path).ok());
        let visit = &Visit {
            directory: self,
            descriptor: &|| descriptor.as_ref(),
            is_vouched_for: self.watched.vouches_for_entries() && listing.stamp.is_some(),
            credit: Credit(self.search_root.credit.load(Ordering::Relaxed).into()),
        };
        let stamp = || Some(Stamp::of(&rustix::fs::fstat(descriptor.as_ref()?).ok()?));
        if visit.is_vouched_for || (listing.stamp.is_some() && listing.stamp == stamp()) {
            listing.entries.iter().for_each(|entry| each(&Visited { visit, entry }));
        } else {
            let Ok(listed) = system::list(path) else { return false };
            let mut known =
                FxHashMap::from_iter(listing.entries.into_iter().map(|it| (it.name, it)));
            for now in &listed {
                let is_same = |old: &Entry| (old.inode, old.record.kind()) == (now.inode, now.kind);
                let entry = &known.remove(&*now.name).filter(is_same).unwrap_or(Entry {
                    name: &now.name,
                    inode: now.inode,
                    record: Record::Unindexed(now.kind),
                });
                each(&Visited { visit, entry });
            }
        }
        self.search_root.credit.store(visit.credit.0.get(), Ordering::Relaxed);
        true
    }
}

/// A directory while it is listed.
struct Visit<'a> {
    directory: &'a Directory,
    /// Opens it on first use.
    descriptor: &'a dyn Fn() -> Option<&'a OwnedFd>,
    is_vouched_for: bool,
    credit: Credit,
}

impl Visit<'_> {
    fn is_unchanged(&self, name: &OsStr, file: &IndexedFile) -> bool {
        let has_same_stamp = |directory: &OwnedFd| {
            let stat = rustix::fs::statat(directory, name, AtFlags::SYMLINK_NOFOLLOW);
            matches!(&stat, Ok(stat) if Stamp::of(stat) == file.stamp)
        };
        (self.is_vouched_for && !file.has_other_paths)
            || self.credit.ask(|| (self.descriptor)().is_some_and(has_same_stamp))
    }
}

struct Visited<'a, 'v> {
    visit: &'a Visit<'v>,
    entry: &'a Entry<'a>,
}

impl IndexedEntry for Visited<'_, '_> {
    fn name(&self) -> &OsStr {
        self.entry.name
    }

    fn kind(&self) -> EntryKind {
        self.entry.record.kind()
    }

    fn inode(&self) -> u64 {
        self.entry.inode
    }

    fn is_ruled_out(&self) -> bool {
        let (Directory { search_root, watched, .. }, name) =
            (self.visit.directory, self.entry.name);
        match &self.entry.record {
            Record::Unindexed(_) => false,
            Record::File(file) => {
                !search_root.has_candidate(file.span) && self.visit.is_unchanged(name, file)
            }
            Record::Directory(subtree) => {
                let leads_elsewhere =
                    subtree.has_symbolic_links && search_root.tree.sought.follows_links;
                matches!(watched.below(name), Watched::Unchanged)
                    && !subtree.needs_visit
                    && !leads_elsewhere
                    && !subtree.spans.iter().any(|&span| search_root.has_candidate(span))
            }
        }
    }

    fn directory(&self) -> Option<Box<dyn IndexedDirectory>> {
        let Record::Directory(subtree) = &self.entry.record else { return None };
        let Directory { search_root, watched, .. } = self.visit.directory;
        let watched = watched.below(self.entry.name);
        Some(Box::new(Directory {
            search_root: search_root.clone(),
            listing: subtree.listing,
            watched,
        }))
    }
}
