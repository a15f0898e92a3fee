//! The blocks of one input, from front to back: read into a buffer, or straight from a map.

use std::io::{self, Seek, SeekFrom};
use std::ops::RangeInclusive;
use std::sync::Arc;

use super::archive::Kind;
use super::binary::BinaryRule;
use super::block::{Block, MappedRange};
use super::buffer::{Buffer, PAGE};
use super::cut::{Boundary, Cut, Cutter, Reached, Supply};
use super::open::{Reader, Source, is_compressed};
use super::pace::Pace;
use crate::config::{Head, MemoryMaps, Searcher};
use crate::system::{Map, Signal};
use crate::walk::{Input, Origin};

/// A file is mapped from this many times the size at which threads share it. Below that, making
/// the map costs more than the copy that it saves.
const MAPPED_FROM: u64 = 4;

/// A block of a map is up to this many times as large as one that is read, since each costs a
/// system call that interrupts the other threads.
const MAPPED_BLOCK: usize = 8;

/// Blocks shrink again when they have more selected lines than this, which each take memory.
const MOST_SELECTED_IN_BLOCK: usize = 16 << 10;

pub(crate) struct BlockSource {
    source: Source,
    cutter: Cutter,
    block_size: usize,
    block_sizes: RangeInclusive<usize>,
    map: Option<Arc<Map>>,
    unread: Unread,
    /// The place of the next block in the input.
    offset: u64,
    is_finished: bool,
    /// Its head has a NUL byte that makes the search skip the rest.
    is_binary_at_once: bool,
    /// It is a file with a name, and is searched as it is.
    pub(crate) can_be_reread: bool,
    /// What a NUL byte means in it.
    pub(crate) binary: BinaryRule,
    /// The first in the head, if that makes all of the input binary.
    pub(crate) nul_in_head: Option<usize>,
    /// The length of a long file that is searched as it is, or else 0.
    length: u64,
}

/// What has been read and is in no block yet.
#[derive(Default)]
struct Unread {
    /// The length of the head, while that is still in the buffer of the thread that read it.
    head: Option<usize>,
    carry: Vec<u8>,
    /// How many of these bytes the cutter has seen.
    offered: usize,
    end: Option<io::Result<()>>,
}

impl BlockSource {
    /// Reads the head of the input. The first block must be taken with the same `buffer`.
    pub(crate) fn new(
        mut source: Source,
        input: &Input,
        searcher: &Searcher,
        buffer: &mut Buffer,
    ) -> io::Result<BlockSource> {
        let config = &searcher.config;
        let head = source.read_head(input, searcher, buffer)?;
        let file = if let Reader::File(file) = &source.reader { Some(file) } else { None };
        let mut binary = BinaryRule::of(searcher, input.origin, file.is_some());
        let bytes = &buffer.bytes()[..head.count];
        let nul = if binary == BinaryRule::Text { None } else { memchr::memchr(0, bytes) };
        // Most files of a tree are ASCII at the start and have no NUL, and then no format need be tried.
        let may_be_packed = binary == BinaryRule::Text
            || nul.is_some()
            || !bytes.first_chunk::<32>().is_some_and(|start| start.is_ascii());
        if head.end.is_some() && nul.is_none() {
            binary = BinaryRule::Text;
        }
        let is_binary_at_once = nul.is_some() && binary.skips();
        let can_be_reread = file.is_some() && input.origin != Origin::Stdin;
        if let Some(observer) = &searcher.observer {
            observer.head(&Head {
                path: &input.path,
                bytes,
                is_named: input.origin != Origin::Found,
                is_compressed: may_be_packed
                    && !config.decompress
                    && is_compressed(bytes, &input.path),
                is_archive: may_be_packed
                    && !searcher.opens_archives
                    && Kind::recognise(bytes).is_some(),
                is_skipped: is_binary_at_once,
                goes_on_in_file: can_be_reread && head.end.is_none(),
            });
        }
        Ok(BlockSource {
            can_be_reread,
            source,
            cutter: Cutter::new(
                config.terminator,
                config.sizes.head,
                binary.has_windows(),
                input.origin == Origin::Stdin,
            ),
            block_size: config.sizes.block,
            block_sizes: config.sizes.block..=config.sizes.block,
            map: None,
            unread: Unread { head: Some(head.count), end: head.end, ..Unread::default() },
            offset: 0,
            is_finished: false,
            is_binary_at_once,
            binary,
            nul_in_head: nul.filter(|_| !binary.has_windows()),
            length: 0,
        })
    }

    /// Whether more than the head has to be searched. Only before the first block.
    pub(crate) fn may_take_long(&self) -> bool {
        self.unread.end.is_none() && !self.is_binary_at_once
    }

    /// See [`Source::live`].
    pub(crate) fn live(&self) -> Option<&Arc<Signal>> {
        self.source.live()
    }

    /// Takes the blocks from a map if the input is a large file. Returns whether it does.
    pub(crate) fn map_if_large(&mut self, searcher: &Searcher, origin: Origin) -> bool {
        let Reader::File(file) = &self.source.reader else { return false };
        self.length = file.metadata().map_or(0, |about| about.len());
        let sizes = searcher.config.sizes;
        // In a tree the other threads are busy, and each release of pages would interrupt them.
        let least = match origin {
            Origin::Found => sizes.shared_among_many,
            Origin::Named | Origin::Stdin => sizes.shared_alone.saturating_mul(MAPPED_FROM),
        };
        if self.length >= least
            && searcher.memory_maps != MemoryMaps::Never
            && let Ok(map) = Map::new(file)
        {
            // Each thread should get several blocks, or one would be left with much at the end.
            // Where a search leaves standard input must not depend on the threads.
            let share =
                if self.source.redirected_stdin.is_some() { 0 } else { map.bytes().len() / 32 };
            let least = self.block_size;
            self.block_sizes = least..=share.clamp(least, MAPPED_BLOCK * least);
            (self.map, self.unread) = (Some(Arc::new(map)), Unread::default());
        }
        self.map.is_some()
    }

    /// Fits the size of the next block to how many lines were selected in a recent one.
    pub(crate) fn adapt_to(&mut self, selected: usize) {
        let size = match selected / (MOST_SELECTED_IN_BLOCK / 2) {
            0 => self.block_size * 2,
            1 => self.block_size,
            _ => self.block_size / 2,
        };
        self.block_size = size.clamp(*self.block_sizes.start(), *self.block_sizes.end());
    }

    /// Whether more threads would so far have slowed it down.
    pub(crate) fn is_better_alone(&self) -> bool {
        self.source.pace.as_ref().is_some_and(Pace::is_mostly_decoding)
    }

    /// Its length if that is known, or else how much of it has been in blocks.
    pub(crate) fn least_length(&self) -> u64 {
        self.length.max(self.offset)
    }

    /// `None` after the last block, or if the read was given up. Calls `before_oversized` before it
    /// lets a block become unusually large.
    pub(crate) fn next(
        &mut self,
        buffer: &mut Buffer,
        mut boundary: Option<&mut (dyn Boundary + '_)>,
        before_oversized: &mut dyn FnMut(),
    ) -> Option<Block> {
        if self.is_finished {
            return None;
        }
        let mut block = match self.next_mapped(boundary.as_deref_mut(), before_oversized) {
            Some(block) => block,
            None => self.next_read(buffer, boundary, before_oversized),
        };
        self.offset += (block.text(buffer).len() - block.lookahead) as u64;
        block.stdin_position = self.source.redirected_stdin.as_ref().and_then(|mut stdin| {
            if block.is_mapped() { Some(self.offset) } else { stdin.stream_position().ok() }
        });
        // To a decoder, a read that was given up looks like the end of the input, or like damage.
        let is_given_up = self.source.live().is_some_and(|stop| stop.is_raised());
        self.is_finished = block.end.is_some() || is_given_up;
        (!is_given_up).then_some(block)
    }

    fn next_mapped(
        &mut self,
        boundary: Option<&mut (dyn Boundary + '_)>,
        before_oversized: &mut dyn FnMut(),
    ) -> Option<Block> {
        let (map, start) = (self.map.clone()?, self.offset as usize);
        let supply = &mut Mapped { map: &map, start };
        let cut = self.cutter.cut(supply, self.block_size, boundary, before_oversized);
        let length = map.bytes().len() as u64;
        let has_grown = || map.file().metadata().is_ok_and(|about| about.len() > length);
        if cut.is_last
            && (map.first_fault().is_some() || has_grown())
            && map.file().seek(SeekFrom::Start(self.offset)).is_ok()
        {
            // The file is no longer the one that was mapped, so the rest of it is read.
            self.map = None;
            return None;
        }
        Some(Block {
            buffered: None,
            mapped: Some(MappedRange { map, range: start..start + cut.length + cut.lookahead }),
            lookahead: cut.lookahead,
            windows: cut.windows,
            long_line: cut.long_line,
            end: cut.is_last.then_some(Ok(())),
            stdin_position: None,
        })
    }

    fn next_read(
        &mut self,
        buffer: &mut Buffer,
        boundary: Option<&mut (dyn Boundary + '_)>,
        before_oversized: &mut dyn FnMut(),
    ) -> Block {
        let unread = &mut self.unread;
        // Each byte has the place in a page that it has in the file, which makes the copy faster.
        let start = self.offset as usize % PAGE;
        let length = unread.head.take().unwrap_or_else(|| {
            let end = start + unread.carry.len();
            if let Err(error) = buffer.grow(end) {
                (unread.end, unread.offered) = (Some(Err(error)), 0);
                return 0;
            }
            buffer.bytes_mut()[start..end].copy_from_slice(&unread.carry);
            unread.carry.len()
        });
        let (source, block_size) = (&mut self.source, self.block_size);
        let supply = &mut Buffered { source, unread, buffer, start, length, block_size };
        let Cut { length, lookahead, windows, long_line, is_last } =
            self.cutter.cut(supply, block_size, boundary, before_oversized);
        let (end, read_to) = (start + length, start + supply.length);
        unread.carry.clear();
        if !is_last {
            unread.carry.extend_from_slice(&buffer.bytes()[end..read_to]);
            unread.offered -= length;
        }
        let last = if is_last { unread.end.take() } else { None };
        Block {
            buffered: Some(start..end + lookahead),
            mapped: None,
            lookahead,
            windows,
            long_line,
            end: last,
            stdin_position: None,
        }
    }

    /// Closes the input. Standard input is left at `stdin_position`, whatever was read ahead.
    pub(crate) fn close(self, stdin_position: Option<u64>) {
        let Source { reader, redirected_stdin, .. } = self.source;
        drop(reader);
        if let (Some(mut stdin), Some(position)) = (redirected_stdin, stdin_position) {
            let _ = stdin.seek(SeekFrom::Start(position));
        }
    }
}

struct Mapped<'a> {
    map: &'a Map,
    start: usize,
}

impl Supply for Mapped<'_> {
    fn reach(&mut self, length: usize) -> (&[u8], Reached) {
        let rest = &self.map.bytes()[self.start..];
        // After a fault there is no line end in all the rest.
        let is_cut = self.map.first_fault().is_some_and(|fault| fault < self.start + length);
        let reached = if rest.len() <= length || is_cut { Reached::End } else { Reached::More };
        (&rest[..length.min(rest.len())], reached)
    }
}

struct Buffered<'a> {
    source: &'a mut Source,
    unread: &'a mut Unread,
    buffer: &'a mut Buffer,
    /// The place of the block in the buffer, and how much of the input is there.
    start: usize,
    length: usize,
    block_size: usize,
}

impl Supply for Buffered<'_> {
    fn reach(&mut self, length: usize) -> (&[u8], Reached) {
        let is_live = self.source.live.is_some();
        let has_new = self.length > self.unread.offered;
        let mut is_idle = false;
        if self.length < length && self.unread.end.is_none() && !(is_live && has_new) {
            let wanted = if is_live { length.max(self.length + self.block_size) } else { length };
            let room = self.start + self.length..self.start + wanted;
            match self.buffer.grow(room.end) {
                Ok(()) => {
                    let filled = self.source.fill(&mut self.buffer.bytes_mut()[room]);
                    (self.length, self.unread.end) = (self.length + filled.count, filled.end);
                    is_idle = filled.count == 0;
                }
                Err(error) => self.unread.end = Some(Err(error)),
            }
        }
        let reached = match self.unread.end {
            _ if self.length > length => Reached::More,
            Some(Ok(())) => Reached::End,
            Some(Err(_)) => Reached::Error,
            None if is_idle => Reached::Idleness,
            None if is_live => Reached::Wait,
            None => Reached::More,
        };
        self.unread.offered = self.length.min(length);
        (&self.buffer.bytes()[self.start..][..self.unread.offered], reached)
    }
}
