//! Reading from a pipe or terminal, where a read may wait for ever.

use std::fs::File;
use std::io::{self, Read};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

/// Whether a waiting read can be given up, without which threads must not share a pipe.
pub(crate) const CAN_CANCEL: bool = cfg!(unix);

/// A reader that ends early once `cancelled` is set.
pub(crate) struct Pipe {
    file: File,
    cancelled: Arc<AtomicBool>,
}

impl Pipe {
    pub(crate) fn new(file: File, cancelled: Arc<AtomicBool>) -> Pipe {
        enlarge(&file);
        Pipe { file, cancelled }
    }
}

impl Read for Pipe {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        if await_input(&self.file, &self.cancelled) { self.file.read(into) } else { Ok(0) }
    }
}

/// Returns false if the wait was cancelled.
#[cfg(unix)]
fn await_input(file: &File, cancelled: &AtomicBool) -> bool {
    use std::os::fd::AsRawFd;
    const CHECK_EVERY_MS: libc::c_int = 100;

    let mut request = libc::pollfd { fd: file.as_raw_fd(), events: libc::POLLIN, revents: 0 };
    while !cancelled.load(std::sync::atomic::Ordering::Relaxed) {
        // SAFETY: `request` is one valid `pollfd`, and its descriptor is open while `file` lives.
        if unsafe { libc::poll(&raw mut request, 1, CHECK_EVERY_MS) } != 0 {
            return true;
        }
    }
    false
}

#[cfg(not(unix))]
fn await_input(_: &File, _: &AtomicBool) -> bool {
    true
}

/// A larger pipe lets the writer run ahead while a block is searched. Failure is harmless.
#[cfg(target_os = "linux")]
fn enlarge(file: &File) {
    use std::os::fd::AsRawFd;
    const DEFAULT_PIPE_MAX_SIZE: libc::c_int = 1 << 20;

    // SAFETY: `F_SETPIPE_SZ` takes an integer and touches no memory; the descriptor is open.
    unsafe { libc::fcntl(file.as_raw_fd(), libc::F_SETPIPE_SZ, DEFAULT_PIPE_MAX_SIZE) };
}

#[cfg(not(target_os = "linux"))]
fn enlarge(_: &File) {}

/// Standard input without the standard library's buffer.
pub(crate) fn stdin() -> io::Result<File> {
    #[cfg(not(windows))]
    let handle = std::os::fd::AsFd::as_fd(&io::stdin()).try_clone_to_owned();
    #[cfg(windows)]
    let handle = std::os::windows::io::AsHandle::as_handle(&io::stdin()).try_clone_to_owned();
    handle.map(File::from)
}
