//! The flags that give patterns and say how to read them.

use xgrep_syntax::{Boundary, Case, Crlf};

use super::{Flag, append, store, switch, value};
use crate::flags::args::{PatternSource, Scope};

const SCOPES: [&str; 4] = ["line", "match", "paragraph", "file"];

pub(super) const FLAGS: &[Flag] = &[
    value("regexp", "PATTERN", "Search for PATTERN; repeat for alternatives", |args, value| {
        append(&mut args.patterns, value.pattern().map(PatternSource::Text))
    })
    .short('e').everyday()
    .details("Each is read on its own. With -e or -f, every other argument is a path. This is also the way to give a pattern that begins with a dash."),
    value("file", "FILE", "Search for the patterns in FILE, one a line", |args, value| {
        append(&mut args.patterns, Ok(PatternSource::File(value.path())))
    })
    .short('f').everyday()
    .details("FILE may be - for standard input. An empty line selects everything."),
    value("and", "PATTERN", "Keep only lines that also have PATTERN", |args, value| {
        append(&mut args.and, value.pattern())
    })
    .everyday()
    .details("Repeatable. It adds no matches, so -o does not print it. With -F, this and --not are the safe way to pass a script's variables."),
    value("not", "PATTERN", "Drop lines that have PATTERN", |args, value| {
        append(&mut args.not, value.pattern())
    })
    .everyday()
    .details("Repeatable."),
    value("scope", "SCOPE", "Say what the top-level & and ~ speak of", |args, value| {
        store(&mut args.scope, value.choice(&SCOPES, [Scope::Line, Scope::Match, Scope::Paragraph, Scope::File]))
    })
    .everyday().choices(&SCOPES)
    .details("With line, the default, each operand may match anywhere in the line. With match, the whole pattern describes one piece of text. With paragraph, each may match on any line of a run that is not blank; all its lines print, and -c and -m count paragraphs. With file, each may match on any line of a file; its lines that have a wanted term print, or else its name."),
    value("record-start", "PATTERN", "Select whole records, each from a line with PATTERN", |args, value| {
        store(&mut args.record_start, value.pattern())
    })
    .everyday()
    .details("A record runs up to the next such line, as a log entry with its stack trace does. Each operand may match on any of its lines, and -c and -m count records. -F, -i, -w and -x do not apply to this PATTERN."),
    value("near", "NUM", "Let each operand match up to NUM lines away", |args, value| {
        store(&mut args.near, value.number::<u64>())
    })
    .everyday()
    .details("Selects a line that has a wanted term, if the pattern holds over the lines within NUM of it."),
    switch("plain", "Read & and ~ as ordinary characters", |args, on| args.plain = on)
        .negation("no-plain").everyday(),
    switch("fixed-strings", "Read patterns as literal text", |args, on| args.fixed = on)
        .short('F').negation("no-fixed-strings").everyday(),
    switch("ignore-case", "Match without regard to case", |args, _| args.case = Case::Insensitive)
        .short('i').everyday()
        .details("The last of -i, -S and -s wins."),
    switch("smart-case", "Ignore case unless a pattern has a capital", |args, _| args.case = Case::Smart)
        .short('S').everyday(),
    switch("case-sensitive", "Match case exactly (the default)", |args, _| args.case = Case::Sensitive)
        .short('s'),
    switch("word-regexp", "Match each term only as a whole word", |args, _| args.boundary = Boundary::Word)
        .short('w').everyday()
        .details("The last of -w and -x wins."),
    switch("line-regexp", "Match each term only as a whole line", |args, _| args.boundary = Boundary::Line)
        .short('x').everyday(),
    switch("multiline", "Let a match cross lines", |args, on| {
        args.multiline = on;
        args.stop_on_nonmatch &= !on;
    })
    .short('U').negation("no-multiline").everyday()
    .details("A line has a term when one of the term's matches touches it. If a term can match a line end, each input is held in memory whole."),
    switch("multiline-dotall", "Under -U, let . match a newline", |args, on| args.dotall = on)
        .negation("no-multiline-dotall"),
    switch("no-unicode", "Match bytes, with ASCII classes and case", |args, on| args.no_unicode = on)
        .negation("unicode"),
    switch("crlf", "Treat \\r as a line end, and end added lines with \\r\\n", |args, on| {
        args.crlf = if on { Crlf::On } else { Crlf::Off };
        args.null_data &= !on;
    })
    .negation("no-crlf")
    .details("By default a \\r before \\n belongs to the line's end already, so $ and -x work on Windows files. --no-crlf makes it an ordinary character."),
    switch("null-data", "End lines with NUL, not newline", |args, _| {
        args.null_data = true;
        args.crlf = Crlf::Off;
    })
    .details("This implies -a."),
    value("regex-size-limit", "SIZE", "Refuse a pattern that compiles to more than SIZE", |args, value| {
        store(&mut args.regex_size_limit, value.size::<usize>())
    })
    .details("A SIZE is a number of bytes, or has K, M or G after it."),
    value("dfa-size-limit", "SIZE", "Give each thread SIZE for its automaton", |args, value| {
        store(&mut args.dfa_size_limit, value.size::<usize>())
    })
    .details("A smaller cache can slow a search, but never changes its result."),
];
