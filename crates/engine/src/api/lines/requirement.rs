//! What a text must hold for a program to select anything in it, in the form that an index needs.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use xgrep_syntax::Set;

use super::Program;
use crate::analysis::{Analysed, Letter, Required, required_by};
use crate::literal::cases;

/// A condition on a whole text, as an and/or tree. Its parts may be met in different lines.
#[derive(Clone)]
pub enum Requirement {
    /// Some line has these characters in a row.
    Run(Vec<Character>),
    /// All of these are met. With none, every text meets it.
    All(Vec<Requirement>),
    /// One of these is met.
    Any(Vec<Requirement>),
}

/// One of a class of characters, which stands in the text as its own bytes. It is never a line end,
/// NUL or U+FFFD, for which a file may have other bytes or none.
#[derive(Clone)]
pub struct Character(Arc<Letter>);

impl Character {
    fn of(letter: &Arc<Letter>) -> Option<Character> {
        (!letter.takes_strays && !letter.may_end_line()).then(|| Character(letter.clone()))
    }

    /// For each length in UTF-8 that it can have, the bytes that may stand at each offset.
    pub fn spellings(
        &self,
    ) -> impl Iterator<Item = impl ExactSizeIterator<Item = impl Iterator<Item = u8>> + Clone> {
        self.0.spellings().map(|sets| sets.iter().map(|set| set.members()))
    }

    /// Whether it can be an ASCII character.
    pub fn may_be_ascii(&self) -> bool {
        self.0.spellings().next().is_some_and(|sets| sets[0].members().any(|it| it.is_ascii()))
    }
}

impl Requirement {
    /// What every text meets.
    pub const TRIVIAL: Requirement = Requirement::All(Vec::new());

    /// That the text has `literal`. It is trivial for one or two ASCII characters.
    pub fn literal(literal: &str) -> Requirement {
        Literals::default().requirement(literal)
    }

    /// Whether every text meets it.
    pub fn is_trivial(&self) -> bool {
        matches!(self, Requirement::All(all) if all.is_empty())
    }

    /// That all of `parts` are met.
    pub fn all(parts: impl IntoIterator<Item = Requirement>) -> Requirement {
        let parts = Vec::from_iter(parts.into_iter().filter(|part| !part.is_trivial()));
        <[_; 1]>::try_from(parts).map_or_else(Requirement::All, |[only]| only)
    }

    /// That one of `parts` is met. The shortest come first, as the likeliest to be common.
    pub fn any(parts: impl IntoIterator<Item = Requirement>) -> Requirement {
        let parts = parts.into_iter().map(|part| Some(part).filter(|it| !it.is_trivial()));
        let Some(mut parts) = parts.collect::<Option<Vec<_>>>() else {
            return Requirement::TRIVIAL;
        };
        parts.sort_by_cached_key(Requirement::shortest);
        <[_; 1]>::try_from(parts).map_or_else(Requirement::Any, |[only]| only)
    }

    /// The length of a run that every text which meets it has.
    fn shortest(&self) -> usize {
        match self {
            Requirement::Run(run) => run.len(),
            Requirement::All(all) => all.iter().map(Requirement::shortest).max().unwrap_or(0),
            Requirement::Any(any) => any.first().map_or(usize::MAX, Requirement::shortest),
        }
    }

    /// The runs between the places where nothing is known. One of ASCII that is shorter than three
    /// characters says next to nothing, and is dropped.
    fn of_characters(characters: &[Option<Character>]) -> Requirement {
        let runs = characters.split(Option::is_none);
        let runs = runs.map(|run| Vec::from_iter(run.iter().flatten().cloned()));
        let is_telling =
            |run: &Vec<Character>| run.len() >= 3 || !run.iter().all(Character::may_be_ascii);
        Requirement::all(runs.filter(is_telling).map(Requirement::Run))
    }

    fn of_match(required: &Required) -> Requirement {
        match required {
            Required::Chain(chain) => {
                let elements = chain.elements.iter();
                let each =
                    elements.map(|it| Character::of(&it.letter).filter(|_| it.gap.is_none()));
                Requirement::of_characters(&Vec::from_iter(each))
            }
            Required::All(all) => Requirement::all(all.iter().map(Requirement::of_match)),
            Required::Any(any) => Requirement::any(any.iter().map(Requirement::of_match)),
            Required::Nearby(inner) => Requirement::of_match(inner),
        }
    }

    fn of_term(analysed: &Analysed, term: usize) -> Requirement {
        let Some(list) = analysed.query.list(term) else {
            return Requirement::of_match(&analysed.facts(term).required);
        };
        let ignores_case = analysed.query.ignores_case();
        let mut literals = Literals { ignores_case, ..Literals::default() };
        Requirement::any(list.literals().map(|literal| literals.requirement(&literal)))
    }
}

/// Spells literals that have no trees.
#[derive(Default)]
struct Literals {
    ignores_case: bool,
    known: FxHashMap<char, Option<Character>>,
}

impl Literals {
    fn requirement(&mut self, literal: &str) -> Requirement {
        let class = |c: char| {
            let members = if self.ignores_case { cases(c) } else { vec![c] };
            let members = Set::new(members.into_iter().map(|it| (it.into(), it.into())));
            Character::of(&Arc::new(Letter::of(&members, false)))
        };
        let each = literal.chars().map(|c| self.known.entry(c).or_insert_with(|| class(c)).clone());
        Requirement::of_characters(&Vec::from_iter(each))
    }
}

impl Program {
    /// What a text must hold for the formula to hold in any part of it, be that a line or all.
    #[doc(hidden)]
    pub fn requirement(&self) -> Requirement {
        let of_term = |term| Requirement::of_term(&self.compiled.analysed, term);
        required_by(&self.formula(), true, &of_term, (Requirement::all, Requirement::any))
    }
}
