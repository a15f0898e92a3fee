//! What the help and the man page of each command say besides the flags.

use crate::command::Command;
use crate::tools::Manual;

pub(super) struct Introduction {
    pub(super) tagline: &'static str,
    /// Its examples are the first screen.
    pub(super) manual: Manual,
    /// Paragraphs, each on one line.
    pub(super) description: &'static str,
}

pub(super) fn introduction(command: Command) -> Introduction {
    match command {
        Command::Xgrep => XGREP,
        Command::Xrg => XRG,
    }
}

pub(super) fn usage(command: Command) -> [String; 3] {
    let name = command.name();
    [
        format!("{name} [FLAGS] PATTERN [PATH...]"),
        format!("{name} [FLAGS] -e PATTERN... [PATH...]"),
        format!("COMMAND | {name} [FLAGS] PATTERN"),
    ]
}

const XGREP_EXAMPLES: &str = r"  xgrep timeout                            lines with it, in all files below .
  xgrep 'error & timeout' app.log          lines with both, in any order
  xgrep '(ERROR|WARN) & ~healthz' logs     either level, and no healthz
  xgrep -o 'id=\d+' --and ERROR app.log    only the ids, from lines with ERROR
  xgrep --scope function 'open & ~close'   functions with one and not the other
  xgrep -w old --in code -r new --diff     see a rename; --write makes it

~ binds tightest, then &, then |. So 'a|b & ~c' means 'a|(b & ~c)'.

Between whole patterns, & and ~ ask what the line has. In parentheses within a
longer pattern, they say what the text at that place is:

  $ printf 'ann to bob\nroot to bob\nann to root\n' > mail
  $ xgrep 'to \w+ & ~root' mail            # the line has no root
  ann to bob
  $ xgrep 'to (\w+ & ~root)\b' mail        # the word after 'to' is not root
  ann to bob
  root to bob

To search for the characters & and ~, write \& and \~. For pasted code, add
--plain (a regex without the two operators) or -F (no regex at all).

Braces test a field of JSON lines, logfmt or an access log (= is the whole value,
: a part of it), or hold a range of numbers, times, dates or IP addresses.
--since, --merge and --per go by the timestamp of each entry of a log:

  xgrep --print req.path '{res.status>=500} & {msg:timeout}' app.jsonl
  xgrep 'took {800..} ms & ~{10.0.0.0/8}' app.log
  xgrep -z --since 1h --merge 'req=7f3a' /var/log/shop/
";

const XGREP: Introduction = Introduction {
    tagline: "a fast grep whose patterns have & (and) and ~ (not)",
    manual: Manual {
        examples: XGREP_EXAMPLES,
        exit_statuses: EXIT_STATUSES,
        environment: &environment("XGREP_CONFIG_PATH"),
    },
    description: r#"Prints the lines that PATTERN selects in each PATH, in standard input, or else under the current directory. In directories it skips hidden files, binary files, and what .gitignore, .ignore, .rgignore and .xgrepignore rule out; .gitignore counts only in a git repository. It reads compressed files only with -z, and looks through colour codes only with --strip-ansi.

A pattern is a regular expression as in ripgrep, with & and ~ added. In 'error & time.?out', the parts 'error' and 'time.?out' are called terms, and each may match anywhere in the line. The spaces round & are not searched for, and neither are those round | in a pattern that has an operator or a field test. Where & and ~ do not look like operators they are characters, as in 'x: &str', 'a && b' and 'HEAD~1'. But in 'R&D' the & is an operator. -o, -r and --top use the matches of every term that is not under ~; a term given by --and adds none.

In source code, --scope function applies & and ~ to each function, and --in keeps matches to code, comments or strings. So --scope function --in code 'mutex_lock\( & ~mutex_unlock\(' finds the functions that lack the second call, and --show-function names them. With -r, --diff shows what would change in the files, and --write changes it.

Ranges include their bounds, and one bound may be left out. Numbers are {500..599}, {800..} or {0.5..2.5}, and match 9.5e-05 by its value, and 1,050 too after a space or =. Times of day are {10:00..10:15} or {23:30..00:15}. Dates are {2026-03-14}, {2026-03-01..2026-03-07} or {2026-03-14 10:00..10:15}, and match only dates that are written so. Addresses are {203.0.113.7}, {10.0.0.0/8}, {2001:db8::/32} or {10.0.0.5..10.0.0.9}. A range matches anywhere in a line, so say what stands beside it: '^{10.0.0.0/8} ' or 'took {800..} ms'. It knows no time zones, and only a field test knows units. Write \{ for the character.

A field test is a term that asks about one field of a line. {level=error} and {level=warn|error} match the whole value, {msg:time.?out} a part of it, and {err.code:} any. {level!=info} needs the field, and ~{level=info} does not. {status>=500} compares numbers, and {took>500ms} spans of time such as 2.5s or 1m30s, with >, >=, < or <=. {status=500..599} and {client=10.0.0.0/8} are ranges. Write the value without quotes, and a name with a dot for each step into JSON: res.status. A step also goes into each element of an array, and into a string that holds JSON, as in Docker's log.level. -i applies to values. -o prints a value as it stands in the line, and --print with its escapes undone.

Fields are found without a flag. An access log in the common or combined format has client, user, time, method, path, query, protocol, status, bytes, referrer and agent. A line that ends in a JSON object has its keys. Pairs such as key=value and key="a value" elsewhere in a line are fields too.

For the time at which a line was written, use --since and --until. An entry of a log is a line with a timestamp, and the lines after it that have none, such as a stack trace. Timestamps are found without a flag: ISO 8601 and its kin, access logs, syslog, ctime, Tomcat, Redis, glog, logcat, 14.03.2026, 3/14/2026, Unix time, and the time field of JSON or logfmt. One without a zone is local time (TZ), and one without a year takes it from the file's last change. An input with no timestamps is left out, with a note.

Where a search probably does not do what was meant, a note on standard error says why and what to write instead.

Where flags disagree, the last wins."#,
};

const XRG_EXAMPLES: &str = r"  xrg 'flags & ~MASK' src          this very text, as in ripgrep
  xrg '(?&)error & ~retry' logs    lines with error and without retry

A pattern that begins with (?&) or (?=) has xgrep's operators, & (and) and
~ (not), its ranges, such as {500..599}, and its field tests, such as
{level=error}, which are text under -P and --engine auto. xgrep -h explains them.
";

const XRG: Introduction = Introduction {
    tagline: "xgrep with ripgrep's reading, for editors and scripts",
    manual: Manual {
        examples: XRG_EXAMPLES,
        exit_statuses: EXIT_STATUSES,
        environment: &environment("RIPGREP_CONFIG_PATH"),
    },
    description: r"Prints the lines that PATTERN selects in each PATH, in standard input, or else under the current directory. In directories it skips hidden files, binary files, and what .gitignore, .ignore and .rgignore rule out. It can be copied or linked over rg, under any name.

It has all of xgrep's flags, and where the two differ it does what ripgrep does. --plain and --no-crlf are on from the start. A byte that is not UTF-8 is matched only under (?-u), UTF-16 is known only by its byte-order mark, and -z goes by a file's name. It reads no .xgrepignore and gives no notes. Where a pattern below has & or ~, begin it with (?&).

Where flags disagree, the last wins.",
};

const EXIT_STATUSES: [&str; 3] = [
    "A line was selected. With --files-without-match a file had none, and with --diff or --write something changes.",
    "There was no such line, file or change.",
    "There was an error, such as a bad pattern or a file that cannot be read. Other files are still searched, and -q gives 0 all the same if it finds a line.",
];

const fn environment(config_variable: &'static str) -> [(&'static str, &'static str); 7] {
    [
        (
            config_variable,
            "A file of default flags, one argument a line. Lines that begin with # are comments. --no-config leaves it unread.",
        ),
        (
            "NO_COLOR, TERM",
            "A terminal gets no colour by default if NO_COLOR is not empty, or if TERM is dumb or, outside Windows, unset.",
        ),
        ("TZ", "The time zone of timestamps and bounds that name none, and of the rows of --per."),
        ("TMPDIR", "Where --merge keeps output that has to wait."),
        (
            "XGREP_INDEX_DIR",
            "Where indexes are looked for, in place of xgrep/index under XDG_CACHE_HOME or the user's cache directory.",
        ),
        (
            "HOME, XDG_CONFIG_HOME",
            "Where git's configuration and its global ignore file are looked for.",
        ),
        (
            "XGREP_SIMD",
            "One of avx512, avx2, ssse3 and portable, to use those vector instructions in place of the best that the processor has.",
        ),
    ]
}
