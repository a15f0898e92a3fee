//! Where indexes are kept. Each tree has a folder, named by a hash of its path, that only its owner
//! can enter. The folder is checked once it is open, and its files are reached through that
//! descriptor, so nobody can swap it meanwhile.

use std::ffi::OsString;
use std::fs::{DirBuilder, File};
use std::io;
use std::os::fd::{AsFd, BorrowedFd, OwnedFd};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::DirBuilderExt;
use std::path::{Path, PathBuf};

use rustix::fs::{AtFlags, FlockOperation, Mode, OFlags, Stat};
use rustix::io::Errno;
use twox_hash::XxHash3_64;

use crate::system::{self, READ_REGULAR};
use crate::{Error, Unusable};

/// The directory that holds the indexes of a user's trees.
#[derive(Clone, Debug)]
pub struct Store {
    path: PathBuf,
    /// The user's home directory, if the store is in the cache directory and was not chosen.
    home: Option<PathBuf>,
}

impl Store {
    /// The store in this directory, which need not exist yet.
    pub fn at(path: impl Into<PathBuf>) -> Store {
        Store { path: path.into(), home: None }
    }

    /// The one that `XGREP_INDEX_DIR` names, or else the one in the user's cache directory.
    pub fn from_environment() -> Option<Store> {
        let variable = |name| std::env::var_os(name).map(PathBuf::from);
        if let Some(path) = variable("XGREP_INDEX_DIR").filter(|it| !it.as_os_str().is_empty()) {
            return Some(Store::at(path));
        }
        let absolute = |name| variable(name).filter(|path| path.is_absolute());
        let in_home = if cfg!(target_os = "macos") { "Library/Caches" } else { ".cache" };
        let cache = absolute("XDG_CACHE_HOME").or_else(|| Some(absolute("HOME")?.join(in_home)))?;
        Some(Store { path: cache.join("xgrep/index"), home: absolute("HOME") })
    }

    pub(crate) fn path(&self) -> &Path {
        &self.path
    }

    fn folder_path(&self, root: &Path) -> PathBuf {
        self.path.join(format!("{:016x}", XxHash3_64::oneshot(root.as_os_str().as_bytes())))
    }

    /// The folder for the tree with this canonical `root`, if there is one.
    pub(crate) fn folder(&self, root: &Path) -> Result<Option<Folder>, Unusable> {
        let Some(folder) = Folder::open(self.folder_path(root))? else { return Ok(None) };
        check_private(&folder.stat)?;
        Ok(Some(folder))
    }

    /// The same for a build, which makes it, or empties one that others could have written to.
    pub(crate) fn folder_to_write(&self, root: &Path) -> Result<Folder, Error> {
        let home = self.home.as_deref().map(resolved);
        // An index of the whole home directory has nowhere else to go.
        if resolved(&self.path).starts_with(root)
            && !home.as_ref().is_some_and(|it| it.starts_with(root))
        {
            return Err(Error::InsideTree(self.path.clone()));
        }
        // Under `sudo`, this would make a cache directory that its own user cannot enter.
        let is_foreign =
            |home: &PathBuf| rustix::fs::stat(home).is_ok_and(|it| check_owner(&it).is_err());
        let is_root = rustix::process::geteuid().is_root();
        if let Some(home) = home.filter(|it| is_root && self.path.starts_with(it) && is_foreign(it))
        {
            return Err(Error::OtherUser(home));
        }
        let path = self.folder_path(root);
        let failed = |error| Error::Store(self.path.clone(), error);
        loop {
            match self.folder(root) {
                Ok(Some(folder)) => return Ok(folder),
                Ok(None) => {}
                Err(Unusable::OtherUser) => return Err(Error::OtherUser(path)),
                Err(Unusable::Unreadable(error)) => return Err(failed(error)),
                Err(_) => remove(&path).map_err(failed)?,
            }
            DirBuilder::new().recursive(true).mode(0o700).create(&path).map_err(failed)?;
            if let Err(Unusable::NotPrivate) = self.folder(root) {
                return Err(failed(io::Error::other("its file system cannot keep files private")));
            }
        }
    }

    /// The nearest of `directory` and those above it that has an index, in whatever state.
    pub fn indexed_root(&self, directory: &Path) -> Option<PathBuf> {
        let directory = resolved(directory);
        directory.ancestors().find(|root| !matches!(self.folder(root), Ok(None))).map(Into::into)
    }

    /// Removes the index of the tree at `root`, which may be gone. Returns the tree's canonical path if
    /// it had one.
    ///
    /// # Errors
    /// It is another user's, or cannot be removed.
    pub fn drop_index(&self, root: &Path) -> Result<Option<PathBuf>, Error> {
        let root = resolved(root);
        let path = self.folder_path(&root);
        let failed = |error| Error::Store(self.path.clone(), error);
        let folder = match Folder::open(path.clone()) {
            Ok(None) => return Ok(None),
            Err(Unusable::OtherUser) => return Err(Error::OtherUser(path)),
            opened => opened.ok().flatten(),
        };
        let _turn = folder.as_ref().map(Folder::lock).transpose().map_err(failed)?;
        remove(&path).map(|()| Some(root)).map_err(failed)
    }
}

fn remove(path: &Path) -> io::Result<()> {
    match std::fs::remove_dir_all(path).or_else(|error| std::fs::remove_file(path).or(Err(error))) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(()),
        removed => removed,
    }
}

/// `path` made canonical as far as it exists.
fn resolved(path: &Path) -> PathBuf {
    let path = std::path::absolute(path).unwrap_or_else(|_| path.into());
    let through = |start: &Path| {
        let (mut known, rest) = (start.canonicalize().ok()?, path.strip_prefix(start).ok()?);
        known.extend(rest);
        Some(known)
    };
    path.ancestors().find_map(through).unwrap_or(path)
}

fn is_directory(stat: &Stat) -> bool {
    rustix::fs::FileType::from_raw_mode(stat.st_mode).is_dir()
}

fn check_owner(stat: &Stat) -> Result<(), Unusable> {
    if stat.st_uid == rustix::process::geteuid().as_raw() {
        Ok(())
    } else {
        Err(Unusable::OtherUser)
    }
}

fn check_private(stat: &Stat) -> Result<(), Unusable> {
    check_owner(stat)?;
    if stat.st_mode & 0o077 == 0 { Ok(()) } else { Err(Unusable::NotPrivate) }
}

/// The folder with the index of one tree.
pub(crate) struct Folder {
    descriptor: OwnedFd,
    /// As of when it was opened.
    stat: Stat,
    pub(crate) path: PathBuf,
}

impl AsFd for Folder {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.descriptor.as_fd()
    }
}

/// The right to change a folder. The system takes it back from a process that is killed.
pub(crate) struct Lock<'a>(&'a Folder);

impl Drop for Lock<'_> {
    fn drop(&mut self) {
        let _ = rustix::fs::flock(self.0, FlockOperation::Unlock);
    }
}

impl Folder {
    /// Checks its owner, and not its permissions.
    fn open(path: PathBuf) -> Result<Option<Folder>, Unusable> {
        let flags = OFlags::DIRECTORY | OFlags::NOFOLLOW | OFlags::CLOEXEC;
        match rustix::fs::open(&path, flags, Mode::empty()) {
            Ok(descriptor) => {
                let stat = rustix::fs::fstat(&descriptor).map_err(io::Error::from)?;
                check_owner(&stat)?;
                Ok(Some(Folder { descriptor, stat, path }))
            }
            Err(Errno::NOENT) => Ok(None),
            Err(error) => match rustix::fs::lstat(&path) {
                Ok(stat) if stat.st_mode & 0o500 == 0o500 && is_directory(&stat) => {
                    check_owner(&stat).and(Err(io::Error::from(error).into()))
                }
                Ok(stat) => check_owner(&stat).and(Err(Unusable::Damaged)),
                Err(Errno::NOTDIR) => Ok(None),
                Err(error) => Err(io::Error::from(error).into()),
            },
        }
    }

    /// Waits until no other process changes it.
    pub(crate) fn lock(&self) -> io::Result<Lock<'_>> {
        rustix::io::retry_on_intr(|| rustix::fs::flock(self, FlockOperation::LockExclusive))?;
        Ok(Lock(self))
    }

    /// Whether it has been removed since it was opened.
    pub(crate) fn is_gone(&self) -> bool {
        let identity = |stat: Stat| (stat.st_dev, stat.st_ino);
        rustix::fs::lstat(&self.path).map(identity) != Ok(identity(self.stat))
    }

    /// The file `name` with its length, if there is one.
    pub(crate) fn file(&self, name: &str) -> Result<Option<(File, u64)>, Unusable> {
        let file = match rustix::fs::openat(self, name, READ_REGULAR, Mode::empty()) {
            Err(Errno::NOENT) => return Ok(None),
            Err(error) => {
                let stat = rustix::fs::statat(self, name, AtFlags::SYMLINK_NOFOLLOW);
                stat.iter().try_for_each(check_owner)?;
                return Err(io::Error::from(error).into());
            }
            Ok(file) => file,
        };
        let stat = rustix::fs::fstat(&file).map_err(io::Error::from)?;
        check_private(&stat)?;
        system::is_regular(&stat)
            .then(|| Some((file.into(), stat.st_size as u64)))
            .ok_or(Unusable::Damaged)
    }

    /// Opens the file `name` for writing, and makes it if it is not there.
    pub(crate) fn create(&self, name: &str) -> io::Result<File> {
        let flags = OFlags::WRONLY | OFlags::CREATE | OFlags::TRUNC | OFlags::NOFOLLOW;
        let flags = flags | OFlags::NONBLOCK | OFlags::CLOEXEC;
        Ok(rustix::fs::openat(self, name, flags, Mode::RUSR | Mode::WUSR)?.into())
    }

    /// Replaces whatever has the name `to`.
    pub(crate) fn rename(&self, from: &str, to: &str) -> io::Result<()> {
        let rename = || rustix::fs::renameat(self, from, self, to);
        match rename() {
            Err(Errno::ISDIR) => remove(&self.path.join(to)).and_then(|()| Ok(rename()?)),
            renamed => Ok(renamed?),
        }
    }

    /// Removes the files that are not `kept`. One that stays costs only room.
    pub(crate) fn retain(&self, kept: impl Fn(&OsString) -> bool) {
        for entry in system::list(&self.path).into_iter().flatten().filter(|it| !kept(&it.name)) {
            let _ = rustix::fs::unlinkat(self, &entry.name, AtFlags::empty());
        }
    }

    pub(crate) fn failed(&self, error: io::Error) -> Error {
        Error::Store(self.path.clone(), error)
    }
}
