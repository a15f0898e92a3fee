//! Running a command line, and what it took.

use std::fs::File;
use std::hash::{DefaultHasher, Hasher};
use std::io::{self, BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

/// Runs commands among the corpora.
pub(crate) struct Shell {
    pub(crate) directory: PathBuf,
}

impl Shell {
    /// The output goes to a file, as some greps stop early when it goes to `/dev/null`.
    fn output(&self) -> PathBuf {
        self.directory.join("output")
    }

    fn command(&self, line: &str) -> Command {
        self.program("sh", &["-c", line])
    }

    fn program(&self, program: &str, arguments: &[&str]) -> Command {
        let mut command = Command::new(program);
        command
            .args(arguments)
            .current_dir(&self.directory)
            .envs([("LC_ALL", "C.UTF-8"), ("TZ", "UTC")]);
        let own = Path::new(env!("CARGO_BIN_EXE_xgrep")).parent().map(Path::to_owned);
        let others = std::env::var_os("PATH").unwrap_or_default();
        let path = std::env::join_paths(own.into_iter().chain(std::env::split_paths(&others)));
        command.env("PATH", path.unwrap_or_default()).stdin(Stdio::null()).stderr(Stdio::null());
        command
    }

    /// `None` if the command fails, as that of a program which is not installed does.
    pub(crate) fn milliseconds(&self, line: &str) -> io::Result<Option<f64>> {
        let mut command = self.command(line);
        command.stdout(File::create(self.output())?);
        let started = Instant::now();
        let succeeded = command.status()?.success();
        Ok(succeeded.then(|| started.elapsed().as_secs_f64() * 1000.0))
    }

    /// The time of a grep that is run without a shell. It may find nothing.
    #[allow(dead_code, reason = "only the survey times single programs")]
    pub(crate) fn search_milliseconds(&self, program: &str, arguments: &[&str]) -> io::Result<f64> {
        let mut command = self.program(program, arguments);
        command.stdout(File::create(self.output())?);
        let started = Instant::now();
        match command.status()?.code() {
            Some(0 | 1) => Ok(started.elapsed().as_secs_f64() * 1000.0),
            _ => Err(io::Error::other(format!("failed: {program} {arguments:?}"))),
        }
    }

    /// A hash of the last output as it is.
    #[allow(dead_code, reason = "only the survey times single programs")]
    pub(crate) fn checksum(&self) -> io::Result<u64> {
        let mut hasher = DefaultHasher::new();
        hasher.write(&std::fs::read(self.output())?);
        Ok(hasher.finish())
    }

    /// A hash of the last output's lines, in any order.
    pub(crate) fn answer(&self) -> io::Result<u64> {
        BufReader::new(File::open(self.output())?).split(b'\n').try_fold(0_u64, |sum, line| {
            let mut hasher = DefaultHasher::new();
            hasher.write(&line?);
            Ok(sum.wrapping_add(hasher.finish()))
        })
    }

    /// The peak memory of xgrep in `line`, where GNU time is installed.
    pub(crate) fn mebibytes(&self, line: &str) -> io::Result<Option<u64>> {
        if self.milliseconds(&line.replace("xgrep", "env time -f %M -o memory xgrep"))?.is_none() {
            return Ok(None);
        }
        let kibibytes = std::fs::read_to_string(self.directory.join("memory"))?;
        Ok(kibibytes.trim().parse::<u64>().ok().map(|kibibytes| kibibytes.div_ceil(1024)))
    }

    /// The first words of what the program says of its version.
    pub(crate) fn version(&self, program: &str) -> io::Result<Option<String>> {
        let said = self.command(&format!("{program} --version")).output()?.stdout;
        let said = String::from_utf8_lossy(&said);
        let number = said.split_whitespace().find(|word| word.starts_with(char::is_numeric));
        Ok(number.map(|number| format!("{program} {number}")))
    }

    /// The median time of each command. They take turns, so that noise falls on all alike.
    pub(crate) fn medians<const N: usize>(&self, lines: [&str; N]) -> io::Result<[f64; N]> {
        let (mut times, started) = ([(); N].map(|()| Vec::new()), Instant::now());
        while times[0].len() < 5 || started.elapsed().as_secs() < 1 {
            for (line, times) in lines.iter().zip(&mut times) {
                let failed = || io::Error::other(format!("failed: {line}"));
                times.push(self.milliseconds(line)?.ok_or_else(failed)?);
            }
        }
        Ok(times.map(|mut times| {
            times.sort_by(f64::total_cmp);
            times[times.len() / 2]
        }))
    }
}
