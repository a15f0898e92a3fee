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

/// Polls the input together with an event that a signal sets, which spares a thread and a copy of
/// each byte.
#[cfg(target_os = "linux")]
mod polled {
    use std::fs::File;
    use std::io::{self, Read};
    use std::os::fd::OwnedFd;
    use std::sync::Arc;

    use rustix::event::{EventfdFlags, PollFd, PollFlags, eventfd, poll};
    use rustix::pipe::{fcntl_getpipe_size, fcntl_setpipe_size};

    use crate::system::signal::{Signal, Wake};

    /// The most that Linux allows by default. The writer can run ahead while a block is searched.
    const GROWN_PIPE: usize = 1 << 20;

    pub(super) struct Polled {
        file: File,
        wakeup: Arc<Wakeup>,
        /// The capacity of the input, while it is a pipe that has not been grown. All of a user's
        /// pipes share one allowance, so a pipe grows only once it has been found full.
        small_pipe: Option<usize>,
    }

    struct Wakeup(OwnedFd);

    impl Wake for Wakeup {
        fn wake(&self) {
            let _ = rustix::io::write(&self.0, &1_u64.to_ne_bytes());
        }
    }

    impl Polled {
        pub(super) fn new(file: File, stop: &Signal) -> io::Result<Polled> {
            let wakeup = Arc::new(Wakeup(eventfd(0, EventfdFlags::CLOEXEC)?));
            stop.subscribe(&wakeup);
            let small_pipe = fcntl_getpipe_size(&file).ok().filter(|&size| size < GROWN_PIPE);
            Ok(Polled { file, wakeup, small_pipe })
        }

        /// A pipe is full when all its pages are in use, and writes of odd sizes leave gaps in them.
        fn grow_if_full(&mut self, read: usize) {
            if self.small_pipe.take_if(|capacity| read >= *capacity / 4 * 3).is_some() {
                let _ = fcntl_setpipe_size(&self.file, GROWN_PIPE);
            }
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
                    result => return result.inspect(|&count| self.grow_if_full(count)),
                }
            }
        }
    }

    #[cfg(test)]
    mod tests {
        use std::io::Write;

        use super::*;

        #[test]
        fn a_pipe_grows_only_after_a_read_has_found_it_full() {
            let (reader, mut writer) = io::pipe().unwrap();
            let capacity = fcntl_getpipe_size(&writer).unwrap();
            let mut pipe = Polled::new(OwnedFd::from(reader).into(), &Signal::default()).unwrap();
            for (length, wanted) in [(100, capacity), (100, capacity), (capacity, GROWN_PIPE)] {
                writer.write_all(&vec![b'x'; length]).unwrap();
                assert_eq!(pipe.read(&mut vec![0; capacity]).unwrap(), length);
                assert_eq!(fcntl_getpipe_size(&writer).unwrap(), wanted);
            }
        }
    }
}
