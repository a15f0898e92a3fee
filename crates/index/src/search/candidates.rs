//! The files of one segment that a search has to read, found for a small part of what that would cost.
//!
//! Work is counted in nanoseconds as estimated here, and not by a clock, so a search takes the same
//! course on every run. Any part of a requirement can be given up, which only leaves more candidates.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;
use xgrep_engine::lines::{Character, Requirement};
use xgrep_searcher::{Interest, Properties};

use super::windows::windows;
use crate::Unusable;
use crate::format::key::Key;
use crate::format::segment::{Block, Segment};
use crate::format::{Documents, postings};

/// To list, open, read and search one document. In Linux a literal takes 5 µs, and a list far more.
pub(super) const SCAN_COST: u64 = 8000;

/// To read and check a block, to find a key in it, and to decode a byte of postings.
const BLOCK_COST: u64 = 3000;
const KEY_COST: u64 = 100;
const BYTE_COST: u64 = 4;

/// Of a long run, only so many windows are looked up, and only the rarest of those are decoded.
const MOST_LOOKED_UP: usize = 32;
const MOST_DECODED: usize = 12;

/// The first documents of the files that may be of `interest`, and whether nothing was given up.
/// `scan_cost` is what the search would spend on this segment's files without it.
pub(super) fn candidates(
    segment: &Segment,
    interest: &Interest,
    scan_cost: u64,
) -> Result<(Option<Documents>, bool), Unusable> {
    let blocks = FxHashMap::default();
    let mut query = Query { segment, blocks, continued: None, scan_cost, spent: 0, is_whole: true };
    let mut files = query.files(&interest.requirement)?;
    if let Some(files) = &mut files {
        files.union_with(&query.with_any(Key::of_properties(interest.properties))?);
    }
    Ok((files, query.is_whole))
}

struct Query<'a> {
    segment: &'a Segment,
    blocks: FxHashMap<usize, Block>,
    /// The documents that continue a file.
    continued: Option<Documents>,
    scan_cost: u64,
    spent: u64,
    is_whole: bool,
}

/// `None` stands for all.
type Found = Result<Option<Documents>, Unusable>;

impl Query<'_> {
    fn files(&mut self, requirement: &Requirement) -> Found {
        match requirement {
            _ if self.spent > self.scan_cost / 2 => self.give_up(),
            Requirement::Run(run) => self.with_run(run),
            Requirement::All(all) => {
                let mut files = None;
                for part in all {
                    if narrow(&mut files, self.files(part)?) {
                        break;
                    }
                }
                Ok(files)
            }
            Requirement::Any(any) => self.meeting_any(any),
        }
    }

    fn give_up(&mut self) -> Found {
        self.is_whole = false;
        Ok(None)
    }

    /// A long list goes on past a twentieth of the scan only if it looks set to pay: it has let in few
    /// files so far, and at this pace it ends within half of the scan.
    fn meeting_any(&mut self, any: &[Requirement]) -> Found {
        let (mut files, before) = (self.none(), self.spent);
        for (done, part) in (0..).zip(any) {
            let spent = self.spent - before;
            if spent > self.scan_cost / 20
                && (2 * files.count_ones(..) > files.len()
                    || spent / done * any.len() as u64 > self.scan_cost / 2)
            {
                return self.give_up();
            }
            let Some(more) = self.files(part)? else { return Ok(None) };
            files.union_with(&more);
        }
        Ok(Some(files))
    }

    fn with_run(&mut self, run: &[Character]) -> Found {
        let mut by_length = Vec::new();
        for keys in windows(run).take(MOST_LOOKED_UP) {
            let lengths = keys.iter().map(|&key| self.postings(key).map(<[u8]>::len));
            match lengths.sum::<Result<usize, _>>()? {
                0 => return Ok(Some(self.none())),
                length => by_length.push((length, keys)),
            }
        }
        by_length.sort_unstable();
        by_length.dedup();
        let mut documents = None;
        for (_, keys) in by_length.into_iter().take(MOST_DECODED) {
            if narrow(&mut documents, Some(self.with_any(keys)?)) {
                return Ok(documents);
            }
        }
        let mut files = documents.map(|documents| self.files_of(documents)).transpose()?;
        // A key drops the top bit of each byte, and a lone `é` has no trigram at all.
        if !run.iter().all(Character::may_be_ascii) {
            narrow(&mut files, Some(self.with_any(Key::of_properties(Properties::NON_ASCII))?));
        }
        Ok(files)
    }

    /// The first document of each file that has one of `documents`.
    fn files_of(&mut self, mut documents: Documents) -> Result<Documents, Unusable> {
        let continued =
            self.continued.take().map_or_else(|| self.with_any([Key::CONTINUES]), Ok)?;
        let mut first = None;
        for document in Vec::from_iter(documents.intersection(&continued)).into_iter().rev() {
            documents.remove(document);
            if first.is_none_or(|first| document < first) {
                first = (0..document).rfind(|&earlier| !continued.contains(earlier));
                documents.extend(first);
            }
        }
        self.continued = Some(continued);
        Ok(documents)
    }

    fn with_any(&mut self, keys: impl IntoIterator<Item = Key>) -> Result<Documents, Unusable> {
        let (mut documents, count) = (self.none(), self.segment.documents);
        for key in keys {
            let bytes = self.postings(key)?;
            postings::decode(bytes, count, |it| documents.insert(it.into()))
                .ok_or(Unusable::Damaged)?;
            self.spent += bytes.len() as u64 * BYTE_COST;
        }
        Ok(documents)
    }

    fn postings(&mut self, key: Key) -> Result<&[u8], Unusable> {
        self.spent += KEY_COST;
        let Some(number) = self.segment.block_of(key) else { return Ok(&[]) };
        let block = match self.blocks.entry(number) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(place) => {
                self.spent += BLOCK_COST;
                place.insert(self.segment.block(number)?)
            }
        };
        Ok(block.postings(key))
    }

    fn none(&mut self) -> Documents {
        self.spent += KEY_COST;
        Documents::with_capacity(self.segment.documents.into())
    }
}

/// Keeps of `all` those that are among `others`. Returns whether none is left.
fn narrow(all: &mut Option<Documents>, others: Option<Documents>) -> bool {
    match (&mut *all, others) {
        (Some(all), Some(others)) => all.intersect_with(&others),
        (None, others) => *all = others,
        (Some(_), None) => {}
    }
    all.as_ref().is_some_and(Documents::is_clear)
}
