//! Archives as work for the pool: each takes the place of a directory whose entries are its members.
//!
//! An archive is taken up in turns. A thread reads a batch of small members, hands the rest of the
//! archive on, and searches the batch, so unpacking and searching overlap in bounded memory. A large
//! member of a tar is searched where it lies, and the archive waits for that.

use std::io::{self, Cursor, Read};
use std::path::PathBuf;
use std::sync::Arc;

use super::Summary;
use super::pool::{Task, Worker};
use super::queue::{FILES_AT_ONCE, Job};
use crate::config::LastChange;
use crate::input::archive::Members;
use crate::input::{Ended, Source, Stream, Unpacked};
use crate::system::Signal;
use crate::walk::{Input, Origin, Problem};

/// The most archives that may lie one inside another. One that holds itself ends here.
const DEEPEST: usize = 8;

/// A member that is shorter is read into memory, and a batch ends when it has as much.
const SMALL: usize = 256 << 10;

/// A member that has not been looked at yet.
pub(super) struct Member {
    input: Input,
    /// The archives round it.
    depth: usize,
    open: Box<dyn FnOnce() -> io::Result<Source> + Send>,
}

/// An archive that is being read.
struct Level {
    path: PathBuf,
    members: Members,
    depth: usize,
    live: Option<Arc<Signal>>,
    /// That of the archive, which stands in for that of a member that has none.
    changed: LastChange,
}

/// What is left of an archive.
pub(super) struct Archive {
    /// Each is read out of a large member of the one before it.
    levels: Vec<Level>,
    /// The next member, if it is large and must wait for the batch before it.
    large: Option<Member>,
}

enum Next {
    /// It does not need the archive any more, and holds this many bytes.
    Independent(Member, usize),
    Large(Member),
}

impl Level {
    fn detach(&self, input: Input, open: Box<dyn FnOnce() -> io::Result<Stream> + Send>) -> Next {
        let depth = self.depth;
        if !self.members.is_sequential {
            let open = Box::new(|| Ok(Source::of_member(open()?, None)));
            return Next::Independent(Member { input, depth, open }, 0);
        }
        let member = |source| Member { input, depth, open: Box::new(|| source) };
        let mut stream = match open() {
            Ok(stream) => stream,
            Err(error) => return Next::Independent(member(Err(error)), 0),
        };
        let mut head = Vec::with_capacity(SMALL / FILES_AT_ONCE);
        let error = stream.by_ref().take(SMALL as u64).read_to_end(&mut head).err();
        let (length, head) = (head.len(), Cursor::new(head));
        if length == SMALL && error.is_none() {
            // Leaving the member early must not give up the reads of the archive.
            let live = self.live.as_ref().map(|live| live.child());
            return Next::Large(member(Ok(Source::of_member(Box::new(head.chain(stream)), live))));
        }
        Next::Independent(
            member(Ok(Source::of_member(Box::new(head.chain(Ended(error))), None))),
            length,
        )
    }

    /// To a decoder, a read that was given up looks like damage.
    fn is_given_up(&self) -> bool {
        self.live.as_ref().is_some_and(|live| live.is_raised())
    }
}

impl<'a> Task<'_, 'a> {
    /// Searches `input`, or puts its members in its place.
    pub(super) fn visit_or_unpack(
        &mut self,
        mut input: Input,
        worker: &mut impl Worker<'a>,
        totals: &mut Summary,
    ) {
        input.is_left_out |= input.origin == Origin::Named
            && self.pool.searcher.only_as_archives.contains(&input.path);
        let source = Source::open(&input, &self.pool.searcher.config, self.pool.stop);
        let member = Member { input, depth: 0, open: Box::new(|| source) };
        self.visit_member(member, worker, totals);
    }

    pub(super) fn visit_member(
        &mut self,
        member: Member,
        worker: &mut impl Worker<'a>,
        totals: &mut Summary,
    ) {
        if let Some(level) = self.look_at(member, worker, totals) {
            self.expect_delay();
            self.expand([Job::Archive(Box::new(Archive { levels: vec![level], large: None }))]);
        }
    }

    /// Gives `member` to the worker, unless it is an archive.
    fn look_at(
        &mut self,
        member: Member,
        worker: &mut impl Worker<'a>,
        totals: &mut Summary,
    ) -> Option<Level> {
        let (Member { input, depth, open }, pool) = (member, self.pool);
        let source = open();
        let live = source.as_ref().ok().and_then(|source| source.live().cloned());
        let changed = source.as_ref().ok().filter(|_| pool.searcher.by_time.is_some());
        let changed = match changed.map(|source| source.last_change(&input)) {
            Some(LastChange::OfFile(time) | LastChange::InArchive(time)) => {
                LastChange::InArchive(time)
            }
            Some(LastChange::Unknown) | None => LastChange::Unknown,
        };
        let _live = live.is_some().then(|| {
            self.expect_delay();
            pool.writer.expect_waits()
        });
        let source = match source.map(|source| source.unpack(&input, pool.searcher)) {
            Ok(Unpacked::Archive(members)) if depth < DEEPEST => {
                log::debug!("{}: unpacked", input.path.display());
                pool.searcher.observer.iter().for_each(|observer| observer.archive(&input.path));
                return Some(Level { path: input.path, members, depth: depth + 1, live, changed });
            }
            Ok(Unpacked::Archive(_)) => {
                let message = format!(
                    "archives are nested deeper than the limit of {DEEPEST}; unpack the outer ones first"
                );
                (pool.complain)(Problem::Input(&input.path, &io::Error::other(message)));
                return None;
            }
            Ok(Unpacked::Unopened(source)) if input.origin != Origin::Found => Ok(source),
            _ if input.is_left_out => return None,
            Ok(Unpacked::Plain(source) | Unpacked::Unopened(source)) => Ok(source),
            Err(error) => Err(error),
        };
        let summary = worker.visit(input, Some(source), self);
        self.count(&summary, totals);
        None
    }

    /// Takes one turn at `archive`.
    pub(super) fn read_archive(
        &mut self,
        mut archive: Box<Archive>,
        worker: &mut impl Worker<'a>,
        totals: &mut Summary,
    ) {
        let pool = self.pool;
        self.expect_delay();
        let is_live = archive.levels.iter().any(|level| level.live.is_some());
        let _live = is_live.then(|| pool.writer.expect_waits());
        // A batch would hold lines back while the writer of a pipe pauses.
        let most = if is_live { 1 } else { FILES_AT_ONCE };
        let (mut batch, mut held) = (Vec::new(), 0);
        while batch.len() < most && held < SMALL && !pool.stop.is_raised() {
            if archive.large.is_some() && !batch.is_empty() {
                break;
            } else if let Some(large) = archive.large.take() {
                archive.levels.extend(self.look_at(large, worker, totals));
                self.expect_delay();
                continue;
            }
            let Some(level) = archive.levels.last_mut() else { break };
            let next = level.members.next().map(|member| {
                member.map(|it| {
                    let input = pool.walker.member(&level.path, &it.name, it.size)?;
                    let in_archive = Some(it.modified.map_or(level.changed, LastChange::InArchive));
                    Some(level.detach(Input { in_archive, ..input }, it.open))
                })
            });
            match next.filter(|_| !level.is_given_up()) {
                None => drop(archive.levels.pop()),
                Some(Err(error)) => (pool.complain)(Problem::Input(&level.path, &error)),
                Some(Ok(None)) => {}
                Some(Ok(Some(Next::Large(member)))) => archive.large = Some(member),
                Some(Ok(Some(Next::Independent(member, length)))) => {
                    batch.push(Job::Member(Box::new(member)));
                    held += length;
                }
            }
        }
        let rest = (!archive.levels.is_empty()).then_some(Job::Archive(archive));
        self.go_on_with(batch, rest);
    }
}
