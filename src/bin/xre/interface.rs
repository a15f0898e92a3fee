//! The commands and flags of `xre`: the one source of its help, man page and completions.

use std::path::PathBuf;

use clap::builder::{PossibleValue, RangedU64ValueParser};
use clap::{Arg, ArgAction, ArgMatches, Command, value_parser};
use xgrep::tools::Manual;
use xgrep_automata::{Census, Dialect, Kind, Limit};

const ABOUT: &str = "Compare, explain and export patterns with & (and) and ~ (not)";

const DESCRIPTION: &str = "\
Compare, explain and export patterns with & (and) and ~ (not).

A pattern is matched against a whole text. With --lines it stands for the lines
that xgrep selects with it. Every expression that xre prints can be read back
in, without --lines: () is the empty text, and [^\\s\\S] matches nothing.";

const EXAMPLES: &str = "  xre equiv --lines 'a & ~(b|c)' 'a & ~b & ~c'
  xre subset --lines 'WARN|ERROR' 'WARN|ERR & ~retry'
  xre redundant -f rules.txt
  xre plain --lines '~healthz'
  xre automaton '(ab|b)*ab' --format dot | dot -Tsvg > automaton.svg";

pub(crate) const MANUAL: Manual = Manual {
    examples: EXAMPLES,
    exit_statuses: [
        "The answer is yes, or what was asked for is printed.",
        "The answer is no, or `redundant` has a finding.",
        "There was an error, or the answer needs more states than --max-states allows.",
    ],
    environment: &[],
};

/// The values of `--dialect`.
pub(crate) const DIALECTS: [(&str, Dialect, &str); 4] = [
    ("portable", Dialect::Portable, "What RE2, Go, PCRE and Rust share"),
    ("rust", Dialect::Rust, "For ripgrep and the regex crate"),
    ("pcre", Dialect::Pcre, "For grep -P and rg -P"),
    ("ere", Dialect::Ere, "For grep -E"),
];

pub(crate) fn command() -> Command {
    let shared = [
        switch("lines", "Take a pattern for the lines that xgrep selects with it"),
        switch("ignore-case", "Let letters match their other cases").short('i'),
        switch("plain", "Take & and ~ as ordinary characters, as other greps do"),
        valued(
            "alphabet",
            "CHARS",
            "Make texts of just these characters [default: all but the newline]",
        )
        .allow_hyphen_values(true),
        valued(
            "alphabet-class",
            "CLASS",
            "Make texts of just the characters of a class, such as [a-z]",
        )
        .conflicts_with("alphabet"),
        valued("max-states", "N", "Give up past N states, or work in proportion")
            .value_parser(RangedU64ValueParser::<usize>::new().range(1..))
            .default_value("100000"),
    ];
    MANUAL
        .added_to(Command::new("xre"))
        .version(env!("CARGO_PKG_VERSION"))
        .about(ABOUT)
        .long_about(DESCRIPTION)
        .arg_required_else_help(true)
        .args(shared.map(|arg| arg.global(true).display_order(100)))
        .arg(xgrep::tools::generate_flag().display_order(101))
        .subcommands(decisions())
        .subcommand(redundant())
        .subcommands(rewritings())
        .subcommands([automaton(), census()])
}

fn decisions() -> [Command; 4] {
    let decision = |name, about: &'static str| {
        let proof = "On \"no\" the exit status is 1, and the last line is a text that proves it,\nas a JSON string: a shortest one of printable ASCII if there is any, or else\na shortest one.";
        question(name, about).long_about(format!("{about}.\n\n{proof}"))
    };
    let other = || Arg::new("Q").help("Another pattern");
    [
        decision("equiv", "Tell whether P and Q match the same texts").arg(other()),
        decision("subset", "Tell whether Q matches every text that P matches").arg(other()),
        decision("empty", "Tell whether P matches no text"),
        question("example", "Print the shortest texts that P matches, one a line").arg(
            valued("count", "N", "Print N texts")
                .short('n')
                .value_parser(RangedU64ValueParser::<usize>::new().range(1..))
                .default_value("1"),
        ),
    ]
}

fn redundant() -> Command {
    let about = "Name the rules of a file that another covers or that never match";
    let details = "Each line is a rule, and stands for the lines that xgrep selects with it. All\n\
        the rules that are named as covered, duplicate or never matching can go\n\
        together. The exit status is 1 if there is a finding, and 2 if a rule could\n\
        not be read or decided.";
    Command::new("redundant").about(about).long_about(format!("{about}.\n\n{details}")).args([
        file("Read rules from FILE, or from standard input for -; may be repeated").required(true),
        switch("comments", "Skip blank lines and those that begin with #"),
        switch("json", "Print each finding as a line of JSON"),
    ])
}

fn rewritings() -> [Command; 6] {
    let text = || Arg::new("TEXT").help("The characters to read");
    [
        question("plain", "Print an equal regex without & and ~, for other tools")
            .long_about(
                "Print an equal regex without & and ~, for RE2, Go, Prometheus and grep -P.\n\n\
             The regex must match the whole text: give it to grep -xP or rg -x, or put it\n\
             between ^ and $.",
            )
            .args([
                valued("dialect", "DIALECT", "Whose names and operations to use for classes")
                    .value_parser(
                        DIALECTS.map(|(name, _, help)| PossibleValue::new(name).help(help)),
                    )
                    .default_value(DIALECTS[0].0),
                switch("ascii", r"Keep \w, \d, \s, \b and -i to ASCII, for a shorter regex"),
            ]),
        question("normal", "Print P simplified, in the S-normal form that derivatives use"),
        question("reverse", "Print a pattern for the texts of P written backwards"),
        question("derive", "Print what is left of P after TEXT").args([
            text(),
            switch("partial", "Print the partial derivatives, one a line"),
            split_complement().requires("partial"),
        ]),
        question("equations", "Print the equations of an automaton, a state a line")
            .args(construction()),
        question("trace", "Follow a match of TEXT one character at a time").arg(text()),
    ]
}

fn automaton() -> Command {
    question("automaton", "Print an automaton for P").args(construction()).arg(
        valued("format", "FORMAT", "How to print it")
            .value_parser(["table", "dot", "mermaid", "json"])
            .default_value("table"),
    )
}

fn construction() -> [Arg; 5] {
    let kinds = Kind::ALL.iter().map(|&kind| PossibleValue::new(kind.name()).help(describe(kind)));
    [
        valued("kind", "KIND", "The construction")
            .value_parser(kinds.collect::<Vec<_>>())
            .default_value(Kind::default().name()),
        switch("trim", "Drop the states that are on no way to a match"),
        switch("complete", "Keep a DFA's dead state").conflicts_with("trim"),
        switch("quotient", "Merge equal continuations, or pointed states that read back alike"),
        split_complement(),
    ]
}

fn describe(kind: Kind) -> &'static str {
    match kind {
        Kind::Derivative => "Brzozowski's DFA; takes &, ~ and assertions",
        Kind::Minimal => "The minimal DFA; takes &, ~ and assertions",
        Kind::Partial => "Antimirov's partial derivatives; takes & and ~",
        Kind::Support => "Mirkin's support; takes & and ~",
        Kind::Position => "Glushkov's positions; takes &",
        Kind::Continuation => "The c-continuations of the positions; takes &",
        Kind::Pointed => "The DFA of pointed expressions; takes neither & nor ~",
        Kind::Thompson => "Thompson's NFA; takes &",
        _ => "",
    }
}

fn census() -> Command {
    let about = "Measure the automata of random expressions with &";
    let details = "It takes no pattern, so of the shared flags it takes only --max-states.";
    Command::new("census").about(about).long_about(format!("{about}.\n\n{details}")).args([
        valued("size", "N", "The number of nodes of each expression")
            .value_parser(RangedU64ValueParser::<usize>::new().range(1..=Census::MAX_SIZE as u64))
            .default_value("50"),
        valued("letters", "K", "The size of the alphabet")
            .value_parser(value_parser!(u32).range(1..))
            .default_value("2"),
        valued("samples", "S", "How many expressions to draw")
            .value_parser(value_parser!(u64).range(1..))
            .default_value("10000"),
        valued("seed", "X", "The same seed draws the same expressions")
            .value_parser(value_parser!(u64))
            .default_value("1"),
        switch("json", "Print the row as JSON"),
    ])
}

fn question(name: &'static str, about: &'static str) -> Command {
    Command::new(name).about(about).args([
        Arg::new("P").help("A pattern"),
        file("In place of a pattern, take the lines of FILE as its alternatives"),
    ])
}

fn file(help: &'static str) -> Arg {
    valued("file", "FILE", help)
        .short('f')
        .value_parser(value_parser!(PathBuf))
        .action(ArgAction::Append)
}

fn split_complement() -> Arg {
    switch("split-complement", "Let a ~ have several partial derivatives")
}

fn switch(name: &'static str, help: &'static str) -> Arg {
    Arg::new(name).long(name).help(help).action(ArgAction::SetTrue)
}

fn valued(name: &'static str, value: &'static str, help: &'static str) -> Arg {
    Arg::new(name).long(name).value_name(value).help(help)
}

/// The value of an argument that is required or has a default.
pub(crate) fn value<T: Clone + Send + Sync + 'static>(arguments: &ArgMatches, name: &str) -> T {
    arguments.get_one::<T>(name).expect("it is required or has a default").clone()
}

/// The value of an argument that may be absent, or unknown to this command.
pub(crate) fn optional<T: Clone + Send + Sync + 'static>(
    arguments: &ArgMatches,
    name: &str,
) -> Option<T> {
    arguments.try_get_one::<T>(name).ok().flatten().cloned()
}

pub(crate) fn limit(arguments: &ArgMatches) -> Limit {
    Limit::states(value(arguments, "max-states"))
}

#[cfg(test)]
mod tests {
    use xgrep_automata::Limit;

    #[test]
    fn the_default_limit_is_the_librarys() {
        let arguments = super::command().get_matches_from(["xre", "empty", "a"]);
        assert_eq!(super::limit(&arguments), Limit::default());
    }
}
