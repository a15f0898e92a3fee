//! The flags that shape the output.

use xgrep_print::{Hyperlink, Palette, Report};
use xgrep_searcher::Flush;

use super::{Flag, store, switch, value};
use crate::flags::args::{ContextFlags, Mode};

const WHEN: [&str; 4] = ["auto", "always", "ansi", "never"];

pub(super) const FLAGS: &[Flag] = &[
    switch("line-number", "Show line numbers (the default on a terminal)", |args, _| {
        args.line_number = Some(true);
    })
    .short('n').everyday(),
    switch("no-line-number", "Show no line numbers", |args, _| args.line_number = Some(false)).short('N'),
    switch("with-filename", "Show file names (the default for several files)", |args, _| {
        args.with_filename = Some(true);
    })
    .short('H'),
    switch("no-filename", "Show no file names", |args, _| args.with_filename = Some(false)).short('I'),
    switch("heading", "Show each name above its lines (the default on a terminal)", |args, on| {
        args.heading = Some(on);
    })
    .negation("no-heading"),
    switch("column", "Show the column of the first match, in bytes from 1", |args, on| args.column = Some(on))
        .negation("no-column")
        .details("This implies -n."),
    switch("byte-offset", "Show the offset of each line, or with -o of each match", |args, on| {
        args.byte_offset = on;
    })
    .short('b').negation("no-byte-offset")
    .details("It counts from 0, in the text after any decompression and decoding."),
    switch("only-matching", "Print only the matches, one a line", |args, _| args.only_matching = true)
        .short('o').everyday(),
    value("replace", "TEXT", "Print TEXT in place of each match", |args, value| {
        store(&mut args.replace, Ok(value.bytes()))
    })
    .short('r').everyday()
    .details("No file is changed without --write. $0 is the match, $1 and ${name} are its groups, and $$ is a dollar sign. A group inside an operand of & or ~ cannot be used."),
    switch("which", "Show the number of the first pattern that selects each line", |args, on| args.which = on)
        .negation("no-which")
        .details("Patterns count from 1 in the order given, the lines of -f among them. With --scope or --record-start, only a pattern that selects the whole paragraph, function, file or record is named. With -o and --vimgrep it is the pattern of the match, and in --json the field pattern of each submatch."),
    value("print", "NAMES", "Print these fields of each line in its place, as in level,req.path", |args, value| {
        store(&mut args.printed_fields, value.text())
    })
    .unset_by("no-print", |args| args.printed_fields = None).everyday()
    .details("The names are those of field tests, with commas between. The values are printed with tabs between, without their quotes and with their escapes undone. A missing one is empty, of several the first counts, and an object is its JSON. Control characters are written as \\t, \\n or \\x1b, so no value breaks its row. --top counts these rows. For every line, give '' as the pattern."),
    value("excerpt", "NUM", "Print only the matches of a line, with NUM characters on either side", |args, value| {
        store(&mut args.excerpt, value.number::<usize>())
    })
    .unset_by("no-excerpt", |args| args.excerpt = None)
    .details("An ellipsis stands for each stretch that is left out. With -o and --vimgrep each match gets its own row. A line without a match is printed whole."),
    value("after-context", "NUM", "Show NUM lines after each selected line", |args, value| {
        store(&mut args.context.limited().after, value.number::<usize>())
    })
    .short('A').everyday(),
    value("before-context", "NUM", "Show NUM lines before each selected line", |args, value| {
        store(&mut args.context.limited().before, value.number::<usize>())
    })
    .short('B').everyday(),
    value("context", "NUM", "Show NUM lines on both sides", |args, value| {
        store(&mut args.context.limited().both, value.number::<usize>())
    })
    .short('C').everyday()
    .details("-A and -B each overrule their side of it, in any order."),
    switch("passthru", "Show all other lines as context", |args, _| {
        args.context = ContextFlags { passthru: true, ..ContextFlags::default() };
    })
    .alias("passthrough"),
    value("context-separator", "TEXT", "Put TEXT between stretches of context, not --", |args, value| {
        args.no_context_separator = false;
        store(&mut args.context_separator, Ok(value.unescaped()))
    })
    .unset_by("no-context-separator", |args| args.no_context_separator = true)
    .details("This and the other separators may hold escapes such as \\t and \\x7F."),
    value("field-match-separator", "TEXT", "Put TEXT after the fields of a selected line, not :", |args, value| {
        store(&mut args.match_field_separator, Ok(value.unescaped()))
    }),
    value("field-context-separator", "TEXT", "Put TEXT after the fields of context, not -", |args, value| {
        store(&mut args.context_field_separator, Ok(value.unescaped()))
    }),
    value("path-separator", "BYTE", "Put BYTE between the parts of a path", |args, value| {
        let bytes = value.unescaped();
        if bytes.len() > 1 {
            return Err(format!("a path separator is one byte, and this has {}", bytes.len()));
        }
        store(&mut args.path_separator, Ok(bytes.first().copied()))
    }),
    switch("null", "Follow each file name with NUL, as xargs -0 wants", |args, _| args.null = true).short('0'),
    value("max-columns", "NUM", "Leave out lines longer than NUM bytes", |args, value| {
        store(&mut args.max_columns, value.number::<usize>().map(|most| (most > 0).then_some(most)))
    })
    .short('M')
    .details("A remark stands in for each. 0 means no limit."),
    switch("max-columns-preview", "With -M, show the start of each long line", |args, on| {
        args.max_columns_preview = on;
    })
    .negation("no-max-columns-preview"),
    switch("trim", "Drop white space from the start of each line", |args, on| args.trim = on)
        .negation("no-trim"),
    value("color", "WHEN", "Use colour: auto, always or never", |args, value| {
        store(&mut args.color, value.choice(&WHEN, [None, Some(true), Some(true), Some(false)]))
    })
    .choices(&WHEN)
    .details("With auto, the default, a terminal gets colour unless NO_COLOR is set or TERM is dumb. The terms of a pattern, such as the two sides of an &, take six colours in turn."),
    value("colors", "SETTING", "Change a colour, as in match:fg:blue", |args, value| {
        let setting = [value.text()?];
        Palette::new(&setting).map(|_| args.colors.extend(setting))
    })
    .details("A setting is PART:fg:COLOR, PART:bg:COLOR, PART:style:STYLE or PART:none. The parts are path, line, column, match and highlight, which is the rest of a selected line. A colour is black, red, green, yellow, blue, magenta, cyan, white, a number up to 255, or R,G,B. A style is bold, italic, underline or intense, or one of those after 'no'."),
    value("hyperlink-format", "FORMAT", "Make file names links, when there is colour", |args, value| {
        let link = Hyperlink::parse(&value.text()?);
        store(&mut args.hyperlink, link.map_err(|error| format!("invalid hyperlink format: {error}")))
    })
    .details("FORMAT is a URL with {path}, and perhaps {line}, {column}, {host} and {wslprefix}; or one of default, none, cursor, file, grep+, kitty, macvim, textmate, vscode, vscode-insiders and vscodium."),
    value("hostname-bin", "COMMAND", "Take {host} for links from the output of COMMAND", |args, value| {
        store(&mut args.hostname_bin, Ok(value.optional_path()))
    }),
    switch("pretty", "The same as --color always --heading -n", |args, _| {
        (args.color, args.heading, args.line_number) = (Some(true), Some(true), Some(true));
    })
    .short('p'),
    switch("vimgrep", "Print each match as file:line:column:text", |args, _| args.vimgrep = true),
    switch("line-buffered", "Write output as soon as it is known", |args, on| {
        args.flush = on.then_some(Flush::Eagerly);
    })
    .negation("no-line-buffered")
    .details("This is the default on a terminal. Pipelines seldom need it: output is also written whenever the input is idle."),
    switch("block-buffered", "Write output only in large batches", |args, on| {
        args.flush = on.then_some(Flush::WhenFull);
    })
    .negation("no-block-buffered"),
];

pub(super) const MODES: &[Flag] = &[
    switch("count", "Print the number of selected lines in each file", |args, _| {
        args.mode = Mode::Tally(Report::Lines);
    })
    .short('c').everyday()
    .details("With -o, or with -U and a pattern that can cross lines, it counts matches. Of -c, -l, --json, --top and the other flags for a kind of output the last wins, but -q and --explain outrank them all."),
    switch("count-matches", "Print the number of matches in each file", |args, _| {
        args.mode = Mode::Tally(Report::Matches);
    }),
    value("top", "NUM", "Print the NUM most frequent matches, or all, with their counts", |args, value| {
        let most = if value.0 == "all" { Ok(usize::MAX) } else { value.number() };
        args.mode = Mode::Top(most.map_err(|error| format!("{error}; give a number of rows, or all"))?);
        Ok(())
    })
    .everyday()
    .details("It counts what -o would print, and so replacements under -r, over all inputs together. A row is the count, a tab and the text, with control characters as escapes. With --print it counts lines by the values of fields, and with --which by pattern."),
    switch("include-zero", "Print counts of 0 too", |args, on| args.include_zero = on)
        .negation("no-include-zero"),
    switch("files-with-matches", "Print the names of files with a selected line", |args, _| {
        args.mode = Mode::Tally(Report::NameIfAny);
    })
    .short('l').everyday(),
    switch("files-without-match", "Print the names of files with no selected line", |args, _| {
        args.mode = Mode::Tally(Report::NameIfNone);
    }),
    switch("quiet", "Print nothing, and stop at the first selected line", |args, _| args.quiet = true)
        .short('q').everyday(),
    switch("json", "Print JSON Lines, in ripgrep's schema", |args, on| {
        if on || args.mode == Mode::Json {
            args.mode = if on { Mode::Json } else { Mode::Lines };
        }
    })
    .negation("no-json").everyday()
    .details("The messages are begin, match, context, end and summary. Text that is not UTF-8 comes as Base64 under the key bytes. Flags for the look of text, such as -o and -M, do not apply."),
    switch("stats", "Add totals and times at the end", |args, on| args.stats = on).negation("no-stats"),
    switch("explain", "Search nothing, and show how the pattern is read", |args, _| args.explain = true)
        .everyday()
        .details("Shows its terms, each & or ~ taken as text, its normal form, how it would be searched for, and a shortest line that it selects and one that it does not."),
    switch("files", "Print the files that would be searched", |args, _| args.mode = Mode::Files).everyday(),
    switch("type-list", "Print the file types and their globs", |args, _| args.mode = Mode::Types),
];
