//! The lines of all inputs out in the order of their times.
//!
//! Inputs are searched as ever, a few at a time, and the output of each goes to a [`Lane`] of its own.
//! Once the walk can bring no more inputs, the lane whose next frame is earliest gives it up, for as
//! long as every lane has a next frame or has ended. Whatever waits is in a [`Spool`].
//!
//! To pull lines from all inputs at once would need no spool, but a file and a decoder for each, and
//! the members of a tar cannot be read side by side at all.

mod lane;
mod spool;

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::io;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use super::{InputId, OrderedWriter, Position};
use crate::config::Time;
use crate::system::lock;
pub(crate) use lane::Tag;
use lane::{Lane, Next};
use spool::Spool;

/// The most that is collected for one turn at the lock, or taken from the spool at once.
const LARGEST_STEP: usize = 64 << 10;

/// With so many lanes that each gets less of the budget, a read still brings a few lines.
const SMALLEST_STEP: usize = 512;

pub(crate) struct Merger<'w> {
    writer: &'w OrderedWriter<'w>,
    /// Goes between the lines of two inputs.
    separator: &'w [u8],
    state: Mutex<State>,
}

struct State {
    /// In the order in which they were opened. None once a lane has ended.
    lanes: Vec<Option<Box<Lane>>>,
    spool: Spool,
    merge: Option<Merge>,
    error: Option<io::Error>,
}

/// The merge itself, from when all lanes are known.
struct Merge {
    /// To the writer, all that is merged is one input.
    output: InputId,
    /// The lanes in the order of the walk. Their ranks here stand for them in the next fields.
    ranked: Vec<usize>,
    by_time: BinaryHeap<Reverse<(Time, usize)>>,
    /// Those whose next time is not known yet.
    unknown: Vec<usize>,
    last: Option<usize>,
    step: usize,
    batch: Vec<u8>,
}

impl<'w> Merger<'w> {
    /// All work that can lead to an input must hold a slot of `writer`, until that input has its lane.
    pub(crate) fn new(writer: &'w OrderedWriter<'w>, separator: &'w [u8]) -> Merger<'w> {
        let spool = Spool::new(writer.budget);
        Merger {
            writer,
            separator,
            state: Mutex::new(State { lanes: Vec::new(), spool, merge: None, error: None }),
        }
    }

    /// The first part of a new lane, for the input at `position` in the walk.
    pub(crate) fn lane(&'w self, position: Position, first_time: Arc<OnceLock<Time>>) -> Part<'w> {
        let mut state = lock(&self.state);
        debug_assert!(state.merge.is_none(), "an input came after the merge began");
        state.lanes.push(Some(Box::new(Lane::new(position, first_time))));
        let lane = state.lanes.len() - 1;
        drop(state);
        self.part(lane, 0)
    }

    fn part(&'w self, lane: usize, number: u64) -> Part<'w> {
        lock(&self.state).lanes[lane].iter_mut().for_each(|lane| lane.add(number, None, false));
        Part { merger: self, lane, number, frames: Mutex::default() }
    }

    /// Writes all whose turn has come.
    pub(crate) fn write_ready(&self) {
        self.change(|_| Ok(()));
    }

    /// Does `work`, and then writes all whose turn has come. An error ends the search.
    fn change(&self, work: impl FnOnce(&mut State) -> io::Result<()>) {
        let state = &mut *lock(&self.state);
        if state.error.is_none() {
            state.error = work(state).and_then(|()| self.merge(state)).err();
        }
        if state.error.is_some() {
            self.writer.stop.raise();
        }
    }

    fn merge(&self, State { lanes, spool, merge, .. }: &mut State) -> io::Result<()> {
        let merge = match merge {
            Some(merge) => merge,
            None if self.writer.has_slots() => return Ok(()),
            None => merge.insert(Merge::new(self.writer, lanes)),
        };
        while !self.writer.stop.is_raised()
            && let Some(rank) = merge.earliest(lanes, spool)?
            && let Some(lane) = &mut lanes[merge.ranked[rank]]
        {
            let (tag, bytes) = lane.frame(spool, merge.step)?;
            let is_other_input = merge.last.is_some_and(|last| last != rank);
            if tag.is_gap && is_other_input {
                continue;
            }
            merge.last = Some(rank);
            if is_other_input {
                merge.batch.extend_from_slice(self.separator);
            }
            merge.batch.extend_from_slice(bytes);
            if merge.batch.len() >= LARGEST_STEP {
                merge.write_batch(self.writer);
            }
        }
        merge.write_batch(self.writer);
        Ok(())
    }

    /// All parts must be closed.
    pub(crate) fn finish(&self) -> io::Result<()> {
        lock(&self.state).error.take().map_or(Ok(()), Err)
    }
}

impl Merge {
    fn new(writer: &OrderedWriter<'_>, lanes: &[Option<Box<Lane>>]) -> Merge {
        let mut ranked: Vec<usize> = (0..lanes.len()).filter(|&it| lanes[it].is_some()).collect();
        ranked.sort_by_key(|&it| lanes[it].as_ref().map(|lane| &lane.position));
        Merge {
            output: writer.new_input(),
            by_time: BinaryHeap::new(),
            unknown: (0..ranked.len()).collect(),
            last: None,
            step: (writer.budget / ranked.len().max(1)).clamp(SMALLEST_STEP, LARGEST_STEP),
            ranked,
            batch: Vec::new(),
        }
    }

    /// The rank of the lane whose frame comes next. None if that is not known yet, or all have ended.
    fn earliest(
        &mut self,
        lanes: &mut [Option<Box<Lane>>],
        spool: &mut Spool,
    ) -> io::Result<Option<usize>> {
        while let Some(&rank) = self.unknown.last() {
            let lane = &mut lanes[self.ranked[rank]];
            match lane.as_mut().map(|lane| lane.next(spool, self.step)).transpose()? {
                Some(Next::At(time)) => self.by_time.push(Reverse((time, rank))),
                Some(Next::Unknown) => return Ok(None),
                Some(Next::Nothing) | None => *lane = None,
            }
            self.unknown.pop();
        }
        let earliest = self.by_time.pop().map(|Reverse((_, rank))| rank);
        self.unknown.extend(earliest);
        Ok(earliest)
    }

    fn write_batch<'w>(&mut self, writer: &'w OrderedWriter<'w>) {
        if !self.batch.is_empty() {
            writer.next_slot().write(self.output, &self.batch);
            self.batch.clear();
        }
    }
}

/// A place in a lane, as a [`Slot`](super::Slot) is one in the output. The lane ends when all its parts are dropped.
pub(crate) struct Part<'w> {
    merger: &'w Merger<'w>,
    lane: usize,
    number: u64,
    frames: Mutex<Vec<u8>>,
}

impl<'w> Part<'w> {
    /// A part right after this one, which must be the last that was made in this way.
    pub(crate) fn following(&self) -> Part<'w> {
        self.merger.part(self.lane, self.number + 1)
    }

    pub(crate) fn write(&self, tag: Tag, bytes: &[u8]) {
        let frames = &mut *lock(&self.frames);
        for piece in bytes.chunks(LARGEST_STEP) {
            lane::put_frame(tag, piece, frames);
            if frames.len() >= LARGEST_STEP.min(self.merger.writer.budget) {
                self.pass_on(frames, false);
                frames.clear();
            }
        }
    }

    fn pass_on(&self, frames: &[u8], is_last: bool) {
        self.merger.change(|State { lanes, spool, .. }| {
            let chunk = (!frames.is_empty()).then(|| spool.put(frames)).transpose()?;
            if let Some(lane) = &mut lanes[self.lane] {
                lane.add(self.number, chunk, is_last);
            }
            lanes[self.lane].take_if(|lane| lane.is_void());
            Ok(())
        });
    }
}

impl Drop for Part<'_> {
    fn drop(&mut self) {
        let frames = std::mem::take(self.frames.get_mut().unwrap_or_else(PoisonError::into_inner));
        self.pass_on(&frames, true);
    }
}
