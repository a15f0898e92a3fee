//! The members of tar and zip files, each as a stream. Nothing is written anywhere.
//!
//! The `tar` and `zip` crates read the headers. Their own readers of members borrow the archive, and
//! so could not go to another thread.

mod recognise;
mod sparse;
mod tape;
mod tar;
mod zip_data;
mod zip_index;
mod zip_stream;

use std::fs::File;
use std::io;
use std::time::{Duration, SystemTime};

use crate::input::Stream;
pub use recognise::holds_archive;
pub(crate) use recognise::{Kind, may_become_archive};
pub(crate) use zip_stream::find_first_member;

/// A file in an archive.
pub(crate) struct Member {
    /// As the archive has it. It is only ever text, and is never looked up on the disk.
    pub(crate) name: Vec<u8>,
    /// Its length, where the archive gives that beforehand.
    pub(crate) size: Option<u64>,
    /// When it was last changed, if the archive says.
    pub(crate) modified: Option<SystemTime>,
    pub(crate) open: Box<dyn FnOnce() -> io::Result<Stream> + Send>,
}

/// The members in order, with an error for each piece of damage between them.
pub(crate) struct Members {
    members: Box<dyn Iterator<Item = io::Result<Member>> + Send>,
    /// Whether each must be done with before the next is asked for. Otherwise they are independent.
    pub(crate) is_sequential: bool,
}

impl Members {
    pub(crate) fn of_stream(kind: Kind, stream: Stream) -> Members {
        let members: Box<dyn Iterator<Item = _> + Send> = match kind {
            Kind::Tar => Box::new(tar::Tar::new(stream)),
            Kind::Zip => Box::new(zip_stream::ZipStream::new(stream)),
        };
        Members { members, is_sequential: true }
    }

    /// Nothing if the file has no index that can be read. `first_member` is where its first local
    /// header is, if that is known.
    pub(crate) fn of_zip_file(file: &File, first_member: Option<usize>) -> Option<Members> {
        zip_index::members(file.try_clone().ok()?, first_member)
    }
}

impl Iterator for Members {
    type Item = io::Result<Member>;

    fn next(&mut self) -> Option<io::Result<Member>> {
        self.members.next()
    }
}

/// The time of a member from its seconds since 1970. Archives that record none have 1970 or, as zip
/// cannot say that, 1980.
fn recorded_time(seconds: u64) -> Option<SystemTime> {
    const START_OF_1981: u64 = 347_155_200;
    SystemTime::UNIX_EPOCH
        .checked_add(Duration::from_secs(seconds))
        .filter(|_| seconds >= START_OF_1981)
}

fn damaged(format: &str, cause: impl std::fmt::Display) -> io::Error {
    io::Error::other(format!("the {format} data is cut short or damaged ({cause})"))
}

#[cfg(test)]
mod tests;
