//! The threads of a run. The caller's is the first, and others start only when there is work.

use std::io;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex};
use std::thread::Scope;

use super::Summary;
use super::queue::{Job, Queue, Shared, Siblings, Work};
use super::sequencer::{InputSearch, Tail};
use crate::config::Searcher;
use crate::input::{BlockSource, LargeBuffers, Source};
use crate::output::{Merger, OrderedWriter, Outlet, Position};
use crate::system::{self, Signal, lock};
use crate::walk::{Complain, Input, Inputs, Resolved, Walker};

/// The tasks between two looks at whether files come from the disk.
const TASKS_BETWEEN_LOOKS: u64 = 8;

/// They do if this many blocks of 512 bytes were read since the last look. A few files that have
/// left the page cache are not worth the caches of another thread.
const BLOCKS_FROM_DISK: u64 = 512;

/// What one thread does with inputs.
pub(super) trait Worker<'a> {
    /// The input is `opened` already if it had to be looked into.
    fn visit(
        &mut self,
        input: Input,
        opened: Option<io::Result<Source>>,
        task: &mut Task<'_, 'a>,
    ) -> Summary;

    /// Takes blocks of an input that another worker has shared.
    fn help(&mut self, _: &InputSearch<'a>, _: &Pool<'a>) {}
}

pub(super) struct Pool<'a> {
    pub(super) writer: &'a OrderedWriter<'a>,
    /// Takes the output of the inputs in the writer's place, if they are merged by time.
    pub(super) merger: Option<&'a Merger<'a>>,
    /// Raised when the whole run is to end.
    pub(super) stop: &'a Signal,
    pub(super) complain: Complain<'a>,
    pub(super) searcher: &'a Searcher,
    pub(super) walker: Walker<'a>,
    pub(super) large_buffers: LargeBuffers,
    queue: Queue<'a>,
    totals: Mutex<Summary>,
    blocks_read_from_disk: AtomicU64,
}

impl<'a> Pool<'a> {
    pub(super) fn new(
        searcher: &'a Searcher,
        inputs: &'a Inputs,
        (writer, merger): (&'a OrderedWriter<'a>, Option<&'a Merger<'a>>),
        stop: &'a Signal,
        complain: Complain<'a>,
    ) -> Pool<'a> {
        let is_ordered = merger.is_some() || inputs.sort.is_some() || !inputs.has_directory();
        let queue = Queue::new(searcher.config.threads, is_ordered.then_some(writer));
        let (mut walker, totals) =
            (Walker::new(inputs, searcher.conventions, complain), Mutex::default());
        walker.gives_left_out = searcher.opens_archives;
        let blocks_read_from_disk = AtomicU64::new(u64::MAX);
        Pool {
            writer,
            merger,
            stop,
            complain,
            searcher,
            walker,
            large_buffers: LargeBuffers::new(searcher.config.threads),
            queue,
            totals,
            blocks_read_from_disk,
        }
    }

    pub(super) fn run<W: Worker<'a>>(&self, new_worker: &(impl Fn() -> W + Sync)) -> Summary {
        let entries = self.walker.roots().into_iter().map(Job::Walk).collect();
        self.queue.push(Siblings { parent: Position::default(), index: 0, entries });
        std::thread::scope(|scope| self.work(scope, new_worker));
        *lock(&self.totals)
    }

    fn work<'s, W: Worker<'a>>(
        &'s self,
        scope: &'s Scope<'s, '_>,
        new_worker: &'s (impl Fn() -> W + Sync),
    ) {
        let _stops_all = StopOnExit(self);
        let recruit = &|| {
            let start =
                || std::thread::Builder::new().spawn_scoped(scope, || self.work(scope, new_worker));
            if self.queue.wants_thread() && start().is_err() {
                log::debug!("the system has no more threads to give");
                self.queue.thread_did_not_start();
            }
        };
        let (mut worker, mut totals, mut tasks) = (new_worker(), Summary::default(), 0);
        while !self.stop.is_raised()
            && let Some(work) = self.queue.take()
        {
            recruit();
            match work {
                Work::Entries(siblings, slot) => {
                    Task { pool: self, recruit, siblings, slot }.run(&mut worker, &mut totals);
                    // The task may have been the last that could bring another input.
                    self.merger.iter().for_each(|merger| merger.write_ready());
                }
                Work::Help(search) => worker.help(&search, self),
            }
            tasks += 1;
            if tasks % TASKS_BETWEEN_LOOKS == 0 {
                self.grow_if_reading_from_disk();
            }
        }
        lock(&self.totals).add(&totals);
    }

    /// A disk answers several reads at once, so it takes more threads than cores to keep it busy.
    fn grow_if_reading_from_disk(&self) {
        if self.searcher.threads_for_disk > self.searcher.config.threads {
            let blocks = system::blocks_read_from_disk();
            let before = self.blocks_read_from_disk.swap(blocks, Ordering::Relaxed);
            if blocks.saturating_sub(before) >= BLOCKS_FROM_DISK {
                self.queue.allow_thread(self.searcher.threads_for_disk);
            }
        }
    }
}

/// A thread leaves only when all is done, the run is stopped, or it panics. In each case no other
/// thread may be left waiting.
struct StopOnExit<'p, 'a>(&'p Pool<'a>);

impl Drop for StopOnExit<'_, '_> {
    fn drop(&mut self) {
        self.0.stop.raise();
        self.0.queue.close();
    }
}

/// The entries that a thread has taken, and their place in the output.
pub(super) struct Task<'t, 'a> {
    pub(super) pool: &'t Pool<'a>,
    pub(super) slot: Tail<'a>,
    recruit: &'t dyn Fn(),
    /// Those that come after the current one.
    siblings: Siblings,
}

impl<'a> Task<'_, 'a> {
    fn run(mut self, worker: &mut impl Worker<'a>, totals: &mut Summary) {
        let pool = self.pool;
        while !pool.stop.is_raised()
            && let Some(entry) = self.siblings.entries.pop_front()
        {
            self.siblings.index += 1;
            match entry {
                Job::Walk(entry) => match pool.walker.resolve(entry) {
                    Some(Resolved::Input(input)) if pool.searcher.opens_archives => {
                        self.visit_or_unpack(input, worker, totals);
                    }
                    Some(Resolved::Input(input)) => {
                        let summary = worker.visit(input, None, &mut self);
                        self.count(&summary, totals);
                    }
                    Some(Resolved::Directory(directory)) => {
                        self.expect_delay();
                        self.expand(pool.walker.list(&directory).into_iter().map(Job::Walk));
                    }
                    None => {}
                },
                Job::Member(member) => self.visit_member(*member, worker, totals),
                Job::Archive(archive) => self.read_archive(archive, worker, totals),
            }
        }
    }

    pub(super) fn count(&self, summary: &Summary, totals: &mut Summary) {
        totals.add(summary);
        if totals.success && self.pool.searcher.config.stop_at_success {
            self.pool.stop.raise();
        }
    }

    /// Says that the current entry may take long, so that the others do not wait for it.
    pub(super) fn expect_delay(&mut self) {
        if !self.siblings.entries.is_empty() {
            let Siblings { parent, index, entries } = &mut self.siblings;
            let entries = std::mem::take(entries);
            self.pool.queue.push(Siblings { parent: parent.clone(), index: *index, entries });
            (self.recruit)();
        }
        if !self.pool.queue.is_ordered() {
            self.slot = Tail::default();
        }
    }

    /// Says that the current entry may wait for a writer. A merge needs a line of every input before
    /// it prints one, so there the others get a thread in this one's place.
    pub(super) fn expect_waits(&mut self) {
        self.expect_delay();
        if self.pool.merger.is_some() {
            self.pool.queue.allow_thread(usize::MAX);
            (self.recruit)();
        }
    }

    /// The place for the output of `input`, the current entry or a member of it. It must
    /// be given back after use.
    pub(super) fn take_slot(&mut self, input: &Input, source: &BlockSource) -> Tail<'a> {
        let Some(merger) = self.pool.merger else { return std::mem::take(&mut self.slot) };
        let first_time = source.timeline.as_ref().map(|timeline| timeline.first_time.clone());
        let lane = merger.lane(self.position(), first_time.unwrap_or_default());
        // The merge waits while a task holds a slot, which it needs only if it can bring more inputs.
        if input.in_archive.is_none() && self.siblings.entries.is_empty() {
            self.slot = Tail::default();
        }
        Tail::new(Some(Outlet::ByTime(lane)))
    }

    pub(super) fn give_back(&mut self, slot: Tail<'a>) {
        if self.pool.merger.is_none() {
            self.slot = slot;
        }
    }

    /// Puts `entries` in the place of the current one, for any thread to take.
    pub(super) fn expand(&mut self, entries: impl IntoIterator<Item = Job>) {
        debug_assert!(self.siblings.entries.is_empty(), "later entries would be printed first");
        self.pool.queue.push(Siblings {
            parent: self.position(),
            index: 0,
            entries: entries.into_iter().collect(),
        });
    }

    /// Makes `batch` this thread's next entries, and hands what comes after them to any thread.
    pub(super) fn go_on_with(&mut self, batch: Vec<Job>, rest: Option<Job>) {
        debug_assert!(self.siblings.entries.is_empty(), "later entries would be printed first");
        let Siblings { parent, index, .. } = &self.siblings;
        let entries = rest.into_iter().collect();
        self.pool.queue.push(Siblings {
            parent: parent.clone(),
            index: index + batch.len(),
            entries,
        });
        self.siblings.entries = batch.into();
        (self.recruit)();
    }

    /// Lets other threads take blocks of the current input, until it is withdrawn.
    pub(super) fn share(&self, search: &Arc<InputSearch<'a>>, is_urgent: bool) {
        self.pool.queue.share(Shared {
            position: self.position(),
            search: search.clone(),
            is_urgent,
        });
        (self.recruit)();
    }

    pub(super) fn withdraw(&self, search: &Arc<InputSearch<'a>>) {
        self.pool.queue.withdraw(search);
    }

    fn position(&self) -> Position {
        self.siblings.position_of(self.siblings.index - 1)
    }
}
