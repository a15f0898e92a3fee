//! What the help and the man page of each command say before the flags.

use crate::command::Command;

pub(super) struct Introduction {
    pub(super) tagline: &'static str,
    /// The first screen, with its lines as they stand.
    pub(super) examples: &'static str,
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

const XGREP: Introduction = Introduction {
    tagline: "a fast grep whose patterns have & (and) and ~ (not)",
    examples: r"  xgrep timeout                            lines with it, in all files below .
  xgrep 'error & timeout' app.log          lines with both, in any order
  xgrep '(ERROR|WARN) & ~healthz' logs     either level, and no healthz
  xgrep -o 'id=\d+' --and ERROR app.log    only the ids, from lines with ERROR
  xgrep -l --scope file 'lock & ~unlock'   files that have one and not the other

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
",
    description: r"Prints the lines that PATTERN selects in each PATH, in standard input, or else under the current directory. In directories it skips hidden files, binary files, and what .gitignore, .ignore, .rgignore and .xgrepignore rule out. It reads compressed files only with -z, and looks through colour codes only with --strip-ansi.

A pattern is a regular expression as in ripgrep, with & and ~ added. In 'error & time.?out', the parts 'error' and 'time.?out' are called terms, and each may match anywhere in the line. The spaces round & are not searched for, and neither are those round | in a pattern that has an & or a ~. Where & and ~ do not look like operators they are characters, as in 'x: &str', 'a && b' and 'HEAD~1'. But in 'R&D' the & is an operator. -o, -r and --top use the matches of every term that is not under ~; a term given by --and adds none.

Where a search probably does not do what was meant, a note on standard error says why and what to write instead.

Where flags disagree, the last wins. XGREP_CONFIG_PATH may name a file of default flags, one argument a line; lines that begin with # are comments.

The exit status is 0 if a line was selected, 1 if none was, and 2 after an error, unless -q found a line.",
};

const XRG: Introduction = Introduction {
    tagline: "xgrep with ripgrep's reading, for editors and scripts",
    examples: r"  xrg 'flags & ~MASK' src          this very text, as in ripgrep
  xrg '(?&)error & ~retry' logs    lines with error and without retry

A pattern that begins with (?&) or (?=) has xgrep's operators, & (and) and
~ (not). xgrep -h explains them.
",
    description: r"Prints the lines that PATTERN selects in each PATH, in standard input, or else under the current directory. In directories it skips hidden files, binary files, and what .gitignore, .ignore and .rgignore rule out. It can be copied or linked over rg, under any name.

It has all of xgrep's flags, and where the two differ it does what ripgrep does. --plain and --no-crlf are on from the start. A byte that is not UTF-8 is matched only under (?-u), UTF-16 is known only by its byte-order mark, and -z goes by a file's name. It reads no .xgrepignore and gives no notes.

Where flags disagree, the last wins. RIPGREP_CONFIG_PATH may name a file of default flags, one argument a line; lines that begin with # are comments.

The exit status is 0 if a line was selected, 1 if none was, and 2 after an error, unless -q found a line.",
};
