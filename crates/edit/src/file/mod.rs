//! Reading a file, and replacing it in one step.
//!
//! The new text goes to a temporary file beside the old one, is flushed to the disk, and only then takes
//! the old one's name. So after a crash or on a full disk the name has all of one text or the other.

#[cfg(unix)]
mod attributes;
#[cfg(unix)]
mod interrupts;
mod temporary;

use std::fs::{self, File, Metadata};
use std::io::{self, BufWriter, Read, Write};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use crate::{Change, Error};
use temporary::Temporary;

/// The bytes that are written or compared at once.
const CHUNK: usize = 64 << 10;

/// What tells one state of a file from the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stamp {
    length: u64,
    modified: Option<SystemTime>,
    /// Its device and inode.
    identity: (u64, u64),
    /// When its inode last changed, which a program cannot set back.
    changed: (i64, i64),
}

impl Stamp {
    /// That of the file at `path`, through any symbolic links.
    ///
    /// # Errors
    /// It is gone, or is not a regular file.
    pub fn of(path: &Path) -> Result<Stamp, Error> {
        let about = fs::metadata(path)?;
        about.is_file().then(|| Stamp::from(&about)).ok_or(Error::NotRegular)
    }

    fn from(about: &Metadata) -> Stamp {
        #[cfg(unix)]
        let (identity, changed) = {
            use std::os::unix::fs::MetadataExt;
            ((about.dev(), about.ino()), (about.ctime(), about.ctime_nsec()))
        };
        #[cfg(not(unix))]
        let (identity, changed) = Default::default();
        Stamp { length: about.len(), modified: about.modified().ok(), identity, changed }
    }
}

/// A file as it was read.
pub struct Original {
    path: PathBuf,
    /// Windows may refuse to replace a file that is open.
    #[cfg(unix)]
    file: File,
    about: Metadata,
    has_other_links: bool,
    bytes: Vec<u8>,
}

impl Original {
    /// Reads the file at `path`, which must not be a symbolic link if it is to be replaced.
    ///
    /// # Errors
    /// It cannot be read, or no longer has this `stamp`.
    pub fn read(path: &Path, stamp: Stamp) -> Result<Original, Error> {
        let (mut file, mut bytes) = (File::open(path)?, Vec::new());
        file.read_to_end(&mut bytes)?;
        let about = file.metadata()?;
        if Stamp::from(&about) != stamp {
            return Err(Error::Changed);
        }
        #[cfg(unix)]
        let links = std::os::unix::fs::MetadataExt::nlink(&about);
        #[cfg(windows)]
        let links = winapi_util::file::information(&file)?.number_of_links();
        Ok(Original {
            path: path.to_owned(),
            #[cfg(unix)]
            file,
            about,
            has_other_links: links > 1,
            bytes,
        })
    }

    /// All that it held.
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// Checks that it may be replaced.
    ///
    /// # Errors
    /// It is read-only, or has other hard links.
    pub fn check_replaceable(&self) -> Result<(), Error> {
        // To replace a file takes only the right to write its directory, so its own must be asked for.
        if self.about.permissions().readonly() {
            return Err(Error::ReadOnly);
        }
        #[cfg(unix)]
        {
            use rustix::io::Errno;
            if rustix::fs::access(&self.path, rustix::fs::Access::WRITE_OK) == Err(Errno::ACCESS) {
                return Err(Error::ReadOnly);
            }
        }
        if self.has_other_links { Err(Error::HardLinks) } else { Ok(()) }
    }

    /// Makes `change`, which is of its bytes. The new file has the mode of the old one, and its owner
    /// and extended attributes where that is allowed.
    ///
    /// # Errors
    /// The file is as it was, and no other is left beside it.
    pub fn replace(&self, change: &Change<'_>) -> Result<(), Error> {
        self.replace_after(change, || ())
    }

    /// Tests use `last_moment` to change the file after it was last looked at.
    fn replace_after(&self, change: &Change<'_>, last_moment: impl FnOnce()) -> Result<(), Error> {
        self.check_replaceable()?;
        let directory = self.path.parent().filter(|it| !it.as_os_str().is_empty());
        let new = Temporary::new(directory.unwrap_or(Path::new("."))).map_err(Error::Directory)?;
        let mut writer = BufWriter::with_capacity(CHUNK, new.file());
        change.new_bytes().try_for_each(|piece| writer.write_all(piece))?;
        writer.into_inner().map_err(io::IntoInnerError::into_error)?;
        #[cfg(unix)]
        attributes::copy(&self.file, &self.about, new.file())?;
        new.file().sync_all()?;

        let new = new.named().map_err(Error::Directory)?;
        if !fs::symlink_metadata(&self.path)
            .is_ok_and(|it| Stamp::from(&it) == Stamp::from(&self.about))
        {
            return Err(Error::Changed);
        }
        last_moment();
        new.take_place_of(&self.path, |displaced| self.is_intact_at(displaced))
    }

    /// Whether the file at `path` is this one, with the bytes that were read. Its times cannot tell,
    /// since it has just been renamed, and they may miss a write in the same tick of the clock.
    fn is_intact_at(&self, path: &Path) -> bool {
        let is_same = |it: Metadata| Stamp::from(&it).identity == Stamp::from(&self.about).identity;
        let opened = fs::symlink_metadata(path).is_ok_and(is_same).then(|| File::open(path));
        let Some(Ok(mut file)) = opened else { return false };
        let mut chunk = vec![0; CHUNK];
        let comes_next = |expected: &[u8]| {
            let chunk = &mut chunk[..expected.len()];
            file.read_exact(chunk).is_ok() && chunk == expected
        };
        self.bytes.chunks(CHUNK).all(comes_next)
            && file.read(&mut [0]).is_ok_and(|count| count == 0)
    }
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use super::*;
    use crate::{Edits, TextEncoding};

    #[test]
    fn a_write_after_the_last_look_is_not_lost() {
        let writers: [fn(&Path); 3] = [
            |path| fs::write(path, "odd\n").unwrap(),
            |path| File::options().append(true).open(path).unwrap().write_all(b"+").unwrap(),
            |path| {
                fs::write(path.with_extension("saved"), "old\n!").unwrap();
                fs::rename(path.with_extension("saved"), path).unwrap();
            },
        ];
        for (write, expected) in writers.into_iter().zip(["odd\n", "old\n+", "old\n!"]) {
            let directory = tempfile::tempdir().unwrap();
            let (path, mut edits) = (directory.path().join("file"), Edits::default());
            fs::write(&path, "old\n").unwrap();
            edits.push(0, b"old", b"new").unwrap();
            let original = Original::read(&path, Stamp::of(&path).unwrap()).unwrap();
            let change = Change::new(original.bytes(), TextEncoding::default(), &edits).unwrap();
            let result = original.replace_after(&change, || write(&path));
            assert!(matches!(result, Err(Error::Changed)), "{result:?}");
            assert_eq!(fs::read_to_string(&path).unwrap(), expected);
            assert_eq!(fs::read_dir(directory.path()).unwrap().count(), 1);
        }
    }
}
