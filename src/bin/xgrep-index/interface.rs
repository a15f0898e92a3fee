//! The commands of `xgrep-index`: the one source of its help, man page and completions.

use std::path::PathBuf;

use clap::{Arg, Command, ValueHint, value_parser};
use xgrep::tools::Manual;

const ABOUT: &str = "Keep an index of a tree, so that xgrep and xrg search it faster";

const DESCRIPTION: &str = "\
Keep an index of a tree, so that xgrep and xrg search it faster.

Searches of the tree, or of any directory in it, use the index by themselves.
It changes only their time: a file that has changed since the last build is
simply searched. `xgrep --no-index` does without it.

The exceptions are changes that the system does not report, chiefly a write
through a memory map that is still open, and, to a watcher, one through a hard
link that was made later from outside the tree. docs/index.md lists them all.

Only its owner can read an index, and nothing is written into the tree. A tree
is known by its path: drop its index if it moves.";

const EXAMPLES: &str = "  xgrep-index build ~/linux
  xgrep PM_RESUME ~/linux/drivers
  xgrep-index status ~/linux
  xgrep-index watch ~/linux &
  xgrep-index drop ~/linux";

pub(crate) const MANUAL: Manual = Manual {
    examples: EXAMPLES,
    exit_statuses: [
        "Success. A file that cannot be read is named and left out, which is no error.",
        "`status` found no usable index, or `drop` none to remove.",
        "There was an error.",
    ],
    environment: &[
        (
            "XGREP_INDEX_DIR",
            "Where indexes are kept. Searches need the same value, in an editor too.",
        ),
        (
            "XDG_CACHE_HOME, HOME",
            "Without XGREP_INDEX_DIR, indexes are in xgrep/index under XDG_CACHE_HOME, or else under ~/.cache, or on macOS ~/Library/Caches.",
        ),
    ],
};

const COMMANDS: [(&str, &str, &str); 4] = [
    (
        "build",
        "Make the index of a tree, or bring it up to date",
        "It reads only the files that are new or changed. It takes in hidden files,\n\
         but not ignored ones or the directories of version control. It refuses a\n\
         file system whose times cannot be trusted, such as NFS or FAT.",
    ),
    (
        "status",
        "Say whether searches can use an index, and how much has changed",
        "DIR may be any directory in the tree. It checks all of the index, and changes\nnothing.",
    ),
    ("drop", "Remove the index of a tree", "The tree need not exist any more. Its watcher ends."),
    (
        "watch",
        "Build, and then keep the index fresh until stopped",
        "It prints a line when it is ready, and stays in the foreground. Searches then\n\
         ask it what has changed, and need not ask each file. Only on Linux.",
    ),
];

pub(crate) fn command() -> Command {
    let directory = Arg::new("DIR")
        .help("The tree")
        .default_value(".")
        .value_parser(value_parser!(PathBuf))
        .value_hint(ValueHint::DirPath);
    let subcommands = COMMANDS.map(|(name, about, details)| {
        Command::new(name).about(about).long_about(format!("{about}.\n\n{details}")).arg(&directory)
    });
    MANUAL
        .added_to(Command::new("xgrep-index"))
        .version(env!("CARGO_PKG_VERSION"))
        .about(ABOUT)
        .long_about(DESCRIPTION)
        .arg_required_else_help(true)
        .args_conflicts_with_subcommands(true)
        .arg(xgrep::tools::generate_flag())
        .subcommands(subcommands)
}
