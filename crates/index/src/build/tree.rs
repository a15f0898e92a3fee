//! The tree that a build holds in memory, and its way into the catalog.

use std::ffi::OsStr;
use std::io;
use std::os::unix::ffi::OsStrExt;

use xgrep_searcher::EntryKind;

use crate::format::catalog::CatalogWriter;
use crate::format::listing::{Entry, IndexedFile, Listing, Record, Span, Subtree};
use crate::system::Stamp;

pub(super) struct Directory {
    /// See [`Listing::stamp`].
    pub(super) stamp: Option<Stamp>,
    pub(super) children: Vec<Child>,
}

pub(super) struct Child {
    pub(super) name: Box<OsStr>,
    pub(super) inode: u64,
    pub(super) node: Node,
}

pub(super) enum Node {
    Unindexed(EntryKind),
    /// A file that has to be read.
    Unread {
        length: u64,
    },
    File {
        indexed: IndexedFile,
        length: u64,
    },
    Directory(Box<Directory>),
}

impl Directory {
    /// Gives `each` the indexed files at any depth, with their lengths.
    pub(super) fn for_each_file(&mut self, each: &mut impl FnMut(&mut IndexedFile, u64)) {
        for child in &mut self.children {
            match &mut child.node {
                Node::File { indexed, length } => each(indexed, *length),
                Node::Directory(directory) => directory.for_each_file(each),
                Node::Unindexed(_) | Node::Unread { .. } => {}
            }
        }
    }

    /// Writes its listing, after those of the directories in it.
    pub(super) fn write(&self, catalog: &mut CatalogWriter) -> io::Result<Subtree> {
        let mut entries = Vec::with_capacity(self.children.len());
        let (mut needs_visit, mut has_symbolic_links, mut spans) =
            (self.stamp.is_none(), false, Vec::new());
        for Child { name, inode, node } in &self.children {
            let record = match node {
                Node::Unindexed(kind) => Record::Unindexed(*kind),
                Node::Unread { .. } => Record::Unindexed(EntryKind::File),
                Node::File { indexed, .. } => Record::File(*indexed),
                Node::Directory(directory) => Record::Directory(directory.write(catalog)?.into()),
            };
            match &record {
                Record::Unindexed(EntryKind::File | EntryKind::Directory) => needs_visit = true,
                Record::Unindexed(kind) => {
                    // With a dot it may lead to an ignore file, which no watcher sees.
                    needs_visit |= name.as_bytes().starts_with(b".");
                    has_symbolic_links |= *kind == EntryKind::Link;
                }
                Record::File(file) => {
                    needs_visit |= file.has_other_paths;
                    cover(&mut spans, file.span);
                }
                Record::Directory(subtree) => {
                    needs_visit |= subtree.needs_visit;
                    has_symbolic_links |= subtree.has_symbolic_links;
                    subtree.spans.iter().for_each(|&span| cover(&mut spans, span));
                }
            }
            entries.push(Entry { name, inode: *inode, record });
        }
        let listing = catalog.listing(&Listing { stamp: self.stamp, entries })?;
        Ok(Subtree { listing, needs_visit, has_symbolic_links, spans })
    }
}

/// Widens `spans`, which have one for each of some segments, to take in `more`.
fn cover(spans: &mut Vec<Span>, more: Span) {
    match spans.iter_mut().rfind(|span| span.segment == more.segment) {
        Some(span) => (span.start, span.end) = (span.start.min(more.start), span.end.max(more.end)),
        None => spans.push(more),
    }
}
