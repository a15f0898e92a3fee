//! The flags that give patterns and say how to read them.

use std::time::Duration;

use xgrep_syntax::{Boundary, Case, Crlf};

use super::{Flag, append, store, switch, value};
use crate::flags::args::{Engine, PatternSource, Scope};

const SCOPES: [&str; 5] = ["line", "match", "paragraph", "function", "file"];

const ENGINES: [&str; 3] = ["default", "auto", "pcre2"];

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
    value("blocks", "FILE", "Search for the IP addresses and CIDR blocks in FILE", |args, value| {
        append(&mut args.patterns, Ok(PatternSource::Blocks(value.path())))
    })
    .details("It is -f for a list as it is published: one address or block on each line, with comments after # or ;. A line is selected if it has any address that is on the list, and with -v if it has none. That goes for a referrer too, and for a version such as Chrome/120.0.0.0, on which xgrep gives a note; -o shows what was found."),
    value("and", "PATTERN", "Require PATTERN too, on the same line", |args, value| {
        append(&mut args.and, value.pattern())
    })
    .everyday()
    .details("Repeatable. It adds no matches, so -o does not print it. With -F, this and --not are the safe way to pass a script's variables. -v inverts the whole filter, this part too."),
    value("not", "PATTERN", "Require that the line lacks PATTERN", |args, value| {
        append(&mut args.not, value.pattern())
    })
    .everyday()
    .details("Repeatable. A --not B is 'A & ~B', and -v inverts all of that: -v A --not B prints the lines that lack A or have B. For lines with neither, write -v -e A -e B."),
    value("scope", "SCOPE", "Apply & and ~ to a function, paragraph or file, not a line", |args, value| {
        args.scope_is_given = true;
        store(&mut args.scope, value.choice(&SCOPES, [Scope::Line, Scope::Match, Scope::Paragraph, Scope::Function, Scope::File]))
    })
    .everyday().choices(&SCOPES)
    .details("Take 'A & ~B'. With line, the default, it asks for a line that has A and no B. With paragraph, it asks that of each run of lines that are not blank; all the run's lines print, and -c and -m count paragraphs. With function, it asks that of each function or method in source code (see --in for the languages), from the line with its name, so without decorators. Closures and inner functions are part of it, and are not judged apart. The lines with A print, or its first line if there are none, and -c and -m count functions. With file, it asks that of each file; the lines with A print, or the file's name if there are none to print. With match, it asks for one piece of text that as a whole matches A and does not match B."),
    value("record-start", "PATTERN", "Select whole records, each from a line with PATTERN", |args, value| {
        store(&mut args.record_start, value.pattern())
    })
    .everyday()
    .details("A record runs up to the next such line, as a log entry with its stack trace does. In 'A & ~B', A and B may then be on any of its lines, and -c and -m count records. -F, -i, -w and -x do not apply to this PATTERN."),
    value("record-idle", "MS", "End a record or paragraph when a stream pauses for MS ms", |args, value| {
        store(&mut args.record_idle, value.number::<u64>().map(Duration::from_millis))
    })
    .details("Without it, a record is known to be whole only when the next one starts, so after tail -f the last one waits. Lines that come after the pause are a unit of their own."),
    value("near", "NUM", "Let the sides of & match up to NUM lines apart, or BEFORE:AFTER", |args, value| {
        store(&mut args.near, value.before_and_after())
    })
    .everyday()
    .details("'A & ~B' selects each line with A that has no B within NUM lines before or after it. 'A & B' selects each line with one of them that has the other that near. With two numbers, as in 0:3, the other side is looked for only that many lines before the line and after it."),
    switch("plain", "Read & and ~ as ordinary characters", |args, on| args.plain = on)
        .negation("no-plain").everyday()
    .details("The pattern is still a regular expression. One that begins with (?&) or (?=) keeps the operators."),
    switch("pcre2", "Read patterns in PCRE2's syntax, with back-references", |args, on| {
        args.engine = if on { Engine::Pcre2 } else { Engine::Default };
    })
    .short('P').negation("no-pcre2")
    .details("Look-around and \\K work without this flag. With it & and ~ still work, and only the terms that are not regular go to PCRE2 itself, which may give up on a line."),
    value("engine", "ENGINE", "Choose the syntax: pcre2 is -P, auto is -P only if needed", |args, value| {
        store(&mut args.engine, value.choice(&ENGINES, [Engine::Default, Engine::Auto, Engine::Pcre2]))
    })
    .choices(&ENGINES)
    .details("With auto, which VS Code passes, xrg also switches to -P for look-around, as ripgrep does. An error in a pattern, glob or encoding is then printed without xgrep's name before it, since that editor knows such errors by their first words. Under auto and pcre2, a field test such as {level=error} is text."),
    switch("fixed-strings", "Read patterns as literal text", |args, on| args.fixed = on)
        .short('F').negation("no-fixed-strings").everyday()
        .details("& and ~ are text too. To combine several texts, use --and and --not."),
    switch("ignore-case", "Match without regard to case", |args, _| args.case = Case::Insensitive)
        .short('i').everyday()
        .details("The last of -i, -S and -s wins."),
    switch("smart-case", "Ignore case unless a pattern has a capital", |args, _| args.case = Case::Smart)
        .short('S').everyday(),
    switch("case-sensitive", "Match case exactly (the default)", |args, _| args.case = Case::Sensitive)
        .short('s'),
    switch("word-regexp", "Match only whole words, on each side of & too", |args, _| args.boundary = Boundary::Word)
        .short('w').everyday()
        .details("The last of -w and -x wins."),
    switch("line-regexp", "Match only whole lines", |args, _| args.boundary = Boundary::Line)
        .short('x').everyday(),
    switch("multiline", "Let a match cross lines", |args, on| {
        args.multiline = on;
        args.stop_on_nonmatch &= !on;
    })
    .short('U').negation("no-multiline").everyday()
    .details("A line has a term when one of the term's matches touches it. Only the text from the earliest match in progress is held in memory, unless the pattern has \\A, a look-behind across lines or a term for PCRE2; docs/limits.md has the cases. To take a call, mind that 'f\\([^)]*\\)' ends at the ) of an inner one. A regex cannot count brackets, but PCRE2 can: -UP 'f\\((?!([^()]|(\\(([^()]|(?2))*\\)))*timeout)' finds each call of f that has no timeout among its own arguments."),
    switch("multiline-dotall", "Under -U, let . match a newline", |args, on| args.dotall = on)
        .negation("no-multiline-dotall"),
    switch("no-unicode", "Match bytes, with ASCII classes and case", |args, on| args.no_unicode = on)
        .negation("unicode"),
    switch("crlf", "Treat \\r as a line end, and end added lines with \\r\\n", |args, on| {
        args.crlf = if on { Crlf::On } else { Crlf::Off };
        args.null_data &= !on;
    })
    .negation("no-crlf")
    .details("In xgrep, by default a \\r before \\n belongs to the line's end already, so $ and -x work on Windows files. --no-crlf makes it an ordinary character."),
    switch("null-data", "End lines with NUL, not newline", |args, _| {
        args.null_data = true;
        args.crlf = Crlf::Off;
    })
    .details("This implies -a."),
    value("regex-size-limit", "SIZE", "Refuse a pattern that compiles to more than SIZE", |args, value| {
        store(&mut args.regex_size_limit, value.size::<usize>())
    })
    .details("A SIZE is a number of bytes, or has K, M or G after it."),
    value("dfa-size-limit", "SIZE", "Give each thread SIZE for all its automata", |args, value| {
        store(&mut args.dfa_size_limit, value.size::<usize>())
    })
    .details("A smaller cache can slow a search, but never changes its result."),
];
