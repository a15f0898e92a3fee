//! From arguments and files to patterns, and to the alphabet of their texts.

use std::path::{Path, PathBuf};

use clap::ArgMatches;
use xgrep_automata::{Pattern, Sigma};
use xgrep_syntax::{Case, Crlf, Dialect, Options, Set, Sources, Tree, parse};

use crate::failure::Failure;
use crate::interface::optional;

/// What a pattern stands for.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Meaning {
    /// The texts that it matches whole.
    Texts,
    /// The lines that it selects, without their ends.
    Lines,
    /// The lines that it selects, each with the `\r` of its `\r\n` if it has one.
    FileLines,
}

/// One pattern: an argument, or the lines of a file as alternatives.
pub(crate) struct Operand {
    pub(crate) alternatives: Vec<String>,
    file: Option<PathBuf>,
}

impl Operand {
    pub(crate) fn read(&self, options: &Options) -> Result<Pattern, Failure> {
        let sources = Sources { alternatives: self.alternatives.clone(), ..Sources::default() };
        match parse(&sources, options) {
            Ok(query) if options.one_term => Ok(Pattern::of_terms(query)),
            Ok(query) => Ok(Pattern::of_query(query)),
            Err(error) => {
                let is_bad = |text: &String| parse(&Sources::one(text), options).is_err();
                let failure = Failure::from(error);
                Err(match (&self.file, self.alternatives.iter().position(is_bad)) {
                    (Some(file), Some(index)) => {
                        Failure::Refused(format!("{}:{}: {failure}", file.display(), index + 1))
                    }
                    _ => failure,
                })
            }
        }
    }
}

/// The patterns of `command` in the order given, and its text if it takes one.
pub(crate) fn gather(
    command: &str,
    arguments: &ArgMatches,
) -> Result<(Vec<Operand>, String), Failure> {
    let (wanted, takes_text) = match command {
        "equiv" | "subset" => (2, false),
        _ => (1, matches!(command, "derive" | "trace")),
    };
    // A file takes the place of any pattern, so the names of the other arguments mean nothing.
    let placed = |name| Some((optional::<String>(arguments, name)?, arguments.index_of(name)?));
    let mut texts: Vec<_> = ["P", "Q", "TEXT"].into_iter().filter_map(placed).collect();
    let files = arguments.get_many::<PathBuf>("file").unwrap_or_default();
    let given = texts.len() + files.len();
    let text = takes_text.then(|| texts.pop().map(|(text, _)| text));
    if given != wanted + usize::from(takes_text) || text == Some(None) {
        let patterns = if wanted == 2 { "two patterns, each" } else { "one pattern," };
        let and_text = if takes_text { ", and then a text" } else { "" };
        return Err(Failure::Refused(format!(
            "{command} takes {patterns} as an argument or as -f FILE{and_text}: see `xre help {command}`"
        )));
    }
    let mut operands: Vec<(usize, Operand)> = texts
        .into_iter()
        .map(|(text, index)| (index, Operand { alternatives: vec![text], file: None }))
        .collect();
    for (file, index) in files.zip(arguments.indices_of("file").unwrap_or_default()) {
        let text = |(line, number): (Result<String, String>, u64)| {
            line.map_err(|cause| Failure::Refused(format!("{}:{number}: {cause}", file.display())))
        };
        let alternatives =
            lines_of(file)?.into_iter().zip(1..).map(text).collect::<Result<_, _>>()?;
        operands.push((index, Operand { alternatives, file: Some(file.clone()) }));
    }
    operands.sort_by_key(|(index, _)| *index);
    Ok((
        operands.into_iter().map(|(_, operand)| operand).collect(),
        text.flatten().unwrap_or_default(),
    ))
}

/// Each line of a pattern file as `xgrep -f` reads it, or why it is no pattern.
pub(crate) fn lines_of(file: &Path) -> Result<Vec<Result<String, String>>, Failure> {
    let bytes = xgrep_searcher::read_text(file)
        .map_err(|error| Failure::Refused(format!("{}: {error}", file.display())))?;
    let text = |line: &[u8]| {
        let line = line.strip_suffix(b"\r\n").or(line.strip_suffix(b"\n")).unwrap_or(line);
        String::from_utf8(line.to_vec())
            .map_err(|_| "the pattern is not valid UTF-8: save the file as UTF-8".to_owned())
    };
    Ok(bytes.split_inclusive(|&byte| byte == b'\n').map(text).collect())
}

pub(crate) fn options(arguments: &ArgMatches, meaning: Meaning) -> Options {
    let mut options = Options::default();
    options.one_term = meaning == Meaning::Texts;
    options.crlf = if meaning == Meaning::FileLines { Crlf::Auto } else { Crlf::Off };
    if arguments.get_flag("ignore-case") {
        options.case = Case::Insensitive;
    }
    if arguments.get_flag("plain") {
        options.dialect = Dialect::Plain;
    }
    options
}

/// The characters that `--alphabet` or `--alphabet-class` gives.
pub(crate) fn alphabet(arguments: &ArgMatches) -> Result<Option<Set>, Failure> {
    if let Some(class) = arguments.get_one::<String>("alphabet-class") {
        return members(class).map(Some);
    }
    let Some(letters) = arguments.get_one::<String>("alphabet") else { return Ok(None) };
    if letters.is_empty() || letters.contains('\n') {
        return Err(Failure::Refused(
            "--alphabet takes one or more characters other than the newline, as in --alphabet ab"
                .into(),
        ));
    }
    let set = Set::new(letters.chars().map(|c| (c.into(), c.into())));
    if let Some(class) = class_that_was_meant(letters) {
        crate::remark(&format!(
            "--alphabet {letters} is just those {} characters; for a range or a class, write --alphabet-class '{class}'",
            set.members().count()
        ));
    }
    Ok(Some(set))
}

pub(crate) fn sigma(alphabet: Option<&Set>, meaning: Meaning) -> Sigma {
    match (alphabet, meaning) {
        (None, Meaning::FileLines) => Sigma::FileLines,
        (None, _) => Sigma::Characters,
        (Some(set), Meaning::FileLines) => Sigma::FileLinesOf(set.clone()),
        (Some(set), _) => Sigma::Only(set.clone()),
    }
}

fn members(class: &str) -> Result<Set, Failure> {
    let pattern = Pattern::text(class)?;
    let mut tree = &pattern.query().terms()[0].tree;
    while let Tree::Concat(parts) = tree
        && let [only] = &parts[..]
    {
        tree = only;
    }
    match tree {
        Tree::Class(id) => Ok(pattern.query().classes()[id.index()].clone()),
        _ => Err(Failure::Refused(
            r"--alphabet-class takes one class, such as '[a-z ]' or '\d'".into(),
        )),
    }
}

/// `letters` as a class, if they hold what looks like a range or like `\d`.
fn class_that_was_meant(letters: &str) -> Option<String> {
    let kinds = [char::is_lowercase, char::is_uppercase, char::is_numeric];
    let is_range = |three: &[char]| {
        let alike = kinds.iter().any(|kind| kind(three[0]) && kind(three[2]));
        three[1] == '-' && three[0] < three[2] && alike
    };
    let has_range = letters.chars().collect::<Vec<_>>().windows(3).any(is_range);
    let has_name = [r"\d", r"\w", r"\s", r"\p{", "[:"].iter().any(|name| letters.contains(name));
    let spellings = [letters.to_owned(), format!("[{letters}]")];
    spellings.into_iter().find(|class| (has_range || has_name) && members(class).is_ok())
}
