//! The blocks of one input, from front to back.

use std::io::{self, Seek, SeekFrom};
use std::sync::Arc;

use xgrep_engine::lines::line_start;

use super::archive::Kind;
use super::binary::BinaryRule;
use super::block::Block;
use super::buffer::{Buffer, PAGE};
use super::cut::{Boundary, Cut, Cutter, Reached, Supply};
use super::long_file::{IntoBuffer, LongFile, Reading};
use super::open::{Reader, Source, is_compressed};
use super::pace::Pace;
use super::time::{Timeline, WindowEdges};
use crate::config::{Config, Head, Searcher, Unopened};
use crate::system::{Signal, memory};
use crate::walk::{Input, Origin};

/// After this much binary data that decodes without an error, an input is taken for sound. A block of
/// bzip2, which has its own checksum, holds 900 KB before its runs are written out.
const BINARY_CHECKED: usize = 4 << 20;

/// A window that was found by bisection is mostly short, and then page faults are most of its cost. So for
/// the length of this many blocks it gets no more threads, and blocks no longer than the head.
const SHORT_WINDOW: u64 = 16;

pub(crate) struct BlockSource {
    source: Source,
    /// Takes the place of the source's reader.
    long_file: Option<Arc<LongFile>>,
    /// Whether several threads take its blocks.
    pub(crate) is_shared: bool,
    cutter: Cutter,
    block_size: usize,
    unread: Unread,
    /// The place of the next block in the input.
    offset: u64,
    /// The offset up to which the window is taken to be short, and the size of blocks there.
    short_window: Option<(u64, usize)>,
    is_finished: bool,
    /// The message of the error that ended it.
    failure: Option<String>,
    /// Its head has a NUL byte that makes the search skip the rest.
    is_binary_at_once: bool,
    /// It is a file with a name, and is searched as it is.
    pub(crate) can_be_reread: bool,
    /// What a NUL byte means in it.
    pub(crate) binary: BinaryRule,
    /// The first in the head, if that makes all of the input binary.
    pub(crate) nul_in_head: Option<usize>,
    /// Its head has no NUL byte, or that is no sign of binary data.
    pub(crate) looks_like_text: bool,
    /// In a search by time.
    pub(crate) timeline: Option<Box<Timeline>>,
    /// Whether matches cross lines, and so must not cross the edges of a window.
    cuts_at_window_edges: bool,
    /// It is compressed or an archive, and is searched as it is.
    pub(crate) is_packed: bool,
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
        let mut is_packed = false;
        if let Some(observer) = &searcher.observer {
            let is_compressed =
                may_be_packed && !config.decompress && is_compressed(bytes, &input.path);
            let is_archive =
                may_be_packed && !searcher.opens_archives && Kind::recognise(bytes).is_some();
            is_packed = is_compressed || is_archive;
            observer.head(&Head {
                path: &input.path,
                bytes,
                is_named: input.origin != Origin::Found,
                is_compressed,
                is_archive,
                unopened: Some(bytes)
                    .filter(|_| searcher.opens_archives && input.origin != Origin::Found)
                    .and_then(Unopened::recognise),
                is_skipped: is_binary_at_once,
                goes_on_in_file: can_be_reread && head.end.is_none(),
            });
        }
        // An archive's header shows that its NUL bytes are no damage.
        source.has_checksum = source.has_checksum && Kind::recognise(bytes).is_none();
        let goes_on = head.end.is_none() && !is_binary_at_once;
        let long_file = goes_on.then(|| source.take_long_file(head.count, config.terminator));
        let long_file = long_file.flatten().map(Arc::new);
        let timeline = searcher.by_time.as_ref().filter(|_| !is_binary_at_once).map(|by_time| {
            let about = (input.path.clone(), source.last_change(input));
            let mut timeline = Timeline::new(by_time, config, about, long_file.as_deref());
            let is_all = matches!(head.end, Some(Ok(())));
            let lines =
                if is_all { head.count } else { line_start(bytes, head.count, config.terminator) };
            timeline.learn(&bytes[..lines], is_all);
            Box::new(timeline)
        });
        Ok(BlockSource {
            can_be_reread,
            source,
            long_file,
            timeline,
            cuts_at_window_edges: config.multiline
                && searcher.by_time.as_ref().is_some_and(|by_time| by_time.has_window),
            is_packed,
            is_shared: false,
            short_window: None,
            cutter: Cutter::new(
                config.terminator,
                config.sizes.head,
                binary.has_windows(),
                input.origin == Origin::Stdin,
            ),
            block_size: config.sizes.block,
            unread: Unread { head: Some(head.count), end: head.end, ..Unread::default() },
            offset: 0,
            is_finished: false,
            failure: None,
            is_binary_at_once,
            looks_like_text: nul.is_none(),
            binary,
            nul_in_head: nul.filter(|_| !binary.has_windows()),
        })
    }

    /// Goes to where the window of a sorted file starts, unless the lines before that are `counted`.
    /// Returns the offset of the first block. Only before that block.
    pub(crate) fn skip_to_window(&mut self, config: &Config, is_counted: bool) -> u64 {
        let Some((timeline, file)) = self.timeline.as_mut().zip(self.long_file.as_ref()) else {
            return 0;
        };
        // The bisection also checks the promise, so it is made even where nothing can be skipped.
        let start = timeline.window_start(file, config.context.sides().0, self.block_size);
        if start > 0 && !is_counted {
            log::debug!("the window starts after offset {start}");
            (self.offset, self.unread.head) = (start, None);
            let end = start + SHORT_WINDOW * self.block_size as u64;
            self.short_window = Some((end, self.block_size.min(config.sizes.head.max(1))));
        }
        self.offset
    }

    /// The first bytes of the input, in the `buffer` that they were read into. Only before the first block.
    pub(crate) fn head<'b>(&self, buffer: &'b Buffer) -> &'b [u8] {
        &buffer.bytes()[..self.unread.head.unwrap_or_default()]
    }

    /// Whether more than the head has to be searched. Only before the first block.
    pub(crate) fn may_take_long(&self) -> bool {
        self.unread.end.is_none() && !self.is_binary_at_once
    }

    /// See [`Source::live`].
    pub(crate) fn live(&self) -> Option<&Arc<Signal>> {
        self.source.live()
    }

    /// Whether threads can read its blocks side by side. A stream is read by one at a time.
    pub(crate) fn is_long_file(&self) -> bool {
        self.long_file.is_some()
    }

    /// Whether more threads would so far have slowed it down.
    pub(crate) fn is_better_alone(&self) -> bool {
        self.short_window.is_some()
            || self.source.pace.as_ref().is_some_and(Pace::is_mostly_decoding)
    }

    /// Its length if that is known, or else how much of it has been in blocks.
    pub(crate) fn least_length(&self) -> u64 {
        self.long_file.as_ref().map_or(0, |file| file.length).max(self.offset)
    }

    /// `None` after the last block, or if the read was given up. Calls `before_oversized` before it
    /// lets a block become unusually large.
    ///
    /// A block that comes with a [`Reading`] is not ready until that is finished, which needs no
    /// access to the source.
    pub(crate) fn next(
        &mut self,
        buffer: &mut Buffer,
        mut boundary: Option<&mut (dyn Boundary + '_)>,
        before_oversized: &mut dyn FnMut(),
    ) -> Option<(Block, Option<Reading>)> {
        if self.is_finished {
            return None;
        }
        let (mut timeline, mut edges) = (self.timeline.take(), None);
        let mut reading = (self.long_file.clone())
            .map(|file| Reading::new(file, self.offset, self.unread.head.unwrap_or(0)));
        let probed = reading.as_mut().and_then(|reading| {
            self.probe(reading, buffer, boundary.as_deref_mut(), timeline.as_deref())
        });
        let boundary: Option<&mut dyn Boundary> = match (boundary, timeline.as_deref_mut()) {
            (Some(inner), Some(timeline)) if self.cuts_at_window_edges => {
                Some(edges.insert(WindowEdges { timeline, inner }))
            }
            (Some(boundary), _) => Some(boundary),
            (None, _) => None,
        };
        let read_from = probed.as_ref().map_or(0, |cut| cut.read_from);
        let mut block = match &mut reading {
            Some(reading) => {
                let cut = probed.unwrap_or_else(|| {
                    let supply = &mut IntoBuffer(reading, buffer);
                    let size = self.short_window.map_or(self.block_size, |(_, size)| size);
                    self.cutter.cut(supply, size, boundary, before_oversized)
                });
                let end = if cut.is_last { reading.end.take() } else { None };
                Block::new(reading.start, cut, end)
            }
            None => self.next_of_stream(buffer, boundary, before_oversized),
        };
        if let Some(timeline) = &mut timeline {
            let lines = block.text(buffer).get(read_from..block.length()).unwrap_or_default();
            timeline.pass(&mut block, lines, self.offset == 0);
        }
        self.timeline = timeline;
        self.offset += block.length() as u64;
        self.short_window.take_if(|(end, _)| self.offset >= *end);
        block.stdin_position = self.source.redirected_stdin.as_ref().and_then(|mut stdin| {
            if reading.is_some() { Some(self.offset) } else { stdin.stream_position().ok() }
        });
        // To a decoder, a read that was given up looks like the end of the input, or like damage.
        let is_given_up = self.source.live().is_some_and(|stop| stop.is_raised());
        self.is_finished = block.end.is_some() || is_given_up;
        self.failure =
            block.end.as_ref().and_then(|end| end.as_ref().err()).map(ToString::to_string);
        (!is_given_up).then_some((block, reading))
    }

    /// The next cut of a long file, if threads share it and the block's last lines show all that the
    /// next block needs to know.
    fn probe(
        &self,
        reading: &mut Reading,
        buffer: &mut Buffer,
        boundary: Option<&mut (dyn Boundary + '_)>,
        timeline: Option<&Timeline>,
    ) -> Option<Cut> {
        self.is_shared.then_some(())?;
        let block = &mut IntoBuffer(reading, buffer);
        let cut = self.cutter.cut_by_probes(block, self.block_size, boundary)?;
        let tail = &buffer.bytes()[reading.start..][cut.read_from..cut.length];
        timeline.is_none_or(|timeline| timeline.is_told_by(tail)).then_some(cut)
    }

    fn next_of_stream(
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
        let cut = self.cutter.cut(supply, block_size, boundary, before_oversized);
        let rest = start + cut.length..start + supply.length;
        unread.carry.clear();
        if cut.is_last {
            return Block::new(start, cut, unread.end.take());
        }
        unread.offered -= cut.length;
        if memory::extend(&mut unread.carry, &buffer.bytes()[rest]).is_err() {
            (unread.end, unread.offered) = (Some(Err(memory::exhausted())), 0);
        }
        Block::new(start, cut, None)
    }

    /// Reads on in an input that a search by time has left before its first time, if it has one.
    pub(crate) fn read_to_first_time(&mut self, buffer: &mut Buffer, stop: &Signal) {
        while self.timeline.as_ref().is_some_and(|timeline| !timeline.has_time())
            && !stop.is_raised()
            && self.next(buffer, None, &mut || ()).is_some()
        {}
    }

    /// Reads on in an input that was left as binary, in case its NUL bytes came of damage. A decoder
    /// gives what it makes of damaged data first, and finds the wrong checksum later.
    pub(crate) fn find_damage(&mut self, buffer: &mut Buffer, stop: &Signal) -> Option<io::Error> {
        if !self.source.has_checksum || self.is_finished {
            return self.failure.take().filter(|_| self.source.has_checksum).map(io::Error::other);
        }
        let (mut end, mut binary) = (self.unread.end.take(), 0);
        let room = buffer
            .grow(self.block_size)
            .ok()
            .map(|()| &mut buffer.bytes_mut()[..self.block_size])?;
        while end.is_none() && binary < BINARY_CHECKED && !stop.is_raised() {
            let filled = self.source.fill(room);
            binary += memchr::memchr(0, &room[..filled.count]).map_or(0, |_| filled.count);
            end = filled.end;
        }
        end?.err().filter(|_| !stop.is_raised())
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
        let reached = match &self.unread.end {
            _ if self.length > length => Reached::More,
            Some(end) => Reached::of_end(end),
            None if is_idle => Reached::Idleness,
            None if is_live => Reached::Wait,
            None => Reached::More,
        };
        self.unread.offered = self.length.min(length);
        (&self.buffer.bytes()[self.start..][..self.unread.offered], reached)
    }
}
