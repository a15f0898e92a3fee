//! Whether searches can use an index, and how far its tree has moved on.

use std::path::{Path, PathBuf};

use super::{Changes, Figures, Job, OldIndex, survey, verify_segments};
use crate::format::catalog::Catalog;
use crate::store::{Folder, Store};
use crate::watch::{self, Watcher};
use crate::{Error, Unusable};

/// The state of the index that covers a directory.
#[derive(Debug)]
pub enum Status {
    /// Neither it nor a directory above it has one.
    Missing,
    /// The tree at this root has one that searches pass over.
    Unusable(PathBuf, Unusable),
    /// The index is sound, but has nothing on the directory, which is ignored or new.
    Outside(PathBuf),
    /// Searches use it.
    Usable(Figures, Changes, Watcher),
}

impl Store {
    /// Checks all of the index that a search of `directory` would use. It changes nothing.
    ///
    /// # Errors
    /// The directory or the tree cannot be listed.
    pub fn status(&self, directory: &Path) -> Result<Status, Error> {
        crate::system::open_directory(directory).map_err(Error::tree(directory))?;
        let directory = directory.canonicalize().map_err(Error::tree(directory))?;
        for root in directory.ancestors() {
            let status = match self.folder(root) {
                Ok(None) => continue,
                Ok(Some(folder)) => {
                    let job = Job::new(self, root, &|_| ());
                    job.on_threads(|| job.status(&folder, &directory))?
                }
                Err(reason) => Status::Unusable(root.into(), reason),
            };
            if !matches!(status, Status::Missing) {
                return Ok(status);
            }
        }
        Ok(Status::Missing)
    }
}

impl Job<'_> {
    fn status(&self, folder: &Folder, directory: &Path) -> Result<Status, Error> {
        let catalog = match verified_catalog(folder, self.root) {
            Ok(Some(catalog)) => catalog,
            Ok(None) => return Ok(Status::Missing),
            Err(reason) => return Ok(Status::Unusable(self.root.into(), reason)),
        };
        if directory.strip_prefix(self.root).is_ok_and(|below| catalog.subtree(below).is_none()) {
            return Ok(Status::Outside(self.root.into()));
        }
        let watcher = watch::ask(folder, self.root, catalog.id()).err().unwrap_or(Watcher::Serving);
        let figures = Figures::of(&catalog, folder, self.root, 0);
        let old = OldIndex { is_sound: vec![true; catalog.summary.segments.len()], catalog };
        Ok(Status::Usable(figures, survey::survey(self, Some(&old))?.1, watcher))
    }
}

fn verified_catalog(folder: &Folder, root: &Path) -> Result<Option<Catalog>, Unusable> {
    loop {
        let Some(catalog) = Catalog::open(folder, root)? else { return Ok(None) };
        catalog.for_each_directory(|_, _| ())?;
        let verified: Result<(), _> = verify_segments(folder, &catalog).into_iter().collect();
        // A build may have replaced the catalog meanwhile, and removed a segment of this one.
        if verified.is_ok()
            || Catalog::open(folder, root)?.is_some_and(|it| it.id() == catalog.id())
        {
            return verified.map(|()| Some(catalog));
        }
    }
}
