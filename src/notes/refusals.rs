//! The reasons for which `--write` changes nothing at all. A note can be read after a search, but
//! after a wrong change it comes too late.

use xgrep_syntax::Formula;

use super::fixes::{quoted, texts};
use super::{Circumstances, Subject};
use crate::messages::Failure;

/// How to say that a doubtful pattern is meant.
pub(crate) const MEANT_AS_IT_IS: &str = "if the pattern is meant as it is, begin it with (?&)";

pub(crate) fn refused(reason: &str) -> Failure {
    format!("--write changed nothing: {reason}").into()
}

impl Subject<'_> {
    /// Why the patterns and the replacement must not be used to change files.
    pub(crate) fn refusal(self) -> Option<String> {
        let for_script = Circumstances { watched: false, ..self.circumstances.clone() };
        let doubt = || {
            let notes = Subject { circumstances: &for_script, ..self }.notes();
            let note = notes.into_iter().next().filter(|_| !self.insists_on_operators())?;
            Some(if self.is_fixed_text() { note } else { format!("{note}; {MEANT_AS_IT_IS}") })
        };
        self.note_on_unknown_group().or_else(|| match (self.replaced_guard(), doubt()) {
            (Some(guard), Some(doubt)) => Some(format!("{guard}; also, {doubt}")),
            (guard, doubt) => guard.or(doubt),
        })
    }

    /// Whether a leading `(?&)` says that the patterns are no pasted code and no mistake.
    pub(crate) fn insists_on_operators(self) -> bool {
        let is_marked = |text: &String| text.starts_with("(?&)");
        !self.is_fixed_text() && texts(self.sources).next().is_some_and(is_marked)
    }

    fn is_fixed_text(self) -> bool {
        self.query.options().dialect == xgrep_syntax::Dialect::Fixed
    }

    /// `old & keep`, which would replace `keep` as well.
    pub(crate) fn replaced_guard(self) -> Option<String> {
        let [wanted, guard] = self.joined_terms(self.query.formula(), true)?;
        let [wanted, guard] =
            [wanted, guard].map(|term| quoted(self.text_of(&self.query.terms()[term])));
        Some(format!(
            "both sides of & would be replaced; to replace only {wanted}, where {guard} is too, \
             write -e {wanted} --and {guard}; for the character, write \\&"
        ))
    }

    /// Two terms with matches that `formula` requires together. Under a `~` it `is_positive` no more.
    fn joined_terms(self, formula: &Formula, is_positive: bool) -> Option<[usize; 2]> {
        let parts = match formula {
            Formula::Term(_) => return None,
            Formula::Not(inner) => return self.joined_terms(inner, !is_positive),
            Formula::And(parts) | Formula::Or(parts) => parts,
        };
        let has_matches = |&term: &usize| {
            let term = &self.query.terms()[term];
            term.positive && !term.filter
        };
        let mut wanted = parts.iter().filter_map(|part| part.terms().into_iter().find(has_matches));
        match (wanted.next(), wanted.next()) {
            (Some(one), Some(other)) if matches!(formula, Formula::And(_)) == is_positive => {
                Some([one, other])
            }
            _ => parts.iter().find_map(|part| self.joined_terms(part, is_positive)),
        }
    }
}
