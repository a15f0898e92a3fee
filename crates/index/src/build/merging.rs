//! Keeping the segments few and free of waste, without reading a file of the tree again.
//!
//! Each build leaves a small segment, and in older ones the documents of files that have changed.

use std::io;

use super::reading::{FULL_BYTES, FULL_DOCUMENTS};
use super::tree::Directory;
use crate::format::listing::Span;
use crate::format::segment::{Segment, SegmentBuilder, SegmentRef};
use crate::format::{Document, Documents};
use crate::store::Folder;

/// Segments that are under a quarter full are merged when there are more than so many.
const MOST_SMALL: usize = 8;

/// Where the documents of a segment have gone.
#[derive(Clone, Default)]
struct Destination {
    segment: u32,
    /// The new number of each that is live, if it has been merged.
    documents: Option<Vec<Option<Document>>>,
}

/// The segments that are left of `segments`. The files of `tree` then refer to those.
pub(super) fn merge(
    folder: &Folder,
    tree: &mut Directory,
    segments: &[Option<SegmentRef>],
) -> io::Result<Vec<SegmentRef>> {
    let size = |about: &Option<SegmentRef>| about.map_or(0, |it| it.documents.into());
    let mut live = Vec::from_iter(segments.iter().map(|it| Documents::with_capacity(size(it))));
    tree.for_each_file(&mut |file, _| {
        live[file.span.segment as usize].insert_range(file.span.range())
    });
    let in_use = segments.iter().zip(&live).enumerate().filter(|(_, (_, live))| !live.is_clear());
    let in_use = Vec::from_iter(
        in_use.filter_map(|(number, (about, live))| Some((number, (*about)?, live))),
    );

    let is_small = |about: SegmentRef| {
        about.documents < FULL_DOCUMENTS / 4 && about.length() < FULL_BYTES as u64 / 4
    };
    let has_many_small =
        in_use.iter().filter(|(_, about, _)| is_small(*about)).count() > MOST_SMALL;
    let (merged, kept): (Vec<_>, Vec<_>) = in_use.into_iter().partition(|&(_, about, live)| {
        (has_many_small && is_small(about)) || 2 * live.count_ones(..) < live.len()
    });

    let (mut left, mut destinations) = (Vec::new(), vec![Destination::default(); segments.len()]);
    for (number, about, _) in kept {
        destinations[number].segment = left.len() as u32;
        left.push(about);
    }
    let mut builder = None;
    for (index, &(number, about, live)) in merged.iter().enumerate() {
        let builder = builder.get_or_insert_with(SegmentBuilder::new);
        let documents = Some(absorb(builder, folder, about, live)?);
        destinations[number] = Destination { segment: left.len() as u32, documents };
        let is_full = builder.documents >= FULL_DOCUMENTS / 2 || builder.memory() >= FULL_BYTES;
        if is_full || index + 1 == merged.len() {
            left.push(builder.finish(folder, "draft-merged")?);
        }
    }
    tree.for_each_file(&mut |file, _| {
        let Span { segment, start, end } = file.span;
        let Destination { segment, documents } = &destinations[segment as usize];
        let moved = documents.as_ref().and_then(|it| it[usize::from(start)]).unwrap_or(start);
        file.span = Span { segment: *segment, start: moved, end: moved + (end - start) };
    });
    Ok(left)
}

/// Adds the `live` documents of a segment to `builder`. Returns their new numbers.
fn absorb(
    builder: &mut SegmentBuilder,
    folder: &Folder,
    about: SegmentRef,
    live: &Documents,
) -> io::Result<Vec<Option<Document>>> {
    let mut numbers = vec![None; live.len()];
    for document in live.ones() {
        numbers[document] = Some(builder.documents);
        builder.documents += 1;
    }
    let add = |key, old: Document| {
        numbers[usize::from(old)].iter().for_each(|&new| builder.add(key, new))
    };
    Segment::open(folder, about)
        .and_then(|segment| segment.for_each(add))
        .map_err(io::Error::other)?;
    Ok(numbers)
}
