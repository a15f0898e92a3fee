//! Running the command in a scratch directory.

use std::ffi::OsStr;
use std::io::{BufRead, BufReader, Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, ExitStatus, Output, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

pub(crate) const XGREP: &str = env!("CARGO_BIN_EXE_xgrep");
pub(crate) const XRG: &str = env!("CARGO_BIN_EXE_xrg");
pub(crate) const XGREP_INDEX: &str = env!("CARGO_BIN_EXE_xgrep-index");

/// A wait this long is a hang, on any machine.
pub(crate) const HANG: Duration = Duration::from_secs(60);

/// What a run printed, with U+FFFD for bytes that are not UTF-8.
#[derive(Debug)]
pub(crate) struct Run {
    pub(crate) status: i32,
    pub(crate) out: String,
    pub(crate) errors: String,
}

impl From<Output> for Run {
    fn from(output: Output) -> Run {
        Run {
            status: output.status.code().expect("ended by a signal"),
            out: String::from_utf8_lossy(&output.stdout).into_owned(),
            errors: String::from_utf8_lossy(&output.stderr).into_owned(),
        }
    }
}

impl Run {
    /// Checks a run that has nothing to complain of.
    #[track_caller]
    pub(crate) fn prints(&self, out: &str) {
        assert_eq!((self.status, &*self.out, &*self.errors), (0, out, ""));
    }
}

/// A directory that is also the home directory, so that no file of the user's has a say.
pub(crate) struct Scratch {
    directory: tempfile::TempDir,
    zone: String,
}

impl Scratch {
    pub(crate) fn new() -> Scratch {
        Scratch { directory: tempfile::tempdir().unwrap(), zone: "UTC".into() }
    }

    /// Runs commands with this `TZ`.
    pub(crate) fn in_zone(self, zone: &str) -> Scratch {
        Scratch { zone: zone.into(), ..self }
    }

    pub(crate) fn path(&self) -> &Path {
        self.directory.path()
    }

    /// Writes a file, and the directories above it.
    pub(crate) fn write(&self, name: impl AsRef<Path>, bytes: impl AsRef<[u8]>) -> PathBuf {
        let path = self.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(&path, bytes).unwrap();
        path
    }

    /// `program`, set up to run here with no input.
    pub(crate) fn command(&self, program: impl AsRef<OsStr>) -> Command {
        let mut command = Command::new(program);
        command.current_dir(self.path()).env("HOME", self.path()).stdin(Stdio::null());
        command.env("TZ", &self.zone);
        let configuration =
            ["XGREP_CONFIG_PATH", "RIPGREP_CONFIG_PATH", "XDG_CONFIG_HOME", "NO_COLOR"];
        for name in configuration.into_iter().chain(["XGREP_INDEX_DIR", "XDG_CACHE_HOME"]) {
            command.env_remove(name);
        }
        command
    }

    /// A command that finds `xgrep` and `xre` on its `PATH`.
    #[cfg(unix)]
    pub(crate) fn command_with_xgrep(&self, program: &str) -> Command {
        let (mut command, path) = (self.command(program), std::env::var_os("PATH").unwrap());
        let ours = Path::new(XGREP).parent().map(PathBuf::from);
        let paths = ours.into_iter().chain(std::env::split_paths(&path));
        command.env("PATH", std::env::join_paths(paths).unwrap());
        command
    }

    /// Runs xgrep with no input.
    pub(crate) fn run(&self, arguments: &[&str]) -> Run {
        self.with_slashes(self.command(XGREP).args(arguments).output().unwrap().into())
    }

    /// On Windows, turns the backslash after the name of each directory here into a slash.
    fn with_slashes(&self, mut run: Run) -> Run {
        let mut directories = Vec::from_iter(cfg!(windows).then(|| self.path().to_owned()));
        while let Some(directory) = directories.pop() {
            let name = directory.file_name().filter(|_| directory != self.path());
            let name = name.map_or(r"(?m)^\.".into(), |it| regex::escape(it.to_str().unwrap()));
            let separator = regex::Regex::new(&format!(r"({name})\\+")).unwrap();
            for text in [&mut run.out, &mut run.errors] {
                *text = separator.replace_all(text, "$1/").into_owned();
            }
            let entries = directory.read_dir().unwrap().map(|entry| entry.unwrap().path());
            directories.extend(entries.filter(|path| path.is_dir()));
        }
        run
    }

    /// Runs xgrep with no input, and with a terminal for its standard error.
    #[cfg(target_os = "linux")]
    pub(crate) fn run_watched(&self, arguments: &[&str]) -> Run {
        self.run_watched_by(XGREP, arguments)
    }

    #[cfg(target_os = "linux")]
    pub(crate) fn run_watched_by(&self, program: &str, arguments: &[&str]) -> Run {
        let (output, stderr) = self.with_terminal(program, arguments, Command::stderr);
        Output { stderr, ..output }.into()
    }

    /// The same with a terminal for its standard output.
    #[cfg(target_os = "linux")]
    pub(crate) fn run_at_terminal(&self, arguments: &[&str]) -> Run {
        let (output, stdout) = self.with_terminal(XGREP, arguments, Command::stdout);
        Output { stdout, ..output }.into()
    }

    /// Also returns what the terminal shows.
    #[cfg(target_os = "linux")]
    fn with_terminal(
        &self,
        program: &str,
        arguments: &[&str],
        attach: fn(&mut Command, std::fs::File) -> &mut Command,
    ) -> (Output, Vec<u8>) {
        let [mut screen, terminal] = open_terminal();
        let mut command = self.command(program);
        command.args(arguments).env("TERM", "xterm");
        let output = attach(&mut command, terminal.try_clone().unwrap()).output().unwrap();
        // Another test's child may hold the terminal open, so the end is marked and not awaited.
        (&terminal).write_all(b"\0").unwrap();
        let mut shown = Vec::new();
        BufReader::new(&mut screen).read_until(0, &mut shown).unwrap();
        shown.retain(|byte| !b"\r\0".contains(byte));
        (output, shown)
    }

    /// Starts xgrep on a pipe that stays open.
    pub(crate) fn live(&self, arguments: &[&str]) -> Live {
        let mut command = self.command(XGREP);
        command.args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child = command.spawn().unwrap();
        let (out, (sender, lines)) = (child.stdout.take().unwrap(), mpsc::sync_channel(0));
        std::thread::spawn(move || {
            BufReader::new(out).lines().map_while(Result::ok).try_for_each(|line| sender.send(line))
        });
        Live { child, lines }
    }

    /// Runs xgrep with `input` on standard input.
    pub(crate) fn filter(&self, arguments: &[&str], input: impl AsRef<[u8]>) -> Run {
        self.filter_by(XGREP, arguments, input.as_ref())
    }

    pub(crate) fn filter_by(&self, program: &str, arguments: &[&str], input: &[u8]) -> Run {
        let mut command = self.command(program);
        command.args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child = command.spawn().unwrap();
        let mut stdin = child.stdin.take().unwrap();
        std::thread::scope(|scope| {
            // A run that has its answer, or refuses its arguments, does not read to the end.
            scope.spawn(move || stdin.write_all(input).ok());
            self.with_slashes(child.wait_with_output().unwrap().into())
        })
    }
}

/// A running xgrep. Its output is read only as it is asked for, as a slow reader's is.
pub(crate) struct Live {
    pub(crate) child: Child,
    lines: Receiver<String>,
}

impl Live {
    pub(crate) fn send(&mut self, bytes: impl AsRef<[u8]>) {
        self.child.stdin.as_mut().unwrap().write_all(bytes.as_ref()).unwrap();
    }

    /// The next line of output without its end, or `None` after the last.
    #[track_caller]
    pub(crate) fn line(&self) -> Option<String> {
        let line = self.lines.recv_timeout(HANG);
        assert_ne!(line, Err(RecvTimeoutError::Timeout), "the output is held back");
        line.ok()
    }

    /// Reads the rest of the output and waits for the exit, with the input still open.
    #[track_caller]
    pub(crate) fn exit(mut self) -> Run {
        let (mut out, mut errors) = (String::new(), String::new());
        while let Some(line) = self.line() {
            out += &(line + "\n");
        }
        let status = await_exit(&mut self.child).code().expect("ended by a signal");
        self.child.stderr.take().unwrap().read_to_string(&mut errors).unwrap();
        Run { status, out, errors }
    }

    /// Ends the input, and so the run.
    #[track_caller]
    pub(crate) fn close(mut self) -> Run {
        self.child.stdin = None;
        self.exit()
    }
}

impl Drop for Live {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

/// Waits without closing the child's input, as `Child::wait` would.
#[track_caller]
pub(crate) fn await_exit(child: &mut Child) -> ExitStatus {
    let started = Instant::now();
    while started.elapsed() < HANG {
        if let Some(status) = child.try_wait().unwrap() {
            return status;
        }
        std::thread::sleep(Duration::from_millis(2));
    }
    child.kill().unwrap();
    panic!("the command hangs");
}

/// Checks the exit status, and that standard error has all these `parts`.
#[track_caller]
pub(crate) fn assert_says(run: &Run, status: i32, parts: &[&str]) {
    assert!(run.status == status && parts.iter().all(|part| run.errors.contains(part)), "{run:?}");
}

/// Whether `program` is on `PATH`.
#[cfg(unix)]
pub(crate) fn is_on_path(program: &str) -> bool {
    std::env::split_paths(&std::env::var_os("PATH").unwrap()).any(|it| it.join(program).is_file())
}

/// The same, but if it is not, says that the test is skipped.
#[cfg(unix)]
pub(crate) fn is_installed(program: &str) -> bool {
    let is_found = is_on_path(program);
    if !is_found {
        crate::skipping::skip_without(program);
    }
    is_found
}

/// A new pseudo-terminal: the side that shows it and types into it, and the side for a program.
#[cfg(unix)]
pub(crate) fn open_terminal() -> [std::fs::File; 2] {
    use std::os::fd::FromRawFd;
    use std::ptr::null_mut;
    let (mut screen, mut terminal) = (0, 0);
    // SAFETY: `openpty` fills in two new descriptors, each of which gets one owner.
    let sides = unsafe {
        assert_eq!(
            libc::openpty(&mut screen, &mut terminal, null_mut(), null_mut(), null_mut()),
            0
        );
        [screen, terminal].map(|descriptor| std::fs::File::from_raw_fd(descriptor))
    };
    // Unlike those, clones are closed in the children of other tests.
    sides.map(|side| side.try_clone().unwrap())
}

/// Sends the output and the messages of `command` to `terminal`, and makes that its controlling one.
/// So Ctrl-C there reaches it, and a shell keeps off the terminal of the tests.
#[cfg(unix)]
pub(crate) fn attach_to_terminal(command: &mut Command, terminal: std::fs::File) {
    use std::os::unix::process::CommandExt;
    command.stdout(terminal.try_clone().unwrap()).stderr(terminal);
    // SAFETY: these calls are async-signal-safe.
    unsafe {
        command.pre_exec(|| {
            libc::signal(libc::SIGINT, libc::SIG_DFL);
            libc::setsid();
            libc::ioctl(libc::STDOUT_FILENO, libc::TIOCSCTTY as _, 0);
            Ok(())
        });
    }
}
