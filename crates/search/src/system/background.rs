//! Reading on a thread of its own, so that the wait for input can be given up on any system.

use std::io::{self, Cursor, Read};
use std::sync::Arc;
use std::time::Duration;

use crossbeam_channel::{Receiver, Sender, after, bounded, never, select};

use super::signal::Wake;
use super::{Signal, Stream};

const CHUNK: usize = 64 << 10;

/// A stream that ends early once a [`Signal`] is raised.
pub(crate) struct Background {
    chunks: Receiver<io::Result<Vec<u8>>>,
    current: Cursor<Vec<u8>>,
    woken: Receiver<()>,
    _waker: Arc<Sender<()>>,
    idle_time: Option<Duration>,
    /// Whether bytes have come since idleness was last reported.
    was_busy: bool,
}

impl Wake for Sender<()> {
    fn wake(&self) {
        let _ = self.try_send(());
    }
}

impl Background {
    /// With an `idle_time`, a read fails with [`io::ErrorKind::TimedOut`] once in each pause of
    /// that length, and can then be tried again. If no thread can be started, `stream` is read as
    /// it is.
    pub(crate) fn start(stream: Stream, stop: &Signal, idle_time: Option<Duration>) -> Stream {
        let ((hand_over, handed), (sender, chunks)) = (bounded(1), bounded(1));
        let read = move || handed.recv().map(|stream| send_chunks(stream, &sender));
        if std::thread::Builder::new().spawn(read).is_err() {
            return stream;
        }
        let _ = hand_over.send(stream);
        let (waker, woken) = bounded(1);
        let _waker = Arc::new(waker);
        stop.subscribe(&_waker);
        let current = Cursor::default();
        Box::new(Background { chunks, current, woken, _waker, idle_time, was_busy: true })
    }

    /// Whether `error` is such a pause, and not a connection that has timed out.
    pub(crate) fn reports_idleness(error: &io::Error) -> bool {
        error.kind() == io::ErrorKind::TimedOut && error.raw_os_error().is_none()
    }
}

fn send_chunks(mut stream: Stream, chunks: &Sender<io::Result<Vec<u8>>>) {
    let mut chunk = vec![0; CHUNK];
    loop {
        match stream.read(&mut chunk) {
            Ok(0) => return,
            Ok(count) if chunks.send(Ok(chunk[..count].to_vec())).is_err() => return,
            Ok(_) => {}
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return drop(chunks.send(Err(error))),
        }
    }
}

impl Read for Background {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        if self.current.position() == self.current.get_ref().len() as u64 {
            let timeout = self.idle_time.filter(|_| self.was_busy).map_or_else(never, after);
            let chunk = select! {
                recv(self.chunks) -> chunk => chunk.ok(),
                recv(self.woken) -> _woken => None,
                recv(timeout) -> _time => Some(self.chunks.try_recv().unwrap_or_else(|_| {
                    Err(io::ErrorKind::TimedOut.into())
                })),
            };
            self.was_busy = matches!(chunk, Some(Ok(_)));
            let Some(chunk) = chunk else {
                // Without a sender every later read ends at once too.
                self.chunks = bounded(0).1;
                return Ok(0);
            };
            self.current = Cursor::new(chunk?);
        }
        self.current.read(into)
    }
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use super::*;

    #[test]
    fn a_waiting_read_reports_a_pause_once_and_ends_on_the_signal() {
        let ((reader, mut writer), stop) = (io::pipe().unwrap(), Signal::default());
        let mut stream = Background::start(Box::new(reader), &stop, Some(Duration::from_millis(1)));
        for _ in 0..2 {
            assert!(Background::reports_idleness(&stream.read(&mut [0; 8]).unwrap_err()));
            writer.write_all(b"abc").unwrap();
            assert_eq!(stream.read(&mut [0; 8]).unwrap(), 3);
        }
        stream.read(&mut [0; 8]).unwrap_err();
        std::thread::scope(|scope| {
            scope.spawn(|| stop.raise());
            assert_eq!(stream.read(&mut [0; 8]).unwrap(), 0);
        });
        assert_eq!(stream.read(&mut [0; 8]).unwrap(), 0);
    }
}
