//! Walking a tree beside its old catalog, to learn which files have to be read.

use std::ffi::OsStr;
use std::io;
use std::os::fd::OwnedFd;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering};

use rayon::prelude::*;
use rustc_hash::FxHashMap;
use rustix::fs::{Access, AtFlags, Stat};
use xgrep_searcher::{EntryKind, IgnoreRules};

use super::tree::{Child, Directory, Node};
use super::{Changes, Job, OldIndex};
use crate::Error;
use crate::format::blob::Blob;
use crate::format::listing::{Listing, Record};
use crate::system::{self, Listed, Stamp};

/// What lies deeper is left to be searched, which bounds the stack.
const DEEPEST: usize = 128;

/// The records of version control, which change all the time and are seldom searched.
const UNINDEXED_NAMES: [&str; 4] = [".git", ".hg", ".jj", ".svn"];

/// The tree as it is now, and how it differs from the `old` index.
pub(super) fn survey(job: &Job, old: Option<&OldIndex>) -> Result<(Directory, Changes), Error> {
    let store = rustix::fs::stat(job.store.path()).ok();
    let (counts, by_inode) = Default::default();
    let survey = Survey { job, old, store, counts, by_inode };
    let before =
        old.map(|old| OldDirectory { listing: old.catalog.summary.tree.listing, is_here: true });
    let tree = survey.directory(job.root, &IgnoreRules::above(job.root), before, None, 0);
    let tree = tree.map_err(Error::tree(job.root))?;
    let tree = tree.ok_or_else(|| Error::UntrustedTimes(job.root.into()))?;
    let [unchanged, changed, new] = survey.counts.map(AtomicU64::into_inner);
    let indexed = old.map_or(0, |old| old.catalog.summary.files);
    Ok((tree, Changes { changed, new, gone: indexed.saturating_sub(unchanged + changed) }))
}

struct Survey<'a> {
    job: &'a Job<'a>,
    old: Option<&'a OldIndex>,
    /// The state of the directory with the indexes, which may lie in the tree.
    store: Option<Stat>,
    /// By [`Finding`].
    counts: [AtomicU64; 3],
    /// The listing of each directory of the old index. It is needed only once a new one turns up.
    by_inode: OnceLock<FxHashMap<u64, Blob>>,
}

#[derive(Clone, Copy)]
enum Finding {
    Unchanged,
    Changed,
    New,
}

/// A directory in the old index.
#[derive(Clone, Copy)]
struct OldDirectory {
    listing: Blob,
    /// It had the same path. The files of one that was moved need no reading, but count as new.
    is_here: bool,
}

/// A directory whose entries are being looked at.
struct Parent<'a> {
    path: &'a Path,
    descriptor: OwnedFd,
    stat: Stat,
    rules: IgnoreRules,
    has_bad_rule: bool,
    was_here: bool,
    depth: usize,
}

impl Survey<'_> {
    /// `None` for one that must not be indexed. `above` is the state of its parent.
    fn directory(
        &self,
        path: &Path,
        rules: &IgnoreRules,
        before: Option<OldDirectory>,
        above: Option<&Stat>,
        depth: usize,
    ) -> io::Result<Option<Directory>> {
        let descriptor = system::open_directory(path)?;
        // Unlike `fstat`, this fails for a directory that can be listed but not entered.
        let stat = rustix::fs::statat(&descriptor, ".", AtFlags::empty())?;
        let is_store = |store: Stat| (store.st_dev, store.st_ino) == (stat.st_dev, stat.st_ino);
        let is_other_device = above.is_none_or(|above| above.st_dev != stat.st_dev);
        if (above.is_some() && self.store.is_some_and(is_store))
            || (is_other_device && !system::has_trusted_times(&descriptor))
            || !(self.job.before_listing)(path)
        {
            return Ok(None);
        }
        let stamp = system::settled_state(&descriptor, self.job.started)?.as_ref().map(Stamp::of);
        let buffer = &mut Vec::new();
        let old =
            self.old.zip(before).and_then(|(old, it)| old.catalog.listing(it.listing, buffer).ok());
        let entries = entries(path, stamp, old)?;
        let names = entries.iter().map(|(listed, _)| &*listed.name);
        let dotted = Vec::from_iter(names.filter(|name| name.as_bytes().starts_with(b".")));
        let (rules, has_bad_rule) = rules.within(path, &dotted);
        let was_here = before.is_some_and(|before| before.is_here);
        let parent = Parent { path, descriptor, stat, rules, has_bad_rule, was_here, depth };
        let child = |(listed, record): (Listed, _)| {
            let node = self.node(&parent, &listed, record).unwrap_or(Node::Unindexed(listed.kind));
            Child { name: listed.name.into(), inode: listed.inode, node }
        };
        let children = entries.into_par_iter().map(child).collect();
        Ok(Some(Directory { stamp, children }))
    }

    /// `None` for an entry that is not indexed. `old` is the record that had its name.
    fn node(&self, parent: &Parent, listed: &Listed, old: Option<Record>) -> Option<Node> {
        let (name, is_directory) = (&*listed.name, listed.kind == EntryKind::Directory);
        let path = parent.path.join(name);
        // An ignore file counts even if it is ignored itself. One with a bad rule must be read by each
        // search, which then complains of it.
        let is_left_out = match listed.kind {
            EntryKind::File if IgnoreRules::are_in(name) => parent.has_bad_rule,
            EntryKind::File | EntryKind::Directory => parent.rules.ignores(&path, is_directory),
            EntryKind::Link | EntryKind::Other => true,
        };
        if is_left_out || UNINDEXED_NAMES.iter().any(|it| name == *it) {
            return None;
        }
        let complain = |error: io::Error| self.job.complain(&path, &error);
        if !is_directory {
            return self.file(parent, name, old).map_err(complain).ok();
        }
        let before = match old {
            Some(Record::Directory(it)) => {
                Some(OldDirectory { listing: it.listing, is_here: parent.was_here })
            }
            _ => self.moved(listed.inode).map(|listing| OldDirectory { listing, is_here: false }),
        };
        let (rules, depth) = (parent.rules.for_child(name), parent.depth + 1);
        (depth <= DEEPEST).then_some(())?;
        let directory = self.directory(&path, &rules, before, Some(&parent.stat), depth);
        Some(Node::Directory(Box::new(directory.map_err(complain).ok()??)))
    }

    fn file(&self, parent: &Parent, name: &OsStr, old: Option<Record>) -> io::Result<Node> {
        let stat = rustix::fs::statat(&parent.descriptor, name, AtFlags::SYMLINK_NOFOLLOW)?;
        let old = if let Some(Record::File(indexed)) = old { Some(indexed) } else { None };
        let is_sound = |segment: u32| self.old.is_some_and(|old| old.is_sound[segment as usize]);
        let kept = old.filter(|old| old.stamp == Stamp::of(&stat) && is_sound(old.span.segment));
        if kept.is_none() {
            // Otherwise `status` would count it as a change that no build can take in.
            rustix::fs::accessat(&parent.descriptor, name, Access::READ_OK, AtFlags::EACCESS)?;
        }
        let finding = match (old.filter(|_| parent.was_here), kept) {
            (None, _) => Finding::New,
            (Some(_), None) => Finding::Changed,
            (Some(_), Some(_)) => Finding::Unchanged,
        };
        self.counts[finding as usize].fetch_add(1, Ordering::Relaxed);
        let length = stat.st_size as u64;
        Ok(kept.map_or(Node::Unread { length }, |indexed| Node::File { indexed, length }))
    }

    /// The old listing of the directory with this inode. A wrong one does no harm, since each file is
    /// still held against its stamp.
    fn moved(&self, inode: u64) -> Option<Blob> {
        let catalog = &self.old?.catalog;
        let gather = || {
            let mut all = FxHashMap::default();
            let _ = catalog.for_each_directory(|inode, listing| _ = all.insert(inode, listing));
            all
        };
        self.by_inode.get_or_init(gather).get(&inode).copied()
    }
}

/// The entries of the directory at `path`, each with the record that its name has in the `old` listing.
/// If that has the same `stamp`, the system need not be asked.
fn entries(
    path: &Path,
    stamp: Option<Stamp>,
    old: Option<Listing>,
) -> io::Result<Vec<(Listed, Option<Record>)>> {
    let Listing { stamp: old_stamp, entries } =
        old.unwrap_or(Listing { stamp: None, entries: vec![] });
    if stamp.is_some() && stamp == old_stamp {
        let listed = |name: &OsStr, kind, inode| Listed { name: name.into(), kind, inode };
        let each = entries
            .into_iter()
            .map(|it| (listed(it.name, it.record.kind(), it.inode), Some(it.record)));
        return Ok(each.collect());
    }
    let mut records = FxHashMap::from_iter(entries.into_iter().map(|it| (it.name, it.record)));
    let listed = system::list(path)?.into_iter();
    Ok(listed
        .map(|listed| {
            let record = records.remove(&*listed.name);
            (listed, record)
        })
        .collect())
}
