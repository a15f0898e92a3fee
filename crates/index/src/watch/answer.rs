//! The watcher's answer, and how a search gets it. To connect is to ask.

use std::ffi::OsStr;
use std::io::{self, Read};
use std::os::fd::{AsFd, AsRawFd};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::net::UnixStream;
use std::path::{Component, Path, PathBuf};
use std::time::{Duration, Instant};

use rustix::event::{PollFd, PollFlags, Timespec};
use rustix::io::Errno;
use rustix::net::{AddressFamily, SocketAddrUnix, SocketFlags, SocketType};

use super::{ChangedPaths, Extent, SOCKET, Watcher};
use crate::format::bytes::{Put, Reader};
use crate::format::catalog::CatalogId;
use crate::store::Folder;
use crate::system::hash_of;

/// How long a search waits.
const PATIENCE: Duration = Duration::from_millis(50);

/// The most bytes of paths in an answer, which has to fit into a socket's buffer.
pub(super) const LONGEST_PATHS: usize = 128 << 10;

/// The first byte of an answer that has the changes. Another way to write them needs another value.
const CHANGES: u8 = 1;

/// The tree as a process sees it. One in a container may find other files under the same paths.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct View(u64);

impl View {
    #[allow(clippy::unnecessary_cast, reason = "the types differ between processors")]
    pub(super) fn of(root: &Path) -> Option<View> {
        let (root, mounts) =
            (rustix::fs::stat(root).ok()?, rustix::fs::stat("/proc/self/ns/mnt").ok()?);
        Some(View(hash_of([root.st_dev as u64, root.st_ino as u64, mounts.st_ino as u64])))
    }
}

/// A path that is short enough for a socket, however long the folder's is.
pub(super) fn socket_path(folder: &Folder) -> PathBuf {
    format!("/proc/self/fd/{}/{SOCKET}", folder.as_fd().as_raw_fd()).into()
}

pub(super) fn is_own(peer: &UnixStream) -> bool {
    rustix::net::sockopt::socket_peercred(peer).is_ok_and(|it| it.uid == rustix::process::geteuid())
}

/// That the tree is as the catalog has it, but for `changes`.
pub(super) fn encode<'a>(
    (catalog, view): (CatalogId, View),
    changes: impl Iterator<Item = (&'a PathBuf, &'a Extent)> + Clone,
) -> Vec<u8> {
    let mut out = vec![CHANGES];
    out.word(catalog.0);
    out.word(view.0);
    out.number(changes.clone().count() as u64);
    for (path, extent) in changes {
        out.string(path.as_os_str().as_bytes());
        out.push((*extent == Extent::Subtree).into());
    }
    out
}

/// `None` for an answer that is empty, cut short, or about another catalog or view.
fn decode(bytes: &[u8], (catalog, view): (CatalogId, View)) -> Option<ChangedPaths> {
    let bytes = &mut Reader(bytes);
    ((bytes.byte()?, bytes.word()?, bytes.word()?) == (CHANGES, catalog.0, view.0)).then_some(())?;
    bytes.list(|bytes| {
        let path = Path::new(OsStr::from_bytes(bytes.string()?));
        let extent = if bytes.byte()? == 0 { Extent::Entries } else { Extent::Subtree };
        path.components()
            .all(|it| matches!(it, Component::Normal(_)))
            .then(|| (path.into(), extent))
    })
}

/// Where the tree at `root` differs from `catalog`, as of now.
pub(crate) fn ask(
    folder: &Folder,
    root: &Path,
    catalog: CatalogId,
) -> Result<ChangedPaths, Watcher> {
    let deadline = Instant::now() + PATIENCE;
    let stream = match connect(folder) {
        Ok(stream) if is_own(&stream) => stream,
        // Earlier searches have filled its queue.
        Err(Errno::AGAIN) => return Err(Watcher::Silent),
        _ => return Err(Watcher::Absent),
    };
    let view = View::of(root).ok_or(Watcher::Unsure)?;
    let bytes = read_until(&stream, deadline).ok_or(Watcher::Silent)?;
    decode(&bytes, (catalog, view)).ok_or(Watcher::Unsure)
}

fn connect(folder: &Folder) -> Result<UnixStream, Errno> {
    // Most trees have no watcher, and this is quicker than to make a socket.
    rustix::fs::statat(folder, SOCKET, rustix::fs::AtFlags::SYMLINK_NOFOLLOW)?;
    let flags = SocketFlags::NONBLOCK | SocketFlags::CLOEXEC;
    let socket = rustix::net::socket_with(AddressFamily::UNIX, SocketType::STREAM, flags, None)?;
    rustix::net::connect(&socket, &SocketAddrUnix::new(socket_path(folder))?)?;
    Ok(socket.into())
}

/// All that `stream` gives, if it ends before the `deadline`.
fn read_until(mut stream: &UnixStream, deadline: Instant) -> Option<Vec<u8>> {
    let mut bytes = Vec::new();
    loop {
        let left = Timespec::try_from(deadline.checked_duration_since(Instant::now())?).ok()?;
        let _ = rustix::event::poll(&mut [PollFd::new(stream, PollFlags::IN)], Some(&left));
        match stream.by_ref().take(2 * LONGEST_PATHS as u64).read_to_end(&mut bytes) {
            Err(error) if error.kind() == io::ErrorKind::WouldBlock => {}
            ended => return ended.ok().map(|_| bytes),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_answer_counts_only_if_it_is_whole_and_about_the_same_catalog_and_view() {
        let changes = vec![("".into(), Extent::Entries), ("a/b".into(), Extent::Subtree)];
        let about = (CatalogId(7), View(9));
        let bytes = encode(about, changes.iter().map(|(path, extent)| (path, extent)));
        assert_eq!(decode(&bytes, about), Some(changes));
        assert_eq!(decode(&bytes, (CatalogId(8), View(9))), None);
        assert_eq!(decode(&bytes, (CatalogId(7), View(8))), None);
        assert!((0..bytes.len()).all(|length| decode(&bytes[..length], about).is_none()));
    }
}
