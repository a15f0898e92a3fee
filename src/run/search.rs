//! One search: the notes before it, the lines, and the notes and totals after it.

use std::io::{self, Write};
use std::sync::Arc;

use xgrep_logs::TooManySpans;
use xgrep_print::{Json, Omitted, Per, PutLine, Tally, Text, Top};
use xgrep_searcher::{Problem, Searcher, Summary};

use super::change::Changer;
use super::{guard_colors, print};
use crate::flags::habits;
use crate::messages::{Failure, Messages, say};
use crate::notes::{Evidence, Subject, TimeNotes, refused};
use crate::settings::{Action, ChangeSettings, Format, Patterns, Search};
use crate::terminal;
use crate::times::{TimeSettings, Times};

pub(super) fn search(mut search: Search, messages: &Arc<Messages>) -> Result<bool, Failure> {
    let (subject, paths) = (subject(&search.patterns), &search.inputs.paths);
    let writes = matches!(
        search.output.format,
        Format::Change(ChangeSettings { action: Action::Write, .. })
    );
    if let Some(reason) = writes.then(|| subject.refusal()).flatten() {
        return Err(refused(&reason));
    }
    note_patterns(&search.patterns, messages);
    let times = search.time.as_ref().map(|settings| {
        Times::new(settings.clone(), TimeNotes::new(settings.clone(), messages.clone()))
    });
    search.searcher = search.searcher.by_time(times.as_ref().map(Times::by_time));
    let evidence = (messages.has_notes() || writes).then(|| {
        Arc::new(Evidence::new(subject, &search.patterns.program, paths, messages.clone()))
    });
    let mut searcher = search.searcher.clone();
    if let Some(evidence) = &evidence {
        searcher = searcher.inquiry(Some(evidence.inquiry())).observer(evidence.clone());
    }

    // While files are written, Ctrl-C has to wait for the one in hand.
    if !writes {
        guard_colors(&search.output.options);
    }
    let summary =
        search_and_print(&search, &searcher, (times.as_ref(), evidence.as_deref()), messages);
    if let Some(languages) = &search.languages {
        let on_scope = subject.note_on_function_scope(&languages.with_functions());
        on_scope.into_iter().chain(languages.note()).for_each(|note| messages.note(note));
    }
    let has_paths = paths.iter().any(|path| path.as_os_str() != "-");
    let is_empty = summary.as_ref().is_ok_and(|summary| summary.inputs_with_lines == 0);
    // It goes first, since the notes on times are then about the wrong inputs.
    let mistaken_log = (times.is_some() && is_empty)
        .then(|| habits::log_as_pattern(subject.sources, has_paths))
        .flatten();
    mistaken_log.iter().for_each(|note| messages.note(note));
    // Also when the reader of the output has left early, as `head` does.
    times.iter().flat_map(|it| it.notes().notes()).for_each(|note| messages.note(note));
    evidence.iter().flat_map(|it| it.notes()).for_each(|note| messages.note(note));
    let summary = summary?;
    if summary.inputs == 0 && paths.is_empty() {
        messages.error(
            "No files were searched: the directory is empty, or a filter ruled out all its files.\n\
             --debug shows which rule skips each file.",
        );
    }
    if let Some(evidence) = evidence.filter(|evidence| !evidence.shows_pasted_text()) {
        let on_fields = evidence.notes_on_fields(subject, is_empty).into_iter();
        if is_empty {
            let habit = if has_paths || mistaken_log.is_some() {
                None
            } else {
                habits::file_as_pattern(subject.sources)
            };
            let is_explained = times.is_some_and(|it| it.notes().is_nothing_searched());
            let guess = if is_explained { None } else { subject.note_on_finding_nothing() };
            let guesses = habit.into_iter().chain(guess);
            let notes = evidence.notes_on_finding_nothing().chain(on_fields);
            notes.chain(guesses).for_each(|note| messages.note(note));
        } else {
            let notes = evidence.notes_on_finding_something().chain(on_fields);
            notes.chain(subject.note_on_finding_something()).for_each(|note| messages.note(note));
        }
        subject.reminder_of_operators().iter().for_each(|note| messages.note(note));
    }
    if let Some(totals) = search.output.totals {
        print(totals(&summary, search.started.elapsed()).as_bytes())?;
    }
    Ok(summary.success)
}

/// Gives the notes that hold whatever the input is.
pub(super) fn note_patterns(patterns: &Patterns, messages: &Messages) {
    if messages.has_notes() {
        // One is kept for what the input shows, which is surer than any of these.
        let notes = subject(patterns).notes().into_iter().take(messages.notes_left() - 1);
        notes.for_each(|note| messages.note(note));
    }
}

fn subject(patterns: &Patterns) -> Subject<'_> {
    let Patterns { sources, program, circumstances, .. } = patterns;
    Subject { sources, query: program.query(), circumstances }
}

/// `searcher` is that of `search`, and shows its inputs to `evidence`.
fn search_and_print(
    search: &Search,
    searcher: &Searcher,
    (times, evidence): (Option<&Times>, Option<&Evidence>),
    messages: &Messages,
) -> Result<Summary, Failure> {
    let Search { patterns: Patterns { program, .. }, inputs, output, .. } = search;
    let options = &output.options;
    let out = &mut terminal::stdout();
    let complain = &|problem: Problem<'_>| messages.complain(problem);
    let which = output.names_patterns.then(|| search.patterns.which());
    let (which, columns) = (which.as_ref(), output.columns.as_ref());
    let summary = match &output.format {
        &Format::Tally { report, quiet, include_zero, wide_scope } => {
            let mut tally = Tally::new(options, report).nameless(output.nameless.as_deref());
            (tally.quiet, tally.include_zero, tally.wide_scope) = (quiet, include_zero, wide_scope);
            within_limit(search, searcher, tally, out, complain)
        }
        Format::Json => {
            let json = Json::new(options).numbering(which);
            within_limit(search, searcher, json, out, complain)
        }
        &Format::Top { most, as_chart } => {
            let top = Top::new(options).by_pattern(which).by_columns(columns);
            let summary = searcher.search(program, inputs, &top.sink(), &mut io::sink(), complain);
            counted(out, |out| top.write(most, as_chart, out).and(summary))
        }
        &Format::Per { as_chart } => {
            let time = search.time.as_deref().expect("counts by time have their settings");
            let spans = time.spans.as_ref().expect("and those have their spans");
            let per = Per::new(options, spans);
            let summary = searcher.search(program, inputs, &per.sink(), &mut io::sink(), complain);
            let rows = spans.rows(&per.take_counts(), times.and_then(Times::first_in_window));
            let rows = rows.map_err(|error| too_many_rows(&error, time))?;
            counted(out, |out| per.write(&rows, as_chart, out).and(summary))
        }
        Format::Text { layout, excerpt, hints, marks_functions } => {
            let text = Text::new(options, layout).nameless(output.nameless.as_deref());
            let text = text.excerpts(*excerpt).hints(*hints).numbering(which).columns(columns);
            let text = text.marking_functions(*marks_functions);
            counted(out, |out| within_limit(search, searcher, text, out, complain))
        }
        &Format::Change(change) => {
            let about = (subject(&search.patterns), evidence);
            return Changer { search, change, messages }.run(searcher, about);
        }
    };
    summary.map_err(Failure::Output)
}

/// Prints what `sink` makes of the search, up to any `--max-total`, and then says what is left out.
fn within_limit(
    Search { patterns: Patterns { program, .. }, inputs, output, .. }: &Search,
    searcher: &Searcher,
    sink: impl PutLine,
    out: &mut (impl Write + Send),
    complain: &(dyn Fn(Problem<'_>) + Sync),
) -> io::Result<Summary> {
    let Some(total_limit) = &output.total_limit else {
        return searcher.search(program, inputs, &sink, out, complain);
    };
    let (prints_lines, mut out) = (sink.prints_lines(), total_limit.writer(out));
    let summary = searcher.search(program, inputs, &total_limit.sink(sink), &mut out, complain)?;
    if let Some(Omitted { lines, inputs, .. }) = out.omitted() {
        let plural = |count: u64| if count == 1 { "" } else { "s" };
        say(match prints_lines {
            true => format!(
                "--max-total left out {lines} more line{} in {inputs} file{}",
                plural(lines),
                plural(inputs)
            ),
            false => format!("--max-total left out {inputs} more file{}", plural(inputs)),
        });
    }
    Ok(summary)
}

fn too_many_rows(error: &TooManySpans, TimeSettings { local, .. }: &TimeSettings) -> String {
    format!(
        "--per would print more than a million rows, from {} to {}; write --per {}, or narrow the \
         window with --since and --until",
        local.written(error.first),
        local.written(error.last),
        error.longer
    )
}

/// The summary of `search`, with all that it printed counted.
fn counted<W: Write>(
    writer: W,
    search: impl FnOnce(&mut Counted<W>) -> io::Result<Summary>,
) -> io::Result<Summary> {
    let mut out = Counted { writer, bytes: 0 };
    search(&mut out).map(|summary| Summary { bytes_printed: out.bytes, ..summary })
}

/// Counts all that is printed, with the separators and messages between the lines of inputs.
struct Counted<W> {
    writer: W,
    bytes: u64,
}

impl<W: Write> Write for Counted<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer.write(bytes).inspect(|&count| self.bytes += count as u64)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.flush()
    }
}
