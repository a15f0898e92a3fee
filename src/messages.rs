//! Messages on standard error, and the exit status.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::path::Path;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use xgrep_print::escape_controls;
use xgrep_searcher::Problem;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Status {
    Found = 0,
    NotFound = 1,
    Error = 2,
}

/// What ends the command early.
#[derive(Debug)]
pub(crate) enum Failure {
    Message(String),
    /// A message that is shown without the command's name before it.
    Bare(String),
    /// Standard output could not be written.
    Output(io::Error),
}

impl<T: Display> From<T> for Failure {
    fn from(message: T) -> Failure {
        Failure::Message(message.to_string())
    }
}

impl Failure {
    /// Editors know some errors by the start of a line.
    pub(crate) fn for_editor(self) -> Failure {
        const STARTS: [&str; 3] =
            ["regex parse error", "error parsing glob", "grep config error: unknown encoding:"];
        match self {
            Failure::Message(text) if STARTS.iter().any(|start| text.starts_with(start)) => {
                Failure::Bare(text)
            }
            other => other,
        }
    }

    pub(crate) fn report(self) -> Status {
        match self {
            // The reader has all it wants, as `head` has.
            Failure::Output(error) if error.kind() == io::ErrorKind::BrokenPipe => {
                return Status::Found;
            }
            Failure::Output(error) => say(format_args!("cannot write the output: {error}")),
            Failure::Message(message) => say(message),
            Failure::Bare(message) => write_line(message),
        }
        Status::Error
    }
}

static COMMAND_NAME: OnceLock<&str> = OnceLock::new();

/// Sets the name that opens each message.
pub(crate) fn speak_as(name: &'static str) {
    COMMAND_NAME.get_or_init(|| name);
}

pub(crate) fn say(message: impl Display) {
    write_line(format_args!("{}: {message}", COMMAND_NAME.get().unwrap_or(&"xgrep")));
}

/// Writes in one piece. If standard error is closed there is nobody to tell.
fn write_line(line: impl Display) {
    let _ = io::stderr().write_all(format!("{line}\n").as_bytes());
}

/// People stop reading a tool that says more.
const MOST_NOTES: usize = 3;

/// Tells of the problems that do not end a search, and remembers whether one was an error.
pub(crate) struct Messages {
    shown: bool,
    shown_for_ignore_files: bool,
    notes_left: AtomicUsize,
    failed: AtomicBool,
}

impl Messages {
    pub(crate) fn new(shown: bool, shown_for_ignore_files: bool, notes: bool) -> Messages {
        let notes_left = AtomicUsize::new(if shown && notes { MOST_NOTES } else { 0 });
        Messages { shown, shown_for_ignore_files, notes_left, failed: AtomicBool::new(false) }
    }

    pub(crate) fn complain(&self, problem: Problem<'_>) {
        match problem {
            Problem::Input(path, error) => self.error(&format!("{}: {error}", name(path))),
            Problem::Walk(error) => self.error(&naming_files(error.to_string())),
            Problem::IgnoreFile(error) if self.shown && self.shown_for_ignore_files => {
                error.to_string().lines().for_each(|line| say(naming_files(line.into())));
            }
            Problem::IgnoreFile(_) => {}
        }
    }

    pub(crate) fn error(&self, message: &str) {
        self.failed.store(true, Ordering::Relaxed);
        if self.shown {
            say(message);
        }
    }

    /// An error that is shown under `--no-messages` too.
    pub(crate) fn grave_error(&self, message: &str) {
        self.failed.store(true, Ordering::Relaxed);
        say(message);
    }

    /// A remark that changes neither the output nor the exit status.
    pub(crate) fn note(&self, note: impl Display) {
        let take = |left: usize| left.checked_sub(1);
        if self.notes_left.fetch_update(Ordering::Relaxed, Ordering::Relaxed, take).is_ok() {
            say(format_args!("note: {note}"));
        }
    }

    pub(crate) fn notes_left(&self) -> usize {
        self.notes_left.load(Ordering::Relaxed)
    }

    pub(crate) fn has_notes(&self) -> bool {
        self.notes_left() > 0
    }

    pub(crate) fn failed(&self) -> bool {
        self.failed.load(Ordering::Relaxed)
    }
}

/// A file's name for a message, with what is not text spelled out.
pub(crate) fn name(path: &Path) -> String {
    match path.to_str() {
        Some(text) => naming_files(text.into()),
        None => escape_controls(path.as_os_str().as_encoded_bytes()),
    }
}

/// A file's name may hold control characters, which a terminal would obey.
fn naming_files(message: String) -> String {
    if io::stderr().is_terminal() { escape_controls(message.as_bytes()) } else { message }
}

/// Passes on what the search and the engine log: what they skip, what they choose, and why.
pub(crate) fn show_debug_log() {
    struct DebugLog;
    impl log::Log for DebugLog {
        fn enabled(&self, about: &log::Metadata<'_>) -> bool {
            about.target().starts_with("xgrep")
        }

        fn log(&self, record: &log::Record<'_>) {
            if self.enabled(record.metadata()) {
                say(naming_files(format!("debug: {}", record.args())));
            }
        }

        fn flush(&self) {}
    }
    if log::set_logger(&DebugLog).is_ok() {
        log::set_max_level(log::LevelFilter::Debug);
    }
}

/// Makes a panic on any thread end the process: others may be waiting for that thread's turn,
/// and output with a gap must not look complete.
pub(crate) fn exit_on_panic() {
    let describe = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        say("internal error, so the output is incomplete; please report this bug");
        describe(panic);
        std::process::exit(Status::Error as i32);
    }));
}

#[cfg(test)]
mod tests {
    use std::process::Command;

    #[test]
    fn a_panic_on_a_worker_ends_the_process_with_an_error() {
        const IN_CHILD: &str = "XGREP_TEST_PANICKING_CHILD";
        if std::env::var_os(IN_CHILD).is_some() {
            super::exit_on_panic();
            let _ = std::thread::spawn(|| panic!("a worker's bug")).join();
            return;
        }
        let child = Command::new(std::env::current_exe().unwrap())
            .args(["--nocapture", "a_panic_on_a_worker"])
            .env(IN_CHILD, "1")
            .output()
            .unwrap();
        assert_eq!(child.status.code(), Some(2));
        assert!(String::from_utf8_lossy(&child.stderr).contains("the output is incomplete"));
    }
}
