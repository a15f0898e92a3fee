//! Lints: the notes that follow from the patterns and flags, without any input.
//!
//! Those that test languages for emptiness or equivalence get a fixed budget of work. A fix for
//! such a note is offered only if the fixed pattern passes the same tests.

mod basic_syntax;
mod complement_fixes;
mod complements;
mod conflicts;
mod crossing;
mod decided;
mod embedded;
mod field_tests;
mod foreign;
mod idioms;
mod judge;
mod multiline;
mod ranges;
mod references;
mod reminders;
mod replacement;
mod spacing;
mod starts;
mod word_edges;

use xgrep_code::Language;
use xgrep_syntax::{Dialect, parse};

use super::Subject;
use super::fixes::{Fix, shown, texts};

/// Mistakes beyond this many in one search are left to the next run.
const MOST_MENDED: usize = 4;

/// A mistake in the patterns.
struct Finding {
    cause: String,
    remedy: Remedy,
}

enum Remedy {
    /// What the new spelling is good for, as in "for the character", and the edits that make it.
    Rewrite(&'static str, Fix),
    /// What to do instead, where no edit of a pattern will do.
    Advice(String),
}

impl Finding {
    fn rewrite(cause: impl Into<String>, purpose: &'static str, fix: Fix) -> Finding {
        Finding { cause: cause.into(), remedy: Remedy::Rewrite(purpose, fix) }
    }
}

impl Subject<'_> {
    /// The notes that hold whatever the input is, the gravest first.
    pub(crate) fn notes(self) -> Vec<String> {
        // The notes on flags judge the terms, which are not yet the intended ones after a mistake.
        let gravest = idioms::invalid_utf8(self)
            .or_else(|| self.mended(mistake(self)?))
            .or_else(|| word_edges::punctuation_beside_a_word(self))
            .or_else(|| multiline::condition_on_each_line(self));
        let notes = [
            gravest,
            ranges::bare_blocks(self),
            idioms::missing_cr(self),
            replacement::unknown_group(self).or_else(|| replacement::group_as_in_sed(self)),
            reminders::inverted_filter(self),
            reminders::files_by_line(self),
            reminders::negative_alternative(self),
            reminders::matches_of_terms(self).or_else(|| reminders::matches_of_a_filter(self)),
        ];
        notes.into_iter().flatten().collect()
    }

    /// The note that may explain why nothing was found.
    pub(crate) fn note_on_finding_nothing(self) -> Option<String> {
        self.misspelt_operator().or_else(|| reminders::on_finding_nothing(self))
    }

    fn misspelt_operator(self) -> Option<String> {
        if self.circumstances.invert {
            return None;
        }
        let mut finding = basic_syntax::escaped_bar(self).or_else(|| {
            (self.query.options().dialect == Dialect::Operators).then_some(())?;
            foreign::bare_complement(self)
                .or_else(|| ranges::under_pcre2(self))
                .or_else(|| field_tests::under_pcre2(self))
                .or_else(|| foreign::spelling(self))
                .or_else(|| spacing::bars_as_text(self))
        })?;
        finding.cause.insert_str(0, "nothing was found, and ");
        self.mended(finding)
    }

    /// The note on spaces round a `|` that may have cost some lines, though others were found, or on
    /// what those were replaced with.
    pub(crate) fn note_on_finding_something(self) -> Option<String> {
        let applies =
            self.circumstances.watched && self.query.options().dialect == Dialect::Operators;
        let on_bars = || self.mended(applies.then(|| spacing::bars_as_text(self))??);
        on_bars().or_else(|| replacement::control_as_in_sed(self))
    }

    /// The note on a term that looks like a decorator or an attribute in one of these `languages`.
    pub(crate) fn note_on_function_scope(self, languages: &[Language]) -> Option<String> {
        starts::above_a_function(self, languages)
    }

    /// The note on a replacement that refers to a group which does not exist.
    pub(super) fn note_on_unknown_group(self) -> Option<String> {
        replacement::unknown_group(self)
    }

    /// The reminder for an `&` that may have been meant as text, though no input shows it.
    pub(crate) fn reminder_of_operators(self) -> Option<String> {
        reminders::unspaced_and(self).filter(|_| references::signs(self).is_empty())
    }

    /// Whether [`Subject::notes`] already says of every operator that it was meant as text.
    pub(super) fn notes_every_operator_as_text(self) -> bool {
        references::signs(self).len() == self.operators().count()
    }

    /// The note on `first` and on the mistakes that its fix would leave, with one fix for them all.
    fn mended(self, first: Finding) -> Option<String> {
        let (purpose, mut sources) = match first.remedy {
            Remedy::Rewrite(purpose, fix) => (purpose, fix.applied_to(self.sources)),
            Remedy::Advice(advice) => return Some(format!("{}; {advice}", first.cause)),
        };
        let mut query = parse(&sources, self.query.options()).ok()?;
        let mut causes = vec![first.cause];
        for _ in 1..MOST_MENDED {
            let next = mistake(Subject { sources: &sources, query: &query, ..self });
            let Some(Finding { cause, remedy: Remedy::Rewrite(_, fix) }) = next else { break };
            // A cause that quotes what only an earlier fix wrote would puzzle the user.
            let quotation = cause.strip_prefix('\'').and_then(|rest| rest.split_once("' "));
            let is_theirs = |text: &str| texts(self.sources).any(|own| own.contains(text));
            let is_told = quotation.is_none_or(|(text, _)| is_theirs(text));
            let better = fix.applied_to(&sources);
            let Ok(parsed) = parse(&better, self.query.options()) else { break };
            (sources, query) = (better, parsed);
            if is_told && !causes.contains(&cause) {
                causes.push(cause);
            }
        }
        let purpose = if causes.len() == 1 { purpose } else { "to mend all that" };
        let fix = shown(self.sources, &sources);
        Some(format!("{}; {purpose}, write {fix}", causes.join("; also, ")))
    }
}

/// The first mistake. Those of spelling go first, as the others may only follow from them.
fn mistake(subject: Subject) -> Option<Finding> {
    if let Some(finding) =
        ranges::complement_as_text(subject).or_else(|| field_tests::misspelt(subject))
    {
        return Some(finding);
    }
    let has_filter = !subject.sources.and.is_empty() || !subject.sources.not.is_empty();
    if subject.operators().next().is_none() && !has_filter {
        return spacing::doubled_bar(subject).or_else(|| starts::in_other_text(subject));
    }
    spacing::doubled_bar(subject)
        .or_else(|| references::read_as_and(subject))
        .or_else(|| spacing::tight_and(subject))
        .or_else(|| spacing::tight_bar(subject))
        .or_else(|| multiline::operand_within_a_line(subject))
        .or_else(|| decided::flaw(subject))
        .or_else(|| multiline::idle_complement(subject))
        .or_else(|| spacing::leading_complement(subject))
        .or_else(|| starts::in_other_text(subject))
}

#[cfg(test)]
mod tests;
