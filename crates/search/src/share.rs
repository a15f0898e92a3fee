//! Several threads on one input. Each takes a ticket, and with it the next block; they decide
//! and write in the order of the tickets, and do the rest side by side.

use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};

use crate::buffer::{Block, Buffer, Cuts};
use crate::feed::Feed;
use crate::gather::Gather;
use crate::grid::Grid;
use crate::outlet::Batch;
use crate::progress::Progress;
use crate::relay::{Relay, Stage, lock};
use crate::scan::{Digest, Rules};
use crate::scope::Boundary;
use crate::source::Reader;
use crate::worker::{Search, Team, Worker};
use crate::{Flush, Sink, pipe};

/// An input that threads may come to share.
pub(crate) struct Sharing<'a, S> {
    pub(crate) team: &'a Team<'a, S>,
    pub(crate) rules: Rules<'a>,
}

enum Blocks<'a> {
    Grid(Grid<'a>),
    /// Whoever is free reads on. A turn given to a sleeping thread would leave the stream idle.
    Feed(Mutex<&'a mut Gather>),
}

impl Blocks<'_> {
    /// Takes the next ticket, and reads its block.
    fn read(
        &self,
        tickets: &AtomicU64,
        buffer: &mut Buffer,
        boundary: Option<&mut Boundary>,
        before_long_line: impl Fn(u64),
    ) -> (u64, Block) {
        match self {
            Blocks::Grid(grid) => {
                let ticket = tickets.fetch_add(1, Ordering::Relaxed);
                (ticket, grid.block(ticket, buffer, boundary, || before_long_line(ticket)))
            }
            Blocks::Feed(feed) => {
                let mut feed = lock(feed);
                let ticket = tickets.fetch_add(1, Ordering::Relaxed);
                (ticket, feed.next(buffer, boundary, || before_long_line(ticket)))
            }
        }
    }
}

struct Deciding<'a, 'r> {
    progress: &'a mut Progress<'r>,
    on_done: &'a (dyn Fn() + Sync),
}

impl Deciding<'_, '_> {
    fn announce_if_done(&self) {
        if self.progress.done {
            (self.on_done)();
        }
    }
}

impl Stage for Deciding<'_, '_> {
    type Note = Digest;

    fn absorb(&mut self, digest: Digest) {
        self.progress.pass(digest);
        self.announce_if_done();
    }
}

struct Writing<'b, 'o, 'a> {
    batch: &'b mut Batch<'o, 'a>,
    flushes: bool,
}

impl Writing<'_, '_, '_> {
    fn write(&mut self, bytes: &[u8]) {
        self.batch.write(bytes);
        if self.flushes {
            self.batch.flush();
        }
    }
}

impl Stage for Writing<'_, '_, '_> {
    type Note = Vec<u8>;

    fn absorb(&mut self, bytes: Vec<u8>) {
        self.write(&bytes);
    }

    fn is_heavy(bytes: &Vec<u8>) -> bool {
        !bytes.is_empty()
    }
}

impl<S: Sink> Sharing<'_, S> {
    /// Whether each block's output has to leave before the next block is read.
    pub(crate) fn flushes_blocks(&self, feed: &Feed) -> bool {
        match self.rules.config.flush {
            Flush::Eagerly => self.team.alone || feed.source.is_live(),
            Flush::WhenIdle => feed.source.is_live(),
            Flush::WhenFull => false,
        }
    }

    /// Whether more threads would help, `searched` bytes in. `size` caches a file's length.
    pub(crate) fn pays(&self, feed: &Feed, searched: u64, size: &mut Option<u64>) -> bool {
        let config = self.rules.config;
        let least = if self.team.alone {
            config.sizes.shared_alone
        } else {
            config.sizes.shared_among_many
        };
        config.threads > 1
            && match &feed.source.reader {
                Reader::File(file) => {
                    *size.get_or_insert_with(|| file.metadata().map_or(0, |about| about.len()))
                        >= least
                }
                Reader::Stream(_) => {
                    searched >= least && (pipe::CAN_CANCEL || !feed.source.is_live())
                }
            }
    }
}

impl<S: Sink> Search<'_, '_, '_, '_, S> {
    /// Searches from the block after the last that its progress has seen.
    pub(crate) fn share_rest(&mut self, worker: &mut Worker<S>, helpers: &mut Vec<Worker<S>>) {
        let Search { sharing, blocks, progress, batch } = self;
        let Sharing { team, rules } = &*sharing;
        let config = rules.config;
        let writing = Relay::new(Writing { batch, flushes: sharing.flushes_blocks(&blocks.feed) });
        let cancel_read = blocks.feed.source.canceller();
        let blocks = match blocks.feed.source.reader {
            Reader::File(ref file) => Blocks::Grid(Grid {
                file,
                start: progress.offset,
                cell: config.sizes.block,
                cuts: Cuts::new(config, rules.binary),
            }),
            Reader::Stream(_) => Blocks::Feed(Mutex::new(blocks)),
        };
        let done = AtomicBool::new(false);
        let on_done = || {
            done.store(true, Ordering::Relaxed);
            cancel_read();
        };
        let deciding = Relay::new(Deciding { progress, on_done: &on_done });
        let (tickets, matches) = (AtomicU64::new(0), AtomicU64::new(0));

        let search_block = |Worker { buffer, stages, .. }: &mut Worker<S>| {
            // A very long line waits for all before it, so only one is in memory at a time.
            let (ticket, block) =
                blocks.read(&tickets, buffer, stages.boundary(), |ticket| writing.wait_for(ticket));
            let text = &mut buffer.bytes()[block.range];
            let digest = stages.scan(rules, text, block.end);
            let mut turn = None;
            if rules.digest_suffices(&digest) {
                deciding.leave(ticket, digest);
            } else {
                {
                    let turn = deciding.take(ticket);
                    let mut deciding = turn.state();
                    stages.plan(rules, text, digest, deciding.progress);
                    deciding.announce_if_done();
                }
                let counted = stages.format(rules, text, None, &mut |bytes| {
                    turn.get_or_insert_with(|| writing.take(ticket)).state().write(bytes);
                });
                matches.fetch_add(counted, Ordering::Relaxed);
            }
            buffer.release_if_oversized();
            match turn.or_else(|| writing.try_take(ticket)) {
                Some(turn) => turn.state().write(&stages.formatted),
                None => writing.leave(ticket, stages.formatted.clone()),
            }
            stages.formatted.clear();
        };
        let work = |worker: &mut Worker<S>| {
            while !done.load(Ordering::Relaxed) && !team.is_halted() {
                search_block(worker);
            }
            if team.is_halted() {
                cancel_read();
            }
        };

        helpers.resize_with(config.threads - 1, || Worker::new(team));
        std::thread::scope(|scope| {
            for helper in helpers {
                helper.stages.sink.begin(rules.path);
                // If the system has no thread to spare, the others do its share.
                let _ = std::thread::Builder::new().spawn_scoped(scope, || work(helper));
            }
            work(worker);
        });
        deciding.into_state().progress.outcome.matches += matches.into_inner();
    }
}
