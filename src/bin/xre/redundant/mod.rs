//! `xre redundant`: reads rule files, has them reviewed, and prints the findings.

mod review;

use std::path::{Path, PathBuf};

use clap::ArgMatches;
use serde_json::{Value, json};
use xgrep_automata::Pattern;
use xgrep_syntax::{Options, Sources, parse};

use self::review::Finding;
use crate::failure::Failure;
use crate::interface::limit;
use crate::operands::{self, Meaning};
use crate::{Answer, Output};

struct Rule<'a> {
    file: &'a Path,
    line: u64,
    /// Or why the line is no text.
    text: Result<String, String>,
}

pub(crate) fn run(arguments: &ArgMatches, out: &mut Output) -> Result<Answer, Failure> {
    let is_comment = |text: &String| text.starts_with('#') || text.trim().is_empty();
    let mut rules = Vec::new();
    for file in arguments.get_many::<PathBuf>("file").unwrap_or_default() {
        let lines = operands::lines_of(file)?.into_iter().zip(1..);
        rules.extend(lines.map(|(text, line)| Rule { file, line, text }));
    }
    if arguments.get_flag("comments") {
        rules.retain(|rule| !rule.text.as_ref().is_ok_and(is_comment));
    }
    let options = operands::options(arguments, Meaning::FileLines);
    let sigma = operands::sigma(operands::alphabet(arguments)?.as_ref(), Meaning::FileLines);
    let patterns = rules.iter().map(|rule| rule.pattern(&options)).collect();
    let findings = review::findings(patterns, &sigma, limit(arguments));

    let (mut can_go, mut unchecked) = (0, 0);
    for (rule, finding) in rules.iter().zip(&findings) {
        let Some(finding) = finding else { continue };
        can_go += usize::from(finding.can_go());
        unchecked +=
            usize::from(matches!(finding, Finding::Unreadable(_) | Finding::Undecided(..)));
        out.line(&match arguments.get_flag("json") {
            true => rule.json(finding, &rules).to_string(),
            false => {
                format!("{}:{}: {}", rule.file.display(), rule.line, rule.sentence(finding, &rules))
            }
        })?;
    }
    if !arguments.get_flag("json") {
        let noun = if rules.len() == 1 { "rule" } else { "rules" };
        out.line(&format!("{can_go} of {} {noun} can go", rules.len()))?;
    }
    if unchecked > 0 {
        return Err(Failure::Refused(format!("{unchecked} of the rules could not be checked")));
    }
    Ok(if findings.iter().all(Option::is_none) { Answer::Yes } else { Answer::No })
}

impl Rule<'_> {
    fn pattern(&self, options: &Options) -> Result<Pattern, Finding> {
        match &self.text {
            Err(cause) => Err(Finding::Unreadable(cause.clone())),
            // It would cover every other rule, which is true and of no use.
            Ok(text) if text.is_empty() => Err(Finding::Blank),
            Ok(text) => parse(&Sources::one(text), options)
                .map(Pattern::of_query)
                .map_err(|error| Finding::Unreadable(Failure::from(error).to_string())),
        }
    }

    fn sentence(&self, finding: &Finding, rules: &[Rule]) -> String {
        let name = |other: usize| match &rules[other] {
            Rule { file, line, .. } if *file == self.file => format!("line {line}"),
            Rule { file, line, .. } => format!("{}:{line}", file.display()),
        };
        match finding {
            Finding::Covered(by) => format!("covered by {}", name(*by)),
            Finding::Duplicate(of) => format!("duplicate of {}", name(*of)),
            Finding::Never => "can never match".into(),
            Finding::Blank => {
                "blank, which selects every line under xgrep -f (--comments skips it)".into()
            }
            Finding::Unreadable(cause) => {
                format!("cannot be read: {}", cause.replace('\n', "\n    "))
            }
            Finding::Undecided(cause, None) => format!("not decided: {cause}"),
            Finding::Undecided(cause, Some(by)) => {
                format!("not decided whether {} covers it: {cause}", name(*by))
            }
        }
    }

    fn json(&self, finding: &Finding, rules: &[Rule]) -> Value {
        let (kind, by, error) = match finding {
            Finding::Covered(by) => ("covered", Some(*by), None),
            Finding::Duplicate(of) => ("duplicate", Some(*of), None),
            Finding::Never => ("never", None, None),
            Finding::Blank => ("blank", None, None),
            Finding::Unreadable(cause) => ("unreadable", None, Some(cause)),
            Finding::Undecided(cause, by) => ("undecided", *by, Some(cause)),
        };
        let place = |rule: &Rule| json!({"file": rule.file.to_string_lossy(), "line": rule.line, "rule": rule.text.as_ref().ok()});
        let mut object = place(self);
        object["kind"] = kind.into();
        object["by"] = by.map(|by| place(&rules[by])).into();
        object["error"] = error.cloned().into();
        object
    }
}
