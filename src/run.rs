//! Doing what the flags ask, and finding the exit status.

use std::io::{self, IsTerminal, Write};
use std::time::Instant;

use xgrep_engine::lines::{Program, Replacement};
use xgrep_print::{Json, Options, Report, Tally, Text};
use xgrep_searcher::{Config, Problem, Summary};

use crate::args::{About, Args, Mode};
use crate::explain::{Selection, explain};
use crate::messages::{self, Failure, Messages, Status};
use crate::notes::{Circumstances, InputNote, Subject};
use crate::settings::Settings;
use crate::{editors, filters, generate, habits, help, pattern, scope, terminal};

pub(crate) fn run(args: Args) -> Result<Status, Failure> {
    let for_editor = args.for_editor;
    obey(args)
        .or_else(|failure| if for_editor { editors::report_bare(failure) } else { Err(failure) })
}

fn obey(args: Args) -> Result<Status, Failure> {
    if let Some(label) = &args.unknown_encoding {
        return Err(habits::unknown_encoding(label).into());
    }
    if let Some(about) = args.about {
        print(help::about(about).as_bytes())?;
        return Ok(if about == About::Pcre2Version { Status::NotFound } else { Status::Found });
    }
    if args.debug {
        messages::show_skipped_files();
    }
    let messages = Messages::new(!args.no_messages, !args.no_ignore_messages);
    let quiet = args.quiet;
    let success = match args.mode {
        Mode::Generate(kind) => print(&generate::generate(kind)?).map(|()| true),
        Mode::Types => list_types(&args),
        Mode::Files => list_files(args, &messages),
        Mode::Lines | Mode::Json | Mode::Tally(_) => search(args, &messages),
    }?;
    Ok(match (success, messages.failed()) {
        (true, failed) if quiet || !failed => Status::Found,
        (_, true) => Status::Error,
        (_, false) => Status::NotFound,
    })
}

fn print(bytes: &[u8]) -> Result<(), Failure> {
    terminal::stdout().write_all(bytes).map_err(Failure::Output)
}

fn list_types(args: &Args) -> Result<bool, Failure> {
    let types = filters::types(args)?;
    let lines = types.definitions().iter();
    let list: String =
        lines.map(|kind| format!("{}: {}\n", kind.name(), kind.globs().join(", "))).collect();
    print(list.as_bytes()).map(|()| !list.is_empty())
}

fn output_options(settings: &Settings) -> Result<Options, Failure> {
    let options = settings.output()?;
    if options.palette.is_some() && settings.on_terminal() {
        terminal::reset_color_on_interrupt();
    }
    Ok(options)
}

fn list_files(args: Args, messages: &Messages) -> Result<bool, Failure> {
    let settings = Settings::new(args)?;
    let (config, options) = (settings.search(None)?, output_options(&settings)?);
    let writer: &mut (dyn Write + Send) =
        if settings.args.quiet { &mut io::sink() } else { &mut terminal::stdout() };
    let format = xgrep_print::path_lister(&options);
    let complain = |problem: Problem<'_>| messages.complain(problem);
    let summary = xgrep_searcher::list(&settings.inputs, &config, format, writer, &complain);
    Ok(summary.map_err(Failure::Output)?.success)
}

fn search(mut args: Args, messages: &Messages) -> Result<bool, Failure> {
    let started = Instant::now();
    scope::check(&args)?;
    let sources = pattern::sources(&mut args)?;
    let settings = Settings::new(args)?;
    let args = &settings.args;
    let selects_nothing =
        sources.alternatives.is_empty() && !args.invert || args.max_count == Some(0);
    if selects_nothing && !args.explain {
        return Ok(false);
    }
    let program = pattern::compile(&sources, args)?;
    let mut config = settings.search(Some(&program))?;
    let subject =
        Subject { sources: &sources, query: program.query(), circumstances: circumstances(args) };
    if messages.are_shown() {
        args.habit.iter().chain(&subject.notes()).for_each(|note| messages.note(note));
    }
    if args.explain {
        let selection = Selection { line_by_line: !scope::is_wide(args), invert: args.invert };
        return print(explain(&program, selection).as_bytes()).map(|()| true);
    }
    let input_note = InputNote::new(subject, args.invert);
    config.inquiry = messages.are_shown().then(|| input_note.inquiry.clone());

    let summary = search_and_print(&program, &config, &settings, messages)?;
    if summary.inputs == 0 && settings.inputs.paths.is_empty() {
        messages.error(
            "No files were searched: the directory is empty, or a filter ruled out all its files.\n\
             --debug shows which rule skips each file.",
        );
    }
    if summary.inputs_with_lines == 0 {
        let has_paths = settings.inputs.paths.iter().any(|path| path.as_os_str() != "-");
        let habit = if has_paths { None } else { habits::file_as_pattern(&sources) };
        let notes = [habit, subject.note_on_finding_nothing(), input_note.text()];
        notes.iter().flatten().for_each(|note| messages.note(note));
    }
    if settings.has_stats() {
        let format =
            if args.mode == Mode::Json { xgrep_print::json_summary } else { xgrep_print::stats };
        print(format(&summary, started.elapsed()).as_bytes())?;
    }
    Ok(summary.success)
}

fn circumstances(args: &Args) -> Circumstances {
    Circumstances {
        line_by_line: !scope::is_wide(args),
        uses_matches: args.only_matching || args.replace.is_some(),
        watched: io::stderr().is_terminal(),
    }
}

fn search_and_print(
    program: &Program,
    config: &Config,
    settings: &Settings,
    messages: &Messages,
) -> Result<Summary, Failure> {
    let Settings { args, inputs, .. } = settings;
    let mut options = output_options(settings)?;
    options.replacement =
        args.replace.as_ref().map(|text| Replacement::new(text, program)).transpose()?;
    let report = match args.mode {
        Mode::Tally(report) if !args.quiet || report == Report::NameIfNone => Some(report),
        _ => args.quiet.then_some(Report::NameIfAny),
    };
    let (out, complain) =
        (&mut terminal::stdout(), &|problem: Problem<'_>| messages.complain(problem));
    let summary = if let Some(report) = report {
        let mut tally = Tally::new(&options, report);
        (tally.quiet, tally.include_zero) = (args.quiet, args.include_zero);
        tally.wide_scope = scope::is_wide(args);
        xgrep_searcher::search(program, inputs, config, &tally, out, complain)
    } else if args.mode == Mode::Json {
        xgrep_searcher::search(program, inputs, config, &Json::new(&options), out, complain)
    } else {
        let (layout, out) = (settings.layout(), &mut Counted { writer: out, bytes: 0 });
        xgrep_searcher::search(
            program,
            inputs,
            config,
            &Text::new(&options, &layout),
            out,
            complain,
        )
        .map(|summary| Summary { bytes_printed: out.bytes, ..summary })
    };
    summary.map_err(Failure::Output)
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
