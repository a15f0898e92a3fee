//! From what the flags said to the settings of the search and the output, with defaults filled in.

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use xgrep_engine::lines::Program;
use xgrep_print::{Layout, LineEnd, Options, Palette, Pieces, Report};
use xgrep_searcher::{Binary, Config, Context, Flush, Inputs, Preprocessor, Sizes};
use xgrep_syntax::Crlf;

use crate::args::{Args, BinaryFiles, Mode, PatternSource, Scope};
use crate::messages::Failure;
use crate::{filters, scope, terminal};

/// Past this, a walk is bound by the file system and more threads only contend.
const MOST_DEFAULT_THREADS: usize = 12;

/// Each thread has its own buffers and cache, so a mistyped `-j` must not start millions.
const MOST_THREADS: usize = 256;

/// For up to this many named files, ripgrep looks for NUL only in the head and in printed lines.
const MOST_FILES_CHECKED_LIGHTLY: usize = 10;

/// The flags, and what was found out about the surroundings.
pub(crate) struct Settings {
    pub(crate) args: Args,
    pub(crate) inputs: Inputs,
    has_directory: bool,
    on_terminal: bool,
}

impl Settings {
    /// The positional arguments of `args` are the paths.
    pub(crate) fn new(mut args: Args) -> Result<Settings, Failure> {
        let stdin = Path::new("-");
        let mut paths: Vec<PathBuf> = args.positional.drain(..).map(PathBuf::from).collect();
        let mut sources = args.patterns.iter();
        let patterns_on_stdin =
            sources.any(|source| matches!(source, PatternSource::File(path) if path == stdin));
        if patterns_on_stdin && paths.iter().any(|path| path == stdin) {
            return Err(
                "standard input cannot give both the patterns and the text; name a file for one"
                    .into(),
            );
        }
        if paths.is_empty()
            && args.mode != Mode::Files
            && !patterns_on_stdin
            && terminal::stdin_has_data()
        {
            paths.push(stdin.into());
        }
        args.mode = match args.mode {
            Mode::Tally(Report::Matches) if args.invert && args.scope != Scope::File => {
                Mode::Tally(Report::Lines)
            }
            Mode::Tally(Report::Lines) if args.only_matching => Mode::Tally(Report::Matches),
            mode => mode,
        };
        let inputs = Inputs { paths, filters: filters::filters(&args)?, sort: args.sort };
        let has_directory = inputs.has_directory();
        Ok(Settings { args, inputs, has_directory, on_terminal: io::stdout().is_terminal() })
    }

    /// The settings of a search for `program`, or without one of a listing.
    pub(crate) fn search(&self, program: Option<&Program>) -> Result<Config, Failure> {
        let args = &self.args;
        let paths = &self.inputs.paths;
        let few_files = (1..=MOST_FILES_CHECKED_LIGHTLY).contains(&paths.len())
            && paths.iter().all(|path| path.as_os_str() != "-" && path.is_file());
        let named = if few_files { Binary::WhenReported } else { Binary::Split };
        let (binary_named, binary_found) = match args.binary {
            _ if args.null_data => (Binary::Text, Binary::Text),
            BinaryFiles::AsText => (Binary::Text, Binary::Text),
            BinaryFiles::Searched => (named, Binary::Split),
            BinaryFiles::IfNamed => (named, Binary::Skip),
        };
        let preprocessor = match args.pre.clone() {
            Some(command) => {
                Some(Preprocessor { command, globs: filters::globs(&args.pre_globs, false, &[])? })
            }
            None => None,
        };
        let needs_whole_input =
            |program: &Program| program.spans_lines() || program.has_line_anchors();
        Ok(Config {
            terminator: if args.null_data { 0 } else { b'\n' },
            invert: args.invert,
            scope: program.map(|program| scope::of(args, program)).transpose()?.unwrap_or_default(),
            matches_only: self.shows_matches_only(),
            multiline: args.multiline && program.is_some_and(needs_whole_input),
            context: self.context(),
            max_count: args.max_count,
            stop_on_nonmatch: args.stop_on_nonmatch,
            stop_at_success: args.quiet && !self.has_stats(),
            binary_named,
            binary_found,
            encoding: args.encoding,
            decompress: args.decompress,
            preprocessor,
            inquiry: None,
            threads: self.threads(),
            flush: args.flush.unwrap_or(if self.on_terminal {
                Flush::Eagerly
            } else {
                Flush::WhenIdle
            }),
            sizes: Sizes::default(),
        })
    }

    fn threads(&self) -> usize {
        // Counting the cores reads several files, which shows in the time of a small search.
        let is_small = |path: &PathBuf| {
            let least = Sizes::default().shared_alone;
            path.metadata().is_ok_and(|about| about.is_file() && about.len() < least)
        };
        match (self.args.threads, &self.inputs.paths[..]) {
            (0, [path]) if !self.args.decompress && is_small(path) => 1,
            (0, _) => std::thread::available_parallelism()
                .map_or(1, |cores| cores.get().min(MOST_DEFAULT_THREADS)),
            (threads, _) => threads.min(MOST_THREADS),
        }
    }

    fn context(&self) -> Context {
        let flags = self.args.context;
        let side = |own: Option<usize>| own.or(flags.both).unwrap_or(0);
        match self.args.mode {
            Mode::Lines | Mode::Json if self.args.quiet => Context::NONE,
            Mode::Lines | Mode::Json if flags.passthru => Context::All,
            Mode::Lines | Mode::Json => {
                Context::Around { before: side(flags.before), after: side(flags.after) }
            }
            _ => Context::NONE,
        }
    }

    fn shows_matches_only(&self) -> bool {
        self.args.mode == Mode::Lines && (self.args.only_matching || self.args.vimgrep)
    }

    pub(crate) fn has_stats(&self) -> bool {
        self.args.stats || self.args.mode == Mode::Json
    }

    fn has_column(&self) -> bool {
        self.args.column.unwrap_or(self.args.vimgrep)
    }

    /// Without the replacement, which needs the program.
    pub(crate) fn output(&self) -> Result<Options, Failure> {
        let args = &self.args;
        let colored = args.color.unwrap_or_else(|| !args.vimgrep && terminal::wants_color());
        let only_stdin = matches!(&self.inputs.paths[..], [path] if path.as_os_str() == "-");
        let numbered = args.mode == Mode::Json
            || args.vimgrep
            || self.has_column()
            || (self.on_terminal && !only_stdin);
        let mut hyperlink = args.hyperlink.clone().filter(|_| colored);
        if let Some(link) = &mut hyperlink {
            link.host = terminal::hostname(args.hostname_bin.as_deref());
            link.wsl_prefix = std::env::var("WSL_DISTRO_NAME")
                .map(|name| format!("wsl$/{name}"))
                .unwrap_or_default();
        }
        Ok(Options {
            line_end: match args.crlf {
                _ if args.null_data => LineEnd::Nul,
                Crlf::On => LineEnd::Crlf,
                _ => LineEnd::Newline,
            },
            with_path: (args.with_filename)
                .unwrap_or(args.vimgrep || self.has_directory || self.inputs.paths.len() > 1),
            null_after_path: args.null,
            path_separator: args.path_separator,
            escape_paths: self.on_terminal,
            palette: colored.then(|| Palette::new(&args.colors)).transpose()?,
            hyperlink,
            line_numbers: args.line_number.unwrap_or(numbered),
            replacement: None,
            // A file that is selected for what it lacks still shows what it has.
            invert: args.invert && args.scope != Scope::File,
            stats: self.has_stats(),
        })
    }

    pub(crate) fn layout(&self) -> Layout {
        let args = &self.args;
        let or =
            |given: &Option<Vec<u8>>, default: &[u8]| given.as_deref().unwrap_or(default).to_vec();
        let parts_paragraphs = args.scope == Scope::Paragraph
            && self.context() == Context::NONE
            && !self.shows_matches_only();
        Layout {
            heading: !args.vimgrep && args.heading.unwrap_or(self.on_terminal),
            column: self.has_column(),
            byte_offset: args.byte_offset,
            pieces: match (args.only_matching, args.vimgrep) {
                (true, _) => Pieces::Matches,
                (false, true) => Pieces::LinePerMatch,
                (false, false) => Pieces::Lines,
            },
            trim: args.trim,
            max_columns: args.max_columns,
            preview: args.max_columns_preview,
            has_context: parts_paragraphs
                || ![Context::NONE, Context::All].contains(&self.context()),
            context_separator: (!args.no_context_separator)
                .then(|| or(&args.context_separator, if parts_paragraphs { b"" } else { b"--" })),
            match_field_separator: or(&args.match_field_separator, b":"),
            context_field_separator: or(&args.context_field_separator, b"-"),
        }
    }

    pub(crate) fn on_terminal(&self) -> bool {
        self.on_terminal
    }
}
