//! The index as a search meets it: from a directory to the entries that have to be looked at.
//!
//! All is done on demand, so that a search of one small directory, or one that ends at its first match,
//! reads little of a large index. A part that turns out to be damaged rules nothing out.

mod budget;
mod candidates;
mod directory;
#[cfg(test)]
mod tests;
mod windows;

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, AtomicI32, Ordering};
use std::sync::{Arc, Mutex, OnceLock};

use rustc_hash::FxHashMap;
use xgrep_searcher::{Index, IndexStore, IndexedDirectory, Sought};

use crate::format::Documents;
use crate::format::catalog::Catalog;
use crate::format::listing::{Span, Subtree};
use crate::format::segment::Segment;
use crate::store::{Folder, Store};
use crate::system::lock;
use crate::watch::{self, ChangedPaths};
use budget::Budget;
use directory::{Directory, Watched};

impl IndexStore for Store {
    fn for_search(&self, sought: Sought) -> Box<dyn Index> {
        let (exists, trees) = Default::default();
        Box::new(Search { store: self.clone(), exists, sought: Arc::new(sought), trees })
    }
}

struct Search {
    store: Store,
    exists: OnceLock<bool>,
    sought: Arc<Sought>,
    /// By root, all that have been asked for, since a search may name many directories of one tree.
    trees: Mutex<FxHashMap<PathBuf, Option<Arc<Tree>>>>,
}

/// One search's use of one index.
struct Tree {
    folder: Folder,
    catalog: Catalog,
    sought: Arc<Sought>,
    /// `None` if no watcher can tell.
    changes: OnceLock<Option<ChangedPaths>>,
    /// By segment.
    segments: Vec<SegmentState>,
}

#[derive(Default)]
struct SegmentState {
    was_tried: AtomicBool,
    /// Its candidates, if they were found with nothing given up.
    complete: OnceLock<Candidates>,
}

/// The first documents of the files to read in one segment. `None` for all.
type Candidates = Option<Arc<Documents>>;

/// One directory that a search starts from. What it may spend on the index depends on its size.
struct SearchRoot {
    tree: Arc<Tree>,
    spans: Vec<Span>,
    /// By segment.
    candidates: Vec<OnceLock<Candidates>>,
    /// See [`directory::Credit`].
    credit: AtomicI32,
}

impl Index for Search {
    fn directory(&self, canonical: &Path) -> Option<Box<dyn IndexedDirectory>> {
        self.exists.get_or_init(|| self.store.path().exists()).then_some(())?;
        let (root, below, tree, subtree) = canonical.ancestors().find_map(|root| {
            let (tree, below) = (self.tree(root)?, canonical.strip_prefix(root).ok()?);
            let Some(subtree) = tree.catalog.subtree(below) else {
                log::debug!(
                    "{}: it is not in the index of {}",
                    canonical.display(),
                    root.display()
                );
                return None;
            };
            Some((root, below, tree, subtree))
        })?;
        let documents = subtree.spans.iter().map(|span| span.range().len()).sum();
        if !budget::can_afford_patterns(&self.sought, documents) {
            log::debug!(
                "{}: a scan is quicker than the index for so many patterns",
                canonical.display()
            );
            return None;
        }
        if self.sought.interest().requirement.is_trivial() {
            log::debug!(
                "{}: the index is not used, as the pattern or a note needs no three characters in a row",
                canonical.display()
            );
            return None;
        }
        log::debug!("{}: searched with the index of {}", canonical.display(), root.display());
        let watched = tree.changes(root).map_or(Watched::Unknown, |it| Watched::at(below, it));
        let search_root = Arc::new(SearchRoot::new(tree, &subtree));
        Some(Box::new(Directory { search_root, listing: subtree.listing, watched }))
    }
}

impl Search {
    fn tree(&self, root: &Path) -> Option<Arc<Tree>> {
        let open = || {
            let Some(folder) = self.store.folder(root)? else { return Ok(None) };
            Ok(Catalog::open(&folder, root)?.map(|catalog| {
                let segments =
                    catalog.summary.segments.iter().map(|_| SegmentState::default()).collect();
                let (sought, changes) = (self.sought.clone(), OnceLock::new());
                Arc::new(Tree { folder, catalog, sought, changes, segments })
            }))
        };
        let pass_over = |reason: crate::Unusable| {
            log::debug!("the index of {} is passed over, since {reason}", root.display());
            None
        };
        lock(&self.trees)
            .entry(root.into())
            .or_insert_with(|| open().unwrap_or_else(pass_over))
            .clone()
    }
}

impl Tree {
    fn changes(&self, root: &Path) -> Option<&ChangedPaths> {
        let ask = || {
            let answer = watch::ask(&self.folder, root, self.catalog.id());
            match &answer {
                Ok(paths) => {
                    log::debug!("the watcher names the directories with changes: {}", paths.len())
                }
                Err(watcher) => log::debug!("each file is asked for its state: {watcher}"),
            }
            answer.ok()
        };
        self.changes.get_or_init(ask).as_ref()
    }

    /// `span` has the documents that the search is about.
    fn candidates(&self, span: Span) -> Candidates {
        let (number, interest) = (span.segment as usize, self.sought.interest());
        let SegmentState { was_tried, complete } = &self.segments[number];
        if let Some(known) = complete.get() {
            return known.clone();
        }
        let (about, documents) = (self.catalog.summary.segments[number], span.range().len());
        budget::is_worth_asking(about, documents).then_some(())?;
        let is_first = !was_tried.swap(true, Ordering::Relaxed);
        let budget = Budget::new(&self.sought, documents, is_first);
        let segment = Segment::open(&self.folder, about);
        let found = segment.and_then(|segment| candidates::candidates(&segment, interest, budget));
        let (files, is_complete) = found.unwrap_or_else(|reason| {
            log::debug!("a segment of the index is passed over, since {reason}");
            (None, true)
        });
        let files = files.map(Arc::new);
        match &files {
            Some(files) => {
                log::debug!("segment {number} leaves files to read: {}", files.count_ones(..))
            }
            None => log::debug!("segment {number} rules no file out"),
        }
        if is_complete { complete.get_or_init(|| files).clone() } else { files }
    }
}

impl SearchRoot {
    fn new(tree: Arc<Tree>, subtree: &Subtree) -> SearchRoot {
        let candidates = tree.segments.iter().map(|_| OnceLock::new()).collect();
        let credit = AtomicI32::new(directory::Credit::FULL);
        SearchRoot { tree, spans: subtree.spans.clone(), candidates, credit }
    }

    /// Whether a file in `span` has to be read.
    #[inline]
    fn has_candidate(&self, span: Span) -> bool {
        let find =
            || self.tree.candidates(*self.spans.iter().find(|it| it.segment == span.segment)?);
        let candidates = self.candidates[span.segment as usize].get_or_init(find);
        candidates.as_ref().is_none_or(|files| match span.range() {
            one if one.len() == 1 => files.contains(one.start),
            range => files.contains_any_in_range(range),
        })
    }
}
