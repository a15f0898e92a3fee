//! Doing what the settings ask, and finding the exit status.

mod change;
mod explain;
mod search;

use std::io::{self, IsTerminal, Write};
use std::sync::Arc;

use ignore::types::Types;
use xgrep_print::Options;
use xgrep_searcher::Problem;

use crate::flags::args::About;
use crate::messages::{self, Failure, Messages, Status};
use crate::settings::{Listing, Settings, Task};
use crate::{about, terminal};

pub(crate) fn run(settings: Settings) -> Result<Status, Failure> {
    let Settings { command, task, messages, notes, debug, success_suffices } = settings;
    let messages = Arc::new(messages);
    if debug {
        messages::show_debug_log();
    }
    notes.iter().for_each(|note| messages.note(note));
    let success = match task {
        Task::About(question) => print(about::about(command, question).as_bytes())
            .map(|()| question != About::Pcre2Version || crate::pcre2::version().is_some()),
        Task::Generate(kind) => print(&about::generate(command, kind)?).map(|()| true),
        Task::ListTypes(types) => list_types(&types),
        Task::ListFiles(listing) => list_files(&listing, &messages),
        Task::Explain(patterns, time) => {
            search::note_patterns(&patterns, &messages);
            print(explain::explain(&patterns, time.as_deref()).as_bytes()).map(|()| true)
        }
        Task::Search(settings) => search::search(*settings, &messages),
        Task::Nothing => Ok(false),
    }?;
    Ok(match (success, messages.failed()) {
        (true, failed) if success_suffices || !failed => Status::Found,
        (_, true) => Status::Error,
        (_, false) => Status::NotFound,
    })
}

fn print(bytes: &[u8]) -> Result<(), Failure> {
    terminal::stdout().write_all(bytes).map_err(Failure::Output)
}

fn list_types(types: &Types) -> Result<bool, Failure> {
    let lines = types.definitions().iter();
    let list: String =
        lines.map(|kind| format!("{}: {}\n", kind.name(), kind.globs().join(", "))).collect();
    print(list.as_bytes()).map(|()| !list.is_empty())
}

fn list_files(listing: &Listing, messages: &Messages) -> Result<bool, Failure> {
    let Listing { inputs, searcher, options, quiet } = listing;
    guard_colors(options);
    let writer: &mut (dyn Write + Send) =
        if *quiet { &mut io::sink() } else { &mut terminal::stdout() };
    let format = xgrep_print::path_lister(options);
    let complain = |problem: Problem<'_>| messages.complain(problem);
    let summary = searcher.list(inputs, format, writer, &complain);
    Ok(summary.map_err(Failure::Output)?.success)
}

fn guard_colors(options: &Options) {
    if options.palette.is_some() && io::stdout().is_terminal() {
        terminal::reset_color_on_interrupt();
    }
}
