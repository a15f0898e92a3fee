//! Recognising the file that the output goes to, without opening every file to ask.

use std::fs::{DirEntry, File};
use std::path::Path;

use same_file::Handle;

use super::regular_metadata;

/// The regular file that standard output goes to. A search of it would find its own lines until
/// the disk is full.
pub(crate) struct OutputFile {
    handle: Handle,
    /// Windows lists no inodes, so the name stands in. None if there are several, or it is not known.
    #[cfg(windows)]
    name: Option<std::ffi::OsString>,
}

impl OutputFile {
    pub(crate) fn get() -> Option<&'static OutputFile> {
        static OUTPUT: std::sync::LazyLock<Option<OutputFile>> =
            std::sync::LazyLock::new(|| OutputFile::of(Handle::stdout().ok()?));
        OUTPUT.as_ref()
    }

    fn of(handle: Handle) -> Option<OutputFile> {
        regular_metadata(handle.as_file())?;
        Some(OutputFile {
            #[cfg(windows)]
            name: only_name(handle.as_file()),
            handle,
        })
    }

    pub(crate) fn is(&self, file: &File) -> bool {
        file.try_clone().and_then(Handle::from_file).is_ok_and(|handle| handle == self.handle)
    }

    /// A test that opens nothing. It does not see through a link.
    pub(crate) fn may_be(&self, entry: &DirEntry) -> bool {
        #[cfg(unix)]
        return self.has_inode(std::os::unix::fs::DirEntryExt::ino(entry));
        #[cfg(windows)]
        return self.name.as_ref().is_none_or(|name| name.eq_ignore_ascii_case(entry.file_name()));
    }

    /// The same test, for an entry of which only the inode is known.
    #[cfg_attr(windows, expect(unused_variables))]
    pub(crate) fn has_inode(&self, inode: u64) -> bool {
        #[cfg(unix)]
        return inode == self.handle.ino();
        #[cfg(windows)]
        return true;
    }

    pub(crate) fn is_at(&self, path: &Path) -> bool {
        Handle::from_path(path).is_ok_and(|it| it == self.handle)
    }
}

/// The name of `file` as its directory spells it, unless it has hard links.
#[cfg(windows)]
fn only_name(file: &File) -> Option<std::ffi::OsString> {
    use std::os::windows::{ffi::OsStringExt, io::AsRawHandle};
    use windows_sys::Win32::Storage::FileSystem::GetFinalPathNameByHandleW;

    const LONGEST_PATH: u32 = 1 << 15;
    winapi_util::file::information(file).ok().filter(|about| about.number_of_links() == 1)?;
    let mut path = vec![0_u16; LONGEST_PATH as usize];
    // SAFETY: the handle is open, and `path` has room for as many units as the call is told.
    let length = unsafe {
        GetFinalPathNameByHandleW(file.as_raw_handle(), path.as_mut_ptr(), LONGEST_PATH, 0)
    };
    let path = std::ffi::OsString::from_wide(path.get(..length as usize)?);
    Path::new(&path).file_name().map(Into::into)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_output_s_own_entries_need_opening() {
        let directory = tempfile::tempdir().unwrap();
        let [output, other, link] = ["output", "other", "link"].map(|it| directory.path().join(it));
        let suspects = || {
            let output = OutputFile::of(Handle::from_path(&output).unwrap()).unwrap();
            let entries = directory.path().read_dir().unwrap().map(Result::unwrap);
            entries.filter(|it| output.may_be(it)).map(|it| it.path()).collect::<Vec<_>>()
        };
        for path in [&output, &other] {
            File::create(path).unwrap();
        }
        assert_eq!(suspects(), [output.as_path()]);
        std::fs::hard_link(&output, &link).unwrap();
        assert!(suspects().contains(&output) && suspects().contains(&link));
    }
}
