//! What the flags said, before any default is filled in. A later flag overwrites an earlier one.

use std::ffi::OsString;
use std::path::PathBuf;
use std::time::Duration;

use xgrep_print::{Hyperlink, Report};
use xgrep_searcher::{Encoding, Filters, Flush, Sort};
use xgrep_syntax::{Boundary, Case, Crlf};

use crate::command::Command;
use crate::languages::Kinds;

#[derive(Default)]
pub(crate) struct Args {
    pub(crate) command: Command,
    pub(crate) about: Option<About>,
    pub(crate) mode: Mode,
    /// The pattern, unless a flag gave one, and then the paths.
    pub(crate) positional: Vec<OsString>,
    pub(crate) no_config: bool,
    pub(crate) no_messages: bool,
    pub(crate) no_ignore_messages: bool,
    pub(crate) debug: bool,
    pub(crate) explain: bool,
    /// A remark on a flag that was probably meant as GNU grep reads it.
    pub(crate) habit: Option<String>,
    /// Remarks on flags that have no effect.
    pub(crate) idle_flags: Vec<String>,
    pub(crate) engine: Engine,

    pub(crate) patterns: Vec<PatternSource>,
    pub(crate) and: Vec<String>,
    pub(crate) not: Vec<String>,
    pub(crate) scope: Scope,
    pub(crate) scope_is_given: bool,
    pub(crate) record_start: Option<String>,
    pub(crate) record_idle: Option<Duration>,
    /// The lines before and after.
    pub(crate) near: Option<(u64, u64)>,
    pub(crate) kinds: Option<Kinds>,
    pub(crate) plain: bool,
    pub(crate) fixed: bool,
    pub(crate) case: Case,
    pub(crate) boundary: Boundary,
    pub(crate) no_unicode: bool,
    pub(crate) multiline: bool,
    pub(crate) dotall: bool,
    pub(crate) crlf: Crlf,
    pub(crate) null_data: bool,
    pub(crate) regex_size_limit: Option<usize>,
    pub(crate) dfa_size_limit: Option<usize>,

    pub(crate) invert: bool,
    pub(crate) max_count: Option<u64>,
    pub(crate) max_total: Option<u64>,
    pub(crate) stop_on_nonmatch: bool,
    pub(crate) binary: BinaryFiles,
    pub(crate) encoding: Encoding,
    /// A label of `-E` that names no encoding. A later flag may change how that is reported.
    pub(crate) unknown_encoding: Option<String>,
    pub(crate) decompress: bool,
    pub(crate) archives: bool,
    /// The named paths that `--include` leaves out, which count only if they are archives.
    pub(crate) only_as_archives: Vec<PathBuf>,
    pub(crate) strip_ansi: bool,
    pub(crate) mmap: Option<bool>,
    pub(crate) no_index: bool,
    pub(crate) pre: Option<PathBuf>,
    pub(crate) pre_globs: Vec<String>,
    /// 0 for as many as there are cores.
    pub(crate) threads: usize,

    /// As they were written, since their meaning depends on each other.
    pub(crate) since: Option<String>,
    pub(crate) until: Option<String>,
    pub(crate) time_format: Option<String>,
    pub(crate) span: Option<String>,
    pub(crate) merge: bool,
    pub(crate) assume_sorted: bool,

    /// Without its globs and types, which are built from the next fields when there is a walk.
    pub(crate) filters: Filters,
    pub(crate) globs: Vec<String>,
    /// These are among the `globs` too, but they also apply to named paths.
    pub(crate) gnu_filters: Vec<(GnuFilter, String)>,
    pub(crate) iglobs: Vec<String>,
    pub(crate) globs_ignore_case: bool,
    pub(crate) types: Vec<TypeChange>,
    pub(crate) no_ignore_files: bool,
    /// How often `-u` was given.
    pub(crate) unrestricted: u8,
    /// `Some(None)` for the order of arrival.
    pub(crate) sort: Option<Option<Sort>>,
    pub(crate) files_from: Vec<PathBuf>,

    pub(crate) context: ContextFlags,
    pub(crate) function_context: bool,
    pub(crate) show_function: bool,
    pub(crate) diff: bool,
    pub(crate) write: bool,
    pub(crate) quiet: bool,
    pub(crate) stats: bool,
    pub(crate) include_zero: bool,
    pub(crate) only_matching: bool,
    pub(crate) vimgrep: bool,
    pub(crate) which: bool,
    pub(crate) excerpt: Option<usize>,
    /// The names of `--print`, as given.
    pub(crate) printed_fields: Option<String>,
    pub(crate) replace: Option<Vec<u8>>,
    pub(crate) with_filename: Option<bool>,
    pub(crate) heading: Option<bool>,
    pub(crate) line_number: Option<bool>,
    pub(crate) column: Option<bool>,
    pub(crate) byte_offset: bool,
    pub(crate) null: bool,
    pub(crate) trim: bool,
    pub(crate) max_columns: Option<usize>,
    pub(crate) max_columns_preview: bool,
    /// `None` leaves it to the terminal.
    pub(crate) color: Option<bool>,
    pub(crate) colors: Vec<String>,
    pub(crate) hyperlink: Option<Hyperlink>,
    pub(crate) hostname_bin: Option<PathBuf>,
    pub(crate) path_separator: Option<u8>,
    pub(crate) context_separator: Option<Vec<u8>>,
    pub(crate) no_context_separator: bool,
    pub(crate) match_field_separator: Option<Vec<u8>>,
    pub(crate) context_field_separator: Option<Vec<u8>>,
    pub(crate) flush: Option<Flush>,
}

impl Args {
    /// What `command` starts from, before any flag.
    pub(super) fn new(command: Command) -> Args {
        let defaults = command.defaults();
        Args { command, plain: !defaults.operators, crlf: defaults.crlf, ..Args::default() }
    }

    /// `--write` or `--diff`, if one was given.
    pub(crate) fn changing_flag(&self) -> Option<&'static str> {
        self.write.then_some("--write").or(self.diff.then_some("--diff"))
    }
}

/// A question about xgrep itself, which goes before any mode.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum About {
    ShortHelp,
    LongHelp,
    ShortVersion,
    LongVersion,
    Pcre2Version,
}

/// Whose syntax the patterns have.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Engine {
    #[default]
    Default,
    /// PCRE2's only if they are an error otherwise.
    Auto,
    Pcre2,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Mode {
    #[default]
    Lines,
    Json,
    Tally(Report),
    /// This many of the most frequent matches.
    Top(usize),
    /// A count for each [`Args::span`] of time.
    Per,
    Files,
    Types,
    Generate(Generated),
}

impl Mode {
    /// The flag that asks for this kind of output from a search, unless it is the usual one.
    pub(crate) fn flag(self) -> Option<&'static str> {
        match self {
            Mode::Tally(Report::Lines) => Some("-c"),
            Mode::Tally(Report::Matches) => Some("--count-matches"),
            Mode::Tally(Report::NameIfAny) => Some("-l"),
            Mode::Tally(Report::NameIfNone) => Some("--files-without-match"),
            Mode::Json => Some("--json"),
            Mode::Top(_) => Some("--top"),
            Mode::Per => Some("--per"),
            Mode::Files => Some("--files"),
            Mode::Lines | Mode::Types | Mode::Generate(_) => None,
        }
    }

    /// Whether it prints one table for all inputs.
    pub(crate) fn is_table(self) -> bool {
        matches!(self, Mode::Top(_) | Mode::Per)
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Generated {
    Man,
    Completions(clap_complete::Shell),
}

pub(crate) enum PatternSource {
    Text(String),
    File(PathBuf),
    /// A list of addresses and blocks.
    Blocks(PathBuf),
}

/// What the top-level operators apply to.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Scope {
    #[default]
    Line,
    Match,
    Paragraph,
    Function,
    File,
}

impl Scope {
    /// Whether a selected unit is shown by its lines that have a wanted term, even under `-v`.
    pub(crate) fn shows_wanted_terms(self) -> bool {
        matches!(self, Scope::Function | Scope::File)
    }
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum BinaryFiles {
    /// Searched if they are named, and otherwise skipped.
    #[default]
    IfNamed,
    Searched,
    AsText,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum GnuFilter {
    Include,
    Exclude,
    ExcludeDir,
}

pub(crate) enum TypeChange {
    Add(String),
    Clear(String),
    Select(String),
    Negate(String),
}

/// `-A` and `-B` each beat `-C`, in any order.
#[derive(Clone, Copy, Default)]
pub(crate) struct ContextFlags {
    pub(crate) after: Option<usize>,
    pub(crate) before: Option<usize>,
    pub(crate) both: Option<usize>,
    pub(crate) passthru: bool,
}

impl ContextFlags {
    /// For a flag that gives a number of lines, and so ends `--passthru`.
    pub(crate) fn limited(&mut self) -> &mut ContextFlags {
        self.passthru = false;
        self
    }
}
