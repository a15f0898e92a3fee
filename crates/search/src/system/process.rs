//! Ending a child process that is no longer needed.

use std::fs::File;
use std::process::{Child, ChildStdout};
use std::time::{Duration, Instant};

const TIME_TO_CLEAN_UP: Duration = Duration::from_secs(2);

/// Asks `child` to end, so that it can clean up, and kills it if it does not. `close_its_output` is
/// called after the request, since a write to a closed pipe would end it without that chance.
pub(crate) fn end_gracefully(child: &mut Child, close_its_output: impl FnOnce()) {
    #[cfg(unix)]
    if matches!(child.try_wait(), Ok(None)) {
        let process = rustix::process::Pid::from_child(child);
        let _ = rustix::process::kill_process(process, rustix::process::Signal::TERM);
    }
    close_its_output();
    let asked = Instant::now();
    while matches!(child.try_wait(), Ok(None)) && asked.elapsed() < TIME_TO_CLEAN_UP {
        std::thread::sleep(pause_after(asked));
    }
    // Both calls fail only if it has ended.
    let _ = child.kill();
    let _ = child.wait();
}

/// How long to sleep between two looks at a process, in a wait that began at `started`.
pub(crate) fn pause_after(started: Instant) -> Duration {
    (started.elapsed() / 8).min(Duration::from_millis(20))
}

pub(crate) fn into_file(output: ChildStdout) -> File {
    #[cfg(unix)]
    return std::os::fd::OwnedFd::from(output).into();
    #[cfg(windows)]
    return std::os::windows::io::OwnedHandle::from(output).into();
}
