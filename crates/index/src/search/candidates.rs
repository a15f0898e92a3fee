//! The files of one segment that a search has to read, as far as its budget lets them be found. Any
//! part of a requirement can be given up, which only leaves more candidates.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;
use xgrep_engine::lines::{Character, Requirement};
use xgrep_searcher::{Interest, Properties};

use super::budget::{BLOCK, Budget, KEY, POSTINGS_BYTE};
use super::windows::windows;
use crate::Unusable;
use crate::format::key::Key;
use crate::format::segment::{Block, Segment};
use crate::format::{Documents, postings};

/// Of a long run, only so many windows are looked up, and only the rarest of those are decoded.
const MOST_LOOKED_UP: usize = 32;
const MOST_DECODED: usize = 12;

/// To decode a list of fewer documents takes no time to speak of.
const MANY: usize = 1000;

/// The first documents of the files that may be of `interest`, and whether nothing was given up.
pub(super) fn candidates(
    segment: &Segment,
    interest: &Interest,
    budget: Budget,
) -> Result<(Option<Documents>, bool), Unusable> {
    let (blocks, limit) = (FxHashMap::default(), budget.stake);
    let mut query =
        Query { segment, blocks, continued: None, budget, limit, spent: 0, is_complete: true };
    let mut files = query.files(&interest.requirement)?;
    if let Some(files) = &mut files {
        files.union_with(&query.with_any(Key::of_properties(interest.properties))?);
    }
    Ok((files, query.is_complete))
}

struct Query<'a> {
    segment: &'a Segment,
    blocks: FxHashMap<usize, Block>,
    /// The documents that continue a file.
    continued: Option<Documents>,
    budget: Budget,
    /// The budget's `stake`, or its `most` once a list looks set to pay.
    limit: u64,
    spent: u64,
    /// No part of the requirement has been given up.
    is_complete: bool,
}

/// `None` if nothing is ruled out.
type Found = Result<Option<Documents>, Unusable>;

impl Query<'_> {
    fn files(&mut self, requirement: &Requirement) -> Found {
        match requirement {
            _ if self.spent > self.limit => self.give_up(),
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
        self.is_complete = false;
        Ok(None)
    }

    /// A list that would overrun the stake goes on only if, at its pace so far, it ends within the
    /// budget and still rules out a good part of the files.
    fn meeting_any(&mut self, any: &[Requirement]) -> Found {
        let (mut files, before) = (self.no_documents(), (self.spent, self.blocks.len()));
        for (done, part) in any.iter().enumerate() {
            if self.spent - before.0 > self.budget.stake / 4 {
                let in_all = |so_far: u64| so_far * any.len() as u64 / done as u64;
                let blocks = (self.blocks.len() - before.1) as u64;
                let apart_from_blocks = self.spent - before.0 - blocks * BLOCK;
                let all_blocks = in_all(blocks).min(self.segment.blocks() as u64);
                let cost = before.0 + in_all(apart_from_blocks) + all_blocks * BLOCK;
                let (count, all) = (files.count_ones(..) as u64, files.len() as u64);
                if cost > self.budget.stake {
                    if cost > self.budget.most || 2 * count > all || in_all(count) > 2 * all {
                        return self.give_up();
                    }
                    self.limit = self.budget.most;
                }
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
                0 => return Ok(Some(self.no_documents())),
                length => by_length.push((length as u64, keys)),
            }
            if self.spent > self.limit {
                self.is_complete = false;
                break;
            }
        }
        by_length.sort_unstable();
        by_length.dedup();
        let all = usize::from(self.segment.documents);
        let (mut documents, mut count) = (None, all);
        for (length, keys) in by_length.into_iter().take(MOST_DECODED) {
            // The shortest lists cost no more than a block, and say the most.
            if length * POSTINGS_BYTE > self.limit.saturating_sub(self.spent).max(BLOCK) {
                self.is_complete = false;
                break;
            }
            if narrow(&mut documents, Some(self.with_any(keys)?)) {
                return Ok(documents);
            }
            // Then the run itself is common, and longer lists would rule out little more.
            let before = std::mem::replace(
                &mut count,
                documents.as_ref().map_or(all, |it| it.count_ones(..)),
            );
            if count > MANY.max(all / 2) && count > before - before / 16 {
                break;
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
        let (mut documents, count) = (self.no_documents(), self.segment.documents);
        for key in keys {
            let bytes = self.postings(key)?;
            postings::decode(bytes, count, |it| documents.insert(it.into()))
                .ok_or(Unusable::Damaged)?;
            self.spent += bytes.len() as u64 * POSTINGS_BYTE;
        }
        Ok(documents)
    }

    fn postings(&mut self, key: Key) -> Result<&[u8], Unusable> {
        self.spent += KEY;
        let Some(number) = self.segment.block_of(key) else { return Ok(&[]) };
        let block = match self.blocks.entry(number) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(place) => {
                self.spent += BLOCK;
                place.insert(self.segment.block(number)?)
            }
        };
        Ok(block.postings(key))
    }

    fn no_documents(&mut self) -> Documents {
        self.spent += KEY;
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
