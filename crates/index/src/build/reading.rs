//! Reading the files that are new or changed into new segments, on several threads.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex};

use rayon::prelude::*;
use rustix::fs::Mode;
use xgrep_searcher::EntryKind;

use super::contents::Contents;
use super::tree::{Child, Directory, Node};
use super::{Job, Progress};
use crate::format::Document;
use crate::format::key::Key;
use crate::format::listing::{IndexedFile, Span};
use crate::format::segment::{SegmentBuilder, SegmentRef};
use crate::store::Folder;
use crate::system::{self, READ_REGULAR, Stamp, lock};

/// Each has a segment in memory, and tables of 12 MB.
const MOST_READERS: u64 = 4;

/// Less takes one thread some 50 ms, and each thread leaves a segment that every search has to ask.
const BYTES_FOR_A_READER: u64 = 16 << 20;

/// A segment is written when it has so many documents, or takes so much memory. Larger ones repeat
/// fewer keys, and smaller ones are quicker to ask and to merge.
pub(super) const FULL_DOCUMENTS: Document = 16 << 10;
pub(super) const FULL_BYTES: usize = 24 << 20;

/// The files that a thread takes at once. Neighbours in the tree should be neighbours in a segment.
const BATCH: usize = 256;

/// A file to read, and the directory that it is in.
type Unread<'t> = (Arc<Path>, &'t mut Child);

/// Leaves no file of `tree` unread. Returns how many were read. Each new segment has its place in
/// `segments` from its first document on.
pub(super) fn read(
    job: &Job,
    folder: &Folder,
    tree: &mut Directory,
    segments: &mut Vec<Option<SegmentRef>>,
) -> io::Result<u64> {
    let mut unread = Vec::new();
    gather(job.root.into(), tree, &mut unread);
    let total: u64 = unread.iter().map(|(_, child)| weight(child)).sum();
    let readers = (total.div_ceil(BYTES_FOR_A_READER).min(MOST_READERS) as usize)
        .min(rayon::current_num_threads());
    let (batches, segments) = (Mutex::new(unread.chunks_mut(BATCH)), Mutex::new(segments));
    let (done, count) = (AtomicU64::new(0), AtomicU64::new(0));
    (0..readers).into_par_iter().try_for_each(|number| {
        let (draft, segments) = (format!("draft-segment-{number}"), &segments);
        let (contents, builder) = (Contents::new(), SegmentBuilder::new());
        let mut reader = Reader { job, folder, draft, segments, contents, builder, segment: None };
        while let Some(batch) = { lock(&batches).next() } {
            for (directory, child) in batch {
                let (path, weight) = (directory.join(&*child.name), weight(child));
                let node =
                    reader.read(&path, child.inode).map_err(|error| job.complain(&path, &error));
                child.node = node.ok().flatten().unwrap_or(Node::Unindexed(EntryKind::File));
                count.fetch_add(matches!(child.node, Node::File { .. }).into(), Ordering::Relaxed);
                let done = done.fetch_add(weight, Ordering::Relaxed) + weight;
                (job.progress)(Progress::Reading { done, total });
                if reader.builder.documents >= FULL_DOCUMENTS
                    || reader.builder.memory() >= FULL_BYTES
                {
                    reader.finish_segment()?;
                }
            }
        }
        reader.finish_segment()
    })?;
    Ok(count.into_inner())
}

fn gather<'t>(path: PathBuf, directory: &'t mut Directory, unread: &mut Vec<Unread<'t>>) {
    let path = Arc::<Path>::from(path);
    let mut below = Vec::new();
    for child in &mut directory.children {
        match child {
            Child { node: Node::Unread { .. }, .. } => unread.push((path.clone(), child)),
            Child { node: Node::Directory(directory), name, .. } => below.push((name, directory)),
            _ => {}
        }
    }
    below.sort_unstable_by(|left, right| left.0.cmp(&right.0));
    below.into_iter().for_each(|(name, directory)| gather(path.join(&**name), directory, unread));
}

/// A file's share of the work: its bytes, and as much as a page for opening it.
fn weight(child: &Child) -> u64 {
    if let Node::Unread { length } = child.node { length.min(1 << 40) + 4096 } else { 0 }
}

struct Reader<'a, 's> {
    job: &'a Job<'a>,
    folder: &'a Folder,
    draft: String,
    segments: &'a Mutex<&'s mut Vec<Option<SegmentRef>>>,
    contents: Contents,
    builder: SegmentBuilder,
    /// The place in `segments` of the one that is being built.
    segment: Option<u32>,
}

impl Reader<'_, '_> {
    /// `None` for a file whose state cannot be trusted, as it is being written.
    fn read(&mut self, path: &Path, listed_inode: u64) -> io::Result<Option<Node>> {
        let file = File::from(rustix::fs::open(path, READ_REGULAR, Mode::empty())?);
        let stat = system::settled_state(&file, self.job.started)?;
        let Some(stat) = stat.filter(system::is_regular) else { return Ok(None) };
        // Where the system cannot say, the directory lists the inode that a mount covers.
        let may_be_mounted = system::is_mounted(&file).unwrap_or(stat.st_ino != listed_inode);
        if may_be_mounted && !system::has_trusted_times(&file) {
            return Ok(None);
        }
        // A change from here on gives it another stamp, so what is read then is never used.
        let length = stat.st_size as u64;
        self.contents.read(&file, path, length)?;
        let indexed = IndexedFile {
            stamp: Stamp::of(&stat),
            span: self.add(),
            has_other_paths: stat.st_nlink > 1 || may_be_mounted,
        };
        Ok(Some(Node::File { indexed, length }))
    }

    /// Adds the documents of the last file to the segment.
    fn add(&mut self) -> Span {
        let Reader { builder, contents, segments, .. } = self;
        let segment = *self.segment.get_or_insert_with(|| {
            let mut segments = lock(segments);
            segments.push(None);
            segments.len() as u32 - 1
        });
        let start = builder.documents;
        Key::of_properties(contents.properties).for_each(|key| builder.add(key, start));
        for keys in contents.documents() {
            let document = builder.documents;
            keys.iter().for_each(|&key| builder.add(key, document));
            if document > start {
                builder.add(Key::CONTINUES, document);
            }
            builder.documents += 1;
        }
        Span { segment, start, end: builder.documents }
    }

    fn finish_segment(&mut self) -> io::Result<()> {
        if let Some(segment) = self.segment.take() {
            let about = self.builder.finish(self.folder, &self.draft)?;
            lock(self.segments)[segment as usize] = Some(about);
        }
        Ok(())
    }
}
