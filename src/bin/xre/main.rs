//! The `xre` command: arguments → a question about patterns → its answer → an exit status.

#![forbid(unsafe_code)]

mod census;
mod decisions;
mod failure;
mod interface;
mod operands;
mod questions;
mod quote;
mod redundant;

use std::io::{self, BufWriter, Write};
use std::process::ExitCode;

use crate::failure::Failure;

/// The constructions recurse as deep as a pattern nests, and a main thread may have just 1 MB.
const STACK_BYTES: usize = 64 << 20;

/// What the exit status tells.
#[derive(Clone, Copy)]
enum Answer {
    Yes,
    No,
}

fn main() -> ExitCode {
    let outcome = match std::thread::Builder::new().stack_size(STACK_BYTES).spawn(run) {
        Ok(thread) => thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
        Err(error) => Err(Failure::Refused(format!("cannot start a thread: {error}"))),
    };
    match outcome {
        Ok(Answer::Yes) => ExitCode::SUCCESS,
        Ok(Answer::No) => ExitCode::from(1),
        Err(failure) => {
            remark(&failure.to_string());
            ExitCode::from(2)
        }
    }
}

fn remark(message: &str) {
    // With standard error gone, only the status is left to tell.
    let _ = writeln!(io::stderr(), "xre: {message}");
}

fn run() -> Result<Answer, Failure> {
    let arguments = interface::command().get_matches();
    let mut out = Output { sink: BufWriter::new(io::stdout().lock()), closed: false };
    let answer = match (arguments.get_one::<String>("generate"), arguments.subcommand()) {
        (Some(kind), _) => {
            let text = xgrep::tools::generate(interface::command(), kind, &interface::MANUAL);
            out.text(&text).map(|()| Answer::Yes)
        }
        (None, Some(("census", arguments))) => census::run(arguments, &mut out),
        (None, Some(("redundant", arguments))) => redundant::run(arguments, &mut out),
        (None, Some((name, arguments))) => questions::answer(name, arguments, &mut out),
        (None, None) => {
            Err(Failure::Refused("a command is missing: `xre --help` lists them".into()))
        }
    };
    let flushed = out.sink.flush();
    out.check(flushed).and(answer)
}

/// Standard output. A reader that leaves early is no error, and does not change the answer.
struct Output {
    sink: BufWriter<io::StdoutLock<'static>>,
    closed: bool,
}

impl Output {
    fn text(&mut self, text: &str) -> Result<(), Failure> {
        let written = self.sink.write_all(text.as_bytes());
        self.check(written)
    }

    fn line(&mut self, line: &str) -> Result<(), Failure> {
        self.text(line).and_then(|()| self.text("\n"))
    }

    fn check(&mut self, written: io::Result<()>) -> Result<(), Failure> {
        match written {
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe => self.closed = true,
            Err(error) => {
                return Err(Failure::Refused(format!("cannot write the output: {error}")));
            }
            Ok(()) => {}
        }
        Ok(())
    }
}
