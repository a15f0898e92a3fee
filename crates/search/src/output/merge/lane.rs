//! The output of one input on its way through a merge, as *frames*: a [`Tag`], a length and bytes.

use std::collections::{BTreeMap, VecDeque};
use std::io;
use std::sync::{Arc, OnceLock};

use super::spool::{Chunk, Spool};
use crate::config::Time;
use crate::output::Position;

/// What a merge needs to know of some bytes of output.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Tag {
    /// That of their entry. Bytes without one go with those before them, or else with the first entry.
    pub(crate) time: Option<Time>,
    /// They only set a line apart from the input's last, and are not needed after another input's.
    pub(crate) is_gap: bool,
}

/// Two flags, the length and the time.
const HEADER: usize = 2 + size_of::<u32>() + size_of::<Time>();

/// Appends a frame, of less than 4 GiB.
pub(super) fn put_frame(tag: Tag, bytes: &[u8], frames: &mut Vec<u8>) {
    frames.extend([u8::from(tag.time.is_some()), u8::from(tag.is_gap)]);
    frames.extend((bytes.len() as u32).to_ne_bytes());
    frames.extend(tag.time.unwrap_or(0).to_ne_bytes());
    frames.extend_from_slice(bytes);
}

fn read_header(header: &[u8; HEADER]) -> (Tag, usize) {
    let [has_time, is_gap, a, b, c, d, time @ ..] = *header;
    let tag = Tag { time: (has_time != 0).then(|| Time::from_ne_bytes(time)), is_gap: is_gap != 0 };
    (tag, u32::from_ne_bytes([a, b, c, d]) as usize)
}

/// What a lane has next.
pub(super) enum Next {
    /// A frame of this time.
    At(Time),
    /// Its search has yet to say.
    Unknown,
    Nothing,
}

pub(super) struct Lane {
    /// The place of its input in the walk, which decides ties.
    pub(super) position: Position,
    first_time: Arc<OnceLock<Time>>,
    /// By their numbers, the parts that are still open or come after one that is.
    parts: BTreeMap<u64, Waiting>,
    /// The chunks before those, in order. Each has whole frames.
    chunks: VecDeque<Chunk>,
    /// What has been taken out of the spool, and how much of that has been passed on.
    taken: Vec<u8>,
    passed: usize,
    last_time: Option<Time>,
}

#[derive(Default)]
struct Waiting {
    chunks: Vec<Chunk>,
    is_closed: bool,
}

impl Lane {
    pub(super) fn new(position: Position, first_time: Arc<OnceLock<Time>>) -> Lane {
        let (parts, chunks, taken, passed, last_time) = Default::default();
        Lane { position, first_time, parts, chunks, taken, passed, last_time }
    }

    /// Adds to the part with this number, which is open from the first call on until `is_last`.
    pub(super) fn add(&mut self, part: u64, chunk: Option<Chunk>, is_last: bool) {
        let waiting = self.parts.entry(part).or_default();
        waiting.chunks.extend(chunk);
        waiting.is_closed = is_last;
        while let Some(mut first) = self.parts.first_entry() {
            self.chunks.extend(first.get_mut().chunks.drain(..));
            if !first.get().is_closed {
                break;
            }
            first.remove();
        }
    }

    /// Whether its input has ended without output.
    pub(super) fn is_void(&self) -> bool {
        self.parts.is_empty() && self.chunks.is_empty() && self.passed == self.taken.len()
    }

    /// Tries to have `count` bytes that were not passed on. It holds no more than those, or `step`.
    fn take(&mut self, count: usize, spool: &mut Spool, step: usize) -> io::Result<&[u8]> {
        while self.taken.len() - self.passed < count
            && let Some(chunk) = self.chunks.pop_front()
        {
            self.taken.drain(..std::mem::take(&mut self.passed));
            // Neither a long frame nor growth by doubling may leave a thousand lanes with large buffers.
            let size = step.max(count);
            let room = size - self.taken.len();
            self.taken.shrink_to(size);
            self.taken.reserve_exact(room);
            let rest = spool.take(chunk, room, &mut self.taken)?;
            rest.into_iter().for_each(|rest| self.chunks.push_front(rest));
        }
        Ok(&self.taken[self.passed..])
    }

    pub(super) fn next(&mut self, spool: &mut Spool, step: usize) -> io::Result<Next> {
        let header = self.take(HEADER, spool, step)?.first_chunk().map(read_header);
        let time = header
            .and_then(|(tag, _)| tag.time.or(self.last_time).or(self.first_time.get().copied()));
        self.last_time = time.or(self.last_time);
        Ok(match time {
            Some(time) => Next::At(time),
            // An input that has no time at all is left out.
            None if self.parts.is_empty() => Next::Nothing,
            None => Next::Unknown,
        })
    }

    /// The frame whose time [`Lane::next`] has given.
    pub(super) fn frame(&mut self, spool: &mut Spool, step: usize) -> io::Result<(Tag, &[u8])> {
        let header = self.taken[self.passed..].first_chunk().expect("the header has been taken");
        let (tag, length) = read_header(header);
        self.take(HEADER + length, spool, step)?;
        self.passed += HEADER + length;
        Ok((tag, &self.taken[self.passed - length..self.passed]))
    }
}
