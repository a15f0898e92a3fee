//! The settings of the output.

use std::io::{self, IsTerminal};
use std::path::PathBuf;
use std::time::Duration;

use xgrep_engine::lines::{Program, Replacement};
use xgrep_print::{Columns, Layout, LineEnd, Options, Palette, Pieces, Report, TotalLimit};
use xgrep_searcher::{Context, FunctionContext, Inputs, STDIN_NAME, Summary};
use xgrep_syntax::Crlf;

use super::code::function_context;
use super::search::{context, has_stats, shows_matches_only};
use super::{ChangeSettings, change, columns, scope};
use crate::flags::args::{Args, Mode, Scope};
use crate::messages::Failure;
use crate::terminal;

/// What a search prints.
pub(crate) struct Output {
    pub(crate) options: Options,
    pub(crate) format: Format,
    /// The only input, whose name is not shown although those of its members are.
    pub(crate) nameless: Option<PathBuf>,
    /// Whether the printer tells which pattern a line or a match is from.
    pub(crate) names_patterns: bool,
    /// The fields that are printed or counted in place of lines.
    pub(crate) columns: Option<Columns>,
    /// The limit of `--max-total`.
    pub(crate) total_limit: Option<TotalLimit>,
    /// Writes the totals that end the output.
    pub(crate) totals: Option<fn(&Summary, Duration) -> String>,
}

/// Which printer takes the selected lines.
pub(crate) enum Format {
    Text { layout: Layout, excerpt: Option<usize>, hints: bool, marks_functions: bool },
    Change(ChangeSettings),
    Json,
    Top { most: usize, as_chart: bool },
    Per { as_chart: bool },
    Tally { report: Report, quiet: bool, include_zero: bool, wide_scope: bool },
}

pub(super) fn output(args: &Args, inputs: &Inputs, program: &Program) -> Result<Output, Failure> {
    if args.which && args.invert {
        return Err(
            "--which cannot be used with -v, since no pattern selects those lines; leave one out"
                .into(),
        );
    }
    let mut options = options(args, inputs)?;
    options.replacement =
        args.replace.as_ref().map(|text| Replacement::new(text, program)).transpose()?;
    let nameless = match &inputs.paths[..] {
        [path] if args.archives && args.with_filename.is_none() && !options.with_path => {
            options.with_path = true;
            Some(if path.as_os_str() == "-" { STDIN_NAME.into() } else { path.clone() })
        }
        _ => None,
    };
    let totals =
        if args.mode == Mode::Json { xgrep_print::json_summary } else { xgrep_print::stats };
    Ok(Output {
        format: change::change(args, inputs, &options)?
            .map_or_else(|| format(args), Format::Change),
        total_limit: total_limit(args, &options)?,
        options,
        nameless,
        names_patterns: args.which,
        columns: columns::columns(args)?,
        totals: has_stats(args).then_some(totals),
    })
}

fn total_limit(args: &Args, options: &Options) -> Result<Option<TotalLimit>, String> {
    let Some(most_lines) = args.max_total.filter(|_| !args.quiet) else { return Ok(None) };
    if let Some(flag) = args.mode.flag().filter(|_| args.mode.is_table()) {
        return Err(format!(
            "--max-total cannot be used with {flag}, since that counts all lines and prints none; leave one out"
        ));
    }
    let context_after = match context(args) {
        Context::Around { after, .. } if function_context(args) != FunctionContext::Whole => after,
        _ => usize::MAX,
    };
    Ok(Some(TotalLimit::new(options, most_lines, context_after)))
}

fn format(args: &Args) -> Format {
    let report = match args.mode {
        Mode::Tally(report) if !args.quiet || report == Report::NameIfNone => report,
        _ if args.quiet => Report::NameIfAny,
        Mode::Json => return Format::Json,
        Mode::Top(most) => return Format::Top { most, as_chart: io::stdout().is_terminal() },
        Mode::Per => return Format::Per { as_chart: io::stdout().is_terminal() },
        _ => {
            return Format::Text {
                layout: layout(args),
                excerpt: args.excerpt,
                hints: args.command.defaults().notes,
                marks_functions: args.show_function,
            };
        }
    };
    let (quiet, include_zero) = (args.quiet, args.include_zero);
    Format::Tally { report, quiet, include_zero, wide_scope: scope::is_wide(args) }
}

fn has_column(args: &Args) -> bool {
    args.column.unwrap_or(args.vimgrep)
}

/// Without the replacement, which needs the program.
pub(super) fn options(args: &Args, inputs: &Inputs) -> Result<Options, Failure> {
    let colored = terminal::start_color(args.color);
    let only_stdin = matches!(&inputs.paths[..], [path] if path.as_os_str() == "-");
    let numbered = args.mode == Mode::Json
        || args.vimgrep
        || has_column(args)
        || (io::stdout().is_terminal() && !only_stdin);
    let mut hyperlink = args.hyperlink.clone().filter(|_| colored);
    if let Some(link) = &mut hyperlink {
        link.host = terminal::hostname(args.hostname_bin.as_deref());
        link.wsl_prefix =
            std::env::var("WSL_DISTRO_NAME").map(|name| format!("wsl$/{name}")).unwrap_or_default();
    }
    Ok(Options {
        line_end: match args.crlf {
            _ if args.null_data => LineEnd::Nul,
            Crlf::On => LineEnd::Crlf,
            _ => LineEnd::Newline,
        },
        with_path: (args.with_filename)
            .unwrap_or(args.vimgrep || inputs.has_directory() || inputs.paths.len() > 1),
        null_after_path: args.null,
        path_separator: args.path_separator,
        escape_paths: args.command.defaults().escapes_names && io::stdout().is_terminal(),
        palette: colored.then(|| Palette::new(&args.colors)).transpose()?,
        hyperlink,
        line_numbers: args.line_number.unwrap_or(numbered),
        replacement: None,
        invert: args.invert && !args.scope.shows_wanted_terms(),
        stats: has_stats(args),
    })
}

fn layout(args: &Args) -> Layout {
    let or = |given: &Option<Vec<u8>>, default: &[u8]| given.as_deref().unwrap_or(default).to_vec();
    let has_functions = function_context(args) == FunctionContext::Whole;
    let parts_paragraphs = args.scope == Scope::Paragraph
        && (context(args) == Context::NONE && !has_functions)
        && !shows_matches_only(args);
    Layout {
        heading: !(args.vimgrep || args.merge)
            && args.heading.unwrap_or(io::stdout().is_terminal()),
        column: has_column(args),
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
            || has_functions
            || ![Context::NONE, Context::All].contains(&context(args)),
        context_separator: (!args.no_context_separator)
            .then(|| or(&args.context_separator, if parts_paragraphs { b"" } else { b"--" })),
        match_field_separator: or(&args.match_field_separator, b":"),
        context_field_separator: or(&args.context_field_separator, b"-"),
    }
}
