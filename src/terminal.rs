//! What the command asks of the system about its standard streams and its host.

#[cfg(unix)]
use std::fs::File;
use std::io::{self, IsTerminal, Write};
use std::path::Path;

/// Standard output, with no buffer of its own: the search does the batching.
#[cfg(unix)]
pub(crate) fn stdout() -> impl Write + Send {
    use std::os::fd::FromRawFd;
    // SAFETY: the runtime makes sure that descriptor 1 is open, and the leak keeps it so.
    let file = unsafe { File::from_raw_fd(libc::STDOUT_FILENO) };
    Box::leak(Box::new(file))
}

#[cfg(not(unix))]
pub(crate) fn stdout() -> impl Write + Send {
    io::stdout()
}

/// Whether standard output is a terminal that wants colour.
pub(crate) fn wants_color() -> bool {
    let capable = std::env::var_os("TERM").map_or(cfg!(windows), |name| name != "dumb");
    capable
        && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
        && io::stdout().is_terminal()
}

/// Makes Ctrl-C leave the terminal in its own colours, and outside any link.
#[cfg(unix)]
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

#[cfg(not(unix))]
pub(crate) fn reset_color_on_interrupt() {}

/// The host's name: what `program` prints, or else what the system says.
pub(crate) fn hostname(program: Option<&Path>) -> String {
    let output = program.and_then(|program| std::process::Command::new(program).output().ok());
    match output.filter(|output| output.status.success()) {
        Some(output) => String::from_utf8_lossy(&output.stdout).trim().to_owned(),
        None => system_hostname(),
    }
}

#[cfg(unix)]
fn system_hostname() -> String {
    let mut name = [0_u8; 256];
    // SAFETY: the call writes at most `name.len()` bytes to `name`.
    unsafe { libc::gethostname(name.as_mut_ptr().cast(), name.len()) };
    String::from_utf8_lossy(name.split(|&byte| byte == 0).next().unwrap_or_default()).into_owned()
}

#[cfg(not(unix))]
fn system_hostname() -> String {
    std::env::var("COMPUTERNAME").unwrap_or_default()
}
