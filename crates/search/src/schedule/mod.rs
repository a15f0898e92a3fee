//! Threads over inputs and over blocks, and the driver that takes each block through the stages.

mod archives;
mod driver;
mod given_up;
mod pool;
mod queue;
mod sequencer;
mod summary;

use std::io::{self, Write};
use std::path::Path;

use xgrep_engine::lines::Program;

use crate::config::{Config, Searcher};
use crate::input::Source;
use crate::output::{Merger, OrderedWriter, Tag};
use crate::sink::{Out, Sink};
use crate::system::Signal;
use crate::walk::{Input, Inputs, Problem, Pruning};
use driver::Driver;
use pool::{Pool, Task, Worker};
pub use summary::Summary;

/// How many times [`Sizes::held_output`](crate::Sizes::held_output) may wait to be written. The
/// threads together hold as much again at most.
const WAITING_OUTPUT: usize = 16;

/// [`Searcher::search`] with the further options at their defaults.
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
    Searcher::new(config.clone()).search(program, inputs, sink, writer, complain)
}

/// [`Searcher::list`] with the further options at their defaults.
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
    Searcher::new(config.clone()).list(inputs, format, writer, complain)
}

impl Searcher {
    /// Searches `inputs`, and writes what `sink` makes of the results to `writer`.
    ///
    /// # Errors
    ///
    /// If a write fails, which ends the search. Every other fault goes to `complain`.
    ///
    /// # Panics
    ///
    /// If `sink` or `writer` does, once all threads have stopped.
    pub fn search<S: Sink>(
        &self,
        program: &Program,
        inputs: &Inputs,
        sink: &S,
        writer: &mut (dyn Write + Send),
        complain: &(dyn Fn(Problem<'_>) + Sync),
    ) -> io::Result<Summary> {
        let stop = Signal::default();
        let writer = self.ordered(writer, sink.separator(), &stop);
        let merger = self.merges().then(|| Merger::new(&writer, sink.separator()));
        let mut pool = Pool::new(self, inputs, (&writer, merger.as_ref()), &stop, complain);
        pool.walker.pruning = Pruning::new(self, program, inputs, sink.reports_every_input());
        let summary = pool.run(&|| Driver::new(self, program, sink.clone()));
        let merged = merger.as_ref().map_or(Ok(()), Merger::finish);
        writer.finish().and(merged).map(|()| summary)
    }

    /// Writes what `format` makes of the path of each input that a search would read.
    ///
    /// # Errors
    ///
    /// If a write fails, which ends the walk. Every other fault goes to `complain`.
    pub fn list(
        &self,
        inputs: &Inputs,
        format: impl FnMut(&Path, &mut Out<'_>) + Clone + Send + Sync,
        writer: &mut (dyn Write + Send),
        complain: &(dyn Fn(Problem<'_>) + Sync),
    ) -> io::Result<Summary> {
        let stop = Signal::default();
        let writer = self.ordered(writer, &[], &stop);
        let pool = Pool::new(self, inputs, (&writer, None), &stop, complain);
        let summary = pool.run(&|| Lister { format: format.clone(), line: Vec::new() });
        writer.finish().map(|()| summary)
    }

    fn ordered<'w>(
        &self,
        writer: &'w mut (dyn Write + Send),
        separator: &'w [u8],
        stop: &'w Signal,
    ) -> OrderedWriter<'w> {
        let budget = self.config.sizes.held_output.saturating_mul(WAITING_OUTPUT);
        OrderedWriter::new(writer, separator, self.config.flush, budget, stop)
    }
}

/// Prints the name of each input, and does not open it.
struct Lister<F> {
    format: F,
    line: Vec<u8>,
}

impl<'a, F: FnMut(&Path, &mut Out<'_>)> Worker<'a> for Lister<F> {
    fn visit(
        &mut self,
        input: Input,
        _: Option<io::Result<Source>>,
        task: &mut Task<'_, 'a>,
    ) -> Summary {
        self.line.clear();
        (self.format)(&input.path, &mut Out::new(&mut self.line, usize::MAX, &mut |_| ()));
        let writer = task.pool.writer;
        task.slot.get_or_next(writer).write(writer.new_input(), Tag::default(), &self.line);
        Summary { success: true, inputs: 1, ..Summary::default() }
    }
}
