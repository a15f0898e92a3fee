//! The commands that take one or two patterns.

use std::io::{self, IsTerminal};

use clap::ArgMatches;
use xgrep_automata::{
    Automaton, Construction, Dialect, Expr, Kind, Limit, Outcome, Pattern, Sigma, Space,
};
use xgrep_syntax::Set;

use crate::decisions::Decision;
use crate::failure::Failure;
use crate::interface::{DIALECTS, limit, optional, value};
use crate::operands::{self, Meaning, Operand};
use crate::{Answer, Output, quote};

/// What the command line asks about.
pub(crate) struct Question<'a> {
    arguments: &'a ArgMatches,
    operands: Vec<Operand>,
    /// What `derive` and `trace` read.
    text: String,
    alphabet: Option<Set>,
    pub(crate) meaning: Meaning,
}

/// The patterns of a [`Question`] in one space.
pub(crate) struct Subject {
    pub(crate) space: Space,
    pub(crate) patterns: Vec<Pattern>,
    pub(crate) languages: Vec<Expr>,
}

pub(crate) fn answer(
    command: &str,
    arguments: &ArgMatches,
    out: &mut Output,
) -> Result<Answer, Failure> {
    let (operands, text) = operands::gather(command, arguments)?;
    // No printed expression can spell the `\r` of a line's end, so the rest leave the end out.
    let meaning = match command {
        _ if !arguments.get_flag("lines") => Meaning::Texts,
        "equiv" | "subset" | "empty" | "example" => Meaning::FileLines,
        "trace" if text.ends_with('\r') => Meaning::FileLines,
        _ => Meaning::Lines,
    };
    let alphabet = operands::alphabet(arguments)?;
    let question = Question { arguments, operands, text, alphabet, meaning };
    match command {
        "equiv" => Decision::Equiv.answer(&question, out),
        "subset" => Decision::Subset.answer(&question, out),
        "empty" => Decision::Empty.answer(&question, out),
        "example" => question.example(out),
        "trace" => question.trace(out),
        _ => out.text(&question.rewriting(command)?).map(|()| Answer::Yes),
    }
}

impl Question<'_> {
    pub(crate) fn subject(&self) -> Result<Subject, Failure> {
        self.subject_as(self.meaning, limit(self.arguments))
    }

    pub(crate) fn subject_as(&self, meaning: Meaning, limit: Limit) -> Result<Subject, Failure> {
        let options = operands::options(self.arguments, meaning);
        let patterns = self.operands.iter().map(|operand| operand.read(&options));
        let patterns = patterns.collect::<Result<Vec<_>, _>>()?;
        let sigma = match (self.flag("ascii"), &self.alphabet) {
            (true, None) => Sigma::Ascii,
            (true, Some(_)) => {
                return Err(Failure::Refused(
                    "--ascii is an alphabet itself: give only one".into(),
                ));
            }
            (false, alphabet) => operands::sigma(alphabet.as_ref(), meaning),
        };
        let mut space = Space::new(&patterns.iter().collect::<Vec<_>>(), &sigma, limit)?;
        let languages = patterns.iter().map(|pattern| space.language(pattern)).collect();
        Ok(Subject { space, patterns, languages })
    }

    /// The words for a text and for matching it.
    pub(crate) fn words(&self) -> (&'static str, &'static str) {
        if self.meaning == Meaning::Texts { ("text", "matches") } else { ("line", "selects") }
    }

    pub(crate) fn quoted(&self, text: &str) -> String {
        let typed =
            self.operands.iter().flat_map(|operand| &operand.alternatives).chain([&self.text]);
        quote::quoted(text, |c| typed.clone().any(|typed| typed.contains(c)))
    }

    /// Whether a switch was given, which this command need not have.
    fn flag(&self, name: &str) -> bool {
        optional(self.arguments, name).unwrap_or(false)
    }

    fn why_none(&self) -> String {
        let (noun, verb) = self.words();
        format!("the pattern {verb} no {noun}{}", Decision::Empty.hint(self, true))
    }

    fn example(&self, out: &mut Output) -> Result<Answer, Failure> {
        let Subject { mut space, languages, .. } = self.subject()?;
        let mut answer = Answer::No;
        for text in space.examples(languages[0]).take(value(self.arguments, "count")) {
            out.line(&text?)?;
            answer = Answer::Yes;
            if out.closed {
                break;
            }
        }
        if let Answer::No = answer {
            crate::remark(&self.why_none());
        }
        Ok(answer)
    }

    fn trace(&self, out: &mut Output) -> Result<Answer, Failure> {
        let Subject { mut space, patterns, .. } = self.subject()?;
        let trace = space.trace(&patterns[0], &self.text)?;
        let quoted = |c: char| self.quoted(&c.to_string());
        out.line(&format!("start  {}", trace.start))?;
        for (c, after) in &trace.steps {
            out.line(&format!("{:5}  {after}", quoted(*c)))?;
        }
        let reason = match (trace.outcome, trace.steps.last()) {
            (Outcome::Matched, _) => return out.line("matched").map(|()| Answer::Yes),
            (Outcome::Unfinished, _) => "the text ends too soon".into(),
            (Outcome::Died, Some(&(c, _))) => {
                format!("died at character {}, {}", trace.steps.len(), quoted(c))
            }
            (Outcome::Died, None) => format!("died at the start, as {}", self.why_none()),
        };
        out.line(&format!("no match: {reason}")).map(|()| Answer::No)
    }

    /// The lines of a command that only prints.
    fn rewriting(&self, command: &str) -> Result<String, Failure> {
        let Subject { mut space, patterns, languages } = self.subject()?;
        let (pattern, language) = (&patterns[0], languages[0]);
        let expr = match command {
            "automaton" => {
                let automaton = self.automaton(&mut space, pattern)?;
                return Ok(match value::<String>(self.arguments, "format").as_str() {
                    "dot" => automaton.dot(),
                    "mermaid" => automaton.mermaid(),
                    "json" => automaton.json(),
                    _ => automaton.table(),
                });
            }
            "equations" => return Ok(self.automaton(&mut space, pattern)?.equations()),
            "plain" => return self.plain(&mut space, language),
            "derive" if self.flag("partial") => {
                let split = self.flag("split-complement");
                let rests = space.partial_derivatives(pattern, &self.text, split)?;
                return Ok(rests.into_iter().map(|rest| rest + "\n").collect());
            }
            "derive" => space.derivative(language, &self.text)?,
            "reverse" => space.reverse(language),
            _ => language,
        };
        Ok(space.write(expr)? + "\n")
    }

    fn plain(&self, space: &mut Space, language: Expr) -> Result<String, Failure> {
        let name = value::<String>(self.arguments, "dialect");
        let dialect = DIALECTS.iter().find(|known| known.0 == name).map(|known| known.1);
        let regex = space.plain_in(language, dialect.unwrap_or_default())?;
        let (names, setting): (&[&str], _) = match dialect {
            Some(Dialect::Pcre) => (&[r"\w", r"\W", r"\d", r"\D", r"\s", r"\S"], "PCRE2's options"),
            Some(Dialect::Ere) => (&["[:"], "the locale"),
            _ => (&[], ""),
        };
        let may_differ = !self.flag("ascii") && names.iter().any(|name| regex.contains(name));
        if may_differ && io::stderr().is_terminal() {
            crate::remark(&format!("beyond ASCII, the named classes depend on {setting}"));
        }
        Ok(regex + "\n")
    }

    fn automaton(&self, space: &mut Space, pattern: &Pattern) -> Result<Automaton, Failure> {
        let name = value::<String>(self.arguments, "kind");
        let kind = Kind::ALL.iter().copied().find(|kind| kind.name() == name).unwrap_or_default();
        let setting = |flag: &str, concerns: fn(Kind) -> bool| match self.flag(flag) {
            true if !concerns(kind) => {
                let kinds = Kind::ALL.iter().filter(|&&kind| concerns(kind));
                let names = kinds.map(|kind| kind.name()).collect::<Vec<_>>().join(" or ");
                Err(Failure::Refused(format!(
                    "--{flag} means nothing for --kind {kind}: use --kind {names}"
                )))
            }
            given => Ok(given),
        };
        let mut how = Construction::of(kind);
        how.trim = self.flag("trim");
        how.complete = setting("complete", Kind::is_deterministic)?;
        how.quotient =
            setting("quotient", |kind| matches!(kind, Kind::Continuation | Kind::Pointed))?;
        how.split_complement = setting("split-complement", |kind| kind == Kind::Partial)?;
        Ok(space.automaton(pattern, how)?)
    }
}
