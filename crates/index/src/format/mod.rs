//! An index as bytes. `docs/index.md` has the layout.
//!
//! The *catalog* has the tree's directories and the state of each file. A *segment* has the postings
//! of some *documents*: a small file is one document, and a large one several. Segments never change,
//! so a build writes new ones and then replaces the catalog in one step.
//!
//! Each part is a *blob* whose checksum is in the part that refers to it. So a search checks just what
//! it reads, and parts of different indexes cannot pass for one.

pub(crate) mod blob;
pub(crate) mod bytes;
pub(crate) mod catalog;
pub(crate) mod key;
pub(crate) mod listing;
pub(crate) mod postings;
pub(crate) mod segment;
#[cfg(test)]
mod tests;

/// A document's number in its segment.
pub(crate) type Document = u16;

/// Some documents of one segment.
pub(crate) type Documents = fixedbitset::FixedBitSet;
