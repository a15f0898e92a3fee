//! The commands that answer yes or no: `equiv`, `subset` and `empty`.

use xgrep_automata::{Expr, Limit, Space};

use crate::failure::Failure;
use crate::operands::Meaning;
use crate::questions::{Question, Subject};
use crate::{Answer, Output};

/// The work, a fraction of a second, that may go into what `--lines` would have answered.
const STEPS_FOR_A_HINT: usize = 5_000_000;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Decision {
    Equiv,
    Subset,
    Empty,
}

impl Decision {
    /// The texts that prove the answer no.
    fn counterexamples(self, space: &mut Space, languages: &[Expr]) -> Expr {
        match self {
            Decision::Equiv => space.disagreement(languages[0], languages[1]),
            Decision::Subset => space.without(languages[0], languages[1]),
            Decision::Empty => languages[0],
        }
    }

    pub(crate) fn answer(self, question: &Question, out: &mut Output) -> Result<Answer, Failure> {
        let Subject { mut space, languages, .. } = question.subject()?;
        let counterexamples = self.counterexamples(&mut space, &languages);
        let witness = space.witness(counterexamples)?;
        let hint = self.hint(question, witness.is_none());
        let (noun, verb) = question.words();
        let Some(witness) = witness else {
            let reason = match self {
                Decision::Equiv => format!("each {verb} the same {noun}s"),
                Decision::Subset => {
                    format!("the second pattern {verb} every {noun} that the first does")
                }
                Decision::Empty => format!("the pattern {verb} no {noun}"),
            };
            return out.line(&format!("yes: {reason}{hint}")).map(|()| Answer::Yes);
        };
        space.renew_limit();
        let which = match self {
            Decision::Empty => "the",
            Decision::Equiv if !space.matches(languages[0], &witness)? => "only the second",
            Decision::Equiv | Decision::Subset => "only the first",
        };
        let witness = question.quoted(&witness);
        out.line(&format!("no: {which} pattern {verb} this {noun}{hint}\n{witness}"))?;
        Ok(Answer::No)
    }

    /// What to add to an answer about whole texts, for whoever had a filter of lines in mind:
    /// `error & timeout` matches no whole text.
    pub(crate) fn hint(self, question: &Question, is_yes: bool) -> &'static str {
        if question.meaning != Meaning::Texts {
            return "";
        }
        let limit = Limit::default().steps(STEPS_FOR_A_HINT);
        let Ok(mut lines) = question.subject_as(Meaning::FileLines, limit) else { return "" };
        let counterexamples = self.counterexamples(&mut lines.space, &lines.languages);
        let has_filter = lines.patterns.iter().any(|pattern| pattern.query().terms().len() > 1);

        match lines.space.is_empty(counterexamples) {
            Ok(answer) if answer == is_yes => "",
            Ok(true) => {
                " as a whole; with --lines, which reads a pattern as xgrep does, the answer is yes"
            }
            Ok(false) if self == Decision::Empty => {
                " as a whole; with --lines, which reads it as xgrep does, it selects some lines"
            }
            Ok(false) => {
                " as a whole; with --lines, which reads a pattern as xgrep does, the answer is no"
            }
            Err(_) if has_filter => " as a whole (--lines reads a pattern as xgrep does)",
            Err(_) => "",
        }
    }
}
