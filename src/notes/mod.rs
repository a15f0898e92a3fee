//! Notes on a pattern that probably does not say what was meant, each with a fix to paste.
//!
//! A note is true or it is not given: what needs a decision gets a small, fixed budget of work.

mod complements;
mod conflicts;
mod decided;
mod fixes;
mod input;
mod judge;
mod written;

use xgrep_syntax::{Mark, Query, Role, Sources, Term};

use self::fixes::Fix;
pub(crate) use self::input::InputNote;

/// What the notes need to know of a search, beyond its patterns.
#[derive(Clone, Copy)]
pub(crate) struct Circumstances {
    /// The top-level operators speak of one line or one match, and not of a wider scope.
    pub(crate) line_by_line: bool,
    /// The lines that do not match are the selected ones.
    pub(crate) invert: bool,
    /// The output is made of the matches, as under `-o` and `-r`.
    pub(crate) uses_matches: bool,
    /// Standard error is a terminal, so a person may be there to read a mere reminder.
    pub(crate) watched: bool,
}

/// The patterns of a search. `query` is what `sources` parse to.
#[derive(Clone, Copy)]
pub(crate) struct Subject<'a> {
    pub(crate) sources: &'a Sources,
    pub(crate) query: &'a Query,
    pub(crate) circumstances: Circumstances,
}

impl<'a> Subject<'a> {
    /// The notes that hold whatever the input is.
    pub(crate) fn notes(self) -> Vec<String> {
        if !self.query.has_operators() && self.sources.and.is_empty() && self.sources.not.is_empty()
        {
            return Vec::new();
        }
        let mistake = decided::note(self).or_else(|| written::unspaced_and(self));
        let others = [written::leading_complement(self), written::matches_of_terms(self)];
        std::iter::once(mistake).chain(others).flatten().collect()
    }

    /// The note that may explain why nothing was found.
    pub(crate) fn note_on_finding_nothing(self) -> Option<String> {
        written::near_miss(self)
    }

    /// Each `&` and `~` that was given this role.
    fn signs(self, role: Role) -> impl Iterator<Item = Sign<'a>> {
        let readings = self.query.readings().iter().enumerate();
        let signs = readings.flat_map(|(source, reading)| {
            reading.marks.iter().map(move |mark| Sign { source, text: &reading.text, mark })
        });
        signs.filter(move |sign| sign.mark.role == role)
    }

    /// The term that `sign` stands in. A top-level operator has none.
    fn term_of(self, sign: Sign) -> Option<&'a Term> {
        let holds = |term: &&Term| term.source == sign.source && term.span.contains(&sign.mark.at);
        self.query.terms().iter().find(holds)
    }

    fn text_of(self, term: &Term) -> &'a str {
        &self.query.readings()[term.source].text[term.span.clone()]
    }
}

/// An `&` or a `~`, and the pattern that it stands in.
#[derive(Clone, Copy)]
struct Sign<'a> {
    source: usize,
    text: &'a str,
    mark: &'a Mark,
}

impl<'a> Sign<'a> {
    fn before(self) -> &'a str {
        &self.text[..self.mark.at]
    }

    fn after(self) -> &'a str {
        &self.text[self.mark.at + 1..]
    }

    /// The operator with its operands.
    fn operation(self) -> &'a str {
        &self.text[self.mark.span.clone()]
    }

    fn is_spaced(self) -> bool {
        self.after().starts_with([' ', '\n'])
    }
}

/// Makes the characters of `signs` literal.
fn escaping<'a>(signs: impl IntoIterator<Item = Sign<'a>>) -> Fix {
    let escape = |fix: Fix, sign: Sign| fix.with(sign.source, sign.mark.at..sign.mark.at, "\\");
    signs.into_iter().fold(Fix::default(), escape)
}

#[cfg(test)]
mod tests;
