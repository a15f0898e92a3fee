//! The watcher's loop: it waits for events and for searches, and folds changes in by a build.

use std::fs::{File, TryLockError};
use std::io::{self, PipeReader};
use std::os::fd::AsFd;
use std::os::unix::fs::PermissionsExt;
use std::os::unix::net::UnixListener;
use std::path::Path;
use std::thread::{Scope, ScopedJoinHandle};
use std::time::{Duration, Instant};

use rustix::event::{PollFd, PollFlags, Timespec};
use rustix::fs::AtFlags;
use rustix::net::SendFlags;

use super::answer::{self, View};
use super::events::{Alerts, Coverage, Journal, Watches};
use super::{LOCK, Notice, SOCKET};
use crate::build::{Job, indexable_root};
use crate::format::catalog::{Catalog, CatalogId};
use crate::store::{Folder, Store};
use crate::{Error, Figures, Progress};

/// A build starts when the tree has been quiet for so long, or else so long after the first change.
const QUIET: Duration = Duration::from_millis(500);
const LONGEST_DELAY: Duration = Duration::from_secs(10);

/// The same while searches have to do without the watcher. It outlasts a tick of the clock.
const QUIET_AFTER_GAP: Duration = Duration::from_millis(25);

/// After a build it rests so many times as long, which bounds its share of the processor.
const REST: u32 = 10;

/// The time between builds after a failure, and while the system has too few watches.
const RETRY: Duration = Duration::from_secs(60);

impl Store {
    /// Builds the index of the tree at `root`, and keeps it fresh until it is dropped.
    ///
    /// # Errors
    /// The first build fails, the tree has a watcher, or it goes away.
    pub fn watch(&self, root: &Path, tell: &(dyn Fn(Notice<'_>) + Sync)) -> Result<(), Error> {
        crate::system::hold_little_free_memory();
        let root = &indexable_root(root)?;
        let folder = &self.folder_to_write(root)?;
        let sole = folder.create(LOCK).map_err(|error| folder.failed(error))?;
        sole.try_lock().map_err(|error| match error {
            TryLockError::WouldBlock => Error::AlreadyWatched(root.into()),
            TryLockError::Error(error) => folder.failed(error),
        })?;
        let mounts = File::open("/proc/self/mountinfo").map_err(Error::Watch)?;
        let watches = &Watches::new(root, folder).map_err(Error::Watch)?;
        let builder = Builder { store: self, root, folder, watches };
        // The first build is the user's own, and calls for no rest.
        let first = builder.build(&|progress| tell(Notice::Progress(progress)))?;
        let first = Built { duration: Duration::ZERO, ..first };
        let listener = listen(folder).map_err(Error::Watch)?;
        let (earlier, journal, alerts, is_exhausted) = Default::default();
        let (served, rested) = ((first.figures.id, first.view), Instant::now());
        let mut server = Server {
            builder,
            listener,
            mounts,
            tell,
            served,
            earlier,
            journal,
            alerts,
            is_exhausted,
            rested,
        };
        server.take_over(&first);
        tell(Notice::Ready(&first.figures));
        std::thread::scope(|scope| server.run(scope))
    }
}

fn listen(folder: &Folder) -> io::Result<UnixListener> {
    let (_, path) =
        (rustix::fs::unlinkat(folder, SOCKET, AtFlags::empty()), answer::socket_path(folder));
    let listener = UnixListener::bind(&path)?;
    std::fs::set_permissions(path, PermissionsExt::from_mode(0o600))?;
    listener.set_nonblocking(true).map(|()| listener)
}

#[derive(Clone, Copy)]
struct Builder<'a> {
    store: &'a Store,
    root: &'a Path,
    folder: &'a Folder,
    watches: &'a Watches,
}

struct Built {
    figures: Figures,
    view: Option<View>,
    coverage: Coverage,
    duration: Duration,
}

impl Builder<'_> {
    /// A build that had to add watches is followed by a quick second one, for which all are there.
    fn build(self, progress: &(dyn Fn(Progress<'_>) + Sync)) -> Result<Built, Error> {
        let mut built = self.build_once(progress)?;
        if built.coverage == Coverage::Extended {
            let first = std::mem::replace(&mut built, self.build_once(&|_| ())?);
            built.figures.files_read += first.figures.files_read;
            built.duration += first.duration;
        }
        Ok(built)
    }

    fn build_once(self, progress: &(dyn Fn(Progress<'_>) + Sync)) -> Result<Built, Error> {
        let (started, view) = (Instant::now(), View::of(self.root));
        let before_listing = &|directory: &Path| self.watches.add(directory);
        let built =
            Job { before_listing, ..Job::new(self.store, self.root, progress) }.build(self.folder);
        let coverage = self.watches.end_build(built.is_ok());
        Ok(Built { figures: built?, view, coverage, duration: started.elapsed() })
    }
}

struct Server<'a> {
    builder: Builder<'a>,
    listener: UnixListener,
    /// It becomes ready when something is mounted, which causes no other event.
    mounts: File,
    tell: &'a (dyn Fn(Notice<'_>) + Sync),
    /// What the answers are about.
    served: (CatalogId, Option<View>),
    /// The changes that the running build will take in, and those since it started.
    earlier: Journal,
    journal: Journal,
    alerts: Alerts,
    is_exhausted: bool,
    /// No build starts before then.
    rested: Instant,
}

/// A build on its thread. The pipe is closed when it ends.
type Running<'s> = (ScopedJoinHandle<'s, Result<Built, Error>>, PipeReader);

impl<'a> Server<'a> {
    fn run<'s>(&mut self, scope: &'s Scope<'s, 'a>) -> Result<(), Error> {
        let (builder, mut running) = (self.builder, None::<Running<'s>>);
        loop {
            let due = self.due().filter(|_| running.is_none());
            let has_ended = self.wait(running.as_ref().map(|(_, pipe)| pipe), due);
            self.catch_up();
            while let Ok((stream, _)) = self.listener.accept() {
                self.wait(None, Some(Instant::now()));
                self.catch_up();
                self.notice_other_root();
                // A search takes no answer, or a part of one, for a sign to do without.
                if let Some(answer) = self.answer().filter(|_| answer::is_own(&stream)) {
                    let _ = rustix::net::send(
                        &stream,
                        &answer,
                        SendFlags::DONTWAIT | SendFlags::NOSIGNAL,
                    );
                }
            }
            if let Some((thread, _)) = running.take_if(|_| has_ended) {
                match thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)) {
                    Ok(built) => self.take_over(&built),
                    Err(_) if self.is_dropped() => return Ok(()),
                    Err(error @ Error::Store(..)) => self.retry_later(&error),
                    Err(error) => return Err(error),
                }
            }
            if running.is_some() {
                continue;
            }
            if std::mem::take(&mut self.alerts.folder_has_changed) {
                if self.is_dropped() {
                    return Ok(());
                }
                self.notice_other_builds();
            }
            if self.due().is_some_and(|due| due <= Instant::now()) {
                let (pipe, end) = io::pipe().map_err(Error::Watch)?;
                self.earlier.absorb(std::mem::take(&mut self.journal));
                let build = move || (builder.build(&|_| ()), end).0;
                let thread = std::thread::Builder::new().spawn_scoped(scope, build);
                running = Some((thread.map_err(Error::Watch)?, pipe));
            }
        }
    }

    /// Sleeps until there is something to do. Returns whether the `build` has ended.
    fn wait(&mut self, build: Option<&PipeReader>, until: Option<Instant>) -> bool {
        let inputs = [self.builder.watches.inotify.as_fd(), self.listener.as_fd()];
        let inputs = inputs.into_iter().chain(build.map(AsFd::as_fd));
        let mut all = vec![PollFd::new(&self.mounts, PollFlags::PRI)];
        all.extend(inputs.map(|input| PollFd::from_borrowed_fd(input, PollFlags::IN)));
        let left = until.and_then(|it| Timespec::try_from(it.duration_since(Instant::now())).ok());
        let polled = rustix::io::retry_on_intr(|| rustix::event::poll(&mut all, left.as_ref()));
        if polled.is_err() || !all[0].revents().is_empty() {
            self.journal.lose_track();
        }
        all.get(3).is_some_and(|build| !build.revents().is_empty())
    }

    fn catch_up(&mut self) {
        let was_told = self.alerts.has_overflowed;
        self.builder.watches.drain(&mut self.journal, &mut self.alerts);
        if self.alerts.has_overflowed && !was_told {
            (self.tell)(Notice::Overflow);
        }
    }

    fn answer(&self) -> Option<Vec<u8>> {
        let ((catalog, view), Server { earlier, journal, .. }) = (self.served, self);
        let changes = earlier.directories.iter().chain(&journal.directories);
        view.filter(|_| !earlier.has_gap && !journal.has_gap)
            .map(|view| answer::encode((catalog, view), changes))
    }

    /// When the next build should start, if there is anything to take in.
    fn due(&self) -> Option<Instant> {
        let (first, last) = self.journal.times?;
        let quiet = if self.journal.has_gap { QUIET_AFTER_GAP } else { QUIET };
        Some((last + quiet).min(first + LONGEST_DELAY).max(self.rested))
    }

    fn take_over(&mut self, built: &Built) {
        let is_exhausted = built.coverage == Coverage::Exhausted;
        if !std::mem::replace(&mut self.is_exhausted, is_exhausted) && is_exhausted {
            (self.tell)(Notice::WatchLimit);
        }
        (self.served, self.earlier) = ((built.figures.id, built.view), Journal::default());
        self.rested = Instant::now() + if is_exhausted { RETRY } else { built.duration * REST };
        self.alerts.has_overflowed &= self.journal.has_gap;
        if built.coverage != Coverage::Whole {
            self.journal.lose_track();
        }
    }

    /// The failed build may have moved or given back watches, so the journals are no longer whole.
    fn retry_later(&mut self, error: &Error) {
        (self.tell)(Notice::Failed(error));
        self.journal.lose_track();
        self.rested = Instant::now() + RETRY;
    }

    fn is_dropped(&self) -> bool {
        rustix::fs::statat(self.builder.folder, SOCKET, AtFlags::SYMLINK_NOFOLLOW).is_err()
    }

    /// No event tells that a directory above the root was moved, and another tree put in its place.
    fn notice_other_root(&mut self) {
        let (_, view) = self.served;
        if !self.earlier.has_gap && view != View::of(self.builder.root) {
            self.journal.lose_track();
        }
    }

    /// Searches do without the watcher while the catalog is not its own, so it has to build again.
    fn notice_other_builds(&mut self) {
        let current = Catalog::open(self.builder.folder, self.builder.root).ok().flatten();
        let (served, _) = self.served;
        if current.is_none_or(|it| it.id() != served) {
            self.journal.touch();
        }
    }
}
