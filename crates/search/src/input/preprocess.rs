//! Searching the output of a command in place of a file.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::Arc;
use std::thread::JoinHandle;
use std::time::Instant;

use super::Stream;
use crate::config::Preprocessor;
use crate::system::{self, Signal};

/// More of a command's complaints than this would not help anyone.
const MOST_STDERR: u64 = 64 << 10;

/// The command's output as it is written, which ends in an error if the command fails.
pub(super) struct Running {
    name: String,
    child: Child,
    output: Stream,
    complaints: Option<JoinHandle<Vec<u8>>>,
    stop: Arc<Signal>,
}

impl Running {
    pub(super) fn start(
        preprocessor: &Preprocessor,
        path: &Path,
        file: File,
        stop: &Arc<Signal>,
    ) -> io::Result<Running> {
        // Drained on the side, or a talkative command would block and never end its output.
        let (mut errors, error_writer) = io::pipe()?;
        let complaints = std::thread::Builder::new().spawn(move || {
            let mut text = Vec::new();
            let _ = errors.by_ref().take(MOST_STDERR).read_to_end(&mut text);
            let _ = io::copy(&mut errors, &mut io::sink());
            text
        });
        let stderr = if complaints.is_ok() { error_writer.into() } else { Stdio::inherit() };
        let mut command = Command::new(&preprocessor.command);
        command.arg(path).stdin(file).stdout(Stdio::piped()).stderr(stderr);
        let name = format!("'{command:?}'");
        let child = command.spawn().map_err(|error| {
            io::Error::other(format!("preprocessor command could not start: {name}: {error}"))
        })?;
        let (output, complaints) = (Box::new(io::empty()), complaints.ok());
        let mut running = Running { name, child, output, complaints, stop: stop.clone() };
        if let Some(output) = running.child.stdout.take() {
            running.output = system::live(system::into_file(output), stop)?;
        }
        Ok(running)
    }

    /// Waits for the command's end, unless the search stops first.
    fn has_failed(&mut self) -> io::Result<bool> {
        let started = Instant::now();
        while !self.stop.is_raised() {
            match self.child.try_wait()? {
                Some(status) => return Ok(!status.success()),
                None => std::thread::sleep(system::pause_after(started)),
            }
        }
        Ok(false)
    }
}

impl Read for Running {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        let count = self.output.read(into)?;
        if count > 0 || !self.has_failed()? {
            return Ok(count);
        }
        let text = self.complaints.take().and_then(|thread| thread.join().ok()).unwrap_or_default();
        let text = String::from_utf8_lossy(&text);
        let cause = if text.trim().is_empty() { "<stderr is empty>" } else { text.trim() };
        Err(io::Error::other(format!("preprocessor command failed: {}: {cause}", self.name)))
    }
}

impl Drop for Running {
    /// The search may have its answer early.
    fn drop(&mut self) {
        let output = std::mem::replace(&mut self.output, Box::new(io::empty()));
        system::end_gracefully(&mut self.child, || drop(output));
    }
}
