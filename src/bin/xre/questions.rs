//! The commands that take patterns.

use clap::ArgMatches;
use serde_json::Value;
use xgrep_automata::{Construction, Expr, Kind, Outcome, Pattern, Sigma, Space};
use xgrep_syntax::Set;

use crate::failure::Failure;
use crate::interface::{limit, value};
use crate::{Answer, Output};

struct Question<'a> {
    arguments: &'a ArgMatches,
    out: &'a mut Output,
    space: Space,
    pattern: &'a Pattern,
    language: Expr,
    /// The words for a text and for matching it, which `--lines` changes.
    noun: &'static str,
    verb: &'static str,
}

pub(crate) fn answer(
    name: &str,
    arguments: &ArgMatches,
    out: &mut Output,
) -> Result<Answer, Failure> {
    let lines = arguments.get_flag("lines");
    let read = if lines { Pattern::lines } else { Pattern::text };
    let pattern = &read(&value::<String>(arguments, "P"))?;
    let other =
        arguments.try_get_one::<String>("Q").ok().flatten().map(|text| read(text)).transpose()?;
    let patterns: Vec<&Pattern> = std::iter::once(pattern).chain(&other).collect();
    let mut space = Space::new(&patterns, &sigma(arguments)?, limit(arguments))?;
    let language = space.language(pattern);
    let other = other.as_ref().map_or(language, |other| space.language(other));
    let (noun, verb) = if lines { ("line", "selects") } else { ("text", "matches") };
    let mut question = Question { arguments, out, space, pattern, language, noun, verb };
    match name {
        "equiv" => question.equiv(other),
        "subset" => question.subset(other),
        "empty" => question.empty(),
        "example" => question.example(),
        "trace" => question.trace(),
        _ => {
            let text = question.rewriting(name)?;
            question.out.text(&text).map(|()| Answer::Yes)
        }
    }
}

fn sigma(arguments: &ArgMatches) -> Result<Sigma, Failure> {
    match arguments.get_one::<String>("alphabet") {
        None => Ok(Sigma::Characters),
        Some(letters) if letters.is_empty() || letters.contains('\n') => Err(Failure::Refused(
            "--alphabet takes one or more characters other than the newline, as in --alphabet ab"
                .into(),
        )),
        Some(letters) => Ok(Sigma::Only(Set::new(letters.chars().map(|c| (c.into(), c.into()))))),
    }
}

impl Question<'_> {
    fn equiv(&mut self, other: Expr) -> Result<Answer, Failure> {
        let Question { noun, verb, .. } = *self;
        let disagreement = self.space.disagreement(self.language, other);
        let Some(witness) = self.space.shortest(disagreement)? else {
            return self.yes(&format!("each {verb} the same {noun}s"));
        };
        self.space.renew_limit();
        let side = if self.space.matches(self.language, &witness)? { "first" } else { "second" };
        self.no(&format!("only the {side} pattern {verb} this {noun}"), witness)
    }

    fn subset(&mut self, other: Expr) -> Result<Answer, Failure> {
        let Question { noun, verb, .. } = *self;
        let excess = self.space.without(self.language, other);
        match self.space.shortest(excess)? {
            None => {
                self.yes(&format!("the second pattern {verb} every {noun} that the first does"))
            }
            Some(witness) => {
                self.no(&format!("only the first pattern {verb} this {noun}"), witness)
            }
        }
    }

    fn empty(&mut self) -> Result<Answer, Failure> {
        let Question { noun, verb, .. } = *self;
        match self.space.shortest(self.language)? {
            None => self.yes(&format!("the pattern {verb} no {noun}{}", self.reading_hint())),
            Some(witness) => self.no(&format!("the pattern {verb} this {noun}"), witness),
        }
    }

    /// `error & timeout` is empty as one term, which surprises whoever has a filter in mind.
    fn reading_hint(&self) -> &'static str {
        let as_filter = Pattern::lines(&value::<String>(self.arguments, "P"));
        if !self.arguments.get_flag("lines")
            && as_filter.is_ok_and(|it| it.query().terms().len() > 1)
        {
            " as a whole (--lines reads it as xgrep does)"
        } else {
            ""
        }
    }

    fn yes(&mut self, reason: &str) -> Result<Answer, Failure> {
        self.out.line(&format!("yes: {reason}")).map(|()| Answer::Yes)
    }

    fn no(&mut self, reason: &str, witness: String) -> Result<Answer, Failure> {
        self.out.line(&format!("no: {reason}\n{}", Value::from(witness))).map(|()| Answer::No)
    }

    fn example(&mut self) -> Result<Answer, Failure> {
        let mut answer = Answer::No;
        for text in self.space.examples(self.language).take(value(self.arguments, "count")) {
            self.out.line(&text?)?;
            answer = Answer::Yes;
            if self.out.closed {
                break;
            }
        }
        if let Answer::No = answer {
            crate::remark(&format!(
                "the pattern {} no {}{}",
                self.verb,
                self.noun,
                self.reading_hint()
            ));
        }
        Ok(answer)
    }

    fn trace(&mut self) -> Result<Answer, Failure> {
        let trace = self.space.trace(self.pattern, &value::<String>(self.arguments, "TEXT"))?;
        let quoted = |c: char| Value::from(c.to_string()).to_string();
        self.out.line(&format!("start  {}", trace.start))?;
        for (c, after) in &trace.steps {
            self.out.line(&format!("{:5}  {after}", quoted(*c)))?;
        }
        let (verdict, answer) = match (trace.outcome, trace.steps.last()) {
            (Outcome::Matched, _) => ("matched".into(), Answer::Yes),
            (Outcome::Unfinished, _) => ("no match: the text ends too soon".into(), Answer::No),
            (Outcome::Died, Some(&(c, _))) => (
                format!("no match: died at character {}, {}", trace.steps.len(), quoted(c)),
                Answer::No,
            ),
            (Outcome::Died, None) => {
                let hint = self.reading_hint();
                (
                    format!("no match: died at the start, as the pattern matches no text{hint}"),
                    Answer::No,
                )
            }
        };
        self.out.line(&verdict).map(|()| answer)
    }

    /// The lines of a command that only prints.
    fn rewriting(&mut self, name: &str) -> Result<String, Failure> {
        let Question { arguments, pattern, language, .. } = *self;
        let space = &mut self.space;
        let expr = match name {
            "automaton" => return self.automaton(),
            "plain" => return Ok(space.plain(language)? + "\n"),
            "equations" => {
                let mut how = Construction::of(Kind::Derivative);
                how.complete = arguments.get_flag("complete");
                return Ok(space.automaton(pattern, how)?.equations());
            }
            "derive" if arguments.get_flag("partial") => {
                let (text, split) =
                    (value::<String>(arguments, "TEXT"), arguments.get_flag("split-complement"));
                let rests = space.partial_derivatives(pattern, &text, split)?;
                return Ok(rests.into_iter().map(|rest| rest + "\n").collect());
            }
            "derive" => space.derivative(language, &value::<String>(arguments, "TEXT"))?,
            "reverse" => space.reverse(language),
            _ => language,
        };
        Ok(space.write(expr)? + "\n")
    }

    fn automaton(&mut self) -> Result<String, Failure> {
        let name = value::<String>(self.arguments, "kind");
        let kind = Kind::ALL.iter().copied().find(|kind| kind.name() == name).unwrap_or_default();
        let setting = |flag: &str, concerns: fn(Kind) -> bool| match self.arguments.get_flag(flag) {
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
        how.trim = self.arguments.get_flag("trim");
        how.complete = setting("complete", Kind::is_deterministic)?;
        how.quotient =
            setting("quotient", |kind| matches!(kind, Kind::Continuation | Kind::Pointed))?;
        how.split_complement = setting("split-complement", |kind| kind == Kind::Partial)?;
        let automaton = self.space.automaton(self.pattern, how)?;
        Ok(match value::<String>(self.arguments, "format").as_str() {
            "dot" => automaton.dot(),
            "mermaid" => automaton.mermaid(),
            "json" => automaton.json(),
            _ => automaton.table(),
        })
    }
}
