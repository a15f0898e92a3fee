//! From what the flags said to typed settings, with defaults filled in and patterns compiled.
//!
//! This is the only module that reads [`Args`].

mod blocks;
mod change;
mod code;
mod columns;
mod file_types;
mod inputs;
mod listed_paths;
mod named_paths;
mod output;
mod path_list;
mod patterns;
mod scope;
mod search;
mod time;

use std::sync::Arc;
use std::time::Instant;

use ignore::types::Types;
use xgrep_engine::lines::{Program, Tuning};
use xgrep_print::{Options, Report, Which};
use xgrep_searcher::{Inputs, Searcher};
use xgrep_syntax::Sources;

pub(crate) use self::blocks::listed_block;
pub(crate) use self::change::{Action, ChangeSettings};
pub(crate) use self::file_types::built_in_types;
pub(crate) use self::output::{Format, Output};
pub(crate) use self::patterns::program;
use crate::command::Command;
use crate::flags::args::{About, Args, Engine, Generated, Mode};
use crate::flags::habits;
use crate::languages::SourceLanguages;
use crate::messages::{Failure, Messages};
use crate::notes::Circumstances;
use crate::times::TimeSettings;

/// All that a run is to do.
pub(crate) struct Settings {
    pub(crate) command: Command,
    pub(crate) task: Task,
    pub(crate) messages: Messages,
    /// On flags that have no effect, or were probably meant as another grep reads them.
    pub(crate) notes: Vec<String>,
    pub(crate) debug: bool,
    /// Success outweighs an error in the exit status, as under `-q`.
    pub(crate) success_suffices: bool,
}

pub(crate) enum Task {
    About(About),
    Generate(Generated),
    ListTypes(Types),
    ListFiles(Box<Listing>),
    Explain(Box<Patterns>, Option<Arc<TimeSettings>>),
    Search(Box<Search>),
    /// A search that can select no line, so nothing is read.
    Nothing,
}

pub(crate) struct Listing {
    pub(crate) inputs: Inputs,
    pub(crate) searcher: Searcher,
    pub(crate) options: Options,
    pub(crate) quiet: bool,
}

pub(crate) struct Search {
    pub(crate) patterns: Patterns,
    pub(crate) inputs: Inputs,
    pub(crate) searcher: Searcher,
    pub(crate) output: Output,
    pub(crate) time: Option<Arc<TimeSettings>>,
    pub(crate) languages: Option<Arc<SourceLanguages>>,
    /// From before the patterns were compiled, which `--stats` counts too.
    pub(crate) started: Instant,
}

/// The patterns as they were given and as they run, and how the search uses them.
pub(crate) struct Patterns {
    pub(crate) sources: Sources,
    pub(crate) program: Program,
    pub(crate) circumstances: Circumstances,
    tuning: Tuning,
}

impl Patterns {
    /// What a printer needs to tell the patterns apart.
    pub(crate) fn which(&self) -> Which<'_> {
        let tuning = self.tuning;
        Which::new(&self.sources.alternatives, &self.program, move |sources, options| {
            program(xgrep_syntax::parse_for_search(sources, options).ok()?, tuning).ok()
        })
    }
}

impl Settings {
    pub(crate) fn new(mut args: Args) -> Result<Settings, Failure> {
        let (command, notes) = (args.command, args.command.defaults().notes);
        let messages = Messages::new(!args.no_messages, !args.no_ignore_messages, notes);
        let (debug, success_suffices, for_editor) =
            (args.debug, args.quiet, args.engine == Engine::Auto);
        let task =
            task(&mut args).map_err(|error| if for_editor { error.for_editor() } else { error })?;
        let notes = args.habit.into_iter().chain(args.idle_flags).collect();
        Ok(Settings { command, task, messages, notes, debug, success_suffices })
    }
}

fn task(args: &mut Args) -> Result<Task, Failure> {
    if let Some(label) = &args.unknown_encoding {
        return Err(habits::unknown_encoding(label).into());
    }
    if let Some(about) = args.about {
        return Ok(Task::About(about));
    }
    change::check(args)?;
    args.mode = match args.mode {
        Mode::Tally(Report::Matches) if args.invert && !args.scope.shows_wanted_terms() => {
            Mode::Tally(Report::Lines)
        }
        Mode::Tally(Report::Lines) if args.only_matching => Mode::Tally(Report::Matches),
        mode => mode,
    };
    match args.mode {
        Mode::Generate(kind) => Ok(Task::Generate(kind)),
        Mode::Types => file_types::types(args).map(Task::ListTypes),
        Mode::Files => listing(args),
        Mode::Lines | Mode::Json | Mode::Tally(_) | Mode::Top(_) | Mode::Per => searching(args),
    }
}

fn listing(args: &mut Args) -> Result<Task, Failure> {
    let Some(inputs) = inputs::inputs(args)? else { return Ok(Task::Nothing) };
    let searcher = search::searcher(args, &inputs, None)?;
    let options = output::options(args, &inputs)?;
    Ok(Task::ListFiles(Box::new(Listing { inputs, searcher, options, quiet: args.quiet })))
}

fn searching(args: &mut Args) -> Result<Task, Failure> {
    let started = Instant::now();
    scope::check(args)?;
    let languages = code::languages(args)?;
    let time = time::settings(args)?.map(Arc::new);
    let sources = patterns::sources(args)?;
    let inputs = inputs::inputs(args)?;
    let selects_nothing =
        sources.alternatives.is_empty() && !args.invert || args.max_count == Some(0);
    if selects_nothing && !args.explain {
        return Ok(Task::Nothing);
    }
    let program = patterns::compile(&sources, args)?;
    let Some(inputs) = inputs.or_else(|| args.explain.then(Inputs::default)) else {
        return Ok(Task::Nothing);
    };
    let by_code = languages.as_ref().map(|languages| code::by_code(args, languages));
    let searcher = search::searcher(args, &inputs, Some(&program))?.by_code(by_code);
    let circumstances = patterns::circumstances(args, time.is_some());
    let patterns = Patterns { sources, program, circumstances, tuning: patterns::tuning(args) };
    if args.explain {
        return Ok(Task::Explain(Box::new(patterns), time));
    }
    let output = output::output(args, &inputs, &patterns.program)?;
    Ok(Task::Search(Box::new(Search {
        patterns,
        inputs,
        searcher,
        output,
        time,
        languages,
        started,
    })))
}
