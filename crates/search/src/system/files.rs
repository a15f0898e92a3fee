//! Questions about files and the standard streams that each system answers in its own way.

use std::fs::{DirEntry, File, Metadata};
use std::io;
use std::path::Path;

/// Standard input without the standard library's buffer.
pub(crate) fn stdin() -> io::Result<File> {
    #[cfg(not(windows))]
    let handle = std::os::fd::AsFd::as_fd(&io::stdin()).try_clone_to_owned();
    #[cfg(windows)]
    let handle = std::os::windows::io::AsHandle::as_handle(&io::stdin()).try_clone_to_owned();
    handle.map(File::from)
}

/// Whether standard input is a file, pipe or socket, and so meant to be searched. A terminal, a
/// console and the null device are not.
pub fn stdin_has_data() -> bool {
    #[cfg(unix)]
    let has_data = |file: File| {
        use std::os::unix::fs::FileTypeExt;
        let kind = file.metadata().map(|about| about.file_type());
        kind.is_ok_and(|kind| kind.is_file() || kind.is_fifo() || kind.is_socket())
    };
    #[cfg(windows)]
    let has_data = |file: File| {
        // The terminals of MSYS and Cygwin are pipes to Windows.
        !io::IsTerminal::is_terminal(&file)
            && winapi_util::file::typ(&file).is_ok_and(|kind| kind.is_disk() || kind.is_pipe())
    };
    stdin().is_ok_and(has_data)
}

/// The metadata of `file` if it is stored on a disk, so that a read of it never waits for a writer.
pub(crate) fn regular_metadata(file: &File) -> Option<Metadata> {
    // The metadata of Windows calls anything but a directory a file.
    #[cfg(windows)]
    winapi_util::file::typ(file).ok().filter(|kind| kind.is_disk())?;
    file.metadata().ok().filter(Metadata::is_file)
}

/// Opens what may be a FIFO. On Linux the wait for its writer is left to the first read, which can
/// be given up.
pub(crate) fn open_named(path: &Path) -> io::Result<File> {
    let mut options = File::options();
    #[cfg(target_os = "linux")]
    std::os::unix::fs::OpenOptionsExt::custom_flags(&mut options, libc::O_NONBLOCK);
    match options.read(true).open(path) {
        // Another process has a lease on the file, which a plain `open` waits for.
        Err(error) if error.kind() == io::ErrorKind::WouldBlock => File::open(path),
        opened => opened,
    }
}

/// Reads from `offset`, whatever other threads do with the file.
pub(crate) fn read_at(file: &File, into: &mut [u8], offset: u64) -> io::Result<usize> {
    #[cfg(unix)]
    return std::os::unix::fs::FileExt::read_at(file, into, offset);
    #[cfg(windows)]
    return std::os::windows::fs::FileExt::seek_read(file, into, offset);
}

/// Whether the system hides `entry` by something other than a leading dot.
#[cfg(windows)]
pub(crate) fn has_hidden_attribute(entry: &DirEntry) -> bool {
    use std::os::windows::fs::MetadataExt;
    entry.metadata().is_ok_and(|about| winapi_util::file::is_hidden(about.file_attributes().into()))
}

/// Whether the system hides `entry` by something other than a leading dot.
#[cfg(unix)]
pub(crate) fn has_hidden_attribute(_: &DirEntry) -> bool {
    false
}

/// A number for the file system that holds `path`.
pub(crate) fn device(path: &Path) -> io::Result<u64> {
    #[cfg(unix)]
    return path.metadata().map(|about| std::os::unix::fs::MetadataExt::dev(&about));
    #[cfg(windows)]
    return winapi_util::file::information(winapi_util::Handle::from_path_any(path)?)
        .map(|about| about.volume_serial_number());
}

/// How much this process has read that was not in the page cache, or 0 where that is not known.
pub(crate) fn blocks_read_from_disk() -> u64 {
    #[cfg(unix)]
    // SAFETY: `rusage` is plain integers, and the call writes nothing but one of them.
    return unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        libc::getrusage(libc::RUSAGE_SELF, &raw mut usage);
        usage.ru_inblock as u64
    };
    #[cfg(windows)]
    return 0;
}

/// A file name from its bytes. Where names are not bytes, what is not UTF-8 is replaced.
pub(crate) fn name_of(bytes: Vec<u8>) -> std::ffi::OsString {
    #[cfg(unix)]
    return std::os::unix::ffi::OsStringExt::from_vec(bytes);
    #[cfg(not(unix))]
    return String::from_utf8_lossy(&bytes).into_owned().into();
}
