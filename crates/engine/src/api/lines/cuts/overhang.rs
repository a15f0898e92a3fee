//! Matches that reach over a cut, which the search after that cut has to be told of.

use crate::find::Match;

/// A match that was begun before a cut and ends after it. Its places count from the cut.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Overhang {
    /// None if it starts before the cut, as it does unless `\K` has moved its start.
    pub start: Option<usize>,
    /// The offset after its last byte.
    pub end: usize,
    /// See [`Match::term`].
    pub term: usize,
}

impl Overhang {
    pub(super) fn of(found: Match) -> Overhang {
        Overhang { start: Some(found.start), end: found.end, term: found.term }
    }

    /// The end of the places before which a cut would part it from its lines. An empty match has the
    /// line that it stands in.
    pub(super) fn reach(self) -> usize {
        self.end + usize::from(self.start == Some(self.end))
    }

    /// What is left of it after `cut`, if anything.
    pub(super) fn after(self, cut: usize) -> Option<Overhang> {
        let start = self.start.and_then(|start| start.checked_sub(cut));
        (self.reach() > cut).then(|| Overhang { start, end: self.end - cut, ..self })
    }
}

/// What reaches over one cut: a match of the whole program, and one of each term on its own.
#[derive(Clone, Debug, Default)]
pub struct Overhangs(pub(super) Vec<Option<Overhang>>);

impl Overhangs {
    /// Whether the text after the cut can be searched as if it were all.
    pub fn is_empty(&self) -> bool {
        self.0.iter().all(Option::is_none)
    }

    /// That of the program's own matches.
    pub fn of_program(&self) -> Option<Overhang> {
        self.of_search(0)
    }

    /// That of the term with this index. A program's only term has no search of its own.
    pub fn of_term(&self, term: usize) -> Option<Overhang> {
        self.of_search(if self.0.len() > 1 { 1 + term } else { 0 })
    }

    pub(super) fn of_search(&self, index: usize) -> Option<Overhang> {
        self.0.get(index).copied().flatten()
    }

    pub(super) fn all(&self) -> impl Iterator<Item = Overhang> {
        self.0.iter().flatten().copied()
    }
}
