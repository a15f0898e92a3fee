//! Reading a pipe, socket or terminal, where a read may wait for ever.

use std::fs::File;
use std::io;

use super::{Signal, Stream};

/// Reads `file`, and ends early once `stop` is raised.
///
/// `poll` does not work on the FIFOs and terminals of macOS, and Windows has none for pipes.
#[cfg(not(target_os = "linux"))]
pub(crate) fn live(file: File, stop: &Signal) -> io::Result<Stream> {
    Ok(super::Background::start(Box::new(file), stop, None))
}

/// Reads `file`, and ends early once `stop` is raised.
#[cfg(target_os = "linux")]
pub(crate) fn live(file: File, stop: &Signal) -> io::Result<Stream> {
    Ok(Box::new(polled::Polled::new(file, stop)?))
}

/// The self-pipe trick, which spares a thread and a copy of each byte.
#[cfg(target_os = "linux")]
mod polled {
    use std::fs::File;
    use std::io::{self, PipeReader, PipeWriter, Read, Write};
    use std::sync::Arc;

    use rustix::event::{PollFd, PollFlags, poll};

    use crate::system::signal::{Signal, Wake};

    /// The most that Linux allows by default. The writer can run ahead while a block is searched.
    const PIPE_SIZE: usize = 1 << 20;

    pub(super) struct Polled {
        file: File,
        wakeup: Arc<Wakeup>,
    }

    /// Both ends live as long as each other, so a write never meets a closed pipe.
    struct Wakeup(PipeReader, PipeWriter);

    impl Wake for Wakeup {
        fn wake(&self) {
            let _ = (&self.1).write(&[0]);
        }
    }

    impl Polled {
        pub(super) fn new(file: File, stop: &Signal) -> io::Result<Polled> {
            let _ = rustix::pipe::fcntl_setpipe_size(&file, PIPE_SIZE);
            let (reader, writer) = io::pipe()?;
            let wakeup = Arc::new(Wakeup(reader, writer));
            stop.subscribe(&wakeup);
            Ok(Polled { file, wakeup })
        }
    }

    impl Read for Polled {
        fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
            loop {
                let mut waits = [
                    PollFd::new(&self.wakeup.0, PollFlags::IN),
                    PollFd::new(&self.file, PollFlags::IN),
                ];
                rustix::io::retry_on_intr(|| poll(&mut waits, None))?;
                if !waits[0].revents().is_empty() {
                    return Ok(0);
                }
                match self.file.read(into) {
                    Err(error) if error.kind() == io::ErrorKind::WouldBlock => {}
                    result => return result,
                }
            }
        }
    }
}
