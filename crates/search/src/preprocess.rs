//! Searching the output of a command in place of a file.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdout, Command, Stdio};
use std::thread::JoinHandle;

use ignore::overrides::Override;

/// More of a command's complaints than this would not help anyone.
const MOST_STDERR: u64 = 64 << 10;

/// A command that is started, without a shell, with a file's path as its one argument.
#[derive(Clone, Debug)]
pub struct Preprocessor {
    /// The program.
    pub command: PathBuf,
    /// The files that it is for. Without globs, it is for all.
    pub globs: Override,
}

impl Preprocessor {
    pub(crate) fn applies_to(&self, path: &Path) -> bool {
        !self.globs.matched(path, false).is_ignore()
    }

    pub(crate) fn start(&self, path: &Path, file: File) -> io::Result<Running> {
        let mut command = Command::new(&self.command);
        command.arg(path).stdin(file).stdout(Stdio::piped()).stderr(Stdio::piped());
        let name = format!("'{command:?}'");
        let mut child = command.spawn().map_err(|error| {
            io::Error::other(format!("preprocessor command could not start: {name}: {error}"))
        })?;
        let (stdout, stderr) = (child.stdout.take(), child.stderr.take());
        let mut running = Running { name, child, stdout, complaints: None };
        // Drained on the side, or a talkative command would block and never end its output.
        running.complaints = Some(std::thread::Builder::new().spawn(move || {
            let mut text = Vec::new();
            if let Some(mut stderr) = stderr {
                let _ = stderr.by_ref().take(MOST_STDERR).read_to_end(&mut text);
                let _ = io::copy(&mut stderr, &mut io::sink());
            }
            text
        })?);
        Ok(running)
    }
}

/// The command's output, which ends in an error if the command fails.
pub(crate) struct Running {
    name: String,
    child: Child,
    stdout: Option<ChildStdout>,
    complaints: Option<JoinHandle<Vec<u8>>>,
}

impl Read for Running {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        let count = self.stdout.as_mut().map_or(Ok(0), |stdout| stdout.read(into))?;
        if count > 0 || self.child.wait()?.success() {
            return Ok(count);
        }
        let text = self.complaints.take().and_then(|thread| thread.join().ok()).unwrap_or_default();
        let text = String::from_utf8_lossy(&text);
        let cause = if text.trim().is_empty() { "<stderr is empty>" } else { text.trim() };
        Err(io::Error::other(format!("preprocessor command failed: {}: {cause}", self.name)))
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        // The search may have its answer early. Both calls fail only if the command has ended.
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}
