//! The standard streams and the host on Unix.

use std::fs::File;
use std::io::Write;
use std::os::fd::FromRawFd;

/// Standard output, with no buffer of its own: the search does the batching.
pub(crate) fn stdout() -> impl Write + Send {
    // SAFETY: the runtime makes sure that descriptor 1 is open, and the leak keeps it so.
    let file = unsafe { File::from_raw_fd(libc::STDOUT_FILENO) };
    Box::leak(Box::new(file))
}

/// A terminal obeys escape sequences without being told to.
pub(super) fn enable_escapes() -> bool {
    true
}

/// Makes Ctrl-C leave the terminal in its own colours, and outside any link.
pub(crate) fn reset_color_on_interrupt() {
    extern "C" fn reset_and_die(signal: libc::c_int) {
        const RESET: &[u8] = b"\x1b]8;;\x1b\\\x1b[0m";
        // SAFETY: all of these calls are async-signal-safe, and `RESET` is valid for its length.
        unsafe {
            // Other threads go on until the signal is raised, so take the terminal from them first.
            let terminal = libc::dup(libc::STDOUT_FILENO);
            libc::dup2(libc::open(c"/dev/null".as_ptr(), libc::O_WRONLY), libc::STDOUT_FILENO);
            libc::write(terminal, RESET.as_ptr().cast(), RESET.len());
            libc::signal(signal, libc::SIG_DFL);
            libc::raise(signal);
        }
    }
    let handler = reset_and_die as extern "C" fn(libc::c_int) as libc::sighandler_t;
    // SAFETY: the handler has the signature that `signal` expects and is async-signal-safe.
    unsafe {
        if libc::signal(libc::SIGINT, handler) == libc::SIG_IGN {
            libc::signal(libc::SIGINT, libc::SIG_IGN);
        }
    }
}

pub(super) fn hostname() -> String {
    let mut name = [0_u8; 256];
    // SAFETY: the call writes at most `name.len()` bytes to `name`.
    unsafe { libc::gethostname(name.as_mut_ptr().cast(), name.len()) };
    String::from_utf8_lossy(name.split(|&byte| byte == 0).next().unwrap_or_default()).into_owned()
}
