//! A whole search: spreading the inputs over threads, and summing up.

use std::io::{self, Write};
use std::path::Path;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use ignore::WalkState;
use xgrep_engine::lines::Program;

use crate::outlet::{Batch, Outlet};
use crate::relay::lock;
use crate::source::Input;
use crate::walk::Complain;
use crate::worker::{Team, Worker};
use crate::{Config, Inputs, Out, Outcome, Sink};

/// The files of an ordered walk that a thread takes at once, so that it seldom meets the others.
const FILES_PER_TURN: usize = 32;

/// Something that went wrong and did not end the search.
#[derive(Debug)]
pub enum Problem<'a> {
    /// An input could not be opened or read to its end.
    Input(&'a Path, &'a io::Error),
    /// Part of a directory tree could not be walked.
    Walk(&'a ignore::Error),
    /// An ignore file could not be read or has a bad rule.
    IgnoreFile(&'a ignore::Error),
}

/// The totals of a search.
#[derive(Clone, Copy, Debug, Default)]
pub struct Summary {
    /// Whether some input gave what the sink looks for.
    pub success: bool,
    /// Inputs searched.
    pub inputs: u64,
    /// Inputs with a selected line.
    pub inputs_with_lines: u64,
    /// Selected lines.
    pub lines: u64,
    /// Matches, if the sink counts them.
    pub matches: u64,
    /// Bytes read before each result was known.
    pub bytes_searched: u64,
    /// Bytes of output for lines.
    pub bytes_printed: u64,
    /// The sum of the inputs' times, if the sink demands timing.
    pub elapsed: Duration,
}

impl Summary {
    /// The totals of one input.
    pub fn of(outcome: &Outcome, success: bool) -> Summary {
        Summary {
            success,
            inputs: 1,
            inputs_with_lines: u64::from(outcome.selected),
            lines: outcome.lines,
            matches: outcome.matches,
            bytes_searched: outcome.bytes_searched,
            bytes_printed: outcome.bytes_printed,
            elapsed: outcome.elapsed,
        }
    }

    fn add(&mut self, other: &Summary) {
        self.success |= other.success;
        self.inputs += other.inputs;
        self.inputs_with_lines += other.inputs_with_lines;
        self.lines += other.lines;
        self.matches += other.matches;
        self.bytes_searched += other.bytes_searched;
        self.bytes_printed += other.bytes_printed;
        self.elapsed += other.elapsed;
    }
}

/// Searches `inputs`, and writes what `sink` makes of the results to `writer`.
///
/// # Errors
///
/// If a write fails, which ends the search. Every other fault goes to `complain`.
pub fn search<S: Sink>(
    program: &Program,
    inputs: &Inputs,
    config: &Config,
    sink: &S,
    writer: &mut (dyn Write + Send),
    complain: &(dyn Fn(Problem<'_>) + Sync),
) -> io::Result<Summary> {
    let halt = &AtomicBool::new(false);
    let walks = inputs.has_directory();
    let alone = !walks && inputs.paths.len() == 1;
    let team = &Team { program, config, sink, halt, alone, helpers: Mutex::default() };
    let outlet = Outlet::new(writer, sink.separator(), config, halt);
    let run = Run { inputs, walks, config, halt, complain, outlet, totals: Mutex::default() };
    run.spread(|| {
        let mut worker = Worker::new(team);
        move |input: Input<'_>, batch: &mut Batch<'_, '_>| {
            let (summary, error) = match worker.search(team, input, batch) {
                Ok(searched) => (Summary::of(&searched.outcome, searched.success), searched.error),
                Err(error) => (Summary { inputs: 1, ..Summary::default() }, Some(error)),
            };
            if let Some(error) = error {
                complain(Problem::Input(input.path, &error));
            }
            summary
        }
    })
}

/// Writes what `format` makes of the path of each input that a search would read.
///
/// # Errors
///
/// If a write fails, which ends the walk. Every other fault goes to `complain`.
pub fn list(
    inputs: &Inputs,
    config: &Config,
    format: impl FnMut(&Path, &mut Out<'_>) + Clone + Send + Sync,
    writer: &mut (dyn Write + Send),
    complain: &(dyn Fn(Problem<'_>) + Sync),
) -> io::Result<Summary> {
    let halt = &AtomicBool::new(false);
    let outlet = Outlet::new(writer, &[], config, halt);
    let walks = inputs.has_directory();
    let run = Run { inputs, walks, config, halt, complain, outlet, totals: Mutex::default() };
    run.spread(|| {
        let (mut format, mut line) = (format.clone(), Vec::new());
        move |input: Input<'_>, batch: &mut Batch<'_, '_>| {
            line.clear();
            format(input.path, &mut Out::new(&mut line, usize::MAX, &mut |_| ()));
            batch.write(&line);
            Summary { success: true, inputs: 1, ..Summary::default() }
        }
    })
}

struct Run<'a> {
    inputs: &'a Inputs,
    walks: bool,
    config: &'a Config,
    halt: &'a AtomicBool,
    complain: Complain<'a>,
    outlet: Outlet<'a>,
    totals: Mutex<Summary>,
}

/// What a thread does with each input.
trait Job: FnMut(Input<'_>, &mut Batch<'_, '_>) -> Summary + Send {}
impl<F: FnMut(Input<'_>, &mut Batch<'_, '_>) -> Summary + Send> Job for F {}

/// One thread's part of a run. Dropping it hands in its output and totals.
struct Shift<'r, 'a, J> {
    run: &'r Run<'a>,
    job: J,
    batch: Batch<'r, 'a>,
    totals: Summary,
}

impl<J: Job> Shift<'_, '_, J> {
    /// Returns whether the run goes on.
    fn visit(&mut self, input: Input<'_>) -> bool {
        if self.run.halt.load(Ordering::Relaxed) {
            return false;
        }
        self.totals.add(&(self.job)(input, &mut self.batch));
        self.batch.end_input();
        if self.totals.success && self.run.config.stop_at_success {
            self.run.halt.store(true, Ordering::Relaxed);
        }
        !self.run.halt.load(Ordering::Relaxed)
    }
}

impl<J> Drop for Shift<'_, '_, J> {
    fn drop(&mut self) {
        lock(&self.run.totals).add(&self.totals);
    }
}

impl<'a> Run<'a> {
    fn spread<J: Job>(self, job: impl Fn() -> J + Sync) -> io::Result<Summary> {
        let most = if self.walks { usize::MAX } else { self.inputs.paths.len() };
        let threads = self.config.threads.min(most);
        if threads <= 1 {
            let mut shift = self.shift(job());
            self.inputs.in_order(self.walks, self.complain).all(|entry| shift.visit(entry.input()));
        } else if self.walks && self.inputs.sort.is_none() {
            self.as_found(threads, job);
        } else {
            self.in_order(threads, job);
        }
        let totals = *lock(&self.totals);
        self.outlet.finish().map(|()| totals)
    }

    fn shift<J>(&self, job: J) -> Shift<'_, 'a, J> {
        Shift { run: self, job, batch: Batch::new(&self.outlet), totals: Summary::default() }
    }

    fn as_found<J: Job>(&self, threads: usize, job: impl Fn() -> J) {
        self.inputs.walker(self.complain).threads(threads).build_parallel().run(|| {
            let mut shift = self.shift(job());
            Box::new(move |found| match self.inputs.admit(found, self.complain) {
                Some(entry) if !shift.visit(entry.input()) => WalkState::Quit,
                _ => WalkState::Continue,
            })
        });
    }

    /// Threads take turns to walk a little further, and search what they found side by side.
    fn in_order<J: Job>(&self, threads: usize, job: impl Fn() -> J + Sync) {
        let entries = Mutex::new(self.inputs.in_order(self.walks, self.complain).fuse());
        let per_turn = if self.walks { FILES_PER_TURN } else { 1 };
        let work = || {
            let (mut shift, mut taken) = (self.shift(job()), Vec::new());
            loop {
                {
                    let mut entries = lock(&entries);
                    taken.extend(entries.by_ref().take(per_turn));
                    shift.batch.reserve();
                }
                if taken.is_empty() || !taken.drain(..).all(|entry| shift.visit(entry.input())) {
                    return;
                }
                shift.batch.release();
            }
        };
        std::thread::scope(|scope| {
            for _ in 1..threads {
                // If the system has no thread to spare, the others do its share.
                let _ = std::thread::Builder::new().spawn_scoped(scope, work);
            }
            work();
        });
    }
}
