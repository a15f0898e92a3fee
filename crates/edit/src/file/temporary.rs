//! The file that the new text is written to.
//!
//! On Linux it has no name until it is complete, so that even `SIGKILL` seldom leaves one behind. While
//! it has a name, Ctrl-C waits.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

use tempfile::{Builder, TempPath};

#[cfg(unix)]
use super::interrupts::Deferred;
use crate::Error;

pub(super) struct Temporary {
    file: File,
    directory: PathBuf,
    name: Option<TemporaryName>,
}

/// The name of a temporary file, which is removed when this is dropped.
pub(super) struct TemporaryName {
    path: TempPath,
    /// After `path`, so that it is dropped after it.
    #[cfg(unix)]
    _interrupts: Deferred,
}

impl Temporary {
    /// A file in `directory` that only its owner can read.
    pub(super) fn new(directory: &Path) -> io::Result<Temporary> {
        #[cfg(unix)]
        super::interrupts::handle();
        let (file, name) = match linux::create_unnamed(directory) {
            Some(file) => (file, None),
            None => TemporaryName::new(directory, create_private)
                .map(|(file, name)| (file, Some(name)))?,
        };
        Ok(Temporary { file, directory: directory.to_owned(), name })
    }

    pub(super) fn file(&self) -> &File {
        &self.file
    }

    /// Closes it, and gives it a name if it has none.
    pub(super) fn named(self) -> io::Result<TemporaryName> {
        let link = || TemporaryName::new(&self.directory, |path| linux::link(&self.file, path));
        self.name.map_or_else(|| link().map(|((), name)| name), Ok)
    }
}

impl TemporaryName {
    /// Has `create` make a file under a name that is free.
    fn new<T>(
        directory: &Path,
        create: impl FnMut(&Path) -> io::Result<T>,
    ) -> io::Result<(T, TemporaryName)> {
        #[cfg(unix)]
        let _interrupts = Deferred::new();
        let made = Builder::new().prefix(".xgrep-").suffix(".tmp").make_in(directory, create)?;
        let (made, path) = made.into_parts();
        let name = TemporaryName {
            path,
            #[cfg(unix)]
            _interrupts,
        };
        Ok((made, name))
    }

    /// Renames the file to `target`. Where the system can swap two names, the file that was there is
    /// kept until it is known to be `intact`, and otherwise put back.
    pub(super) fn take_place_of(
        mut self,
        target: &Path,
        is_intact: impl FnOnce(&Path) -> bool,
    ) -> Result<(), Error> {
        if linux::swap(&self.path, target).is_err() {
            std::fs::rename(&self.path, target)?;
            self.path.disable_cleanup(true);
        } else if !is_intact(&self.path) {
            if let Err(error) = linux::swap(&self.path, target) {
                self.path.disable_cleanup(true);
                return Err(Error::Displaced(self.path.to_path_buf(), error));
            }
            return Err(Error::Changed);
        }
        Ok(())
    }
}

fn create_private(path: &Path) -> io::Result<File> {
    let mut options = File::options();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    options.write(true).create_new(true).open(path)
}

#[cfg(target_os = "linux")]
mod linux {
    use std::fs::File;
    use std::io;
    use std::os::fd::AsRawFd;
    use std::path::{Path, PathBuf};

    use rustix::fs::{AtFlags, CWD, Mode, OFlags, RenameFlags};

    /// None if the file system has no such files, or there is no `/proc` by which to name one later.
    pub(super) fn create_unnamed(directory: &Path) -> Option<File> {
        let flags = OFlags::TMPFILE | OFlags::WRONLY | OFlags::CLOEXEC;
        let file = File::from(rustix::fs::open(directory, flags, Mode::RUSR | Mode::WUSR).ok()?);
        in_proc(&file).exists().then_some(file)
    }

    pub(super) fn link(file: &File, path: &Path) -> io::Result<()> {
        Ok(rustix::fs::linkat(CWD, in_proc(file), CWD, path, AtFlags::SYMLINK_FOLLOW)?)
    }

    pub(super) fn swap(one: &Path, other: &Path) -> io::Result<()> {
        Ok(rustix::fs::renameat_with(CWD, one, CWD, other, RenameFlags::EXCHANGE)?)
    }

    fn in_proc(file: &File) -> PathBuf {
        format!("/proc/self/fd/{}", file.as_raw_fd()).into()
    }
}

#[cfg(not(target_os = "linux"))]
mod linux {
    use std::fs::File;
    use std::io;
    use std::path::Path;

    pub(super) fn create_unnamed(_: &Path) -> Option<File> {
        None
    }

    pub(super) fn link(_: &File, _: &Path) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }

    pub(super) fn swap(_: &Path, _: &Path) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }
}
