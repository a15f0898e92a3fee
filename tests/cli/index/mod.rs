//! `xgrep-index`, and searches with the index that it keeps.

mod calls;
mod changes;
mod commands;
mod damage;
mod exactness;
mod pruning;
mod watcher;

use std::io::{BufRead, BufReader, Read};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use crate::harness::{HANG, Run, Scratch, XGREP, XGREP_INDEX, await_exit};

/// A scratch directory with a tree in `tree`. It is the home directory, and so has the indexes too.
struct Site {
    scratch: Scratch,
}

impl Site {
    fn new() -> Site {
        let scratch = Scratch::new();
        std::fs::create_dir(scratch.path().join("tree")).unwrap();
        Site { scratch }
    }

    /// With so many files of filler in ten directories, and `needle` in one more.
    fn with_files(count: usize) -> Site {
        let site = Site::new();
        for number in 0..count {
            let text = format!("int filler_{number}(void)\n{{\n\treturn {number};\n}}\n");
            site.write(format!("d{}/f{number}.c", number % 10), text);
        }
        site.write("d3/deep/needle.c", "needle\n");
        site
    }

    fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.scratch.path().join("tree").join(name)
    }

    fn write(&self, name: impl AsRef<Path>, bytes: impl AsRef<[u8]>) -> PathBuf {
        self.scratch.write(self.path(name), bytes)
    }

    /// `program`, set up to run in the tree.
    fn command(&self, program: &str) -> Command {
        let mut command = self.scratch.command(program);
        command.current_dir(self.path(""));
        command
    }

    fn run(&self, program: &str, arguments: &[&str]) -> Run {
        self.command(program).args(arguments).output().unwrap().into()
    }

    fn index(&self, arguments: &[&str]) -> Run {
        self.run(XGREP_INDEX, arguments)
    }

    /// Returns how many files it read.
    #[track_caller]
    fn build(&self) -> usize {
        let run = self.index(&["build"]);
        assert_eq!((run.status, run.out.lines().count()), (0, 1), "{run:?}");
        number_before(&run.out, " read in ")
    }

    /// The folder of the one index.
    fn folder(&self) -> PathBuf {
        let mut folders = self.scratch.path().join(".cache/xgrep/index").read_dir().unwrap();
        folders.next().unwrap().unwrap().path()
    }

    /// Its files, the catalog first.
    fn index_files(&self) -> Vec<PathBuf> {
        let mut files =
            Vec::from_iter(self.folder().read_dir().unwrap().map(|it| it.unwrap().path()));
        files.sort();
        files
    }

    /// Runs xgrep, and checks that `--no-index` gives the same.
    #[track_caller]
    fn search(&self, arguments: &[&str]) -> Run {
        let [with, without] =
            [&[][..], &["--no-index"]].map(|flag| self.run(XGREP, &[flag, arguments].concat()));
        assert_eq!(format!("{with:?}"), format!("{without:?}"), "{arguments:?}");
        with
    }

    /// The bytes that such a search reads.
    #[track_caller]
    fn bytes_read(&self, arguments: &[&str]) -> usize {
        number_before(&self.run(XGREP, &[&["--stats"], arguments].concat()).out, " bytes searched")
    }

    fn watch(&self) -> Watcher {
        Watcher::start(self.command(XGREP_INDEX).arg("watch"))
    }

    /// Waits until `status` says all of `parts`.
    #[track_caller]
    fn await_status(&self, parts: &[&str]) {
        self.await_status_of(".", parts);
    }

    #[track_caller]
    fn await_status_of(&self, directory: &str, parts: &[&str]) {
        let started = Instant::now();
        while let run = self.index(&["status", directory])
            && !parts.iter().all(|part| run.out.contains(part))
        {
            assert!(started.elapsed() < HANG, "{run:?}");
            std::thread::sleep(Duration::from_millis(10));
        }
    }
}

#[track_caller]
fn number_before(text: &str, words: &str) -> usize {
    let before = text.split_once(words).unwrap_or_else(|| panic!("no {words:?} in {text:?}")).0;
    before.rsplit([' ', '\n']).next().unwrap().parse().unwrap()
}

const SERVING: &str = "a watcher is running";

/// A watcher that has said that it is ready.
struct Watcher(Child);

impl Watcher {
    fn start(command: &mut Command) -> Watcher {
        let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        let mut line = String::new();
        BufReader::new(child.stdout.take().unwrap()).read_line(&mut line).unwrap();
        assert!(line.ends_with("; watching\n"), "{line:?} {:?}", child.wait_with_output());
        Watcher(child)
    }

    fn signal(&self, signal: i32) {
        // SAFETY: the process is a child that has not been waited for.
        assert_eq!(unsafe { libc::kill(self.0.id() as i32, signal) }, 0);
    }

    /// Stops it, and waits until that has taken effect.
    fn pause(&self) {
        self.signal(libc::SIGSTOP);
        // SAFETY: as above, and no status is asked for.
        unsafe { libc::waitpid(self.0.id() as i32, std::ptr::null_mut(), libc::WUNTRACED) };
    }

    /// Waits for its end. Returns its exit status and standard error.
    fn end(mut self) -> (Option<i32>, String) {
        let (status, mut errors) = (await_exit(&mut self.0), String::new());
        self.0.stderr.take().unwrap().read_to_string(&mut errors).unwrap();
        (status.code(), errors)
    }

    fn kill(self) -> String {
        self.signal(libc::SIGKILL);
        self.end().1
    }
}

impl Drop for Watcher {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

/// Makes permissions bind the commands that this thread starts, even if it is root's.
fn obey_permissions() {
    const CAP_DAC_OVERRIDE: libc::c_ulong = 1;
    const CAP_DAC_READ_SEARCH: libc::c_ulong = 2;
    for capability in [CAP_DAC_OVERRIDE, CAP_DAC_READ_SEARCH] {
        // SAFETY: it takes no pointer. It fails for other users, who have no such capabilities.
        unsafe { libc::prctl(libc::PR_CAPBSET_DROP, capability) };
    }
}
