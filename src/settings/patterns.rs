//! From the flags' patterns to a compiled program.

use std::io::{self, IsTerminal, Read};
use std::path::Path;

use xgrep_engine::lines::{Program, Replacement, Tuning};
use xgrep_print::Report;
use xgrep_searcher::Conventions;
use xgrep_syntax::{Dialect, Error, Options, Query, Sources, Terminator};

use super::{blocks, columns, inputs, scope};
use crate::flags::args::{Args, BinaryFiles, Engine, Mode, PatternSource, Scope};
use crate::flags::values::{Value, pattern_text};
use crate::messages::{self, Failure};
use crate::notes::Circumstances;
use crate::pcre2::runnable;

/// Gathers the patterns, taking the first positional argument if no flag gave one.
pub(super) fn sources(args: &mut Args) -> Result<Sources, Failure> {
    let mut alternatives = Vec::new();
    if args.patterns.is_empty() {
        if args.positional.is_empty() {
            return Err(if args.and.is_empty() && args.not.is_empty() {
                "at least one pattern is needed to search; -h shows how".into()
            } else {
                "--and and --not filter a main pattern, and there is none; '' selects every line"
                    .into()
            });
        }
        alternatives.push(Value(args.positional.remove(0)).pattern()?);
    }
    let escapes = args.fixed && has_blocks(args);
    let pattern = |text: &str| if escapes { xgrep_syntax::escape(text) } else { text.to_owned() };
    let is_marked = args.plain || args.engine != Engine::Default;
    for source in &args.patterns {
        match source {
            PatternSource::Text(text) => alternatives.push(pattern(text)),
            PatternSource::File(path) => {
                each_line(path, args.command.defaults().conventions, |line| {
                    pattern_text(line).map(|text| alternatives.push(pattern(text)))
                })?
            }
            PatternSource::Blocks(path) => each_line(path, Conventions::Xgrep, |line| {
                // If lines end in a bare CR, the first comment would hide all the rest.
                for line in String::from_utf8_lossy(line).split('\r') {
                    let block = blocks::listed_block(line)?;
                    alternatives.extend(block.map(|it| blocks::pattern(it, is_marked)));
                }
                Ok(())
            })?,
        }
    }
    let [and, not] =
        [&args.and, &args.not].map(|all| all.iter().map(|text| pattern(text)).collect());
    Ok(Sources { alternatives, and, not })
}

/// Blocks become ranges, which fixed text cannot have. So beside them, `-F` escapes the other patterns.
fn has_blocks(args: &Args) -> bool {
    args.patterns.iter().any(|source| matches!(source, PatternSource::Blocks(_)))
}

/// Gives `each` the lines of a file without their ends, and says on which it fails.
fn each_line(
    path: &Path,
    conventions: Conventions,
    mut each: impl FnMut(&[u8]) -> Result<(), String>,
) -> Result<(), String> {
    let name = messages::name(path);
    let text = match conventions {
        Conventions::Ripgrep if path.as_os_str() == "-" => io::stdin().lock().bytes().collect(),
        Conventions::Ripgrep => std::fs::read(path),
        _ => xgrep_searcher::read_text(path),
    };
    let text = text.map_err(|error| format!("{name}: {error}"))?;
    for (number, line) in (1_u64..).zip(text.split_inclusive(|&byte| byte == b'\n')) {
        let line = line.strip_suffix(b"\r\n").or(line.strip_suffix(b"\n")).unwrap_or(line);
        each(line).map_err(|error| format!("{name}:{number}: {error}"))?;
    }
    Ok(())
}

fn options(args: &Args) -> Options {
    let mut options = Options::default();
    options.case = args.case;
    options.dialect = match (args.fixed && !has_blocks(args), args.plain) {
        (true, _) => Dialect::Fixed,
        (false, true) => Dialect::Plain,
        (false, false) => Dialect::Operators,
    };
    options.boundary = args.boundary;
    options.field_tests = args.engine == Engine::Default;
    options.one_term = args.scope == Scope::Match;
    options.unicode = !args.no_unicode;
    options.replaces_stray_bytes = args.command.defaults().replaces_stray_bytes;
    options.multiline = args.multiline;
    options.dot_matches_newline = args.multiline && args.dotall;
    options.terminator = if args.null_data { Terminator::Nul } else { Terminator::Newline };
    options.crlf = args.crlf;
    options.size_limit = args.regex_size_limit.unwrap_or(options.size_limit);
    options
}

pub(super) fn compile(sources: &Sources, args: &Args) -> Result<Program, Failure> {
    let program = with_engine(sources, options(args), args)?;
    if args.binary != BinaryFiles::AsText && !args.null_data && program.query().names_nul() {
        return Err("pattern contains \"\\0\" but it is impossible to match\n\n\
             A NUL byte marks a file as binary. Add -a to search such files as text."
            .into());
    }
    Ok(program)
}

/// Compiles `query`, with what runs its terms that are not regular. Only one kind can occur in it.
pub(crate) fn program(query: Query, tuning: Tuning) -> Result<Program, Error> {
    match query.field_tests() {
        [] => crate::pcre2::program(query, tuning),
        _ => xgrep_logs::program(query, tuning),
    }
}

/// Compiles `sources` in the syntax that `--engine` asks for.
fn with_engine(sources: &Sources, mut options: Options, args: &Args) -> Result<Program, Error> {
    options.look_around_groups = args.replace.as_deref().is_some_and(uses_groups);
    options.pcre2_after_error = args.engine == Engine::Auto;
    let mut read = |pcre2| {
        options.pcre2 = pcre2;
        xgrep_syntax::parse_for_search(sources, &options)
    };
    let compile = |query| program(query, tuning(args));
    match args.engine {
        Engine::Default => compile(read(false)?),
        // What PCRE2 itself refuses keeps its usual meaning, unless a look-around shows that PCRE2's is meant.
        Engine::Pcre2 => compile(runnable(read(true)?)?).or_else(|error| {
            compile(read(false).ok().filter(|query| !query.has_look_around()).ok_or(error)?)
        }),
        Engine::Auto => {
            let usual = read(false);
            if args.command.defaults().look_around_means_pcre2
                && usual.as_ref().is_ok_and(|query| query.has_look_around() || query.resets_start())
                && let Ok(query) = read(true)
                && let Ok(program) = compile(runnable(query)?)
            {
                return Ok(program);
            }
            let usual = usual.and_then(compile).and_then(|program| {
                args.replace
                    .iter()
                    .try_for_each(|text| Replacement::new(text, &program).map(drop))?;
                Ok(program)
            });
            usual.or_else(|error| {
                let wants_pcre2 = error.cause().contains("PCRE2");
                read(true)
                    .and_then(compile)
                    .map_err(|other| if wants_pcre2 { other } else { error })
            })
        }
    }
}

/// Whether a template of `-r` refers to more than the whole match.
fn uses_groups(template: &[u8]) -> bool {
    xgrep_syntax::template::references(template).any(|reference| reference.number() != Some(0))
}

/// Compiles a pattern that the flags for case, literals and boundaries do not apply to.
pub(super) fn compile_apart(pattern: &str, args: &Args) -> Result<Program, Error> {
    let (mut options, defaults) = (options(args), Options::default());
    (options.case, options.boundary) = (defaults.case, defaults.boundary);
    options.dialect = if args.plain { Dialect::Plain } else { Dialect::Operators };
    with_engine(&Sources::one(pattern), options, args)
}

pub(super) fn circumstances(args: &Args, is_by_time: bool) -> Circumstances {
    let counts_texts = matches!(args.mode, Mode::Top(_)) && args.printed_fields.is_none();
    Circumstances {
        wide_scope: scope::is_wide(args),
        function_scope: args.scope == Scope::Function,
        invert: args.invert,
        uses_matches: args.only_matching || args.replace.is_some() || counts_texts,
        counts_texts,
        context: [args.context.before, args.context.after, args.context.both]
            .into_iter()
            .flatten()
            .max()
            .unwrap_or(0),
        replacement: args.replace.as_deref().map(|text| String::from_utf8_lossy(text).into()),
        kinds: args.kinds,
        lists_files: matches!(args.mode, Mode::Tally(Report::NameIfAny | Report::NameIfNone))
            && !(args.scope_is_given || scope::is_wide(args) || args.multiline || args.invert),
        quiet: args.quiet,
        stops_early: args.quiet
            || args.max_count.is_some()
            || matches!(args.mode, Mode::Tally(Report::NameIfAny | Report::NameIfNone)),
        printed_fields: columns::columns(args).ok().flatten().map_or(Vec::new(), |it| it.names),
        is_by_time,
        reads_file: args.patterns.iter().any(|it| matches!(it, PatternSource::File(_))),
        watched: io::stderr().is_terminal(),
        globs_for_members: if args.archives { inputs::choosing_globs(args) } else { Vec::new() },
    }
}

pub(super) fn tuning(args: &Args) -> Tuning {
    let mut tuning = Tuning::default();
    tuning.cache_budget = args.dfa_size_limit.unwrap_or(tuning.cache_budget);
    tuning
}
